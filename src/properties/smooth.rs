//! Smoothness: a satisfiable quantifier-free formula has models of every larger size.
//!
//! With one sort this says that every finite model sits in a model with one more element (Tinelli
//! and Zarba, Proposition 7). With several `wrt` sorts, each must grow while the others stay as they
//! are, in infinite models too: two infinite sorts in bijection have no finite model, yet are not smooth.

use super::growth::grows;
use super::stably_infinite::bounded;
use super::{Analysis, each};
use crate::budget::{Budget, Limited};
use crate::effort;

use crate::logic::term::variables;
use crate::logic::{Property, Sort, Term};
use crate::proof::Argument;
use crate::proof::theorems::finiteness::one_to_one_and_onto;
use crate::solve::entails;
use crate::solve::infinite::finiteness::{no_finite_model, plainly_infinite};
use crate::trace::{Obstacle, Verdict};

pub fn smooth(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Limited<Verdict> {
    let problem = &analysis.problem;
    if wrt.len() == 1
        && let Some(argument) = plainly_infinite(problem, wrt, budget)?
    {
        return Ok(Verdict::Yes(Argument::EachSort(vec![argument])));
    }
    if !problem.builtins.is_empty() {
        return with_builtins(analysis, wrt, budget);
    }
    // Tables of such a size are no use to anyone.
    let huge = if problem.constrained().iter().any(|symbol| symbol.arity() > 0) { 200 } else { 1 << 20 };
    if let Some(argument) = bounded(analysis, wrt, huge, budget)? {
        return Ok(Verdict::No(Argument::Implied(Property::StablyInfinite, argument.into())));
    }
    let maps = problem.constrained().into_iter().filter(|f| f.is_function() && f.arity() == 1);
    let images: Vec<Term> = maps.map(|f| f.of([&f.parameters()[0].term()])).collect();
    if let Some(argument) = bounded_by_another_sort(analysis, wrt, &images, budget)? {
        return Ok(Verdict::No(argument));
    }
    each(wrt, budget, Argument::EachSort, |&sort, budget| {
        let others: Vec<Sort> = wrt.iter().copied().filter(|&other| other != sort).collect();
        grows(problem, sort, &others, true, budget)
    })
}

/// An injection from one `wrt` sort into another rules out a first sort of larger cardinality. Where
/// there is a finite model the refuter finds a plainer reason.
fn bounded_by_another_sort(
    analysis: &Analysis,
    wrt: &[Sort],
    images: &[Term],
    budget: &Budget,
) -> Limited<Option<Argument>> {
    let is_between = |image: &&Term| {
        image.unbound[0].range != image.sort
            && wrt.contains(&image.sort)
            && wrt.contains(&image.unbound[0].range)
    };
    for image in images.iter().filter(is_between) {
        let model = match analysis.consistency(&budget.share(4).capped(effort::SIDE_QUESTION)) {
            Verdict::Yes(Argument::Model(_)) | Verdict::No(_) | Verdict::Unknown(_) => break,
            Verdict::Yes(model) => model,
        };
        for (claim, onto) in one_to_one_and_onto(image, image.unbound[0]).iter().zip([false, true]) {
            if entails(&analysis.problem, claim, effort::LEMMA, budget)? {
                return Ok(Some(Argument::Comparison(image.clone(), onto, model.into())));
            }
        }
    }
    Ok(None)
}

fn with_builtins(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Limited<Verdict> {
    let problem = &analysis.problem;
    if wrt.len() == 1
        && let Some(argument) = no_finite_model(problem, wrt, effort::LEMMA, budget)?
    {
        return Ok(Verdict::Yes(Argument::EachSort(vec![argument])));
    }
    if problem.sentences.is_empty() && problem.builtins.iter().all(|builtin| !wrt.contains(&builtin.sort)) {
        return Ok(Verdict::Yes(Argument::Builtin));
    }
    // A constructor with constants for all fields but one is one-to-one.
    let builtins = crate::logic::builtin::Builtins::new(&problem.builtins);
    let constant =
        |sort: Sort| builtins.on(sort)?.constructors().find(|own| own.arity() == 0).map(|own| own.term());
    let singleton = |constructor: crate::logic::Symbol| {
        let [x] = variables(
            *constructor.domain.iter().find(|&&own| constant(own).is_none() || constructor.arity() == 1)?,
        );
        Some(Term::app(
            constructor,
            constructor
                .domain
                .iter()
                .map(|&own| if own == x.sort { Some(x.clone()) } else { constant(own) })
                .collect::<Option<Vec<_>>>()?,
        ))
    };
    if let Some(argument) = bounded_by_another_sort(
        analysis,
        wrt,
        &problem.builtins.iter().flat_map(|own| own.constructors()).filter_map(singleton).collect::<Vec<_>>(),
        budget,
    )? {
        return Ok(Verdict::No(argument));
    }
    Ok(super::mixed::smooth(analysis, wrt, budget)?
        .unwrap_or(Verdict::Unknown(Obstacle::Mixed(Property::Smooth))))
}
