//! A session's values as text, JSON and LaTeX, and its errors as diagnostics.

pub mod diagnostic;
pub mod json;
mod latex;
mod model;
pub mod text;
