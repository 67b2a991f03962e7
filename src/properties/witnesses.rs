//! Checks a declared witness, and finds the simplest strong witness that a theory has.
//!
//! A witness must add nothing to the formula's meaning, and some model must consist of its variables
//! alone. It is strong if that stays so under any arrangement of the variables.

use super::growth::ascending;
use super::restriction::restricts;
use super::{Analysis, Verdict};
use crate::budget::{Budget, Limited, MS};
use crate::cardinality::enumerate::sample;
use crate::cardinality::minmods::{Minimal, minimal_vectors};
use crate::cardinality::witness::{Witness, arrangement, strong_witness, variables};
use crate::logic::clause::{atoms, clausify};
use crate::logic::eval::Evaluator;
use crate::logic::model::only_these;
use crate::logic::term::{subterms, symbols_of, terms_of};
use crate::logic::theory::DeclaredWitness;
use crate::logic::{
    Grounds, Kind, Model, Obligation, Op, Problem, Property, Sort, Step, Symbol, Term, Theory,
};
use crate::solve::decide::{refutes, shrink};
use crate::solve::finite::Finder;
use crate::solve::{Outcome, decide, entails};
use crate::util::{Map, tuples};

const EFFORT: u64 = 30 * MS;

/// The witness's formula with new constants for its variables, each of which it mentions.
fn with_constants(witness: &DeclaredWitness) -> Term {
    let constants: Vec<Term> =
        witness.variables.iter().map(|v| Symbol::fresh(v.name(), &[], v.range).term()).collect();
    witness.instance(&constants)
}

/// The obligations that prove `witness` strong.
fn prove_strong(
    theory: &Problem,
    witness: &DeclaredWitness,
    wrt: &[Sort],
    budget: &Budget,
) -> Limited<Option<Vec<Obligation>>> {
    let exists = match &witness.formula.conjuncts()[..] {
        [only]
            if only.op == Op::Distinct
                && only.args.len() == only.unbound.len()
                && only.args.iter().all(|arg| arg.variable().is_some()) =>
        {
            Term::at_least(only.args[0].sort, only.args.len())
        }
        _ => Term::exists(&witness.variables, witness.formula.clone()),
    };
    if !theory.builtins.is_empty() || !entails(theory, &exists, EFFORT, budget)? {
        return Ok(None);
    }
    let conservative =
        Obligation::unsat("every model has values for the witness's variables", theory.with([exists.not()]));
    Ok(restricts(theory, &theory.sentences, &with_constants(witness), wrt, budget)?
        .map(|rest| [vec![conservative], rest].concat()))
}

/// A strong witness that does not depend on the arrangement, if one can be proved.
pub fn proved_strong(theory: &Theory, wrt: &[Sort], budget: &Budget) -> Limited<Option<Witness>> {
    let problem = theory.problem();
    if !problem.builtins.is_empty() {
        let built_in = |sort: &Sort| problem.builtins.iter().any(|builtin| builtin.sort == *sort);
        // Arrays that are compared only through a free function, an index or an element would get no differing index.
        let only_own = problem.symbols.iter().all(|s| {
            !s.domain.iter().any(built_in)
                || problem.builtins.iter().any(|b| b.symbols.iter().any(|(_, own)| own == s))
        });
        let flat =
            !problem.builtins.iter().flat_map(|builtin| builtin.parameters()).any(|sort| built_in(&sort));
        return Ok((problem.sentences.is_empty() && !wrt.iter().any(built_in) && only_own && flat)
            .then_some(Witness::Builtin));
    }
    let named =
        subterms(&problem.sentences).into_iter().filter(|term| term.is_ground() && wrt.contains(&term.sort));
    let mut parts: Vec<Term> = named.map(|term| term.mention()).collect();
    let (mut candidates, mut bound) = (Vec::from_iter(theory.witness.clone()), Vec::new());
    if let Minimal::Vectors(vectors) = minimal_vectors(&problem, wrt, &budget.capped(EFFORT)).0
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
        if budget
            .turn(4 * EFFORT, |budget| prove_strong(&problem, &candidate, wrt, budget))?
            .flatten()
            .is_some()
        {
            return Ok(Some(Witness::Conjunct(candidate)));
        }
    }
    Ok(None)
}

/// A strong witness with the assumptions that it rests on, or the verdict that stands in the way.
pub fn find(
    analysis: &Analysis,
    wrt: &[Sort],
    budget: &Budget,
) -> Limited<Result<(Witness, Grounds), Verdict>> {
    if let Some(witness) = proved_strong(&analysis.theory, wrt, budget)? {
        return Ok(Ok((witness, Grounds::default())));
    }
    let shiny = analysis.verdict(Property::Shiny, wrt, budget);
    Ok(if shiny.is_yes() {
        Ok((Witness::MinimalModels, Grounds { assumes: shiny.grounds.assumes, ..Grounds::default() }))
    } else {
        Err(shiny)
    })
}

/// Whether the declared witness is a witness, and whether it is strong.
pub fn check(
    theory: &Theory,
    witness: &DeclaredWitness,
    wrt: &[Sort],
    budget: &Budget,
) -> Limited<[Verdict; 2]> {
    let problem = theory.problem();
    if let Some(obligations) = prove_strong(&problem, witness, wrt, budget)? {
        let grounds = Grounds {
            obligations,
            ..Grounds::because("in any model, the elements that its variables name form a model")
        };
        return Ok([
            Verdict::yes(Grounds { reason: "it is a strong witness".into(), ..grounds.clone() }),
            Verdict::yes(grounds),
        ]);
    }
    let without = problem.with([Term::exists(&witness.variables, witness.formula.clone()).not()]);
    if let Some(Outcome::Sat(solution)) = budget.turn(EFFORT, |budget| decide(&without, budget))? {
        let reason = format!(
            "it changes the meaning of `true`: some model has no values for which `{}` holds",
            witness.formula
        );
        let no = Verdict::no(Grounds {
            reason,
            formula: Some(Term::truth(true)),
            ..solution.grounds(&without, budget)?
        });
        return Ok([no.clone(), no]);
    }
    let open = || {
        Verdict::unknown(Grounds::because(
            "no small formula breaks it, but it was not proved; name the elements that the axioms require",
        ))
    };
    let search = |arranged| {
        Ok(budget
            .turn(20 * EFFORT, |budget| breakage(&problem, witness, wrt, arranged, budget))?
            .flatten()
            .map_or_else(open, Verdict::no))
    };
    let plain = match can_name_constants(&problem, witness, wrt, budget)? {
        Some(grounds) => Verdict::yes(grounds),
        None => search(false)?,
    };
    let strong = search(true)?;
    Ok(if plain.is_no() && !strong.is_no() {
        [plain.clone(), plain.prefaced("it is not even a witness")]
    } else {
        [plain, strong]
    })
}

/// Without an arrangement the variables are free to name the Skolem constants, and then restriction applies.
fn can_name_constants(
    theory: &Problem,
    witness: &DeclaredWitness,
    wrt: &[Sort],
    budget: &Budget,
) -> Limited<Option<Grounds>> {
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
    let obligations =
        budget.turn(10 * EFFORT, |budget| prove_strong(&skolemised, &stricter, wrt, budget))?.flatten();
    Ok(obligations.map(|obligations| Grounds {
        obligations,
        ..Grounds::because(
            "its variables can name the elements that the axioms require, and those form a model",
        )
    }))
}

/// A formula, and if `arranged` an arrangement, whose witness has a model but none of its variables alone.
fn breakage(
    theory: &Problem,
    witness: &DeclaredWitness,
    wrt: &[Sort],
    arranged: bool,
    budget: &Budget,
) -> Limited<Option<Grounds>> {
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
) -> Limited<Option<Grounds>> {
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
            let with = if literals.is_true() {
                String::new()
            } else {
                format!(" with the arrangement `{literals}`")
            };
            let grounds = Grounds::because(format!(
                "the witness of `{formula}`{with} has a model, but none made of its variables alone"
            ))
            .step(Step::new("witness", "the witness").showing([witnessed]))
            .obliges(Obligation::sat(
                "the witness has a model",
                problem.with([literals.clone()]).with(model.description()),
            ))
            .obliges(Obligation::unsat("it has none made of its variables alone", alone));
            return Ok(Some(Grounds { formula: Some(formula.clone()), model: Some(model), ..grounds }));
        }
        excluded.push(literals.not());
    }
    Ok(None)
}
