//! The set of model sizes of one sort.
//!
//! For BSR it is exact. Above the number of constants, and between two `card` thresholds, the sizes
//! are closed downward. By Ramsey's theorem they go on for ever exactly when there is a model with
//! as many order-indiscernible elements as a clause has variables.

use super::mincard::{self, Size};
use crate::budget::{Budget, Limited, MS, Stop};
use crate::logic::clause::{atoms, clausify};
use crate::logic::fragment::Fragment;
use crate::logic::term::{subterms, symbols_of, terms_of};
use crate::logic::{Clause, Grounds, Obligation, Op, Problem, Sort, Step, Symbol, Term};
use crate::solve::decide::{decide, refutes};
use crate::util::{Map, join, tuples};

const FOR_EVER: usize = usize::MAX;
/// Outside the exact cases, this many sizes are tried for the report.
const SIZES_TRIED: usize = 8;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spectrum {
    /// Inclusive, ascending and not adjacent.
    ranges: Vec<(usize, usize)>,
    pub infinite: bool,
}

impl Spectrum {
    pub fn everything() -> Spectrum {
        Spectrum { ranges: vec![(1, FOR_EVER)], infinite: true }
    }

    fn add(&mut self, from: usize, to: usize) {
        self.infinite |= to == FOR_EVER;
        match self.ranges.last_mut() {
            Some((_, end)) if *end + 1 == from => *end = to,
            _ => self.ranges.push((from, to)),
        }
    }

    pub fn least(&self) -> Option<usize> {
        self.ranges.first().map(|&(from, _)| from)
    }

    pub fn is_empty(&self) -> bool {
        self.ranges.is_empty() && !self.infinite
    }

    pub fn meet(&self, other: &Spectrum) -> Spectrum {
        let overlaps =
            self.ranges.iter().flat_map(|a| other.ranges.iter().map(move |b| (a.0.max(b.0), a.1.min(b.1))));
        Spectrum {
            ranges: overlaps.filter(|(from, to)| from <= to).collect(),
            infinite: self.infinite && other.infinite,
        }
    }

    /// Says that `sort` has one of these sizes; `None` where that is no first-order sentence.
    pub fn formula(&self, sort: Sort) -> Option<Term> {
        (self.infinite == self.ranges.last().is_some_and(|&(_, to)| to == FOR_EVER))
            .then(|| self.finite_sizes(sort))
    }

    /// Says of a finite `sort` that it has one of these sizes.
    pub fn finite_sizes(&self, sort: Sort) -> Term {
        let range = |&(from, to): &(usize, usize)| {
            Term::and(
                [Term::at_least(sort, from)]
                    .into_iter()
                    .chain((to != FOR_EVER).then(|| Term::at_most(sort, to))),
            )
        };
        Term::or(self.ranges.iter().map(range))
    }
}

impl std::fmt::Display for Spectrum {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let range = |&(from, to): &(usize, usize)| match to {
            FOR_EVER => format!("{from}.."),
            _ if from == to => from.to_string(),
            _ => format!("{from}..{to}"),
        };
        let only_infinite = self.infinite && self.ranges.last().is_none_or(|&(_, to)| to != FOR_EVER);
        let parts: Vec<String> =
            self.ranges.iter().map(range).chain(only_infinite.then(|| "infinite".into())).collect();
        f.write_str(&if parts.is_empty() { "unsat".into() } else { parts.join(", ") })
    }
}

/// Whether every quantifier-free formula has a spectrum that [`spectrum`] is sure to find.
pub fn is_gentle(problem: &Problem, sort: Sort, budget: &Budget) -> Limited<bool> {
    let fragment = Fragment::of(&clausify(&problem.sentences, budget)?, &problem.sorts);
    let capped = fragment.caps.contains_key(&sort) && problem.sorts.len() == 1;
    Ok((problem.builtins.is_empty() && (fragment.is_bsr() || capped))
        || crate::solve::finiteness::plainly_infinite(problem, &[sort], budget)?.is_some())
}

/// `smooth` says that the caller has proved that every model of the problem can grow.
pub fn spectrum(problem: &Problem, sort: Sort, smooth: bool, budget: &Budget) -> (Option<Spectrum>, Grounds) {
    let (least, mut grounds) = mincard::search(problem, &[sort], None, budget);
    let mut found = Spectrum::default();
    let least = match least {
        Size::Finite(least) => least,
        Size::Infinite => return (Some(Spectrum { infinite: true, ..found }), grounds),
        Size::Unsat => return (Some(found), grounds),
        Size::Unknown => return (None, grounds),
    };
    let mut next = least;
    match scan(problem, sort, smooth, &mut next, &mut found, &mut grounds, budget) {
        Ok(()) => (Some(found), grounds),
        Err(stop) => {
            let sizes = if found.is_empty() { least.to_string() } else { found.to_string() };
            let covered = format!("of the sizes up to {}, these have models: {sizes}", (next - 1).max(least));
            let advice = "spectra are exact for BSR and smooth theories and under a `card` bound";
            let unknown = if stop == Stop::Effort {
                Grounds::because(format!("{covered}; {advice}"))
            } else {
                Grounds::stopped(stop, &covered, advice)
            };
            (None, Grounds { steps: grounds.steps, ..unknown })
        }
    }
}

fn scan(
    problem: &Problem,
    sort: Sort,
    smooth: bool,
    size: &mut usize,
    found: &mut Spectrum,
    grounds: &mut Grounds,
    budget: &Budget,
) -> Limited<()> {
    let clauses = clausify(&problem.sentences, budget)?;
    let (fragment, least) = (Fragment::of(&clauses, &problem.sorts), *size);
    if smooth || (problem.builtins.is_empty() && fragment.inflatable.contains(&sort)) {
        let why = if smooth { "the theory is smooth" } else { "any element can be copied" };
        grounds.reason = format!("the smallest model has size {least}, and {why}");
        found.add(least, FOR_EVER);
        return Ok(());
    }
    let exact = problem.builtins.is_empty() && fragment.is_bsr();
    let named = subterms(atoms(&clauses)).iter().filter(|term| term.is_ground() && term.sort == sort).count();
    let (thresholds, mut tested) = (problem.thresholds(sort), None);
    grounds.reason = if exact {
        "exact for BSR: sizes above the constants are closed downward"
    } else {
        "no larger model exists"
    }
    .into();
    loop {
        let last = thresholds
            .iter()
            .find(|&&threshold| threshold > *size)
            .map_or(FOR_EVER, |threshold| threshold - 1);
        let closed_downward = exact && *size >= named;
        let mut end = *size;
        if closed_downward
            && tested.replace(last) != Some(last)
            && goes_on(problem, &clauses, sort, *size, grounds, budget)?
        {
            end = last;
            found.add(*size, last);
        } else if *size == least || has_size(problem, sort, *size, grounds, budget)? {
            found.add(*size, *size);
        } else if closed_downward {
            end = last;
        } else if !exact
            && (fragment.caps.get(&sort).is_some_and(|cap| *size > *cap)
                || refutes(&problem.with([Term::at_least(sort, *size)]), 30 * MS, budget)?)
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
    grounds: &mut Grounds,
    budget: &Budget,
) -> Limited<bool> {
    let question = problem.with([Term::exactly(sort, size)]);
    let satisfiable = decide(&question, budget)?.is_sat();
    let claim = format!("there is {} model of size {size}", if satisfiable { "a" } else { "no" });
    grounds.steps.push(Step::new("search", &claim));
    grounds.obligations.push(Obligation { claim, problem: question, satisfiable });
    Ok(satisfiable)
}

/// Whether the clauses, with the `card` atoms of `sort` as at `size`, have an infinite model.
fn goes_on(
    problem: &Problem,
    clauses: &[Clause],
    sort: Sort,
    size: usize,
    grounds: &mut Grounds,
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
    let claim = format!(
        "Ramsey test from size {size}: {} model has the order-indiscernible elements {}",
        if satisfiable { "a" } else { "no" },
        join(&row, ", ")
    );
    grounds.steps.push(Step::new("ramsey", &claim));
    grounds.obligations.push(Obligation { claim, problem: question, satisfiable });
    Ok(satisfiable)
}
