//! The proof checker. Engines only propose; an answer is `checked` when this module accepts it.
//!
//! It does no search. An [`Argument`] names a theorem, whose side conditions are tested and whose
//! obligations are built here from the axioms. Each obligation needs a [`Proof`], which is asked of
//! the caller and checked step by step. `docs/trust.md` lists the rules and the theorems.

mod argument;
pub mod derivation;
pub mod ground;
pub mod laws;
pub mod recipe;
pub mod theorems;

pub use argument::*;
pub use derivation::{Proof, Step, Use};

use crate::budget::{Budget, Stop};
use crate::logic::{Model, Problem, Term};
use std::sync::Arc;

/// A claim that the checker has accepted, given what it `trusts`. Nothing else can make one.
#[derive(Clone)]
pub struct Checked {
    trusts: Vec<Trust>,
    obligations: Vec<Obligation>,
}

impl Checked {
    pub fn trusts(&self) -> &[Trust] {
        &self.trusts
    }

    pub fn obligations(&self) -> &[Obligation] {
        &self.obligations
    }
}

/// A question of satisfiability that the claim rests on.
#[derive(Clone)]
pub struct Obligation {
    pub purpose: Purpose,
    /// With the negation of any goal as its last sentence.
    pub problem: Problem,
    pub evidence: Evidence,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Satisfiable,
    Unsatisfiable,
    /// An axiom holds in the structure that the argument builds.
    Axiom,
    /// An axiom follows from its clauses, or from a class's laws.
    Converse,
    /// The axioms imply what a theorem needs.
    Law,
    Stuck,
    NoFiniteModel,
    Split,
}

#[derive(Clone)]
pub enum Evidence {
    Refuted(Arc<Proof>),
    /// Nobody gave a proof.
    Open,
    Satisfied(Option<Model>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rejection {
    /// A theorem does not apply.
    Condition(&'static str),
    /// A step is wrong: the number of its proof among those asked for, and its own.
    Step(Option<usize>, usize, &'static str),
    Stopped(Stop),
}

impl From<Stop> for Rejection {
    fn from(stop: Stop) -> Rejection {
        Rejection::Stopped(stop)
    }
}

type Checking<T = ()> = Result<T, Rejection>;

/// Gives a refutation of a problem if it can, and is told which sentences may be enough.
pub type Supplier<'a> = &'a mut dyn FnMut(&Problem, &[Term]) -> Result<Option<Arc<Proof>>, Rejection>;

pub fn check(
    problem: &Problem,
    claim: &Claim,
    argument: &Argument,
    supplier: Supplier,
    budget: &Budget,
) -> Checking<Checked> {
    let checked = Checked { trusts: Vec::new(), obligations: Vec::new() };
    let mut checker = Checker { checked, supplier, budget, proofs: 0 };
    checker.establish(problem, claim, argument)?;
    Ok(checker.checked)
}

struct Checker<'a, 'b> {
    checked: Checked,
    supplier: Supplier<'a>,
    budget: &'b Budget,
    proofs: usize,
}

fn require(condition: bool, otherwise: &'static str) -> Checking {
    if condition { Ok(()) } else { Err(Rejection::Condition(otherwise)) }
}

impl Checker<'_, '_> {
    fn trust(&mut self, trust: Trust) {
        if !self.checked.trusts.contains(&trust) {
            self.checked.trusts.push(trust);
        }
    }

    fn refute(
        &mut self,
        purpose: Purpose,
        mut problem: Problem,
        hint: &[Term],
        by: Option<Engine>,
    ) -> Checking {
        let evidence = match (self.supplier)(&problem, hint)? {
            Some(proof) => {
                problem = problem
                    .instantiated(&proof.instances)
                    .ok_or(Rejection::Condition("a schema has no such instance"))?;
                // What is to be proved stays the last sentence.
                let (own, added) = (problem.sentences.len() - proof.instances.len(), proof.instances.len());
                problem.sentences[own.saturating_sub(1)..].rotate_right(added);
                let formulas =
                    derivation::check(&problem, &proof.steps, self.budget).map_err(|flaw| match flaw {
                        Rejection::Step(_, step, why) => Rejection::Step(Some(self.proofs), step, why),
                        other => other,
                    })?;
                if !formulas.last().is_some_and(Term::is_false) {
                    let last = formulas.len().saturating_sub(1);
                    return Err(Rejection::Step(Some(self.proofs), last, "a refutation must end in `false`"));
                }
                self.proofs += 1;
                Evidence::Refuted(proof)
            }
            None => {
                self.trust(Trust::Refutation(by));
                Evidence::Open
            }
        };
        self.checked.obligations.push(Obligation { purpose, problem, evidence });
        Ok(())
    }

    fn entail(&mut self, purpose: Purpose, premises: &Problem, goal: &Term) -> Checking {
        require(
            goal.is_well_sorted && goal.sort.is_bool() && goal.unbound.is_empty(),
            "a goal is not a sentence",
        )?;
        if goal.is_true() || premises.sentences.iter().any(|premise| premise.is_variant_of(goal)) {
            return Ok(());
        }
        self.refute(purpose, premises.with([goal.not()]), &[], None)
    }
}
