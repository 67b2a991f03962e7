//! Stable finiteness: below every model of a quantifier-free formula there is a finite one. Each
//! argument for it cuts a model down, or is about one sort, so none makes a sort larger.
//!
//! Having no equality in the axioms is not enough, whatever Tinelli and Zarba say: a strict order
//! without a maximum has none.

use super::classical::by_class;
use super::finite_models::Finiteness;
use super::growth::by_completion;
use super::locally_finite::finitely_embeddable;
use super::restriction::restricts;
use super::{Analysis, Clausal};
use crate::budget::{Budget, Limited};
use crate::effort;
use crate::logic::term::{subterms, terms_of};
use crate::logic::theory::DeclaredWitness;
use crate::logic::{Property, Sort, Symbol, Term};
use crate::proof::Argument;
use crate::proof::theorems::is_finitely_built;
use crate::solve::decide::refutes;
use crate::trace::{Obstacle, Verdict};
use crate::util::Set;

/// A theory is asked whether all its models are smaller than this.
const SMALL: usize = 6;

pub fn stably_finite(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Limited<Verdict> {
    let problem = &analysis.problem;
    let clausal = problem.builtins.is_empty().then(|| Clausal::of(problem, budget)).transpose()?;
    match &clausal {
        None if is_finitely_built(problem, wrt) => return Ok(Verdict::Yes(Argument::Builtin)),
        Some(own) if own.fragment.is_stratified(wrt) => {
            return Ok(Verdict::Yes(own.lift(Argument::Stratified)));
        }
        _ => {}
    }
    let mut finiteness = Finiteness::new(problem, wrt);
    if let Some(argument) = finiteness.only_infinite(&Term::truth(true), budget)? {
        return Ok(Verdict::No(argument));
    }
    if let Some(clausal) = &clausal {
        if let Some(argument) = by_algebra(clausal, wrt, budget)? {
            return Ok(Verdict::Yes(clausal.lift(argument)));
        }
    } else if let Some(verdict) = super::mixed::stably_finite(analysis, wrt, budget)? {
        return Ok(verdict);
    }

    if problem.sorts.len() == 1
        && let Ok(Some(argument)) =
            by_completion(problem, Property::StablyFinite, wrt, &budget.share(4).capped(effort::PRECONDITION))
    {
        return Ok(Verdict::Yes(argument));
    }
    if let Some(argument) = finiteness.counterexample(Property::StablyFinite, budget)? {
        return Ok(Verdict::No(argument));
    }
    if let Some(clausal) = &clausal
        && let Some(argument) = budget
            .turn(effort::INFINITE_MODEL, |budget| by_class(clausal, Property::StablyFinite, budget))?
            .flatten()
    {
        return Ok(Verdict::Yes(clausal.lift(argument)));
    }
    Ok(match analysis.consistency(&budget.capped(effort::LONG_SIDE_QUESTION)) {
        Verdict::No(refutation) => Verdict::Yes(Argument::Vacuous(refutation.into())),
        _ => Verdict::Unknown(Obstacle::NoArgument(Property::StablyFinite)),
    })
}

fn by_algebra(clausal: &Clausal, wrt: &[Sort], budget: &Budget) -> Limited<Option<Argument>> {
    let Clausal { problem, fragment, .. } = clausal;
    let functions: Vec<Symbol> =
        fragment.edges.iter().map(|edge| edge.symbol).collect::<Set<_>>().into_iter().collect();
    let mut witness = DeclaredWitness { strong: true, variables: Vec::new(), formula: Term::truth(true) };
    let mut parts = Vec::new();
    if let Some(f) = functions.iter().find(|f| f.is_operation(1)) {
        witness.variables.push(Symbol::bound("a", f.range));
        parts.push(f.of([&witness.variables[0].term()]).mention());
    }
    parts.extend(
        subterms(&problem.sentences)
            .iter()
            .filter(|term| term.is_ground() && !term.sort.is_bool())
            .map(Term::mention),
    );
    for (&sort, &floor) in fragment.floors.iter().filter(|(_, floor)| **floor < 50) {
        let own: Vec<Symbol> = (0..floor).map(|_| Symbol::bound("e", sort)).collect();
        parts.push(Term::distinct(terms_of(&own)));
        witness.variables.extend(own);
    }
    witness.formula = Term::and(parts);
    if let Some(Some(restriction)) =
        budget.turn(effort::PRECONDITION, |budget| restricts(problem, &witness, wrt, budget))?
    {
        return Ok(Some(Argument::Restriction(restriction)));
    }
    if problem.sorts.len() > 1 {
        return Ok(None);
    }
    if let Some(argument) = budget
        .turn(effort::PRECONDITION, |budget| by_class(clausal, Property::StablyFinite, budget))?
        .flatten()
    {
        return Ok(Some(argument));
    }
    if let Some(class) = budget
        .turn(effort::SIDE_QUESTION, |budget| finitely_embeddable(problem, &functions, budget))?
        .flatten()
    {
        return Ok(Some(Argument::Class(class)));
    }
    Ok(refutes(&problem.with([Term::at_least(wrt[0], SMALL)]), effort::LAW, budget)?
        .then_some(Argument::Small(SMALL)))
}
