//! Finite structures as complete tables.

use super::symbol::Namer;
use super::{Kind, Sort, Symbol, Term};
use crate::util::{Map, join, product, tuples};

/// A size for each sort.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sizes(pub Map<Sort, usize>);

impl Sizes {
    pub fn of(&self, sort: Sort) -> usize {
        if sort.is_bool() { 2 } else { self.0[&sort] }
    }

    pub fn domain(&self, symbol: Symbol) -> Vec<usize> {
        symbol.domain.iter().map(|&sort| self.of(sort)).collect()
    }

    pub fn cells(&self, symbol: Symbol) -> usize {
        product(symbol.domain.iter().map(|&sort| self.of(sort)))
    }

    /// The argument tuples of `symbol`, in the order of its table.
    pub fn arguments(&self, symbol: Symbol) -> impl Iterator<Item = Vec<usize>> + use<> {
        tuples(&self.domain(symbol))
    }

    /// Where `args` is in the table of `symbol`.
    pub fn cell(&self, symbol: Symbol, args: &[usize]) -> usize {
        symbol.domain.iter().zip(args).fold(0, |index, (&sort, &arg)| index * self.of(sort) + arg)
    }

    pub fn largest(&self) -> usize {
        self.0.values().copied().max().unwrap_or(1)
    }

    pub fn only(&self, sorts: &[Sort]) -> Sizes {
        sorts.iter().map(|&sort| (sort, self.of(sort))).collect()
    }

    /// Whether `other` is at least as large in each of these sorts.
    pub fn fits_in(&self, other: &Sizes) -> bool {
        self.0.iter().all(|(&sort, &size)| size <= other.of(sort))
    }

    /// The conjunction of `bound(sort, size)` over the sorts.
    pub fn constraint(&self, bound: fn(Sort, usize) -> Term) -> Term {
        Term::and(self.0.iter().map(|(&sort, &size)| bound(sort, size)))
    }

    /// `A=1 B=2`, sorts by name.
    pub fn vector(&self) -> String {
        let mut sizes: Vec<_> = self.0.iter().collect();
        sizes.sort_by_key(|(sort, _)| sort.name());
        join(sizes.iter().map(|(sort, size)| format!("{sort}={size}")), " ")
    }
}

impl FromIterator<(Sort, usize)> for Sizes {
    fn from_iter<I: IntoIterator<Item = (Sort, usize)>>(sizes: I) -> Sizes {
        Sizes(sizes.into_iter().collect())
    }
}

impl std::fmt::Display for Sizes {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        if self.0.len() == 1 { write!(f, "{}", self.0[0]) } else { f.write_str(&self.vector()) }
    }
}

/// Elements count from 0 in each sort; a predicate's table holds 0 or 1.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Model {
    pub sizes: Sizes,
    pub tables: Map<Symbol, Vec<u32>>,
}

/// A term for each element of each sort.
pub type Naming = Map<Sort, Vec<Term>>;

impl Model {
    pub fn new(sizes: Sizes) -> Model {
        Model { sizes, tables: Map::default() }
    }

    pub fn get(&self, symbol: Symbol, args: &[usize]) -> usize {
        self.tables[&symbol][self.sizes.cell(symbol, args)] as usize
    }

    pub fn set_constant(&mut self, constant: Symbol, value: usize) {
        self.tables.insert(constant, vec![value as u32]);
    }

    /// Each argument tuple of `symbol` with its value.
    pub fn rows(&self, symbol: Symbol) -> impl Iterator<Item = (Vec<usize>, usize)> {
        self.sizes.arguments(symbol).zip(self.tables[&symbol].iter().map(|&value| value as usize))
    }

    /// Just `symbols`, in that order. One that nothing constrained gets a table of zeros.
    pub fn over(&self, symbols: impl IntoIterator<Item = Symbol>) -> Model {
        let table = |s| self.tables.get(&s).cloned().unwrap_or_else(|| vec![0; self.sizes.cells(s)]);
        Model { sizes: self.sizes.clone(), tables: symbols.into_iter().map(|s| (s, table(s))).collect() }
    }

    pub fn without_internals(&self) -> Model {
        self.over(
            self.tables.keys().copied().filter(|symbol| matches!(symbol.kind, Kind::Declared | Kind::Free)),
        )
    }

    /// The isomorphic model in which element `e` of a sort has become `image[sort][e]`.
    pub fn permuted(&self, image: &Map<Sort, Vec<usize>>) -> Model {
        let moved = |sort: Sort, element: usize| image.get(&sort).map_or(element, |image| image[element]);
        let mut model = self.clone();
        for (&symbol, table) in &mut model.tables {
            for (args, value) in self.rows(symbol) {
                let args: Vec<usize> =
                    symbol.domain.iter().zip(args).map(|(&sort, e)| moved(sort, e)).collect();
                table[self.sizes.cell(symbol, &args)] = moved(symbol.range, value) as u32;
            }
        }
        model
    }

    /// Adds a free variable `x1`, `x2`, ... for each element.
    pub fn name_elements(&mut self) -> Naming {
        let mut namer = Namer::avoiding(self.tables.keys().copied());
        let mut naming = Naming::default();
        for (sort, size) in self.sizes.0.clone() {
            for element in 0..size {
                let variable = namer.numbered("x", sort);
                self.set_constant(variable, element);
                naming.entry(sort).or_default().push(variable.term());
            }
        }
        naming
    }

    /// The literals that spell out the tables of `symbols`, without the disequalities between elements.
    pub fn diagram(&self, symbols: &[Symbol], naming: &Naming) -> Vec<Term> {
        let mut literals = Vec::new();
        for &symbol in symbols {
            for (args, value) in self.rows(symbol) {
                let term = Term::app(
                    symbol,
                    symbol.domain.iter().zip(args).map(|(sort, e)| naming[sort][e].clone()),
                );
                literals.push(match naming.get(&symbol.range) {
                    Some(elements) => term.equals(&elements[value]),
                    None => term.signed(value == 1),
                });
            }
        }
        literals
    }

    /// Sentences whose only model, up to isomorphism, is this one.
    pub fn description(&self) -> Vec<Term> {
        let naming = fresh_elements(&self.sizes);
        let mut sentences = self.diagram(&self.tables.keys().copied().collect::<Vec<_>>(), &naming);
        sentences.extend(naming.values().flat_map(|elements| exactly_these(elements)));
        sentences
    }
}

/// Internal constants for the elements of each sort.
pub fn fresh_elements(sizes: &Sizes) -> Naming {
    let elements =
        |sort, size| (0..size).map(|e| Symbol::fresh(&format!("{sort}{e}"), &[], sort).term()).collect();
    sizes.0.iter().map(|(&sort, &size)| (sort, elements(sort, size))).collect()
}

/// Says that `elements` differ and that their sort has no other.
pub fn exactly_these(elements: &[Term]) -> [Term; 2] {
    [Term::distinct(elements.to_vec()), only_these(elements)]
}

/// The domain closure axiom.
pub fn only_these(elements: &[Term]) -> Term {
    let [x] = super::term::variables(elements[0].sort);
    x.is_one_of(elements).closed()
}
