//! The properties of a theory, each as a verdict with its argument.

mod classical;
mod convex;
mod finite_models;
pub mod fragment;
mod growth;
mod locally_finite;
mod mixed;
mod restriction;
mod schemas;
mod shiny;
mod sizes;
mod smooth;
mod splits;
mod stably_finite;
mod stably_infinite;
pub mod witnesses;

use crate::budget::{Budget, Limited, Stop};
use crate::effort;
use crate::logic::fragment::Fragment;
use crate::logic::{Problem, Property, Sort, Theory};
use crate::proof::theorems::{clauses, parts};
use crate::proof::{Argument, Expansion, Trust};
use crate::solve::decide::blame;
use crate::solve::proving::expand;
use crate::solve::{Decider, Outcome};
use crate::trace::{Obstacle, Progress, Ruling, Verdict};
use crate::util::HashMap;
use std::cell::RefCell;

/// A theory with the verdicts reached so far, on which later ones build.
pub struct Analysis {
    pub theory: Theory,
    pub problem: Problem,
    known: RefCell<HashMap<(Property, Vec<Sort>), Verdict>>,
}

/// A theory with no built-in part, as clauses.
struct Clausal {
    problem: Problem,
    fragment: Fragment,
    /// `None` if the axioms are clauses already.
    expansion: Option<Expansion>,
}

impl Clausal {
    fn of(theory: &Problem, budget: &Budget) -> Limited<Clausal> {
        let (problem, expansion) = match clauses(theory) {
            Some(_) if theory.sentences.iter().all(|own| own.as_card().is_none()) => (theory.clone(), None),
            _ => expand(theory, |_| false, budget).map(|(problem, expansion)| (problem, Some(expansion)))?,
        };
        let fragment = Fragment::of(&clauses(&problem).ok_or(Stop::Effort)?, &problem.sorts);
        Ok(Clausal { problem, fragment, expansion })
    }

    /// An argument about the clauses as one about the axioms.
    fn lift(&self, argument: Argument) -> Argument {
        match &self.expansion {
            Some(expansion) => Argument::Expanded(expansion.clone(), argument.into()),
            None => argument,
        }
    }
}

/// Examines each item with an equal share of the time left: the first `no`, else the first
/// `unknown`, else all the arguments together.
fn each<T>(
    items: &[T],
    budget: &Budget,
    together: fn(Vec<Argument>) -> Argument,
    mut examine: impl FnMut(&T, &Budget) -> Limited<Verdict>,
) -> Limited<Verdict> {
    let (mut arguments, mut open) = (Vec::new(), None);
    for (done, item) in items.iter().enumerate() {
        match examine(item, &budget.share((items.len() - done) as u32))? {
            Verdict::Yes(argument) => arguments.push(argument),
            no @ Verdict::No(_) => return Ok(no),
            unknown => open = open.or(Some(unknown)),
        }
    }
    Ok(open.unwrap_or_else(|| Verdict::Yes(together(arguments))))
}

impl Analysis {
    pub fn new(theory: &Theory) -> Analysis {
        Analysis { theory: theory.clone(), ..Analysis::of(theory.problem()) }
    }

    /// For axioms of which nothing is assumed.
    fn of(problem: Problem) -> Analysis {
        Analysis { theory: Theory::default(), problem, known: RefCell::default() }
    }

    pub fn verdict(&self, property: Property, wrt: &[Sort], budget: &Budget) -> Verdict {
        let key = (property, if property == Property::Consistent { Vec::new() } else { wrt.to_vec() });
        if let Some(known) = self.known.borrow().get(&key) {
            return known.clone();
        }
        if let Some(implied) = self.implied(property, wrt) {
            return implied;
        }
        let assumed = self.assumed(property, wrt);
        let examination =
            if assumed.is_some() { budget.share(2).capped(effort::SCRUTINY) } else { budget.clone() };
        let found = self.examine(property, wrt, &examination);
        let verdict = match (
            found.unwrap_or_else(|stop| Verdict::Unknown(Obstacle::Stopped(stop, Progress::Nothing))),
            assumed,
        ) {
            (Verdict::Unknown(_), Some(assumption)) => Verdict::Yes(Argument::Trusted(assumption)),
            (verdict, _) => verdict,
        };
        // An unknown for want of ticks may be asked again with more.
        if verdict.holds().is_some() || budget.poll() != Err(Stop::Effort) {
            self.known.borrow_mut().insert(key, verdict.clone());
        }
        verdict
    }

    /// A refutation of smoothness, from one of stable infiniteness that is at hand.
    fn implied(&self, property: Property, wrt: &[Sort]) -> Option<Verdict> {
        let (known, weaker) = (self.known.borrow(), Property::StablyInfinite);
        let refuted =
            known.get(&(weaker, wrt.to_vec())).filter(|own| own.is_no() && property == Property::Smooth)?;
        Some(refuted.clone().map(|own| Argument::Implied(weaker, own)))
    }

    /// Drops the `unknown`s that other questions met in passing, so that they can be asked with more time.
    pub fn reopen(&self, asked: &[Property]) {
        self.known
            .borrow_mut()
            .retain(|(property, _), verdict| verdict.holds().is_some() || asked.contains(property));
    }

    pub fn ruling(&self, property: Property, wrt: &[Sort], budget: &Budget) -> Box<Ruling> {
        Box::new(Ruling {
            theory: self.theory.clone(),
            property,
            wrt: wrt.to_vec(),
            verdict: self.verdict(property, wrt, budget),
        })
    }

    /// The `assume` declaration that implies the property.
    pub fn assumed(&self, property: Property, wrt: &[Sort]) -> Option<Trust> {
        use Property::*;
        let sorts = self.theory.sorts();
        let found = self.theory.assumptions.iter().find(|assumption| {
            let scope = if assumption.wrt.is_empty() { &sorts } else { &assumption.wrt };
            let (within, whole) = (wrt.iter().all(|sort| scope.contains(sort)), scope.len() == wrt.len());
            // These hold with respect to fewer sorts too.
            let descends = !matches!(property, Shiny | ComputableMincard);
            let follows = assumption.property == property
                || (assumption.property.implies(property, scope.len()) && property != StablyInfinite);
            follows && within && (whole || descends)
        })?;
        Some(Trust::Assumption(self.theory.name.clone(), found.property, found.wrt.clone()))
    }

    fn examine(&self, property: Property, wrt: &[Sort], budget: &Budget) -> Limited<Verdict> {
        if property == Property::Consistent {
            return self.decide_consistency(budget);
        }
        if let Verdict::No(refutation) = self.consistency(&budget.share(4).capped(effort::CONSISTENCY)) {
            return Ok(Verdict::Yes(Argument::Vacuous(refutation.into())));
        }
        let is_applied =
            property == Property::Convex && self.problem.symbols.iter().any(|own| own.is_function());
        if sizes::is_basic(property) && crate::solve::presburger::is_symbol_free(&self.problem) {
            match budget.turn(u64::MAX, |budget| sizes::decide(&self.problem, property, wrt, budget))? {
                Some(Verdict::Yes(_)) if is_applied => {}
                Some(decided) => return self.with_proof(decided, property, wrt, budget),
                None => {}
            }
        }
        self.search(property, wrt, budget)
    }

    /// A verdict of Presburger arithmetic is trusted, so one of the other searches that can be checked takes its place.
    fn with_proof(
        &self,
        decided: Verdict,
        property: Property,
        wrt: &[Sort],
        budget: &Budget,
    ) -> Limited<Verdict> {
        let is_worth_it = self.problem.schemas.is_empty()
            || (decided.is_no() && matches!(property, Property::Smooth | Property::StablyInfinite));
        let turn = budget.capped(effort::CHECKABLE);
        let found = is_worth_it.then(|| match self.problem.schemas.is_empty() {
            true => self.search(property, wrt, &turn).ok(),
            false => schemas::refuted(self, property, wrt, &turn).ok()?.map(Verdict::No),
        });
        match found.flatten().filter(|own| own.argument().is_some_and(|argument| !argument.is_trusted())) {
            Some(other) if other.holds() != decided.holds() => Err(budget.fault()),
            other => Ok(other.unwrap_or(decided)),
        }
    }

    fn search(&self, property: Property, wrt: &[Sort], budget: &Budget) -> Limited<Verdict> {
        use Property::*;
        match property {
            Smooth | StablyInfinite | StablyFinite | Convex if !self.problem.schemas.is_empty() => {
                schemas::examine(self, property, wrt, budget)
            }
            Smooth => self.part_by_part(wrt, budget, smooth::smooth),
            StablyInfinite => stably_infinite::stably_infinite(self, wrt, budget),
            StablyFinite => self.part_by_part(wrt, budget, stably_finite::stably_finite),
            FiniteModelProperty => finite_models::finite_model_property(self, wrt, budget),
            Convex => convex::convex(self, wrt, budget),
            ComputableMincard => shiny::computable_mincard(self, wrt, budget),
            FinitelyWitnessable => shiny::finitely_witnessable(self, wrt, budget),
            StronglyFinitelyWitnessable => shiny::strongly_finitely_witnessable(self, wrt, budget),
            Shiny => Ok(shiny::shiny(self, wrt, budget)),
            Polite | StronglyPolite => Ok(shiny::polite(self, property, wrt, budget)),
            Gentle => shiny::gentle(self, wrt, budget),
            Consistent => self.decide_consistency(budget),
        }
    }

    fn consistency(&self, budget: &Budget) -> Verdict {
        self.verdict(Property::Consistent, &[], budget)
    }

    fn decide_consistency(&self, budget: &Budget) -> Limited<Verdict> {
        let mut decider = Decider::new(&self.problem).with_cores();
        let mut found = decider.resume(&budget.share(2).capped(effort::LONG_SIDE_QUESTION));
        if found.is_err() && budget.poll().is_ok() {
            let turn = budget.share(3).capped(effort::LONG_SIDE_QUESTION);
            if let Ok(Some(argument)) = growth::by_completion(&self.problem, Property::Consistent, &[], &turn)
            {
                return Ok(Verdict::Yes(argument));
            }
            found = decider.resume(budget);
        }
        Ok(match found {
            Ok(Outcome::Sat(solution)) => Verdict::Yes(solution.argument()),
            Ok(Outcome::Unsat(refutation)) => Verdict::No(blame(&self.problem, refutation, budget)),
            Err(stop) => Verdict::Unknown(decider.obstacle(stop)),
        })
    }

    fn part_by_part(
        &self,
        wrt: &[Sort],
        budget: &Budget,
        examine: fn(&Analysis, &[Sort], &Budget) -> Limited<Verdict>,
    ) -> Limited<Verdict> {
        let parts = parts::relevant(&self.problem, wrt);
        if matches!(&parts[..], [(only, _)] if only.sorts == self.problem.sorts && only.sentences.len() == self.problem.sentences.len())
        {
            return examine(self, wrt, budget);
        }
        let mut last = wrt[0];
        let verdict = each(&parts, budget, Argument::Parts, |(part, own), budget| {
            last = own[0];
            examine(&Analysis::of(part.clone()), own, budget)
        })?;
        let Verdict::No(argument) = verdict else { return Ok(verdict) };
        // A counterexample in one part counts only if the other parts have a model too.
        Ok(match self.consistency(budget) {
            Verdict::Yes(model) => Verdict::No(Argument::Part(last, argument.into(), model.into())),
            Verdict::No(refutation) => Verdict::Yes(Argument::Vacuous(refutation.into())),
            Verdict::Unknown(obstacle) => Verdict::Unknown(Obstacle::NeedsConsistency(obstacle.into())),
        })
    }
}
