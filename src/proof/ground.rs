//! Ground reasoning without case splits: unit propagation through formulas, modulo congruence.
//!
//! Terms and formulas are nodes, and all that is ever learnt is that two nodes are equal; a formula
//! holds if it equals `true`. Free variables count as constants, and a quantified formula as an atom.

use super::derivation::is_meaningful;
use crate::budget::{Budget, Limited};
use crate::logic::builtin::Builtins;
use crate::logic::{Op, Symbol, Term};
use crate::util::{HashMap, pairs};
use smallvec::SmallVec;

pub type Node = usize;
pub const FALSE: Node = 0;
pub const TRUE: Node = 1;
type Nodes = SmallVec<[Node; 4]>;
type Pairs = SmallVec<[(Node, Node); 3]>;

/// Two nodes are equal `because` these pairs are. Kept so that a proof can be retold.
pub struct Merge {
    pub nodes: (Node, Node),
    pub cause: Cause,
    pub because: Pairs,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Cause {
    /// The cited formula of this number; after the last, the negated lemma.
    Given(usize),
    Congruence,
    /// The meaning of this node's operator.
    Operator(Node),
}

#[derive(Default)]
pub struct Ground {
    pub terms: Vec<Term>,
    pub args: Vec<Nodes>,
    pub merges: Vec<Merge>,
    /// Two different values that have become equal.
    pub clash: Option<(Node, Node)>,
    nodes: HashMap<Term, Node>,
    equations: HashMap<(Node, Node), Node>,
    parents: Vec<Nodes>,
    /// For each node, the one that stands for its class. A truth value or a numeral always does.
    roots: Vec<Node>,
    members: Vec<Nodes>,
    is_value: Vec<bool>,
    /// By symbol, or `None` for `=`, and the classes of the arguments.
    signatures: HashMap<(Option<Symbol>, Nodes), Node>,
    bounds: Vec<Node>,
    pending: std::collections::VecDeque<Node>,
    is_pending: Vec<bool>,
}

impl Ground {
    /// Draws the consequences of `cited` and the negation of `lemma`, up to a contradiction.
    pub fn refuting(lemma: &Term, cited: &[Term], builtins: &Builtins, budget: &Budget) -> Limited<Ground> {
        let mut ground = Ground::default();
        let given = [false, true].map(Term::truth).into_iter().chain(cited.iter().chain([lemma]).cloned());
        let nodes =
            given.map(|formula| ground.node(&formula, builtins, budget)).collect::<Limited<Vec<_>>>()?;
        for (index, &node) in nodes[2..].iter().enumerate().rev() {
            ground.set(node, index < cited.len(), Cause::Given(index), Pairs::new());
        }
        while let Some(node) = ground.pending.pop_front().filter(|_| ground.clash.is_none()) {
            budget.spend(4 + ground.args[node].len() as u64)?;
            ground.is_pending[node] = false;
            ground.visit(node);
        }
        Ok(ground)
    }

    pub fn is_contradictory(&self) -> bool {
        self.clash.is_some()
    }

    fn node(&mut self, term: &Term, builtins: &Builtins, budget: &Budget) -> Limited<Node> {
        if let Some(&known) = self.nodes.get(term) {
            return Ok(known);
        }
        budget.spend(12)?;
        let mut node = |term: &Term| self.node(term, builtins, budget);
        let args: Nodes = match &term.op {
            Op::Forall(_) | Op::Exists(_) => Nodes::new(),
            // The conjunction of the disequalities.
            Op::Distinct => {
                let equation = |(i, j): (usize, usize)| {
                    Term::new(Op::Eq, vec![term.args[i].clone(), term.args[j].clone()])
                };
                pairs(term.args.len()).map(|pair| node(&equation(pair))).collect::<Limited<_>>()?
            }
            _ => term.args.iter().map(node).collect::<Limited<_>>()?,
        };
        let new = self.terms.len();
        let node = match term.op {
            Op::Eq => *self.equations.entry((args[0].min(args[1]), args[0].max(args[1]))).or_insert(new),
            _ => new,
        };
        self.nodes.insert(term.clone(), node);
        if node == new {
            args.iter().for_each(|&arg| self.parents[arg].push(new));
            self.bounds.extend(matches!(term.op, Op::AtLeast(..)).then_some(new));
            self.is_value
                .push(matches!(term.op, Op::Truth(_) | Op::Num(..)) && is_meaningful(term, builtins));
            self.terms.push(term.clone());
            self.args.push(args);
            self.parents.push(Nodes::new());
            self.roots.push(new);
            self.members.push([new].into_iter().collect());
            self.pending.push_back(new);
            self.is_pending.push(true);
        }
        Ok(node)
    }

    pub fn truth(&self, node: Node) -> Option<bool> {
        (self.roots[node] <= TRUE).then(|| self.roots[node] == TRUE)
    }

    pub fn are_equal(&self, a: Node, b: Node) -> bool {
        self.roots[a] == self.roots[b]
    }

    /// Those of `nodes` that have a truth value, each with it.
    fn known(&self, nodes: impl IntoIterator<Item = Node>) -> Pairs {
        nodes.into_iter().map(|node| (node, self.roots[node])).filter(|&(_, root)| root <= TRUE).collect()
    }

    fn set(&mut self, node: Node, truth: bool, cause: Cause, because: Pairs) {
        self.merge(node, usize::from(truth), cause, because);
    }

    fn merge(&mut self, a: Node, b: Node, cause: Cause, because: Pairs) {
        let (mut from, mut into) = (self.roots[a], self.roots[b]);
        if from == into || self.clash.is_some() {
            return;
        }
        self.merges.push(Merge { nodes: (a, b), cause, because });
        if self.is_value[from] && self.is_value[into] {
            self.clash = Some((from, into));
            return;
        }
        if (self.is_value[from], self.members[from].len()) > (self.is_value[into], self.members[into].len()) {
            std::mem::swap(&mut from, &mut into);
        }
        for member in std::mem::take(&mut self.members[from]) {
            self.roots[member] = into;
            self.members[into].push(member);
            for &node in self.parents[member].iter().chain([&member]) {
                self.pending.extend((!std::mem::replace(&mut self.is_pending[node], true)).then_some(node));
            }
        }
    }

    fn visit(&mut self, node: Node) {
        let (term, args, own) = (self.terms[node].clone(), self.args[node].clone(), Cause::Operator(node));
        match term.op {
            Op::Not | Op::Distinct => self.junction(node, false, |_| false),
            Op::And => self.junction(node, false, |_| true),
            Op::Or => self.junction(node, true, |_| true),
            Op::Implies => self.junction(node, true, |position| position == 1),
            Op::Iff => self.table(node, |value| value[0] == value[1]),
            Op::Ite if term.sort.is_bool() => {
                self.table(node, |value| if value[0] { value[1] } else { value[2] })
            }
            Op::Ite if let Some(holds) = self.truth(args[0]) => {
                self.merge(node, args[if holds { 1 } else { 2 }], own, self.known([args[0]]));
            }
            Op::App(symbol) if !args.is_empty() => self.congruence(node, Some(symbol)),
            Op::Eq => {
                let (a, b) = (args[0], args[1]);
                if self.are_equal(a, b) {
                    self.set(node, true, own, [(a, b)].into_iter().collect());
                } else if self.truth(node) == Some(true) {
                    self.merge(a, b, own, self.known([node]));
                } else if self.is_value[self.roots[a]] && self.is_value[self.roots[b]] {
                    self.set(
                        node,
                        false,
                        own,
                        [(a, self.roots[a]), (b, self.roots[b])].into_iter().collect(),
                    );
                } else {
                    self.congruence(node, None);
                }
            }
            Op::AtLeast(sort, n) if let Some(holds) = self.truth(node) => {
                for other in self.bounds.clone() {
                    if matches!(self.terms[other].op, Op::AtLeast(s, m) if s == sort && (m < n) == holds) {
                        self.set(other, holds, own, self.known([node]));
                    }
                }
            }
            _ => {}
        }
    }

    fn congruence(&mut self, node: Node, symbol: Option<Symbol>) {
        let mut classes: Nodes = self.args[node].iter().map(|&arg| self.roots[arg]).collect();
        if symbol.is_none() {
            classes.sort_unstable();
        }
        let other = *self.signatures.entry((symbol, classes)).or_insert(node);
        let (own, mut theirs) = (&self.args[node], self.args[other].clone());
        if self.roots[own[0]] != self.roots[theirs[0]] {
            theirs.reverse();
        }
        self.merge(node, other, Cause::Congruence, own.iter().copied().zip(theirs).collect());
    }

    /// A disjunction, or if not `decisive` a conjunction, of the arguments with these signs.
    fn junction(&mut self, node: Node, decisive: bool, sign: fn(usize) -> bool) {
        let (args, own) = (self.args[node].clone(), Cause::Operator(node));
        // Each argument with the value by which it would decide.
        let parts = || args.iter().enumerate().map(|(position, &arg)| (arg, sign(position) == decisive));
        if let Some((arg, _)) = parts().find(|&(arg, deciding)| self.truth(arg) == Some(deciding)) {
            return self.set(node, decisive, own, self.known([arg]));
        }
        let open: SmallVec<[_; 4]> = parts().filter(|&(arg, _)| self.truth(arg).is_none()).collect();
        match (open.first(), self.truth(node)) {
            (None, _) => self.set(node, !decisive, own, self.known(args)),
            (_, Some(value)) if value != decisive => {
                open.iter().for_each(|&(arg, deciding)| self.set(arg, !deciding, own, self.known([node])));
            }
            (Some(&(arg, deciding)), Some(_)) if open.iter().all(|&part| part == (arg, deciding)) => {
                self.set(arg, deciding, own, self.known(args.into_iter().chain([node])));
            }
            _ => {}
        }
    }

    /// Sets what has the same value in all rows of the operator's truth table that are still possible.
    fn table(&mut self, node: Node, operator: fn(&[bool]) -> bool) {
        let nodes: Nodes = self.args[node].iter().copied().chain([node]).collect();
        let row = |bits: u8| {
            let mut row: SmallVec<[bool; 4]> = (1..nodes.len()).map(|i| bits >> (i - 1) & 1 == 1).collect();
            row.push(operator(&row));
            row
        };
        let is_possible = |row: &SmallVec<[bool; 4]>| {
            nodes.iter().zip(row).all(|(&own, &value)| self.truth(own) != Some(!value))
                && pairs(nodes.len()).all(|(i, j)| nodes[i] != nodes[j] || row[i] == row[j])
        };
        let (rows, because): (Vec<_>, _) =
            ((0..8).map(row).filter(is_possible).collect(), self.known(nodes.clone()));
        for (position, &own) in nodes.iter().enumerate() {
            for value in
                [false, true].into_iter().filter(|&value| rows.iter().all(|row| row[position] == value))
            {
                self.set(own, value, Cause::Operator(node), because.clone());
            }
        }
    }
}
