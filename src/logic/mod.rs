//! Sorts, terms, theories, normal forms, models and their evaluators. No search happens here.

pub mod builtin;
pub mod clause;
pub mod datatype;
pub mod declare;
pub mod elaborate;
pub mod eval;
pub mod fragment;

pub mod model;
pub mod notation;
pub mod print;
pub mod problem;
pub mod rational;
pub mod recursion;
pub mod rewrite;
pub mod schema;
mod sharing;
pub mod spectrum;
pub mod symbol;
pub mod term;
pub mod theory;
pub mod tree;
pub mod valuation;

pub use builtin::{Builtin, Meaning};
pub use clause::{Clause, Literal};

pub use model::{Model, Sizes};
pub use problem::Problem;
pub use rational::Rational;
pub use symbol::{Kind, Sort, Symbol};
pub use term::{Op, Term};
pub use theory::{Property, Theory};
pub use valuation::{Valuation, Value};
