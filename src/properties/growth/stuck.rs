//! Turns a stuck model into an argument: a small formula that exposes it, and the axioms to blame.

use super::Question;
use crate::budget::{Budget, Limited};
use crate::effort::POLISH;
use crate::logic::term::symbols_of;
use crate::logic::{Kind, Model, Problem, Sizes, Term};
use crate::proof::Argument;
use crate::solve::decide::{refutes, shrink};
use crate::solve::finite::Finder;
use crate::util::pairs;

const MOST_PAIRED: usize = 40;

impl Question {
    /// Whether the larger model has one possible size, so that a finite search settles it.
    pub(super) fn is_finitary(&self) -> bool {
        self.by_one && self.frozen.len() + 1 == self.theory.sorts.len()
    }

    /// The sizes that the larger model must have exactly.
    fn exact_sizes(&self, sizes: &Sizes) -> Sizes {
        let grown = self.by_one.then(|| (self.sort, sizes.of(self.sort) + 1));
        sizes.only(&self.frozen).0.into_iter().chain(grown).collect()
    }

    /// Asks for a model of `axioms` and `literals` that has grown from `sizes`.
    pub(super) fn larger(&self, sizes: &Sizes, axioms: &[Term], literals: &[Term]) -> Problem {
        let growth = [
            self.exact_sizes(sizes).constraint(Term::exactly),
            Term::at_least(self.sort, sizes.of(self.sort) + 1),
        ];
        self.theory.signature().with(axioms.iter().chain(literals).cloned().chain(growth))
    }

    fn blocks(
        &self,
        sizes: &Sizes,
        axioms: &[Term],
        literals: &[Term],
        effort: u64,
        budget: &Budget,
    ) -> Limited<bool> {
        let larger = self.larger(sizes, axioms, literals);
        if !self.is_finitary() || !larger.schemas.is_empty() {
            return refutes(&larger, effort, budget);
        }
        let exact = self.exact_sizes(sizes).only(&larger.sorts.iter().copied().collect::<Vec<_>>());
        Ok(budget
            .turn(effort, |budget| Finder::new(&larger, budget)?.find(&exact, budget))?
            .is_some_and(|found| found.is_none()))
    }

    /// The model with a variable for each element, and its diagram.
    fn spelled_out(&self, model: &Model) -> (Model, Vec<Term>) {
        let mut named = model.over(self.theory.symbols.iter().copied());
        let naming = named.name_elements();
        // A `distinct` is linear, but cannot be cut down pair by pair.
        let differences = naming.values().flat_map(|own| match own.len() {
            ..=MOST_PAIRED => pairs(own.len()).map(|(i, j)| own[i].differs(&own[j])).collect(),
            _ => vec![Term::distinct(own.clone())],
        });
        let literals = differences.chain(named.diagram(&self.theory.constrained(), &naming)).collect();
        (named, literals)
    }

    pub(super) fn is_blocked(&self, model: &Model, effort: u64, budget: &Budget) -> Limited<bool> {
        self.blocks(&model.sizes, &self.theory.sentences, &self.spelled_out(model).1, effort, budget)
    }

    pub fn explain_stuck(&self, model: &Model, budget: &Budget) -> Limited<Argument> {
        let (sizes, axioms) = (&model.sizes, &self.theory.sentences);
        let (named, literals) = match self.blocks(sizes, axioms, &[], POLISH / 8, budget)? {
            true => (model.over(self.theory.symbols.iter().copied()), Vec::new()),
            false => self.spelled_out(model),
        };
        let polish = budget.capped(POLISH);
        let literals = shrink(literals, |fewer| self.blocks(sizes, axioms, fewer, POLISH / 8, &polish));
        let polish = budget.capped(POLISH / 2);
        let blamed =
            shrink(axioms.clone(), |fewer| self.blocks(sizes, fewer, &literals, POLISH / 8, &polish));
        let used = symbols_of(&literals);
        let shown = named.over(
            named.tables.keys().copied().filter(|symbol| symbol.kind != Kind::Free || used.contains(symbol)),
        );
        Ok(Argument::Stuck(Term::and(literals), shown, self.sort, blamed))
    }
}
