//! Stable infiniteness: a satisfiable quantifier-free formula has an infinite model.
//!
//! By compactness it is enough that each finite model has some proper extension, and it holds for
//! several sorts at once if it holds for each.

use super::growth::grows;
use super::{Analysis, Verdict};
use crate::budget::{Budget, Limited, MS};
use crate::cardinality::enumerate::sample;
use crate::logic::clause::clausify;
use crate::logic::fragment::Fragment;
use crate::logic::{Grounds, Obligation, Property, Sort, Step, Term};
use crate::solve::{Outcome, decide};
use crate::util::counted;

const MOST_TRIVIAL_MODELS: usize = 256;

pub fn stably_infinite(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Limited<Verdict> {
    if analysis.theory.axioms.is_empty() {
        let problem = analysis.theory.problem();
        return Ok(Verdict::yes(Grounds::because(match analysis.theory.builtins.is_empty() {
            true => "there are no axioms, so any model can take more elements",
            false if wrt.iter().all(|&sort| problem.infinite_by(sort).is_some()) => "every model is infinite",
            false => "there are no axioms, and any model can take more indices and elements",
        })));
    }
    let smooth = analysis.verdict(Property::Smooth, wrt, &budget.share(3).capped(60 * MS));
    if smooth.is_yes() && smooth.grounds.assumes.is_empty() {
        return Ok(Verdict::yes(Grounds {
            reason: "it is smooth".into(),
            details: Vec::new(),
            ..smooth.grounds
        }));
    }
    let own = analysis.part_by_part(wrt, budget, |part, wrt, budget| {
        Verdict::all(
            wrt.iter()
                .enumerate()
                .map(|(done, &sort)| one_sort(part, sort, &budget.share((wrt.len() - done) as u32))),
        )
    })?;
    let smooth = if own.holds.is_none() { analysis.verdict(Property::Smooth, wrt, budget) } else { smooth };
    Ok(if own.holds.is_none() && smooth.is_yes() { smooth.prefaced("it is smooth") } else { own })
}

fn one_sort(analysis: &Analysis, sort: Sort, budget: &Budget) -> Limited<Verdict> {
    let (theory, problem) = (&analysis.theory, analysis.theory.problem());
    if !theory.builtins.is_empty() {
        let smooth = analysis.verdict(Property::Smooth, &[sort], budget);
        if smooth.is_yes() {
            return Ok(smooth);
        }
        let cap =
            Fragment::of(&clausify(&problem.sentences, budget)?, &problem.sorts).caps.get(&sort).copied();
        return Ok(match cap.filter(|_| analysis.verdict(Property::Consistent, &[], budget).is_yes()) {
            Some(cap) => Verdict::no(Grounds::because(format!(
                "the theory has a model, and none with more than {} of sort {sort}",
                counted(cap, "element")
            ))),
            None => Verdict::unknown(Grounds::because(
                "the theory mixes axioms with a built-in theory; check the parts on their own, or `assume stably-infinite;`",
            )),
        });
    }
    if problem.sorts.len() == 1
        && Fragment::of(&clausify(&problem.sentences, budget)?, &problem.sorts).horn
        && let Some(Some(grounds)) =
            budget.share(2).turn(500 * MS, |budget| by_products(analysis, sort, budget)).ok().flatten()
    {
        return Ok(Verdict::yes(grounds));
    }
    grows(theory, sort, &[], false, budget)
}

/// The powers of a model of a Horn theory are models, which leaves the one-element models to check.
fn by_products(analysis: &Analysis, sort: Sort, budget: &Budget) -> Limited<Option<Grounds>> {
    let problem = analysis.theory.problem();
    let trivial = sample(&problem, [[(sort, 1)].into_iter().collect()], MOST_TRIVIAL_MODELS, budget)?;
    let mut grounds = Grounds::because(
        "it is Horn, so a model with two elements has infinite powers, and every one-element model extends",
    );
    grounds.steps.push(Step::new(
        "products",
        "the clauses are Horn, so a power of a model is a model, and it keeps every literal true",
    ));
    for mut model in trivial.iter().cloned() {
        let naming = model.name_elements();
        let diagram = model.diagram(&problem.constrained(), &naming);
        let larger = problem.with(diagram.iter().cloned().chain([Term::at_least(sort, 2)]));
        let Outcome::Sat(solution) = decide(&larger, budget)? else { return Ok(None) };
        grounds.steps.push(
            Step::new("extension", "this one-element model has a larger one around it").showing(diagram),
        );
        grounds.obligations.extend(
            solution
                .grounds(&larger, budget)?
                .obligations
                .into_iter()
                .map(|own| Obligation { claim: "a one-element model extends".into(), ..own }),
        );
    }
    Ok((trivial.len() < MOST_TRIVIAL_MODELS).then_some(grounds))
}
