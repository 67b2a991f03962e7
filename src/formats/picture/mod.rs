//! Models and tableaux as pictures: a Hasse diagram for an order, a graph otherwise, a tree for a tableau.

mod dot;
mod layout;
mod svg;

use super::portrait::{Portrait, Relation};
use crate::logic::{Model, Sort, Symbol};
use crate::report::Passage;
use crate::util::{Map, clipped, join};

pub const MOST_ELEMENTS: usize = 300;
const MOST_CAPTION_LINES: usize = 24;

#[derive(Clone, Copy, PartialEq)]
enum Arrangement {
    /// The edges of the first series lead upward.
    Hasse,
    Ring,
    Tree,
}

struct Edge {
    from: usize,
    to: usize,
    /// An index into `Picture::series`.
    series: usize,
    directed: bool,
}

pub struct Picture {
    arrangement: Arrangement,
    /// The lines of each node's label.
    nodes: Vec<Vec<String>>,
    edges: Vec<Edge>,
    /// What each colour of edge stands for.
    series: Vec<String>,
    /// Whatever cannot be drawn.
    caption: Vec<String>,
}

const COLOURS: [&str; 6] = ["#333333", "#1f6fd0", "#c8401e", "#1c8a4a", "#8a3fb8", "#a87400"];

impl Picture {
    pub fn of_model(model: &Model) -> Picture {
        let portrait = Portrait::new(model);
        let mut picture = Picture {
            arrangement: Arrangement::Ring,
            nodes: Vec::new(),
            edges: Vec::new(),
            series: Vec::new(),
            caption: Vec::new(),
        };
        let mut first: Map<Sort, usize> = Map::default();
        for (&sort, &size) in &model.sizes.0 {
            first.insert(sort, picture.nodes.len());
            picture.nodes.extend((0..size).map(|element| vec![portrait.name(sort, element).to_string()]));
        }
        for &alias in &portrait.aliases {
            picture.nodes[first[&alias.range] + model.get(alias, &[])][0] += &format!(" = {alias}");
        }
        let covers = |symbol: Symbol| {
            if let Relation::Order(covers) = portrait.relation(symbol) {
                Some(covers)
            } else {
                portrait.semilattice(symbol)
            }
        };
        let order = model.tables.keys().find_map(|&symbol| Some((symbol, covers(symbol)?)));
        if let Some((symbol, covers)) = &order {
            picture.arrangement = Arrangement::Hasse;
            let name = if symbol.is_predicate() {
                format!("{symbol}, upward")
            } else {
                format!("the order in which {symbol} is the meet")
            };
            picture.add_series(
                name,
                false,
                covers.iter().map(|(a, b)| (first[&symbol.domain[0]] + a, first[&symbol.domain[0]] + b)),
            );
        }
        for &symbol in model
            .tables
            .keys()
            .filter(|&&symbol| !symbol.is_constant() && order.as_ref().is_none_or(|(own, _)| *own != symbol))
        {
            let sorts: Vec<Sort> = symbol.sorts().collect();
            let tuples = model.rows(symbol).filter_map(|(args, value)| {
                if symbol.is_predicate() {
                    (value == 1).then_some(args)
                } else {
                    Some([args, vec![value]].concat())
                }
            });
            let node = |position: usize, tuple: &[usize]| first[&sorts[position]] + tuple[position];
            match sorts.len() {
                0 => picture.caption.push(format!("{symbol} is {}", model.get(symbol, &[]) == 1)),
                1 => tuples.for_each(|tuple| picture.nodes[node(0, &tuple)].push(symbol.name.clone())),
                2 => {
                    let symmetric = matches!(
                        portrait.relation(symbol),
                        Relation::Symmetric(_) | Relation::Equivalence(_)
                    );
                    let edges = tuples
                        .filter(|tuple| !symmetric || tuple[0] <= tuple[1])
                        .map(|tuple| (node(0, &tuple), node(1, &tuple)));
                    picture.add_series(symbol.name.clone(), !symmetric, edges);
                }
                _ if order.is_some() && portrait.semilattice(symbol).is_some() => {}
                _ => {
                    let entry = |tuple: Vec<usize>| {
                        let names: Vec<&str> = sorts
                            .iter()
                            .zip(tuple)
                            .map(|(&sort, element)| portrait.name(sort, element))
                            .collect();
                        let (args, value) = names.split_at(symbol.arity());
                        let call = if crate::logic::print::is_infix(symbol) {
                            args.join(&format!(" {symbol} "))
                        } else {
                            format!("{symbol}({})", args.join(", "))
                        };
                        join([call.as_str()].iter().chain(value), " = ")
                    };
                    let entries: Vec<String> = tuples.take(1000).map(entry).collect();
                    picture
                        .caption
                        .extend(entries.chunks(model.sizes.largest().clamp(2, 6)).map(|row| row.join("   ")));
                }
            }
        }
        if picture.caption.len() > MOST_CAPTION_LINES {
            picture.caption.splice(MOST_CAPTION_LINES.., ["(:model has the rest)".to_string()]);
        }
        picture
    }

    fn add_series(&mut self, name: String, directed: bool, edges: impl Iterator<Item = (usize, usize)>) {
        self.edges.extend(edges.map(|(from, to)| Edge { from, to, series: self.series.len(), directed }));
        self.series.push(name);
    }

    /// `root` is a `branch` step.
    pub fn of_tableau(root: &Passage) -> Picture {
        let mut picture = Picture {
            arrangement: Arrangement::Tree,
            nodes: Vec::new(),
            edges: Vec::new(),
            series: Vec::new(),
            caption: Vec::new(),
        };
        let mut pending = vec![(root, None)];
        while let Some((step, parent)) = pending.pop() {
            let node = picture.nodes.len();
            let formulas =
                step.formulas.iter().take(12).map(|formula| clipped(crate::logic::print::brief(formula), 60));
            picture.nodes.push(
                (!step.text.is_empty()).then(|| step.text.clone()).into_iter().chain(formulas).collect(),
            );
            picture.edges.extend(parent.map(|from| Edge { from, to: node, series: 0, directed: false }));
            pending.extend(step.steps.iter().rev().map(|child| (child, Some(node))));
        }
        picture
    }
}
