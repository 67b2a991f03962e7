//! Models of definitions by recursion: the constants are tried at ever larger values.

use crate::budget::{Budget, Limited};
use crate::logic::builtin::{Builtins, Domain};
use crate::logic::recursion::definitions;
use crate::logic::tree::Tree;
use crate::logic::{Problem, Sort, Symbol, Valuation, Value};
use crate::proof::Argument;
use crate::util::{HashMap, choices};

const LARGEST: usize = 14;
const MOST_VALUES: usize = 3000;

struct Values<'a> {
    valuation: &'a Valuation,
    known: HashMap<(Sort, usize), Vec<Value>>,
    budget: &'a Budget,
}

impl Values<'_> {
    /// Those of exactly this size.
    fn of(&mut self, sort: Sort, size: usize) -> Limited<Vec<Value>> {
        if let Some(known) = self.known.get(&(sort, size)) {
            return Ok(known.clone());
        }
        let mut all = Vec::new();
        match self.valuation.builtins.on(sort) {
            None if sort.is_bool() => all.extend((size < 2).then_some(Value::Truth(size == 1))),
            None => all.extend((size < self.valuation.size(sort)).then_some(Value::Element(size))),
            Some(own) if own.is_numeric() => {
                let magnitude = size.div_ceil(2) as i64;
                all.push(Value::Number(if size.is_multiple_of(2) { -magnitude } else { magnitude }.into()));
            }
            Some(own) if matches!(own.domain, Domain::Arrays { .. }) => {
                all.extend((size == 0).then(|| self.valuation.default_of(sort)))
            }
            Some(own) => {
                for (index, constructor) in own.constructors().enumerate() {
                    if let Some(rest) = size.checked_sub(constructor.arity().min(1)) {
                        all.extend(
                            self.tuples(&constructor.domain, rest)?
                                .into_iter()
                                .map(|fields| Value::Tree(Tree::new(index, fields))),
                        );
                    }
                }
            }
        }
        self.known.insert((sort, size), all.clone());
        Ok(all)
    }

    /// Those whose sizes add up to `size`.
    fn tuples(&mut self, sorts: &[Sort], size: usize) -> Limited<Vec<Vec<Value>>> {
        let Some((&first, rest)) = sorts.split_first() else {
            return Ok(Vec::from_iter((size == 0).then(Vec::new)));
        };
        let mut all = Vec::new();
        for own in (0..=size).filter(|&own| !rest.is_empty() || own == size) {
            let lists = [
                self.of(first, own)?.into_iter().map(|own| vec![own]).collect(),
                self.tuples(rest, size - own)?,
            ];
            all.extend(choices(&lists).take(MOST_VALUES).map(|own| own.concat()));
            self.budget.spend(20 + 10 * all.len() as u64)?;
        }
        Ok(all)
    }
}

pub fn recursive_model(problem: &Problem, budget: &Budget) -> Limited<Option<Argument>> {
    let has_trees = problem.builtins.iter().any(|own| own.is_datatype());
    let Some((equations, ground)) = definitions(problem, budget)?.filter(|_| has_trees) else {
        return Ok(None);
    };
    let builtins = Builtins::new(&problem.builtins);
    let constants: Vec<Symbol> = problem
        .constrained()
        .into_iter()
        .filter(|&own| own.arity() == 0 && builtins.meaning(own).is_none())
        .collect();
    let size = |sort: Sort| {
        problem.thresholds(sort).first().map_or(4, |&bound| {
            bound - usize::from(ground.contains(&crate::logic::Term::at_least(sort, bound).not()))
        })
    };
    let sizes = problem
        .sorts
        .iter()
        .filter(|&&sort| builtins.on(sort).is_none())
        .map(|&sort| (sort, size(sort)))
        .collect();
    let blank = Valuation { builtins, sizes, ..Valuation::default() };
    let (mut values, mut valuation) =
        (Values { valuation: &blank, known: HashMap::default(), budget }, blank.clone());
    for size in 0..=LARGEST {
        for tuple in values.tuples(&constants.iter().map(|own| own.range).collect::<Vec<_>>(), size)? {
            valuation.tables = constants
                .iter()
                .zip(tuple)
                .map(|(&own, value)| (own, [(Vec::new(), value)].into_iter().collect()))
                .collect();
            let mut evaluator = valuation.evaluator(budget);
            evaluator.equations = &equations;
            let broken = ground
                .iter()
                .map(|own| evaluator.value(own))
                .find(|own| *own != Ok(Some(Value::Truth(true))));
            if broken.transpose()?.is_none() {
                return Ok(Some(Argument::Recursion(valuation.into())));
            }
        }
    }
    Ok(None)
}
