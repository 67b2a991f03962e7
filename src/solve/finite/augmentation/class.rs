//! Universal clauses as forbidden substructures, and what they forbid of one more vertex.
//!
//! A function is read as its graph, and may be partial until the last vertex. Then every
//! substructure of a model is in the class too.

use super::digraph::{Digraph, Extension, members};
use crate::budget::{Budget, Limited};
use crate::logic::{Clause, Model, Op, Sizes, Symbol, Term};
use crate::util::{HashMap, Map, UnionFind, pairs};

/// Of layers, and of marks: each vertex tries every combination.
const MOST_BITS: usize = 6;
const MOST_VARIABLES: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Relation {
    mark: usize,
    /// From the first argument to the second, if there is one.
    layer: Option<usize>,
}

/// What holds between two variables in a forbidden substructure.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Link {
    Holds(Relation, bool),
    Differs,
    /// Orders variables that can be swapped, so that each instance is met once.
    AtMost,
    AtLeast,
}

type Pattern = Vec<(usize, usize, Link)>;

/// A variable to bind, with its links from the earlier ones and itself.
struct Stage {
    may_be_old: bool,
    may_be_new: bool,
    links: Vec<(usize, Link)>,
}

/// Forbids the extensions that have `value` on the bits in `care`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Nogood {
    pub care: Extension,
    pub value: Extension,
}

pub struct Class {
    pub empty: Digraph,
    pub sizes: Sizes,
    relations: Map<Symbol, Relation>,
    /// One for each pattern and each variable that can be the first to stand for the new vertex.
    joins: Vec<Vec<Stage>>,
    /// The sentences of which some clause is not taken into account.
    pub neglected: Vec<usize>,
}

fn is_symmetry(clause: &Clause, symbol: Symbol) -> bool {
    let [a, b] = &clause.literals[..] else { return false };
    let (x, y) = (&a.atom.args, &b.atom.args);
    a.positive != b.positive
        && clause.atoms().all(|atom| atom.symbol() == Some(symbol))
        && x.iter().all(|arg| arg.variable().is_some())
        && (x[0] != x[1] && x[0] == y[1] && x[1] == y[0])
}

impl Class {
    /// `None` unless there is one sort, and `symbols` are a few relations of one or two places.
    pub fn new(clauses: &[Clause], symbols: &[Symbol], sizes: &Sizes) -> Option<Class> {
        let (mut empty, mut relations) = (Digraph::default(), Map::default());
        for (mark, &symbol) in symbols.iter().enumerate() {
            let first = empty.layers();
            let layer = match symbol.arity() + usize::from(!symbol.is_predicate()) {
                _ if symbol.domain.iter().any(|sort| sort.is_bool()) => return None,
                1 => None,
                2 if clauses.iter().any(|clause| is_symmetry(clause, symbol)) => {
                    empty.mirror.push(first);
                    Some(first)
                }
                // Arcs that come in count first, so that the vertex added last is a leaf of a mapping.
                2 => {
                    empty.mirror.extend([first + 1, first]);
                    Some(first + 1)
                }
                _ => return None,
            };
            relations.insert(symbol, Relation { mark, layer });
        }
        empty.mark_bits = symbols.len();
        if sizes.0.len() != 1
            || sizes.largest() > 63
            || empty.offset(sizes.largest()) > 127
            || empty.layers().max(empty.mark_bits) > MOST_BITS
        {
            return None;
        }
        let mut class =
            Class { empty, sizes: sizes.clone(), relations, joins: Vec::new(), neglected: Vec::new() };
        for (symbol, relation) in class.relations.clone().into_iter().filter(|own| !own.0.is_predicate()) {
            let value = |at| (if symbol.arity() == 0 { at } else { 2 }, at, Link::Holds(relation, true));
            class.forbid(vec![value(0), value(1), (0, 1, Link::Differs)]);
        }
        for clause in clauses {
            match class.pattern(clause) {
                Some(Some(pattern)) => class.forbid(pattern),
                Some(None) => {}
                None => class.neglected.push(clause.origin),
            }
        }
        class.neglected.dedup();
        Some(class)
    }

    pub fn has_functions(&self) -> bool {
        self.relations.keys().any(|symbol| !symbol.is_predicate())
    }

    /// What makes the clause false: `Some(None)` if nothing does, and `None` if it cannot be said.
    fn pattern(&self, clause: &Clause) -> Option<Option<Pattern>> {
        let (mut pattern, mut slots, mut equal) = (Pattern::new(), HashMap::default(), Vec::new());
        for literal in &clause.literals {
            let args = literal.atom.args.iter().map(|arg| self.slot(arg, &mut slots, &mut pattern));
            let args = args.collect::<Option<Vec<usize>>>()?;
            match literal.atom.op {
                Op::AtLeast(sort, n) if (self.sizes.of(sort) >= n) == literal.positive => return Some(None),
                Op::AtLeast(..) => {}
                Op::Eq if literal.positive => pattern.push((args[0], args[1], Link::Differs)),
                Op::Eq => equal.push((args[0], args[1])),
                Op::App(symbol) => {
                    let link = Link::Holds(*self.relations.get(&symbol)?, !literal.positive);
                    pattern.push((args[0], args[args.len() - 1], link));
                }
                _ => return None,
            }
        }
        let mut classes = UnionFind::new(slots.len());
        equal.into_iter().for_each(|(a, b)| classes.union(a, b));
        pattern.iter_mut().for_each(|own| (own.0, own.1) = (classes.find(own.0), classes.find(own.1)));
        let is_possible = pattern.iter().all(|&(a, b, link)| a != b || link != Link::Differs);
        (slots.len() <= MOST_VARIABLES && !pattern.is_empty()).then(|| is_possible.then_some(pattern))
    }

    fn slot(&self, term: &Term, slots: &mut HashMap<Term, usize>, pattern: &mut Pattern) -> Option<usize> {
        if !slots.contains_key(term) {
            let args =
                term.args.iter().map(|arg| self.slot(arg, slots, pattern)).collect::<Option<Vec<_>>>()?;
            let slot = slots.len();
            if term.variable().is_none() {
                let link = Link::Holds(*self.relations.get(&term.symbol()?)?, true);
                pattern.push((args.first().copied().unwrap_or(slot), slot, link));
            }
            slots.insert(term.clone(), slot);
        }
        Some(slots[term])
    }

    fn reversed(&self, link: Link) -> Link {
        match link {
            Link::Holds(Relation { mark, layer }, holds) => {
                Link::Holds(Relation { mark, layer: layer.map(|own| self.empty.mirror[own]) }, holds)
            }
            Link::Differs => Link::Differs,
            Link::AtMost => Link::AtLeast,
            Link::AtLeast => Link::AtMost,
        }
    }

    fn forbid(&mut self, mut pattern: Pattern) {
        let mut variables: Vec<usize> = pattern.iter().flat_map(|own| [own.0, own.1]).collect();
        variables.sort_unstable();
        variables.dedup();
        let swapped = |x: usize, y: usize| {
            let swap = |own| {
                if own == x {
                    y
                } else if own == y {
                    x
                } else {
                    own
                }
            };
            let normal = |&(a, b, link): &(usize, usize, Link)| {
                (swap(a), swap(b), link).min((swap(b), swap(a), self.reversed(link)))
            };
            pattern.iter().map(normal).collect::<std::collections::BTreeSet<_>>()
        };
        let alike = pairs(variables.len())
            .map(|(i, j)| (variables[i.min(j)], variables[i.max(j)], Link::AtMost))
            .filter(|&(x, y, _)| swapped(x, y) == swapped(x, x));
        pattern.extend(alike.collect::<Vec<_>>());
        for &first in &variables {
            let (mut order, mut stages) = (Vec::new(), Vec::new());
            let mut next = Some(first);
            while let Some(variable) = next {
                order.push(variable);
                let both_ways =
                    pattern.iter().flat_map(|&(a, b, link)| [(a, b, link), (b, a, self.reversed(link))]);
                let links = both_ways.clone().filter(|own| own.1 == variable);
                let links = links
                    .filter_map(|(from, _, link)| Some((order.iter().position(|&own| own == from)?, link)));
                stages.push(Stage {
                    may_be_old: variable != first,
                    may_be_new: variable >= first,
                    links: links.collect(),
                });
                // Arcs from old vertices leave the fewest candidates.
                let bound = |to: &&usize| {
                    let arcs = both_ways.clone().filter(|own| own.1 == **to && order.contains(&own.0));
                    arcs.filter(|own| matches!(own.2, Link::Holds(_, true)))
                        .map(|own| 1 + usize::from(own.0 != first))
                        .sum::<usize>()
                };
                next = variables.iter().filter(|own| !order.contains(own)).max_by_key(bound).copied();
            }
            self.joins.push(stages);
        }
    }

    /// What the class forbids of an extension of `graph` whose degree is at most `degree`.
    pub fn nogoods(&self, graph: &Digraph, degree: u64, budget: &Budget) -> Limited<Vec<Nogood>> {
        let mut marked = [0; MOST_BITS];
        for (vertex, &marks) in graph.marks.iter().enumerate() {
            members(marks).for_each(|mark| marked[mark] |= 1 << vertex);
        }
        let mut join =
            Join { graph, marked, values: [0; MOST_VARIABLES], found: Vec::with_capacity(64), budget };
        for stages in &self.joins {
            join.bind(stages, 0, Nogood::default(), degree)?;
        }
        let is_last = graph.size() + 1 == self.sizes.largest();
        for (_, &Relation { mark, layer }) in
            self.relations.iter().filter(|own| is_last && !own.0.is_predicate())
        {
            let mut demand = |care| join.found.push(Nogood { care, value: 0 });
            let bit = |vertex, layer: usize| -> Extension { 1 << (graph.offset(vertex) + layer) };
            match layer {
                None if marked[mark] == 0 => demand(1 << mark),
                None => {}
                Some(layer) => {
                    demand((0..graph.size()).fold(1 << mark, |care, old| care | bit(old, layer)));
                    let open =
                        members(graph.vertices() & !marked[mark]).filter(|&old| graph.arcs(old)[layer] == 0);
                    open.for_each(|old| demand(bit(old, graph.mirror[layer])));
                }
            }
        }
        Ok(join.found)
    }

    pub fn model(&self, graph: &Digraph) -> Model {
        let (mut model, all) = (Model::new(self.sizes.clone()), 0..graph.size());
        for (&symbol, &Relation { mark, layer }) in &self.relations {
            let looped = |vertex: usize| (graph.marks[vertex] >> mark & 1) << vertex;
            let rows: smallvec::SmallVec<[u64; 16]> = match layer {
                Some(layer) => all.clone().map(|vertex| graph.arcs(vertex)[layer] | looped(vertex)).collect(),
                None => smallvec::smallvec![all.clone().map(looped).sum()],
            };
            let mut table = Vec::with_capacity(rows.len() * graph.size());
            for row in rows {
                match symbol.is_predicate() {
                    true => table.extend(all.clone().map(|to| (row >> to & 1) as u32)),
                    false => table.push(row.trailing_zeros()),
                }
            }
            model.tables.insert(symbol, table);
        }
        model
    }
}

struct Join<'a> {
    graph: &'a Digraph,
    marked: [u64; MOST_BITS],
    values: [usize; MOST_VARIABLES],
    found: Vec<Nogood>,
    budget: &'a Budget,
}

impl Join<'_> {
    /// `degree` is what the new vertex has left to spend on arcs.
    fn bind(&mut self, stages: &[Stage], depth: usize, so_far: Nogood, degree: u64) -> Limited<()> {
        let Some(stage) = stages.get(depth) else {
            self.found.push(so_far);
            return Ok(());
        };
        self.budget.spend(4)?;
        let (graph, new) = (self.graph, self.graph.size());
        let mut candidates =
            (graph.vertices() * u64::from(stage.may_be_old)) | u64::from(stage.may_be_new) << new;
        for &(from, link) in &stage.links {
            let other = self.values[from];
            let signed = |set: u64, holds| if holds { set } else { !set } | 1 << new;
            candidates &= match link {
                Link::Holds(relation, holds) if from == depth => signed(self.marked[relation.mark], holds),
                Link::Holds(Relation { mark, layer: Some(layer) }, holds) if other != new => {
                    signed(graph.arcs(other)[layer] | self.marked[mark] & 1 << other, holds)
                }
                Link::Holds(..) => !0,
                Link::Differs => !(1 << other),
                Link::AtMost => !0 << other,
                Link::AtLeast => !(!1 << other),
            };
        }
        'candidates: for vertex in members(candidates) {
            self.values[depth] = vertex;
            let (mut nogood, mut degree) = (so_far, degree);
            for &(from, link) in &stage.links {
                let Link::Holds(Relation { mark, layer }, holds) = link else { continue };
                let (place, cost) = match (self.values[from], layer) {
                    (other, _) if other == new && vertex == new => (mark, 0),
                    (other, Some(layer)) if other == new => {
                        (graph.offset(vertex) + layer, graph.weight(layer))
                    }
                    (other, Some(layer)) if vertex == new => {
                        (graph.offset(other) + graph.mirror[layer], graph.weight(graph.mirror[layer]))
                    }
                    _ => continue,
                };
                let bit: Extension = 1 << place;
                if nogood.care & bit == 0 && (!holds || cost <= degree) {
                    nogood.care |= bit;
                    if holds {
                        (nogood.value, degree) = (nogood.value | bit, degree - cost);
                    }
                } else if nogood.care & bit == 0 || (nogood.value & bit != 0) != holds {
                    continue 'candidates;
                }
            }
            self.bind(stages, depth + 1, nogood, degree)?;
        }
        Ok(())
    }
}
