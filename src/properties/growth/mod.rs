//! Does every finite model sit inside a larger one? Smoothness asks for exactly one more element,
//! stable infiniteness for any number. A refuter and several recipe provers take turns on growing
//! budgets, so that easy cases return in milliseconds.

mod models;
mod prover;
mod recipe;
mod refuter;
mod stuck;
mod synthesis;
mod vocabulary;
mod words;

pub use models::ascending;

use super::Verdict;
use crate::budget::{Budget, Limited, MS, Stop};
use crate::logic::clause::clausify;
use crate::logic::fragment::Fragment;
use crate::logic::{Grounds, Model, Op, Problem, Sizes, Sort, Term, Theory};
use crate::solve::finiteness::no_finite_model;
use prover::{Attempt, Plan, Progress, Proof, Workshop};
use recipe::Layer;
use refuter::{Fate, Refuter};
use vocabulary::{Grammar, MOST_COST};

pub struct Question {
    theory: Problem,
    /// The sort that must grow.
    sort: Sort,
    /// The other sorts that must keep their sizes.
    frozen: Vec<Sort>,
    by_one: bool,
    floors: Sizes,
}

/// `theory` must have no built-in part.
pub fn grows(
    theory: &Theory,
    sort: Sort,
    frozen: &[Sort],
    by_one: bool,
    budget: &Budget,
) -> Limited<Verdict> {
    let problem = theory.problem();
    let fragment = Fragment::of(&clausify(&problem.sentences, budget)?, &problem.sorts);
    let floors =
        problem.sorts.iter().map(|&own| (own, fragment.floors.get(&own).copied().unwrap_or(1))).collect();
    let question = Question { theory: problem, sort, frozen: frozen.to_vec(), by_one, floors };
    // With other sorts held fixed, the recipe is iterated through the infinite cardinals.
    let axioms = if frozen.is_empty() {
        question.theory.clone()
    } else {
        preserved_by_chains(&question.theory, budget)?
    };
    let mut contest = Contest {
        refuter: Some(Refuter::new(&question)),
        workshop: Workshop::new(axioms, sort, frozen.is_empty(), &question.floors),
        waiting: question.plans().into_iter().rev().collect(),
        attempts: Vec::new(),
        proofs: Vec::new(),
        covered: String::new(),
        cleared: 1,
        seen_model: false,
    };
    Ok(match contest.run(&question, budget) {
        Ok(Ending::Stuck(model)) => Verdict::no(question.explain_stuck(&model, theory, budget)?),
        Ok(Ending::Proved(proof)) => Verdict::yes(proof.grounds(sort, budget)),
        Ok(Ending::NoFiniteModel(grounds)) => Verdict::yes(Grounds {
            reason: format!("there is no finite model: {}", grounds.reason),
            ..grounds
        }),
        Err(stop) => {
            let property = if by_one { "smooth" } else { "stably-infinite" };
            let covered = format!("{}, but no recipe was proved", contest.covered);
            Verdict::unknown(Grounds::stopped(
                stop,
                &covered,
                &format!(
                    "state helpful consequences as axioms, or prove it yourself and `assume {property};`"
                ),
            ))
        }
    })
}

/// Skolemises the axioms that are not ∀∃, so that the union of a chain of models is a model.
fn preserved_by_chains(theory: &Problem, budget: &Budget) -> Limited<Problem> {
    fn inductive(term: &Term, positive: bool, under_exists: bool) -> bool {
        let all = |signs: &[bool]| {
            term.args.iter().all(|arg| signs.iter().all(|&sign| inductive(arg, sign, under_exists)))
        };
        match (&term.op, term.binder()) {
            _ if !term.has_quantifier => true,
            (_, Some((universal, _))) => {
                !(universal == positive && under_exists)
                    && inductive(&term.args[0], positive, under_exists || universal != positive)
            }
            (Op::Not, _) => all(&[!positive]),
            (Op::And | Op::Or, _) => all(&[positive]),
            (Op::Implies, _) => {
                inductive(&term.args[0], !positive, under_exists)
                    && inductive(&term.args[1], positive, under_exists)
            }
            _ => term.depth < 12 && all(&[true, false]),
        }
    }
    let (kept, rest): (Vec<Term>, Vec<Term>) =
        theory.sentences.iter().cloned().partition(|axiom| inductive(axiom, true, false));
    Ok(theory
        .signature()
        .with(kept.into_iter().chain(clausify(&rest, budget)?.iter().map(|clause| clause.body().closed()))))
}

impl Question {
    /// The lines of attack, simplest first.
    fn plans(&self) -> Vec<Plan> {
        let single = |sort| Layer { sort, is_copy: false };
        let helpers: Vec<Layer> = self
            .theory
            .sorts
            .iter()
            .filter(|&sort| *sort != self.sort && !self.frozen.contains(sort))
            .map(|&sort| single(sort))
            .collect();
        let own = single(self.sort);
        let mut shapes = vec![vec![own]];
        if !self.by_one {
            shapes.extend([vec![own; 2], vec![Layer { is_copy: true, ..own }], vec![own; 3]]);
        }
        shapes.extend(helpers.iter().filter(|_| helpers.len() > 1).take(3).map(|&helper| vec![own, helper]));
        if !helpers.is_empty() {
            let copies: Vec<Layer> =
                helpers.iter().map(|&helper| Layer { is_copy: true, ..helper }).collect();
            shapes.extend([
                [&[own], &helpers[..]].concat(),
                [&[own], &helpers[..], &helpers].concat(),
                [&[own], &copies[..]].concat(),
            ]);
            shapes.extend((!self.by_one).then(|| [&[Layer { is_copy: true, ..own }], &copies[..]].concat()));
        }
        // Leaving small sizes to the refuter needs it to cover them exhaustively.
        let apart = |from: usize| if self.theory.sorts.len() == 1 { from } else { 1 };
        let past_bounds = self.theory.thresholds(self.sort).last().map_or(3, |&threshold| threshold.max(3));
        // depth, cases, parameters, chosen, recipes, from, cost
        let strategies = [
            (0, 0, 0, false, 1, 1, 1),
            (1, 1, 1, false, 1, 1, 4),
            (1, 1, 1, true, 1, 1, 4),
            (1, 2, 1, false, 1, 1, MOST_COST),
            (1, 0, 1, true, 4, 1, 3),
            (1, 1, 1, true, 1, apart(past_bounds), 4),
            (2, 1, 1, true, 3, 1, 4),
            (1, 1, 2, true, 3, 1, 4),
            (2, 2, 1, true, 1, 1, MOST_COST),
            (2, 2, 2, true, 6, apart(past_bounds + 1), MOST_COST),
        ];
        let plan =
            |layers: &Vec<Layer>, (depth, cases, parameters, chosen, most_recipes, from, most_cost)| Plan {
                layers: layers.clone(),
                grammar: Grammar { depth, cases, parameters },
                most_cost,
                chosen,
                most_recipes,
                from,
            };
        strategies
            .into_iter()
            .flat_map(|strategy| shapes.iter().map(move |layers| plan(layers, strategy)))
            .collect()
    }
}

enum Ending {
    Stuck(Model),
    Proved(Proof),
    NoFiniteModel(Grounds),
}

struct Contest<'a> {
    refuter: Option<Refuter<'a>>,
    workshop: Workshop,
    /// The simplest is last.
    waiting: Vec<Plan>,
    attempts: Vec<Attempt>,
    /// Proofs that wait for the refuter to clear the small sizes.
    proofs: Vec<Proof>,
    covered: String,
    cleared: usize,
    seen_model: bool,
}

impl Contest<'_> {
    fn run(&mut self, question: &Question, budget: &Budget) -> Limited<Ending> {
        let mut ticks = 2 * MS;
        for round in 1.. {
            let mut index = 0;
            while index < self.attempts.len()
                || (index < round * (1 + self.waiting.len() / 12) && !self.waiting.is_empty())
            {
                self.attempts.extend(
                    (index == self.attempts.len()).then(|| self.waiting.pop().map(Attempt::new)).flatten(),
                );
                let turn = budget.capped(if self.proofs.is_empty() { ticks } else { ticks / 8 });
                match self.advance(index, &turn) {
                    Ok(Some(ending)) => return Ok(ending),
                    Err(_) if turn.poll().is_err() => {
                        index += 1;
                        budget.poll()?;
                    }
                    _ => drop(self.attempts.remove(index)),
                }
            }
            if let Some(stuck) = self.refute(ticks * self.attempts.len().max(2) as u64 / 2, budget)? {
                return Ok(Ending::Stuck(stuck));
            }
            if let Some(proof) = self.proofs.iter().find(|proof| proof.from <= self.cleared) {
                return Ok(Ending::Proved(proof.clone()));
            }
            if !self.seen_model && question.frozen.is_empty() && round > 1 {
                let proof = budget.turn(4 * ticks, |budget| {
                    no_finite_model(&question.theory, &[question.sort], ticks, budget)
                })?;
                if let Some(grounds) = proof.flatten() {
                    return Ok(Ending::NoFiniteModel(grounds));
                }
            }
            if self.refuter.is_none() && self.attempts.is_empty() && self.waiting.is_empty() {
                break;
            }
            ticks = ticks.saturating_add(ticks * 2 / 3);
        }
        Err(Stop::Effort)
    }

    fn refute(&mut self, ticks: u64, budget: &Budget) -> Limited<Option<Model>> {
        let Some(refuter) = &mut self.refuter else { return Ok(None) };
        let turn = budget.capped(ticks);
        let found = refuter.resume(&turn);
        (self.covered, self.cleared) = (refuter.covered(), refuter.cleared);
        match found {
            Ok(Some(stuck)) => return Ok(Some(stuck)),
            Err(_) if turn.poll().is_err() => budget.poll()?,
            _ => self.refuter = None,
        }
        Ok(None)
    }

    /// Runs one attempt; `None` once it has nothing more to give.
    fn advance(&mut self, index: usize, budget: &Budget) -> Limited<Option<Ending>> {
        loop {
            match (self.attempts[index].resume(&mut self.workshop, budget)?, &mut self.refuter) {
                (Progress::Exhausted, _) => return Ok(None),
                (Progress::Proved(proof), _) if proof.from <= self.cleared => {
                    return Ok(Some(Ending::Proved(proof)));
                }
                (Progress::Proved(proof), _) => {
                    self.proofs.push(proof);
                    return Ok(None);
                }
                (Progress::Failed(model), Some(refuter)) => {
                    self.seen_model = true;
                    // A model on which recipes fail is a good guess at a stuck one.
                    if model.sizes.largest() <= 12
                        && matches!(
                            budget.turn(20 * MS, |budget| refuter.fate(&model, budget))?,
                            Some(Fate::Stuck)
                        )
                    {
                        return Ok(Some(Ending::Stuck(model)));
                    }
                }
                (Progress::Candidate(works), Some(refuter)) => refuter.exclude(works),
                (_, None) => {}
            }
        }
    }
}
