//! The integration tests, as one program so that it is linked once.

mod brute_force;
mod methods;
mod peers;
mod support;
