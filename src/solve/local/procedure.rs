//! The decision procedure for problems that are quantifier-free, up to dense orders and local extensions.

use super::{Local, Reduced, reduce};
use crate::budget::{Budget, Limited, Stop};
use crate::logic::term::subterms;
use crate::logic::{Meaning, Op, Problem, Term, Value};
use crate::proof::Engine;
use crate::solve::sat::Lit;
use crate::solve::smt::{Smt, symmetry_breakers};
use crate::solve::{Oracle, Outcome, Refutation, Solution};
use crate::trace::Obstacle;
use crate::util::Set;

const MOST_REFINEMENTS: usize = 60;

pub struct Procedure {
    smt: Smt,
    pub reduced: Reduced,
    guards: Vec<Lit>,
    /// For each local extension, its applications so far.
    calls: Vec<Set<Term>>,
    instances: Vec<Term>,
    /// Why the last check gave no answer, if more time would not help.
    pub obstacle: Option<Obstacle>,
}

impl Procedure {
    /// `None` if the problem is not of this kind. Without cores, a refutation names every sentence.
    pub fn new(problem: &Problem, with_cores: bool, budget: &Budget) -> Limited<Option<Procedure>> {
        let Some(reduced) = reduce(problem, budget)? else { return Ok(None) };
        let (mut smt, mut guards) = (Smt::new(&reduced.problem.builtins), Vec::new());
        for sentence in &reduced.problem.sentences {
            if with_cores {
                guards.push(smt.guard(sentence, budget)?);
            } else {
                smt.assert(Lit::TRUE, sentence, budget)?;
            }
        }
        let (calls, sentences) =
            (vec![Set::default(); reduced.locals.len()], reduced.problem.sentences.clone());
        let mut procedure = Procedure { smt, reduced, guards, calls, instances: Vec::new(), obstacle: None };
        procedure.instantiate(&sentences, budget)?;
        Ok(Some(procedure))
    }

    fn instantiate(&mut self, formulas: &[Term], budget: &Budget) -> Limited<()> {
        for (Local { function, applications, body, .. }, calls) in
            self.reduced.locals.iter().zip(&mut self.calls)
        {
            for call in subterms(formulas).into_iter().filter(|term| term.symbol() == Some(*function)) {
                if calls.contains(&call) {
                    continue;
                }
                let mut tuples: Vec<Vec<&Term>> = vec![vec![&call]];
                if applications.len() == 2 {
                    tuples =
                        calls.iter().flat_map(|other| [vec![&call, other], vec![other, &call]]).collect();
                }
                for tuple in tuples {
                    let args: Vec<Term> = tuple.iter().flat_map(|call| call.args.iter().cloned()).collect();
                    let instance = body.substitute(&applications.concat(), &args);
                    self.smt.assert(Lit::TRUE, &instance, budget)?;
                    self.instances.push(instance);
                }
                calls.insert(call);
            }
        }
        Ok(())
    }

    /// Only for a ground problem over free symbols, to be checked with no cores and no assumptions.
    pub fn break_symmetries(&mut self, budget: &Budget) -> Limited<()> {
        let breakers = symmetry_breakers(&self.reduced.problem.sentences, budget)?;
        breakers.iter().try_for_each(|own| self.smt.assert(Lit::TRUE, own, budget))
    }

    pub fn mention(&mut self, term: &Term, budget: &Budget) -> Limited<()> {
        self.smt.mention(term, budget)
    }

    /// Where a product of unknowns is wrong in a model, it is made right for those values of its factors, for a while.
    fn refined(
        &mut self,
        lits: &[Lit],
        refines: bool,
        assumptions: &[Term],
        budget: &Budget,
    ) -> Limited<bool> {
        for _ in 0..MOST_REFINEMENTS {
            let is_sat = self.smt.check(lits, budget)?;
            let all = || {
                Vec::from_iter(
                    self.reduced.problem.sentences.iter().chain(assumptions).chain(&self.instances).cloned(),
                )
            };
            if !is_sat
                || !refines
                || self.smt.nonlinear.is_none()
                || self.smt.valuation.satisfies(&all(), budget)?
            {
                return Ok(is_sat);
            }
            let (mut evaluator, mut lemmas) = (self.smt.valuation.evaluator(budget), Vec::new());
            let is_product = |own: &&Term| {
                self.smt.builtins.meaning_of(own) == Some(Meaning::Multiply)
                    && !own.args.iter().any(|arg| matches!(arg.op, Op::Num(..)))
            };
            for (product, at) in
                subterms(&all()).iter().filter(is_product).flat_map(|own| [(own, 0), (own, 1)])
            {
                let Some(Value::Number(value)) = evaluator
                    .value(&product.args[at])?
                    .filter(|own| matches!(own, Value::Number(n) if n.cost() < 8))
                else {
                    continue;
                };
                let value = Term::num(value, product.sort);
                lemmas.push(
                    product.args[at].equals(&value).implies(
                        &product.equals(&product.rebuilt(vec![value, product.args[1 - at].clone()])),
                    ),
                );
            }
            lemmas.iter().try_for_each(|own| self.smt.assert(Lit::TRUE, own, budget))?;
        }
        self.smt.check(lits, budget)
    }

    /// In a core, assumptions are numbered after the sentences.
    pub fn check(
        &mut self,
        assumptions: &[Term],
        oracle: Option<&dyn Oracle>,
        budget: &Budget,
    ) -> Limited<Outcome> {
        self.instantiate(assumptions, budget)?;
        let mut lits = self.guards.clone();
        for assumption in assumptions {
            lits.push(self.smt.guard(assumption, budget)?);
        }
        let is_sat = self.refined(&lits, oracle.is_none(), assumptions, budget)?;
        let sentences = &self.reduced.problem.sentences;
        let replaced =
            self.reduced.locals.iter().flat_map(|local| &local.origins).chain(&self.reduced.order_origins);
        if !is_sat {
            let unguarded = sentences.len() - self.guards.len();
            let used = self.smt.core(&lits).into_iter().map(|index| index + unguarded);
            return Ok(Outcome::Unsat(Refutation::new(
                (0..unguarded).chain(used).chain(replaced.copied()),
                Engine::Procedure,
            )));
        }
        let all = self.reduced.problem.with(assumptions.iter().chain(&self.instances).cloned());
        self.obstacle = Some(match (&self.smt.nonlinear, oracle) {
            (Some(product), None) if !self.smt.valuation.satisfies(&all.sentences, budget)? => {
                Obstacle::Nonlinear(product.clone())
            }
            (Some(_), Some(oracle)) => match oracle.decide(&all, budget)? {
                Ok(Outcome::Unsat(Refutation { core, by })) => {
                    let used = core.into_iter().filter(|&index| index < sentences.len() + assumptions.len());
                    return Ok(Outcome::Unsat(Refutation::new(used.chain(replaced.copied()), by)));
                }
                Ok(Outcome::Sat(Solution::Values(mut valuation))) => {
                    self.reduced.locals.iter().for_each(|local| {
                        super::extension::extend(local, std::sync::Arc::make_mut(&mut valuation))
                    });
                    return Ok(Outcome::Sat(Solution::Values(valuation)));
                }
                Ok(sat) => return Ok(sat),
                Err(message) => Obstacle::Solver(message),
            },
            _ if self.smt.valuation.satisfies(&all.sentences, budget)? => {
                let mut valuation = self.smt.valuation.clone();
                self.reduced.locals.iter().for_each(|local| super::extension::extend(local, &mut valuation));
                return Ok(Outcome::Sat(Solution::Values(valuation.into())));
            }
            _ => Obstacle::Recheck,
        });
        Err(Stop::Effort)
    }
}
