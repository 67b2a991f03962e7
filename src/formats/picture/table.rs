//! Cayley tables, coloured by value, and arrays and lists as rows of cells.

use super::{FRESH, Marks, tint};
use crate::formats::portrait::Portrait;
use crate::logic::builtin::Domain;
use crate::logic::{Symbol, Valuation, Value};
use crate::util::clipped;

const WIDEST: usize = 32;
const HEADING: &str = "#ffffff";

#[derive(Clone)]
pub struct Cell {
    pub text: String,
    pub fill: String,
    pub is_heading: bool,
    pub fails: bool,
}

pub struct Table {
    pub title: String,
    pub rows: Vec<Vec<Cell>>,
}

impl Cell {
    fn new(text: impl std::fmt::Display, fill: &str) -> Cell {
        Cell { text: clipped(text, 40), fill: fill.into(), is_heading: false, fails: false }
    }

    fn heading(text: impl std::fmt::Display) -> Cell {
        Cell { is_heading: true, ..Cell::new(text, HEADING) }
    }
}

impl Table {
    /// For a binary function; in a stuck model, for any symbol of one or two arguments that has a failing cell.
    pub fn of_symbol(portrait: &Portrait, symbol: Symbol, marks: &Marks) -> Option<Table> {
        let model = portrait.model;
        let sizes = model.sizes.domain(symbol);
        let fails = marks.failing.iter().flatten().any(|(own, _)| *own == symbol);
        let is_wanted =
            (symbol.is_function() && sizes.len() == 2) || (fails && (1..=2).contains(&sizes.len()));
        if !is_wanted || sizes.iter().any(|&size| size > WIDEST) {
            return None;
        }
        let heading = |position: usize, element: usize| {
            let (sort, cell) =
                (symbol.domain[position], Cell::heading(portrait.name(symbol.domain[position], element)));
            if marks.is_new(sort, element) { Cell { fill: FRESH.into(), ..cell } } else { cell }
        };
        let cell = |args: &[usize]| match model.get(symbol, args) {
            _ if marks.is_open(symbol, args) => {
                Cell { fails: marks.fails(symbol, args), ..Cell::new("?", "#f4f4f4") }
            }
            value if symbol.is_predicate() => {
                Cell::new(["no", "yes"][value], &[HEADING.into(), tint(0, 1)][value])
            }
            value if marks.is_new(symbol.range, value) => {
                Cell::new(portrait.name(symbol.range, value), FRESH)
            }
            value => Cell::new(
                portrait.name(symbol.range, value),
                &tint(
                    value,
                    model.sizes.of(symbol.range)
                        - marks.new.iter().filter(|(sort, _)| *sort == symbol.range).count(),
                ),
            ),
        };
        let (last, is_unary) = (sizes.len() - 1, sizes.len() == 1);
        let line = |first: Cell, rest: &dyn Fn(usize) -> Cell| {
            [first].into_iter().chain((0..sizes[last]).map(rest)).collect()
        };
        let mut rows = vec![line(Cell::heading(if is_unary { "" } else { symbol.name() }), &|column| {
            heading(last, column)
        })];
        if is_unary {
            rows.push(line(Cell::heading(symbol), &|column| cell(&[column])));
        } else {
            rows.extend((0..sizes[0]).map(|row| line(heading(0, row), &|column| cell(&[row, column]))));
        }
        Some(Table { title: symbol.name.clone(), rows })
    }

    /// For a constant whose value is an array or a list.
    pub fn of_value(valuation: &Valuation, constant: Symbol) -> Option<Table> {
        let (value, mut seen) = (valuation.apply(constant, &[]), Vec::new());
        let mut cell = |value: &Value, sort| {
            let index = seen.iter().position(|own| own == value).unwrap_or(seen.len());
            seen.extend((index == seen.len()).then(|| value.clone()));
            Cell::new(valuation.show(value, sort), &tint(index % 6, 6))
        };
        let (mut above, mut below) = (vec![Cell::heading("")], vec![Cell::heading(constant)]);
        let (more, last) = match (&value, valuation.builtins.domain(constant.range)?) {
            (Value::Array(entries), Domain::Arrays { index, element }) => {
                above.extend(entries.keys().take(WIDEST).map(|at| Cell::heading(valuation.show(at, index))));
                below.extend(entries.values().take(WIDEST).map(|entry| cell(entry, element)));
                (entries.len() > WIDEST, ("else", cell(&valuation.default_of(element), element)))
            }
            _ if let Some((entries, element)) = valuation.entries(&value, constant.range) => {
                above.extend((1..=entries.len().min(WIDEST)).map(Cell::heading));
                below.extend(entries.iter().take(WIDEST).map(|entry| cell(entry, element)));
                (
                    entries.len() > WIDEST,
                    ("", Cell::new(valuation.builtins.on(constant.range)?.symbols[0].1, HEADING)),
                )
            }
            _ => return None,
        };
        above.extend(more.then(|| Cell::heading("...")).into_iter().chain([Cell::heading(last.0)]));
        below.extend(more.then(|| Cell::heading("...")).into_iter().chain([last.1]));
        Some(Table { title: constant.name.clone(), rows: vec![above, below] })
    }
}
