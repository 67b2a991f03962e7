//! Convexity: a conjunction of literals that implies a disjunction of equalities implies one of them.
//!
//! It holds if any two models have a product that is a model and keeps the literals true in both,
//! since a product separates whatever either factor does. For Horn theories the direct product does;
//! for total orders, the lexicographic one.

use super::growth::ascending;
use super::{Analysis, Clausal};
use crate::budget::{Budget, Limited};
use crate::cardinality::enumerate::sample;
use crate::effort;
use crate::logic::builtin::Domain;
use crate::logic::symbol::Namer;
use crate::logic::{Builtin, Meaning, Model, Problem, Property, Sort, Symbol, Term};
use crate::proof::Argument;
use crate::proof::theorems::products::{self, Product};
use crate::solve::decide::{refutes, shrink};
use crate::solve::{Outcome, decide, entails};
use crate::trace::{Obstacle, Verdict};
use crate::util::{Map, Set, choices, pairs};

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
        if let Some(argument) = by_products(problem, budget)? {
            return Ok(Verdict::Yes(argument));
        }
        if let Some(argument) = counterexample(analysis, wrt, budget)? {
            return Ok(Verdict::No(argument));
        }
    } else if let Some(verdict) = super::mixed::by_reduction(analysis, Property::Convex, wrt, budget) {
        return Ok(verdict);
    }
    Ok(Verdict::Unknown(Obstacle::NoArgument(Property::Convex)))
}

/// For a theory with nothing built in.
pub fn counterexample(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Limited<Option<Argument>> {
    if let Some(argument) = wrt.iter().find_map(|&sort| by_pigeonhole(analysis, sort, budget)) {
        return Ok(Some(argument));
    }
    Ok(budget
        .turn(effort::LONG_SIDE_QUESTION, |budget| by_small_models(&analysis.problem, wrt, budget))?
        .flatten())
}

fn by_products(theory: &Problem, budget: &Budget) -> Limited<Option<Argument>> {
    let predicates: Vec<Symbol> =
        theory.constrained().into_iter().filter(|symbol| symbol.is_predicate()).collect();
    let kinds = vec![Product::Lexicographic, Product::Both, Product::Either, Product::First];
    let alike = kinds.iter().map(|&kind| vec![kind; predicates.len()]);
    let attempts: Set<Vec<Product>> =
        alike.chain(choices(&vec![kinds.clone(); predicates.len()]).take(16)).collect();
    'attempts: for kinds in attempts {
        let rules: Vec<(Symbol, Product)> = predicates.iter().copied().zip(kinds).collect();
        let Some((premises, goals)) = products::obligations(theory, &rules) else { break };
        for goal in &goals {
            if !entails(&premises, goal, 3 * effort::SPLIT, budget)? {
                continue 'attempts;
            }
        }
        return Ok(Some(Argument::Product(rules)));
    }
    Ok(None)
}

/// If a formula bounds the size by `n >= 2`, then two of any `n + 1` variables are equal.
fn by_pigeonhole(analysis: &Analysis, sort: Sort, budget: &Budget) -> Option<Argument> {
    let Verdict::No(argument) =
        analysis.verdict(Property::StablyInfinite, &[sort], &budget.share(3).capped(effort::SIDE_QUESTION))
    else {
        return None;
    };
    let stuck = if let Argument::Part(_, inner, _) = &argument { inner } else { &argument };
    matches!(stuck, Argument::Stuck(_, model, ..) if model.sizes.of(sort) > 1).then_some(argument)
}

/// Takes a variable for each pair of elements of two models, and the literals true in both. Any two
/// of the variables differ in one of the models, so in a convex theory all can differ at once.
fn by_small_models(theory: &Problem, wrt: &[Sort], budget: &Budget) -> Limited<Option<Argument>> {
    let sizes =
        ascending(&theory.sorts.iter().map(|&sort| (sort, 1)).collect()).take(1 + 3 * theory.sorts.len());
    let models = sample(theory, sizes, 6, budget)?;
    let forced = |literals: &[Term], equalities: &[Term], budget: &Budget| {
        refutes(
            &theory.with(literals.iter().cloned().chain(equalities.iter().map(Term::not))),
            effort::SPLIT,
            budget,
        )
    };
    for (second, first) in (0..models.len()).flat_map(|j| (0..=j).map(move |i| (j, i))) {
        let mut factors = [models[first].clone(), models[second].clone()];
        let (literals, equalities) = common_literals(theory, &mut factors, wrt);
        if equalities.len() > 1 && equalities.len() <= 66 && forced(&literals, &equalities, budget)? {
            let polish = budget.capped(effort::POLISH);
            let equalities = shrink(equalities, |fewer| forced(&literals, fewer, &polish));
            let literals = shrink(literals, |fewer| forced(fewer, &equalities, &polish));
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
                Some(cell.equals(&pair(&symbol.range, a, b)))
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
