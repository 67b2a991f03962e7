//! Local search over difference constraints, by weighted min-conflicts.
//!
//! It proves nothing. Its values become those of the difference solver, whose decisions follow them.

use super::Smt;
use super::difference::Weight;
use crate::budget::{Budget, Limited};
use crate::solve::sat::Lit;

/// One move compares at most this many values of its variable.
const MOST_CANDIDATES: usize = 40;

type Clause = Vec<(usize, usize, Weight)>;

/// Changes `values` until each clause has an edge that they satisfy.
fn walk(clauses: &[Clause], values: &mut [Weight], budget: &Budget) -> Limited<()> {
    let holds = |clause: usize, values: &[Weight]| {
        clauses[clause].iter().any(|&(from, to, most)| values[to] - values[from] <= most)
    };
    let mut occurrences = vec![Vec::new(); values.len()];
    for (index, clause) in clauses.iter().enumerate() {
        clause.iter().flat_map(|own| [own.0, own.1]).for_each(|node| occurrences[node].push(index));
    }
    occurrences.iter_mut().for_each(Vec::dedup);
    let (mut weights, mut rng) = (vec![1u64; clauses.len()], fastrand::Rng::with_seed(budget.spent()));
    let mut broken: crate::util::Set<usize> = (0..clauses.len()).filter(|&own| !holds(own, values)).collect();
    while !broken.is_empty() {
        let clause = &clauses[broken[rng.usize(..broken.len())]];
        let Some(&(from, to, _)) = rng.choice(clause) else { return budget.spend(budget.left()) };
        let node = if rng.bool() { from } else { to };
        // The values at which one of its edges just holds.
        let tight =
            occurrences[node].iter().flat_map(|&own| &clauses[own]).filter_map(|&(from, to, most)| {
                (to == node).then(|| values[from] + most).or((from == node).then(|| values[to] - most))
            });
        let mut candidates: Vec<Weight> = tight.collect();
        candidates.sort_unstable();
        candidates.dedup();
        rng.shuffle(&mut candidates);
        candidates.truncate(MOST_CANDIDATES);
        budget.spend(20 + (occurrences[node].len() * (8 + candidates.len() / 2)) as u64)?;
        let old = values[node];
        let cost = |&value: &Weight| {
            values[node] = value;
            occurrences[node].iter().filter(|&&own| !holds(own, values)).map(|&own| weights[own]).sum::<u64>()
        };
        values[node] = candidates.into_iter().chain([old]).min_by_key(cost).unwrap_or(old);
        for &own in &occurrences[node] {
            if holds(own, values) {
                broken.swap_remove(&own);
            } else {
                broken.insert(own);
                weights[own] += 1;
            }
        }
    }
    Ok(())
}

impl Smt {
    /// At level 0: the clauses that speak of differences alone.
    fn pure_clauses(&self) -> Vec<Clause> {
        let difference = &self.solver.theory.arithmetic.difference;
        let clauses = self.solver.clauses_over(|lit| difference.edge(lit).is_some());
        clauses.iter().map(|own| own.iter().filter_map(|&lit| difference.edge(lit)).collect()).collect()
    }

    /// Searches. Where the problem is mostly clauses of differences, it walks now and then for a third as long.
    pub(super) fn solve_and_walk(&mut self, assumptions: &[Lit], budget: &Budget) -> Limited<bool> {
        let arithmetic = &self.solver.theory.arithmetic;
        let (applies, atoms) =
            (self.record.is_none() && arithmetic.uses_differences(), arithmetic.difference.count);
        if applies && self.stride.is_none() && self.solver.trail.level() == 0 {
            let literals: usize = self.pure_clauses().iter().map(Vec::len).sum();
            self.stride = Some(if 4 * literals >= 3 * atoms { crate::effort::BEFORE_WALK } else { u64::MAX });
        }
        while let Some(stride) = self.stride.filter(|&own| applies && own < u64::MAX / 4) {
            if let Some(found) = budget.turn(stride, |budget| self.solver.solve(assumptions, budget))? {
                return Ok(found);
            }
            self.stride = Some(2 * stride);
            self.solver.backtrack(0);
            let (clauses, values) =
                (self.pure_clauses(), &mut self.solver.theory.arithmetic.difference.values);
            let mut moved = values.clone();
            if budget.turn(stride / 3, |budget| walk(&clauses, &mut moved, budget))?.is_some() {
                // They satisfy the facts, which are all the edges at this level. If that is no model, the other clauses are why.
                (*values, self.stride) = (moved, Some(u64::MAX));
            }
        }
        self.solver.solve(assumptions, budget)
    }
}
