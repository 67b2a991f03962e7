//! The command line: arguments, files, standard input, `--watch`, Ctrl-C and the exit status.

mod editor;
mod output;
mod prompt;

use crate::budget::{Control, deep_stack_thread};
use crate::cardinality::colouring::Batch;
use crate::formats::smtlib::process::ExternalSolver;
use crate::session::{Event, Session, Settings, Stamp, parse_timeout};
use crate::syntax::source::{MAX_BYTES, decode};
use crate::syntax::{Error, Source, Span, is_unfinished};
use clap::{ColorChoice, CommandFactory, Parser};
use output::Output;
use std::io::{IsTerminal, Read};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

const INTERRUPTED: u8 = 130;

#[derive(Clone)]
struct Timeout(Option<Duration>);

#[derive(Clone)]
struct SolverCommand(Vec<String>);

/// Smoothness, politeness, smallest models and combination of first-order theories, with reasons.
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit status: 0 if all ran and every `expect` held, 1 if one did not, 2 for bad input or usage."
)]
struct Arguments {
    /// Scripts (.thy), SMT-LIB (.smt2), TPTP (.p), Mace4 (.in), DIMACS graphs (.col) or certificates (.proof); `-` is standard input; with none, the prompt
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Run TEXT, after any files
    #[arg(short = 'e', long = "eval", value_name = "TEXT", allow_hyphen_values = true)]
    texts: Vec<String>,
    /// Stay at the prompt afterwards
    #[arg(short, long)]
    interactive: bool,
    /// Print one line of JSON for each answer
    #[arg(long)]
    json: bool,
    /// The time for each command; 0 for no limit
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = |text: &str| parse_timeout(text).map(Timeout))]
    timeout: Timeout,
    /// The memory for the whole process, such as 500 or 2G; 0 for no limit [default: a third of the machine's]
    #[arg(long, value_name = "MEGABYTES", value_parser = crate::memory::parse)]
    memory: Option<usize>,
    /// When to use colour; `auto` respects NO_COLOR
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,
    /// Run the files again whenever one is saved
    #[arg(long, requires = "files", conflicts_with_all = ["interactive", "colors"])]
    watch: bool,
    /// An SMT-LIB solver for products of variables, such as 'z3 -in'
    #[arg(long, value_name = "COMMAND", value_parser = |text: &str| shlex::split(text).filter(|words| !words.is_empty()).map(SolverCommand).ok_or("expected a program and its arguments"))]
    smt_solver: Option<SolverCommand>,
    /// Check the answers to SMT-LIB and TPTP problems too, as those to commands always are
    #[arg(long, visible_alias = "check-proofs")]
    check: bool,
    /// After a TPTP status, print the model or the proof between `SZS output` lines
    #[arg(long)]
    szs_output: bool,
    /// Say of each graph in graph6 files, or on standard input, whether K colours suffice
    #[arg(long, value_name = "K", conflicts_with_all = ["texts", "interactive"])]
    colors: Option<usize>,
    /// With --colors, search for each graph even where an index of partitions is faster
    #[arg(long, requires = "colors")]
    no_index: bool,
    /// Be a language server on standard input and output
    #[arg(long, conflicts_with_all = ["files", "texts", "interactive", "colors"])]
    lsp: bool,
    /// Some editors add this to `--lsp`.
    #[arg(long, hide = true, requires = "lsp")]
    stdio: bool,
    #[arg(long, hide = true)]
    lsp_worker: bool,
    /// Print the completions for a shell
    #[arg(long, value_name = "SHELL", exclusive = true)]
    completions: Option<clap_complete::Shell>,
    /// Print the man page
    #[arg(long, exclusive = true)]
    man: bool,
}

/// The `combo-repl` program.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    arguments.memory.into_iter().for_each(crate::memory::set_limit);
    let status =
        deep_stack_thread().spawn(move || run(&arguments)).ok().and_then(|thread| thread.join().ok());
    ExitCode::from(status.unwrap_or(2))
}

fn run(arguments: &Arguments) -> u8 {
    if arguments.lsp || arguments.lsp_worker {
        return if arguments.lsp { crate::lsp::serve(arguments.timeout.0) } else { crate::lsp::work() };
    }
    if arguments.man || arguments.completions.is_some() {
        let (mut text, mut command) = (Vec::new(), Arguments::command());
        match arguments.completions {
            Some(shell) => clap_complete::generate(shell, &mut command, "combo-repl", &mut text),
            None => {
                let commands = crate::session::help::commands().replace('\n', "\n\n");
                let command = command.clone().after_long_help(format!(
                    "{}\n\n{commands}",
                    command.get_after_help().unwrap_or(&"".into())
                ));
                let _ = clap_mangen::Man::new(command).render(&mut text);
            }
        }
        return if std::io::Write::write_all(&mut std::io::stdout(), &text).is_ok() { 0 } else { 2 };
    }
    let (control, at_prompt) = (Control::default(), Arc::new(AtomicBool::new(false)));
    let stays = arguments.interactive
        || (arguments.files.is_empty() && arguments.texts.is_empty() && arguments.colors.is_none());
    at_prompt.store(stays && std::io::stdin().is_terminal(), Relaxed);
    let (handle, lenient) = (control.clone(), at_prompt.clone());
    // Outside the prompt, Ctrl-C ends the program, once any running command has said how far it got.
    let _ = ctrlc::set_handler(move || {
        match lenient.load(Relaxed) || (handle.progress().is_some() && !handle.is_interrupted()) {
            true => handle.interrupt(),
            false => std::process::exit(INTERRUPTED.into()),
        }
    });
    let mut output = Output::new(arguments.json, arguments.color, &control);
    let mut session = start(arguments, &control, &mut output);
    if arguments.watch {
        while !control.is_interrupted() {
            output.remark("watching for changes; Ctrl-C to stop");
            wait_for_change(&session.files);
            session = start(arguments, &control, &mut output);
        }
    } else if at_prompt.load(Relaxed) && !session.finished {
        return prompt::run(&mut session, &mut output);
    } else if stays && !control.is_interrupted() {
        run_standard_input(&mut session, &mut output);
    }
    // Freeing a large session would only delay the exit.
    std::process::exit(if control.is_interrupted() { INTERRUPTED } else { output.status }.into())
}

/// A new session that has run the files and texts of the command line.
fn start(arguments: &Arguments, control: &Control, output: &mut Output) -> Session {
    let mut session = Session::default();
    let solver = arguments.smt_solver.clone().map(|SolverCommand(command)| ExternalSolver { command });
    (session.settings, session.control) = (
        Settings {
            timeout: arguments.timeout.0,
            solver,
            checks_all: arguments.check || arguments.szs_output,
            szs_output: arguments.szs_output,
            ..Settings::default()
        },
        control.clone(),
    );
    if let Some(colours) = arguments.colors {
        colour(&session, arguments, Batch::new(colours, !arguments.no_index), output);
        return session;
    }
    for file in &arguments.files {
        if !session.finished && !control.is_interrupted() {
            match file.as_os_str() == "-" {
                true => run_standard_input(&mut session, output),
                false => session.run_file(file, &mut |event| output.show(&event)),
            }
        }
    }
    for text in arguments.texts.iter().take_while(|_| !control.is_interrupted()) {
        session.run(&Source::new("-e", text, 1), &mut |event| output.show(&event));
    }
    session
}

fn colour(session: &Session, arguments: &Arguments, mut batch: Batch, output: &mut Output) {
    let mut answer_all = |source: &Arc<Source>, output: &mut Output| {
        let (mut lines, mut flushed) = (String::new(), std::time::Instant::now());
        let result = session.colour(source, &mut batch, &mut |line, colourable| {
            let answer = colourable.map_or("unknown", |yes| if yes { "yes" } else { "no" });
            let reason = if colourable.is_none() {
                ",\"reason\":\"the search reached its time or memory limit\""
            } else {
                ""
            };
            lines += &if arguments.json {
                format!("{{\"command\":\"colors\",\"line\":{line},\"answer\":\"{answer}\"{reason}}}\n")
            } else {
                format!("{answer}\n")
            };
            // A write for each line would take longer than the answers.
            if flushed.elapsed() > Duration::from_millis(50) {
                output.print(&std::mem::take(&mut lines));
                flushed = std::time::Instant::now();
            }
        });
        output.print(&lines);
        result.map_err(|error| output.show(&Event::Error(error))).is_ok()
    };
    if arguments.files.is_empty() {
        read_standard_input(output, |_| false, &mut answer_all);
    }
    for file in &arguments.files {
        if file.as_os_str() == "-" {
            read_standard_input(output, |_| false, &mut answer_all);
            continue;
        }
        match Source::read(file) {
            Ok(source) => drop(answer_all(&source, output)),
            Err(message) => output.show(&Event::Error(Error::new(Span::default(), message))),
        }
    }
}

fn run_standard_input(session: &mut Session, output: &mut Output) {
    read_standard_input(output, is_unfinished, &mut |source, output| {
        session.run(source, &mut |event| output.show(&event));
        !session.finished && !session.control.is_interrupted()
    });
}

/// Hands over whole lines as soon as they are complete, so that a program can hold a dialogue through a pipe.
fn read_standard_input(
    output: &mut Output,
    is_unfinished: fn(&str) -> bool,
    take: &mut dyn FnMut(&Arc<Source>, &mut Output) -> bool,
) {
    let (mut pending, mut line, mut chunk, mut next_look) = (Vec::new(), 1, vec![0; 1 << 16], 0);
    loop {
        let unreadable = |why: &dyn std::fmt::Display| {
            Event::Error(Error::new(Span::default(), format!("cannot read standard input: {why}")))
        };
        let count = match std::io::stdin().read(&mut chunk) {
            Ok(count) => count,
            Err(why) if why.kind() == std::io::ErrorKind::Interrupted => continue,
            Err(why) => return output.show(&unreadable(&why)),
        };
        pending.extend_from_slice(&chunk[..count]);
        // In UTF-16, a newline byte is not the end of a line.
        let is_wide = pending.iter().take(4).any(|byte| matches!(byte, 0 | 0xfe | 0xff));
        let last_line = pending
            .iter()
            .rposition(|&byte| byte == b'\n')
            .filter(|_| !is_wide && pending.len() >= next_look);
        let end = if count == 0 || pending.len() > MAX_BYTES {
            pending.len()
        } else {
            last_line.map_or(0, |end| end + 1)
        };
        let source = match decode(&pending[..end]) {
            Ok(text) => Source::new("stdin", &text, line),
            Err(why) => return output.show(&unreadable(&why)),
        };
        if count > 0 && (end == 0 || is_unfinished(&source.text)) {
            // Looking again after every chunk of one huge statement would be quadratic.
            next_look = if end > 0 && count == chunk.len() {
                2 * pending.len()
            } else if count < chunk.len() {
                0
            } else {
                next_look
            };
            continue;
        }
        if !take(&source, output) || count == 0 {
            return;
        }
        (line, next_look) = (source.line(source.text.len()), 0);
        pending.drain(..end);
    }
}

fn wait_for_change(files: &[(PathBuf, Stamp)]) {
    while files.iter().all(|(path, read)| Stamp::of(path) == *read) {
        std::thread::sleep(Duration::from_millis(50));
    }
    // Editors save in several steps.
    std::thread::sleep(Duration::from_millis(30));
}
