//! The minimal size vectors. One mincard for each sort is not enough: under
//! `card(A) >= 2 | card(B) >= 2` each sort can have size 1, but not both at once.
//!
//! Each vector found is pushed down until it is minimal; the space that it does not dominate is
//! then split into boxes, which are searched in turn. By Dickson's lemma there are finitely many.

use super::mincard::{self, Size};
use crate::budget::{Budget, Limited, Stop};
use crate::logic::{Problem, Sizes, Sort, Term};
use crate::proof::Trust;
use crate::solve::{Outcome, decide};
use crate::trace::{Finding, Note, Obstacle, Progress};

const UNBOUNDED: usize = usize::MAX;

pub enum Minimal {
    /// Ascending, with sorts by name. Empty if there is no model.
    Vectors(Vec<Sizes>),
    Infinite,
    Unknown,
}

impl std::fmt::Display for Minimal {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Minimal::Vectors(vectors) if vectors.is_empty() => f.write_str("unsat"),
            Minimal::Vectors(vectors) => {
                f.write_str(&crate::util::join(vectors.iter().map(Sizes::vector), "; "))
            }
            Minimal::Infinite => f.write_str("infinite"),
            Minimal::Unknown => f.write_str("unknown"),
        }
    }
}

/// Says that the sizes dominate one of `vectors`.
pub fn at_least_one_of(vectors: &[Sizes]) -> Term {
    Term::or(vectors.iter().map(|vector| vector.constraint(Term::at_least)))
}

pub fn minimal_vectors(problem: &Problem, wrt: &[Sort], budget: &Budget) -> (Minimal, Finding) {
    let mut wrt = wrt.to_vec();
    wrt.sort_by_key(|sort| sort.name());
    let (size, mut finding) = mincard::search(problem, &wrt, None, budget);
    let size = match size {
        Size::Finite(size) => size,
        Size::Infinite => return (Minimal::Infinite, finding),
        Size::Unsat => return (Minimal::Vectors(Vec::new()), finding),
        Size::Unknown => return (Minimal::Unknown, finding),
    };
    let first: Sizes = wrt.iter().map(|&sort| (sort, size)).collect();
    if wrt.len() <= 1 {
        return (Minimal::Vectors(vec![first]), finding);
    }
    let mut vectors = Vec::new();
    if let Err(stop) = explore(problem, first, &mut vectors, budget) {
        return (Minimal::Unknown, Obstacle::Stopped(stop, Progress::Vectors(vectors)).into());
    }
    vectors.sort_by_key(|vector| vector.0.values().copied().collect::<Vec<_>>());
    (finding.reason, finding.trusts) = (Some(Note::AllMinimal), vec![Trust::Sizes]);
    finding.trace = vectors.iter().map(|own| Note::Minimal(own.clone()).into()).collect();
    finding.subgoals = vectors
        .iter()
        .map(|own| (Note::Minimal(own.clone()), problem.with([own.constraint(Term::exactly)]), true))
        .collect();
    finding.subgoals.push((Note::AllMinimal, problem.with([at_least_one_of(&vectors).not()]), false));
    (Minimal::Vectors(vectors), finding)
}

fn explore(problem: &Problem, first: Sizes, vectors: &mut Vec<Sizes>, budget: &Budget) -> Limited<()> {
    let capped = |caps: &Sizes| {
        problem.with(
            caps.0.iter().filter(|(_, cap)| **cap != UNBOUNDED).map(|(&sort, &cap)| Term::at_most(sort, cap)),
        )
    };
    let within = |caps: &Sizes| decide(&capped(caps), budget);
    let mut boxes = vec![first.0.keys().map(|&sort| (sort, UNBOUNDED)).collect::<Sizes>()];
    let mut inhabited = Some(first);
    loop {
        let Some(mut vector) = inhabited.take() else {
            let Some(caps) = boxes.last() else { return Ok(()) };
            match within(caps)? {
                Outcome::Unsat(_) => drop(boxes.pop()),
                Outcome::Sat(solution) => {
                    let size = |(&sort, &cap): (&Sort, &usize)| {
                        Some((sort, solution.size(sort).or((cap != UNBOUNDED).then_some(cap))?))
                    };
                    inhabited = caps.0.iter().map(size).collect::<Option<Sizes>>();
                    if inhabited.is_none() {
                        // The model is infinite, and there may or may not be a finite one.
                        match mincard::search(
                            &capped(caps),
                            &Vec::from_iter(caps.0.keys().copied()),
                            None,
                            budget,
                        )
                        .0
                        {
                            Size::Finite(size) => {
                                inhabited =
                                    Some(caps.0.iter().map(|(&sort, &cap)| (sort, cap.min(size))).collect())
                            }
                            Size::Infinite => drop(boxes.pop()),
                            _ => return budget.poll().and(Err(Stop::Effort)),
                        }
                    }
                }
            }
            continue;
        };
        for index in 0..vector.0.len() {
            let known = std::mem::replace(&mut vector.0[index], 1);
            while vector.0[index] < known && !within(&vector)?.is_sat() {
                vector.0[index] += 1;
            }
        }
        let below = |caps: &Sizes, (&sort, &size): (&Sort, &usize)| {
            let mut caps = caps.clone();
            caps.0.insert(sort, size - 1);
            (size > 1).then_some(caps)
        };
        let split = |caps: Sizes| {
            if vector.fits_in(&caps) {
                vector.0.iter().filter_map(|entry| below(&caps, entry)).collect()
            } else {
                vec![caps]
            }
        };
        boxes = boxes.into_iter().flat_map(split).collect();
        vectors.push(vector);
    }
}
