//! SMT-LIB 2.6: scripts, theories, proof obligations, and other solvers.

mod environment;
pub mod process;
pub mod script;
mod sexp;
mod terms;
mod values;
pub mod write;
