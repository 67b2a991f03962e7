//! All the words: findings as reasons and proofs, and a session's values as text, JSON and LaTeX.

pub mod diagnostic;
pub mod explain;
mod fragment;
mod infinite;
pub mod json;
pub mod latex;
pub mod model;
mod notes;
mod obstacles;
mod proof;
pub mod reasons;
pub mod recipe;
mod sizes;
pub mod text;

use crate::logic::{Sort, Term, Theory, print};
use crate::util::join;

/// Speaks of one theory, in its own names.
#[derive(Clone, Copy)]
pub struct Voice<'a> {
    pub theory: &'a Theory,
}

impl Voice<'_> {
    /// A formula as the user would write it.
    fn folded(self, term: &Term) -> Term {
        self.theory.spellings.fold(term)
    }

    /// In backquotes.
    fn quote(self, term: &Term) -> String {
        format!("`{}`", self.folded(term))
    }

    pub fn brief(self, term: &Term) -> String {
        format!("`{}`", print::brief(&self.folded(term)))
    }

    /// The number of the axiom that a sentence is, or is a conjunct of.
    fn axiom(self, sentence: &Term) -> Option<usize> {
        let axioms = &self.theory.axioms;
        let within = || {
            axioms
                .iter()
                .position(|own| own.formula.conjuncts().iter().any(|part| part.is_variant_of(sentence)))
        };
        axioms.iter().position(|own| own.formula == *sentence).or_else(within)
    }

    /// How to refer to an axiom, or to any other sentence.
    fn label(self, sentence: &Term) -> String {
        match self.axiom(sentence).and_then(|index| self.theory.axioms[index].name.as_ref()) {
            Some(name) => format!("`{name}`"),
            None => self.brief(sentence),
        }
    }
}

pub fn wrt_phrase(all: &[Sort], wrt: &[Sort]) -> String {
    if wrt.len() == all.len() { String::new() } else { format!(" wrt {}", join(wrt, ", ")) }
}
