//! The polite method (Ranise, Ringeissen and Zarba; corrected by Jovanović and Barrett): a strong
//! witness names every element that its theory needs, so agreeing on all its variables settles sizes too.
//!
//! A witness built from minimal models has a conjunct for each arrangement. Here each is added only
//! when its arrangement comes up.

use super::purify::Purifier;
use super::search::{Agreement, Protocol, Search};
use super::shiny::{forcing, minimal, settle_sizes};
use super::{Licence, Precondition, Query};
use crate::budget::{Budget, Limited};
use crate::cardinality::minmods::at_least_one_of;
use crate::cardinality::witness::{Elements, class_counts};
use crate::logic::clause::differences;
use crate::logic::term::subterms;
use crate::logic::{Op, Property, Term};
use crate::properties::witnesses::proved_strong;
use crate::trace::{Note, Witness};
use crate::util::Map;

pub fn precondition(query: &Query, budget: &Budget) -> Precondition {
    let mut licence = query.all_but_one(Property::StronglyPolite, budget)?;
    choose_witnesses(query, &mut licence, false, budget);
    Ok(licence)
}

/// With `unchecked`, a theory that declares a witness is taken to be polite, and the witness as it stands.
pub fn unchecked(query: &Query, budget: &Budget) -> Licence {
    let undeclared = (0..query.parts.len()).rev().filter(|&part| query.parts[part].theory.witness.is_none());
    let mut licence = Licence {
        arbitrary: Some(query.least_likely(undeclared.collect(), Property::StronglyPolite, budget)),
        ..Licence::default()
    };
    choose_witnesses(query, &mut licence, true, budget);
    licence
}

fn choose_witnesses(query: &Query, licence: &mut Licence, trusting: bool, budget: &Budget) {
    for (part, analysis) in query.parts.iter().enumerate() {
        let sorts = query.shared_sorts(part);
        let witness = (licence.arbitrary != Some(part) && !sorts.is_empty()).then(|| {
            match analysis.theory.witness.clone().filter(|_| trusting) {
                Some(declared) => Witness::Conjunct(declared),
                None => proved_strong(analysis, &sorts, budget)
                    .ok()
                    .flatten()
                    .map_or(Witness::MinimalModels, |(witness, _)| witness),
            }
        });
        licence.steps.extend(witness.clone().map(|own| Note::WitnessOf(query.name(part), own).into()));
        licence.witnesses.push(witness);
    }
}

pub struct Witnessed<'a> {
    pub licence: &'a Licence,
    pub arbitrary: usize,
    pub elements: Elements,
}

/// Starts the search on the witness of the formula, sharing all of its variables.
pub fn start<'a>(
    query: &'a Query<'a>,
    licence: &Licence,
    mut purifier: Purifier<'a>,
    budget: &Budget,
) -> Limited<Search<'a>> {
    let polite =
        || licence.witnesses.iter().enumerate().filter_map(|(part, witness)| Some((part, witness.as_ref()?)));
    let mut conjuncts = Vec::new();
    for (part, witness) in polite() {
        purifier.flattened[part] = query.shared_sorts(part);
        conjuncts.push(witness.conjunct(
            query.formula,
            &query.parts[part].theory.builtins,
            &mut purifier.namer,
        ));
    }
    let added = Term::and(conjuncts.clone());
    let mut search =
        Search::new(query, purifier, &Term::and([query.formula.clone(), added.clone()]), budget)?;
    for ((part, _), conjunct) in polite().zip(&conjuncts) {
        for sort in query.shared_sorts(part) {
            let variables = search.purifier.variables[part]
                .iter()
                .cloned()
                .chain(subterms([conjunct]).into_iter().filter(Term::is_free_variable));
            search.shared.extend(variables.filter(|variable| variable.sort == sort).collect::<Vec<_>>());
            if search.shared.iter().all(|variable| variable.sort != sort) {
                search.shared.insert(search.purifier.namer.numbered("v", sort).term());
            }
        }
    }
    search.steps.splice(0..0, (!added.is_true()).then(|| Note::WitnessAdds.showing([added])));
    Ok(search)
}

impl Protocol for Witnessed<'_> {
    fn conclude(&mut self, search: &mut Search, agreement: &mut Agreement, budget: &Budget) -> Limited<bool> {
        let mut needs = Vec::new();
        for (part, witness) in self
            .licence
            .witnesses
            .iter()
            .enumerate()
            .filter_map(|(part, witness)| Some((part, witness.as_ref()?)))
        {
            let named = class_counts(&agreement.classes, &search.query.shared_sorts(part));
            if matches!(witness, Witness::MinimalModels) {
                let vectors = minimal(search, part, agreement, budget)?;
                if !vectors.iter().any(|vector| vector.fits_in(&named)) {
                    let reasons = forcing(search, part, agreement, &at_least_one_of(&vectors), budget)?;
                    let enough = self.elements.at_least_one_of(&vectors, &mut search.purifier.namer);
                    search.shared.extend(self.elements.0.values().flatten().cloned());
                    agreement
                        .steps
                        .push(Note::WitnessConjunct.showing([Term::and(reasons.clone()).implies(&enough)]));
                    let mut pairwise = Map::default();
                    for all in subterms([&enough]).into_iter().filter(|term| term.op == Op::Distinct) {
                        pairwise.insert(all.clone(), differences(&all.args, budget)?);
                    }
                    let spelled_out = enough.transform(&mut |term, args| {
                        pairwise.get(term).cloned().unwrap_or_else(|| term.rebuilt(args))
                    });
                    search.learn(reasons, &spelled_out, search.query.name(part));
                    return Ok(false);
                }
            }
            agreement.steps.push(Note::JustTheseClasses(search.query.name(part)).into());
            needs.push(vec![named]);
        }
        settle_sizes(search, self.arbitrary, &needs, agreement);
        Ok(true)
    }
}
