//! Takes the checker's ground reasoning apart into single inferences, for people and for Coq.

pub mod cases;
pub mod outline;

use crate::logic::{Op, Term};
use crate::proof::ground::{Cause, FALSE, Ground, Node, TRUE};
use crate::util::{HashMap, Set};

/// A formula with its truth value, from earlier inferences.
pub struct Inference {
    pub node: Node,
    pub holds: bool,
    pub rule: Rule,
    pub from: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Rule {
    /// The cited formula of this number; after the last, the negated lemma.
    Given(usize),
    /// The truth table of this node's connective.
    Connective(Node),
    /// Equals for equals, or different numerals.
    Equality,
    /// A `card` bound follows from a stronger one.
    Bound,
    /// Not a truth value at all: the node is an `ite` term, and equals its first arm if `holds`, else its second.
    Arm,
}

/// A term, and the equation that leads to it from the one before.
pub type Link = (Term, usize);

pub struct Replay {
    pub ground: Ground,
    pub inferences: Vec<Inference>,
    /// For each node, the merge that leads towards the root of its tree, and its depth.
    towards: Vec<Option<(usize, Node)>>,
    depths: Vec<usize>,
    known: HashMap<(Node, bool), usize>,
}

impl Replay {
    pub fn new(ground: Ground) -> Replay {
        let count = ground.terms.len();
        let mut edges = vec![Vec::new(); count];
        for (index, &(a, b)) in ground.merges.iter().map(|merge| &merge.nodes).enumerate() {
            edges[a].push((index, b));
            edges[b].push((index, a));
        }
        let (mut towards, mut depths) = (vec![None; count], vec![0; count]);
        for root in 0..count {
            let mut pending = if depths[root] == 0 { vec![root] } else { continue };
            depths[root] = 1;
            while let Some(node) = pending.pop() {
                for &(merge, next) in &edges[node] {
                    if depths[next] == 0 {
                        (towards[next], depths[next]) = (Some((merge, node)), depths[node] + 1);
                        pending.push(next);
                    }
                }
            }
        }
        Replay { ground, inferences: Vec::new(), towards, depths, known: HashMap::default() }
    }

    /// The merges from `a` to `b`, which must be equal, each with the node that it leads to.
    fn path(&self, mut a: Node, mut b: Node) -> Vec<(usize, Node)> {
        let (mut up, mut down) = (Vec::new(), Vec::new());
        while a != b {
            if self.depths[a] >= self.depths[b] {
                let (merge, next) = self.towards[a].expect("equal nodes are in one tree");
                up.push((merge, next));
                a = next;
            } else {
                let (merge, next) = self.towards[b].expect("equal nodes are in one tree");
                down.push((merge, std::mem::replace(&mut b, next)));
            }
        }
        up.into_iter().chain(down.into_iter().rev()).collect()
    }

    pub fn formula(&self, inference: usize) -> Term {
        let Inference { node, holds, rule, .. } = self.inferences[inference];
        let term = &self.ground.terms[node];
        match rule {
            Rule::Arm => Term::new(Op::Eq, vec![term.clone(), term.args[if holds { 1 } else { 2 }].clone()]),
            _ => term.signed(holds),
        }
    }

    /// Whether an equation is true because its sides were already equal.
    pub fn is_derived(&self, inference: usize) -> bool {
        let node = self.inferences[inference].node;
        matches!(self.path(node, TRUE)[..], [(merge, _)] if self.ground.merges[merge].cause == Cause::Operator(node))
    }

    fn record(&mut self, node: Node, holds: bool, rule: Rule, from: Vec<usize>) -> usize {
        self.inferences.push(Inference {
            node,
            holds,
            rule,
            from: from.into_iter().collect::<Set<_>>().into_iter().collect(),
        });
        self.known.insert((node, holds), self.inferences.len() - 1);
        self.inferences.len() - 1
    }

    /// The inference that gives a formula this value, which it must have.
    pub fn truth(&mut self, node: Node, holds: bool) -> usize {
        if let Some(&known) = self.known.get(&(node, holds)) {
            return known;
        }
        let path = self.path(node, usize::from(holds));
        let (rule, from) = match path[..] {
            [] => (Rule::Connective(node), Vec::new()),
            [(merge, _)] => return self.assignment(merge),
            // Congruent atoms, of which the last has the value.
            [.., (merge, _)] => {
                let mut from = vec![self.assignment(merge)];
                path[..path.len() - 1].iter().for_each(|&(own, _)| from.extend(self.grounds_of(own)));
                (Rule::Equality, from)
            }
        };
        self.record(node, holds, rule, from)
    }

    /// The inference of a merge with a truth value.
    fn assignment(&mut self, merge: usize) -> usize {
        let ((node, value), cause) = (self.ground.merges[merge].nodes, self.ground.merges[merge].cause);
        if let Some(&known) = self.known.get(&(node, value == TRUE)).filter(|_| node > TRUE) {
            return known;
        }
        let rule = match cause {
            Cause::Given(index) => Rule::Given(index),
            Cause::Operator(own) if matches!(self.ground.terms[own].op, Op::AtLeast(..)) => Rule::Bound,
            Cause::Operator(own) if self.ground.terms[own].op != Op::Eq => Rule::Connective(own),
            _ => Rule::Equality,
        };
        let from = self.grounds_of(merge);
        self.record(node, value == TRUE, rule, from)
    }

    fn grounds_of(&mut self, merge: usize) -> Vec<usize> {
        let because = self.ground.merges[merge].because.clone();
        let pair = |(a, b): (Node, Node)| {
            if b <= TRUE { vec![self.truth(a, b == TRUE)] } else { self.equations(a, b) }
        };
        because.into_iter().flat_map(pair).collect()
    }

    /// The equation behind a merge of terms that is no congruence.
    fn equation(&mut self, merge: usize) -> Option<usize> {
        let Cause::Operator(node) = self.ground.merges[merge].cause else { return None };
        if self.ground.terms[node].op == Op::Eq {
            return Some(self.truth(node, true));
        }
        let holds = self.ground.merges[merge].because[0].1 == TRUE;
        let from = self.grounds_of(merge);
        Some(
            self.known
                .get(&(node, holds))
                .copied()
                .unwrap_or_else(|| self.record(node, holds, Rule::Arm, from)),
        )
    }

    /// The equations from which congruence makes two terms equal.
    fn equations(&mut self, a: Node, b: Node) -> Vec<usize> {
        let (mut found, mut seen, mut pending) = (Vec::new(), Set::default(), vec![(a, b)]);
        while let Some((a, b)) = pending.pop() {
            for (merge, _) in self.path(a, b).into_iter().filter(|&(merge, _)| seen.insert(merge)) {
                match self.equation(merge) {
                    Some(own) => found.push(own),
                    None => pending.extend(&self.ground.merges[merge].because),
                }
            }
        }
        found
    }

    /// From one term to an equal one by single replacements; `None` if that takes more than `most`.
    pub fn chain(&mut self, a: Node, b: Node, most: usize) -> Option<Vec<Link>> {
        let (mut links, mut at): (Vec<Link>, _) = (Vec::new(), a);
        for (merge, next) in self.path(a, b) {
            if let Some(own) = self.equation(merge) {
                links.push((self.ground.terms[next].clone(), own));
            } else {
                let (op, mut args) = (self.ground.terms[at].op.clone(), self.ground.terms[at].args.to_vec());
                for position in 0..args.len() {
                    let (from, to) = (self.ground.args[at][position], self.ground.args[next][position]);
                    for (arg, own) in self.chain(from, to, most.checked_sub(links.len())?)? {
                        args[position] = arg;
                        links.push((Term::new(op.clone(), args.clone()), own));
                    }
                }
            }
            at = next;
        }
        (links.len() <= most).then_some(links)
    }

    /// Inferences that contradict each other: a formula with both values, or equations between different numerals.
    pub fn contradiction(&mut self) -> Vec<usize> {
        let (a, b) = self.ground.clash.expect("a contradiction was reached");
        if a > TRUE {
            return self.equations(a, b);
        }
        // The way from `false` to `true` leads through congruent formulas.
        let path = self.path(FALSE, TRUE);
        let (first, last) = (path[0], path[path.len() - 1]);
        if path.len() == 1 {
            return vec![self.assignment(first.0)];
        }
        let node = if path.len() > 2 && self.ground.terms[first.1].op == Op::Eq && first.0 > last.0 {
            path[path.len() - 2].1
        } else {
            first.1
        };
        vec![self.truth(node, true), self.truth(node, false)]
    }
}
