//! C-tableaux (Zarba, Manna and Sipma), for theories that share symbols.
//!
//! Branches split on equalities and shared predicates between variables, and close when one theory
//! refuses its literals. Where all that is shared is a dense order, an open branch has a model, since
//! countable dense orders are isomorphic. Elsewhere the abstraction rule names ever more terms,
//! fairly, and only a closed tableau proves anything.

use super::nelson_oppen::all_stably_infinite;
use super::search::{Agreement, Protocol, Search};
use super::{Licence, Query};
use crate::budget::{Budget, Limited, Stop};
use crate::logic::builtin::Domain;
use crate::logic::term::subterms;
use crate::logic::{Meaning, Sort, Symbol, Term};
use crate::solve::local::dense_order;
use crate::trace::{Missing, Note, Trace};
use crate::util::{Map, Set, choices};

const MOST_NODES: usize = 400;
const MOST_VARIABLES: usize = 60;

/// The method always applies; the licence says whether it decides.
pub fn licence(query: &Query, budget: &Budget) -> Licence {
    let is_dense = |symbol: Symbol, part: usize| {
        let theory = query.parts[part].theory.problem();
        let built_in = theory
            .builtins
            .iter()
            .any(|builtin| builtin.domain == Domain::Reals && builtin.symbol(Meaning::Less) == symbol);
        built_in
            || (symbol.arity() == 2
                && symbol.is_relation_on(symbol.domain[0])
                && dense_order(&theory, symbol, budget).is_ok_and(|found| found.is_some()))
    };
    let shared = query.shared_symbols();
    let one_for_each_sort =
        shared.iter().map(|symbol| symbol.domain.first()).collect::<Set<_>>().len() == shared.len();
    let outcome = match shared
        .iter()
        .find(|&&symbol| !query.owners(symbol).into_iter().all(|part| is_dense(symbol, part)))
    {
        Some(&symbol) => Err(Missing::NotDense(symbol)),
        None if !one_for_each_sort => Err(Missing::TwoOrders),
        None => all_stably_infinite(query, budget),
    };
    match outcome {
        Ok(mut licence) => {
            licence.steps.splice(0..0, (!shared.is_empty()).then(|| Note::SharedOrder(shared).into()));
            licence
        }
        Err(why) => Licence {
            steps: vec![Note::OnlyClosed(why.clone()).into()],
            undecided: Some(why),
            ..Licence::default()
        },
    }
}

pub struct Tableau {
    predicates: Vec<Symbol>,
    decides: bool,
    /// The branch is open and no term is left to name.
    pub saturated: bool,
}

impl Tableau {
    pub fn new(query: &Query, decides: bool) -> Tableau {
        Tableau {
            predicates: query.shared_symbols().into_iter().filter(|symbol| symbol.is_predicate()).collect(),
            decides,
            saturated: false,
        }
    }
}

impl Protocol for Tableau {
    fn predicates(&self) -> &[Symbol] {
        &self.predicates
    }

    /// The abstraction rule: first for the terms on the branch, then for one more level of terms.
    fn conclude(&mut self, search: &mut Search, agreement: &mut Agreement, budget: &Budget) -> Limited<bool> {
        if self.decides {
            return Ok(true);
        }
        let present = subterms(search.purifier.atoms.keys()).into_iter().filter(|term| !term.sort.is_bool());
        let mut names = abstracted(search, present.collect());
        if names.is_empty() {
            let heads = |sort: &Sort| {
                agreement
                    .classes
                    .iter()
                    .map(|class| class[0].clone())
                    .filter(|head| head.sort == *sort)
                    .collect::<Vec<_>>()
            };
            let inhabitant = |&sort: &Sort| {
                heads(&sort).is_empty().then(|| search.purifier.namer.numbered("v", sort).term())
            };
            let mut terms: Vec<Term> = search.query.whole.sorts.iter().filter_map(inhabitant).collect();
            for &symbol in search.query.theory.symbols.iter().filter(|symbol| !symbol.is_predicate()) {
                terms.extend(
                    choices(&symbol.domain.iter().map(heads).collect::<Vec<_>>())
                        .take(MOST_VARIABLES)
                        .map(|args| Term::app(symbol, args)),
                );
            }
            budget.spend(100 * terms.len() as u64)?;
            names = abstracted(search, terms);
        }
        if names.is_empty() || search.shared.len() > MOST_VARIABLES {
            self.saturated = true;
            return Err(Stop::Effort);
        }
        agreement.steps.push(Note::Abstraction.showing(names));
        search.require(Term::truth(true));
        Ok(false)
    }
}

/// Gives each term a shared variable; returns the equations for those that had none.
fn abstracted(search: &mut Search, terms: Vec<Term>) -> Vec<Term> {
    let mut equations = Vec::new();
    for term in terms {
        let name = search.purifier.name(&term);
        if search.shared.insert(name.clone()) {
            equations.push(if name == term { name } else { name.equals(&term) });
        }
    }
    equations
}

/// The closed tableau behind the search's lemmas, as a tree.
pub fn tree(search: &Search) -> Trace {
    let formula = Term::and(search.required.clone());
    let given: Vec<Term> = formula.conjuncts();
    let mut branch: Map<Term, bool> = given
        .iter()
        .map(Term::literal)
        .map(|(atom, sign)| (atom.clone(), sign))
        .filter(|(atom, _)| search.purifier.atoms.contains_key(atom))
        .collect();
    Note::Tableau.over([Note::Branch.showing(given).over(grow(
        search,
        &formula,
        &mut branch,
        &mut MOST_NODES.clone(),
    ))])
}

fn grow(search: &Search, formula: &Term, branch: &mut Map<Term, bool>, nodes: &mut usize) -> Vec<Trace> {
    let value = |literal: &Term| branch.get(literal.literal().0).map(|&sign| sign == literal.literal().1);
    let live = search
        .lemmas
        .iter()
        .filter(|lemma| lemma.literals.iter().all(|literal| value(literal) != Some(false)));
    let nearest = live
        .map(|lemma| {
            (lemma, lemma.literals.iter().filter(|literal| value(literal).is_none()).collect::<Vec<_>>())
        })
        .min_by_key(|(_, open)| open.len());
    let rest = formula.transform(&mut |term, args| {
        branch.get(term).map_or_else(|| term.rebuilt(args), |&sign| Term::truth(sign))
    });
    let atom = match nearest {
        _ if rest.is_false() => return vec![Note::Closed(None).into()],
        Some((lemma, open)) if open.is_empty() => {
            return vec![Note::Closed(Some(lemma.by.clone())).showing(lemma.literals.clone())];
        }
        Some((_, open)) => Some(open[0].literal().0.clone()),
        None => subterms([&rest]).into_iter().find(|term| search.purifier.atoms.contains_key(term)),
    };
    let Some(atom) = atom.filter(|_| *nodes > 0) else {
        return vec![Note::ClosedFurtherDown.into()];
    };
    *nodes -= 1;
    let split = |sign: bool| {
        branch.insert(atom.clone(), sign);
        let below = grow(search, formula, branch, nodes);
        branch.pop();
        Note::Branch.showing([atom.signed(sign)]).over(below)
    };
    [true, false].map(split).into()
}
