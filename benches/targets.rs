//! The figures of docs/performance.md that need no peer: `cargo bench --bench targets`.
//!
//! The batch of graphs is measured only if `nauty-geng` is on PATH.

#[path = "support/process.rs"]
mod process;

use process::{Measured, is_on_path, measure};
use std::path::Path;
use std::time::Duration;

const PROGRAM: &str = env!("CARGO_BIN_EXE_combo-repl");
const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

fn run(folder: &Path, arguments: &[&str]) -> Measured {
    measure(&[&[PROGRAM, "--timeout=0"], arguments].concat(), folder, Duration::from_secs(60), None)
}

fn shown(run: &Measured) -> String {
    let time = run.time.map_or("over 60 s".into(), |time| format!("{:.0} ms", time.as_secs_f64() * 1e3));
    format!("{time}, {:.0} MB", run.megabytes)
}

/// Runs a script whose last answer must be `answer`.
fn script(folder: &Path, text: &str, answer: &str) -> String {
    std::fs::write(folder.join("script.thy"), text).unwrap();
    let run = run(folder, &["script.thy"]);
    assert!(run.time.is_none() || run.output.starts_with(&format!("{answer}:")), "{}", run.output);
    shown(&run)
}

fn all(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

/// The times of `command` on every theory that the case files ask `:smooth` about.
fn verdicts(folder: &Path, command: &str) {
    let (mut times, mut megabytes) = (Vec::new(), 0.0f64);
    for file in ["smooth-bsr", "smooth-functions", "smooth-sorted"] {
        let text = std::fs::read_to_string(format!("{PROJECT}/tests/cases/{file}.thy")).unwrap();
        let reworded = |line: &str| match line.strip_prefix(":smooth") {
            Some(rest) => format!(":{command}{}\n", rest.split(" expect ").next().unwrap()),
            None if line.starts_with(':') => String::new(),
            None => format!("{line}\n"),
        };
        std::fs::write(folder.join("script.thy"), text.lines().map(reworded).collect::<String>()).unwrap();
        let run = run(folder, &["--json", "script.thy"]);
        let milliseconds = |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["ms"].as_f64();
        times.extend(run.output.lines().filter_map(milliseconds));
        megabytes = megabytes.max(run.megabytes);
    }
    times.sort_by(f64::total_cmp);
    let (count, median, slowest) = (times.len(), times[times.len() / 2], times[times.len() - 1]);
    println!(
        "| `:{command}` on {count} case theories | median {median:.1} ms, slowest {slowest:.0} ms, {megabytes:.0} MB |"
    );
}

/// `x0 < x1 < ...` in the reals, with `f` telling neighbours apart; `unsat` squeezes two of them together.
fn shared_variables(count: usize, answer: &str) -> String {
    let links = all(count - 1, " & ", |i| format!("x{i} <= x{0} & f(x{i}) != f(x{0})", i + 1));
    let last = if answer == "sat" { count } else { count - 2 };
    format!("theory F {{ func f/1; }}\n:sat {links} & x{} <= x0 + {last} in Ints + F", count - 1)
}

/// The same size of query in theories that are not stably infinite together.
fn shared_with_a_bound(count: usize, answer: &str) -> String {
    let ring = if answer == "sat" { count } else { count - 1 };
    let edges = all(ring, " & ", |i| format!("f(x{i}) != f(x{})", (i + 1) % ring));
    let images = all(count, " & ", |i| format!("g(x{i}) != x{i}"));
    format!(
        "theory F {{ func f/1; }}\ntheory Two {{ func g/1; axiom card(U) <= 2; }}\n:sat {edges} & {images} & f(x{}) = y in F + Two",
        count - 1
    )
}

fn textbook(folder: &Path) {
    println!("\n| File | Questions | Right | Checked | Wrong |\n|---|---|---|---|---|");
    for file in ["textbook.thy", "further.thy", "reports.thy"] {
        let text = std::fs::read_to_string(format!("{PROJECT}/tests/textbook/{file}"))
            .unwrap()
            .replace("# open :", ":");
        std::fs::write(folder.join(file), &text).unwrap();
        let run = measure(&[PROGRAM, "--timeout=2", "--json", file], folder, Duration::from_secs(300), None);
        let expected = text
            .lines()
            .filter(|line| line.starts_with(':'))
            .filter_map(|line| line.split(" expect ").nth(1)?.split(' ').next());
        let mut tally = [0; 4];
        for (line, expected) in run.output.lines().zip(expected) {
            let reply: serde_json::Value = serde_json::from_str(line).unwrap();
            let is_right = reply["answer"] == expected;
            let facts = [true, is_right, reply["checked"] == true, !is_right && reply["answer"] != "unknown"];
            tally.iter_mut().zip(facts).for_each(|(count, holds)| *count += usize::from(holds));
        }
        println!("| `{file}` | {} |", all(4, " | ", |at| tally[at].to_string()));
    }
}

fn batch(folder: &Path) {
    let graphs = measure(&["nauty-geng", "9"], folder, Duration::from_secs(60), None).output;
    std::fs::write(folder.join("graphs.g6"), graphs).unwrap();
    let indexed = run(folder, &["--colors=3", "graphs.g6"]);
    let searched = run(folder, &["--colors=3", "--no-index", "graphs.g6"]);
    assert!(indexed.output == searched.output && indexed.output.lines().count() == 274_668);
    println!("| 3-colouring all 274,668 graphs on 9 vertices | {} |", shown(&indexed));
    println!("| The same with `--no-index` | {} |", shown(&searched));
}

fn growth(folder: &Path) {
    type Family = (&'static str, usize, fn(usize) -> (String, String));
    let families: [Family; 8] = [
        ("Shared variables, `Ints + F`", 30, |n| (shared_variables(n, "unsat"), "unsat".into())),
        ("`:mincard` of a chain in `PartialOrder`", 10, |n| {
            (
                format!(":mincard {} in PartialOrder", all(n - 1, " & ", |i| format!("x{i} < x{}", i + 1))),
                n.to_string(),
            )
        }),
        ("`:smooth` of an order with this many predicates", 3, |n| {
            let upward =
                all(n, " ", |i| format!("pred P{i}/1; axiom forall x y. x < y & P{i}(x) -> P{i}(y);"));
            (format!("theory T extends TotalOrder {{ {upward} }}\n:smooth"), "yes".into())
        }),
        ("Equalities in a conjunction", 10_000, |n| {
            (format!(":sat {} & x0 != x{n}", all(n, " & ", |i| format!("x{i} = x{}", i + 1))), "unsat".into())
        }),
        ("Literals `x < y` in `PartialOrder`", 10_000, |n| {
            (format!(":sat {} in PartialOrder", all(n, " & ", |i| format!("x{i} < y{i}"))), "sat".into())
        }),
        ("The same beside a theory of at most 4 elements", 10_000, |n| {
            let literals = all(n, " & ", |i| format!("x{i} < y{i}"));
            (
                format!(
                    "theory Small {{ func g/1; axiom card(U) <= 4; }}\n:sat {literals} & g(x0) = y1 in PartialOrder + Small"
                ),
                "sat".into(),
            )
        }),
        ("Equality diamonds in a chain", 100, |n| {
            let link = |i| format!("(x{i} = y{i} & y{i} = x{0} | x{i} = z{i} & z{i} = x{0})", i + 1);
            (format!(":sat {} & x0 != x{n}", all(n, " & ", link)), "unsat".into())
        }),
        ("Depth of a term", 500, |n| {
            (format!("func f/1;\n:sat f(x) = x & {}x{} != x", "f(".repeat(n), ")".repeat(n)), "unsat".into())
        }),
    ];
    println!("\n| Growth | N | At N | At 10 N |\n|---|---|---|---|");
    for (name, usual, family) in families {
        let [small, large] =
            [usual, 10 * usual].map(family).map(|(text, answer)| script(folder, &text, &answer));
        println!("| {name} | {usual} | {small} | {large} |");
    }
}

fn main() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    println!("| Task | Measured |\n|---|---|\n| Start-up | {} |", shown(&run(folder, &["-e", ""])));
    verdicts(folder, "smooth");
    verdicts(folder, "check");
    for answer in ["sat", "unsat"] {
        let measured = script(folder, &shared_variables(30, answer), answer);
        println!("| 30 shared variables, `Ints + F`, `{answer}` | {measured} |");
        let measured = script(folder, &shared_with_a_bound(30, answer), answer);
        println!("| 30 shared variables, `F` and a theory of two elements, `{answer}` | {measured} |");
    }
    if is_on_path("nauty-geng") {
        batch(folder);
    }
    textbook(folder);
    growth(folder);
}
