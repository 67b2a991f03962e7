//! Which ground terms differ in every model. A clique of them bounds the size from below.

use super::cells::CellEngine;
use super::graph::Graph;
use super::prepare::Prepared;
use crate::budget::{Budget, Limited};
use crate::effort;
use crate::logic::{Clause, Op, Sizes, Sort, Symbol, Term};
use crate::solve::sat::{Cnf, Lit};
use crate::solve::smt::congruence::{Congruence, NodeId};
use crate::util::{HashMap, Map, Set, pairs};

/// Above this many terms, only disequalities that are stated count.
const MOST_TERMS: usize = 800;

pub struct Distinctness {
    pub constants: Map<Sort, Set<Symbol>>,
    edges: Map<Sort, Vec<(usize, usize)>>,
}

/// The two constants of a unit clause `a != b`.
pub fn disequality(clause: &Clause) -> Option<(Symbol, Symbol)> {
    let [literal] = &clause.literals[..] else { return None };
    match (&literal.atom.op, &*literal.atom.args) {
        (Op::Eq, [a, b]) if !literal.positive && a.args.is_empty() && b.args.is_empty() => {
            a.symbol().zip(b.symbol())
        }
        _ => None,
    }
}

impl Distinctness {
    pub fn of(prepared: &Prepared, sorts: &Set<Sort>, budget: &Budget) -> Limited<Distinctness> {
        let mut found = Distinctness {
            constants: sorts.iter().map(|&sort| (sort, Set::default())).collect(),
            edges: sorts.iter().map(|&sort| (sort, Vec::new())).collect(),
        };
        for &constant in prepared.symbols.iter().filter(|symbol| symbol.is_constant()) {
            found.constants[&constant.range].insert(constant);
        }
        for (a, b) in prepared.clauses.iter().filter_map(disequality) {
            let edge = (found.index(a), found.index(b));
            found.edges[&a.range].push(edge);
        }
        if (2..=MOST_TERMS).contains(&found.constants.values().map(Set::len).sum()) {
            budget.turn(effort::DIFFERENCES[0], |budget| found.by_predicates(prepared, budget))?;
            budget.turn(effort::DIFFERENCES[1], |budget| found.by_congruence(prepared, budget))?;
        }
        Ok(found)
    }

    fn index(&self, constant: Symbol) -> usize {
        self.constants[&constant.range].get_index_of(&constant).expect("every constant is listed")
    }

    pub fn graph(&self, sort: Sort) -> Graph {
        Graph::new(self.constants[&sort].len(), self.edges[&sort].iter().copied())
    }

    /// Propagates over the terms themselves, as if all differed. Without equations and functions,
    /// what follows holds in every model; two terms that a predicate tells apart differ.
    fn by_predicates(&mut self, prepared: &Prepared, budget: &Budget) -> Limited<()> {
        let relational =
            |atom: &Term| atom.symbol().is_some() && atom.args.iter().all(|arg| arg.args.is_empty());
        let usable = |clause: &&Clause| clause.atoms().all(relational);
        let relational = Prepared::as_given(prepared.clauses.iter().filter(usable).cloned().collect());
        let sizes: Sizes =
            self.constants.iter().map(|(&sort, constants)| (sort, constants.len().max(1))).collect();
        let mut engine = CellEngine::new(&relational, &sizes, budget)?;
        for &constant in relational.symbols.iter().filter(|symbol| symbol.is_constant()) {
            engine.solver.add(&[engine.structure.has(constant, &[], self.index(constant))]);
        }
        // What was derived before a stop or a conflict is still sound.
        budget.turn(u64::MAX, |budget| engine.solver.propagate(budget)).ok();
        for &predicate in relational.symbols.iter().filter(|symbol| symbol.is_predicate()) {
            let (table, mut stride) = (&engine.structure.tables[&predicate], 1);
            for &sort in predicate.domain.iter().rev() {
                let size = sizes.of(sort);
                // For each element, the contexts in which it is known true, and known false.
                let mut rows = vec![vec![[0u64; 2]; (table.len() / size).div_ceil(64)]; size];
                for (cell, &lit) in
                    table.iter().enumerate().filter(|&(_, &lit)| !engine.solver.trail.is_open(lit))
                {
                    let context = cell / (stride * size) * stride + cell % stride;
                    rows[cell / stride % size][context / 64]
                        [usize::from(engine.solver.trail.is_true(lit))] |= 1 << (context % 64);
                }
                let told_apart = |&(a, b): &(usize, usize)| {
                    rows[a].iter().zip(&rows[b]).any(|(x, y)| x[0] & y[1] | x[1] & y[0] != 0)
                };
                self.edges[&sort].extend(pairs(size).filter(told_apart));
                stride *= size;
            }
        }
        Ok(())
    }

    /// Two terms differ if merging them merges two that are known to differ.
    fn by_congruence(&mut self, prepared: &Prepared, budget: &Budget) -> Limited<()> {
        if self.edges.values().all(Vec::is_empty) || prepared.named.is_empty() {
            return Ok(());
        }
        let mut closure = Congruence::default();
        let nodes: HashMap<Symbol, NodeId> =
            self.constants.values().flatten().map(|&c| (c, closure.leaf())).collect();
        for (sort, edges) in &self.edges {
            let constants = &self.constants[sort];
            edges.iter().for_each(|&(a, b)| closure.watch(nodes[&constants[a]], nodes[&constants[b]], 0));
        }
        for clause in prepared.clauses.iter().filter(|clause| clause.is_ground()) {
            if let [literal] = &clause.literals[..]
                && literal.positive
                && literal.atom.op == Op::Eq
            {
                let mut node = |side: &Term| {
                    let args: Vec<NodeId> =
                        side.args.iter().filter_map(Term::symbol).map(|arg| nodes[&arg]).collect();
                    side.symbol().map_or(0, |symbol| {
                        if args.is_empty() { nodes[&symbol] } else { closure.application(symbol, &args) }
                    })
                };
                let (a, b) = (node(&literal.atom.args[0]), node(&literal.atom.args[1]));
                let _ = closure.merge(a, b, Lit::TRUE);
            }
        }
        let mark = closure.mark();
        for (sort, constants) in &self.constants {
            for (a, b) in pairs(constants.len()) {
                let _ = closure.merge(nodes[&constants[a]], nodes[&constants[b]], Lit::TRUE);
                if !closure.entailed.is_empty() {
                    self.edges[sort].push((a, b));
                }
                closure.undo(mark);
                budget.spend(5 + std::mem::take(&mut closure.ticks))?;
            }
        }
        Ok(())
    }
}
