//! Formulas become clauses, terms become nodes of the closure, and sums become simplex rows.

use super::Smt;
use super::arithmetic::{Inequality, Linear};
use super::simplex::{Var, normalised};
use crate::budget::{Budget, Limited, Stop};
use crate::logic::builtin::Domain;
use crate::logic::print::weak_inequality;
use crate::logic::{Meaning, Op, Rational, Sort, Symbol, Term};
use crate::proof::laws::Law;
use crate::solve::sat::{Cnf, Lit};
use crate::solve::smt::congruence::NodeId;
use crate::testing::{self, Fault};
use crate::util::{Map, Set, pairs};

/// A longer `distinct` is encoded by an injection, in linear size.
const MOST_PAIRWISE: usize = 60;

impl Smt {
    pub(super) fn require(
        &mut self,
        guard: Lit,
        formula: &Term,
        positive: bool,
        budget: &Budget,
    ) -> Limited<()> {
        let (whole, mut pending) = (formula, vec![(formula, positive)]);
        let mut seen = crate::util::HashSet::default();
        while let Some((formula, positive)) = pending.pop() {
            let args = &formula.args;
            match (&formula.op, positive) {
                (Op::Not, _) => pending.push((&args[0], !positive)),
                (Op::And, true) | (Op::Or, false) => {
                    pending.extend(
                        args.iter().rev().map(|part| (part, positive)).filter(|&part| seen.insert(part)),
                    );
                }
                (Op::Implies, false) => pending.extend([(&args[1], false), (&args[0], true)]),
                (Op::Distinct, true)
                    if args.len() > MOST_PAIRWISE
                        && self.record.is_none()
                        && !self.builtins.is_numeric(args[0].sort) =>
                {
                    self.require_injection(guard, args, budget)?;
                }
                (Op::Or, true) | (Op::And, false) | (Op::Implies, true)
                    if self.as_at_most(formula).is_none() =>
                {
                    let mut clause = vec![!guard];
                    for (i, part) in args.iter().enumerate() {
                        clause.push(
                            self.literal(part, budget)?
                                .signed(positive && (i > 0 || formula.op != Op::Implies)),
                        );
                    }
                    self.give(&clause, whole);
                }
                _ => {
                    let lit = self.literal(formula, budget)?.signed(positive);
                    let flipped = formula.op == Op::Eq && testing::injects(budget, Fault::FlippedLiteral);
                    self.give(&[!guard, lit.signed(!flipped)], whole);
                }
            }
        }
        Ok(())
    }

    /// Terms differ if a function takes them to different values.
    fn require_injection(&mut self, guard: Lit, terms: &[Term], budget: &Budget) -> Limited<()> {
        let tag = Symbol::fresh("tag", &[terms[0].sort], Sort::fresh("tag"));
        for term in terms {
            let image = self.node(&tag.of([term]), budget)?;
            let (value, lit) = (self.solver.theory.equality.closure.value(), self.solver.fresh());
            self.solver.theory.equality.tie(image, value, lit);
            self.solver.add(&[!guard, lit]);
        }
        Ok(())
    }

    fn as_at_most<'a>(&self, formula: &'a Term) -> Option<&'a [Term]> {
        weak_inequality(formula).filter(|_| {
            self.record.is_none() && self.builtins.meaning_of(&formula.args[0]) == Some(Meaning::Less)
        })
    }

    pub(super) fn literal(&mut self, formula: &Term, budget: &Budget) -> Limited<Lit> {
        if let Some(&known) = self.literals.get(formula) {
            return Ok(known);
        }
        budget.spend(40)?;
        let args = &formula.args;
        let lit = match &formula.op {
            Op::Truth(value) => Lit::constant(*value),
            Op::AtLeast(sort, n) => self.cardinality(*sort, *n),
            Op::Eq => self.equation(&args[0], &args[1], false, budget)?,
            Op::Distinct if args.len() > 1500 => return Err(Stop::Memory),
            Op::Distinct => {
                let differences =
                    pairs(args.len()).map(|(i, j)| Ok(!self.equation(&args[i], &args[j], false, budget)?));
                let differences = differences.collect::<Limited<Vec<Lit>>>()?;
                self.solver.define_and(&differences)
            }
            Op::App(symbol) if self.builtins.meaning(*symbol) == Some(Meaning::Less) => {
                self.compare(&args[0], &args[1], true, budget)?
            }
            Op::App(_) if args.is_empty() => self.solver.fresh(),
            Op::App(_) => {
                let (node, lit) = (self.node(formula, budget)?, self.solver.fresh());
                for truth in [true, false] {
                    self.solver.theory.equality.tie(node, self.truths[usize::from(truth)], lit.signed(truth));
                }
                lit
            }
            _ => match self.as_at_most(formula) {
                Some(sides) => self.compare(&sides[0], &sides[1], false, budget)?,
                None => {
                    let parts =
                        args.iter().map(|part| self.literal(part, budget)).collect::<Limited<Vec<_>>>()?;
                    self.solver.define(&formula.op, &parts)
                }
            },
        };
        let lit = self.meaning(lit, formula);
        self.literals.insert(formula.clone(), lit);
        Ok(lit)
    }

    /// The literal of `a = b`. Between sums, congruence closure hears of it only if `shared`.
    pub(super) fn equation(&mut self, a: &Term, b: &Term, shared: bool, budget: &Budget) -> Limited<Lit> {
        if a == b {
            return Ok(Lit::TRUE);
        }
        let mut key = (b.clone(), a.clone());
        if !self.equations.contains_key(&key) {
            key = (a.clone(), b.clone());
        }
        let known = self.equations.get(&key).copied();
        budget.spend(30)?;
        let (lit, mut tied) = match known {
            Some(known) => known,
            None if self.builtins.is_numeric(a.sort) => (self.numeric_equation(a, b, budget)?, false),
            None => (self.solver.fresh(), false),
        };
        let lit = if self.record.is_some() {
            self.meaning(lit, &Term::new(Op::Eq, vec![a.clone(), b.clone()]))
        } else {
            lit
        };
        let is_sum =
            |term: &Term| self.is_arithmetic(term) || (term.op == Op::Ite && !self.nodes.contains_key(term));
        if !tied && (shared || !self.builtins.is_numeric(a.sort) || !(is_sum(a) || is_sum(b))) {
            let (left, right) = (self.node(a, budget)?, self.node(b, budget)?);
            self.solver.theory.equality.tie(left, right, lit);
            tied = true;
        }
        self.equations.insert(key, (lit, tied));
        Ok(lit)
    }

    fn numeric_equation(&mut self, a: &Term, b: &Term, budget: &Budget) -> Limited<Lit> {
        if self.record.is_some() {
            return self.trichotomy(a, b, budget);
        }
        // Comparing a table of numerals with a numeral is propositional.
        let is_numeral = |term: &Term| matches!(term.op, Op::Num(..));
        for (choice, number) in [(a, b), (b, a)] {
            if choice.op == Op::Ite
                && is_numeral(number)
                && choice.args[1..].iter().all(|arm| is_numeral(arm) || arm.op == Op::Ite)
            {
                let condition = self.literal(&choice.args[0], budget)?;
                let then = self.literal(&choice.args[1].equals(number), budget)?;
                let otherwise = self.literal(&choice.args[2].equals(number), budget)?;
                return Ok(self.solver.define_ite(condition, then, otherwise));
            }
        }
        let difference = self.sum(&[(a, 1), (b, -1)], budget)?;
        let sides = [self.inequality(&difference, false), !self.inequality(&difference, true)];
        Ok(self.solver.define_and(&sides))
    }

    fn compare(&mut self, a: &Term, b: &Term, strict: bool, budget: &Budget) -> Limited<Lit> {
        let difference = self.sum(&[(a, 1), (b, -1)], budget)?;
        Ok(self.inequality(&difference, strict))
    }

    /// The literal of `sum <= 0` or `sum < 0`. It adds no clause, so it may be called in mid-search.
    pub(super) fn inequality(&mut self, sum: &Linear, strict: bool) -> Lit {
        match self.solver.theory.arithmetic.inequality(sum, strict) {
            Inequality::Constant(value) => Lit::constant(value),
            Inequality::Bound(var, bound, positive) => {
                let known = self.solver.theory.arithmetic.known_atom(var, &bound);
                let lit = known.unwrap_or_else(|| {
                    let lit = self.solver.fresh();
                    self.solver.theory.arithmetic.add_atom(var, bound, lit);
                    lit
                });
                lit.signed(positive)
            }
        }
    }

    pub(super) fn is_arithmetic(&self, term: &Term) -> bool {
        use Meaning::*;
        matches!(
            self.builtins.meaning_of(term),
            Some(Add | Subtract | Negate | Multiply | ToReal | Divide | Floor)
        )
    }

    /// The value of a term built from numerals.
    fn constant(&mut self, term: &Term) -> Option<Rational> {
        if let Op::Num(value, _) = &term.op {
            return Some(value.clone());
        }
        if !self.is_arithmetic(term) {
            return None;
        }
        if let Some(known) = self.constants.get(term) {
            return known.clone();
        }
        let value =
            term.args.iter().map(|arg| self.constant(arg)).collect::<Option<Vec<_>>>().and_then(|args| {
                match (self.builtins.meaning_of(term)?, &args[..]) {
                    // Repeated squaring would outgrow memory.
                    _ if args.iter().any(|arg| arg.cost() > 1 << 16) => None,
                    (Meaning::Add, [a, b]) => Some(a + b),
                    (Meaning::Subtract, [a, b]) => Some(a - b),
                    (Meaning::Multiply, [a, b]) => Some(a * b),
                    (Meaning::Negate, [a]) => Some(-a),
                    (Meaning::ToReal, [a]) => Some(a.clone()),
                    _ => None,
                }
            });
        self.constants.insert(term.clone(), value.clone());
        value
    }

    /// The parts of a sum or multiple, each with its factor; `None` for any other term.
    fn summands(&mut self, term: &Term) -> Option<Vec<(Term, Rational)>> {
        let signed = |signs: &[i64]| {
            Some(term.args.iter().cloned().zip(signs.iter().map(|&sign| sign.into())).collect())
        };
        match self.builtins.meaning_of(term)? {
            Meaning::Add | Meaning::ToReal => signed(&[1, 1]),
            Meaning::Subtract => signed(&[1, -1]),
            Meaning::Negate => signed(&[-1]),
            Meaning::Multiply => {
                (0..2).find_map(|i| Some(vec![(term.args[1 - i].clone(), self.constant(&term.args[i])?)]))
            }
            _ => None,
        }
    }

    /// A signed sum of terms. Factors are pushed from parents to children, so shared parts are read once.
    fn sum(&mut self, parts: &[(&Term, i64)], budget: &Budget) -> Limited<Linear> {
        fn visit(smt: &mut Smt, term: &Term, order: &mut Map<Term, Option<Vec<(Term, Rational)>>>) {
            if !order.contains_key(term) {
                let summands = smt.summands(term);
                summands.iter().flatten().for_each(|(part, _)| visit(smt, part, order));
                order.insert(term.clone(), summands);
            }
        }
        let mut order = Map::default();
        parts.iter().for_each(|(term, _)| visit(self, term, &mut order));
        let mut factors = vec![Rational::ZERO; order.len()];
        let add = |factors: &mut [Rational], term: &Term, amount: Rational| {
            let index = order.get_index_of(term).expect("every part was visited");
            factors[index] = &factors[index] + &amount;
        };
        parts.iter().for_each(|&(term, sign)| add(&mut factors, term, sign.into()));
        let mut sum = Linear::default();
        for (index, (term, summands)) in order.iter().enumerate().rev() {
            let factor = std::mem::take(&mut factors[index]);
            budget.spend(15 + factor.cost())?;
            match (summands, &term.op) {
                (Some(summands), _) => {
                    summands.iter().for_each(|(part, own)| add(&mut factors, part, own * &factor))
                }
                (None, Op::Num(value, _)) => sum.constant = &sum.constant + &(value * &factor),
                _ => sum.terms.push((self.unknown(term, budget)?, factor)),
            }
        }
        Ok(Linear { terms: normalised(sum.terms), ..sum })
    }

    fn unknown(&mut self, term: &Term, budget: &Budget) -> Limited<Var> {
        let var = match self.unknowns.get(term) {
            Some(&known) => known,
            None => {
                let var = self
                    .solver
                    .theory
                    .arithmetic
                    .variable(self.builtins.domain(term.sort) == Some(Domain::Ints));
                self.unknowns.insert(term.clone(), var);
                self.define_unknown(term);
                var
            }
        };
        if term.op != Op::Ite && !self.is_arithmetic(term) {
            self.plain_node(term, budget)?;
            self.sums
                .entry(term.clone())
                .or_insert_with(|| Linear { terms: vec![(var, Rational::ONE)], constant: Rational::ZERO });
        }
        Ok(var)
    }

    /// States what an `ite`, a quotient or a floor is.
    fn define_unknown(&mut self, term: &Term) {
        if self.state(Law::Rounding, std::slice::from_ref(term)) {
            return;
        }
        let arithmetic = |sort| self.builtins.on(sort).cloned();
        let facts = match (self.builtins.meaning_of(term), &*term.args) {
            (_, [condition, then, otherwise]) if term.op == Op::Ite => {
                // As an equation, a table of numerals would be taken apart again instead of constraining the unknown.
                let less =
                    arithmetic(term.sort).filter(|own| own.is_numeric()).map(|own| own.symbol(Meaning::Less));
                let is = |arm: &Term| match less
                    .filter(|_| self.record.is_none() && matches!(arm.op, Op::Num(..)))
                {
                    Some(less) => Term::and([less.of([term, arm]).not(), less.of([arm, term]).not()]),
                    None => term.equals(arm),
                };
                let arm = |condition: Term, value| {
                    is(value).conjuncts().into_iter().map(move |part| condition.implies(&part))
                };
                arm(condition.clone(), then).chain(arm(condition.not(), otherwise)).collect()
            }

            (Some(Meaning::Multiply | Meaning::Divide), _) => {
                self.nonlinear.get_or_insert_with(|| term.clone());
                if self.record.is_some() {
                    self.state(Law::ZeroProduct, std::slice::from_ref(term));
                }
                vec![]
            }
            _ => vec![],
        };
        self.pending.extend(facts);
    }

    pub(super) fn node(&mut self, term: &Term, budget: &Budget) -> Limited<NodeId> {
        if self.builtins.is_numeric(term.sort) && !self.sums.contains_key(term) {
            let sum = self.sum(&[(term, 1)], budget)?;
            self.sums.insert(term.clone(), sum);
        }
        self.plain_node(term, budget)
    }

    fn plain_node(&mut self, term: &Term, budget: &Budget) -> Limited<NodeId> {
        if let Some(&known) = self.nodes.get(term) {
            return Ok(known);
        }
        budget.spend(40)?;
        let node = match &term.op {
            Op::App(symbol) if !term.args.is_empty() && !self.is_arithmetic(term) => {
                let args = term.args.iter().map(|arg| self.node(arg, budget)).collect::<Limited<Vec<_>>>()?;
                self.solver.theory.equality.closure.application(*symbol, &args)
            }
            Op::Num(..) => self.solver.theory.equality.closure.value(),
            _ if self.record.is_none() && self.builtins.is_constructed(term) => {
                self.solver.theory.equality.closure.value()
            }
            _ => self.solver.theory.equality.closure.leaf(),
        };
        self.nodes.insert(term.clone(), node);
        if term.op == Op::Ite && !self.builtins.is_numeric(term.sort) {
            self.define_unknown(term);
        }
        self.define_structure(term);
        Ok(node)
    }

    /// The axioms of arrays and datatypes that one term calls for.
    fn define_structure(&mut self, term: &Term) {
        let (law, about) = match (self.builtins.meaning_of(term), &*term.args) {
            (Some(Meaning::Store), _) => (Some(Law::ReadSame), term),
            (Some(Meaning::Constructor(_)), [_, ..]) => (Some(Law::Constructor), term),
            (Some(Meaning::Selector(..)), [whole]) if !self.builtins.is_constructed(whole) => {
                (Some(Law::Shape), whole)
            }
            _ => (None, term),
        };
        if let Some(law) = law {
            self.state(law, std::slice::from_ref(about));
        }
        // There may be too few values to keep such terms apart. A field of a constructor's application is one of its arguments.
        let is_argument = matches!((self.builtins.meaning_of(term), term.args.first().and_then(|own| self.builtins.meaning_of(own))),
            (Some(Meaning::Selector(own, _)), Some(Meaning::Constructor(built))) if own == built);
        if self.builtins.domain(term.sort) == Some(Domain::Datatype { recursive: false })
            && !self.builtins.is_constructed(term)
            && !is_argument
        {
            self.state(Law::Shape, std::slice::from_ref(term));
        }
    }

    /// The terms of `sort` that have nodes, one from each class.
    pub(super) fn representatives(&self, sort: Sort) -> Vec<Term> {
        let mut classes = Set::default();
        self.nodes
            .keys()
            .filter(|term| term.sort == sort && classes.insert(self.class(term)))
            .cloned()
            .collect()
    }
}
