//! Canonical augmentation (McKay): each member of a hereditary class once up to isomorphism.
//!
//! A structure grows by a vertex in every way that differs under its automorphisms. The result is kept
//! only if the new vertex is the one that a canonical rule would take away: one of least degree, with
//! ties broken by its neighbours' degrees and then by canonical labelling.

mod class;
mod digraph;
mod labelling;

use crate::budget::{Budget, Limited, in_parallel};
use crate::logic::{Model, Problem, eval};
use crate::util::HashSet;
pub use class::Class;
use class::Nogood;
use digraph::{Digraph, Extension, members};
use labelling::{Labelling, Partition, refine};
use smallvec::{SmallVec, smallvec};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The tree is cut into about this many subtrees, which the cores take in turn.
const SUBTREES: usize = 200;
/// The evaluator takes longer than making a model, so it sees one in this many, and the first of each subtree.
const RECHECKED: usize = 64;

/// Adds the models of `problem`, whose clauses gave `class`, to `count`, and returns one of them.
pub fn count(
    class: &Class,
    problem: &Problem,
    count: &AtomicUsize,
    budget: &Budget,
) -> Limited<Option<Model>> {
    let (size, mut roots) = (class.sizes.largest(), vec![class.empty.clone()]);
    while roots.len() < SUBTREES && roots.first().is_some_and(|root| root.size() + 1 < size) {
        for mut root in std::mem::take(&mut roots) {
            children(class, &mut root, budget, &mut |child| {
                roots.push(child.clone());
                Ok(())
            })?;
        }
    }
    let rest =
        problem.signature().with(class.neglected.iter().map(|&index| problem.sentences[index].clone()));
    let examples = in_parallel(&roots, budget, |root, budget| {
        let (mut found, mut example) = (0, None);
        let finished = descend(class, &mut root.clone(), budget, &mut |graph| {
            if !class.neglected.is_empty() && !eval::is_model(&class.model(graph), &rest, budget)? {
                return Ok(());
            }
            if found % RECHECKED == 0 {
                let model = class.model(graph);
                eval::confirm(&model, problem, budget)?;
                example.get_or_insert(model);
            }
            found += 1;
            Ok(())
        });
        let total = count.fetch_add(found, Relaxed) + found;
        budget.report(|| format!("size {size}, {} found", crate::util::counted(total, "model")));
        finished.map(|()| example)
    })?;
    Ok(examples.into_iter().flatten().next())
}

type Visit<'a> = &'a mut dyn FnMut(&mut Digraph) -> Limited<()>;

fn descend(class: &Class, graph: &mut Digraph, budget: &Budget, visit: Visit) -> Limited<()> {
    match graph.size() + 1 == class.sizes.largest() {
        true => children(class, graph, budget, visit),
        false => children(class, graph, budget, &mut |child| descend(class, child, budget, visit)),
    }
}

fn children(class: &Class, graph: &mut Digraph, budget: &Budget, visit: Visit) -> Limited<()> {
    let extensions = Extender::extensions(class, graph, budget)?;
    let mut automorphisms = Vec::new();
    if extensions.len() > 1 && graph.size() > 1 {
        let mut cells: Partition = smallvec![graph.vertices()];
        refine(graph, &mut cells, smallvec![graph.vertices()]);
        if cells.len() < graph.size() {
            automorphisms = Labelling::new(graph, cells, budget)?.automorphisms;
        }
    }
    let (mut seen, mut pending) = (HashSet::default(), Vec::new());
    for (extension, ties) in extensions {
        if !automorphisms.is_empty() {
            if !seen.insert(extension) {
                continue;
            }
            pending.push(extension);
        }
        while let Some(next) = pending.pop() {
            budget.spend(4 * automorphisms.len() as u64)?;
            for moved in &automorphisms {
                let parts = moved
                    .iter()
                    .enumerate()
                    .map(|(from, &to)| (graph.part(next, from) as Extension) << graph.offset(to as usize));
                let image = parts.fold(graph.marks_of(next).into(), |all: Extension, part| all | part);
                pending.extend(seen.insert(image).then_some(image));
            }
        }
        graph.push(extension);
        if ties == 0 || wins(graph, ties, budget)? {
            visit(graph)?;
        }
        graph.pop();
    }
    Ok(())
}

/// Whether the last vertex is the canonical one, given the others of least degree.
fn wins(graph: &Digraph, ties: u64, budget: &Budget) -> Limited<bool> {
    let new = graph.size() - 1;
    budget.spend(20)?;
    let scrambled =
        |vertex| graph.degree(vertex, !0).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29).wrapping_pow(2);
    let degrees: SmallVec<[u64; 32]> = (0..=new).map(scrambled).collect();
    let around = |vertex| {
        let layer = |sum: u64, &arcs: &u64| {
            members(arcs).fold(sum.rotate_left(7), |sum, own| sum.wrapping_add(degrees[own]))
        };
        graph.arcs(vertex).iter().fold(0, layer)
    };
    let (own, mut left) = (around(new), 1 << new);
    for other in members(ties) {
        match around(other).cmp(&own) {
            std::cmp::Ordering::Less => return Ok(false),
            std::cmp::Ordering::Equal => left |= 1 << other,
            std::cmp::Ordering::Greater => {}
        }
    }
    let is_settled = |set: u64| members(set).all(|other| other == new || graph.are_twins(other, new));
    if is_settled(left) {
        return Ok(true);
    }
    let mut cells: Partition =
        [left, graph.vertices() & !left].into_iter().filter(|&cell| cell != 0).collect();
    let splitters = cells.clone();
    refine(graph, &mut cells, splitters);
    Ok(cells[0] >> new == 1
        && (is_settled(cells[0]) || Labelling::new(graph, cells, budget)?.first_orbit() >> new == 1))
}

/// One way for an old vertex to relate to the new one.
struct Choice {
    bits: Extension,
    /// What it adds to the degree of the new vertex, and the degree that it gives the old one.
    adds: u64,
    gives: u64,
}

/// For an old vertex: its choices, the nogoods that end there, and the most that the later ones allow the degree to be.
type Step = (std::ops::Range<usize>, std::ops::Range<usize>, u64);

/// The ways to add a vertex of least degree, chosen old vertex by old vertex.
struct Extender<'a> {
    choices: Vec<Choice>,
    nogoods: &'a [Nogood],
    steps: SmallVec<[Step; 16]>,
    /// Each with the old vertices that have the same degree as the new one.
    found: Vec<(Extension, u64)>,
    budget: &'a Budget,
}

fn allows(nogoods: &[Nogood], extension: Extension) -> bool {
    nogoods.iter().all(|own| extension & own.care != own.value)
}

impl Extender<'_> {
    fn extensions(class: &Class, graph: &Digraph, budget: &Budget) -> Limited<Vec<(Extension, u64)>> {
        let weight = |part: u64, mirrored: bool| -> u64 {
            members(part).map(|layer| graph.weight(if mirrored { graph.mirror[layer] } else { layer })).sum()
        };
        let (parts, least) =
            (1u64 << graph.layers(), (0..graph.size()).map(|own| graph.degree(own, !0)).min());
        let mut nogoods =
            class.nogoods(graph, least.map_or(0, |own| own + weight(parts - 1, true)), budget)?;
        nogoods.sort_unstable();
        nogoods.dedup();
        let below = |vertex| nogoods.partition_point(|own| own.care >> graph.offset(vertex) == 0);
        let mut own = Extender {
            choices: Vec::with_capacity(32),
            nogoods: &nogoods,
            steps: SmallVec::new(),
            found: Vec::with_capacity(32),
            budget,
        };
        for vertex in 0..graph.size() {
            let (first, ending, offset) =
                (own.choices.len(), below(vertex)..below(vertex + 1), graph.offset(vertex));
            for part in 0..parts {
                let bits = Extension::from(part) << offset;
                let mut local =
                    nogoods[ending.clone()].iter().filter(|own| own.care.trailing_zeros() as usize >= offset);
                if local.all(|own| bits & own.care != own.value) {
                    own.choices.push(Choice {
                        bits,
                        adds: weight(part, false),
                        gives: graph.degree(vertex, !0) + weight(part, true),
                    });
                }
            }
            own.steps.push((first..own.choices.len(), ending, 0));
        }
        let mut most = u64::MAX;
        for (choices, _, bound) in own.steps.iter_mut().rev() {
            *bound = most;
            most = most.min(own.choices[choices.clone()].iter().map(|own| own.gives).max().unwrap_or(0));
        }
        for marks in (0..1u64 << graph.mark_bits).filter(|&marks| allows(&nogoods[..below(0)], marks.into()))
        {
            own.extend(0, marks.into(), marks, (u64::MAX, 0))?;
        }
        Ok(own.found)
    }

    /// `least` is the least degree of the vertices before this one, with those that have it.
    fn extend(&mut self, vertex: usize, so_far: Extension, degree: u64, least: (u64, u64)) -> Limited<()> {
        let Some((choices, nogoods, bound)) = self.steps.get(vertex).cloned() else {
            self.found.push((so_far, if degree == least.0 { least.1 } else { 0 }));
            return self.budget.spend(10 + self.nogoods.len() as u64);
        };
        if vertex % 8 == 7 {
            self.budget.spend(10)?;
        }
        for choice in choices {
            let Choice { bits, adds, gives } = self.choices[choice];
            let least = match gives.cmp(&least.0) {
                std::cmp::Ordering::Less => (gives, 1 << vertex),
                std::cmp::Ordering::Equal => (gives, least.1 | 1 << vertex),
                std::cmp::Ordering::Greater => least,
            };
            if degree + adds <= bound.min(least.0) && allows(&self.nogoods[nogoods.clone()], so_far | bits) {
                self.extend(vertex + 1, so_far | bits, degree + adds, least)?;
            }
        }
        Ok(())
    }
}
