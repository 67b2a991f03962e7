//! Satisfiability of any problem: the engines take turns on growing budgets until one answers.

use super::elimination::{self, Eliminator};
use super::finite::{leaps, scout::Scout, sweep::Sweep};
use super::infinite::completion::term_model;
use super::infinite::interpretation::Interpreter;
use super::infinite::invariants::invariant_model;
use super::infinite::recursion::recursive_model;
use super::instantiation::Instantiator;
use super::local::procedure::Procedure;
use super::schemas::{Refinement, unfolded_model};
use super::superposition::{Prover, Saturation, Strategy};
use super::{Oracle, Outcome, Refutation, Solution};
use crate::budget::{Budget, Limited, Stop};
use crate::effort;
use crate::logic::{Problem, Term};
use crate::proof::{Argument, Engine, Trust};
use crate::schedule::{Schedule, Turn};
use crate::trace::{Obstacle, Progress};

/// With more conjuncts than this, setting engines up costs more than running them.
const HUGE: u64 = 20_000;

/// An engine, and its state once it has started.
struct Task {
    engine: Engine,
    /// Superposition runs a second time with the other strategy.
    is_second: bool,
    state: Option<State>,
}

enum State {
    Procedure(Box<Procedure>),
    Finite(Box<Sweep>),
    Elimination(Box<Eliminator>),
    Leaps(Box<leaps::Leaps>),
    Instantiation(Box<Instantiator>),
    Superposition(Box<Prover>),
    Interpretation(Box<Interpreter>),
}

/// A search that can be resumed after a stop.
pub struct Decider<'a> {
    schedule: Schedule<Task>,
    shared: Shared<'a>,
    /// Whether a saturation is second best.
    prefers_models: bool,
}

/// What the engines read, and what they have to report if none answers.
struct Shared<'a> {
    problem: Problem,
    /// The problem with axioms for its built-in theories, if they have any.
    plain: Option<Problem>,
    with_cores: bool,
    oracle: Option<&'a dyn Oracle>,
    /// No model has all its sorts smaller than this.
    floor: usize,
    obstacle: Option<Obstacle>,
    short_of_memory: bool,
    /// Whether the procedure is still at work.
    may_be_local: bool,
    /// With the ticks that the engines have spent since it set out.
    scout: Option<(Scout, u64)>,
    may_scout: bool,
    refinement: Refinement,
    is_refining: bool,
    /// The sizes at which the unfolded schemas gave no model.
    failed: crate::util::Set<Vec<Option<usize>>>,
}

impl<'a> Decider<'a> {
    pub fn new(problem: &Problem) -> Decider<'a> {
        use Engine::*;
        let plain = problem.axiomatised();
        let bounded = problem.sorts.iter().any(|&sort| !problem.thresholds(sort).is_empty());
        let conjuncts: u64 = problem.sentences.iter().map(|sentence| sentence.conjuncts().len() as u64).sum();
        let engines = match (problem.is_ground(), plain.is_some()) {
            _ if !problem.schemas.is_empty() => vec![Instances, Unfolding],
            // Clause learning is poor at pigeonholes, which the model finder's cliques see at once.
            (true, true) if bounded && problem.builtins.is_empty() => vec![FiniteSearch, Procedure],
            (true, true) if bounded => vec![Procedure, FiniteSearch],
            (true, _) => vec![Procedure],
            // Each engine keeps its own copy of the clauses.
            (false, true) if conjuncts > HUGE => vec![Procedure, FiniteSearch, Instantiation],
            (false, true) => {
                vec![
                    FiniteSearch,
                    Procedure,
                    Instantiation,
                    Superposition,
                    Interpretation,
                    Superposition,
                    Leaps,
                ]
            }
            (false, false) if elimination::applies(problem) => vec![Elimination, Instantiation],
            (false, false) => vec![Procedure, Instantiation, Interpretation],
        };
        let task = |(index, &engine): (usize, &Engine)| Task {
            engine,
            is_second: engines[..index].contains(&engine),
            state: None,
        };
        // Setting an engine up cannot be resumed, so the first turn must be long enough for it.
        let ticks = effort::FIRST_TURN + conjuncts * effort::SETUP[usize::from(conjuncts > HUGE)];
        Decider {
            schedule: Schedule::new(engines.iter().enumerate().map(task).collect(), ticks),
            prefers_models: true,
            shared: Shared {
                problem: problem.clone(),
                plain,
                with_cores: false,
                oracle: None,
                floor: 1,
                obstacle: None,
                short_of_memory: false,
                may_be_local: false,
                scout: None,
                may_scout: false,
                refinement: Refinement::default(),
                is_refining: true,
                failed: Default::default(),
            },
        }
    }

    /// For a problem that is probably unsatisfiable: provers first, and no search for infinite models.
    pub fn for_proof(mut self) -> Decider<'a> {
        self.prefers_models = false;
        if !self.shared.problem.is_ground() {
            self.keep(|engine| {
                !matches!(
                    engine,
                    Engine::Interpretation | Engine::Procedure | Engine::Unfolding | Engine::Leaps
                )
            });
            self.schedule.tasks.sort_by_key(|task| task.engine == Engine::FiniteSearch || task.is_second);
        }
        self
    }

    /// For a caller that searches for finite models itself.
    pub fn without_finite_search(mut self) -> Decider<'a> {
        self.keep(|engine| engine != Engine::FiniteSearch);
        self
    }

    pub fn with_cores(mut self) -> Decider<'a> {
        self.shared.with_cores = true;
        self
    }

    pub fn with_oracle(mut self, oracle: Option<&'a dyn Oracle>) -> Decider<'a> {
        self.shared.oracle = oracle;
        self
    }

    /// Drops the other engines.
    pub fn keep(&mut self, wanted: impl Fn(Engine) -> bool) {
        self.schedule.tasks.retain(|task| wanted(task.engine));
    }

    /// Whether no engine could still answer.
    pub fn is_exhausted(&self) -> bool {
        self.schedule.tasks.is_empty()
    }

    pub fn resume(&mut self, budget: &Budget) -> Limited<Outcome> {
        // Readings rest on the other engines' proofs.
        let is_needed = !self.prefers_models && crate::testing::allows(budget, Engine::Interpretation);
        self.keep(|engine| is_needed || crate::testing::allows(budget, engine));
        self.shared.may_scout = self.schedule.tasks.iter().any(|task| task.engine == Engine::Leaps);
        let share = |task: &Task, ticks| if task.is_second { ticks / 3 } else { ticks };
        let found = self.schedule.run(budget, share, |task, budget| self.shared.turn(task, budget));
        // Of two models, the one that took fewer ticks is shown, whatever the clock says.
        let found = match found {
            Ok(Some(Outcome::Unsat(_))) => found?,
            _ => self.shared.scouted(true, budget)?.map_or(found, |own| Ok(Some(own)))?,
        };
        let found = match found {
            Some(Outcome::Sat(Solution::Argued { argument, sketch }))
                if self.prefers_models && argument.is_trusted() && !self.shared.problem.is_ground() =>
            {
                // The other engines may yet find a model that can be checked, or contradict this one.
                self.keep(|engine| engine != Engine::Superposition);
                self.prefers_models = false;
                match budget
                    .turn(effort::CROSS_EXAMINATION + 4 * self.schedule.ticks, |budget| self.resume(budget))
                {
                    Ok(Some(Outcome::Unsat(_))) | Err(Stop::Fault) => return Err(budget.fault()),
                    Ok(Some(model)) => Some(model),
                    _ => Some(Outcome::Sat(Solution::Argued { argument, sketch })),
                }
            }
            other => other,
        };
        found.ok_or(if self.shared.short_of_memory { Stop::Memory } else { Stop::Effort })
    }

    /// Why there is no answer after `stop`.
    pub fn obstacle(&self, stop: Stop) -> Obstacle {
        let Shared { problem, plain, floor, obstacle, short_of_memory, .. } = &self.shared;
        let progress = match (floor, plain) {
            _ if problem.is_ground() => Progress::Procedure,
            _ if !problem.schemas.is_empty() => Progress::NoModelBelow(1, false),
            (1, None) => Progress::NotLocal,
            _ => Progress::NoModelBelow(*floor, *short_of_memory && stop != Stop::Memory),
        };
        obstacle
            .clone()
            .filter(|_| !matches!(stop, Stop::Interrupted | Stop::Fault))
            .unwrap_or(Obstacle::Stopped(stop, progress))
    }
}

impl Shared<'_> {
    fn scouted(&mut self, waits: bool, budget: &Budget) -> Limited<Option<Outcome>> {
        let Some((scout, ticks)) = &mut self.scout else { return Ok(None) };
        Ok(scout.found_within(*ticks, waits, budget)?.map(|model| Outcome::Sat(Solution::Finite(model))))
    }

    fn turn(&mut self, task: &mut Task, budget: &Budget) -> Limited<Turn<Outcome>> {
        if let Some(found) = self.scouted(false, budget)? {
            return Ok(Turn::Done(found));
        }
        let is_early = match task.engine {
            // The sweep's models are smaller, and the procedure's have values, which a reading has not.
            Engine::Leaps if budget.left() >= u64::MAX / 2 => return Ok(Turn::Retired),
            Engine::Leaps => budget.left() < effort::LAW,
            Engine::Interpretation => self.may_be_local && budget.left() < effort::SIDE_QUESTION,
            _ => false,
        };
        if is_early {
            return budget.spend(100).map(|()| Turn::Passed);
        }
        let (start, found) = (budget.spent(), self.run(task, budget));
        if !matches!(found, Ok(Some(_))) {
            self.scout.iter_mut().for_each(|(_, ticks)| *ticks += budget.spent() - start);
        }
        if let Some(State::Finite(sweep)) = &mut task.state
            && found.is_err()
            && self.may_scout
            && self.scout.is_none()
            && sweep.finder.algebra().is_some()
        {
            self.scout = Scout::start(&sweep.finder.problem, sweep.level, budget).map(|own| (own, 0));
            sweep.finder.head_start = effort::SCOUTED_HEAD_START;
        }
        if task.engine == Engine::Procedure {
            self.may_be_local = found.is_err() && budget.poll().is_err();
        }
        self.short_of_memory |= matches!(found, Err(Stop::Memory)) && task.engine != Engine::Superposition;
        // It has more to try as long as the other search shows it new sizes.
        let waits = task.engine == Engine::Unfolding
            && budget.spend(effort::FIRST_TURN / 10).is_ok()
            && self.is_refining;
        Ok(found?.map_or(if waits { Turn::Passed } else { Turn::Retired }, Turn::Done))
    }
    /// `None` if the engine can do no more.
    fn run(&mut self, task: &mut Task, budget: &Budget) -> Limited<Option<Outcome>> {
        let (problem, plain, engine) =
            (&self.problem, self.plain.as_ref().unwrap_or(&self.problem), task.engine);
        let axiomatised = |argument: Argument| match problem.builtins.is_empty() || self.plain.is_none() {
            true => argument,
            false => Argument::Axiomatised(argument.into()),
        };
        let argued =
            |argument| Outcome::Sat(Solution::Argued { argument: axiomatised(argument), sketch: None });
        if engine == Engine::Unfolding {
            let found = unfolded_model(problem, &self.refinement.seen, &mut self.failed, budget)?;
            return Ok(found.map(|argument| Outcome::Sat(Solution::Argued { argument, sketch: None })));
        }
        if engine == Engine::Instances {
            let found = self.refinement.resume(problem, budget);
            self.is_refining = found.is_ok() || budget.poll().is_err();
            return Ok(Some(match found? {
                Outcome::Unsat(own) => Outcome::Unsat(Refutation::new(
                    own.core.into_iter().filter(|&index| index < problem.sentences.len()),
                    engine,
                )),
                sat => sat,
            }));
        }
        let state = match &mut task.state {
            Some(state) => state,
            slot => slot.insert(match engine {
                Engine::FiniteSearch => State::Finite(Box::new(Sweep::new(plain, budget)?)),
                Engine::Elimination => State::Elimination(Box::new(Eliminator::new(problem))),
                Engine::Leaps => State::Leaps(Box::new(leaps::Leaps::new(plain, budget)?)),
                Engine::Instantiation => {
                    State::Instantiation(Box::new(Instantiator::new(problem, self.with_cores, budget)?))
                }
                Engine::Superposition => State::Superposition(Box::new(Prover::new(
                    plain,
                    Strategy { always_select: task.is_second },
                    budget,
                )?)),
                Engine::Interpretation => {
                    if let Some(argument) = invariant_model(plain, budget)? {
                        return Ok(Some(argued(argument)));
                    }
                    let direct = if plain.builtins.is_empty() { term_model } else { recursive_model };
                    let effort = if plain.builtins.is_empty() { effort::FACT } else { effort::SIDE_QUESTION };
                    if let Some(argument) = budget.turn(effort, |budget| direct(plain, budget))?.flatten() {
                        return Ok(Some(argued(argument)));
                    }
                    State::Interpretation(Box::new(Interpreter::new(
                        plain,
                        &Default::default(),
                        &[],
                        budget,
                    )?))
                }
                _ => {
                    let Some(mut procedure) = Procedure::new(problem, self.with_cores, budget)? else {
                        return Ok(None);
                    };
                    if !self.with_cores && problem.builtins.is_empty() && problem.is_ground() {
                        procedure.break_symmetries(budget)?;
                    }
                    State::Procedure(Box::new(procedure))
                }
            }),
        };
        let all = 0..problem.sentences.len();
        let refuted = |core: Vec<usize>| {
            Outcome::Unsat(Refutation::new(core.into_iter().filter(|index| all.contains(index)), engine))
        };
        Ok(match state {
            State::Procedure(procedure) => {
                let outcome = procedure.check(&[], self.oracle, budget);
                self.obstacle = procedure.obstacle.take().or(self.obstacle.take());
                Some(outcome?)
            }
            State::Leaps(leaps) => {
                leaps.linear.take_if(|_| self.scout.is_some());
                leaps.resume(self.floor, budget)?.map(|model| Outcome::Sat(Solution::Finite(model)))
            }
            State::Elimination(eliminator) => {
                let plain = eliminator.resume(problem, budget)?;
                let mut decider = Decider::new(&plain).with_oracle(self.oracle);
                decider.shared.with_cores = self.with_cores;
                Some(match decider.resume(budget)? {
                    Outcome::Unsat(own) => refuted(own.core),
                    Outcome::Sat(Solution::Values(mut own)) => {
                        std::sync::Arc::make_mut(&mut own).builtins =
                            crate::logic::builtin::Builtins::new(&problem.builtins);
                        Outcome::Sat(Solution::Values(own))
                    }
                    other => other,
                })
            }
            State::Finite(sweep) => {
                let found = sweep.resume(budget);
                self.floor = sweep.level;
                Some(found?.map_or_else(
                    || refuted(all.clone().collect()),
                    |model| Outcome::Sat(Solution::Finite(model)),
                ))
            }
            State::Instantiation(instantiator) => {
                instantiator.settle(problem, budget)?.map(|found| match found {
                    Ok(solution) => Outcome::Sat(solution),
                    Err(core) => refuted(core.sentences),
                })
            }
            State::Interpretation(interpreter) => interpreter.resume(budget)?.map(argued),
            State::Superposition(prover) => prover.resume(budget)?.map(|saturation| match saturation {
                Saturation::Refuted(core) => refuted(core),
                Saturation::Saturated(count) => argued(Argument::Trusted(Trust::Saturation(count))),
            }),
        })
    }
}

pub fn decide(problem: &Problem, budget: &Budget) -> Limited<Outcome> {
    Decider::new(problem).resume(budget)
}

/// Whether `goal` was proved within `effort` ticks.
pub fn entails(problem: &Problem, goal: &Term, effort: u64, budget: &Budget) -> Limited<bool> {
    Ok(problem.sentences.iter().any(|sentence| sentence.is_variant_of(goal))
        || refutes(&problem.with([goal.not()]), effort, budget)?)
}

/// Whether the problem was proved unsatisfiable within `effort` ticks.
pub fn refutes(problem: &Problem, effort: u64, budget: &Budget) -> Limited<bool> {
    Ok(budget
        .turn(effort, |budget| Decider::new(problem).for_proof().resume(budget))?
        .is_some_and(|outcome| !outcome.is_sat()))
}

/// Drops what a short effort shows to be needless from the `core` of a refutation.
pub fn minimal_core(problem: &Problem, core: Vec<usize>, budget: &Budget) -> Vec<usize> {
    if core.len() > 200 {
        return core;
    }
    let (signature, budget) = (problem.signature(), budget.capped(effort::CORE));
    shrink(core, |fewer| {
        refutes(
            &signature.with(fewer.iter().map(|&index| problem.sentences[index].clone())),
            effort::CORE_STEP,
            &budget,
        )
    })
}

/// The argument for a refutation, with as few sentences to blame as a short effort finds.
pub fn blame(problem: &Problem, refutation: Refutation, budget: &Budget) -> Argument {
    Refutation { core: minimal_core(problem, refutation.core, budget), ..refutation }.argument(problem)
}

/// Shrinks a list of `items` of which `suffices` holds, dropping halves before single items.
pub fn shrink<T: Clone>(mut items: Vec<T>, mut suffices: impl FnMut(&[T]) -> Limited<bool>) -> Vec<T> {
    let mut chunk = items.len().max(1);
    loop {
        let mut end = items.len();
        while end > 0 {
            let start = end.saturating_sub(chunk);
            let fewer = [&items[..start], &items[end..]].concat();
            match suffices(&fewer) {
                Ok(true) => items = fewer,
                Ok(false) => {}
                Err(_) => return items,
            }
            end = start;
        }
        if chunk == 1 {
            return items;
        }
        chunk = if items.len() <= 8 { 1 } else { chunk.div_ceil(2) };
    }
}
