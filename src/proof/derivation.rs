//! Proofs: lists of formulas, each true in every model of the premises for all values of its free
//! variables, once the symbols that the proof introduces are given their meaning.

use super::ground::Ground;
use super::laws::{Law, farkas};
use super::{Checking, Rejection};
use crate::budget::Budget;
use crate::logic::builtin::{Builtins, Domain};
use crate::logic::term::{subterms, symbols_of, terms_of};
use crate::logic::{Op, Problem, Rational, Symbol, Term};
use crate::util::{HashSet, Set};

/// A refutation: its last step is `false`.
#[derive(Clone, Default)]
pub struct Proof {
    /// Further premises: of each, the number of a schema and values for its parameters.
    pub instances: Vec<(usize, Vec<usize>)>,
    pub steps: Vec<Step>,
}

#[derive(Clone)]
pub enum Step {
    /// A premise or one of its conjuncts, up to the names of bound variables.
    Premise(Term),
    /// Its negation contradicts these instances of earlier steps, by [`Ground`] reasoning.
    Lemma(Term, Vec<Use>),
    /// `(forall x. F) -> F(t)`, or `F(t) -> exists x. F`.
    Instance(Term, Vec<Term>),
    /// `(exists x. F) -> F(f)`, or `F(f) -> forall x. F`, for new functions of the free variables.
    Skolem(Term, Vec<Symbol>),
    /// A new symbol, applied to the free variables of a term or formula, equals it.
    Define(Symbol, Term),
    Law(Law, Vec<Term>),
    /// Not all these inequalities hold, since their sum with these factors is absurd.
    Linear(Vec<(Term, Rational)>),
}

/// An earlier step with terms for its free variables, in their order; with none, as it stands.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Use {
    pub step: usize,
    pub terms: Vec<Term>,
}

/// `formula` with `terms` for `variables`, if their sorts fit.
fn instance(formula: &Term, variables: &[Symbol], terms: &[Term]) -> Option<Term> {
    let fits = terms.iter().map(|term| term.sort).eq(variables.iter().map(|variable| variable.range));
    (fits && terms.iter().all(|term| term.is_well_sorted)).then(|| formula.instantiate(variables, terms))
}

impl Use {
    pub fn formula(&self, earlier: &[Term]) -> Option<Term> {
        let formula = earlier.get(self.step)?;
        if self.terms.is_empty() {
            Some(formula.clone())
        } else {
            instance(formula, &formula.unbound, &self.terms)
        }
    }
}

impl Step {
    /// What the step says; `None` if its rule cannot be applied to these terms.
    pub fn formula(&self, builtins: &Builtins) -> Option<Term> {
        let applied = |symbol: Symbol, to: &Term| Term::app(symbol, terms_of(&to.unbound));
        let implication = |quantified: &Term, terms: &[Term], downward: bool| {
            let (universal, variables) = quantified.binder().filter(|_| quantified.is_well_sorted)?;
            let body = instance(&quantified.args[0], variables, terms)?;
            Some(Term::new(
                Op::Implies,
                if universal == downward {
                    vec![quantified.clone(), body]
                } else {
                    vec![body, quantified.clone()]
                },
            ))
        };
        let formula = match self {
            Step::Premise(formula) | Step::Lemma(formula, _) => formula.clone(),
            Step::Instance(quantified, terms) => implication(quantified, terms, true)?,
            Step::Skolem(quantified, symbols) => implication(
                quantified,
                &symbols.iter().map(|&f| applied(f, quantified)).collect::<Vec<_>>(),
                false,
            )?,
            Step::Define(symbol, term) => Term::new(
                if term.sort.is_bool() { Op::Iff } else { Op::Eq },
                vec![applied(*symbol, term), term.clone()],
            ),
            Step::Law(law, terms) if terms.iter().all(|term| term.is_well_sorted) => {
                law.formula(terms, builtins)?
            }
            Step::Linear(summands) => Term::or(summands.iter().map(|(literal, _)| literal.not())),
            _ => return None,
        };
        (formula.is_well_sorted && formula.sort.is_bool()).then_some(formula)
    }

    /// The symbols that the step introduces, and the term that gives them their meaning.
    pub fn introduces(&self) -> Option<(&[Symbol], &Term)> {
        match self {
            Step::Skolem(quantified, symbols) => Some((symbols, quantified)),
            Step::Define(symbol, term) => Some((std::slice::from_ref(symbol), term)),
            _ => None,
        }
    }
}

/// Whether a term that is a numeral stands in a sort that has that number.
pub fn is_meaningful(term: &Term, builtins: &Builtins) -> bool {
    let Op::Num(value, sort) = &term.op else { return true };
    builtins.is_numeric(*sort) && (value.is_integer() || builtins.domain(*sort) != Some(Domain::Ints))
}

/// The formula of each step, if all follow.
pub fn check(problem: &Problem, steps: &[Step], budget: &Budget) -> Checking<Vec<Term>> {
    let builtins = Builtins::new(&problem.builtins);
    let premises: Set<Term> =
        problem.sentences.iter().flat_map(|own| own.conjuncts().into_iter().chain([own.clone()])).collect();
    // A lemma holds whatever a symbol means that is not yet introduced, so only these can pin one down.
    let mut known: HashSet<Symbol> =
        problem.symbols.iter().copied().chain(symbols_of(&problem.sentences)).collect();
    known.extend(problem.builtins.iter().flat_map(|builtin| &builtin.symbols).map(|&(_, symbol)| symbol));
    let mut formulas = Vec::new();
    for (index, step) in steps.iter().enumerate() {
        budget.spend(50)?;
        let flaw = |why| Rejection::Step(None, index, why);
        let formula = step.formula(&builtins).ok_or(flaw("its rule does not apply to these terms"))?;
        if let Some((symbols, meaning)) = step.introduces() {
            let parts = subterms([meaning]);
            budget.spend(5 * parts.len() as u64)?;
            known.extend(parts.iter().filter_map(Term::symbol));
            if !symbols.iter().all(|&symbol| known.insert(symbol)) {
                return Err(flaw("the symbol that it introduces is not new"));
            }
        }
        match step {
            Step::Premise(_) if !premises.contains(&formula) => {
                budget.spend(premises.len() as u64)?;
                if !premises.iter().any(|premise| premise.is_variant_of(&formula)) {
                    return Err(flaw("it is not a premise"));
                }
            }
            Step::Lemma(_, uses) => {
                let cited: Option<Vec<Term>> = uses.iter().map(|own| own.formula(&formulas)).collect();
                let cited = cited.ok_or(flaw("it cites a later step, or terms of the wrong sorts"))?;
                if !Ground::refuting(&formula, &cited, &builtins, budget)?.is_contradictory() {
                    return Err(flaw("it does not follow from the steps that it cites"));
                }
            }
            Step::Linear(summands) if !farkas(summands, &builtins, budget)? => {
                return Err(flaw("the sum of its inequalities is not absurd"));
            }
            _ => {}
        }
        formulas.push(formula);
    }
    Ok(formulas)
}
