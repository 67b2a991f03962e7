//! The least, over all models, of the size of the largest `wrt` sort.
//!
//! Sizes are tried upward from a clique of provably distinct terms. On the side, provers look for a
//! contradiction or a proof that no model is finite, and greedy merging gives an upper bound.

use crate::budget::{Budget, Limited, Stop};
use crate::effort;
use crate::logic::model::{fresh_elements, only_these};
use crate::logic::term::subterms;
use crate::logic::{Model, Problem, Sizes, Sort, Term};
use crate::proof::{Argument, Claim, Engine, Trust};
use crate::schedule::{Schedule, Turn};
use crate::solve::finite::leaps::{Leaps, element_names};
use crate::solve::finite::{Finder, sweep::Sweep};
use crate::solve::infinite::finiteness::{no_finite_model, plainly_infinite};
use crate::solve::instantiation::Instantiator;
use crate::solve::presburger::SizeLogic;
use crate::solve::{Decider, Oracle, Outcome, Solution, entails};
use crate::trace::{Finding, Note, Obstacle, Progress, Trace};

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

/// The finding that `solution` is a smallest model. That none is smaller is trusted.
pub fn smallest(problem: &Problem, wrt: &[Sort], size: usize, solution: &Solution) -> Finding {
    let mut finding = Finding::of(&capped(problem, wrt, size), Claim::Satisfiable(true), solution.argument());
    finding.trusts.extend((size > 1).then_some(Trust::Sizes));
    if (2..500).contains(&size) {
        let elements = fresh_elements(&wrt.iter().map(|&sort| (sort, size - 1)).collect());
        finding.subgoals.push((
            Note::NothingBelow(size),
            problem.with(elements.values().map(|own| only_these(own))),
            false,
        ));
    }
    finding.because(Note::Smallest(size, false))
}

pub fn unsatisfiable(problem: &Problem, refutation: Argument) -> (Size, Finding) {
    (Size::Unsat, Finding::of(problem, Claim::Satisfiable(false), refutation))
}

pub fn search(
    problem: &Problem,
    wrt: &[Sort],
    oracle: Option<&dyn Oracle>,
    budget: &Budget,
) -> (Size, Finding) {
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
    let (size, finding) =
        search.run(budget).unwrap_or_else(|stop| (Size::Unknown, search.obstacle(stop).into()));
    (size, Finding { trace: search.steps, ..finding })
}

#[derive(Clone, Copy)]
enum Task {
    Climb,
    /// Looks for a contradiction or any model.
    Side,
    NeverFinite,
    /// Looks for a larger model whose elements are provably distinct.
    Leap,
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
    steps: Vec<Trace>,
    side: Decider<'a>,
    satisfiable: Option<Solution>,
    never_finite: Option<Argument>,
}

impl Search<'_> {
    fn run(&mut self, budget: &Budget) -> Limited<(Size, Finding)> {
        let (mut ladder, mut leaps) = (self.start(budget)?, None);
        let (first, mut schedule) = (
            self.floor,
            Schedule::new(vec![Task::Climb, Task::Side, Task::NeverFinite, Task::Leap], effort::MINCARD_TURN),
        );
        loop {
            let (is_out, has_model, ticks) =
                (matches!(ladder, Ladder::Out(_)), self.satisfiable.is_some(), schedule.ticks);
            // Small finite models are the common case, so the side gets little at first.
            let is_high = self.floor > first + 10;
            let share = |task: &Task, ticks: u64| match task {
                Task::NeverFinite if has_model && is_out => 8 * ticks,
                Task::NeverFinite if has_model && ticks > effort::SMOOTHNESS_FIRST => ticks,
                Task::Leap if !is_out && ticks < effort::SMOOTHNESS_FIRST => ticks / 4,
                Task::Side | Task::NeverFinite if !is_out && !is_high => ticks / 8,
                _ => ticks,
            };
            let found = schedule.pass(budget, share, |task, turn| match task {
                Task::Climb => match self.climb(&mut ladder, turn) {
                    Ok(Some(solution)) => self.found(first, &solution, budget).map(Turn::Done),
                    Ok(None) => Ok(Turn::Done(unsatisfiable(
                        self.problem,
                        Argument::Refutation(Some(Engine::FiniteSearch), Vec::new()),
                    ))),
                    Err(stop) if turn.poll().is_ok() => {
                        ladder = Ladder::Out(stop);
                        Ok(Turn::Passed)
                    }
                    Err(stop) => Err(stop),
                },
                Task::Side if self.satisfiable.is_none() && self.upper.is_none() => match self
                    .side
                    .resume(turn)?
                {
                    Outcome::Unsat(refutation) => {
                        Ok(Turn::Done(unsatisfiable(self.problem, refutation.argument(self.problem))))
                    }
                    Outcome::Sat(solution) => self.bound_from_above(solution, budget).map(|()| Turn::Retired),
                },
                Task::Leap
                    if ticks > effort::LEMMA
                        && self.upper.is_none()
                        && self.problem.is_plain()
                        && !self.problem.is_ground() =>
                {
                    let leaps = match &mut leaps {
                        Some(own) => own,
                        slot => slot.insert(Leaps::new(self.problem, turn)?),
                    };
                    if let Some(model) = leaps.resume(self.floor, turn)? {
                        self.bound_by(model, budget)?;
                    }
                    Ok(Turn::Retired)
                }
                Task::NeverFinite
                    if self.upper.is_none()
                        && self.never_finite.is_none()
                        && (self.satisfiable.is_some() || ticks > effort::LONG_SIDE_QUESTION) =>
                {
                    self.never_finite = no_finite_model(
                        self.problem,
                        self.wrt,
                        if is_out { ticks } else { ticks / 8 },
                        turn,
                    )?;
                    Ok(Turn::Passed)
                }
                _ => Ok(Turn::Passed),
            })?;
            if let Some(found) = found {
                return Ok(found);
            }
            match (&self.never_finite, &self.satisfiable) {
                (Some(never), Some(solution)) => {
                    let argument = Argument::OnlyInfinite(
                        Term::truth(true),
                        solution.argument().into(),
                        never.clone().into(),
                    );
                    return Ok((
                        Size::Infinite,
                        Finding::of(self.problem, Claim::OnlyInfinite(self.wrt.to_vec()), argument),
                    ));
                }
                (Some(_), None) => ladder = Ladder::Out(Stop::Effort),
                _ => {}
            }

            if let Ladder::Out(stop) = ladder
                && (self.upper.as_ref().is_some_and(|(size, found)| *size > self.floor || found.is_none())
                    || self.side.is_exhausted()
                    || ticks > 5 * effort::LONG_SIDE_QUESTION)
            {
                return Err(stop);
            }
            schedule.next_round();
        }
    }

    fn start(&mut self, budget: &Budget) -> Limited<Ladder> {
        self.never_finite =
            budget.turn(effort::LEMMA, |budget| plainly_infinite(self.problem, self.wrt, budget))?.flatten();
        if self.never_finite.is_some() {
            return Ok(Ladder::Out(Stop::Effort));
        }
        if !self.problem.schemas.is_empty() {
            let least = budget
                .turn(effort::LEMMA, |budget| SizeLogic::new(self.problem, budget).least_bound(self.wrt))?;
            self.floor = least.flatten().unwrap_or(1);
            return Ok(self.rung());
        }
        let Some(plain) = self.problem.axiomatised() else { return Ok(self.rung()) };
        let sweep = Sweep::new(&plain, budget)?;
        for &sort in self.wrt {
            self.floor = self.floor.max(sweep.finder.floors.of(sort));
            if let Some(clique) = sweep.finder.cliques.get(&sort).filter(|clique| clique.len() > 1) {
                self.steps.push(Note::Clique(sort, clique.len()).showing([Term::distinct(clique.clone())]));
            }
        }
        if let Some(size) = sweep.finder.greedy_size() {
            self.steps.push(Note::GreedyColouring(size).into());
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

    /// A model is a smallest one if terms name the elements of its largest sort, and provably differ.
    fn bound_by(&mut self, model: Model, budget: &Budget) -> Limited<()> {
        let Some(&sort) = self.wrt.iter().max_by_key(|&&sort| model.sizes.of(sort)) else { return Ok(()) };
        let (size, mut names) =
            (model.sizes.of(sort), element_names(&model, &self.problem.constrained(), budget)?);
        names.retain(|own| own.sort == sort);
        let mut are_distinct = names.len() == size;
        for (i, j) in crate::util::pairs(names.len()) {
            are_distinct =
                are_distinct && entails(self.problem, &names[i].differs(&names[j]), effort::SPLIT, budget)?;
        }
        if are_distinct {
            self.floor = size;
            self.steps.push(Note::Clique(sort, size).showing([Term::distinct(names)]));
        }
        self.satisfiable = Some(Solution::Finite(model));
        self.upper = Some((size, self.satisfiable.clone()));
        Ok(())
    }

    fn bound_from_above(&mut self, solution: Solution, budget: &Budget) -> Limited<()> {
        let largest = |solution: &Solution| {
            self.wrt.iter().try_fold(1, |most, &sort| solution.size(sort).map(|size| size.max(most)))
        };
        if largest(&solution).is_some() {
            let merged =
                budget.turn(effort::WITNESS, |budget| greedy(self.problem, self.wrt, budget))?.flatten();
            let best = merged
                .map(Solution::Finite)
                .filter(|merged| largest(merged) < largest(&solution))
                .unwrap_or_else(|| solution.clone());
            if let Some(size) = largest(&best) {
                self.steps.push(Note::GreedyMerging(size).into());
                self.upper = Some((size, Some(best)));
            }
        }
        self.satisfiable = Some(solution);
        Ok(())
    }

    fn found(&mut self, first: usize, solution: &Solution, budget: &Budget) -> Limited<(Size, Finding)> {
        let size = self.floor;
        let smaller = match (solution.model(self.problem, budget)?, self.problem.axiomatised()) {
            (Some(model), Some(plain)) if plain.sorts.len() > 1 => {
                budget.turn(effort::POLISH, |budget| tighten(model, &plain, budget))?
            }
            (model, _) => model.filter(|_| self.problem.builtins.is_empty()),
        };
        self.steps.extend((first < size).then(|| Note::NoSizes(first..size).into()));
        self.steps.push(Note::ModelOfSize(size, !matches!(solution, Solution::Argued { .. })).into());
        let finding = smallest(
            self.problem,
            self.wrt,
            size,
            &smaller.map_or_else(|| solution.clone(), Solution::Finite),
        );
        Ok((Size::Finite(size), finding.because(Note::Smallest(size, first == size))))
    }

    fn obstacle(&self, stop: Stop) -> Obstacle {
        match &self.never_finite {
            Some(_) if self.side.is_exhausted() => self.side.obstacle(stop),
            Some(_) => Obstacle::Stopped(stop, Progress::NoFiniteModel),
            None => Obstacle::Stopped(
                stop,
                Progress::Mincard(self.floor, self.upper.as_ref().map(|(size, _)| *size)),
            ),
        }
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
        None => Solution::Values(solver.smt.valuation.into()).model(problem, budget),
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
