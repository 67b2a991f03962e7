//! Write first-order theories and learn whether they are smooth, shiny or polite, how small their
//! models can be, and whether a formula is satisfiable in a combination of them.
//!
//! The library takes the same text as the `combo-repl` prompt:
//!
//! ```
//! use combo_repl::Session;
//!
//! let mut session = Session::new();
//! session.run("theory Small { func g/1; axiom card(U) <= 2; }");
//! let replies = session.run(":sat a < b & b < g(b) in PartialOrder + Small");
//! assert_eq!(replies[0].answer(), Some("unsat"));
//! println!("{}", session.run(":explain")[0].text());
//! ```

#![warn(missing_docs)]
#![forbid(unsafe_code)]

mod api;
mod budget;
mod cardinality;
mod certify;
mod combine;
mod effort;
mod formats;
mod logic;
mod lsp;
mod memory;
mod proof;
mod properties;
mod render;
mod repair;
mod repl;
mod replay;
mod report;
mod schedule;
mod session;
mod solve;
mod syntax;
mod testing;
mod trace;
mod util;

pub use api::{Reply, ReplyKind, Session};
pub use budget::Control;
/// The command line, for the `combo-repl` binary only.
#[doc(hidden)]
pub use repl::main as cli;
