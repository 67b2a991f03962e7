//! The procedure for datatypes against first-order axioms, and their witness against the union.

use crate::support::{ask, seeds, session};
use fastrand::Rng;

const DATATYPES: &str =
    "sort E; datatype C = red | blue; datatype O = none | some(val: E); datatype P = pair(fst: C, snd: O);";
const TREES: &str =
    "datatype T = leaf(item: O) | node(label: E, kids: F); datatype F = empty | grow(first: T, rest: F);";

/// The same records, said without `datatype`.
const AXIOMS: &str =
    "sort E, C, O, P; const red, blue : C; const none : O; func some : E -> O; func val : O -> E;
    func pair : C, O -> P; func fst : P -> C; func snd : P -> O;
    axiom red != blue & forall c. c = red | c = blue;
    axiom forall x. val(some(x)) = x & some(x) != none; axiom forall o. o = none | o = some(val(o));
    axiom forall c o. fst(pair(c, o)) = c & snd(pair(c, o)) = o; axiom forall p. p = pair(fst(p), snd(p));";

fn term(rng: &mut Rng, sort: char, depth: usize, has_trees: bool) -> String {
    let shapes: &[&str] = match sort {
        'E' => &["val(#O)", "label(#T)"],
        'C' => &["red", "blue", "fst(#P)"],
        'O' => &["none", "some(#E)", "snd(#P)", "item(#T)"],
        'P' => &["pair(#C, #O)"],
        'T' => &["leaf(#O)", "node(#E, #F)", "first(#F)"],
        _ => &["empty", "grow(#T, #F)", "kids(#T)", "rest(#F)"],
    };
    let allowed: Vec<&&str> = shapes.iter().filter(|own| has_trees || !own.contains("#T")).collect();
    let Some(shape) = rng.choice(allowed).filter(|_| depth > 0 && rng.u8(..3) > 0) else {
        return format!("({}{} : {sort})", sort.to_ascii_lowercase(), rng.u8(..3));
    };
    let mut parts = shape.split('#');
    let head = parts.next().unwrap().to_string();
    parts.fold(head, |text, rest| {
        text + &term(rng, rest.chars().next().unwrap(), depth - 1, has_trees) + &rest[1..]
    })
}

fn formula(rng: &mut Rng, sorts: &[char]) -> String {
    let literal = |rng: &mut Rng| {
        let (sort, has_trees) = (sorts[rng.usize(..sorts.len())], sorts.contains(&'T'));
        format!(
            "{} {} {}",
            term(rng, sort, 2, has_trees),
            if rng.bool() { "=" } else { "!=" },
            term(rng, sort, 2, has_trees)
        )
    };
    (0..rng.usize(3..9)).map(|_| literal(rng)).collect::<Vec<_>>().join(" & ")
}

#[test]
fn records_agree_with_their_axioms() {
    let (mut session, mut counts) = (session(), [0; 2]);
    session.run(&format!("theory D {{ {DATATYPES} }} theory A {{ {AXIOMS} }}"));
    for seed in seeds(150) {
        let mut rng = Rng::with_seed(seed);
        let bound =
            ["card(E) <= 1", "card(E) <= 2", "card(P) <= 5", "card(O) >= 3 & card(P) <= 7"][rng.usize(..4)];
        let query = format!("{} & {bound}", formula(&mut rng, &['E', 'C', 'O', 'P']));
        let [own, plain] = ["D", "A"]
            .map(|theory| ask(&mut session, &format!(":sat {query} in {theory}"))["answer"].clone());
        assert_eq!(own, plain, "{query}");
        counts[usize::from(own == "sat")] += 1;
    }
    assert!(counts.iter().all(|&count| count >= 25), "{counts:?}");
}

#[test]
fn trees_are_decided_and_checked_by_every_method() {
    let (mut session, mut counts) = (session(), [0; 2]);
    session.run(&format!("theory D {{ {DATATYPES} {TREES} }} theory One {{ sort E; axiom card(E) <= 1; }}"));
    for seed in seeds(150) {
        let query = formula(&mut Rng::with_seed(seed), &['O', 'T', 'T', 'F', 'F']);
        let found = ["union", "polite", "shiny"]
            .map(|method| ask(&mut session, &format!(":sat {query} in D + One via {method}")));
        assert!(
            found.iter().all(|own| own["answer"] == found[0]["answer"] && own["checked"] == true),
            "{query}\n{found:?}"
        );
        counts[usize::from(found[0]["answer"] == "sat")] += 1;
    }
    assert!(counts.iter().all(|&count| count >= 15), "{counts:?}");
}

#[test]
fn models_are_terms() {
    let found = ask(&mut session(), ":sat left(t) = leaf(x) & right(t) = left(t) & is_fork(t) in Trees");
    assert_eq!(found["values"]["t"], "fork(leaf(Elem#0), leaf(Elem#0))");
}
