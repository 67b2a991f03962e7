//! Finite models that the sweep through the sizes is slow to reach: linear ones, and
//! whatever there is at a power of two. They need not be smallest.

use super::Finder;
use super::linear::Linear;
use crate::budget::{Budget, Limited};
use crate::effort;
use crate::logic::clause::clausify;
use crate::logic::fragment::cover;
use crate::logic::{Clause, Model, Problem, Sizes, Symbol, Term};
use crate::util::Map;

/// A search that can be resumed after a stop.
pub struct Leaps {
    problem: Problem,
    clauses: Vec<Clause>,
    sizes: std::collections::VecDeque<usize>,
    /// `None` once it has nothing left to try.
    pub linear: Option<Linear>,
}

impl Leaps {
    pub fn new(problem: &Problem, budget: &Budget) -> Limited<Leaps> {
        let clauses = clausify(&problem.sentences, budget)?;
        let linear = Linear::new(problem, &clauses);
        Ok(Leaps { problem: problem.clone(), clauses, sizes: [8, 16].into(), linear })
    }

    /// `floor` is the size that the sweep has reached.
    pub fn resume(&mut self, floor: usize, budget: &Budget) -> Limited<Option<Model>> {
        if let Some(linear) = &mut self.linear {
            match budget.turn(budget.left() / 2, |budget| linear.resume(budget))? {
                Some(None) => self.linear = None,
                Some(found) => return Ok(found),
                None => {}
            }
        }
        // A size that takes long has often no model, so the others get their turns.
        self.sizes.retain(|&size| size > floor);
        while let Some(&size) = self.sizes.front() {
            self.sizes.rotate_left(1);
            if let Some(model) = self.at(size, budget)? {
                return Ok(Some(model));
            }
            self.sizes.pop_back();
        }
        if self.linear.is_some() { budget.spend(budget.left()).map(|()| None) } else { Ok(None) }
    }

    /// A model in which each sort has this size, or as many elements as the axioms allow.
    pub fn at(&self, size: usize, budget: &Budget) -> Limited<Option<Model>> {
        let finder = Finder::new(&self.problem, budget)?;
        let caps: Map<_, _> =
            self.clauses.iter().filter_map(cover).chain(finder.fragment.caps.clone()).collect();
        let sizes: Sizes = self
            .problem
            .sorts
            .iter()
            .map(|sort| (*sort, caps.get(sort).map_or(size, |&cap| cap.min(size))))
            .collect();
        finder.find(&sizes, budget)
    }
}

/// A ground term for each element of `model` that has one, the shallowest first.
pub fn element_names(model: &Model, symbols: &[Symbol], budget: &Budget) -> Limited<Vec<Term>> {
    let mut names: Map<_, Term> = Map::default();
    loop {
        let known = names.clone();
        for &symbol in symbols.iter().filter(|own| !own.is_predicate()) {
            for (args, value) in
                model.rows(symbol).filter(|(_, value)| !known.contains_key(&(symbol.range, *value)))
            {
                budget.spend(20)?;
                if let Some(args) = symbol
                    .domain
                    .iter()
                    .zip(args)
                    .map(|(&sort, arg)| known.get(&(sort, arg)).cloned())
                    .collect::<Option<Vec<_>>>()
                {
                    names.entry((symbol.range, value)).or_insert_with(|| Term::app(symbol, args));
                }
            }
        }
        if names.len() == known.len() {
            return Ok(names.into_values().collect());
        }
    }
}

/// The terms that name the elements of a model of all sentences but the last, which is usually the question.
pub fn telling_terms(problem: &Problem, budget: &Budget) -> Limited<Vec<Term>> {
    let axioms = problem.signature().with(problem.sentences.iter().rev().skip(1).cloned());
    let leaps = Leaps::new(&axioms, budget)?;
    for (size, ticks) in [(4, effort::GLANCE), (8, effort::FACT), (16, effort::SMOOTHNESS_FIRST)] {
        if let Some(model) = budget.turn(ticks, |budget| leaps.at(size, budget))?.flatten() {
            return element_names(&model, &axioms.constrained(), budget);
        }
    }
    Ok(Vec::new())
}
