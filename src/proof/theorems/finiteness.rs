//! Facts that hold in finite models only.

use super::is_about;
use crate::logic::term::variables;
use crate::logic::{Problem, Sort, Symbol, Term};
use crate::proof::{Checker, Checking, Purpose, require};

/// A flag that is set reads the relation backwards.
#[derive(Clone, PartialEq, Eq)]
pub enum Fact {
    /// Above each element of a transitive relation there is a maximal one.
    Maximal(Symbol, bool),
    /// Among the values of a term, one is maximal in a transitive relation. The second flag says that the relation is strict.
    Highest(Symbol, Term, bool, bool),
    /// Between two related elements there is a last one before the second.
    LastBefore(Symbol),
    /// A one-to-one relation that is total is a bijection.
    Bijection(Symbol, bool),
    /// A semigroup has an idempotent.
    Idempotent(Symbol),
    /// In a semigroup, a one-sided inverse is two-sided.
    Inverse(Symbol),
    /// A term that is one-to-one in the variable is onto.
    Injection(Term, Symbol),
    Surjection(Term, Symbol),
    /// As `Maximal`, for the relation that a formula defines between two of its variables.
    Definable(Term, [Symbol; 2]),
    /// A term that maps the elements of which the formula holds one-to-one to such elements maps onto them.
    Within(Term, Term, Symbol),
    /// The elements of which the formula holds, if there are any and they form a semigroup, include an idempotent.
    Subsemigroup(Term, Symbol, Symbol),
    /// If the second term, in the second variable, undoes the first, then the first undoes the second.
    Inverses([Term; 2], [Symbol; 2]),
    /// No term is one-to-one in a variable whose sort is built in and infinite.
    Embedding(Term, Symbol),
}

impl Checker<'_, '_> {
    /// The problem with the facts' conclusions, which hold wherever `finite` sorts are.
    pub(super) fn with_facts(
        &mut self,
        problem: &Problem,
        facts: &[Fact],
        finite: &[Sort],
    ) -> Checking<Problem> {
        let mut conclusions = Vec::new();
        for fact in facts {
            require(
                fact.sort().is_some_and(|sort| finite.contains(&sort)),
                "a fact is not about a finite sort",
            )?;
            let is_large = |x: &Symbol| problem.infinite_by(x.range).is_some();
            require(
                !matches!(fact, Fact::Embedding(_, x) if !is_large(x)),
                "the embedded sort may be finite",
            )?;
            let statement = fact.statement();
            require(is_about(problem, &statement), "a fact is about other symbols")?;
            let [premise, conclusion] = statement;
            self.entail(Purpose::Law, problem, &premise)?;
            conclusions.push(conclusion);
        }
        Ok(problem.with(conclusions))
    }
}

impl Fact {
    /// The sort that must be finite; `None` if the symbol has the wrong type.
    fn sort(&self) -> Option<Sort> {
        let has = |term: &Term, x: &Symbol, sort: Sort| {
            term.is_well_sorted && term.unbound.contains(x) && term.sort == sort
        };
        match self {
            Fact::Maximal(r, _) | Fact::LastBefore(r) | Fact::Bijection(r, _) => {
                r.domain.first().copied().filter(|&sort| r.is_relation_on(sort))
            }
            Fact::Highest(r, image, ..) => {
                (image.is_well_sorted && r.is_relation_on(image.sort)).then_some(image.sort)
            }
            Fact::Idempotent(f) | Fact::Inverse(f) => f.is_operation(2).then_some(f.range),
            Fact::Definable(formula, [x, y]) => (has(formula, x, Sort::bool())
                && has(formula, y, Sort::bool())
                && x != y
                && x.range == y.range)
                .then_some(x.range),
            Fact::Subsemigroup(guard, x, f) => {
                (has(guard, x, Sort::bool()) && f.is_operation(2) && f.range == x.range).then_some(x.range)
            }
            Fact::Within(guard, image, x) => {
                (has(guard, x, Sort::bool()) && has(image, x, x.range)).then_some(x.range)
            }
            Fact::Inverses([inner, outer], [x, y]) => {
                let are_apart = !outer.unbound.contains(x) && !inner.unbound.contains(y);
                (has(inner, x, x.range) && has(outer, y, x.range) && x.range == y.range && are_apart)
                    .then_some(x.range)
            }
            Fact::Embedding(image, x) => {
                (has(image, x, image.sort) && !image.sort.is_bool()).then_some(image.sort)
            }
            Fact::Injection(image, x) | Fact::Surjection(image, x) => {
                (image.is_well_sorted && image.unbound.contains(x) && image.sort == x.range)
                    .then_some(x.range)
            }
        }
    }

    /// The premise and the conclusion.
    pub fn statement(&self) -> [Term; 2] {
        let sort = self.sort().expect("a fact of the right type");
        let ([x, y, z], m) = (variables(sort), Symbol::bound("m", sort).term());
        let (exists, forall) = (
            |v: &Term, body| Term::exists(&v.unbound, body),
            |v: &Term, body| Term::forall(&v.unbound, body),
        );
        let r = |a: &Term, b: &Term| match *self {
            Fact::Maximal(r, true) | Fact::Highest(r, _, true, _) | Fact::Bijection(r, true) => r.of([b, a]),
            Fact::Maximal(r, _) | Fact::Highest(r, ..) | Fact::Bijection(r, _) | Fact::LastBefore(r) => {
                r.of([a, b])
            }
            Fact::Definable(ref formula, variables) => {
                formula.substitute(&variables, &[a.clone(), b.clone()])
            }
            _ => unreachable!("the other facts have no relation"),
        };
        let transitive = |r: Symbol| Term::and([r.of([&x, &y]), r.of([&y, &z])]).implies(&r.of([&x, &z]));
        let statement = match self {
            Fact::Maximal(..) | Fact::Definable(..) => {
                let top = Term::and([
                    Term::or([x.equals(&y), r(&x, &y)]),
                    forall(&z, r(&y, &z).implies(&r(&z, &y))),
                ]);
                match self {
                    Fact::Maximal(relation, _) => [transitive(*relation), exists(&y, top)],
                    _ => [Term::and([r(&x, &y), r(&y, &z)]).implies(&r(&x, &z)), exists(&y, top)],
                }
            }
            Fact::Highest(relation, image, _, strict) => {
                let [own, other] = ["a", "b"].map(|stem| {
                    let named = image
                        .unbound
                        .iter()
                        .enumerate()
                        .map(|(at, own)| Symbol::bound(&format!("{stem}{}", at + 1), own.range));
                    image.substitute(&image.unbound, &named.map(Symbol::term).collect::<Vec<_>>())
                });
                let (irreflexive, back) = if *strict {
                    (r(&x, &x).not(), Term::truth(false))
                } else {
                    (Term::truth(true), r(&other, &own))
                };
                [
                    Term::and([transitive(*relation).closed(), irreflexive.closed()]),
                    exists(&own, forall(&other, r(&own, &other).implies(&back))),
                ]
            }
            Fact::LastBefore(relation) => {
                let last = forall(&z, Term::and([r(&m, &z), r(&z, &y)]).implies(&r(&z, &m)));
                let covered = exists(&m, Term::and([Term::or([x.equals(&m), r(&x, &m)]), r(&m, &y), last]));
                [transitive(*relation), r(&x, &y).implies(&covered)]
            }
            Fact::Bijection(..) => {
                let functional = Term::and([r(&z, &x), r(&z, &y)]).implies(&x.equals(&y)).closed();
                let (total, onto) = (exists(&y, r(&x, &y)).closed(), exists(&y, r(&y, &x)).closed());
                [
                    Term::and([r(&x, &z), r(&y, &z)]).implies(&x.equals(&y)),
                    total.implies(&Term::and([onto, functional])),
                ]
            }
            Fact::Idempotent(f) => [associativity(*f), exists(&x, f.of([&x, &x]).equals(&x))],
            Fact::Inverse(f) => {
                [associativity(*f), one_sided_inverses(*f, [&x, &y, &z]).implies(&f.of([&y, &x]).equals(&z))]
            }
            Fact::Injection(image, x) => one_to_one_and_onto(image, *x),
            Fact::Embedding(image, x) => [one_to_one_and_onto(image, *x)[0].clone(), Term::truth(false)],
            Fact::Inverses([inner, outer], [x, y]) => {
                let undoes = |first: &Term, x: Symbol, second: &Term, y: Symbol| {
                    second.substitute(&[y], std::slice::from_ref(first)).equals(&x.term())
                };
                [undoes(inner, *x, outer, *y), undoes(outer, *y, inner, *x)]
            }
            Fact::Subsemigroup(guard, own, f) => {
                let has = |value: &Term| guard.substitute(&[*own], std::slice::from_ref(value));
                let closed = Term::and([has(&x), has(&y)]).implies(&has(&f.of([&x, &y]))).closed();
                [
                    Term::and([associativity(*f), closed]),
                    has(&x).implies(&exists(&y, Term::and([has(&y), f.of([&y, &y]).equals(&y)]))),
                ]
            }
            Fact::Within(guard, image, own) => {
                let at = |term: &Term, value: &Term| term.substitute(&[*own], std::slice::from_ref(value));
                let injective =
                    Term::and([at(guard, &y), at(image, &x).equals(&at(image, &y))]).implies(&x.equals(&y));
                let source = exists(&y, Term::and([at(guard, &y), at(image, &y).equals(&x)]));
                [Term::and([at(guard, &at(image, &x)), injective]), source]
                    .map(|own| at(guard, &x).implies(&own))
            }
            Fact::Surjection(image, x) => {
                let [injective, onto] = one_to_one_and_onto(image, *x);
                [onto, injective]
            }
        };
        statement.map(|own| own.closed())
    }
}

/// That `image` is one-to-one as a function of `x`, and that it is onto.
pub fn one_to_one_and_onto(image: &Term, x: Symbol) -> [Term; 2] {
    let (y, z) = (Symbol::bound("y", x.range).term(), Symbol::bound("z", image.sort).term());
    let injective =
        image.equals(&image.substitute(&[x], std::slice::from_ref(&y))).implies(&x.term().equals(&y));
    [injective.closed(), Term::exists(&[x], image.equals(&z)).closed()]
}

pub fn associativity(f: Symbol) -> Term {
    let [x, y, z] = variables(f.range);
    f.of([&f.of([&x, &y]), &z]).equals(&f.of([&x, &f.of([&y, &z])])).closed()
}

/// `e` is an identity for `a` and `b`, and `a * b = e`.
pub fn one_sided_inverses(f: Symbol, [a, b, e]: [&Term; 3]) -> Term {
    let products = [(e, e, e), (e, a, a), (a, e, a), (e, b, b), (b, e, b), (a, b, e)];
    Term::and(products.map(|(x, y, z)| f.of([x, y]).equals(z)))
}
