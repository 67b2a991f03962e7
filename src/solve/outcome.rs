//! What an engine can come back with.

use crate::budget::{Budget, Limited};
use crate::logic::{Model, Problem, Sort, Term, Valuation, Value, eval};
use crate::proof::{Argument, Engine};
use std::sync::Arc;

#[derive(Clone)]
pub enum Outcome {
    Sat(Solution),
    Unsat(Refutation),
}

#[derive(Clone)]
pub enum Solution {
    Finite(Model),
    Values(Arc<Valuation>),
    /// A reason why a model exists. An external solver may add values that are right only in their order.
    Argued {
        argument: Argument,
        sketch: Option<Box<Valuation>>,
    },
}

#[derive(Clone)]
pub struct Refutation {
    /// The sentences that it may have used, ascending.
    pub core: Vec<usize>,
    pub by: Engine,
}

/// Another solver, which decides what has non-linear products. Errors are messages for the user.
pub trait Oracle {
    fn decide(&self, problem: &Problem, budget: &Budget) -> Limited<Result<Outcome, String>>;
}

impl Refutation {
    pub fn new(core: impl IntoIterator<Item = usize>, by: Engine) -> Refutation {
        let mut core: Vec<usize> = core.into_iter().collect();
        core.sort_unstable();
        core.dedup();
        Refutation { core, by }
    }

    pub fn argument(&self, problem: &Problem) -> Argument {
        Argument::Refutation(
            Some(self.by),
            self.core.iter().map(|&index| problem.sentences[index].clone()).collect(),
        )
    }
}

impl Outcome {
    pub fn is_sat(&self) -> bool {
        matches!(self, Outcome::Sat(_))
    }

    pub fn argument(&self, problem: &Problem) -> Argument {
        match self {
            Outcome::Sat(solution) => solution.argument(),
            Outcome::Unsat(refutation) => refutation.argument(problem),
        }
    }
}

impl Solution {
    /// The size of `sort`, if it is known to be finite.
    pub fn size(&self, sort: Sort) -> Option<usize> {
        match self {
            Solution::Finite(model) => Some(model.sizes.of(sort)),
            Solution::Values(valuation) => {
                Some(valuation.cardinality(sort)).filter(|&size| size < usize::MAX)
            }
            Solution::Argued { .. } => None,
        }
    }

    /// The value of a ground term or formula, if the solution has values.
    pub fn value(&self, term: &Term, budget: &Budget) -> Limited<Option<Value>> {
        match self {
            Solution::Finite(model) => {
                let value = eval::Evaluator::new(model, budget).value(term, &[])?;
                Ok(Some(if term.sort.is_bool() { Value::Truth(value == 1) } else { Value::Element(value) }))
            }
            Solution::Values(valuation) => valuation.evaluator(budget).value(term),
            Solution::Argued { sketch: Some(valuation), .. } => valuation.evaluator(budget).value(term),
            Solution::Argued { .. } => Ok(None),
        }
    }

    /// Complete tables, if the model is finite and they are not huge. They are rechecked.
    pub fn model(&self, problem: &Problem, budget: &Budget) -> Limited<Option<Model>> {
        Ok(match (self, problem.axiomatised()) {
            (Solution::Finite(model), _) => Some(model.clone()),
            (Solution::Values(valuation), Some(plain)) => match valuation.finite(problem) {
                Some(model) => eval::is_model(&model, &plain, budget)?.then_some(model),
                None => None,
            },
            _ => None,
        })
    }

    pub fn argument(&self) -> Argument {
        match self {
            Solution::Finite(model) => Argument::Model(model.clone()),
            Solution::Values(valuation) => Argument::Values(valuation.clone()),
            Solution::Argued { argument, .. } => argument.clone(),
        }
    }
}
