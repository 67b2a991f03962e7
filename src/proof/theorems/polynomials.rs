//! Products of variables, for a checker that knows only linear arithmetic: terms are multiplied out,
//! so that each monomial is one unknown, and the rules of signs relate the monomials.

use crate::budget::{Budget, Limited};
use crate::logic::term::subterms;
use crate::logic::{Builtin, Meaning, Op, Rational, Symbol, Term};
use crate::util::{HashMap, Set};
use std::collections::BTreeMap;

/// The factor of each monomial, which lists its unknowns in order.
type Polynomial = BTreeMap<Vec<usize>, Rational>;

struct Ring<'a> {
    numbers: &'a Builtin,
    unknowns: Set<Term>,
    /// Of the terms that have been multiplied out.
    polynomials: HashMap<Term, Polynomial>,
    done: HashMap<Term, Term>,
    budget: &'a Budget,
}

fn sum(terms: impl Iterator<Item = (Vec<usize>, Rational)>) -> Polynomial {
    let mut total = Polynomial::new();
    for (monomial, factor) in terms {
        let entry = total.entry(monomial).or_default();
        *entry = &*entry + &factor;
    }
    total.retain(|_, factor| !factor.is_zero());
    total
}

fn product(p: &Polynomial, q: &Polynomial) -> Polynomial {
    sum(p.iter().flat_map(|(m, a)| {
        q.iter().map(move |(n, b)| {
            let mut monomial = [&m[..], n].concat();
            monomial.sort_unstable();
            (monomial, a * b)
        })
    }))
}

fn difference(p: Polynomial, q: Polynomial) -> Polynomial {
    sum(p.into_iter().chain(q.into_iter().map(|(monomial, factor)| (monomial, -&factor))))
}

impl Ring<'_> {
    fn meaning(&self, term: &Term) -> Option<Meaning> {
        self.numbers.symbols.iter().find(|(_, own)| Some(*own) == term.symbol()).map(|(meaning, _)| *meaning)
    }

    fn polynomial(&mut self, term: &Term) -> Polynomial {
        match (&term.op, self.polynomials.get(term)) {
            (_, Some(known)) => known.clone(),
            (Op::Num(value, _), _) => sum([(Vec::new(), value.clone())].into_iter()),
            _ => [(vec![self.unknowns.insert_full(term.clone()).0], Rational::ONE)].into(),
        }
    }

    fn term(&mut self, polynomial: Polynomial) -> Term {
        let (times, plus) = (self.numbers.symbol(Meaning::Multiply), self.numbers.symbol(Meaning::Add));
        let summands = polynomial.iter().map(|(monomial, factor)| {
            let number = Term::num(factor.clone(), self.numbers.sort);
            match monomial.iter().map(|&own| self.unknowns[own].clone()).reduce(|a, b| times.of([&a, &b])) {
                Some(own) if *factor == Rational::ONE => own,
                Some(own) => times.of([&number, &own]),
                None => number,
            }
        });
        let term =
            summands.reduce(|a, b| plus.of([&a, &b])).unwrap_or_else(|| Term::num(0, self.numbers.sort));
        self.polynomials.insert(term.clone(), polynomial);
        term
    }

    /// An operation on terms that are multiplied out, with their case distinctions moved outside.
    fn operate(&mut self, like: &Term, args: Vec<Term>) -> Limited<Term> {
        use Meaning::*;
        self.budget.spend(100)?;
        let meaning = self.meaning(like).filter(|own| matches!(own, Add | Subtract | Negate | Multiply));
        if meaning.is_none() {
            return Ok(like.rebuilt(args));
        }
        if let Some(at) = args.iter().position(|arg| arg.op == Op::Ite) {
            let mut arm = |index: usize| {
                let mut own = args.clone();
                own[at] = args[at].args[index].clone();
                self.operate(like, own)
            };
            return Ok(args[at].args[0].ite(&arm(1)?, &arm(2)?));
        }
        let (p, q) = (self.polynomial(&args[0]), self.polynomial(&args[args.len() - 1]));
        let size =
            |own: &Polynomial| own.iter().map(|(m, factor)| m.len() as u64 + factor.cost()).sum::<u64>();
        if size(&p) + size(&q) > 2_000 {
            return Err(crate::budget::Stop::Memory);
        }
        self.budget.spend(10 * size(&p) * size(&q))?;
        Ok(self.term(match meaning {
            Some(Add) => sum(p.into_iter().chain(q)),
            Some(Subtract) => difference(p, q),
            Some(Negate) => difference(Polynomial::new(), p),
            _ => product(&p, &q),
        }))
    }

    fn expanded(&mut self, term: &Term) -> Limited<Term> {
        if let Some(known) = self.done.get(term) {
            return Ok(known.clone());
        }
        let args = term.args.iter().map(|arg| self.expanded(arg)).collect::<Limited<_>>()?;
        let result = self.operate(term, args)?;
        self.done.insert(term.clone(), result.clone());
        Ok(result)
    }

    /// The polynomials that a term may be, by its case distinctions.
    fn arms(&mut self, term: &Term) -> Limited<Vec<Polynomial>> {
        self.budget.spend(20)?;
        Ok(if term.op == Op::Ite {
            [self.arms(&term.args[1])?, self.arms(&term.args[2])?].concat()
        } else {
            vec![self.polynomial(term)]
        })
    }

    /// The sign of each product of two sides or unknowns of `formula` that brings no new monomial.
    fn signs(&mut self, formula: &Term) -> Limited<Vec<Term>> {
        let (less, zero) = (self.numbers.symbol(Meaning::Less), Term::num(0, self.numbers.sort));
        let (mut factors, mut monomials) = (Set::<Polynomial>::default(), Set::<Vec<usize>>::default());
        for atom in subterms([formula]).iter().filter(|own| own.op == Op::Eq || own.symbol() == Some(less)) {
            for pair in crate::util::choices(&[self.arms(&atom.args[0])?, self.arms(&atom.args[1])?]) {
                self.budget.spend(50)?;
                monomials.extend(pair.iter().flat_map(Polynomial::keys).cloned());
                factors.insert(difference(pair[0].clone(), pair[1].clone()));
            }
        }
        let halves = monomials
            .iter()
            .filter(|own| own.len() > 1)
            .flat_map(|own| (1..own.len()).flat_map(|at| [own[..at].to_vec(), own[at..].to_vec()]));
        let halves: Vec<Vec<usize>> = halves.collect();
        factors.extend(halves.iter().map(|own| Polynomial::from([(own.clone(), Rational::ONE)])));
        monomials.extend(halves);
        factors.retain(|own| own.keys().any(|monomial| !monomial.is_empty()));
        let mut facts = Vec::new();
        for (p, q) in (0..factors.len())
            .flat_map(|j| (0..=j).map(move |i| (i, j)))
            .map(|(i, j)| (&factors[i], &factors[j]))
        {
            self.budget.spend(30 * (p.len() * q.len()) as u64)?;
            let both = product(p, q);
            if both.keys().all(|own| own.len() < 2 || monomials.contains(own)) {
                let [p, q, both] = [p.clone(), q.clone(), both].map(|own| self.term(own));
                let alike = [
                    Term::and([less.of([&zero, &p]), less.of([&zero, &q])]),
                    Term::and([less.of([&p, &zero]), less.of([&q, &zero])]),
                ];
                facts.push(both.equals(&zero).equals(&zero.is_one_of([&p, &q])));
                facts.push(less.of([&zero, &both]).equals(&Term::or(alike)));
            }
        }
        Ok(facts)
    }
}

/// A formula that is equivalent to the quantifier-free `formula`, where `reciprocal` is `1 / x`, and 0 at 0.
pub fn multiplied_out(
    formula: &Term,
    numbers: &Builtin,
    reciprocal: Option<Symbol>,
    budget: &Budget,
) -> Limited<Term> {
    let (times, parts) = (numbers.symbol(Meaning::Multiply), subterms([formula]));
    let is_product =
        |own: &Term| own.symbol() == Some(times) && !own.args.iter().any(|arg| matches!(arg.op, Op::Num(..)));
    let [zero, one] = [0, 1].map(|n| Term::num(n, numbers.sort));
    let inverse = |own: &Term| {
        own.args[0].equals(&zero).ite(&own.equals(&zero), &times.of([&own.args[0], own]).equals(&one))
    };
    let inverses: Vec<Term> = parts
        .iter()
        .filter(|own| own.symbol().is_some_and(|own| Some(own) == reciprocal))
        .map(inverse)
        .collect();
    if formula.has_quantifier || (inverses.is_empty() && !parts.iter().any(is_product)) {
        return Ok(formula.clone());
    }
    let mut ring = Ring {
        numbers,
        unknowns: Set::default(),
        polynomials: HashMap::default(),
        done: HashMap::default(),
        budget,
    };
    let expanded = ring.expanded(&Term::and(inverses).implies(formula))?;
    Ok(Term::and(ring.signs(&expanded)?).implies(&expanded))
}
