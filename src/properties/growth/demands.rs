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
use crate::solve::entails;
use crate::trace::Verdict;
use crate::util::pairs;

/// The property, from the same of the axioms that demand nothing.
pub fn by_completion(
    problem: &Problem,
    property: Property,
    wrt: &[Sort],
    budget: &Budget,
) -> Limited<Option<Argument>> {
    if demands(problem).is_none() {
        return Ok(None);
    }
    // The other axioms may not say that the constants differ.
    let (constants, mut lemmas) = (
        Vec::from_iter(problem.constrained().into_iter().filter(|own| own.is_constant()).take(6)),
        Vec::new(),
    );
    for (a, b) in pairs(constants.len())
        .map(|(i, j)| (constants[i].term(), constants[j].term()))
        .filter(|(a, b)| a.sort == b.sort)
    {
        lemmas.extend(entails(problem, &a.differs(&b), effort::GLANCE, budget)?.then(|| a.differs(&b)));
    }
    let whole = problem.with(lemmas.clone());
    let (Some((base, demands)), mut steps) = (demands(&whole), Vec::new()) else { return Ok(None) };
    let single = |sort| Layer { sort, is_copy: false };
    let witnesses = |demand: &Demand| {
        let parts = subterms([&demand.instance]);
        parts
            .iter()
            .filter_map(|own| own.binder())
            .flat_map(|(_, own)| own)
            .map(|own| single(own.range))
            .take(3)
            .collect()
    };
    let stages: Vec<([Problem; 2], Vec<Vec<Layer>>)> = match property {
        Property::StablyFinite => {
            vec![([base.clone(), whole.clone()], (1..=3).map(|count| vec![single(wrt[0]); count]).collect())]
        }
        _ => demands.iter().map(|own| (own.problems(&base), vec![witnesses(own)])).collect(),
    };
    for (problems, shapes) in stages {
        let Some(step) = recipe(problems, &shapes, budget)? else { return Ok(None) };
        steps.push(step);
    }
    let Verdict::Yes(inner) = Analysis::of(base).verdict(property, wrt, budget) else { return Ok(None) };
    let argument = Argument::Completed(steps, inner.into());
    Ok(Some(if lemmas.is_empty() { argument } else { Argument::Lemmas(lemmas, argument.into()) }))
}

/// One that takes every model of the first problem to one of the second.
fn recipe([unmet, met]: [Problem; 2], shapes: &[Vec<Layer>], budget: &Budget) -> Limited<Option<Growth>> {
    let Some(first) = shapes[0].first() else { return Ok(None) };
    let floors = unmet.sorts.iter().map(|&sort| (sort, 1)).collect();
    let mut specification = Specification::new(unmet, first.sort, false, &floors);
    specification.target = met;
    let plan = |layers: &Vec<Layer>, (depth, cases, most_recipes, most_cost)| {
        Attempt::new(Plan {
            layers: layers.clone(),
            grammar: Grammar { depth, cases, parameters: 0 },
            most_cost,
            chosen: false,
            most_recipes,
            from: 1,
        })
    };
    let plans = [(1, 1, 1, 4), (1, 2, 1, MOST_COST), (1, 1, 3, 4)]
        .into_iter()
        .flat_map(|own| shapes.iter().map(move |layers| plan(layers, own)));
    Schedule::new(plans.collect(), effort::GOAL_TURN).run(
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
