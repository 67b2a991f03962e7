//! Looks for a finite model that cannot grow.
//!
//! One solver proposes a model and others try to extend it. When one can, the proposer learns that
//! this filling of the new cells must fail, which rules out a whole family of models. Existential
//! witnesses are no part of a structure, so the larger model chooses them afresh.

use super::Question;
use super::models::{Models, ascending};
use crate::budget::{Budget, Limited};
use crate::effort;
use crate::logic::{Model, Op, Sizes, Term};
use crate::solve::decide::refutes;
use crate::solve::finite::structure::known_entry;
use crate::solve::sat::{Cnf, Lit};
use crate::solve::{Outcome, Solution, decide};
use crate::util::{HashMap, tuples};

/// Beyond this size the two-solver search is hopeless unless the theory has hardly any symbols.
const MOST_CELLS: usize = 3000;

pub struct Refuter<'a> {
    question: &'a Question,
    vectors: Box<dyn Iterator<Item = Sizes>>,
    pub sizes: Sizes,
    proposer: Option<Models>,
    extenders: HashMap<Vec<usize>, Models>,
    /// Sentences that hold only in models that grow, and how many of them the proposer knows.
    growing: Vec<Term>,
    told: usize,
    thresholds: Vec<usize>,
    /// Every model that is smaller than this in all sorts grows.
    pub cleared: usize,
    /// Some model could neither be extended nor be proved stuck.
    doubtful: bool,
    effort: u64,
}

pub enum Fate {
    Grows(Model),
    Stuck,
    Doubtful,
}

impl<'a> Refuter<'a> {
    pub fn new(question: &'a Question) -> Refuter<'a> {
        let mut vectors = ascending(&question.floors);
        Refuter {
            question,
            sizes: vectors.next().unwrap_or_default(),
            vectors: Box::new(vectors),
            proposer: None,
            extenders: HashMap::default(),
            growing: Vec::new(),
            told: 0,
            thresholds: question
                .theory
                .thresholds(question.sort)
                .into_iter()
                .rev()
                .filter(|&threshold| threshold > 4)
                .collect(),
            cleared: question.floors.of(question.sort),
            doubtful: false,
            effort: effort::LEMMA,
        }
    }

    /// A stuck model; `None` if the sizes have outgrown this method.
    pub fn resume(&mut self, budget: &Budget) -> Limited<Option<Model>> {
        if let Some(&threshold) = self.thresholds.last()
            && let Some(found) = budget
                .turn(self.effort, |budget| self.just_below(threshold, budget))
                .inspect_err(|_| self.thresholds.rotate_left(1))?
        {
            self.thresholds.pop();
            return if found.is_some() { Ok(found) } else { self.resume(budget) };
        }
        self.effort += self.effort / 2;
        let theory = &self.question.theory;
        while theory
            .constrained()
            .iter()
            .map(|&symbol| self.sizes.cells(symbol).min(MOST_CELLS))
            .sum::<usize>()
            + self.sizes.largest()
            < MOST_CELLS
        {
            budget.report(|| format!("size {}", self.sizes));
            let mut proposer = match self.proposer.take() {
                Some(proposer) => proposer,
                None => Models::new(theory, &self.sizes, false, budget)?,
            };
            match self.search(&mut proposer, budget) {
                Ok(None) => {}
                other => {
                    self.proposer = Some(proposer);
                    return other;
                }
            }
            (self.sizes, self.told) = (self.vectors.next().unwrap_or_default(), 0);
            if !self.doubtful && self.sizes.0.len() == 1 {
                self.cleared = self.sizes.largest();
            }
            if self.extenders.len() > 24 {
                self.extenders.clear();
            }
        }
        Ok(None)
    }

    /// Passes over the models in which `sentence` holds, which the caller knows to grow.
    pub fn exclude(&mut self, sentence: Term) {
        let visible = crate::logic::term::symbols_of([&sentence]).is_subset(&self.question.theory.symbols);
        if visible && self.growing.len() < 8 && !self.growing.contains(&sentence) {
            self.growing.push(sentence);
        }
    }

    fn search(&mut self, proposer: &mut Models, budget: &Budget) -> Limited<Option<Model>> {
        loop {
            while let Some(sentence) = self.growing.get(self.told) {
                proposer.circuit.require(proposer.at, &sentence.not(), Lit::TRUE, budget)?;
                self.told += 1;
            }
            let Some(model) = proposer.find(&[], budget)? else { return Ok(None) };
            let lesson: Vec<Lit> = match self.fate(&model, budget)? {
                Fate::Stuck => return Ok(Some(model)),
                Fate::Doubtful => {
                    self.doubtful = true;
                    proposer.structure().agreeing_with(&model)
                }
                Fate::Grows(larger) => {
                    let filled = proposer.structure().extended(&larger.sizes, |symbol, args| {
                        Ok(known_entry(&larger.sizes, symbol, larger.get(symbol, args)))
                    })?;
                    let at = proposer.circuit.place(filled, Some(proposer.at));
                    let axioms = self
                        .question
                        .theory
                        .sentences
                        .iter()
                        .map(|axiom| proposer.circuit.formula(at, axiom, &mut Vec::new(), budget));
                    axioms.collect::<Limited<_>>()?
                }
            };
            proposer.circuit.sat.add(&lesson.into_iter().map(|lit| !lit).collect::<Vec<_>>());
        }
    }

    /// The sizes of the extensions to try.
    fn larger_sizes(&self, sizes: &Sizes) -> Vec<Sizes> {
        let Question { sort, frozen, by_one, .. } = self.question;
        let steps: crate::util::Set<usize> = if *by_one {
            [1].into_iter().collect()
        } else {
            [1, 2, sizes.of(*sort), 3].into_iter().collect()
        };
        let helpers: Vec<usize> =
            sizes.0.keys().map(|own| if own == sort || frozen.contains(own) { 1 } else { 3 }).collect();
        let mut helpers: Vec<Vec<usize>> =
            tuples(&helpers).take(200).filter(|extra| extra.iter().sum::<usize>() <= 2).collect();
        helpers.sort_by_key(|extra| extra.iter().sum::<usize>());
        let grown = |step: usize, extra: &[usize]| {
            sizes
                .0
                .iter()
                .zip(extra)
                .map(|((&own, size), extra)| (own, size + extra + if own == *sort { step } else { 0 }))
                .collect()
        };
        steps.into_iter().flat_map(|step| helpers.iter().map(move |extra| grown(step, extra))).collect()
    }

    pub fn fate(&mut self, model: &Model, budget: &Budget) -> Limited<Fate> {
        if crate::testing::injects(budget, crate::testing::Fault::FalselyStuck) {
            return Ok(Fate::Stuck);
        }
        for (index, sizes) in self.larger_sizes(&model.sizes).into_iter().enumerate() {
            // Most stuck models are proved so at once, which spares the larger extensions.
            if index == 2 && self.question.is_blocked(model, effort::FIRST_TURN, budget)? {
                return Ok(Fate::Stuck);
            }
            let extender = match self.extenders.entry(sizes.0.values().copied().collect()) {
                std::collections::hash_map::Entry::Occupied(known) => known.into_mut(),
                std::collections::hash_map::Entry::Vacant(slot) => {
                    slot.insert(Models::new(&self.question.theory, &sizes, true, budget)?)
                }
            };
            if let Some(larger) = extender.find(&extender.structure().agreeing_with(model), budget)? {
                return Ok(Fate::Grows(larger));
            }
        }
        Ok(if self.question.is_finitary() || self.question.is_blocked(model, self.effort, budget)? {
            Fate::Stuck
        } else {
            Fate::Doubtful
        })
    }

    /// Tries a model whose tables stop being a model when a `card` atom flips at `threshold`.
    fn just_below(&self, threshold: usize, budget: &Budget) -> Limited<Option<Model>> {
        let Question { theory, sort, .. } = self.question;
        let flip = &mut |term: &Term, args| {
            if term.op == Op::AtLeast(*sort, threshold) { Term::truth(true) } else { term.rebuilt(args) }
        };
        let changed = theory
            .sentences
            .iter()
            .filter_map(|axiom| Some(axiom.transform(flip)).filter(|flipped| flipped != axiom));
        let broken = Term::and(changed).not();
        let question = theory.with([Term::exactly(*sort, threshold - 1), broken]);
        let Outcome::Sat(solution @ (Solution::Finite(_) | Solution::Values(_))) = decide(&question, budget)?
        else {
            return Ok(None);
        };
        let Some(model) = solution.model(&question, budget)? else { return Ok(None) };
        let stuck =
            refutes(&self.question.larger(&model.sizes, &theory.sentences, &[]), effort::CORE_STEP, budget)?
                || self.question.is_blocked(&model, u64::MAX, budget)?;
        Ok(stuck.then_some(model))
    }
}
