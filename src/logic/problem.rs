//! What every solver takes: sentences over a signature, some of it built in.

use super::term::{sorts_of, subterms, symbols_of};
use super::{Builtin, Op, Sort, Symbol, Term};
use crate::util::Set;

#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub sorts: Set<Sort>,
    /// What a model must interpret: at least every symbol of the sentences.
    pub symbols: Set<Symbol>,
    pub sentences: Vec<Term>,
    pub builtins: Vec<Builtin>,
}

impl Problem {
    /// The built-in theories, with nothing else said.
    pub fn over(builtins: &[Builtin]) -> Problem {
        let sorts = builtins.iter().flat_map(|own| own.parameters().into_iter().chain([own.sort])).collect();
        let symbols = builtins.iter().flat_map(|own| &own.symbols).map(|&(_, symbol)| symbol).collect();
        Problem { sorts, symbols, builtins: builtins.to_vec(), sentences: Vec::new() }
    }

    /// This problem with more sentences, and with whatever sorts and symbols they bring.
    pub fn with(&self, sentences: impl IntoIterator<Item = Term>) -> Problem {
        let mut problem = self.clone();
        problem.sentences.extend(sentences);
        let added = &problem.sentences[self.sentences.len()..];
        problem.symbols.extend(symbols_of(added));
        problem.sorts.extend(sorts_of(added));
        problem
    }

    /// The same signature with no sentences.
    pub fn signature(&self) -> Problem {
        Problem { sentences: Vec::new(), ..self.clone() }
    }

    pub fn is_ground(&self) -> bool {
        self.sentences.iter().all(Term::is_ground)
    }

    /// The symbols that some sentence mentions.
    pub fn constrained(&self) -> Vec<Symbol> {
        let used = symbols_of(&self.sentences);
        self.symbols.iter().copied().filter(|symbol| used.contains(symbol)).collect()
    }

    /// The `n` of every `card(sort) >= n`, ascending.
    pub fn thresholds(&self, sort: Sort) -> Vec<usize> {
        let threshold = |term: &Term| {
            let term = term.as_card().map_or_else(|| term.clone(), |bound| bound.literal().0.clone());
            if let Op::AtLeast(s, n) = term.op
                && s == sort
            {
                Some(n)
            } else {
                None
            }
        };
        let mut thresholds: Vec<usize> = subterms(&self.sentences).iter().filter_map(threshold).collect();
        thresholds.sort_unstable();
        thresholds
    }

    /// The built-in theory that makes `sort` infinite in every model.
    pub fn infinite_by(&self, sort: Sort) -> Option<&Builtin> {
        self.builtins.iter().find(|builtin| builtin.sort == sort && builtin.is_infinite())
    }

    /// The same finite models with axioms in place of built-in theories; `None` if it has no finite model for that reason.
    pub fn axiomatised(&self) -> Option<Problem> {
        let axioms: Option<Vec<Vec<Term>>> = self.builtins.iter().map(Builtin::array_axioms).collect();
        Some(Problem { builtins: Vec::new(), ..self.with(axioms?.concat()) })
    }
}
