//! Smoothness: a satisfiable quantifier-free formula has models of every larger size.
//!
//! With one sort this says that every finite model sits in a model with one more element (Tinelli
//! and Zarba, Proposition 7). With several `wrt` sorts, each must grow while the others stay as they
//! are, in infinite models too: two infinite sorts in bijection have no finite model, yet are not smooth.

use super::growth::grows;
use super::{Analysis, Verdict};
use crate::budget::{Budget, Limited, MS};
use crate::logic::builtin::Domain;
use crate::logic::term::variables;
use crate::logic::{Grounds, Obligation, Property, Sort, Step, Term};
use crate::solve::entails;
use crate::solve::finiteness::{no_finite_model, plainly_infinite};

const NO_FINITE_MODEL: &str = "no model is finite, and Löwenheim–Skolem gives every larger size";

pub fn smooth(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Limited<Verdict> {
    let theory = &analysis.theory;
    if wrt.len() == 1
        && let Some(grounds) = plainly_infinite(&theory.problem(), wrt, budget)?
    {
        return Ok(Verdict::yes(grounds).prefaced(NO_FINITE_MODEL));
    }
    if !theory.builtins.is_empty() {
        return with_builtins(analysis, wrt, budget);
    }
    if let Some(verdict) = bounded_by_another_sort(analysis, wrt, budget)? {
        return Ok(verdict);
    }
    let mut verdict = Verdict::all(wrt.iter().enumerate().map(|(done, &sort)| {
        let others: Vec<Sort> = wrt.iter().copied().filter(|&other| other != sort).collect();
        grows(theory, sort, &others, true, &budget.share((wrt.len() - done) as u32))
    }))?;
    if verdict.is_yes() {
        verdict.grounds.steps.push(Step::new("conclusion", match wrt.len() {
            1 => "so every finite model grows by one; compactness and Löwenheim–Skolem give the infinite sizes",
            _ => "the recipes hold for infinite models and change no old element, so they can be iterated to any cardinals",
        }));
    }
    Ok(verdict)
}

/// An injection from one `wrt` sort into another rules out a first sort of larger cardinality. Where
/// there is a finite model the refuter finds a plainer reason.
fn bounded_by_another_sort(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Limited<Option<Verdict>> {
    let problem = analysis.theory.problem();
    for f in problem.constrained().into_iter().filter(|f| {
        f.is_function()
            && f.arity() == 1
            && f.domain[0] != f.range
            && f.sorts().all(|sort| wrt.contains(&sort))
    }) {
        let consistent = analysis.verdict(Property::Consistent, &[], &budget.share(4).capped(200 * MS));
        if !consistent.is_yes() || consistent.grounds.model.is_some() {
            break;
        }
        let ([x, y], [z]) = (variables(f.domain[0]), variables(f.range));
        let injective = f.of([&x]).equals(&f.of([&y])).implies(&x.equals(&y)).closed();
        let onto = Term::exists(&x.unbound, f.of([&x]).equals(&z)).closed();
        for (claim, adjective, small, large) in
            [(injective, "one-to-one", f.domain[0], f.range), (onto, "onto", f.range, f.domain[0])]
        {
            if entails(&problem, &claim, 20 * MS, budget)? {
                let mut grounds = Grounds::because(format!(
                    "`{f}` is {adjective}, so {small} cannot have a larger cardinality than {large}, even an infinite one"
                ));
                grounds.absorb(&consistent.grounds);
                return Ok(Some(Verdict::no(grounds.obliges(Obligation::unsat(
                    format!("`{f}` is {adjective}"),
                    problem.with([claim.not()]),
                )))));
            }
        }
    }
    Ok(None)
}

fn with_builtins(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Limited<Verdict> {
    let (theory, problem) = (&analysis.theory, analysis.theory.problem());
    if let [sort] = wrt
        && let Some(grounds) = no_finite_model(&problem, &[*sort], 20 * MS, budget)?
    {
        return Ok(Verdict::yes(grounds).prefaced(NO_FINITE_MODEL));
    }
    let is_plain = |sort: &Sort| theory.builtins.iter().all(|builtin| builtin.sort != *sort);
    if theory.axioms.is_empty() && wrt.iter().all(is_plain) {
        return Ok(Verdict::yes(Grounds::because(
            "add an index or element that the formula's arrays and lists do not mention; every array takes one default value at a new index",
        )));
    }
    if let [lists] = &theory.builtins[..]
        && let Domain::Lists { element } = lists.domain
        && theory.axioms.is_empty()
    {
        return Ok(Verdict::no(Grounds::because(format!(
            "there are at least as many lists as elements, so {element} cannot have a larger cardinality than {}",
            lists.sort
        ))));
    }
    // Arrays have axioms, on which the general search can work.
    match problem.axiomatised() {
        Some(plain) => {
            let named =
                |formula| crate::logic::theory::Axiom { name: Some("the array axioms".into()), formula };
            let mut axiomatic = crate::logic::Theory { builtins: Vec::new(), ..theory.clone() };
            axiomatic.axioms.extend(plain.sentences.into_iter().skip(theory.axioms.len()).map(named));
            smooth(&Analysis::new(&axiomatic), wrt, budget)
        }
        None => Ok(Verdict::unknown(Grounds::because(
            "recipes are not searched for in theories that mix axioms with numbers or lists; check the parts on their own, or `assume smooth;`",
        ))),
    }
}
