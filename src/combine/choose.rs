//! Checks a method's precondition and runs it, or picks the cheapest method that is justified.

use super::method::run;
use super::{Licence, Precondition, Query, gentle, nelson_oppen, polite, tableau};
use crate::budget::Budget;
use crate::effort;
use crate::logic::Property;
use crate::trace::{Choice, Finding, Method, Missing, Note, Obstacle};

/// With `unchecked`, `method` runs whether or not it is justified.
pub fn solve(query: &Query, method: Option<Method>, unchecked: bool, budget: &Budget) -> (Method, Finding) {
    let Some(method) = method else {
        let (method, choice, mut finding) = pick(query, budget);
        finding.trace.insert(0, Note::Chosen(method, choice).into());
        return (method, finding);
    };
    let licence = match method {
        Method::Union => Ok(Licence::default()),
        _ if query.formula.has_quantifier => Err(Missing::Quantifier),
        _ if unchecked => Ok(trusted(query, method, budget)),
        _ => precondition(query, method, budget),
    };
    let finding = match licence {
        Ok(licence) => run(query, method, &licence, unchecked, budget),
        Err(missing) => Finding {
            trace: vec![Note::Lacks(missing.clone()).into()],
            ..Obstacle::Unjustified(method, missing).into()
        },
    };
    (method, finding)
}

fn precondition(query: &Query, method: Method, budget: &Budget) -> Precondition {
    match method {
        Method::NelsonOppen | Method::Propagation => nelson_oppen::precondition(query, budget),
        Method::Shiny => query.all_but_one(Property::Shiny, budget),
        Method::Polite => polite::precondition(query, budget),
        Method::Gentle => gentle::precondition(query, budget),
        Method::Tableau => Ok(tableau::licence(query, budget)),
        Method::Union => Ok(Licence::default()),
    }
}

fn trusted(query: &Query, method: Method, budget: &Budget) -> Licence {
    let all = (0..query.parts.len()).rev().collect();
    let mut licence = match method {
        Method::Polite => polite::unchecked(query, budget),
        Method::Shiny => Licence {
            arbitrary: Some(query.least_likely(all, Property::Shiny, budget)),
            ..Licence::default()
        },
        Method::Gentle => gentle::precondition(query, budget).unwrap_or_default(),
        _ => Licence::default(),
    };
    licence.steps.insert(0, Note::Unchecked.into());
    licence
}

/// The cheapest method whose precondition holds.
fn justified(query: &Query, budget: &Budget) -> Option<(Method, Licence)> {
    use Method::*;
    let has_structures = query.whole.builtins.iter().any(|builtin| !builtin.is_numeric());
    let candidates: &[Method] = match query.shared_symbols().is_empty() {
        false => &[Tableau],
        true if has_structures => &[NelsonOppen, Polite, Shiny, Gentle],
        true => &[NelsonOppen, Shiny, Polite, Gentle],
    };
    candidates.iter().find_map(|&method| {
        let licence = precondition(query, method, &budget.capped(effort::PRECONDITION)).ok()?;
        licence.undecided.is_none().then_some((method, licence))
    })
}

fn pick(query: &Query, budget: &Budget) -> (Method, Choice, Finding) {
    let by_union = |why, budget: &Budget| {
        (Method::Union, why, run(query, Method::Union, &Licence::default(), false, budget))
    };
    if query.parts.len() == 1 {
        return by_union(Choice::OneTheory, budget);
    }
    if query.formula.has_quantifier {
        return by_union(Choice::Quantifier, budget);
    }
    let Some((method, licence)) = justified(query, &budget.share(3)) else {
        return by_union(Choice::NoOther, budget);
    };
    let by_method =
        |budget: &Budget| (method, Choice::Justified, run(query, method, &licence, false, budget));
    // One search through all theories learns faster than black boxes can, but is not always complete.
    let decidable = query.whole.is_ground();
    if licence.assumptions.is_empty() {
        let first = by_method(&budget.share(3).capped(effort::METHOD_FIRST[usize::from(!decidable)]));
        if first.2.case.is_ok() {
            return first;
        }
    }
    let second = by_union(Choice::Slower(method), &budget.share(if decidable { 1 } else { 2 }));
    if second.2.case.is_ok() || decidable { second } else { by_method(budget) }
}
