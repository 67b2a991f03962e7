//! Finds facts that hold in finite models only. They prove that there is no finite model, and give
//! smoothness recipes the elements that they need.

use crate::budget::{Budget, Limited};
use crate::effort;
use crate::logic::term::{terms_of, variables};
use crate::logic::{Kind, Problem, Sort, Symbol, Term};
use crate::proof::theorems::extensions::below_one_of;
use crate::proof::theorems::finiteness::Fact;
use crate::proof::{Argument, SizeReason};
use crate::solve::decide::{entails, refutes};
use crate::solve::presburger::SizeLogic;

const MOST_CANDIDATES: usize = 60;

/// The facts about `sorts` whose premises the problem entails.
pub fn facts(problem: &Problem, sorts: &[Sort], budget: &Budget) -> Limited<Vec<Fact>> {
    let symbols: Vec<Symbol> =
        problem.constrained().into_iter().filter(|symbol| symbol.kind != Kind::Internal).collect();
    let (mut proved, mut tried) = (Vec::new(), Vec::<(Term, bool)>::new());
    for fact in sorts.iter().flat_map(|&sort| candidates(&symbols, sort)).take(MOST_CANDIDATES) {
        let [premise, _] = fact.statement();
        let holds = match tried.iter().find(|(known, _)| known.is_variant_of(&premise)) {
            Some(&(_, holds)) => holds,
            None => entails(problem, &premise, effort::FACT, budget)?,
        };
        tried.push((premise, holds));
        proved.extend(holds.then_some(fact));
    }
    Ok(proved)
}

pub fn with_facts(problem: &Problem, facts: &[Fact]) -> Problem {
    problem.with(facts.iter().map(|fact| fact.statement()[1].clone()))
}

fn candidates(symbols: &[Symbol], sort: Sort) -> Vec<Fact> {
    let ([x], mut facts) = (variables(sort), Vec::new());
    for &r in symbols.iter().filter(|symbol| symbol.is_relation_on(sort)) {
        facts.extend([
            Fact::Maximal(r, false),
            Fact::LastBefore(r),
            Fact::Bijection(r, false),
            Fact::Maximal(r, true),
            Fact::Bijection(r, true),
        ]);
    }
    let constants: Vec<Term> =
        symbols.iter().filter(|s| s.is_constant() && s.range == sort).take(4).map(|s| s.term()).collect();
    let mut images: Vec<Term> = Vec::new();
    for &f in symbols.iter().filter(|symbol| symbol.is_function() && symbol.range == sort) {
        for position in (0..f.arity()).filter(|&position| f.domain[position] == sort) {
            let mut args = terms_of(&f.parameters());
            args[position] = x.clone();
            images.push(Term::app(f, args));
            let section = |other: &Term| if position == 0 { f.of([&x, other]) } else { f.of([other, &x]) };
            images.extend(constants.iter().filter(|_| f.is_operation(2)).map(section));
        }
        facts.extend([Fact::Idempotent(f), Fact::Inverse(f)].into_iter().filter(|_| f.is_operation(2)));
    }
    // A function into another sort and one back make a map on this sort.
    for &g in symbols.iter().filter(|g| g.is_function() && g.domain == [sort] && g.range != sort) {
        images.extend(
            symbols.iter().filter(|f| f.domain == [g.range] && f.range == sort).map(|f| f.of([&g.of([&x])])),
        );
    }
    let x = x.unbound[0];
    facts.extend(
        images.into_iter().flat_map(|image| [Fact::Injection(image.clone(), x), Fact::Surjection(image, x)]),
    );
    facts
}

/// An argument that one of `sorts` is always infinite, where that takes no search.
pub fn plainly_infinite(problem: &Problem, sorts: &[Sort], budget: &Budget) -> Limited<Option<Argument>> {
    for &sort in sorts {
        if problem.infinite_by(sort).is_some() {
            return Ok(Some(Argument::Builtin));
        }
        if let Some(less) = crate::solve::local::dense_order_on(problem, sort, budget)? {
            return Ok(Some(Argument::Finiteness(vec![Fact::Maximal(less, false)])));
        }
    }
    Ok(None)
}

/// An argument that no model is finite in all of `sorts`, if one is found within `effort` ticks.
pub fn no_finite_model(
    problem: &Problem,
    sorts: &[Sort],
    effort: u64,
    budget: &Budget,
) -> Limited<Option<Argument>> {
    if let Some(argument) = plainly_infinite(problem, sorts, budget)? {
        return Ok(Some(argument));
    }
    if !problem.schemas.is_empty() {
        return with_schemas(problem, sorts, effort, budget);
    }
    let facts = facts(problem, sorts, budget)?;
    // One fact is usually enough, and easier to use without the others.
    for attempt in facts.chunks(1).chain((facts.len() > 1).then_some(&facts[..])) {
        if refutes(
            &with_facts(problem, attempt),
            if attempt.len() > 1 { effort } else { effort / 4 },
            budget,
        )? {
            return Ok(Some(Argument::Finiteness(attempt.to_vec())));
        }
    }
    Ok(None)
}

/// The finite sizes that the schemas allow are too small; or else, in a finite model, every orbit ends in a cycle.
fn with_schemas(
    problem: &Problem,
    sorts: &[Sort],
    effort: u64,
    budget: &Budget,
) -> Limited<Option<Argument>> {
    if let Some(caps) =
        budget.turn(effort::SIDE_QUESTION, |budget| SizeLogic::new(problem, budget).finite_caps(sorts))?
        && let small = below_one_of(&caps)
        && !small.is_true()
        && refutes(&problem.with([small]), effort, budget)?
    {
        return Ok(Some(Argument::BySizes(
            SizeReason::Capped(caps, Argument::Refutation(None, Vec::new()).into()),
            Vec::new(),
        )));
    }
    for exact in [false, true] {
        let Some(unfolded) = problem.unfolded(&Default::default(), exact, budget)? else { break };
        if let Some(inner) = no_finite_model(&unfolded, sorts, effort, budget)? {
            return Ok(Some(Argument::Unfolded(Default::default(), exact, inner.into())));
        }
    }
    Ok(None)
}
