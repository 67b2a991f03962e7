//! Infinite models, and proofs that there are no others.

pub mod finiteness;
pub mod numeric;
