//! Checks a command's parts and sends it on. The commands without an answer are here.

use super::library::STANDARD;
use super::{Access, Answer, Event, Origin, Session, Sink, help, parse_timeout};
use crate::formats::Solver;
use crate::logic::{Property, print};
use crate::render::{Voice, explain::explain};
use crate::syntax::ast::{Arguments, Name};
use crate::syntax::{COMMANDS, Error};
use crate::trace::{Obstacle, Progress};
use crate::util::{counted, join};
use std::time::Instant;

/// The optional parts that each command takes.
fn parts_of(command: &str) -> &'static [&'static str] {
    match command {
        "sat" => &["via", "unchecked", "expect"],
        "mincard" => &["wrt", "via", "expect"],
        "count" | "models" | "prove" => &["expect"],
        "write" | "explain" | "draw" | "export" | "load" | "save" | "set" | "help" => &["words"],
        "check" | "repair" | "minmods" | "spectrum" | "witness" => &["wrt", "expect"],
        _ if Property::named(command).is_some() => &["wrt", "expect"],
        _ => &[],
    }
}

fn check_parts(name: &Name, arguments: &Arguments) -> Result<(), Error> {
    let command = &name.text[1..];
    if !COMMANDS.iter().any(|(known, _)| *known == command) {
        let error = Error::new(name.span, format!("unknown command `{}`", name.text))
            .help("`:help` lists the commands");
        let near = crate::util::nearest(command, COMMANDS.iter().map(|(known, _)| *known));
        return Err(near.map_or(error.clone(), |near| error.help(format!("did you mean `:{near}`?"))));
    }
    let span = |part: &Option<Name>| part.as_ref().map(|name| name.span);
    let given = [
        ("wrt", arguments.wrt.first().map(|name| name.span)),
        ("via", span(&arguments.via)),
        ("unchecked", arguments.unchecked),
        ("expect", span(&arguments.expect)),
        ("words", span(&arguments.words)),
    ];
    match given
        .into_iter()
        .find_map(|(part, span)| Some((part, span?)).filter(|_| !parts_of(command).contains(&part)))
    {
        Some((part, span)) => {
            let what = if part == "words" { "this".into() } else { format!("`{part}`") };
            Err(Error::new(span, format!("`{}` does not take {what}", name.text))
                .help(format!("write `{}`", help::usage(command))))
        }
        None => Ok(()),
    }
}

impl Session {
    pub(super) fn command(
        &mut self,
        name: &Name,
        arguments: &mut Arguments,
        origin: Origin,
        sink: Sink,
    ) -> Result<(), Error> {
        let command = match &name.text[1..] {
            "q" | "exit" if arguments.words.is_none() => "quit",
            other => check_parts(name, arguments).map(|()| other)?,
        };
        if origin.imported && !matches!(command, "use" | "push" | "pop") {
            return Ok(());
        }
        let is_question = parts_of(command).contains(&"expect");
        match (self.settings.access, command) {
            (Access::Full, _)
            | (_, "use" | "push" | "pop" | "undo" | "reset" | "load" | "reload" | "set" | "show") => {}
            (Access::Answers, _) if is_question => {}
            _ if is_question => return self.question(arguments, origin, sink).map(drop),
            _ => return Ok(()),
        }
        if !is_question {
            return self.act(command, name, arguments, origin, sink);
        }
        // A question that is refused must not leave an older answer for `:explain` or `:export`.
        self.last = None;
        let start = Instant::now();
        let mut answer = match command {
            "check" => self.check(arguments, origin.span)?,
            "repair" => self.repair(arguments, origin.span)?,
            _ => match Property::named(command) {
                Some(property) => self.property(property, arguments, origin.span)?,
                None => self.query(command, arguments, origin, sink)?,
            },
        };
        self.control.set_working(false);
        if self.control.has_faulted() {
            let reason = Voice { theory: &answer.subject }
                .obstacle(&Obstacle::Stopped(crate::budget::Stop::Fault, Progress::Nothing));
            let grounds = crate::report::Grounds { reason, ..Default::default() };
            let claim = format!("not settled in {}", answer.theory);
            answer = Answer {
                answer: "unknown".into(),
                theory: answer.theory,
                claim,
                grounds,
                ..Answer::default()
            };
        }
        answer = Answer {
            command: command.into(),
            line: origin.source.line(origin.span.start),
            milliseconds: start.elapsed().as_secs_f64() * 1e3,
            ..answer
        };
        sink(Event::Answer(Box::new(answer.clone())));
        let words = |text: &str| join(text.split_whitespace(), "");
        if let Some(expected) =
            arguments.expect.as_ref().filter(|expected| words(&expected.text) != words(&answer.answer))
        {
            sink(Event::Unexpected(
                Error::new(
                    expected.span,
                    format!("expected {}, but the answer is {}", expected.text, answer.answer),
                )
                .within(origin.source),
            ));
        }
        self.last = Some(answer);
        Ok(())
    }

    pub(super) fn last_answer(&self, name: &Name) -> Result<&Answer, Error> {
        self.last.as_ref().ok_or_else(|| {
            Error::new(name.span, "there is no answer yet")
                .help("ask something first, such as `:check TotalOrder`")
        })
    }

    fn act(
        &mut self,
        command: &str,
        name: &Name,
        arguments: &Arguments,
        origin: Origin,
        sink: Sink,
    ) -> Result<(), Error> {
        let words: Vec<&str> =
            arguments.words.iter().flat_map(|words| words.text.split_whitespace()).collect();
        let at = arguments.words.as_ref().map_or(name.span, |words| words.span);
        let misuse =
            |message: &str| Error::new(at, message).help(format!("write `{}`", help::usage(command)));
        let event = match command {
            "explain" if words.iter().any(|word| !matches!(*word, "latex" | "all")) => {
                return Err(misuse("unknown way to explain"));
            }
            "explain" => {
                let (answer, whole) = (self.last_answer(name)?, words.contains(&"all"));
                let latex = words.contains(&"latex").then(|| super::export::latex(answer, &self.budget()));
                Event::Explanation { steps: explain(answer, whole), latex, whole }
            }
            "model" => match &self.last_answer(name)?.grounds {
                grounds if grounds.model.is_some() || grounds.valuation.is_some() => {
                    Event::Model(Box::new(grounds.clone()))
                }
                _ => return Err(Error::new(name.span, "the last answer has no model")),
            },
            "show" => Event::Text {
                command: "show",
                text: print::theory(&self.state.theory(&arguments.theory, origin.span)?),
            },
            "theories" => Event::Text { command: "theories", text: self.theories() },
            "sheet" => Event::Sheet(self.sheet()),
            "assertions" => {
                let lines = Some(self.state.listed_assertions()).filter(|own| !own.is_empty());
                Event::Text {
                    command: "assertions",
                    text: lines.map_or("there are no assertions".into(), |own| own.join("\n")),
                }
            }
            "undo" => {
                let text =
                    self.state.undo().ok_or_else(|| Error::new(name.span, "there is nothing to undo"))?;
                Event::Note(format!(
                    "took back: {}",
                    crate::util::clipped(join(text.split_whitespace(), " "), 70)
                ))
            }
            "help" => Event::Text {
                command: "help",
                text: help::help(words.first().copied())
                    .map_err(|known| Error::new(at, "there is no help on this").suggest(words[0], known))?,
            },
            "use" => Event::Note(self.state.choose(arguments.theory.clone(), origin)?),
            "push" => {
                self.state.push();
                Event::Note("pushed".into())
            }
            "pop" if self.state.pop() => Event::Note("popped".into()),
            "pop" => return Err(Error::new(name.span, "there is no `:push` to undo")),
            "reset" => {
                (self.state, self.last) = Default::default();
                Event::Note("forgot every declaration and assertion".into())
            }
            "set" => {
                match words[..] {
                    [] => {}
                    ["timeout", seconds] => {
                        self.settings.timeout = parse_timeout(seconds).map_err(|message| misuse(&message))?
                    }
                    ["models", count] => {
                        self.settings.models = count.parse().map_err(|_| misuse("expected a whole number"))?
                    }
                    _ => return Err(misuse("unknown setting, or no value")),
                }
                let text = format!(
                    "timeout {}, models {}",
                    self.settings.timeout.unwrap_or_default().as_secs_f64(),
                    self.settings.models
                );
                if words.is_empty() { Event::Text { command: "set", text } } else { Event::Note(text) }
            }
            "quit" => {
                self.finished = true;
                return Ok(());
            }
            _ => return self.file_command(command, name, arguments, origin, sink),
        };
        sink(event);
        Ok(())
    }

    fn theories(&self) -> String {
        let own = self.state.theories.values().map(|theory| {
            format!(
                "{:16}{}, {}",
                theory.name,
                counted(theory.symbols.len(), "symbol"),
                counted(theory.axioms.len() + theory.schemas.len(), "axiom")
            )
        });
        let standard = STANDARD.iter().filter(|(name, _)| !self.state.theories.contains_key(*name));
        let first_sentence = |text: &str| {
            text.trim_start_matches("# ").split(['.', '\n']).next().unwrap_or_default().to_string()
        };
        join(standard.map(|(name, text)| format!("{name:16}{}", first_sentence(text))).chain(own), "\n")
    }
}
