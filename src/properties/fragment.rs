//! Which fragment a theory is in, and what keeps it out of BSR.

use crate::budget::{Budget, Limited};
use crate::logic::clause::clausify;
use crate::logic::fragment::{Edge, Fragment};
use crate::logic::{Kind, Theory};
use crate::util::{join, prose_list};

/// The names of its fragments, and a line on why.
pub fn describe(theory: &Theory, budget: &Budget) -> Limited<(String, String)> {
    let problem = theory.problem();
    let fragment = Fragment::of(&clausify(&problem.sentences, budget)?, &problem.sorts);
    if !theory.builtins.is_empty() {
        let builtins = prose_list(theory.builtins.iter().map(|builtin| builtin.keyword()), "and");
        return Ok((
            "built-in".into(),
            format!(
                "a decision procedure for {builtins}{}",
                if theory.axioms.is_empty() { "" } else { ", with axioms" }
            ),
        ));
    }
    let cycle = problem.sorts.iter().find_map(|&sort| fragment.cycle(sort, &[]));
    let decidable = cycle.is_none().then_some(if fragment.is_bsr() { "BSR" } else { "stratified" });
    let names: Vec<&str> =
        [decidable, fragment.universal.then_some("universal"), fragment.horn.then_some("Horn")]
            .into_iter()
            .flatten()
            .collect();
    let cause = |edge: &Edge| match edge.symbol.kind {
        Kind::Internal => format!(
            "in {}, the witness for `{}` depends on a variable",
            theory.label(edge.origin),
            edge.symbol
        ),
        _ => format!("{} applies `{}` to a variable", theory.label(edge.origin), edge.symbol),
    };
    let reason = match (&cycle, fragment.edges.first()) {
        (Some(cycle), _) => {
            let sorts = cycle.iter().map(|edge| edge.from).chain([cycle[0].from]);
            format!(
                "outside BSR: {}, a cycle {}",
                prose_list(cycle.iter().map(cause), "and"),
                join(sorts, " -> ")
            )
        }
        (None, Some(edge)) => format!(
            "outside BSR: {}, but {} -> {} is on no cycle of sorts",
            cause(edge),
            edge.from,
            edge.symbol.range
        ),
        (None, None) => "no function or existential witness depends on a variable".into(),
    };
    Ok((if names.is_empty() { "general".into() } else { names.join(", ") }, reason))
}
