//! Axioms beside a built-in theory. The general searches get a theory with free symbols: the axioms
//! alone, the built-in theory's own axioms, or one in which its symbols may mean anything.

use super::growth::{ascending, grows};
use super::{Analysis, each, witnesses};
use crate::budget::{Budget, Limited};
use crate::effort;
use crate::logic::{Property, Sort, Term};
use crate::proof::Argument;
use crate::proof::theorems::extensions::{abstracted, beneath};
use crate::proof::theorems::growth::larger;
use crate::solve::decide::refutes;
use crate::solve::{Outcome, decide};
use crate::trace::Verdict;

/// The verdict for the axioms alone, or with those of arrays and records.
pub fn by_reduction(
    analysis: &Analysis,
    property: Property,
    wrt: &[Sort],
    budget: &Budget,
) -> Option<Verdict> {
    let problem = &analysis.problem;
    let alone = beneath(problem)
        .filter(|own| property != Property::Convex && wrt.iter().all(|sort| own.sorts.contains(sort)));
    let (plain, wrap): (_, fn(_) -> _) = match alone {
        Some(alone) => (alone, Argument::Beneath),
        None => (problem.axiomatised()?, Argument::Axiomatised),
    };
    Some(Analysis::of(plain).verdict(property, wrt, &budget.share(2)))
        .filter(|own| own.holds().is_some())
        .map(|own| own.map(wrap))
}

pub fn smooth(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Limited<Option<Verdict>> {
    let (problem, (plain, fixed)) = (&analysis.problem, abstracted(&analysis.problem));
    if let Some(verdict) = by_reduction(analysis, Property::Smooth, wrt, budget) {
        return Ok(Some(verdict));
    }
    if wrt.iter().all(|sort| !fixed.contains(sort)) {
        let verdict = each(wrt, &budget.share(2), Argument::EachSort, |&sort, budget| {
            let frozen: Vec<Sort> = wrt.iter().chain(&fixed).copied().filter(|&own| own != sort).collect();
            Ok(grows(&plain, sort, &frozen, true, budget)?.map(Argument::Abstracted))
        });
        if let Ok(yes @ Verdict::Yes(_)) = verdict {
            return Ok(Some(yes));
        }
    }
    for sizes in ascending(&wrt.iter().map(|&sort| (sort, 1)).collect()).take(8) {
        let exact = problem.with([sizes.constraint(Term::exactly)]);
        let Some(Outcome::Sat(model)) = budget.turn(effort::LEMMA, |budget| decide(&exact, budget))? else {
            continue;
        };
        for &sort in wrt {
            if refutes(&problem.with(larger(&sizes, sort, wrt)), effort::LEMMA, budget)? {
                return Ok(Some(Verdict::No(Argument::Gap(sizes, sort, model.argument().into()))));
            }
        }
    }
    Ok(None)
}

/// A small bound on the sort that the axioms imply.
pub fn bounded(analysis: &Analysis, sort: Sort, budget: &Budget) -> Limited<Option<Argument>> {
    for size in 1..=8 {
        if refutes(&analysis.problem.with([Term::at_least(sort, size + 1)]), effort::LEMMA, budget)? {
            let Verdict::Yes(model) = analysis.consistency(budget) else { break };
            return Ok(Some(Argument::Bounded(sort, size, model.into())));
        }
    }
    Ok(None)
}

pub fn stably_finite(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Limited<Option<Verdict>> {
    if let Some(verdict) = by_reduction(analysis, Property::StablyFinite, wrt, budget) {
        return Ok(Some(verdict));
    }
    Ok(witnesses::by_abstraction(&analysis.problem, wrt, budget)?.map(|(_, argument)| Verdict::Yes(argument)))
}
