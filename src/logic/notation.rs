//! What the user writes for short. It is expanded at once, so no engine sees it, and folded again in replies.

use super::{Op, Sort, Symbol, Term};
use crate::util::{HashMap, Map};

/// A `def`. Its symbol is in no signature.
#[derive(Clone, Debug)]
pub struct Abbreviation {
    pub symbol: Symbol,
    pub parameters: Vec<Symbol>,
    pub body: Term,
}

impl Abbreviation {
    pub fn is_variant_of(&self, other: &Abbreviation) -> bool {
        let as_own = || other.body.instantiate(&other.parameters, &super::term::terms_of(&self.parameters));
        self.symbol == other.symbol && self.body.is_variant_of(&as_own())
    }
}

/// For each term that came from a shorthand, that shorthand applied to its expanded arguments.
#[derive(Clone, Debug, Default)]
pub struct Spellings(pub Map<Term, Term>);

/// Applied to an existential formula, it stands for `exists!`.
pub fn exists_one() -> Symbol {
    Symbol::declared("exists!", &[Sort::bool()], Sort::bool())
}

/// Stands for `f^power`.
pub fn iterate(f: Symbol, power: impl std::fmt::Display) -> Symbol {
    Symbol::reserved(&format!("{}^{power}", super::print::quoted(f.name())), &f.domain, f.range)
}

/// How the name of a symbol starts that stands for a schema's bound.
pub fn card(sort: Sort) -> String {
    format!("card({}) ", super::print::quoted(sort.name()))
}

impl Spellings {
    pub fn note(&mut self, expanded: &Term, written: Term) {
        // Folding must end, though a `def` may drop an argument.
        if expanded.variable().is_none() && written.args.iter().all(|arg| arg.depth < expanded.depth) {
            self.0.entry(expanded.clone()).or_insert(written);
        }
    }

    pub fn extend(&mut self, other: &Spellings) {
        other.0.iter().for_each(|(expanded, written)| self.note(expanded, written.clone()));
    }

    /// The term as it was written, for printing only.
    pub fn fold(&self, term: &Term) -> Term {
        self.fold_with(term, &|_| true)
    }

    /// The same with only some of the shorthands.
    pub fn fold_with(&self, term: &Term, allowed: &dyn Fn(Symbol) -> bool) -> Term {
        if self.0.is_empty() { term.clone() } else { self.folded(term, allowed, &mut HashMap::default()) }
    }

    fn folded(&self, term: &Term, allowed: &dyn Fn(Symbol) -> bool, done: &mut HashMap<Term, Term>) -> Term {
        if let Some(known) = done.get(term) {
            return known.clone();
        }
        let spelling =
            |term: &Term| self.0.get(term).filter(|own| own.symbol().is_some_and(allowed)).cloned();
        // Negating `~F` gives `F`, which is the negation of a shorthand for `~F`.
        let negated = || {
            let negation = (term.sort.is_bool() && term.op != Op::Not).then(|| term.not())?;
            spelling(&negation).filter(|own| own.args.iter().all(|arg| arg.depth < term.depth))
        };
        let (written, positive) = spelling(term)
            .map(|own| (own, true))
            .or_else(|| negated().map(|own| (own, false)))
            .unwrap_or((term.clone(), true));
        let is_quantifier = written.symbol() == Some(exists_one());
        let mut fold = |arg: &Term| match is_quantifier {
            true => Term::new(arg.op.clone(), vec![self.folded(&arg.args[0], allowed, done)]),
            false => self.folded(arg, allowed, done),
        };
        let result =
            Term::new(written.op.clone(), written.args.iter().map(&mut fold).collect()).signed(positive);
        done.insert(term.clone(), result.clone());
        result
    }
}
