//! The one budget that every long loop polls, for the time limit, the memory limit and Ctrl-C.
//!
//! Work is also counted in *ticks* of roughly ten nanoseconds. Engines take turns on ticks, not on
//! the clock, so that the same input gets the same proof on a busy machine.

use crate::memory;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// Ticks in about a millisecond.
pub const MS: u64 = 100_000;
const POLL_EVERY: u64 = MS / 4;
const WATCH_EVERY: Duration = Duration::from_millis(3);

/// Why a search ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Timeout,
    Interrupted,
    /// The turn's ticks are used up.
    Effort,
    /// One engine's tables would be too big; another may do.
    Memory,
    /// The process has passed its limit.
    MemoryLimit,
    /// Two engines disagreed, or one broke down.
    Fault,
}

pub type Limited<T> = Result<T, Stop>;

impl std::fmt::Display for Stop {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(match self {
            Stop::Timeout => "the time limit was reached",
            Stop::Interrupted => "interrupted",
            Stop::Effort => "the search gave up",
            Stop::Memory => "the grounding is too big for memory",
            Stop::MemoryLimit => "the memory limit was reached",
            Stop::Fault => {
                "two parts of combo-repl disagree, so neither is believed; please report this input"
            }
        })
    }
}

/// A handle with which another thread interrupts a session and watches its progress.
#[derive(Clone, Default)]
pub struct Control(Arc<Signals>);

#[derive(Default)]
struct Signals {
    interrupted: AtomicBool,
    faulted: AtomicBool,
    out_of_memory: AtomicBool,
    memory: memory::Watch,
    /// In microseconds from the start of the command.
    next_watch: AtomicU64,
    #[cfg(test)]
    switches: Mutex<crate::testing::Switches>,
    /// The start, the lines that are settled, and what is being done.
    progress: Mutex<Option<(Instant, String, String)>>,
}

impl Control {
    /// Stops the running command, which then answers `unknown`.
    pub fn interrupt(&self) {
        self.0.interrupted.store(true, Relaxed);
    }

    /// Whether [`Control::interrupt`] was called during the latest run.
    pub fn is_interrupted(&self) -> bool {
        self.0.interrupted.load(Relaxed)
    }

    /// How long the running command has worked and what it has reached, if one is running.
    pub fn progress(&self) -> Option<(Duration, String)> {
        let progress = self.0.progress.lock().ok()?;
        progress.as_ref().map(|(start, settled, text)| (start.elapsed(), format!("{settled}{text}")))
    }

    #[cfg(test)]
    pub(crate) fn switch(&self, switches: crate::testing::Switches) {
        *self.0.switches.lock().unwrap() = switches;
    }

    pub(crate) fn resume(&self) {
        self.0.interrupted.store(false, Relaxed);
    }

    /// Whether [`Budget::fault`] was called since the latest budget was made.
    pub(crate) fn has_faulted(&self) -> bool {
        self.0.faulted.load(Relaxed)
    }

    pub(crate) fn set_working(&self, working: bool) {
        if let Ok(mut progress) = self.0.progress.lock() {
            *progress = working.then(|| (Instant::now(), String::new(), "working".into()));
        }
    }
}

#[derive(Clone)]
pub struct Budget {
    meter: Arc<Meter>,
    control: Control,
    /// `None` if memory is not watched.
    start: Option<Instant>,
    deadline: Option<Instant>,
    ceiling: u64,
}

/// Only one thread spends on a meter; others may read or cancel it.
#[derive(Default)]
struct Meter {
    spent: AtomicU64,
    next_poll: AtomicU64,
    cancelled: AtomicBool,
    parent: Option<Arc<Meter>>,
}

impl Meter {
    fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed) || self.parent.as_ref().is_some_and(|parent| parent.is_cancelled())
    }
}

impl Budget {
    pub fn new(timeout: Option<Duration>, control: &Control) -> Budget {
        control.0.faulted.store(false, Relaxed);
        control.0.out_of_memory.store(false, Relaxed);
        control.0.next_watch.store(WATCH_EVERY.as_micros() as u64, Relaxed);
        control.0.memory.restart();
        let start = Instant::now();
        let deadline = timeout.and_then(|limit| start.checked_add(limit));
        Budget {
            meter: Arc::default(),
            control: control.clone(),
            start: Some(start),
            deadline,
            ceiling: u64::MAX,
        }
    }

    /// For work that the size of the input already bounds.
    pub fn unlimited() -> Budget {
        Budget { start: None, ..Budget::new(None, &Control::default()) }
    }

    #[inline]
    pub fn spend(&self, ticks: u64) -> Limited<()> {
        let spent = self.spent().saturating_add(ticks);
        self.meter.spent.store(spent, Relaxed);
        if spent < self.ceiling.min(self.meter.next_poll.load(Relaxed)) { Ok(()) } else { self.poll() }
    }

    /// Once it is, it stays so for the whole command.
    fn is_out_of_memory(&self, now: Instant) -> bool {
        let signals = &self.control.0;
        if let Some(age) = self.start.map(|start| now - start)
            && age.as_micros() as u64 >= signals.next_watch.load(Relaxed)
        {
            signals.next_watch.store((age + WATCH_EVERY).as_micros() as u64, Relaxed);
            signals.out_of_memory.fetch_or(signals.memory.is_exceeded(), Relaxed);
        }
        signals.out_of_memory.load(Relaxed)
    }

    pub fn poll(&self) -> Limited<()> {
        let now = Instant::now();
        if self.control.has_faulted() {
            Err(Stop::Fault)
        } else if self.control.is_interrupted() || self.meter.is_cancelled() {
            Err(Stop::Interrupted)
        } else if self.is_out_of_memory(now) {
            Err(Stop::MemoryLimit)
        } else if self.deadline.is_some_and(|deadline| now >= deadline) {
            Err(Stop::Timeout)
        } else if self.spent() >= self.ceiling {
            Err(Stop::Effort)
        } else {
            self.meter.next_poll.store(self.spent() + POLL_EVERY, Relaxed);
            Ok(())
        }
    }

    #[inline]
    pub fn spent(&self) -> u64 {
        self.meter.spent.load(Relaxed)
    }

    /// The ticks that remain.
    pub fn left(&self) -> u64 {
        self.ceiling.saturating_sub(self.spent())
    }

    /// This budget, ending after `ticks` more at the latest.
    pub fn capped(&self, ticks: u64) -> Budget {
        Budget { ceiling: self.ceiling.min(self.spent().saturating_add(ticks)), ..self.clone() }
    }

    /// Gives `work` one turn. `None` means that the turn ended first but this budget has not.
    pub fn turn<T>(&self, ticks: u64, work: impl FnOnce(&Budget) -> Limited<T>) -> Limited<Option<T>> {
        match work(&self.capped(ticks)) {
            Ok(value) => Ok(Some(value)),
            Err(_) => self.poll().map(|()| None),
        }
    }

    /// One of `parts` equal shares of the time left, so that later questions get theirs.
    pub fn share(&self, parts: u32) -> Budget {
        let now = Instant::now();
        let deadline = self.deadline.map(|end| now + end.saturating_duration_since(now) / parts);
        Budget { deadline, ..self.clone() }
    }

    /// A budget for another thread: the same deadline and Ctrl-C, but its own ticks.
    pub fn fork(&self) -> Budget {
        let meter = Meter { parent: Some(self.meter.clone()), ..Meter::default() };
        Budget { meter: meter.into(), ceiling: u64::MAX, ..self.clone() }
    }

    /// Ends the whole command, so that no other engine can turn the fault into an answer.
    pub fn fault(&self) -> Stop {
        self.control.0.faulted.store(true, Relaxed);
        self.meter.next_poll.store(0, Relaxed);
        Stop::Fault
    }

    #[cfg(test)]
    pub fn switches(&self) -> crate::testing::Switches {
        *self.control.0.switches.lock().unwrap()
    }

    /// A budget of its own that lasts at least `time`, for finishing what has been found.
    pub fn lasting(&self, time: Duration) -> Budget {
        Budget { deadline: self.deadline.map(|end| end.max(Instant::now() + time)), ..self.fork() }
    }

    /// Stops whoever spends on this (forked) budget.
    pub fn cancel(&self) {
        self.meter.cancelled.store(true, Relaxed);
    }

    pub fn report(&self, text: impl FnOnce() -> String) {
        if let Ok(mut progress) = self.control.0.progress.lock()
            && let Some((.., shown)) = progress.as_mut()
        {
            *shown = text();
        }
    }

    /// Keeps a line above whatever is reported later.
    pub fn report_settled(&self, line: &str) {
        if let Ok(mut progress) = self.control.0.progress.lock()
            && let Some((_, settled, shown)) = progress.as_mut()
        {
            *settled += &format!("{line}\n  ");
            *shown = "working".into();
        }
    }
}

/// Walks over terms recurse, and input may nest tens of thousands deep. Untouched stack costs nothing.
pub fn deep_stack_thread() -> std::thread::Builder {
    std::thread::Builder::new().stack_size((512 << 20).min(memory::address_space() / 10))
}

/// The results of `work` on each item, in order. The cores take the items in turn.
pub fn in_parallel<T: Sync, R: Send>(
    items: &[T],
    budget: &Budget,
    work: impl Fn(&T, &Budget) -> Limited<R> + Sync,
) -> Limited<Vec<R>> {
    let (next, all, failure) = (AtomicUsize::new(0), budget.fork(), std::sync::OnceLock::new());
    let worker = || {
        let (budget, mut results) = (all.fork(), Vec::new());
        while let index = next.fetch_add(1, Relaxed)
            && let Some(item) = items.get(index)
            && failure.get().is_none()
        {
            match work(item, &budget) {
                Ok(result) => results.push((index, result)),
                Err(stop) => drop((failure.set(stop), all.cancel())),
            }
        }
        results
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from).min(items.len());
    let mut results = std::thread::scope(|scope| {
        let others: Vec<_> =
            (1..cores).filter_map(|_| deep_stack_thread().spawn_scoped(scope, worker).ok()).collect();
        let mut results = worker();
        for other in others {
            results.extend(other.join().map_err(|_| budget.fault())?);
        }
        failure.get().map_or(Ok(results), |&stop| Err(stop))
    })?;
    results.sort_by_key(|(index, _)| *index);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}
