//! SMT-LIB 2.6: scripts, theories, proof obligations, and other solvers.

mod datatypes;
pub(super) mod derived;
pub(super) mod environment;
mod options;
pub mod process;
pub mod script;
mod sexp;
pub(super) mod terms;
mod values;
pub mod write;
