//! Where names are declared, and what they mean in each statement. Declarations are found from the
//! tokens alone, so those of a theory with an error in it are known too.

use super::positions::Lines;
use crate::formats::Format;
use crate::logic::elaborate::Scope;
use crate::logic::{Theory, print};
use crate::syntax::lexer::Token;
use crate::syntax::{Source, Span, Tokens, statements};
use crate::util::clipped;
use lsp_types::Range;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Kind {
    Theory,
    Sort,
    Symbol,
}

#[derive(Serialize, Deserialize)]
pub struct Site {
    pub name: String,
    pub kind: Kind,
    /// The theory that declares it, if any.
    pub owner: Option<String>,
    /// The start of the statement in the document by which it is known.
    pub since: usize,
    pub file: Option<PathBuf>,
    pub range: Range,
    /// The declaration as it was written.
    pub text: String,
    /// For a theory, those that it is built from.
    pub parents: Vec<String>,
}

/// The names of a theory's scope, each with its declaration.
pub type Names = Vec<(String, Kind, String)>;

#[derive(Default, Serialize, Deserialize)]
pub struct Index {
    pub sites: Vec<Site>,
    /// Each statement, with the name of its theory and the number of its scope.
    pub statements: Vec<(Span, Option<(String, usize)>)>,
    pub scopes: Vec<Names>,
}

/// The name that a token spells, if it can be one.
pub fn name<'a>(text: &'a str, (token, at): (Token<'a>, Span)) -> Option<&'a str> {
    use Token::*;
    match token {
        Name(own) | Quoted(own) | Number(own) | Relation(own) | Sum(own) | Product(own) => Some(own),
        AtMost => Some("<="),
        AtLeast => Some(">="),
        Minus => Some("-"),
        Less | Greater | Plus | Star => Some(&text[at.start..at.end]),
        _ => None,
    }
}

impl Index {
    pub fn add(&mut self, text: &str, tokens: &Tokens, scope: Option<(Theory, Scope)>) {
        let span = tokens[0].1.to(tokens[tokens.len() - 1].1);
        self.add_sites(text, tokens, None, span.start);
        let scope = scope.map(|(theory, scope)| {
            let symbols = scope.names().map(|(symbol, def)| {
                (
                    symbol.name.clone(),
                    Kind::Symbol,
                    def.map_or_else(|| print::declaration(symbol), print::abbreviation),
                )
            });
            let sorts =
                theory.sorts().into_iter().map(|sort| (sort.to_string(), Kind::Sort, format!("sort {sort}")));
            let names: Names = symbols.chain(sorts).take(2000).collect();
            let known = self.scopes.iter().rposition(|own| *own == names).unwrap_or(self.scopes.len());
            self.scopes.extend((known == self.scopes.len()).then_some(names));
            (theory.name, known)
        });
        self.statements.push((span, scope));
    }

    pub fn add_file(&mut self, path: &Path) {
        let since = self.statements.last().map_or(0, |(span, _)| span.end);
        if let (Format::Thy, Ok(source)) = (Format::of(path), Source::read(path)) {
            let path = path.canonicalize().unwrap_or_else(|_| path.into());
            statements(&source.text)
                .for_each(|tokens| self.add_sites(&source.text, &tokens, Some(&path), since));
        }
    }

    fn add_sites(&mut self, text: &str, tokens: &Tokens, file: Option<&Path>, since: usize) {
        let (mut found, mut owner, mut parents) = (Vec::new(), None, Vec::new());
        for part in tokens
            .split(|(token, _)| matches!(token, Token::Semicolon | Token::OpenCurly | Token::CloseCurly))
        {
            let [(Token::Keyword(keyword), _), rest @ ..] = part else { continue };
            let until =
                |end: Token<'static>| rest.iter().copied().take_while(move |(token, _)| *token != end);
            let after = |wanted: &'static [Token]| {
                part.windows(2).filter(|pair| wanted.contains(&pair[0].0)).map(|pair| pair[1])
            };
            let (kind, names): (Kind, Vec<(Token, Span)>) = match *keyword {
                "theory" | "signature" => {
                    owner = rest.first().and_then(|&own| name(text, own));
                    parents =
                        rest.iter().skip(1).filter_map(|&own| name(text, own)).map(String::from).collect();
                    (Kind::Theory, rest.iter().copied().take(1).collect())
                }
                "import" => (Kind::Theory, after(&[Token::Keyword("as")]).collect()),
                "sort" => (Kind::Sort, rest.to_vec()),
                "const" => (Kind::Symbol, until(Token::Colon).collect()),
                "func" | "pred" => (
                    Kind::Symbol,
                    until(Token::Colon).filter(|(own, _)| !matches!(own, Token::Number(_))).collect(),
                ),
                "def" => {
                    let is_operator = |(own, _): &(Token, Span)| own.is_operator() && *own != Token::Comma;
                    (
                        Kind::Symbol,
                        until(Token::Becomes)
                            .find(is_operator)
                            .or(rest.first().copied())
                            .into_iter()
                            .collect(),
                    )
                }
                "datatype" => {
                    found.extend(rest.first().map(|&own| (Kind::Sort, own, part)));
                    (Kind::Symbol, after(&[Token::Equal, Token::Or, Token::Open, Token::Comma]).collect())
                }
                _ => continue,
            };
            found.extend(names.into_iter().map(|own| (kind, own, part)));
        }
        let Some(last) = found.iter().map(|(_, (_, at), _)| at.end).max() else { return };

        let lines = Lines::new(&text[..last]);
        for (kind, token, part) in found {
            self.sites.extend(name(text, token).map(|own| Site {
                name: own.into(),
                kind,
                owner: owner.filter(|_| kind != Kind::Theory).map(String::from),
                since,
                file: file.map(Path::to_path_buf),
                range: lines.range(token.1),
                text: clipped(&text[part[0].1.start..part[part.len() - 1].1.end], 300),
                parents: if kind == Kind::Theory { parents.clone() } else { Vec::new() },
            }));
        }
    }

    /// The statement at or before `offset`.
    pub fn statement(&self, offset: usize) -> Option<&(Span, Option<(String, usize)>)> {
        self.statements[..self.statements.partition_point(|(span, _)| span.start <= offset)].last()
    }

    /// The sites that are known at `offset`, the latest first.
    pub fn visible(&self, offset: usize) -> impl Iterator<Item = &Site> + Clone {
        self.sites.iter().rev().filter(move |site| site.since <= offset)
    }

    /// Where `name` is declared for the statement at `offset`, in which `theories` are named.
    pub fn site(&self, name: &str, offset: usize, mut theories: Vec<String>) -> Option<&Site> {
        let sites = self.visible(offset).filter(|site| site.name == name);
        let mut next = 0;
        while let Some(theory) = theories.get(next).cloned() {
            if let Some(own) = sites.clone().find(|site| site.owner.as_ref() == Some(&theory)) {
                return Some(own);
            }
            let declared = self.visible(offset).find(|site| site.kind == Kind::Theory && site.name == theory);
            let parents: Vec<String> = declared
                .iter()
                .flat_map(|own| &own.parents)
                .filter(|own| !theories.contains(own))
                .cloned()
                .collect();
            theories.extend(parents);
            next += 1;
        }
        sites.clone().find(|site| site.owner.is_none())
    }
}
