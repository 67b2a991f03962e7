//! From a rational solution to an integer one: patching, the unit cube test (Bromberger and
//! Weidenbach), and branching, on a variable or on a sum from a proof that the tight constraints
//! have no integer solution (the cuts from proofs of Dillig, Dillig and Aiken).

use super::arithmetic::{Arithmetic, Linear};
use super::simplex::{Delta, Row, Var, coefficient, combine};
use crate::budget::{Budget, Limited};
use crate::effort;
use crate::logic::Rational;
use crate::solve::sat::Lit;
use crate::util::HashMap;

impl Arithmetic {
    fn is_fractional(&self, var: Var) -> bool {
        self.is_integer[var] && !self.simplex.values[var].is_integer()
    }

    fn fractional(&self) -> Vec<Var> {
        (0..self.is_integer.len())
            .filter(|&var| self.definitions[var].is_none() && self.is_fractional(var))
            .collect()
    }

    /// A sum to split on, as `sum <= 0` or not, or `None` once the solution is integral.
    pub fn branch(&mut self, round: usize, budget: &Budget) -> Limited<Option<Linear>> {
        budget.spend(self.is_integer.len() as u64)?;
        self.fractional().into_iter().for_each(|var| self.patch(var));
        let fractional = self.fractional();
        if fractional.is_empty() {
            return Ok(None);
        }
        if round.is_power_of_two()
            && round >= 4
            && budget.turn(effort::UNIT_CUBE * round as u64, |b| self.round_cube(b))? == Some(true)
        {
            return Ok(None);
        }
        // Equations alone refute outright; tight inequalities give cuts, which cost more later.
        let proof = match round % 8 {
            1 | 5 => self.infeasible_sum(|var| self.simplex.is_fixed(var), budget)?,
            7 => self.infeasible_sum(
                |var| self.simplex.is_at(var, true) || self.simplex.is_at(var, false),
                budget,
            )?,
            _ => None,
        };
        let range = |&var: &Var| match (self.simplex.bound(var, false), self.simplex.bound(var, true)) {
            (Some((lower, _)), Some((upper, _))) => (false, &upper.real - &lower.real),
            _ => (true, Rational::ZERO),
        };
        // Narrow ranges are used up soonest; rotating keeps the choice fair.
        let rotated = fractional
            .iter()
            .cycle()
            .skip(round % fractional.len())
            .take(if round.is_multiple_of(4) { 1 } else { fractional.len() });
        let terms = proof.unwrap_or_else(|| {
            rotated.copied().min_by_key(range).map(|var| (var, Rational::ONE)).into_iter().collect()
        });
        let mut value = Delta::default();
        terms.iter().for_each(|(var, factor)| value.add(factor, &self.simplex.values[*var]));
        Ok(Some(Linear { terms, constant: -&value.floor() }))
    }

    /// Makes `var` integral by a small move of one non-basic variable, if one breaks nothing.
    fn patch(&mut self, var: Var) {
        let row = self.simplex.rows[var].clone().unwrap_or_else(|| vec![(var, Rational::ONE)]);
        for (mover, factor) in row {
            let floor = self.simplex.values[var].floor();
            let steps: Vec<Delta> = if self.is_integer[mover] && mover != var {
                [1, -1, 2, -2, 3, -3].map(|step| Delta::exact(step.into())).into()
            } else {
                [&floor + &Rational::ONE, floor]
                    .map(|to| Delta::exact(to).minus(&self.simplex.values[var]).over(&factor))
                    .into()
            };
            let harmless = |step: &&Delta| {
                let moved = |other: Var, factor: &Rational| {
                    let mut value = self.simplex.values[other].clone();
                    value.add(factor, step);
                    let may_be_fractional =
                        !self.is_integer[other] || (other != var && self.is_fractional(other));
                    self.simplex.allows(other, &value) && (may_be_fractional || value.is_integer())
                };
                let row_of =
                    |basic: Var| self.simplex.rows[basic].as_ref().and_then(|row| coefficient(row, mover));
                moved(var, &factor)
                    && moved(mover, &Rational::ONE)
                    && self.simplex.columns[mover]
                        .iter()
                        .all(|&basic| row_of(basic).is_some_and(|factor| moved(basic, factor)))
            };
            if let Some(step) = steps.iter().find(harmless).filter(|_| self.is_fractional(var)) {
                return self.simplex.shift(mover, step);
            }
        }
    }

    /// If the polyhedron holds a unit cube, rounding the cube's centre gives an integer solution.
    fn round_cube(&mut self, budget: &Budget) -> Limited<bool> {
        let mut inner = self.simplex.clone();
        for (slack, sum) in
            self.definitions.iter().enumerate().filter_map(|(var, sum)| Some((var, sum.as_ref()?)))
        {
            let norm = sum
                .iter()
                .filter(|(var, _)| self.is_integer[*var])
                .fold(Rational::ZERO, |norm, (_, c)| &norm + &c.abs());
            for upper in [true, false] {
                if let Some((mut bound, _)) = inner.bound(slack, upper).cloned() {
                    bound.add(&Rational::Small(if upper { -1 } else { 1 }, 2), &Delta::exact(norm.clone()));
                    if inner.tighten(slack, upper, &bound, Lit::TRUE).is_err() {
                        return Ok(false);
                    }
                }
            }
        }
        if inner.check(budget)?.is_some() {
            return Ok(false);
        }
        let mut values = inner.values;
        for var in 0..values.len() {
            values[var] = match &self.definitions[var] {
                None if self.is_integer[var] => Delta::exact(values[var].real.round()),
                None => continue,
                Some(sum) => sum.iter().fold(Delta::default(), |mut total, (other, factor)| {
                    total.add(factor, &values[*other]);
                    total
                }),
            };
        }
        let feasible = values.iter().enumerate().all(|(var, value)| self.simplex.allows(var, value));
        if feasible {
            self.simplex.values = values;
        }
        Ok(feasible)
    }

    /// Solves the `tight` constraints as Diophantine equations. If they have no solution, returns a
    /// sum with integer coefficients that they force to a fraction.
    fn infeasible_sum(&self, tight: impl Fn(Var) -> bool, budget: &Budget) -> Limited<Option<Row>> {
        let sum_of = |var: Var| self.definitions[var].clone().unwrap_or_else(|| vec![(var, Rational::ONE)]);
        let chosen = (0..self.is_integer.len()).filter(|&var| tight(var));
        let mut equations: Vec<(Row, Rational)> =
            chosen.map(|var| (sum_of(var), self.simplex.values[var].real.clone())).collect();
        // A real variable can take up whatever one equation leaves, so it goes with that equation.
        let real = |row: &Row| row.iter().find(|(var, _)| !self.is_integer[*var]).cloned();
        if equations.iter().all(|(row, _)| row.iter().all(|(var, _)| !self.is_integer[*var])) {
            return Ok(None);
        }
        while let Some((at, (pivot, factor))) =
            equations.iter().enumerate().find_map(|(at, (row, _))| Some((at, real(row)?)))
        {
            let (own, value) = equations.swap_remove(at);
            for (row, constant) in &mut equations {
                budget.spend(2)?;
                if let Some(times) = coefficient(row, pivot).map(|other| -&(other / &factor)) {
                    budget.spend((row.len() + own.len()) as u64 * times.cost())?;
                    *row = combine(std::mem::take(row), &times, &own, |_, _| {});
                    *constant = &*constant + &(&times * &value);
                }
            }
        }
        // Unimodular changes of variable: what each changed variable now stands for.
        let mut meanings: HashMap<Var, Row> = HashMap::default();
        let expand = |row: &Row, meanings: &HashMap<Var, Row>| {
            row.iter().fold(Row::new(), |sum, (var, factor)| {
                combine(sum, factor, meanings.get(var).unwrap_or(&vec![(*var, Rational::ONE)]), |_, _| {})
            })
        };
        equations.sort_by_key(|(row, _)| std::cmp::Reverse(row.len()));
        while let Some((mut row, mut constant)) = equations.pop() {
            budget.spend(equations.len() as u64 + row.iter().map(|(_, c)| 4 * c.cost()).sum::<u64>())?;
            let gcd = row.iter().fold(Rational::ZERO, |gcd, (_, coefficient)| gcd.gcd(coefficient));
            if gcd.is_zero() {
                continue;
            }
            row.iter_mut().for_each(|(_, coefficient)| *coefficient = &*coefficient / &gcd);
            constant = &constant / &gcd;
            if !constant.is_integer() {
                let sum = expand(&row, &meanings);
                // Huge coefficients slow every later pivot more than the cut helps.
                return Ok(sum.iter().all(|(_, c)| c.abs() < Rational::from(1 << 30)).then_some(sum));
            }
            let Some((pivot, smallest)) =
                row.iter().min_by_key(|(_, coefficient)| coefficient.abs()).cloned()
            else {
                continue;
            };
            let solved = smallest.abs() == Rational::ONE;
            let quotients = row.iter().map(|(var, coefficient)| (*var, (coefficient / &smallest).round()));
            let mut change: Row = quotients.filter(|(_, quotient)| !quotient.is_zero()).collect();
            let shift = if solved { &constant / &smallest } else { Rational::ZERO };
            if !solved {
                meanings.insert(pivot, expand(&change, &meanings));
                change.retain(|(var, _)| *var != pivot);
                equations.push((row, constant));
            }
            for (row, constant) in &mut equations {
                if let Some(factor) = coefficient(row, pivot).map(|factor| -factor) {
                    budget.spend((row.len() + change.len()) as u64 * factor.cost())?;
                    *row = combine(std::mem::take(row), &factor, &change, |_, _| {});
                    *constant = &*constant + &(&factor * &shift);
                }
            }
        }
        Ok(None)
    }
}
