//! Each finite search alone, against a look at every structure.

use super::theory;
use crate::budget::Budget;
use crate::cardinality::count::listing;
use crate::logic::clause::clausify;
use crate::logic::{Model, Problem, Sizes, Sort, eval};
use crate::solve::finite::Finder;
use crate::solve::finite::augmentation::{self, Class};
use crate::solve::finite::scout::Manner;
use crate::util::{HashSet, advance, tuples};
use fastrand::Rng;

fn sizes(size: usize) -> Sizes {
    [(Sort::u(), size)].into_iter().collect()
}

/// The models, as their least copies.
fn by_brute_force(problem: &Problem, size: usize) -> HashSet<Vec<Vec<u32>>> {
    let (sizes, budget) = (sizes(size), Budget::unlimited());
    let ranges = problem.symbols.iter().flat_map(|&own| vec![sizes.of(own.range); sizes.cells(own)]);
    let ranges: Vec<usize> = ranges.collect();
    let relabellings: Vec<_> =
        tuples(&vec![size; size]).filter(|own| (0..size).all(|at| own.contains(&at))).collect();
    let (mut values, mut found) = (vec![0; ranges.len()], HashSet::default());
    loop {
        let (mut model, mut rest) = (Model::new(sizes.clone()), values.iter().map(|&own| own as u32));
        for &symbol in &problem.symbols {
            model.tables.insert(symbol, rest.by_ref().take(sizes.cells(symbol)).collect());
        }
        if eval::is_model(&model, problem, &budget).unwrap() {
            let copy =
                |image: &Vec<usize>| model.permuted(&[(Sort::u(), image.clone())].into_iter().collect());
            found.extend(relabellings.iter().map(|own| copy(own).tables.into_values().collect()).min());
        }
        if !advance(&mut values, &ranges) {
            return found;
        }
    }
}

fn augmented(problem: &Problem, size: usize) -> usize {
    let (budget, count) = (Budget::unlimited(), Default::default());
    let clauses = clausify(&problem.sentences, &budget).unwrap();
    let class = Class::new(&clauses, &Vec::from_iter(problem.symbols.clone()), &sizes(size)).unwrap();
    augmentation::count(&class, problem, &count, &budget).unwrap();
    count.into_inner()
}

fn random_relations(rng: &mut Rng) -> Problem {
    let signatures: [(&str, &[&str], &[&str]); 5] = [
        ("pred R/2;", &["R(#, #)"], &[]),
        ("pred R/2, P/1; axiom forall x y. R(x, y) -> R(y, x);", &["R(#, #)", "R(#, #)", "P(#)"], &[]),
        ("func f/1; pred P/1;", &["P(#)", "# = #"], &["f(x)", "f(y)", "f(f(x))"]),
        ("pred R/2; const c;", &["R(#, #)"], &["c"]),
        ("func f/1, g/1;", &["# = #"], &["f(x)", "g(y)", "g(f(x))"]),
    ];
    let (mut text, atoms, terms) =
        signatures.map(|own| (own.0.to_string(), own.1, own.2))[rng.usize(..5)].clone();
    let (atoms, terms) =
        ([atoms, atoms, &["# = #"]].concat(), [terms, &["x", "y", "z", "x", "y", "w"]].concat());
    for _ in 0..rng.usize(1..4) {
        let literal = |_| {
            let mut atom = atoms[rng.usize(..atoms.len())].to_string();
            while atom.contains('#') {
                atom = atom.replacen('#', terms[rng.usize(..terms.len())], 1);
            }
            format!("{}({atom})", ["", "~"][rng.usize(..2)])
        };
        let clause: Vec<String> = (0..3).map(literal).collect();
        let last =
            ["forall w.", "forall w.", "forall w.", "exists w.", "card(U) >= 4 | forall w."][rng.usize(..5)];
        text += &format!(" axiom forall x y z. {last} {};", clause[..rng.usize(2..=3)].join(" | "));
    }
    theory("", &text).problem()
}

#[test]
fn both_ways_to_count_agree_with_brute_force() {
    let mut large = 0;
    for seed in 0..80 {
        let problem = random_relations(&mut Rng::with_seed(seed));
        for size in 1..=5 {
            let budget = Budget::unlimited().capped(30 * crate::budget::MS);
            let orderly = listing(
                &problem,
                &Vec::from_iter(problem.symbols.clone()),
                &sizes(size),
                &budget,
                &mut |_, _| {},
            );
            if orderly.example.is_err() {
                break;
            }
            assert_eq!(augmented(&problem, size), orderly.found, "seed {seed}, size {size}");
            assert!(
                size > 3 || by_brute_force(&problem, size).len() == orderly.found,
                "seed {seed}, size {size}"
            );
            large += usize::from(size == 5 && orderly.found > 10);
        }
    }
    assert!(large > 5, "{large}");
}

/// The figures are the OEIS's: A000088, A000112, A000041, A001372, A000568 and A006785.
#[test]
fn augmentation_counts_symmetric_classes() {
    for (parents, body, size, count) in [
        ("Graph", "", 8, 12346),
        ("PartialOrder", "", 8, 16999),
        ("Equivalence", "", 20, 627),
        ("", "func f/1;", 10, 7318),
        ("", "pred T/2; axiom forall x y. ~T(x, x) & (x = y | (T(x, y) <-> ~T(y, x)));", 8, 6880),
        ("Graph", "axiom forall x y z. ~(E(x, y) & E(y, z) & E(z, x));", 10, 12172),
    ] {
        assert_eq!(augmented(&theory(parents, body).problem(), size), count, "{parents} {body}");
    }
}

fn random_term(rng: &mut Rng, products: usize) -> String {
    let Some(rest) = products.checked_sub(1) else { return ["x", "y", "x", "y", "z"][rng.usize(..5)].into() };
    let left = rng.usize(..=rest);
    format!("({} * {})", random_term(rng, left), random_term(rng, rest - left))
}

#[test]
fn every_manner_of_search_agrees_with_brute_force() {
    let (budget, mut tally) = (Budget::unlimited(), [0; 3]);
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let [a, b, c, d] = [seed as usize % 2, 3, 1, 2].map(|products| random_term(rng, products));
        let body =
            format!("func * : U, U -> U; axiom forall x y z. {a} = {b}; axiom exists x y z. {c} != {d};");
        let problem = theory("", &body).problem();
        let mut finder = Finder::new(&problem, &budget).unwrap();
        finder.strengthen(&budget).unwrap();
        let (Some(prepared), true) = (finder.algebra(), finder.floors.largest() <= 3) else { continue };
        let exists = !by_brute_force(&problem, 3).is_empty();
        for (period, by_activity) in [(1, false), (1, true), (2, true), (3, false)] {
            let mut engine =
                finder.in_manner(prepared, &sizes(3), Manner { period, by_activity }, &budget).unwrap();
            let found = engine.solver.solve(&[], &budget).unwrap();
            assert!(if period == 1 { found == exists } else { found <= exists }, "{body}");
            assert!(!found || eval::is_model(&engine.model(), &problem, &budget).unwrap(), "{body}");
            tally[usize::from(found) + usize::from(found && period > 1)] += 1;
        }
    }
    assert!(tally.iter().all(|&count| count > 5), "{tally:?}");
}
