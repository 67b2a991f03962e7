//! Checks a method's precondition and runs it, or picks the cheapest method that is justified.

use super::purify::Purifier;
use super::search::{Protocol, Search};
use super::{
    Answer, Licence, Method, Precondition, Query, gentle, merge, nelson_oppen, polite, shiny, tableau, union,
};
use crate::budget::{Budget, MS, Stop};
use crate::logic::{Grounds, Obligation, Property, Step};
use crate::properties::Analysis;
use crate::util::counted;

/// The ticks for one precondition when a method is being picked.
const SCRUTINY: u64 = 150 * MS;

/// With `unchecked`, `method` runs whether or not it is justified.
pub fn solve(query: &Query, method: Option<Method>, unchecked: bool, budget: &Budget) -> Answer {
    let Some(method) = method else { return pick(query, budget) };
    let licence = match method {
        Method::Union => Ok(Licence::default()),
        _ if query.formula.has_quantifier => Err("the formula has a quantifier".into()),
        _ if unchecked => Ok(trusted(query, method, budget)),
        _ => precondition(query, method, budget),
    };
    match licence {
        Ok(licence) => run(query, method, &licence, unchecked, budget),
        Err(missing) => {
            let reason = format!(
                "{} is not justified: {missing}; try `via union`, or add `unchecked` to watch it run anyway",
                method.name()
            );
            Answer {
                satisfiable: None,
                method,
                grounds: Grounds::because(&reason).step(Step::new("precondition", missing)),
            }
        }
    }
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
            arbitrary: Some(least_likely(query, all, Property::Shiny, budget)),
            ..Licence::default()
        },
        Method::Gentle => gentle::precondition(query, budget).unwrap_or_default(),
        _ => Licence { decides: true, ..Licence::default() },
    };
    licence.steps.insert(
        0,
        Step::new(
            "precondition",
            "UNCHECKED: the method's precondition is ignored, so the answer may be wrong",
        ),
    );
    licence
}

/// The first of `parts` that is not quickly shown to have the property.
pub(super) fn least_likely(query: &Query, parts: Vec<usize>, property: Property, budget: &Budget) -> usize {
    let lacks = |&part: &usize| {
        query.establish(part, property, &mut Licence::default(), &budget.capped(SCRUTINY)).is_err()
    };
    parts.iter().copied().find(lacks).or(parts.first().copied()).unwrap_or(query.parts.len() - 1)
}

fn pick(query: &Query, budget: &Budget) -> Answer {
    let by_union = |why: &str, budget: &Budget| {
        because(why, run(query, Method::Union, &Licence::default(), false, budget))
    };
    if query.parts.len() == 1 {
        return by_union("there is only one theory", budget);
    }
    if query.formula.has_quantifier {
        return by_union("the formula has a quantifier", budget);
    }
    let built_in =
        query.parts.iter().any(|part| part.theory.builtins.iter().any(|builtin| !builtin.is_numeric()));
    let (shiny, polite) = (
        (Method::Shiny, "all theories but one are shiny"),
        (Method::Polite, "all theories but one are strongly polite"),
    );
    let candidates = match query.shared_symbols().is_empty() {
        false => vec![(Method::Tableau, "the theories share only a dense order")],
        true => {
            let sized = if built_in { [polite, shiny] } else { [shiny, polite] };
            [
                &[(Method::NelsonOppen, "the theories are disjoint and stably infinite")],
                &sized[..],
                &[(Method::Gentle, "the theories' spectra are known")],
            ]
            .concat()
        }
    };
    let scrutiny = budget.share(3);
    let justified = candidates.into_iter().find_map(|(method, why)| {
        let licence = precondition(query, method, &scrutiny.capped(SCRUTINY)).ok()?;
        (method != Method::Tableau || licence.decides).then_some((method, why, licence))
    });
    let Some((method, why, licence)) = justified else {
        return by_union("no other method is justified", budget);
    };
    // One search through all theories learns faster than black boxes can, but is not always complete.
    let decidable = query.whole.is_ground();
    if licence.grounds.assumes.is_empty() {
        let first = run(
            query,
            method,
            &licence,
            false,
            &budget.share(3).capped(if decidable { 15 * MS } else { 500 * MS }),
        );
        if first.satisfiable.is_some() {
            return because(why, first);
        }
    }
    let second = by_union(
        &format!("{} was slower here, or needed an assumption", method.name()),
        &budget.share(if decidable { 1 } else { 2 }),
    );
    if second.satisfiable.is_some() || decidable {
        second
    } else {
        because(why, run(query, method, &licence, false, budget))
    }
}

fn because(why: &str, mut answer: Answer) -> Answer {
    let choice = Step::new("method", format!("by {}, since {why}", answer.method.name()));
    answer.grounds.details.insert(0, choice.clone());
    answer.grounds.steps.insert(0, choice);
    answer
}

fn run(query: &Query, method: Method, licence: &Licence, unchecked: bool, budget: &Budget) -> Answer {
    if method == Method::Union {
        let (satisfiable, grounds) = union::solve(query, budget);
        return Answer { satisfiable, method, grounds };
    }
    let bounded = query.bounded_sorts();
    let has_bounded = |part: &Analysis| bounded.is_subset(&part.theory.named_sorts);
    let arbitrary = licence.arbitrary.or_else(|| query.parts.iter().position(has_bounded)).unwrap_or(0);
    let purifier = Purifier::new(query, arbitrary);
    let started = if method == Method::Polite {
        polite::start(query, licence, purifier, budget)
    } else {
        Search::new(query, purifier, query.formula, budget)
    };
    let mut search = match started {
        Ok(search) => search,
        Err(stop) => {
            return Answer {
                satisfiable: None,
                method,
                grounds: Grounds::stopped(stop, "the components were not ready", "try `via union`"),
            };
        }
    };
    let mut branches = tableau::Tableau::new(query, licence.decides);
    let protocol: &mut dyn Protocol = match method {
        Method::Shiny => &mut shiny::SizeConstraint { arbitrary },
        Method::Polite => &mut polite::Witnessed { licence, elements: Default::default() },
        Method::Gentle => &mut gentle::Spectra { arbitrary: licence.arbitrary },
        Method::Tableau => &mut branches,
        _ => &mut nelson_oppen::Equalities { propagates: method == Method::Propagation },
    };
    let outcome = search.run(protocol, budget);
    let mut ending = Vec::new();
    let (satisfiable, mut grounds) = match outcome {
        Ok(Some(_)) if unchecked => (
            Some(true),
            Grounds::because("the parts agree, but without the precondition their models need not merge"),
        ),
        Ok(Some(agreement)) => {
            let grounds = merge::merged(&search, &agreement, budget)
                .unwrap_or_else(|_| Grounds::because("the parts agree"));
            ending.push(Step::new("model", &grounds.reason));
            (Some(true), grounds)
        }
        Ok(None) => {
            ending.extend((method == Method::Tableau).then(|| tableau::tree(&search)));
            let reason = if method == Method::Tableau {
                "every branch of the tableau closes"
            } else {
                "every arrangement of the shared variables is refused"
            };
            ending.push(Step::new("conclusion", format!("{reason}, so the formula is unsatisfiable")));
            ending.extend(search.blame());
            let grounds = Grounds { details: search.blame(), ..Grounds::because(reason) };
            (
                Some(false),
                grounds.obliges(Obligation::unsat(
                    "the axioms and the formula have no model",
                    query.whole.clone(),
                )),
            )
        }
        Err(_) if branches.saturated => (
            None,
            Grounds::because(format!("a branch stays open, and {}; try `via union`", licence.steps[0].text)),
        ),
        Err(stop) => (
            None,
            match search.obstacle().filter(|_| stop != Stop::Interrupted) {
                Some(obstacle) => Grounds::because(obstacle),
                None => Grounds::stopped(
                    stop,
                    &format!("{} were tried", counted(search.rounds, "arrangement")),
                    "try `via union`",
                ),
            },
        ),
    };
    if method == Method::Tableau && satisfiable == Some(false) {
        // The tree tells the refusals.
        search.steps.retain(|step| {
            step.kind != "refusal"
                && (step.kind != "arrangement" || step.steps.iter().any(|own| own.kind == "abstraction"))
        });
    }
    grounds.steps = [licence.steps.clone(), search.steps, ending].concat();
    grounds.inherit_assumptions(&licence.grounds);
    Answer { satisfiable, method, grounds }
}
