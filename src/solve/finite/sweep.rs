//! Tries size vectors in order of their largest entry, so the first model found is a smallest one.

use super::{Finder, Search};
use crate::budget::{Budget, Limited};
use crate::effort;
use crate::logic::{Model, Problem, Sizes, Sort};
use crate::testing::{self, Fault};
use crate::util::{Map, tuples};

pub struct Sweep {
    pub finder: Finder,
    /// No model has all its sorts smaller than this.
    pub level: usize,
    pub bounds: Map<Sort, Option<usize>>,
    vectors: Box<dyn Iterator<Item = Sizes>>,
    next: Option<Sizes>,
    search: Option<Search>,
    /// The ticks spent searching, until lemmas have been added.
    unaided: Option<u64>,
}

impl Sweep {
    pub fn new(problem: &Problem, budget: &Budget) -> Limited<Sweep> {
        let finder = Finder::new(problem, budget)?;
        let bounds = finder.fragment.bounds(&problem.sorts, &Map::default());
        let level = finder.floors.largest();
        let mut sweep = Sweep {
            finder,
            level,
            bounds,
            vectors: Box::new(std::iter::empty()),
            next: None,
            search: None,
            unaided: Some(0),
        };
        sweep.open_level();
        Ok(sweep)
    }

    /// A size beyond which there is no first model, if the fragment gives one.
    pub fn bound(&self) -> Option<usize> {
        self.bounds.values().try_fold(1, |largest, bound| bound.map(|bound| bound.max(largest)))
    }

    fn open_level(&mut self) {
        let (level, finder) = (self.level, &self.finder);
        let range = |(&sort, bound): (&Sort, &Option<usize>)| {
            let (floor, top) = (finder.floors.of(sort), bound.unwrap_or(level).min(level));
            // A sort that can gain copies of its elements need only be tried at its largest.
            let start = if finder.fragment.duplicable.contains(&sort) { top.max(floor) } else { floor };
            (sort, start, (top + 1).saturating_sub(start))
        };
        let ranges: Vec<(Sort, usize, usize)> = self.bounds.iter().map(range).collect();
        let offsets = tuples(&ranges.iter().map(|&(.., count)| count).collect::<Vec<_>>());
        let vectors = offsets.map(move |offsets| {
            ranges.iter().zip(offsets).map(|(&(sort, start, _), i)| (sort, start + i)).collect()
        });
        self.vectors = Box::new(vectors);
    }

    /// A smallest model, or `None` once every size up to the bound is refuted.
    pub fn resume(&mut self, budget: &Budget) -> Limited<Option<Model>> {
        loop {
            budget.spend(20)?;
            if let Some(search) = &mut self.search {
                let (start, found) = (budget.spent(), self.finder.resume(search, budget));
                self.unaided = self.unaided.map(|ticks| ticks + budget.spent() - start);
                if let Some(model) = found?.filter(|_| !testing::injects(budget, Fault::MissedModel)) {
                    return Ok(Some(model));
                }
                self.search = None;
            } else if self.unaided.take_if(|ticks| *ticks > effort::UNAIDED).is_some() {
                // The lemmas have a small budget of their own, and are not worth losing to the end of a turn.
                self.finder.strengthen(&budget.fork())?;
            } else if let Some(sizes) = &self.next {
                budget.report(|| format!("size {sizes}"));
                self.search = Some(self.finder.search(sizes, budget)?);
                self.next = None;
            } else if let Some(sizes) = self.vectors.next() {
                self.next = (sizes.largest() == self.level).then_some(sizes);
            } else if self.bound().is_some_and(|bound| self.level >= bound) {
                return Ok(None);
            } else {
                self.level += 1;
                self.open_level();
            }
        }
    }
}
