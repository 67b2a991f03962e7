//! Shiny, polite and strongly polite.
//!
//! Each needs smoothness and stable finiteness. Given those and a computable mincard, a strong
//! witness can be built from minimal models (Casal and Rasga), so all three hold.

use super::Analysis;
use crate::budget::{Budget, Limited};
use crate::logic::fragment::Fragment;
use crate::logic::{Property, Sort};
use crate::proof::Argument;
use crate::proof::theorems::{bounds_the_rest, clauses};
use crate::solve::proving::expand;
use crate::trace::{Obstacle, Verdict};

pub fn computable_mincard(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Limited<Verdict> {
    let problem = &analysis.problem;
    let finite = match analysis.verdict(Property::StablyFinite, wrt, budget) {
        Verdict::Yes(argument) => argument,
        other => return Ok(Verdict::Unknown(Obstacle::NeedsFiniteModels(other.is_no()))),
    };
    let (decidable, bounds) = match problem.builtins.is_empty() {
        false => (problem.is_ground(), None),
        true if wrt.len() == problem.sorts.len() => (true, None),
        true => {
            let (expanded, expansion) = expand(problem, |_| false, budget)?;
            (
                clauses(&expanded)
                    .is_some_and(|own| bounds_the_rest(&Fragment::of(&own, &problem.sorts), problem, wrt)),
                Some(expansion),
            )
        }
    };
    Ok(if decidable {
        Verdict::Yes(Argument::Ascent(finite.into(), bounds))
    } else {
        Verdict::Unknown(Obstacle::UnboundedSorts)
    })
}

pub fn shiny_or_polite(
    analysis: &Analysis,
    property: Property,
    wrt: &[Sort],
    budget: &Budget,
) -> Limited<Verdict> {
    let mut parts = Vec::new();
    for (part, share) in [(Property::Smooth, 2), (Property::StablyFinite, 1)] {
        parts.push(match analysis.verdict(part, wrt, &budget.share(share)) {
            Verdict::Yes(argument) => Ok(argument),
            Verdict::No(argument) => return Ok(Verdict::No(Argument::Implied(part, argument.into()))),
            Verdict::Unknown(obstacle) => Err(Obstacle::Needs(part, obstacle.into())),
        });
    }
    let (smooth, finite) = match (parts.remove(0), parts.remove(0)) {
        (Ok(smooth), Ok(finite)) => (smooth, finite),
        (Err(obstacle), _) | (_, Err(obstacle)) => return Ok(Verdict::Unknown(obstacle)),
    };
    let obstacle = match analysis.verdict(Property::ComputableMincard, wrt, budget) {
        Verdict::Yes(mincard) => {
            let shiny = Argument::Shiny([smooth, finite, mincard].into());
            return Ok(Verdict::Yes(if property == Property::Shiny {
                shiny
            } else {
                Argument::Implied(Property::Shiny, shiny.into())
            }));
        }
        Verdict::Unknown(obstacle) => obstacle,
        Verdict::No(_) => Obstacle::UnboundedSorts,
    };
    if property == Property::Shiny {
        return Ok(Verdict::Unknown(Obstacle::Needs(Property::ComputableMincard, obstacle.into())));
    }
    Ok(match super::witnesses::proved_strong(&analysis.theory, wrt, budget)? {
        Some((_, witness)) => Verdict::Yes(Argument::Witnessed([smooth, witness].into())),
        None => Verdict::Unknown(Obstacle::NeedsWitness(obstacle.into())),
    })
}
