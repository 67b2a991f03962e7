//! Finds a class of algebras with a classical theorem, and the symbols that play its operations.

use super::Clausal;
use super::locally_finite::Laws;
use crate::budget::{Budget, Limited};
use crate::effort;
use crate::logic::{Problem, Property, Symbol};
use crate::proof::Argument;
use crate::proof::theorems::classical::{CLASSES, Classical, Role, Scope, is_formula, theory};
use crate::proof::theorems::clauses;
use crate::util::Set;

const MOST_CONSTANTS: usize = 8;

pub(super) fn by_class(clausal: &Clausal, property: Property, budget: &Budget) -> Limited<Option<Argument>> {
    let Clausal { problem, fragment, .. } = clausal;
    let Some(clauses) = clauses(problem).filter(|_| problem.sorts.len() == 1) else { return Ok(None) };
    let functions: Set<Symbol> = fragment.edges.iter().map(|edge| edge.symbol).collect();
    let arities = |all: &Set<Symbol>| {
        let mut own: Vec<usize> = all.iter().filter(|own| own.is_function()).map(|own| own.arity()).collect();
        own.sort_unstable();
        own
    };
    let is_wanted = |own: &&Classical| {
        (property == Property::StablyFinite || own.infinite.is_some())
            && arities(&theory(own.name).symbols) == arities(&functions)
    };
    let classes: Vec<&Classical> = CLASSES.iter().filter(is_wanted).collect();
    if classes.is_empty() {
        return Ok(None);
    }
    let (constrained, mut laws) = (problem.constrained(), Laws::new(problem, budget));
    let others = constrained
        .iter()
        .filter(|own| own.is_constant())
        .take(MOST_CONSTANTS)
        .chain(constrained.iter().filter(|own| own.is_predicate()));
    let players: Vec<Symbol> = functions.iter().chain(others).copied().collect();
    laws.gather_models()?;
    for ticks in [effort::GLANCE, effort::LAW, effort::PRECONDITION] {
        laws.insist(ticks);
        for class in &classes {
            let mut casts = Vec::new();
            cast(class, &players, &mut Vec::new(), &laws, problem, &mut casts)?;
            for roles in casts.into_iter().filter(|own| class.bears(&clauses, own)) {
                let own = class.laws(&roles, problem.sorts[0]);
                if laws.hold(&own)? && (class.scope != Scope::Exact || are_all(problem, own, ticks, budget)?)
                {
                    return Ok(Some(Argument::Classical(class.name.into(), roles)));
                }
            }
        }
    }
    Ok(None)
}

/// Completes `roles` in each way that no model at hand rules out.
fn cast(
    class: &Classical,
    players: &[Symbol],
    roles: &mut Vec<Role>,
    laws: &Laws,
    problem: &Problem,
    found: &mut Vec<Vec<Role>>,
) -> Limited<()> {
    if found.len() >= 64 || laws.are_broken(&class.laws(roles, problem.sorts[0]))? {
        return Ok(());
    }
    let Some(next) = theory(class.name).symbols.get_index(roles.len()) else {
        found.push(roles.clone());
        return Ok(());
    };
    for is_reversed in [false, true].into_iter().take(if next.arity() == 2 { 2 } else { 1 }) {
        for &player in players
            .iter()
            .filter(|own| own.arity() == next.arity() && own.is_predicate() == next.is_predicate())
        {
            if roles.iter().all(|role| role.0 != player) {
                roles.push((player, is_reversed));
                cast(class, players, roles, laws, problem, found)?;
                roles.pop();
            }
        }
    }
    Ok(())
}

fn are_all(problem: &Problem, laws: Vec<crate::logic::Term>, ticks: u64, budget: &Budget) -> Limited<bool> {
    let members = problem.signature().with(laws);
    let mut converse = Laws::new(&members, budget);
    converse.insist(ticks);
    converse.hold(&Vec::from_iter(problem.sentences.iter().filter(|own| !is_formula(own)).cloned()))
}
