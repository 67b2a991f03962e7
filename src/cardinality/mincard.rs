//! The least, over all models, of the size of the largest `wrt` sort.
//!
//! Sizes are tried upward from a clique of provably distinct terms. On the side, provers look for a
//! contradiction or a proof that no model is finite, and greedy merging gives an upper bound.

use crate::budget::{Budget, Limited, MS, Stop};
use crate::logic::model::{fresh_elements, only_these};
use crate::logic::term::subterms;
use crate::logic::{Grounds, Model, Obligation, Problem, Sizes, Sort, Step, Term};
use crate::solve::finite::{Finder, sweep::Sweep};
use crate::solve::finiteness::{no_finite_model, plainly_infinite};
use crate::solve::instantiate::Instantiator;
use crate::solve::procedure::Oracle;
use crate::solve::{Decider, Outcome, Solution};
use crate::util::{counted, join};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Size {
    Finite(usize),
    Infinite,
    Unsat,
    Unknown,
}

impl std::fmt::Display for Size {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Size::Finite(size) => write!(f, "{size}"),
            Size::Infinite => f.write_str("infinite"),
            Size::Unsat => f.write_str("unsat"),
            Size::Unknown => f.write_str("unknown"),
        }
    }
}

/// `card(sort) <= size` for each sort.
pub fn capped(problem: &Problem, wrt: &[Sort], size: usize) -> Problem {
    problem.with(wrt.iter().map(|&sort| Term::at_most(sort, size)))
}

/// The obligation that no model is smaller than `size`.
pub fn nothing_below(problem: &Problem, wrt: &[Sort], size: usize) -> Option<Obligation> {
    let elements = (2..500)
        .contains(&size)
        .then(|| fresh_elements(&wrt.iter().map(|&sort| (sort, size - 1)).collect()))?;
    Some(Obligation::unsat(
        format!("no model has size {} or less", size - 1),
        problem.with(elements.values().map(|own| only_these(own))),
    ))
}

pub fn search(
    problem: &Problem,
    wrt: &[Sort],
    oracle: Option<&dyn Oracle>,
    budget: &Budget,
) -> (Size, Grounds) {
    let side = Decider::new(problem).without_finite_search().with_oracle(oracle);
    let mut search = Search {
        problem,
        wrt,
        floor: 1,
        upper: None,
        steps: Vec::new(),
        side,
        satisfiable: None,
        never_finite: None,
    };
    let (size, mut grounds) = search.run(budget).unwrap_or_else(|stop| (Size::Unknown, search.unknown(stop)));
    grounds.steps.splice(0..0, search.steps);
    (size, grounds)
}

/// Refutes one size after another.
enum Ladder {
    /// Every sort counts and can be finite.
    Sweep(Box<Sweep>),
    /// The other sorts may have any size, so each step is a general satisfiability question.
    Capped(Box<Decider<'static>>),
    Out(Stop),
}

struct Search<'a> {
    problem: &'a Problem,
    wrt: &'a [Sort],
    floor: usize,
    upper: Option<(usize, Option<Solution>)>,
    steps: Vec<Step>,
    side: Decider<'a>,
    satisfiable: Option<Solution>,
    never_finite: Option<Grounds>,
}

impl Search<'_> {
    fn run(&mut self, budget: &Budget) -> Limited<(Size, Grounds)> {
        let mut ladder = self.start(budget)?;
        let (first, mut ticks) = (self.floor, 6 * MS);
        loop {
            let turn = budget.capped(ticks);
            match self.climb(&mut ladder, &turn) {
                Ok(Some(solution)) => return self.found(first, &solution, budget),
                Ok(None) => {
                    return Ok(self.unsat("no size up to the bound that the fragment gives has a model"));
                }
                Err(stop) if turn.poll().is_ok() => ladder = Ladder::Out(stop),
                Err(_) => budget.poll()?,
            }
            // Small finite models are the common case, so the side gets little at first.
            let share = if matches!(ladder, Ladder::Out(_)) { ticks } else { ticks / 8 };
            if self.satisfiable.is_none() && self.upper.is_none() {
                match budget.turn(share, |budget| self.side.resume(budget))? {
                    Some(Outcome::Unsat(refutation)) => {
                        return Ok(self.unsat(&format!("{} refutes it", refutation.by)));
                    }
                    Some(Outcome::Sat(solution)) => self.bound_from_above(solution, budget)?,
                    None => {}
                }
            }
            if self.upper.is_none()
                && self.never_finite.is_none()
                && (self.satisfiable.is_some() || ticks > 400 * MS)
            {
                self.never_finite = budget
                    .turn(share * if self.satisfiable.is_some() { 8 } else { 1 }, |budget| {
                        no_finite_model(self.problem, self.wrt, share, budget)
                    })?
                    .flatten();
            }
            if let Some(proof) = &self.never_finite {
                if let Some(solution) = &self.satisfiable {
                    let mut grounds = solution.grounds(self.problem, budget)?;
                    grounds.reason = format!("{}; {}", proof.reason, grounds.reason);
                    grounds.absorb(proof);
                    return Ok((Size::Infinite, grounds));
                }
                ladder = Ladder::Out(Stop::Effort);
            }
            if let Ladder::Out(stop) = ladder
                && (self.upper.is_some() || self.side.is_exhausted() || ticks > 2000 * MS)
            {
                return Err(stop);
            }
            ticks = ticks.saturating_mul(2);
        }
    }

    fn start(&mut self, budget: &Budget) -> Limited<Ladder> {
        self.never_finite =
            budget.turn(20 * MS, |budget| plainly_infinite(self.problem, self.wrt, budget))?.flatten();
        if self.never_finite.is_some() {
            return Ok(Ladder::Out(Stop::Effort));
        }
        let Some(plain) = self.problem.axiomatised() else { return Ok(self.rung()) };
        let sweep = Sweep::new(&plain, budget)?;
        for &sort in self.wrt {
            self.floor = self.floor.max(sweep.finder.floors.of(sort));
            if let Some(clique) = sweep.finder.cliques.get(&sort).filter(|clique| clique.len() > 1) {
                let text = format!(
                    "lower bound: a clique of {} of sort {sort} differ in every model",
                    counted(clique.len(), "term")
                );
                self.steps.push(Step::new("clique", text).showing([Term::distinct(clique.clone())]));
            }
        }
        if let Some(size) = sweep.finder.greedy_size() {
            self.steps.push(Step::new(
                "greedy",
                format!("upper bound: greedy colouring needs {}", counted(size, "element")),
            ));
            self.upper = Some((size, None));
        }
        Ok(if self.wrt.len() == plain.sorts.len() { Ladder::Sweep(Box::new(sweep)) } else { self.rung() })
    }

    fn rung(&self) -> Ladder {
        Ladder::Capped(Box::new(Decider::new(&capped(self.problem, self.wrt, self.floor))))
    }

    /// A smallest model, or `None` if the ladder has shown that there is none at all.
    fn climb(&mut self, ladder: &mut Ladder, budget: &Budget) -> Limited<Option<Solution>> {
        loop {
            if let Some((_, Some(solution))) = self.upper.as_ref().filter(|(size, _)| *size <= self.floor) {
                return Ok(Some(solution.clone()));
            }
            match ladder {
                Ladder::Out(stop) => return Err(*stop),
                Ladder::Sweep(sweep) => {
                    let found = sweep.resume(budget);
                    self.floor = sweep.level;
                    return Ok(found?.map(Solution::Finite));
                }
                Ladder::Capped(decider) => {
                    if let Outcome::Sat(solution) = decider.resume(budget)? {
                        return Ok(Some(solution));
                    }
                    self.floor += 1;
                    *ladder = self.rung();
                }
            }
        }
    }

    fn bound_from_above(&mut self, solution: Solution, budget: &Budget) -> Limited<()> {
        let largest = |solution: &Solution| {
            self.wrt.iter().try_fold(1, |most, &sort| solution.size(sort).map(|size| size.max(most)))
        };
        if largest(&solution).is_some() {
            let merged = budget.turn(30 * MS, |budget| greedy(self.problem, self.wrt, budget))?.flatten();
            let best = merged
                .map(Solution::Finite)
                .filter(|merged| largest(merged) < largest(&solution))
                .unwrap_or_else(|| solution.clone());
            if let Some(size) = largest(&best) {
                self.steps.push(Step::new(
                    "greedy",
                    format!("upper bound: merging terms greedily leaves {}", counted(size, "element")),
                ));
                self.upper = Some((size, Some(best)));
            }
        }
        self.satisfiable = Some(solution);
        Ok(())
    }

    fn found(&mut self, first: usize, solution: &Solution, budget: &Budget) -> Limited<(Size, Grounds)> {
        let size = self.floor;
        let smaller = match (solution.model(self.problem, budget)?, self.problem.axiomatised()) {
            (Some(model), Some(plain)) if plain.sorts.len() > 1 => {
                budget.turn(40 * MS, |budget| tighten(model, &plain, budget))?
            }
            _ => None,
        };
        let mut grounds =
            smaller.map_or_else(|| solution.clone(), Solution::Finite).grounds(self.problem, budget)?;
        grounds.reason = match size {
            1 => "there is a model of size 1".into(),
            _ if first == size => {
                format!("every model needs {size} different elements, and that many are enough")
            }
            _ => format!("there is a model of size {size}, and none smaller"),
        };
        if first < size {
            self.steps.push(Step::new(
                "search",
                format!(
                    "no model of size {}",
                    if size - first > 6 {
                        format!("{first} to {}", size - 1)
                    } else {
                        join(first..size, ", ")
                    }
                ),
            ));
        }
        let how = if matches!(solution, Solution::Argued { .. }) {
            "which was argued and not built"
        } else {
            "rechecked by the evaluator"
        };
        self.steps.push(Step::new("search", format!("a model of size {size}, {how}")));
        grounds.obligations.extend(nothing_below(self.problem, self.wrt, size));
        Ok((Size::Finite(size), grounds))
    }

    fn unsat(&self, why: &str) -> (Size, Grounds) {
        (
            Size::Unsat,
            Grounds::because(why)
                .obliges(Obligation::unsat("the axioms and the formula have no model", self.problem.clone())),
        )
    }

    fn unknown(&self, stop: Stop) -> Grounds {
        let covered = match (&self.upper, &self.never_finite) {
            (_, Some(_)) if self.side.is_exhausted() => return self.side.unknown(stop),
            (_, Some(_)) => {
                "no model is finite, but it is not settled whether there is an infinite one".into()
            }
            (Some((upper, _)), _) => format!("the answer is at least {} and at most {upper}", self.floor),
            (None, _) => format!("the answer is at least {}, if there is a model at all", self.floor),
        };
        Grounds::stopped(stop, &covered, "add what you know, such as `distinct(...)` or a `card` bound")
    }
}

/// Figure 1 of Tinelli and Zarba: merge terms for as long as that stays satisfiable. Only an upper bound.
pub fn greedy(problem: &Problem, wrt: &[Sort], budget: &Budget) -> Limited<Option<Model>> {
    let mut solver = Instantiator::new(problem, false, budget)?;
    let (mut merges, mut classes): (Vec<Term>, Vec<Term>) = Default::default();
    'terms: for term in
        subterms(&problem.sentences).into_iter().filter(|term| term.is_ground() && wrt.contains(&term.sort))
    {
        for class in classes.iter().filter(|class| class.sort == term.sort) {
            merges.push(term.equals(class));
            if solver.check(&merges, budget)?.is_none() {
                continue 'terms;
            }
            merges.pop();
        }
        classes.push(term);
    }
    match solver.check(&merges, budget)? {
        None => Solution::Values(solver.smt.valuation).model(problem, budget),
        Some(_) => Ok(None),
    }
}

/// Makes each sort in turn as small as the others allow.
fn tighten(mut model: Model, problem: &Problem, budget: &Budget) -> Limited<Model> {
    let finder = Finder::new(problem, budget)?;
    for &sort in &problem.sorts {
        for size in finder.floors.of(sort)..model.sizes.of(sort) {
            let mut sizes: Sizes = model.sizes.clone();
            sizes.0.insert(sort, size);
            if let Some(smaller) = finder.find(&sizes, budget)? {
                model = smaller;
                break;
            }
        }
    }
    Ok(model)
}
