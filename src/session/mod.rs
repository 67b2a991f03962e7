//! Runs statements on the current state and reports values. It reads and writes files, but knows no terminal.

mod commands;
mod export;
mod files;
pub mod help;
pub mod library;
mod output;
mod pictures;
mod problems;
mod properties;
mod queries;
mod repair;
mod state;

pub use crate::report::{Answer, Event, Row};
pub use files::Stamp;
pub use queries::MINCARD_METHODS;

use crate::budget::Control;
use crate::formats::smtlib::process::ExternalSolver;

use crate::logic::Theory;
use crate::logic::elaborate::Scope;
use crate::syntax::ast::{Statement, TheoryRef};
use crate::syntax::lexer::Token;
use crate::syntax::{Error, Source, Span, Tokens, parse_statement, statements};
use state::State;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

/// At the peak of parsing and sort inference.
const BYTES_PER_TOKEN: usize = 500;
/// A script that is this wrong is probably not a script.
const MOST_ERRORS: usize = 20;

/// What commands may do. An editor runs text that is still being typed, so there none writes a file.
#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Full,
    Answers,
    /// Questions are read, but not answered.
    Errors,
}

pub struct Settings {
    pub access: Access,
    /// For each command.
    pub timeout: Option<Duration>,
    /// How many models `:models` shows.
    pub models: usize,
    pub solver: Option<ExternalSolver>,
    /// Whether the answers to SMT-LIB and TPTP problems go through the checker too.
    pub checks_all: bool,
    /// Whether a TPTP status comes with its model or proof.
    pub szs_output: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            access: Access::Full,
            timeout: Some(Duration::from_secs(10)),
            models: 10,
            solver: None,
            checks_all: false,
            szs_output: false,
        }
    }
}

#[derive(Default)]
pub struct Session {
    pub settings: Settings,
    pub control: Control,
    /// Set by `:quit`.
    pub finished: bool,
    /// Every file read so far.
    pub files: Vec<(PathBuf, Stamp)>,
    state: State,
    last: Option<Answer>,
    last_loaded: Option<PathBuf>,
    /// The files being read, outermost first, and those imported since the outermost began.
    open: Vec<PathBuf>,
    imported: Vec<PathBuf>,
    /// The rejected theory whose block has not been closed yet.
    unclosed: Option<String>,
}

pub type Sink<'a> = &'a mut dyn FnMut(Event);

/// A statement's place.
#[derive(Clone, Copy)]
struct Origin<'a> {
    source: &'a Arc<Source>,
    span: Span,
    /// In an imported file, questions are skipped.
    imported: bool,
}

impl Session {
    /// Runs every statement. One that is rejected changes nothing, and the others still run.
    pub fn run(&mut self, source: &Arc<Source>, sink: Sink) {
        self.control.resume();
        self.imported.clear();
        self.script(source, false, sink);
    }

    fn script(&mut self, source: &Arc<Source>, imported: bool, sink: Sink) {
        let mut errors = 0;
        for tokens in statements(&source.text) {
            if self.finished || self.control.is_interrupted() || errors >= MOST_ERRORS {
                return;
            }
            errors += usize::from(!self.statement(source, &tokens, imported, sink));
        }
    }

    /// Runs one statement of `source`; `false` if it is rejected.
    pub fn statement(&mut self, source: &Arc<Source>, tokens: &Tokens, imported: bool, sink: Sink) -> bool {
        let origin = Origin { source, span: tokens[0].1.to(tokens[tokens.len() - 1].1), imported };
        if self.skips(tokens, origin, sink) {
            return true;
        }
        self.state.files.clone_from(&self.open);
        let attempt = std::panic::AssertUnwindSafe(|| {
            if !crate::memory::has_room_for(tokens.len() * BYTES_PER_TOKEN) {
                let start =
                    Error::new(tokens[0].1, "this statement is too long to read in the memory there is");
                return Err(start.help("split it, or raise the limit with `--memory` or `ulimit -v`"));
            }
            parse_statement(&source.text, tokens).and_then(|statement| self.execute(statement, origin, sink))
        });
        // A fault of ours must not cost the user their session.
        let result = std::panic::catch_unwind(attempt).unwrap_or_else(|_| {
            Err(Error::new(origin.span, "internal error: this has no answer; please report it"))
        });
        self.control.set_working(false);
        let Err(error) = result else { return true };
        self.reject(tokens, origin);
        sink(Event::Error(error.within(source)));
        false
    }

    /// The theory that a statement has just defined or spoken of, with the names in its scope.
    pub fn scope_of(&self, text: &str, tokens: &Tokens) -> Option<(Theory, Scope)> {
        let named = match parse_statement(text, tokens) {
            Ok(Statement::Command(_, arguments)) => arguments.theory,
            Ok(Statement::Theory { name, .. } | Statement::Union { name, .. }) => {
                vec![TheoryRef { name, renaming: Vec::new() }]
            }
            _ => Vec::new(),
        };
        let theory = self.state.theory(&named, Span::default()).ok()?;
        let scope = Scope::new(&theory, &self.state.free);
        Some((theory, scope))
    }

    /// After a rejected statement that was to name a theory, no question may fall back on an older one.
    fn reject(&mut self, tokens: &Tokens, origin: Origin) {
        let name = |index: usize| match tokens.get(index) {
            Some((Token::Name(name) | Token::Quoted(name), _)) => Some(name.to_string()),
            _ => None,
        };
        let is_slip =
            |word| word == "Theory" || crate::util::nearest(word, ["theory", "signature"]).is_some();
        match tokens[0].0 {
            Token::Keyword("theory" | "signature") => {}
            Token::Name(word) if is_slip(word) => {}
            Token::Keyword("import") => return self.state.reject(name(3)),
            Token::Command(_) if origin.text().split_whitespace().next() == Some(":use") => {
                return self.state.reject_use();
            }
            _ => return,
        }
        let is_union = matches!(tokens.get(2), Some((Token::Equal, _)));
        if !is_union && tokens[tokens.len() - 1].0 != Token::CloseCurly {
            self.unclosed = Some(name(1).unwrap_or_else(|| "a theory".into()));
        }
        self.state.reject(name(1));
    }

    /// Whether the statement is the rest of a rejected block, which must not declare free symbols.
    fn skips(&mut self, tokens: &Tokens, origin: Origin, sink: Sink) -> bool {
        let Some(name) = self.unclosed.take() else { return false };
        if matches!(
            tokens[0].0,
            Token::Command(_) | Token::Keyword("theory" | "signature" | "import" | "assert")
        ) {
            return false;
        }
        if !matches!(tokens[..], [(Token::CloseCurly, _)]) {
            let skipped = Error::new(origin.span, format!("skipped, as part of {name}, which was rejected"));
            sink(Event::Warning(
                skipped
                    .help("`}` or a command ends the block; then define the theory again")
                    .within(origin.source),
            ));
        }
        self.unclosed = tokens.iter().all(|(token, _)| *token != Token::CloseCurly).then_some(name);
        true
    }

    fn execute(&mut self, statement: Statement, origin: Origin, sink: Sink) -> Result<(), Error> {
        let note = match statement {
            Statement::Command(name, mut arguments) => {
                return self.command(&name, &mut arguments, origin, sink);
            }
            Statement::Import { path, alias } => return self.import(&path, alias.as_ref(), origin, sink),
            Statement::Assert(formula) => self.state.assert(&formula, origin, sink)?,
            Statement::Def(def) => self.state.abbreviate(def, origin)?,
            Statement::Free(symbols) => self.state.declare(&symbols, origin)?,
            Statement::Theory { .. } | Statement::Union { .. } => {
                let theory =
                    library::build(&statement, &self.state.free, &|reference| self.state.resolve(reference))?;
                self.state.define(theory, origin.text())
            }
        };
        sink(Event::Note(note));
        Ok(())
    }

    /// The names of the theories, and of the symbols and sorts, for completion.
    pub fn names(&self) -> (Vec<String>, Vec<String>) {
        self.state.names()
    }
}

impl Origin<'_> {
    fn text(&self) -> String {
        self.source.text[self.span.start..self.span.end].into()
    }
}

/// A number of seconds, where 0 means no limit.
pub fn parse_timeout(text: &str) -> Result<Option<Duration>, String> {
    let seconds = text
        .strip_suffix('s')
        .unwrap_or(text)
        .parse::<f64>()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds
        .map(|limit| Some(limit).filter(|limit| !limit.is_zero()))
        .ok_or_else(|| "expected a number of seconds, or 0 for no limit".into())
}
