//! Turns a stuck model into grounds: a small formula that exposes it, and the axioms to blame.

use super::Question;
use crate::budget::{Budget, Limited, MS};
use crate::logic::model::{exactly_these, fresh_elements};
use crate::logic::term::symbols_of;
use crate::logic::{Grounds, Kind, Model, Obligation, Problem, Sizes, Step, Term, Theory, eval};
use crate::solve::decide::{refutes, shrink};
use crate::solve::finite::Finder;
use crate::util::{counted, pairs, prose_list};

/// The ticks for making the formula small; any formula on the way is right.
const POLISH: u64 = 60 * MS;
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
        if !self.is_finitary() {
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

    pub fn explain_stuck(&self, model: &Model, theory: &Theory, budget: &Budget) -> Limited<Grounds> {
        let (sizes, axioms) = (&model.sizes, &self.theory.sentences);
        let (named, literals) = match self.blocks(sizes, axioms, &[], POLISH / 8, budget)? {
            true => (model.over(self.theory.symbols.iter().copied()), Vec::new()),
            false => self.spelled_out(model),
        };
        eval::confirm(&named, &self.theory.with(literals.clone()), &budget.fork())?;
        let polish = budget.capped(POLISH);
        let literals = shrink(literals, |fewer| self.blocks(sizes, axioms, fewer, POLISH / 8, &polish));
        let polish = budget.capped(POLISH / 2);
        let blamed = shrink((0..axioms.len()).collect(), |fewer: &[usize]| {
            self.blocks(
                sizes,
                &fewer.iter().map(|&index| axioms[index].clone()).collect::<Vec<_>>(),
                &literals,
                POLISH / 8,
                &polish,
            )
        });
        let formula = Term::and(literals.clone());
        let used = symbols_of([&formula]);
        let shown = named.over(
            named.tables.keys().copied().filter(|symbol| symbol.kind != Kind::Free || used.contains(symbol)),
        );
        let one_sort = sizes.0.len() == 1;
        let larger = match (self.by_one, one_sort) {
            (true, true) => format!("no model of size {}", sizes.largest() + 1),
            (true, false) => format!("no model with {}", self.exact_sizes(sizes).vector()),
            (false, true) => "no larger model".into(),
            (false, false) => format!(
                "no model with more than {} of sort {}",
                counted(sizes.of(self.sort), "element"),
                self.sort
            ),
        };
        let subject = if formula.is_true() {
            "the theory".into()
        } else {
            format!("`{}`", crate::logic::print::brief(&formula))
        };
        let blame = Step::new(
            "blame",
            format!("to blame: {}", prose_list(blamed.iter().map(|&index| theory.label(index)), "and")),
        );
        let diagram =
            Step::new("diagram", "the part of its diagram that is to blame").showing([formula.clone()]);
        let mut grounds = Grounds::because(format!("{subject} has a model of size {sizes} but {larger}"))
            .step(Step::new(
                "stuck",
                format!(
                    "the model shown, of size {sizes}, satisfies the axioms (rechecked by the evaluator)"
                ),
            ))
            .step(diagram)
            .step(Step::new("refutation", format!("that formula has {larger}, whatever the new cells hold")))
            .step(blame.clone());
        let refuted = self.larger(sizes, axioms, &literals);
        let refuted = if self.by_one && sizes.largest() <= MOST_PAIRED {
            let elements = fresh_elements(&self.exact_sizes(sizes));
            self.theory.with(literals.into_iter().chain(elements.values().flat_map(|own| exactly_these(own))))
        } else {
            refuted
        };
        grounds.obligations.push(Obligation::sat(
            "the stuck model satisfies the axioms and the formula",
            self.theory.with([formula.clone()]).with(match sizes.largest() {
                ..=MOST_PAIRED => shown.description(),
                _ => vec![sizes.constraint(Term::exactly)],
            }),
        ));
        grounds.obligations.push(Obligation::unsat(format!("the formula has {larger}"), refuted));
        Ok(Grounds { details: vec![blame], model: Some(shown), formula: Some(formula), ..grounds })
    }
}
