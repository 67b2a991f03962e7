//! A record of where each clause came from, from which a proof can be read off.

use super::{Cdcl, Propagator};
use crate::solve::sat::Lit;
use crate::util::{HashMap, HashSet};

pub enum Origin {
    /// Part of the formula with this number.
    Given(usize),
    /// A gate's definition, or a theory's lemma.
    Valid,
    /// A literal that unit propagation gets from these entries.
    Propagated(Vec<usize>),
    /// These entries are in conflict once the clause is false.
    Learnt(Vec<usize>),
}

#[derive(Default)]
pub struct Log {
    pub entries: Vec<(Vec<Lit>, Origin)>,
    /// The formula whose clauses are being added.
    pub source: Option<usize>,
    /// The entry of the empty clause.
    pub refutation: Option<usize>,
    by_literals: HashMap<Vec<Lit>, usize>,
    /// How much of the trail at level 0 has entries.
    settled: usize,
}

fn key(lits: impl IntoIterator<Item = Lit>) -> Vec<Lit> {
    let mut key: Vec<Lit> = lits.into_iter().filter(|&lit| lit != Lit::FALSE).collect();
    key.sort_unstable();
    key.dedup();
    key
}

impl Log {
    /// The entry of a clause. A theory's lemma propagates only as the theory does, so any other origin takes its place.
    fn entry(&mut self, lits: impl IntoIterator<Item = Lit>, origin: Origin) -> usize {
        let key = key(lits);
        match self.by_literals.get(&key) {
            Some(&known)
                if matches!(origin, Origin::Valid) || !matches!(self.entries[known].1, Origin::Valid) =>
            {
                known
            }
            _ => {
                self.by_literals.insert(key.clone(), self.entries.len());
                self.entries.push((key, origin));
                self.entries.len() - 1
            }
        }
    }

    /// The entries of literals that hold at level 0.
    fn units(&mut self, lits: impl IntoIterator<Item = Lit>) -> Vec<usize> {
        lits.into_iter().filter(|&lit| lit != Lit::TRUE).map(|lit| self.by_literals[&vec![lit]]).collect()
    }
}

impl<P: Propagator> Cdcl<P> {
    /// Records why the literals at level 0 hold, while their reasons are still there.
    pub(super) fn log_units(&mut self) {
        let Some(mut log) = self.log.take() else { return };
        let end = self.trail.marks.first().map_or(self.trail.lits.len(), |&(length, _)| length);
        for position in std::mem::replace(&mut log.settled, end)..end {
            let (lit, mut because) = (self.trail.lits[position], Vec::new());
            if !log.by_literals.contains_key(&vec![lit]) {
                self.antecedents(lit.variable(), &mut because);
                let mut used = log.units(because.iter().copied());
                used.push(log.entry(because.iter().map(|&own| !own).chain([lit]), Origin::Valid));
                log.entry([lit], Origin::Propagated(used));
            }
        }
        self.log = Some(log);
    }

    /// Records a clause that is added, and what is left of it without its false literals.
    pub(super) fn log_addition(&mut self, clause: &[Lit]) {
        self.log_units();
        let Some(log) = self.log.as_mut().filter(|_| !self.refuted) else { return };
        let whole = log.entry(clause.iter().copied(), log.source.map_or(Origin::Valid, Origin::Given));
        let (lost, left): (Vec<Lit>, Vec<Lit>) = clause.iter().partition(|&&lit| self.trail.is_false(lit));
        let used = log.units(lost.into_iter().map(|lit| !lit));
        let entry = if used.is_empty() {
            whole
        } else {
            log.entry(left.iter().copied(), Origin::Propagated([used, vec![whole]].concat()))
        };
        log.refutation = left.is_empty().then_some(entry);
    }

    /// Records a clause that was learnt from true literals in `conflict`, before the jump back.
    pub(super) fn log_learnt(&mut self, learnt: &[Lit], conflict: &[Lit]) {
        self.log_units();
        let Some(mut log) = self.log.take() else { return };
        let mut used = vec![log.entry(conflict.iter().map(|&lit| !lit), Origin::Valid)];
        let mut seen: HashSet<usize> = learnt.iter().map(|lit| lit.variable()).collect();
        let (mut pending, mut because) = (conflict.to_vec(), Vec::new());
        while let Some(lit) = pending.pop() {
            if !seen.insert(lit.variable()) {
                continue;
            }
            if self.level_of(lit) == 0 {
                used.extend(log.units([lit]));
            } else {
                self.antecedents(lit.variable(), &mut because);
                used.push(log.entry(because.iter().map(|&own| !own).chain([lit]), Origin::Valid));
                pending.append(&mut because);
            }
        }
        self.clauses.ticks += 20 * used.len() as u64;
        used.reverse();
        let entry = log.entry(learnt.iter().copied(), Origin::Learnt(used));
        log.refutation = learnt.is_empty().then_some(entry);
        self.log = Some(log);
    }
}
