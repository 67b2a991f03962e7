//! Witnesses, and the properties that are made of others: shiny, polite, strongly polite and gentle.
//!
//! Where finite models can be recognised, the finite model property gives mincard by trying sizes
//! upward, and with it a witness. With smoothness and stable finiteness, minimal models give a strong
//! one (Casal and Rasga).

use super::{Analysis, Clausal, each};
use crate::budget::{Budget, Limited};
use crate::effort;
use crate::logic::fragment::Fragment;
use crate::logic::{Property, Property::*, Sort};
use crate::proof::Argument;
use crate::proof::theorems::{bounds_the_rest, clauses};
use crate::solve::proving::expand;
use crate::trace::{Obstacle, Verdict};

pub fn computable_mincard(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Limited<Verdict> {
    let problem = &analysis.problem;
    let finite = match analysis.verdict(FiniteModelProperty, wrt, budget) {
        Verdict::Yes(argument) => argument,
        other => return Ok(Verdict::Unknown(Obstacle::NeedsFiniteModels(other.is_no()))),
    };
    let (decidable, bounds) = match problem.builtins.is_empty() {
        false => (problem.is_ground(), None),
        true if wrt.len() == problem.sorts.len() => (true, None),
        true => {
            let (expanded, expansion) = expand(problem, |_| false, budget)?;
            let is_bounded = |own: Vec<_>| bounds_the_rest(&Fragment::of(&own, &problem.sorts), problem, wrt);
            (clauses(&expanded).is_some_and(is_bounded), Some(expansion))
        }
    };
    Ok(if decidable {
        Verdict::Yes(Argument::Ascent(finite.into(), bounds))
    } else {
        Verdict::Unknown(Obstacle::UnboundedSorts)
    })
}

/// The arguments for all the parts; or the first that is refuted, or else one that is open.
fn all_of<const N: usize>(
    analysis: &Analysis,
    parts: [Property; N],
    wrt: &[Sort],
    budget: &Budget,
) -> Result<[Argument; N], Box<Verdict>> {
    let (mut arguments, mut open) = (Vec::new(), None);
    for (index, part) in parts.into_iter().enumerate() {
        match analysis.verdict(part, wrt, &budget.share(if index == 0 && N > 1 { 2 } else { 1 })) {
            Verdict::Yes(argument) => arguments.push(argument),
            Verdict::No(argument) => return Err(Verdict::No(Argument::Implied(part, argument.into())).into()),
            Verdict::Unknown(obstacle) => open = open.or(Some(Obstacle::Needs(part, obstacle.into()))),
        }
    }
    arguments.try_into().map_err(|_| Verdict::Unknown(open.unwrap_or(Obstacle::UnboundedSorts)).into())
}

pub fn shiny(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Verdict {
    all_of(analysis, [Smooth, StablyFinite, ComputableMincard], wrt, budget)
        .map_or_else(|other| *other, |parts| Verdict::Yes(Argument::Shiny(parts.into())))
}

pub fn polite(analysis: &Analysis, property: Property, wrt: &[Sort], budget: &Budget) -> Verdict {
    let witnessable = if property == Polite { FinitelyWitnessable } else { StronglyFinitelyWitnessable };
    all_of(analysis, [Smooth, witnessable], wrt, budget)
        .map_or_else(|other| *other, |parts| Verdict::Yes(Argument::Witnessed(parts.into())))
}

pub fn finitely_witnessable(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Limited<Verdict> {
    if let Err(other) = all_of(analysis, [FiniteModelProperty], wrt, budget) {
        return Ok(*other);
    }
    let strong =
        analysis.verdict(StronglyFinitelyWitnessable, wrt, &budget.share(2).capped(effort::SIDE_QUESTION));
    Ok(match computable_mincard(analysis, wrt, budget)? {
        _ if strong.is_yes() => strong.map(|own| Argument::Implied(StronglyFinitelyWitnessable, own)),
        yes @ Verdict::Yes(_) => yes.map(Argument::Idle),
        other => other,
    })
}

pub fn strongly_finitely_witnessable(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Limited<Verdict> {
    let finite = all_of(analysis, [StablyFinite], wrt, &budget.share(2));
    if let Err(no) = &finite
        && no.is_no()
    {
        return Ok((**no).clone());
    }
    if let Some((_, witness)) = budget
        .share(2)
        .turn(effort::SIDE_QUESTION, |budget| super::witnesses::proved_strong(analysis, wrt, budget))
        .ok()
        .flatten()
        .flatten()
    {
        return Ok(Verdict::Yes(Argument::Strong(witness.into())));
    }
    if let yes @ Verdict::Yes(_) = analysis.verdict(Shiny, wrt, budget) {
        return Ok(yes.map(|own| Argument::Implied(Shiny, own)));
    }
    if wrt.len() == 1
        && analysis.problem.builtins.is_empty()
        && let Verdict::No(stuck) = analysis.verdict(Smooth, wrt, budget)
        && let Verdict::Yes(infinite) = analysis.verdict(StablyInfinite, wrt, budget)
    {
        return Ok(Verdict::No(Argument::Unicorn([infinite, stuck].into())));
    }
    Ok(finite.err().map_or(Verdict::Unknown(Obstacle::NoArgument(StronglyFinitelyWitnessable)), |own| *own))
}

/// In each sort on its own, a formula's sizes are finitely many finite ones, or all but finitely many.
pub fn gentle(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Limited<Verdict> {
    let problem = &analysis.problem;
    if problem.is_plain() {
        let clausal = Clausal::of(problem, budget)?;
        if clausal.fragment.is_bsr() {
            return Ok(Verdict::Yes(clausal.lift(Argument::Stratified)));
        }
        let caps: Option<Vec<usize>> =
            problem.sorts.iter().map(|sort| clausal.fragment.caps.get(sort).copied()).collect();
        if let Some(cap) =
            caps.and_then(|own| own.into_iter().max()).filter(|_| wrt.len() == problem.sorts.len())
        {
            return Ok(Verdict::Yes(Argument::Small(cap + 1)));
        }
    }
    each(wrt, budget, Argument::EachSort, |&sort, budget| {
        Ok(
            match (
                all_of(analysis, [FiniteModelProperty], &[sort], &budget.share(2)),
                analysis.verdict(Shiny, &[sort], &budget.share(2)),
            ) {
                (Err(no), _) if no.is_no() => no.map(|own| Argument::OneSort(sort, own)),
                (_, yes @ Verdict::Yes(_)) => yes.map(|own| Argument::Implied(Shiny, own)),
                _ if problem.sorts.len() == 1
                    && let Some(Argument::Bounded(_, size, _)) =
                        super::mixed::bounded(analysis, sort, &budget.capped(effort::POLISH))
                            .ok()
                            .flatten() =>
                {
                    Verdict::Yes(Argument::Small(size + 1))
                }
                _ => Verdict::Unknown(Obstacle::NoArgument(Gentle)),
            },
        )
    })
}
