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
use crate::logic::builtin::Domain;
use crate::logic::term::variables;
use crate::logic::{Meaning, Property, Sort, Term};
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
    let singleton = |lists: &crate::logic::Builtin| {
        let Domain::Lists { element } = lists.domain else { return None };
        let [x] = variables(element);
        Some(lists.symbol(Meaning::Cons).of([&x, &lists.symbol(Meaning::Nil).term()]))
    };
    if let Some(argument) = bounded_by_another_sort(
        analysis,
        wrt,
        &problem.builtins.iter().filter_map(singleton).collect::<Vec<_>>(),
        budget,
    )? {
        return Ok(Verdict::No(argument));
    }
    // Arrays have axioms, on which the general search can work.
    match problem.axiomatised() {
        Some(plain) => Ok(smooth(&Analysis::of(plain), wrt, budget)?.map(Argument::Axiomatised)),
        None => Ok(Verdict::Unknown(Obstacle::Mixed(Property::Smooth))),
    }
}
