//! Finite models that the sweep through the sizes is slow to reach: linear ones modulo n, and
//! whatever there is at a power of two. They need not be smallest.

use super::Finder;
use crate::budget::{Budget, Limited};
use crate::effort;
use crate::logic::clause::clausify;
use crate::logic::fragment::cover;
use crate::logic::term::symbols_of;
use crate::logic::{Clause, Model, Op, Problem, Sizes, Symbol, Term, eval};
use crate::util::{Map, Set, advance, tuples};

const LARGEST_MODULUS: usize = 64;

/// A search that can be resumed after a stop.
pub struct Leaps {
    problem: Problem,
    clauses: Vec<Clause>,
    sizes: std::collections::VecDeque<usize>,
    /// The next to try.
    modulus: usize,
}

/// For each symbol a factor for each argument, and then a constant.
struct Forms<'a> {
    symbols: &'a Set<Symbol>,
    factors: Vec<Vec<usize>>,
    modulus: usize,
}

impl Forms<'_> {
    fn apply(&self, symbol: Symbol, args: impl Iterator<Item = usize>) -> usize {
        let own = &self.factors[self.symbols.get_index_of(&symbol).unwrap_or_default()];
        args.chain([1]).zip(own).map(|(arg, factor)| arg * factor).sum::<usize>() % self.modulus
    }

    /// Where `one` is 1 and every other variable is 0.
    fn value(&self, term: &Term, one: Option<Symbol>) -> usize {
        match term.symbol() {
            Some(symbol) => self.apply(symbol, term.args.iter().map(|arg| self.value(arg, one))),
            None => usize::from(term.variable() == one),
        }
    }

    /// An equation between linear forms holds everywhere if it does at these points.
    fn may_hold(&self, clause: &Clause, variables: &[Symbol]) -> bool {
        variables.iter().copied().map(Some).chain([None]).all(|one| {
            clause.literals.iter().any(|own| {
                (self.value(&own.atom.args[0], one) == self.value(&own.atom.args[1], one)) == own.positive
            })
        })
    }
}

impl Leaps {
    pub fn new(problem: &Problem, budget: &Budget) -> Limited<Leaps> {
        let clauses = clausify(&problem.sentences, budget)?;
        let is_algebra = problem.sorts.len() == 1
            && clauses.iter().flat_map(Clause::atoms).all(|own| own.op == Op::Eq && own.depth < 12);
        Ok(Leaps {
            problem: problem.clone(),
            clauses,
            sizes: [8, 16].into(),
            modulus: if is_algebra { 5 } else { usize::MAX },
        })
    }

    /// `floor` is the size that the sweep has reached.
    pub fn resume(&mut self, floor: usize, budget: &Budget) -> Limited<Option<Model>> {
        let linear = budget.turn(budget.left() / 2, |budget| {
            while self.modulus <= LARGEST_MODULUS {
                let found = budget.turn(effort::FACT, |budget| self.linear(budget))?.flatten();
                self.modulus += 1;
                if found.is_some() {
                    return Ok(found);
                }
            }
            Ok(None)
        })?;
        match linear.flatten() {
            None => {}
            found => return Ok(found),
        }
        // A size that takes long has often no model, so the others get their turns.
        self.sizes.retain(|&size| size > floor);
        while let Some(&size) = self.sizes.front() {
            self.sizes.rotate_left(1);
            if let Some(model) = self.at(size, budget)? {
                return Ok(Some(model));
            }
            self.sizes.pop_back();
        }
        if self.modulus <= LARGEST_MODULUS { budget.spend(budget.left()).map(|()| None) } else { Ok(None) }
    }

    /// A model in which each sort has this size, or as many elements as the axioms allow.
    pub fn at(&self, size: usize, budget: &Budget) -> Limited<Option<Model>> {
        let finder = Finder::new(&self.problem, budget)?;
        let caps: Map<_, _> =
            self.clauses.iter().filter_map(cover).chain(finder.fragment.caps.clone()).collect();
        let sizes: Sizes = self
            .problem
            .sorts
            .iter()
            .map(|sort| (*sort, caps.get(sort).map_or(size, |&cap| cap.min(size))))
            .collect();
        finder.find(&sizes, budget)
    }

    fn linear(&self, budget: &Budget) -> Limited<Option<Model>> {
        let mut symbols = symbols_of(self.clauses.iter().flat_map(Clause::atoms));
        symbols.sort_by_key(|own| own.arity() == 0);
        let mut due = vec![Vec::new(); symbols.len() + 1];
        for clause in &self.clauses {
            let last = symbols_of(clause.atoms()).iter().filter_map(|own| symbols.get_index_of(own)).max();
            due[last.map_or(0, |own| own + 1)].push((clause, clause.variables()));
        }
        let mut forms = Forms { symbols: &symbols, factors: Vec::new(), modulus: self.modulus };
        let is_small = symbols.len() < 100 && symbols.iter().all(|own| own.arity() < 4);
        if is_small { self.extend(&mut forms, &due, budget) } else { Ok(None) }
    }

    fn extend(
        &self,
        forms: &mut Forms,
        due: &[Vec<(&Clause, Vec<Symbol>)>],
        budget: &Budget,
    ) -> Limited<Option<Model>> {
        let depth = forms.factors.len();
        budget.spend(5 + 15 * due[depth].len() as u64)?;
        if !due[depth].iter().all(|(clause, variables)| forms.may_hold(clause, variables)) {
            return Ok(None);
        }
        let Some(next) = forms.symbols.get_index(depth) else {
            let mut model = Model::new([(self.problem.sorts[0], self.modulus)].into_iter().collect());
            for &symbol in forms.symbols {
                budget.spend(5 * model.sizes.cells(symbol) as u64)?;
                model.tables.insert(
                    symbol,
                    tuples(&model.sizes.domain(symbol))
                        .map(|args| forms.apply(symbol, args.into_iter()) as u32)
                        .collect(),
                );
            }
            let model = model.over(self.problem.symbols.iter().copied());
            return Ok(eval::is_model(&model, &self.problem, budget)?.then_some(model));
        };
        // By a change of units, a constant summand is 0 or 1 for most moduli; and small constants tell most forms apart.
        let mut ranges = vec![self.modulus; next.arity()];
        ranges.push(if next.arity() == 0 { 3 } else { 2 });
        forms.factors.push(vec![0; ranges.len()]);
        loop {
            if let Some(model) = self.extend(forms, due, budget)? {
                return Ok(Some(model));
            }
            if !advance(&mut forms.factors[depth], &ranges) {
                forms.factors.pop();
                return Ok(None);
            }
        }
    }
}

/// A ground term for each element of `model` that has one, the shallowest first.
pub fn element_names(model: &Model, symbols: &[Symbol], budget: &Budget) -> Limited<Vec<Term>> {
    let mut names: Map<_, Term> = Map::default();
    loop {
        let known = names.clone();
        for &symbol in symbols.iter().filter(|own| !own.is_predicate()) {
            for (args, value) in
                model.rows(symbol).filter(|(_, value)| !known.contains_key(&(symbol.range, *value)))
            {
                budget.spend(20)?;
                if let Some(args) = symbol
                    .domain
                    .iter()
                    .zip(args)
                    .map(|(&sort, arg)| known.get(&(sort, arg)).cloned())
                    .collect::<Option<Vec<_>>>()
                {
                    names.entry((symbol.range, value)).or_insert_with(|| Term::app(symbol, args));
                }
            }
        }
        if names.len() == known.len() {
            return Ok(names.into_values().collect());
        }
    }
}

/// The terms that name the elements of a model of all sentences but the last, which is usually the question.
pub fn telling_terms(problem: &Problem, budget: &Budget) -> Limited<Vec<Term>> {
    let axioms = problem.signature().with(problem.sentences.iter().rev().skip(1).cloned());
    let leaps = Leaps::new(&axioms, budget)?;
    for (size, ticks) in [(4, effort::GLANCE), (8, effort::FACT), (16, effort::SMOOTHNESS_FIRST)] {
        if let Some(model) = budget.turn(ticks, |budget| leaps.at(size, budget))?.flatten() {
            return element_names(&model, &axioms.constrained(), budget);
        }
    }
    Ok(Vec::new())
}
