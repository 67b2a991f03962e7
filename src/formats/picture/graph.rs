//! Models and tableaux as graphs: a Hasse diagram for an order, a ring or a column otherwise, a tree for a tableau.

use super::{FRESH, Marks, tint};
use crate::formats::portrait::{Portrait, Relation};
use crate::logic::{Model, Sort, Symbol};
use crate::report::Passage;
use crate::util::{Map, clipped, join};
use std::ops::Range;

const PLAIN: &str = "#f3f6fb";

#[derive(Clone, Copy, PartialEq)]
pub enum Arrangement {
    /// The edges of the first series lead upward.
    Hasse,
    Ring,
    Column,
    Tree,
}

#[derive(Clone)]
pub struct Node {
    pub lines: Vec<String>,
    pub fill: String,
    /// The element that a stuck model has no place for.
    pub is_missing: bool,
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    /// An index into `Graph::series`.
    pub series: usize,
    pub directed: bool,
}

/// The elements of one sort; it has a name if there are others.
pub struct Group {
    pub name: String,
    pub nodes: Range<usize>,
    pub arrangement: Arrangement,
}

#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub groups: Vec<Group>,
    pub edges: Vec<Edge>,
    /// What each colour of edge stands for.
    pub series: Vec<String>,
}

impl Graph {
    /// What is neither drawn nor `tabled` goes into the caption.
    pub fn of_model(
        portrait: &Portrait,
        marks: &Marks,
        tabled: &[Symbol],
        caption: &mut Vec<String>,
    ) -> Graph {
        let (model, mut graph, mut first) = (portrait.model, Graph::default(), Map::<Sort, usize>::default());
        let sorts = model.sizes.0.len();
        for (index, (&sort, &size)) in model.sizes.0.iter().enumerate() {
            let start = *first.entry(sort).or_insert(graph.nodes.len());
            graph.nodes.extend((0..size).map(|element| Node {
                lines: vec![clipped(portrait.name(sort, element), 40)],
                fill: match (marks.is_new(sort, element), sorts) {
                    (true, _) => FRESH.into(),
                    (_, 1) => PLAIN.into(),
                    _ => tint(index, sorts),
                },
                is_missing: marks.is_new(sort, element) && marks.failing.is_some(),
            }));
            let name = if sorts > 1 { sort.to_string() } else { String::new() };
            graph.groups.push(Group { name, nodes: start..start + size, arrangement: Arrangement::Ring });
        }
        for &alias in &portrait.aliases {
            graph.nodes[first[&alias.range] + model.get(alias, &[])].lines[0] += &format!(" = {alias}");
        }
        // A stuck model's new cells are not known, so its relations are read without them.
        let known = if marks.failing.is_some() { without_last(model, &marks.new) } else { model.clone() };
        let reading = Portrait::new(&known);
        let covers = |symbol: Symbol| match reading.relation(symbol) {
            Relation::Order(covers) => Some(covers),
            _ => reading.semilattice(symbol),
        };
        let order = known.tables.keys().find_map(|&symbol| Some((symbol, covers(symbol)?)));
        if let Some((symbol, covers)) = &order {
            let (start, group) = (first[&symbol.domain[0]], first.get_index_of(&symbol.domain[0]));
            group.into_iter().for_each(|group| graph.groups[group].arrangement = Arrangement::Hasse);
            let name = match symbol.is_predicate() {
                true => format!("{symbol}, upward"),
                false => format!("the order in which {symbol} is the meet"),
            };
            graph.add_series(name, false, covers.iter().map(|(a, b)| (start + a, start + b)));
        }
        let is_left =
            |symbol: &&Symbol| !symbol.is_constant() && order.as_ref().is_none_or(|(own, _)| own != *symbol);
        for &symbol in known.tables.keys().filter(is_left) {
            let sorts: Vec<Sort> = symbol.sorts().collect();
            let tuples = known.rows(symbol).filter_map(|(args, value)| {
                if symbol.is_predicate() {
                    (value == 1).then_some(args)
                } else {
                    Some([args, vec![value]].concat())
                }
            });
            let node = |position: usize, tuple: &[usize]| first[&sorts[position]] + tuple[position];
            match sorts.len() {
                0 => caption.push(format!("{symbol} is {}", known.get(symbol, &[]) == 1)),
                1 => tuples.for_each(|tuple| graph.nodes[node(0, &tuple)].lines.push(symbol.name.clone())),
                2 => {
                    let symmetric =
                        matches!(reading.relation(symbol), Relation::Symmetric(_) | Relation::Equivalence(_));
                    let edges = tuples.filter(|tuple| !symmetric || tuple[0] <= tuple[1]);
                    graph.add_series(
                        symbol.name.clone(),
                        !symmetric,
                        edges.map(|own| (node(0, &own), node(1, &own))),
                    );
                }
                _ if tabled.contains(&symbol) => {}
                _ => {
                    let entry = |tuple: Vec<usize>| {
                        let names: Vec<&str> =
                            sorts.iter().zip(tuple).map(|(&sort, own)| portrait.name(sort, own)).collect();
                        let (args, value) = names.split_at(symbol.arity());
                        join([format!("{symbol}({})", args.join(", ")).as_str()].iter().chain(value), " = ")
                    };
                    let entries: Vec<String> = tuples.take(1000).map(entry).collect();
                    caption.extend(entries.chunks(4).map(|row| row.join("   ")));
                }
            }
        }
        for group in
            graph.groups.iter_mut().filter(|group| sorts > 1 && group.arrangement == Arrangement::Ring)
        {
            let is_inner = |edge: &Edge| {
                edge.from != edge.to && [edge.from, edge.to].iter().all(|end| group.nodes.contains(end))
            };
            if group.nodes.len() <= 12 && !graph.edges.iter().any(is_inner) {
                group.arrangement = Arrangement::Column;
            }
        }
        graph
    }

    fn add_series(&mut self, name: String, directed: bool, edges: impl Iterator<Item = (usize, usize)>) {
        self.edges.extend(edges.map(|(from, to)| Edge { from, to, series: self.series.len(), directed }));
        self.series.push(name);
    }

    pub fn arrangement(&self, node: usize) -> Arrangement {
        self.groups
            .iter()
            .find(|group| group.nodes.contains(&node))
            .map_or(Arrangement::Ring, |own| own.arrangement)
    }

    /// `root` is a `branch` step.
    pub fn of_tableau(root: &Passage) -> Graph {
        let mut picture = Graph::default();
        let mut pending = vec![(root, None)];
        while let Some((step, parent)) = pending.pop() {
            let node = picture.nodes.len();
            let formulas =
                step.formulas.iter().take(12).map(|formula| clipped(crate::logic::print::brief(formula), 60));
            let lines =
                (!step.text.is_empty()).then(|| step.text.clone()).into_iter().chain(formulas).collect();
            picture.nodes.push(Node { lines, fill: PLAIN.into(), is_missing: false });
            picture.edges.extend(parent.map(|from| Edge { from, to: node, series: 0, directed: false }));
            pending.extend(step.steps.iter().rev().map(|child| (child, Some(node))));
        }
        picture.groups.push(Group {
            name: String::new(),
            nodes: 0..picture.nodes.len(),
            arrangement: Arrangement::Tree,
        });
        picture
    }
}

/// The model without the elements in `last`, which are the last of their sorts and no cell's value.
fn without_last(model: &Model, last: &[(Sort, usize)]) -> Model {
    let mut smaller = Model::new(model.sizes.clone());
    last.iter().for_each(|&(sort, element)| smaller.sizes.0[&sort] = element);
    for &symbol in model.tables.keys().filter(|symbol| !symbol.is_constant()) {
        let table = smaller.sizes.arguments(symbol).map(|args| model.get(symbol, &args) as u32).collect();
        smaller.tables.insert(symbol, table);
    }
    smaller
}
