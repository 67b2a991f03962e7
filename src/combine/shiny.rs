//! Tinelli and Zarba's method: a shiny theory can match any size from its mincard up, so the other
//! theory only has to be that large. With several sorts, it must dominate one minimal size vector.

use super::search::{Agreement, Protocol, Search};
use crate::budget::{Budget, Limited, Stop};
use crate::cardinality::minmods::{Minimal, at_least_one_of, minimal_vectors};
use crate::cardinality::witness::Elements;
use crate::logic::{Sizes, Sort, Term};
use crate::trace::Note;

pub struct SizeConstraint {
    pub arbitrary: usize,
}

/// The minimal size vectors, over its shared sorts, of a component's literals and the arrangement.
pub fn minimal(
    search: &Search,
    part: usize,
    agreement: &mut Agreement,
    budget: &Budget,
) -> Limited<Vec<Sizes>> {
    let (sorts, name) = (search.query.shared_sorts(part), search.query.name(part));
    if sorts.is_empty() {
        return Ok(vec![Sizes::default()]);
    }
    let problem = search.theories[part].with(search.arranged(part, agreement));
    let Minimal::Vectors(vectors) = minimal_vectors(&problem, &sorts, budget).0 else {
        return budget.poll().and(Err(Stop::Effort));
    };
    agreement.steps.push(Note::MinimalIn(name, vectors.clone()).into());
    Ok(vectors)
}

/// Those of a component's literals that already force `large`.
pub fn forcing(
    search: &mut Search,
    part: usize,
    agreement: &Agreement,
    large: &Term,
    budget: &Budget,
) -> Limited<Vec<Term>> {
    let literals = search.arranged(part, agreement);
    let small = [&literals[..], &[large.not()]].concat();
    Ok(match budget.turn(crate::effort::PRECONDITION, |budget| search.ask(part, &small, budget))? {
        Some(Err(core)) => core.into_iter().filter(|literal| *literal != large.not()).collect(),
        _ => literals,
    })
}

/// Sizes for the shared sorts: those of the arbitrary theory's model, and elsewhere what the others need.
pub fn settle_sizes(search: &Search, arbitrary: usize, needs: &[Vec<Sizes>], agreement: &mut Agreement) {
    let own = &search.theories[arbitrary].sorts;
    let size = |sort: Sort| agreement.solutions[arbitrary].size(sort);
    let fits = |vector: &&Sizes| {
        vector
            .0
            .iter()
            .all(|(&sort, &need)| !own.contains(&sort) || size(sort).is_none_or(|size| size >= need))
    };
    for (&sort, &need) in
        needs.iter().filter_map(|vectors| vectors.iter().find(fits)).flat_map(|vector| &vector.0)
    {
        if let Some(settled) = if own.contains(&sort) {
            size(sort)
        } else {
            Some(need.max(agreement.sizes.get(&sort).copied().unwrap_or(1)))
        } {
            agreement.sizes.insert(sort, settled);
        }
    }
}

impl Protocol for SizeConstraint {
    fn conclude(&mut self, search: &mut Search, agreement: &mut Agreement, budget: &Budget) -> Limited<bool> {
        let (arbitrary, mut needs, mut constraints) = (self.arbitrary, Vec::new(), Vec::new());
        let name = search.query.name(arbitrary);
        for part in (0..search.theories.len()).filter(|&part| part != arbitrary) {
            let vectors = minimal(search, part, agreement, budget)?;
            let sorts: Vec<Sort> = search
                .query
                .shared_sorts(part)
                .into_iter()
                .filter(|sort| search.theories[arbitrary].sorts.contains(sort))
                .collect();
            let projected: Vec<Sizes> = vectors.iter().map(|vector| vector.only(&sorts)).collect();
            let constraint = at_least_one_of(&projected);
            if !constraint.is_true() {
                let small = projected.iter().all(|vector| vector.largest() <= 12);
                let delta = if small {
                    Elements::default().at_least_one_of(&projected, &mut search.purifier.namer.clone())
                } else {
                    constraint.clone()
                };
                agreement.steps.push(Note::SizeConstraint(name.clone()).showing([delta]));
                constraints.push((part, constraint));
            }
            needs.push(vectors);
        }
        let literals: Vec<Term> = search
            .arranged(arbitrary, agreement)
            .into_iter()
            .chain(constraints.iter().map(|(_, own)| own.clone()))
            .collect();
        match search.ask(arbitrary, &literals, budget)? {
            Ok(solution) => {
                agreement.steps.push(Note::LargeEnough(name).into());
                agreement.solutions[arbitrary] = solution;
                settle_sizes(search, arbitrary, &needs, agreement);
                Ok(true)
            }
            Err(mut core) => {
                agreement.steps.push(Note::Refuses(name.clone()).showing(core.clone()));
                let mut reasons = Vec::new();
                for (part, constraint) in constraints {
                    if let Some(index) = core.iter().position(|literal| *literal == constraint) {
                        core.remove(index);
                        reasons.extend(forcing(search, part, agreement, &constraint, budget)?);
                    }
                }
                search.learn([core, reasons].concat(), &Term::truth(false), name);
                Ok(false)
            }
        }
    }
}
