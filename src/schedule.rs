//! The one scheduler: searches that can be resumed take turns, on budgets that grow round by round.

use crate::budget::{Budget, Limited, Stop};

/// What came of a turn that was not cut short.
pub enum Turn<R> {
    Done(R),
    /// It can do no more.
    Retired,
    /// It has nothing to do this round.
    Passed,
}

pub struct Schedule<T> {
    pub tasks: Vec<T>,
    /// The ticks of a full turn in this round.
    pub ticks: u64,
    pub round: usize,
    next: usize,
    /// In per cent of the round before, and at most.
    growth: (u64, u64),
}

impl<T> Schedule<T> {
    pub fn new(tasks: Vec<T>, ticks: u64) -> Schedule<T> {
        Schedule { tasks, ticks, round: 1, next: 0, growth: (200, u64::MAX) }
    }

    pub fn growing(self, percent: u64, most: u64) -> Schedule<T> {
        Schedule { growth: (percent, most), ..self }
    }

    /// Gives each remaining task of this round a turn of `share(task, ticks)` ticks. Tasks may be added between passes.
    pub fn pass<R>(
        &mut self,
        budget: &Budget,
        share: impl Fn(&T, u64) -> u64,
        mut work: impl FnMut(&mut T, &Budget) -> Limited<Turn<R>>,
    ) -> Limited<Option<R>> {
        while let Some(task) = self.tasks.get_mut(self.next) {
            let turn = budget.capped(share(task, self.ticks));
            match work(task, &turn) {
                Ok(Turn::Done(result)) => return Ok(Some(result)),
                Ok(Turn::Passed) => self.next += 1,
                Err(stop) if stop != Stop::Memory && turn.poll().is_err() => {
                    self.next += 1;
                    budget.poll()?;
                }
                Ok(Turn::Retired) | Err(_) => drop(self.tasks.remove(self.next)),
            }
        }
        budget.poll().map(|()| None)
    }

    pub fn next_round(&mut self) {
        self.ticks = (self.ticks.saturating_mul(self.growth.0) / 100).max(self.ticks).min(self.growth.1);
        (self.next, self.round) = (0, self.round + 1);
    }

    /// Runs rounds until a task is done; `None` if all have retired. A lone task is never interrupted.
    pub fn run<R>(
        &mut self,
        budget: &Budget,
        share: impl Fn(&T, u64) -> u64,
        mut work: impl FnMut(&mut T, &Budget) -> Limited<Turn<R>>,
    ) -> Limited<Option<R>> {
        while !self.tasks.is_empty() {
            let alone = self.tasks.len() == 1;
            if let Some(result) =
                self.pass(budget, |task, ticks| if alone { u64::MAX } else { share(task, ticks) }, &mut work)?
            {
                return Ok(Some(result));
            }
            self.next_round();
        }
        Ok(None)
    }
}
