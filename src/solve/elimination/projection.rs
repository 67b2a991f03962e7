//! Model-based projection: of the literals that one model satisfies, what remains without some unknowns
//! (Loos and Weispfenning for the reals, Cooper for the integers).

use crate::budget::{Budget, Limited, Stop};
use crate::logic::builtin::{Builtins, Domain};
use crate::logic::term::symbols_of;
use crate::logic::valuation::ValueEvaluator;
use crate::logic::{Meaning, Op, Rational, Sort, Symbol, Term, Valuation, Value};
use crate::proof::laws::{Relation, Sum, constraint};
use crate::util::{HashMap, Set};

/// A conjunction that holds in `model`, and implies that some values of the unknowns satisfy `body`. There are finitely many such.
pub fn project(model: &Valuation, unknowns: &[Term], body: &Term, budget: &Budget) -> Limited<Term> {
    let mut cube = Cube {
        builtins: &model.builtins,
        evaluator: model.evaluator(budget),
        unknowns: Default::default(),
        constraints: Vec::new(),
        rest: Set::default(),
        done: HashMap::default(),
        involved: HashMap::default(),
        budget,
    };
    let case = cube.projection(unknowns, body)?;
    // A case that the model does not satisfy would come back for ever.
    if cube.holds(&case)? { Ok(case) } else { Err(Stop::Effort) }
}

#[derive(Clone)]
enum Constraint {
    Compares(Sum, Relation),
    Divides(Rational, Sum),
}

/// The literals that one model satisfies.
struct Cube<'a> {
    builtins: &'a Builtins,
    evaluator: ValueEvaluator<'a>,
    /// Those to be eliminated, with their values.
    unknowns: crate::util::Map<Term, Rational>,
    constraints: Vec<Constraint>,
    /// The literals that have no unknown.
    rest: Set<Term>,
    done: HashMap<Term, Term>,
    involved: HashMap<Term, bool>,
    budget: &'a Budget,
}

fn scaled(factor: &Rational, sum: &Sum) -> Sum {
    let mut product = Sum::default();
    product.add(factor, sum);
    product
}

fn lcm(a: &Rational, b: &Rational) -> Rational {
    (&(a * b) / &a.gcd(b)).abs()
}

fn remainder(a: &Rational, by: &Rational) -> Rational {
    a - &(by * &a.div_euclid(by))
}

impl Cube<'_> {
    fn projection(&mut self, unknowns: &[Term], body: &Term) -> Limited<Term> {
        for unknown in unknowns {
            let value = self.number(unknown)?;
            self.unknowns.insert(unknown.clone(), value);
        }
        if !self.holds(body)? {
            return Err(Stop::Effort);
        }
        self.justify(body)?;
        let mut order: Vec<Term> = self.unknowns.keys().cloned().collect();
        order.sort_by_key(|own| self.is_integer(own));
        for unknown in &order {
            self.budget.spend(200 * self.constraints.len() as u64)?;
            let (with, without) = std::mem::take(&mut self.constraints).into_iter().partition(
                |(Constraint::Compares(sum, _) | Constraint::Divides(_, sum))| {
                    sum.factors.contains_key(unknown)
                },
            );
            self.constraints = without;
            if self.is_integer(unknown) {
                self.project_integer(unknown, with)?
            } else {
                self.project_real(unknown, with)?
            }
        }
        let literals = self.constraints.iter().map(|own| self.literal(own)).collect::<Limited<Vec<_>>>()?;
        Ok(Term::and(self.rest.iter().cloned().chain(literals)))
    }

    fn is_integer(&self, term: &Term) -> bool {
        self.builtins.domain(term.sort) == Some(Domain::Ints)
    }

    fn holds(&mut self, formula: &Term) -> Limited<bool> {
        Ok(self.evaluator.value(formula)? == Some(Value::Truth(true)))
    }

    fn number(&mut self, term: &Term) -> Limited<Rational> {
        match (self.unknowns.get(term), self.evaluator.value(term)?) {
            (Some(own), _) => Ok(own.clone()),
            (_, Some(Value::Number(own))) => Ok(own),
            _ => Err(Stop::Effort),
        }
    }

    fn value(&mut self, sum: &Sum) -> Limited<Rational> {
        sum.factors.iter().try_fold(sum.constant.clone(), |total, (term, factor)| {
            Ok(&total + &(factor * &self.number(term)?))
        })
    }

    fn is_involved(&mut self, term: &Term) -> bool {
        if let Some(&known) = self.involved.get(term) {
            return known;
        }
        let found = self.unknowns.contains_key(term) || term.args.iter().any(|arg| self.is_involved(arg));
        self.involved.insert(term.clone(), found);
        found
    }

    /// Collects enough literals to give the formula the truth value that it has.
    fn justify(&mut self, formula: &Term) -> Limited<()> {
        self.budget.spend(20)?;
        if self.done.insert(formula.clone(), formula.clone()).is_some() {
            return Ok(());
        }
        let (holds, args) = (self.holds(formula)?, &formula.args);
        match &formula.op {
            _ if !self.is_involved(formula) => drop(self.rest.insert(formula.signed(holds))),
            Op::And | Op::Or if holds == (formula.op == Op::Or) => {
                let mut decisive = Vec::new();
                for arg in args {
                    decisive.extend((self.holds(arg)? == holds).then_some(arg));
                }
                let best = decisive.into_iter().min_by_key(|own| (!self.done.contains_key(*own), own.depth));
                self.justify(best.ok_or(Stop::Effort)?)?;
            }
            Op::Implies => self.justify(&Term::or([args[0].not(), args[1].clone()]))?,
            Op::Ite => {
                let arm = if self.holds(&args[0])? { 1 } else { 2 };
                [0, arm].iter().try_for_each(|&at| self.justify(&args[at]))?;
            }
            Op::Distinct => self.justify(&crate::logic::clause::differences(args, self.budget)?)?,
            Op::Not | Op::And | Op::Or | Op::Iff => args.iter().try_for_each(|arg| self.justify(arg))?,
            _ => {
                let (a, b) = (self.linear(&args[0])?, self.linear(&args[1])?);
                let literal = match (&formula.op, holds) {
                    (Op::Eq, false) if self.number(&args[0])? < self.number(&args[1])? => {
                        self.of(Meaning::Less, &a, &b)?
                    }
                    (Op::Eq, false) => self.of(Meaning::Less, &b, &a)?,
                    _ => Term::new(formula.op.clone(), vec![a, b]).signed(holds),
                };
                self.require(&literal)?;
            }
        }
        Ok(())
    }

    fn of(&self, meaning: Meaning, a: &Term, b: &Term) -> Limited<Term> {
        Ok(self.operation(meaning, a.sort)?.of([a, b]))
    }

    fn operation(&self, meaning: Meaning, argument: Sort) -> Limited<Symbol> {
        let mut all = self.builtins.all().flat_map(|own| &own.symbols);
        all.find(|(own, symbol)| *own == meaning && symbol.domain.first() == Some(&argument))
            .map(|own| own.1)
            .ok_or(Stop::Effort)
    }

    fn require(&mut self, literal: &Term) -> Limited<()> {
        let (sum, relation) = constraint(literal, self.builtins, self.budget)?.ok_or(Stop::Effort)?;
        let hides = |own: &Term| {
            !self.unknowns.contains_key(own)
                && symbols_of([own])
                    .iter()
                    .any(|symbol| symbol.arity() == 0 && self.unknowns.contains_key(&symbol.term()))
        };
        if sum.factors.keys().any(hides) {
            return Err(Stop::Effort);
        }
        self.constraints.push(Constraint::Compares(sum, relation));
        Ok(())
    }

    /// The term with its case distinctions made, and a further unknown for each quotient and floor.
    fn linear(&mut self, term: &Term) -> Limited<Term> {
        if let Some(known) = self.done.get(term) {
            return Ok(known.clone());
        }
        let result = match (&term.op, self.builtins.meaning_of(term)) {
            _ if !self.is_involved(term) => term.clone(),
            (Op::Ite, _) => {
                self.justify(&term.args[0])?;
                let arm = if self.holds(&term.args[0])? { 1 } else { 2 };
                self.linear(&term.args[arm])?
            }
            (_, Some(meaning @ (Meaning::Divide | Meaning::Floor))) => {
                let (inner, value) = (self.linear(&term.args[0])?, self.number(term)?);
                let own =
                    Symbol::reserved(&format!("quotient {}", self.unknowns.len()), &[], term.sort).term();
                self.unknowns.insert(own.clone(), value);
                let (low, width) = match meaning {
                    Meaning::Divide => {
                        (self.of(Meaning::Multiply, &term.args[1], &own)?, self.number(&term.args[1])?.abs())
                    }
                    _ => (self.operation(Meaning::ToReal, own.sort)?.of([&own]), Rational::ONE),
                };
                self.require(&self.of(Meaning::Less, &inner, &low)?.not())?;
                self.require(&self.of(
                    Meaning::Less,
                    &inner,
                    &self.of(Meaning::Add, &low, &Term::num(width, inner.sort))?,
                )?)?;
                own
            }
            _ => Term::new(
                term.op.clone(),
                term.args.iter().map(|arg| self.linear(arg)).collect::<Limited<_>>()?,
            ),
        };
        self.done.insert(term.clone(), result.clone());
        Ok(result)
    }

    /// Puts `value` for the unknown.
    fn substitute(&mut self, unknown: &Term, value: &Sum, constraints: Vec<Constraint>) {
        for mut own in constraints {
            let (Constraint::Compares(sum, _) | Constraint::Divides(_, sum)) = &mut own;
            let factor = sum.factors.shift_remove(unknown).unwrap_or_default();
            sum.add(&factor, value);
            self.constraints.push(own);
        }
    }

    /// The bound that each comparison sets: its value, whether it is a lower one, its relation and its term.
    fn bounds(
        &mut self,
        unknown: &Term,
        constraints: &[Constraint],
    ) -> Limited<Vec<(Rational, bool, Relation, Sum)>> {
        let mut all = Vec::new();
        for own in constraints {
            let Constraint::Compares(sum, relation) = own else { continue };
            let (factor, mut bound) = (&sum.factors[unknown], sum.clone());
            bound.factors.shift_remove(unknown);
            let bound = scaled(&(&-&Rational::ONE / factor), &bound);
            all.push((self.value(&bound)?, factor.is_negative(), *relation, bound));
        }
        Ok(all)
    }

    fn project_real(&mut self, unknown: &Term, constraints: Vec<Constraint>) -> Limited<()> {
        let bounds = self.bounds(unknown, &constraints)?;
        if let Some((.., value)) = bounds.iter().find(|own| own.2 == Relation::Equal) {
            self.substitute(unknown, value, constraints);
        } else if let Some((_, _, strictness, greatest)) =
            bounds.iter().filter(|own| own.1).max_by_key(|own| (own.0.clone(), own.2))
            && bounds.iter().any(|own| !own.1)
        {
            for (_, is_lower, relation, bound) in &bounds {
                let mut gap = greatest.clone();
                gap.add(&-&Rational::ONE, bound);
                self.constraints.push(match (is_lower, strictness) {
                    (true, Relation::Less) => {
                        Constraint::Compares(scaled(&-&Rational::ONE, &gap), Relation::AtMost)
                    }
                    (true, _) => Constraint::Compares(scaled(&-&Rational::ONE, &gap), *relation),
                    (false, _) => Constraint::Compares(gap, *relation.max(strictness)),
                });
            }
        }
        Ok(())
    }

    /// The comparison with whole factors and without `<`. The floor of the real summands stands for them.
    fn whole(&mut self, sum: &Sum, relation: Relation) -> Limited<Constraint> {
        let unit = sum
            .factors
            .iter()
            .filter(|(own, _)| self.is_integer(own))
            .fold(Rational::ZERO, |gcd, (_, factor)| gcd.gcd(factor));
        let mut whole = scaled(&(&Rational::ONE / &unit), sum);
        let mut rest = Sum {
            constant: std::mem::take(&mut whole.constant),
            factors: whole
                .factors
                .extract_if(.., |own, _| self.builtins.domain(own.sort) != Some(Domain::Ints))
                .collect(),
        };
        // For a whole w: w + r < 0 is w + floor(r) + 1 <= 0, and w + r <= 0 is w - floor(-r) <= 0.
        let sign = if relation == Relation::Less { Rational::ONE } else { -&Rational::ONE };
        rest = scaled(&sign, &rest);
        let floor = match rest.factors.keys().next().map(|own| own.sort) {
            None => Sum { constant: rest.constant.floor(), ..Sum::default() },
            Some(sort) => Sum {
                factors: [(
                    self.operation(Meaning::Floor, sort)?.of([&self.term(&rest, sort)?]),
                    Rational::ONE,
                )]
                .into_iter()
                .collect(),
                ..Sum::default()
            },
        };
        whole.add(&sign, &floor);
        whole.constant = &whole.constant + &Rational::from(i64::from(relation == Relation::Less));
        if relation == Relation::Equal {
            rest.add(&-&Rational::ONE, &floor);
            self.constraints.push(Constraint::Compares(rest, relation));
        }
        Ok(Constraint::Compares(whole, relation.min(Relation::AtMost)))
    }

    fn project_integer(&mut self, unknown: &Term, given: Vec<Constraint>) -> Limited<()> {
        let mut constraints = Vec::new();
        for own in given {
            match own {
                Constraint::Compares(sum, relation) => constraints.push(self.whole(&sum, relation)?),
                divides => constraints.push(divides),
            }
        }
        // The unknown times `scale` is a multiple of it, and has the factor 1 or -1 everywhere.
        let factor = |(Constraint::Compares(sum, _) | Constraint::Divides(_, sum)): &Constraint| {
            sum.factors[unknown].clone()
        };
        let scale = constraints.iter().fold(Rational::ONE, |all, own| lcm(&all, &factor(own)));
        let mut period = scale.clone();
        for own in &mut constraints {
            let times = (&scale / &factor(own)).abs();
            if let Constraint::Divides(divisor, _) = own {
                *divisor = &*divisor * &times;
                period = lcm(&period, divisor);
            }
            let (Constraint::Compares(sum, _) | Constraint::Divides(_, sum)) = own;
            *sum = scaled(&times, sum);
            sum.factors[unknown] = &sum.factors[unknown] / &scale;
        }
        let (value, bounds) = (&scale * &self.unknowns[unknown], self.bounds(unknown, &constraints)?);
        constraints.push(Constraint::Divides(
            scale,
            Sum { factors: [(unknown.clone(), Rational::ONE)].into_iter().collect(), ..Sum::default() },
        ));
        let greatest = bounds
            .iter()
            .filter(|own| own.1 && bounds.iter().any(|other| !other.1))
            .max_by_key(|own| own.0.clone());
        let (from, mut start) = bounds.iter().find(|own| own.2 == Relation::Equal).or(greatest).map_or_else(
            || {
                constraints.retain(|own| matches!(own, Constraint::Divides(..)));
                Default::default()
            },
            |own| (own.0.clone(), own.3.clone()),
        );
        start.constant = &start.constant + &remainder(&(&value - &from), &period);
        self.substitute(unknown, &start, constraints);
        Ok(())
    }

    fn term(&self, sum: &Sum, sort: Sort) -> Limited<Term> {
        sum.factors.iter().try_fold(Term::num(sum.constant.clone(), sort), |total, (term, factor)| {
            let term = if term.sort == sort {
                term.clone()
            } else {
                self.operation(Meaning::ToReal, term.sort)?.of([term])
            };
            self.of(
                Meaning::Add,
                &total,
                &self.of(Meaning::Multiply, &Term::num(factor.clone(), sort), &term)?,
            )
        })
    }

    fn literal(&self, constraint: &Constraint) -> Limited<Term> {
        let (Constraint::Compares(sum, _) | Constraint::Divides(_, sum)) = constraint;
        // What has no term left is true, as it was in the model.
        let Some(sort) = sum.factors.keys().min_by_key(|own| self.is_integer(own)).map(|own| own.sort) else {
            return Ok(Term::truth(true));
        };
        let zero = Term::num(0, sort);
        match constraint {
            Constraint::Divides(divisor, _) if *divisor == Rational::ONE => Ok(Term::truth(true)),
            Constraint::Divides(divisor, _) => {
                let mut small = Sum {
                    constant: remainder(&sum.constant, divisor),
                    factors: sum
                        .factors
                        .iter()
                        .map(|(own, factor)| (own.clone(), remainder(factor, divisor)))
                        .collect(),
                };
                small.factors.retain(|_, factor| !factor.is_zero());
                if small.factors.is_empty() {
                    return Ok(Term::truth(true));
                }
                let (term, by) = (self.term(&small, sort)?, Term::num(divisor.clone(), sort));
                Ok(term.equals(&self.of(Meaning::Multiply, &by, &self.of(Meaning::Divide, &term, &by)?)?))
            }
            Constraint::Compares(_, relation) => {
                let unit = sum.factors.values().fold(sum.constant.abs(), |gcd, factor| gcd.gcd(factor));
                let term = self.term(&scaled(&(&Rational::ONE / &unit), sum), sort)?;
                Ok(match relation {
                    Relation::Equal => term.equals(&zero),
                    Relation::Less => self.of(Meaning::Less, &term, &zero)?,
                    Relation::AtMost => self.of(Meaning::Less, &zero, &term)?.not(),
                })
            }
        }
    }
}
