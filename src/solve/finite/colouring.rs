//! The engine for problems that are only disequalities between constants: graph colouring.
//!
//! Vertices of low degree are peeled off. Tabu search (Hertz and de Werra) looks for a colouring of
//! the rest, and clause learning looks for one or for a proof that there is none.

use super::graph::Graph;
use super::race::{Engine, Race};
use super::symmetry::LeastNumber;
use crate::budget::{Budget, Limited, Stop};
use crate::effort;
use crate::solve::cdcl::Cdcl;
use crate::solve::sat::{Cnf, Lit, Sat};
use std::cmp::Reverse;
use std::sync::Arc;

const MOST_CLAUSES: usize = 8_000_000;

/// A search for a colouring with a given number of colours.
pub fn search(graph: &Graph, clique: &[usize], colours: usize) -> Limited<Race<Vec<usize>>> {
    let core = Arc::new(Core::new(graph, clique, colours));
    if core.graph.edges().count().saturating_mul(colours) > MOST_CLAUSES {
        return Err(Stop::Memory);
    }
    let own = core.clone();
    let rival = move |budget: &Budget| {
        let mut sat = Sat::new();
        let lits = core.encode(&mut sat);
        Ok(sat.solve(&[], budget)?.then(|| core.decode(&lits, |lit| sat.value(lit))))
    };
    let mut solver = Cdcl::new(());
    let lits = own.encode(&mut solver);
    Ok(Race::new(Some(Box::new(Local { tabu: Tabu::new(&own), core: own, solver, lits, turns: 0 })), rival))
}

struct Core {
    whole: Graph,
    /// What is left when vertices with fewer neighbours than colours are removed, most constrained first.
    graph: Graph,
    kept: Vec<usize>,
    peeled: Vec<usize>,
    colours: usize,
}

impl Core {
    fn new(whole: &Graph, clique: &[usize], colours: usize) -> Core {
        let mut degree: Vec<usize> = whole.neighbours.iter().map(Vec::len).collect();
        let mut peeled: Vec<usize> = (0..whole.order()).filter(|&vertex| degree[vertex] < colours).collect();
        let mut next = 0;
        while let Some(&vertex) = peeled.get(next) {
            next += 1;
            for &other in &whole.neighbours[vertex] {
                degree[other] -= 1;
                if degree[other] + 1 == colours {
                    peeled.push(other);
                }
            }
        }
        // The clique first, then always the vertex with most neighbours among those placed.
        let mut pull: Vec<usize> = vec![0; whole.order()];
        clique.iter().for_each(|&vertex| pull[vertex] = whole.order());
        let mut placed: Vec<bool> = degree.iter().map(|&degree| degree < colours).collect();
        let mut queue: std::collections::BinaryHeap<_> =
            (0..whole.order()).map(|v| (pull[v], degree[v], Reverse(v))).collect();
        let mut kept = Vec::new();
        while let Some((.., Reverse(vertex))) = queue.pop() {
            if !std::mem::replace(&mut placed[vertex], true) {
                kept.push(vertex);
                for &other in whole.neighbours[vertex].iter().filter(|&&other| !placed[other]) {
                    pull[other] += 1;
                    queue.push((pull[other], degree[other], Reverse(other)));
                }
            }
        }
        Core { graph: whole.induced(&kept), whole: whole.clone(), kept, peeled, colours }
    }

    fn encode(&self, cnf: &mut impl Cnf) -> Vec<Vec<Lit>> {
        let lits: Vec<Vec<Lit>> = (0..self.graph.order()).map(|_| cnf.fresh_many(self.colours)).collect();
        let mut least = LeastNumber::new(self.colours);
        for (vertex, own) in lits.iter().enumerate() {
            cnf.add(own);
            if vertex < 8 * self.colours {
                least.constrain(cnf, own);
            }
            for &other in self.graph.neighbours[vertex].iter().take_while(|&&other| other < vertex) {
                own.iter().zip(&lits[other]).for_each(|(&a, &b)| cnf.add(&[!a, !b]));
            }
        }
        lits
    }

    fn decode(&self, lits: &[Vec<Lit>], holds: impl Fn(Lit) -> bool) -> Vec<usize> {
        self.complete(
            lits.iter().map(|own| own.iter().position(|&lit| holds(lit)).expect("a clause demands a colour")),
        )
    }

    /// Puts the peeled vertices back, each with a colour that its neighbours leave free.
    fn complete(&self, core: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut colours = vec![usize::MAX; self.whole.order()];
        self.kept.iter().zip(core).for_each(|(&vertex, colour)| colours[vertex] = colour);
        for &vertex in self.peeled.iter().rev() {
            let free =
                |colour: &usize| self.whole.neighbours[vertex].iter().all(|&other| colours[other] != *colour);
            colours[vertex] =
                (0..self.colours).find(free).expect("a peeled vertex has fewer neighbours than colours");
        }
        colours
    }
}

struct Local {
    core: Arc<Core>,
    tabu: Tabu,
    solver: Cdcl<()>,
    lits: Vec<Vec<Lit>>,
    turns: u32,
}

impl Engine<Vec<usize>> for Local {
    fn resume(&mut self, budget: &Budget) -> Limited<Option<Vec<usize>>> {
        loop {
            self.turns += 1;
            // Once CaDiCaL has joined the race, most of this core goes to what it cannot do.
            if self.turns % if self.turns < 40 { 2 } else { 5 } == 1 {
                if let Some(found) =
                    budget.turn(effort::COLOURING_TURN, |budget| self.solver.solve(&[], budget))?
                {
                    return Ok(
                        found.then(|| self.core.decode(&self.lits, |lit| self.solver.trail.is_true(lit)))
                    );
                }
            } else if budget
                .turn(effort::COLOURING_TURN / if self.turns < 40 { 4 } else { 1 }, |budget| {
                    self.tabu.run(&self.core, budget)
                })?
                .is_some()
            {
                return Ok(Some(self.core.complete(self.tabu.colours.iter().copied())));
            }
        }
    }
}

struct Tabu {
    colours: Vec<usize>,
    /// By vertex and colour: how many neighbours have it, and until when moving there is forbidden.
    clashes: Vec<i32>,
    forbidden: Vec<u64>,
    step: u64,
    random: fastrand::Rng,
}

impl Tabu {
    fn new(core: &Core) -> Tabu {
        let k = core.colours;
        let colours: Vec<usize> =
            core.graph.greedy_colouring().into_iter().map(|colour| colour % k).collect();
        let mut clashes = vec![0; colours.len() * k];
        for (a, b) in core.graph.edges() {
            clashes[a * k + colours[b]] += 1;
            clashes[b * k + colours[a]] += 1;
        }
        Tabu {
            forbidden: vec![0; clashes.len()],
            colours,
            clashes,
            step: 0,
            random: fastrand::Rng::with_seed(1),
        }
    }

    /// Moves one clashing vertex at a time to its best colour, until none clashes.
    fn run(&mut self, core: &Core, budget: &Budget) -> Limited<()> {
        let k = core.colours;
        loop {
            self.step += 1;
            let (mut best, mut gain, mut ties, mut clashing) = (None, i32::MIN, 0, 0);
            for (vertex, &own) in self.colours.iter().enumerate() {
                let row = &self.clashes[vertex * k..][..k];
                if row[own] == 0 {
                    continue;
                }
                clashing += 1;
                for colour in
                    (0..k).filter(|&colour| colour != own && self.forbidden[vertex * k + colour] < self.step)
                {
                    let change = row[own] - row[colour];
                    if change >= gain {
                        ties = if change > gain { 1 } else { ties + 1 };
                        gain = change;
                        if self.random.u32(..ties) == 0 {
                            best = Some((vertex, colour));
                        }
                    }
                }
            }
            if clashing == 0 {
                return Ok(());
            }
            if let Some((vertex, colour)) = best {
                let old = std::mem::replace(&mut self.colours[vertex], colour);
                // The tenure swells and shrinks: short ones polish, long ones leave a basin.
                let spread = 10 << (self.step / 5000 % 6);
                self.forbidden[vertex * k + old] = self.step + self.random.u64(..spread) + clashing * 3 / 5;
                for &other in &core.graph.neighbours[vertex] {
                    self.clashes[other * k + old] -= 1;
                    self.clashes[other * k + colour] += 1;
                }
            }
            budget.spend(10 + self.colours.len() as u64 / 8 + clashing * k as u64 / 5)?;
        }
    }
}
