//! How many models of given sizes there are, up to isomorphism, by the method that the axioms allow.

use super::enumerate::enumerate;
use crate::budget::{Budget, Limited, deep_stack_thread};
use crate::effort;
use crate::logic::clause::clausify;
use crate::logic::{Model, Problem, Sizes, Symbol};
use crate::solve::finite::augmentation::{self, Class};
use crate::util::counted;
use std::sync::atomic::AtomicUsize;

pub struct Count {
    /// After a stop, a lower bound.
    pub found: usize,
    pub example: Limited<Option<Model>>,
    pub is_augmented: bool,
}

/// By orderly generation, which shows each model to `visit`.
pub fn listing(
    problem: &Problem,
    visible: &[Symbol],
    sizes: &Sizes,
    budget: &Budget,
    visit: &mut dyn FnMut(usize, &Model),
) -> Count {
    let (mut found, mut first) = (0, None);
    let finished = enumerate(problem, visible, sizes, budget, &mut |model| {
        found += 1;
        visit(found, &model);
        if found % 64 == 1 {
            budget.report(|| format!("size {sizes}, {} found", counted(found, "model")));
        }
        first.get_or_insert(model);
        Ok(true)
    });
    Count { found, example: finished.map(|()| first), is_augmented: false }
}

pub fn count(problem: &Problem, visible: &[Symbol], sizes: &Sizes, budget: &Budget) -> Count {
    let orderly = |budget: &Budget| listing(problem, visible, sizes, budget, &mut |_, _| {});
    let is_plain = problem.schemas.is_empty() && visible.len() == problem.symbols.len();
    let clauses = is_plain.then(|| clausify(&problem.sentences, budget).ok()).flatten();
    let Some(class) = clauses.and_then(|own| Class::new(&own, visible, sizes)) else {
        return orderly(budget);
    };
    let small = orderly(&budget.capped(effort::SMALL_COUNT));
    if small.example.is_ok() || budget.poll().is_err() {
        return small;
    }
    let augmented = |budget: &Budget| {
        let found = AtomicUsize::new(0);
        let example = augmentation::count(&class, problem, &found, budget);
        Count {
            found: found.into_inner().max(small.found * usize::from(example.is_err())),
            example,
            is_augmented: true,
        }
    };
    if class.neglected.is_empty() && !class.has_functions() {
        return augmented(budget);
    }
    // The class may be far larger than the set of models, so the two methods race.
    let (own, rival) = (budget.fork(), budget.fork());
    let ending = |count: Count, other: &Budget| {
        count.example.iter().for_each(|_| other.cancel());
        count
    };
    std::thread::scope(|scope| {
        let thread = deep_stack_thread().spawn_scoped(scope, || ending(orderly(&rival), &own));
        let first = ending(augmented(&own), &rival);
        let fault = || Count { found: 0, example: Err(budget.fault()), is_augmented: true };
        match thread.map(|thread| thread.join()) {
            Ok(Ok(second)) => match (&first.example, &second.example) {
                (Ok(_), Ok(_)) if first.found != second.found => fault(),
                (Ok(_), _) => first,
                (_, Ok(_)) => second,
                _ => Count { found: first.found.max(second.found), ..first },
            },
            Ok(Err(_)) => fault(),
            Err(_) => first,
        }
    })
}
