//! A discrimination tree: retrieves the entries whose terms may generalise, or unify with, a query.

use super::bank::{Bank, Id};
use smallvec::SmallVec;

const STAR: u32 = u32::MAX;
/// Below this depth every subterm counts as a variable, which keeps the tree small.
const DEPTH: u32 = 4;

struct Branch<T> {
    /// The symbol, its number of indexed arguments, and the next branch.
    edges: Vec<(u32, u32, usize)>,
    entries: Vec<T>,
}

pub struct Index<T> {
    branches: Vec<Branch<T>>,
}

/// A term in preorder: each symbol, its number of indexed arguments, and where its subterm ends.
type Path = SmallVec<[(u32, u32, usize); 24]>;

fn flatten(bank: &Bank, term: Id, depth: u32, path: &mut Path) {
    let (at, node) = (path.len(), bank.node(term));
    let args = if depth < DEPTH { &node.args[..] } else { &[] };
    path.push((if bank.is_variable(term) { STAR } else { node.head }, args.len() as u32, 0));
    args.iter().for_each(|&arg| flatten(bank, arg, depth + 1, path));
    path[at].2 = path.len();
}

impl<T: Copy> Index<T> {
    pub fn new() -> Index<T> {
        Index { branches: vec![Branch { edges: Vec::new(), entries: Vec::new() }] }
    }

    pub fn insert(&mut self, bank: &Bank, term: Id, entry: T) {
        let (mut path, mut at) = (Path::new(), 0);
        flatten(bank, term, 0, &mut path);
        for (head, arity, _) in path {
            at = match self.branches[at].edges.binary_search_by_key(&head, |edge| edge.0) {
                Ok(known) => self.branches[at].edges[known].2,
                Err(place) => {
                    let next = self.branches.len();
                    self.branches[at].edges.insert(place, (head, arity, next));
                    self.branches.push(Branch { edges: Vec::new(), entries: Vec::new() });
                    next
                }
            };
        }
        self.branches[at].entries.push(entry);
    }

    pub fn retrieve(&self, bank: &Bank, term: Id, unifying: bool) -> SmallVec<[T; 8]> {
        let (mut path, mut found) = (Path::new(), SmallVec::new());
        flatten(bank, term, 0, &mut path);
        // A branch, the place in the path, and how many stored subterms a variable of the query must still skip.
        let mut pending: SmallVec<[(usize, usize, u32); 16]> = smallvec::smallvec![(0, 0, 0)];
        while let Some((at, place, skip)) = pending.pop() {
            let edges = &self.branches[at].edges;
            bank.tick(2);
            match path.get(place) {
                _ if skip > 0 => {
                    pending.extend(edges.iter().map(|&(_, arity, next)| (next, place, skip - 1 + arity)))
                }
                None => found.extend_from_slice(&self.branches[at].entries),
                Some((STAR, ..)) if unifying => pending.push((at, place + 1, 1)),
                Some(&(head, _, end)) => {
                    pending.extend(edges.last().filter(|edge| edge.0 == STAR).map(|edge| (edge.2, end, 0)));
                    if head != STAR {
                        pending.extend(
                            edges
                                .binary_search_by_key(&head, |edge| edge.0)
                                .ok()
                                .map(|i| (edges[i].2, place + 1, 0)),
                        );
                    }
                }
            }
        }
        bank.tick(found.len() as u64 + path.len() as u64);
        found
    }
}
