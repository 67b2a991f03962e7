//! TPTP: cnf, fof and monomorphic tff, with SZS statuses.

mod formulas;
mod lexer;
pub mod read;
pub mod write;

use crate::budget::{Budget, Stop};
use crate::logic::Term;
use crate::solve::Decider;

/// The SZS status, and the reason if it is no answer. Only a proof or a bound gives `Unsatisfiable`.
pub fn status(input: &read::Input, budget: &Budget) -> (&'static str, Option<String>) {
    let has_conjecture = !input.conjectures.is_empty();
    let goal = has_conjecture.then(|| Term::and(input.conjectures.clone()).not());
    let mut problem =
        input.theory.problem().with(input.negated.iter().map(|axiom| axiom.formula.clone()).chain(goal));
    problem.symbols = problem.constrained().into_iter().collect();
    let mut decider = Decider::new(&problem);
    match decider.resume(budget).map(|outcome| (outcome.is_sat(), has_conjecture)) {
        Ok((true, true)) => ("CounterSatisfiable", None),
        Ok((true, false)) => ("Satisfiable", None),
        Ok((false, true)) => ("Theorem", None),
        Ok((false, false)) => ("Unsatisfiable", None),
        Err(stop) => {
            let status = match stop {
                Stop::Timeout => "Timeout",
                Stop::Memory => "MemoryOut",
                Stop::Interrupted => "User",
                Stop::Effort | Stop::Fault => "GaveUp",
            };
            (status, Some(decider.unknown(stop).reason))
        }
    }
}
