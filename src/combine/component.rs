//! A theory as a black box: is this set of literals satisfiable? With a model, or with a core.

use crate::budget::{Budget, Limited};
use crate::effort;
use crate::logic::clause::clausify;
use crate::logic::fragment::Fragment;
use crate::logic::{Problem, Term};
use crate::proof::Engine;
use crate::solve::decide::minimal_core;
use crate::solve::instantiation::Instantiator;
use crate::solve::local::procedure::Procedure;
use crate::solve::{Decider, Oracle, Outcome, Refutation, Solution};
use crate::trace::{Decision, Obstacle};

pub trait Component {
    /// A solution gives each of `variables` a value. In a core, the literals are numbered after the axioms.
    fn check(&mut self, literals: &[Term], variables: &[Term], budget: &Budget) -> Limited<Outcome>;

    /// Why the last check gave no answer.
    fn obstacle(&self) -> Option<Obstacle>;

    /// What decides it, for the trace.
    fn describe(&self) -> Decision;
}

pub fn component<'a>(
    theory: &Problem,
    oracle: Option<&'a dyn Oracle>,
    budget: &Budget,
) -> Limited<Box<dyn Component + 'a>> {
    let bounded = theory.builtins.is_empty() && !theory.sentences.is_empty() && theory.is_ground();
    if !bounded && let Some(procedure) = Procedure::new(theory, true, budget)? {
        return Ok(Box::new(Decided { procedure, oracle }));
    }
    let fragment = Fragment::of(&clausify(&theory.sentences, budget)?, &theory.sorts);
    let terminates =
        theory.is_plain() && theory.sorts.iter().all(|&sort| fragment.cycle(sort, &[]).is_none());
    let instances = terminates.then(|| Instantiator::new(theory, true, budget)).transpose()?;
    Ok(Box::new(Axiomatised { theory: theory.clone(), instances, oracle, obstacle: None }))
}

/// Free symbols, a built-in theory, a dense order, or a local extension of these.
struct Decided<'a> {
    procedure: Procedure,
    oracle: Option<&'a dyn Oracle>,
}

impl Component for Decided<'_> {
    fn check(&mut self, literals: &[Term], variables: &[Term], budget: &Budget) -> Limited<Outcome> {
        variables.iter().try_for_each(|variable| self.procedure.mention(variable, budget))?;
        self.procedure.check(literals, self.oracle, budget)
    }

    fn obstacle(&self) -> Option<Obstacle> {
        self.procedure.obstacle.clone()
    }

    fn describe(&self) -> Decision {
        let reduced = &self.procedure.reduced;
        Decision::Procedure(
            reduced.problem.builtins.clone(),
            reduced.locals.iter().map(|local| (local.function, local.shape.clone())).collect(),
        )
    }
}

/// Any other theory.
struct Axiomatised<'a> {
    theory: Problem,
    /// Where instantiation is sure to end, its instances are kept from one check to the next.
    instances: Option<Instantiator>,
    oracle: Option<&'a dyn Oracle>,
    obstacle: Option<Obstacle>,
}

impl Component for Axiomatised<'_> {
    fn check(&mut self, literals: &[Term], variables: &[Term], budget: &Budget) -> Limited<Outcome> {
        let mut problem = self.theory.with(literals.iter().cloned());
        problem.symbols.extend(variables.iter().filter_map(Term::symbol));
        if let Some(instances) = &mut self.instances {
            variables.iter().try_for_each(|variable| instances.smt.mention(variable, budget))?;
            // Pigeonholes are better left to the model finder.
            let bounded = problem.sorts.iter().any(|&sort| problem.thresholds(sort).iter().any(|&n| n > 6));
            match budget
                .turn(if bounded { effort::CORE_STEP } else { effort::LONG_SIDE_QUESTION }, |budget| {
                    instances.check(literals, budget)
                })? {
                Some(Some(core)) => {
                    let used = core.assumptions.iter().map(|index| index + self.theory.sentences.len());
                    return Ok(Outcome::Unsat(Refutation::new(
                        used.chain(core.sentences.iter().copied()),
                        Engine::Instantiation,
                    )));
                }
                Some(None) => {
                    if let Some(model) =
                        Solution::Values(instances.smt.valuation.clone().into()).model(&problem, budget)?
                    {
                        return Ok(Outcome::Sat(Solution::Finite(model)));
                    }
                }
                None => {}
            }
        }
        let mut decider = Decider::new(&problem).with_cores().with_oracle(self.oracle);
        match decider.resume(budget).inspect_err(|&stop| self.obstacle = Some(decider.obstacle(stop)))? {
            Outcome::Unsat(Refutation { core, by }) => {
                Ok(Outcome::Unsat(Refutation::new(minimal_core(&problem, core, budget), by)))
            }
            sat => Ok(sat),
        }
    }

    fn obstacle(&self) -> Option<Obstacle> {
        self.obstacle.clone()
    }

    fn describe(&self) -> Decision {
        Decision::Search(self.instances.is_some())
    }
}
