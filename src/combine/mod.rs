//! Satisfiability in a union of theories, by the methods of the papers.
//!
//! All but `union` share one search (`search`): a SAT solver picks literals, and the components, as
//! black boxes, accept them or give a core. A method is its precondition, what the components must
//! agree on, and what is checked once they do.

mod choose;
mod component;
mod gentle;
mod merge;
mod method;
mod nelson_oppen;
mod polite;
mod purify;
mod search;
mod shiny;
mod tableau;
mod union;

pub use choose::solve;

use crate::budget::Budget;
use crate::effort;
use crate::logic::term::{sorts_of, subterms, symbols_of};
use crate::logic::{Kind, Op, Problem, Property, Sort, Symbol, Term, Theory};
use crate::proof::{Argument, Claim, Trust};
use crate::properties::Analysis;
use crate::solve::decide::blame;
use crate::solve::{Oracle, Refutation};
use crate::trace::{Finding, Missing, Note, Trace, Witness};
use crate::util::Set;

/// With more conjuncts than this, an `unsat` does not say which are to blame.
const MOST_TRACKED: usize = 300;

/// A formula and the theories that it is asked in.
pub struct Query<'a> {
    theory: &'a Theory,
    formula: &'a Term,
    /// The union's axioms, and the formula: conjunct by conjunct, if blame is tracked.
    whole: Problem,
    /// The summands, and one more for any free symbols.
    parts: Vec<Analysis>,
    oracle: Option<&'a dyn Oracle>,
}

/// Why a method may be used, and the component that it asks nothing of.
#[derive(Default)]
struct Licence {
    arbitrary: Option<usize>,
    steps: Vec<Trace>,
    assumptions: Vec<Trust>,
    /// For `polite`, each component's witness.
    witnesses: Vec<Option<Witness>>,
    /// For `tableau`, why an open branch does not prove satisfiability.
    undecided: Option<Missing>,
}

/// A licence, or the missing precondition.
type Precondition = Result<Licence, Missing>;

impl<'a> Query<'a> {
    pub fn new(theory: &'a Theory, formula: &'a Term, oracle: Option<&'a dyn Oracle>) -> Query<'a> {
        let conjuncts = formula.conjuncts();
        let whole = theory.problem().with(if conjuncts.len() + theory.axioms.len() <= MOST_TRACKED {
            conjuncts
        } else {
            vec![formula.clone()]
        });
        let mut parts: Vec<Theory> = theory.components().to_vec();
        // A summand that names no sort lives on those of the others.
        parts
            .iter_mut()
            .filter(|part| part.named_sorts.is_empty())
            .for_each(|part| part.named_sorts.extend(theory.sorts().first()));
        let mut free = Theory::new("free symbols");
        free.symbols = symbols_of([formula])
            .into_iter()
            .filter(|s| s.kind == Kind::Declared && !theory.symbols.contains(s))
            .collect();
        let own = theory.sorts();
        free.named_sorts = free
            .symbols
            .iter()
            .flat_map(|s| s.sorts())
            .chain(sorts_of([formula]).into_iter().filter(|sort| !own.contains(sort)))
            .collect();
        if !free.symbols.is_empty() || !free.named_sorts.is_empty() {
            free.named_sorts.extend(own.first().filter(|_| free.named_sorts.is_empty()));
            parts.push(free);
        }
        Query { theory, formula, whole, parts: parts.iter().map(Analysis::new).collect(), oracle }
    }

    fn name(&self, part: usize) -> String {
        self.parts[part].theory.name.clone()
    }

    fn is_tracked(&self) -> bool {
        self.formula.conjuncts().len() + self.theory.axioms.len() <= MOST_TRACKED
    }

    fn refuted(&self, refutation: Refutation, budget: &Budget) -> Finding {
        let argument = if self.is_tracked() {
            blame(&self.whole, refutation, budget)
        } else {
            Argument::Refutation(Some(refutation.by), Vec::new())
        };
        Finding::of(&self.whole, Claim::Satisfiable(false), argument)
    }

    /// The sorts whose size two parts have a say in.
    fn all_shared_sorts(&self) -> Set<Sort> {
        (0..self.parts.len()).flat_map(|part| self.shared_sorts(part)).collect()
    }

    /// The sorts that the formula bounds with `card`.
    fn bounded_sorts(&self) -> Set<Sort> {
        subterms([self.formula])
            .iter()
            .filter_map(|term| if let Op::AtLeast(sort, _) = term.op { Some(sort) } else { None })
            .collect()
    }

    /// The sorts of a part whose size others have a say in.
    fn shared_sorts(&self, part: usize) -> Vec<Sort> {
        let bounded = self.bounded_sorts();
        let elsewhere = |sort: &Sort| {
            bounded.contains(sort)
                || self.parts.iter().filter(|other| other.theory.named_sorts.contains(sort)).count() > 1
        };
        self.parts[part].theory.sorts().into_iter().filter(elsewhere).collect()
    }

    fn owners(&self, symbol: Symbol) -> Vec<usize> {
        (0..self.parts.len()).filter(|&part| self.parts[part].theory.symbols.contains(&symbol)).collect()
    }

    fn shared_symbols(&self) -> Vec<Symbol> {
        self.theory.symbols.iter().copied().filter(|&symbol| self.owners(symbol).len() > 1).collect()
    }

    fn needs_disjoint(&self) -> Result<(), Missing> {
        Some(self.shared_symbols())
            .filter(|shared| !shared.is_empty())
            .map_or(Ok(()), |shared| Err(Missing::Shared(shared)))
    }

    /// Adds to the licence that `part` has `property` on its shared sorts, or says why not.
    fn establish(
        &self,
        part: usize,
        property: Property,
        licence: &mut Licence,
        budget: &Budget,
    ) -> Result<(), Missing> {
        let sorts = self.shared_sorts(part);
        if sorts.is_empty() {
            return Ok(());
        }
        let ruling = self.parts[part].ruling(property, &sorts, budget);
        if !ruling.verdict.is_yes() {
            return Err(Missing::Property(ruling));
        }
        licence.assumptions.extend(ruling.verdict.argument().into_iter().flat_map(Argument::assumptions));
        licence.steps.push(Note::Established(ruling).into());
        Ok(())
    }

    /// The first of `parts` that is not quickly shown to have the property.
    fn least_likely(&self, parts: Vec<usize>, property: Property, budget: &Budget) -> usize {
        let lacks = |&part: &usize| {
            self.establish(part, property, &mut Licence::default(), &budget.capped(effort::PRECONDITION))
                .is_err()
        };
        parts.iter().copied().find(lacks).or(parts.first().copied()).unwrap_or(self.parts.len() - 1)
    }

    /// A licence under which all parts but at most one have `property`.
    fn all_but_one(&self, property: Property, budget: &Budget) -> Precondition {
        self.needs_disjoint()?;
        let (mut licence, mut missing) = (Licence::default(), Vec::new());
        for part in 0..self.parts.len() {
            // If all the other summands have it, the last need not be asked.
            if missing.is_empty() && part + 1 == self.parts.len() && part < self.theory.components().len() {
                licence.arbitrary = Some(part);
            } else if let Err(why) = self.establish(part, property, &mut licence, &budget.share(3)) {
                licence.arbitrary = Some(part);
                missing.push(why);
            }
        }
        if missing.len() > 1 {
            return Err(Missing::AllButOne(property, missing));
        }
        let arbitrary = *licence.arbitrary.get_or_insert(0);
        licence.steps.push(Note::Arbitrary(self.name(arbitrary)).into());
        Ok(licence)
    }
}
