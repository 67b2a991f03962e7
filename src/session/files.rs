//! Reading and writing files: scripts, imports, pictures and saved sessions.

use super::{Event, Origin, Session, Sink};
use crate::formats::picture::Picture;
use crate::formats::{Format, Solver, mace, smtlib, tptp};
use crate::logic::print;
use crate::syntax::ast::{Arguments, Name};
use crate::syntax::{Error, Source, Span};
use crate::util::join;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const MOST_OPEN_FILES: usize = 100;

/// Tells two versions of a file apart. It is taken before reading, so that a save during a run counts.
#[derive(PartialEq)]
pub struct Stamp(Option<(Option<std::time::SystemTime>, u64)>);

impl Stamp {
    pub fn of(path: &Path) -> Stamp {
        Stamp(std::fs::metadata(path).ok().map(|own| (own.modified().ok(), own.len())))
    }
}

/// The file name after a command, in quotes or not.
fn path_of(command: &str, name: &Name, arguments: &Arguments) -> Result<(PathBuf, Span), Error> {
    let words = arguments.words.as_ref().ok_or_else(|| {
        Error::new(name.span, "expected a file name").help(format!("write `{}`", super::help::usage(command)))
    })?;
    let text = words.text.trim_matches(['"', '“', '”']);
    let home = text.strip_prefix("~/").zip(dirs::home_dir()).map(|(rest, home)| home.join(rest));
    Ok((home.unwrap_or_else(|| text.into()), words.span))
}

impl Session {
    /// Runs a file of any format that has questions in it.
    pub fn run_file(&mut self, path: &Path, sink: Sink) {
        self.control.resume();
        self.imported.clear();
        self.last_loaded = Some(path.into());
        if let Err(message) = self.load(path, false, sink) {
            sink(Event::Error(Error::new(Span::default(), message)));
        }
    }

    fn read(&mut self, path: &Path) -> Result<Arc<Source>, String> {
        self.files.push((path.into(), Stamp::of(path)));
        Source::read(path)
    }

    fn load(&mut self, path: &Path, imported: bool, sink: Sink) -> Result<(), String> {
        let identity = path.canonicalize().unwrap_or_else(|_| path.into());
        if let Some(start) = self.open.iter().position(|open| *open == identity) {
            let names = self.open[start..]
                .iter()
                .chain([&identity])
                .map(|path| path.file_name().unwrap_or_default().to_string_lossy());
            return Err(format!("an import cycle: {}", join(names, " -> ")));
        }
        if self.open.len() >= MOST_OPEN_FILES {
            return Err(format!("files load each other more than {MOST_OPEN_FILES} deep"));
        }
        if imported && self.imported.contains(&identity) {
            return Ok(());
        }
        let source = self.read(path)?;
        self.open.push(identity.clone());
        let result = match Format::of(path) {
            Format::Thy => {
                self.script(&source, imported, sink);
                Ok(())
            }
            _ if self.settings.access != super::Access::Full => Ok(()),
            Format::SmtLib => {
                self.smtlib(&source, sink);
                Ok(())
            }
            Format::Tptp => self.tptp(&source, path, sink),
            Format::Mace => self.mace(&source, sink),
            Format::Dimacs => self.dimacs(&source, sink),
            Format::Certificate => self.certificate(&source, sink),
            Format::Graph6 => Err(Error::new(Span::default(), "a graph6 file needs a number of colours")
                .help("run `combo-repl --colors K FILE`")),
        };
        self.control.set_working(false);
        self.open.pop();
        self.state.files.clone_from(&self.open);
        self.unclosed = None;
        self.imported.extend(imported.then_some(identity));
        result.unwrap_or_else(|error| sink(Event::Error(error.within(&source))));
        Ok(())
    }

    pub(super) fn import(
        &mut self,
        written: &Name,
        alias: Option<&Name>,
        origin: Origin,
        sink: Sink,
    ) -> Result<(), Error> {
        let (path, here) =
            (origin.source.resolve(&written.text), |message| Error::new(written.span, message));
        let theory = match (Format::of(&path), alias) {
            (Format::Thy, None) => return self.load(&path, true, sink).map_err(here),
            (Format::Thy, Some(alias)) => {
                return Err(
                    Error::new(alias.span, "a .thy file names its own theories").help("leave out `as`")
                );
            }
            (Format::SmtLib | Format::Tptp | Format::Mace, None) => {
                return Err(here("this file needs a name for its theory".into())
                    .help(format!("write `import \"{}\" as Name;`", written.text)));
            }
            (Format::Mace, Some(alias)) => {
                let source = self.read(&path).map_err(here)?;
                let (theory, has_goals) = mace::read(&source.text)
                    .and_then(|input| input.theory(&alias.text))
                    .map_err(|error| error.within(&source))?;
                if has_goals {
                    sink(Event::Warning(
                        here("the file's goals are questions, and are left out of the theory".into())
                            .within(origin.source),
                    ));
                }
                theory
            }
            (format @ (Format::SmtLib | Format::Tptp), Some(alias)) => {
                let source = self.read(&path).map_err(here)?;
                let theory = if format == Format::Tptp {
                    tptp::read::theory(&source, &alias.text).map(|(theory, remark)| {
                        remark
                            .into_iter()
                            .for_each(|text| sink(Event::Warning(here(text.into()).within(origin.source))));
                        theory
                    })
                } else {
                    smtlib::script::theory(&source.text, &alias.text)
                };
                theory.map_err(|error| error.within(&source))?
            }
            _ => {
                return Err(here("this file holds no theory".into())
                    .help("`:load` colours a graph, or checks a certificate"));
            }
        };
        // A saved session must not depend on the file staying where it is.
        let text = print::theory(&theory);
        let text = if text.len() < print::MOST_CHARACTERS {
            text
        } else {
            format!(
                "import \"{}\" as {};",
                std::path::absolute(&path).unwrap_or(path).display(),
                print::quoted(&theory.name)
            )
        };
        sink(Event::Note(self.state.define(theory, text)));
        Ok(())
    }

    pub(super) fn file_command(
        &mut self,
        command: &str,
        name: &Name,
        arguments: &Arguments,
        origin: Origin,
        sink: Sink,
    ) -> Result<(), Error> {
        if command == "reload" {
            let path =
                self.last_loaded.clone().ok_or_else(|| Error::new(name.span, "no file has been loaded"))?;
            // A file that has gone missing must not take its assertions with it.
            self.read(&path).map_err(|message| Error::new(name.span, message))?;
            self.state.forget(&path.canonicalize().unwrap_or_else(|_| path.clone()));
            self.imported.clear();
            return self.load(&path, false, sink).map_err(|message| Error::new(name.span, message));
        }
        let (path, span) = path_of(command, name, arguments)?;
        let fail = |message: &str| Error::new(span, message);
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let text = match (command, Format::of(&path)) {
            ("load", _) => {
                let beside = origin.source.resolve(&path.to_string_lossy());
                let path = if beside.exists() { beside } else { path };
                self.load(&path, false, sink).map_err(|message| fail(&message))?;
                self.last_loaded = Some(path);
                return Ok(());
            }
            ("save", Format::Thy) => self.state.script(),
            ("save", _) => {
                return Err(fail("a session is saved as a .thy file")
                    .help("`:write` writes a theory as SMT-LIB or TPTP"));
            }
            ("export", Format::SmtLib) => super::export::smtlib(self.last_answer(name)?),
            ("export", Format::Certificate) => {
                super::export::certificate(self.last_answer(name)?, &self.budget())
                    .map_err(|why| fail(&why))?
            }
            ("export", _) if extension == "v" => {
                super::export::coq(self.last_answer(name)?, &self.budget()).map_err(|why| fail(&why))?
            }
            ("export", _) if extension == "tex" => {
                super::export::latex(self.last_answer(name)?, &self.budget())
            }
            ("export", _) => return Err(fail("an answer is exported as .proof, .v, .tex or .smt2")),
            ("write", format) => {
                let theory = self.state.theory(&arguments.theory, origin.span)?;
                match format {
                    Format::SmtLib | Format::Tptp if !theory.schemas.is_empty() => {
                        return Err(fail(
                            "a schema is infinitely many axioms, which this format cannot hold",
                        )
                        .help("write it as .thy"));
                    }
                    Format::SmtLib => smtlib::write::theory(&theory),
                    Format::Tptp => tptp::write::theory(&theory).map_err(|message| fail(&message))?,
                    _ if extension == "thy" => print::theory(&theory) + "\n",
                    _ => return Err(fail("a theory is written as .thy, .smt2, .p or .ax")),
                }
            }
            _ if extension == "svg" => self.picture(name)?.svg(),
            _ if extension == "dot" || extension == "gv" => self.picture(name)?.dot(),
            _ => return Err(fail("a picture is drawn as .svg or .dot")),
        };
        let comment = match Format::of(&path) {
            Format::SmtLib => (";", ""),
            Format::Tptp => ("%", ""),
            _ if command == "export" && extension == "v" => ("(*", " *)"),
            _ if command == "export" && extension == "tex" => ("%", ""),
            _ if command != "draw" => ("#", ""),
            _ if extension == "svg" => ("<!--", " -->"),
            _ => ("//", ""),
        };
        let backup = super::output::write(&path, &text, comment).map_err(|error| {
            fail(&format!(
                "cannot write {}: {}",
                path.display(),
                error.to_string().split(" at path").next().unwrap_or_default()
            ))
        })?;
        if let Some(backup) = backup {
            let kept = format!(
                "{} held other work, which is kept as the backup {}",
                path.display(),
                backup.display()
            );
            sink(Event::Warning(fail(&kept).within(origin.source)));
        }
        sink(Event::Note(format!("wrote {}", path.display())));
        Ok(())
    }

    fn picture(&self, name: &Name) -> Result<Picture, Error> {
        super::pictures::picture(self.last_answer(name)?, &self.budget())
            .map_err(|why| Error::new(name.span, why))
    }
}
