//! Ground instantiation, guided by the ground solver's candidate models.
//!
//! Each round adds instances that the candidate does not satisfy, those that bring no new term
//! first. An unsatisfiable set of instances refutes the problem. If no instance is left, the
//! candidate is a model. For BSR and stratified problems one of the two must happen.

mod matching;

use super::Solution;
use super::proving::Input;
use super::sat::Lit;
use super::smt::{Smt, Source};
use crate::budget::{Budget, Limited, Stop};
use crate::effort;
use crate::logic::builtin::Domain;
use crate::logic::clause::clausify;
use crate::logic::term::subterms;
use crate::logic::{Problem, Sort, Symbol, Term};
use crate::proof::Use;
use crate::testing::{self, Fault};
use crate::util::{HashMap, HashSet, Set, choices};
use matching::{Candidate, Instance, Pattern};

const MOST_LITERALS: usize = 700_000;
const MOST_WIDENINGS: u32 = 5;

pub struct Instantiator {
    pub smt: Smt,
    /// One for each sentence, if refutations are to name the sentences they use.
    guards: Vec<Lit>,
    patterns: Vec<(Pattern, Lit)>,
    /// While a proof is wanted, the step of each pattern.
    steps: Vec<usize>,
    /// How many rounds of instantiation it took to make each term.
    generations: HashMap<Term, u32>,
    queue: Vec<(Term, Lit)>,
    added: HashSet<(Term, Lit)>,
    literals: usize,
    rounds: u32,
    widenings: u32,
    is_seeded: bool,
    /// While a proof is wanted: the clauses, if Skolem constants have left them without variables.
    ground: Option<Vec<Term>>,
    /// The ticks that one plan may take in one round.
    patience: u64,
}

/// The sentences and the assumptions that a refutation used.
pub struct Core {
    pub sentences: Vec<usize>,
    pub assumptions: Vec<usize>,
}

impl Instantiator {
    pub fn new(problem: &Problem, with_cores: bool, budget: &Budget) -> Limited<Instantiator> {
        problem.needs_finite_axioms()?;
        let mut smt = Smt::new(&problem.builtins);
        let (mut guards, mut patterns) = (Vec::new(), Vec::new());
        for sentence in &problem.sentences {
            let guard = if with_cores { smt.fresh_guard() } else { Lit::TRUE };
            guards.push(guard);
            let (ground, quantified): (Vec<_>, Vec<_>) =
                sentence.conjuncts().into_iter().partition(Term::is_ground);
            ground.iter().try_for_each(|part| smt.assert(guard, part, budget))?;
            for clause in clausify(&quantified, budget)? {
                if clause.is_ground() {
                    smt.assert(guard, &clause.body(), budget)?;
                } else {
                    budget.spend(100 * clause.literals.len() as u64)?;
                    patterns.push((Pattern::new(&clause, &smt.builtins), guard));
                }
            }
        }
        Instantiator::over(smt, guards, patterns, Vec::new(), budget)
    }

    /// One whose `smt` keeps the record for a proof.
    pub fn recording(
        input: &Input,
        builtins: &[crate::logic::Builtin],
        budget: &Budget,
    ) -> Limited<Instantiator> {
        let (mut smt, mut patterns, mut steps) = (Smt::new(builtins), Vec::new(), Vec::new());
        smt.keep_record();
        let (ground, open): (Vec<_>, Vec<_>) =
            input.clauses.iter().partition(|(clause, _)| clause.is_ground());
        let given =
            Vec::from_iter(input.ground.iter().chain(ground.into_iter().map(|(_, step)| step)).copied());
        let ground =
            open.is_empty().then(|| given.iter().map(|&step| input.builder.formulas[step].clone()).collect());
        for step in given {
            smt.justify(&input.builder.formulas[step], || Source::Step(step.into()));
            smt.assert(Lit::TRUE, &input.builder.formulas[step], budget)?;
        }
        for (clause, step) in open {
            budget.spend(100 * clause.literals.len() as u64)?;
            patterns.push((Pattern::new(clause, &smt.builtins), Lit::TRUE));
            steps.push(*step);
        }
        Ok(Instantiator { ground, ..Instantiator::over(smt, Vec::new(), patterns, steps, budget)? })
    }

    fn over(
        mut smt: Smt,
        guards: Vec<Lit>,
        patterns: Vec<(Pattern, Lit)>,
        steps: Vec<usize>,
        budget: &Budget,
    ) -> Limited<Instantiator> {
        smt.names_elements = !patterns.is_empty();
        let mut sorts = crate::util::Set::default();
        for (pattern, _) in &patterns {
            sorts.extend(pattern.variables.iter().map(|variable| variable.range));
            for term in pattern.ground_terms() {
                match term.op {
                    crate::logic::Op::AtLeast(..) => smt.mention_formula(term, budget)?,
                    _ if term.sort.is_bool() => {}
                    _ => smt.mention(term, budget)?,
                }
            }
        }
        for sort in sorts {
            if matches!(smt.builtins.domain(sort), Some(Domain::Ints | Domain::Reals)) {
                [0, 1].into_iter().try_for_each(|n| smt.mention(&Term::num(n, sort), budget))?;
            } else if !smt.has_term_of(sort) {
                smt.mention(&Symbol::fresh("any", &[], sort).term(), budget)?;
            }
        }
        let generations = HashMap::default();
        Ok(Instantiator {
            smt,
            guards,
            patterns,
            steps,
            generations,
            queue: Vec::new(),
            added: HashSet::default(),
            literals: 0,
            rounds: 0,
            widenings: 0,
            is_seeded: false,
            ground: None,
            patience: effort::FIRST_TURN,
        })
    }

    /// `None` if no instance is left to add; the candidate, in `smt`, must then be rechecked.
    pub fn check(&mut self, assumptions: &[Term], budget: &Budget) -> Limited<Option<Core>> {
        let mut lits: Vec<Lit> = self.guards.iter().copied().filter(|&guard| guard != Lit::TRUE).collect();
        let own = lits.len();
        for assumption in assumptions {
            lits.push(self.smt.guard(assumption, budget)?);
        }
        loop {
            while let Some((instance, guard)) = self.queue.last() {
                self.smt.assert(*guard, instance, budget)?;
                self.queue.pop();
            }
            if !self.smt.check(&lits, budget)? {
                let (mut sentences, assumed): (Vec<_>, Vec<_>) =
                    self.smt.core(&lits).into_iter().partition(|&i| i < own);
                sentences.extend(own..self.guards.len());
                return Ok(Some(Core {
                    sentences,
                    assumptions: assumed.into_iter().map(|i| i - own).collect(),
                }));
            }
            if self.patterns.is_empty()
                || testing::injects(budget, Fault::SkippedInstance)
                || !self.instantiate(budget)?
            {
                return Ok(None);
            }
            if self.literals > MOST_LITERALS {
                return Err(Stop::Memory);
            }
        }
    }

    /// A model or a refutation. Where the terms at hand give neither, further ones are brought in.
    pub fn settle(&mut self, problem: &Problem, budget: &Budget) -> Limited<Option<Result<Solution, Core>>> {
        if self.rounds > 0
            && !self.is_seeded
            && budget.left() > effort::SMOOTHNESS_FIRST
            && problem.is_plain()
        {
            self.seed(problem, budget)?;
        }
        loop {
            if let Some(core) = self.check(&[], budget)? {
                return Ok(Some(Err(core)));
            }
            if let Some(solution) = self.solution(problem, budget)? {
                return Ok(Some(Ok(solution)));
            }
            if !self.widen(budget)? {
                return Ok(None);
            }
        }
    }

    /// Instantiates the clauses that have one variable with terms that a model tells apart, however deep they are.
    fn seed(&mut self, problem: &Problem, budget: &Budget) -> Limited<()> {
        let is_universal = problem.sentences.last().is_some_and(|own| own.has_quantifier);
        let terms =
            if is_universal { super::finite::leaps::telling_terms(problem, budget)? } else { Vec::new() };
        for (index, (pattern, guard)) in self.patterns.iter().enumerate() {
            for term in terms.iter().filter(|own| matches!(pattern.variables[..], [x] if x.range == own.sort))
            {
                let ground = pattern.body.substitute(&pattern.variables, std::slice::from_ref(term));
                self.smt.justify(&ground, || {
                    Source::Step(Use { step: self.steps[index], terms: vec![term.clone()] })
                });
                self.queue.push((ground, *guard));
            }
        }
        self.is_seeded = true;
        Ok(())
    }

    /// Mentions more numerals and trees of the sorts that variables range over; `false` if there have been enough.
    fn widen(&mut self, budget: &Budget) -> Limited<bool> {
        let sorts: Set<Sort> =
            self.patterns.iter().flat_map(|(own, _)| &own.variables).map(|own| own.range).collect();
        let (mut terms, count) = (Vec::new(), 2i64 << self.widenings);
        for builtin in sorts
            .into_iter()
            .filter_map(|sort| self.smt.builtins.on(sort))
            .filter(|_| self.widenings < MOST_WIDENINGS)
        {
            if matches!(builtin.domain, Domain::Ints | Domain::Reals) {
                terms.extend((-count / 2..=count).map(|n| Term::num(n, builtin.sort)));
            }
            for constructor in builtin.constructors() {
                let known = |&sort: &Sort| {
                    let own = self.smt.values.keys().filter(|own| own.sort == sort).cloned();
                    own.chain([Symbol::reserved("any", &[], sort).term()]).rev().take(4).collect::<Vec<_>>()
                };
                terms.extend(
                    choices(&constructor.domain.iter().map(known).collect::<Vec<_>>())
                        .take(count as usize)
                        .map(|args| Term::app(constructor, args)),
                );
            }
        }
        terms.iter().try_for_each(|term| self.smt.mention(term, budget))?;
        self.widenings += u32::from(!terms.is_empty());
        Ok(!terms.is_empty())
    }

    /// The candidate, if the evaluator confirms it.
    pub fn solution(&self, problem: &Problem, budget: &Budget) -> Limited<Option<Solution>> {
        let solution = Solution::Values(self.smt.valuation.clone().into());
        if let Some(model) = solution.model(problem, budget)? {
            return Ok(Some(Solution::Finite(model)));
        }
        let sentences = self.ground.as_ref().unwrap_or(&problem.sentences);
        Ok((self.smt.nonlinear.is_none() && self.smt.valuation.satisfies(sentences, budget)?)
            .then_some(solution))
    }

    /// Queues the cheapest instances that the candidate does not satisfy; `false` if there is none.
    fn instantiate(&mut self, budget: &Budget) -> Limited<bool> {
        budget.spend(40 * self.smt.values.len() as u64)?;
        let model = Candidate::new(&self.smt, &self.generations);
        self.rounds += 1;
        let mut found: Vec<(usize, Instance)> = Vec::new();
        let sweep = |found: &mut Vec<(usize, Instance)>, exhaustive: bool, most: u32, patience: u64| {
            let mut complete = true;
            for (index, (pattern, _)) in self.patterns.iter().enumerate() {
                if pattern.has_triggers() || exhaustive {
                    let mut own = Vec::new();
                    complete &= budget.turn(patience, |budget| {
                        pattern.search(&model, exhaustive, most, &mut own, budget)
                    })? == Some(true);
                    found.extend(own.into_iter().map(|instance| (index, instance)));
                }
            }
            Ok(complete)
        };
        sweep(&mut found, true, 0, self.patience)?;
        sweep(&mut found, false, u32::MAX, self.patience)?;
        let cheapest = found.iter().map(|(_, instance)| instance.cost).min();
        // Instances that no trigger suggests get a look whenever the others have grown dear.
        if let Some(cheapest) = cheapest.filter(|&cheapest| cheapest > 3) {
            let start = found.len();
            sweep(&mut found, true, cheapest - 3, self.patience)?;
            found[start..]
                .iter_mut()
                .for_each(|(_, instance)| instance.cost += 2 * u32::from(instance.cost > 0));
        }
        let mut most = 1;
        while found.is_empty() {
            if sweep(&mut found, true, most, self.patience)? && found.is_empty() {
                return Ok(false);
            }
            most = most.saturating_mul(2);
            if found.is_empty() && most > 16 {
                self.patience = self.patience.saturating_mul(2);
            }
        }
        found.sort_by_key(|(_, instance)| (instance.cost, instance.generation));
        // Instances without new terms are tried alone, but not for ever: there may be very many.
        let free = found.partition_point(|(_, instance)| instance.cost == 0);
        let level = found
            .get(free)
            .filter(|_| free == 0 || self.rounds.is_multiple_of(6))
            .map_or(0, |(_, instance)| instance.cost);
        let quota = 200 + self.added.len() / 2;
        let dearer = found[free..].iter().take_while(|(_, instance)| instance.cost <= level).take(quota);
        for (index, instance) in found[..free].iter().take(10 * quota).chain(dearer) {
            let (pattern, guard) = &self.patterns[*index];
            let ground = pattern.body.substitute(&pattern.variables, &instance.terms);
            if self.added.insert((ground.clone(), *guard)) {
                for term in subterms([&ground])
                    .into_iter()
                    .filter(|term| instance.cost > 0 && !self.smt.values.contains_key(term))
                {
                    self.generations.entry(term).or_insert(instance.generation + 1);
                }
                self.literals += pattern.body.args.len().max(1) + instance.cost.min(4) as usize;
                self.smt.justify(&ground, || {
                    Source::Step(Use { step: self.steps[*index], terms: instance.terms.clone() })
                });
                self.queue.push((ground, *guard));
            }
            // What is queued must not be lost, so a stop waits for the next poll.
            let _ = budget.spend(200);
        }
        // Only a non-linear product can be wrong in an instance that was added already.
        if self.queue.is_empty() { Err(Stop::Effort) } else { Ok(true) }
    }
}
