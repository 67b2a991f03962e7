//! Infinite models, found by reading each symbol as a term over numbers, pairs, trees, sets or operators.
//!
//! `<` might be the order of the rationals, and `s` the successor on the naturals. The carriers take
//! turns, with more candidates and more time in each round.

use super::candidates::{Grammar, samples};
use super::machine::Machine;
use super::readings::Search;
use crate::budget::{Budget, Limited};
use crate::effort;
use crate::logic::clause::clausify;
use crate::logic::fragment::{Fragment, cover};
use crate::logic::{Clause, Model, Problem, Sizes, Sort, Symbol};
use crate::proof::theorems::interpretation::{Carrier, Interpretation};
use crate::proof::{Argument, Expansion};
use crate::solve::proving::expand;
use crate::util::Map;

/// The candidates for each symbol, round by round.
const ROUNDS: [usize; 4] = [40, 160, 640, 2560];

/// A search that can be resumed after a stop.
pub struct Interpreter {
    expanded: Problem,
    expansion: Expansion,
    clauses: Vec<Clause>,
    /// The next is last: a carrier, the round, and whether ground clauses are left to the solver.
    attempts: Vec<(Interpretation, usize, bool)>,
}

impl Interpreter {
    /// For a model with the `finite` sizes, in which the sorts of `infinite` are so.
    pub fn new(
        problem: &Problem,
        finite: &Sizes,
        infinite: &[Sort],
        budget: &Budget,
    ) -> Limited<Interpreter> {
        let (expanded, expansion) = expand(problem, |_| false, budget)?;
        let mut clauses = clausify(&expanded.sentences, budget)?;
        clauses.sort_by_key(Clause::is_ground);
        let is_free =
            |sort: &Sort| !infinite.contains(sort) && problem.builtins.iter().all(|own| own.sort != *sort);
        let caps = clauses
            .iter()
            .filter_map(cover)
            .chain(Fragment::of(&clauses, &problem.sorts).caps)
            .filter(|(sort, _)| is_free(sort));
        let sizes: Sizes = caps.chain(finite.0.clone()).collect();
        let mut vectors = vec![sizes.clone()];
        for &sort in problem.sorts.iter().filter(|own| is_free(own) && !finite.0.contains_key(*own)).take(6) {
            let smaller = [1, 2].into_iter().filter(|size| sizes.0.get(&sort).is_none_or(|cap| size < cap));
            vectors.extend(
                smaller.map(|size| sizes.0.clone().into_iter().chain([(sort, size)]).collect::<Sizes>()),
            );
        }
        vectors.retain(|own| own.0.len() < problem.sorts.len());
        use Carrier::*;
        let carriers = [
            (Integers, 1, true),
            (Rationals, 1, false),
            (Integers, 1, false),
            (Trees, 1, false),
            (Sets, 1, false),
            (Integers, 2, true),
            (Shifts, 1, false),
            (Rationals, 2, false),
            (Integers, 2, false),
        ];
        let mut attempts = Vec::new();
        for round in 0..ROUNDS.len() {
            for (index, sizes) in vectors.iter().enumerate() {
                for (carrier, width, natural) in
                    carriers.into_iter().take(if index == 0 { carriers.len() } else { 1 })
                {
                    let model = Interpretation {
                        carrier,
                        width,
                        natural,
                        sizes: sizes.clone(),
                        readings: Map::default(),
                    };
                    attempts.extend(
                        (width == 1 && matches!(carrier, Integers | Rationals))
                            .then(|| (model.clone(), round, true)),
                    );
                    attempts.push((model, round, false));
                }
            }
        }
        attempts.reverse();
        Ok(Interpreter { expanded, expansion, clauses, attempts })
    }

    pub fn resume(&mut self, budget: &Budget) -> Limited<Option<Argument>> {
        while let Some((model, round, solves)) = self.attempts.last() {
            let found = budget.turn(effort::READINGS << (2 * round), |budget| {
                Search::new(&self.expanded, &self.clauses, model.clone(), ROUNDS[*round], *solves, budget)?
                    .map_or(Ok(None), Search::run)
            })?;
            self.attempts.pop();
            if let Some(model) = found.flatten() {
                return Ok(Some(Argument::Expanded(
                    self.expansion.clone(),
                    Argument::Interpretation(model.into()).into(),
                )));
            }
        }
        Ok(None)
    }
}

/// The tables on the first `size` elements, with `u32::MAX` for a value outside them.
pub fn window(model: &Interpretation, problem: &Problem, size: usize) -> Option<Model> {
    let (machine, elements) = (Machine::new(model.carrier), samples(model.carrier, model.natural));
    let elements: Vec<Vec<f64>> =
        elements.iter().take(size).map(|&first| [first, 0.0][..model.width.min(2)].to_vec()).collect();
    let size = |sort: Sort| model.sizes.0.get(&sort).map_or(elements.len(), |&own| own.min(elements.len()));
    let mut window = Model::new(problem.sorts.iter().map(|&sort| (sort, size(sort))).collect());
    for symbol in problem.constrained() {
        let codes: Vec<_> = model
            .readings
            .get(&symbol)
            .filter(|_| symbol.arity() < 5)?
            .iter()
            .map(|own| machine.compile(&own.body, &own.parameters))
            .collect();
        let entry = |args: Vec<usize>| {
            let inputs: Vec<f64> = args.iter().flat_map(|&at| elements[at].clone()).collect();
            let value: Vec<f64> = codes.iter().map(|code| machine.run(code, &inputs)).collect();
            if symbol.is_predicate() {
                value[0] as u32
            } else {
                elements.iter().position(|own| *own == value).map_or(u32::MAX, |at| at as u32)
            }
        };
        window.tables.insert(symbol, window.sizes.arguments(symbol).map(entry).collect());
    }
    Some(window)
}

/// With constants for some elements of a [`window`].
pub fn named(
    model: &Interpretation,
    constants: impl Iterator<Item = (Symbol, usize)>,
    budget: &Budget,
) -> Option<Interpretation> {
    let (machine, elements, mut model) =
        (Machine::new(model.carrier), samples(model.carrier, model.natural), model.clone());
    let terms = Grammar { machine: &machine, natural: model.natural, numerals: &[], budget }
        .candidates(0, false, 1, 12)
        .ok()?;
    for (constant, element) in constants {
        let term = |value: f64| {
            Some(terms.iter().find(|own| machine.run(&own.codes[0], &[]) == value)?.definitions[0].clone())
        };
        let components = (0..model.width).map(|index| term(elements[if index == 0 { element } else { 0 }]));
        model.readings.insert(constant, components.collect::<Option<_>>()?);
    }
    Some(model)
}
