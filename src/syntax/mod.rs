//! Text to syntax trees with spans. Nothing here knows what a name means.

pub mod ast;
pub mod infix;
pub mod lexer;
mod parser;
pub mod source;
mod statements;

pub use parser::{is_unfinished, parse_statement};
pub use source::{Error, Source, Span};
pub use statements::{BODY_WORDS, COMMANDS, OTHER_WORDS, TOP_LEVEL_WORDS, Tokens, statements};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::type_complexity, reason = "generated code")]
    grammar,
    "/thy.rs"
);

/// The deepest nesting that any reader accepts.
pub const MAX_DEPTH: u32 = 20_000;

pub fn too_deep(span: Span) -> Error {
    Error::new(span, format!("the input is nested more than {MAX_DEPTH} levels deep"))
        .help("name some of the inner parts")
}
