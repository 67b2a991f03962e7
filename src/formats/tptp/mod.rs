//! TPTP: cnf, fof and monomorphic tff, with SZS statuses.

mod arithmetic;
mod formulas;
mod lexer;
pub mod output;
pub mod read;
pub mod write;

use super::{Ruled, Solver};
use crate::budget::Stop;
use crate::logic::{Problem, Term};

/// The SZS status. Only a proof or a bound gives `Unsatisfiable`.
pub fn status(input: &read::Input, solver: &dyn Solver) -> (&'static str, Problem, Ruled) {
    let has_conjecture = !input.conjectures.is_empty();
    let goal = has_conjecture.then(|| Term::and(input.conjectures.clone()).not());
    let mut problem =
        input.theory.problem().with(input.negated.iter().map(|axiom| axiom.formula.clone()).chain(goal));
    problem.symbols = problem.constrained().into_iter().collect();
    if !input.environment.builtins.is_empty()
        || problem.sorts.contains(&super::smtlib::environment::boolean())
    {
        problem = input.environment.problem(problem.sentences);
    }
    let mut ruled = solver.solve(&problem);
    if input.has_rationals
        && ruled.outcome.as_ref().is_ok_and(|own| own.is_sat() && own.argument(&problem).is_trusted())
    {
        ruled.outcome = Err((
            Stop::Effort,
            "the external solver's model may be irrational, and the problem has `$rat`".into(),
        ));
    }
    let status = match ruled.outcome.as_ref().map(|outcome| (outcome.is_sat(), has_conjecture)) {
        Ok((true, true)) => "CounterSatisfiable",
        Ok((true, false)) => "Satisfiable",
        Ok((false, true)) => "Theorem",
        Ok((false, false)) => "Unsatisfiable",
        Err((Stop::Timeout, _)) => "Timeout",
        Err((Stop::Memory | Stop::MemoryLimit, _)) => "MemoryOut",
        Err((Stop::Interrupted, _)) => "User",
        Err((Stop::Effort | Stop::Fault, _)) => "GaveUp",
    };
    (status, problem, ruled)
}
