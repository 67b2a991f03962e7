//! Runs one method under its licence.

use super::purify::Purifier;
use super::search::{Protocol, Search};
use super::{Licence, Query, gentle, merge, nelson_oppen, polite, shiny, tableau, union};
use crate::budget::{Budget, Limited, Stop};
use crate::proof::{Argument, Claim, Engine, Trust};
use crate::solve::Refutation;
use crate::trace::{Finding, Method, Note, Obstacle, Progress};

pub fn run(query: &Query, method: Method, licence: &Licence, unchecked: bool, budget: &Budget) -> Finding {
    if method == Method::Union {
        return union::solve(query, budget);
    }
    let (mut search, arbitrary) = match start(query, method, licence, budget) {
        Ok(started) => started,
        Err(stop) => return Obstacle::Stopped(stop, Progress::Components).into(),
    };
    let mut branches = tableau::Tableau::new(query, licence.undecided.is_none());
    let protocol: &mut dyn Protocol = match method {
        Method::Shiny => &mut shiny::SizeConstraint { arbitrary },
        Method::Polite => &mut polite::Witnessed { licence, arbitrary, elements: Default::default() },
        Method::Gentle => &mut gentle::Spectra { arbitrary: licence.arbitrary },
        Method::Tableau => &mut branches,
        _ => &mut nelson_oppen::Equalities { propagates: method == Method::Propagation },
    };
    let theorem = Argument::Trusted(Trust::Combination(method.name(), !unchecked));
    let mut finding = match (search.run(protocol, budget), &licence.undecided) {
        (Ok(Some(_)), _) if unchecked => {
            Finding::of(&query.whole, Claim::Satisfiable(true), theorem).because(Note::Agreed)
        }
        (Ok(Some(agreement)), _) => {
            merge::merged(&search, &agreement, theorem, licence, budget).because(Note::Merged)
        }
        (Ok(None), _) => refuted(&mut search, method, budget),
        (Err(_), Some(missing)) if branches.saturated => Obstacle::OpenBranch(missing.clone()).into(),
        (Err(stop), _) => search
            .obstacle()
            .filter(|_| stop != Stop::Interrupted)
            .unwrap_or(Obstacle::Stopped(stop, Progress::Arrangements(search.rounds)))
            .into(),
    };
    finding.trace = [licence.steps.clone(), search.steps].concat();
    finding
}

/// The search, and the component that takes the formula's `card` atoms.
fn start<'a>(
    query: &'a Query<'a>,
    method: Method,
    licence: &Licence,
    budget: &Budget,
) -> Limited<(Search<'a>, usize)> {
    let bounded = query.bounded_sorts();
    let holder = query.parts.iter().position(|part| bounded.is_subset(&part.theory.named_sorts));
    // The purifier gives it any sort that it lacks.
    let arbitrary = licence.arbitrary.or(holder).unwrap_or(0);
    let purifier = Purifier::new(query, arbitrary);
    let search = match method {
        Method::Polite => polite::start(query, licence, purifier, budget),
        _ => Search::new(query, purifier, query.formula, budget),
    };
    Ok((search?, arbitrary))
}

fn refuted(search: &mut Search, method: Method, budget: &Budget) -> Finding {
    let all = Refutation::new(0..search.query.whole.sentences.len(), Engine::Combination);
    if method != Method::Tableau {
        return search.query.refuted(all, budget).because(Note::AllRefused);
    }
    // The tree tells the refusals.
    search.steps.retain(|step| match step.note {
        Note::Refuses(_) | Note::AnyArrangement => false,
        Note::Arrangement(_) => step.below.iter().any(|own| matches!(own.note, Note::Abstraction)),
        _ => true,
    });
    search.steps.push(tableau::tree(search));
    search.query.refuted(all, budget).because(Note::AllClosed)
}
