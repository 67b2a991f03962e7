//! The process that analyses one version of a document: a job comes in, and reports go out as lines of JSON.

use super::index::Index;
use crate::render::text::Style;
use crate::session::{Access, Event, Session};
use crate::syntax::{Error, Source, Span, statements};
use crossbeam_channel::Sender;
use serde::{Deserialize, Serialize};
use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::time::Duration;

const MOST_PROBLEMS: usize = 200;
const HOVER_TIME: Duration = Duration::from_secs(2);

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Task {
    Analysis,
    /// Of the theory that has this name after the statement that ends here.
    Verdicts(String, usize),
}

#[derive(Serialize, Deserialize)]
pub struct Job {
    pub task: Task,
    pub text: String,
    pub path: Option<PathBuf>,
    pub timeout: Option<Duration>,
}

#[derive(Serialize, Deserialize)]
pub struct Problem {
    pub span: Span,
    pub message: String,
    pub is_error: bool,
}

#[derive(Serialize, Deserialize)]
pub enum Report {
    Read(Index, Vec<Problem>),
    /// Where a command ends, its answer, and all that it prints.
    Answer(usize, String, String),
    Failed(Problem),
    Verdicts(String),
    Done,
}

/// Dropping it ends the work.
pub struct Worker(Option<Child>);

impl Worker {
    pub fn start(job: Job, number: u64, reports: Sender<(u64, Report)>) -> Worker {
        let spawn = |program| {
            let memory = format!("--memory={}", crate::memory::limit() / crate::memory::MEGABYTE);
            Command::new(program)
                .args(["--lsp-worker", &memory])
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .spawn()
        };
        let mut child = std::env::current_exe().and_then(spawn).ok();
        let pipes = child.as_mut().and_then(|own| own.stdin.take().zip(own.stdout.take()));
        std::thread::spawn(move || {
            if let Some((mut input, output)) = pipes
                && serde_json::to_string(&job).is_ok_and(|line| writeln!(input, "{line}").is_ok())
            {
                let lines =
                    BufReader::new(output).lines().map_while(|line| serde_json::from_str(&line.ok()?).ok());
                lines.for_each(|report| drop(reports.send((number, report))));
            }
            let _ = reports.send((number, Report::Done));
        });
        Worker(child)
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.0.iter_mut().for_each(|child| drop(child.kill().and_then(|()| child.wait())));
    }
}

fn send(report: &Report) {
    if serde_json::to_string(report).is_ok_and(|line| writeln!(std::io::stdout(), "{line}").is_err()) {
        std::process::exit(0);
    }
}

/// An error in another file is shown at the statement that read it.
fn problem(error: &Error, is_error: bool, source: &Arc<Source>, statement: Span) -> Problem {
    let (span, place) = match &error.source {
        Some(own) if Arc::ptr_eq(own, source) => (error.span, String::new()),
        Some(own) => (statement, format!("{}:{}: ", own.name, own.line(error.span.start))),
        None => (statement, String::new()),
    };
    let help = error.help.as_ref().map_or(String::new(), |help| format!("\n{help}"));
    Problem { span, message: format!("{place}{}{help}", error.message), is_error }
}

pub fn main() -> u8 {
    let Some(Ok(job)) =
        std::io::stdin().lines().next().and_then(Result::ok).map(|line| serde_json::from_str::<Job>(&line))
    else {
        return 2;
    };
    // The input ends when the server does, however that comes about.
    std::thread::spawn(|| std::process::exit(std::io::stdin().lines().count().min(1) as i32));
    let source = Source::at(job.path, &job.text);
    let session = |access| {
        let mut session = Session::default();
        (session.settings.access, session.settings.timeout) = (access, job.timeout);
        session
    };
    let span = |tokens: &crate::syntax::Tokens| tokens[0].1.to(tokens[tokens.len() - 1].1);
    let text = |event: &Event| Style { colour: false }.render(event).unwrap_or_default();
    let (mut reader, mut index, mut problems) = (session(Access::Errors), Index::default(), Vec::new());
    if let Task::Verdicts(name, end) = &job.task {
        for tokens in statements(&source.text).take_while(|tokens| span(tokens).end <= *end) {
            reader.statement(&source, &tokens, false, &mut |_| {});
        }
        (reader.settings.access, reader.settings.timeout) = (Access::Answers, Some(HOVER_TIME));
        let question = Source::new("hover", &format!(":check {}", crate::logic::print::quoted(name)), 1);
        reader.run(&question, &mut |event| send(&Report::Verdicts(text(&event))));
        return 0;
    }
    for tokens in statements(&source.text) {
        let files = reader.files.len();
        reader.statement(&source, &tokens, false, &mut |event| match &event {
            Event::Error(error) | Event::Warning(error) if problems.len() < MOST_PROBLEMS => {
                problems.push(problem(error, matches!(event, Event::Error(_)), &source, span(&tokens)));
            }
            _ => {}
        });
        reader.files[files..].iter().for_each(|(path, _)| index.add_file(path));
        index.add(&source.text, &tokens, reader.scope_of(&source.text, &tokens));
    }
    let known: Vec<Span> = problems.iter().map(|own| own.span).collect();
    send(&Report::Read(index, problems));
    let mut answerer = session(Access::Answers);
    for tokens in statements(&source.text) {
        let (here, is_question) =
            (span(&tokens), !matches!(&source.text[tokens[0].1.start..tokens[0].1.end], ":load" | ":reload"));
        answerer.statement(&source, &tokens, false, &mut |event| match &event {
            Event::Answer(answer) if is_question => {
                send(&Report::Answer(here.end, answer.answer.clone(), text(&event)))
            }
            Event::Unexpected(error) | Event::Error(error) => {
                let problem = problem(error, true, &source, here);
                if !known.contains(&problem.span) && known.len() < MOST_PROBLEMS {
                    send(&Report::Failed(problem));
                }
            }
            _ => {}
        });
    }
    0
}
