//! The set of model sizes of one sort.
//!
//! For BSR it is exact. Above the number of constants, and between two `card` thresholds, the sizes
//! are closed downward. By Ramsey's theorem they go on for ever exactly when there is a model with
//! as many order-indiscernible elements as a clause has variables.

use super::mincard::{self, Size};
use super::minmods::{Minimal, at_least_one_of, minimal_vectors};
use crate::budget::{Budget, Limited, Stop};
use crate::effort;
use crate::logic::clause::{atoms, clausify};
use crate::logic::fragment::Fragment;
use crate::logic::schema::Schema;
use crate::logic::spectrum::{FOR_EVER, Spectrum};
use crate::logic::term::{sorts_of, subterms, symbols_of, terms_of};
use crate::logic::{Clause, Op, Problem, Sort, Symbol, Term};
use crate::proof::Trust;
use crate::solve::decide::{decide, refutes};
use crate::solve::presburger::{M, SizeLogic};
use crate::trace::{Finding, Note, Obstacle, Progress};
use crate::util::{Map, tuples};

/// Outside the exact cases, this many sizes are tried for the report.
const SIZES_TRIED: usize = 8;

/// Whether every quantifier-free formula has a spectrum that [`spectrum`] is sure to find.
pub fn is_gentle(problem: &Problem, sort: Sort, budget: &Budget) -> Limited<bool> {
    if !problem.schemas.is_empty() {
        return Ok(is_apart(problem, sort) && is_gentle(&problem.without_schemas(), sort, budget)?);
    }
    let fragment = Fragment::of(&clausify(&problem.sentences, budget)?, &problem.sorts);
    let capped = fragment.caps.contains_key(&sort) && problem.sorts.len() == 1;
    Ok((problem.builtins.is_empty() && (fragment.is_bsr() || capped))
        || crate::solve::infinite::finiteness::plainly_infinite(problem, &[sort], budget)?.is_some())
}

/// `smooth` says that the caller has proved that every model of the problem can grow.
pub fn spectrum(problem: &Problem, sort: Sort, smooth: bool, budget: &Budget) -> (Option<Spectrum>, Finding) {
    let (least, mut finding) = mincard::search(problem, &[sort], None, budget);
    if matches!(least, Size::Finite(_))
        && let Ok(Some(found)) = by_sizes(problem, sort, budget)
    {
        finding.trusts = vec![Trust::Sizes, Trust::Presburger];
        return (Some(found), finding.because(Note::BySchemas));
    }
    let mut found = Spectrum::default();
    let least = match least {
        Size::Finite(least) => least,
        Size::Infinite => return (Some(Spectrum { infinite: true, ..found }), finding),
        Size::Unsat => return (Some(found), finding),
        Size::Unknown => return (None, finding),
    };
    let mut next = least;
    finding.trusts = vec![Trust::Sizes];
    match scan(problem, sort, smooth, &mut next, &mut found, &mut finding, budget) {
        Ok(()) => (Some(found), finding),
        Err(stop) => {
            if found.is_empty() {
                found.add(least, least);
            }
            (
                None,
                Finding {
                    trace: finding.trace,
                    ..Obstacle::Stopped(stop, Progress::Spectrum((next - 1).max(least), found)).into()
                },
            )
        }
    }
}

/// Whether the schemas say nothing but which sizes this one sort may have.
fn is_apart(problem: &Problem, sort: Sort) -> bool {
    let is_about_it = |own: &Schema| {
        own.symbols().is_empty()
            && sorts_of([&own.body]).into_iter().chain(own.counted()).all(|other| other == sort)
    };
    problem.schemas.iter().all(is_about_it)
}

/// Intersects the sizes that the schemas allow with those of the other sentences.
fn by_sizes(problem: &Problem, sort: Sort, budget: &Budget) -> Limited<Option<Spectrum>> {
    if problem.schemas.is_empty() || problem.schemas.iter().any(|own| !own.symbols().is_empty()) {
        return Ok(None);
    }
    let (logic, rest) = (SizeLogic::new(problem, budget), problem.without_schemas());
    let with_symbols = rest
        .signature()
        .with(rest.sentences.iter().flat_map(Term::conjuncts).filter(|own| !symbols_of([own]).is_empty()));
    let sorts = Vec::from_iter(problem.sorts.clone());
    // Quantifier-free formulas ask for no more than enough elements.
    if with_symbols.is_plain()
        && with_symbols.is_ground()
        && sorts.iter().all(|&own| with_symbols.thresholds(own).is_empty())
    {
        let Minimal::Vectors(least) = minimal_vectors(&with_symbols, &sorts, budget).0 else {
            return Ok(None);
        };
        let enough = logic.sentence(M, &at_least_one_of(&least), None)?;
        return logic.spectrum(logic.space.and(&logic.allowed(M)?, &enough)?, sort).map(Some);
    }
    let Some(own) =
        is_apart(problem, sort).then(|| spectrum(&rest, sort, false, &budget.share(2)).0).flatten()
    else {
        return Ok(None);
    };
    Ok(own.meet(&logic.spectrum(logic.allowed(M)?, sort)?))
}

fn scan(
    problem: &Problem,
    sort: Sort,
    smooth: bool,
    size: &mut usize,
    found: &mut Spectrum,
    finding: &mut Finding,
    budget: &Budget,
) -> Limited<()> {
    let clauses = clausify(&problem.sentences, budget)?;
    let (fragment, least) = (Fragment::of(&clauses, &problem.sorts), *size);
    if smooth || (problem.is_plain() && fragment.duplicable.contains(&sort)) {
        finding.reason = Some(Note::Upward(least, smooth));
        found.add(least, FOR_EVER);
        return Ok(());
    }
    let exact = problem.is_plain() && fragment.is_bsr();
    let named = subterms(atoms(&clauses)).iter().filter(|term| term.is_ground() && term.sort == sort).count();
    let (thresholds, mut tested) = (problem.thresholds(sort), None);
    finding.reason = Some(Note::Spectrum(exact));
    loop {
        let last = thresholds
            .iter()
            .find(|&&threshold| threshold > *size)
            .map_or(FOR_EVER, |threshold| threshold - 1);
        let closed_downward = exact && *size >= named;
        let mut end = *size;
        if closed_downward
            && tested.replace(last) != Some(last)
            && goes_on(problem, &clauses, sort, *size, finding, budget)?
        {
            end = last;
            found.add(*size, last);
        } else if *size == least || has_size(problem, sort, *size, finding, budget)? {
            found.add(*size, *size);
        } else if closed_downward {
            end = last;
        } else if !exact
            && (fragment.caps.get(&sort).is_some_and(|cap| *size > *cap)
                || refutes(&problem.with([Term::at_least(sort, *size)]), effort::WITNESS, budget)?)
        {
            end = FOR_EVER;
        }
        if end == FOR_EVER {
            return Ok(());
        }
        *size = end + 1;
        if !exact && !fragment.caps.contains_key(&sort) && *size >= least + SIZES_TRIED {
            return Err(Stop::Effort);
        }
    }
}

fn has_size(
    problem: &Problem,
    sort: Sort,
    size: usize,
    finding: &mut Finding,
    budget: &Budget,
) -> Limited<bool> {
    let question = problem.with([Term::exactly(sort, size)]);
    let satisfiable = decide(&question, budget)?.is_sat();
    finding.trace.push(Note::HasSize(size, satisfiable).into());
    finding.subgoals.push((Note::HasSize(size, satisfiable), question, satisfiable));
    Ok(satisfiable)
}

/// Whether the clauses, with the `card` atoms of `sort` as at `size`, have an infinite model.
fn goes_on(
    problem: &Problem,
    clauses: &[Clause],
    sort: Sort,
    size: usize,
    finding: &mut Finding,
    budget: &Budget,
) -> Limited<bool> {
    let settle = &mut |term: &Term, args| match term.op {
        Op::AtLeast(own, n) if own == sort => Term::truth(size >= n),
        _ => term.rebuilt(args),
    };
    let mut sentences: Vec<Term> =
        clauses.iter().map(|clause| clause.body().transform(settle).closed()).collect();
    let count = clauses
        .iter()
        .map(|clause| clause.variables().iter().filter(|v| v.range == sort).count())
        .max()
        .unwrap_or(0)
        .max(1);
    let row: Vec<Term> = (1..=count).map(|i| Symbol::fresh(&format!("e{i}"), &[], sort).term()).collect();
    sentences.push(Term::distinct(row.clone()));
    let named = subterms(atoms(clauses)).into_iter().filter(|term| term.is_ground() && term.sort == sort);
    sentences.extend(named.map(|term| term.is_one_of(&row).not()));
    for predicate in symbols_of(atoms(clauses)).into_iter().filter(|symbol| symbol.is_predicate()) {
        let parameters = terms_of(&predicate.parameters());
        // An argument is 0 for any element outside the row, or a place in the row.
        let mut by_order_type: Map<Vec<usize>, Term> = Map::default();
        for places in tuples(
            &predicate.domain.iter().map(|&own| if own == sort { count + 1 } else { 1 }).collect::<Vec<_>>(),
        ) {
            budget.spend(100)?;
            let rank = |&place: &usize| (1..=place).filter(|earlier| places.contains(earlier)).count();
            let atom = Term::app(
                predicate,
                places
                    .iter()
                    .zip(&parameters)
                    .map(|(&place, outside)| place.checked_sub(1).map_or(outside, |i| &row[i]).clone()),
            );
            let first =
                by_order_type.entry(places.iter().map(rank).collect()).or_insert_with(|| atom.clone());
            let inside = atom.unbound.iter().filter(|v| v.range == sort).map(|v| v.term().is_one_of(&row));
            sentences.push(Term::or(inside.chain([first.equals(&atom)])).closed());
        }
    }
    let question = problem.signature().with(sentences);
    let satisfiable = decide(&question, budget)?.is_sat();
    finding.trace.push(Note::Ramsey(size, satisfiable).showing(row));
    finding.subgoals.push((Note::Ramsey(size, satisfiable), question, satisfiable));
    Ok(satisfiable)
}
