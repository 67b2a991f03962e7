//! No combination at all: the axioms of all the theories are solved as one.

use super::Query;
use crate::budget::Budget;
use crate::effort;
use crate::proof::Claim;
use crate::solve::finite::sweep::Sweep;
use crate::solve::{Decider, Outcome, Solution};
use crate::trace::{Finding, Note};

pub fn solve(query: &Query, budget: &Budget) -> Finding {
    let mut decider = Decider::new(&query.whole).with_oracle(query.oracle);
    if query.is_tracked() {
        decider = decider.with_cores();
    }
    let finding = match decider.resume(budget) {
        Ok(Outcome::Sat(solution)) => {
            Finding::of(&query.whole, Claim::Satisfiable(true), tabulated(query, solution, budget).argument())
        }
        Ok(Outcome::Unsat(refutation)) => query.refuted(refutation, budget),
        Err(stop) => return decider.obstacle(stop).into(),
    };
    Finding {
        trace: (query.parts.len() > 1)
            .then(|| Note::Union(query.theory.name.clone()).into())
            .into_iter()
            .collect(),
        ..finding
    }
}

/// Congruence closure keeps apart whatever it may. Where that is too large for tables, a smallest model may not be.
fn tabulated(query: &Query, solution: Solution, budget: &Budget) -> Solution {
    let large = query.whole.sorts.iter().any(|&sort| solution.size(sort).is_some_and(|size| size > 30));
    if !large
        || !query.whole.builtins.is_empty()
        || matches!(solution, Solution::Finite(_))
        || query.whole.symbols.iter().all(|symbol| symbol.arity() < 2)
    {
        return solution;
    }
    let smallest = budget
        .share(2)
        .turn(effort::LONG_SIDE_QUESTION, |budget| Sweep::new(&query.whole, budget)?.resume(budget));
    smallest.ok().flatten().flatten().map_or(solution, Solution::Finite)
}
