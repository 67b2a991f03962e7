//! Every model of given sizes, once up to isomorphism, by orderly generation (Read, Faradžev).
//!
//! Cells are filled in concentric order, with the cell engine propagating. A partial table is dropped
//! as soon as some relabelling makes it smaller, so only least copies are ever completed. Witnesses
//! and free variables are no part of a model's identity: they only have to exist.

use super::canonical::{Canon, UNKNOWN};
use crate::budget::{Budget, Limited};
use crate::logic::clause::clausify;
use crate::logic::{Model, Problem, Sizes, Symbol, eval};
use crate::solve::finite::cells::CellEngine;
use crate::solve::finite::prepare::Prepared;
use crate::solve::finite::structure::concentric;
use crate::solve::sat::Lit;

/// Calls `visit` on each model until it returns `false`. Models count as the same if they are
/// isomorphic on `visible`. `problem` must have no built-in theories.
pub fn enumerate(
    problem: &Problem,
    visible: &[Symbol],
    sizes: &Sizes,
    budget: &Budget,
    visit: &mut dyn FnMut(Model) -> Limited<bool>,
) -> Limited<()> {
    let mut prepared = Prepared::new(&clausify(&problem.sentences, budget)?);
    prepared.put_first(visible.iter().copied());
    let mut engine = CellEngine::new(&prepared, sizes, budget)?;
    prepared.add_surjectivity(&mut engine.solver, &engine.structure);
    let cells = concentric(visible.iter().copied(), sizes);
    let options = cells.iter().map(|cell| {
        (0..sizes.of(cell.symbol.range))
            .map(|value| engine.structure.has(cell.symbol, &cell.args, value))
            .collect()
    });
    let mut search = Search {
        options: options.collect(),
        values: vec![UNKNOWN; cells.len()],
        canon: Canon::new(&cells, sizes),
        hidden: (prepared.symbols.len() > visible.len())
            .then(|| CellEngine::new(&prepared, sizes, budget))
            .transpose()?,
        engine,
        problem,
        budget,
        visit,
    };
    if search.engine.solver.propagate(budget)? {
        search.extend(0)?;
    }
    Ok(())
}

/// The first few models of each of the given sizes.
pub fn sample(
    problem: &Problem,
    sizes: impl IntoIterator<Item = Sizes>,
    each: usize,
    budget: &Budget,
) -> Limited<Vec<Model>> {
    let (visible, mut models) = (problem.constrained(), Vec::new());
    for sizes in sizes {
        let enough = models.len() + each;
        enumerate(problem, &visible, &sizes, budget, &mut |model| {
            models.push(model);
            Ok(models.len() < enough)
        })?;
    }
    Ok(models)
}

struct Search<'a> {
    engine: CellEngine,
    /// A second engine, free to learn and restart, that finds values for the other symbols.
    hidden: Option<CellEngine>,
    canon: Canon,
    /// The literal for each value of each visible cell.
    options: Vec<Vec<Lit>>,
    values: Vec<u32>,
    problem: &'a Problem,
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
        let model = model.over(self.problem.symbols.iter().copied());
        assert!(eval::is_model(&model, self.problem, self.budget)?, "the evaluator rejected a model");
        (self.visit)(model)
    }
}
