//! How the search tells its refusals.

use super::Search;
use crate::logic::Term;
use crate::trace::{Note, Trace};

/// Later rounds are counted, but not told.
const MOST_TOLD: usize = 2000;

impl Search<'_> {
    pub(super) fn tell(&mut self, step: Trace) {
        self.rounds += 1;
        if self.rounds <= MOST_TOLD {
            self.steps.push(step);
        }
    }

    pub(super) fn refusal(&self, part: usize, core: &[Term], propagates: bool) -> Trace {
        let name = self.query.name(part);
        let is_guess = |literal: &&Term| {
            self.interface.contains_key(literal.literal().0)
                && !self.required.iter().any(|own| own.conjuncts().contains(literal))
        };
        let (guessed, own): (Vec<&Term>, Vec<&Term>) =
            core.iter().partition(|literal| core.len() < 200 && is_guess(literal));
        let refuses = Note::Refuses(name.clone()).showing(core.to_vec());
        let (implied, given): (Vec<&Term>, Vec<&Term>) =
            guessed.iter().partition(|literal| !literal.literal().1);
        match implied.len() {
            count @ 1.. if propagates => if count == 1 { Note::Propagates(name) } else { Note::Splits(name) }
                .showing([Term::or(implied.into_iter().map(Term::not))])
                .over([Note::Because.showing(own.into_iter().chain(given).cloned())]),
            _ if guessed.is_empty() || propagates => refuses,
            _ => Note::AnyArrangement.showing(guessed.into_iter().cloned()).over([refuses]),
        }
    }
}
