//! One search for readings in one carrier. Symbols get candidates in turn; a clause is tested on
//! samples once its symbols have theirs, and proved once all have. A failure jumps back to the
//! latest symbol that it depends on.

use super::candidates::{Candidate, Grammar, sample_tuples, samples};
use super::machine::{Code, Machine, Scope};
use crate::budget::{Budget, Limited};
use crate::effort;
use crate::logic::builtin::Builtins;
use crate::logic::term::{subterms, symbols_of, terms_of};
use crate::logic::valuation::Definition;
use crate::logic::{Clause, Op, Problem, Sort, Symbol, Term, Valuation};
use crate::proof::theorems::interpretation::{Carrier, Interpretation, Reader};
use crate::solve::decide::entails;
use crate::solve::sat::Lit;
use crate::solve::smt::Smt;
use crate::testing::{self, Fault};
use crate::util::{HashMap, Map, Set, choices};
use std::rc::Rc;

pub const MOST_SYMBOLS: usize = 64;
const MOST_TUPLES: usize = 400;
const MOST_INSTANCES: usize = 200;

/// The positions of the symbols that a failure depends on.
type Blame = u64;

struct Test<'a> {
    clause: &'a Clause,
    symbols: Blame,
    code: Code,
    /// The latest that failed comes first.
    tuples: Vec<Vec<f64>>,
    /// For the picks that have passed the samples: whether the proof was found, once it has been tried.
    passed: HashMap<Vec<u32>, Option<bool>>,
}

pub struct Search<'a> {
    problem: &'a Problem,
    model: Interpretation,
    machine: Machine,
    symbols: Set<Symbol>,
    options: Vec<Rc<[Candidate]>>,
    picks: Vec<u32>,
    /// By the number of symbols that they wait for.
    tests: Vec<Vec<Test<'a>>>,
    /// Ground clauses with further symbols, which are left to the solver.
    rest: Vec<&'a Clause>,
    budget: &'a Budget,
}

fn elements(model: &Interpretation, builtins: &Builtins, sort: Sort) -> Vec<f64> {
    let mut all = samples(model.carrier, model.natural && builtins.on(sort).is_none());
    all.truncate(if model.width > 1 { 4 } else { all.len() });
    model.sizes.0.get(&sort).map_or(all, |&size| (0..size.min(8)).map(|own| own as f64).collect())
}

/// The symbols in an order that completes clauses early.
fn ordered(clauses: &[&Clause], builtins: &Builtins) -> Set<Symbol> {
    let free = |own: &&Clause| {
        Set::from_iter(symbols_of(own.atoms()).into_iter().filter(|&own| builtins.meaning(own).is_none()))
    };
    let (mut pending, mut order) = (Vec::from_iter(clauses.iter().map(free)), Set::default());
    while order.len() <= MOST_SYMBOLS {
        pending.retain(|own| !own.is_subset(&order));
        let cost = |own: &&Set<Symbol>| {
            let missing = || own.difference(&order);
            (
                missing().count(),
                missing().filter(|own| own.kind != crate::logic::Kind::Declared).count(),
                own.is_disjoint(&order),
            )
        };
        let Some(next) = pending.iter().min_by_key(cost) else { break };
        let mut next = Vec::from_iter(next.iter().copied());
        next.sort_by_key(|own| own.arity() > 0);
        order.extend(next);
    }
    order
}

impl<'a> Search<'a> {
    /// Each symbol has about `most` candidates. Unless `solves`, so have those that only ground clauses mention.
    pub fn new(
        problem: &'a Problem,
        clauses: &'a [Clause],
        model: Interpretation,
        most: usize,
        solves: bool,
        budget: &'a Budget,
    ) -> Limited<Option<Search<'a>>> {
        let (builtins, machine) = (Builtins::new(&problem.builtins), Machine::new(model.carrier));
        let quantified = symbols_of(clauses.iter().filter(|own| !own.is_ground()).flat_map(Clause::atoms));
        let is_left = |own: &&Clause| {
            solves
                && own.is_ground()
                && !symbols_of(own.atoms()).iter().all(|own| quantified.contains(own) && own.arity() == 0)
        };
        let (rest, tested): (Vec<&Clause>, Vec<&Clause>) = clauses.iter().partition(is_left);
        budget.spend(1000 + 300 * clauses.len() as u64)?;
        let symbols = ordered(&tested, &builtins);
        let is_deep = |own: &&Clause| own.atoms().any(|atom| atom.depth > 12);
        if symbols.len() > MOST_SYMBOLS
            || tested.len() > 1000
            || tested.iter().any(is_deep)
            || (solves && rest.is_empty())
            || Reader::new(&model, problem).is_none()
        {
            return Ok(None);
        }
        let tuples = |sorts: &mut dyn Iterator<Item = Sort>, most: usize| {
            sample_tuples(
                &sorts
                    .flat_map(|sort| vec![elements(&model, &builtins, sort); model.width])
                    .collect::<Vec<_>>(),
                most,
            )
        };
        let mentioned = subterms(&problem.sentences).into_iter().filter_map(|own| match &own.op {
            Op::Num(value, _) if value.is_integer() => Some(super::machine::float(value) as i64),
            _ => None,
        });
        let numerals: Set<i64> = model
            .sizes
            .0
            .values()
            .map(|&size| size as i64)
            .chain(mentioned)
            .filter(|n| !(0..2).contains(n))
            .collect();
        let numerals = Vec::from_iter(numerals.into_iter().take(3));
        let grammar = Grammar { machine: &machine, natural: model.natural, numerals: &numerals, budget };
        let (mut lists, mut options) = (Map::<_, Rc<[Candidate]>>::default(), Vec::new());
        for symbol in &symbols {
            let kind = (symbol.arity(), symbol.is_predicate());
            if !lists.contains_key(&kind) {
                let most = if kind.0 == 0 { most.isqrt() + numerals.len() } else { most };
                lists.insert(kind, grammar.candidates(kind.0, kind.1, model.width, most)?.into());
            }
            let (size, mut own) = (model.sizes.0.get(&symbol.range), lists[&kind].clone());
            if !symbol.is_predicate()
                && (size.is_some()
                    || (model.natural && !problem.builtins.is_empty() && builtins.on(symbol.range).is_none()))
            {
                let (all, top) = (
                    tuples(&mut symbol.domain.iter().copied(), 60),
                    size.map_or(f64::MAX, |&size| size as f64),
                );
                let is_inside = |own: &&Candidate| {
                    all.iter().all(|args| (0.0..top).contains(&machine.run(&own.codes[0], args)))
                };
                own = own.iter().filter(is_inside).cloned().collect();
                budget.spend(machine.ticks.take())?;
            }
            options.push(own);
        }
        let mut tests: Vec<Vec<Test>> = (0..=symbols.len()).map(|_| Vec::new()).collect();
        for clause in tested.into_iter().skip(usize::from(testing::injects(budget, Fault::SkippedAxiom))) {
            let variables = clause.variables();
            let scope =
                Scope { symbols: &symbols, variables: &variables, builtins: &builtins, width: model.width };
            let literal = |own: &crate::logic::Literal| {
                let atom = match own.atom.op {
                    Op::AtLeast(sort, n) => {
                        Code::Constant(f64::from(model.sizes.0.get(&sort).is_none_or(|&size| size >= n)))
                    }
                    _ => machine.translate(&own.atom, &scope).remove(0),
                };
                if own.positive { atom } else { atom.negated() }
            };
            let used = symbols_of(clause.atoms())
                .iter()
                .filter_map(|own| symbols.get_index_of(own))
                .fold(0, |all: Blame, at| all | 1 << at);
            let tuples = tuples(&mut variables.iter().map(|own| own.range), MOST_TUPLES);
            budget.spend(500 + 8 * tuples.len() as u64)?;
            let code = Code::Junction(1.0, clause.literals.iter().map(literal).collect());
            tests[(Blame::BITS - used.leading_zeros()) as usize].push(Test {
                clause,
                symbols: used,
                code,
                tuples,
                passed: HashMap::default(),
            });
        }
        Ok(Some(Search { problem, model, machine, symbols, options, picks: Vec::new(), tests, rest, budget }))
    }

    pub fn run(mut self) -> Limited<Option<Interpretation>> {
        Ok(self.extend()?.ok().map(|()| self.model))
    }

    fn extend(&mut self) -> Limited<Result<(), Blame>> {
        let depth = self.picks.len();
        if let Some(blame) = self.failed_test() {
            return Ok(Err(blame));
        }
        let Some(options) = self.options.get(depth).cloned() else { return self.prove() };
        let mut blame = 0;
        for (pick, candidate) in options.iter().enumerate() {
            self.budget.spend(4 + self.machine.ticks.take())?;
            self.picks.push(pick as u32);
            self.machine.readings.push(candidate.codes.clone());
            let Err(own) = self.extend()? else { return Ok(Ok(())) };
            self.picks.pop();
            self.machine.readings.pop();
            if own >> depth & 1 == 0 {
                return Ok(Err(own));
            }
            blame |= own & !(1 << depth);
        }
        Ok(Err(blame))
    }

    fn failed_test(&mut self) -> Option<Blame> {
        let (tests, machine) = (&mut self.tests[self.picks.len()], &self.machine);
        let fails = |test: &Test, args: &[f64]| machine.run(&test.code, args) == 0.0;
        if let Some(test) = tests.iter().find(|test| test.tuples.iter().take(3).any(|args| fails(test, args)))
        {
            return Some(test.symbols);
        }
        for test in tests {
            let key = picked(&self.picks, test.symbols);
            machine.ticks.set(machine.ticks.get() + 10);
            match test.passed.get(&key) {
                Some(Some(false)) => return Some(test.symbols),
                Some(_) => continue,
                None => {}
            }
            if let Some(at) = test.tuples.iter().position(|args| fails(test, args)) {
                test.tuples[..=at].rotate_right(1);
                return Some(test.symbols);
            }
            test.passed.insert(key, None);
        }
        None
    }

    fn prove(&mut self) -> Limited<Result<(), Blame>> {
        let reading = |(at, &symbol): (usize, &Symbol)| {
            (symbol, self.options[at][self.picks[at] as usize].definitions.clone())
        };
        self.model.readings = self.symbols.iter().enumerate().map(reading).collect();
        let mut reader = Reader::new(&self.model, self.problem).expect("it was tried before the search");
        for (at, &symbol) in self.symbols.iter().enumerate() {
            let goal = reader.closure(symbol, self.budget)?;
            if !holds(&reader, &goal, self.budget)? {
                return Ok(Err(1 << at));
            }
        }
        for test in self.tests.iter_mut().flatten() {
            let proved = test.passed.entry(picked(&self.picks, test.symbols)).or_default();
            if proved.is_none() {
                let goal = reader.goal(&test.clause.body().closed(), self.budget)?;
                *proved = Some(holds(&reader, &goal, self.budget)?);
            }
            if *proved == Some(false) {
                return Ok(Err(test.symbols));
            }
        }
        let used = symbols_of(self.rest.iter().flat_map(|own| own.atoms()));
        let blame =
            used.iter().filter_map(|own| self.symbols.get_index_of(own)).fold(0, |all, at| all | 1 << at);
        Ok(if self.rest.is_empty() || self.solve_rest()? { Ok(()) } else { Err(blame) })
    }

    /// Solves the ground clauses; if need be, with one symbol changed at the points that they name.
    fn solve_rest(&mut self) -> Limited<bool> {
        let builtins = Builtins::new(&self.problem.builtins);
        let named = subterms(self.rest.iter().flat_map(|own| own.atoms()));
        let (read, open): (Vec<Symbol>, Vec<Symbol>) = symbols_of(&named)
            .into_iter()
            .filter(|&own| builtins.meaning(own).is_none())
            .partition(|own| self.symbols.contains(own));
        for patched in [None].into_iter().chain(read.into_iter().filter(|own| own.arity() > 0).map(Some)) {
            let (mut model, sort) = (self.model.clone(), self.machine.laws.sorts[0]);
            let twin = |own: &Symbol| {
                Symbol::fresh(
                    own.name(),
                    &vec![sort; own.arity()],
                    if own.is_predicate() { own.range } else { sort },
                )
            };
            let unknown: Map<Symbol, Symbol> =
                open.iter().chain(&patched).map(|own| (*own, twin(own))).collect();
            for (&symbol, twin) in &unknown {
                let parameters = twin.parameters();
                model.readings.insert(
                    symbol,
                    vec![Definition { body: Term::app(*twin, terms_of(&parameters)), parameters }],
                );
            }
            let about: Vec<&Clause> = self
                .tests
                .iter()
                .flatten()
                .map(|own| own.clause)
                .filter(|own| patched.is_some_and(|f| symbols_of(own.atoms()).contains(&f)))
                .collect();
            let mut facts = Vec::from_iter(self.rest.iter().map(|own| own.body()));
            for clause in &about {
                let terms: Vec<Vec<Term>> = clause
                    .variables()
                    .iter()
                    .map(|x| named.iter().filter(|own| own.sort == x.range).cloned().collect())
                    .collect();
                facts.extend(
                    choices(&terms)
                        .take(MOST_INSTANCES)
                        .map(|own| clause.body().substitute(&clause.variables(), &own)),
                );
            }
            let Some(mut valuation) = self.solve(&model, &facts, &unknown)? else { continue };
            valuation.definitions.extend(patched.map(|f| (unknown[&f], self.model.readings[&f][0].clone())));
            for (&symbol, &twin) in &unknown {
                model.readings[&symbol] = Vec::from_iter(valuation.spelled_out(twin));
            }
            let (mut reader, mut is_model) =
                (Reader::new(&model, self.problem).expect("it was tried before the search"), true);
            for clause in about {
                let goal = reader.goal(&clause.body().closed(), self.budget)?;
                is_model = is_model && holds(&reader, &goal, self.budget)?;
            }
            if is_model {
                self.model = model;
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn solve(
        &self,
        model: &Interpretation,
        facts: &[Term],
        unknown: &Map<Symbol, Symbol>,
    ) -> Limited<Option<Valuation>> {
        let (mut reader, mut all) =
            (Reader::new(model, self.problem).expect("it was tried before the search"), Vec::new());
        for term in
            subterms(facts).iter().filter(|own| own.symbol().is_some_and(|own| unknown.contains_key(&own)))
        {
            let components = reader.read(term, self.budget)?;
            all.push(reader.inside(&components, term.sort));
        }
        for fact in facts {
            all.extend(reader.read(fact, self.budget)?);
        }
        let mut smt = Smt::new(&reader.laws.builtins);
        self.budget.spend(2000)?;
        smt.assert(Lit::TRUE, &Term::and(all.clone()), self.budget)?;
        // The solver takes `reciprocal` for any function.
        let is_exact = model.carrier != Carrier::Rationals
            || reader.laws.symbols.last().is_some_and(|own| !symbols_of(&all).contains(own));
        Ok((is_exact && smt.check(&[], self.budget)? && smt.valuation.satisfies(&all, self.budget)?)
            .then_some(smt.valuation))
    }
}

fn picked(picks: &[u32], symbols: Blame) -> Vec<u32> {
    picks.iter().enumerate().filter(|(at, _)| symbols >> at & 1 == 1).map(|(_, &pick)| pick).collect()
}

pub fn holds(reader: &Reader, goal: &Term, budget: &Budget) -> Limited<bool> {
    Ok(goal.is_true() || entails(&reader.laws, goal, effort::LEMMA, budget)?)
}
