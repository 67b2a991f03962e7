//! Sort inference and checking: parsed expressions become terms.
//!
//! A first pass resolves names and unifies sorts; a second builds the term, exactly as written.

mod build;
mod defs;
mod infer;
mod schemas;

use super::notation::{Abbreviation, Spellings};
use super::{Builtin, Sort, Symbol, Term, Theory};
use crate::syntax::Error;
use crate::syntax::ast::{Binder, Expr, Name};
use crate::util::{Map, Set, nearest};
use infer::Checker;

/// The names that a formula may use.
#[derive(Clone, Default)]
pub struct Scope {
    symbols: Map<&'static str, Vec<Symbol>>,
    /// The sorts that an unconstrained variable could have.
    sorts: Vec<Sort>,
    other_sorts: Set<Sort>,
    builtins: Vec<Builtin>,
    /// Each with the number of its body's subterms.
    abbreviations: Map<Symbol, (Abbreviation, usize)>,
    testers: Map<&'static str, Symbol>,
    /// Why a `def` from outside the theory cannot be used in it.
    unfit: Map<String, String>,
    /// The shorthands of the formulas so far.
    pub spellings: Spellings,
    /// The free variables so far; `None` in an axiom, where an undeclared name is an error.
    pub free: Option<Map<String, Symbol>>,
    /// For the caller to take and show.
    pub warnings: Vec<Error>,
}

impl Scope {
    /// `outer` holds the free symbols and `def`s, which the theory's own hide.
    pub fn new(theory: &Theory, outer: &Theory) -> Scope {
        let mut scope = Scope::of_theory(theory, outer);
        // Only a theory's own `def`s can be errors.
        let _ = scope.define(&[], &outer.defs);
        scope
    }

    /// The same without the outer `def`s.
    pub(super) fn of_theory(theory: &Theory, outer: &Theory) -> Scope {
        let mut scope = Scope {
            sorts: theory.sorts(),
            other_sorts: outer.named_sorts.clone(),
            builtins: theory.builtins.clone(),
            ..Scope::default()
        };
        theory
            .symbols
            .iter()
            .for_each(|&symbol| scope.symbols.entry(symbol.name()).or_default().push(symbol));
        theory.abbreviations.iter().for_each(|own| scope.abbreviate(own.clone()));
        let own = scope.symbols.len();
        for &symbol in &outer.symbols {
            if scope.symbols.get_index_of(symbol.name()).is_none_or(|index| index >= own) {
                scope.symbols.entry(symbol.name()).or_default().push(symbol);
            }
        }
        // A tester is short for an equation, and gives way to any other use of its name.
        for datatype in &theory.builtins {
            for constructor in datatype.constructors() {
                let symbol = Symbol::declared(&format!("is_{constructor}"), &[datatype.sort], Sort::bool());
                if !scope.symbols.contains_key(symbol.name()) {
                    let x = Symbol::bound("x", datatype.sort);
                    let body = x.term().equals(&datatype.rebuilt(constructor, &x.term()));
                    scope.testers.insert(symbol.name(), symbol);
                    scope
                        .abbreviations
                        .insert(symbol, (Abbreviation { symbol, parameters: vec![x], body }, 1));
                }
            }
        }
        scope
    }

    /// For declarations, which mention no symbols.
    pub fn of_sorts(other_sorts: Set<Sort>) -> Scope {
        Scope { other_sorts, ..Scope::default() }
    }

    pub fn for_queries(self) -> Scope {
        Scope { free: Some(Map::default()), ..self }
    }

    pub fn sort(&self, name: &Name) -> Result<Sort, Error> {
        let known = || self.sorts.iter().chain(&self.other_sorts).copied().chain([Sort::u()]);
        known().find(|sort| sort.name() == name.text).ok_or_else(|| {
            Error::new(name.span, format!("unknown sort `{}`", name.text))
                .help(format!("declare it with `sort {};`", name.text))
                .suggest(&name.text, known().map(Sort::name))
        })
    }

    /// Checks a formula. New free variables are kept only if it is accepted.
    pub fn formula(&mut self, expr: &Expr) -> Result<Term, Error> {
        Ok(self.formula_over(&[], expr)?.1)
    }

    /// Checks a formula in which `binders` are bound, and returns their variables too.
    pub fn formula_over(&mut self, binders: &[Binder], expr: &Expr) -> Result<(Vec<Symbol>, Term), Error> {
        self.expression(binders, expr, Some(Sort::bool()))
    }

    /// The same for a term of the given sort, or else of any.
    fn expression(
        &mut self,
        binders: &[Binder],
        expr: &Expr,
        sort: Option<Sort>,
    ) -> Result<(Vec<Symbol>, Term), Error> {
        let mut checker = Checker::new(self, expr.span);
        let (variables, body) = checker.under(binders, expr, sort)?;
        let symbols = checker.settle()?;
        let term = checker.build(&body, &symbols)?;
        let free: Vec<_> =
            checker.free.iter().map(|(name, &index)| (name.to_string(), symbols[index])).collect();
        let is_new = |name: &&Name| self.free.as_ref().is_some_and(|known| !known.contains_key(&name.text));
        let new = checker.free.values().map(|&index| checker.variables[index].0).filter(is_new);
        let slips = self.near_misses(new);
        let spellings = checker.spellings;
        self.spellings.extend(&spellings);
        self.warnings.extend(slips);
        self.free.iter_mut().for_each(|known| known.extend(free.iter().cloned()));
        Ok((variables.iter().map(|&index| symbols[index]).collect(), term))
    }

    /// Warns of the free variables that look like a mistyped symbol. `c2` beside `c1` does not, nor `x` beside `y`.
    fn near_misses<'a>(&self, variables: impl Iterator<Item = &'a Name>) -> Vec<Error> {
        const MOST_COMPARED: usize = 500;
        fn stem(name: &str) -> &str {
            name.trim_end_matches(|c: char| c.is_numeric() || c == '\'' || c == '_')
        }
        let long = |name: &str| stem(name).chars().count() >= 3;
        let declared = self.symbols.keys().copied().filter(|name| long(name)).take(10 * MOST_COMPARED);
        let slip = |name: &Name| {
            let near = nearest(&name.text, declared.clone().filter(|other| stem(other) != stem(&name.text)))?;
            let message = format!("`{}` is not declared, so it is a free variable", name.text);
            Some(Error::new(name.span, message).help(format!("did you mean `{near}`?")))
        };
        variables
            .filter(|name| stem(&name.text).chars().count() >= 2)
            .take(MOST_COMPARED)
            .filter_map(slip)
            .take(5)
            .collect()
    }

    /// The constant that a numeral names, where there are no numbers.
    fn numeral(&self, text: &str) -> Option<Symbol> {
        let is_free = !self.builtins.iter().any(Builtin::is_numeric);
        self.lookup(text, 0).filter(|symbol| is_free && symbol.is_constant())
    }

    /// Every symbol, and every `def` with its body.
    pub fn names(&self) -> impl Iterator<Item = (Symbol, Option<&Abbreviation>)> {
        self.symbols
            .values()
            .flatten()
            .chain(self.testers.values())
            .map(|own| (*own, self.abbreviations.get(own).map(|(def, _)| def)))
    }

    fn lookup(&self, name: &str, arity: usize) -> Option<Symbol> {
        let Some(symbols) = self.symbols.get(name) else {
            return self.testers.get(name).copied().filter(|_| arity > 0);
        };
        symbols.iter().find(|symbol| symbol.arity() == arity).or(symbols.first()).copied()
    }
}
