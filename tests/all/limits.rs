//! Deep, large and damaged input.

use crate::formats::samples;
use crate::support::{run_with, seeds};
use combo_repl::Session;
use fastrand::Rng;
use std::time::Duration;

fn nested(open: &str, middle: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), middle, &close.repeat(depth)].concat()
}

/// A file in each format, nested this deep, and its answer.
fn deep_files(depth: usize) -> [(&'static str, String, &'static str); 5] {
    [
        ("a.thy", format!(":sat {} & x != y", nested("~(~(", "x = y", "))", depth / 2)), "unsat"),
        ("a.thy", format!("func f/1;\n:sat f(x) = x & {} != x", nested("f(", "x", ")", depth)), "unsat"),
        ("a.thy", format!(":sat {} < x in Ints", nested("(1 + ", "x", ")", depth)), "unsat"),
        (
            "a.smt2",
            format!("(declare-const p Bool)(assert {})(check-sat)", nested("(and p ", "p", ")", depth)),
            "sat",
        ),
        (
            "a.p",
            format!("fof(a, conjecture, {}).", nested("(p => ", "p", ")", depth)),
            "% SZS status Theorem",
        ),
    ]
}

#[test]
fn nesting_five_thousand_deep_works() {
    for (name, text, answer) in deep_files(5000) {
        let run = run_with(&[(name, text.as_bytes())], &["--timeout", "120", name]);
        assert!(run.status == 0 && run.stdout.starts_with(answer), "{}: {}", &text[..40], run.stderr);
    }
}

#[test]
fn far_deeper_nesting_is_refused_briefly() {
    for (name, text, _) in deep_files(300_000) {
        let run = run_with(&[(name, text.as_bytes())], &[name]);
        assert!(
            run.status == 2 && run.stderr.contains("nested") && run.stderr.len() < 2000,
            "{}",
            &text[..40]
        );
    }
}

#[test]
fn a_hundred_thousand_literals_work() {
    let chain: String = (0..100_000).map(|i| format!("x{i} = x{} & ", i + 1)).collect();
    let declared: String = (0..100_000).map(|i| format!("const c{i};")).collect();
    let script = format!("{declared}\n:sat {chain} x0 != x100000 expect unsat");
    assert_eq!(run_with(&[("a.thy", script.as_bytes())], &["--timeout", "120", "a.thy"]).status, 0);
}

#[test]
fn a_grounding_too_big_for_memory_is_unknown() {
    let script = "theory T { func f/6; axiom forall x. f(x, x, x, x, x, x) = x; }\n:count 200 expect unknown";
    let run = run_with(&[], &["--timeout", "120", "-e", script]);
    assert!(run.status == 0 && run.stdout.contains("memory"), "{}", run.stdout);
}

/// Cuts, repeats and swaps pieces of `text`, and drops in troublesome ones.
fn damaged(rng: &mut Rng, text: &str) -> String {
    const PIECES: &[&str] = &[
        "(",
        ")",
        "0",
        "99999999999999999999999",
        "\"",
        "|",
        "`",
        "'",
        "∀",
        "\0",
        "-",
        ",",
        "()",
        "~",
        "\n",
    ];
    let mut pieces: Vec<&str> = text.split_inclusive(|c: char| !c.is_alphanumeric()).collect();
    for _ in 0..rng.usize(1..4) {
        let (at, other) = (rng.usize(..pieces.len()), rng.usize(..pieces.len()));
        match rng.u8(..5) {
            0 => pieces[at] = "",
            1 => pieces[at] = pieces[other],
            2 => pieces.swap(at, other),
            3 => pieces[at] = PIECES[rng.usize(..PIECES.len())],
            _ => pieces.insert(at, PIECES[rng.usize(..PIECES.len())]),
        }
    }
    pieces.concat()
}

#[test]
fn damaged_files_never_cause_a_fault() {
    let (samples, folder) = (samples(), tempfile::tempdir().unwrap());
    std::fs::write(folder.path().join("group.ax"), include_bytes!("../formats/group.ax")).unwrap();
    for seed in seeds(600) {
        let (name, text) = &samples[seed as usize % samples.len()];
        let (path, text) = (folder.path().join(name), damaged(&mut Rng::with_seed(seed), text));
        std::fs::write(&path, &text).unwrap();
        if name.ends_with(".g6") {
            let run = run_with(&[(name, text.as_bytes())], &["--colors", "3", name]);
            assert!(matches!(run.status, 0 | 2) && !run.stderr.contains("panicked"), "{text}");
            continue;
        }
        let mut session = Session::new();
        session.set_timeout(Some(Duration::from_millis(20)));
        let replies = session.run_file(&path);
        assert!(replies.iter().all(|reply| !reply.text().contains("internal error")), "seed {seed}:\n{text}");
    }
}
