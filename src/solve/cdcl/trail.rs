//! The assignment: which literals hold, at which level and why. Theories read it and add to it.

use crate::budget::Stop;
use crate::solve::sat::Lit;

#[derive(Clone, Copy)]
pub enum Reason {
    Decision,
    /// One literal that is true.
    Literal(Lit),
    Clause(u32),
    /// A range of `Trail::antecedents`.
    Stored(u32, u32),
    /// The theory explains it when asked, given this token.
    Lazy(u32),
}

pub enum Halt {
    /// The literals in `Trail::conflict` are true and cannot all be.
    Conflict,
    Stop(Stop),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Halt {
        Halt::Stop(stop)
    }
}

#[derive(Default)]
pub struct Trail {
    pub lits: Vec<Lit>,
    pub conflict: Vec<Lit>,
    /// Indexed by literal: 1, -1, or 0 while unassigned.
    pub(super) values: Vec<i8>,
    pub(super) levels: Vec<u32>,
    pub(super) reasons: Vec<Reason>,
    pub(super) antecedents: Vec<Lit>,
    /// The lengths of `lits` and `antecedents` when each level began.
    pub(super) marks: Vec<(usize, usize)>,
}

impl Trail {
    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.index()] > 0
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.values[lit.index()] < 0
    }

    #[inline]
    pub fn is_open(&self, lit: Lit) -> bool {
        self.values[lit.index()] == 0
    }

    #[inline]
    pub fn count_open(&self, variables: std::ops::Range<usize>) -> usize {
        self.values[2 * variables.start..2 * variables.end].iter().filter(|&&own| own == 0).count() / 2
    }

    pub fn is_lazy(&self, lit: Lit) -> bool {
        matches!(self.reasons[lit.variable()], Reason::Lazy(_))
    }

    pub fn level(&self) -> usize {
        self.marks.len()
    }

    /// `lit` must be open.
    #[inline]
    pub fn assign(&mut self, lit: Lit, reason: Reason) {
        self.values[lit.index()] = 1;
        self.values[(!lit).index()] = -1;
        self.levels[lit.variable()] = self.marks.len() as u32;
        self.reasons[lit.variable()] = reason;
        self.lits.push(lit);
    }

    /// Records that the true literals `because` imply `lit`.
    #[inline]
    pub fn imply(&mut self, lit: Lit, because: &[Lit]) -> Result<(), Halt> {
        match (self.values[lit.index()], because) {
            (1, _) => {}
            (0, &[only]) => self.assign(lit, Reason::Literal(only)),
            (0, _) => {
                let start = self.antecedents.len() as u32;
                self.antecedents.extend_from_slice(because);
                self.assign(lit, Reason::Stored(start, self.antecedents.len() as u32));
            }
            _ => return self.contradiction(because.iter().copied().chain([!lit])),
        }
        Ok(())
    }

    pub fn contradiction(&mut self, lits: impl IntoIterator<Item = Lit>) -> Result<(), Halt> {
        self.conflict.clear();
        self.conflict.extend(lits);
        Err(Halt::Conflict)
    }
}
