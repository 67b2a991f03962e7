//! Seeded random theories against trying every small structure.

use crate::support::brute::{Expr, Signature, Structure, tuples};
use crate::support::random::Theory;
use crate::support::{answer, ask, ask_all, seeds, session};
use fastrand::Rng;
use serde_json::Value;
use std::collections::BTreeSet;
use std::time::Duration;

const MOST_STRUCTURES: usize = 70_000;

fn models(
    signature: &Signature,
    formula: &Expr,
    sizes: &[usize],
    base: Option<&Structure>,
) -> Option<Vec<Structure>> {
    Some(
        signature
            .structures(sizes, base, MOST_STRUCTURES)?
            .filter(|structure| signature.holds(formula, structure))
            .collect(),
    )
}

pub fn has_model(
    signature: &Signature,
    formula: &Expr,
    sizes: &[usize],
    base: Option<&Structure>,
) -> Option<bool> {
    Some(
        signature
            .structures(sizes, base, MOST_STRUCTURES)?
            .any(|structure| signature.holds(formula, &structure)),
    )
}

pub fn vectors(sorts: usize, largest: usize) -> Vec<Vec<usize>> {
    tuples(&vec![largest; sorts])
        .into_iter()
        .map(|offsets| offsets.iter().map(|offset| offset + 1).collect())
        .collect()
}

fn spelled(signature: &Signature, sizes: &[usize]) -> String {
    signature
        .sorts
        .iter()
        .zip(sizes)
        .map(|(sort, size)| format!("{sort}={size}"))
        .collect::<Vec<_>>()
        .join(" ")
}

pub fn hasty() -> combo_repl::Session {
    let mut session = session();
    session.set_timeout(Some(Duration::from_secs(1)));
    session
}

/// A theory, and a formula over two variables of each sort, which brute force takes as constants.
pub fn question(seed: u64) -> (Theory, String, Signature) {
    let mut rng = Rng::with_seed(seed);
    let theory = match seed % 4 {
        0 => Theory::relational(&mut rng),
        1 => Theory::arbitrary(&mut rng, 2),
        2 => Theory::equational(&mut rng),
        _ => Theory::arbitrary(&mut rng, 1),
    };
    let mut signature = theory.signature.clone();
    let sorts = signature.sorts.len();
    let variables: Vec<(String, usize)> =
        ["a", "b", "k"].iter().enumerate().map(|(index, name)| (name.to_string(), index % sorts)).collect();
    let parts: Vec<String> =
        (0..rng.usize(1..4)).map(|_| signature.formula(&mut rng, &variables, 1)).collect();
    signature.symbols.extend(variables.iter().map(|(name, sort)| (name.clone(), vec![], Some(*sort))));
    (theory, parts.join(" & "), signature)
}

/// The formula with the sorts of its variables stated.
pub fn typed(signature: &Signature, formula: &str) -> String {
    let variables = signature
        .symbols
        .iter()
        .rev()
        .take(3)
        .map(|(name, _, sort)| format!("({name} : {}) = {name} & ", signature.sorts[sort.unwrap()]));
    variables.collect::<String>() + formula
}

#[test]
fn mincard_is_the_smallest_size_with_a_model() {
    let (mut compared, mut decided) = (0, 0);
    for seed in seeds(160) {
        let (theory, formula, signature) = question(seed);
        let script = format!("{}:mincard {} in T", theory.declaration("T"), typed(&signature, &formula));
        let (found, whole) =
            (ask(&mut hasty(), &script), signature.parse(&format!("{} & {formula}", theory.conjunction())));
        let size: Option<usize> = found["answer"].as_str().unwrap().parse().ok();
        decided += usize::from(found["answer"] != "unknown");
        if let Some(size) = size {
            let (_, model) = signature.read(&found["model"], 0);
            assert!(
                signature.holds(&whole, &model) && model.sizes.iter().max() == Some(&size),
                "bad model for {script}"
            );
        }
        for sizes in vectors(signature.sorts.len(), size.map_or(3, |size| size - 1).min(4)) {
            let smaller = has_model(&signature, &whole, &sizes, None);
            assert_ne!(
                smaller,
                Some(true),
                "there is a model of sizes {sizes:?}, but {} was answered to\n{script}",
                found["answer"]
            );
            compared += usize::from(smaller.is_some());
        }
    }
    assert!(compared > 100 && decided >= 150, "{compared} compared, {decided} decided");
}

#[test]
fn the_mincard_methods_agree() {
    let mut answered = [0; 3];
    for seed in seeds(100) {
        let (theory, formula, signature) = question(seed);
        let script = format!("{}:mincard {} in T via", theory.declaration("T"), typed(&signature, &formula));
        let expected = answer(&mut hasty(), &format!("{script} search"));
        for (method, count) in ["enumerate", "diagrams", "witness"]
            .iter()
            .zip(&mut answered)
            .filter(|_| ["1", "2", "unsat"].contains(&&*expected) || seed % 4 == 3)
        {
            let found = answer(&mut hasty(), &format!("{script} {method}"));
            assert!(
                found == expected || found == "unknown" || expected == "unknown",
                "{found}, not {expected}: {script} {method}"
            );
            *count += usize::from(found == expected && found != "unsat" && found != "unknown");
        }
    }
    assert!(answered.iter().all(|&count| count >= 15), "{answered:?}");
}

#[test]
fn counts_and_spectra_match() {
    let (mut compared, mut spectra) = (0, 0);
    for seed in seeds(120) {
        let (theory, ..) = question(seed);
        let (signature, declaration, mut session) = (&theory.signature, theory.declaration("T"), hasty());
        let axioms = signature.parse(&theory.conjunction());
        session.run(&declaration);
        let spectrum =
            if signature.sorts.len() == 1 { answer(&mut session, ":spectrum") } else { "unknown".into() };
        spectra += usize::from(spectrum != "unknown");
        for sizes in vectors(signature.sorts.len(), if signature.sorts.len() == 1 { 4 } else { 3 }) {
            let Some(all) = models(signature, &axioms, &sizes, None).filter(|all| all.len() < 3000) else {
                continue;
            };
            let classes: BTreeSet<Structure> = all.iter().map(|model| signature.canonical(model)).collect();
            assert_eq!(
                answer(&mut session, &format!(":count {}", spelled(signature, &sizes))),
                classes.len().to_string(),
                "{sizes:?} in {declaration}"
            );
            let exact = signature
                .sorts
                .iter()
                .zip(&sizes)
                .map(|(sort, size)| format!("card({sort}) = {size}"))
                .collect::<Vec<_>>()
                .join(" & ");
            assert_eq!(
                answer(&mut session, &format!(":sat {exact}")) == "sat",
                !all.is_empty(),
                "{sizes:?} in {declaration}"
            );
            let holds_size = |range: &str| {
                let (from, to) = range.split_once("..").unwrap_or((range, range));
                from.parse().is_ok_and(|from: usize| from <= sizes[0])
                    && to.parse().ok().is_none_or(|to: usize| sizes[0] <= to)
            };
            assert!(
                spectrum == "unknown" || spectrum.split(", ").any(holds_size) != all.is_empty(),
                "{spectrum} at {sizes:?} in {declaration}"
            );
            compared += 1;
        }
    }
    assert!(compared > 200 && spectra >= 60, "{compared} counts, {spectra} spectra");
}

#[test]
fn minimal_vectors_match() {
    let mut decided = 0;
    for seed in seeds(60) {
        let theory = Theory::arbitrary(&mut Rng::with_seed(seed), 2);
        let found = answer(&mut hasty(), &format!("{}:minmods", theory.declaration("T")));
        let axioms = theory.signature.parse(&theory.conjunction());
        decided += usize::from(found != "unknown");
        let sizes_of = |vector: &str| {
            vector
                .split(' ')
                .map(|entry| entry.split_once('=')?.1.parse().ok())
                .collect::<Option<Vec<usize>>>()
        };
        let minimal: Vec<Vec<usize>> = found.split("; ").filter_map(sizes_of).collect();
        for sizes in vectors(2, 3).iter().filter(|_| found != "unknown") {
            let Some(exists) = has_model(&theory.signature, &axioms, sizes, None) else { continue };
            let dominates =
                minimal.iter().any(|vector| vector.iter().zip(sizes).all(|(own, size)| own <= size));
            assert!(
                if exists { dominates } else { !minimal.contains(sizes) },
                "{found} at {sizes:?} in {}",
                theory.declaration("T")
            );
        }
    }
    assert!(decided >= 54, "{decided}");
}

/// A `yes` must let every small model grow, and a `no` must show a model that cannot.
pub fn check_smoothness(theory: &Theory, found: &Value) {
    let (signature, script) = (&theory.signature, theory.declaration("T"));
    let axioms = signature.parse(&theory.conjunction());
    let grown = |sizes: &[usize], sort: usize| {
        sizes.iter().enumerate().map(|(own, size)| size + usize::from(own == sort)).collect::<Vec<_>>()
    };
    let is_stuck = |model: &Structure| {
        (0..model.sizes.len())
            .map(|sort| has_model(signature, &axioms, &grown(&model.sizes, sort), Some(model)))
            .collect::<Vec<_>>()
    };
    if found["answer"] == "yes" {
        for sizes in vectors(signature.sorts.len(), 4 - signature.sorts.len()) {
            let all = models(signature, &axioms, &sizes, None).unwrap_or_default();
            for model in all.iter().step_by(all.len() / 12 + 1) {
                assert!(
                    !is_stuck(model).contains(&Some(false)),
                    "a model of sizes {sizes:?} is stuck in {script}"
                );
            }
        }
    } else if found["answer"] == "no" && found["model"].is_object() {
        let (named, model) = signature.read(&found["model"], 0);
        let plain = Structure { tables: model.tables[..signature.symbols.len()].into(), ..model.clone() };
        assert!(
            signature.holds(&axioms, &plain) && is_stuck(&plain).iter().any(|grows| *grows != Some(true)),
            "the model shown is not stuck in {script}"
        );
        if signature.sorts.len() == 1 {
            let exposed =
                named.parse(&format!("{} & {}", found["formula"].as_str().unwrap(), theory.conjunction()));
            assert!(
                named.holds(&exposed, &model)
                    && has_model(&named, &exposed, &grown(&model.sizes, 0), None) != Some(true),
                "a wrong formula for {script}"
            );
        }
    }
}

fn smoothness_rate(draw: fn(&mut Rng) -> Theory, count: u64, seconds: u64) -> f64 {
    let (mut asked, mut settled) = (0, 0);
    for seed in seeds(count) {
        let (theory, mut session) = (draw(&mut Rng::with_seed(seed)), session());
        let sizes = theory
            .signature
            .sorts
            .iter()
            .map(|sort| format!("card({sort}) >= 3 & card({sort}) <= 4"))
            .collect::<Vec<_>>();
        if answer(&mut session, &format!("{}:sat {}", theory.declaration("T"), sizes.join(" & "))) == "sat" {
            session.set_timeout(Some(Duration::from_secs(seconds)));
            let found = ask(&mut session, ":smooth");
            check_smoothness(&theory, &found);
            (asked, settled) = (asked + 1, settled + usize::from(found["answer"] != "unknown"));
        }
    }
    settled as f64 / f64::from(asked)
}

#[test]
fn smoothness_of_everyday_relations() {
    assert!(smoothness_rate(Theory::relational, 150, 10) >= 0.95);
}

#[test]
fn smoothness_of_equational_laws() {
    assert!(smoothness_rate(Theory::equational, 60, 10) >= 0.95);
}

#[test]
fn smoothness_of_arbitrary_sentences() {
    assert!(smoothness_rate(|rng| Theory::arbitrary(rng, 1), 80, 2) >= 0.8);
    assert!(smoothness_rate(|rng| Theory::arbitrary(rng, 2), 80, 2) >= 0.8);
}

/// Each property is asked on its own, so that none can borrow another's verdict.
#[test]
fn verdicts_respect_the_implications() {
    let names =
        ["smooth", "stably-infinite", "stably-finite", "shiny", "polite", "strongly-polite", "convex"];
    let mut settled = 0;
    for seed in seeds(40) {
        let (theory, formula, signature) = question(seed);
        let script = theory.declaration("T")
            + &names.map(|name| format!(":{name}\n")).concat()
            + &format!(":mincard {}", typed(&signature, &formula));
        let found: Vec<String> = ask_all(&mut hasty(), &script)
            .iter()
            .map(|reply| reply["answer"].as_str().unwrap().into())
            .collect();
        for (stronger, weaker) in [(0, 1), (3, 0), (3, 2), (3, 5), (5, 3), (5, 4), (4, 0), (4, 2)] {
            assert!(
                found[stronger] != "yes" || found[weaker] != "no",
                "{} but not {}: {script}",
                names[stronger],
                names[weaker]
            );
        }
        assert!(found[0] != "yes" || found[2] != "yes" || found[3] != "no", "{script}");
        assert!(found[2] != "yes" || found[7] != "infinite", "{script}");
        settled += found.iter().filter(|own| *own != "unknown").count();
    }
    assert!(settled > 240);
}
