//! Satisfiability in a union of theories, by the methods of the papers.
//!
//! All but `union` share one search (`search`): a SAT solver picks literals, and the components, as
//! black boxes, accept them or give a core. A method is its precondition, what the components must
//! agree on, and what is checked once they do.

mod choose;
mod component;
mod gentle;
mod merge;
mod nelson_oppen;
mod polite;
mod purify;
mod search;
mod shiny;
mod tableau;
mod union;

pub use choose::solve;

use crate::logic::term::{sorts_of, subterms, symbols_of};
use crate::logic::{Grounds, Kind, Op, Problem, Property, Sort, Step, Symbol, Term, Theory};
use crate::properties::Analysis;
use crate::solve::procedure::Oracle;
use crate::util::{Set, join};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    NelsonOppen,
    Propagation,
    Shiny,
    Polite,
    Gentle,
    Tableau,
    Union,
}

impl Method {
    pub const ALL: [(&str, Method); 7] = [
        ("nelson_oppen", Method::NelsonOppen),
        ("propagation", Method::Propagation),
        ("shiny", Method::Shiny),
        ("polite", Method::Polite),
        ("gentle", Method::Gentle),
        ("tableau", Method::Tableau),
        ("union", Method::Union),
    ];

    pub fn name(self) -> &'static str {
        Method::ALL[self as usize].0
    }
}

pub struct Answer {
    /// `None` for unknown.
    pub satisfiable: Option<bool>,
    pub method: Method,
    pub grounds: Grounds,
}

/// A formula and the theories that it is asked in.
pub struct Query<'a> {
    theory: &'a Theory,
    formula: &'a Term,
    /// The union's axioms and the formula.
    whole: Problem,
    /// The summands, and one more for any free symbols.
    parts: Vec<Analysis>,
    oracle: Option<&'a dyn Oracle>,
}

/// Why a method may be used, and the component that it asks nothing of.
#[derive(Default)]
struct Licence {
    arbitrary: Option<usize>,
    steps: Vec<Step>,
    grounds: Grounds,
    /// For `polite`, each component's witness.
    witnesses: Vec<Option<crate::cardinality::witness::Witness>>,
    /// For `tableau`, whether an open branch proves satisfiability.
    decides: bool,
}

/// A licence, or the missing precondition.
type Precondition = Result<Licence, String>;

impl<'a> Query<'a> {
    pub fn new(theory: &'a Theory, formula: &'a Term, oracle: Option<&'a dyn Oracle>) -> Query<'a> {
        let whole = theory.problem().with([formula.clone()]);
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

    fn name(&self, part: usize) -> &str {
        &self.parts[part].theory.name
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

    fn needs_disjoint(&self) -> Result<(), String> {
        match &self.shared_symbols()[..] {
            [] => Ok(()),
            shared => Err(format!("the signatures are not disjoint: they share `{}`", join(shared, "`, `"))),
        }
    }

    /// Adds to the licence that `part` has `property` on its shared sorts, or says why not.
    fn establish(
        &self,
        part: usize,
        property: Property,
        licence: &mut Licence,
        budget: &crate::budget::Budget,
    ) -> Result<(), String> {
        let (sorts, name) = (self.shared_sorts(part), self.name(part));
        if sorts.is_empty() {
            return Ok(());
        }
        let verdict = self.parts[part].verdict(property, &sorts, budget);
        let wrt =
            if self.whole.sorts.len() > 1 { format!(" wrt {}", join(&sorts, ", ")) } else { String::new() };
        let claim = format!(
            "{name} is {}{property}{wrt}",
            verdict.holds.map_or("not known to be ", |holds| if holds { "" } else { "not " })
        );
        if !verdict.is_yes() {
            return Err(format!("{claim} ({})", verdict.grounds.reason));
        }
        licence.steps.push(Step::new("precondition", format!("{claim}: {}", verdict.grounds.reason)));
        licence.grounds.inherit_assumptions(&verdict.grounds);
        Ok(())
    }

    /// A licence under which all parts but at most one have `property`.
    fn all_but_one(&self, property: Property, budget: &crate::budget::Budget) -> Precondition {
        self.needs_disjoint()?;
        let (mut licence, mut missing) = (Licence::default(), Vec::new());
        for part in 0..self.parts.len() {
            // If all the others have it, the last need not be asked.
            let spared = missing.is_empty()
                && part + 1 == self.parts.len()
                && self.parts[part].theory.name != "free symbols";
            if spared {
                licence.arbitrary = Some(part);
            } else if let Err(why) = self.establish(part, property, &mut licence, &budget.share(3)) {
                licence.arbitrary = Some(part);
                missing.push(why);
            }
        }
        if missing.len() > 1 {
            return Err(format!("all theories but one must be {property}, but {}", missing.join(", and ")));
        }
        let arbitrary = *licence.arbitrary.get_or_insert(0);
        licence.steps.push(Step::new("precondition", format!("{} may be any theory", self.name(arbitrary))));
        Ok(licence)
    }
}
