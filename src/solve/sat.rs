//! Literals, and CaDiCaL behind the budget.

use crate::budget::{Budget, Limited, Stop};
use crate::logic::Op;
use cadical_sys::{CaDiCal, Status, Terminator};

/// Variable 0 is true in every solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(pub u32);

impl Lit {
    pub const TRUE: Lit = Lit(0);
    pub const FALSE: Lit = Lit(1);

    pub fn of(variable: usize) -> Lit {
        Lit((variable as u32) << 1)
    }

    pub fn constant(value: bool) -> Lit {
        Lit::TRUE.signed(value)
    }

    pub fn variable(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    pub fn signed(self, positive: bool) -> Lit {
        Lit(self.0 ^ u32::from(!positive))
    }

    fn dimacs(self) -> i32 {
        (self.variable() as i32 + 1) * if self.is_positive() { 1 } else { -1 }
    }
}

impl std::ops::Not for Lit {
    type Output = Lit;
    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

/// Something that takes clauses, so that one encoding serves both SAT solvers.
pub trait Cnf {
    fn fresh(&mut self) -> Lit;

    fn add(&mut self, clause: &[Lit]);

    fn fresh_many(&mut self, count: usize) -> Vec<Lit> {
        (0..count).map(|_| self.fresh()).collect()
    }

    /// A literal equivalent to the conjunction.
    fn define_and(&mut self, parts: &[Lit]) -> Lit {
        let mut open: Vec<Lit> = parts.iter().filter(|&&part| part != Lit::TRUE).map(|&part| !part).collect();
        match open[..] {
            _ if parts.contains(&Lit::FALSE) => Lit::FALSE,
            [] => Lit::TRUE,
            [only] => !only,
            _ => {
                let gate = self.fresh();
                open.iter().for_each(|&negated| self.add(&[!gate, !negated]));
                open.push(gate);
                self.add(&open);
                gate
            }
        }
    }

    /// A literal equivalent to a connective of literals: the one Tseitin encoding.
    fn define(&mut self, connective: &Op, parts: &[Lit]) -> Lit {
        match connective {
            Op::Truth(value) => Lit::constant(*value),
            Op::Not => !parts[0],
            Op::And => self.define_and(parts),
            Op::Or => !self.define_and(&parts.iter().map(|&part| !part).collect::<Vec<_>>()),
            Op::Implies => !self.define_and(&[parts[0], !parts[1]]),
            Op::Iff => self.define_ite(parts[0], parts[1], !parts[1]),
            Op::Ite => self.define_ite(parts[0], parts[1], parts[2]),
            _ => unreachable!("atoms and quantifiers are no connectives"),
        }
    }

    fn define_ite(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        match (then, otherwise) {
            _ if then == otherwise => then,
            (Lit::FALSE | Lit::TRUE, _) => {
                let sign = then == Lit::FALSE;
                self.define_and(&[!condition, otherwise.signed(sign)]).signed(sign)
            }
            (_, Lit::FALSE | Lit::TRUE) => self.define_ite(!condition, otherwise, then),
            _ => {
                let gate = self.fresh();
                for (case, value) in [(condition, then), (!condition, otherwise)] {
                    self.add(&[!case, !value, gate]);
                    self.add(&[!case, value, !gate]);
                }
                gate
            }
        }
    }

    fn at_most_one(&mut self, lits: &[Lit]) {
        if lits.len() <= 16 {
            crate::util::pairs(lits.len()).for_each(|(i, j)| self.add(&[!lits[i], !lits[j]]));
            return;
        }
        let mut earlier = Lit::FALSE;
        for &lit in lits {
            self.add(&[!earlier, !lit]);
            earlier = !self.define_and(&[!earlier, !lit]);
        }
    }

    fn exactly_one(&mut self, lits: &[Lit]) {
        self.add(lits);
        self.at_most_one(lits);
    }
}

const MOST_BYTES: usize = 300 << 20;

pub struct Sat {
    solver: CaDiCal,
    variables: usize,
    clauses: usize,
    /// Ticks for clauses added since the last [`Sat::charge`].
    unpaid: u64,
    assignment: Vec<bool>,
}

struct Poll {
    budget: Budget,
    ticks: u64,
}

impl Terminator for Poll {
    fn terminated(&mut self) -> bool {
        self.budget.spend(self.ticks).is_err()
    }
}

impl Sat {
    pub fn new() -> Sat {
        let mut solver = CaDiCal::new();
        // Lucky phases would override `prefer`, and cost a pass over all clauses in every call.
        solver.set("lucky", 0);
        solver.set("phase", 0);
        solver.clause1(Lit::TRUE.dimacs());
        Sat { solver, variables: 1, clauses: 0, unpaid: 5000, assignment: Vec::new() }
    }

    /// Pays for the clauses added so far, and stops an encoding that outgrows memory.
    pub fn charge(&mut self, budget: &Budget) -> Limited<()> {
        if self.clauses * 120 + self.variables * 250 > MOST_BYTES {
            return Err(Stop::Memory);
        }
        budget.spend(std::mem::take(&mut self.unpaid))
    }

    pub fn solve(&mut self, assumptions: &[Lit], budget: &Budget) -> Limited<bool> {
        self.unpaid += 500 + 4 * self.variables as u64;
        self.charge(budget)?;
        self.solver.resize(self.variables as i32);
        assumptions.iter().for_each(|lit| self.solver.assume(lit.dimacs()));
        // CaDiCaL polls about every ten decisions, whose cost grows with the formula.
        self.solver.connect_terminator(Poll {
            budget: budget.clone(),
            ticks: 1500 + 12 * self.clauses.isqrt() as u64,
        });
        match self.solver.solve() {
            Status::SATISFIABLE => {
                self.assignment = (1..=self.variables as i32).map(|v| self.solver.val(v) > 0).collect();
                Ok(true)
            }
            Status::UNSATISFIABLE => Ok(false),
            Status::UNKNOWN => budget.poll().and(Err(Stop::Effort)),
        }
    }

    /// The value in the last model found, which outlives later clauses.
    pub fn value(&self, lit: Lit) -> bool {
        self.assignment.get(lit.variable()).is_some_and(|&value| value) == lit.is_positive()
    }

    /// Whether this assumption is in the core of the refutation just found.
    pub fn failed(&mut self, lit: Lit) -> bool {
        self.solver.failed(lit.dimacs())
    }

    pub fn prefer(&mut self, lit: Lit) {
        self.solver.phase(lit.dimacs());
    }
}

impl Cnf for Sat {
    fn fresh(&mut self) -> Lit {
        self.variables += 1;
        self.unpaid += 20;
        Lit::of(self.variables - 1)
    }

    fn add(&mut self, clause: &[Lit]) {
        if !clause.contains(&Lit::TRUE) {
            clause.iter().filter(|&&lit| lit != Lit::FALSE).for_each(|lit| self.solver.add(lit.dimacs()));
            self.solver.add(0);
            self.clauses += 1 + clause.len() / 24;
            self.unpaid += 15 + 3 * clause.len() as u64;
        }
    }
}
