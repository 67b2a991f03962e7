//! Graph colouring, the application in Casal and Rasga's many-sorted paper.
//!
//! The chromatic number is the mincard of the graph's disequalities. For a batch of small graphs,
//! the partitions of the vertices are indexed once. The paper's suffix tree would have to backtrack
//! at every gap; here each edge has the bit set of the partitions that separate its ends, and a
//! graph is colourable if the sets of its edges intersect.

use super::mincard::{self, Size};
use crate::budget::{Budget, Limited};
use crate::logic::{Problem, Sort, Symbol, Term};
use crate::proof::Argument;
use crate::solve::finite::colouring::search;
use crate::solve::finite::graph::Graph;
use crate::trace::{Case, Finding};
use crate::util::HashMap;

/// Beyond this many partitions, a search for each graph is faster than the intersection.
const MOST_PARTITIONS: u64 = 60_000;

/// The chromatic number and, if it is known, the colour of each vertex.
pub fn chromatic_number(graph: &Graph, budget: &Budget) -> (Size, Finding, Vec<usize>) {
    let vertices: Vec<Symbol> =
        (1..=graph.order()).map(|vertex| Symbol::free(&format!("v{vertex}"), Sort::u())).collect();
    let terms: Vec<Term> = crate::logic::term::terms_of(&vertices);
    let formula = Term::and(graph.edges().map(|(a, b)| terms[a].differs(&terms[b])));
    let signature = Problem {
        sorts: [Sort::u()].into_iter().collect(),
        symbols: vertices.iter().copied().collect(),
        ..Problem::default()
    };
    let (size, finding) = mincard::search(&signature.with([formula]), &[Sort::u()], None, budget);
    let colours = match &finding.case {
        Ok(Case { argument: Argument::Model(model), .. }) => {
            vertices.iter().map(|&vertex| model.get(vertex, &[])).collect()
        }
        _ => Vec::new(),
    };
    (if vertices.is_empty() { Size::Finite(0) } else { size }, finding, colours)
}

/// Answers "is it colourable?" for many graphs.
pub struct Batch {
    colours: usize,
    use_index: bool,
    /// By number of vertices: how many graphs were seen, and the index once it pays.
    indexes: HashMap<usize, (u64, Option<Index>)>,
}

impl Batch {
    pub fn new(colours: usize, use_index: bool) -> Batch {
        Batch { colours, use_index, indexes: HashMap::default() }
    }

    /// Each edge has its smaller end first. A budget is made only if a search is needed.
    pub fn is_colourable(
        &mut self,
        vertices: usize,
        edges: &[(usize, usize)],
        budget: &dyn Fn() -> Budget,
    ) -> Limited<bool> {
        if self.colours >= vertices || self.colours == 0 {
            return Ok(self.colours >= vertices);
        }
        let (seen, index) = self.indexes.entry(vertices).or_default();
        *seen += 1;
        if self.use_index
            && index.is_none()
            && seen.is_power_of_two()
            && stirling(vertices, self.colours) <= MOST_PARTITIONS.min(64 * *seen)
        {
            *index = Some(Index::new(vertices, self.colours));
        }
        if let Some(index) = index {
            return Ok(index.separates(edges));
        }
        let (graph, budget) = (Graph::new(vertices, edges.iter().copied()), &budget());
        let (mut colouring, clique) = (graph.greedy_colouring(), graph.clique(budget)?);
        if clique.len() > self.colours {
            return Ok(false);
        }
        if colouring.iter().any(|&colour| colour >= self.colours) {
            let Some(found) = search(&graph, &clique, self.colours)?.resume(budget)? else {
                return Ok(false);
            };
            colouring = found;
        }
        assert!(edges.iter().all(|&(a, b)| colouring[a] != colouring[b]), "a colouring failed its recheck");
        Ok(true)
    }
}

/// The number of partitions of `n` things into `k` classes, saturating.
fn stirling(n: usize, k: usize) -> u64 {
    if n > 24 {
        return u64::MAX;
    }
    let mut row = vec![0u64; k + 1];
    row[0] = 1;
    for _ in 0..n {
        (1..=k).rev().for_each(|j| row[j] = row[j].saturating_mul(j as u64).saturating_add(row[j - 1]));
        row[0] = 0;
    }
    row[k]
}

struct Index {
    /// For each 512 partitions, and each pair of vertices, those that separate the pair.
    blocks: Vec<Vec<[u64; 8]>>,
    vertices: usize,
    partitions: usize,
}

impl Index {
    fn new(vertices: usize, classes: usize) -> Index {
        let mut index = Index { blocks: Vec::new(), vertices, partitions: 0 };
        index.add_partitions(&mut Vec::new(), 0, classes);
        index
    }

    fn add_partitions(&mut self, class_of: &mut Vec<usize>, used: usize, classes: usize) {
        if class_of.len() == self.vertices {
            let (block, bit) = (self.partitions / 512, self.partitions % 512);
            self.blocks.resize_with(block + 1, || vec![[0; 8]; self.vertices * self.vertices]);
            for (a, b) in crate::util::pairs(self.vertices).filter(|&(a, b)| class_of[a] != class_of[b]) {
                self.blocks[block][a * self.vertices + b][bit / 64] |= 1 << (bit % 64);
            }
            self.partitions += 1;
            return;
        }
        // Once every remaining vertex is needed for a new class, it gets one.
        let first = if self.vertices - class_of.len() == classes - used { used } else { 0 };
        for class in first..classes.min(used + 1) {
            class_of.push(class);
            self.add_partitions(class_of, used.max(class + 1), classes);
            class_of.pop();
        }
    }

    fn separates(&self, edges: &[(usize, usize)]) -> bool {
        self.blocks.iter().any(|block| {
            let meet = |common: [u64; 8], &(a, b): &(usize, usize)| {
                std::array::from_fn(|i| common[i] & block[a * self.vertices + b][i])
            };
            edges.iter().fold([u64::MAX; 8], meet) != [0; 8]
        })
    }
}
