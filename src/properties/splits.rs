//! Counter-examples to convexity: literals that force one of several equalities, and no one of them.

use super::Analysis;
use super::growth::ascending;
use crate::budget::{Budget, Limited};
use crate::cardinality::enumerate::sample;
use crate::effort;
use crate::logic::clause::clausify;
use crate::logic::rewrite::{apply, renaming, unify};
use crate::logic::symbol::Namer;
use crate::logic::term::symbols_of;
use crate::logic::{Clause, Literal, Model, Op, Problem, Sort, Term};
use crate::proof::Argument;
use crate::solve::decide::{refutes, shrink};
use crate::solve::finite::Finder;
use crate::solve::infinite::interpretation::{named, window};
use crate::solve::{Outcome, Solution, decide};
use crate::trace::Verdict;
use crate::util::{Map, pairs};

const MOST_CLAUSES: usize = 12;

fn is_forced(theory: &Problem, literals: &[Term], equalities: &[Term], budget: &Budget) -> Limited<bool> {
    refutes(
        &theory.with(literals.iter().cloned().chain(equalities.iter().map(Term::not))),
        effort::SPLIT,
        budget,
    )
}

/// As few as still force a split.
fn minimal(theory: &Problem, literals: Vec<Term>, equalities: Vec<Term>, budget: &Budget) -> [Vec<Term>; 2] {
    let polish = budget.capped(effort::POLISH);
    let equalities = shrink(equalities, |fewer| is_forced(theory, &literals, fewer, &polish));
    [shrink(literals, |fewer| is_forced(theory, fewer, &equalities, &polish)), equalities]
}

/// The argument, if each equality fails in some model of the literals.
fn separated(
    analysis: &Analysis,
    literals: Vec<Term>,
    equalities: Vec<Term>,
    budget: &Budget,
) -> Limited<Option<Argument>> {
    // The sizes of a known model spare the search through all smaller ones.
    let (mut cases, known) = (Vec::new(), analysis.consistency(&budget.capped(effort::LONG_SIDE_QUESTION)));
    for equality in equalities {
        let without = analysis.problem.with(literals.iter().cloned().chain([equality.not()]));
        let alike = match &known {
            Verdict::Yes(Argument::Model(model)) => budget
                .turn(effort::WITNESS, |budget| Finder::new(&without, budget)?.find(&model.sizes, budget))?
                .flatten(),
            _ => None,
        };
        let found = match alike {
            Some(model) => Some(Outcome::Sat(Solution::Finite(model))),
            None => budget.turn(effort::LONG_SIDE_QUESTION, |budget| decide(&without, budget))?,
        };
        let Some(Outcome::Sat(solution)) = found else { return Ok(None) };
        cases.push((equality, solution.argument()));
    }
    Ok((cases.len() > 1).then_some(Argument::Split(literals, cases)))
}

/// Tries the clauses that have two equations, and the resolvents of those that have one.
pub fn by_clauses(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Limited<Option<Argument>> {
    let theory = &analysis.problem;
    let is_case =
        |own: &&Literal| own.positive && own.atom.op == Op::Eq && wrt.contains(&own.atom.args[0].sort);
    let is_plain = |own: &Clause| {
        symbols_of(own.atoms()).is_subset(&theory.symbols)
            && own.atoms().all(|atom| !matches!(atom.op, Op::AtLeast(..)))
    };
    let clauses = clausify(&theory.sentences, budget)?;
    let having = |wanted: fn(usize) -> bool| {
        clauses
            .iter()
            .filter(move |own| is_plain(own) && wanted(own.literals.iter().filter(is_case).count()))
            .take(MOST_CLAUSES)
    };
    let mut candidates: Vec<Vec<Literal>> =
        having(|count| count > 1).map(|own| own.literals.clone()).collect();
    for (first, second) in
        having(|count| count == 1).flat_map(|a| having(|count| count == 1).map(move |b| (a, b)))
    {
        let apart = renaming(&second.body());
        let others: Vec<Literal> =
            second.literals.iter().map(|own| Literal::new(apply(&own.atom, &apart), own.positive)).collect();
        for (a, b) in first
            .literals
            .iter()
            .filter(|own| own.positive && !is_case(own))
            .flat_map(|a| others.iter().filter(|own| !own.positive).map(move |b| (a, b)))
        {
            let Some(unifier) = unify(&a.atom, &b.atom, budget)? else { continue };
            let rest = first
                .literals
                .iter()
                .chain(&others)
                .filter(|own| !std::ptr::eq(*own, a) && !std::ptr::eq(*own, b));
            candidates.push(rest.map(|own| Literal::new(apply(&own.atom, &unifier), own.positive)).collect());
        }
    }
    for clause in candidates.iter().take(2 * MOST_CLAUSES) {
        let (mut namer, variables) = (
            Namer::avoiding(theory.symbols.iter().copied()),
            Term::or(clause.iter().map(Literal::term)).unbound.clone(),
        );
        let constants: Vec<Term> =
            variables.iter().map(|own| namer.like(own.name(), own.range).term()).collect();
        let (mut literals, mut equalities, mut names) =
            (Vec::new(), Vec::new(), Map::<Term, Term>::default());
        for literal in clause {
            let atom = literal.atom.instantiate(&variables, &constants);
            // Convexity is about equalities between variables.
            let mut name = |side: &Term| {
                if side.is_free_variable() {
                    side.clone()
                } else {
                    names.entry(side.clone()).or_insert_with(|| namer.numbered("v", side.sort).term()).clone()
                }
            };
            if is_case(&literal) {
                equalities.push(name(&atom.args[0]).equals(&name(&atom.args[1])))
            } else {
                literals.push(atom.signed(!literal.positive))
            }
        }
        literals.extend(names.iter().map(|(term, name)| name.equals(term)));
        let glance = budget.capped(effort::SPLIT);
        let equalities = shrink(equalities, |fewer| is_forced(theory, &literals, fewer, &glance));
        if equalities.len() > 1
            && equalities.iter().all(|own| own.op == Op::Eq)
            && let Some(argument) = separated(analysis, literals, equalities, budget)?
        {
            return Ok(Some(argument));
        }
    }
    Ok(None)
}

/// Takes a variable for each pair of elements of two models, and the literals true in both. Any two
/// of the variables differ in one of the models, so in a convex theory all can differ at once.
pub fn by_small_models(theory: &Problem, wrt: &[Sort], budget: &Budget) -> Limited<Option<Argument>> {
    let sizes =
        ascending(&theory.sorts.iter().map(|&sort| (sort, 1)).collect()).take(1 + 3 * theory.sorts.len());
    let models = sample(theory, sizes, 6, budget)?;
    for (second, first) in (0..models.len()).flat_map(|j| (0..=j).map(move |i| (j, i))) {
        let mut factors = [models[first].clone(), models[second].clone()];
        let (literals, equalities) = common_literals(theory, &mut factors, wrt);
        if equalities.len() > 1
            && equalities.len() <= 66
            && is_forced(theory, &literals, &equalities, budget)?
        {
            let [literals, equalities] = minimal(theory, literals, equalities, budget);
            let case = |equality: Term| {
                let value = |side: &Term| side.symbol().map(|variable| factors[0].get(variable, &[]));
                let model =
                    factors[usize::from(value(&equality.args[0]) == value(&equality.args[1]))].clone();
                (equality, Argument::Model(model))
            };
            return Ok(Some(Argument::Split(literals, equalities.into_iter().map(case).collect())));
        }
    }
    Ok(None)
}

/// The same with the first few elements of an infinite model.
pub fn by_windows(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Limited<Option<Argument>> {
    let (theory, Verdict::Yes(Argument::Expanded(expansion, inner))) =
        (&analysis.problem, analysis.consistency(&budget.capped(effort::LONG_SIDE_QUESTION)))
    else {
        return Ok(None);
    };
    let Argument::Interpretation(model) = &*inner else { return Ok(None) };
    for sizes in [[2, 2], [2, 3], [3, 3]] {
        let [Some(first), Some(second)] = sizes.map(|size| window(model, theory, size)) else { break };
        let mut factors = [first, second];
        let (literals, equalities) = common_literals(theory, &mut factors, wrt);
        if equalities.len() <= 66 && is_forced(theory, &literals, &equalities, budget)? {
            let [literals, equalities] = minimal(theory, literals, equalities, budget);
            let case = |equality: Term| {
                let value = |side: &Term| side.symbol().map(|variable| factors[0].get(variable, &[]));
                let factor = &factors[usize::from(value(&equality.args[0]) == value(&equality.args[1]))];
                let asked = Vec::from_iter(literals.iter().cloned().chain([equality.not()]));
                let constants = symbols_of(&asked).into_iter().filter(|own| !theory.symbols.contains(own));
                let own = named(model, constants.map(|own| (own, factor.get(own, &[]))), budget)?;
                let mut expansion = expansion.clone();
                expansion.kept.extend((0..asked.len()).map(|at| expansion.steps.len() + at));
                expansion.steps = expansion
                    .steps
                    .iter()
                    .cloned()
                    .chain(asked.into_iter().map(crate::proof::Step::Premise))
                    .collect();
                Some((equality, Argument::Expanded(expansion, Argument::Interpretation(own.into()).into())))
            };
            return Ok(equalities
                .into_iter()
                .map(case)
                .collect::<Option<_>>()
                .map(|cases| Argument::Split(literals, cases)));
        }
    }
    Ok(None)
}

/// Also gives the variables their values in the two models.
fn common_literals(
    theory: &Problem,
    [first, second]: &mut [Model; 2],
    wrt: &[Sort],
) -> (Vec<Term>, Vec<Term>) {
    let mut namer = Namer::avoiding(theory.symbols.iter().copied());
    let mut variables = |sort| {
        (0..first.sizes.of(sort) * second.sizes.of(sort))
            .map(|_| namer.numbered("x", sort).term())
            .collect::<Vec<_>>()
    };
    let variables: Map<Sort, Vec<Term>> = theory.sorts.iter().map(|&sort| (sort, variables(sort))).collect();
    let pair = |sort: &Sort, a: usize, b: usize| variables[sort][a * second.sizes.of(*sort) + b].clone();
    let mut literals = Vec::new();
    for symbol in theory.constrained() {
        for ((left, a), (right, b)) in
            first.rows(symbol).flat_map(|row| second.rows(symbol).map(move |other| (row.clone(), other)))
        {
            let cell = Term::app(
                symbol,
                symbol.domain.iter().enumerate().map(|(i, sort)| pair(sort, left[i], right[i])),
            );
            literals.extend(if symbol.is_predicate() {
                (a == b).then(|| cell.signed(a == 1))
            } else {
                (a < first.sizes.of(symbol.range) && b < second.sizes.of(symbol.range))
                    .then(|| cell.equals(&pair(&symbol.range, a, b)))
            });
        }
    }
    for (&sort, own) in &variables {
        for (index, variable) in own.iter().filter_map(Term::symbol).enumerate() {
            first.set_constant(variable, index / second.sizes.of(sort));
            second.set_constant(variable, index % second.sizes.of(sort));
        }
    }
    let equalities = wrt
        .iter()
        .map(|sort| &variables[sort])
        .flat_map(|own| pairs(own.len()).map(|(i, j)| own[i].equals(&own[j])));
    (literals, equalities.collect())
}
