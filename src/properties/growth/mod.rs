//! Does every finite model sit inside a larger one? Smoothness asks for exactly one more element,
//! stable infiniteness for any number. A refuter and several recipe provers take turns on growing
//! budgets, so that easy cases return in milliseconds.

mod demands;
mod models;
mod prover;

mod refuter;
mod stuck;
mod synthesis;
mod vocabulary;

pub use demands::by_completion;
pub use models::ascending;

use crate::budget::{Budget, Limited, Stop};
use crate::effort;
use crate::logic::clause::clausify;
use crate::logic::fragment::Fragment;
use crate::logic::{Model, Problem, Property, Sizes, Sort};
use crate::proof::recipe::Layer;
use crate::proof::theorems::growth::is_inductive;
use crate::proof::{Argument, Growth};
use crate::schedule::{Schedule, Turn};
use crate::solve::infinite::finiteness::Facts;
use crate::solve::proving::expand;
use crate::trace::{self, Obstacle, Verdict};
use prover::{Attempt, Plan, Progress, Specification};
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
    theory: &Problem,
    sort: Sort,
    frozen: &[Sort],
    by_one: bool,
    budget: &Budget,
) -> Limited<Verdict> {
    let problem = theory.clone();
    let fragment = Fragment::of(&clausify(&problem.sentences, budget)?, &problem.sorts);
    let floors =
        problem.sorts.iter().map(|&own| (own, fragment.floors.get(&own).copied().unwrap_or(1))).collect();
    let question = Question { theory: problem, sort, frozen: frozen.to_vec(), by_one, floors };
    // With other sorts held fixed, the recipe is iterated through the infinite cardinals.
    let survives = frozen.is_empty() || theory.sentences.iter().all(is_inductive);
    let (axioms, expansion) = if survives {
        (theory.clone(), None)
    } else {
        expand(theory, is_inductive, budget).map(|(axioms, own)| (axioms, Some(own)))?
    };
    let mut portfolio = Portfolio {
        refuter: Some(Refuter::new(&question)),
        specification: Specification::new(axioms, sort, frozen.is_empty(), &question.floors),
        proofs: Vec::new(),
        reached: question.floors.clone(),
        cleared: 1,
        seen_model: false,
        facts: None,
    };
    Ok(match (portfolio.run(&question, budget), expansion) {
        (Ok(Ending::Stuck(model)), _) => Verdict::No(question.explain_stuck(&model, budget)?),
        (Ok(Ending::Proved(growth)), Some(expansion)) => {
            Verdict::Yes(Argument::Expanded(expansion, Argument::Growth(growth).into()))
        }
        (Ok(Ending::Proved(growth)), None) => {
            let small = budget
                .share(2)
                .turn(effort::SIDE_QUESTION, |budget| question.small_extensions(growth.from, budget));
            Verdict::Yes(Argument::Growth(Growth { small: small.ok().flatten().flatten(), ..growth }))
        }
        (Ok(Ending::NoFiniteModel(argument)), _) => Verdict::Yes(argument),
        (Err(stop), _) => {
            let property = if by_one { Property::Smooth } else { Property::StablyInfinite };
            Verdict::Unknown(Obstacle::Stopped(
                stop,
                trace::Progress::Growth(property, portfolio.cleared, portfolio.reached),
            ))
        }
    })
}

/// An argument from the first of some models that is shown to be stuck. With `by_one`, the other sorts of `wrt` keep their sizes.
pub fn stuck_among(
    theory: &Problem,
    models: &[Model],
    sort: Sort,
    wrt: &[Sort],
    by_one: bool,
    budget: &Budget,
) -> Limited<Option<Argument>> {
    let frozen = wrt.iter().copied().filter(|&own| by_one && own != sort).collect();
    let question = Question { theory: theory.clone(), sort, frozen, by_one, floors: Sizes::default() };
    for model in models {
        if question.is_blocked(model, effort::SPLIT / 2, budget)? {
            return question.explain_stuck(model, budget).map(Some);
        }
    }
    Ok(None)
}

impl Question {
    /// A larger model around each with fewer than `from` elements, unless they are too many to list.
    fn small_extensions(&self, from: usize, budget: &Budget) -> Limited<Option<Vec<(usize, Model)>>> {
        const MOST: usize = 60;
        let sizes = (self.floors.of(self.sort)..from).map(|size| [(self.sort, size)].into_iter().collect());
        let (mut refuter, mut extensions) = (Refuter::new(self), Vec::new());
        for model in crate::cardinality::enumerate::sample(&self.theory, sizes, MOST, budget)? {
            match refuter.fate(&model, budget)? {
                Fate::Grows(larger) if extensions.len() + 1 < MOST && from <= 20 => {
                    extensions.push((model.sizes.largest(), larger))
                }
                _ => return Ok(None),
            }
        }
        Ok(Some(extensions))
    }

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
    Proved(Growth),
    NoFiniteModel(Argument),
}

/// The refuter, and what the lines of attack on a recipe share.
struct Portfolio<'a> {
    refuter: Option<Refuter<'a>>,
    specification: Specification,
    /// Proofs that wait for the refuter to clear the small sizes.
    proofs: Vec<Growth>,
    reached: Sizes,
    cleared: usize,
    seen_model: bool,
    facts: Option<Facts>,
}

impl Portfolio<'_> {
    fn run(&mut self, question: &Question, budget: &Budget) -> Limited<Ending> {
        let (mut attempts, mut waiting) = (
            Schedule::new(Vec::new(), effort::GROWTH_TURN).growing(166, u64::MAX),
            question.plans().into_iter(),
        );
        loop {
            let (round, ticks) = (attempts.round, attempts.ticks);
            // Each round admits more plans, and one for each that is used up.
            loop {
                let wanted = (round * (1 + waiting.len() / 12)).saturating_sub(attempts.tasks.len());
                attempts.tasks.extend(waiting.by_ref().take(wanted).map(Attempt::new));
                let share = if self.proofs.is_empty() { ticks } else { ticks / 8 };
                if let Some(ending) =
                    attempts.pass(budget, |_, _| share, |attempt, budget| self.advance(attempt, budget))?
                {
                    return Ok(ending);
                }
                if waiting.len() == 0 || attempts.tasks.len() >= round * (1 + waiting.len() / 12) {
                    break;
                }
            }
            attempts.next_round();
            if let Some(stuck) = self.refute(ticks * attempts.tasks.len().max(2) as u64 / 2, budget)? {
                return Ok(Ending::Stuck(stuck));
            }
            if let Some(proof) = self.proofs.iter().find(|proof| proof.from <= self.cleared) {
                return Ok(Ending::Proved(proof.clone()));
            }
            if !self.seen_model && question.frozen.is_empty() {
                let facts = self.facts.get_or_insert_with(|| Facts::new(&question.theory, &[question.sort]));
                let proof =
                    budget.turn(16 * ticks, |budget| facts.refute(&question.theory, ticks, budget))?;
                if let Some(argument) = proof.flatten() {
                    return Ok(Ending::NoFiniteModel(argument));
                }
            }
            if self.refuter.is_none() && attempts.tasks.is_empty() && waiting.len() == 0 {
                return Err(Stop::Effort);
            }
        }
    }

    fn refute(&mut self, ticks: u64, budget: &Budget) -> Limited<Option<Model>> {
        let Some(refuter) = &mut self.refuter else { return Ok(None) };
        let turn = budget.capped(ticks);
        let found = refuter.resume(&turn);
        (self.reached, self.cleared) = (refuter.sizes.clone(), refuter.cleared);
        match found {
            Ok(Some(stuck)) => return Ok(Some(stuck)),
            Err(_) if turn.poll().is_err() => budget.poll()?,
            _ => self.refuter = None,
        }
        Ok(None)
    }

    fn advance(&mut self, attempt: &mut Attempt, budget: &Budget) -> Limited<Turn<Ending>> {
        loop {
            match (attempt.resume(&mut self.specification, budget)?, &mut self.refuter) {
                (Progress::Exhausted, _) => return Ok(Turn::Retired),
                (Progress::Proved(proof), _) if proof.from <= self.cleared => {
                    return Ok(Turn::Done(Ending::Proved(proof)));
                }
                (Progress::Proved(proof), _) => {
                    self.proofs.push(proof);
                    return Ok(Turn::Retired);
                }
                (Progress::Failed(model), Some(refuter)) => {
                    self.seen_model = true;
                    // A model on which recipes fail is a good guess at a stuck one.
                    if model.sizes.largest() <= 12
                        && matches!(
                            budget.turn(effort::LEMMA, |budget| refuter.fate(&model, budget))?,
                            Some(Fate::Stuck)
                        )
                    {
                        return Ok(Turn::Done(Ending::Stuck(model)));
                    }
                }
                (Progress::Candidate(works), Some(refuter)) => refuter.exclude(works),
                (_, None) => {}
            }
        }
    }
}
