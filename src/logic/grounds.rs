//! The grounds for an answer, as data: rendered later as text, JSON, LaTeX or SMT-LIB.

use super::{Model, Problem, Term, Valuation};
use crate::budget::Stop;

#[derive(Clone, Debug, Default)]
pub struct Grounds {
    /// One line.
    pub reason: String,
    /// What is shown with the answer, such as a recipe.
    pub details: Vec<Step>,
    /// What `:explain` tells.
    pub steps: Vec<Step>,
    pub model: Option<Model>,
    /// Where the model is infinite, the values of the query's terms in it.
    pub valuation: Option<Valuation>,
    pub formula: Option<Term>,
    pub obligations: Vec<Obligation>,
    /// The `assume` declarations that the answer rests on.
    pub assumes: Vec<String>,
    /// The answer holds only for formulas without products of variables.
    pub linear_only: bool,
}

impl Grounds {
    pub fn because(reason: impl Into<String>) -> Grounds {
        Grounds { reason: reason.into(), ..Grounds::default() }
    }

    /// For an `unknown`: why the search ended, what it covered and what might help.
    pub fn stopped(stop: Stop, covered: &str, advice: &str) -> Grounds {
        if stop == Stop::Fault {
            return Grounds::because(stop.to_string());
        }
        let more_time = if stop == Stop::Timeout { "raise the limit with `:set timeout`" } else { "" };
        let advice = crate::util::join([more_time, advice].iter().filter(|text| !text.is_empty()), ", or ");
        let parts = [stop.to_string(), covered.into(), advice];
        Grounds::because(crate::util::join(parts.iter().filter(|text| !text.is_empty()), "; "))
    }

    pub fn step(mut self, step: Step) -> Grounds {
        self.steps.push(step);
        self
    }

    pub fn obliges(mut self, obligation: Obligation) -> Grounds {
        self.obligations.push(obligation);
        self
    }

    /// Rests on `other` too.
    pub fn absorb(&mut self, other: &Grounds) {
        self.steps.extend_from_slice(&other.steps);
        self.obligations.extend_from_slice(&other.obligations);
        self.inherit_assumptions(other);
    }

    pub fn inherit_assumptions(&mut self, other: &Grounds) {
        self.linear_only |= other.linear_only;
        for assumption in &other.assumes {
            if !self.assumes.contains(assumption) {
                self.assumes.push(assumption.clone());
            }
        }
    }
}

/// One line of a trace, with the formulas it speaks of and the steps below it.
#[derive(Clone, Debug)]
pub struct Step {
    /// The literature's word for what happens, such as `purification`.
    pub kind: &'static str,
    pub text: String,
    pub formulas: Vec<Term>,
    pub steps: Vec<Step>,
}

impl Step {
    pub fn new(kind: &'static str, text: impl Into<String>) -> Step {
        Step { kind, text: text.into(), formulas: Vec::new(), steps: Vec::new() }
    }

    pub fn showing(self, formulas: impl IntoIterator<Item = Term>) -> Step {
        Step { formulas: formulas.into_iter().collect(), ..self }
    }

    pub fn over(self, steps: impl IntoIterator<Item = Step>) -> Step {
        Step { steps: steps.into_iter().collect(), ..self }
    }
}

/// A satisfiability question whose stated answer another solver can confirm.
#[derive(Clone, Debug)]
pub struct Obligation {
    pub claim: String,
    pub problem: Problem,
    pub satisfiable: bool,
}

impl Obligation {
    pub fn unsat(claim: impl Into<String>, problem: Problem) -> Obligation {
        Obligation { claim: claim.into(), problem, satisfiable: false }
    }

    pub fn sat(claim: impl Into<String>, problem: Problem) -> Obligation {
        Obligation { claim: claim.into(), problem, satisfiable: true }
    }
}
