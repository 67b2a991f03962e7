//! Infinite models, and proofs that there are no others.

mod candidates;
pub mod completion;
pub mod finiteness;
pub mod interpretation;
pub mod invariants;
mod machine;
mod readings;
pub mod recursion;
