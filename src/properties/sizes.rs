//! The properties of a theory with no symbols. It is its set of size vectors, and a formula asks only
//! for a finite lower bound, so each property is a sentence of Presburger arithmetic.

use crate::budget::{Budget, Limited};
use crate::logic::{Problem, Property, Sort};
use crate::proof::{Argument, SizeReason};
use crate::solve::presburger::automaton::Automaton;
use crate::solve::presburger::{K, M, SizeLogic, V};
use crate::trace::Verdict;

/// Whether the property is one that [`decide`] knows; the others are made of those.
pub fn is_basic(property: Property) -> bool {
    !matches!(property, Property::Consistent | Property::Shiny | Property::Polite | Property::StronglyPolite)
}

/// Judges by whatever in the problem mentions no symbol.
pub fn decide(problem: &Problem, property: Property, wrt: &[Sort], budget: &Budget) -> Limited<Verdict> {
    use Property::*;
    let logic = &SizeLogic::new(problem, budget);
    let (space, all) = (logic.space, &logic.sorts[..]);
    // A model, and the finite bound that it meets.
    let model = &space.all([logic.allowed(M), logic.finite(V, all), logic.below(V, M, all)])?;
    let reaches = |condition: Limited<Automaton>| logic.some(M, &[model, &condition?]);
    // The bounds and the sizes of a model, for which no model meets a condition.
    let lacking = |condition: Limited<Automaton>| {
        space.and(&reaches(logic.same(M, K, wrt))?, &reaches(condition)?.not())
    };
    let (mut least, mut culprit) = (Vec::new(), None);
    let mut counter = match property {
        Smooth => space.and(&reaches(logic.below(M, K, wrt))?, &reaches(logic.same(M, K, wrt))?.not())?,
        StablyInfinite => lacking(space.all(wrt.iter().map(|&sort| logic.infinite(M, sort))))?,
        FiniteModelProperty | FinitelyWitnessable => lacking(logic.finite(M, wrt))?,
        StablyFinite => lacking(space.and(&logic.finite(M, wrt)?, &logic.below(M, K, wrt)?))?,
        Convex => {
            let stays_small = |&sort: &Sort| {
                let has_two = reaches(Ok(space.between(logic.variable(M, sort), 1, 1)?.not()))?;
                space.or(&has_two.not(), &logic.infinite(M, sort)?)
            };
            lacking(space.all(wrt.iter().map(stays_small)))?
        }
        StronglyFinitelyWitnessable => {
            // A bound is good if all larger numbers of classes that fit in a model fill one.
            let (fit, fill) = (reaches(logic.below(K, M, wrt))?, reaches(logic.same(M, K, wrt))?);
            let bad =
                logic.some(K, &[&logic.finite(K, wrt)?, &logic.below(V, K, wrt)?, &fit, &fill.not()])?;
            let good = space.and(&reaches(space.constant(true))?, &bad.not())?;
            if wrt.len() == all.len() {
                least = logic.extremes(&good, all, false)?;
            }
            let shifted = logic.some(V, &[&good, &logic.same(V, K, all)?])?;
            let covered = logic.some(K, &[&shifted, &logic.below(V, K, all)?, &logic.below(K, M, all)?])?;
            reaches(space.and(&covered.not(), &logic.same(M, K, wrt)?))?
        }
        Gentle => {
            let mut counter = space.constant(false)?;
            for &sort in wrt {
                let (size, from) = (logic.variable(K, sort), logic.variable(M, sort));
                let has = reaches(logic.same(M, K, &[sort]))?;
                let later = space.at_most(&[(from, 1), (size, -1)], -1)?;
                let ends = |set: &Automaton| {
                    space.exists([from], space.exists([size], space.and(set, &later)?)?.not())
                };
                let bounded = space.and(&ends(&has)?, &reaches(logic.infinite(M, sort))?.not())?;
                if counter.is_empty() {
                    (counter, culprit) = (
                        space.and(
                            &reaches(space.constant(true))?,
                            &space.or(&bounded, &ends(&has.not())?)?.not(),
                        )?,
                        Some(sort),
                    );
                }
            }
            counter
        }
        _ => space.constant(false)?,
    };
    if counter.is_empty() {
        return Ok(Verdict::Yes(Argument::BySizes(SizeReason::Holds(least), Vec::new())));
    }
    let bound = logic.pick(&mut counter, V, all)?;
    Ok(Verdict::No(Argument::BySizes(
        SizeReason::Fails(bound, logic.pick(&mut counter, K, wrt)?, culprit),
        Vec::new(),
    )))
}

/// Whether the sizes of an infinite power of the product of any two models are allowed: 1 where both have 1, and else infinite.
pub fn allows_powers(problem: &Problem, budget: &Budget) -> Limited<bool> {
    let logic = SizeLogic::new(problem, budget);
    let (space, is_one) =
        (logic.space, |vector, sort| logic.space.between(logic.variable(vector, sort), 1, 1));
    let power = |&sort: &Sort| {
        let both = space.and(&is_one(V, sort)?, &is_one(K, sort)?)?;
        space.or(&space.and(&both, &is_one(M, sort)?)?, &space.and(&both.not(), &logic.infinite(M, sort)?)?)
    };
    Ok(space
        .all(logic.sorts.iter().map(power).chain([
            logic.allowed(V),
            logic.allowed(K),
            Ok(logic.allowed(M)?.not()),
        ]))?
        .is_empty())
}

/// Whether every sort may be infinite at once.
pub fn allows_infinite(problem: &Problem, budget: &Budget) -> Limited<bool> {
    let logic = SizeLogic::new(problem, budget);
    Ok(!logic
        .space
        .all(logic.sorts.iter().map(|&sort| logic.infinite(M, sort)).chain([logic.allowed(M)]))?
        .is_empty())
}
