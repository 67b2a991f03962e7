//! Stable infiniteness: a satisfiable quantifier-free formula has an infinite model.
//!
//! By compactness it is enough that each finite model has some proper extension, and it holds for
//! several sorts at once if it holds for each.

use super::classical::by_class;
use super::growth::{by_completion, grows};
use super::{Analysis, Clausal, each};
use crate::budget::{Budget, Limited};
use crate::cardinality::enumerate::sample;
use crate::effort;
use crate::logic::clause::clausify;
use crate::logic::fragment::Fragment;
use crate::logic::{Problem, Property, Sort, Term};
use crate::proof::Argument;
use crate::proof::theorems::is_unbounded;
use crate::proof::theorems::products::diagram;
use crate::solve::finite::sweep::Sweep;
use crate::solve::infinite::finiteness::no_finite_model;
use crate::solve::{Outcome, decide};
use crate::trace::{Obstacle, Verdict};

const MOST_TRIVIAL_MODELS: usize = 256;

pub fn stably_infinite(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Limited<Verdict> {
    if is_unbounded(&analysis.problem, wrt) {
        return Ok(Verdict::Yes(Argument::Builtin));
    }
    let smooth = analysis.verdict(Property::Smooth, wrt, &budget.share(3).capped(effort::SMOOTHNESS_FIRST));
    if smooth.is_proved() {
        return Ok(from_smooth(smooth));
    }
    let sort_by_sort = |budget: &Budget| {
        analysis.part_by_part(wrt, budget, |part, wrt, budget| {
            each(wrt, budget, Argument::EachSort, |&sort, budget| one_sort(part, sort, budget))
        })
    };
    if let Some(quick) =
        budget.turn(effort::SMOOTHNESS_FIRST, sort_by_sort)?.filter(|own| own.holds().is_some())
    {
        return Ok(quick);
    }
    if let Some(argument) = by_extension(&analysis.problem, wrt, budget)? {
        return Ok(Verdict::Yes(argument));
    }
    let own = sort_by_sort(budget)?;
    let smooth = own.holds().is_none().then(|| analysis.verdict(Property::Smooth, wrt, budget));
    Ok(smooth.filter(Verdict::is_yes).map_or(own, from_smooth))
}

/// The arguments that add infinitely many elements at once.
fn by_extension(problem: &Problem, wrt: &[Sort], budget: &Budget) -> Limited<Option<Argument>> {
    let attempt = |work: &dyn Fn(&Budget) -> Limited<Option<Argument>>| {
        work(&budget.share(3).capped(effort::LONG_SIDE_QUESTION)).ok().flatten()
    };
    let by_theorem = |budget: &Budget| {
        let clausal = Clausal::of(problem, budget)?;
        Ok(by_class(&clausal, Property::StablyInfinite, budget)?.map(|own| clausal.lift(own)))
    };
    let only_trivial = |budget: &Budget| {
        let larger = problem.with([Term::at_least(wrt[0], 2)]);
        if problem.sorts.len() > 1
            || budget.turn(effort::SPLIT, |budget| Sweep::new(&larger, budget)?.resume(budget))?.is_some()
        {
            return Ok(None);
        }
        let Some(never) = no_finite_model(&larger, wrt, effort::NO_FINITE_MODEL, budget)? else {
            return Ok(None);
        };
        by_powers(problem, wrt[0], Some(never), budget)
    };
    if !problem.is_plain() {
        return Ok(None);
    }
    let found = attempt(&by_theorem)
        .or_else(|| attempt(&only_trivial))
        .or_else(|| attempt(&|budget| by_completion(problem, Property::StablyInfinite, wrt, budget)));
    budget.poll().map(|()| found)
}

fn from_smooth(smooth: Verdict) -> Verdict {
    smooth.map(|argument| Argument::Implied(Property::Smooth, argument))
}

/// An argument from a `card` bound of at least `least` on one of the sorts.
pub fn bounded(
    analysis: &Analysis,
    wrt: &[Sort],
    least: usize,
    budget: &Budget,
) -> Limited<Option<Argument>> {
    let problem = &analysis.problem;
    if wrt.iter().all(|&sort| problem.thresholds(sort).last() <= Some(&least)) {
        return Ok(None);
    }
    let caps = Fragment::of(&clausify(&problem.sentences, budget)?, &problem.sorts).caps;
    let Some((&sort, &cap)) = caps.iter().find(|(sort, cap)| wrt.contains(sort) && **cap >= least) else {
        return Ok(None);
    };
    let Verdict::Yes(model) = analysis.consistency(budget) else { return Ok(None) };
    Ok(Some(Argument::Bounded(sort, cap, model.into())))
}

fn one_sort(analysis: &Analysis, sort: Sort, budget: &Budget) -> Limited<Verdict> {
    let problem = &analysis.problem;
    if !problem.builtins.is_empty() {
        let smooth = analysis.verdict(Property::Smooth, &[sort], budget);
        if smooth.is_yes() {
            return Ok(from_smooth(smooth));
        }
        if let Some(argument) = bounded(analysis, &[sort], 1, budget)? {
            return Ok(Verdict::No(argument));
        }
        if let Some(verdict) = super::mixed::by_reduction(analysis, Property::StablyInfinite, &[sort], budget)
        {
            return Ok(verdict);
        }
        return Ok(super::mixed::bounded(analysis, sort, budget)?
            .map_or(Verdict::Unknown(Obstacle::Mixed(Property::StablyInfinite)), Verdict::No));
    }
    if let Some(argument) = bounded(analysis, &[sort], 200, budget)? {
        return Ok(Verdict::No(argument));
    }
    if problem.sorts.len() == 1
        && let clausal = Clausal::of(problem, budget)?
        && clausal.fragment.horn
        && let Ok(Some(Some(argument))) = budget
            .share(2)
            .turn(effort::LONG_SIDE_QUESTION, |budget| by_powers(&clausal.problem, sort, None, budget))
    {
        return Ok(Verdict::Yes(clausal.lift(argument)));
    }
    grows(problem, sort, &[], false, budget)
}

/// The powers of a model of a Horn theory are models, which leaves the one-element models to check.
/// So does an argument that no larger model is finite.
fn by_powers(
    problem: &Problem,
    sort: Sort,
    never_finite: Option<Argument>,
    budget: &Budget,
) -> Limited<Option<Argument>> {
    let mut cases = Vec::new();
    for model in sample(problem, [[(sort, 1)].into_iter().collect()], MOST_TRIVIAL_MODELS, budget)? {
        let larger = problem.with([diagram(problem, &model), Term::at_least(sort, 2)]);
        let Outcome::Sat(solution) = decide(&larger, budget)? else { return Ok(None) };
        cases.push((model, solution.argument()));
    }
    Ok((cases.len() < MOST_TRIVIAL_MODELS).then_some(Argument::Powers(cases, never_finite.map(Into::into))))
}
