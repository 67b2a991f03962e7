//! Answers to standard output; diagnostics and progress to standard error.

use crate::budget::Control;
use crate::render::text::Style;
use crate::render::{diagnostic, json};
use crate::report::Event;
use clap::ColorChoice;
use indicatif::ProgressBar;
use std::io::{IsTerminal, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// Work that is done sooner shows no progress.
const PATIENCE: Duration = Duration::from_millis(500);

pub struct Output {
    pub style: Style,
    /// Whether confirmations are shown.
    pub at_prompt: bool,
    pub status: u8,
    json: bool,
    colour_errors: bool,
    spinner: Arc<Mutex<Option<ProgressBar>>>,
}

impl Output {
    pub fn new(json: bool, choice: ColorChoice, control: &Control) -> Output {
        let welcome = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        let colour = |is_terminal: bool| {
            choice == ColorChoice::Always || (choice == ColorChoice::Auto && welcome && is_terminal)
        };
        // `Style` decides; the library must not second-guess it.
        colored::control::set_override(true);
        let spinner = Arc::<Mutex<Option<ProgressBar>>>::default();
        if std::io::stderr().is_terminal() {
            let (control, spinner) = (control.clone(), spinner.clone());
            std::thread::spawn(move || {
                loop {
                    std::thread::sleep(Duration::from_millis(100));
                    let mut spinner = spinner.lock().unwrap_or_else(PoisonError::into_inner);
                    match control.progress().filter(|(elapsed, _)| *elapsed > PATIENCE) {
                        Some((elapsed, text)) => {
                            let bar = spinner.get_or_insert_with(ProgressBar::new_spinner);
                            bar.set_message(format!("{text} ({} s; Ctrl-C to stop)", elapsed.as_secs()));
                            bar.tick();
                        }
                        None => spinner.take().iter().for_each(ProgressBar::finish_and_clear),
                    }
                }
            });
        }
        let (style, colour_errors) = (
            Style { colour: colour(std::io::stdout().is_terminal()) },
            colour(std::io::stderr().is_terminal()),
        );
        Output { style, at_prompt: false, status: 0, json, colour_errors, spinner }
    }

    pub fn show(&mut self, event: &Event) {
        let (error, kind, status) = match event {
            Event::Warning(error) => (error, "warning", 0),
            Event::Unexpected(error) => (error, "failed", 1),
            Event::Error(error) => {
                self.status = 2;
                json::render(event)
                    .filter(|_| self.json)
                    .into_iter()
                    .for_each(|line| self.print(&(line + "\n")));
                (error, "error", 2)
            }
            Event::Note(_) if !self.at_prompt => return,
            _ => {
                let text = match event {
                    _ if self.json => json::render(event),
                    // These are read by programs, or typed back in.
                    Event::Line { .. } | Event::Sheet(_) | Event::Explanation { latex: Some(_), .. } => {
                        self.style.render(event)
                    }
                    Event::Answer(answer) if answer.command == "witness" => self.style.render(event),
                    _ => self
                        .style
                        .render(event)
                        .map(|text| width().map_or(text.clone(), |width| wrapped(&text, width))),
                };
                return text.into_iter().for_each(|text| self.print(&(text + "\n")));
            }
        };
        self.status = self.status.max(status);
        let _ = self.write(&mut std::io::stderr(), &diagnostic::render(error, kind, self.colour_errors));
    }

    pub fn remark(&self, text: &str) {
        let _ = self.write(&mut std::io::stderr(), &format!("{text}\n"));
    }

    pub fn print(&self, text: &str) {
        match self.write(&mut std::io::stdout(), text) {
            Ok(()) => {}
            // The reader has what it wanted.
            Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => {
                std::process::exit(self.status.into())
            }
            Err(error) => {
                self.remark(&format!("error: cannot write the answer: {error}"));
                std::process::exit(2);
            }
        }
    }

    fn write(&self, stream: &mut dyn Write, text: &str) -> std::io::Result<()> {
        let mut spinner = self.spinner.lock().unwrap_or_else(PoisonError::into_inner);
        spinner.take().iter().for_each(ProgressBar::finish_and_clear);
        stream.write_all(text.as_bytes())?;
        stream.flush()
    }
}

/// The width of the terminal, if answers go to one.
fn width() -> Option<usize> {
    let asked = || std::env::var("COLUMNS").ok()?.parse().ok();
    let measured = terminal_size::terminal_size_of(std::io::stdout()).map(|(width, _)| usize::from(width.0));
    measured.or_else(asked).filter(|&width| width >= 20 && std::io::stdout().is_terminal())
}

/// Breaks long lines at spaces. The rest hangs under a table's last column, or else a little further in.
fn wrapped(text: &str, width: usize) -> String {
    use textwrap::core::display_width;
    let line = |line: &str| {
        let indent = line.len() - line.trim_start().len();
        let gaps = line[indent..].match_indices("  ").map(|(at, _)| &line[indent + at..]);
        let column = gaps
            .map(|rest| display_width(&line[..line.len() - rest.trim_start().len()]))
            .filter(|&own| own <= width / 2)
            .max();
        let hang = " ".repeat(column.unwrap_or(indent + 2).min(width / 2));
        let options = textwrap::Options::new(width).subsequent_indent(&hang).break_words(false);
        textwrap::fill(line, options.word_splitter(textwrap::WordSplitter::NoHyphenation))
    };
    crate::util::join(text.split('\n').map(line), "\n")
}
