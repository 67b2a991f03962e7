//! Models that are defined inside a structure whose laws are known. Each axiom becomes a sentence
//! about that structure, and is proved from its laws.

use super::polynomials::multiplied_out;
use super::{MISMATCH, classical, is_about};
use crate::budget::{Budget, Limited};
use crate::logic::builtin::{Builtins, Domain};
use crate::logic::term::terms_of;
use crate::logic::valuation::Definition;
use crate::logic::{Builtin, Meaning, Op, Problem, Sizes, Sort, Symbol, Term};
use crate::proof::{Checker, Checking, Purpose, require};
use crate::util::{HashMap, Map, pairs};

/// An infinite structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Carrier {
    Integers,
    Rationals,
    Trees,
    Sets,
    Shifts,
}

/// Every sort read as tuples over one carrier, and each symbol as terms over that.
#[derive(Clone)]
pub struct Interpretation {
    pub carrier: Carrier,
    /// The length of the tuples.
    pub width: usize,
    /// Only the numbers from 0 up, except in a built-in sort.
    pub natural: bool,
    /// These sorts have only so many numbers, from 0 up.
    pub sizes: Sizes,
    /// One for each component of the value, over the components of all arguments.
    pub readings: Map<Symbol, Vec<Definition>>,
}

impl Carrier {
    /// Its one sort, its operations and its laws.
    pub fn laws(self) -> Problem {
        let numbers = |name: &str, domain| Builtin::arithmetic(Sort::named(name), domain);
        match self {
            Carrier::Integers => {
                let mut own = numbers("integer", Domain::Ints);
                own.symbols.push((Meaning::Divide, Symbol::declared("div", &[own.sort; 2], own.sort)));
                Problem::over(&[own])
            }
            Carrier::Rationals => {
                let mut own = Problem::over(&[numbers("rational", Domain::Reals)]);
                own.symbols.insert(Symbol::declared("reciprocal", &[own.sorts[0]], own.sorts[0]));
                own
            }
            _ => classical::theory(&format!("{self:?}")).problem(),
        }
    }
}

/// Turns formulas about a problem into formulas about the carrier.
pub struct Reader<'a> {
    model: &'a Interpretation,
    builtins: Builtins,
    pub laws: Problem,
    done: HashMap<Term, Vec<Term>>,
}

impl<'a> Reader<'a> {
    /// `None` unless each built-in theory of the problem is the carrier's, and the bounds make sense.
    pub fn new(model: &'a Interpretation, problem: &Problem) -> Option<Reader<'a>> {
        let (laws, Interpretation { carrier, width, natural, sizes, .. }) = (model.carrier.laws(), model);
        // What is proved of the rationals is proved of every ordered field, and so of the reals.
        let is_carrier = |own: &Builtin| {
            let has = |numbers: &Builtin, meaning| numbers.symbols.iter().any(|(known, _)| *known == meaning);
            *width == 1
                && own.is_numeric()
                && !sizes.0.contains_key(&own.sort)
                && laws.builtins.first().is_some_and(|numbers| {
                    numbers.domain == own.domain
                        && own.symbols.iter().all(|&(meaning, _)| has(numbers, meaning))
                })
        };
        let fits = problem.builtins.iter().all(is_carrier)
            && (1..=4).contains(width)
            && (*carrier == Carrier::Integers || (!natural && sizes.0.is_empty()))
            && sizes.0.values().all(|size| *width == 1 && (1..1 << 32).contains(size));
        fits.then(|| Reader {
            model,
            builtins: Builtins::new(&problem.builtins),
            laws,
            done: HashMap::default(),
        })
    }

    /// Says that some components are those of an element of `sort`.
    pub fn inside(&self, components: &[Term], sort: Sort) -> Term {
        let size = self.model.sizes.0.get(&sort);
        if sort.is_bool() || self.builtins.on(sort).is_some() || (size.is_none() && !self.model.natural) {
            return Term::truth(true);
        }
        let below = |own: &Term, n: usize| {
            self.laws.builtins[0].symbol(Meaning::Less).of([own, &Term::num(n as i64, own.sort)])
        };
        Term::and(
            components
                .iter()
                .flat_map(|own| [below(own, 0).not()].into_iter().chain(size.map(|&n| below(own, n)))),
        )
    }

    /// The components of a term; for a formula, one formula. Each free symbol must have its reading.
    pub fn read(&mut self, term: &Term, budget: &Budget) -> Limited<Vec<Term>> {
        if let Some(known) = self.done.get(term) {
            return Ok(known.clone());
        }
        budget.spend(60)?;
        let (args, sort) = (
            term.args.iter().map(|arg| self.read(arg, budget)).collect::<Limited<Vec<_>>>()?,
            self.laws.sorts[0],
        );
        let equal = |i: usize, j: usize| Term::and(args[i].iter().zip(&args[j]).map(|(a, b)| a.equals(b)));
        let components = match &term.op {
            Op::Var(own) if own.is_predicate() => vec![term.clone()],
            Op::Var(own) => (0..self.model.width)
                .map(|index| Symbol::bound(&component(own.name(), index, self.model.width), sort).term())
                .collect(),
            Op::Num(value, _) => vec![Term::num(value.clone(), sort)],
            Op::AtLeast(own, n) => {
                vec![Term::truth(self.model.sizes.0.get(own).is_none_or(|size| size >= n))]
            }
            Op::Eq => vec![equal(0, 1)],
            Op::Distinct => vec![Term::and(
                pairs(args.len())
                    .map(|(i, j)| budget.spend(30).map(|()| equal(i, j).not()))
                    .collect::<Limited<Vec<_>>>()?,
            )],
            Op::Ite => args[1].iter().zip(&args[2]).map(|(a, b)| args[0][0].ite(a, b)).collect(),
            Op::App(symbol) => match self.builtins.meaning(*symbol) {
                Some(meaning) => vec![Term::app(self.laws.builtins[0].symbol(meaning), args.concat())],
                None => self.model.readings[symbol]
                    .iter()
                    .map(|own| own.body.substitute(&own.parameters, &args.concat()))
                    .collect(),
            },
            Op::Forall(variables) | Op::Exists(variables) => {
                let (mut bound, mut guards) = (Vec::new(), Vec::new());
                for variable in variables {
                    let own = self.read(&variable.term(), budget)?;
                    guards.push(self.inside(&own, variable.range));
                    bound.extend(own.iter().filter_map(Term::variable));
                }
                let (guard, body) = (Term::and(guards), &args[0][0]);
                vec![match term.op {
                    Op::Forall(_) => Term::forall(&bound, self.linear(&guard.implies(body), budget)?),
                    _ => Term::exists(&bound, Term::and([guard, body.clone()])),
                }]
            }
            _ => vec![term.rebuilt(args.concat())],
        };
        self.done.insert(term.clone(), components.clone());
        Ok(components)
    }

    fn linear(&self, formula: &Term, budget: &Budget) -> Limited<Term> {
        let reciprocal =
            self.laws.symbols.last().copied().filter(|_| self.model.carrier == Carrier::Rationals);
        match self.laws.builtins.first().filter(|own| own.is_numeric()) {
            Some(numbers) => multiplied_out(formula, numbers, reciprocal, budget),
            None => Ok(formula.clone()),
        }
    }

    /// What a sentence says of the carrier.
    pub fn goal(&mut self, sentence: &Term, budget: &Budget) -> Limited<Term> {
        let own = self.read(sentence, budget)?.remove(0);
        if sentence.has_quantifier { Ok(own) } else { self.linear(&own, budget) }
    }

    /// Says that the values of a symbol are elements of its sort.
    pub fn closure(&mut self, symbol: Symbol, budget: &Budget) -> Limited<Term> {
        let (call, mut guards) = (Term::app(symbol, terms_of(&symbol.parameters())), Vec::new());
        for part in call.args.iter().chain([&call]) {
            let components = self.read(part, budget)?;
            guards.push(self.inside(&components, part.sort));
        }
        let value = guards.remove(symbol.arity());
        Ok(self.linear(&Term::and(guards).implies(&value), budget)?.closed())
    }
}

/// The name of one component of a variable.
pub fn component(name: &str, index: usize, width: usize) -> String {
    if width == 1 { name.into() } else { format!("{name}{}", index + 1) }
}

impl Checker<'_, '_> {
    pub(super) fn interpretation(&mut self, problem: &Problem, model: &Interpretation) -> Checking {
        let mut reader = Reader::new(model, problem).ok_or(MISMATCH)?;
        let (laws, sort) = (reader.laws.clone(), reader.laws.sorts[0]);
        let free: Vec<Symbol> =
            problem.constrained().into_iter().filter(|&own| reader.builtins.meaning(own).is_none()).collect();
        for &symbol in &free {
            let (count, range) = if symbol.is_predicate() { (1, symbol.range) } else { (model.width, sort) };
            let fits = |own: &Definition| {
                own.defines(&vec![sort; symbol.arity() * model.width], range)
                    && is_about(&laws, std::slice::from_ref(&own.body))
            };
            require(
                model.readings.get(&symbol).is_some_and(|own| own.len() == count && own.iter().all(fits)),
                "a symbol has no reading of its type",
            )?;
        }
        for symbol in free {
            self.entail(Purpose::Law, &laws, &reader.closure(symbol, self.budget)?)?;
        }
        for sentence in &problem.sentences {
            self.entail(Purpose::Axiom, &laws, &reader.goal(sentence, self.budget)?)?;
        }
        self.satisfied(problem, None)
    }
}
