//! What the engines have no operation for: constant arrays, division by a term, and the abstract
//! values of models. Each is a function that no script can name, with the facts that define it.

use super::environment::{Environment, int};
use crate::logic::term::subterms;
use crate::logic::{Meaning, Op, Sort, Symbol, Term};
use crate::util::{HashMap, Map};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Derived {
    /// The array that holds its argument everywhere.
    Constant(Sort),
    Quotient(Sort),
    /// What `div`, `mod` or `/` gives for a divisor of zero.
    ByZero(String),
    Value(String, Sort),
}

impl Environment {
    pub fn derived(&mut self, kind: Derived, domain: &[Sort], range: Sort) -> Symbol {
        let name = match &kind {
            Derived::Constant(_) => "const".into(),
            Derived::Quotient(_) => "quotient".into(),
            Derived::ByZero(name) => format!("{name} by zero"),
            Derived::Value(name, _) => name.clone(),
        };
        *self.derived.entry(kind).or_insert_with(|| Symbol::fresh(&name, domain, range))
    }

    fn is_constant(&self, array: &Term) -> bool {
        array.symbol().is_some_and(|own| self.derived.get(&Derived::Constant(array.sort)) == Some(&own))
    }

    fn is_store(&self, array: &Term) -> bool {
        self.builtins.get(&array.sort).is_some_and(|own| {
            array.symbol().is_some_and(|symbol| own.symbols.contains(&(Meaning::Store, symbol)))
        })
    }

    /// The indices written on top of a constant array, and what that holds.
    fn writes<'a>(&self, mut array: &'a Term) -> Option<(Vec<&'a Term>, &'a Term)> {
        let mut indices = Vec::new();
        while self.is_store(array) {
            indices.push(&array.args[1]);
            array = &array.args[0];
        }
        self.is_constant(array).then(|| (indices, &array.args[0]))
    }

    fn select(&self, array: &Term, index: &Term, done: &mut HashMap<Term, Term>) -> Term {
        if let Some(known) = done.get(array) {
            return known.clone();
        }
        let value = match &*array.args {
            [value] if self.is_constant(array) => value.clone(),
            [inner, at, value] if self.is_store(array) => {
                at.equals(index).ite(value, &self.select(inner, index, done))
            }
            [condition, a, b] if array.op == Op::Ite => {
                condition.ite(&self.select(a, index, done), &self.select(b, index, done))
            }
            _ => self.builtins[&array.sort].symbol(Meaning::Select).of([array, index]),
        };
        done.insert(array.clone(), value.clone());
        value
    }

    fn equation(&self, a: &Term, b: &Term) -> Term {
        let is_endless = |own: &Term| {
            self.builtins
                .get(&self.builtins[&own.sort].parameters()[0])
                .is_some_and(|index| index.is_infinite())
        };
        let Some(((first, x), (second, y))) = self.writes(a).zip(self.writes(b)).filter(|_| is_endless(a))
        else {
            return a.equals(b);
        };
        let read = |array: &Term, index: &Term| self.select(array, index, &mut HashMap::default());
        Term::and(
            first
                .into_iter()
                .chain(second)
                .map(|index| self.equation(&read(a, index), &read(b, index)))
                .chain([self.equation(x, y)]),
        )
    }

    /// With the reads and comparisons of constant arrays worked out.
    pub fn without_constant_arrays(&self, term: &Term) -> Term {
        if !self.derived.keys().any(|own| matches!(own, Derived::Constant(_))) {
            return term.clone();
        }
        term.transform(&mut |term, args| match (&term.op, &args[..]) {
            (Op::App(symbol), [array, index])
                if self
                    .builtins
                    .get(&array.sort)
                    .is_some_and(|own| own.symbols.contains(&(Meaning::Select, *symbol))) =>
            {
                self.select(array, index, &mut HashMap::default())
            }
            (Op::Eq, [a, b]) => self.equation(a, b),
            _ => term.rebuilt(args),
        })
    }

    /// What defines the derived functions where `sentences` use them.
    pub fn facts(&self, sentences: &[Term]) -> Vec<Term> {
        let kinds: HashMap<Symbol, &Derived> =
            self.derived.iter().map(|(kind, &symbol)| (symbol, kind)).collect();
        let (mut facts, mut values) = (Vec::new(), Map::<Sort, Vec<Term>>::default());
        for term in subterms(sentences.iter().filter(|_| !kinds.is_empty())) {
            let of = |meaning, a: &Term, b: &Term| self.builtins[&term.sort].symbol(meaning).of([a, b]);
            match (term.symbol().and_then(|own| kinds.get(&own)), &*term.args) {
                (Some(Derived::Value(..)), _) => values.entry(term.sort).or_default().push(term.clone()),
                (Some(Derived::Constant(sort)), [value]) => {
                    let index = Symbol::bound("i", self.builtins[sort].parameters()[0]).term();
                    facts.push(of(Meaning::Select, &term, &index).equals(value).closed());
                }
                (Some(Derived::Quotient(sort)), [x, by]) => {
                    let (zero, product) = (Term::num(0, *sort), of(Meaning::Multiply, by, &term));
                    let (rest, size) = (
                        of(Meaning::Subtract, x, &product),
                        of(Meaning::Less, by, &zero).ite(&of(Meaning::Subtract, &zero, by), by),
                    );
                    let fits = if *sort == int() {
                        Term::and([of(Meaning::Less, &rest, &zero).not(), of(Meaning::Less, &rest, &size)])
                    } else {
                        product.equals(x)
                    };
                    facts.push(Term::or([by.equals(&zero), fits]).closed());
                }
                _ => {}
            }
        }
        facts.extend(values.into_values().map(Term::distinct));
        facts
    }
}
