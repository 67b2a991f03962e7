//! The terms that a symbol may be read as, simplest first. Of those that agree on all sample
//! arguments, only the first is kept.

use super::machine::{Code, Machine};
use crate::budget::{Budget, Limited};
use crate::logic::symbol::variable_name;
use crate::logic::term::{terms_of, variables};
use crate::logic::valuation::Definition;
use crate::logic::{Meaning, Rational, Symbol, Term};
use crate::proof::theorems::classical;
use crate::proof::theorems::interpretation::{Carrier, component};
use crate::util::{HashSet, choices, pairs};
use std::rc::Rc;

#[derive(Clone)]
pub struct Candidate {
    pub definitions: Vec<Definition>,
    pub codes: Rc<[Code]>,
}

pub struct Grammar<'a> {
    pub machine: &'a Machine,
    pub natural: bool,
    /// Numerals and sizes that the problem mentions.
    pub numerals: &'a [i64],
    pub budget: &'a Budget,
}

/// A term with its values on the sample arguments.
type Sampled = (Term, Vec<f64>);

/// All tuples of values, or `most` of them at random.
pub fn sample_tuples<T: Copy>(lists: &[Vec<T>], most: usize) -> Vec<Vec<T>> {
    let mut rng = fastrand::Rng::with_seed(1);
    if crate::util::product(lists.iter().map(Vec::len)) > most {
        return (0..most).map(|_| lists.iter().map(|own| own[rng.usize(..own.len())]).collect()).collect();
    }
    let mut all: Vec<Vec<T>> = choices(lists).collect();
    rng.shuffle(&mut all);
    all
}

/// Some elements of a carrier, the plainest first.
pub fn samples(carrier: Carrier, natural: bool) -> Vec<f64> {
    match carrier {
        Carrier::Integers if !natural => vec![0.0, 1.0, 2.0, -1.0, -2.0, 3.0, 7.0],
        Carrier::Rationals => vec![0.0, 1.0, 2.0, -1.0, 0.5, -2.5, 3.0],
        Carrier::Shifts => vec![0.0, 1.0, 2.0, 3.0],
        _ => vec![0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 11.0],
    }
}

impl Grammar<'_> {
    fn is_numeric(&self) -> bool {
        matches!(self.machine.carrier, Carrier::Integers | Carrier::Rationals)
    }

    fn number(&self, n: impl Into<Rational>) -> Term {
        Term::num(n, self.machine.laws.sorts[0])
    }

    fn of(&self, meaning: Meaning, a: &Term, b: &Term) -> Term {
        self.machine.laws.builtins[0].symbol(meaning).of([a, b])
    }

    /// The operations as terms in `x` and `y`, by their arity.
    fn operations(&self, [x, y]: [&Term; 2]) -> [Vec<Term>; 3] {
        use Meaning::*;
        let laws = &self.machine.laws;
        if !self.is_numeric() {
            let theory = classical::theory(&format!("{:?}", self.machine.carrier));
            let is_partial = |own: &Symbol| {
                laws.builtins
                    .iter()
                    .flat_map(|own| &own.symbols)
                    .any(|&(meaning, symbol)| symbol == *own && matches!(meaning, Selector(..)))
            };
            let own = laws.symbols.iter().filter(|own| !own.is_predicate() && !is_partial(own));
            let plain = own.map(|&own| Term::app(own, [x, y].into_iter().take(own.arity()).cloned()));
            let defined = theory
                .abbreviations
                .iter()
                .map(|own| own.body.substitute(&own.parameters, &[x.clone(), y.clone()]));
            let all: Vec<Term> = plain.chain(defined).collect();
            return [0, 1, 2]
                .map(|arity| all.iter().filter(|own| own.unbound.len() == arity).cloned().collect());
        }
        let ([zero, one, two], less) = ([0, 1, 2].map(|n| self.number(n)), self.of(Less, x, y));
        let minus = |a: &Term, b: &Term| {
            if self.natural {
                self.of(Less, b, a).ite(&self.of(Subtract, a, b), &zero)
            } else {
                self.of(Subtract, a, b)
            }
        };
        let mut unary = vec![self.of(Add, x, &one), minus(x, &one)];
        let mut binary =
            vec![self.of(Add, x, y), self.of(Multiply, x, y), less.ite(x, y), less.ite(y, x), minus(x, y)];
        unary.extend((!self.natural).then(|| laws.builtins[0].symbol(Negate).of([x])));
        unary.push(self.of(Multiply, &two, x));
        if self.machine.carrier == Carrier::Rationals {
            let half = |own: &Term| self.of(Multiply, &self.number(Rational::Small(1, 2)), own);
            unary.extend([half(x), laws.symbols[laws.symbols.len() - 1].of([x])]);
            binary.push(half(&self.of(Add, x, y)));
        } else {
            let remainder = |n: i64| {
                self.of(
                    Subtract,
                    x,
                    &self.of(Multiply, &self.number(n), &self.of(Divide, x, &self.number(n))),
                )
            };
            unary.push(self.of(Divide, x, &two));
            unary.extend(
                [2].iter().chain(self.numerals).filter(|n| (2..=12).contains(*n)).map(|&n| remainder(n)),
            );
        }
        binary.push(x.equals(y).ite(&one, &zero));
        [[0, 1].iter().chain(self.numerals).map(|&n| self.number(n)).collect(), unary, binary]
    }

    fn arguments(&self, count: usize) -> Vec<Vec<f64>> {
        sample_tuples(
            &vec![samples(self.machine.carrier, self.natural); count],
            if count > 2 { 80 } else { 49 },
        )
    }

    fn terms(&self, parameters: &[Symbol], most: usize) -> Limited<Vec<Sampled>> {
        let ([x, y], tuples) = (variables(self.machine.laws.sorts[0]), self.arguments(parameters.len()));
        let ([constants, unary, binary], holes) = (self.operations([&x, &y]), [x.unbound[0], y.unbound[0]]);
        let (mut by_cost, mut seen, mut count) = (vec![Vec::<Sampled>::new()], HashSet::default(), 0);
        let leaves = (0..parameters.len())
            .map(|at| (parameters[at].term(), tuples.iter().map(|own| own[at]).collect()));
        by_cost.push(leaves.collect());
        seen.extend(by_cost[1].iter().map(|(_, values)| fingerprint(values)));
        for cost in 2..10 {
            let (mut found, nothing) = (Vec::new(), (x.clone(), vec![0.0; tuples.len()]));
            let mut combinations: Vec<(&[Term], Vec<&Sampled>, Vec<&Sampled>)> = Vec::new();
            combinations.extend((cost == 2).then(|| (&constants[..], vec![&nothing], vec![&nothing])));
            combinations.extend((1..cost - 1).map(|left| {
                (&binary[..], by_cost[left].iter().collect(), by_cost[cost - 1 - left].iter().collect())
            }));
            combinations.push((&unary, by_cost[cost - 1].iter().collect(), vec![&nothing]));
            for (operations, lefts, rights) in combinations {
                for operation in operations {
                    let code = self.machine.compile(operation, &holes);
                    for (a, b) in lefts.iter().flat_map(|a| rights.iter().map(move |b| (a, b))) {
                        if count + found.len() >= most {
                            break;
                        }
                        let values: Vec<f64> =
                            a.1.iter().zip(&b.1).map(|(&a, &b)| self.machine.run(&code, &[a, b])).collect();
                        self.budget.spend(20 + self.machine.ticks.take())?;
                        if seen.insert(fingerprint(&values)) {
                            let term = operation.substitute(&holes, &[a.0.clone(), b.0.clone()]);
                            let quarters = 4.0 * values[0];
                            let is_numeral = self.is_numeric() && term.is_ground() && quarters.fract() == 0.0;
                            found.push((
                                if is_numeral {
                                    self.number(&Rational::from(quarters as i64) / &Rational::from(4))
                                } else {
                                    term
                                },
                                values,
                            ));
                        }
                    }
                }
            }
            count += found.len();
            by_cost.push(found);
        }
        Ok(by_cost.concat())
    }

    fn formulas(&self, parameters: &[Symbol], most: usize) -> Limited<Vec<Term>> {
        let (terms, tuples, laws) =
            (self.terms(parameters, most / 2)?, self.arguments(parameters.len()), &self.machine.laws);
        let relations: Vec<Symbol> = laws.symbols.iter().copied().filter(|own| own.is_predicate()).collect();
        let mut atoms = vec![Term::truth(false)];
        if self.is_numeric() {
            let (less, at_most) = (
                |a: &Term, b: &Term| self.of(Meaning::Less, a, b),
                |a: &Term, b: &Term| self.of(Meaning::Less, b, a).not(),
            );
            let chain = |a: &Term, b: &Term, c: &Term| Term::and([less(a, b), less(b, c)]);
            let distance = |a: &Term, b: &Term| {
                less(a, b).ite(&self.of(Meaning::Subtract, b, a), &self.of(Meaning::Subtract, a, b))
            };
            match &terms_of(parameters)[..] {
                [x, y, z] => {
                    for [a, b, c] in [[x, y, z], [y, x, z], [x, z, y]] {
                        let weakly = |a: &Term, c: &Term| Term::and([at_most(a, b), at_most(b, c)]);
                        atoms.extend([
                            Term::or([chain(a, b, c), chain(c, b, a)]),
                            Term::or([weakly(a, c), weakly(c, a)]),
                            chain(a, b, c),
                            weakly(a, c),
                        ]);
                    }
                    atoms.push(Term::or([chain(x, y, z), chain(y, z, x), chain(z, x, y)]));
                }
                [x, y, z, w] => {
                    let [first, second] = [(x, y), (z, w)].map(|(a, b)| distance(a, b));
                    atoms.extend([
                        first.equals(&second),
                        self.of(Meaning::Add, x, w).equals(&self.of(Meaning::Add, y, z)),
                    ]);
                }
                _ => {}
            }
        }
        let (mut seen, mut found) = (HashSet::default(), Vec::new());
        let sides = (0..terms.len()).flat_map(|j| (0..j.min(parameters.len() + 2)).map(move |i| (i, j)));
        let compared = sides.flat_map(|(i, j)| {
            let (a, b) = (&terms[i].0, &terms[j].0);
            relations
                .iter()
                .flat_map(|own| [own.of([a, b]), own.of([b, a])])
                .chain([a.equals(b)])
                .collect::<Vec<_>>()
        });
        for formula in atoms.into_iter().chain(compared).flat_map(|own| [own.clone(), own.not()]) {
            let code = self.machine.compile(&formula, parameters);
            let values: Vec<f64> = tuples.iter().map(|own| self.machine.run(&code, own)).collect();
            self.budget.spend(100 + self.machine.ticks.take())?;
            found.extend(seen.insert(fingerprint(&values)).then_some(formula));
            if found.len() >= most {
                break;
            }
        }
        Ok(found)
    }

    fn scalars(&self, parameters: &[Symbol], is_predicate: bool, most: usize) -> Limited<Vec<Term>> {
        if is_predicate {
            return self.formulas(parameters, most);
        }
        let mut all: Vec<Term> = self.terms(parameters, most)?.into_iter().map(|(own, _)| own).collect();
        // After the first round, a case distinction by the order of two arguments.
        if let [x, y] = &terms_of(parameters)[..]
            && self.is_numeric()
            && all.len() > 100
        {
            let ([_, _, binary], less) = (self.operations([x, y]), self.of(Meaning::Less, x, y));
            let arms = choices(&[binary, all[..8].to_vec()]).collect::<Vec<_>>();
            all.extend(arms.iter().flat_map(|own| [less.ite(&own[0], &own[1]), less.ite(&own[1], &own[0])]));
        }
        Ok(all)
    }

    /// On pairs of numbers: the classical products and orders, then each component on its own.
    fn on_pairs(&self, parameters: &[Symbol], is_predicate: bool, most: usize) -> Limited<Vec<Vec<Term>>> {
        use Meaning::*;
        let halves = [0, 1].map(|half| parameters.iter().copied().skip(half).step_by(2).collect::<Vec<_>>());
        let (firsts, mut all) = (self.scalars(&halves[0], is_predicate, most / 2)?, Vec::new());
        let second = |own: &Term| own.substitute(&halves[0], &terms_of(&halves[1]));
        match (&terms_of(parameters)[..], is_predicate) {
            ([a, b], false) => all.push(vec![b.clone(), a.clone()]),
            ([a, b, c, d], false) => {
                let (excess, times) = (
                    |p: &Term, q: &Term| self.of(Less, q, p).ite(&self.of(Subtract, p, q), &self.number(0)),
                    |p: &Term, q: &Term| self.of(Multiply, p, q),
                );
                all.extend([
                    vec![self.of(Add, a, &excess(c, b)), self.of(Add, d, &excess(b, c))],
                    vec![times(a, c), self.of(Add, &times(a, d), b)],
                    vec![
                        self.of(Subtract, &times(a, c), &times(b, d)),
                        self.of(Add, &times(a, d), &times(b, c)),
                    ],
                    vec![times(a, c), self.of(Add, &times(a, d), &times(b, c))],
                    vec![b.clone(), c.clone()],
                ]);
            }
            ([a, b, c, d], true) => {
                let lexicographic =
                    |[a, b, c, d]: [&Term; 4]| a.equals(c).ite(&self.of(Less, b, d), &self.of(Less, a, c));
                all.extend([vec![lexicographic([a, b, c, d])], vec![lexicographic([c, d, a, b]).not()]]);
            }
            _ => {}
        }
        let alike = firsts.iter().map(|own| (own, own));
        let mixed =
            pairs(firsts.len()).flat_map(|(i, j)| [(&firsts[i], &firsts[j]), (&firsts[j], &firsts[i])]);
        let mut mixed: Vec<_> = mixed.take(50 * most).collect();
        mixed.sort_by_cached_key(|(a, b)| firsts.iter().rposition(|own| own == *a || own == *b));
        for (a, b) in alike.chain(mixed.into_iter().take(most / 2 + 6)) {
            self.budget.spend(200)?;
            all.push(if is_predicate {
                vec![Term::and([a.clone(), second(b)])]
            } else {
                vec![a.clone(), second(b)]
            });
        }
        Ok(all)
    }

    pub fn candidates(
        &self,
        arity: usize,
        is_predicate: bool,
        width: usize,
        most: usize,
    ) -> Limited<Vec<Candidate>> {
        let parameter = |at: usize| {
            Symbol::bound(
                &component(&variable_name(at / width), at % width, width),
                self.machine.laws.sorts[0],
            )
        };
        let parameters: Vec<Symbol> = (0..arity * width).map(parameter).collect();
        let bodies = match width {
            1 => self.scalars(&parameters, is_predicate, most)?.into_iter().map(|own| vec![own]).collect(),
            _ => self.on_pairs(&parameters, is_predicate, most)?,
        };
        self.budget.spend(150 * bodies.len() as u64)?;
        let candidate = |bodies: Vec<Term>| Candidate {
            codes: bodies.iter().map(|own| self.machine.compile(own, &parameters)).collect(),
            definitions: bodies
                .into_iter()
                .map(|body| Definition { parameters: parameters.clone(), body })
                .collect(),
        };
        Ok(bodies.into_iter().map(candidate).collect())
    }
}

fn fingerprint(values: &[f64]) -> Vec<i64> {
    values.iter().map(|own| if own.is_nan() { i64::MIN } else { (own * 1024.0).round() as i64 }).collect()
}
