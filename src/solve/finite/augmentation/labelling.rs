//! Canonical labelling and automorphisms, by individualisation and refinement (McKay).

use super::digraph::{Digraph, members};
use crate::budget::{Budget, Limited};
use smallvec::{SmallVec, smallvec};

/// The image of each vertex.
pub type Permutation = SmallVec<[u8; 32]>;
/// Its order must not depend on how the vertices are numbered.
pub type Partition = SmallVec<[u64; 16]>;

/// Splits cells until all the vertices of each have the same degree into each of `splitters`, and into each new cell.
pub fn refine(graph: &Digraph, cells: &mut Partition, mut splitters: Partition) {
    let mut degrees: SmallVec<[(u64, usize); 32]> = SmallVec::new();
    while let Some(splitter) = splitters.pop().filter(|_| cells.len() < graph.size()) {
        for at in (0..cells.len()).rev() {
            let cell = cells[at];
            if cell & (cell - 1) == 0 {
                continue;
            }
            degrees.clear();
            members(cell).for_each(|vertex| degrees.push((graph.degree(vertex, splitter), vertex)));
            if degrees.iter().all(|own| own.0 == degrees[0].0) {
                continue;
            }
            degrees.sort_unstable();
            splitters.retain(|own| *own != cell);
            cells.remove(at);
            for alike in degrees.chunk_by(|a, b| a.0 == b.0).rev() {
                let part = alike.iter().fold(0, |set, own| set | 1 << own.1);
                cells.insert(at, part);
                splitters.push(part);
            }
        }
    }
}

struct Leaf {
    order: Permutation,
    /// The arcs, relabelled.
    form: SmallVec<[u64; 32]>,
    path: Permutation,
}

pub struct Labelling {
    /// They generate the group.
    pub automorphisms: Vec<Permutation>,
    /// The first leaf, and last the least one.
    leaves: SmallVec<[Leaf; 2]>,
    path: Permutation,
}

fn image(permutation: &[u8], set: u64) -> u64 {
    members(set).fold(0, |image, vertex| image | 1 << permutation[vertex])
}

fn orbit<'a>(mut set: u64, generators: impl Iterator<Item = &'a Permutation> + Clone) -> u64 {
    let mut new = set;
    while new != 0 {
        new = generators.clone().fold(0, |all, own| all | image(own, new)) & !set;
        set |= new;
    }
    set
}

impl Labelling {
    /// `cells` must be refined, and kept by every automorphism.
    pub fn new(graph: &Digraph, cells: Partition, budget: &Budget) -> Limited<Labelling> {
        let mut own = Labelling { automorphisms: Vec::new(), leaves: SmallVec::new(), path: SmallVec::new() };
        own.descend(graph, cells, budget).map(|_| own)
    }

    /// The orbit of the vertex that the canonical labelling puts first.
    pub fn first_orbit(&self) -> u64 {
        orbit(1 << self.leaves[self.leaves.len() - 1].order[0], self.automorphisms.iter())
    }

    /// Returns the depth at which to go on.
    fn descend(&mut self, graph: &Digraph, mut cells: Partition, budget: &Budget) -> Limited<usize> {
        budget.spend(20 * graph.size() as u64)?;
        let depth = self.path.len();
        let at = loop {
            let Some(at) = cells.iter().position(|cell| cell & (cell - 1) != 0) else {
                return Ok(self.leaf(graph, &cells));
            };
            let first = cells[at].trailing_zeros() as usize;
            if !members(cells[at]).skip(1).all(|other| graph.are_twins(first, other)) {
                break at;
            }
            // Twins can go in any order. The first path records the swaps; those of other paths are their conjugates.
            let twins = cells.remove(at);
            cells.insert_many(at, members(twins).map(|vertex| 1 << vertex));
            for (a, b) in members(twins).zip(members(twins).skip(1)).filter(|_| self.leaves.is_empty()) {
                let mut swap: Permutation = (0..graph.size() as u8).collect();
                swap.swap(a, b);
                self.automorphisms.push(swap);
            }
        };
        let mut tried = 0;
        while let Some(vertex) = members(cells[at] & !tried).next() {
            let mut finer = cells.clone();
            finer[at] ^= 1 << vertex;
            finer.insert(at, 1 << vertex);
            refine(graph, &mut finer, smallvec![1 << vertex]);
            self.path.push(vertex as u8);
            let back = self.descend(graph, finer, budget)?;
            self.path.pop();
            if back < depth {
                return Ok(back);
            }
            let keeps = |own: &&Permutation| cells.iter().all(|&cell| image(own, cell) == cell);
            let stabiliser: SmallVec<[&Permutation; 16]> = self.automorphisms.iter().filter(keeps).collect();
            tried = orbit(tried | 1 << vertex, stabiliser.iter().copied());
        }
        Ok(depth)
    }

    fn leaf(&mut self, graph: &Digraph, cells: &[u64]) -> usize {
        let order: Permutation = cells.iter().map(|cell| cell.trailing_zeros() as u8).collect();
        let mut label = order.clone();
        order.iter().zip(0..).for_each(|(&vertex, place)| label[vertex as usize] = place);
        let mut form = SmallVec::new();
        // With one leaf in all, there is nothing to compare.
        for &vertex in order.iter().filter(|_| !self.path.is_empty()) {
            graph.arcs(vertex as usize).iter().for_each(|&arcs| form.push(image(&label, arcs)));
        }
        if let Some(same) = self.leaves.iter().find(|own| own.form == form) {
            self.automorphisms.push(label.iter().map(|&place| same.order[place as usize]).collect());
            return same.path.iter().zip(&self.path).take_while(|(a, b)| a == b).count();
        }
        if self.leaves.last().is_none_or(|least| form < least.form) {
            self.leaves.truncate(1);
            self.leaves.push(Leaf { order, form, path: self.path.clone() });
        }
        self.path.len()
    }
}
