//! Equality with free symbols as a theory: congruence closure driven by the trail.

use crate::solve::cdcl::{Halt, Reason, Trail};
use crate::solve::sat::Lit;
use crate::solve::smt::congruence::{Clash, Congruence, NodeId};
use crate::util::HashMap;
use smallvec::SmallVec;

/// Two nodes that differ, and the true literal that says so.
type Difference = (NodeId, NodeId, Lit);

#[derive(Default)]
pub struct Equality {
    pub closure: Congruence,
    /// Each literal holds exactly when its nodes are equal.
    equations: Vec<(NodeId, NodeId, Lit)>,
    /// For an equation that was propagated false: nodes equal to its two sides, and why they differ.
    refuted_by: Vec<Difference>,
    /// The equations of each SAT variable.
    by_variable: Vec<SmallVec<[u32; 2]>>,
    /// By pair of roots. As in the closure, entries for former roots wait for backtracking.
    differences: HashMap<(NodeId, NodeId), Difference>,
    added: Vec<(NodeId, NodeId)>,
    /// Equations whose literal may have been assigned before they existed.
    late: Vec<u32>,
    head: usize,
    /// For trail positions that changed something: the closure's mark and the number of differences before.
    marks: Vec<(usize, usize, usize)>,
}

impl Equality {
    /// Only at level 0.
    pub fn tie(&mut self, a: NodeId, b: NodeId, lit: Lit) {
        let equation = self.equations.len() as u32;
        self.equations.push((a, b, lit));
        self.refuted_by.push((a, b, Lit::TRUE));
        self.by_variable.resize(self.by_variable.len().max(lit.variable() + 1), SmallVec::new());
        self.by_variable[lit.variable()].push(equation);
        self.closure.watch(a, b, equation);
        self.late.push(equation);
    }

    pub fn propagate(&mut self, trail: &mut Trail) -> Result<(), Halt> {
        while let Some(equation) = self.late.pop() {
            self.take_in(equation, trail)?;
        }
        let closed = self.closure.close();
        self.report(closed, trail)?;
        while let Some(&lit) = trail.lits.get(self.head) {
            self.head += 1;
            // What this theory propagated, it knows already.
            let count = self
                .by_variable
                .get(lit.variable())
                .filter(|own| own.len() > 1 || !trail.is_lazy(lit))
                .map_or(0, SmallVec::len);
            self.marks.extend((count > 0).then(|| (self.head - 1, self.closure.mark(), self.added.len())));
            for index in 0..count {
                self.take_in(self.by_variable[lit.variable()][index], trail)?;
            }
        }
        Ok(())
    }

    fn take_in(&mut self, equation: u32, trail: &mut Trail) -> Result<(), Halt> {
        let (a, b, lit) = self.equations[equation as usize];
        if trail.is_true(lit) {
            let merged = self.closure.merge(a, b, lit);
            return self.report(merged, trail);
        }
        // A predicate's two equations are each other's negations, so the true one says it all.
        if self.by_variable[lit.variable()].len() == 1 {
            self.compare(equation, trail);
        }
        Ok(())
    }

    fn report(&mut self, merged: Result<(), Clash>, trail: &mut Trail) -> Result<(), Halt> {
        let mut because = Vec::new();
        if let Err(Clash(a, b)) = merged {
            self.closure.explain(a, b, &mut because);
            return trail.contradiction(because);
        }
        while let Some(equation) = self.closure.entailed.pop() {
            let lit = self.equations[equation as usize].2;
            if trail.is_open(lit) {
                trail.assign(lit, Reason::Lazy(2 * equation));
            } else if trail.is_false(lit) {
                self.explain(2 * equation, &mut because);
                return trail.contradiction(because.into_iter().chain([!lit]));
            }
        }
        while let Some(equation) = self.closure.moved.pop() {
            self.compare(equation, trail);
        }
        Ok(())
    }

    /// A false equation separates two classes, and every other equation between them is then false.
    fn compare(&mut self, equation: u32, trail: &mut Trail) {
        let (a, b, lit) = self.equations[equation as usize];
        let (left, right) = (self.closure.root(a), self.closure.root(b));
        if left == right || trail.is_true(lit) {
            return;
        }
        self.closure.ticks += 2;
        let key = (left.min(right), left.max(right));
        let values =
            self.closure.value_of(left).zip(self.closure.value_of(right)).map(|(x, y)| (x, y, Lit::TRUE));
        match values.or_else(|| self.differences.get(&key).copied()) {
            Some(difference) => self.refute(equation, difference, trail),
            None if trail.is_false(lit) => {
                self.differences.insert(key, (a, b, !lit));
                self.added.push(key);
                for other in self.closure.between(left, right) {
                    self.refute(other, (a, b, !lit), trail);
                }
            }
            None => {}
        }
    }

    fn refute(&mut self, equation: u32, (x, y, why): Difference, trail: &mut Trail) {
        let (a, _, lit) = self.equations[equation as usize];
        if trail.is_open(lit) {
            self.refuted_by[equation as usize] =
                if self.closure.root(a) == self.closure.root(x) { (x, y, why) } else { (y, x, why) };
            trail.assign(!lit, Reason::Lazy(2 * equation + 1));
        }
    }

    /// A token is twice an equation's number, plus one if it was propagated false.
    pub fn explain(&mut self, token: u32, because: &mut Vec<Lit>) {
        let (a, b, _) = self.equations[token as usize / 2];
        if token.is_multiple_of(2) {
            return self.closure.explain(a, b, because);
        }
        let (x, y, why) = self.refuted_by[token as usize / 2];
        self.closure.explain(a, x, because);
        self.closure.explain(b, y, because);
        because.push(why);
    }

    pub fn backtrack(&mut self, length: usize) {
        let kept = self.marks.partition_point(|&(position, ..)| position < length);
        if let Some(&(_, mark, differences)) = self.marks.get(kept) {
            self.closure.undo(mark);
            for key in self.added.drain(differences..) {
                self.differences.remove(&key);
            }
        }
        self.marks.truncate(kept);
        self.head = self.head.min(length);
    }
}
