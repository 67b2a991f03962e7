//! Two engines on two cores. A rival thread starts only when the first engine is not done at once.
//!
//! A refutation is taken from whichever has one first. Between two models, the one that took fewer
//! ticks wins, whatever the clock says, so every run shows the same model.

use crate::budget::{Budget, Limited, Stop, deep_stack_thread};
use crate::effort;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

/// A search that can be stopped and resumed; `None` means that there is nothing to find.
pub trait Engine<T> {
    fn resume(&mut self, budget: &Budget) -> Limited<Option<T>>;
}

type Report<T> = Limited<Option<T>>;
type Job<T> = Box<dyn FnOnce(&Budget) -> Report<T> + Send>;

enum Rival<T> {
    Waiting(Job<T>),
    Running(Budget, Receiver<Report<T>>),
    Done(u64, Report<T>),
}

pub struct Race<T> {
    /// `None` once it has finished or run out of memory.
    engine: Option<Box<dyn Engine<T>>>,
    found: Option<T>,
    ticks: u64,
    head_start: u64,
    rival: Rival<T>,
}

impl<T: Clone + Send + 'static> Race<T> {
    pub fn new(
        engine: Option<Box<dyn Engine<T>>>,
        rival: impl FnOnce(&Budget) -> Report<T> + Send + 'static,
    ) -> Race<T> {
        Race {
            engine,
            found: None,
            ticks: 0,
            head_start: effort::HEAD_START,
            rival: Rival::Waiting(Box::new(rival)),
        }
    }

    pub fn after(mut self, head_start: u64) -> Race<T> {
        self.head_start = head_start;
        self
    }

    pub fn resume(&mut self, budget: &Budget) -> Limited<Option<T>> {
        loop {
            self.listen(budget)?;
            let out = self.engine.is_none() && self.found.is_none();
            // The rival is credited with a little less than it did, so that a model rarely waits for it.
            let behind = |rival: u64| !out && self.head_start + rival + rival / 2 >= self.ticks;
            match (&self.rival, &self.found) {
                (Rival::Done(_, Ok(None)), Some(_)) => return Err(budget.fault()),
                (Rival::Done(_, Ok(None)), None) => return Ok(None),
                (Rival::Done(ticks, Ok(Some(found))), _) if !behind(*ticks) => {
                    return Ok(Some(found.clone()));
                }
                (Rival::Done(_, Err(stop)), _) if out => return Err(*stop),
                (Rival::Running(rival, _), Some(_)) if !behind(rival.spent()) => {}
                (_, Some(found)) => return Ok(Some(found.clone())),
                _ => {}
            }
            let Some(engine) = &mut self.engine else { continue };
            let start = budget.spent();
            let result = engine.resume(&budget.capped(effort::RACE_TURN));
            self.ticks += budget.spent() - start;
            match result {
                Ok(None) if matches!(self.rival, Rival::Done(_, Ok(Some(_)))) => return Err(budget.fault()),
                Ok(None) => return Ok(None),
                Ok(found) => (self.engine, self.found) = (None, found),
                Err(Stop::Memory) => self.engine = None,
                Err(_) => budget.poll()?,
            }
        }
    }

    /// Starts the rival when it is due, and takes its report if it has one.
    fn listen(&mut self, budget: &Budget) -> Limited<()> {
        if matches!(self.rival, Rival::Waiting(_))
            && (self.ticks > self.head_start || (self.engine.is_none() && self.found.is_none()))
            && let Rival::Waiting(work) =
                std::mem::replace(&mut self.rival, Rival::Done(0, Err(Stop::Memory)))
        {
            let (own, (sender, receiver)) = (budget.fork(), channel());
            let theirs = own.clone();
            if deep_stack_thread().spawn(move || sender.send(work(&theirs)).is_ok()).is_ok() {
                self.rival = Rival::Running(own, receiver);
            }
        }
        if let Rival::Running(rival, receiver) = &self.rival {
            let idle = self.engine.is_none();
            match receiver.recv_timeout(Duration::from_micros(if idle { 200 } else { 0 })) {
                Ok(report) => self.rival = Rival::Done(rival.spent(), report),
                // The rival panicked.
                Err(RecvTimeoutError::Disconnected) => return Err(budget.fault()),
                Err(RecvTimeoutError::Timeout) if idle && self.found.is_none() => {
                    budget.spend(effort::RACE_TURN)?
                }
                Err(RecvTimeoutError::Timeout) => budget.poll()?,
            }
        }
        Ok(())
    }
}

impl<T> Drop for Race<T> {
    fn drop(&mut self) {
        if let Rival::Running(rival, _) = &self.rival {
            rival.cancel();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Works for so many ticks, and then reports.
    struct Scripted(u64, Option<u8>);

    impl Engine<u8> for Scripted {
        fn resume(&mut self, budget: &Budget) -> Report<u8> {
            while self.0 > 0 {
                self.0 -= 1;
                budget.spend(effort::RACE_TURN / 2)?;
            }
            Ok(self.1)
        }
    }

    fn race(engine: Option<Scripted>, rival: Rival<u8>) -> Race<u8> {
        Race {
            engine: engine.map(|own| Box::new(own) as _),
            found: None,
            ticks: 0,
            head_start: effort::HEAD_START,
            rival,
        }
    }

    #[test]
    fn a_rival_that_panics_is_a_fault() {
        let mut race = race(None, Rival::Waiting(Box::new(|_| panic!("a broken rival"))));
        assert_eq!(race.resume(&Budget::unlimited()), Err(Stop::Fault));
    }

    #[test]
    fn a_model_against_a_refutation_is_a_fault_either_way_round() {
        let mut holding = race(None, Rival::Done(0, Ok(None)));
        holding.found = Some(1);
        assert_eq!(holding.resume(&Budget::unlimited()), Err(Stop::Fault));
        let mut refuting = race(Some(Scripted(1, None)), Rival::Done(effort::PROOF, Ok(Some(1))));
        assert_eq!(refuting.resume(&Budget::unlimited()), Err(Stop::Fault));
        let mut agreeing = race(Some(Scripted(1, Some(2))), Rival::Done(effort::PROOF, Ok(Some(1))));
        assert_eq!(agreeing.resume(&Budget::unlimited()), Ok(Some(2)));
    }
}
