//! Conflict-driven clause learning modulo a theory.
//!
//! Plain CNF goes to CaDiCaL. This solver is for the searches that CaDiCaL's propagator interface
//! cannot host: theories that create atoms in mid-search, and enumeration that steers every step.
//! It also starts in microseconds, which small problems need.

mod clauses;
pub mod log;
mod order;
mod trail;

use super::sat::{Cnf, Lit};
use crate::budget::{Budget, Limited, Stop};
use clauses::Clauses;
use order::Order;
pub use trail::{Halt, Reason, Trail};

pub trait Propagator {
    /// Takes in the literals added to the trail since the last call, and adds what they imply.
    fn propagate(&mut self, trail: &mut Trail, budget: &Budget) -> Result<(), Halt>;

    /// Forgets all but the first `length` literals of the trail, which is still whole.
    fn backtrack(&mut self, trail: &Trail, length: usize);

    /// The true literals behind a [`Reason::Lazy`].
    fn explain(&mut self, _token: u32, _because: &mut Vec<Lit>) {}

    /// A decision to take instead of the most active variable.
    fn decide(&mut self, _trail: &Trail) -> Option<Lit> {
        None
    }

    /// A value for a decision on `variable` instead of its last one.
    fn phase(&self, _variable: usize) -> Option<bool> {
        None
    }
}

impl Propagator for () {
    fn propagate(&mut self, _: &mut Trail, _: &Budget) -> Result<(), Halt> {
        Ok(())
    }

    fn backtrack(&mut self, _: &Trail, _: usize) {}
}

const MOST_BYTES: usize = 400 << 20;

pub struct Cdcl<P> {
    pub theory: P,
    pub trail: Trail,
    /// After a refutation, the assumptions that it used.
    pub core: Vec<Lit>,
    /// Kept only while a proof is wanted.
    pub log: Option<log::Log>,
    clauses: Clauses,
    order: Order,
    phases: Vec<bool>,
    seen: Vec<bool>,
    refuted: bool,
    conflicts: u32,
    restarts: u32,
    next_restart: u32,
    most_learnt: usize,
}

/// 1 1 2 1 1 2 4 ...
fn luby(mut index: u32) -> u32 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

impl<P: Propagator> Cdcl<P> {
    pub fn new(theory: P) -> Cdcl<P> {
        let mut solver = Cdcl {
            theory,
            trail: Trail::default(),
            core: Vec::new(),
            log: None,
            clauses: Clauses::default(),
            order: Order::default(),
            phases: Vec::new(),
            seen: Vec::new(),
            refuted: false,
            conflicts: 0,
            restarts: 1,
            next_restart: 100,
            most_learnt: 3000,
        };
        let truth = solver.fresh();
        solver.trail.assign(truth, Reason::Decision);
        solver
    }

    /// At level 0: the facts and the open parts of the given clauses, where all their literals are `wanted`.
    pub fn clauses_over(&self, wanted: impl Fn(Lit) -> bool) -> Vec<Vec<Lit>> {
        let mut found: Vec<Vec<Lit>> =
            self.trail.lits.iter().filter(|&&lit| wanted(lit)).map(|&lit| vec![lit]).collect();
        self.clauses.visit_given(|clause| {
            let open = clause.iter().copied().filter(|&lit| !self.trail.is_false(lit));
            if open.clone().all(|lit| self.trail.is_open(lit) && wanted(lit)) {
                found.push(open.collect());
            }
        });
        found
    }

    pub fn prefer(&mut self, lit: Lit) {
        self.phases[lit.variable()] = lit.is_positive();
    }

    /// Searches on from the current assignment, so a stopped search can be resumed. Between
    /// different assumptions, backtrack to level 0.
    pub fn solve(&mut self, assumptions: &[Lit], budget: &Budget) -> Limited<bool> {
        self.core.clear();
        loop {
            if !self.propagate(budget)? {
                if self.refuted || !self.learn() {
                    self.refuted = true;
                    return Ok(false);
                }
            } else if self.conflicts >= self.next_restart {
                self.restart(assumptions.len())?;
            } else if let Some(&assumption) = assumptions.get(self.trail.level()) {
                if self.trail.is_false(assumption) {
                    self.blame(assumption);
                    return Ok(false);
                }
                self.assume(assumption);
            } else if let Some(decision) = self.pick() {
                self.assume(decision);
            } else {
                return Ok(true);
            }
        }
    }

    /// Opens a level on which `lit`, which must not be false, holds.
    pub fn assume(&mut self, lit: Lit) {
        self.trail.marks.push((self.trail.lits.len(), self.trail.antecedents.len()));
        if self.trail.is_open(lit) {
            self.trail.assign(lit, Reason::Decision);
        }
    }

    /// Propagates to a fixed point; `false` on a conflict.
    pub fn propagate(&mut self, budget: &Budget) -> Limited<bool> {
        budget.spend(5 + std::mem::take(&mut self.clauses.ticks))?;
        while !self.refuted {
            let result = self
                .clauses
                .propagate(&mut self.trail)
                .and_then(|()| self.theory.propagate(&mut self.trail, budget));
            match result {
                Err(Halt::Stop(stop)) => return Err(stop),
                Err(Halt::Conflict) => break,
                Ok(()) if self.clauses.head == self.trail.lits.len() => return Ok(true),
                Ok(()) => {}
            }
        }
        Ok(false)
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(&(length, antecedents)) = self.trail.marks.get(level) else { return };
        self.theory.backtrack(&self.trail, length);
        self.clauses.ticks += (self.trail.lits.len() - length) as u64;
        for lit in self.trail.lits.drain(length..) {
            self.trail.values[lit.index()] = 0;
            self.trail.values[(!lit).index()] = 0;
            self.phases[lit.variable()] = lit.is_positive();
            self.order.insert(lit.variable());
        }
        self.trail.antecedents.truncate(antecedents);
        self.trail.marks.truncate(level);
        self.clauses.head = self.clauses.head.min(length);
    }

    fn pick(&mut self) -> Option<Lit> {
        if let Some(decision) = self.theory.decide(&self.trail) {
            return Some(decision);
        }
        while self.trail.lits.len() < self.phases.len() {
            let variable = self.order.pop()?;
            self.clauses.ticks += 6;
            if self.trail.is_open(Lit::of(variable)) {
                return Some(
                    Lit::of(variable).signed(self.theory.phase(variable).unwrap_or(self.phases[variable])),
                );
            }
        }
        None
    }

    fn restart(&mut self, assumptions: usize) -> Limited<()> {
        self.restarts += 1;
        self.next_restart = self.conflicts + 100 * luby(self.restarts);
        self.backtrack(assumptions);
        if self.clauses.learnt > self.most_learnt {
            self.backtrack(0);
            self.log_units();
            self.clauses.reduce(&self.trail);
            self.most_learnt = self.most_learnt.max(self.clauses.learnt + 1000) + 300;
        }
        self.check_memory()
    }

    pub fn check_memory(&self) -> Limited<()> {
        if self.clauses.bytes() + self.log.as_ref().map_or(0, |log| 300 * log.entries.len()) > MOST_BYTES {
            Err(Stop::Memory)
        } else {
            Ok(())
        }
    }

    /// Appends the true literals that implied the value of `variable`.
    fn antecedents(&mut self, variable: usize, because: &mut Vec<Lit>) {
        match self.trail.reasons[variable] {
            Reason::Decision => {}
            Reason::Literal(lit) => because.push(lit),
            Reason::Clause(clause) => {
                because.extend(self.clauses.literals(clause)[1..].iter().map(|&lit| !lit))
            }
            Reason::Stored(start, end) => {
                because.extend(&self.trail.antecedents[start as usize..end as usize])
            }
            Reason::Lazy(token) => self.theory.explain(token, because),
        }
    }

    fn level_of(&self, lit: Lit) -> usize {
        self.trail.levels[lit.variable()] as usize
    }

    /// Learns the first-UIP clause of the conflict and jumps back; `false` if it needs no decision.
    fn learn(&mut self) -> bool {
        let mut because = std::mem::take(&mut self.trail.conflict);
        let level = because.iter().map(|&lit| self.level_of(lit)).max().unwrap_or(0);
        let conflict = if self.log.is_some() { because.clone() } else { Vec::new() };
        if level == 0 {
            self.log_learnt(&[], &conflict);
            return false;
        }
        // A theory may notice a conflict late.
        self.backtrack(level);
        self.conflicts += 1;
        let (mut learnt, mut open, mut at) = (vec![Lit::TRUE], 0, self.trail.lits.len());
        loop {
            self.clauses.ticks += 3 * because.len() as u64;
            for lit in because.drain(..) {
                if self.level_of(lit) > 0 && !std::mem::replace(&mut self.seen[lit.variable()], true) {
                    self.order.bump(lit.variable());
                    if self.level_of(lit) == level { open += 1 } else { learnt.push(!lit) }
                }
            }
            at -= 1;
            while !self.seen[self.trail.lits[at].variable()] {
                at -= 1;
            }
            let lit = self.trail.lits[at];
            self.seen[lit.variable()] = false;
            open -= 1;
            if open == 0 {
                learnt[0] = !lit;
                break;
            }
            if let Reason::Clause(clause) = self.trail.reasons[lit.variable()] {
                self.clauses.touch(clause, self.conflicts);
            }
            self.antecedents(lit.variable(), &mut because);
        }
        self.trail.conflict = because;
        self.minimise(&mut learnt);
        self.log_learnt(&learnt, &conflict);
        learnt[1..].sort_unstable_by_key(|lit| std::cmp::Reverse(self.trail.levels[lit.variable()]));
        let glue = learnt.chunk_by(|&a, &b| self.level_of(a) == self.level_of(b)).count();
        self.backtrack(learnt.get(1).map_or(0, |&lit| self.level_of(lit)));
        let reason = if learnt.len() == 1 {
            Reason::Decision
        } else {
            self.clauses.attach(&learnt, glue as u32, self.conflicts)
        };
        self.trail.assign(learnt[0], reason);
        self.order.decay();
        true
    }

    /// Drops the literals that the others imply, and clears the marks.
    fn minimise(&mut self, learnt: &mut Vec<Lit>) {
        let levels = learnt[1..].iter().fold(0u64, |mask, &lit| mask | 1 << (self.level_of(lit) % 64));
        let mut marked: Vec<usize> = learnt[1..].iter().map(|lit| lit.variable()).collect();
        let (mut pending, mut first) = (Vec::new(), true);
        learnt.retain(|&lit| {
            if std::mem::take(&mut first) || matches!(self.trail.reasons[lit.variable()], Reason::Decision) {
                return true;
            }
            let start = marked.len();
            pending.clear();
            self.antecedents(lit.variable(), &mut pending);
            while let Some(next) = pending.pop() {
                self.clauses.ticks += 1;
                if self.seen[next.variable()] || self.level_of(next) == 0 {
                    continue;
                }
                let outside = levels >> (self.level_of(next) % 64) & 1 == 0;
                if outside || matches!(self.trail.reasons[next.variable()], Reason::Decision) {
                    marked.drain(start..).for_each(|variable| self.seen[variable] = false);
                    return true;
                }
                self.seen[next.variable()] = true;
                marked.push(next.variable());
                self.antecedents(next.variable(), &mut pending);
            }
            false
        });
        marked.into_iter().for_each(|variable| self.seen[variable] = false);
    }

    /// Collects the assumptions that made `assumption` false.
    fn blame(&mut self, assumption: Lit) {
        self.core.push(assumption);
        let (mut pending, mut marked) = (vec![!assumption], Vec::new());
        while let Some(lit) = pending.pop() {
            if self.level_of(lit) > 0 && !std::mem::replace(&mut self.seen[lit.variable()], true) {
                marked.push(lit.variable());
                match self.trail.reasons[lit.variable()] {
                    Reason::Decision => self.core.push(lit),
                    _ => self.antecedents(lit.variable(), &mut pending),
                }
            }
        }
        marked.into_iter().for_each(|variable| self.seen[variable] = false);
    }
}

impl<P: Propagator> Cnf for Cdcl<P> {
    fn fresh(&mut self) -> Lit {
        self.trail.values.extend([0, 0]);
        self.trail.levels.push(0);
        self.trail.reasons.push(Reason::Decision);
        self.phases.push(false);
        self.seen.push(false);
        self.clauses.grow();
        self.order.grow();
        self.clauses.ticks += 4;
        Lit::of(self.phases.len() - 1)
    }

    /// Backtracks to level 0.
    fn add(&mut self, clause: &[Lit]) {
        self.backtrack(0);
        self.log_addition(clause);
        let mut lits: smallvec::SmallVec<[Lit; 8]> =
            clause.iter().copied().filter(|&lit| !self.trail.is_false(lit)).collect();
        lits.sort_unstable();
        lits.dedup();
        self.clauses.ticks += 10;
        match lits[..] {
            _ if lits.iter().any(|&lit| self.trail.is_true(lit))
                || lits.windows(2).any(|pair| pair[0] == !pair[1]) => {}
            [] => self.refuted = true,
            [only] => self.trail.assign(only, Reason::Decision),
            _ => drop(self.clauses.attach(&lits, 0, 0)),
        }
    }
}
