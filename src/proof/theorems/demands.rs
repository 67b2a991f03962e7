//! Axioms that only demand that something exist. If each demand can be met by adding elements, then
//! meeting them all in turn extends any model of the other axioms to a model of the whole. So both
//! have the same satisfiable quantifier-free formulas, and the same infinite extensions.

use super::MISMATCH;
use super::growth::{is_complete, is_inductive};
use crate::logic::term::{subterms, terms_of};
use crate::logic::{Op, Problem, Property, Symbol, Term};
use crate::proof::{Argument, Checker, Checking, Claim, Growth, Purpose, require};

pub struct Demand {
    pub axiom: Term,
    /// What it demands of some new constants.
    pub instance: Term,
}

/// Whether a formula that is true stays so in every extension.
fn is_existential(formula: &Term, positive: bool) -> bool {
    match (&formula.op, formula.binder()) {
        _ if !formula.has_quantifier => true,
        (_, Some((universal, _))) => universal != positive && is_existential(&formula.args[0], positive),
        (Op::Not, _) => is_existential(&formula.args[0], !positive),
        (Op::And | Op::Or, _) => formula.args.iter().all(|arg| is_existential(arg, positive)),
        (Op::Implies, _) => {
            is_existential(&formula.args[0], !positive) && is_existential(&formula.args[1], positive)
        }
        _ => false,
    }
}

/// The other axioms, which must survive unions of chains, and the demands.
pub fn demands(problem: &Problem) -> Option<(Problem, Vec<Demand>)> {
    let (mut base, mut demands) = (problem.signature(), Vec::new());
    for axiom in problem.sentences.iter().flat_map(Term::conjuncts) {
        let mut body = &axiom;
        while let Some((true, _)) = body.binder() {
            body = &body.args[0];
        }
        let has_card = subterms([body]).iter().any(|own| matches!(own.op, Op::AtLeast(..)));
        if body.has_quantifier && !has_card && body.depth < 16 && is_existential(body, true) {
            let constant =
                |(index, own): (usize, &Symbol)| Symbol::reserved(&format!("c{}", index + 1), &[], own.range);
            let constants: Vec<Symbol> = body.unbound.iter().enumerate().map(constant).collect();
            if constants.iter().any(|own| problem.symbols.contains(own)) {
                return None;
            }
            demands.push(Demand { instance: body.substitute(&body.unbound, &terms_of(&constants)), axiom });
        } else {
            base.sentences.push(axiom);
        }
    }
    (problem.is_plain() && !demands.is_empty() && base.sentences.iter().all(is_inductive))
        .then_some((base, demands))
}

impl Demand {
    /// What is known of the old model, and what the grown one must satisfy.
    pub fn problems(&self, base: &Problem) -> [Problem; 2] {
        [false, true].map(|is_met| base.with([self.instance.signed(is_met)]))
    }
}

impl Checker<'_, '_> {
    pub(super) fn completed(
        &mut self,
        problem: &Problem,
        claim: &Claim,
        steps: &[Growth],
        inner: &Argument,
    ) -> Checking {
        let (base, demands) = demands(problem).ok_or(MISMATCH)?;
        let stages: Vec<[Problem; 2]> = match claim {
            Claim::Satisfiable(true) | Claim::Has(Property::StablyInfinite | Property::Convex, _, true) => {
                demands.iter().map(|own| own.problems(&base)).collect()
            }
            // One step keeps a finite model finite.
            Claim::Has(Property::StablyFinite, _, true) if problem.sorts.len() == 1 => {
                vec![[base.clone(), problem.clone()]]
            }
            _ => return Err(MISMATCH),
        };
        require(stages.len() == steps.len(), "each demand needs its recipe")?;
        for ([unmet, met], step) in stages.into_iter().zip(steps) {
            let is_sound = |(recipe, _): &(crate::proof::recipe::Recipe, _)| {
                is_complete(recipe, &met)
                    && recipe.layers.iter().all(|layer| problem.sorts.contains(&layer.sort))
            };
            require(
                step.recipes.iter().all(is_sound),
                "the recipe does not fill each new cell once, from the old model",
            )?;
            step.goals(&met, self.budget)?
                .iter()
                .try_for_each(|goal| self.entail(Purpose::Axiom, &unmet, goal))?;
        }
        self.establish(&base, claim, inner)
    }
}
