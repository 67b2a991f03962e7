//! Fragments of first-order logic, and the bounds on model sizes that they give.
//!
//! Dropping elements keeps a clause true as long as its terms keep their values. So only the values
//! of instances of the clauses' terms matter, and there are finitely many unless functions lead from
//! a sort back to itself. A function that is only applied to ground terms leads nowhere.

use super::clause::atoms;
use super::term::subterms;
use super::{Clause, Op, Sort, Symbol, Term};
use crate::util::{HashSet, Map, Set, product};

/// A function that takes a variable of one sort into another.
#[derive(Clone, Copy)]
pub struct Edge {
    pub from: Sort,
    pub symbol: Symbol,
    /// The sentence in which it does so.
    pub origin: usize,
}

pub struct Fragment {
    pub edges: Vec<Edge>,
    /// No Skolem symbols were needed.
    pub universal: bool,
    pub horn: bool,
    /// What `card` facts say outright.
    pub floors: Map<Sort, usize>,
    pub caps: Map<Sort, usize>,
    /// Sorts that can always gain a copy of an element, since no clause forces an equation on a variable.
    pub duplicable: Set<Sort>,
    ground_terms: Map<Sort, usize>,
    open_terms: Vec<Term>,
    thresholds: Map<Sort, usize>,
}

impl Fragment {
    pub fn of(clauses: &[Clause], sorts: &Set<Sort>) -> Fragment {
        let mut fragment = Fragment {
            edges: Vec::new(),
            universal: clauses.iter().all(|clause| !clause.skolemised),
            horn: true,
            floors: Map::default(),
            caps: Map::default(),
            duplicable: sorts.clone(),
            ground_terms: Map::default(),
            open_terms: Vec::new(),
            thresholds: Map::default(),
        };
        for term in subterms(atoms(clauses)).iter().filter(|term| !term.sort.is_bool() && term.is_ground()) {
            *fragment.ground_terms.entry(term.sort).or_default() += 1;
        }
        let mut shapes = HashSet::default();
        for clause in clauses {
            fragment.read_literals(clause);
            for term in subterms(clause.atoms().filter(|atom| !atom.is_ground())) {
                let Some(symbol) = term.symbol().filter(|s| !s.is_predicate() && !term.is_ground()) else {
                    continue;
                };
                let edge = |variable: &Symbol| Edge { from: variable.range, symbol, origin: clause.origin };
                fragment.edges.extend(term.unbound.iter().map(edge));
                let plain =
                    term.unbound.len() == term.args.len() && term.args.iter().all(|a| a.variable().is_some());
                if !plain || shapes.insert(symbol) {
                    fragment.open_terms.push(term);
                }
            }
        }
        fragment
    }

    fn read_literals(&mut self, clause: &Clause) {
        let mut positive = 0;
        for literal in &clause.literals {
            match literal.atom.op {
                Op::AtLeast(sort, n) => {
                    let threshold = self.thresholds.entry(sort).or_default();
                    *threshold = n.max(*threshold);
                    // `card <= 1` is an equation, and a larger bound is a disjunction of them.
                    positive += if literal.positive { 0 } else { n.saturating_sub(1).min(2) };
                    self.horn &= !literal.positive || n == 2 || clause.literals.len() == 1;
                    self.universal &= !literal.positive;
                    if !literal.positive {
                        self.duplicable.shift_remove(&sort);
                    }
                    if clause.literals.len() == 1 && literal.positive {
                        self.floors.entry(sort).and_modify(|floor| *floor = n.max(*floor)).or_insert(n);
                    } else if clause.literals.len() == 1 {
                        self.caps.entry(sort).and_modify(|cap| *cap = (n - 1).min(*cap)).or_insert(n - 1);
                    }
                }
                Op::Eq if literal.positive => {
                    positive += 1;
                    if literal.atom.args.iter().any(|side| side.variable().is_some()) {
                        self.duplicable.shift_remove(&literal.atom.args[0].sort);
                    }
                }
                _ => positive += usize::from(literal.positive),
            }
        }
        self.horn &= positive <= 1;
    }

    /// Bernays–Schönfinkel–Ramsey: no function is applied to a variable.
    pub fn is_bsr(&self) -> bool {
        self.edges.is_empty()
    }

    /// Whether the terms of a formula generate finitely many elements of these sorts.
    pub fn is_stratified(&self, sorts: &[Sort]) -> bool {
        let capped: Vec<Sort> = self.caps.keys().copied().collect();
        sorts.iter().all(|&sort| self.cycle(sort, &capped).is_none())
    }

    /// A cycle of sorts that avoids those in `finite` and from which `target` can be reached.
    pub fn cycle(&self, target: Sort, finite: &[Sort]) -> Option<Vec<Edge>> {
        fn walk(edges: &[Edge], sort: Sort, path: &mut Vec<Edge>, done: &mut Vec<Sort>) -> Option<Vec<Edge>> {
            if let Some(start) = path.iter().position(|edge| edge.symbol.range == sort) {
                return Some(path[start..].iter().rev().copied().collect());
            }
            if done.contains(&sort) {
                return None;
            }
            for &edge in edges.iter().filter(|edge| edge.symbol.range == sort) {
                path.push(edge);
                if let Some(cycle) = walk(edges, edge.from, path, done) {
                    return Some(cycle);
                }
                path.pop();
            }
            done.push(sort);
            None
        }
        walk(&self.edges, target, &mut Vec::new(), &mut finite.to_vec())
    }

    /// If there is a model within `caps`, there is one in which every sort is within its bound.
    pub fn bounds(&self, sorts: &Set<Sort>, caps: &Map<Sort, usize>) -> Map<Sort, Option<usize>> {
        let cap = |sort| [caps.get(&sort), self.caps.get(&sort)].into_iter().flatten().copied().min();
        let mut bounds: Map<Sort, Option<usize>> = sorts.iter().map(|&sort| (sort, cap(sort))).collect();
        // Each pass only lowers bounds that are already sound, starting from the caps.
        for _ in 0..sorts.len() {
            for &sort in sorts {
                let mut total = Some(self.ground_terms.get(&sort).copied().unwrap_or(0));
                for term in self.open_terms.iter().filter(|term| term.sort == sort) {
                    let sizes: Option<Vec<usize>> = term.unbound.iter().map(|v| bounds[&v.range]).collect();
                    total = total.zip(sizes).map(|(total, sizes)| total.saturating_add(product(sizes)));
                }
                let total = total.map(|total| total.max(self.thresholds.get(&sort).copied().unwrap_or(1)));
                bounds[&sort] = [total, bounds[&sort]].into_iter().flatten().min();
            }
        }
        bounds
    }
}

/// The bound on a sort that a clause such as `x = a | x = b` gives.
pub fn cover(clause: &Clause) -> Option<(Sort, usize)> {
    let &[x] = &clause.variables()[..] else { return None };
    let names = |own: &super::Literal| {
        own.positive
            && own.atom.op == Op::Eq
            && own.atom.args.contains(&x.term())
            && own.atom.args.iter().any(Term::is_ground)
    };
    clause.literals.iter().all(names).then_some((x.range, clause.literals.len()))
}
