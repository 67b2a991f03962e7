//! Linear arithmetic as a theory: atoms are bounds on simplex variables.

use super::difference::Difference;
use super::simplex::{Delta, Row, Simplex, Var};
use crate::budget::Budget;
use crate::logic::Rational;
use crate::solve::cdcl::{Halt, Trail};
use crate::solve::sat::Lit;
use crate::util::HashMap;

/// Longer rows rarely imply a bound, and give weak explanations.
const LONGEST_PROPAGATING_ROW: usize = 12;
/// With fewer atoms the simplex is fast enough, and its models have smaller numbers.
const FEWEST_DIFFERENCES: usize = 40;

#[derive(Clone, Debug, Default)]
pub struct Linear {
    pub terms: Row,
    pub constant: Rational,
}

/// Its literal says `var <= upper`, and its negation `var >= lower`.
#[derive(Clone)]
struct Atom {
    var: Var,
    upper: Delta,
    lower: Delta,
}

#[derive(Default)]
pub struct Arithmetic {
    pub simplex: Simplex,
    pub is_integer: Vec<bool>,
    /// What each slack variable stands for.
    pub definitions: Vec<Option<Row>>,
    slacks: HashMap<Row, Var>,
    /// By SAT variable.
    atoms: Vec<Option<Atom>>,
    /// The atoms of each simplex variable, by ascending bound.
    ladders: Vec<Vec<(Delta, Lit)>>,
    head: usize,
    /// For trail positions that tightened a bound, the simplex's mark before.
    marks: Vec<(usize, usize)>,
    touched: Vec<Var>,
    pub difference: Difference,
    /// Whether some atom is no difference, or integers and reals are mixed.
    is_general: bool,
}

/// An inequality as a bound, before it has a literal.
pub enum Inequality {
    Constant(bool),
    /// `var <= bound` if the flag is set, else its negation.
    Bound(Var, Delta, bool),
}

impl Arithmetic {
    pub fn variable(&mut self, is_integer: bool) -> Var {
        self.describe(is_integer, None);
        self.simplex.variable()
    }

    fn describe(&mut self, is_integer: bool, definition: Option<Row>) {
        self.is_integer.push(is_integer);
        self.is_general |= is_integer != self.is_integer[0];
        self.definitions.push(definition);
        self.ladders.push(Vec::new());
    }

    /// `sum <= 0`, or `sum < 0`. Dividing by the gcd and rounding is what refutes `2x + 2y = 1`.
    pub fn inequality(&mut self, sum: &Linear, strict: bool) -> Inequality {
        let Some((first, leading)) = sum.terms.first() else {
            return Inequality::Constant(sum.constant.is_negative() || (!strict && sum.constant.is_zero()));
        };
        let gcd = sum.terms.iter().fold(Rational::ZERO, |gcd, (_, coefficient)| gcd.gcd(coefficient));
        let flipped = leading.is_negative();
        let scale = if flipped { -&gcd } else { gcd };
        let row: Row = sum.terms.iter().map(|(var, coefficient)| (*var, coefficient / &scale)).collect();
        let is_integer = row.iter().all(|(var, _)| self.is_integer[*var]);
        let var = match self.slacks.get(&row) {
            _ if row.len() == 1 => *first,
            Some(&known) => known,
            None => {
                let slack = self.simplex.slack(&row);
                self.describe(is_integer, Some(row.clone()));
                self.slacks.insert(row, slack);
                slack
            }
        };
        // `var >= c` is the negation of `var < c`.
        let bound = Delta {
            real: -&(&sum.constant / &scale),
            infinitesimal: Rational::from(-i64::from(strict != flipped)),
        };
        Inequality::Bound(var, if is_integer { Delta::exact(bound.floor()) } else { bound }, !flipped)
    }

    pub fn known_atom(&self, var: Var, bound: &Delta) -> Option<Lit> {
        let ladder = &self.ladders[var];
        ladder.binary_search_by(|(other, _)| other.cmp(bound)).ok().map(|index| ladder[index].1)
    }

    pub fn add_atom(&mut self, var: Var, upper: Delta, lit: Lit) {
        let mut lower = upper.clone();
        let step = if self.is_integer[var] { &mut lower.real } else { &mut lower.infinitesimal };
        *step = &*step + &Rational::ONE;
        let ends = match self.definitions[var].as_deref() {
            None => Some((var, None)),
            Some([(plus, Rational::Small(1, 1)), (minus, Rational::Small(-1, 1))]) => {
                Some((*plus, Some(*minus)))
            }
            Some(_) => None,
        };
        let ends = ends.filter(|_| !self.is_general);
        if ends
            .and_then(|(plus, minus)| self.difference.add_atom(plus, minus, [&lower, &upper], lit))
            .is_none()
        {
            (self.difference, self.is_general) = (Difference::default(), true);
        }
        let place = self.ladders[var].partition_point(|(other, _)| *other < upper);
        self.ladders[var].insert(place, (upper.clone(), lit));
        self.atoms.resize(self.atoms.len().max(lit.variable() + 1), None);
        self.atoms[lit.variable()] = Some(Atom { var, upper, lower });
    }

    /// The value of an atom under the simplex's current solution, which is the cheapest to decide.
    pub fn phase(&self, variable: usize) -> Option<bool> {
        if self.uses_differences() {
            return self.difference.phase(variable);
        }
        self.atoms.get(variable)?.as_ref().map(|atom| self.simplex.values[atom.var] <= atom.upper)
    }

    pub fn uses_differences(&self) -> bool {
        !self.is_general && self.difference.count >= FEWEST_DIFFERENCES
    }

    /// On a full assignment, gives the simplex the solution and the bounds, for the model to be read off.
    pub fn conclude(&mut self, trail: &Trail) {
        if !self.uses_differences() {
            return;
        }
        for (var, sum) in self.definitions.iter().enumerate() {
            let mut value = if sum.is_none() { self.difference.value(var) } else { Delta::default() };
            sum.iter().flatten().for_each(|(other, factor)| value.add(factor, &self.simplex.values[*other]));
            self.simplex.values[var] = value;
        }
        for (position, &lit) in trail.lits.iter().enumerate().skip(self.head) {
            let Some(Some(atom)) = self.atoms.get(lit.variable()) else { continue };
            let (mark, bound) =
                (self.simplex.mark(), if lit.is_positive() { &atom.upper } else { &atom.lower });
            if self.simplex.tighten(atom.var, lit.is_positive(), bound, lit) == Ok(true) {
                self.marks.push((position, mark));
            }
        }
        self.head = trail.lits.len();
    }

    pub fn propagate(&mut self, trail: &mut Trail, budget: &Budget) -> Result<(), Halt> {
        if self.uses_differences() {
            return self.difference.propagate(trail, budget);
        }
        while let Some(&lit) = trail.lits.get(self.head) {
            self.head += 1;
            let Some(Some(atom)) = self.atoms.get(lit.variable()) else { continue };
            let (upper, mark) = (lit.is_positive(), self.simplex.mark());
            let value = if upper { &atom.upper } else { &atom.lower };
            match self.simplex.tighten(atom.var, upper, value, lit) {
                Err(opposite) => return trail.contradiction([lit, opposite]),
                Ok(false) => {}
                Ok(true) => {
                    self.marks.push((self.head - 1, mark));
                    self.touched.push(atom.var);
                    for implied in self.implied_by(atom.var, upper, value, trail) {
                        trail.imply(implied, &[lit])?;
                    }
                }
            }
        }
        if let Some(conflict) = self.simplex.check(budget)? {
            return trail.contradiction(conflict);
        }
        self.propagate_rows(trail)?;
        Ok(budget.spend(std::mem::take(&mut self.simplex.ticks))?)
    }

    /// The atoms of `var` that this bound newly decides, weakest last.
    fn implied_by(
        &self,
        var: Var,
        upper: bool,
        value: &Delta,
        trail: &Trail,
    ) -> smallvec::SmallVec<[Lit; 4]> {
        let (below, above) =
            self.ladders[var].split_at(self.ladders[var].partition_point(|(bound, _)| bound < value));
        let own = self
            .simplex
            .bound(var, upper)
            .map(|&(_, lit)| lit)
            .filter(|_| self.simplex.bound(var, upper).is_some_and(|(b, _)| b == value));
        let new = |lit: &Lit| !trail.is_true(*lit);
        if upper {
            above.iter().map(|&(_, lit)| lit).filter(|&lit| Some(lit) != own).take_while(new).collect()
        } else {
            below.iter().rev().map(|&(_, lit)| !lit).filter(|&lit| Some(lit) != own).take_while(new).collect()
        }
    }

    /// Bounds on the variables of a row bound its basic variable.
    fn propagate_rows(&mut self, trail: &mut Trail) -> Result<(), Halt> {
        let mut basics: Vec<Var> =
            self.touched.drain(..).flat_map(|var| self.simplex.columns[var].iter().copied()).collect();
        self.simplex.ticks += 3 * basics.len() as u64;
        basics.retain(|&basic| {
            self.ladders[basic].len() > 8 || self.ladders[basic].iter().any(|&(_, lit)| trail.is_open(lit))
        });
        basics.sort_unstable();
        basics.dedup();
        for basic in basics {
            let Some(row) =
                self.simplex.rows[basic].as_ref().filter(|row| row.len() <= LONGEST_PROPAGATING_ROW)
            else {
                continue;
            };
            for upper in [true, false] {
                let bounds = || {
                    row.iter().map(|(var, factor)| self.simplex.bound(*var, upper != factor.is_negative()))
                };
                if bounds().any(|bound| bound.is_none()) {
                    continue;
                }
                let mut total = Delta::default();
                bounds().flatten().zip(row).for_each(|((bound, _), (_, factor))| total.add(factor, bound));
                if let Some(&implied) = self.implied_by(basic, upper, &total, trail).first() {
                    trail.imply(implied, &bounds().flatten().map(|&(_, lit)| lit).collect::<Vec<_>>())?;
                }
            }
        }
        Ok(())
    }

    pub fn backtrack(&mut self, length: usize) {
        let kept = self.marks.partition_point(|&(position, _)| position < length);
        if let Some(&(_, mark)) = self.marks.get(kept) {
            self.simplex.undo(mark);
        }
        self.marks.truncate(kept);
        self.touched.clear();
        self.difference.backtrack(length);
        self.head = self.head.min(length);
    }
}
