//! What a rule may say, with a cost for each piece so that simple recipes come first.

use crate::logic::{Sort, Symbol, Term};
use crate::proof::recipe::{Entry, Layer, has_term, places};
use crate::util::{Map, choices, pairs};

pub type Cost = usize;
pub const MOST_COST: Cost = 6;
/// Each list is cut to its cheapest pieces.
const MOST_PIECES: usize = 260;
const MOST_CONSTANTS: usize = 8;

#[derive(Clone, Copy)]
pub struct Grammar {
    /// How deeply functions may nest in values; conditions get one level less.
    pub depth: usize,
    pub cases: usize,
    /// For each sort.
    pub parameters: usize,
}

pub struct Vocabulary {
    pub conditions: Vec<(Term, Cost)>,
    pub entries: Vec<(Entry, Cost)>,
}

/// The cost of having this many cases.
pub fn cost_of_cases(cases: usize) -> Cost {
    [0, 3, 5].get(cases).copied().unwrap_or(MOST_COST)
}

impl Vocabulary {
    pub fn new(
        symbols: &[Symbol],
        grammar: Grammar,
        layers: &[Layer],
        arguments: &[Symbol],
        parameters: &[Symbol],
        range: Sort,
    ) -> Vocabulary {
        let constants = symbols.iter().filter(|symbol| symbol.is_constant()).take(MOST_CONSTANTS);
        let leaves = arguments
            .iter()
            .map(|v| (v, 0))
            .chain(constants.map(|c| (c, 1)))
            .chain(parameters.iter().map(|p| (p, 2)));
        let mut levels: Vec<Map<Term, Cost>> =
            vec![leaves.map(|(symbol, cost)| (symbol.term(), cost)).collect()];
        for depth in 1..=grammar.depth {
            let mut terms = levels[depth - 1].clone();
            for (term, cost) in
                applications(symbols.iter().filter(|symbol| symbol.is_function()), &levels[depth - 1])
            {
                terms.entry(term).or_insert((cost + 1).max(2 * depth));
            }
            levels.push(cheapest(terms.into_iter().collect()).into_iter().collect());
        }
        let inner = &levels[grammar.depth.saturating_sub(1)];
        let equations =
            pairs(inner.len()).map(|(i, j)| (inner.get_index(i), inner.get_index(j))).filter_map(|pair| {
                match pair {
                    (Some((a, own)), Some((b, other))) if a.sort == b.sort => {
                        Some((a.equals(b), *own.max(other)))
                    }
                    _ => None,
                }
            });
        let atoms = applications(symbols.iter().filter(|symbol| symbol.is_predicate()), inner)
            .into_iter()
            .chain(equations);
        let conditions = cheapest(
            atoms.flat_map(|(atom, cost)| [(atom.clone(), cost.max(1)), (atom.not(), cost + 1)]).collect(),
        );
        let mut entries: Vec<(Entry, Cost)> = Vec::new();
        if range.is_bool() {
            entries.extend([false, true].map(|truth| (Entry::old(Term::truth(truth)), 0)));
            entries.extend(conditions.iter().map(|(literal, cost)| (Entry::old(literal.clone()), *cost)));
        }
        for place in places(layers, range).into_iter().rev().filter(|_| !range.is_bool()) {
            let terms = levels[grammar.depth].iter().filter(|(term, _)| term.sort == range);
            match has_term(layers, place) {
                true => entries
                    .extend(terms.map(|(term, &cost)| (Entry { place, term: Some(term.clone()) }, cost))),
                false => entries.push((Entry { place, term: None }, 0)),
            }
        }
        Vocabulary { conditions, entries: cheapest(entries) }
    }
}

fn cheapest<T>(mut pieces: Vec<(T, Cost)>) -> Vec<(T, Cost)> {
    pieces.sort_by_key(|(_, cost)| *cost);
    pieces.truncate(MOST_PIECES);
    pieces.into_iter().map(|(piece, cost)| (piece, cost.min(MOST_COST))).collect()
}

/// Each symbol on the terms, costing as much as its dearest argument. At most one argument is compound.
fn applications<'a>(symbols: impl Iterator<Item = &'a Symbol>, terms: &Map<Term, Cost>) -> Vec<(Term, Cost)> {
    let mut found = Vec::new();
    for &symbol in symbols {
        let of_sort =
            |&sort: &Sort| terms.iter().filter(|(term, _)| term.sort == sort).take(40).collect::<Vec<_>>();
        let lists: Vec<_> = symbol.domain.iter().map(of_sort).collect();
        let simple = choices(&lists)
            .take(20 * MOST_PIECES)
            .filter(|args| args.iter().filter(|(arg, _)| arg.depth > 0).count() <= 1);
        found.extend(simple.map(|args| {
            (
                Term::app(symbol, args.iter().map(|(arg, _)| (*arg).clone())),
                args.iter().map(|(_, cost)| **cost).max().unwrap_or(0),
            )
        }));
    }
    found
}
