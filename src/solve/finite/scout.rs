//! Any model of an algebra's laws, sought on the second core.
//!
//! Refuting a size often takes far longer than finding a model of the next, and a model with a given
//! automorphism has few cells to guess. So many short searches take turns: one for each size and manner.

use super::cells::CellEngine;
use super::linear::Linear;
use super::prepare::Prepared;
use super::{Finder, by_cells, symmetry};
use crate::budget::{Budget, Limited, deep_stack_thread};
use crate::effort;
use crate::logic::{Model, Problem, Sizes, eval};
use crate::schedule::{Schedule, Turn};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

const FIRST_SIZES: usize = 4;
const LAST_ROUND_TO_GROW: usize = 8;
const MOST_LITERALS: usize = 40_000;

#[derive(Clone, Copy)]
pub struct Manner {
    /// The length of the cycles of an automorphism, or 1.
    pub period: usize,
    pub by_activity: bool,
}

enum Task {
    Linear(Box<Linear>),
    Cells(Sizes, Manner, Option<Box<CellEngine>>),
}

impl Finder {
    pub fn in_manner(
        &self,
        prepared: &Prepared,
        sizes: &Sizes,
        manner: Manner,
        budget: &Budget,
    ) -> Limited<CellEngine> {
        let mut engine = if manner.period == 1 {
            by_cells(prepared, sizes, &self.distinct(), budget)?
        } else {
            let mut engine = CellEngine::new(prepared, sizes, budget)?;
            symmetry::demand_automorphism(
                &mut engine.solver,
                &engine.structure,
                &prepared.lawful_symbols(),
                manner.period,
            );
            engine
        };
        engine.solver.theory.by_activity = manner.by_activity;
        Ok(engine)
    }
}

fn search(problem: &Problem, floor: usize, budget: &Budget) -> Limited<Option<Model>> {
    let mut finder = Finder::new(problem, budget)?;
    finder.strengthen(budget)?;
    let Some(prepared) = finder.algebra() else { return Ok(None) };
    let clauses = crate::logic::clause::clausify(&problem.sentences, budget)?;
    let mut schedule = Schedule::new(
        Vec::from_iter(Linear::new(problem, &clauses).map(|own| Task::Linear(own.into()))),
        effort::SCOUT_TURN,
    );
    let last = finder.fragment.caps.values().min().copied().unwrap_or(usize::MAX);
    let mut sizes =
        (floor.max(5)..=last).map(|size| Sizes::from_iter([(problem.sorts[0], size)])).take_while(|own| {
            prepared.symbols.iter().all(|&symbol| own.cells(symbol) < MOST_LITERALS / own.largest())
        });
    loop {
        let count = if schedule.round == 1 {
            FIRST_SIZES
        } else {
            usize::from(schedule.round <= LAST_ROUND_TO_GROW || schedule.tasks.len() < 4)
        };
        for sizes in sizes.by_ref().take(count) {
            let size = sizes.largest();
            let manners = [(1, false), (size - 1, false), (size, false), (3, true), (1, true), (2, true)];
            schedule.tasks.extend(manners.map(|(period, by_activity)| {
                Task::Cells(sizes.clone(), Manner { period, by_activity }, None)
            }));
        }
        if schedule.tasks.is_empty() {
            return Ok(None);
        }
        let is_first = schedule.round == 1;
        let share = |task: &Task, ticks: u64| match task {
            Task::Cells(_, Manner { period: 1, by_activity: false }, _) => 2 * ticks,
            Task::Cells(_, Manner { period: 1 | 2, .. }, _) => {
                if is_first {
                    0
                } else {
                    ticks / 2
                }
            }
            _ => ticks,
        };
        let found = schedule.pass(budget, share, |task, turn| {
            turn.poll()?;
            let found = match task {
                Task::Linear(linear) => linear.resume(turn)?,
                Task::Cells(sizes, manner, slot) => {
                    let engine = match slot {
                        Some(engine) => engine,
                        None => slot.insert(finder.in_manner(prepared, sizes, *manner, budget)?.into()),
                    };
                    engine
                        .solver
                        .solve(&[], turn)?
                        .then(|| engine.model().over(problem.symbols.iter().copied()))
                }
            };
            Ok(found.map_or(Turn::Retired, Turn::Done))
        })?;
        if let Some(model) = found {
            return eval::confirm(&model, problem, budget).map(|()| Some(model));
        }
        schedule.next_round();
    }
}

pub struct Scout {
    budget: Budget,
    reports: Receiver<Option<Model>>,
    report: Option<Option<Model>>,
}

impl Scout {
    /// No model is smaller than `floor`.
    pub fn start(problem: &Problem, floor: usize, budget: &Budget) -> Option<Scout> {
        let (own, problem, (sender, reports)) = (budget.fork(), problem.clone(), channel());
        let theirs = own.clone();
        deep_stack_thread()
            .spawn(move || sender.send(search(&problem, floor, &theirs).ok().flatten()).is_ok())
            .ok()?;
        Some(Scout { budget: own, reports, report: None })
    }

    /// The model, if it took at most `ticks`. With `waits`, that does not depend on the clock.
    pub fn found_within(&mut self, ticks: u64, waits: bool, budget: &Budget) -> Limited<Option<Model>> {
        while self.report.is_none() {
            let waits = waits && self.budget.spent() <= ticks;
            match self.reports.recv_timeout(Duration::from_micros(if waits { 100 } else { 0 })) {
                Ok(report) => self.report = Some(report),
                // The scout panicked.
                Err(RecvTimeoutError::Disconnected) => return Err(budget.fault()),
                Err(RecvTimeoutError::Timeout) if waits && budget.fork().poll().is_ok() => {}
                Err(RecvTimeoutError::Timeout) => break,
            }
        }
        Ok(self.report.clone().flatten().filter(|_| self.budget.spent() <= ticks))
    }
}

impl Drop for Scout {
    fn drop(&mut self) {
        self.budget.cancel();
    }
}
