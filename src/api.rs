//! The public API: text in, replies out.

use crate::budget::{Control, deep_stack_thread};
use crate::render::{diagnostic, json, text::Style};
use crate::session::{self, Event, Sink};
use crate::syntax::Source;
use std::path::Path;
use std::time::Duration;

/// Theories, free symbols and assertions, as at the prompt.
#[derive(Default)]
pub struct Session(session::Session);

/// What one statement had to say. Declarations that are accepted say nothing.
#[derive(Clone, Debug)]
pub struct Reply {
    kind: ReplyKind,
    answer: Option<String>,
    text: String,
    json: Option<String>,
}

/// What a [`Reply`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReplyKind {
    /// An answer, or what a command such as `:show` prints.
    Output,
    /// Something that was ignored, or the reason for an `unknown` in another tool's format.
    Warning,
    /// An `expect` that did not hold.
    FailedExpectation,
    /// Bad input, which changed nothing.
    Error,
}

impl Session {
    /// A session with the standard library, and ten seconds for each command.
    pub fn new() -> Session {
        Session::default()
    }

    /// Sets the time for each command; `None` is no limit.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.0.settings.timeout = timeout;
    }

    /// A handle for interrupting this session from another thread.
    pub fn control(&self) -> Control {
        self.0.control.clone()
    }

    /// Runs `.thy` text. Like any script, it may read and write files, but it cannot start a program.
    pub fn run(&mut self, text: &str) -> Vec<Reply> {
        self.collect(|session, sink| session.run(&Source::new("input", text, 1), sink))
    }

    /// Runs a script, or an SMT-LIB, TPTP or DIMACS file, by its extension.
    pub fn run_file(&mut self, path: impl AsRef<Path>) -> Vec<Reply> {
        let path = path.as_ref();
        self.collect(|session, sink| session.run_file(path, sink))
    }

    fn collect(&mut self, work: impl FnOnce(&mut session::Session, Sink) + Send) -> Vec<Reply> {
        let mut replies = Vec::new();
        self.0.finished = false;
        let finished = std::thread::scope(|scope| {
            let thread = deep_stack_thread()
                .spawn_scoped(scope, || work(&mut self.0, &mut |event| replies.extend(Reply::of(&event))));
            thread.is_ok_and(|thread| thread.join().is_ok())
        });
        replies.extend((!finished).then(|| Reply {
            kind: ReplyKind::Error,
            answer: None,
            text: "error: internal error".into(),
            json: None,
        }));
        replies
    }
}

impl Reply {
    fn of(event: &Event) -> Option<Reply> {
        let diagnostic = |error, word| diagnostic::render(error, word, false).trim_end().into();
        let (kind, text) = match event {
            Event::Note(_) => return None,
            Event::Warning(error) => (ReplyKind::Warning, diagnostic(error, "warning")),
            Event::Unexpected(error) => (ReplyKind::FailedExpectation, diagnostic(error, "failed")),
            Event::Error(error) => (ReplyKind::Error, diagnostic(error, "error")),
            _ => (ReplyKind::Output, Style { colour: false }.render(event)?),
        };
        let answer = match event {
            Event::Answer(answer) => Some(answer.answer.clone()),
            Event::Line { fields, .. } => fields["answer"].as_str().map(String::from),
            _ => None,
        };
        Some(Reply { kind, answer, text, json: json::render(event) })
    }

    /// Whether it is output or a diagnostic.
    pub fn kind(&self) -> ReplyKind {
        self.kind
    }

    /// The answer, such as `yes`, `unsat` or `6`, if the command has one.
    pub fn answer(&self) -> Option<&str> {
        self.answer.as_deref()
    }

    /// What the prompt would print, without colour.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line that `--json` would print.
    pub fn json(&self) -> Option<&str> {
        self.json.as_deref()
    }
}
