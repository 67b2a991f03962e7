//! The clause store, with unit propagation over two watched literals.

use super::trail::{Halt, Reason, Trail};
use crate::solve::sat::Lit;

const BINARY: u32 = u32::MAX;
/// Length, glue (0 for an original clause) and the conflict in which it was last used.
const HEADER: usize = 3;

#[derive(Clone, Copy)]
struct Watch {
    clause: u32,
    blocker: Lit,
}

#[derive(Default)]
pub struct Clauses {
    arena: Vec<Lit>,
    /// Indexed by the literal whose falsity wakes the clause.
    watches: Vec<Vec<Watch>>,
    pub learnt: usize,
    pub head: usize,
    pub ticks: u64,
}

impl Clauses {
    pub fn grow(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    pub fn bytes(&self) -> usize {
        self.arena.len() * 6 + self.watches.len() * 50
    }

    /// Stores a clause of two or more literals, and returns the reason for its first.
    pub fn attach(&mut self, lits: &[Lit], glue: u32, used: u32) -> Reason {
        let clause = if lits.len() == 2 { BINARY } else { self.arena.len() as u32 };
        for (watched, blocker) in [(lits[0], lits[1]), (lits[1], lits[0])] {
            let watches = &mut self.watches[watched.index()];
            // Three fit in the allocator's smallest block, and in huge problems most lists stay that short.
            watches.reserve_exact(if watches.is_empty() { 3 } else { 0 });
            watches.push(Watch { clause, blocker });
        }
        if clause == BINARY {
            return Reason::Literal(!lits[1]);
        }
        self.learnt += usize::from(glue > 0);
        self.arena.extend([lits.len() as u32, glue, used].map(Lit));
        self.arena.extend_from_slice(lits);
        Reason::Clause(clause)
    }

    pub fn literals(&self, clause: u32) -> &[Lit] {
        let start = clause as usize + HEADER;
        &self.arena[start..start + self.arena[clause as usize].index()]
    }

    /// Those that were given, and the learnt ones of two literals.
    pub fn visit_given(&self, mut visit: impl FnMut(&[Lit])) {
        for (watched, watches) in (0..).map(Lit).zip(&self.watches) {
            for watch in watches {
                match watch.clause {
                    BINARY if watched < watch.blocker => visit(&[watched, watch.blocker]),
                    BINARY => {}
                    clause
                        if self.arena[clause as usize + 1].0 == 0 && self.literals(clause)[0] == watched =>
                    {
                        visit(self.literals(clause))
                    }
                    _ => {}
                }
            }
        }
    }

    pub fn touch(&mut self, clause: u32, now: u32) {
        self.arena[clause as usize + 2] = Lit(now);
    }

    pub fn propagate(&mut self, trail: &mut Trail) -> Result<(), Halt> {
        while let Some(&lit) = trail.lits.get(self.head) {
            self.head += 1;
            self.ticks += 2;
            if self.watches[(!lit).index()].is_empty() {
                continue;
            }
            let mut watches = std::mem::take(&mut self.watches[(!lit).index()]);
            self.ticks += watches.len() as u64 / 2;
            let result = self.visit(!lit, &mut watches, trail);
            self.watches[(!lit).index()] = watches;
            result?;
        }
        Ok(())
    }

    fn visit(&mut self, falsified: Lit, watches: &mut Vec<Watch>, trail: &mut Trail) -> Result<(), Halt> {
        let (mut kept, mut next, mut result) = (0, 0, Ok(()));
        while next < watches.len() && result.is_ok() {
            let watch = watches[next];
            next += 1;
            watches[kept] = watch;
            kept += 1;
            if trail.is_true(watch.blocker) {
                continue;
            }
            if watch.clause == BINARY {
                result = trail.imply(watch.blocker, &[!falsified]);
                continue;
            }
            self.ticks += 2;
            let start = watch.clause as usize + HEADER;
            let length = self.arena[watch.clause as usize].index();
            let lits = &mut self.arena[start..start + length];
            if lits[0] == falsified {
                lits.swap(0, 1);
            }
            let first = lits[0];
            watches[kept - 1].blocker = first;
            if trail.is_true(first) {
                continue;
            }
            if let Some(other) = lits[2..].iter().position(|&lit| !trail.is_false(lit)) {
                lits.swap(1, other + 2);
                self.watches[lits[1].index()].push(Watch { clause: watch.clause, blocker: first });
                kept -= 1;
            } else if trail.is_false(first) {
                result = trail.contradiction(lits.iter().map(|&lit| !lit));
            } else {
                trail.assign(first, Reason::Clause(watch.clause));
            }
        }
        watches.drain(kept..next);
        result
    }

    /// Forgets the half of the learnt clauses least recently used. Only at level 0, where no reason is needed.
    pub fn reduce(&mut self, trail: &Trail) {
        let arena = std::mem::take(&mut self.arena);
        let mut clauses = Vec::new();
        let mut rest = &arena[..];
        while let [length, glue, used, tail @ ..] = rest {
            clauses.push((glue.0, used.0, &tail[..length.index()]));
            rest = &tail[length.index()..];
        }
        let mut ages: Vec<u32> =
            clauses.iter().filter(|(glue, ..)| *glue > 2).map(|&(_, used, _)| used).collect();
        ages.sort_unstable();
        let cutoff = ages.get(ages.len() / 2).copied().unwrap_or(0);
        self.watches.iter_mut().for_each(|watches| watches.retain(|watch| watch.clause == BINARY));
        self.learnt = 0;
        self.ticks += (arena.len() + self.watches.len()) as u64;
        for (glue, used, lits) in clauses {
            if (glue <= 2 || used >= cutoff) && !lits.iter().any(|&lit| trail.is_true(lit)) {
                self.attach(lits, glue, used);
            }
        }
    }
}
