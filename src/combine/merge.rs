//! One model from the components' models, rechecked against the whole problem.

use super::Licence;
use super::search::{Agreement, Search};
use crate::budget::{Budget, Limited};
use crate::cardinality::witness::arrangement;
use crate::effort::LONG_SIDE_QUESTION as EFFORT;
use crate::logic::term::subterms;
use crate::logic::{Model, Property, Sizes, Sort, Term, Value, eval};
use crate::proof::theorems::fits_nelson_oppen;
use crate::proof::{Argument, Claim, Component};
use crate::solve::{Decider, Outcome, Solution, decide};
use crate::trace::{Finding, Verdict};
use crate::util::{Map, Set};

/// The finding for `sat`: a merged model, else the Nelson–Oppen theorem, else the method's own `theorem`.
pub fn merged(
    search: &Search,
    agreement: &Agreement,
    theorem: Argument,
    licence: &Licence,
    budget: &Budget,
) -> Finding {
    let (whole, budget) = (&search.query.whole, &budget.share(2));
    let satisfiable = |argument| Finding::of(whole, Claim::Satisfiable(true), argument);
    let decided = whole.is_ground() && !whole.builtins.is_empty();
    if !decided
        && let Ok(Some(Some(solution))) = budget.turn(5 * EFFORT, |budget| finite(search, agreement, budget))
    {
        return satisfiable(solution.argument());
    }
    let mut values =
        budget.turn(EFFORT, |budget| by_values(search, agreement, budget)).ok().flatten().flatten();
    if let Some((Solution::Values(valuation), _)) = &mut values {
        let valuation = std::sync::Arc::make_mut(valuation);
        valuation.tables.retain(|symbol, _| {
            whole.symbols.contains(symbol) || valuation.builtins.meaning(*symbol).is_some()
        });
    }
    if let Some((solution, true)) = &values {
        return satisfiable(solution.argument());
    }
    let shown = values.map(|(solution, _)| solution.argument());
    match budget.turn(EFFORT, |budget| laid_over(search, agreement, budget)) {
        Ok(Some(Some(argument))) => Finding { shown, ..satisfiable(argument) },
        _ if let Ok(Some(Outcome::Sat(own))) = budget.turn(EFFORT / 4, |budget| decide(whole, budget))
            && !own.argument().is_trusted() =>
        {
            satisfiable(own.argument())
        }
        _ => Finding { shown, trusts: licence.assumptions.clone(), ..satisfiable(theorem) },
    }
}

/// The Nelson–Oppen theorem, if the components are disjoint and stably infinite.
fn laid_over(search: &Search, agreement: &Agreement, budget: &Budget) -> Limited<Option<Argument>> {
    let (query, mut components) = (search.query, Vec::new());
    if !query.bounded_sorts().is_empty() || !query.shared_symbols().is_empty() {
        return Ok(None);
    }
    for (part, analysis) in query.parts.iter().enumerate() {
        let sorts = query.shared_sorts(part);
        let infinite =
            match (!sorts.is_empty()).then(|| analysis.verdict(Property::StablyInfinite, &sorts, budget)) {
                None => Argument::Builtin,
                Some(Verdict::Yes(argument)) => argument,
                Some(_) => return Ok(None),
            };
        let arranged = analysis.problem.with(search.arranged(part, agreement));
        let Outcome::Sat(solution) = Decider::new(&arranged).with_oracle(query.oracle).resume(budget)? else {
            return Ok(None);
        };
        components.push(Component {
            theory: analysis.problem.clone(),
            literals: agreement.literals[part].clone(),
            model: solution.argument(),
            sorts,
            infinite,
        });
    }
    Ok(fits_nelson_oppen(&query.whole, &components, &agreement.classes)
        .then(|| Argument::NelsonOppen(components, agreement.classes.clone())))
}

fn finite(search: &Search, agreement: &Agreement, budget: &Budget) -> Limited<Option<Solution>> {
    let Some(plain) = search.query.whole.axiomatised() else { return Ok(None) };
    let shared = search.query.all_shared_sorts();
    let largest = |&sort: &Sort| {
        let sizes = search.purifier.having(sort).into_iter().map(|part| agreement.solutions[part].size(sort));
        Some((
            sort,
            agreement
                .sizes
                .get(&sort)
                .copied()
                .or_else(|| sizes.collect::<Option<Vec<_>>>()?.into_iter().max())?,
        ))
    };
    let Some(mut sizes) = shared.iter().map(largest).collect::<Option<Sizes>>() else { return Ok(None) };
    // Stably infinite theories may have no common finite size, but usually have one nearby.
    for _ in 0..if shared.iter().all(|sort| agreement.sizes.contains_key(sort)) { 1 } else { 6 } {
        if let Some(model) =
            budget.turn(EFFORT, |budget| at_sizes(search, agreement, &sizes, budget))?.flatten()
        {
            let model = model.over(plain.symbols.iter().copied());
            if eval::is_model(&model, &plain, budget)? {
                return Ok(Some(Solution::Finite(model)));
            }
        }
        sizes.0.values_mut().for_each(|size| *size += 1);
    }
    Ok(None)
}

/// Takes a model of these sizes in each component, renumbered so that each shared class is the same element in all.
fn at_sizes(
    search: &Search,
    agreement: &Agreement,
    sizes: &Sizes,
    budget: &Budget,
) -> Limited<Option<Model>> {
    let mut merged = Model::default();
    for (part, theory) in search.theories.iter().enumerate() {
        let own = sizes
            .only(&sizes.0.keys().copied().filter(|sort| theory.sorts.contains(sort)).collect::<Vec<_>>());
        let mut problem =
            theory.with(search.arranged(part, agreement).into_iter().chain([own.constraint(Term::exactly)]));
        problem.symbols.extend(
            search
                .shared
                .iter()
                .filter(|variable| theory.sorts.contains(&variable.sort))
                .filter_map(Term::symbol),
        );
        let solution =
            if own.0.iter().all(|(&sort, &size)| agreement.solutions[part].size(sort) == Some(size)) {
                Outcome::Sat(agreement.solutions[part].clone())
            } else {
                decide(&problem, budget)?
            };
        let Outcome::Sat(solution) = solution else { return Ok(None) };
        let Some(model) = solution.model(&problem, budget)? else { return Ok(None) };
        let renumbering = |(&sort, &size): (&Sort, &usize)| {
            let heads = agreement
                .classes
                .iter()
                .filter(|class| class[0].sort == sort)
                .filter_map(|class| class[0].symbol());
            let order: Set<usize> = heads.map(|head| model.get(head, &[])).chain(0..size).collect();
            (sort, (0..size).filter_map(|element| order.get_index_of(&element)).collect())
        };
        let model = model.permuted(&own.0.iter().map(renumbering).collect());
        merged.sizes.0.extend(model.sizes.0);
        merged.tables.extend(model.tables);
    }
    Ok(Some(merged))
}

/// Values for the formula's terms: the literals are solved once more, all together, with each
/// axiomatic component standing in as the equalities that its model has between them.
/// The flag says that the values are a model of all the axioms.
fn by_values(search: &Search, agreement: &Agreement, budget: &Budget) -> Limited<Option<(Solution, bool)>> {
    let (whole, mut literals) =
        (&search.query.whole, [agreement.literals.concat(), arrangement(&agreement.classes)].concat());
    let decided = |problem: &crate::logic::Problem| -> Limited<Option<Solution>> {
        let outcome = Decider::new(problem).with_oracle(search.query.oracle).resume(budget)?;
        Ok(match outcome {
            Outcome::Sat(solution @ (Solution::Values(_) | Solution::Finite(_))) => Some(solution),
            _ => None,
        })
    };
    if crate::solve::local::reduce(whole, budget)?.is_some() {
        return Ok(decided(&whole.with(literals))?.map(|solution| (solution, true)));
    }
    for (part, own) in agreement.literals.iter().enumerate().filter(|&(part, _)| {
        !search.theories[part].sentences.is_empty() || !search.theories[part].schemas.is_empty()
    }) {
        let mut classes: Map<(Sort, Value), Vec<Term>> = Map::default();
        for term in subterms(own).into_iter().filter(|term| !term.sort.is_bool()) {
            let Some(value) = agreement.solutions[part].value(&term, budget)? else { return Ok(None) };
            classes.entry((term.sort, value)).or_default().push(term);
        }
        literals.extend(arrangement(&classes.into_values().collect::<Vec<_>>()));
    }
    // Tables would claim to satisfy the axioms, which this problem leaves out.
    let found = decided(&whole.signature().with(literals.into_iter().chain([search.query.formula.clone()])))?;
    Ok(found.filter(|solution| matches!(solution, Solution::Values(_))).map(|solution| (solution, false)))
}
