//! Is this table the lexicographically least among its isomorphic copies?
//!
//! A relabelling is built cell by cell, in the table's own order, and dropped as soon as it compares
//! greater. On a partial table it also stops at the first unknown cell, so whatever it rejects can
//! have no least completion.

use crate::budget::{Budget, Limited};
use crate::logic::Sizes;
use crate::solve::finite::structure::Cell;
use crate::util::Map;

pub const UNKNOWN: u32 = u32::MAX;

/// A cell with its elements numbered across all sorts.
struct Place {
    /// Where its symbol's cells start in `Canon::position`.
    table: usize,
    /// Each argument's sort, element and stride.
    args: Vec<(usize, u32, usize)>,
    /// The sort of a function's value.
    range: Option<usize>,
}

pub struct Canon {
    places: Vec<Place>,
    /// The place of each cell, table by table.
    position: Vec<usize>,
    /// By sort: the old element of each new label so far, and the label of each old element.
    source: Vec<Vec<u32>>,
    label: Vec<Vec<u32>>,
    /// The sorts of the labels given, in order.
    given: Vec<usize>,
    steps: u64,
}

enum Found {
    Nothing,
    Smaller,
    /// An automorphism: everything below the last choice that left the identity has been seen already.
    Symmetry,
}

impl Canon {
    pub fn new(cells: &[Cell], sizes: &Sizes) -> Canon {
        let sort = |sort| sizes.0.get_index_of(&sort);
        let (mut tables, mut position, mut places) = (Map::default(), Vec::new(), Vec::new());
        for (index, cell) in cells.iter().enumerate() {
            let table = *tables.entry(cell.symbol).or_insert_with(|| {
                position.resize(position.len() + sizes.cells(cell.symbol), 0);
                position.len() - sizes.cells(cell.symbol)
            });
            position[table + sizes.cell(cell.symbol, &cell.args)] = index;
            let stride = |i: usize| sizes.domain(cell.symbol)[i + 1..].iter().product();
            let args = cell
                .elements()
                .enumerate()
                .map(|(i, (own, element))| {
                    (sort(own).expect("an argument has a sort with a size"), element as u32, stride(i))
                })
                .collect();
            places.push(Place { table, args, range: sort(cell.symbol.range) });
        }
        let label = sizes.0.values().map(|&size| vec![UNKNOWN; size]).collect();
        Canon {
            places,
            position,
            source: vec![Vec::new(); sizes.0.len()],
            label,
            given: Vec::new(),
            steps: 0,
        }
    }

    /// `values` has an entry for each cell, in the order given to [`Canon::new`].
    pub fn may_be_least(&mut self, values: &[u32], budget: &Budget) -> Limited<bool> {
        let found = self.compare(values, 0, true, budget);
        self.take_back(0);
        Ok(!matches!(found?, Found::Smaller))
    }

    /// The largest value that a least table can have at `index`: one more than any element before it.
    pub fn largest_value(&self, values: &[u32], index: usize) -> usize {
        let Some(sort) = self.places[index].range else { return 1 };
        let places = self.places[..=index].iter();
        let args = places.clone().flat_map(|own| &own.args).filter(|own| own.0 == sort).map(|own| own.1);
        let results = places.zip(&values[..index]).filter(|own| own.0.range == Some(sort)).map(|own| *own.1);
        args.chain(results).max().map_or(0, |own| own as usize + 1)
    }

    fn give(&mut self, sort: usize, element: u32) {
        self.label[sort][element as usize] = self.source[sort].len() as u32;
        self.source[sort].push(element);
        self.given.push(sort);
    }

    fn take_back(&mut self, kept: usize) {
        for sort in self.given.drain(kept..) {
            if let Some(element) = self.source[sort].pop() {
                self.label[sort][element as usize] = UNKNOWN;
            }
        }
    }

    fn compare(&mut self, values: &[u32], from: usize, identity: bool, budget: &Budget) -> Limited<Found> {
        for index in from..values.len() {
            self.steps += 1;
            if values[index] == UNKNOWN {
                break;
            }
            let (place, mut cell) = (&self.places[index], 0);
            for &(sort, label, stride) in &place.args {
                match self.source[sort].get(label as usize) {
                    Some(&element) => cell += element as usize * stride,
                    None => return self.choose(values, index, sort, identity, budget),
                }
            }
            let mut value = values[self.position[place.table + cell]];
            if let Some(sort) = place.range.filter(|_| value != UNKNOWN) {
                // A value met for the first time is smallest with the next label.
                if self.label[sort][value as usize] == UNKNOWN {
                    self.give(sort, value);
                }
                value = self.label[sort][value as usize];
            }
            if value != values[index] {
                return Ok(if value < values[index] { Found::Smaller } else { Found::Nothing });
            }
        }
        Ok(Found::Symmetry)
    }

    /// Tries each unlabelled element for the next label of `sort`.
    fn choose(
        &mut self,
        values: &[u32],
        index: usize,
        sort: usize,
        identity: bool,
        budget: &Budget,
    ) -> Limited<Found> {
        budget.spend(1 + std::mem::take(&mut self.steps))?;
        let (kept, next) = (self.given.len(), self.source[sort].len());
        for element in 0..self.label[sort].len() {
            if self.label[sort][element] == UNKNOWN {
                self.give(sort, element as u32);
                let found = self.compare(values, index, identity && element == next, budget)?;
                self.take_back(kept);
                if matches!(found, Found::Smaller) || (matches!(found, Found::Symmetry) && !identity) {
                    return Ok(found);
                }
            }
        }
        Ok(Found::Nothing)
    }
}
