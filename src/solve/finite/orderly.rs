//! Orderly generation (Read, Faradžev): each model once up to isomorphism.
//!
//! Cells are filled in concentric order, with the cell engine propagating. A partial table is dropped
//! as soon as some relabelling makes it smaller, so only least copies are ever completed. Witnesses
//! and free variables are no part of a model's identity: they only have to exist.

use super::canonical::{Canon, UNKNOWN};
use super::cells::CellEngine;
use super::prepare::Prepared;
use super::structure::concentric;
use crate::budget::{Budget, Limited};
use crate::logic::{Model, Sizes, Symbol};
use crate::solve::sat::Lit;

/// Calls `visit` on each model that differs on `visible`, until it returns `false`.
pub fn generate(
    prepared: &Prepared,
    visible: &[Symbol],
    sizes: &Sizes,
    budget: &Budget,
    visit: &mut dyn FnMut(Model) -> Limited<bool>,
) -> Limited<()> {
    let (engine, cells) =
        (CellEngine::new(prepared, sizes, budget)?, concentric(visible.iter().copied(), sizes));
    let options = |cell: &super::structure::Cell| {
        (0..sizes.of(cell.symbol.range))
            .map(|value| engine.structure.has(cell.symbol, &cell.args, value))
            .collect()
    };
    let mut search = Search {
        options: cells.iter().map(options).collect(),
        values: vec![UNKNOWN; cells.len()],
        canon: Canon::new(&cells, sizes),
        hidden: (prepared.symbols.len() > visible.len())
            .then(|| CellEngine::new(prepared, sizes, budget))
            .transpose()?,
        engine,
        budget,
        visit,
    };
    if search.engine.solver.propagate(budget)? {
        search.extend(0)?;
    }
    Ok(())
}

struct Search<'a> {
    engine: CellEngine,
    /// A second engine, free to learn and restart, that finds values for the other symbols.
    hidden: Option<CellEngine>,
    canon: Canon,
    /// The literal for each value of each visible cell.
    options: Vec<Vec<Lit>>,
    values: Vec<u32>,
    budget: &'a Budget,
    visit: &'a mut dyn FnMut(Model) -> Limited<bool>,
}

impl Search<'_> {
    /// The cells before `from` have values. Returns whether to go on.
    fn extend(&mut self, from: usize) -> Limited<bool> {
        let trail = &self.engine.solver.trail;
        for (value, options) in self.values.iter_mut().zip(&self.options).skip(from) {
            *value = options.iter().position(|&lit| trail.is_true(lit)).map_or(UNKNOWN, |value| value as u32);
        }
        self.budget.spend((self.values.len() - from) as u64)?;
        if !self.canon.may_be_least(&self.values, self.budget)? {
            return Ok(true);
        }
        let Some(cell) = (from..self.values.len()).find(|&cell| self.values[cell] == UNKNOWN) else {
            return self.finish();
        };
        let level = self.engine.solver.trail.level();
        for value in 0..self.options[cell].len() {
            let option = self.options[cell][value];
            if !self.engine.solver.trail.is_false(option) {
                self.engine.solver.assume(option);
                if self.engine.solver.propagate(self.budget)? && !self.extend(cell)? {
                    return Ok(false);
                }
                self.engine.solver.backtrack(level);
            }
        }
        Ok(true)
    }

    fn finish(&mut self) -> Limited<bool> {
        let model = match &mut self.hidden {
            None => self.engine.model(),
            Some(hidden) => {
                let chosen: Vec<Lit> = self
                    .options
                    .iter()
                    .zip(&self.values)
                    .map(|(options, &value)| options[value as usize])
                    .collect();
                hidden.solver.backtrack(0);
                if !hidden.solver.solve(&chosen, self.budget)? {
                    return Ok(true);
                }
                hidden.model()
            }
        };
        (self.visit)(model)
    }
}
