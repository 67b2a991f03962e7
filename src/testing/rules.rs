//! Each rule of the checker with a near miss, and the reason for which that is rejected.

use super::{formula, theory};
use crate::budget::Budget;
use crate::logic::{Problem, Rational, Sort, Symbol, Term, Theory};
use crate::proof::laws::Law;
use crate::proof::{self, Argument, Claim, Proof, Rejection, Step, Use, derivation};

const NO_RULE: &str = "its rule does not apply to these terms";
const NOT_NEW: &str = "the symbol that it introduces is not new";
const NO_CONSEQUENCE: &str = "it does not follow from the steps that it cites";

struct Bench(Theory);

impl Bench {
    fn new(parents: &str, body: &str) -> Bench {
        Bench(theory(parents, body))
    }

    fn formula(&self, text: &str) -> Term {
        formula(&self.0, text)
    }

    fn term(&self, text: &str) -> Term {
        self.formula(&format!("({text}) = ({text})")).args[0].clone()
    }

    /// What the last step says, or why a step is rejected.
    fn check(&self, problem: &Problem, steps: &[Step]) -> Result<String, &'static str> {
        match derivation::check(problem, steps, &Budget::unlimited()) {
            Ok(formulas) => Ok(formulas[steps.len() - 1].to_string()),
            Err(Rejection::Step(_, _, why)) => Err(why),
            Err(other) => panic!("{other:?}"),
        }
    }

    fn says(&self, steps: &[Step]) -> Result<String, &'static str> {
        self.check(&self.0.problem(), steps)
    }

    fn follows(&self, given: &[&str], lemma: &str) -> Result<(), &'static str> {
        let given: Vec<Term> = given.iter().map(|text| self.formula(text)).collect();
        let last = Step::Lemma(self.formula(lemma), (0..given.len()).map(Use::from).collect());
        let steps: Vec<Step> = given.iter().cloned().map(Step::Premise).chain([last]).collect();
        self.check(&self.0.problem().with(given), &steps).map(drop)
    }

    fn law(&self, law: Law, terms: &[&str]) -> Result<String, &'static str> {
        let is_formula = matches!(law, Law::Cover | Law::Spelled | Law::Infinite);
        let term = |text: &&str| if is_formula { self.formula(text) } else { self.term(text) };
        self.says(&[Step::Law(law, terms.iter().map(term).collect())])
    }
}

#[test]
fn premises() {
    let bench = Bench::new("", "pred R/2; axiom forall x. exists y. R(x, y);");
    let premise = |text| bench.says(&[Step::Premise(bench.formula(text))]);
    assert!(premise("forall u. exists v. R(u, v)").is_ok());
    assert_eq!(premise("forall u. exists v. R(v, u)"), Err("it is not a premise"));
    assert_eq!(premise("exists v. forall u. R(u, v)"), Err("it is not a premise"));
}

#[test]
fn ground_reasoning() {
    let bench = Bench::new("", "pred p, q, r; pred P/1; func f/2;");
    let rows: &[(&[&str], &str, &str)] = &[
        (&["p -> q", "p"], "q", "~q"),
        (&["p -> q", "~q"], "~p", "p"),
        (&["p | q | r", "~p"], "q | r", "q"),
        (&["~(p & q)", "p"], "~q", "~p"),
        (&["p <-> q", "~p"], "~q", "q"),
        (&["ite(p, q, r)", "~p"], "r", "q"),
        (&["p", "ite(p, a, b) = c"], "a = c", "b = c"),
        (&["a = b", "b = c"], "c = a", "c = d"),
        (&["a = b"], "f(a, c) = f(b, c)", "f(a, c) = f(c, b)"),
        (&["f(a, c) != f(b, c)"], "a != b", "a != c"),
        (&["P(a)", "a = b"], "P(b)", "P(c)"),
        (&["distinct(a, b, c)"], "c != a", "c != d"),
        (&["~distinct(a, b, c)", "a != b"], "a = c | b = c", "a = c"),
        (&["card(U) >= 4"], "card(U) >= 3", "card(U) >= 5"),
        (&["card(U) <= 3"], "card(U) <= 4", "card(U) <= 2"),
        (&["forall x. P(x)", "p"], "p", "P(a)"),
    ];
    for (given, consequence, near_miss) in rows {
        assert_eq!(bench.follows(given, consequence), Ok(()), "{consequence}");
        assert_eq!(bench.follows(given, near_miss), Err(NO_CONSEQUENCE), "{near_miss}");
    }
    assert_eq!(Bench::new("Ints", "").follows(&["a = 1"], "a != 2"), Ok(()));
    assert_eq!(Bench::new("Reals", "").follows(&["a = 1/2"], "a != 0.5"), Err(NO_CONSEQUENCE));
}

#[test]
fn citations() {
    const BAD: &str = "it cites a later step, or terms of the wrong sorts";
    let bench = Bench::new("", "sort A, B; pred P : A; const a : A; const b : B; axiom forall x. P(x);");
    let axiom = bench.0.axioms[0].formula.clone();
    let x = axiom.binder().unwrap().1[0].term();
    let citing = |step: usize, term: &str| {
        bench.says(&[
            Step::Premise(axiom.clone()),
            Step::Instance(axiom.clone(), vec![x.clone()]),
            Step::Lemma(axiom.args[0].clone(), vec![0.into(), 1.into()]),
            Step::Lemma(bench.formula("P(a)"), vec![Use { step, terms: vec![bench.term(term)] }]),
        ])
    };
    assert_eq!(citing(2, "a"), Ok("P(a)".into()));
    assert_eq!([citing(3, "a"), citing(2, "b")], [Err(BAD), Err(BAD)]);
}

#[test]
fn instances_point_the_right_way_and_capture_nothing() {
    let bench = Bench::new("", "pred R/2; const c;");
    let instance = |text, terms| bench.says(&[Step::Instance(bench.formula(text), terms)]);
    let c = || vec![bench.term("c")];
    assert_eq!(instance("forall x. R(x, x)", c()), Ok("(forall x. R(x, x)) -> R(c, c)".into()));
    assert_eq!(instance("exists x. R(x, x)", c()), Ok("R(c, c) -> (exists x. R(x, x))".into()));
    assert_eq!(
        [instance("R(c, c)", c()), instance("forall x y. R(x, y)", c())],
        [Err(NO_RULE), Err(NO_RULE)]
    );
    let serial = bench.formula("forall x. exists y. R(x, y)");
    let y = serial.args[0].binder().unwrap().1[0];
    let said = Step::Instance(serial, vec![y.term()]).formula(&Default::default()).unwrap();
    assert_eq!(*said.unbound, [y]);
}

#[test]
fn skolem_functions_and_names_are_new_and_take_the_free_variables() {
    let bench = Bench::new("", "pred R/2; func f/1; const c;");
    let (u, inner) = (Sort::u(), bench.formula("forall x. exists y. R(x, y)").args[0].clone());
    let (g, known) = (Symbol::fresh("g", &[u], u), Symbol::declared("f", &[u], u));
    let skolem = |symbol| Step::Skolem(inner.clone(), vec![symbol]);
    assert_eq!(bench.says(&[skolem(g)]), Ok("(exists y. R(x, y)) -> R(x, g(x))".into()));
    assert_eq!(bench.says(&[skolem(Symbol::fresh("k", &[], u))]), Err(NO_RULE));
    assert_eq!(
        [bench.says(&[skolem(known)]), bench.says(&[skolem(g), skolem(g)])],
        [Err(NOT_NEW), Err(NOT_NEW)]
    );

    let name = Symbol::fresh("d", &[], Sort::bool());
    assert_eq!(bench.says(&[Step::Define(name, bench.formula("R(c, c)"))]), Ok("d <-> R(c, c)".into()));
    assert_eq!(bench.says(&[Step::Define(name, name.term().not())]), Err(NOT_NEW));
    assert_eq!(bench.says(&[Step::Define(name, inner.clone())]), Err(NO_RULE));
}

#[test]
fn laws() {
    let plain = Bench::new("", "func f/1; sort B; const k : B;");
    let (arrays, lists) =
        (Bench::new("Arrays", "func put : Array, Index, Elem -> Array;"), Bench::new("Lists", ""));
    let ints = Bench::new("Ints", "");
    let (six, store) = ("exists a b c d e g : U. distinct(a, b, c, d, e, g)", "store(a, i, v)");
    type Row<'a> = (Law, &'a Bench, &'a [&'a str], &'a str, &'a Bench, &'a [&'a str]);
    let rows: &[Row] = &[
        (Law::Count, &plain, &["a", "b", "c"], "distinct(a, b, c) -> card(U) >= 3", &plain, &["a", "b", "k"]),
        (
            Law::Cover,
            &plain,
            &["forall x. x = a | x = b"],
            "(forall x. x = a | x = b) -> card(U) <= 2",
            &plain,
            &["forall x. x = a | x = f(x)"],
        ),
        (Law::Spelled, &plain, &[six], "<-> card(U) >= 6", &plain, &[&six.replace("e, g)", "e) & g != a")]),
        (Law::Infinite, &ints, &["card(U) >= 9"], "card(U) >= 9", &arrays, &["card(Array) >= 9"]),
        (Law::ReadSame, &arrays, &[store], "select(store(a, i, v), i) = v", &arrays, &["put(a, i, v)"]),
        (
            Law::ReadOther,
            &arrays,
            &[store, "j : Index"],
            "i = j | select(store(a, i, v), j) = select(a, j)",
            &arrays,
            &[store, "j : Elem"],
        ),
        (
            Law::Extensionality,
            &arrays,
            &["a : Array", "b : Array"],
            "a = b | (exists i : Index. select(a, i) != select(b, i))",
            &lists,
            &["nil", "tail(l)"],
        ),
        (Law::Constructor, &lists, &["cons(h, t)"], "& tail(cons(h, t)) = t", &lists, &["tail(l)"]),
        (
            Law::Clash,
            &lists,
            &["nil", "cons(h, t)"],
            "nil != cons(h, t)",
            &lists,
            &["cons(h, l)", "cons(h, t)"],
        ),
        (Law::Shape, &lists, &["l : List"], "l = nil | l = cons(head(l), tail(l))", &lists, &["head(l)"]),
        (Law::Acyclic, &lists, &["cons(h, t)"], "t != cons(h, t)", &lists, &["cons(h, t)", "tail(l)"]),
        (
            Law::Trichotomy,
            &ints,
            &["a", "b"],
            "a < b | a = b | b < a",
            &Bench::new("PartialOrder", ""),
            &["a", "b"],
        ),
        (Law::ZeroProduct, &ints, &["a * b"], "a * b != 0 | a = 0 | b = 0", &ints, &["a + b"]),
    ];
    for (law, bench, terms, ending, other, near_miss) in rows {
        let said = bench.law(*law, terms).unwrap();
        assert!(said.ends_with(ending), "{law:?}: {said}");
        assert_eq!(other.law(*law, near_miss), Err(NO_RULE), "{law:?}");
    }
}

#[test]
fn rounding_needs_a_divisor_that_is_not_zero() {
    let (mut bench, u) = (Bench::new("Ints", ""), Sort::u());
    let div = Symbol::declared("div", &[u, u], u);
    bench.0.symbols.insert(div);
    bench.0.builtins[0].symbols.push((crate::logic::Meaning::Divide, div));
    assert_eq!(
        bench.law(Law::Rounding, &["div(a, 3)"]),
        Ok("~(a < 3 * div(a, 3)) & a < 3 * div(a, 3) + 3".into())
    );
    for near_miss in ["div(a, 0)", "div(a, b)", "a * 3"] {
        assert_eq!(bench.law(Law::Rounding, &[near_miss]), Err(NO_RULE));
    }
}

#[test]
fn linear_arithmetic() {
    let sums_up = |numbers: &str, summands: &[(&str, i64)]| {
        let bench = Bench::new(numbers, "");
        let summands = summands.iter().map(|&(text, factor)| (bench.formula(text), Rational::from(factor)));
        bench.says(&[Step::Linear(summands.collect())]).map(drop)
    };
    let not_absurd = Err("the sum of its inequalities is not absurd");
    assert_eq!(sums_up("Reals", &[("x < y", 2), ("~(2 * x < 2 * y)", 1)]), Ok(()));
    assert_eq!(sums_up("Reals", &[("~(y < x)", 2), ("~(2 * x < 2 * y)", 1)]), not_absurd);
    assert_eq!(sums_up("Reals", &[("x < y", 1), ("x = y", -1)]), Ok(()));
    assert_eq!(sums_up("Reals", &[("x < y", 1), ("x < y", -1)]), not_absurd);
    assert_eq!(sums_up("Ints", &[("0 < x", 1), ("x < 1", 1)]), Ok(()));
    assert_eq!(sums_up("Reals", &[("0 < x", 1), ("x < 1", 1)]), not_absurd);
    assert_eq!(sums_up("Ints", &[("0 < x * y", 1), ("x < 1", 1)]), not_absurd);
}

#[test]
fn a_refutation_ends_in_false() {
    let problem = theory("", "pred p; axiom p;").problem();
    let proof = Proof { instances: Vec::new(), steps: vec![Step::Premise(problem.sentences[0].clone())] };
    let (claim, argument) = (Claim::Satisfiable(false), Argument::Refutation(None, Vec::new()));
    let found = proof::check(
        &problem,
        &claim,
        &argument,
        &mut |_, _| Ok(Some(proof.clone().into())),
        &Budget::unlimited(),
    );
    assert_eq!(found.err(), Some(Rejection::Step(Some(0), 0, "a refutation must end in `false`")));
}
