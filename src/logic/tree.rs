//! The values of datatypes. Equal trees are one node, so that comparing them never walks them.

use super::Value;
use crate::util::HashSet;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node {
    pub depth: usize,
    hash: u64,
    /// Its number among those of its sort.
    pub constructor: usize,
    pub fields: Vec<Value>,
}

#[derive(Clone, Debug)]
pub struct Tree(Arc<Node>);

impl Tree {
    pub fn new(constructor: usize, fields: Vec<Value>) -> Tree {
        static TREES: LazyLock<Mutex<(HashSet<Arc<Node>>, usize)>> = LazyLock::new(Mutex::default);
        let depth = fields.iter().map(|own| own.depth() + 1).max().unwrap_or(0);
        let node = Node {
            depth,
            hash: rustc_hash::FxBuildHasher.hash_one((constructor, &fields)),
            constructor,
            fields,
        };
        let (trees, sweep_at) = &mut *TREES.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = trees.get(&node) {
            return Tree(known.clone());
        }
        if trees.len() > (*sweep_at).max(1 << 14) {
            // The deepest go first, so that one sweep frees whole trees without recursion.
            let mut all: Vec<Arc<Node>> = trees.drain().collect();
            all.sort_by_key(|own| std::cmp::Reverse(own.depth));
            trees.extend(all.into_iter().filter(|own| Arc::strong_count(own) > 1));
            *sweep_at = 2 * trees.len();
        }
        let node = Arc::new(node);
        trees.insert(node.clone());
        Tree(node)
    }
}

impl std::ops::Deref for Tree {
    type Target = Node;
    fn deref(&self) -> &Node {
        &self.0
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Tree) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Tree {}

impl Hash for Tree {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash.hash(state);
    }
}

impl Ord for Tree {
    fn cmp(&self, other: &Tree) -> std::cmp::Ordering {
        if self == other { std::cmp::Ordering::Equal } else { self.0.cmp(&other.0) }
    }
}

impl PartialOrd for Tree {
    fn partial_cmp(&self, other: &Tree) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}
