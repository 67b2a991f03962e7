//! The tokens of TPTP, with one token of lookahead.

use crate::syntax::{Error, Span};
use logos::Logos;

#[derive(Logos, Clone, Copy, PartialEq, Debug)]
#[logos(skip r"[\p{White_Space}\u{feff}]+")]
#[logos(skip(r"%[^\n]*", allow_greedy = true))]
#[logos(skip r"/\*[^*]*\*+([^/*][^*]*\*+)*/")]
pub enum Token {
    #[regex(r"[a-z][A-Za-z0-9_]*")]
    Lower,
    #[regex(r"[A-Z][A-Za-z0-9_]*")]
    Upper,
    #[regex(r"\$\$?[a-z][A-Za-z0-9_]*")]
    Defined,
    #[regex(r"'([^'\\\n]|\\[^\n])+'")]
    Quoted,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    Object,
    #[regex(r"[+-]?[0-9]+([./][0-9]+)?([eE][+-]?[0-9]+)?")]
    Number,
    #[regex(r"<=>|<~>|=>|<=|~\||~&|!=|!>|:=|[-()\[\],.:!?~&|=*>@^+<{}]")]
    Sign,
    Stray,
    End,
}

pub struct Tokens<'a> {
    lexer: logos::Lexer<'a, Token>,
    pub token: Token,
    pub text: &'a str,
    pub span: Span,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Tokens<'a> {
        let mut tokens =
            Tokens { lexer: Token::lexer(text), token: Token::End, text: "", span: Span::default() };
        tokens.advance();
        tokens
    }

    /// Moves on, and returns the text that it leaves.
    pub fn advance(&mut self) -> &'a str {
        self.token = self.lexer.next().map_or(Token::End, |token| token.unwrap_or(Token::Stray));
        if self.token != Token::End {
            self.span = Span::new(self.lexer.span().start, self.lexer.span().end);
        }
        std::mem::replace(&mut self.text, if self.token == Token::End { "" } else { self.lexer.slice() })
    }

    pub fn take(&mut self, sign: &str) -> bool {
        self.text == sign && !self.advance().is_empty()
    }

    pub fn expect(&mut self, sign: &str) -> Result<(), Error> {
        if self.take(sign) { Ok(()) } else { Err(self.unexpected(&format!("`{sign}`"))) }
    }

    pub fn unexpected(&self, wanted: &str) -> Error {
        let found = if self.token == Token::End {
            "the end of the file".into()
        } else {
            format!("`{}`", crate::util::clipped(self.text, 40))
        };
        Error::new(self.span, format!("expected {wanted}, found {found}"))
    }

    /// A word, with any single quotes taken off: `'cat'` is `cat`.
    pub fn name(&mut self) -> Result<String, Error> {
        match self.token {
            Token::Lower | Token::Number => Ok(self.advance().into()),
            Token::Quoted => {
                let text = self.advance();
                Ok(text[1..text.len() - 1].replace("\\\\", "\0").replace('\\', "").replace('\0', "\\"))
            }
            _ => Err(self.unexpected("a name")),
        }
    }
}
