//! The search engines. They know problems, not theories, commands or properties.

pub mod cdcl;
pub mod decide;
mod elimination;
pub mod finite;
pub mod infinite;
pub mod instantiation;
pub mod local;
mod outcome;
pub mod presburger;
pub mod proving;
pub mod sat;
pub mod schemas;
pub mod smt;
mod superposition;

pub use decide::{Decider, decide, entails};
pub use outcome::{Oracle, Outcome, Refutation, Solution};
