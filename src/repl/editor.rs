//! Completion, hints and highlighting while typing.

use crate::render::text::Style;
use crate::session::help;
use crate::syntax::lexer::{Token, tokens};
use crate::syntax::{BODY_WORDS, COMMANDS, OTHER_WORDS, TOP_LEVEL_WORDS, infix};
use crate::trace::Method;
use colored::Color;
use rustyline::Context;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter, HistoryHinter};
use std::borrow::Cow;

pub struct Assistant {
    theories: Vec<String>,
    symbols: Vec<String>,
    style: Style,
}

impl Assistant {
    pub fn new((theories, symbols): (Vec<String>, Vec<String>), style: Style) -> Assistant {
        Assistant { theories, symbols, style }
    }

    /// The words that could stand after `before`.
    fn candidates(&self, before: &str) -> Vec<&str> {
        let statement = before.rsplit(['\n', ';']).next().unwrap_or_default().trim_start();
        let theories = self.theories.iter().map(String::as_str);
        let names_theories = COMMANDS.iter().any(|(name, shape)| {
            *shape == crate::syntax::lexer::Shape::Theory
                && statement.strip_prefix(':').and_then(|rest| rest.split(' ').next()) == Some(name)
        });
        match statement.split_whitespace().last() {
            Some(":") => COMMANDS.iter().map(|(name, _)| *name).collect(),
            Some(":help") => help::topics(),
            Some(":set") => vec!["timeout", "models"],
            Some(":explain") => vec!["all", "latex"],
            Some("via") if statement.starts_with(":mincard") => crate::session::MINCARD_METHODS.into(),
            Some("via") => Method::ALL.map(|(name, _)| name).into(),
            Some("in" | "extends") => theories.collect(),
            Some(last)
                if (names_theories && last.starts_with(':'))
                    || (last == "+" && (names_theories || statement.contains(" in "))) =>
            {
                theories.collect()
            }
            _ => theories
                .chain(self.symbols.iter().map(String::as_str))
                .chain([TOP_LEVEL_WORDS, BODY_WORDS, OTHER_WORDS].concat())
                .collect(),
        }
    }
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(&self, line: &str, position: usize, _: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let typed = &line[..position];
        if typed.matches('"').count() % 2 == 1
            || [":load ", ":save ", ":draw ", ":export "].iter().any(|command| typed.starts_with(command))
        {
            return FilenameCompleter::new().complete_path(line, position);
        }
        let name = &typed[typed.trim_end_matches(|c: char| c.is_ascii_alphabetic()).len()..];
        if typed[..position - name.len()].ends_with('\\') {
            return Ok((position - name.len() - 1, symbols(name)));
        }
        let in_command_name = typed.starts_with(":help") || !typed.contains(' ');
        let start = typed
            .trim_end_matches(|c: char| c.is_alphanumeric() || c == '_' || (c == '-' && in_command_name))
            .len();
        let mut words = self.candidates(&typed[..start]);
        words.retain(|word| word.starts_with(&typed[start..]));
        words.sort_unstable();
        words.dedup();
        Ok((
            start,
            words.into_iter().map(|word| Pair { display: word.into(), replacement: word.into() }).collect(),
        ))
    }
}

/// The symbols whose LaTeX names start so. A whole name is taken as meant, though it may start another.
fn symbols(start: &str) -> Vec<Pair> {
    const LOGICAL: &[(&str, &str)] = &[
        ("∀", "forall"),
        ("∃", "exists"),
        ("¬", "neg"),
        ("∧", "wedge"),
        ("∧", "land"),
        ("∨", "vee"),
        ("∨", "lor"),
        ("→", "to"),
        ("→", "rightarrow"),
        ("↔", "leftrightarrow"),
        ("≠", "neq"),
        ("≤", "leq"),
        ("≥", "geq"),
        ("⊤", "top"),
        ("⊥", "bot"),
    ];
    let all = || infix::NAMES.iter().chain(LOGICAL);
    let exact = all().any(|(_, name)| *name == start);
    let found: Vec<_> =
        all().filter(|(_, name)| if exact { *name == start } else { name.starts_with(start) }).collect();
    let pair = |&&(sign, name): &&(&str, &str)| Pair {
        display: format!("\\{name} {sign}"),
        replacement: if found.len() == 1 { sign.into() } else { format!("\\{name}") },
    };
    found.iter().map(pair).collect()
}

/// Shown in grey after the cursor; the right arrow takes it if it is text to type.
pub struct Suggestion {
    text: String,
    insertable: bool,
}

impl Hint for Suggestion {
    fn display(&self) -> &str {
        &self.text
    }

    fn completion(&self) -> Option<&str> {
        self.insertable.then_some(&self.text)
    }
}

impl Hinter for Assistant {
    type Hint = Suggestion;

    /// Without colour, a hint would look like typed text.
    fn hint(&self, line: &str, position: usize, context: &Context) -> Option<Suggestion> {
        if !self.style.colour || position < line.len() || line.len() < 2 {
            return None;
        }
        let usage = line
            .strip_prefix(':')
            .and_then(|rest| rest.strip_suffix(' '))
            .and_then(|command| help::usage(command).strip_prefix(line));
        let command = || {
            COMMANDS.iter().find_map(|(name, _)| name.strip_prefix(line.strip_prefix(':')?)).map(String::from)
        };
        let insertable = || {
            HistoryHinter::new()
                .hint(line, position, context)
                .filter(|rest| !rest.contains('\n'))
                .or_else(command)
        };
        usage
            .map(|text| Suggestion { text: text.into(), insertable: false })
            .or_else(|| Some(Suggestion { text: insertable()?, insertable: true }))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let command_end =
            if line.starts_with(':') { line.find(char::is_whitespace).unwrap_or(line.len()) } else { 0 };
        let (mut painted, mut done) =
            (self.style.paint(&line[..command_end], Color::BrightBlue), command_end);
        for (token, span) in tokens(line).filter(|(_, span)| span.start >= command_end) {
            let colour = match token {
                Token::Comment => Color::BrightBlack,
                Token::Forall | Token::Exists | Token::ExistsOne | Token::True | Token::False => {
                    Color::Magenta
                }
                Token::Name(word)
                    if [TOP_LEVEL_WORDS, BODY_WORDS, OTHER_WORDS]
                        .iter()
                        .any(|words| words.contains(&word)) =>
                {
                    Color::Magenta
                }
                Token::Name(word) if self.theories.iter().any(|name| name == word) => Color::Green,
                Token::Number(_) | Token::Text(_) => Color::Yellow,
                _ => continue,
            };
            painted += &line[done..span.start];
            painted += &self.style.paint(&line[span.start..span.end], colour);
            done = span.end;
        }
        Cow::Owned(painted + &line[done..])
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        Cow::Owned(self.style.paint(hint, Color::BrightBlack))
    }

    /// Redrawing a huge pasted line after every character would be quadratic.
    fn highlight_char(&self, line: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor && line.len() < 2000
    }
}

impl rustyline::validate::Validator for Assistant {}

impl rustyline::Helper for Assistant {}
