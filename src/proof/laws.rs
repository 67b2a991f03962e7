//! The axioms of `card` and of the built-in theories, and linear arithmetic.

use super::derivation::is_meaningful;
use crate::budget::{Budget, Limited, Stop};
use crate::logic::builtin::{Builtins, Domain};

use crate::logic::{Meaning, Op, Rational, Term};
use crate::util::{HashMap, Map};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Law {
    /// `distinct(t1, ..., tn) -> card >= n`
    Count,
    /// Of `forall x. x = t1 | ... | x = tn`: it implies `card <= n`.
    Cover,
    /// Of a quantifier that spells out a bound: it is that bound.
    Spelled,
    /// Of `card >= n`: it holds for numbers and recursive datatypes.
    Infinite,
    /// Of `store(a, i, v)`: it has `v` at `i`.
    ReadSame,
    /// Of `store(a, i, v)` and `j`: unless `i = j`, it has at `j` what `a` has.
    ReadOther,
    /// Two arrays are equal, or differ at some index.
    Extensionality,
    /// Of a constructor's application: its selectors give the arguments.
    Constructor,
    /// Applications of two different constructors differ.
    Clash,
    /// Of a term of a datatype: one of the constructors builds it from its fields.
    Shape,
    /// Of some constructors' applications: each cannot be a field of the one before, all the way round.
    Acyclic,
    /// `a < b | a = b | b < a`
    Trichotomy,
    /// Of a quotient by a numeral, or a floor: it leaves a remainder in the right range.
    Rounding,
    /// Of a product: it is 0 only if a factor is.
    ZeroProduct,
}

impl Law {
    /// `None` if the law is not about such terms.
    pub fn formula(self, terms: &[Term], builtins: &Builtins) -> Option<Term> {
        let first = terms.first()?;
        let (meaning, builtin) = (builtins.meaning_of(first), builtins.on(first.sort));
        let of = |meaning: Meaning, args: &[&Term]| {
            let &(_, symbol) = builtin?.symbols.iter().find(|(own, _)| *own == meaning)?;
            Some(Term::app(symbol, args.iter().copied().cloned()))
        };
        let alike = terms.iter().all(|term| term.sort == first.sort && !term.sort.is_bool());
        Some(match (self, terms, &*first.args) {
            (Law::Count, ..) if alike => {
                Term::distinct(terms.to_vec()).implies(&Term::at_least(first.sort, terms.len()))
            }
            (Law::Cover, [_], [body]) => {
                let (true, &[x]) = first.binder()? else { return None };
                let cases = if body.op == Op::Or { &body.args } else { std::slice::from_ref(body) };
                let names = |case: &Term| {
                    case.op == Op::Eq && case.args[0] == x.term() && !case.args[1].unbound.contains(&x)
                };
                cases.iter().all(names).then(|| first.implies(&Term::at_most(x.range, cases.len())))?
            }
            (Law::Spelled, [_], _) => first.equals(&first.as_card()?),
            (Law::Infinite, [_], _) => {
                let Op::AtLeast(sort, _) = first.op else { return None };
                builtins.on(sort)?.is_infinite().then(|| first.clone())?
            }
            (Law::ReadSame, [_], [_, index, value]) if meaning == Some(Meaning::Store) => {
                of(Meaning::Select, &[first, index])?.equals(value)
            }
            (Law::ReadOther, [_, at], [array, index, _])
                if meaning == Some(Meaning::Store) && at.sort == index.sort =>
            {
                Term::or([
                    index.equals(at),
                    of(Meaning::Select, &[first, at])?.equals(&of(Meaning::Select, &[array, at])?),
                ])
            }
            (Law::Extensionality, [a, b], _) if alike => {
                let Domain::Arrays { index, .. } = builtin?.domain else { return None };
                // The binder is the same each time, so that the quantifier is one atom to later steps.
                let i = crate::logic::Symbol::canonical("i", index);
                let differ =
                    of(Meaning::Select, &[a, &i.term()])?.differs(&of(Meaning::Select, &[b, &i.term()])?);
                let is_new = !a.unbound.contains(&i) && !b.unbound.contains(&i);
                is_new.then(|| Term::or([a.equals(b), Term::exists(&[i], differ)]))?
            }
            (Law::Constructor, [_], fields) if builtins.is_constructed(first) => Term::and(
                builtin?
                    .selectors(first.symbol()?)
                    .zip(fields)
                    .map(|(own, field)| own.of([first]).equals(field)),
            ),
            (Law::Clash, [a, b], _)
                if alike && a.op != b.op && terms.iter().all(|own| builtins.is_constructed(own)) =>
            {
                a.differs(b)
            }
            (Law::Shape, [_], _) => builtin.filter(|own| own.is_datatype())?.shape(first),
            (Law::Acyclic, ..) if terms.iter().all(|own| builtins.is_constructed(own)) => {
                let is_outside = |(own, next): (&Term, &Term)| {
                    Term::and(
                        own.args
                            .iter()
                            .filter(|field| field.sort == next.sort)
                            .map(|field| field.differs(next)),
                    )
                };
                Term::or(terms.iter().zip(terms.iter().cycle().skip(1)).map(is_outside))
            }
            (Law::Trichotomy, [a, b], _) if alike => {
                Term::or([of(Meaning::Less, &[a, b])?, a.equals(b), of(Meaning::Less, &[b, a])?])
            }
            (Law::ZeroProduct, [_], [a, b]) if meaning == Some(Meaning::Multiply) => {
                let zero = Term::num(0, first.sort);
                Term::or([first.differs(&zero), a.equals(&zero), b.equals(&zero)])
            }
            (Law::Rounding, [_], [x, by @ ..]) => {
                let of = |meaning: Meaning, args: &[&Term]| {
                    let &(_, symbol) =
                        builtins.on(x.sort)?.symbols.iter().find(|(own, _)| *own == meaning)?;
                    Some(Term::app(symbol, args.iter().copied().cloned()))
                };
                let (low, width) = match (meaning?, by.first().map(|by| &by.op)) {
                    (Meaning::Divide, Some(Op::Num(n, _))) if !n.is_zero() && n.is_integer() => {
                        (of(Meaning::Multiply, &[&by[0], first])?, n.abs())
                    }
                    (Meaning::Floor, None) => (of(Meaning::ToReal, &[first])?, Rational::ONE),
                    _ => return None,
                };
                let high = of(Meaning::Add, &[&low, &Term::num(width, x.sort)])?;
                Term::and([of(Meaning::Less, &[x, &low])?.not(), of(Meaning::Less, &[x, &high])?])
            }
            _ => return None,
        })
    }
}

/// A constant, and a factor for each term that is not itself a sum.
#[derive(Clone, Default)]
pub struct Sum {
    pub factors: Map<Term, Rational>,
    pub constant: Rational,
}

impl Sum {
    pub fn add(&mut self, factor: &Rational, other: &Sum) {
        self.constant = &self.constant + &(factor * &other.constant);
        for (term, own) in &other.factors {
            let entry = self.factors.entry(term.clone()).or_default();
            *entry = &*entry + &(factor * own);
        }
        self.factors.retain(|_, factor| !factor.is_zero());
    }

    fn of(term: &Term, builtins: &Builtins, done: &mut HashMap<Term, Sum>, budget: &Budget) -> Limited<Sum> {
        if let Some(known) = done.get(term) {
            return Ok(known.clone());
        }
        use Meaning::*;
        let meaning = builtins
            .meaning_of(term)
            .filter(|own| matches!(own, Add | Subtract | Negate | Multiply | ToReal));
        let args =
            term.args.iter().filter(|_| meaning.is_some()).map(|arg| Sum::of(arg, builtins, done, budget));
        let (args, mut sum, minus) = (args.collect::<Limited<Vec<_>>>()?, Sum::default(), -&Rational::ONE);
        let cost: u64 =
            args.iter().flat_map(|arg| arg.factors.values().chain([&arg.constant])).map(Rational::cost).sum();
        budget.spend(10 + 4 * cost)?;
        match (meaning, &args[..], &term.op) {
            _ if cost > 1 << 20 => return Err(Stop::Memory),
            (Some(Add | ToReal), ..) => args.iter().for_each(|arg| sum.add(&Rational::ONE, arg)),
            (Some(Subtract), [a, b], _) => {
                [(Rational::ONE, a), (minus, b)].iter().for_each(|(sign, arg)| sum.add(sign, arg))
            }
            (Some(Negate), [a], _) => sum.add(&minus, a),
            (Some(Multiply), [a, b] | [b, a], _) if a.factors.is_empty() => sum.add(&a.constant, b),
            (.., Op::Num(value, _)) if is_meaningful(term, builtins) => sum.constant = value.clone(),
            _ => drop(sum.factors.insert(term.clone(), Rational::ONE)),
        }
        done.insert(term.clone(), sum.clone());
        Ok(sum)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relation {
    Equal,
    AtMost,
    Less,
}

/// A literal as `sum = 0`, `sum <= 0` or `sum < 0`. An inequality between integers is rounded.
pub fn constraint(literal: &Term, builtins: &Builtins, budget: &Budget) -> Limited<Option<(Sum, Relation)>> {
    let (atom, positive) = literal.literal();
    let (low, high, relation) = match (&*atom.args, positive) {
        _ if !literal.is_well_sorted => return Ok(None),
        ([a, b], true) if atom.op == Op::Eq && builtins.is_numeric(a.sort) => (a, b, Relation::Equal),
        _ if builtins.meaning_of(atom) != Some(Meaning::Less) => return Ok(None),
        ([a, b], true) => (a, b, Relation::Less),
        ([a, b], false) => (b, a, Relation::AtMost),
        _ => return Ok(None),
    };
    let done = &mut HashMap::default();
    let mut sum = Sum::of(low, builtins, done, budget)?;
    sum.add(&-&Rational::ONE, &Sum::of(high, builtins, done, budget)?);
    let unit = sum.factors.values().fold(Rational::ZERO, |gcd, factor| gcd.gcd(factor));
    let integral = sum.factors.keys().all(|term| builtins.domain(term.sort) == Some(Domain::Ints));
    if !integral || unit.is_zero() || relation == Relation::Equal {
        return Ok(Some((sum, relation)));
    }
    // Without its constant, the sum is a multiple of `unit`.
    let steps = &sum.constant / &unit;
    sum.constant =
        &unit * &if relation == Relation::Less { &steps.floor() + &Rational::ONE } else { steps.ceil() };
    Ok(Some((sum, Relation::AtMost)))
}

/// Whether a sum with no terms left breaks its relation.
pub fn is_absurd(sum: &Sum, relation: Relation) -> bool {
    sum.factors.is_empty()
        && match relation {
            Relation::Equal => !sum.constant.is_zero(),
            Relation::AtMost => sum.constant > Rational::ZERO,
            Relation::Less => !sum.constant.is_negative(),
        }
}

/// Farkas's lemma: whether the literals add up to something absurd. Only an equation may be subtracted.
pub fn farkas(summands: &[(Term, Rational)], builtins: &Builtins, budget: &Budget) -> Limited<bool> {
    let (mut total, mut strictest) = (Sum::default(), Relation::Equal);
    for (literal, factor) in summands {
        match constraint(literal, builtins, budget)? {
            Some((sum, relation)) if relation == Relation::Equal || *factor > Rational::ZERO => {
                budget.spend((total.factors.len() + sum.factors.len()) as u64 * factor.cost())?;
                total.add(factor, &sum);
                strictest = strictest.max(relation);
            }
            _ => return Ok(false),
        }
    }
    Ok(is_absurd(&total, strictest))
}
