//! One model from the components' models, rechecked against the whole problem.

use super::search::{Agreement, Search};
use crate::budget::{Budget, Limited, MS};
use crate::cardinality::witness::arrangement;
use crate::logic::term::subterms;
use crate::logic::{Grounds, Model, Obligation, Sizes, Sort, Term, Value, eval};
use crate::solve::{Decider, Outcome, Solution, decide};
use crate::util::{Map, Set};

const EFFORT: u64 = 400 * MS;

/// The grounds for `sat`. The combination theorem proves it even where no merged model can be shown.
pub fn merged(search: &Search, agreement: &Agreement, budget: &Budget) -> Limited<Grounds> {
    let (whole, budget) = (&search.query.whole, &budget.share(2));
    let spare = |found: Limited<Option<Option<Solution>>>| found.ok().flatten().flatten();
    let decided = whole.is_ground() && !whole.builtins.is_empty();
    let mut solution = if decided {
        None
    } else {
        spare(budget.turn(5 * EFFORT, |budget| finite(search, agreement, budget)))
    };
    solution = solution.or_else(|| spare(budget.turn(EFFORT, |budget| by_values(search, agreement, budget))));
    let mut grounds = match solution {
        Some(solution) => solution.grounds(whole, &Budget::unlimited())?,
        None => Grounds::default()
            .obliges(Obligation::sat("the axioms and the formula have a model", whole.clone())),
    };
    grounds.reason = match (&grounds.model, &grounds.valuation) {
        (Some(model), _) => {
            format!("the parts agree, and their models merge into one of size {}", model.sizes)
        }
        (_, Some(_)) => {
            "the parts agree, and their models merge into an infinite one, with these values".into()
        }
        _ => "the parts agree, so their models merge into one, which cannot be shown as tables".into(),
    };
    if let Some(valuation) = &mut grounds.valuation {
        valuation.tables.retain(|symbol, _| whole.symbols.contains(symbol));
    }
    Ok(grounds)
}

fn finite(search: &Search, agreement: &Agreement, budget: &Budget) -> Limited<Option<Solution>> {
    let Some(plain) = search.query.whole.axiomatised() else { return Ok(None) };
    let shared = super::gentle::shared_sorts(search.query);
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
fn by_values(search: &Search, agreement: &Agreement, budget: &Budget) -> Limited<Option<Solution>> {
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
        return decided(&whole.with(literals));
    }
    for (part, own) in
        agreement.literals.iter().enumerate().filter(|&(part, _)| !search.theories[part].sentences.is_empty())
    {
        let mut classes: Map<(Sort, Value), Vec<Term>> = Map::default();
        for term in subterms(own).into_iter().filter(|term| !term.sort.is_bool()) {
            let Some(value) = agreement.solutions[part].value(&term, budget)? else { return Ok(None) };
            classes.entry((term.sort, value)).or_default().push(term);
        }
        literals.extend(arrangement(&classes.into_values().collect::<Vec<_>>()));
    }
    // Tables would claim to satisfy the axioms, which this problem leaves out.
    let found = decided(&whole.signature().with(literals.into_iter().chain([search.query.formula.clone()])))?;
    Ok(found.filter(|solution| matches!(solution, Solution::Values(_))))
}
