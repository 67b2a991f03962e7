//! The properties of a theory, each as a verdict with its grounds.

mod convex;
pub mod fragment;
mod growth;
mod independent;
mod locally_finite;
mod restriction;
mod shiny;
mod smooth;
mod stably_finite;
mod stably_infinite;
pub mod witnesses;

use crate::budget::{Budget, Limited, MS, Stop};
use crate::logic::{Grounds, Obligation, Property, Sort, Step, Theory};
use crate::solve::{Decider, Outcome};
use crate::util::{HashMap, join, prose_list};
use std::cell::RefCell;

/// How long an assumed property is examined before the assumption is used.
const SCRUTINY: u64 = 600 * MS;

#[derive(Clone, Debug)]
pub struct Verdict {
    /// `None` for unknown.
    pub holds: Option<bool>,
    pub grounds: Grounds,
}

impl Verdict {
    pub fn yes(grounds: Grounds) -> Verdict {
        Verdict { holds: Some(true), grounds }
    }

    pub fn no(grounds: Grounds) -> Verdict {
        Verdict { holds: Some(false), grounds }
    }

    pub fn unknown(grounds: Grounds) -> Verdict {
        Verdict { holds: None, grounds }
    }

    pub fn is_yes(&self) -> bool {
        self.holds == Some(true)
    }

    pub fn is_no(&self) -> bool {
        self.holds == Some(false)
    }

    pub fn word(&self) -> &'static str {
        self.holds.map_or("unknown", |holds| if holds { "yes" } else { "no" })
    }

    /// The same grounds, introduced by `words`.
    fn prefaced(mut self, words: &str) -> Verdict {
        self.grounds.reason = format!("{words}: {}", self.grounds.reason);
        self
    }

    /// The first `no`, else the first `unknown`, else a `yes` on all the grounds.
    fn all(verdicts: impl IntoIterator<Item = Limited<Verdict>>) -> Limited<Verdict> {
        let (mut together, mut reasons, mut open) = (Grounds::default(), Vec::new(), None);
        for verdict in verdicts {
            let verdict = verdict?;
            match verdict.holds {
                Some(false) => return Ok(verdict),
                None => open = open.or(Some(verdict)),
                Some(true) => {
                    together.absorb(&verdict.grounds);
                    together.details.extend(verdict.grounds.details);
                    reasons.extend(
                        (!reasons.contains(&verdict.grounds.reason)).then_some(verdict.grounds.reason),
                    );
                }
            }
        }
        Ok(open.unwrap_or_else(|| Verdict::yes(Grounds { reason: reasons.join("; "), ..together })))
    }
}

/// A theory with the verdicts reached so far, on which later ones build.
pub struct Analysis {
    pub theory: Theory,
    known: RefCell<HashMap<(Property, Vec<Sort>), Verdict>>,
}

impl Analysis {
    pub fn new(theory: &Theory) -> Analysis {
        Analysis { theory: theory.clone(), known: RefCell::default() }
    }

    pub fn verdict(&self, property: Property, wrt: &[Sort], budget: &Budget) -> Verdict {
        let key = (property, if property == Property::Consistent { Vec::new() } else { wrt.to_vec() });
        if let Some(known) = self.known.borrow().get(&key) {
            return known.clone();
        }
        let assumed = self.assumed(property, wrt);
        let examination = if assumed.is_some() { budget.share(2).capped(SCRUTINY) } else { budget.clone() };
        let mut verdict = self
            .examine(property, wrt, &examination)
            .unwrap_or_else(|stop| Verdict::unknown(Grounds::stopped(stop, "nothing was settled", "")));
        match (assumed, verdict.holds) {
            (Some(assumption), None) => {
                verdict = Verdict::yes(Grounds {
                    assumes: vec![assumption],
                    ..Grounds::because("assumed; it could be neither proved nor refuted")
                });
            }
            (Some(assumption), Some(false)) => {
                verdict = verdict.prefaced(&format!("the assumption that {assumption} is false"))
            }
            _ => {}
        }
        // An unknown for want of ticks may be asked again with more.
        if verdict.holds.is_some() || budget.poll() != Err(Stop::Effort) {
            self.known.borrow_mut().insert(key, verdict.clone());
        }
        verdict
    }

    /// The `assume` declaration that implies the property, in words.
    fn assumed(&self, property: Property, wrt: &[Sort]) -> Option<String> {
        use Property::*;
        let sorts = self.theory.sorts();
        let found = self.theory.assumptions.iter().find(|assumption| {
            let scope = if assumption.wrt.is_empty() { &sorts } else { &assumption.wrt };
            let (within, whole) = (wrt.iter().all(|sort| scope.contains(sort)), scope.len() == wrt.len());
            match (assumption.property, property) {
                (Shiny | Polite | StronglyPolite, Smooth | StablyFinite) | (StronglyPolite, Polite) => within,
                (
                    assumed,
                    Smooth | StablyFinite | StablyInfinite | Convex | Polite | StronglyPolite | Consistent,
                ) => assumed == property && within,
                (assumed, _) => (assumed == property || assumed == Shiny) && within && whole,
            }
        })?;
        let wrt =
            if found.wrt.is_empty() { String::new() } else { format!(" wrt {}", join(&found.wrt, ", ")) };
        Some(format!("{} is {}{wrt}", self.theory.name, found.property))
    }

    fn examine(&self, property: Property, wrt: &[Sort], budget: &Budget) -> Limited<Verdict> {
        if property == Property::Consistent {
            return self.consistent(budget);
        }
        let consistent = self.verdict(Property::Consistent, &[], &budget.share(4).capped(40 * MS));
        if consistent.is_no() {
            return Ok(Verdict::yes(consistent.grounds)
                .prefaced("vacuously, as the theory is inconsistent and has no model"));
        }
        match property {
            Property::Smooth => self.part_by_part(wrt, budget, smooth::smooth),
            Property::StablyInfinite => stably_infinite::stably_infinite(self, wrt, budget),
            Property::StablyFinite => self.part_by_part(wrt, budget, stably_finite::stably_finite),
            Property::Convex => convex::convex(self, wrt, budget),
            Property::ComputableMincard => shiny::computable_mincard(self, wrt, budget),
            _ => shiny::shiny_or_polite(self, property, wrt, budget),
        }
    }

    fn consistent(&self, budget: &Budget) -> Limited<Verdict> {
        let problem = self.theory.problem();
        let mut decider = Decider::new(&problem).with_cores();
        Ok(match decider.resume(budget) {
            Ok(Outcome::Sat(solution)) => Verdict::yes(solution.grounds(&problem, budget)?),
            Ok(Outcome::Unsat(refutation)) => {
                let core = crate::solve::decide::minimal_core(&problem, refutation.core, budget);
                let axioms = prose_list(core.iter().map(|&index| self.theory.label(index)), "and");
                let mut grounds = Grounds::because(format!(
                    "{axioms} cannot {}hold",
                    if core.len() > 1 { "all " } else { "" }
                ));
                grounds.steps.push(
                    Step::new("refutation", format!("{} refutes", refutation.by))
                        .showing(core.iter().map(|&index| problem.sentences[index].clone())),
                );
                Verdict::no(grounds.obliges(Obligation::unsat("the axioms have no model", problem)))
            }
            Err(stop) => Verdict::unknown(decider.unknown(stop)),
        })
    }
}
