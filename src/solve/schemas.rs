//! Satisfiability with schemas. One search adds the instances that its finite models break, which
//! finds every finite model and, by compactness, every contradiction. The other unfolds the schemas
//! for sizes of which some are infinite.

use super::infinite::interpretation::Interpreter;
use super::proving::expand;
use super::{Decider, Outcome, Solution, decide};
use crate::budget::{Budget, Limited, Stop};
use crate::logic::fragment::Fragment;
use crate::logic::{Problem, Sizes, Sort};
use crate::proof::theorems::clauses;
use crate::proof::{Argument, Extent};
use crate::util::{Set, tuples};

const MOST_INSTANCES: usize = 5000;

/// Of each, a schema's number and values for its parameters.
pub type Instances = Set<(usize, Vec<usize>)>;

/// The instances in which no parameter is more than `depth` above its least value.
pub fn first_instances(problem: &Problem, depth: usize) -> Instances {
    let own = |(index, schema): (usize, &crate::logic::schema::Schema)| {
        let least = schema.least();
        let all = tuples(&vec![depth + 1; least.len()]).take(MOST_INSTANCES);
        let all = all
            .map(move |offsets| (index, least.iter().zip(offsets).map(|(a, b)| a + b).collect::<Vec<_>>()));
        all.filter(|(_, values)| schema.instance(values).is_some()).collect::<Vec<_>>()
    };
    problem.schemas.iter().enumerate().flat_map(own).collect()
}

#[derive(Default)]
pub struct Refinement {
    pub instances: Instances,
    depth: usize,
    /// The sizes that the counted sorts had in the models so far; `None` where one had none.
    pub seen: Set<Vec<Option<usize>>>,
}

impl Refinement {
    pub fn current(&self, problem: &Problem) -> Limited<Problem> {
        problem.instantiated(&Vec::from_iter(self.instances.clone())).ok_or(Stop::Effort)
    }

    /// In a core, the instances are numbered after the sentences.
    pub fn resume(&mut self, problem: &Problem, budget: &Budget) -> Limited<Outcome> {
        loop {
            let (weaker, known) = (self.current(problem)?, self.instances.len());
            budget.spend(100 * known as u64)?;
            let found = Decider::new(&weaker).with_cores().resume(budget);
            match found {
                Ok(Outcome::Unsat(refutation)) => return Ok(Outcome::Unsat(refutation)),
                Ok(Outcome::Sat(ref solution)) => {
                    self.seen.insert(problem.counted().iter().map(|&sort| solution.size(sort)).collect());
                    if let Some(model) = solution.model(&weaker, budget)? {
                        let model = model.over(problem.symbols.iter().copied());
                        for (index, schema) in problem.schemas.iter().enumerate() {
                            self.instances
                                .extend(schema.violation(&model, budget)?.map(|values| (index, values)));
                        }
                        if self.instances.len() == known {
                            return Ok(Outcome::Sat(Solution::Finite(model)));
                        }
                        continue;
                    }
                }
                Err(_) => {}
            }
            // With no finite model to go by, more instances may yet give a contradiction.
            self.depth += 1 + self.depth / 2;
            self.instances.extend(first_instances(problem, self.depth));
            found?;
            if self.instances.len() == known || known > MOST_INSTANCES {
                return Err(Stop::Effort);
            }
        }
    }
}

/// A model in which some counted sorts are infinite, and the others as large as in a model that was `seen`.
pub fn unfolded_model(
    problem: &Problem,
    seen: &Set<Vec<Option<usize>>>,
    failed: &mut Set<Vec<Option<usize>>>,
    budget: &Budget,
) -> Limited<Option<Argument>> {
    let sorts = problem.counted();
    let variants = seen.iter().rev().flat_map(|sizes| {
        tuples(&vec![2; sorts.len()])
            .take(64)
            .map(|kept| sizes.iter().zip(kept).map(|(size, kept)| size.filter(|_| kept == 1)).collect())
    });
    // Finite models of problems with no built-in theory are the other search's.
    let is_new = |case: &Vec<Option<usize>>| {
        case.contains(&None)
            || case.is_empty()
            || !problem.builtins.is_empty()
            || problem.schemas.iter().any(|own| !own.symbols().is_empty())
    };
    let cases: Set<Vec<Option<usize>>> = [vec![None; sorts.len()]]
        .into_iter()
        .chain(variants)
        .filter(|own| is_new(own) && !failed.contains(own))
        .collect();
    for case in cases {
        let sizes: Extent = sorts.iter().copied().zip(case.iter().copied()).collect();
        let found = match problem.unfolded(&sizes, false, budget)? {
            Some(unfolded) => model_infinite_in(&unfolded, &sizes, budget)?,
            None => None,
        };
        if let Some(argument) = found {
            return Ok(Some(Argument::Unfolded(sizes, false, argument.into())));
        }
        failed.insert(case);
    }
    Ok(None)
}

fn model_infinite_in(problem: &Problem, sizes: &Extent, budget: &Budget) -> Limited<Option<Argument>> {
    let open: Vec<Sort> = sizes
        .iter()
        .filter(|(sort, size)| size.is_none() && problem.infinite_by(**sort).is_none())
        .map(|(&sort, _)| sort)
        .collect();
    let any = |problem: &Problem| {
        Ok(match decide(problem, budget)? {
            Outcome::Sat(solution) => Some(solution.argument()),
            Outcome::Unsat(_) => None,
        })
    };
    if open.is_empty() || !problem.builtins.is_empty() {
        return if open.is_empty() { any(problem) } else { Ok(None) };
    }
    let (expanded, expansion) = expand(problem, |_| false, budget)?;
    if clauses(&expanded).is_some_and(|own| {
        Fragment::of(&own, &expanded.sorts).duplicable.is_superset(&open.iter().copied().collect::<Set<_>>())
    }) {
        return Ok(
            any(&expanded)?.map(|model| Argument::Expanded(expansion, Argument::Copies(model.into()).into()))
        );
    }
    let finite: Sizes = sizes.iter().filter_map(|(&sort, size)| Some((sort, (*size)?))).collect();
    // Other sizes are waiting for their turn.
    let search = |budget: &Budget| Interpreter::new(problem, &finite, &open, budget)?.resume(budget);
    Ok(budget.turn(crate::effort::SMOOTHNESS_FIRST, search)?.flatten())
}
