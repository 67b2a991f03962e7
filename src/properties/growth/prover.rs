//! One line of attack on "every model grows": synthesise recipes from examples, look for a model on
//! which they fail, and when there is no small one, prove that there is none.
//!
//! The claim is that *some* recipe of a short list works, for *some* choice of its parameters. That
//! one form covers case splits, chosen parameters and existential witnesses: finding the case and
//! the parameter is left to the first-order prover.

use super::models::{Models, ascending};

use super::synthesis::{Allowance, Synthesiser};
use super::vocabulary::{Cost, Grammar};
use crate::budget::{Budget, Limited, Stop};
use crate::effort;
use crate::logic::{Model, Problem, Sizes, Sort, Term};
use crate::proof::recipe::{Layer, Recipe};
use crate::proof::theorems::finiteness::Fact;
use crate::proof::{Engine, Growth};
use crate::schedule::{Schedule, Turn};
use crate::solve::infinite::finiteness::{Facts, with_facts};
use crate::solve::sat::Lit;
use crate::solve::{Decider, Outcome, entails};
use crate::testing::{self, Fault};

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
pub struct Specification {
    /// What the old model satisfies, and what the grown one must.
    pub theory: Problem,
    pub target: Problem,
    pub sort: Sort,
    /// Whether the proof may use that `sort` is finite.
    finite: bool,
    facts: Option<Facts>,
    small: Vec<(Sizes, Option<Models>)>,
}

impl Specification {
    pub fn new(theory: Problem, sort: Sort, finite: bool, floors: &Sizes) -> Specification {
        let count = if floors.largest() > 8 { 1 } else { 1 + 2 * floors.0.len().min(3) };
        Specification {
            target: theory.clone(),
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
                None => {
                    let symbols = self.theory.with(self.target.sentences.clone()).constrained();
                    slot.insert(Models::over(&symbols, &self.theory, sizes, false, budget)?)
                }
            };
            if let Some(model) = models.find_with(sentence, budget)? {
                return Ok(Some(model));
            }
        }
        Ok(None)
    }

    pub fn facts(&mut self, budget: &Budget) -> Limited<&[Fact]> {
        if !self.finite {
            return Ok(&[]);
        }
        let facts = self.facts.get_or_insert_with(|| Facts::new(&self.theory, &[self.sort]));
        facts.get(usize::MAX, effort::FACT, budget)?;
        Ok(&facts.proved)
    }
}

pub enum Progress {
    /// The recipes failed on this model, which may even be stuck.
    Failed(Model),
    /// Every model in which this sentence holds grows.
    Candidate(Term),
    Proved(Growth),
    Exhausted,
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
    growth: Growth,
    /// The axioms, with the least size, from which the goals follow.
    premises: Problem,
    /// The next is last.
    goals: Vec<Term>,
    /// The next goal, from the premises alone and with facts about finite models.
    deciders: Option<Schedule<(Vec<Fact>, Decider<'static>)>>,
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
    pub fn resume(&mut self, specification: &mut Specification, budget: &Budget) -> Limited<Progress> {
        loop {
            let failure = match &mut self.stage {
                Stage::Fit(..) => {
                    if !self.fit(&specification.target, budget)? {
                        return Ok(Progress::Exhausted);
                    }
                    self.stage = Stage::Test;
                    continue;
                }
                Stage::Test => {
                    let claims = self
                        .groups
                        .iter()
                        .map(|group| group.recipe.claim(&specification.target, budget))
                        .collect::<Limited<Vec<_>>>()?;
                    let works = |chosen: bool| {
                        Term::or(
                            claims
                                .iter()
                                .map(|claim| Term::quantified(!chosen, &claim.unbound, claim.clone())),
                        )
                    };
                    match specification.small_model_with(
                        &works(self.plan.chosen).not(),
                        self.plan.from,
                        budget,
                    )? {
                        Some(model) => model.over(specification.theory.symbols.iter().copied()),
                        None => {
                            self.stage =
                                Stage::Prove(Box::new(self.obligations(specification, &claims, budget)?));
                            return Ok(Progress::Candidate(works(true)));
                        }
                    }
                }
                Stage::Prove(proving) => match proving.resume(specification, budget)? {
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

    fn obligations(
        &self,
        specification: &Specification,
        claims: &[Term],
        budget: &Budget,
    ) -> Limited<Proving> {
        let mut growth = Growth { recipes: Vec::new(), from: self.plan.from, small: None, facts: Vec::new() };
        let premises = growth.premises(&specification.theory, specification.sort);
        let (mut goals, mut alternatives) = (Vec::new(), Vec::new());
        for (claim, group) in claims.iter().zip(&self.groups) {
            let (parts, mut chosen) = (claim.conjuncts(), Vec::new());
            for (position, part) in
                parts.iter().enumerate().filter(|(_, part)| !premises.sentences.contains(part))
            {
                // What holds for every choice is best proved apart.
                if !self.plan.chosen {
                    goals.push(part.closed());
                } else if !entails(&premises, &part.closed(), effort::GLANCE, budget)? {
                    chosen.push(position);
                }
            }
            let rest = Term::and(chosen.iter().map(|&position| parts[position].clone()));
            alternatives.push(Term::exists(&rest.unbound, rest.clone()));
            growth.recipes.push((group.recipe.clone(), chosen));
        }
        goals.extend(Some(Term::or(alternatives)).filter(|goal| !goal.is_true()));
        goals.reverse();
        Ok(Proving { growth, premises, goals, deciders: None })
    }
}

impl Proving {
    fn resume(&mut self, specification: &mut Specification, budget: &Budget) -> Limited<Progress> {
        while let Some(goal) = self.goals.last() {
            let question = self.premises.with([goal.not()]);
            let with = |facts: &[Fact]| Decider::new(&with_facts(&question, facts)).for_proof();
            let first = || {
                Schedule::new(vec![(Vec::new(), with(&[]))], effort::GOAL_TURN)
                    .growing(150, effort::LONGEST_GOAL_TURN)
            };
            let deciders = self.deciders.get_or_insert_with(first);
            let share = |(facts, _): &(Vec<Fact>, _), ticks| if facts.is_empty() { ticks } else { ticks / 3 };
            let found = deciders.pass(budget, share, |(facts, decider), turn| {
                let Outcome::Sat(solution) = decider.resume(turn)? else {
                    return Ok(Turn::Done(Ok(facts.clone())));
                };
                // With no finite counter-model it is not a theorem, but may still hold in every finite model.
                decider.keep(|engine| engine == Engine::FiniteSearch);
                Ok(solution.model(&question, budget)?.map_or(Turn::Passed, |model| Turn::Done(Err(model))))
            })?;
            match found {
                Some(Ok(mut facts)) => {
                    facts.retain(|fact| !self.growth.facts.contains(fact));
                    self.growth.facts.extend(facts);
                    self.goals.pop();
                    self.deciders = None;
                    continue;
                }
                Some(Err(model)) => {
                    return Ok(Progress::Failed(model.over(specification.theory.symbols.iter().copied())));
                }
                None => {}
            }
            if deciders.round == 1 {
                let facts = specification.facts(budget)?;
                let sets = facts.chunks(1).take(6).chain((facts.len() > 1).then_some(facts));
                deciders.tasks.extend(sets.map(|set| (set.to_vec(), with(set).without_finite_search())));
            }
            if deciders.tasks.is_empty() {
                return Err(Stop::Effort);
            }
            deciders.next_round();
        }
        let mut growth = self.growth.clone();
        for rule in growth.recipes[0]
            .0
            .rules
            .iter_mut()
            .filter(|rule| rule.symbol.is_predicate() && testing::injects(budget, Fault::FlippedEntry))
            .take(1)
        {
            rule.otherwise.term = rule.otherwise.term.as_ref().map(Term::not);
        }
        Ok(Progress::Proved(growth))
    }
}
