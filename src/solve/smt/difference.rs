//! Difference logic (Cotton and Maler): each bound `x - y <= c` is an edge from x to y, and a conflict is a negative cycle.
//!
//! It stands in for the simplex while every atom has this form. Node 0 is zero, and node `v + 1` is variable `v`.

use super::simplex::{Delta, Var};
use crate::budget::Budget;
use crate::logic::Rational;
use crate::solve::cdcl::{Halt, Trail};
use crate::solve::sat::Lit;
use crate::util::HashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A multiple of the infinitesimal, of which 1 is `UNIT`.
pub type Weight = i128;
const UNIT: Weight = 1 << 28;
/// One search for implied atoms follows at most this many edges.
const MOST_SCANNED: usize = 2000;
/// Those searches must pay for themselves: so many edges may be followed for each one added, and for each atom implied.
const EARNINGS: [isize; 2] = [24, 200];

#[derive(Clone, Copy)]
struct Edge {
    /// The other end.
    node: u32,
    lit: Lit,
    weight: Weight,
}

#[derive(Clone, Copy, Default)]
struct Label {
    round: u64,
    is_settled: bool,
    /// Whether the shortest path needs the new edge.
    is_improved: bool,
    distance: Weight,
    parent: (u32, u32),
}

/// The state of one run of Dijkstra's algorithm.
#[derive(Default)]
struct Paths {
    labels: Vec<Label>,
    round: u64,
    /// The distance, the flag and the node, in one number.
    queue: BinaryHeap<Reverse<i128>>,
    settled: Vec<u32>,
}

impl Paths {
    fn restart(&mut self) {
        self.round += 1;
        self.queue.clear();
        self.settled.clear();
    }

    fn get(&self, node: u32) -> Option<&Label> {
        Some(&self.labels[node as usize]).filter(|own| own.round == self.round)
    }

    /// Returns the change in the number of improved nodes that wait.
    #[inline]
    fn offer(&mut self, node: u32, distance: Weight, is_improved: bool, parent: (u32, Lit)) -> isize {
        let known = self.get(node);
        if known
            .is_some_and(|own| own.is_settled || (own.distance, own.is_improved) <= (distance, is_improved))
        {
            return 0;
        }
        let change = isize::from(is_improved) - isize::from(known.is_some_and(|own| own.is_improved));
        self.labels[node as usize] = Label {
            round: self.round,
            is_settled: false,
            is_improved,
            distance,
            parent: (parent.0, parent.1.0),
        };
        self.queue.push(Reverse(distance << 33 | i128::from(is_improved) << 32 | i128::from(node)));
        change
    }

    fn settle(&mut self) -> Option<(u32, Label)> {
        loop {
            let node = self.queue.pop()?.0 as u32;
            if !std::mem::replace(&mut self.labels[node as usize].is_settled, true) {
                return Some((node, self.labels[node as usize]));
            }
        }
    }

    fn trace(&self, mut node: u32, start: u32, because: &mut Vec<Lit>) {
        while node != start {
            let (parent, lit) = self.labels[node as usize].parent;
            because.push(Lit(lit));
            node = parent;
        }
    }
}

#[derive(Default)]
pub struct Difference {
    /// By literal: where its edge starts, the edge, and its ladder.
    atoms: Vec<Option<(u32, Edge, u32)>>,
    /// The literals that bound one difference from above, by ascending weight.
    ladders: Vec<Vec<(Weight, Lit)>>,
    ladder_of: HashMap<(u32, u32), u32>,
    /// By direction and node: the other end of each ladder there, and the edges that hold.
    pairs: [Vec<Vec<(u32, u32)>>; 2],
    edges: [Vec<Vec<Edge>>; 2],
    /// The negated values, which satisfy every edge. They only fall, so most variables end up positive.
    pub values: Vec<Weight>,
    /// The trail position and the ends of each edge.
    added: Vec<(usize, u32, u32)>,
    /// The trail positions of the literals that the edges imply.
    implied: std::collections::VecDeque<usize>,
    head: usize,
    paths: [Paths; 2],
    because: Vec<Lit>,
    pub count: usize,
    credit: isize,
    ticks: u64,
}

fn weight(bound: &Delta) -> Option<Weight> {
    match (&bound.real, &bound.infinitesimal) {
        (&Rational::Small(whole, 1), &Rational::Small(small, 1)) if whole.unsigned_abs() < 1 << 36 => {
            Some(Weight::from(whole) * UNIT + Weight::from(small))
        }
        _ => None,
    }
}

impl Difference {
    /// `lit` says `plus - minus <= upper`, and its negation `>= lower`. `None` if these are no small whole numbers.
    pub fn add_atom(
        &mut self,
        plus: Var,
        minus: Option<Var>,
        [lower, upper]: [&Delta; 2],
        lit: Lit,
    ) -> Option<()> {
        let (x, y) = (plus as u32 + 1, minus.map_or(0, |own| own as u32 + 1));
        let nodes = self.values.len().max(x.max(y) as usize + 1);
        self.values.resize(nodes, 0);
        for side in 0..2 {
            self.pairs[side].resize(nodes, Vec::new());
            self.edges[side].resize(nodes, Vec::new());
            self.paths[side].labels.resize(nodes, Label::default());
        }
        self.atoms.resize(self.atoms.len().max(2 * lit.variable() + 2), None);
        for (from, to, weight, lit) in [(x, y, weight(upper)?, lit), (y, x, -weight(lower)?, !lit)] {
            let ladder = *self.ladder_of.entry((from, to)).or_insert_with(|| {
                let ladder = self.ladders.len() as u32;
                self.pairs[0][from as usize].push((to, ladder));
                self.pairs[1][to as usize].push((from, ladder));
                self.ladders.push(Vec::new());
                ladder
            });
            let rungs = &mut self.ladders[ladder as usize];
            rungs.insert(rungs.partition_point(|own| own.0 < weight), (weight, lit));
            self.atoms[lit.index()] = Some((from, Edge { node: to, lit, weight }, ladder));
        }
        self.count += 1;
        Some(())
    }

    pub fn value(&self, var: Var) -> Delta {
        let value = self.values.get(var + 1).map_or(0, |own| self.values[0] - own);
        let whole = (value + UNIT / 2).div_euclid(UNIT);
        Delta {
            real: Rational::from(whole as i64),
            infinitesimal: Rational::from((value - whole * UNIT) as i64),
        }
    }

    /// The ends and the weight of a literal's edge.
    pub fn edge(&self, lit: Lit) -> Option<(usize, usize, Weight)> {
        self.atoms.get(lit.index())?.map(|(from, edge, _)| (from as usize, edge.node as usize, edge.weight))
    }

    /// The truth of an atom under the current values.
    pub fn phase(&self, variable: usize) -> Option<bool> {
        self.edge(Lit::of(variable)).map(|(from, to, weight)| self.values[to] - self.values[from] <= weight)
    }

    pub fn propagate(&mut self, trail: &mut Trail, budget: &Budget) -> Result<(), Halt> {
        let known = trail.lits.len();
        // What has been implied goes through the clauses first, which are cheaper.
        while let Some(&lit) = trail.lits.get(self.head).filter(|_| trail.lits.len() == known) {
            let position = self.head;
            self.head += 1;
            let Some(&Some((from, edge, ladder))) = self.atoms.get(lit.index()) else { continue };
            if self.implied.pop_front_if(|own| *own == position).is_some() {
                continue;
            }
            let direct = self.edges[0][from as usize].len() < 30
                && self.edges[0][from as usize]
                    .iter()
                    .any(|own| own.node == edge.node && own.weight <= edge.weight);
            if !direct {
                self.repair(from, edge, trail)?;
                self.because.clear();
                self.because.push(lit);
                self.climb(ladder, edge.weight, trail)?;
                self.credit = (self.credit + EARNINGS[0]).min(20 * MOST_SCANNED as isize);
                if self.credit > 0 {
                    self.imply_through(from, edge, trail)?;
                }
                self.edges[0][from as usize].push(edge);
                self.edges[1][edge.node as usize].push(Edge { node: from, ..edge });
                self.added.push((position, from, edge.node));
            }
            budget.spend(5 + std::mem::take(&mut self.ticks))?;
        }
        Ok(())
    }

    /// Lowers values until the new edge holds too.
    fn repair(&mut self, from: u32, new: Edge, trail: &mut Trail) -> Result<(), Halt> {
        let (values, paths) = (&mut self.values, &mut self.paths[0]);
        let gap = values[from as usize] + new.weight - values[new.node as usize];
        if gap >= 0 {
            return Ok(());
        }
        paths.restart();
        paths.offer(new.node, gap, false, (from, new.lit));
        while let Some((node, label)) = paths.settle() {
            paths.settled.push(node);
            self.ticks += 3 + self.edges[0][node as usize].len() as u64 / 2;
            for edge in &self.edges[0][node as usize] {
                let gap = values[node as usize] + label.distance + edge.weight - values[edge.node as usize];
                if gap < 0 && edge.node == from {
                    let mut cycle = vec![edge.lit];
                    paths.trace(node, from, &mut cycle);
                    return trail.contradiction(cycle);
                } else if gap < 0 {
                    paths.offer(edge.node, gap, false, (node, edge.lit));
                }
            }
        }
        paths.settled.iter().for_each(|&node| values[node as usize] += paths.labels[node as usize].distance);
        Ok(())
    }

    /// Implies the rungs from `weight` up, for the reason in `because`.
    fn climb(&mut self, ladder: u32, weight: Weight, trail: &mut Trail) -> Result<(), Halt> {
        let rungs = &self.ladders[ladder as usize];
        let mut below = None;
        for &(_, lit) in &rungs[rungs.partition_point(|own| own.0 < weight)..] {
            if trail.is_true(lit) && below.is_some() {
                break;
            }
            self.implied.extend(trail.is_open(lit).then_some(trail.lits.len()));
            trail.imply(lit, below.as_ref().map_or(&self.because, std::slice::from_ref))?;
            below = Some(lit);
        }
        Ok(())
    }

    /// Settles the nodes that the new edge brings nearer to `start`: forwards if `side` is 0, else backwards.
    fn improve(&mut self, side: usize, start: u32, new: Edge) {
        let (values, paths) = (&self.values, &mut self.paths[side]);
        let slack = |from: u32, edge: &Edge| {
            let rise = values[edge.node as usize] - values[from as usize];
            edge.weight - if side == 0 { rise } else { -rise }
        };
        paths.restart();
        paths.offer(start, 0, false, (start, new.lit));
        let (mut waiting, mut scanned) =
            (paths.offer(new.node, slack(start, &new), true, (start, new.lit)), 0);
        while waiting > 0
            && scanned < MOST_SCANNED
            && let Some((node, label)) = paths.settle()
        {
            if label.is_improved {
                paths.settled.push(node);
                waiting -= 1;
            }
            scanned += 4 + self.edges[side][node as usize].len();
            for edge in &self.edges[side][node as usize] {
                waiting += paths.offer(
                    edge.node,
                    label.distance + slack(node, edge),
                    label.is_improved,
                    (node, edge.lit),
                );
            }
        }
        self.ticks += scanned as u64;
        self.credit -= scanned as isize;
    }

    /// Implies the atoms that follow from paths through the new edge.
    fn imply_through(&mut self, from: u32, new: Edge, trail: &mut Trail) -> Result<(), Halt> {
        self.improve(0, from, new);
        if self.paths[0].settled.is_empty() {
            return Ok(());
        }
        self.improve(1, new.node, Edge { node: from, ..new });
        let ladders = |side: usize| {
            self.paths[1 - side]
                .settled
                .iter()
                .map(|&own| self.pairs[side][own as usize].len())
                .sum::<usize>()
        };
        let (side, own_slack) = (
            usize::from(ladders(1) < ladders(0)),
            new.weight - self.values[new.node as usize] + self.values[from as usize],
        );
        self.ticks += ladders(side) as u64 / 2;
        for at in 0..self.paths[1 - side].settled.len() {
            let near = self.paths[1 - side].settled[at];
            for index in 0..self.pairs[side][near as usize].len() {
                let (far, ladder) = self.pairs[side][near as usize][index];
                let Some(label) = self.paths[side].get(far).filter(|own| own.is_settled && own.is_improved)
                else {
                    continue;
                };
                let (x, y) = if side == 0 { (near, far) } else { (far, near) };
                let slack = label.distance + self.paths[1 - side].labels[near as usize].distance - own_slack;
                let weight = slack + self.values[y as usize] - self.values[x as usize];
                let rung = self.ladders[ladder as usize].iter().find(|own| own.0 >= weight);
                if rung.is_some_and(|own| !trail.is_true(own.1)) {
                    self.credit += EARNINGS[1];
                    self.because.clear();
                    self.paths[0].trace(y, from, &mut self.because);
                    self.paths[1].trace(x, from, &mut self.because);
                    self.climb(ladder, weight, trail)?;
                }
            }
        }
        Ok(())
    }

    pub fn backtrack(&mut self, length: usize) {
        while let Some((_, from, to)) = self.added.pop_if(|own| own.0 >= length) {
            self.edges[0][from as usize].pop();
            self.edges[1][to as usize].pop();
        }
        self.implied.retain(|&own| own < length);
        self.head = self.head.min(length);
    }
}
