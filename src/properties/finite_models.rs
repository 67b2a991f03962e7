//! The finite model property, and formulas that have only infinite models.

use super::Analysis;
use super::locally_finite::Laws;
use crate::budget::{Budget, Limited};
use crate::effort;
use crate::logic::symbol::Namer;
use crate::logic::{Op, Problem, Property, Sort, Symbol, Term};
use crate::proof::Argument;
use crate::proof::theorems::classes::group_laws;
use crate::proof::theorems::extensions::enlarged;
use crate::proof::theorems::finiteness::one_sided_inverses;
use crate::solve::finite::sweep::Sweep;
use crate::solve::infinite::finiteness::{Facts, inverses, no_finite_model, plainly_infinite};
use crate::solve::{Decider, Outcome};
use crate::trace::{Obstacle, Verdict};
use crate::util::{Set, choices};

/// With one sort it is stable finiteness. With several, a sort may grow so that another can be cut down.
pub fn finite_model_property(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Limited<Verdict> {
    let (problem, stably) = (&analysis.problem, |own| Argument::Implied(Property::StablyFinite, own));
    let finite =
        analysis.verdict(Property::StablyFinite, wrt, &budget.share(if wrt.len() == 1 { 1 } else { 2 }));
    if finite.is_yes() || wrt.len() == 1 {
        return Ok(finite.map(stably));
    }
    if !problem.schemas.is_empty() {
        return super::schemas::examine(analysis, Property::FiniteModelProperty, wrt, budget);
    }
    let mut finiteness = Finiteness::new(problem, wrt);
    if let Some(argument) = finiteness.only_infinite(&Term::truth(true), budget)? {
        return Ok(Verdict::No(argument));
    }
    if problem.sorts.iter().any(|&sort| !problem.thresholds(sort).is_empty())
        && let Verdict::Yes(large) =
            Analysis::of(enlarged(problem)).verdict(Property::StablyFinite, wrt, &budget.share(3))
        && let Verdict::Yes(infinite) = analysis.verdict(
            Property::StablyInfinite,
            &Vec::from_iter(problem.sorts.clone()),
            &budget.share(2),
        )
    {
        return Ok(Verdict::Yes(Argument::Enlarged([infinite, large].into())));
    }
    Ok(finiteness
        .counterexample(Property::FiniteModelProperty, budget)?
        .map_or(Verdict::Unknown(Obstacle::NoArgument(Property::FiniteModelProperty)), Verdict::No))
}

/// Looks for formulas that have only infinite models. What it learns of the theory serves them all.
pub struct Finiteness<'a> {
    theory: &'a Problem,
    wrt: &'a [Sort],
    facts: Option<Facts>,
}

impl<'a> Finiteness<'a> {
    pub fn new(theory: &'a Problem, wrt: &'a [Sort]) -> Finiteness<'a> {
        Finiteness { theory, wrt, facts: None }
    }

    /// An argument that `formula` is satisfiable, but in no finite model.
    pub fn only_infinite(&mut self, formula: &Term, budget: &Budget) -> Limited<Option<Argument>> {
        let (problem, wrt) = (self.theory.with([formula.clone()]), self.wrt);
        let quickly = |budget: &Budget| Decider::new(&problem).for_proof().resume(budget);
        if let Some(plain) = problem.axiomatised()
            && (budget
                .turn(3 * effort::FIRST_TURN, |budget| Sweep::new(&plain, budget)?.resume(budget))?
                .is_some()
                || matches!(budget.turn(2 * effort::GLANCE, quickly)?, Some(Outcome::Unsat(_))))
        {
            return Ok(None);
        }
        // A bound on another sort may be what makes a fact true.
        let never_finite = if problem.is_plain() && !matches!(formula.literal().0.op, Op::AtLeast(..)) {
            match plainly_infinite(&problem, wrt, budget)? {
                None => {
                    let facts = self.facts.get_or_insert_with(|| Facts::new(self.theory, wrt));
                    budget
                        .turn(effort::LONG_SIDE_QUESTION, |budget| {
                            facts.refute(&problem, effort::NO_FINITE_MODEL, budget)
                        })?
                        .flatten()
                }
                found => found,
            }
        } else {
            no_finite_model(&problem, wrt, effort::NO_FINITE_MODEL, budget)?
        };
        let Some(never_finite) = never_finite else { return Ok(None) };
        let infinite = |budget: &Budget| Decider::new(&problem).without_finite_search().resume(budget);
        let Some(Outcome::Sat(solution)) = budget.turn(effort::INFINITE_MODEL, infinite)? else {
            return Ok(None);
        };
        Ok(Some(Argument::OnlyInfinite(formula.clone(), solution.argument().into(), never_finite.into())))
    }

    /// Tries short formulas, and the classical ones for semigroups and groups.
    pub fn counterexample(&mut self, property: Property, budget: &Budget) -> Limited<Option<Argument>> {
        let (theory, wrt) = (self.theory, self.wrt);
        let (symbols, mut namer, mut candidates) =
            (theory.constrained(), Namer::avoiding(theory.symbols.iter().copied()), Vec::new());
        candidates.extend((!theory.schemas.is_empty()).then(|| Term::truth(true)));
        // A finite model must be no larger than the given one, in which another sort may be small.
        for &sort in wrt.iter().filter(|_| property == Property::StablyFinite && wrt.len() > 1) {
            let sizes: Set<usize> =
                theory.thresholds(sort).into_iter().map(|n| n - 1).chain([1, 2]).collect();
            candidates.extend(sizes.into_iter().take(6).map(|size| Term::at_most(sort, size)));
        }
        for &sort in wrt {
            let [a, b, c] = ["a", "b", "c"].map(|name| namer.like(name, sort).term());
            for &f in symbols.iter().filter(|f| f.is_operation(2) && f.range == sort) {
                if property == Property::StablyFinite
                    && theory.is_plain()
                    && let Some(argument) = groups(theory, f, budget)?
                {
                    return Ok(Some(argument));
                }
                candidates.push(Term::and([one_sided_inverses(f, [&a, &b, &c]), f.of([&b, &a]).differs(&c)]));
            }
            let unary: Vec<Symbol> =
                symbols.iter().copied().filter(|f| f.is_operation(1) && f.range == sort).collect();
            candidates.extend(
                choices(&[unary.clone(), unary]).map(|pair| pair[0].of([&pair[1].of([&a])]).differs(&a)),
            );
            candidates.push(a.differs(&b));
            for fact in inverses(theory, sort).into_iter().take(8) {
                let [_, conclusion] = fact.statement();
                let Some((_, variables)) = conclusion.binder() else { continue };
                let constants: Vec<Term> =
                    variables.iter().map(|own| namer.numbered("x", own.range).term()).collect();
                candidates.push(conclusion.args[0].substitute(variables, &constants).not());
            }
            // Enough elements to leave the finite sizes that the schemas allow behind.
            let caps = (!theory.schemas.is_empty())
                .then(|| crate::solve::presburger::SizeLogic::new(theory, budget).finite_caps(wrt));
            let most = caps
                .transpose()?
                .iter()
                .flatten()
                .filter_map(|own| own[&sort])
                .max()
                .filter(|most| (2..100).contains(most));
            candidates.extend(
                most.map(|most| Term::distinct((0..=most).map(|_| namer.numbered("x", sort).term()))),
            );
        }
        for &predicate in symbols.iter().filter(|symbol| symbol.is_predicate()) {
            let atom =
                Term::app(predicate, predicate.domain.iter().map(|&sort| namer.numbered("x", sort).term()));
            candidates.extend([atom.not(), atom]);
        }
        for formula in candidates.iter().take(40) {
            if let Some(argument) = self.only_infinite(formula, budget)? {
                return Ok(Some(argument));
            }
        }
        Ok(None)
    }
}

/// Whether the models are the groups under `f`.
fn groups(theory: &Problem, f: Symbol, budget: &Budget) -> Limited<Option<Argument>> {
    let own = |arity: usize| {
        let known = theory
            .constrained()
            .into_iter()
            .find(|symbol| symbol.is_operation(arity) && symbol.range == f.range);
        known.unwrap_or_else(|| Symbol::fresh("g", &vec![f.range; arity], f.range))
    };
    let (symbols, mut laws) = ([f, own(0), own(1)], Laws::new(theory, budget));
    let [cancellative, group] = group_laws(symbols);
    Ok((laws.hold(&cancellative)? && laws.are_all(&group)?).then_some(Argument::BaumslagSolitar(symbols)))
}
