//! `def`s become abbreviations, each after those that it uses.

use super::Scope;
use crate::logic::declare::check_written;
use crate::logic::notation::Abbreviation;
use crate::logic::term::subterms;
use crate::logic::theory::slot;
use crate::logic::{Sort, Symbol};
use crate::syntax::Error;
use crate::syntax::ast::{Def, Expr, Head, Name};
use crate::util::{HashSet, Map};
use std::sync::Arc;

/// The `def`s that have not been read yet, by name, and whether each is the theory's own.
type Pending<'a> = Map<&'a str, Vec<(&'a Def, bool)>>;

/// The names in `expr` that none of `bound`, and no quantifier, binds.
fn mentioned<'a>(expr: &'a Expr, bound: &mut Vec<&'a str>, found: &mut Vec<&'a str>) {
    let outer = bound.len();
    match &expr.head {
        Head::Apply(name) if expr.args.is_empty() && bound.contains(&&*name.text) => {}
        // `a > b` and `a <= b` may be read through `<`.
        Head::Apply(name) if name.text.starts_with(['<', '>']) => {
            found.extend([&*name.text, "<", ">", "<=", ">="])
        }
        Head::Apply(name) | Head::Iterate(name) => found.push(&name.text),
        Head::Number(text) => found.push(text),
        Head::Forall(binders) | Head::Exists(binders) | Head::ExistsOne(binders) => {
            bound.extend(binders.iter().map(|binder| &*binder.name.text));
        }
        _ => {}
    }
    expr.args.iter().for_each(|arg| mentioned(arg, bound, found));
    bound.truncate(outer);
}

impl Scope {
    pub(super) fn abbreviate(&mut self, own: Abbreviation) {
        self.symbols.entry(own.symbol.name()).or_default().push(own.symbol);
        let size = subterms([&own.body]).len();
        self.abbreviations.insert(own.symbol, (own, size));
    }

    /// Adds a theory's own `def`s, which it returns, and those from outside that fit and are not hidden.
    pub(in crate::logic) fn define<'a>(
        &mut self,
        own: &[&'a Def],
        outer: &'a [Arc<Def>],
    ) -> Result<Vec<(&'a Name, Abbreviation)>, Error> {
        let (mut pending, mut done) = (Pending::default(), Vec::new());
        own.iter().for_each(|def| pending.entry(&def.name.text).or_default().push((def, true)));
        let own_names = pending.len();
        for def in outer.iter().filter(|def| !self.symbols.contains_key(&*def.name.text)) {
            if pending.get_index_of(&*def.name.text).is_none_or(|index| index >= own_names) {
                pending.entry(&def.name.text).or_default().push((def, false));
            }
        }
        for name in pending.keys().copied().collect::<Vec<_>>() {
            self.read(name, &mut pending, &mut done)?;
        }
        Ok(done)
    }

    fn read<'a>(
        &mut self,
        name: &str,
        pending: &mut Pending<'a>,
        done: &mut Vec<(&'a Name, Abbreviation)>,
    ) -> Result<(), Error> {
        for (def, is_own) in pending.swap_remove(name).unwrap_or_default() {
            let mut used = Vec::new();
            mentioned(&def.body, &mut def.parameters.iter().map(|own| &*own.name.text).collect(), &mut used);
            used.iter().try_for_each(|other| self.read(other, pending, done))?;
            let is_circular = used.contains(&name)
                && !self.symbols.contains_key(name)
                && !name.starts_with(['<', '>', '-']);
            match self.abbreviation(def, is_circular) {
                Ok(abbreviation) => {
                    done.extend(is_own.then(|| (&def.name, abbreviation.clone())));
                    if !self.abbreviations.contains_key(&abbreviation.symbol) {
                        self.abbreviate(abbreviation);
                    }
                }
                Err(error) if is_own => return Err(error),
                Err(error) => drop(self.unfit.insert(name.into(), error.message)),
            }
        }
        Ok(())
    }

    fn abbreviation(&mut self, def: &Def, is_circular: bool) -> Result<Abbreviation, Error> {
        let Def { name, parameters, body } = def;
        if is_circular {
            return Err(Error::new(name.span, format!("`{}` is defined by itself", name.text))
                .help("a `def` only abbreviates; declare a symbol, and state its law as an axiom"));
        }
        let mut seen = HashSet::default();
        if let Some(twice) = parameters.iter().find(|own| !seen.insert(&own.name.text)) {
            return Err(Error::new(twice.name.span, format!("`{}` is a parameter twice", twice.name.text)));
        }
        let (parameters, body) = self.expression(parameters, body, None)?;
        let domain: Vec<Sort> = parameters.iter().map(|own| own.range).collect();
        let symbol = Symbol::declared(&name.text, &domain, body.sort);
        check_written(name, symbol)?;
        Ok(Abbreviation { symbol, parameters, body })
    }

    /// Checks a `def` as if it were the theory's own, in place of any symbol of its name.
    pub fn check_def(mut self, def: &Def) -> Result<(), Error> {
        let is_same = |own: &Symbol| own.name != "-" || slot(*own).1 == def.parameters.len();
        if self.symbols.get(&*def.name.text).is_some_and(|known| known.iter().all(is_same)) {
            self.symbols.swap_remove(&*def.name.text);
        }
        self.define(&[def], &[]).map(drop)
    }

    /// `own`, and the outer `def`s that have been used, in an order in which they can be read.
    pub(in crate::logic) fn abbreviations_among(&self, own: &[Abbreviation]) -> Vec<Abbreviation> {
        let written = self.spellings.0.values().filter_map(|written| written.symbol());
        let used: HashSet<Symbol> = written.chain(own.iter().map(|own| own.symbol)).collect();
        self.abbreviations
            .values()
            .map(|(own, _)| own)
            .filter(|own| {
                used.contains(&own.symbol)
                    && self.symbols.get(own.symbol.name()).is_some_and(|all| all.contains(&own.symbol))
            })
            .cloned()
            .collect()
    }
}
