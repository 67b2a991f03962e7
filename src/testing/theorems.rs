//! Each named theorem with a near miss: the argument that the engines find for one theory is put to
//! the checker for a slightly different one, of which the claim is false or the theorem says nothing.

use super::{formula, theory};
use crate::budget::Budget;
use crate::certify::Certifier;

use crate::logic::{Problem, Property, Property::*, Sort, Term};
use crate::proof::theorems::classes::Class;
use crate::proof::{Argument, Argument::*, Claim, Rejection};
use crate::properties::Analysis;
use crate::trace::Case;

const HAS_MODEL: &str = "what was to be refuted has a model";
const BREAKS: &str = "the structure breaks an axiom or the formula";

fn judged(problem: &Problem, claim: &Claim, argument: &Argument) -> Result<(), &'static str> {
    let case = Case { problem: problem.clone(), claim: claim.clone(), argument: argument.clone() };
    match Certifier::default().check(&case, &Budget::unlimited()) {
        Ok(checked) if checked.trusts().is_empty() => Ok(()),
        Ok(_) => Err("it is trusted"),
        Err(Rejection::Condition(why) | Rejection::Step(.., why)) => Err(why),
        Err(Rejection::Stopped(stop)) => panic!("{stop}"),
    }
}

/// `Parents: body`, or just the body.
fn read(text: &str) -> crate::logic::Theory {
    let (parents, body) = text.split_once(":: ").unwrap_or(("", text));
    theory(parents, body)
}

fn found(text: &str, property: Property) -> Case {
    let (theory, budget) = (read(text), Budget::unlimited());
    let (analysis, wrt) = (Analysis::new(&theory), theory.sorts());
    let case = analysis.verdict(property, &wrt, &budget).finding(&analysis.problem, property, &wrt).case;
    let case = case.unwrap_or_else(|_| panic!("no verdict for {text}"));
    assert_eq!(judged(&case.problem, &case.claim, &case.argument), Ok(()), "{text}");
    case
}

fn inside(argument: &Argument, wanted: fn(&Argument) -> bool) -> Option<&Argument> {
    Some(argument)
        .filter(|own| wanted(own))
        .or_else(|| argument.parts().into_iter().find_map(|own| inside(own, wanted)))
}

/// The theory is `shared` with `right`, and the near miss is `shared` with `wrong`.
macro_rules! near_misses {
    ($($name:ident: $kind:pat, $property:expr, $shared:expr, $right:expr, $wrong:expr => $why:expr;)*) => {$(
        #[test]
        fn $name() {
            let Case { claim, argument, .. } = found(&format!("{} {}", $shared, $right), $property);
            assert!(inside(&argument, |own| matches!(own, $kind)).is_some(), "another argument was found");
            assert_eq!(judged(&read(&format!("{} {}", $shared, $wrong)).problem(), &claim, &argument), Err($why));
        }
    )*};
}

near_misses! {
    refutation: Refutation(..), Consistent, "pred P/1; axiom forall x. P(x);", "axiom exists x. ~P(x);", "axiom exists x. P(x);" => HAS_MODEL;
    vacuous: Vacuous(_), Smooth, "axiom card(U) <= 2;", "axiom card(U) >= 3;", "axiom card(U) >= 2;" => HAS_MODEL;
    finite_model: Model(_), Consistent, "func f/1; axiom forall x. f(x) != x;", "", "axiom forall x. f(f(x)) != x;" => BREAKS;
    tables: Model(_), Consistent, "func f/1; axiom forall x. f(x) != x;", "", "func g/1; axiom forall x. g(x) = x;" => "the tables are no structure";
    values: Values(_), Consistent, "Ints:: const c; axiom 0 < c;", "axiom c < 2;", "axiom c < 1;" => "the values break an axiom or the formula";
    recipe: Growth(_), Smooth, "TotalOrder:: const a, b;", "axiom forall x. a <= x;", "axiom forall x. a <= x; axiom forall x. x <= b;" => HAS_MODEL;
    recipe_for_every_symbol: Growth(_), Smooth, "Graph:: ", "", "func f/1; axiom forall x. f(x) = x;" => "the recipe does not fill each new cell once, from the old model";
    recipe_under_a_bound: Growth(_), Smooth, "Graph:: ", "", "axiom card(U) <= 5;" => HAS_MODEL;
    stuck: Stuck(..), Smooth, "func f/1; axiom forall x. f(x) != x;", "axiom forall x. f(f(x)) = x;", "" => HAS_MODEL;
    stuck_model: Stuck(..), Smooth, "func f/1; axiom forall x. f(x) != x & f(f(x)) = x;", "", "axiom card(U) >= 3;" => BREAKS;
    bounded: Bounded(..), StablyInfinite, "", "axiom card(U) <= 300;", "axiom card(U) <= 301;" => HAS_MODEL;
    no_finite_model: Finiteness(_), Smooth, "", "DenseOrder:: ", "TotalOrder:: " => HAS_MODEL;
    premise_of_a_fact: Finiteness(_), Smooth, "", "DenseOrder:: ", "pred < : U, U; axiom forall x. exists y. x < y; axiom forall x y. x < y -> ~(y < x);" => HAS_MODEL;
    powers: Powers(..), StablyInfinite, "func f/1; const c; axiom forall x. f(f(x)) = x; axiom forall x. f(x) != x | x = c;", "", "axiom forall x. x = c | f(x) = c;" => "the theory is not Horn over one sort";
    stratified: Stratified, StablyFinite, "sort A, B; func f : A -> B; func g : B -> A; axiom forall x y. f(x) != f(y) | x = y;", "", "axiom forall x y. g(x) != g(y) | x = y;" => "functions lead round a cycle of sorts";
    restriction: Restriction(_), StablyFinite, "func f/1; axiom forall x. f(f(x)) = f(x);", "", "axiom forall x. exists y. y != x & f(y) = f(x);" => HAS_MODEL;
    injections: Class(Class::Injections), StablyFinite, "func f/1; func g/1; axiom forall x y. f(x) = f(y) -> x = y; axiom forall x y. g(x) = g(y) -> x = y;", "", "axiom forall x y. f(x) != g(y);" => HAS_MODEL;
    bands: Classical(..), StablyFinite, "Semigroup:: ", "axiom forall x. x * x = x;", "axiom forall x. x * (x * x) = x * x;" => HAS_MODEL;
        residually_finite: Classical(..), StablyFinite, "Semigroup:: axiom forall x y. x * y = y * x;", "", "axiom forall x y. x * y != x;" => "the theorem cannot bear such axioms";
    exact_class: Classical(..), StablyFinite, "func m/2; axiom forall x y. m(x, y) = m(y, x) & m(x, m(x, y)) = y;", "", "axiom forall x y z. m(x, m(y, z)) = m(m(x, y), z) | x = y;" => HAS_MODEL;
    outside_the_class: Classical(..), StablyFinite, "Semigroup:: axiom forall x y. x * y = y * x;", "", "func f/1; axiom forall x y. f(x * y) = f(x) * f(y);" => "a function lies outside the class";


    recursion: Recursion(_), Consistent, "Lists:: func f : List -> List; const l : List; axiom f(nil) = nil & f(l) != nil;", "axiom forall x m. f(cons(x, m)) = cons(x, f(m));", "axiom forall x m. f(cons(x, m)) = cons(x, f(cons(x, m)));" => "the axioms are no definitions by recursion";
    demands: Completed(..), Convex, "Graph:: axiom forall x y. x = y | E(x, y) | exists z. E(x, z) & E(z, y); axiom forall x y z. ~(E(x, y) & E(y, z) & E(z, x));", "", "axiom forall x y z w. E(x, y) & E(x, z) & E(x, w) -> ~distinct(y, z, w);" => HAS_MODEL;

horn: Horn, Convex, "pred P/1; func f/1;", "axiom forall x. ~P(x) | f(x) = x;", "axiom forall x. P(x) | f(x) = x;" => "a clause is not Horn";
    product: Product(_), Convex, "TotalOrder:: ", "", "axiom forall x y z. ~(x < y & y < z);" => HAS_MODEL;
    split: Split(..), Convex, "func f/2;", "axiom forall x y. f(x, y) = x | f(x, y) = y;", "" => HAS_MODEL;
    baumslag_solitar: BaumslagSolitar(_), StablyFinite, "Group:: ", "", "axiom forall x y. x * y = y * x;" => HAS_MODEL;
    parts: Parts(_), Smooth, "sort A, B; pred P : A; pred Q : B; axiom exists x. P(x); axiom exists y. Q(y);", "", "axiom card(A) <= 2 | card(B) <= 2;" => "each part needs its argument";
    part: Part(..), Smooth, "sort A, B; pred Q : B; axiom card(A) <= 2; axiom exists y. Q(y);", "", "axiom forall y. ~Q(y);" => BREAKS;
    builtin: Builtin, StablyInfinite, "Arrays:: ", "", "axiom card(Elem) <= 1;" => "there are axioms, or a datatype is finite";
    shiny: Argument::Shiny(_), Property::Shiny, "PartialOrder:: ", "", "axiom forall x y z. ~distinct(x, y, z);" => HAS_MODEL;
}

#[test]
fn an_argument_proves_no_other_claim() {
    let pairs = "func f/1; pred P/1; axiom forall x. f(f(x)) = x & (P(x) <-> ~P(f(x)));";
    let Case { problem, argument, .. } = found(pairs, StablyInfinite);
    let has = |property, holds| Claim::Has(property, vec![Sort::u()], holds);
    let growth = inside(&argument, |own| matches!(own, Growth(_))).unwrap().clone();
    assert_eq!(
        judged(&problem, &has(Smooth, true), &EachSort(vec![growth])),
        Err("the recipe adds the wrong elements")
    );
    let mismatch = Err("the argument is for another claim");
    assert_eq!(judged(&problem, &has(Smooth, true), &Implied(StablyInfinite, argument.into())), mismatch);
    let stuck = found(pairs, Smooth).argument;
    assert_eq!(judged(&problem, &has(StablyInfinite, false), &stuck), Err(HAS_MODEL));
    assert_eq!(judged(&problem, &has(StablyInfinite, false), &Implied(Smooth, stuck.into())), mismatch);
    assert_eq!(judged(&problem, &has(StablyFinite, true), &Small(6)), Err(HAS_MODEL));
}

#[test]
fn a_stuck_formula_has_no_card_and_no_quantifier() {
    let (theory, claim) = (theory("", ""), Claim::Has(Smooth, vec![Sort::u()], false));
    let model = crate::logic::Model::new([(Sort::u(), 1)].into_iter().collect());
    for text in ["card(U) <= 1", "forall x y. x = y"] {
        assert_eq!(
            judged(
                &theory.problem(),
                &claim,
                &Stuck(formula(&theory, text), model.clone(), Sort::u(), Vec::new())
            ),
            Err("the formula is not quantifier-free over the theory's symbols")
        );
    }
}

#[test]
fn a_map_between_sorts_must_be_one_to_one() {
    let endless = "sort A, B; func f : A -> B; func s : A -> A; const z : A;
        axiom forall x y. s(x) = s(y) -> x = y; axiom forall x. s(x) != z;";
    let Case { problem, claim, argument } =
        found(&format!("{endless} axiom forall x y. f(x) = f(y) -> x = y;"), Smooth);
    let Comparison(image, _, model) = &argument else { panic!("another argument was found") };
    let constant = problem.signature().with([formula(&read(endless), "forall x y. f(x) = f(y)")]);
    let tables = found("sort A, B; func f : A -> B; axiom forall x y. f(x) = f(y);", Consistent).argument;
    assert_eq!(judged(&constant, &claim, &Comparison(image.clone(), false, tables.into())), Err(HAS_MODEL));
    let inner = formula(&read(endless), "forall x. s(x) = x").args[0].args[0].clone();
    assert_eq!(
        judged(&problem, &claim, &Comparison(inner, false, model.clone())),
        Err("it is no map between two of the sorts")
    );
}

#[test]
fn reading() {
    let right = "func s/1; const z; axiom forall x y. s(x) != z & (s(x) = s(y) -> x = y);";
    let Case { claim, argument, .. } = found(right, Consistent);
    let reading = inside(&argument, |own| matches!(own, Interpretation(_))).unwrap();
    let wrong = read(&format!("{right} axiom forall x. s(s(x)) = x;"));
    assert_eq!(judged(&wrong.problem(), &claim, reading), Err(HAS_MODEL));
}

/// Also those that have no symbols.
#[test]
fn a_reading_in_arithmetic_is_held_against_every_axiom() {
    use crate::proof::theorems::interpretation::{self, Carrier};
    let (sizes, readings) = Default::default();
    let reading = Interpretation(
        interpretation::Interpretation {
            carrier: Carrier::Integers,
            width: 1,
            natural: true,
            sizes,
            readings,
        }
        .into(),
    );
    let holds = |body| judged(&theory("", body).problem(), &Claim::Satisfiable(true), &reading);
    assert_eq!(holds("axiom card(U) >= 3;"), Ok(()));
    assert_eq!(holds("axiom forall x y z. ~distinct(x, y, z);"), Err(HAS_MODEL));
    assert_eq!(holds("axiom card(U) <= 9;"), Err(HAS_MODEL));
}

#[test]
fn normal_forms_need_confluent_rules() {
    let holds = |rules: &[&str], axioms: &str| {
        let own = theory("", &format!("func f/1; const a, b; {axioms}"));
        let sides = |text: &&str| formula(&own, text).args.to_vec();
        let rules = rules.iter().map(sides).map(|own| (own[0].clone(), own[1].clone())).collect();
        judged(&own.problem(), &Claim::Satisfiable(true), &Rewriting(rules))
    };
    assert_eq!(holds(&["f(a) = b"], "axiom f(a) = b; axiom f(b) != b;"), Ok(()));
    assert_eq!(
        holds(&["f(a) = b"], "axiom f(f(a)) != f(b);"),
        Err("the normal forms break an axiom or the formula")
    );
    assert_eq!(
        holds(&["f(a) = b"], "axiom forall x. f(x) != x;"),
        Err("the normal forms break an axiom or the formula")
    );
    assert_eq!(
        holds(&["f(a) = b", "f(a) = a"], "axiom f(a) = b; axiom f(a) = a; axiom a != b;"),
        Err("the rules are not known to be confluent")
    );
}

/// A mistyped law would otherwise go unseen until its class is tried.
#[test]
fn the_cited_classes_and_the_carriers_can_be_read() {
    use crate::proof::theorems::classical::{CLASSES, theory};
    for class in CLASSES {
        let two = theory(class.name).problem().with([Term::at_least(Sort::u(), 2)]);
        assert!(crate::solve::decide(&two, &Budget::unlimited()).unwrap().is_sat(), "{}", class.name);
    }
    for name in ["Trees", "Sets", "Shifts"] {
        let laws = theory(name).problem();
        assert_eq!(
            crate::solve::decide::refutes(&laws, crate::effort::SIDE_QUESTION, &Budget::unlimited()),
            Ok(false),
            "{name}"
        );
    }
}

/// A part was once called stably infinite although the query had bounded its size.
#[test]
fn nelson_oppen_needs_disjoint_parts_that_stay_infinite() {
    let combined = |second: &str, literal: &str| {
        let parts = [("Graph:: ", "true"), (second, literal)].map(|(text, literal)| {
            let (own, literal) = (read(text), formula(&read(text), literal));
            let model =
                crate::solve::decide(&own.problem().with([literal.clone()]), &Budget::unlimited()).unwrap();
            crate::proof::Component {
                theory: own.problem(),
                literals: vec![literal],
                model: model.argument(&own.problem()),
                sorts: vec![Sort::u()],
                infinite: found(text, StablyInfinite).argument,
            }
        });
        let sentences =
            parts.iter().flat_map(|own| own.theory.sentences.iter().chain(&own.literals)).cloned();
        let union = Problem::default().with(sentences.collect::<Vec<Term>>());
        judged(&union, &Claim::Satisfiable(true), &NelsonOppen(parts.into(), Vec::new()))
    };
    assert_eq!(combined("PartialOrder:: ", "a < b"), Ok(()));
    assert_eq!(
        combined("PartialOrder:: ", "card(U) <= 3"),
        Err("the formula is not quantifier-free over the theory's symbols")
    );
    assert_eq!(
        combined("Equivalence:: ", "true"),
        Err("the components share more than the arranged variables and infinite sorts")
    );
}

#[test]
fn the_highest_value_of_a_function() {
    use crate::proof::theorems::finiteness::Fact;
    let holds = |axioms: &str, is_strict| {
        let theory = read(&format!(
            "sort E, T; pred < : T, T; func t : E -> T; axiom forall a. exists b. t(a) < t(b); {axioms}"
        ));
        let named = |name: &str| *theory.symbols.iter().find(|own| own.name() == name).unwrap();
        let image = named("t").of([&named("t").parameters()[0].term()]);
        let claim = Claim::NoFiniteModel(vec![image.sort]);
        judged(
            &theory.problem(),
            &claim,
            &Finiteness(vec![Fact::Highest(named("<"), image, false, is_strict)]),
        )
    };
    let (strict, transitive) =
        ("axiom forall x y : T. ~(x < y & y < x);", "axiom forall x y z : T. x < y & y < z -> x < z;");
    for is_strict in [false, true] {
        assert_eq!(holds(&format!("{strict} {transitive}"), is_strict), Ok(()));
        assert_eq!([holds(strict, is_strict), holds(transitive, is_strict)], [Err(HAS_MODEL); 2]);
    }
}
