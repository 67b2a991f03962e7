//! The general simplex of Dutertre and de Moura, on exact rationals with an infinitesimal for strict bounds.

use crate::budget::{Budget, Limited};
use crate::logic::Rational;
use crate::solve::sat::Lit;
use std::collections::BTreeSet;

pub type Var = usize;
/// Sorted by variable, with no zero coefficient.
pub type Row = Vec<(Var, Rational)>;

/// `real + infinitesimal * δ`, for a small enough positive δ.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Delta {
    pub real: Rational,
    pub infinitesimal: Rational,
}

impl Delta {
    pub fn exact(real: Rational) -> Delta {
        Delta { real, infinitesimal: Rational::ZERO }
    }

    /// Adds `factor * other`.
    #[inline]
    pub fn add(&mut self, factor: &Rational, other: &Delta) {
        if !other.real.is_zero() {
            self.real = &self.real + &(factor * &other.real);
        }
        if !other.infinitesimal.is_zero() {
            self.infinitesimal = &self.infinitesimal + &(factor * &other.infinitesimal);
        }
    }

    pub fn minus(&self, other: &Delta) -> Delta {
        Delta { real: &self.real - &other.real, infinitesimal: &self.infinitesimal - &other.infinitesimal }
    }

    pub fn over(&self, divisor: &Rational) -> Delta {
        Delta { real: &self.real / divisor, infinitesimal: &self.infinitesimal / divisor }
    }

    pub fn is_integer(&self) -> bool {
        self.infinitesimal.is_zero() && self.real.is_integer()
    }

    pub fn floor(&self) -> Rational {
        if self.real.is_integer() && self.infinitesimal.is_negative() {
            &self.real - &Rational::ONE
        } else {
            self.real.floor()
        }
    }
}

/// `a + factor * b`; `changed` hears of each variable that enters or leaves `a`.
pub fn combine(a: Row, factor: &Rational, b: &Row, mut changed: impl FnMut(Var, bool)) -> Row {
    let mut sum = Vec::with_capacity(a.len() + b.len());
    let mut a = a.into_iter().peekable();
    for (var, coefficient) in b {
        sum.extend(std::iter::from_fn(|| a.next_if(|(other, _)| other < var)));
        let term = factor * coefficient;
        match a.next_if(|(other, _)| other == var).map(|(_, own)| &own + &term) {
            Some(total) if total.is_zero() => changed(*var, false),
            Some(total) => sum.push((*var, total)),
            None => {
                changed(*var, true);
                sum.push((*var, term));
            }
        }
    }
    sum.extend(a);
    sum
}

/// Collects like terms.
pub fn normalised(mut terms: Vec<(Var, Rational)>) -> Row {
    terms.sort_by_key(|(var, _)| *var);
    let total =
        |like: &[(Var, Rational)]| (like[0].0, like.iter().fold(Rational::ZERO, |sum, (_, c)| &sum + c));
    terms.chunk_by(|a, b| a.0 == b.0).map(total).filter(|(_, coefficient)| !coefficient.is_zero()).collect()
}

pub fn coefficient(row: &Row, var: Var) -> Option<&Rational> {
    row.binary_search_by_key(&var, |(other, _)| *other).ok().map(|index| &row[index].1)
}

/// A limit on a variable, with the literal that set it.
type Bound = Option<(Delta, Lit)>;

#[derive(Clone, Default)]
pub struct Simplex {
    pub values: Vec<Delta>,
    /// The lower and the upper bound, each with the literal that set it.
    pub bounds: Vec<[Bound; 2]>,
    /// A basic variable equals its row, which has only non-basic ones.
    pub rows: Vec<Option<Row>>,
    /// The basic variables in whose rows a non-basic one occurs.
    pub columns: Vec<Vec<Var>>,
    /// The basic variables that may be out of bounds.
    suspects: BTreeSet<Var>,
    log: Vec<(Var, bool, Bound)>,
    entries: usize,
    pub ticks: u64,
}

const MOST_ENTRIES: usize = 6_000_000;

impl Simplex {
    pub fn variable(&mut self) -> Var {
        self.values.push(Delta::default());
        self.bounds.push([None, None]);
        self.rows.push(None);
        self.columns.push(Vec::new());
        self.values.len() - 1
    }

    /// A new variable that equals `sum`.
    pub fn slack(&mut self, sum: &Row) -> Var {
        let (slack, mut terms) = (self.variable(), Vec::new());
        for (var, factor) in sum {
            let value = self.values[*var].clone();
            self.values[slack].add(factor, &value);
            match &self.rows[*var] {
                Some(row) => {
                    terms.extend(row.iter().map(|(other, coefficient)| (*other, factor * coefficient)))
                }
                None => terms.push((*var, factor.clone())),
            }
        }
        let row = normalised(terms);
        row.iter().for_each(|(var, _)| self.columns[*var].push(slack));
        self.entries += row.len();
        self.rows[slack] = Some(row);
        slack
    }

    pub fn bound(&self, var: Var, upper: bool) -> Option<&(Delta, Lit)> {
        self.bounds[var][usize::from(upper)].as_ref()
    }

    /// Whether `value` is past this bound of `var`.
    fn exceeds(&self, var: Var, upper: bool, value: &Delta) -> bool {
        self.bound(var, upper).is_some_and(|(bound, _)| if upper { value > bound } else { value < bound })
    }

    pub fn allows(&self, var: Var, value: &Delta) -> bool {
        !self.exceeds(var, true, value) && !self.exceeds(var, false, value)
    }

    pub fn is_at(&self, var: Var, upper: bool) -> bool {
        self.bound(var, upper).is_some_and(|(bound, _)| *bound == self.values[var])
    }

    pub fn is_fixed(&self, var: Var) -> bool {
        self.is_at(var, true) && self.is_at(var, false)
    }

    /// Tightens a bound. `Ok(false)` if it was as tight already; `Err` with the opposite bound's literal if they cross.
    pub fn tighten(&mut self, var: Var, upper: bool, value: &Delta, because: Lit) -> Result<bool, Lit> {
        if self
            .bound(var, upper)
            .is_some_and(|(bound, _)| if upper { bound <= value } else { bound >= value })
        {
            return Ok(false);
        }
        if let Some(&(_, opposite)) = self.bound(var, !upper).filter(|_| self.exceeds(var, !upper, value)) {
            return Err(opposite);
        }
        self.log.push((var, upper, self.bounds[var][usize::from(upper)].replace((value.clone(), because))));
        if self.exceeds(var, upper, &self.values[var]) {
            match self.rows[var] {
                Some(_) => drop(self.suspects.insert(var)),
                None => self.shift(var, &value.minus(&self.values[var])),
            }
        }
        Ok(true)
    }

    pub fn mark(&self) -> usize {
        self.log.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for (var, upper, bound) in self.log.drain(mark..).rev() {
            self.bounds[var][usize::from(upper)] = bound;
        }
    }

    /// Moves a non-basic variable, and the basic ones with it.
    pub fn shift(&mut self, var: Var, change: &Delta) {
        self.values[var].add(&Rational::ONE, change);
        self.ticks += 5 * self.columns[var].len() as u64;
        for &basic in &self.columns[var] {
            if let Some(factor) = self.rows[basic].as_ref().and_then(|row| coefficient(row, var)) {
                self.values[basic].add(factor, change);
                if !self.allows(basic, &self.values[basic]) {
                    self.suspects.insert(basic);
                }
            }
        }
    }

    /// Repairs the values, or returns the literals of bounds that cannot hold together.
    pub fn check(&mut self, budget: &Budget) -> Limited<Option<Vec<Lit>>> {
        let (mut repairs, mut moved) = (0, crate::util::HashSet::default());
        while let Some(&basic) = self.suspects.first() {
            let violated =
                [true, false].into_iter().find(|&upper| self.exceeds(basic, upper, &self.values[basic]));
            let (Some(upper), Some(row)) = (violated, &self.rows[basic]) else {
                self.suspects.pop_first();
                continue;
            };
            budget.spend(10 + 2 * row.len() as u64 + std::mem::take(&mut self.ticks))?;
            if self.entries > MOST_ENTRIES {
                return Err(crate::budget::Stop::Memory);
            }
            // The bound that stops a variable from helping.
            let blocking = |factor: &Rational| factor.is_negative() == upper;
            let helpers = row.iter().filter(|(var, factor)| !self.is_at(*var, blocking(factor)));
            repairs += 1;
            // Sparse columns keep the tableau sparse; Bland's rule, once that has had its chance, cannot cycle.
            let bland = repairs > 50 + 2 * self.values.len();
            let rank = |(var, _): &&(Var, Rational)| {
                if bland { (false, 0) } else { (moved.contains(var), self.columns[*var].len()) }
            };
            let Some((entering, factor)) = helpers.min_by_key(rank).cloned() else {
                let bounds = row.iter().map(|(var, factor)| (*var, blocking(factor))).chain([(basic, upper)]);
                return Ok(Some(
                    bounds.filter_map(|(var, upper)| self.bound(var, upper)).map(|&(_, lit)| lit).collect(),
                ));
            };
            let target = self.bound(basic, upper).map(|(bound, _)| bound.clone()).unwrap_or_default();
            self.shift(entering, &target.minus(&self.values[basic]).over(&factor));
            // Pivoting along a long chain of inequalities fills the tableau; just moving each link once does not.
            let in_chain = repairs > 100 && !bland && self.columns[entering].len() <= 2;
            if !(in_chain && self.allows(entering, &self.values[entering]) && moved.insert(entering)) {
                self.pivot(basic, entering, &factor);
                self.suspects.insert(entering);
            }
        }
        Ok(None)
    }

    pub fn pivot(&mut self, leaving: Var, entering: Var, factor: &Rational) {
        let mut row = self.rows[leaving].take().unwrap_or_default();
        row.iter().for_each(|(var, _)| remove(&mut self.columns[*var], leaving));
        row.insert(row.partition_point(|(var, _)| *var < leaving), (leaving, -&Rational::ONE));
        let scale = -&(&Rational::ONE / factor);
        row.iter_mut().for_each(|(_, coefficient)| *coefficient = &*coefficient * &scale);
        // The row now says 0 = ... - entering, so adding a multiple of it removes `entering`.
        let cost: u64 = row.iter().map(|(_, coefficient)| 2 * coefficient.cost()).sum();
        for basic in std::mem::take(&mut self.columns[entering]) {
            let own = self.rows[basic].take().unwrap_or_default();
            let multiple = coefficient(&own, entering).cloned().unwrap_or_default();
            self.ticks += cost + own.len() as u64;
            self.entries -= own.len();
            let own = combine(own, &multiple, &row, |var, enters| match enters {
                true => self.columns[var].push(basic),
                false => remove(&mut self.columns[var], basic),
            });
            self.entries += own.len();
            self.rows[basic] = Some(own);
        }
        row.retain(|(var, _)| *var != entering);
        row.iter().for_each(|(var, _)| self.columns[*var].push(entering));
        self.rows[entering] = Some(row);
    }

    /// A positive rational that δ can be without breaking a bound.
    pub fn concrete_delta(&self) -> Rational {
        let mut delta = Rational::ONE;
        for (value, [lower, upper]) in self.values.iter().zip(&self.bounds) {
            let gaps = lower
                .iter()
                .map(|(bound, _)| value.minus(bound))
                .chain(upper.iter().map(|(bound, _)| bound.minus(value)));
            for gap in gaps.filter(|gap| gap.infinitesimal.is_negative()) {
                delta = delta.min(&gap.real / &-&gap.infinitesimal);
            }
        }
        delta
    }
}

fn remove(column: &mut Vec<Var>, basic: Var) {
    if let Some(index) = column.iter().rposition(|&other| other == basic) {
        column.swap_remove(index);
    }
}
