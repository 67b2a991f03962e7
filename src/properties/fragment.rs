//! Which fragment a theory is in, and what keeps it out of BSR.

use crate::budget::{Budget, Limited};
use crate::logic::Theory;
use crate::logic::clause::clausify;
use crate::logic::fragment::{Edge, Fragment};

/// The fragment, and a cycle of sorts if there is one.
pub fn classify(theory: &Theory, budget: &Budget) -> Limited<(Fragment, Option<Vec<Edge>>)> {
    let problem = theory.problem();
    let fragment = Fragment::of(&clausify(&problem.sentences, budget)?, &problem.sorts);
    let cycle = problem.sorts.iter().find_map(|&sort| fragment.cycle(sort, &[]));
    Ok((fragment, cycle))
}
