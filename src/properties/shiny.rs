//! Shiny, polite and strongly polite.
//!
//! Each needs smoothness and stable finiteness. Given those and a computable mincard, a strong
//! witness can be built from minimal models (Casal and Rasga), so all three hold.

use super::{Analysis, Verdict};
use crate::budget::{Budget, Limited};
use crate::logic::clause::clausify;
use crate::logic::fragment::Fragment;
use crate::logic::{Grounds, Property, Sort, Step};

pub fn computable_mincard(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Limited<Verdict> {
    let problem = analysis.theory.problem();
    let finite = analysis.verdict(Property::StablyFinite, wrt, budget);
    if !finite.is_yes() {
        return Ok(Verdict::unknown(Grounds::because(match finite.is_no() {
            true => {
                "it is not stably finite, so trying sizes upward need not end; `:mincard` still answers where it can"
            }
            false => "it is not known to be stably finite; settle or `assume` that first",
        })));
    }
    let fragment = Fragment::of(&clausify(&problem.sentences, budget)?, &problem.sorts);
    let bounded: Vec<Sort> = wrt.iter().chain(fragment.caps.keys()).copied().collect();
    let reason = if !problem.builtins.is_empty() {
        problem.is_ground().then_some("the decision procedure settles each size")
    } else if wrt.len() == problem.sorts.len() {
        Some("it is finitely axiomatised and stably finite: try sizes upward")
    } else {
        problem
            .sorts
            .iter()
            .all(|&sort| fragment.cycle(sort, &bounded).is_none())
            .then_some("it is stably finite, and each size bounds the other sorts: try sizes upward")
    };
    Ok(match reason {
        Some(reason) => Verdict::yes(Grounds {
            assumes: finite.grounds.assumes,
            // Hilbert's tenth problem: with products, no algorithm tells which size a formula needs.
            linear_only: problem.builtins.iter().any(|own| own.domain == crate::logic::builtin::Domain::Ints),
            ..Grounds::because(reason)
        }),
        None => Verdict::unknown(Grounds::because(
            "nothing bounds the sorts outside `wrt`, so a size cannot be ruled out by search; add them to `wrt`, or bound them with `card`",
        )),
    })
}

pub fn shiny_or_polite(
    analysis: &Analysis,
    property: Property,
    wrt: &[Sort],
    budget: &Budget,
) -> Limited<Verdict> {
    let needed = [Property::Smooth, Property::StablyFinite];
    let (mut grounds, mut open) = (Grounds::default(), None);
    for (done, part) in needed.into_iter().enumerate() {
        let verdict = analysis.verdict(part, wrt, &budget.share(2 - done as u32));
        match verdict.holds {
            Some(false) => return Ok(verdict.prefaced(&format!("it is not {part}"))),
            None => open = open.or(Some(verdict.prefaced(&format!("it is not known to be {part}")))),
            Some(true) => {
                grounds.steps.push(
                    Step::new("property", format!("{part}: {}", verdict.grounds.reason))
                        .over(verdict.grounds.steps.clone()),
                );
                grounds.obligations.extend_from_slice(&verdict.grounds.obligations);
                grounds.inherit_assumptions(&verdict.grounds);
            }
        }
    }
    if let Some(open) = open {
        return Ok(open);
    }
    let mincard = analysis.verdict(Property::ComputableMincard, wrt, budget);
    grounds.reason = match (mincard.is_yes(), property) {
        (true, Property::Shiny) => "it is smooth and stably finite, with computable mincard".into(),
        (true, _) => "it is shiny, so minimal models give a strong witness".into(),
        (false, Property::Shiny) => return Ok(mincard.prefaced("mincard is not known to be computable")),
        (false, _) => match super::witnesses::proved_strong(&analysis.theory, wrt, budget)? {
            Some(witness) => format!("it is smooth and has a strong witness: {}", witness.describe()),
            None => return Ok(mincard.prefaced("no strong witness was found")),
        },
    };
    grounds.inherit_assumptions(&mincard.grounds);
    grounds.steps.extend(
        mincard
            .is_yes()
            .then(|| Step::new("property", format!("computable mincard: {}", mincard.grounds.reason))),
    );
    Ok(Verdict::yes(grounds))
}
