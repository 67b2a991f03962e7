//! The theories, free symbols and assertions, with the text that made them.

use super::library::{self, STANDARD};
use super::{Event, Origin, Sink};
use crate::logic::declare::symbols_declared;
use crate::logic::elaborate::Scope;
use crate::logic::theory::slot;
use crate::logic::{Sort, Symbol, Term, Theory};
use crate::syntax::ast::{Def, Expr, Statement, Symbols, TheoryRef};
use crate::syntax::lexer::{Token, tokens};
use crate::syntax::{Error, Source, Span, parse_statement, statements};
use crate::util::{Map, Set, clipped, counted, join};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Each has its text, and what `:undo` must put back.
enum Entry {
    Free(String, Change),
    Use(String, Vec<TheoryRef>),
    /// The name that it defined, and the theory that had that name before, with its place.
    Definition(String, String, Option<Box<(usize, Theory)>>),
    /// Kept as text, since what its names mean depends on the theory in use.
    Assertion(Arc<Source>),
    Push,
}

/// What one declaration did to the free symbols and `def`s.
#[derive(Default)]
struct Change {
    /// The number of sorts before it.
    sorts: usize,
    symbols: Vec<Symbol>,
    is_def: bool,
    replaced: (Vec<Symbol>, Vec<Arc<Def>>),
}

#[derive(Default)]
pub struct State {
    /// In order of definition.
    pub theories: Map<String, Theory>,
    pub free: Theory,
    /// The free symbols by name: a new declaration replaces the old.
    slots: Map<(&'static str, usize), Symbol>,
    /// Looked up anew each time, so that a corrected theory is the one in use.
    pub in_use: Vec<TheoryRef>,
    /// Running these again gives this state. Each has the files that were being read.
    journal: Vec<(Entry, Vec<PathBuf>)>,
    /// The files being read, outermost first.
    pub files: Vec<PathBuf>,
    /// The names whose latest definition was rejected.
    rejected: Set<String>,
    /// What went wrong, if the statement that was to give the default theory was rejected.
    no_default: Option<String>,
    /// Whether the latest `:use` was rejected.
    no_use: bool,
    /// The assertions in the current theory, and the scope with their variables.
    checked: Option<(Scope, Vec<Term>)>,
}

impl State {
    pub fn resolve(&self, reference: &TheoryRef) -> Result<Theory, Error> {
        let name = &reference.name;
        if self.rejected.contains(&name.text) {
            return Err(Error::new(
                name.span,
                format!("the latest definition of {} was rejected", name.text),
            )
            .help("mend it, and define it again"));
        }
        let theory = self
            .theories
            .get(&name.text)
            .cloned()
            .or_else(|| library::standard(&name.text))
            .ok_or_else(|| {
                let known =
                    self.theories.keys().map(String::as_str).chain(STANDARD.iter().map(|(name, _)| *name));
                Error::new(name.span, format!("unknown theory `{}`", name.text))
                    .help("`:theories` lists them")
                    .suggest(&name.text, known)
            })?;
        library::renamed(theory, reference)
    }

    /// The union of `parts`; with none, the theories in use, else the one defined last, else equality.
    pub fn theory(&self, parts: &[TheoryRef], at: Span) -> Result<Theory, Error> {
        let union = |parts| library::union(parts, &|reference| self.resolve(reference));
        match (parts, &self.in_use[..]) {
            ([], _) if self.no_use => Err(Error::new(at, "the latest `:use` was rejected")
                .help("`:use` a theory again, or name one here")),
            ([], []) if let Some(name) = &self.no_default => {
                Err(Error::new(at, format!("the latest definition, of {name}, was rejected"))
                    .help("mend it and define it again, or name another theory"))
            }
            ([], []) => {
                Ok(self.theories.last().map_or_else(|| Theory::new("Eq"), |(_, theory)| theory.clone()))
            }
            ([], in_use) => union(in_use).map_err(|error| {
                Error::new(at, format!("the theories of `:use` no longer fit together: {}", error.message))
            }),
            _ => union(parts),
        }
    }

    /// Notes that a definition failed, with its name if it had one.
    pub fn reject(&mut self, name: Option<String>) {
        self.rejected.extend(name.clone());
        (self.no_default, self.checked) = (Some(name.unwrap_or_else(|| "a theory".into())), None);
    }

    pub fn reject_use(&mut self) {
        (self.no_use, self.checked) = (true, None);
    }

    fn record(&mut self, entry: Entry) {
        self.journal.push((entry, self.files.clone()));
        self.checked = None;
    }

    pub fn define(&mut self, theory: Theory, text: String) -> String {
        let name = theory.name.clone();
        let earlier =
            self.theories.shift_remove_full(&name).map(|(place, _, theory)| Box::new((place, theory)));
        let replaced = match earlier {
            Some(_) => ", replacing the earlier one",
            None if STANDARD.iter().any(|(own, _)| *own == name) => ", replacing the standard one",
            None => "",
        };
        let note = format!(
            "defined {name} ({}, {}){replaced}",
            counted(theory.symbols.len(), "symbol"),
            counted(theory.axioms.len() + theory.schemas.len(), "axiom")
        );
        self.rejected.shift_remove(&name);
        self.no_default = None;
        self.theories.insert(name.clone(), theory);
        self.record(Entry::Definition(name, text, earlier));
        note
    }

    pub fn choose(&mut self, parts: Vec<TheoryRef>, origin: Origin) -> Result<String, Error> {
        let name = if parts.is_empty() {
            "the theory defined last".into()
        } else {
            self.theory(&parts, origin.span)?.name
        };
        let before = std::mem::replace(&mut self.in_use, parts);
        self.no_use = false;
        self.record(Entry::Use(origin.text(), before));
        Ok(format!("using {name}"))
    }

    pub fn declare(&mut self, symbols: &Symbols, origin: Origin) -> Result<String, Error> {
        let own = &self.free.named_sorts;
        let declared = symbols_declared(symbols, &Scope::of_sorts(own.clone())).or_else(|_| {
            // A free symbol may be over the sorts of any theory.
            let standard = STANDARD.iter().filter_map(|(name, _)| library::standard(name));
            let others = standard.chain(self.theory(&[], origin.span).ok()).flat_map(|theory| theory.sorts());
            let defined = self.theories.values().flat_map(Theory::sorts);
            let sorts = own.iter().copied().chain(defined).chain(others).collect();
            symbols_declared(symbols, &Scope::of_sorts(sorts))
        })?;
        let mut names: Vec<&str> = declared.iter().map(|(name, _)| name.text.as_str()).collect();
        let mut change = Change { sorts: self.free.named_sorts.len(), ..Change::default() };
        if let Symbols::Sorts(sorts) = symbols {
            self.free.named_sorts.extend(sorts.iter().map(|name| Sort::named(&name.text)));
            names.extend(sorts.iter().map(|name| name.text.as_str()));
        }
        for &(_, symbol) in &declared {
            self.make_room(slot(symbol), &mut change);
            self.add_free(symbol);
            change.symbols.push(symbol);
        }
        self.record(Entry::Free(origin.text(), change));
        Ok(format!("declared {}", clipped(join(names, ", "), 200)))
    }

    fn add_free(&mut self, symbol: Symbol) {
        self.slots.insert(slot(symbol), symbol);
        self.free.named_sorts.extend(symbol.sorts());
        self.free.symbols.insert(symbol);
    }

    /// Removes the free symbol or `def` that has this name.
    fn make_room(&mut self, (name, arity): (&'static str, usize), change: &mut Change) {
        if let Some(earlier) = self.slots.swap_remove(&(name, arity)) {
            self.free.symbols.shift_remove(&earlier);
            change.replaced.0.extend((!change.symbols.contains(&earlier)).then_some(earlier));
        }
        let is_same =
            |def: &mut Arc<Def>| def.name.text == name && (name != "-" || def.parameters.len() == arity);
        change.replaced.1.extend(self.free.defs.extract_if(.., is_same));
    }

    /// A `def` outside a theory must make sense in one, which need not be the one in use.
    pub fn abbreviate(&mut self, def: Def, origin: Origin) -> Result<String, Error> {
        let mut free = self.free.clone();
        free.defs
            .retain(|own| own.name.text != def.name.text || own.parameters.len() != def.parameters.len());
        let check = |theory: &Theory| Scope::new(theory, &free).check_def(&def);
        let standard = STANDARD.iter().filter_map(|(name, _)| library::standard(name));
        let mut others = self.theories.values().cloned().chain(standard);
        check(&self.theory(&[], origin.span).unwrap_or_default())
            .or_else(|error| others.any(|theory| check(&theory).is_ok()).then_some(()).ok_or(error))?;
        let mut change = Change { sorts: self.free.named_sorts.len(), is_def: true, ..Change::default() };
        let like = Symbol::declared(&def.name.text, &vec![Sort::u(); def.parameters.len()], Sort::u());
        self.make_room(slot(like), &mut change);
        self.free.defs.push(def.into());
        self.record(Entry::Free(origin.text(), change));
        Ok(format!("defined {like}"))
    }

    /// Takes back the last declaration, assertion or `:use`, and returns its text.
    pub fn undo(&mut self) -> Option<String> {
        let last = self.journal.iter().rposition(|(entry, _)| !matches!(entry, Entry::Push))?;
        self.checked = None;
        Some(match self.journal.remove(last).0 {
            Entry::Free(text, Change { sorts, symbols, is_def, replaced }) => {
                symbols.iter().for_each(|&symbol| self.make_room(slot(symbol), &mut Change::default()));
                self.free.defs.truncate(self.free.defs.len() - usize::from(is_def));
                self.free.named_sorts.truncate(sorts);
                replaced.0.into_iter().for_each(|symbol| self.add_free(symbol));
                self.free.defs.extend(replaced.1);
                text
            }
            Entry::Use(text, before) => {
                (self.in_use, self.no_use) = (before, false);
                text
            }
            Entry::Definition(name, text, earlier) => {
                self.theories.shift_remove(&name);
                if let Some((place, theory)) = earlier.map(|own| *own) {
                    self.theories.shift_insert(place.min(self.theories.len()), name, theory);
                }
                text
            }
            Entry::Assertion(source) => source.text.clone(),
            Entry::Push => String::new(),
        })
    }

    /// The assertions as they were typed, numbered, with the marks of `:push` between them.
    pub fn listed_assertions(&self) -> Vec<String> {
        let mut numbers = 1..;
        let line = |(entry, _): &(Entry, _)| match entry {
            Entry::Assertion(source) => {
                let formula = source.text.trim_start_matches("assert").trim_end_matches(';').trim();
                Some(format!("{}. {formula}", numbers.next()?))
            }
            Entry::Push => Some(":push".into()),
            _ => None,
        };
        self.journal.iter().filter_map(line).collect()
    }

    /// The assertions in the current theory, and the scope for more.
    pub fn assertions(&mut self, at: Span) -> Result<&mut (Scope, Vec<Term>), Error> {
        let checked = match self.checked.take() {
            Some(checked) => checked,
            None => {
                let theory = self.theory(&[], at)?;
                let (mut scope, mut terms) = (Scope::new(&theory, &self.free).for_queries(), Vec::new());
                for (entry, _) in &self.journal {
                    let Entry::Assertion(source) = entry else { continue };
                    if let Some(Ok(Statement::Assert(formula))) =
                        statements(&source.text).next().map(|tokens| parse_statement(&source.text, &tokens))
                    {
                        let help = format!(
                            "this assertion does not fit {}, the theory now in use; `:use` another, or drop it with `:pop` or `:reset`",
                            theory.name
                        );
                        terms.push(scope.formula(&formula).map_err(|error| error.help(help).within(source))?);
                    }
                }
                // Each was shown when its assertion was made.
                scope.warnings.clear();
                (scope, terms)
            }
        };
        Ok(self.checked.insert(checked))
    }

    pub fn assert(&mut self, formula: &Expr, origin: Origin, sink: Sink) -> Result<String, Error> {
        let (scope, terms) = self.assertions(origin.span)?;
        terms.push(scope.formula(formula)?);
        scope.warnings.drain(..).for_each(|warning| sink(Event::Warning(warning.within(origin.source))));
        let note = counted(terms.len(), "assertion");
        let copy = Source::new(&origin.source.name, &origin.text(), origin.source.line(origin.span.start));
        self.journal.push((Entry::Assertion(copy), self.files.clone()));
        Ok(note)
    }

    pub fn push(&mut self) {
        self.journal.push((Entry::Push, self.files.clone()));
    }

    /// Drops the assertions since the last push; `false` if there was none.
    pub fn pop(&mut self) -> bool {
        let Some(push) = self.journal.iter().rposition(|(entry, _)| matches!(entry, Entry::Push)) else {
            return false;
        };
        self.journal
            .extract_if(push.., |(entry, _)| matches!(entry, Entry::Assertion(_) | Entry::Push))
            .for_each(drop);
        self.checked = None;
        true
    }

    /// Forgets the theories and assertions that came from `file`, or through it.
    pub fn forget(&mut self, file: &Path) {
        let is_own = |files: &[PathBuf]| files.iter().any(|own| own == file);
        let mut latest: Map<&str, bool> = Map::default();
        for (entry, files) in &self.journal {
            if let Entry::Definition(name, ..) = entry {
                latest.insert(name, is_own(files));
            }
        }
        self.theories.retain(|name, _| latest.get(name.as_str()) != Some(&true));
        // A saved session still needs the definitions on which a remaining statement was built.
        let mut needed: Set<String> = Set::default();
        for (entry, files) in std::mem::take(&mut self.journal).into_iter().rev() {
            let text = match &entry {
                Entry::Definition(name, text, _) if !is_own(&files) || needed.contains(name) => text,
                Entry::Free(text, _) | Entry::Use(text, _) => text,
                _ if is_own(&files) => continue,
                _ => "",
            };
            needed.extend(tokens(text).filter_map(|(token, _)| match token {
                Token::Name(name) | Token::Quoted(name) => Some(name.to_string()),
                _ => None,
            }));
            self.journal.push((entry, files));
        }
        self.journal.reverse();
        (self.no_default, self.checked) = (None, None);
    }

    /// A script that restores this state.
    pub fn script(&self) -> String {
        let text = |(entry, _): &(Entry, _)| match entry {
            Entry::Free(text, _) | Entry::Use(text, _) | Entry::Definition(_, text, _) => format!("{text}\n"),
            Entry::Assertion(source) => format!("{}\n", source.text),
            Entry::Push => ":push\n".into(),
        };
        join(self.journal.iter().map(text), "")
    }

    pub fn names(&self) -> (Vec<String>, Vec<String>) {
        let standard: Vec<Theory> = STANDARD.iter().filter_map(|(name, _)| library::standard(name)).collect();
        let all = || self.theories.values().chain(&standard);
        let own = all().chain([&self.free]).flat_map(|theory| {
            theory
                .symbols
                .iter()
                .map(|symbol| symbol.name())
                .chain(theory.sorts().into_iter().map(Sort::name))
        });
        let defs = all().flat_map(|theory| &theory.abbreviations).map(|own| own.symbol.name());
        let own =
            own.chain(defs).map(String::from).chain(self.free.defs.iter().map(|def| def.name.text.clone()));
        (all().map(|theory| theory.name.clone()).collect(), own.collect())
    }
}
