//! Cutting a model down to a finite set of its elements.
//!
//! A function value that falls outside the set is replaced by a fallback. If the axioms survive
//! that for every set that holds the witness's terms, then the witness is strong and the theory is
//! stably finite.

use super::is_about;
use crate::logic::term::{subterms, symbols_of, terms_of};
use crate::logic::theory::DeclaredWitness;
use crate::logic::valuation::Definition;
use crate::logic::{Kind, Op, Problem, Sort, Symbol, Term};
use crate::proof::{Checker, Checking, Purpose, Restriction, require};
use crate::util::{Map, Set};

/// A larger `card` bound is not spelled out.
const LARGEST_BOUND: usize = 5;

/// What is known of the elements that are kept. Sorts outside `wrt` stay whole.
pub struct Subset {
    /// The witness's formula, with constants for its variables.
    given: Term,
    /// Ground terms that are kept, among them one of each sort.
    pub named: Set<Term>,
    kept: Map<Sort, Symbol>,
}

impl Subset {
    pub fn new(witness: &DeclaredWitness, wrt: &[Sort]) -> Subset {
        let constant = |(index, own): (usize, &Symbol)| {
            Symbol::reserved(&format!("w{}", index + 1), &[], own.range).term()
        };
        let given = witness.instance(&witness.variables.iter().enumerate().map(constant).collect::<Vec<_>>());
        let mut named: Set<Term> =
            subterms([&given]).into_iter().filter(|term| wrt.contains(&term.sort)).collect();
        named.extend(wrt.iter().map(|&sort| Symbol::reserved("some", &[], sort).term()));
        Subset {
            given,
            named,
            kept: wrt.iter().map(|&sort| (sort, Symbol::reserved("kept", &[sort], Sort::bool()))).collect(),
        }
    }

    /// The functions whose values may fall outside.
    pub fn leaving(&self, theory: &Problem) -> Vec<Symbol> {
        let may_leave = |f: &Symbol| {
            self.kept.contains_key(&f.range) && !(f.arity() == 0 && self.named.contains(&f.term()))
        };
        symbols_of(&theory.sentences).into_iter().filter(may_leave).collect()
    }

    fn holds(&self, fallback: &Term) -> bool {
        let is_choice = fallback.op == Op::Ite && fallback.depth < 8;
        fallback.variable().is_some()
            || self.named.contains(fallback)
            || (is_choice && fallback.args[1..].iter().all(|arm| self.holds(arm)))
    }

    /// The premises, and the axiom as a statement about the kept elements.
    pub fn obligation(
        &self,
        theory: &Problem,
        axiom: &Term,
        fallbacks: &Map<Symbol, Definition>,
    ) -> (Problem, Term) {
        let Subset { given, named, kept } = self;
        let inside = |variables: &[Symbol]| {
            Term::and(variables.iter().filter_map(|v| Some(kept.get(&v.range)?.of([&v.term()]))))
        };
        let mut known: Vec<Term> =
            named.iter().map(|term| kept[&term.sort].of([term])).chain([given.clone()]).collect();
        let goal = axiom.transform(&mut |term, args| match &term.op {
            Op::Forall(variables) => Term::forall(variables, inside(variables).implies(&args[0])),
            Op::Exists(variables) => Term::exists(variables, Term::and([inside(variables), args[0].clone()])),
            Op::AtLeast(sort, n) if kept.contains_key(sort) => {
                let states = |part: &Term| {
                    part.op == Op::Distinct && part.args[0].sort == *sort && part.args.len() >= *n
                };
                if given.conjuncts().iter().any(states) {
                    Term::truth(true)
                } else if *n <= LARGEST_BOUND {
                    let variables: Vec<Symbol> = (0..*n).map(|_| Symbol::bound("x", *sort)).collect();
                    Term::exists(
                        &variables,
                        Term::and([inside(&variables), Term::distinct(terms_of(&variables))]),
                    )
                } else {
                    let enough = Symbol::reserved(&format!("{n} of {sort}"), &[], Sort::bool()).term();
                    known.push(enough.implies(term));
                    enough
                }
            }
            Op::App(symbol)
                if kept.contains_key(&symbol.range)
                    && let Some(Definition { parameters, body }) = fallbacks.get(symbol) =>
            {
                let (fallback, value) = (body.substitute(parameters, &args), Term::app(*symbol, args));
                kept[&symbol.range].of([&value]).ite(&value, &fallback)
            }
            _ => term.rebuilt(args),
        });
        (theory.with(known), goal)
    }
}

/// Says that the witness's variables have values. Distinct ones that occur nowhere else need only enough elements.
pub fn conservative(witness: &DeclaredWitness) -> Term {
    let parts: Vec<Term> = witness
        .formula
        .conjuncts()
        .into_iter()
        .filter(|part| part.op != Op::Eq || part.args[0] != part.args[1])
        .collect();
    let simplified = |part: &Term| {
        let is_alone = |own: &Symbol| parts.iter().filter(|other| other.unbound.contains(own)).count() == 1;
        let only_counts = part.op == Op::Distinct
            && *part.args == *terms_of(&part.unbound)
            && part.unbound.iter().all(is_alone);
        if only_counts { Term::at_least(part.args[0].sort, part.args.len()) } else { part.clone() }
    };
    Term::exists(&witness.variables, Term::and(parts.iter().map(simplified)))
}

impl Checker<'_, '_> {
    pub(super) fn restriction(
        &mut self,
        problem: &Problem,
        restriction: &Restriction,
        wrt: &[Sort],
    ) -> Checking {
        let Restriction { witness, fallbacks } = restriction;
        // The names that `Subset` gives; an unfolded schema's relations and the numerals have others.
        let is_taken = |own: &Symbol| {
            own.kind == Kind::Reserved
                && !own.name.starts_with("reaches_")
                && crate::logic::Rational::parse(&own.name).is_none()
        };
        let formula = Definition { parameters: witness.variables.clone(), body: witness.formula.clone() };
        let is_formula =
            formula.defines(&witness.variables.iter().map(|own| own.range).collect::<Vec<_>>(), Sort::bool());
        require(
            is_formula && !formula.body.has_quantifier && is_about(problem, &[formula.body]),
            "the witness is not a quantifier-free formula",
        )?;
        require(
            problem.is_plain() && !problem.symbols.iter().any(is_taken),
            "a built-in theory cannot be cut down",
        )?;
        let subset = Subset::new(witness, wrt);
        let is_redirected = |f: &Symbol| {
            fallbacks.get(f).is_some_and(|own| {
                own.defines(&f.domain, f.range) && !own.body.has_quantifier && subset.holds(&own.body)
            })
        };
        let leaving = subset.leaving(problem);
        require(
            leaving.iter().all(is_redirected) && leaving.len() == fallbacks.len(),
            "a value may fall outside the set",
        )?;
        self.entail(Purpose::Law, problem, &conservative(witness))?;
        problem.sentences.iter().try_for_each(|axiom| {
            let (premises, goal) = subset.obligation(problem, axiom, fallbacks);
            self.entail(Purpose::Axiom, &premises, &goal)
        })
    }
}
