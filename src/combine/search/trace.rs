//! What the search has to tell: its refusals, and what they blame.

use super::Search;
use crate::logic::{Step, Term};
use crate::util::prose_list;

/// Later rounds are counted, but not told.
const MOST_TOLD: usize = 2000;

impl Search<'_> {
    pub(super) fn tell(&mut self, step: Step) {
        self.rounds += 1;
        if self.rounds <= MOST_TOLD {
            self.steps.push(step);
        }
    }

    pub(super) fn refusal(&self, part: usize, core: &[Term], propagates: bool) -> Step {
        let name = self.query.name(part);
        let is_guess = |literal: &&Term| {
            self.interface.contains_key(literal.literal().0)
                && !self.required.iter().any(|own| own.conjuncts().contains(literal))
        };
        let (guessed, own): (Vec<&Term>, Vec<&Term>) =
            core.iter().partition(|literal| core.len() < 200 && is_guess(literal));
        let refuses = |literals: Vec<&Term>| {
            Step::new("refusal", format!("{name} refuses"))
                .showing(literals.into_iter().cloned().chain(core.is_empty().then(|| Term::truth(true))))
        };
        let (implied, given): (Vec<&Term>, Vec<&Term>) =
            guessed.iter().partition(|literal| !literal.literal().1);
        match implied.len() {
            1.. if propagates => {
                let (kind, verb) = if implied.len() == 1 {
                    ("propagation", "propagates")
                } else {
                    ("split", "is not convex here, and splits into cases")
                };
                let from = Step::new("because", "from").showing(own.into_iter().chain(given).cloned());
                Step::new(kind, format!("{name} {verb}"))
                    .showing([Term::or(implied.into_iter().map(Term::not))])
                    .over([from])
            }
            _ if guessed.is_empty() || propagates => refuses(core.iter().collect()),
            _ => Step::new("arrangement", "any arrangement with")
                .showing(guessed.into_iter().cloned())
                .over([refuses(core.iter().collect())]),
        }
    }

    /// The literals of the formula and the axioms that the refusals used.
    pub fn blame(&self) -> Vec<Step> {
        let used = self
            .lemmas
            .iter()
            .flat_map(|lemma| &lemma.literals)
            .filter(|literal| self.purifier.atoms.contains_key(literal.literal().0));
        let literals = self.purifier.restored(used);
        let of_part = |part: usize| {
            let own = self.blamed.iter().filter(|&&(owner, _)| owner == part);
            let labels = prose_list(own.map(|&(_, index)| self.query.parts[part].theory.label(index)), "and");
            (!labels.is_empty()).then(|| {
                Step::new("blame", format!("axioms to blame: {labels} of {}", self.query.name(part)))
            })
        };
        let axioms = (0..self.query.parts.len()).filter_map(of_part);
        (!literals.is_empty())
            .then(|| Step::new("blame", "literals to blame").showing(literals))
            .into_iter()
            .chain(axioms)
            .collect()
    }
}
