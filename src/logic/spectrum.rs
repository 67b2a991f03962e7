//! A set of model sizes.

use super::{Sort, Term};

pub const FOR_EVER: usize = usize::MAX;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spectrum {
    /// Inclusive, ascending and not adjacent.
    pub ranges: Vec<(usize, usize)>,
    pub infinite: bool,
    /// From this size on the pattern repeats, with this period, which is at least 2. The ranges then end with its first round.
    pub repeats: Option<(usize, usize)>,
}

/// A periodic spectrum is not unrolled further than this.
const FARTHEST: usize = 200_000;

impl Spectrum {
    pub fn everything() -> Spectrum {
        Spectrum { ranges: vec![(1, FOR_EVER)], infinite: true, repeats: None }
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

    pub fn contains(&self, size: usize) -> bool {
        let size = self
            .repeats
            .filter(|&(from, _)| size > from)
            .map_or(size, |(from, period)| from + (size - from) % period);
        self.ranges
            .get(self.ranges.partition_point(|&(_, to)| to < size))
            .is_some_and(|&(from, _)| from <= size)
    }

    /// Its sizes below `end`; `None` if that is too far to list them.
    pub fn below(&self, end: usize) -> Option<Spectrum> {
        let mut listed = Spectrum::default();
        match self.repeats {
            None => self
                .ranges
                .iter()
                .filter(|(from, _)| *from < end)
                .for_each(|&(from, to)| listed.add(from, to.min(end - 1))),
            Some(_) if end > FARTHEST => return None,
            Some(_) => (1..end).filter(|&size| self.contains(size)).for_each(|size| listed.add(size, size)),
        }
        Some(listed)
    }

    /// `None` if a periodic one would have to be unrolled too far.
    pub fn meet(&self, other: &Spectrum) -> Option<Spectrum> {
        let infinite = self.infinite && other.infinite;
        if self.repeats.or(other.repeats).is_none() {
            let overlaps = self
                .ranges
                .iter()
                .flat_map(|a| other.ranges.iter().map(move |b| (a.0.max(b.0), a.1.min(b.1))));
            return Some(Spectrum {
                ranges: overlaps.filter(|(from, to)| from <= to).collect(),
                infinite,
                repeats: None,
            });
        }
        let settled = |own: &Spectrum| {
            own.repeats.unwrap_or((
                own.ranges.last().map_or(1, |&(from, to)| if to == FOR_EVER { from } else { to + 1 }),
                1,
            ))
        };
        let ((a, p), (b, q), has) =
            (settled(self), settled(other), |size| self.contains(size) && other.contains(size));
        let (mut from, whole) = (a.max(b), crate::util::lcm(p, q).filter(|own| a.max(b) + own <= FARTHEST)?);
        let period = (1..=whole)
            .find(|own| whole % own == 0 && (from..from + whole).all(|size| has(size) == has(size + own)))?;
        while from > 1 && has(from - 1) == has(from - 1 + period) {
            from -= 1;
        }
        let mut common =
            Spectrum { infinite, repeats: (period > 1).then_some((from, period)), ranges: Vec::new() };
        for size in (1..from + period).filter(|&size| has(size)) {
            common.add(size, if period == 1 && size == from { FOR_EVER } else { size });
        }
        Some(common)
    }

    /// Says that `sort` has one of these sizes; `None` where that is no first-order sentence.
    pub fn formula(&self, sort: Sort) -> Option<Term> {
        (self.repeats.is_none() && self.infinite == self.ranges.last().is_some_and(|&(_, to)| to == FOR_EVER))
            .then(|| self.finite_sizes(sort))
    }

    /// Says of a finite `sort` that it has one of these sizes, which must not be periodic.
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
        if let Some((from, period)) = self.repeats {
            let listed = self.below(from + 3 * period).unwrap_or_else(|| self.clone());
            return write!(
                f,
                "{}, ... with period {period}, infinite",
                crate::util::join(listed.ranges.iter().map(range), ", ")
            );
        }
        let only_infinite = self.infinite && self.ranges.last().is_none_or(|&(_, to)| to != FOR_EVER);
        let parts: Vec<String> =
            self.ranges.iter().map(range).chain(only_infinite.then(|| "infinite".into())).collect();
        f.write_str(&if parts.is_empty() { "unsat".into() } else { parts.join(", ") })
    }
}
