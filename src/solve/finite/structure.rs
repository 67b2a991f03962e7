//! A finite structure whose table entries are literals.

use crate::budget::{Limited, Stop};
use crate::logic::{Clause, Model, Op, Sizes, Sort, Symbol, Term};
use crate::solve::sat::{Cnf, Lit};
use crate::util::{Map, Set, product, tuples};

const MOST_LITERALS: usize = 2_500_000;
const MOST_CASES: usize = 32;

/// A predicate has one literal for each cell; a function has one for each cell and value.
#[derive(Clone)]
pub struct Structure {
    pub sizes: Sizes,
    pub tables: Map<Symbol, Vec<Lit>>,
}

/// A place in a table.
#[derive(Clone)]
pub struct Cell {
    pub symbol: Symbol,
    pub args: Vec<usize>,
}

pub fn width(sizes: &Sizes, symbol: Symbol) -> usize {
    if symbol.is_predicate() { 1 } else { sizes.of(symbol.range) }
}

impl Structure {
    /// Tables of new, consecutive variables, with nothing said of them.
    pub fn unconstrained(cnf: &mut impl Cnf, symbols: &[Symbol], sizes: &Sizes) -> Limited<Structure> {
        let length = |symbol: Symbol| sizes.cells(symbol).saturating_mul(width(sizes, symbol));
        if symbols.iter().fold(sizes.largest(), |sum, &symbol| sum.saturating_add(length(symbol)))
            > MOST_LITERALS
        {
            return Err(Stop::Memory);
        }
        let tables = symbols.iter().map(|&symbol| (symbol, cnf.fresh_many(length(symbol)))).collect();
        Ok(Structure { sizes: sizes.clone(), tables })
    }

    /// Any structure of these sizes: each function cell has exactly one value.
    pub fn unknown(cnf: &mut impl Cnf, symbols: &[Symbol], sizes: &Sizes) -> Limited<Structure> {
        let structure = Structure::unconstrained(cnf, symbols, sizes)?;
        structure.function_cells().for_each(|values| cnf.exactly_one(values));
        Ok(structure)
    }

    pub fn known(model: &Model) -> Structure {
        let table = |symbol: Symbol, values: &[u32]| {
            values.iter().flat_map(|&value| known_entry(&model.sizes, symbol, value as usize)).collect()
        };
        let tables = model.tables.iter().map(|(&symbol, values)| (symbol, table(symbol, values))).collect();
        Structure { sizes: model.sizes.clone(), tables }
    }

    /// A structure of the larger `sizes` that agrees with this one on its cells; `fill` gives each new cell's entry.
    pub fn extended(
        &self,
        sizes: &Sizes,
        mut fill: impl FnMut(Symbol, &[usize]) -> Limited<Vec<Lit>>,
    ) -> Limited<Structure> {
        let mut tables = Map::default();
        for &symbol in self.tables.keys() {
            if sizes.cells(symbol).saturating_mul(width(sizes, symbol)) > MOST_LITERALS {
                return Err(Stop::Memory);
            }
            let (mut table, old) = (Vec::new(), self.sizes.domain(symbol));
            for args in sizes.arguments(symbol) {
                let end = table.len() + width(sizes, symbol);
                if args.iter().zip(&old).all(|(arg, size)| arg < size) {
                    table.extend_from_slice(self.entry(symbol, &args));
                } else {
                    table.extend(fill(symbol, &args)?);
                }
                table.resize(end, Lit::FALSE);
            }
            tables.insert(symbol, table);
        }
        Ok(Structure { sizes: sizes.clone(), tables })
    }

    pub fn function_cells(&self) -> impl Iterator<Item = &[Lit]> {
        let functions = self.tables.iter().filter(|(symbol, _)| !symbol.is_predicate());
        functions.flat_map(|(symbol, table)| table.chunks(self.sizes.of(symbol.range)))
    }

    pub fn entry(&self, symbol: Symbol, args: &[usize]) -> &[Lit] {
        let width = width(&self.sizes, symbol);
        &self.tables[&symbol][self.sizes.cell(symbol, args) * width..][..width]
    }

    /// The literal that says that the cell has `value`, which is 0 or 1 for a predicate.
    pub fn has(&self, symbol: Symbol, args: &[usize], value: usize) -> Lit {
        let entry = self.entry(symbol, args);
        if symbol.is_predicate() { entry[0].signed(value == 1) } else { entry[value] }
    }

    /// The literals that together say that this structure extends `model`, in the order of its diagram.
    pub fn agreeing_with(&self, model: &Model) -> Vec<Lit> {
        let table =
            |&symbol: &Symbol| model.rows(symbol).map(move |(args, value)| self.has(symbol, &args, value));
        self.tables.keys().flat_map(table).collect()
    }

    /// Adds a clause once for each value of its constants; `false` unless those are few, and its only terms.
    pub fn spell_out(&self, clause: &Clause, cnf: &mut impl Cnf) -> bool {
        let constant = |term: &Term| term.symbol().filter(|own| own.is_constant());
        let constants =
            clause.atoms().flat_map(|atom| &atom.args).map(constant).collect::<Option<Set<Symbol>>>();
        let Some(constants) = constants else { return false };
        let ranges: Vec<usize> = constants.iter().map(|own| self.sizes.of(own.range)).collect();
        if product(ranges.iter().copied()) > MOST_CASES {
            return false;
        }
        for values in tuples(&ranges) {
            let mut lits: Vec<Lit> =
                constants.iter().zip(&values).map(|(&own, &value)| !self.has(own, &[], value)).collect();
            for literal in &clause.literals {
                let args = literal.atom.args.iter().filter_map(|own| constants.get_index_of(&own.symbol()?));
                let args: Vec<usize> = args.map(|at| values[at]).collect();
                let atom = match literal.atom.op {
                    Op::App(symbol) => self.has(symbol, &args, 1),
                    Op::AtLeast(sort, n) => Lit::constant(self.sizes.of(sort) >= n),
                    _ => Lit::constant(args[0] == args[1]),
                };
                lits.push(atom.signed(literal.positive));
            }
            cnf.add(&lits);
        }
        true
    }

    pub fn read(&self, holds: impl Fn(Lit) -> bool) -> Model {
        let mut model = Model::new(self.sizes.clone());
        for (&symbol, table) in &self.tables {
            let value = |entry: &[Lit]| {
                if symbol.is_predicate() {
                    u32::from(holds(entry[0]))
                } else {
                    entry.iter().position(|&lit| holds(lit)).expect("a clause demands a value") as u32
                }
            };
            model.tables.insert(symbol, table.chunks(width(&self.sizes, symbol)).map(value).collect());
        }
        model
    }
}

pub fn known_entry(sizes: &Sizes, symbol: Symbol, value: usize) -> Vec<Lit> {
    if symbol.is_predicate() {
        return vec![Lit::constant(value == 1)];
    }
    (0..sizes.of(symbol.range)).map(|other| Lit::constant(other == value)).collect()
}

/// The cells of `symbols`: constants first, then by largest argument, so that each prefix is about few elements.
pub fn concentric(symbols: impl IntoIterator<Item = Symbol>, sizes: &Sizes) -> Vec<Cell> {
    let cells = |symbol| sizes.arguments(symbol).map(move |args| Cell { symbol, args });
    let mut cells: Vec<Cell> = symbols.into_iter().flat_map(cells).collect();
    cells.sort_by_cached_key(|cell| {
        (cell.args.iter().max().copied(), cell.args.iter().min().copied().filter(|_| cell.args.len() > 1))
    });
    cells
}

impl Cell {
    pub fn elements(&self) -> impl Iterator<Item = (Sort, usize)> {
        self.symbol.domain.iter().copied().zip(self.args.iter().copied())
    }
}
