//! Congruence closure that backtracks and explains (Nieuwenhuis and Oliveras).

use crate::logic::Symbol;
use crate::solve::sat::Lit;
use crate::util::HashMap;
use smallvec::SmallVec;
use std::collections::hash_map::Entry;

pub type NodeId = u32;
/// Applications are curried to two arguments, so that a signature is three words.
type Signature = (Head, [NodeId; 2]);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Head(Symbol, u32);

#[derive(Clone, Copy)]
enum Why {
    Asserted(Lit),
    Congruence,
}

struct Node {
    application: Option<Signature>,
    /// The members of a class form a ring.
    next: NodeId,
    /// Another node has its signature, and stands for it from now on.
    shadowed: bool,
    /// At a root: the work of relabelling the class, and its value node if it has one.
    weight: u32,
    value: Option<NodeId>,
    parents: Vec<NodeId>,
    /// The other side and the number of each watched equation.
    watches: Vec<(NodeId, u32)>,
    proof: Option<(NodeId, Why)>,
    stamp: u32,
    explained: u32,
}

enum Undo {
    Merge { absorbed: NodeId, edge: (NodeId, NodeId), value: Option<NodeId> },
    Signature(Signature),
    Shadow(NodeId),
}

/// Two different values became equal.
pub struct Clash(pub NodeId, pub NodeId);

#[derive(Default)]
pub struct Congruence {
    nodes: Vec<Node>,
    roots: Vec<NodeId>,
    /// Entries whose arguments are no longer roots stay: backtracking makes them right again.
    table: HashMap<Signature, NodeId>,
    pending: Vec<(NodeId, NodeId, Why)>,
    log: Vec<Undo>,
    clock: u32,
    /// Watched equations that have come to hold.
    pub entailed: Vec<u32>,
    /// Other watched equations, one of whose sides has changed class.
    pub moved: Vec<u32>,
    pub ticks: u64,
}

impl Congruence {
    /// Nodes and watches may only be added in a state that is never undone.
    pub fn leaf(&mut self) -> NodeId {
        let id = self.nodes.len() as NodeId;
        self.roots.push(id);
        self.nodes.push(Node {
            application: None,
            next: id,
            shadowed: false,
            weight: 1,
            value: None,
            parents: Vec::new(),
            watches: Vec::new(),
            proof: None,
            stamp: 0,
            explained: 0,
        });
        id
    }

    /// A node that differs from every other value.
    pub fn value(&mut self) -> NodeId {
        let id = self.leaf();
        self.node(id).value = Some(id);
        id
    }

    /// There must be at least one argument.
    pub fn application(&mut self, symbol: Symbol, args: &[NodeId]) -> NodeId {
        let (mut id, rest) = (args[0], if args.len() == 1 { args } else { &args[1..] });
        for (position, &arg) in rest.iter().enumerate() {
            let pair = [id, arg];
            id = self.leaf();
            self.node(id).application = Some((Head(symbol, position as u32), pair));
            for &child in &pair[usize::from(pair[0] == pair[1])..] {
                self.node(child).parents.push(id);
                self.node(self.root(child)).weight += 2;
            }
            self.register(id);
        }
        id
    }

    pub fn watch(&mut self, a: NodeId, b: NodeId, equation: u32) {
        for (side, other) in [(a, b), (b, a)] {
            self.node(side).watches.push((other, equation));
            self.node(self.root(side)).weight += 1;
        }
        if self.root(a) == self.root(b) {
            self.entailed.push(equation);
        }
    }

    #[inline]
    pub fn root(&self, id: NodeId) -> NodeId {
        self.roots[id as usize]
    }

    pub fn value_of(&self, root: NodeId) -> Option<NodeId> {
        self.nodes[root as usize].value
    }

    /// The watched equations with one side in each class.
    pub fn between(&mut self, a: NodeId, b: NodeId) -> SmallVec<[u32; 8]> {
        let (start, other) = if self.node(a).weight <= self.node(b).weight { (a, b) } else { (b, a) };
        let (mut found, mut member) = (SmallVec::new(), start);
        loop {
            let node = &self.nodes[member as usize];
            self.ticks += 1 + node.watches.len() as u64 / 4;
            found.extend(
                node.watches
                    .iter()
                    .filter(|&&(side, _)| self.roots[side as usize] == other)
                    .map(|&(_, equation)| equation),
            );
            member = node.next;
            if member == start {
                return found;
            }
        }
    }

    fn node(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id as usize]
    }

    fn register(&mut self, id: NodeId) {
        let node = &self.nodes[id as usize];
        let Some((head, args)) = node.application.filter(|_| !node.shadowed) else { return };
        self.ticks += 3;
        match self.table.entry((head, args.map(|arg| self.roots[arg as usize]))) {
            Entry::Occupied(twin) if *twin.get() == id => {}
            Entry::Occupied(twin) => {
                self.pending.push((id, *twin.get(), Why::Congruence));
                self.nodes[id as usize].shadowed = true;
                self.log.push(Undo::Shadow(id));
            }
            Entry::Vacant(slot) => {
                self.log.push(Undo::Signature(*slot.key()));
                slot.insert(id);
            }
        }
    }

    pub fn merge(&mut self, a: NodeId, b: NodeId, because: Lit) -> Result<(), Clash> {
        self.pending.push((a, b, Why::Asserted(because)));
        self.close()
    }

    pub fn close(&mut self) -> Result<(), Clash> {
        while let Some((a, b, why)) = self.pending.pop() {
            if self.root(a) != self.root(b) {
                self.unite(a, b, why).inspect_err(|_| self.pending.clear())?;
            }
        }
        Ok(())
    }

    fn unite(&mut self, mut a: NodeId, mut b: NodeId, why: Why) -> Result<(), Clash> {
        if self.node(self.root(a)).weight > self.node(self.root(b)).weight {
            std::mem::swap(&mut a, &mut b);
        }
        let (absorbed, root) = (self.root(a), self.root(b));
        // Turn the proof tree of `a` round, so that the new edge can leave from it.
        let (mut at, mut edge) = (a, Some((b, why)));
        while let Some((parent, reason)) = std::mem::replace(&mut self.node(at).proof, edge) {
            (edge, at) = (Some((at, reason)), parent);
        }
        let mut members: SmallVec<[NodeId; 8]> = SmallVec::new();
        let mut member = absorbed;
        while members.is_empty() || member != absorbed {
            members.push(member);
            let node = &self.nodes[member as usize];
            self.ticks += 3 + node.watches.len() as u64 / 3;
            for &(other, equation) in &node.watches {
                if self.roots[other as usize] == root {
                    self.entailed.push(equation)
                } else {
                    self.moved.push(equation)
                }
            }
            member = node.next;
        }
        members.iter().for_each(|&member| self.roots[member as usize] = root);
        self.splice(absorbed, root);
        let (value, other) = (self.node(root).value, self.node(absorbed).value);
        self.node(root).weight += self.node(absorbed).weight;
        self.node(root).value = value.or(other);
        self.log.push(Undo::Merge { absorbed, edge: (a, b), value });
        if let (Some(value), Some(other)) = (value, other) {
            return Err(Clash(value, other));
        }
        for member in members {
            for index in 0..self.node(member).parents.len() {
                let parent = self.node(member).parents[index];
                self.register(parent);
            }
        }
        Ok(())
    }

    /// Joins two rings, or splits them again.
    fn splice(&mut self, a: NodeId, b: NodeId) {
        let next = self.node(a).next;
        self.node(a).next = std::mem::replace(&mut self.node(b).next, next);
    }

    pub fn mark(&self) -> usize {
        self.log.len()
    }

    pub fn undo(&mut self, mark: usize) {
        self.entailed.clear();
        self.moved.clear();
        while self.log.len() > mark {
            match self.log.pop() {
                Some(Undo::Signature(signature)) => {
                    self.table.remove(&signature);
                }
                Some(Undo::Shadow(id)) => self.node(id).shadowed = false,
                Some(Undo::Merge { absorbed, edge: (a, b), value }) => {
                    let root = self.root(absorbed);
                    self.splice(absorbed, root);
                    self.node(root).weight -= self.node(absorbed).weight;
                    self.node(root).value = value;
                    let mut member = absorbed;
                    while std::mem::replace(&mut self.roots[member as usize], absorbed) != absorbed {
                        member = self.node(member).next;
                    }
                    // Later merges may have turned the edge round.
                    let child = if self.node(a).proof.is_some_and(|(parent, _)| parent == b) { a } else { b };
                    self.node(child).proof = None;
                }
                None => {}
            }
        }
    }

    /// Appends the asserted literals that make `a` and `b` equal.
    pub fn explain(&mut self, a: NodeId, b: NodeId, because: &mut Vec<Lit>) {
        self.clock += 1;
        let (call, mut goals) = (self.clock, vec![(a, b)]);
        while let Some((a, b)) = goals.pop() {
            let meeting = self.common_ancestor(a, b);
            for mut at in [a, b] {
                while let Some((parent, why)) = self.node(at).proof.filter(|_| at != meeting) {
                    self.ticks += 2;
                    if std::mem::replace(&mut self.node(at).explained, call) != call {
                        match (
                            why,
                            &self.nodes[at as usize].application,
                            &self.nodes[parent as usize].application,
                        ) {
                            (Why::Asserted(lit), ..) => because.push(lit),
                            (_, Some((_, left)), Some((_, right))) => {
                                goals.extend(
                                    left.iter().copied().zip(right.iter().copied()).filter(|(x, y)| x != y),
                                );
                            }
                            _ => unreachable!("only applications are congruent"),
                        }
                    }
                    at = parent;
                }
            }
        }
    }

    fn common_ancestor(&mut self, a: NodeId, mut b: NodeId) -> NodeId {
        self.clock += 1;
        let mut at = Some(a);
        while let Some(id) = at {
            self.node(id).stamp = self.clock;
            at = self.node(id).proof.map(|(parent, _)| parent);
        }
        while let Some((parent, _)) =
            self.nodes[b as usize].proof.filter(|_| self.nodes[b as usize].stamp != self.clock)
        {
            b = parent;
        }
        b
    }
}
