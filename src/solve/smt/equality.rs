//! Equality with free symbols as a theory: congruence closure driven by the trail.

use crate::solve::cdcl::{Halt, Reason, Trail};
use crate::solve::congruence::{Clash, Congruence, NodeId};
use crate::solve::sat::Lit;
use smallvec::SmallVec;

#[derive(Default)]
pub struct Equality {
    pub closure: Congruence,
    /// Each literal holds exactly when its nodes are equal.
    equations: Vec<(NodeId, NodeId, Lit)>,
    /// The equations of each literal.
    by_literal: Vec<SmallVec<[u32; 1]>>,
    /// Equations whose literal was assigned before they existed.
    late: Vec<u32>,
    head: usize,
    /// For trail positions that merged, the closure's mark before.
    marks: Vec<(usize, usize)>,
}

impl Equality {
    /// Only at level 0.
    pub fn tie(&mut self, a: NodeId, b: NodeId, lit: Lit) {
        let equation = self.equations.len() as u32;
        self.equations.push((a, b, lit));
        self.by_literal.resize(self.by_literal.len().max(lit.index() + 1), SmallVec::new());
        self.by_literal[lit.index()].push(equation);
        self.closure.watch(a, b, equation);
        self.late.push(equation);
    }

    pub fn propagate(&mut self, trail: &mut Trail) -> Result<(), Halt> {
        while let Some(equation) = self.late.pop() {
            let (a, b, lit) = self.equations[equation as usize];
            if trail.is_true(lit) {
                let merged = self.closure.merge(a, b, lit);
                self.report(merged, trail)?;
            }
        }
        let closed = self.closure.close();
        self.report(closed, trail)?;
        while let Some(&lit) = trail.lits.get(self.head) {
            self.head += 1;
            for index in 0..self.by_literal.get(lit.index()).map_or(0, SmallVec::len) {
                let (a, b, _) = self.equations[self.by_literal[lit.index()][index] as usize];
                if self.closure.root(a) != self.closure.root(b) {
                    self.marks.push((self.head - 1, self.closure.mark()));
                    let merged = self.closure.merge(a, b, lit);
                    self.report(merged, trail)?;
                }
            }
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
                trail.assign(lit, Reason::Lazy(equation));
            } else if trail.is_false(lit) {
                self.explain(equation, &mut because);
                return trail.contradiction(because.into_iter().chain([!lit]));
            }
        }
        Ok(())
    }

    pub fn explain(&mut self, equation: u32, because: &mut Vec<Lit>) {
        let (a, b, _) = self.equations[equation as usize];
        self.closure.explain(a, b, because);
    }

    pub fn backtrack(&mut self, length: usize) {
        let kept = self.marks.partition_point(|&(position, _)| position < length);
        if let Some(&(_, mark)) = self.marks.get(kept) {
            self.closure.undo(mark);
        }
        self.marks.truncate(kept);
        self.head = self.head.min(length);
    }
}
