//! The search engines. They know problems, not theories, commands or properties.

pub mod cdcl;
pub mod congruence;
pub mod decide;
mod extension;
pub mod finite;
pub mod finiteness;
pub mod instantiate;
pub mod local;
mod matching;
mod numeric;
pub mod procedure;
pub mod sat;
pub mod smt;
mod superposition;

pub use decide::{Decider, Outcome, Solution, decide, entails};
