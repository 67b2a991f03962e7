//! Answers are checked, certificates are valid, and no mutant that is accepted claims something false.

use crate::brute_force::{has_model, hasty, question, typed, vectors};
use crate::support::brute::Signature;
use crate::support::random::Theory;
use crate::support::{ask, ask_all, files_in, run_with, seeds, session};
use combo_repl::{ReplyKind, Session};
use fastrand::Rng;
use serde_json::Value;
use std::path::Path;

fn is_verdict(reply: &Value) -> bool {
    ["yes", "no", "sat", "unsat"].iter().any(|word| reply["answer"] == *word) && reply["unchecked"].is_null()
}

/// The Presburger procedure has no rules in the checker.
fn is_by_sizes(reply: &Value) -> bool {
    reply["trusts"].as_array().is_some_and(|all| all.len() == 1 && all[0].to_string().contains("Presburger"))
}

fn assert_mostly_checked(replies: &[Value], least: usize) {
    let verdicts: Vec<&Value> = replies.iter().filter(|reply| is_verdict(reply)).collect();
    let trusting: Vec<_> =
        verdicts.iter().filter(|reply| reply["checked"] != true && !is_by_sizes(reply)).collect();
    assert!(trusting.iter().all(|reply| reply["checked"] == false && reply["trusts"].is_array()));
    assert!(verdicts.len() >= least && trusting.len() * 100 <= verdicts.len() * 3, "{trusting:?}");
    let rejected = replies.iter().find(|reply| reply.to_string().contains("please report"));
    assert!(rejected.is_none(), "{rejected:?}");
}

/// The last answer's certificate, if it has one.
pub fn exported(session: &mut Session, folder: &Path) -> Option<String> {
    let path = folder.join("answer.proof");
    session
        .run(&format!(":export \"{}\"", path.display()))
        .is_empty()
        .then(|| std::fs::read_to_string(path).unwrap())
}

pub fn is_valid(text: &str, folder: &Path) -> bool {
    let path = folder.join("mutant.proof");
    std::fs::write(&path, text).unwrap();
    let replies = session().run_file(path);
    assert!(replies.iter().all(|reply| !reply.text().contains("internal error")), "{text}");
    replies[0].answer() == Some("valid")
}

/// Runs a file up to each of its questions, and shows `look` the answer.
pub fn each_answer(file: &Path, mut look: impl FnMut(&mut Session, &str, Value)) {
    let (mut session, mut pending) = (session(), String::new());
    for line in std::fs::read_to_string(file).unwrap().lines() {
        pending += &format!("{line}\n");
        if line.starts_with(':') && line.contains(" expect ") {
            let reply = ask(&mut session, &std::mem::take(&mut pending));
            look(&mut session, line, reply);
        }
    }
}

#[test]
fn the_case_files_are_checked_and_their_certificates_are_valid() {
    let (folder, mut replies) = (tempfile::tempdir().unwrap(), Vec::new());
    for file in files_in("tests/cases", "thy") {
        each_answer(&file, |session, line, reply| {
            if is_verdict(&reply) && reply["checked"] == true {
                let text = exported(session, folder.path());
                assert!(text.is_some_and(|text| is_valid(&text, folder.path())), "{line}");
            }
            replies.push(reply);
        });
    }
    assert_mostly_checked(&replies, 120);
}

#[test]
fn random_theories_are_checked() {
    let mut replies = Vec::new();
    for seed in seeds(80) {
        let (theory, formula, signature) = question(seed);
        let property = ["stably-infinite", "stably-finite", "convex", "shiny", "polite"][seed as usize % 5];
        let script =
            format!("{}:smooth\n:{property}\n:sat {}", theory.declaration("T"), typed(&signature, &formula));
        replies.extend(ask_all(&mut hasty(), &script));
    }
    assert_mostly_checked(&replies, 200);
}

/// One word becomes another of its kind, or a word or a line is lost.
fn mutated(rng: &mut Rng, body: &str) -> String {
    let mut words: Vec<&str> = body.split_inclusive([' ', '\n']).collect();
    let at = rng.usize(..words.len());
    let kind = |word: &str| {
        let numbered = word.trim_end().ends_with(char::is_numeric);
        (
            numbered.then(|| word.starts_with('t') as u8 + 2 * word.starts_with('s') as u8),
            word.ends_with('\n'),
        )
    };
    let alike: Vec<&str> = words.iter().copied().filter(|word| kind(word) == kind(words[at])).collect();
    match rng.u8(..10) {
        0 => drop(words.remove(at)),
        1 => words.truncate(at),
        _ => words[at] = alike[rng.usize(..alike.len())],
    }
    words.concat()
}

/// Whether some model with at most three elements of each sort cannot grow; `None` if there are too many to tell.
fn has_stuck_model(theory: &Theory) -> Option<bool> {
    let (signature, mut is_sure) = (&theory.signature, true);
    let axioms = signature.parse(&theory.conjunction());
    for size in 1..=3 {
        let all = signature.structures(&[size], None, 600)?;
        for model in all.filter(|own| signature.holds(&axioms, own)) {
            match has_model(signature, &axioms, &[size + 1], Some(&model)) {
                Some(false) => return Some(true),
                grows => is_sure &= grows.is_some(),
            }
        }
    }
    is_sure.then_some(false)
}

fn has_small_model(signature: &Signature, sentence: &str) -> Option<bool> {
    let whole = signature.parse(sentence);
    let found: Vec<_> = vectors(1, 3).iter().map(|sizes| has_model(signature, &whole, sizes, None)).collect();
    if found.contains(&Some(true)) { Some(true) } else { found.iter().all(Option::is_some).then_some(false) }
}

#[test]
fn no_accepted_mutant_claims_something_false() {
    let (folder, mut accepted, mut false_claims) = (tempfile::tempdir().unwrap(), 0, 0);
    for seed in seeds(220).filter(|seed| seed % 4 != 1) {
        let ((theory, formula, signature), mut rng, mut session) =
            (question(seed), Rng::with_seed(seed), hasty());
        let is_smoothness = rng.bool();
        let command = if is_smoothness { ":smooth T".into() } else { format!(":sat {formula} in T") };
        let reply = ask(&mut session, &format!("{}{command}", theory.declaration("T")));
        let Some(text) = exported(&mut session, folder.path()) else { continue };
        let (answer, body) = (reply["answer"].as_str().unwrap(), text.split_once("\nbecause\n").unwrap().1);
        // Brute force can deny a model only within its reach.
        let is_small = reply["model"]["sizes"]["U"].as_u64().is_some_and(|size| size <= 3);
        for _ in 0..4 {
            let mut other = Theory { signature: theory.signature.clone(), axioms: theory.axioms.clone() };
            let at = rng.usize(..other.axioms.len());
            match rng.u8(..4) {
                0 => {}
                1 => other.axioms[at] = "true".into(),
                2 => other.axioms[at] = other.signature.sentence(&mut rng, &mut Vec::new()),
                _ => other.axioms.push(other.signature.sentence(&mut rng, &mut Vec::new())),
            }
            let exists = match is_smoothness {
                true => has_stuck_model(&other),
                false => has_small_model(&signature, &format!("{} & {formula}", other.conjunction())),
            };
            let is_false = match answer {
                "yes" | "unsat" => exists == Some(true),
                _ => exists == Some(false) && is_small,
            };
            false_claims += usize::from(is_false);
            for changes in [0, 1, 1, 1, 1, 2, 2, 3] {
                let body =
                    (0..changes).fold(body.to_string(), |body, _| mutated(&mut rng, &format!("{body}\n")));
                let text = format!(
                    "combo-repl proof 1\n{}{command} expect {answer}\nbecause\n{body}",
                    other.declaration("T")
                );
                let is_accepted = is_valid(&text, folder.path());
                assert!(!(is_accepted && is_false), "{text}");
                accepted += usize::from(is_accepted && changes > 0);
            }
        }
    }
    assert!(accepted >= 50 && false_claims >= 30, "{accepted} accepted, {false_claims} false claims");
}

#[test]
fn certificates_of_version_1_stay_valid() {
    for file in files_in("tests/certificates", "proof") {
        assert_eq!(session().run_file(&file)[0].answer(), Some("valid"), "{}", file.display());
    }
}

#[test]
fn a_wrong_certificate_fails_and_a_damaged_one_is_an_error() {
    let text = include_str!("../certificates/order.proof");
    let run = |text: &str| run_with(&[("a.proof", text.as_bytes())], &["a.proof"]);
    let valid = run(text);
    assert!(valid.status == 0 && valid.stdout.starts_with("valid: :sat "), "{}", valid.stdout);
    let wrong = run(&text.replace("-> x < z", "-> z < x"));
    assert!(wrong.status == 1 && wrong.stdout.contains("it is not a premise"), "{}", wrong.stdout);
    let deep = format!("argument {}", "vacuous ".repeat(100_000));
    for (damaged, message) in [
        (&text[..text.len() - 60], "breaks off"),
        (&text.replace("proof 1", "proof 9"), "version"),
        (&text.replace("\nt3 ", "\nt4 "), "expected"),
        (&text.replace("argument", &deep), "nested too deeply"),
    ] {
        let run = run(damaged);
        assert!(
            run.status == 2 && run.stderr.contains(message) && run.stderr.contains("a.proof:"),
            "{}",
            run.stderr
        );
    }
    let huge = run(&format!("{text}{}", " ".repeat(65 << 20)));
    assert!(huge.status == 2 && huge.stderr.contains("larger than the limit"));
}

#[test]
fn what_is_trusted_has_no_certificate() {
    let script =
        "theory Small { axiom card(U) <= 1; }\n:sat a < b in TotalOrder + Small via nelson_oppen unchecked";
    let mut session = session();
    assert_eq!(ask(&mut session, script)["checked"], false);
    let refusal = session.run(":export \"never.proof\"");
    assert!(refusal[0].kind() == ReplyKind::Error && refusal[0].text().contains("without its precondition"));
}

#[test]
fn other_formats_are_checked_on_a_flag() {
    let files: &[(&str, &[u8])] = &[
        ("a.smt2", b"(declare-const x Int)(assert (< (* 2 x) 2))(check-sat)(assert (< 0 x))(check-sat)"),
        ("a.p", b"fof(a, axiom, ![X]: p(X)). fof(c, conjecture, p(c))."),
    ];
    let checked = |flags: &[&str]| {
        run_with(files, &[flags, &["--json", "a.smt2", "a.p"]].concat())
            .stdout
            .matches("\"checked\":true")
            .count()
    };
    assert_eq!([checked(&[]), checked(&["--check"])], [0, 3]);
}
