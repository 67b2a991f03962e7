//! Symmetry breaking. List the cells in a fixed order: constants, then functions concentrically,
//! then predicates. Every clause here holds of the lexicographically least copy of a model, so no
//! model is lost up to isomorphism.

use super::structure::{Structure, concentric};
use crate::logic::{Sort, Symbol};
use crate::solve::sat::{Cnf, Lit};
use crate::util::Map;

/// The clauses are only worth their cost for a prefix of the order, and are sound for any prefix.
const MOST_CONSTANTS: usize = 400;
const CELLS_PER_ELEMENT: usize = 3;
const MOST_COMPARED: usize = 40;

/// The least number heuristic, as clauses: each value is at most one more than any element before it.
pub struct LeastNumber {
    /// `reached[v]`: element `v` has occurred, as a value or an argument.
    reached: Vec<Lit>,
}

impl LeastNumber {
    pub fn new(size: usize) -> LeastNumber {
        LeastNumber { reached: vec![Lit::FALSE; size] }
    }

    pub fn reach(&mut self, element: usize) {
        self.reached[..=element].fill(Lit::TRUE);
    }

    pub fn constrain(&mut self, cnf: &mut impl Cnf, values: &[Lit]) {
        for value in (1..values.len()).rev() {
            let before = self.reached[value - 1];
            cnf.add(&[!values[value], before]);
            if before != Lit::FALSE {
                self.reached[value] = !cnf.define_and(&[!self.reached[value], !values[value]]);
            }
        }
        self.reach(0);
    }
}

/// The first `distinct[sort]` constants of each sort are known to differ.
pub fn break_symmetries(cnf: &mut impl Cnf, structure: &Structure, distinct: &Map<Sort, usize>) {
    let sizes = &structure.sizes;
    let mut sorts: Map<Sort, (LeastNumber, usize)> =
        sizes.0.iter().map(|(&sort, &n)| (sort, (LeastNumber::new(n), 0))).collect();
    let symbols = || structure.tables.keys().copied();
    for constant in symbols().filter(|symbol| symbol.is_constant()) {
        let ((least, seen), values) = (&mut sorts[&constant.range], structure.entry(constant, &[]));
        if *seen < distinct.get(&constant.range).copied().unwrap_or(0).min(values.len()) {
            cnf.add(&[values[*seen]]);
            least.reach(*seen);
        } else if *seen >= MOST_CONSTANTS {
            return;
        } else {
            least.constrain(cnf, values);
        }
        *seen += 1;
    }
    let cells = concentric(symbols().filter(|symbol| symbol.is_function()), sizes);
    for cell in cells.iter().take(CELLS_PER_ELEMENT * sizes.largest()) {
        cell.elements().for_each(|(sort, element)| sorts[&sort].0.reach(element));
        sorts[&cell.symbol.range].0.constrain(cnf, structure.entry(cell.symbol, &cell.args));
    }
    if cells.is_empty() {
        let predicates: Vec<Symbol> = symbols().filter(|symbol| symbol.is_predicate()).collect();
        for (&sort, (least, _)) in &sorts {
            for element in (0..sizes.of(sort) - 1)
                .filter(|&element| least.reached[element] != Lit::TRUE)
                .take(MOST_CONSTANTS)
            {
                no_smaller_by_swap(cnf, structure, &predicates, (sort, element), !least.reached[element]);
            }
        }
    }
}

/// Keeps only the tables of `symbols` that a permutation preserves: as many cycles of length `period` as fit, and fixed points.
/// This loses models, and does not go with [`break_symmetries`].
pub fn demand_automorphism(cnf: &mut impl Cnf, structure: &Structure, symbols: &[Symbol], period: usize) {
    let moved = structure.sizes.largest() / period * period;
    let image = |own: usize| if own < moved { own / period * period + (own + 1) % period } else { own };
    for &symbol in symbols {
        for args in structure.sizes.arguments(symbol) {
            let other = structure.entry(symbol, &args.iter().map(|&arg| image(arg)).collect::<Vec<_>>());
            for (value, &lit) in structure.entry(symbol, &args).iter().enumerate() {
                cnf.add(&[!lit, other[if symbol.is_predicate() { 0 } else { image(value) }]]);
            }
        }
    }
}

/// Where `unnamed` holds, swapping `element` with the next does not make the predicates' tables smaller.
fn no_smaller_by_swap(
    cnf: &mut impl Cnf,
    structure: &Structure,
    predicates: &[Symbol],
    (sort, element): (Sort, usize),
    unnamed: Lit,
) {
    let cells = predicates
        .iter()
        .flat_map(|&symbol| structure.sizes.arguments(symbol).map(move |args| (symbol, args)));
    let moved = cells.take(400 * MOST_COMPARED).filter_map(|(symbol, args)| {
        let swap = |(&arg, &of): (&usize, &Sort)| {
            if of == sort && (element..=element + 1).contains(&arg) { 2 * element + 1 - arg } else { arg }
        };
        let image: Vec<usize> = args.iter().zip(&symbol.domain).map(swap).collect();
        (args < image).then(|| (structure.has(symbol, &args, 1), structure.has(symbol, &image, 1)))
    });
    let mut same_so_far = unnamed;
    for (own, swapped) in moved.take(MOST_COMPARED) {
        cnf.add(&[!same_so_far, !own, swapped]);
        let smaller = cnf.define_and(&[!own, swapped]);
        same_so_far = cnf.define_and(&[same_so_far, !smaller]);
    }
}
