//! No combination at all: the axioms of all the theories are solved as one.

use super::Query;
use crate::budget::{Budget, Limited, MS};
use crate::logic::{Grounds, Obligation, Step};
use crate::solve::decide::minimal_core;
use crate::solve::finite::sweep::Sweep;
use crate::solve::{Decider, Outcome, Solution};
use crate::util::prose_list;

/// With more conjuncts than this, an `unsat` does not say which are to blame.
const MOST_TRACKED: usize = 300;

pub fn solve(query: &Query, budget: &Budget) -> (Option<bool>, Grounds) {
    let (conjuncts, axioms) = (query.formula.conjuncts(), query.theory.axioms.len());
    let tracked = conjuncts.len() + axioms <= MOST_TRACKED;
    let mut problem = query.whole.clone();
    if tracked {
        problem.sentences.splice(axioms.., conjuncts);
    }
    let mut decider = Decider::new(&problem).with_oracle(query.oracle);
    if tracked {
        decider = decider.with_cores();
    }
    let opening = Step::new(
        "union",
        format!("the axioms of {} and the formula are solved as one theory", query.theory.name),
    );
    let mut answer = || -> Limited<(Option<bool>, Grounds)> {
        Ok(match decider.resume(budget)? {
            Outcome::Sat(solution) => {
                let grounds = tabulated(query, solution, budget)?.grounds(&query.whole, budget)?;
                let checked = if grounds.model.is_some() || grounds.valuation.is_some() {
                    ", rechecked by the evaluator"
                } else {
                    ""
                };
                let found = Step::new("model", format!("{}{checked}", grounds.reason));
                (Some(true), grounds.step(opening.clone()).step(found))
            }
            Outcome::Unsat(refutation) => {
                let (blamed, literals): (Vec<usize>, Vec<usize>) =
                    minimal_core(&problem, refutation.core, budget)
                        .into_iter()
                        .partition(|&index| index < axioms);
                let mut grounds = Grounds::because(format!("{} refutes it", refutation.by));
                if tracked && !literals.is_empty() {
                    grounds.details.push(
                        Step::new("blame", "literals to blame")
                            .showing(literals.iter().map(|&index| problem.sentences[index].clone())),
                    );
                }
                if tracked && !blamed.is_empty() {
                    grounds.details.push(Step::new(
                        "blame",
                        format!(
                            "axioms to blame: {}",
                            prose_list(blamed.iter().map(|&index| query.theory.label(index)), "and")
                        ),
                    ));
                }
                grounds.steps = [
                    vec![opening.clone(), Step::new("refutation", &grounds.reason)],
                    grounds.details.clone(),
                ]
                .concat();
                (
                    Some(false),
                    grounds.obliges(Obligation::unsat(
                        "the axioms and the formula have no model",
                        query.whole.clone(),
                    )),
                )
            }
        })
    };
    answer().unwrap_or_else(|stop| (None, decider.unknown(stop)))
}

/// Congruence closure keeps apart whatever it may. Where that is too large for tables, a smallest model may not be.
fn tabulated(query: &Query, solution: Solution, budget: &Budget) -> Limited<Solution> {
    let large = query.whole.sorts.iter().any(|&sort| solution.size(sort).is_some_and(|size| size > 30));
    if !large
        || !query.whole.builtins.is_empty()
        || matches!(solution, Solution::Finite(_))
        || query.whole.symbols.iter().all(|symbol| symbol.arity() < 2)
    {
        return Ok(solution);
    }
    let smallest = budget.share(2).turn(300 * MS, |budget| Sweep::new(&query.whole, budget)?.resume(budget));
    Ok(smallest.ok().flatten().flatten().map_or(solution, Solution::Finite))
}
