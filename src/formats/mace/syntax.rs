//! The terms of Mace4 and Prover9, with the operators that a file may redeclare.

use crate::syntax::{Error, MAX_DEPTH, Span, too_deep};
use crate::util::{HashMap, clipped};
use logos::Logos;
use std::collections::VecDeque;

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"[\p{White_Space}\u{feff}]+")]
enum Token {
    #[token("%", comment)]
    Comment,
    #[regex(r#"[\p{Alphabetic}0-9_$]+|"[^"\n]*""#)]
    Word,
    #[regex(r"[-+*/\\^<>=`~?@&|!#';]+")]
    Signs,
    #[regex(r"[()\[\]{},.:]")]
    Mark,
    End,
}

fn comment(lexer: &mut logos::Lexer<Token>) -> logos::Skip {
    let rest = lexer.remainder();
    let end = if rest.starts_with("BEGIN") { rest.find("END%").map(|at| at + 4) } else { rest.find('\n') };
    lexer.bump(end.unwrap_or(rest.len()));
    logos::Skip
}

/// A quantifier is `all` or `exists` on its variable and its body; a list is `$cons` and `$nil`.
#[derive(Clone)]
pub struct Tree<'a> {
    pub name: &'a str,
    pub args: Vec<Tree<'a>>,
    pub span: Span,
    depth: u32,
}

impl<'a> Tree<'a> {
    fn new(name: &'a str, args: Vec<Tree<'a>>, span: Span) -> Result<Tree<'a>, Error> {
        let depth = args.iter().map(|own| own.depth + 1).max().unwrap_or(0);
        let start = args.first().map_or(span.start, |own| own.span.start.min(span.start));
        let span = Span::new(start, args.last().map_or(span.end, |own| own.span.end.max(span.end)));
        if depth > MAX_DEPTH { Err(too_deep(span)) } else { Ok(Tree { name, args, span, depth }) }
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::new(self.span, message)
    }

    /// The entries of a list; anything else is its own only entry.
    pub fn entries(&self) -> Vec<&Tree<'a>> {
        let cells = std::iter::successors(Some(self), |own| own.args.get(1))
            .take_while(|own| own.name == "$cons" && own.args.len() == 2);
        if matches!(self.name, "$cons" | "$nil") {
            cells.map(|own| &own.args[0]).collect()
        } else {
            vec![self]
        }
    }
}

/// Its precedence, where less binds tighter, and the most that each side's may be.
#[derive(Clone, Copy)]
struct Operator(u32, Option<u32>, Option<u32>);

pub struct Parser<'a> {
    text: &'a str,
    tokens: VecDeque<(Option<Token>, Span)>,
    /// By name, and by whether an argument stands before it.
    operators: HashMap<(&'a str, bool), Operator>,
    depth: u32,
}

const QUANTIFIER: u32 = 750;

impl<'a> Parser<'a> {
    pub fn new(text: &'a str) -> Parser<'a> {
        let tokens =
            Token::lexer(text).spanned().map(|(token, at)| (token.ok(), Span::new(at.start, at.end)));
        let mut parser = Parser { text, tokens: tokens.collect(), operators: HashMap::default(), depth: 0 };
        let end = parser.tokens.back().map_or(Span::default(), |own| own.1);
        parser.tokens.push_back((Some(Token::End), end));
        for (level, kind, names) in [
            (810, "infix_right", "#"),
            (800, "infix", "<-> -> <-"),
            (790, "infix_right", "|"),
            (780, "infix_right", "&"),
            (700, "infix", "= != == < <= > >="),
            (500, "infix", r"+ * @ / \ ^ v"),
            (350, "prefix", "-"),
            (300, "postfix", "'"),
        ] {
            names.split(' ').for_each(|name| parser.declare(name, level, kind).unwrap_or_default());
        }
        parser
    }

    /// `None` if there is no such kind of operator.
    pub fn declare(&mut self, name: &'a str, level: u32, kind: &str) -> Option<()> {
        let (same, less) = (Some(level), Some(level.saturating_sub(1)));
        let (left, right) = match kind {
            "infix" => (less, less),
            "infix_left" => (same, less),
            "infix_right" => (less, same),
            "prefix" => (None, same),
            "prefix_paren" => (None, less),
            "postfix" => (same, None),
            "postfix_paren" => (less, None),
            "ordinary" | "clear" => {
                self.operators.retain(|(own, _), _| *own != name);
                return Some(());
            }
            _ => return None,
        };
        self.operators.insert((name, left.is_some()), Operator(level, left, right));
        Some(())
    }

    pub fn is_done(&self) -> bool {
        self.tokens[0].0 == Some(Token::End)
    }

    fn word(&self, at: usize) -> &'a str {
        self.tokens
            .get(at)
            .filter(|own| own.0 != Some(Token::End))
            .map_or("", |(_, span)| &self.text[span.start..span.end])
    }

    /// The next word. A run of signs that is no operator is cut after the longest one that it starts with.
    fn peek(&mut self, may_be_name: bool) -> &'a str {
        let (word, (token, span)) = (self.word(0), self.tokens[0]);
        let is_known =
            |name: &str| [false, true].iter().any(|&side| self.operators.contains_key(&(name, side)));
        if token == Some(Token::Signs)
            && !is_known(word)
            && !(may_be_name && matches!(self.word(1), "(" | ")" | "," | "]"))
            && let Some(cut) = (1..word.len().min(20)).rfind(|&cut| is_known(&word[..cut]))
        {
            self.tokens[0].1.start += cut;
            self.tokens.push_front((token, Span::new(span.start, span.start + cut)));
        }
        self.word(0)
    }

    fn advance(&mut self) -> Span {
        let span = self.tokens[0].1;
        if !self.is_done() {
            self.tokens.pop_front();
        }
        span
    }

    fn take(&mut self, mark: &str) -> bool {
        (self.word(0) == mark).then(|| self.advance()).is_some()
    }

    pub fn unexpected(&self, wanted: &str) -> Error {
        let found = if self.is_done() {
            "the end of the file".into()
        } else {
            format!("`{}`", clipped(self.word(0), 40))
        };
        let error = Error::new(self.tokens[0].1, format!("expected {wanted}, found {found}"));
        if self.operators.contains_key(&(self.word(0), true)) {
            error.help("operators of one precedence need brackets, unless `op` gives them a direction")
        } else {
            error
        }
    }

    fn expect(&mut self, mark: &str) -> Result<(), Error> {
        if self.take(mark) { Ok(()) } else { Err(self.unexpected(&format!("`{mark}`"))) }
    }

    /// A term and its full stop.
    pub fn sentence(&mut self) -> Result<Tree<'a>, Error> {
        let tree = self.term(1000)?;
        self.expect(".").map(|()| tree)
    }

    /// Passes over a sentence whose operators may be unknown, and returns its first word.
    pub fn skip(&mut self) -> &'a str {
        let first = self.word(0);
        while !self.is_done() && !self.take(".") {
            self.advance();
        }
        first
    }

    fn term(&mut self, most: u32) -> Result<Tree<'a>, Error> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(too_deep(self.tokens[0].1));
        }
        let (mut tree, mut level) = self.operand()?;
        while let name = self.peek(false)
            && let Some(&Operator(own, left, right)) = self.operators.get(&(name, true))
            && own <= most
            && Some(level) <= left
        {
            let span = self.advance();
            let args = [Ok(tree)].into_iter().chain(right.map(|most| self.term(most)));
            (tree, level) = (Tree::new(name, args.collect::<Result<_, _>>()?, span)?, own);
        }
        self.depth -= 1;
        Ok(tree)
    }

    fn terms(&mut self) -> Result<Vec<Tree<'a>>, Error> {
        let mut all = vec![self.term(999)?];
        while self.take(",") {
            all.push(self.term(999)?);
        }
        Ok(all)
    }

    fn operand(&mut self) -> Result<(Tree<'a>, u32), Error> {
        let (name, token) = (self.peek(true), self.tokens[0].0);
        if !matches!(token, Some(Token::Word | Token::Signs)) && !matches!(name, "(" | "[") {
            return Err(self.unexpected("a term or a formula"));
        }
        let (span, next) = (self.advance(), self.word(0));
        let is_alone = matches!(next, ")" | "," | "]" | ".");
        Ok(match (name, self.operators.get(&(name, false))) {
            ("(", _) => (self.term(1000).and_then(|inner| self.expect(")").map(|()| inner))?, 0),
            ("[", _) => {
                let entries = if next == "]" { Vec::new() } else { self.terms()? };
                let rest =
                    if self.take(":") { self.term(999)? } else { Tree::new("$nil", Vec::new(), span)? };
                self.expect("]")?;
                (
                    entries
                        .into_iter()
                        .rev()
                        .try_fold(rest, |rest, first| Tree::new("$cons", vec![first, rest], span))?,
                    0,
                )
            }
            ("all" | "exists", _) if self.tokens[0].0 == Some(Token::Word) => {
                let variable = Tree::new(next, Vec::new(), self.advance())?;
                (Tree::new(name, vec![variable, self.term(QUANTIFIER)?], span)?, QUANTIFIER)
            }
            (_, operator) if next == "(" && (operator.is_none() || span.end == self.tokens[0].1.start) => {
                self.advance();
                let args = self.terms()?;
                self.expect(")")?;
                (Tree::new(name, args, span)?, 0)
            }
            (_, Some(&Operator(level, _, Some(most)))) if !is_alone => {
                (Tree::new(name, vec![self.term(most)?], span)?, level)
            }
            _ => (Tree::new(name, Vec::new(), span)?, 0),
        })
    }
}
