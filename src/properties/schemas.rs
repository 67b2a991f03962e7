//! The properties of a theory with schemas and symbols. A `yes` holds for every instance, since it is
//! proved of the unfolded schemas or of the set of sizes; a `no` has a model and finitely many instances.

use super::growth::{ascending, stuck_among};
use super::{Analysis, convex, finite_models, sizes};
use crate::budget::{Budget, Limited};
use crate::cardinality::enumerate::sample;
use crate::effort;
use crate::logic::schema::Hole;
use crate::logic::term::variables;
use crate::logic::{Problem, Property, Sort, Term};
use crate::proof::theorems::extensions::without_size_schemas;
use crate::proof::theorems::finiteness::one_to_one_and_onto;
use crate::proof::{Argument, SizeReason};
use crate::solve::infinite::finiteness::no_finite_model;
use crate::solve::presburger::ring::has_long_cycles;
use crate::solve::{Outcome, decide, entails};
use crate::trace::{Obstacle, Verdict};

/// For smoothness, stable infiniteness, stable finiteness, the finite model property and convexity.
pub fn examine(analysis: &Analysis, property: Property, wrt: &[Sort], budget: &Budget) -> Limited<Verdict> {
    let problem = &analysis.problem;
    for ticks in [effort::LEMMA, effort::SIDE_QUESTION, 5 * effort::LONG_SIDE_QUESTION] {
        if let Some(argument) =
            budget.turn(ticks, |budget| proved(analysis, property, wrt, budget))?.flatten()
        {
            return Ok(Verdict::Yes(argument));
        }
        if let Some(argument) =
            budget.turn(ticks, |budget| refuted(analysis, property, wrt, budget))?.flatten()
        {
            return Ok(Verdict::No(argument));
        }
        if property == Property::Smooth
            && wrt.len() == 1
            && let Some(argument) =
                budget.turn(ticks, |budget| no_finite_model(problem, wrt, ticks, budget))?.flatten()
        {
            return Ok(Verdict::Yes(Argument::EachSort(vec![argument])));
        }
    }
    Ok(Verdict::Unknown(Obstacle::Mixed(property)))
}

fn holds(problem: &Problem, property: Property, wrt: &[Sort], budget: &Budget) -> Option<Argument> {
    match Analysis::of(problem.clone()).verdict(property, wrt, budget) {
        Verdict::Yes(argument) => Some(argument),
        _ => None,
    }
}

fn proved(
    analysis: &Analysis,
    property: Property,
    wrt: &[Sort],
    budget: &Budget,
) -> Limited<Option<Argument>> {
    use Property::*;
    let (problem, rest) = (&analysis.problem, without_size_schemas(&analysis.problem));
    let all = Vec::from_iter(problem.sorts.clone());
    if rest.schemas.len() < problem.schemas.len() {
        let of_rest = |own: &[Property]| {
            own.iter().map(|&own| Some((own, holds(&rest, own, &all, budget)?))).collect::<Option<Vec<_>>>()
        };
        if property == Convex {
            let is_horn = |own: &Argument| {
                std::iter::successors(Some(own), |own| own.parts().first().copied())
                    .any(|own| matches!(own, Argument::Horn))
            };
            let parts = sizes::allows_powers(problem, budget)?.then(|| of_rest(&[Convex])).flatten();
            return Ok(parts
                .filter(|own| is_horn(&own[0].1))
                .map(|parts| Argument::BySizes(SizeReason::Powers, parts)));
        }
        if property == StablyInfinite
            && sizes::allows_infinite(problem, budget)?
            && let Some(parts) = of_rest(&[StablyInfinite])
        {
            return Ok(Some(Argument::BySizes(SizeReason::Holds(Vec::new()), parts)));
        }
        if let Verdict::Yes(Argument::BySizes(reason, _)) = sizes::decide(problem, property, wrt, budget)?
            && let Some(parts) = of_rest(&[Smooth, StablyFinite])
        {
            return Ok(Some(Argument::BySizes(reason, parts)));
        }
    }
    for exact in [false, true] {
        if let Some(unfolded) = problem.unfolded(&Default::default(), exact, budget)?
            && let Some(Some(inner)) = budget.turn(budget.left() / if exact { 1 } else { 2 }, |budget| {
                Ok(holds(&unfolded, property, wrt, budget))
            })?
        {
            return Ok(Some(Argument::Unfolded(Default::default(), exact, inner.into())));
        }
    }
    if matches!(property, StablyFinite | FiniteModelProperty) { ring(problem, budget) } else { Ok(None) }
}

/// See [`SizeReason::Ring`].
fn ring(problem: &Problem, budget: &Budget) -> Limited<Option<Argument>> {
    let (&[f], 1, true) = (&problem.constrained()[..], problem.sorts.len(), problem.builtins.is_empty())
    else {
        return Ok(None);
    };
    let [x] = variables(problem.sorts[0]);
    if !f.is_operation(1)
        || !entails(problem, &one_to_one_and_onto(&f.of([&x]), x.unbound[0])[0], effort::LEMMA, budget)?
    {
        return Ok(None);
    }
    for schema in &problem.schemas {
        for own in schema.at_sizes(&[(x.sort, None)].into_iter().collect(), budget)? {
            // The iterate stands as a free function, so what follows holds for each exponent.
            let takes_all = |hole: &Hole| matches!(hole, Hole::Iterate(_, times) if times.constant <= 1 && times.factors.contains(&1));
            for (iterate, _) in own.holes.iter().filter(|(_, hole)| takes_all(hole)) {
                let moves = iterate.of([&x]).differs(&x).closed();
                if entails(
                    &problem.without_schemas().with([own.body.clone()]),
                    &moves,
                    effort::LEMMA,
                    budget,
                )? {
                    return Ok(has_long_cycles(problem, budget)?
                        .then(|| Argument::BySizes(SizeReason::Ring(f), Vec::new())));
                }
            }
        }
    }
    Ok(None)
}

pub fn refuted(
    analysis: &Analysis,
    property: Property,
    wrt: &[Sort],
    budget: &Budget,
) -> Limited<Option<Argument>> {
    let problem = &analysis.problem;
    if matches!(property, Property::StablyFinite | Property::FiniteModelProperty) {
        return finite_models::Finiteness::new(problem, wrt).counterexample(property, budget);
    }
    if !problem.builtins.is_empty() {
        return Ok(None);
    }
    if property == Property::Convex {
        return convex::counterexample(analysis, wrt, effort::SIDE_QUESTION, budget);
    }
    let stuck = |models: &[_]| {
        let each = wrt
            .iter()
            .map(|&sort| stuck_among(problem, models, sort, wrt, property == Property::Smooth, budget));
        each.filter_map(Result::transpose).next().transpose()
    };
    // Where the sizes alone have a gap, the model just below it is the likeliest.
    if let Verdict::No(Argument::BySizes(SizeReason::Fails(_, at, _), _)) =
        sizes::decide(problem, property, wrt, budget)?
    {
        let caps = at.iter().filter_map(|(&sort, size)| Some(Term::at_most(sort, (*size)?)));
        for step in 0..2 {
            let floors = at
                .iter()
                .filter_map(|(&sort, size)| Some(Term::at_least(sort, size.as_ref()?.saturating_sub(step))));
            let near = problem.with(caps.clone().chain(floors));
            if let Some(Outcome::Sat(solution)) =
                budget.turn(effort::LEMMA, |budget| decide(&near, budget))?
                && let Some(argument) = stuck(&Vec::from_iter(solution.model(&near, budget)?))?
            {
                return Ok(Some(argument));
            }
        }
    }
    for sizes in
        ascending(&problem.sorts.iter().map(|&sort| (sort, 1)).collect()).take(8 * problem.sorts.len())
    {
        if let Some(argument) = stuck(&sample(problem, [sizes], 12, budget)?)? {
            return Ok(Some(argument));
        }
    }
    Ok(None)
}
