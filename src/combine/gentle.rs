//! Fontaine's gentle theories: each formula's spectrum is known, so the theories combine by
//! intersecting spectra. One theory may be any other, and is asked for a size in the intersection.

use super::search::{Agreement, Protocol, Search};
use super::{Licence, Precondition, Query};
use crate::budget::{Budget, Limited, Stop};
use crate::cardinality::spectrum::{is_gentle, spectrum};
use crate::effort;
use crate::logic::spectrum::Spectrum;
use crate::logic::{Op, Property, Sort, Term};
use crate::solve::decide::shrink;
use crate::trace::{Missing, Note, Trace};

pub fn precondition(query: &Query, budget: &Budget) -> Precondition {
    query.needs_disjoint()?;
    let (sorts, mut licence) = (query.all_shared_sorts(), Licence::default());
    if sorts.len() > 1 {
        return Err(Missing::SharedSorts(sorts.into_iter().collect()));
    }
    for part in (0..query.parts.len()).filter(|&part| !query.shared_sorts(part).is_empty()) {
        if is_gentle(&query.parts[part].problem, sorts[0], budget).map_err(Missing::Stopped)? {
            licence.steps.push(Note::Gentle(query.name(part)).into());
        } else if let Err(why) = query.establish(part, Property::Shiny, &mut licence, &budget.share(3)) {
            if let Some(other) = licence.arbitrary.replace(part) {
                return Err(Missing::Spectra([query.name(other), query.name(part)], why.into()));
            }
            licence.steps.push(Note::Arbitrary(query.name(part)).into());
        }
    }
    Ok(licence)
}

pub struct Spectra {
    pub arbitrary: Option<usize>,
}

impl Spectra {
    /// The sizes that all gentle components allow with these literals, and the spectrum of each.
    fn common(
        &self,
        search: &Search,
        sort: Sort,
        literals: &[(usize, Term)],
        budget: &Budget,
    ) -> Limited<(Spectrum, Vec<Trace>)> {
        let (mut common, mut steps) = (Spectrum::everything(), Vec::new());
        for part in search.purifier.having(sort).into_iter().filter(|&part| Some(part) != self.arbitrary) {
            let own: Vec<Term> = literals
                .iter()
                .filter(|(owner, _)| *owner == part)
                .map(|(_, literal)| literal.clone())
                .collect();
            let bounded = !search.theories[part].signature().with(own.clone()).thresholds(sort).is_empty();
            let smooth = !bounded
                && !is_gentle(&search.theories[part], sort, budget)?
                && search.query.parts[part].verdict(Property::Smooth, &[sort], budget).is_yes();
            let Some(own) = spectrum(&search.theories[part].with(own), sort, smooth, budget).0 else {
                return budget.poll().and(Err(Stop::Effort));
            };
            steps.push(Note::SpectrumIn(search.query.name(part), own.clone()).into());
            common = common.meet(&own).ok_or(Stop::Memory)?;
        }
        Ok((common, steps))
    }
}

impl Protocol for Spectra {
    fn conclude(&mut self, search: &mut Search, agreement: &mut Agreement, budget: &Budget) -> Limited<bool> {
        let Some(&sort) = search.query.all_shared_sorts().first() else { return Ok(true) };
        let gentle = search.purifier.having(sort).into_iter().filter(|&part| Some(part) != self.arbitrary);
        let mut literals: Vec<(usize, Term)> = gentle
            .flat_map(|part| search.arranged(part, agreement).into_iter().map(move |literal| (part, literal)))
            .collect();
        let (common, steps) = self.common(search, sort, &literals, budget)?;
        agreement.steps.extend(steps);
        agreement.steps.push(Note::CommonSizes(common.clone()).into());
        let (mut size, mut refused) = (common.least(), common.is_empty().then(Vec::new));
        if let Some(part) = self.arbitrary.filter(|_| refused.is_none()) {
            // "Infinite" is no sentence. A stably infinite theory needs none, unless the query bounds the size.
            let own = search.arranged(part, agreement);
            let bound = own.iter().find(
                |literal| matches!(literal.literal(), (atom, false) if matches!(atom.op, Op::AtLeast(..))),
            );
            let stably_infinite =
                || search.query.parts[part].verdict(Property::StablyInfinite, &[sort], budget).is_proved();
            let (constraint, needed) = match (common.formula(sort), bound) {
                (Some(constraint), _) => (constraint, None),
                (None, Some(bound))
                    if let Op::AtLeast(own, end) = bound.literal().0.op
                        && own == sort =>
                {
                    (common.below(end).ok_or(Stop::Memory)?.finite_sizes(sort), Some(bound.clone()))
                }
                (None, None) if stably_infinite() => return Ok(true),
                (None, _) => return budget.poll().and(Err(Stop::Effort)),
            };
            match search.ask(part, &[own, vec![constraint.clone()]].concat(), budget)? {
                Ok(solution) => (size, agreement.solutions[part]) = (solution.size(sort), solution),
                Err(core) => {
                    agreement.steps.push(Note::Refuses(search.query.name(part)).showing(core.clone()));
                    refused = Some(
                        core.into_iter().filter(|literal| *literal != constraint).chain(needed).collect(),
                    );
                }
            }
        }
        let Some(core) = refused else {
            agreement.sizes.extend(size.map(|size| (sort, size)));
            return Ok(true);
        };
        let polish = budget.capped(effort::POLISH);
        literals = shrink(literals, |fewer| Ok(self.common(search, sort, fewer, &polish)?.0 == common));
        search.learn(
            literals.into_iter().map(|(_, literal)| literal).chain(core).collect(),
            &Term::truth(false),
            search.query.theory.name.clone(),
        );
        Ok(false)
    }
}
