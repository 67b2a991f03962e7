//! The fragments that a theory is in, as `:check` and `:sheet` name them.

use super::Voice;
use crate::budget::Stop;
use crate::logic::Kind;
use crate::logic::fragment::{Edge, Fragment};
use crate::util::{join, prose_list};

impl Voice<'_> {
    /// The names of the theory's fragments, and a line on why.
    pub fn fragment(self, found: Result<(Fragment, Option<Vec<Edge>>), Stop>) -> (String, String) {
        let (theory, (fragment, cycle)) = match found {
            Ok(found) => (self.theory, found),
            Err(stop) => return ("unknown".into(), stop.to_string()),
        };
        if !theory.builtins.is_empty() {
            let builtins = prose_list(theory.builtins.iter().map(|builtin| builtin.keyword()), "and");
            return (
                "built-in".into(),
                format!(
                    "a decision procedure for {builtins}{}",
                    if theory.axioms.is_empty() { "" } else { ", with axioms" }
                ),
            );
        }
        if !theory.schemas.is_empty() {
            let is_free = crate::solve::presburger::is_symbol_free(&theory.problem());
            return (
                "schemas".into(),
                if is_free {
                    "no symbols, so Presburger arithmetic decides it"
                } else {
                    "infinitely many axioms"
                }
                .into(),
            );
        }
        let decidable = cycle.is_none().then_some(if fragment.is_bsr() { "BSR" } else { "stratified" });
        let names: Vec<&str> =
            [decidable, fragment.universal.then_some("universal"), fragment.horn.then_some("Horn")]
                .into_iter()
                .flatten()
                .collect();
        let cause = |edge: &Edge| match (edge.symbol.kind, self.label(&theory.axioms[edge.origin].formula)) {
            (Kind::Internal, axiom) => {
                format!("in {axiom}, the witness for `{}` depends on a variable", edge.symbol)
            }
            (_, axiom) => format!("{axiom} applies `{}` to a variable", edge.symbol),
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
        (if names.is_empty() { "general".into() } else { names.join(", ") }, reason)
    }
}
