//! Random questions with `card`, quantifiers, wide axioms, witnesses and built-in theories, against brute force.

use crate::brute_force::{has_model, hasty, question, typed, vectors};
use crate::support::brute::Signature;
use crate::support::random::Theory;
use crate::support::{answer, ask, seeds};
use fastrand::Rng;

#[test]
fn every_method_respects_card_and_quantifiers_in_the_query() {
    let mut decided = 0;
    let partners = ["Eq", "Bounded", "Unbounded", "Endless"];
    for seed in seeds(100) {
        let ((theory, formula, signature), mut rng) = (question(seed), Rng::with_seed(!seed));
        let (sort, partner) = (signature.sorts[0], partners[rng.usize(..4)]);
        let extra = match rng.bool() {
            true => format!("card({sort}) {} {}", ["<=", ">=", "="][rng.usize(..3)], rng.usize(1..4)),
            false => theory.signature.sentence(&mut rng, &mut Vec::new()),
        };
        let mut session = hasty();
        session.run(&format!(
            "{}theory Bounded {{ sort {sort}; axiom card({sort}) <= 2; }}
            theory Unbounded {{ sort {sort}; axiom card({sort}) >= 2; }}
            theory Endless = DenseOrder[U := {sort}];",
            theory.declaration("T")
        ));
        let whole = signature.parse(&format!("{} & {formula} & {extra}", theory.conjunction()));
        let fits = |size: usize| match partner {
            "Bounded" => size <= 2,
            "Unbounded" => size >= 2,
            other => other == "Eq",
        };
        let small = vectors(signature.sorts.len(), 3)
            .iter()
            .any(|sizes| fits(sizes[0]) && has_model(&signature, &whole, sizes, None) == Some(true));
        let query = format!(":sat {} & {extra} in T + {partner}", typed(&signature, &formula));
        let expected = answer(&mut session, &format!("{query} via union"));
        assert!(!small || expected != "unsat", "{query}");
        for via in ["", " via nelson_oppen", " via shiny", " via polite", " via gentle"] {
            let found = answer(&mut session, &format!("{query}{via}"));
            let bounds_the_endless =
                partner == "Endless" && extra.starts_with("card") && !extra.contains(">=");
            assert!(found != "sat" || !bounds_the_endless, "{query}{via}");
            assert!(found == "unknown" || expected == "unknown" || found == expected, "{query}{via}");
            decided += usize::from(found != "unknown");
        }
    }
    assert!(decided >= 200, "{decided}");
}

#[test]
fn wide_axioms_bound_the_size() {
    for width in 3..12 {
        let names =
            |stem: &str, count| (0..count).map(|i| format!("{stem}{i}")).collect::<Vec<_>>().join(", ");
        let mut session = crate::support::session();
        session.run(&format!("theory T {{ axiom forall {0}. ~distinct({0}); }}", names("x", width)));
        assert_eq!(answer(&mut session, ":spectrum"), format!("1..{}", width - 1));
        for (count, expected) in [(width - 1, "sat"), (width, "unsat")] {
            let found = answer(&mut session, &format!(":sat distinct({})", names("c", count)));
            assert_eq!(found, expected, "at width {width}");
        }
    }
}

/// Arrays over at most two indices and two elements are few, so a plain theory can spell them out.
#[test]
fn arrays_with_axioms_agree_with_their_first_order_axioms() {
    let symbol = |name: &str, domain: &[usize], range| (name.to_string(), domain.to_vec(), Some(range));
    let symbols = vec![
        symbol("select", &[0, 1], 2),
        symbol("store", &[0, 1, 2], 0),
        symbol("k", &[], 0),
        symbol("v", &[], 2),
    ];
    let signature = Signature { sorts: vec!["Array", "Index", "Elem"], symbols };
    let laws = "axiom forall a : Array, i : Index, e : Elem. select(store(a, i, e), i) = e;
        axiom forall a : Array, i j : Index, e : Elem. i = j | select(store(a, i, e), j) = select(a, j);
        axiom forall a b : Array. (forall i : Index. select(a, i) = select(b, i)) -> a = b;";
    let mut compared = 0;
    for seed in seeds(80) {
        let mut rng = Rng::with_seed(seed);
        let variables = [("a".to_string(), 0), ("i".into(), 1), ("e".into(), 2)];
        let axiom = signature.formula(&mut rng, &variables, 1);
        let bound = ["i : Index", "i : Index, e : Elem"][rng.usize(..2)];
        let rest = format!(
            "const a : Array; const e : Elem; axiom forall {bound}. {axiom}; axiom card(Index) <= 2 & card(Elem) <= {};",
            rng.usize(1..3)
        );
        let query = format!("(i : Index) = i & {}", signature.formula(&mut rng, &variables, 2));
        let built_in =
            format!("theory T extends Arrays {{ const k : Array; const v : Elem; {rest} }}\n:sat {query}");
        let plain = format!("theory T {{ {} {laws} {rest} }}\n:sat {query}", signature.declarations(&[]));
        let (found, expected) = (answer(&mut hasty(), &built_in), answer(&mut hasty(), &plain));
        assert!(found == expected || found == "unknown" || expected == "unknown", "{found}: {built_in}");
        compared += usize::from(found == expected && found != "unknown");
    }
    assert!(compared >= 72, "{compared}");
}

/// With one element, a list is its length.
#[test]
fn lists_over_few_elements_are_counted() {
    for (elements, length, via) in
        (1..4).flat_map(|n| (1..3).flat_map(move |l| ["", "via polite"].map(|via| (n, l, via))))
    {
        let most = usize::pow(elements, length);
        for (count, expected) in [(most, "sat"), (most + 1, "unsat")].into_iter().filter(|_| most <= 4) {
            let names: Vec<String> = (0..count).map(|i| format!("l{i}")).collect();
            let tail = |list: &str, n| (0..n).fold(list.to_string(), |list, _| format!("tail({list})"));
            let mut parts: Vec<String> =
                names.iter().map(|list| format!("{} = nil", tail(list, length))).collect();
            parts.extend(
                names.iter().flat_map(|list| (0..length).map(move |n| format!("{} != nil", tail(list, n)))),
            );
            parts.extend((count > 1).then(|| format!("distinct({})", names.join(", "))));
            let script = format!(
                "theory Few {{ sort Elem; axiom card(Elem) <= {elements}; }}\n:sat {} in Lists + Few {via}",
                parts.join(" & ")
            );
            assert_eq!(answer(&mut crate::support::session(), &script), expected, "{script}");
        }
    }
}

#[test]
fn a_declared_witness_never_changes_a_mincard() {
    let mut compared = 0;
    for seed in seeds(60) {
        let mut rng = Rng::with_seed(seed);
        let theory = Theory::arbitrary(&mut rng, 1);
        let [own, query] = [["w1", "w2"], ["a", "b"]]
            .map(|names| theory.signature.formula(&mut rng, &names.map(|name| (name.to_string(), 0)), 1));
        let declaration = theory.declaration("T");
        let body = declaration.trim_end().trim_end_matches('}');
        let mut session = hasty();
        session.run(&format!("{body} strong witness w1 w2 : U. ({own}) | ~({own}); }}"));
        let expected = ask(&mut session, &format!(":mincard {query}"))["answer"].clone();
        let found = ask(&mut session, &format!(":mincard {query} via witness"));
        let settled = found["answer"] != "unknown" && expected != "unknown";
        assert!(!settled || found["answer"] == expected, "{declaration} {own} {query}: {found}");
        compared += usize::from(settled);
    }
    assert!(compared >= 20, "{compared}");
}
