//! Simple graphs, with a large clique and a greedy colouring: the two bounds on the chromatic number.

use crate::budget::{Budget, Limited};
use crate::effort;
use crate::util::HashSet;
use std::cmp::Reverse;

/// Clique search looks only at this many vertices of highest degree.
const MOST_CANDIDATES: usize = 4096;

#[derive(Clone, Debug)]
pub struct Graph {
    pub neighbours: Vec<Vec<usize>>,
}

impl Graph {
    /// Loops and repeated edges are dropped.
    pub fn new(vertices: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Graph {
        let mut neighbours = vec![Vec::new(); vertices];
        for (a, b) in edges.into_iter().filter(|(a, b)| a != b) {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        for list in &mut neighbours {
            list.sort_unstable();
            list.dedup();
        }
        Graph { neighbours }
    }

    pub fn order(&self) -> usize {
        self.neighbours.len()
    }

    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> {
        self.neighbours
            .iter()
            .enumerate()
            .flat_map(|(a, list)| list.iter().filter(move |&&b| a < b).map(move |&b| (a, b)))
    }

    /// The subgraph on `vertices`, numbered in that order.
    pub fn induced(&self, vertices: &[usize]) -> Graph {
        let mut index = vec![None; self.order()];
        vertices.iter().enumerate().for_each(|(i, &vertex)| index[vertex] = Some(i));
        Graph::new(vertices.len(), self.edges().filter_map(|(a, b)| index[a].zip(index[b])))
    }

    /// The largest clique that a short branch and bound finds, pruning by greedy colourings (Tomita).
    pub fn clique(&self, budget: &Budget) -> Limited<Vec<usize>> {
        let mut vertices: Vec<usize> = (0..self.order()).collect();
        vertices.sort_by_key(|&vertex| Reverse(self.neighbours[vertex].len()));
        vertices.truncate(MOST_CANDIDATES);
        let bits = |members: &[usize]| {
            let mut bits = vec![0u64; vertices.len().div_ceil(64)];
            members.iter().for_each(|&member| bits[member / 64] |= 1 << (member % 64));
            bits
        };
        let adjacent: Vec<Vec<u64>> =
            self.induced(&vertices).neighbours.iter().map(|list| bits(list)).collect();
        let mut best: Vec<usize> = Vec::new();
        for (vertex, neighbours) in adjacent.iter().enumerate() {
            if best.iter().all(|&member| neighbours[member / 64] >> (member % 64) & 1 == 1) {
                best.push(vertex);
            }
        }
        let all = bits(&(0..vertices.len()).collect::<Vec<_>>());
        budget.turn(effort::CLIQUE, |budget| expand(&adjacent, all, &mut Vec::new(), &mut best, budget))?;
        best.sort_unstable();
        Ok(best.into_iter().map(|index| vertices[index]).collect())
    }

    /// DSATUR: always colour the vertex that sees the most colours.
    pub fn greedy_colouring(&self) -> Vec<usize> {
        let mut colours = vec![usize::MAX; self.order()];
        let mut seen = vec![HashSet::default(); self.order()];
        let entry =
            |vertex: usize, saturation: usize| (saturation, self.neighbours[vertex].len(), Reverse(vertex));
        let mut queue: std::collections::BinaryHeap<_> =
            (0..self.order()).map(|vertex| entry(vertex, 0)).collect();
        while let Some((_, _, Reverse(vertex))) = queue.pop() {
            if colours[vertex] == usize::MAX {
                colours[vertex] = (0..=seen[vertex].len())
                    .find(|colour| !seen[vertex].contains(colour))
                    .expect("one colour more than those seen");
                for &other in &self.neighbours[vertex] {
                    if colours[other] == usize::MAX && seen[other].insert(colours[vertex]) {
                        queue.push(entry(other, seen[other].len()));
                    }
                }
            }
        }
        colours
    }
}

fn first(bits: &[u64]) -> Option<usize> {
    bits.iter().position(|&word| word != 0).map(|i| i * 64 + bits[i].trailing_zeros() as usize)
}

fn expand(
    adjacent: &[Vec<u64>],
    mut candidates: Vec<u64>,
    clique: &mut Vec<usize>,
    best: &mut Vec<usize>,
    budget: &Budget,
) -> Limited<()> {
    let (mut uncoloured, mut coloured, mut colour) = (candidates.clone(), Vec::new(), 0);
    while first(&uncoloured).is_some() {
        colour += 1;
        let mut free = uncoloured.clone();
        while let Some(vertex) = first(&free) {
            free.iter_mut().zip(&adjacent[vertex]).for_each(|(word, near)| *word &= !near);
            free[vertex / 64] &= !(1 << (vertex % 64));
            uncoloured[vertex / 64] &= !(1 << (vertex % 64));
            coloured.push((vertex, colour));
        }
    }
    budget.spend(10 + (coloured.len() * (2 + candidates.len() / 4)) as u64)?;
    if clique.len() > best.len() {
        best.clone_from(clique);
    }
    for (vertex, colour) in coloured.into_iter().rev() {
        if clique.len() + colour <= best.len() {
            break;
        }
        clique.push(vertex);
        expand(
            adjacent,
            candidates.iter().zip(&adjacent[vertex]).map(|(a, b)| a & b).collect(),
            clique,
            best,
            budget,
        )?;
        clique.pop();
        candidates[vertex / 64] &= !(1 << (vertex % 64));
    }
    Ok(())
}
