//! A set of model sizes.

use super::{Sort, Term};

pub const FOR_EVER: usize = usize::MAX;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spectrum {
    /// Inclusive, ascending and not adjacent.
    pub ranges: Vec<(usize, usize)>,
    pub infinite: bool,
}

impl Spectrum {
    pub fn everything() -> Spectrum {
        Spectrum { ranges: vec![(1, FOR_EVER)], infinite: true }
    }

    pub fn add(&mut self, from: usize, to: usize) {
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
