//! Finds proofs for the checker. The engines search fast and keep no record, so what they have
//! refuted is refuted again here, by instantiation or superposition with their logs on.

mod builder;
mod elements;

pub use builder::Builder;

use super::finite::sweep::Sweep;
use super::instantiation::Instantiator;
use super::superposition::{Prover, Saturation, Strategy};
use crate::budget::{Budget, Limited};
use crate::effort;
use crate::logic::{Clause, Literal, Op, Problem, Term};
use crate::proof::{Expansion, Proof, Step};
use crate::schedule::{Schedule, Turn};

pub enum Attempt {
    Proved(Proof),
    /// There is a model, which the evaluator has confirmed.
    Satisfiable,
}

/// A problem as steps that the engines can take in.
pub struct Input {
    pub builder: Builder,
    /// Quantifier-free premises, as they stand.
    pub ground: Vec<usize>,
    pub clauses: Vec<(Clause, usize)>,
}

impl Input {
    fn new(problem: &Problem, budget: &Budget) -> Limited<Input> {
        let mut input =
            Input { builder: Builder::new(&problem.builtins), ground: Vec::new(), clauses: Vec::new() };
        for premise in problem.sentences.iter().flat_map(Term::conjuncts) {
            budget.spend(30)?;
            if premise.is_ground() {
                input.ground.push(input.builder.add(Step::Premise(premise)));
            } else {
                input.clauses.extend(input.builder.clauses(&premise, 0, budget)?);
            }
        }
        let given: Vec<usize> =
            input.ground.iter().copied().chain(input.clauses.iter().map(|&(_, step)| step)).collect();
        for step in elements::of_card(&mut input.builder, &given, problem, budget)? {
            let formula = &input.builder.formulas[step];
            let parts = if formula.op == Op::Or { &formula.args } else { std::slice::from_ref(formula) };
            let literals = parts
                .iter()
                .map(Term::literal)
                .map(|(atom, positive)| Literal::new(atom.clone(), positive))
                .collect();
            input.clauses.push((Clause { literals, origin: 0, skolemised: false }, step));
        }
        Ok(input)
    }

    /// The same with clauses for the quantifier-free premises too.
    fn clausal(&self, budget: &Budget) -> Limited<Input> {
        let mut input =
            Input { builder: self.builder.clone(), ground: Vec::new(), clauses: self.clauses.clone() };
        for &step in &self.ground {
            input.clauses.extend(input.builder.clauses(&self.builder.formulas[step], 0, budget)?);
        }
        Ok(input)
    }
}

enum Task {
    Instantiation(Option<Box<Instantiator>>),
    Superposition(Strategy, Option<Box<(Prover, Input)>>),
    /// Only to expose an engine that was wrong.
    CounterModel(Option<Box<Sweep>>),
}

/// `None` if every engine has given up.
pub fn prove(problem: &Problem, budget: &Budget) -> Limited<Option<Attempt>> {
    if !problem.schemas.is_empty() {
        let mut refinement = super::schemas::Refinement::default();
        let mut turns = Schedule::new(vec![(), ()], effort::GOAL_TURN);
        let found = turns.run(
            budget,
            |_, ticks| ticks,
            |_, turn| refinement.resume(problem, turn).map(Turn::Done),
        )?;
        let Some(super::Outcome::Unsat(refutation)) = found else {
            return Ok(found.map(|_| Attempt::Satisfiable));
        };
        let core = super::decide::minimal_core(&refinement.current(problem)?, refutation.core, budget);
        let used = core
            .iter()
            .filter_map(|index| refinement.instances.get_index(index.checked_sub(problem.sentences.len())?));
        let instances: Vec<_> = used.cloned().collect();
        return Ok(
            match prove(&problem.instantiated(&instances).ok_or(crate::budget::Stop::Effort)?, budget)? {
                Some(Attempt::Proved(proof)) => Some(Attempt::Proved(Proof { instances, ..proof })),
                _ => None,
            },
        );
    }
    let (input, mut tasks) = (Input::new(problem, budget)?, vec![Task::Instantiation(None)]);
    if problem.builtins.is_empty() && !problem.is_ground() {
        tasks
            .extend([false, true].map(|always_select| Task::Superposition(Strategy { always_select }, None)));
    }
    let plain = problem.axiomatised();
    tasks.extend(plain.as_ref().map(|_| Task::CounterModel(None)));
    let share = |task: &Task, ticks: u64| match task {
        Task::Superposition(Strategy { always_select: true }, _) => ticks / 3,
        Task::CounterModel(_) => ticks / 6,
        _ => ticks,
    };
    let ticks = effort::FIRST_TURN + effort::SETUP[0] * input.builder.steps.len() as u64;
    Schedule::new(tasks, ticks).run(budget, share, |task, turn| {
        let proved = |builder: Builder, last: Option<usize>| {
            last.map_or(Turn::Retired, |last| Turn::Done(Attempt::Proved(builder.finish(last))))
        };
        Ok(match task {
            Task::Instantiation(slot) => {
                let own = started(slot, || Instantiator::recording(&input, &problem.builtins, turn))?;
                match own.settle(problem, turn)? {
                    None => return Ok(Turn::Retired),
                    Some(Ok(_)) => return Ok(Turn::Done(Attempt::Satisfiable)),
                    Some(Err(_)) => {}
                }
                let mut builder = input.builder.clone();
                let last = own.smt.refutation(&mut builder, budget)?;
                proved(builder, last)
            }
            Task::Superposition(strategy, slot) => {
                let (prover, input) = started(slot, || {
                    let input = input.clausal(turn)?;
                    Ok((Prover::recording(&input.clauses, *strategy, turn)?, input))
                })?;
                let Some(Saturation::Refuted(_)) = prover.resume(turn)? else { return Ok(Turn::Retired) };
                let last = prover.refutation(&input.clauses, &mut input.builder);
                proved(input.builder.clone(), last)
            }
            Task::CounterModel(slot) => {
                let sweep = started(slot, || Sweep::new(plain.as_ref().unwrap_or(problem), turn))?;
                sweep.resume(turn)?.map_or(Turn::Retired, |_| Turn::Done(Attempt::Satisfiable))
            }
        })
    })
}

fn started<T>(slot: &mut Option<Box<T>>, start: impl FnOnce() -> Limited<T>) -> Limited<&mut T> {
    match slot {
        Some(state) => Ok(state),
        None => Ok(slot.insert(Box::new(start()?))),
    }
}

/// Whether a proof of `goal` was found within `effort` ticks.
pub fn proves(problem: &Problem, goal: &Term, effort: u64, budget: &Budget) -> Limited<bool> {
    Ok(problem.sentences.iter().any(|sentence| sentence.is_variant_of(goal))
        || matches!(
            budget.turn(effort, |budget| prove(&problem.with([goal.not()]), budget))?,
            Some(Some(Attempt::Proved(_)))
        ))
}

/// The problem with clauses for all sentences but those that `stay`, and the steps that lead there.
pub fn expand(
    problem: &Problem,
    stay: impl Fn(&Term) -> bool,
    budget: &Budget,
) -> Limited<(Problem, Expansion)> {
    let (mut builder, mut kept) = (Builder::new(&problem.builtins), crate::util::Set::default());
    for sentence in &problem.sentences {
        if stay(sentence) {
            kept.insert(builder.add(Step::Premise(sentence.clone())));
            continue;
        }
        for part in sentence.conjuncts() {
            kept.extend(builder.clauses(&part, 0, budget)?.into_iter().map(|(_, step)| step));
        }
    }
    let expanded = problem.signature().with(kept.iter().map(|&step| builder.formulas[step].closed()));
    Ok((expanded, Expansion { steps: builder.steps.into(), kept: kept.into_iter().collect() }))
}
