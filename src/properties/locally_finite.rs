//! Recognises classes of algebras in which a finite partial table always fits in a finite algebra.

use crate::budget::{Budget, Limited};
use crate::cardinality::enumerate::sample;
use crate::effort;
use crate::logic::eval::Evaluator;
use crate::logic::term::{symbols_of, variables};
use crate::logic::{Model, Problem, Symbol, Term};
use crate::proof::theorems::classes::Class;
use crate::solve::{Decider, Outcome, Solution};
use crate::util::pairs;

const MOST_WORDS: usize = 12;

/// The laws that have been tried on a theory.
pub struct Laws<'a> {
    theory: &'a Problem,
    tried: Vec<(Term, bool)>,
    /// Of the theory, from the laws that failed.
    models: Vec<Model>,
    effort: u64,
    budget: &'a Budget,
}

impl<'a> Laws<'a> {
    pub fn new(theory: &'a Problem, budget: &'a Budget) -> Laws<'a> {
        Laws { theory, tried: Vec::new(), models: Vec::new(), effort: effort::LAW, budget }
    }

    /// Whether a model at hand breaks one of the laws.
    pub fn are_broken(&self, laws: &[Term]) -> Limited<bool> {
        for (model, law) in self.models.iter().flat_map(|model| laws.iter().map(move |law| (model, law))) {
            if symbols_of([law]).iter().all(|own| model.tables.contains_key(own))
                && !Evaluator::new(model, self.budget).holds(law)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn follows(&mut self, law: &Term) -> Limited<bool> {
        if self.theory.sentences.iter().any(|own| own.is_variant_of(law)) {
            return Ok(true);
        }
        let doubted = self.theory.with([law.not()]);
        let found =
            self.budget.turn(self.effort, |budget| Decider::new(&doubted).for_proof().resume(budget))?;
        if let Some(Outcome::Sat(Solution::Finite(model))) = &found {
            self.models.push(model.clone());
        }
        Ok(found.is_some_and(|own| !own.is_sat()))
    }

    /// Takes some small models of the theory, on which most wrong laws fail at once.
    pub fn gather_models(&mut self) -> Limited<()> {
        for size in [2, 3, 4, 5, 7, 8].into_iter().filter(|_| self.theory.sorts.len() == 1) {
            let sizes = [[(self.theory.sorts[0], size)].into_iter().collect()];
            self.models.extend(
                self.budget
                    .turn(effort::GLANCE, |budget| sample(self.theory, sizes, 4, budget))?
                    .into_iter()
                    .flatten(),
            );
        }
        Ok(())
    }

    /// Forgets the laws that were not proved, for another try with more effort.
    pub fn insist(&mut self, effort: u64) {
        self.tried.retain(|(_, holds)| *holds);
        self.effort = effort;
    }

    pub fn hold(&mut self, laws: &[Term]) -> Limited<bool> {
        if self.are_broken(laws)? {
            return Ok(false);
        }
        for law in laws {
            let holds = match self.tried.iter().find(|(known, _)| known.is_variant_of(law)) {
                Some(&(_, holds)) => holds,
                None => {
                    let holds = self.follows(law)?;
                    self.tried.push((law.clone(), holds));
                    holds
                }
            };
            if !holds {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether `laws` say all that the theory does.
    pub fn are_all(&self, laws: &[Term]) -> Limited<bool> {
        Laws::new(&self.theory.signature().with(laws.to_vec()), self.budget).hold(&self.theory.sentences)
    }
}

/// `theory` is in clauses over one sort, and `functions` are all that it applies to variables.
pub fn finitely_embeddable(
    theory: &Problem,
    functions: &[Symbol],
    budget: &Budget,
) -> Limited<Option<Class>> {
    let mut laws = Laws::new(theory, budget);
    let periodic = pairs(6).map(|(low, high)| Class::Periodic(high + 1, low + 1));
    let flat = crate::util::tuples(&[12, 12]).map(|picks| Class::Flat(picks[0], picks[1]));
    for class in [Class::Injections].into_iter().chain(periodic).chain(flat) {
        if let Some(own) = class.laws(functions)
            && laws.hold(&own)?
            && (!class.is_exact() || laws.are_all(&own)?)
        {
            return Ok(Some(class));
        }
    }
    if functions.iter().all(|f| f.arity() == 1) { words(&mut laws, functions) } else { Ok(None) }
}

/// Closes a variable under unary functions, up to provable equality.
fn words(laws: &mut Laws, functions: &[Symbol]) -> Limited<Option<Class>> {
    let [x] = variables(functions[0].range);
    let constants =
        laws.theory.constrained().into_iter().filter(|c| c.is_constant()).take(2).map(Symbol::term);
    let (mut words, mut images, mut next): (Vec<Term>, _, _) =
        ([x].into_iter().chain(constants).collect(), Vec::new(), 0);
    while let Some(word) = words.get(next).cloned().filter(|_| words.len() <= MOST_WORDS) {
        next += 1;
        // Words on the constants reduce as those on `x` do.
        for longer in functions.iter().map(|f| f.of([&word])).filter(|longer| !longer.is_ground()) {
            let mut image = 0;
            while image < words.len() && !laws.hold(&[longer.equals(&words[image]).closed()])? {
                image += 1;
            }
            words.extend((image == words.len()).then_some(longer));
            images.push(image);
        }
    }
    Ok((words.len() <= MOST_WORDS).then_some(Class::Words(words, images)))
}
