//! A finite model as a mathematician would see it: elements with names, and relations recognised as
//! orders, equivalences or graphs from their tables.

use crate::logic::{Model, Sort, Symbol};
use crate::util::{Map, pairs};

/// Beyond this size, relations are not examined.
const MOST_EXAMINED: usize = 300;

pub struct Portrait<'a> {
    pub model: &'a Model,
    names: Map<Sort, Vec<String>>,
    /// The constants whose element is named after another.
    pub aliases: Vec<Symbol>,
}

pub enum Relation {
    /// The pairs with nothing between them, lower first.
    Order(Vec<(usize, usize)>),
    Equivalence(Vec<Vec<usize>>),
    /// Each edge once.
    Symmetric(Vec<(usize, usize)>),
    Other,
}

impl<'a> Portrait<'a> {
    /// An element is named after the first constant or variable that denotes it, else by its number.
    pub fn new(model: &'a Model) -> Portrait<'a> {
        let mut names: Map<Sort, Vec<Option<String>>> =
            model.sizes.0.iter().map(|(&sort, &size)| (sort, vec![None; size])).collect();
        let mut aliases = Vec::new();
        for &constant in model.tables.keys().filter(|symbol| symbol.is_constant()) {
            match &mut names[&constant.range][model.get(constant, &[])] {
                Some(_) => aliases.push(constant),
                slot => *slot = Some(constant.name.clone()),
            }
        }
        let has_numerals = model.tables.keys().any(|symbol| crate::logic::print::is_numeral(symbol.name()));
        let numbered = |sort: Sort, element: usize| match (model.sizes.0.len(), has_numerals) {
            (1, false) => element.to_string(),
            (1, true) => format!("#{element}"),
            _ => format!("{sort}#{element}"),
        };
        let complete = |(sort, own): (Sort, Vec<Option<String>>)| {
            (
                sort,
                own.into_iter()
                    .enumerate()
                    .map(|(e, name)| name.unwrap_or_else(|| numbered(sort, e)))
                    .collect(),
            )
        };
        Portrait { model, names: names.into_iter().map(complete).collect(), aliases }
    }

    pub fn name(&self, sort: Sort, element: usize) -> &str {
        &self.names[&sort][element]
    }

    pub fn relation(&self, symbol: Symbol) -> Relation {
        if symbol.arity() != 2 || !symbol.is_relation_on(symbol.domain[0]) {
            return Relation::Other;
        }
        let (size, table) = (self.model.sizes.of(symbol.domain[0]), &self.model.tables[&symbol]);
        classify(size, |a, b| table[a * size + b] == 1)
    }

    /// The covering relation of the order that a semilattice operation gives, read as a meet.
    pub fn semilattice(&self, symbol: Symbol) -> Option<Vec<(usize, usize)>> {
        let size = Some(self.model.sizes.of(symbol.range))
            .filter(|&size| symbol.is_operation(2) && size <= MOST_EXAMINED)?;
        let meet = |a: usize, b: usize| self.model.tables[&symbol][a * size + b] as usize;
        let laws = |a, b| {
            meet(a, a) == a
                && meet(a, b) == meet(b, a)
                && (0..size).all(|c| meet(meet(a, b), c) == meet(a, meet(b, c)))
        };
        match classify(size, |a, b| meet(a, b) == a) {
            Relation::Order(covers) if (0..size).all(|a| (0..size).all(|b| laws(a, b))) => Some(covers),
            _ => None,
        }
    }
}

fn classify(size: usize, holds: impl Fn(usize, usize) -> bool) -> Relation {
    if size > MOST_EXAMINED {
        return Relation::Other;
    }
    let related = || (0..size).flat_map(|a| (0..size).map(move |b| (a, b))).filter(|&(a, b)| holds(a, b));
    let transitive = related().all(|(a, b)| (0..size).all(|c| !holds(b, c) || holds(a, c)));
    let loops = (0..size).filter(|&a| holds(a, a)).count();
    if related().all(|(a, b)| holds(b, a)) {
        let class = |a: usize| (0..size).filter(|&b| holds(a, b)).collect::<Vec<_>>();
        return match transitive && loops == size {
            true => Relation::Equivalence(
                (0..size)
                    .map(class)
                    .enumerate()
                    .filter(|(a, own)| own[0] == *a)
                    .map(|(_, own)| own)
                    .collect(),
            ),
            false => Relation::Symmetric(related().filter(|(a, b)| a <= b).collect()),
        };
    }
    if transitive && (loops == 0 || loops == size) && pairs(size).all(|(a, b)| !(holds(a, b) && holds(b, a)))
    {
        let covers = |&(a, b): &(usize, usize)| {
            a != b && (0..size).all(|c| c == a || c == b || !(holds(a, c) && holds(c, b)))
        };
        return Relation::Order(related().filter(covers).collect());
    }
    Relation::Other
}
