//! SMT-LIB, TPTP and Mace4 files get the replies that their standards ask for.

use crate::support::{Run, files_in, run_with, seeds};
use fastrand::Rng;

fn run(name: &str, text: &str, flags: &[&str]) -> Run {
    run_with(&[(name, text.as_bytes())], &[flags, &["--timeout", "120", name]].concat())
}

fn verdicts(output: &str) -> Vec<&str> {
    let word = |line| match line {
        "sat" | "unsat" | "unknown" | "no-model" => Some(line),
        _ if str::starts_with(line, "(error \"") => Some("error"),
        _ if line.starts_with("size ") => Some(line),
        _ => line.strip_prefix("% SZS status ")?.split(' ').next(),
    };
    output.lines().filter_map(word).collect()
}

/// The script with the definitions of its printed model in place of its declarations must be satisfiable.
fn assert_model_reads_back(script: &str, output: &str) {
    let mut definitions = output.lines().filter(|line| line.starts_with("  (define-fun"));
    let is_declaration = |line: &str| line.starts_with("(declare-const") || line.starts_with("(declare-fun");
    let lines: Vec<&str> = script
        .lines()
        .map(|line| if is_declaration(line) { definitions.next().unwrap() } else { line })
        .collect();
    assert_eq!(verdicts(&run("a.smt2", &lines.join("\n"), &[]).stdout), ["sat"], "{output}");
}

#[test]
fn each_sample_gives_what_its_first_line_says() {
    for path in ["smt2", "p", "in"].into_iter().flat_map(|own| files_in("tests/standards", own)) {
        let (name, text) =
            (path.file_name().unwrap().to_str().unwrap(), std::fs::read_to_string(&path).unwrap());
        let (expected, found) =
            (text.lines().next().unwrap().split_once("expect: ").unwrap().1, run(name, &text, &[]));
        assert_eq!(verdicts(&found.stdout).join(" "), expected.trim_end_matches(" model"), "{name}");
        assert_eq!(found.status, if expected.to_lowercase().contains("error") { 2 } else { 0 }, "{name}");
        if expected.ends_with(" model") {
            assert_model_reads_back(&text, &found.stdout);
        }
    }
}

#[test]
fn models_read_back() {
    let script = "(declare-sort U 0)(declare-datatypes ((L 1)) ((par (T) ((no) (more (first T) (rest (L T)))))))
(declare-const a U)\n(declare-const b U)\n(declare-fun f (U) (L Bool))\n(declare-const s (Array Int Int))\n(declare-const t (Array Int Int))
(assert (and (distinct (f a) (f b) (as no (L Bool))) (distinct s t) (= (select s 3) 4)))(check-sat)(get-model)";
    assert_model_reads_back(script, &run("a.smt2", script, &[]).stdout);
}

#[test]
fn a_datatype_ends_with_its_scope() {
    let script = "(push)(declare-datatype D ((one)))(declare-const x D)(assert (distinct x one))(check-sat)(pop)
        (declare-datatype D ((one) (two)))(declare-const x D)(assert (distinct x one))(check-sat)(get-value (x))(get-assertions)";
    assert_eq!(run("a.smt2", script, &[]).stdout, "unsat\nsat\n((x two))\n((distinct x one))\n");
}

#[test]
fn tff_rounds_as_its_standard_says() {
    let equations = [
        "$quotient_e(-7, 2) = -4",
        "$quotient_e(7, -2) = -3",
        "$quotient_t(-7, 2) = -3",
        "$quotient_t(-7, -2) = 3",
        "$quotient_f(7, -2) = -4",
        "$quotient_f(-7, -2) = 3",
        "$remainder_e(-7, -2) = 1",
        "$remainder_t(-7, 2) = -1",
        "$remainder_f(7, -2) = -1",
        "$floor(-1.5) = -2.0",
        "$ceiling(-1.5) = -1.0",
        "$truncate(-3/2) = -1/1",
        "$round(2.5) = 2.0",
        "$round(3.5) = 4.0",
        "$to_int(-0.5) = -1",
        "$quotient(1, 2) = 1/2",
        "$let([f: $int > $int, c: $int], [f(X) := $sum(X, 1), c := 2], f(c)) = 3",
    ];
    for equation in equations {
        let problem = format!("tff(a, conjecture, {equation}).");
        assert_eq!(verdicts(&run("a.p", &problem, &[]).stdout), ["Theorem"], "{equation}");
    }
}

#[test]
fn szs_output_reads_back() {
    let axioms = "fof(a, axiom, ![X]: ?[Y]: (r(X, Y) & X != Y)).";
    for (goal, form, status) in
        [("?[X, Y]: X != Y", "Refutation", "Unsatisfiable"), ("![X]: r(X, X)", "FiniteModel", "Satisfiable")]
    {
        let printed = run("a.p", &format!("{axioms} fof(c, conjecture, {goal})."), &["--szs-output"]).stdout;
        assert!(
            printed.contains(&format!("% SZS output start {form} for a\n"))
                && printed.ends_with(&format!("% SZS output end {form} for a\n"))
        );
        let asserted = ["fi_domain", "fi_functors", "fi_predicates"]
            .iter()
            .fold(printed, |text, role| text.replace(role, "axiom"));
        assert_eq!(verdicts(&run("b.p", &format!("{asserted}{axioms}"), &[]).stdout), [status]);
    }
}

#[test]
fn mace_files_are_theories_and_have_arithmetic() {
    let file = "formulas(assumptions). f(f(x)) = x # label(twice). f(0) = 2. end_of_list. formulas(goals). f(x) != x. end_of_list.";
    let found = run_with(
        &[("a.in", file.as_bytes())],
        &["-e", "import \"a.in\" as T;\n:show T\n:mincard in T expect 3"],
    );
    assert!(
        found.status == 0 && found.stdout.contains("twice") && found.stderr.contains("goals"),
        "{}",
        found.stderr
    );
    let queens = "set(arithmetic). assign(max_megs, 5). formulas(a). x != z -> q(x) != q(z) & abs(z -- x) != abs(q(z) -- q(x)). end_of_list.";
    let found = run("a.in", queens, &[]);
    assert!(
        found.stdout.starts_with("size 4\n")
            && ["[1,3,0,2]", "[2,0,3,1]"].iter().any(|own| found.stdout.contains(own))
    );
    assert!(found.stderr.contains("ignored") && found.stderr.contains("max_megs"));
}

/// A linear formula, and its truth at each point of a box, where the last variable varies fastest.
fn bounded_formula(rng: &mut Rng, variables: usize, depth: usize) -> (String, Vec<bool>) {
    const WIDTH: usize = 7;
    let number = |n: i64| if n < 0 { format!("(- {})", -n) } else { n.to_string() };
    if depth == 0 {
        let (factors, bound, divisor, kind) = (
            Vec::from_iter((0..variables).map(|_| rng.i64(-3..4))),
            rng.i64(-4..9),
            rng.i64(1..4),
            rng.usize(..3),
        );
        let sum: String =
            factors.iter().enumerate().map(|(at, &own)| format!(" (* {} v{at})", number(own))).collect();
        let holds = |point: usize| {
            let total: i64 = factors
                .iter()
                .rev()
                .enumerate()
                .map(|(at, own)| own * (point / WIDTH.pow(at as u32) % WIDTH) as i64)
                .sum();
            [
                total.div_euclid(divisor) < bound,
                total.div_euclid(divisor) == bound,
                total.rem_euclid(divisor) == 0,
            ][kind]
        };
        let (head, operation, side) = [("<", "div", bound), ("=", "div", bound), ("=", "mod", 0)][kind];
        return (
            format!("({head} ({operation} (+ 0{sum}) {divisor}) {})", number(side)),
            (0..WIDTH.pow(variables as u32)).map(holds).collect(),
        );
    }
    let (is_all, is_and) = (rng.bool(), rng.bool());
    let [(first, a), (second, b)] = [0, depth - 1].map(|depth| bounded_formula(rng, variables + 1, depth));
    let both: Vec<bool> = a.iter().zip(b).map(|(&a, b)| if is_and { a && b } else { a || b }).collect();
    let (quantifier, link) = if is_all { ("forall", "=>") } else { ("exists", "and") };
    let text = format!(
        "({quantifier} ((v{variables} Int)) ({link} (<= 0 v{variables} 6) ({} {first} {second})))",
        if is_and { "and" } else { "or" }
    );
    (text, both.chunks(WIDTH).map(|own| own.contains(&!is_all) != is_all).collect())
}

#[test]
fn quantified_arithmetic_agrees_with_brute_force() {
    let (mut script, mut expected) = ("(declare-const v0 Int)(assert (<= 0 v0 6))".to_string(), Vec::new());
    for seed in seeds(120) {
        let (formula, truths) = bounded_formula(&mut Rng::with_seed(seed), 1, 1 + seed as usize % 2);
        script += &format!("(push)(assert {formula})(check-sat)(pop)\n");
        expected.push(if truths.contains(&true) { "sat" } else { "unsat" });
    }
    assert_eq!(verdicts(&run("a.smt2", &script, &[]).stdout), expected);
    assert!(expected.contains(&"sat") && expected.contains(&"unsat"));
}
