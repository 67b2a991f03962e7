//! Orderly generation (Read, Faradžev): each model once up to isomorphism.
//!
//! Cells are filled in concentric order, with the cell engine propagating. A partial table is dropped
//! as soon as some relabelling makes it smaller, so only least copies are ever completed. Witnesses
//! and free variables are no part of a model's identity: they only have to exist.
//!
//! The search learns nothing, so where it has long found no model, it asks an engine that does whether there is any.

use super::canonical::{Canon, UNKNOWN};
use super::cells::CellEngine;
use super::prepare::Prepared;
use super::structure::concentric;
use crate::budget::{Budget, Limited};

use crate::logic::{Model, Sizes, Symbol};
use crate::solve::sat::Lit;

/// Calls `visit` on each model that differs on `visible`, until it returns `false`. The learner is first asked after `patience` ticks.
pub fn generate(
    prepared: &Prepared,
    visible: &[Symbol],
    sizes: &Sizes,
    patience: u64,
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
        learner: None,
        patience,
        prepared,
        has_hidden: prepared.symbols.len() > visible.len(),
        decisions: Vec::new(),
        barren_since: budget.spent(),
        doomed: usize::MAX,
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
    learner: Option<CellEngine>,
    prepared: &'a Prepared,
    has_hidden: bool,
    patience: u64,
    decisions: Vec<Lit>,
    /// The ticks spent when the last model was found.
    barren_since: u64,
    /// No model agrees with this many of the decisions.
    doomed: usize,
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
        let (level, start, mut patience) =
            (self.engine.solver.trail.level(), self.budget.spent(), self.patience);
        for value in 0..self.options[cell].len().min(self.canon.largest_value(&self.values, cell) + 1) {
            let option = self.options[cell][value];
            if self.engine.solver.trail.is_false(option) {
                continue;
            }
            let wasted = self.budget.spent() - start;
            if self.barren_since <= start && wasted > patience {
                patience = self.consult(wasted)?;
            }
            if self.doomed <= level {
                return Ok(true);
            }
            self.doomed = usize::MAX;
            self.engine.solver.assume(option);
            self.decisions.push(option);
            if self.engine.solver.propagate(self.budget)? && !self.extend(cell)? {
                return Ok(false);
            }
            self.decisions.pop();
            self.engine.solver.backtrack(level);
        }
        Ok(true)
    }

    fn learner(&mut self) -> Limited<CellEngine> {
        let fresh = || CellEngine::new(self.prepared, &self.engine.structure.sizes, self.budget);
        let mut learner = self.learner.take().map_or_else(fresh, Ok)?;
        learner.solver.backtrack(0);
        // It is mostly asked for refutations, which the most constrained cells give soonest.
        learner.solver.theory.reluctance = 1;
        Ok(learner)
    }

    /// Gives the learner a share of the `wasted` ticks to refute the decisions. Returns how many to waste before it is asked again.
    fn consult(&mut self, wasted: u64) -> Limited<u64> {
        let mut learner = self.learner()?;
        let found = self.budget.turn(wasted / 4, |budget| learner.solver.solve(&self.decisions, budget))?;
        if found == Some(false) {
            self.doomed = self
                .decisions
                .iter()
                .rposition(|own| learner.solver.core.contains(own))
                .map_or(0, |at| at + 1);
        } else if found == Some(true) {
            // What is lacking here is a least model, and the same goes for the choices above.
            self.barren_since = self.budget.spent();
        }
        self.learner = Some(learner);
        Ok(4 * wasted)
    }

    fn finish(&mut self) -> Limited<bool> {
        let mut model = (!self.has_hidden).then(|| self.engine.model());
        if self.has_hidden {
            let chosen =
                self.options.iter().zip(&self.values).map(|(options, &value)| options[value as usize]);
            let (chosen, mut learner) = (chosen.collect::<Vec<Lit>>(), self.learner()?);
            model = learner.solver.solve(&chosen, self.budget)?.then(|| learner.model());
            self.learner = Some(learner);
        }
        let Some(model) = model else { return Ok(true) };
        self.barren_since = self.budget.spent();
        (self.visit)(model)
    }
}
