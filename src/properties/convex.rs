//! Convexity: a conjunction of literals that implies a disjunction of equalities implies one of them.
//!
//! It holds if any two models have a product that is a model and keeps the literals true in both,
//! since a product separates whatever either factor does. For Horn theories the direct product does;
//! for total orders, the lexicographic one.

use super::growth::by_completion;
use super::{Analysis, Clausal, splits};
use crate::budget::{Budget, Limited};
use crate::logic::term::symbols_of;

use crate::effort;
use crate::logic::builtin::Domain;
use crate::logic::symbol::Namer;
use crate::logic::{Builtin, Meaning, Problem, Property, Sort, Symbol, Term};
use crate::proof::Argument;
use crate::proof::theorems::products::{self, Product};

use crate::solve::{Outcome, decide, entails};
use crate::trace::{Obstacle, Verdict};
use crate::util::{Map, choices};

pub fn convex(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Limited<Verdict> {
    let problem = &analysis.problem;
    for builtin in &problem.builtins {
        for (literals, cases) in builtin_splits(problem, builtin)
            .into_iter()
            .filter(|(_, cases)| wrt.contains(&cases[0].0.args[0].sort))
        {
            if let Some(Some(argument)) = budget
                .turn(15 * effort::SPLIT, |budget| confirmed(problem, builtin, literals, cases, budget))?
            {
                return Ok(Verdict::No(argument));
            }
        }
    }
    if problem.builtins.is_empty() {
        let clausal = Clausal::of(problem, budget)?;
        if clausal.fragment.horn {
            return Ok(Verdict::Yes(clausal.lift(Argument::Horn)));
        }
        for ticks in [effort::SMOOTHNESS_FIRST, effort::INFINITE_MODEL] {
            let turn = || budget.share(3).capped(ticks);
            if let Ok(Some(argument)) = by_products(problem, ticks / 10, &turn()) {
                return Ok(Verdict::Yes(argument));
            }
            if let Some(argument) = counterexample(analysis, wrt, ticks, budget)? {
                return Ok(Verdict::No(argument));
            }
            if let Ok(Some(argument)) = by_completion(problem, Property::Convex, wrt, &turn()) {
                return Ok(Verdict::Yes(argument));
            }
        }
    } else if let Some(verdict) = super::mixed::by_reduction(analysis, Property::Convex, wrt, budget) {
        return Ok(verdict);
    }
    Ok(Verdict::Unknown(Obstacle::NoArgument(Property::Convex)))
}

/// For a theory with nothing built in.
pub fn counterexample(
    analysis: &Analysis,
    wrt: &[Sort],
    ticks: u64,
    budget: &Budget,
) -> Limited<Option<Argument>> {
    let (problem, turn) = (&analysis.problem, |ticks| budget.share(2).capped(ticks));
    let found = wrt
        .iter()
        .find_map(|&sort| by_pigeonhole(analysis, sort, &turn(ticks / 2)))
        .or_else(|| splits::by_small_models(problem, wrt, &turn(2 * ticks)).ok()?)
        .or_else(|| splits::by_clauses(analysis, wrt, &turn(effort::INFINITE_MODEL)).ok()?)
        .or_else(|| splits::by_windows(analysis, wrt, &turn(4 * ticks)).ok()?);
    if found.is_none() { budget.poll().map(|()| None) } else { Ok(found) }
}

/// Gives the predicates their rules in turn, and tries each axiom once its own have theirs.
fn by_products(theory: &Problem, ticks: u64, budget: &Budget) -> Limited<Option<Argument>> {
    const KINDS: [Product; 4] = [Product::Lexicographic, Product::Both, Product::Either, Product::First];
    let predicates: Vec<Symbol> =
        theory.constrained().into_iter().filter(|symbol| symbol.is_predicate()).collect();
    let positions = |axiom: &Term| {
        Vec::from_iter(
            symbols_of([axiom]).iter().filter_map(|own| predicates.iter().position(|other| other == own)),
        )
    };
    let used: Vec<Vec<usize>> = theory.sentences.iter().map(positions).collect();
    let (mut picks, mut tried) = (Vec::<usize>::new(), Map::<(usize, Vec<usize>), bool>::default());
    loop {
        budget.spend(200 * used.len() as u64)?;
        let rules: Vec<(Symbol, Product)> =
            predicates.iter().zip(&picks).map(|(&own, &pick)| (own, KINDS[pick])).collect();
        let Some((premises, goals)) = products::obligations(theory, &rules) else { return Ok(None) };
        let mut holds = true;
        for (axiom, own) in used
            .iter()
            .enumerate()
            .filter(|(_, own)| own.iter().max().map_or(0, |last| last + 1) == picks.len())
        {
            let key = (axiom, own.iter().map(|&at| picks[at]).collect());
            if holds && !tried.contains_key(&key) {
                tried.insert(key.clone(), entails(&premises, &goals[axiom], ticks, budget)?);
            }
            holds = holds && tried[&key];
        }
        if holds && picks.len() == predicates.len() {
            return Ok(Some(Argument::Product(rules)));
        } else if holds {
            picks.push(0);
            continue;
        }
        while picks.pop_if(|last| *last + 1 == KINDS.len()).is_some() {}
        let Some(last) = picks.last_mut() else { return Ok(None) };
        *last += 1;
    }
}

/// If a formula bounds the size by `n >= 2`, then two of any `n + 1` variables are equal.
fn by_pigeonhole(analysis: &Analysis, sort: Sort, budget: &Budget) -> Option<Argument> {
    let Verdict::No(argument) =
        analysis.verdict(Property::StablyInfinite, &[sort], &budget.capped(effort::SIDE_QUESTION))
    else {
        return None;
    };
    let stuck = if let Argument::Part(_, inner, _) = &argument { inner } else { &argument };
    matches!(stuck, Argument::Stuck(_, model, ..) if model.sizes.of(sort) > 1).then_some(argument)
}

/// Equalities, each with a hint that helps to find a model without it.
type Cases = Vec<(Term, Term)>;

/// The textbook case splits of a built-in theory: literals, and the equalities of which they imply one.
fn builtin_splits(theory: &Problem, builtin: &Builtin) -> Vec<(Vec<Term>, Cases)> {
    let mut namer = Namer::avoiding(theory.symbols.iter().copied());
    let mut names = |names: [&'static str; 3], sort| names.map(|name| namer.like(name, sort).term());
    let ([x, y, z], of) = (names(["x", "y", "z"], builtin.sort), |meaning| builtin.symbol(meaning));
    let number = |n: i64| Term::num(n, builtin.sort);
    let either =
        |a: &Term, others: [&Term; 2]| others.map(|other| (a.equals(other), Term::truth(true))).to_vec();
    match builtin.domain {
        Domain::Reals => {
            let case = |one: &Term, zero: &Term| {
                (one.equals(&z), Term::and([one.equals(&number(1)), zero.equals(&number(0))]))
            };
            vec![(
                vec![of(Meaning::Multiply).of([&x, &y]).equals(&z), z.equals(&number(0))],
                vec![case(&x, &y), case(&y, &x)],
            )]
        }
        Domain::Ints => {
            let between = [of(Meaning::Less).of([&number(0), &x]), of(Meaning::Less).of([&x, &number(3)])];
            vec![([between, [y.equals(&number(1)), z.equals(&number(2))]].concat(), either(&x, [&y, &z]))]
        }
        Domain::Arrays { index, element } => {
            let ([i, j, k], [u, v, w]) = (names(["i", "j", "k"], index), names(["u", "v", "w"], element));
            let (read, store) = (|array: &Term| of(Meaning::Select).of([array, &j]), of(Meaning::Store));
            let stored = store.of([&x, &i, &v]);
            vec![
                (vec![read(&stored).equals(&u), read(&x).equals(&w)], either(&u, [&v, &w])),
                (vec![y.equals(&stored), z.equals(&store.of([&y, &j, &read(&x)]))], either(&z, [&x, &y])),
                (vec![read(&store.of([&stored, &k, &v])).differs(&read(&x))], either(&j, [&i, &k])),
            ]
        }
        Domain::Datatype { .. } => {
            // Each side gets a variable, since convexity is about those.
            let mut split = |mut literals: Vec<Term>, sides: Vec<(Term, Term)>| {
                let mut name = |term: &Term| match term.is_free_variable() {
                    true => term.clone(),
                    false => {
                        let own = namer.numbered("v", term.sort).term();
                        literals.push(own.equals(term));
                        own
                    }
                };
                let cases: Cases =
                    sides.iter().map(|(a, b)| (name(a).equals(&name(b)), Term::truth(true))).collect();
                (literals, cases)
            };
            let shapes = builtin.constructors().map(|own| (x.clone(), builtin.rebuilt(own, &x))).collect();
            let mut all = vec![split(Vec::new(), shapes)];
            // Two trees cannot be parts of each other, so another constructor built one, and its fields are those of that one.
            for constructor in builtin.constructors() {
                let selectors: Vec<Symbol> = builtin.selectors(constructor).collect();
                for pair in choices(&[selectors.clone(), selectors])
                    .filter(|pair| pair[0].range == builtin.sort && pair[1].range != builtin.sort)
                {
                    let others = builtin.constructors().filter(|&own| own != constructor);
                    let sides = others.flat_map(|own| {
                        [&x, &y]
                            .map(|whole| (pair[1].of([whole]), pair[1].of([&builtin.rebuilt(own, whole)])))
                    });
                    all.push(split(
                        vec![pair[0].of([&x]).equals(&y), pair[0].of([&y]).equals(&x)],
                        sides.collect(),
                    ));
                }
            }
            all.retain(|(_, cases)| cases.len() > 1);
            all
        }
        Domain::Rationals => Vec::new(),
    }
}

/// Holds a split against whatever axioms come with the built-in theory.
fn confirmed(
    theory: &Problem,
    builtin: &Builtin,
    literals: Vec<Term>,
    cases: Cases,
    budget: &Budget,
) -> Limited<Option<Argument>> {
    let (asked, mut models) = (theory.with(literals.clone()), Vec::new());
    // The engines do not know that a product is 0 only if a factor is.
    let is_known = builtin.domain == Domain::Reals;
    if !is_known && decide(&asked.with(cases.iter().map(|(own, _)| own.not())), budget)?.is_sat() {
        return Ok(None);
    }
    for (equality, hint) in cases {
        let linear = theory.with(literals.iter().skip(usize::from(is_known)).cloned());
        let Outcome::Sat(solution) = decide(&linear.with([equality.not(), hint]), budget)? else {
            return Ok(None);
        };
        models.push((equality, solution.argument()));
    }
    Ok(Some(Argument::Split(literals, models)))
}
