//! Stable finiteness: a satisfiable quantifier-free formula has a finite model.
//!
//! Having no equality in the axioms is not enough, whatever Tinelli and Zarba say: a strict order
//! without a maximum has none.

use super::locally_finite::{Laws, finitely_embeddable};
use super::restriction::restricts;
use super::{Analysis, Clausal};
use crate::budget::{Budget, Limited};
use crate::effort;
use crate::logic::symbol::Namer;
use crate::logic::term::{subterms, terms_of};
use crate::logic::theory::DeclaredWitness;
use crate::logic::{Problem, Property, Sort, Symbol, Term};
use crate::proof::Argument;
use crate::proof::theorems::classes::group_laws;
use crate::proof::theorems::finiteness::one_sided_inverses;
use crate::proof::theorems::is_finitely_built;
use crate::solve::decide::refutes;
use crate::solve::finite::sweep::Sweep;
use crate::solve::infinite::finiteness::no_finite_model;
use crate::solve::{Outcome, decide};
use crate::trace::{Obstacle, Verdict};
use crate::util::{Set, choices};

/// A theory is asked whether all its models are smaller than this.
const SMALL: usize = 6;

pub fn stably_finite(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Limited<Verdict> {
    let problem = &analysis.problem;
    let clausal = problem.builtins.is_empty().then(|| Clausal::of(problem, budget)).transpose()?;
    match &clausal {
        None if is_finitely_built(problem, wrt) => return Ok(Verdict::Yes(Argument::Builtin)),
        Some(own) if own.fragment.is_stratified(wrt) => {
            return Ok(Verdict::Yes(own.lift(Argument::Stratified)));
        }
        _ => {}
    }
    if let Some(argument) = only_infinite(problem, &Term::truth(true), wrt, budget)? {
        return Ok(Verdict::No(argument));
    }
    if let Some(clausal) = &clausal {
        if let Some(argument) = by_algebra(clausal, wrt, budget)? {
            return Ok(Verdict::Yes(clausal.lift(argument)));
        }
        if let Some(argument) = counterexample(problem, wrt, budget)? {
            return Ok(Verdict::No(argument));
        }
    }
    Ok(match analysis.consistency(&budget.capped(effort::LONG_SIDE_QUESTION)) {
        Verdict::No(refutation) => Verdict::Yes(Argument::Vacuous(refutation.into())),
        _ => Verdict::Unknown(Obstacle::NoArgument(Property::StablyFinite)),
    })
}

fn by_algebra(clausal: &Clausal, wrt: &[Sort], budget: &Budget) -> Limited<Option<Argument>> {
    let Clausal { problem, fragment, .. } = clausal;
    let functions: Vec<Symbol> =
        fragment.edges.iter().map(|edge| edge.symbol).collect::<Set<_>>().into_iter().collect();
    let mut witness = DeclaredWitness { strong: true, variables: Vec::new(), formula: Term::truth(true) };
    let mut parts = Vec::new();
    if let Some(f) = functions.iter().find(|f| f.is_operation(1)) {
        witness.variables.push(Symbol::bound("a", f.range));
        parts.push(f.of([&witness.variables[0].term()]).mention());
    }
    parts.extend(
        subterms(&problem.sentences)
            .iter()
            .filter(|term| term.is_ground() && !term.sort.is_bool())
            .map(Term::mention),
    );
    for (&sort, &floor) in fragment.floors.iter().filter(|(_, floor)| **floor < 50) {
        let own: Vec<Symbol> = (0..floor).map(|_| Symbol::bound("e", sort)).collect();
        parts.push(Term::distinct(terms_of(&own)));
        witness.variables.extend(own);
    }
    witness.formula = Term::and(parts);
    if let Some(Some(restriction)) =
        budget.turn(effort::PRECONDITION, |budget| restricts(problem, &witness, wrt, budget))?
    {
        return Ok(Some(Argument::Restriction(restriction)));
    }
    if problem.sorts.len() > 1 {
        return Ok(None);
    }
    if let Some(class) = finitely_embeddable(problem, &functions, budget)? {
        return Ok(Some(Argument::Class(class)));
    }
    Ok(refutes(&problem.with([Term::at_least(wrt[0], SMALL)]), effort::LAW, budget)?
        .then_some(Argument::Small(SMALL)))
}

/// An argument that `formula` is satisfiable, but in no finite model.
fn only_infinite(
    theory: &Problem,
    formula: &Term,
    wrt: &[Sort],
    budget: &Budget,
) -> Limited<Option<Argument>> {
    let problem = theory.with([formula.clone()]);
    if let Some(plain) = problem.axiomatised()
        && budget.turn(3 * effort::FIRST_TURN, |budget| Sweep::new(&plain, budget)?.resume(budget))?.is_some()
    {
        return Ok(None);
    }
    let Some(never_finite) = no_finite_model(&problem, wrt, effort::NO_FINITE_MODEL, budget)? else {
        return Ok(None);
    };
    let Some(Outcome::Sat(solution)) =
        budget.turn(effort::INFINITE_MODEL, |budget| decide(&problem, budget))?
    else {
        return Ok(None);
    };
    Ok(Some(Argument::OnlyInfinite(formula.clone(), solution.argument().into(), never_finite.into())))
}

/// Tries short formulas, and the classical ones for semigroups and groups.
fn counterexample(theory: &Problem, wrt: &[Sort], budget: &Budget) -> Limited<Option<Argument>> {
    let (symbols, mut namer, mut candidates) =
        (theory.constrained(), Namer::avoiding(theory.symbols.iter().copied()), Vec::new());
    for &sort in wrt {
        let [a, b, c] = ["a", "b", "c"].map(|name| namer.like(name, sort).term());
        for &f in symbols.iter().filter(|f| f.is_operation(2) && f.range == sort) {
            if let Some(argument) = groups(theory, f, budget)? {
                return Ok(Some(argument));
            }
            candidates.push(Term::and([one_sided_inverses(f, [&a, &b, &c]), f.of([&b, &a]).differs(&c)]));
        }
        let unary: Vec<Symbol> =
            symbols.iter().copied().filter(|f| f.is_operation(1) && f.range == sort).collect();
        candidates
            .extend(choices(&[unary.clone(), unary]).map(|pair| pair[0].of([&pair[1].of([&a])]).differs(&a)));
        candidates.push(a.differs(&b));
    }
    for &predicate in symbols.iter().filter(|symbol| symbol.is_predicate()) {
        let atom =
            Term::app(predicate, predicate.domain.iter().map(|&sort| namer.numbered("x", sort).term()));
        candidates.extend([atom.not(), atom]);
    }
    for formula in candidates.iter().take(40) {
        if let Some(argument) = only_infinite(theory, formula, wrt, budget)? {
            return Ok(Some(argument));
        }
    }
    Ok(None)
}

/// Whether the models are the groups under `f`.
fn groups(theory: &Problem, f: Symbol, budget: &Budget) -> Limited<Option<Argument>> {
    let own = |arity: usize| {
        let known = theory
            .constrained()
            .into_iter()
            .find(|symbol| symbol.is_operation(arity) && symbol.range == f.range);
        known.unwrap_or_else(|| Symbol::fresh("g", &vec![f.range; arity], f.range))
    };
    let (symbols, mut laws) = ([f, own(0), own(1)], Laws::new(theory, budget));
    let [cancellative, group] = group_laws(symbols);
    Ok((laws.hold(&cancellative)? && laws.are_all(&group)?).then_some(Argument::BaumslagSolitar(symbols)))
}
