//! The tokens of the `.thy` language.
//!
//! Only the words of formulas are reserved. The others come out as [`Token::Name`], and
//! `statements` turns them into keywords where they stand in a keyword's place.

use super::Span;
use super::infix::{Level, level};
use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\p{White_Space}\u{feff}\u{200b}]+")]
pub enum Token<'a> {
    #[regex(r"[\p{L}_][\p{L}\p{N}\p{M}_']*")]
    Name(&'a str),
    /// A name in backquotes, for names that come from other formats.
    #[regex(r"`[^`\n]+`", |lexer| unquoted(lexer.slice()))]
    Quoted(&'a str),
    #[regex(r"[0-9]+(\.[0-9]+)?")]
    Number(&'a str),
    #[regex(r#""[^"\n]*""#, |lexer| unquoted(lexer.slice()))]
    #[regex(r"“[^”\n]*”", |lexer| unquoted(lexer.slice()))]
    Text(&'a str),
    #[regex(r"(#|//)[^\n]*", allow_greedy = true)]
    Comment,
    #[regex("forall|∀", priority = 20)]
    Forall,
    #[regex("exists|∃", priority = 20)]
    Exists,
    #[regex("exists!|∃!", priority = 20)]
    ExistsOne,
    #[regex("true|⊤", priority = 20)]
    True,
    #[regex("false|⊥", priority = 20)]
    False,
    #[regex("~|!|¬|not", priority = 20)]
    Not,
    #[regex(r"&&?|∧|/\\|and", priority = 20)]
    And,
    #[regex(r"\|\|?|∨|\\/|or", priority = 20)]
    Or,
    #[regex("->|=>|→|⇒")]
    Arrow,
    #[regex("<->|<=>|↔|⇔")]
    Iff,
    #[regex("=|≈")]
    Equal,
    #[regex("!=|≠")]
    Unequal,
    #[token("<")]
    Less,
    #[regex("<=|≤")]
    AtMost,
    #[token(">")]
    Greater,
    #[regex(">=|≥")]
    AtLeast,
    #[token("+")]
    Plus,
    #[regex("-|−")]
    Minus,
    #[token("*")]
    Star,
    /// A symbol of [`infix::NAMES`](super::infix::NAMES) that binds as `<`, as `+`, or as `*`.
    #[regex(r"[\p{Sm}·◇]", priority = 1)]
    Relation(&'a str),
    Sum(&'a str),
    Product(&'a str),
    #[token("^")]
    Caret,
    #[token("/")]
    Slash,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("[")]
    OpenSquare,
    #[token("]")]
    CloseSquare,
    #[token("{")]
    OpenCurly,
    #[token("}")]
    CloseCurly,
    #[token(",")]
    Comma,
    #[token(".")]
    Dot,
    #[token("..")]
    Range,
    #[token(":")]
    Colon,
    #[token(":=")]
    Becomes,
    #[token(";")]
    Semicolon,
    Keyword(&'a str),
    /// A command, tagged with the shape of its arguments.
    Command(Shape),
    /// Text that is no token.
    Stray,
}

/// What a command takes before its optional parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Theory,
    Formula,
    Sizes,
    /// The rest of the line as it stands.
    Words,
}

fn unquoted(text: &str) -> &str {
    let mut chars = text.chars();
    chars.next();
    chars.next_back();
    chars.as_str()
}

/// Every token of `text`, comments included.
pub fn tokens(text: &str) -> impl Iterator<Item = (Token<'_>, Span)> {
    let classified = |token| match token {
        Ok(Token::Relation(sign)) => match level(sign) {
            Some(Level::Relation) => Token::Relation(sign),
            Some(Level::Sum) => Token::Sum(sign),
            Some(Level::Product) => Token::Product(sign),
            None => Token::Stray,
        },
        other => other.unwrap_or(Token::Stray),
    };
    Token::lexer(text).spanned().map(move |(token, at)| (classified(token), Span::new(at.start, at.end)))
}

/// Whether `name` can be written without backquotes.
pub fn is_plain_name(name: &str) -> bool {
    matches!(tokens(name).next(), Some((Token::Name(found), _)) if found == name)
}

impl Token<'_> {
    /// A line that ends in an operator goes on in the next.
    pub fn is_operator(self) -> bool {
        use Token::*;
        matches!(
            self,
            Not | And
                | Or
                | Arrow
                | Iff
                | Forall
                | Exists
                | ExistsOne
                | Sum(_)
                | Product(_)
                | Plus
                | Minus
                | Star
                | Comma
                | Dot
                | Becomes
        ) || self.is_comparison()
    }

    pub fn is_comparison(self) -> bool {
        use Token::*;
        matches!(self, Equal | Unequal | Less | AtMost | Greater | AtLeast | Relation(_))
    }

    pub fn ends_operand(self) -> bool {
        use Token::*;
        matches!(self, Name(_) | Quoted(_) | Number(_) | Text(_) | True | False | Close | CloseSquare)
    }
}
