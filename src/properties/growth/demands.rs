//! Recipes that meet the existential demands of a theory, one instance at a time.

use super::prover::{Attempt, Plan, Progress, Specification};
use super::vocabulary::{Grammar, MOST_COST};
use crate::budget::{Budget, Limited};
use crate::effort;
use crate::logic::term::subterms;
use crate::logic::{Problem, Property, Sort};
use crate::proof::recipe::Layer;
use crate::proof::theorems::demands::{Demand, demands};
use crate::proof::{Argument, Growth};
use crate::properties::Analysis;
use crate::schedule::{Schedule, Turn};
use crate::trace::Verdict;

/// The property, from the same of the axioms that demand nothing.
pub fn by_completion(
    problem: &Problem,
    property: Property,
    wrt: &[Sort],
    budget: &Budget,
) -> Limited<Option<Argument>> {
    let Some((base, demands)) = demands(problem) else { return Ok(None) };
    let mut steps = Vec::new();
    for demand in &demands {
        let Some(step) = meet(demand, &base, budget)? else { return Ok(None) };
        steps.push(step);
    }
    let Verdict::Yes(inner) = Analysis::of(base).verdict(property, wrt, budget) else { return Ok(None) };
    Ok(Some(Argument::Completed(steps, inner.into())))
}

fn meet(demand: &Demand, base: &Problem, budget: &Budget) -> Limited<Option<Growth>> {
    let [unmet, met] = demand.problems(base);
    let parts = subterms([&demand.instance]);
    let wanted = parts.iter().filter_map(|own| own.binder()).flat_map(|(_, own)| own);
    let layers: Vec<Layer> = wanted.map(|own| Layer { sort: own.range, is_copy: false }).take(3).collect();
    let Some(first) = layers.first() else { return Ok(None) };
    let mut specification =
        Specification::new(unmet, first.sort, false, &base.sorts.iter().map(|&sort| (sort, 1)).collect());
    specification.target = met;
    let plan = |(depth, cases, most_recipes, most_cost)| {
        Attempt::new(Plan {
            layers: layers.clone(),
            grammar: Grammar { depth, cases, parameters: 0 },
            most_cost,
            chosen: false,
            most_recipes,
            from: 1,
        })
    };
    let plans = [(1, 1, 1, 4), (1, 2, 1, MOST_COST), (1, 1, 3, 4)].map(plan);
    Schedule::new(plans.into(), effort::GOAL_TURN).run(
        budget,
        |_, ticks| ticks,
        |attempt, budget| loop {
            match attempt.resume(&mut specification, budget)? {
                Progress::Exhausted => return Ok(Turn::Retired),
                Progress::Proved(step) => return Ok(Turn::Done(step)),
                _ => {}
            }
        },
    )
}
