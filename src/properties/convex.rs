//! Convexity: a conjunction of literals that implies a disjunction of equalities implies one of them.
//!
//! It holds if any two models have a product that is a model and keeps the literals true in both,
//! since a product separates whatever either factor does. For Horn theories the direct product does;
//! for total orders, the lexicographic one.

use super::growth::ascending;
use super::{Analysis, Verdict};
use crate::budget::{Budget, Limited, MS};
use crate::cardinality::enumerate::sample;
use crate::logic::builtin::Domain;
use crate::logic::clause::clausify;
use crate::logic::fragment::Fragment;
use crate::logic::symbol::Namer;
use crate::logic::theory::Translation;
use crate::logic::{
    Builtin, Grounds, Meaning, Model, Obligation, Op, Problem, Property, Sort, Step, Symbol, Term,
};
use crate::solve::decide::{refutes, shrink};
use crate::solve::{decide, entails};
use crate::util::{Map, Set, choices, pairs};

const EFFORT: u64 = 10 * MS;

pub fn convex(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Limited<Verdict> {
    let problem = analysis.theory.problem();
    for builtin in &problem.builtins {
        if let Some(grounds) = builtin_split(&problem, builtin, wrt, budget)? {
            return Ok(Verdict::no(grounds));
        }
    }
    if problem.builtins.is_empty() {
        if Fragment::of(&clausify(&problem.sentences, budget)?, &problem.sorts).horn {
            return Ok(Verdict::yes(Grounds::because(
                "its clauses are Horn, so the direct product of two models is a model",
            )));
        }
        if let Some(grounds) = by_products(&problem, budget)? {
            return Ok(Verdict::yes(grounds));
        }
        if let Some(grounds) = by_pigeonhole(analysis, wrt, budget) {
            return Ok(Verdict::no(grounds));
        }
        if let Some(grounds) =
            budget.turn(400 * MS, |budget| by_small_models(&problem, wrt, budget))?.flatten()
        {
            return Ok(Verdict::no(grounds));
        }
    }
    Ok(Verdict::unknown(Grounds::because(
        "it is not Horn, no product of models was proved to be a model, and no small conjunction forces a case split; if you have a proof, `assume convex;`",
    )))
}

/// How a predicate holds in a product. Each agrees with the factors where they agree.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Product {
    Lexicographic,
    Both,
    Either,
    First,
}

fn by_products(theory: &Problem, budget: &Budget) -> Limited<Option<Grounds>> {
    let twins: Map<Sort, Sort> =
        theory.sorts.iter().map(|&old| (old, Sort::fresh(&format!("{old}'")))).collect();
    let sort = |old: Sort| twins.get(&old).copied().unwrap_or(old);
    let copies: Map<Symbol, Symbol> = (theory.symbols.iter())
        .map(|&s| {
            (
                s,
                Symbol::fresh(
                    &format!("{s}'"),
                    &s.domain.iter().map(|&d| sort(d)).collect::<Vec<_>>(),
                    sort(s.range),
                ),
            )
        })
        .collect();
    if theory.sorts.iter().any(|&own| !theory.thresholds(own).is_empty()) {
        return Ok(None);
    }
    let symbol = |old: Symbol| copies[&old];
    let mut second = Translation::new(&sort, &symbol);
    let premises = theory.with(theory.sentences.iter().map(|axiom| second.term(axiom)).collect::<Vec<_>>());
    let predicates: Vec<Symbol> =
        theory.constrained().into_iter().filter(|symbol| symbol.is_predicate()).collect();
    let kinds = vec![Product::Lexicographic, Product::Both, Product::Either, Product::First];
    let alike = kinds.iter().map(|&kind| vec![kind; predicates.len()]);
    let attempts: Set<Vec<Product>> =
        alike.chain(choices(&vec![kinds.clone(); predicates.len()]).take(16)).collect();
    'attempts: for kinds in attempts {
        let mut obligations = Vec::new();
        for axiom in &theory.sentences {
            if crate::logic::term::subterms([axiom])
                .iter()
                .any(|term| term.op == Op::Ite && !term.sort.is_bool())
            {
                return Ok(None);
            }
            let goal = axiom.transform(&mut |term, args| match (&term.op, term.binder()) {
                (_, Some((universal, variables))) => {
                    let twins: Vec<Symbol> =
                        variables.iter().filter_map(|v| second.term(&v.term()).variable()).collect();
                    Term::quantified(universal, &[variables, &twins].concat(), args[0].clone())
                }
                (Op::Eq, _) => Term::and([term.clone(), second.term(term)]),
                (Op::Distinct, _) => Term::and(
                    pairs(args.len())
                        .map(|(i, j)| args[i].equals(&args[j]))
                        .map(|equal| Term::and([second.term(&equal), equal]).not()),
                ),
                (Op::App(predicate), _) if predicate.is_predicate() => {
                    let kind = predicates
                        .iter()
                        .position(|own| own == predicate)
                        .map_or(Product::Both, |index| kinds[index]);
                    let tied = Term::and(
                        args.windows(2)
                            .filter(|pair| pair[0].sort == pair[1].sort)
                            .map(|pair| pair[0].equals(&pair[1])),
                    );
                    match kind {
                        Product::Both => Term::and([term.clone(), second.term(term)]),
                        Product::Either => Term::or([term.clone(), second.term(term)]),
                        Product::First => term.clone(),
                        Product::Lexicographic => tied.ite(&second.term(term), term),
                    }
                }
                _ => term.rebuilt(args),
            });
            if !entails(&premises, &goal, 3 * EFFORT, budget)? {
                continue 'attempts;
            }
            obligations.push(Obligation::unsat(
                "an axiom holds in the product of two models",
                premises.with([goal.not()]),
            ));
        }
        let name = if kinds.iter().all(|&kind| kind == Product::Lexicographic) && !kinds.is_empty() {
            "the lexicographic"
        } else {
            "a"
        };
        let rule = |(predicate, kind): (&Symbol, &Product)| {
            let how = [
                "as in the first factor, unless its arguments are equal there",
                "where it holds in both factors",
                "where it holds in either factor",
                "as in the first factor",
            ];
            Step::new("product", format!("`{predicate}` holds {}", how[*kind as usize]))
        };
        let steps = predicates.iter().zip(&kinds).map(rule).collect();
        return Ok(Some(Grounds {
            obligations,
            steps,
            ..Grounds::because(format!(
                "{name} product of two models is a model, and separates whatever either does"
            ))
        }));
    }
    Ok(None)
}

/// The grounds for: `literals` imply one of `equalities`, but none in particular.
fn split(theory: &Problem, literals: &[Term], equalities: &[Term]) -> Grounds {
    let (premise, disjunction) = (Term::and(literals.to_vec()), Term::or(equalities.to_vec()));
    let brief = crate::logic::print::brief;
    let subject = if premise.is_true() { "the theory".into() } else { format!("`{}`", brief(&premise)) };
    let mut grounds = Grounds::because(format!(
        "{subject} implies `{}`, but none of these on its own",
        brief(&disjunction)
    ));
    grounds.obligations.push(Obligation::unsat(
        "the conjunction implies the disjunction",
        theory.with([premise.clone(), disjunction.not()]),
    ));
    grounds.obligations.extend(equalities.iter().take(20).map(|equality| {
        Obligation::sat(
            format!("it does not imply `{equality}`"),
            theory.with([premise.clone(), equality.not()]),
        )
    }));
    grounds.steps.push(
        Step::new("split", "this holds in every model, but not with any one equality for the disjunction")
            .showing([premise.implies(&disjunction)]),
    );
    Grounds { formula: Some(premise), ..grounds }
}

/// If a formula bounds the size by `n >= 2`, then two of any `n + 1` variables are equal.
fn by_pigeonhole(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Option<Grounds> {
    wrt.iter().find_map(|&sort| {
        let bounded = analysis.verdict(Property::StablyInfinite, &[sort], &budget.share(3).capped(200 * MS));
        let (formula, model) = bounded
            .grounds
            .formula
            .as_ref()
            .zip(bounded.grounds.model.as_ref())
            .filter(|_| bounded.is_no())?;
        let mut namer = Namer::avoiding(model.tables.keys().copied());
        let size = Some(model.sizes.of(sort)).filter(|size| (2..500).contains(size))?;
        let pigeons: Vec<Term> = (0..=size).map(|_| namer.numbered("y", sort).term()).collect();
        Some(split(
            &analysis.theory.problem(),
            &formula.conjuncts(),
            &pairs(size + 1).map(|(i, j)| pigeons[i].equals(&pigeons[j])).collect::<Vec<_>>(),
        ))
    })
}

/// Takes a variable for each pair of elements of two models, and the literals true in both. Any two
/// of the variables differ in one of the models, so in a convex theory all can differ at once.
fn by_small_models(theory: &Problem, wrt: &[Sort], budget: &Budget) -> Limited<Option<Grounds>> {
    let sizes =
        ascending(&theory.sorts.iter().map(|&sort| (sort, 1)).collect()).take(1 + 3 * theory.sorts.len());
    let models = sample(theory, sizes, 6, budget)?;
    for (second, first) in (0..models.len()).flat_map(|j| (0..=j).map(move |i| (j, i))) {
        let (literals, equalities) = common_literals(theory, &models[first], &models[second], wrt);
        let forced = |literals: &[Term], equalities: &[Term], budget: &Budget| {
            refutes(
                &theory.with(literals.iter().cloned().chain(equalities.iter().map(Term::not))),
                EFFORT,
                budget,
            )
        };
        if equalities.len() > 1 && equalities.len() <= 66 && forced(&literals, &equalities, budget)? {
            let polish = budget.capped(40 * MS);
            let equalities = shrink(equalities, |fewer| forced(&literals, fewer, &polish));
            let literals = shrink(literals, |fewer| forced(fewer, &equalities, &polish));
            return Ok(Some(split(theory, &literals, &equalities)));
        }
    }
    Ok(None)
}

fn common_literals(theory: &Problem, first: &Model, second: &Model, wrt: &[Sort]) -> (Vec<Term>, Vec<Term>) {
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
    let equalities = wrt
        .iter()
        .map(|sort| &variables[sort])
        .flat_map(|own| pairs(own.len()).map(|(i, j)| own[i].equals(&own[j])));
    (literals, equalities.collect())
}

/// The textbook case split of a built-in theory, checked against whatever axioms come with it.
fn builtin_split(
    theory: &Problem,
    builtin: &Builtin,
    wrt: &[Sort],
    budget: &Budget,
) -> Limited<Option<Grounds>> {
    let mut namer = Namer::avoiding(theory.symbols.iter().copied());
    let mut names = |names: [&'static str; 3], sort| names.map(|name| namer.like(name, sort).term());
    let ([x, y, z], of) = (names(["x", "y", "z"], builtin.sort), |meaning| builtin.symbol(meaning));
    let number = |n: i64| Term::num(n, builtin.sort);
    let mut candidates = Vec::new();
    match builtin.domain {
        Domain::Reals if theory.sentences.is_empty() && wrt.contains(&builtin.sort) => {
            let mut grounds = split(
                theory,
                &[of(Meaning::Multiply).of([&x, &y]).equals(&z), z.equals(&number(0))],
                &[x.equals(&z), y.equals(&z)],
            );
            grounds.reason += " (without products of variables it is convex)";
            return Ok(Some(grounds));
        }
        Domain::Ints => {
            let less = of(Meaning::Less);
            candidates.push((
                vec![
                    less.of([&number(0), &x]),
                    less.of([&x, &number(3)]),
                    y.equals(&number(1)),
                    z.equals(&number(2)),
                ],
                [x.equals(&y), x.equals(&z)],
            ));
        }
        Domain::Arrays { index, element } => {
            let ([i, j, k], [u, v, w]) = (names(["i", "j", "k"], index), names(["u", "v", "w"], element));
            let (select, stored) = (of(Meaning::Select), of(Meaning::Store).of([&x, &i, &v]));
            candidates.push((
                vec![select.of([&stored, &j]).equals(&u), select.of([&x, &j]).equals(&w)],
                [u.equals(&v), u.equals(&w)],
            ));
            let restored = of(Meaning::Store).of([&y, &j, &select.of([&x, &j])]);
            candidates.push((vec![y.equals(&stored), z.equals(&restored)], [z.equals(&x), z.equals(&y)]));
            let twice = of(Meaning::Store).of([&stored, &k, &v]);
            candidates.push((
                vec![select.of([&twice, &j]).differs(&select.of([&x, &j]))],
                [j.equals(&i), j.equals(&k)],
            ));
        }
        Domain::Lists { .. } => {
            let rebuilt = of(Meaning::Cons).of([&of(Meaning::Head).of([&x]), &of(Meaning::Tail).of([&x])]);
            candidates.push((
                vec![y.equals(&of(Meaning::Nil).term()), z.equals(&rebuilt)],
                [x.equals(&y), x.equals(&z)],
            ));
        }
        _ => {}
    }
    for (literals, equalities) in
        candidates.iter().filter(|(_, equalities)| wrt.contains(&equalities[0].args[0].sort))
    {
        let grounds = split(theory, literals, equalities);
        let confirmed = |own: &Obligation| {
            budget
                .turn(5 * EFFORT, |budget| decide(&own.problem, budget))
                .is_ok_and(|found| found.is_some_and(|o| o.is_sat() == own.satisfiable))
        };
        if grounds.obligations.iter().all(confirmed) {
            return Ok(Some(grounds));
        }
    }
    budget.poll().map(|()| None)
}
