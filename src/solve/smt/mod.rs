//! DPLL(T) for quantifier-free formulas over free symbols, linear arithmetic, arrays and datatypes.
//!
//! Congruence closure and the simplex propagate during the search. Everything else is checked on a
//! full assignment and repaired by lemmas: integrality, the array axioms, bounds on cardinality, and
//! the equalities on which the theories' models disagree (model-based theory combination).

mod arithmetic;
pub mod congruence;
mod diamonds;
mod difference;
mod encode;
mod equality;
mod integers;
mod lemmas;
mod model;
mod proof;
mod simplex;
mod symmetry;
mod walk;

use super::cdcl::{Cdcl, Halt, Propagator, Trail};
use super::sat::{Cnf, Lit};
use crate::budget::{Budget, Limited};
use crate::logic::builtin::Builtins;
use crate::logic::{Builtin, Term, Valuation, Value};
use crate::util::{HashMap, HashSet, Map};
use arithmetic::{Arithmetic, Linear};
use congruence::NodeId;
use equality::Equality;
pub use proof::Source;
pub use symmetry::symmetry_breakers;

#[derive(Default)]
struct Theories {
    equality: Equality,
    arithmetic: Arithmetic,
}

impl Propagator for Theories {
    fn propagate(&mut self, trail: &mut Trail, budget: &Budget) -> Result<(), Halt> {
        let before = trail.lits.len();
        self.equality.propagate(trail)?;
        self.arithmetic.simplex.ticks += std::mem::take(&mut self.equality.closure.ticks);
        // The simplex is the dearest, so it waits until the others have nothing to add.
        if trail.lits.len() == before { self.arithmetic.propagate(trail, budget) } else { Ok(()) }
    }

    fn backtrack(&mut self, _: &Trail, length: usize) {
        self.equality.backtrack(length);
        self.arithmetic.backtrack(length);
    }

    fn explain(&mut self, token: u32, because: &mut Vec<Lit>) {
        self.equality.explain(token, because);
    }

    fn phase(&self, variable: usize) -> Option<bool> {
        self.arithmetic.phase(variable)
    }
}

pub struct Smt {
    solver: Cdcl<Theories>,
    pub builtins: Builtins,
    /// The nodes of `false` and `true`.
    truths: [NodeId; 2],
    literals: HashMap<Term, Lit>,
    nodes: Map<Term, NodeId>,
    /// The simplex variable of each numeric term that is not a sum.
    unknowns: HashMap<Term, simplex::Var>,
    /// Each numeric node as a sum.
    sums: HashMap<Term, Linear>,
    constants: HashMap<Term, Option<crate::logic::Rational>>,
    /// Each equation, and whether congruence closure knows it.
    equations: Map<(Term, Term), (Lit, bool)>,
    cardinalities: Vec<lemmas::Cardinality>,
    /// Facts about new terms, asserted once the term that brought them is done.
    pending: Vec<Term>,
    given: HashSet<Term>,
    guards: HashMap<Term, Lit>,
    branchings: usize,
    /// The ticks of search before the next walk, once it is known whether walks suit the problem.
    stride: Option<u64>,
    /// Kept only while a proof is wanted, which rules out the encodings that have no rule.
    record: Option<proof::Record>,
    /// A product of unknowns, which is treated as an unknown of its own.
    pub nonlinear: Option<Term>,
    /// Whether `card(A) >= n` must produce `n` terms, for quantifiers to range over.
    pub names_elements: bool,
    /// After `sat`: the model, and the value of each node.
    pub valuation: Valuation,
    pub values: Map<Term, Value>,
}

impl Smt {
    pub fn new(builtins: &[Builtin]) -> Smt {
        let mut solver = Cdcl::new(Theories::default());
        let truths = [solver.theory.equality.closure.value(), solver.theory.equality.closure.value()];
        Smt {
            solver,
            builtins: Builtins::new(builtins),
            truths,
            literals: HashMap::default(),
            nodes: Map::default(),
            unknowns: HashMap::default(),
            sums: HashMap::default(),
            constants: HashMap::default(),
            equations: Map::default(),
            cardinalities: Vec::new(),
            pending: Vec::new(),
            given: HashSet::default(),
            guards: HashMap::default(),
            branchings: 0,
            stride: None,
            record: None,
            nonlinear: None,
            names_elements: false,
            valuation: Valuation::default(),
            values: Map::default(),
        }
    }

    pub fn fresh_guard(&mut self) -> Lit {
        self.solver.fresh()
    }

    /// Makes `guard` imply a ground formula.
    pub fn assert(&mut self, guard: Lit, formula: &Term, budget: &Budget) -> Limited<()> {
        self.solver.backtrack(0);
        self.require(guard, formula, true, budget)?;
        self.cross_diamonds(guard, formula, budget)?;
        self.flush(budget)
    }

    /// A literal to assume in [`Smt::check`], which then implies the formula.
    pub fn guard(&mut self, formula: &Term, budget: &Budget) -> Limited<Lit> {
        if let Some(&known) = self.guards.get(formula) {
            return Ok(known);
        }
        let guard = self.fresh_guard();
        self.assert(guard, formula, budget)?;
        self.guards.insert(formula.clone(), guard);
        Ok(guard)
    }

    /// Gives a ground term a value in every model, even if no formula mentions it.
    pub fn mention(&mut self, term: &Term, budget: &Budget) -> Limited<()> {
        if !self.nodes.contains_key(term) {
            self.solver.backtrack(0);
            self.node(term, budget)?;
        }
        self.flush(budget)
    }

    /// Gives a ground formula a value in every model.
    pub fn mention_formula(&mut self, formula: &Term, budget: &Budget) -> Limited<()> {
        self.solver.backtrack(0);
        self.literal(formula, budget).map(drop)
    }

    pub fn has_term_of(&self, sort: crate::logic::Sort) -> bool {
        self.nodes.keys().any(|term| term.sort == sort)
    }

    fn flush(&mut self, budget: &Budget) -> Limited<()> {
        while let Some(fact) = self.pending.pop() {
            self.solver.backtrack(0);
            self.require(Lit::TRUE, &fact, true, budget).inspect_err(|_| self.pending.push(fact.clone()))?;
        }
        self.solver.check_memory()
    }

    pub fn check(&mut self, assumptions: &[Lit], budget: &Budget) -> Limited<bool> {
        self.solver.backtrack(0);
        loop {
            self.flush(budget)?;
            if !self.solve_and_walk(assumptions, budget)? {
                return Ok(false);
            }
            self.solver.theory.arithmetic.conclude(&self.solver.trail);
            if let Some(sum) = self.solver.theory.arithmetic.branch(self.branchings + 1, budget)? {
                self.branchings += 1;
                // Towards zero first, where small solutions are.
                let bound = self.inequality(&sum, false);
                self.record_split(bound, &sum);
                let split = bound.signed(sum.constant <= crate::logic::Rational::ZERO);
                if !self.solver.trail.is_open(split) {
                    return Err(crate::budget::Stop::Effort);
                }
                self.solver.assume(split);
            } else if self.complete(budget)? {
                return Ok(true);
            }
        }
    }

    /// After `unsat`: the positions of the assumptions that were needed.
    pub fn core(&self, assumptions: &[Lit]) -> Vec<usize> {
        let core: HashSet<Lit> = self.solver.core.iter().copied().collect();
        (0..assumptions.len()).filter(|&index| core.contains(&assumptions[index])).collect()
    }

    /// The value of a `card` atom in the candidate model.
    pub fn is_at_least(&self, sort: crate::logic::Sort, n: usize) -> bool {
        match self.cardinalities.iter().find(|own| own.sort == sort && own.n == n && self.record.is_some()) {
            Some(own) => self.solver.trail.is_true(own.lit),
            None => self.valuation.cardinality(sort) >= n,
        }
    }

    fn class(&self, term: &Term) -> NodeId {
        self.solver.theory.equality.closure.root(self.nodes[term])
    }
}
