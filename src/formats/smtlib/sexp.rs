//! SMT-LIB's S-expressions, read without recursion.

use crate::syntax::{Error, MAX_DEPTH, Span, too_deep};
use logos::Logos;

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"[\p{White_Space}\u{feff}]+")]
#[logos(skip(r";[^\n]*", allow_greedy = true))]
enum Token {
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[regex(r"\|[^|]*\|")]
    Quoted,
    #[regex(r#""([^"]|"")*""#)]
    Text,
    #[regex(r#"[^\p{White_Space}\u{feff}()|";]+"#)]
    Word,
}

#[derive(Clone)]
pub enum Item<'a> {
    /// A symbol, a keyword or a numeral.
    Word(&'a str),
    /// The inside of `|...|`, which is a symbol whatever it looks like.
    Quoted(&'a str),
    Text(&'a str),
    List(Vec<Sexp<'a>>),
}

#[derive(Clone)]
pub struct Sexp<'a> {
    pub item: Item<'a>,
    pub span: Span,
}

impl<'a> Sexp<'a> {
    pub fn word(&self) -> Option<&'a str> {
        if let Item::Word(word) = self.item { Some(word) } else { None }
    }

    pub fn symbol(&self) -> Result<&'a str, Error> {
        match self.item {
            Item::Word(word) if !word.starts_with(|c: char| c.is_ascii_digit() || c == ':' || c == '#') => {
                Ok(word)
            }
            Item::Quoted(name) => Ok(name),
            _ => Err(self.error("expected a symbol")),
        }
    }

    pub fn list(&self) -> Result<&[Sexp<'a>], Error> {
        if let Item::List(items) = &self.item {
            Ok(items)
        } else {
            Err(self.error("expected a list in brackets"))
        }
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::new(self.span, message)
    }
}

/// The top-level expressions of `text`, one at a time. Stop at the first error.
pub fn expressions(text: &str) -> impl Iterator<Item = Result<Sexp<'_>, Error>> {
    let mut tokens = Token::lexer(text).spanned();
    std::iter::from_fn(move || {
        let mut open: Vec<(Span, Vec<Sexp>)> = Vec::new();
        loop {
            let Some((token, at)) = tokens.next() else {
                return open
                    .first()
                    .map(|(bracket, _)| Err(Error::new(*bracket, "this bracket is never closed")));
            };
            let (span, inside) = (Span::new(at.start, at.end), || &text[at.start + 1..at.end - 1]);
            let done = match token {
                Err(()) => {
                    return Some(Err(Error::new(
                        Span::new(at.start, at.start + 1),
                        "this quote is never closed",
                    )));
                }
                Ok(Token::Open) if open.len() >= MAX_DEPTH as usize => return Some(Err(too_deep(span))),
                Ok(Token::Open) => {
                    open.push((span, Vec::new()));
                    continue;
                }
                Ok(Token::Close) => match open.pop() {
                    Some((start, items)) => Sexp { item: Item::List(items), span: start.to(span) },
                    None => return Some(Err(Error::new(span, "this bracket closes nothing"))),
                },
                Ok(Token::Quoted) => Sexp { item: Item::Quoted(inside()), span },
                Ok(Token::Text) => Sexp { item: Item::Text(inside()), span },
                Ok(Token::Word) => Sexp { item: Item::Word(&text[at]), span },
            };
            match open.last_mut() {
                Some((_, items)) => items.push(done),
                None => return Some(Ok(done)),
            }
        }
    })
}
