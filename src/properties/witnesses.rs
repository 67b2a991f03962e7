//! Checks a declared witness, and finds the simplest strong witness that a theory has.
//!
//! A witness must add nothing to the formula's meaning, and some model must consist of its variables
//! alone. It is strong if that stays so under any arrangement of the variables.

use super::Analysis;
use super::growth::ascending;
use super::restriction::restricts;
use crate::budget::{Budget, Limited};
use crate::cardinality::enumerate::sample;
use crate::cardinality::minmods::{Minimal, minimal_vectors};
use crate::cardinality::witness::{arrangement, strong_witness, variables};
use crate::effort::WITNESS as EFFORT;
use crate::logic::clause::{atoms, clausify};
use crate::logic::eval::Evaluator;
use crate::logic::model::only_these;
use crate::logic::term::{subterms, symbols_of, terms_of};
use crate::logic::theory::DeclaredWitness;
use crate::logic::{Kind, Model, Op, Problem, Property, Sort, Symbol, Term, Theory};
use crate::proof::theorems::has_builtin_witness;
use crate::proof::{Argument, Trust};
use crate::solve::decide::{refutes, shrink};
use crate::solve::finite::Finder;
use crate::solve::{Outcome, decide};
use crate::trace::{Note, Obstacle, Verdict, Witness};
use crate::util::{Map, tuples};

/// A strong witness that does not depend on the arrangement, if one can be proved.
pub fn proved_strong(
    analysis: &Analysis,
    wrt: &[Sort],
    budget: &Budget,
) -> Limited<Option<(Witness, Argument)>> {
    let (problem, declared) = (&analysis.problem, analysis.theory.witness.as_ref());
    if !problem.schemas.is_empty() {
        for exact in [false, true] {
            let Some(unfolded) =
                problem.unfolded(&Default::default(), exact, budget)?.filter(Problem::is_plain)
            else {
                break;
            };
            if let Some((witness, inner)) = by_restriction(&unfolded, declared, wrt, budget)? {
                return Ok(Some((witness, Argument::Unfolded(Default::default(), exact, inner.into()))));
            }
        }
        return Ok(None);
    }
    match problem.builtins.is_empty() {
        true => by_restriction(problem, declared, wrt, budget),
        false if has_builtin_witness(problem, wrt) => Ok(Some((Witness::Builtin, Argument::Builtin))),
        false => by_abstraction(problem, wrt, budget),
    }
}

/// Cuts down sorts that no built-in theory is over. The witness must not depend on what numerals mean.
pub fn by_abstraction(
    problem: &Problem,
    wrt: &[Sort],
    budget: &Budget,
) -> Limited<Option<(Witness, Argument)>> {
    let (plain, fixed) = crate::proof::theorems::extensions::abstracted(problem);
    let found = wrt
        .iter()
        .all(|sort| !fixed.contains(sort))
        .then(|| by_restriction(&plain, None, wrt, budget))
        .transpose()?;
    let is_own = |own: &Witness| matches!(own, Witness::Conjunct(own) if symbols_of([&own.formula]).is_subset(&problem.symbols));
    Ok(found
        .flatten()
        .filter(|(witness, _)| is_own(witness))
        .map(|(witness, inner)| (witness, Argument::Abstracted(inner.into()))))
}

fn by_restriction(
    problem: &Problem,
    declared: Option<&DeclaredWitness>,
    wrt: &[Sort],
    budget: &Budget,
) -> Limited<Option<(Witness, Argument)>> {
    let named =
        subterms(&problem.sentences).into_iter().filter(|term| term.is_ground() && wrt.contains(&term.sort));
    let mut parts: Vec<Term> = named.map(|term| term.mention()).collect();
    let (mut candidates, mut bound) = (Vec::from_iter(declared.cloned()), Vec::new());
    if let Minimal::Vectors(vectors) = minimal_vectors(problem, wrt, &budget.capped(EFFORT)).0
        && let [least] = &vectors[..]
    {
        for (&sort, &size) in least.0.iter().filter(|(_, size)| (2..1000).contains(*size)) {
            let own: Vec<Symbol> = (bound.len()..bound.len() + size)
                .map(|i| Symbol::bound(&format!("w{}", i + 1), sort))
                .collect();
            parts.push(Term::distinct(terms_of(&own)));
            bound.extend(own);
        }
    }
    candidates.push(DeclaredWitness { strong: true, variables: bound, formula: Term::and(parts) });
    for candidate in candidates {
        if let Some(Some(restriction)) =
            budget.turn(4 * EFFORT, |budget| restricts(problem, &candidate, wrt, budget))?
        {
            return Ok(Some((Witness::Conjunct(candidate), Argument::Restriction(restriction))));
        }
    }
    Ok(None)
}

/// A strong witness, with the assumptions that it rests on.
pub fn find(
    analysis: &Analysis,
    wrt: &[Sort],
    budget: &Budget,
) -> Limited<Result<(Witness, Vec<Trust>), Obstacle>> {
    if let Some((witness, _)) = proved_strong(analysis, wrt, budget)? {
        return Ok(Ok((witness, Vec::new())));
    }
    let shiny = analysis.ruling(Property::Shiny, wrt, budget);
    Ok(match &shiny.verdict {
        Verdict::Yes(argument) => Ok((Witness::MinimalModels, argument.assumptions())),
        _ => Err(Obstacle::NoWitness(shiny)),
    })
}

/// Whether the declared witness is a witness, and whether it is strong; with the reason where the argument gives none.
pub fn check(
    theory: &Theory,
    witness: &DeclaredWitness,
    wrt: &[Sort],
    budget: &Budget,
) -> Limited<[(Verdict, Option<Note>); 2]> {
    let problem = theory.problem();
    if let Some(restriction) = restricts(&problem, witness, wrt, budget)? {
        let yes = Verdict::Yes(Argument::Restriction(restriction));
        return Ok([(yes.clone(), Some(Note::IsStrong)), (yes, None)]);
    }
    let no = |why: Note| (Verdict::No(Argument::Trusted(Trust::Witness)), Some(why));
    let without = problem.with([Term::exists(&witness.variables, witness.formula.clone()).not()]);
    if let Some(Outcome::Sat(_)) = budget.turn(EFFORT, |budget| decide(&without, budget))? {
        return Ok([(); 2].map(|()| no(Note::NotConservative(witness.formula.clone()))));
    }
    let search = |arranged| {
        let found = budget.turn(20 * EFFORT, |budget| breakage(&problem, witness, wrt, arranged, budget))?;
        Ok(found.flatten().map_or((Verdict::Unknown(Obstacle::OpenWitness), None), no))
    };
    let plain = match problem.is_plain() && can_name_constants(&problem, witness, wrt, budget)? {
        true => (Verdict::Yes(Argument::Trusted(Trust::Witness)), Some(Note::NamesConstants)),
        false => search(false)?,
    };
    let strong = match (search(true)?, &plain) {
        ((Verdict::Unknown(_), _), (Verdict::No(_), Some(why))) => {
            no(Note::NoWitnessAtAll(why.clone().into()))
        }
        (strong, _) => strong,
    };
    Ok([plain, strong])
}

/// Without an arrangement the variables are free to name the Skolem constants, and then restriction applies.
fn can_name_constants(
    theory: &Problem,
    witness: &DeclaredWitness,
    wrt: &[Sort],
    budget: &Budget,
) -> Limited<bool> {
    let expand = &mut |term: &Term, args| match term.op {
        Op::AtLeast(sort, n) if n <= 8 => {
            let own: Vec<Symbol> = (0..n).map(|_| Symbol::bound("x", sort)).collect();
            Term::exists(&own, Term::distinct(terms_of(&own)))
        }
        _ => term.rebuilt(args),
    };
    let clauses =
        clausify(&theory.sentences.iter().map(|axiom| axiom.transform(expand)).collect::<Vec<_>>(), budget)?;
    let skolemised = theory.signature().with(clauses.iter().map(|clause| clause.body().closed()));
    let (own, constants) = (terms_of(&witness.variables), symbols_of(atoms(&clauses)));
    let named = constants
        .iter()
        .filter(|c| c.is_constant() && wrt.contains(&c.range))
        .map(|c| c.term().is_one_of(own.iter().filter(|w| w.sort == c.range)));
    let stricter =
        DeclaredWitness { formula: Term::and(named.chain([witness.formula.clone()])), ..witness.clone() };
    Ok(budget.turn(10 * EFFORT, |budget| restricts(&skolemised, &stricter, wrt, budget))?.flatten().is_some())
}

/// A formula, and if `arranged` an arrangement, whose witness has a model but none of its variables alone.
fn breakage(
    theory: &Problem,
    witness: &DeclaredWitness,
    wrt: &[Sort],
    arranged: bool,
    budget: &Budget,
) -> Limited<Option<Note>> {
    let Some(plain) = theory.axiomatised() else { return Ok(None) };
    let sizes = ascending(&Finder::new(&plain, budget)?.floors).take(4 + 6 * (plain.sorts.len() - 1));
    let models = sample(&plain, sizes, 8, budget)?;
    // First `true`, then what models say about ever more of their elements.
    for (count, model) in (0..=3).flat_map(|count| models.iter().map(move |model| (count, model))) {
        for formula in partial_diagrams(&plain, model, count) {
            let broken = |literals: &[Term], budget: &Budget| {
                breaks(theory, witness, &Term::and(literals.to_vec()), wrt, arranged, budget)
            };
            if broken(&formula, budget)?.is_some() {
                let polish = budget.capped(EFFORT);
                return broken(&shrink(formula, |fewer| Ok(broken(fewer, &polish)?.is_some())), budget);
            }
        }
    }
    Ok(None)
}

/// For each set of `count` elements, the literals of the model's diagram that speak of them alone.
fn partial_diagrams(theory: &Problem, model: &Model, count: usize) -> Vec<Vec<Term>> {
    let mut named = model.clone();
    let naming = named.name_elements();
    let (elements, diagram): (Vec<&Term>, _) =
        (naming.values().flatten().collect(), named.diagram(&theory.constrained(), &naming));
    let subsets =
        tuples(&vec![elements.len(); count]).filter(|picks| picks.is_sorted_by(|a, b| a < b)).take(20);
    let literals = |picks: Vec<usize>| {
        let classes: Vec<Vec<Term>> = picks.iter().map(|&pick| vec![elements[pick].clone()]).collect();
        let inside = |literal: &&Term| {
            symbols_of([*literal]).iter().all(|s| s.kind != Kind::Free || classes.contains(&vec![s.term()]))
        };
        diagram.iter().filter(inside).cloned().chain(arrangement(&classes)).collect()
    };
    subsets.map(literals).collect()
}

fn breaks(
    theory: &Problem,
    witness: &DeclaredWitness,
    formula: &Term,
    wrt: &[Sort],
    arranged: bool,
    budget: &Budget,
) -> Limited<Option<Note>> {
    let witnessed = strong_witness(theory, formula, wrt, &Witness::Conjunct(witness.clone()), budget)?;
    let (named, problem) = (variables(&witnessed, wrt), theory.with([witnessed.clone()]));
    let closure: Vec<Term> = wrt.iter().map(|&sort| only_these(&variables(&witnessed, &[sort]))).collect();
    let mut excluded: Vec<Term> = Vec::new();
    for _ in 0..if arranged { 16 } else { 1 } {
        let next = problem.with(excluded.clone());
        let Some(Outcome::Sat(solution)) = budget.turn(EFFORT, |budget| decide(&next, budget))? else {
            break;
        };
        let Some(model) = solution.model(&next, budget)? else { break };
        let (mut classes, mut evaluator) =
            (Map::<(Sort, usize), Vec<Term>>::default(), Evaluator::new(&model, budget));
        for variable in named.iter().filter(|_| arranged) {
            classes
                .entry((variable.sort, evaluator.value(variable, &[])?))
                .or_default()
                .push(variable.clone());
        }
        let literals = Term::and(arrangement(&classes.into_values().collect::<Vec<_>>()));
        let alone = problem.with(closure.iter().cloned().chain([literals.clone()]));
        if refutes(&alone, EFFORT, budget)? {
            return Ok(Some(Note::Breaks(formula.clone(), literals)));
        }
        excluded.push(literals.not());
    }
    Ok(None)
}
