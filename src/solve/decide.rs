//! Satisfiability of any problem: the engines take turns on growing budgets until one answers.

use super::finite::sweep::Sweep;
use super::instantiate::Instantiator;
use super::procedure::{Oracle, Procedure};
use super::superposition::{Prover, Saturation, Strategy};
use crate::budget::{Budget, Limited, MS, Stop};
use crate::logic::{Grounds, Model, Obligation, Problem, Sort, Term, Valuation, Value, eval};

/// With more conjuncts than this, setting engines up costs more than running them.
const HUGE: u64 = 20_000;

#[derive(Clone)]
pub enum Outcome {
    Sat(Solution),
    Unsat(Refutation),
}

#[derive(Clone)]
pub enum Solution {
    Finite(Model),
    Values(Valuation),
    /// A proof that a model exists. An external solver may add values that are right only in their order.
    Argued {
        reason: String,
        sketch: Option<Valuation>,
    },
}

#[derive(Clone)]
pub struct Refutation {
    /// The sentences that it may have used, ascending.
    pub core: Vec<usize>,
    pub by: &'static str,
}

impl Refutation {
    pub fn new(core: impl IntoIterator<Item = usize>, by: &'static str) -> Refutation {
        let mut core: Vec<usize> = core.into_iter().collect();
        core.sort_unstable();
        core.dedup();
        Refutation { core, by }
    }
}

impl Outcome {
    pub fn is_sat(&self) -> bool {
        matches!(self, Outcome::Sat(_))
    }
}

impl Solution {
    /// The size of `sort`, if it is known to be finite.
    pub fn size(&self, sort: Sort) -> Option<usize> {
        match self {
            Solution::Finite(model) => Some(model.sizes.of(sort)),
            Solution::Values(valuation) => {
                Some(valuation.cardinality(sort)).filter(|&size| size < usize::MAX)
            }
            Solution::Argued { .. } => None,
        }
    }

    /// The value of a ground term or formula, if the solution has values.
    pub fn value(&self, term: &Term, budget: &Budget) -> Limited<Option<Value>> {
        match self {
            Solution::Finite(model) => {
                let value = eval::Evaluator::new(model, budget).value(term, &[])?;
                Ok(Some(if term.sort.is_bool() { Value::Truth(value == 1) } else { Value::Element(value) }))
            }
            Solution::Values(valuation) | Solution::Argued { sketch: Some(valuation), .. } => {
                valuation.evaluator(budget).value(term)
            }
            Solution::Argued { .. } => Ok(None),
        }
    }

    /// Complete tables, if the model is finite and they are not huge. They are rechecked.
    pub fn model(&self, problem: &Problem, budget: &Budget) -> Limited<Option<Model>> {
        Ok(match (self, problem.axiomatised()) {
            (Solution::Finite(model), _) => Some(model.clone()),
            (Solution::Values(valuation), Some(plain)) => match valuation.finite(problem) {
                Some(model) => eval::is_model(&model, &plain, budget)?.then_some(model),
                None => None,
            },
            _ => None,
        })
    }

    /// The grounds for saying that `problem` is satisfiable.
    pub fn grounds(&self, problem: &Problem, budget: &Budget) -> Limited<Grounds> {
        let model = self.model(problem, budget)?.map(|model| model.without_internals());
        let mut grounds = Grounds::because(match (&model, self) {
            (Some(model), _) => format!("it has a model of size {}", model.sizes),
            (_, Solution::Argued { reason, .. }) => reason.clone(),
            _ => "the decision procedure found a model".into(),
        });
        // Arrays read better as values than as tables.
        if let Solution::Values(valuation) = self
            && (model.is_none() || !problem.builtins.is_empty())
        {
            grounds.valuation = Some(valuation.clone());
        }
        let small = model.as_ref().filter(|model| {
            problem.builtins.is_empty() && model.tables.values().map(Vec::len).sum::<usize>() < 20_000
        });
        grounds.obligations.push(match small.filter(|model| model.sizes.largest() < 200) {
            Some(model) => Obligation::sat(
                "the model shown satisfies the axioms and the formula",
                problem.with(model.description()),
            ),
            None => Obligation::sat("the axioms and the formula have a model", problem.clone()),
        });
        Ok(Grounds { model, ..grounds })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Procedure,
    Finite,
    Instantiation,
    Superposition(bool),
    Numeric,
}

enum Engine {
    Procedure(Box<Procedure>),
    Finite(Box<Sweep>),
    Instantiation(Box<Instantiator>),
    Superposition(Box<Prover>),
}

/// A search that can be resumed after a stop.
pub struct Decider<'a> {
    problem: Problem,
    /// The problem with axioms for its built-in theories, if they have any.
    plain: Option<Problem>,
    engines: Vec<(Kind, Option<Engine>)>,
    turn: usize,
    ticks: u64,
    with_cores: bool,
    oracle: Option<&'a dyn Oracle>,
    /// No model has all its sorts smaller than this.
    pub floor: usize,
    obstacle: Option<String>,
    short_of_memory: bool,
}

impl<'a> Decider<'a> {
    pub fn new(problem: &Problem) -> Decider<'a> {
        use Kind::*;
        let plain = problem.axiomatised();
        let bounded = problem.sorts.iter().any(|&sort| !problem.thresholds(sort).is_empty());
        let conjuncts: u64 = problem.sentences.iter().map(|sentence| sentence.conjuncts().len() as u64).sum();
        let kinds = match (problem.is_ground(), plain.is_some()) {
            // Clause learning is poor at pigeonholes, which the model finder's cliques see at once.
            (true, true) if bounded && problem.builtins.is_empty() => vec![Finite, Procedure],
            (true, true) if bounded => vec![Procedure, Finite],
            (true, _) => vec![Procedure],
            // Each engine keeps its own copy of the clauses.
            (false, true) if conjuncts > HUGE => vec![Procedure, Finite, Instantiation],
            (false, true) => {
                vec![Finite, Procedure, Instantiation, Superposition(false), Numeric, Superposition(true)]
            }
            (false, false) => vec![Procedure, Instantiation],
        };
        Decider {
            problem: problem.clone(),
            plain,
            engines: kinds.into_iter().map(|kind| (kind, None)).collect(),
            turn: 0,
            // Setting an engine up cannot be resumed, so the first turn must be long enough for it.
            ticks: MS + conjuncts * if conjuncts > HUGE { MS / 20 } else { 300 },
            with_cores: false,
            oracle: None,
            floor: 1,
            obstacle: None,
            short_of_memory: false,
        }
    }

    /// For a problem that is probably unsatisfiable: provers first, and no search for infinite models.
    pub fn for_proof(mut self) -> Decider<'a> {
        if !self.problem.is_ground() {
            self.engines.retain(|(kind, _)| !matches!(kind, Kind::Numeric | Kind::Procedure));
            self.engines.sort_by_key(|(kind, _)| matches!(kind, Kind::Finite | Kind::Superposition(true)));
        }
        self
    }

    /// For a caller that searches for finite models itself.
    pub fn without_finite_search(mut self) -> Decider<'a> {
        self.engines.retain(|(kind, _)| *kind != Kind::Finite);
        self
    }

    pub fn with_cores(self) -> Decider<'a> {
        Decider { with_cores: true, ..self }
    }

    pub fn with_oracle(self, oracle: Option<&'a dyn Oracle>) -> Decider<'a> {
        Decider { oracle, ..self }
    }

    /// For a caller to whom only a finite model is of use.
    pub fn keep_to_finite_search(&mut self) {
        self.engines.retain(|(kind, _)| *kind == Kind::Finite);
    }

    /// Whether no engine could still answer.
    pub fn is_exhausted(&self) -> bool {
        self.engines.is_empty()
    }

    pub fn resume(&mut self, budget: &Budget) -> Limited<Outcome> {
        while !self.is_exhausted() {
            if self.turn >= self.engines.len() {
                (self.turn, self.ticks) = (0, self.ticks.saturating_mul(2));
            }
            let share = match self.engines[self.turn].0 {
                _ if self.engines.len() == 1 => u64::MAX,
                Kind::Numeric | Kind::Superposition(true) => self.ticks / 3,
                _ => self.ticks,
            };
            let turn = budget.capped(share);
            match self.run(&turn) {
                Ok(Some(outcome)) => return Ok(outcome),
                Err(Stop::Fault) => return Err(Stop::Fault),
                Err(Stop::Effort | Stop::Timeout | Stop::Interrupted) if turn.poll().is_err() => {
                    self.turn += 1;
                    budget.poll()?;
                }
                other => {
                    self.short_of_memory |= matches!(other, Err(Stop::Memory))
                        && !matches!(self.engines[self.turn].0, Kind::Superposition(_));
                    self.engines.remove(self.turn);
                }
            }
        }
        Err(if self.short_of_memory { Stop::Memory } else { Stop::Effort })
    }

    /// Runs the engine whose turn it is; `None` if it can do no more.
    fn run(&mut self, budget: &Budget) -> Limited<Option<Outcome>> {
        let (problem, plain) = (&self.problem, self.plain.as_ref().unwrap_or(&self.problem));
        let (kind, slot) = &mut self.engines[self.turn];
        let engine = match slot {
            Some(engine) => engine,
            None => slot.insert(match *kind {
                Kind::Finite => Engine::Finite(Box::new(Sweep::new(plain, budget)?)),
                Kind::Instantiation => {
                    Engine::Instantiation(Box::new(Instantiator::new(problem, self.with_cores, budget)?))
                }
                Kind::Superposition(always_select) => {
                    Engine::Superposition(Box::new(Prover::new(plain, Strategy { always_select }, budget)?))
                }
                Kind::Procedure => match Procedure::new(problem, self.with_cores, budget)? {
                    Some(procedure) => Engine::Procedure(Box::new(procedure)),
                    None => return Ok(None),
                },
                Kind::Numeric => {
                    let found = super::numeric::infinite_model(plain, budget)?;
                    return Ok(found.map(|reason| Outcome::Sat(Solution::Argued { reason, sketch: None })));
                }
            }),
        };
        let all = 0..problem.sentences.len();
        Ok(match engine {
            Engine::Procedure(procedure) => {
                let outcome = procedure.check(&[], self.oracle, budget);
                self.obstacle = procedure.obstacle.take().or(self.obstacle.take());
                Some(outcome?)
            }
            Engine::Finite(sweep) => {
                let found = sweep.resume(budget);
                self.floor = sweep.level;
                Some(match found? {
                    Some(model) => Outcome::Sat(Solution::Finite(model)),
                    None => Outcome::Unsat(Refutation::new(
                        all,
                        "a search of every size up to the fragment's bound",
                    )),
                })
            }
            Engine::Instantiation(instantiator) => match instantiator.check(&[], budget)? {
                Some(core) => Some(Outcome::Unsat(Refutation::new(core.sentences, "instantiation"))),
                None => {
                    let valuation = &instantiator.smt.valuation;
                    let solution = Solution::Values(valuation.clone());
                    let finite = solution.model(problem, budget)?.map(Solution::Finite);
                    let checked = finite.is_none()
                        && instantiator.smt.nonlinear.is_none()
                        && valuation.satisfies(&problem.sentences, budget)?;
                    finite.or(checked.then_some(solution)).map(Outcome::Sat)
                }
            },
            Engine::Superposition(prover) => prover.resume(budget)?.map(|saturation| match saturation {
                Saturation::Refuted(core) => Outcome::Unsat(Refutation::new(
                    core.into_iter().filter(|index| all.contains(index)),
                    "superposition",
                )),
                Saturation::Saturated(count) => {
                    let reason = format!(
                        "superposition saturates with {} and no contradiction",
                        crate::util::counted(count, "clause")
                    );
                    Outcome::Sat(Solution::Argued { reason, sketch: None })
                }
            }),
        })
    }

    /// The grounds for an `unknown` after `stop`.
    pub fn unknown(&self, stop: Stop) -> Grounds {
        if let Some(obstacle) =
            self.obstacle.as_ref().filter(|_| !matches!(stop, Stop::Interrupted | Stop::Fault))
        {
            return Grounds::because(obstacle);
        }
        let mut covered = match (self.floor, &self.plain) {
            _ if self.problem.is_ground() => "the decision procedure had not finished".into(),
            (1, None) => "instantiation found no contradiction, and the quantified axioms over built-in sorts are not of a shape known to be local".into(),
            (1, _) => "no model and no contradiction was found".into(),
            (floor, _) => format!("there is no model up to size {}, and no contradiction was found", floor - 1),
        };
        if self.short_of_memory && stop != Stop::Memory {
            covered = format!("{covered} ({})", Stop::Memory);
        }
        Grounds::stopped(stop, &covered, "try fewer or simpler axioms")
    }
}

pub fn decide(problem: &Problem, budget: &Budget) -> Limited<Outcome> {
    Decider::new(problem).resume(budget)
}

/// Whether `goal` was proved within `effort` ticks.
pub fn entails(problem: &Problem, goal: &Term, effort: u64, budget: &Budget) -> Limited<bool> {
    Ok(problem.sentences.iter().any(|sentence| sentence.is_variant_of(goal))
        || refutes(&problem.with([goal.not()]), effort, budget)?)
}

/// Whether the problem was proved unsatisfiable within `effort` ticks.
pub fn refutes(problem: &Problem, effort: u64, budget: &Budget) -> Limited<bool> {
    Ok(budget
        .turn(effort, |budget| Decider::new(problem).for_proof().resume(budget))?
        .is_some_and(|outcome| !outcome.is_sat()))
}

/// Drops what a short effort shows to be needless from the `core` of a refutation.
pub fn minimal_core(problem: &Problem, core: Vec<usize>, budget: &Budget) -> Vec<usize> {
    if core.len() > 200 {
        return core;
    }
    let (signature, budget) = (problem.signature(), budget.capped(25 * MS));
    shrink(core, |fewer| {
        refutes(&signature.with(fewer.iter().map(|&index| problem.sentences[index].clone())), 4 * MS, &budget)
    })
}

/// Shrinks a list of `items` of which `suffices` holds, dropping halves before single items.
pub fn shrink<T: Clone>(mut items: Vec<T>, mut suffices: impl FnMut(&[T]) -> Limited<bool>) -> Vec<T> {
    let mut chunk = items.len().max(1);
    loop {
        let mut end = items.len();
        while end > 0 {
            let start = end.saturating_sub(chunk);
            let fewer = [&items[..start], &items[end..]].concat();
            match suffices(&fewer) {
                Ok(true) => items = fewer,
                Ok(false) => {}
                Err(_) => return items,
            }
            end = start;
        }
        if chunk == 1 {
            return items;
        }
        chunk = if items.len() <= 8 { 1 } else { chunk.div_ceil(2) };
    }
}
