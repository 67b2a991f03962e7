//! Superposition (Bachmair and Ganzinger) in a DISCOUNT loop.
//!
//! It proves what instantiation cannot guess the terms for, as in groups and lattices. It is
//! refutationally complete, so running out of inferences proves that there is a model, even where
//! every model is infinite.

mod bank;
mod index;
mod infer;
mod proof;
mod simplify;

use crate::budget::{Budget, Limited, Stop};
use crate::logic::clause::{atoms, clausify};
use crate::logic::model::{fresh_elements, only_these};
use crate::logic::term::subterms;
use crate::logic::{Clause, Op, Problem, Sort, Term};
use crate::testing::{self, Fault};
use crate::util::{HashMap, HashSet, Map, Set};
use bank::{Bank, Id, Matcher, TRUE, Unifier};
use index::Index;
use proof::Parent;
use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

const MOST_TERMS: usize = 1_200_000;
const MOST_CLAUSES: usize = 350_000;
const LONGEST: usize = 80;
const HEAVIEST: u32 = 2000;
/// A larger `card` bound is left out, which keeps refutations sound.
const LARGEST_BOUND: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Equation {
    left: Id,
    right: Id,
    positive: bool,
}

impl Equation {
    /// With the heavier side on the left, so that equal literals look equal.
    fn new(bank: &Bank, a: Id, b: Id, positive: bool) -> Equation {
        let (left, right) = if (bank.weight(a), a) >= (bank.weight(b), b) { (a, b) } else { (b, a) };
        Equation { left, right, positive }
    }

    fn sides(&self) -> impl Iterator<Item = (Id, Id)> + use<> {
        [(self.left, self.right), (self.right, self.left)].into_iter().take(if self.right == TRUE {
            1
        } else {
            2
        })
    }
}

struct Stored {
    literals: Vec<Equation>,
    symbols: u64,
    parents: Vec<Parent>,
    /// Whether it descends from a ground input clause, which is likely the goal.
    supported: bool,
    picked: bool,
    active: bool,
}

/// A subterm of one side of a literal.
#[derive(Clone, Copy)]
struct Site {
    clause: u32,
    literal: u32,
    side: Id,
    other: Id,
    term: Id,
}

#[derive(Clone, Copy)]
pub struct Strategy {
    /// Select a negative literal even where one positive literal is the greatest.
    pub always_select: bool,
}

pub enum Saturation {
    /// The sentences that the refutation used.
    Refuted(Vec<usize>),
    Saturated(usize),
}

pub struct Prover {
    strategy: Strategy,
    bank: Bank,
    /// By head, less one, and by sort number.
    symbols: Vec<Op>,
    sorts: Set<Sort>,
    /// The sentence that each input clause comes from.
    origins: Vec<usize>,
    /// Whether parents come with their substitutions.
    recording: bool,
    drops_literals: bool,
    clauses: Vec<Stored>,
    known: HashSet<Vec<Equation>>,
    by_weight: BinaryHeap<Reverse<(u32, u32)>>,
    oldest: usize,
    picks: u32,
    active: Vec<u32>,
    /// The clause, the two sides, and whether every instance is a rewrite rule.
    rules: Index<(u32, Id, Id, bool)>,
    rule_count: u32,
    /// The rule count at which each term was last seen to be irreducible.
    normal: Vec<u32>,
    subsumers: Index<u32>,
    sources: Index<Site>,
    targets: Index<Site>,
    agenda: Vec<(Site, Site)>,
    associative: u64,
    commutative: u64,
    refutation: Option<u32>,
    /// Whether saturation would still prove satisfiability.
    complete: bool,
}

fn symbols(bank: &Bank, literals: &[Equation]) -> u64 {
    literals
        .iter()
        .fold(0, |mask, l| mask | bank.facts[l.left as usize].symbols | bank.facts[l.right as usize].symbols)
}

impl Prover {
    /// `problem` must have no built-in theories.
    pub fn new(problem: &Problem, strategy: Strategy, budget: &Budget) -> Limited<Prover> {
        let (mut clauses, mut complete) = (clausify(&problem.sentences, budget)?, true);
        for atom in subterms(atoms(&clauses)) {
            let Op::AtLeast(sort, n) = atom.op else { continue };
            let elements =
                |n| fresh_elements(&[(sort, n)].into_iter().collect()).swap_remove(&sort).unwrap_or_default();
            complete &= n <= LARGEST_BOUND;
            let fewer = if n <= LARGEST_BOUND { only_these(&elements(n - 1)) } else { Term::truth(true) };
            let meaning =
                clausify(&[atom.ite(&Term::distinct(elements(n.min(LARGEST_BOUND))), &fewer)], budget)?;
            clauses.extend(meaning.into_iter().map(|clause| Clause { origin: usize::MAX, ..clause }));
        }
        let mut prover = Prover::over(&clauses, strategy, false, budget)?;
        prover.complete &= complete;
        Ok(prover)
    }

    /// A `card` atom is just a proposition here.
    fn over(clauses: &[Clause], strategy: Strategy, recording: bool, budget: &Budget) -> Limited<Prover> {
        let mut prover = Prover {
            strategy,
            origins: clauses.iter().map(|clause| clause.origin).collect(),
            recording,
            drops_literals: testing::injects(budget, Fault::DroppedLiteral),
            bank: Bank::default(),
            symbols: Vec::new(),
            sorts: [Sort::bool()].into_iter().collect(),
            clauses: Vec::new(),
            known: HashSet::default(),
            by_weight: BinaryHeap::new(),
            oldest: 0,
            picks: 0,
            active: Vec::new(),
            rules: Index::new(),
            rule_count: 1,
            normal: Vec::new(),
            subsumers: Index::new(),
            sources: Index::new(),
            targets: Index::new(),
            agenda: Vec::new(),
            associative: 0,
            commutative: 0,
            refutation: None,
            complete: true,
        };
        let mut counts: Map<Op, usize> = Map::default();
        for term in
            subterms(atoms(clauses)).iter().filter(|term| matches!(term.op, Op::App(_) | Op::AtLeast(..)))
        {
            *counts.entry(term.op.clone()).or_default() += 1;
        }
        // Unary symbols on top orient inverses; rare symbols above common ones eliminate definitions.
        counts.sort_by_cached_key(|op, &count| match op {
            Op::App(symbol) => (symbol.is_predicate(), symbol.arity() == 1, symbol.arity(), Reverse(count)),
            _ => (true, false, 0, Reverse(count)),
        });
        prover.symbols = counts.keys().cloned().collect();
        prover.bank.make(0, 0, Default::default());
        let dropped = usize::from(!recording && testing::injects(budget, Fault::DroppedClause));
        for (index, clause) in clauses.iter().enumerate().skip(dropped) {
            let (variables, mut ids) = (clause.variables(), HashMap::default());
            for term in subterms(clause.atoms()).into_iter().filter(|term| term.op != Op::Eq) {
                let sort = prover.sorts.insert_full(term.sort).0 as u32;
                let id = match counts.get_index_of(&term.op) {
                    Some(rank) => prover.bank.make(
                        rank as u32 + 1,
                        sort,
                        term.args.iter().map(|arg| ids[arg]).collect(),
                    ),
                    None => prover.bank.variable(
                        variables
                            .iter()
                            .position(|&v| Some(v) == term.variable())
                            .expect("a clause lists its variables"),
                        sort,
                    ),
                };
                ids.insert(term, id);
            }
            let equation = |literal: &crate::logic::Literal| match literal.atom.op {
                Op::Eq => Equation {
                    left: ids[&literal.atom.args[0]],
                    right: ids[&literal.atom.args[1]],
                    positive: literal.positive,
                },
                _ => Equation { left: ids[&literal.atom], right: TRUE, positive: literal.positive },
            };
            let terms = variables
                .iter()
                .filter(|_| recording)
                .map(|variable| (ids[&variable.term()], ids[&variable.term()]))
                .collect();
            let input = Parent { clause: index as u32, is_input: true, terms };
            if let Some(id) =
                prover.enqueue(&clause.literals.iter().map(equation).collect::<Vec<_>>(), vec![input])
            {
                prover.clauses[id as usize].supported = clause.is_ground();
            }
            budget.spend(100 + prover.bank.ticks.take())?;
        }
        Ok(prover)
    }

    /// Simplifies a new clause cheaply, and keeps it for later unless it is trivial or known.
    fn enqueue(&mut self, literals: &[Equation], mut parents: Vec<Parent>) -> Option<u32> {
        let weight = |bank: &Bank, literals: &[Equation]| {
            literals
                .iter()
                .fold(0u32, |sum, l| sum.saturating_add(bank.weight(l.left) + bank.weight(l.right)))
        };
        if weight(&self.bank, literals) > HEAVIEST || literals.len() > LONGEST {
            self.complete = false;
            return None;
        }
        let supported =
            parents.iter().any(|parent| !parent.is_input && self.clauses[parent.clause as usize].supported);
        let mut literals = self.reduce(literals, &mut parents)?;
        literals
            .sort_by_key(|l| (Reverse(self.bank.weight(l.left)), self.bank.node(l.left).head, l.positive));
        let mut renaming = Unifier::default();
        for literal in &mut literals {
            let [left, right] =
                [literal.left, literal.right].map(|side| renaming.apply(&mut self.bank, (side, 0)));
            *literal = Equation::new(&self.bank, left, right, literal.positive);
        }
        for (_, term) in parents.iter_mut().flat_map(|parent| &mut parent.terms) {
            *term = renaming.apply(&mut self.bank, (*term, 0));
        }
        literals.truncate(if self.drops_literals && parents.len() > 1 { 1 } else { usize::MAX });
        self.bank.tick(30);
        if !self.known.insert(literals.clone()) {
            return None;
        }
        let id = self.clauses.len() as u32;
        let priority = weight(&self.bank, &literals)
            * if supported || parents.iter().all(|parent| parent.is_input) { 2 } else { 3 };
        self.by_weight.push(Reverse((priority, id)));
        self.store(literals, parents, supported);
        Some(id)
    }

    fn store(&mut self, literals: Vec<Equation>, parents: Vec<Parent>, supported: bool) {
        if literals.is_empty() {
            self.refutation.get_or_insert(self.clauses.len() as u32);
        }
        let symbols = symbols(&self.bank, &literals);
        self.clauses.push(Stored { literals, symbols, parents, supported, picked: false, active: false });
    }

    /// Mostly the lightest clause; now and then the oldest, for fairness.
    fn pick(&mut self) -> Option<u32> {
        self.picks += 1;
        loop {
            let id = if self.picks.is_multiple_of(6) && self.oldest < self.clauses.len() {
                self.oldest += 1;
                self.oldest as u32 - 1
            } else {
                self.by_weight.pop()?.0.1
            };
            if !std::mem::replace(&mut self.clauses[id as usize].picked, true) {
                return Some(id);
            }
        }
    }

    /// Can be called again after a stop. `None` if it ran out of clauses but had discarded some.
    pub fn resume(&mut self, budget: &Budget) -> Limited<Option<Saturation>> {
        self.work_off_agenda(budget)?;
        loop {
            if let Some(empty) = self.refutation {
                return Ok(Some(Saturation::Refuted(self.origins(empty))));
            }
            budget.spend(50 + self.bank.ticks.take())?;
            if self.bank.len() > MOST_TERMS || self.clauses.len() > MOST_CLAUSES {
                return Err(Stop::Memory);
            }
            let Some(picked) = self.pick() else {
                return Ok(self.complete.then_some(Saturation::Saturated(self.active.len())));
            };
            let Stored { ref literals, supported, .. } = self.clauses[picked as usize];
            let mut parents = vec![self.cite(picked)];
            let Some(mut literals) = self.reduce(&literals.clone(), &mut parents) else { continue };
            if self.survives(&mut literals, &mut parents) {
                let given = self.clauses.len() as u32;
                self.store(literals, parents, supported);
                if self.refutation.is_none() {
                    self.activate(given);
                    self.generate(given, budget)?;
                }
            }
        }
    }

    /// Indexes a clause, and sends back to the queue the active ones that it simplifies.
    fn activate(&mut self, given: u32) {
        let stored = &mut self.clauses[given as usize];
        (stored.picked, stored.active) = (true, true);
        let (literals, symbols) = (stored.literals.clone(), stored.symbols);
        self.subsumers.insert(&self.bank, literals[0].left, given);
        let mut patterns = Vec::new();
        if let [unit] = literals[..]
            && unit.positive
            && unit.right != TRUE
        {
            self.notice_ac(unit);
            self.rule_count += 1;
            for (left, right) in unit.sides() {
                let order = self.bank.compare(left, right);
                if order != Some(Ordering::Less) && !self.bank.is_variable(left) {
                    self.rules.insert(&self.bank, left, (given, left, right, order.is_some()));
                    patterns.push(left);
                }
            }
        }
        self.bank.tick(self.active.len() as u64 / 2);
        for other in std::mem::take(&mut self.active) {
            let (stored, mut matcher) = (&self.clauses[other as usize], Matcher::new());
            let subsumed = (symbols & !stored.symbols == 0)
                .then(|| simplify::subsumes(&self.bank, &literals, &stored.literals, &mut matcher))
                .flatten();
            let holds = |&pattern: &Id| {
                stored
                    .literals
                    .iter()
                    .any(|l| self.holds_instance(l.left, pattern) || self.holds_instance(l.right, pattern))
            };
            if subsumed.is_none() && !patterns.iter().any(holds) {
                self.active.push(other);
                continue;
            }
            let (mut own, mut parents) = (stored.literals.clone(), vec![self.cite(other)]);
            self.clauses[other as usize].active = false;
            match subsumed {
                Some(None) => {}
                Some(Some(resolved)) => {
                    own.remove(resolved);
                    parents.push(self.cite_matched(given, &matcher));
                    self.enqueue(&own, parents);
                }
                None => match self.reduce(&own, &mut parents) {
                    Some(reduced) if reduced == own => {
                        self.clauses[other as usize].active = true;
                        self.active.push(other);
                    }
                    Some(reduced) => drop(self.enqueue(&reduced, parents)),
                    None => {}
                },
            }
        }
        self.active.push(given);
    }

    fn holds_instance(&self, term: Id, pattern: Id) -> bool {
        let (own, wanted) = (self.bank.facts[term as usize], self.bank.facts[pattern as usize]);
        own.weight >= wanted.weight
            && wanted.symbols & !own.symbols == 0
            && (self.bank.matches(pattern, term, &mut Matcher::new())
                || self.bank.node(term).args.iter().any(|&arg| self.holds_instance(arg, pattern)))
    }

    /// The lightest equations in at most two variables that have been derived.
    pub fn short_equations(&self) -> Vec<Term> {
        let derived = self.active.iter().map(|&id| &self.clauses[id as usize]).filter(|stored| {
            stored.parents.len() > 1 || !self.clauses[stored.parents[0].clause as usize].parents[0].is_input
        });
        let weight = |unit: &Equation| self.bank.weight(unit.left) + self.bank.weight(unit.right);
        let mut units: Vec<Equation> = derived
            .filter_map(|stored| {
                Some(stored.literals[0])
                    .filter(|unit| stored.literals.len() == 1 && unit.positive && unit.right != TRUE)
            })
            .collect();
        units.sort_by_key(weight);
        let equation = |unit: &Equation| {
            let mut variables = HashMap::default();
            self.literal(unit, &mut variables)
        };
        let short = units.iter().filter(|unit| weight(unit) <= 7).map(equation);
        short
            .filter(|equation| equation.unbound.len() <= 2)
            .take(8)
            .map(|equation| equation.closed())
            .collect()
    }

    fn origins(&self, clause: u32) -> Vec<usize> {
        let (mut seen, mut pending, mut origins) = (HashSet::default(), vec![clause], Vec::new());
        while let Some(next) = pending.pop() {
            if seen.insert(next) {
                for parent in &self.clauses[next as usize].parents {
                    if parent.is_input {
                        origins.push(self.origins[parent.clause as usize])
                    } else {
                        pending.push(parent.clause)
                    }
                }
            }
        }
        origins.sort_unstable();
        origins.dedup();
        origins
    }
}
