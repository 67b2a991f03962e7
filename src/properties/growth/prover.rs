//! One line of attack on "every model grows": synthesise recipes from examples, look for a model on
//! which they fail, and when there is no small one, prove that there is none.
//!
//! The claim is that *some* recipe of a short list works, for *some* choice of its parameters. That
//! one form covers case splits, chosen parameters and existential witnesses: finding the case and
//! the parameter is left to the first-order prover.

use super::models::{Models, ascending};
use super::recipe::{Layer, Recipe};
use super::synthesis::{Allowance, Synthesiser};
use super::vocabulary::{Cost, Grammar};
use crate::budget::{Budget, Limited, MS, Stop};
use crate::logic::{Model, Problem, Sizes, Sort, Term};
use crate::solve::finiteness::{self, Fact};
use crate::solve::sat::Lit;
use crate::solve::{Decider, Outcome, entails};

#[derive(Clone)]
pub struct Plan {
    pub layers: Vec<Layer>,
    pub grammar: Grammar,
    pub most_cost: Cost,
    /// Whether the parameters may be chosen; otherwise any must do.
    pub chosen: bool,
    pub most_recipes: usize,
    /// Smaller models are left to the refuter.
    pub from: usize,
}

/// What all lines of attack share.
pub struct Workshop {
    /// The axioms that the grown model must satisfy.
    pub theory: Problem,
    pub sort: Sort,
    /// Whether the proof may use that `sort` is finite.
    pub finite: bool,
    facts: Option<Vec<Fact>>,
    small: Vec<(Sizes, Option<Models>)>,
}

impl Workshop {
    pub fn new(theory: Problem, sort: Sort, finite: bool, floors: &Sizes) -> Workshop {
        let count = if floors.largest() > 8 { 1 } else { 1 + 2 * floors.0.len().min(3) };
        Workshop {
            theory,
            sort,
            finite,
            facts: None,
            small: ascending(floors).take(count).map(|sizes| (sizes, None)).collect(),
        }
    }

    fn small_model_with(&mut self, sentence: &Term, from: usize, budget: &Budget) -> Limited<Option<Model>> {
        for (sizes, slot) in
            self.small.iter_mut().filter(|(sizes, _)| (from..30).contains(&sizes.of(self.sort)))
        {
            let models = match slot {
                Some(models) => models,
                None => slot.insert(Models::new(&self.theory, sizes, false, budget)?),
            };
            if let Some(model) = models.find_with(sentence, budget)? {
                return Ok(Some(model));
            }
        }
        Ok(None)
    }

    pub fn facts(&mut self, budget: &Budget) -> Limited<&[Fact]> {
        if self.facts.is_none() && self.finite {
            self.facts = Some(finiteness::facts(&self.theory, &[self.sort], budget)?);
        }
        Ok(self.facts.as_deref().unwrap_or_default())
    }
}

pub enum Progress {
    /// The recipes failed on this model, which may even be stuck.
    Failed(Model),
    /// Every model in which this sentence holds grows.
    Candidate(Term),
    Proved(Proof),
    Exhausted,
}

#[derive(Clone)]
pub struct Proof {
    pub recipes: Vec<Recipe>,
    pub chosen: bool,
    pub from: usize,
    /// The axioms, with the least size, from which the goals follow.
    pub premises: Problem,
    pub goals: Vec<Term>,
    pub facts: Vec<Fact>,
}

/// Examples that one recipe serves.
struct Group {
    examples: Vec<Lit>,
    allowance: Allowance,
    recipe: Recipe,
}

enum Stage {
    /// Fit the recipes to this model, whose literal is known once it is encoded.
    Fit(Option<Model>, Option<Lit>),
    Test,
    Prove(Box<Proving>),
}

struct Proving {
    proof: Proof,
    done: usize,
    /// The next goal, from the premises alone and with facts about finite models.
    deciders: Vec<(Vec<Fact>, Decider<'static>)>,
    ticks: u64,
}

pub struct Attempt {
    pub plan: Plan,
    synthesiser: Option<Synthesiser>,
    groups: Vec<Group>,
    stage: Stage,
}

impl Attempt {
    pub fn new(plan: Plan) -> Attempt {
        Attempt { plan, synthesiser: None, groups: Vec::new(), stage: Stage::Fit(None, None) }
    }

    /// Can be called again after a stop.
    pub fn resume(&mut self, workshop: &mut Workshop, budget: &Budget) -> Limited<Progress> {
        loop {
            let failure = match &mut self.stage {
                Stage::Fit(..) => {
                    if !self.fit(&workshop.theory, budget)? {
                        return Ok(Progress::Exhausted);
                    }
                    self.stage = Stage::Test;
                    continue;
                }
                Stage::Test => {
                    let claims = self
                        .groups
                        .iter()
                        .map(|group| claim(&group.recipe, &workshop.theory, budget))
                        .collect::<Limited<Vec<_>>>()?;
                    let works = |chosen: bool| {
                        Term::or(
                            claims
                                .iter()
                                .map(|claim| Term::quantified(!chosen, &claim.unbound, claim.clone())),
                        )
                    };
                    match workshop.small_model_with(&works(self.plan.chosen).not(), self.plan.from, budget)? {
                        Some(model) => model.over(workshop.theory.symbols.iter().copied()),
                        None => {
                            self.stage = Stage::Prove(Box::new(self.obligations(workshop, &claims, budget)?));
                            return Ok(Progress::Candidate(works(true)));
                        }
                    }
                }
                Stage::Prove(proving) => match proving.resume(workshop, budget)? {
                    Progress::Failed(model) => model,
                    other => return Ok(other),
                },
            };
            self.stage = Stage::Fit(Some(failure.clone()), None);
            return Ok(Progress::Failed(failure));
        }
    }

    /// Makes some recipe work on the latest example too: an old one changed, or a new one.
    fn fit(&mut self, theory: &Problem, budget: &Budget) -> Limited<bool> {
        let synthesiser = match &mut self.synthesiser {
            Some(synthesiser) => synthesiser,
            slot => slot.insert(Synthesiser::new(theory, &self.plan.layers, self.plan.grammar, budget)?),
        };
        let example = match &mut self.stage {
            Stage::Fit(Some(model), slot @ None) => {
                *slot.insert(synthesiser.example(theory, model, self.plan.chosen, budget)?)
            }
            Stage::Fit(_, Some(known)) => *known,
            _ => Lit::TRUE,
        };
        for index in 0..self.plan.most_recipes.min(self.groups.len() + 1) {
            let (mut examples, mut allowance) =
                self.groups.get(index).map_or((Vec::new(), synthesiser.allowance()), |group| {
                    (group.examples.clone(), group.allowance.clone())
                });
            // An example with more parameter values than are encoded may come back for ever.
            if examples.len() > 300 {
                break;
            }
            examples.push(example);
            if let Some(recipe) = synthesiser.solve(&examples, &mut allowance, self.plan.most_cost, budget)? {
                self.groups
                    .splice(index..self.groups.len().min(index + 1), [Group { examples, allowance, recipe }]);
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn obligations(&self, workshop: &Workshop, claims: &[Term], budget: &Budget) -> Limited<Proving> {
        let premises =
            workshop.theory.with((self.plan.from > 1).then(|| Term::at_least(workshop.sort, self.plan.from)));
        let (mut goals, mut alternatives, mut done) = (Vec::new(), Vec::new(), 0);
        for claim in claims {
            let mut hard = Vec::new();
            for part in claim.conjuncts().into_iter().filter(|part| !premises.sentences.contains(part)) {
                // What holds for every choice is best proved apart.
                if !self.plan.chosen {
                    goals.push(part.closed());
                } else if entails(&premises, &part.closed(), 2 * MS, budget)? {
                    goals.push(part.closed());
                    done += 1;
                } else {
                    hard.push(part);
                }
            }
            let hard = Term::and(hard);
            alternatives.push(Term::exists(&hard.unbound, hard.clone()));
        }
        goals.extend(Some(Term::or(alternatives)).filter(|goal| !goal.is_true()));
        let recipes = self.groups.iter().map(|group| group.recipe.clone()).collect();
        let proof = Proof {
            recipes,
            chosen: self.plan.chosen,
            from: self.plan.from,
            premises,
            goals,
            facts: Vec::new(),
        };
        Ok(Proving { proof, done, deciders: Vec::new(), ticks: 0 })
    }
}

/// The axioms of the grown model, with the parameters unbound.
fn claim(recipe: &Recipe, theory: &Problem, budget: &Budget) -> Limited<Term> {
    Ok(Term::and(
        theory.sentences.iter().map(|axiom| recipe.translate(axiom, budget)).collect::<Limited<Vec<_>>>()?,
    ))
}

impl Proving {
    fn resume(&mut self, workshop: &mut Workshop, budget: &Budget) -> Limited<Progress> {
        'goals: while let Some(goal) = self.proof.goals.get(self.done) {
            let question = self.proof.premises.with([goal.not()]);
            let with = |facts: &[Fact]| {
                Decider::new(&question.with(facts.iter().map(|fact| fact.conclusion.clone()))).for_proof()
            };
            if self.ticks == 0 {
                (self.deciders, self.ticks) = (vec![(Vec::new(), with(&[]))], 4 * MS);
            }
            for index in 0..self.deciders.len() {
                let (facts, decider) = &mut self.deciders[index];
                match budget.turn(if index == 0 { self.ticks } else { self.ticks / 3 }, |budget| {
                    decider.resume(budget)
                })? {
                    Some(Outcome::Unsat(_)) => {
                        let new: Vec<Fact> = facts
                            .iter()
                            .filter(|fact| self.proof.facts.iter().all(|known| known.text != fact.text))
                            .cloned()
                            .collect();
                        self.proof.facts.extend(new);
                        (self.done, self.ticks) = (self.done + 1, 0);
                        continue 'goals;
                    }
                    Some(Outcome::Sat(solution)) => match solution.model(&question, budget)? {
                        Some(model) => {
                            return Ok(Progress::Failed(model.over(workshop.theory.symbols.iter().copied())));
                        }
                        // It is not a theorem, but it may still hold in every finite model.
                        None => decider.keep_to_finite_search(),
                    },
                    None => {}
                }
            }
            if self.deciders.len() == 1 {
                let facts = workshop.facts(budget)?;
                let sets = facts.chunks(1).take(6).chain((facts.len() > 1).then_some(facts));
                self.deciders.extend(sets.map(|set| (set.to_vec(), with(set).without_finite_search())));
            }
            if self.deciders.iter().all(|(_, decider)| decider.is_exhausted()) {
                return Err(Stop::Effort);
            }
            self.ticks = (self.ticks + self.ticks / 2).min(200 * MS);
        }
        Ok(Progress::Proved(self.proof.clone()))
    }
}
