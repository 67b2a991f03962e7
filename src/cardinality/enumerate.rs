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
    let mut prepared = Prepared::new(&clausify(&problem.sentences, budget)?);
    prepared.put_first(visible.iter().copied());
    if sizes.largest() > 4 && prepared.is_algebraic() {
        prepared.add_lemmas(budget)?;
    }
    generate(&prepared, visible, sizes, budget, &mut |model| {
        let model = model.over(problem.symbols.iter().copied());
        eval::confirm(&model, problem, budget)?;
        visit(model)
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
