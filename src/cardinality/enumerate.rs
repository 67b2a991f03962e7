//! Every model of given sizes, once up to isomorphism, each rechecked by the evaluator.

use crate::budget::{Budget, Limited};
use crate::logic::clause::clausify;
use crate::logic::{Model, Problem, Sizes, Symbol, eval};
use crate::solve::finite::orderly::generate;
use crate::solve::finite::prepare::Prepared;

/// Calls `visit` on each model until it returns `false`. Models count as the same if they are
/// isomorphic on `visible`. `problem` must have no built-in theories.
pub fn enumerate(
    problem: &Problem,
    visible: &[Symbol],
    sizes: &Sizes,
    budget: &Budget,
    visit: &mut dyn FnMut(Model) -> Limited<bool>,
) -> Limited<()> {
    // The first instances of any schemas prune the search, and the evaluator has the last word.
    let instances = Vec::from_iter(crate::solve::schemas::first_instances(problem, sizes.largest().min(12)));
    let weaker = problem.instantiated(&instances).ok_or(crate::budget::Stop::Effort)?;
    let mut prepared = Prepared::new(&clausify(&weaker.sentences, budget)?);
    let size_schemas = problem.schemas.iter().filter(|own| own.symbols().is_empty());
    for schema in size_schemas {
        if schema.violation(&Model::new(sizes.clone()), budget)?.is_some() {
            return Ok(());
        }
    }
    prepared.put_first(visible.iter().copied());
    if sizes.largest() > 4 && prepared.is_algebraic() {
        prepared.add_lemmas(budget)?;
    }
    generate(&prepared, visible, sizes, crate::effort::BARREN, budget, &mut |model| {
        let model = model.over(problem.symbols.iter().copied());
        eval::confirm(&model, &weaker, budget)?;
        if problem.schemas.is_empty() || eval::is_model(&model, problem, budget)? {
            visit(model)
        } else {
            Ok(true)
        }
    })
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
