//! The checks that need Z3, cvc5, Coq, LaTeX, Neovim or the corpus. `.ci/run` runs them: `cargo test -- --ignored`.

use crate::certificates::each_answer;
use crate::support::random::{INGREDIENTS, Theory};
use crate::support::{PROGRAM, answer, ask, execute, files_in, seeds, session};
use combo_repl::Session;
use fastrand::Rng;
use std::path::Path;
use std::time::Duration;

/// Z3's answers. Its limit is about this long, but in steps, so that a busy machine confirms as much.
fn z3(script: &str, milliseconds: u32) -> Vec<String> {
    let limits = [format!("rlimit={}", 2000 * milliseconds), format!("-t:{}", 5 * milliseconds)];
    // On a few inputs it heeds neither.
    let run = execute("z3", Path::new("."), &["-in", "-T:12", &limits[0], &limits[1]], script.as_bytes());
    assert!(!run.stdout.contains("(error"), "{}\n{script}", run.stdout);
    let mut answers: Vec<String> = run.stdout.lines().map(String::from).collect();
    if answers.pop_if(|last| last == "timeout").is_some() {
        answers.resize(script.matches("(check-sat").count(), "unknown".into());
    }
    answers
}

/// Has Z3 check the last answer's obligations; returns the status of each, and whether Z3 confirmed it.
fn confirm(session: &mut Session, context: &str, milliseconds: u32) -> Vec<(String, bool)> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof.smt2");
    assert!(session.run(&format!(":export \"{}\"", path.display())).is_empty());
    let text = std::fs::read_to_string(path).unwrap();
    let expected: Vec<&str> =
        text.lines().filter_map(|line| line.strip_prefix("(set-info :status ")?.strip_suffix(')')).collect();
    let found = z3(
        &text.lines().filter(|line| !line.starts_with("(set-info")).collect::<Vec<_>>().join("\n"),
        milliseconds,
    );
    assert_eq!(found.len(), expected.len(), "{context}");
    assert!(
        found.iter().zip(&expected).all(|(found, expected)| found == expected || found == "unknown"),
        "Z3 says {found:?}, not {expected:?}: {context}"
    );
    // Z3 confirms nothing of ours by refuting `false`.
    let is_trivial = |block: &str| block.contains("(assert false)") || !block.contains("(assert");
    let blocks = text.split("(check-sat)");
    expected
        .iter()
        .zip(found)
        .zip(blocks)
        .filter(|(_, block)| !is_trivial(block))
        .map(|((&status, found), _)| (status.into(), found == status))
        .collect()
}

fn confirmed(obligations: &[(String, bool)]) -> usize {
    obligations.iter().filter(|(_, confirmed)| *confirmed).count()
}

#[test]
#[ignore = "needs Z3"]
fn case_files_have_obligations_that_z3_confirms() {
    let mut all = Vec::new();
    for file in files_in("tests/cases", "thy") {
        each_answer(&file, |session, line, _| {
            if !line.contains("unchecked") {
                all.extend(confirm(session, line, 2000));
            }
        });
    }
    // Z3 finds no infinite models, so more of the `sat` obligations stay open.
    for (status, percent) in [("unsat", 95), ("sat", 85)] {
        let own: Vec<_> = all.iter().filter(|(own, _)| own == status).cloned().collect();
        println!("Z3 confirmed {} of {} `{status}` obligations", confirmed(&own), own.len());
        assert!(own.len() >= 80 && confirmed(&own) * 100 >= own.len() * percent);
    }
}

#[test]
#[ignore = "needs Z3"]
fn z3_agrees_on_mixed_formulas() {
    let (mut session, mut count) = (session(), 0);
    session.run(INGREDIENTS);
    for seed in seeds(260) {
        let query = crate::methods::mixed_query(seed);
        assert_ne!(answer(&mut session, &query), "unknown", "{query}");
        count += confirmed(&confirm(&mut session, &query, 200));
    }
    println!("Z3 confirmed {count} answers");
    assert!(count > 200);
}

#[test]
#[ignore = "needs Z3"]
fn z3_confirms_the_property_sheets_of_random_theories() {
    let mut count = 0;
    for seed in seeds(60) {
        let (mut rng, mut session) = (Rng::with_seed(seed), session());
        let theory = [
            Theory::relational,
            Theory::equational,
            |rng: &mut Rng| Theory::arbitrary(rng, 1),
            |rng: &mut Rng| Theory::arbitrary(rng, 2),
        ][seed as usize % 4](&mut rng);
        session.set_timeout(Some(Duration::from_secs(1)));
        let script = theory.declaration("T") + if seed % 8 == 3 { ":check T wrt A" } else { ":check" };
        ask(&mut session, &script);
        count += confirmed(&confirm(&mut session, &script, 100));
    }
    println!("Z3 confirmed {count} obligations");
    assert!(count > 200);
}

/// The operators of random SMT-LIB terms, by sort: `B`ool, `I`nt, `R`eal, `U`, and arrays `A`, `N` and `M`.
fn smtlib_term(rng: &mut Rng, sort: char, depth: usize, features: &str) -> String {
    let (leaves, shapes): (&[&str], &[&str]) = match sort {
        'B' => (
            &["p", "q"],
            &[
                "(and #B #B)",
                "(or #B #B)",
                "(not #B)",
                "(xor #B #B)",
                "(=> #B #B #B)",
                "(ite #B #B #B)",
                "(= #B #B)",
                "(= #I #I)",
                "(<= #I #I)",
                "(< #I #I #I)",
                "(distinct #I #I #I)",
                "(< #R #R)",
                "(>= #R #R)",
                "(= #R #R)",
                "(= #U #U)",
                "(distinct #U #U #U)",
                "(P #U #B)",
                "(= #A #A)",
                "(= #N #N)",
                "(select #M #U)",
                "(= #M #M)",
                "(is_int #R)",
                "(let ((p #B) (q p)) #B)",
            ],
        ),
        'I' => (
            &["i", "j", "k", "0", "1", "(- 2)", "5"],
            &[
                "(+ #I #I)",
                "(- #I #I)",
                "(* 3 #I)",
                "(* (- 2) #I)",
                "(ite #B #I #I)",
                "(ite #B 1 (ite #B 2 0))",
                "(div #I 3)",
                "(mod #I (- 4))",
                "(abs #I)",
                "(h #I)",
                "(size #U)",
                "(select #A #I)",
                "(sum #A)",
                "(to_int #R)",
            ],
        ),
        'R' => (
            &["x", "y", "0.5", "2.0"],
            &["(+ #R #R)", "(- #R)", "(/ #R 3.0)", "(ite #B #R #R)", "(r #R #U)", "(to_real #I)"],
        ),
        'U' => (&["a", "b", "c"], &["(f #U)", "(g #U #U)", "(ite #B #U #U)", "(name #I)"]),
        'A' => (&["s", "t"], &["(store #A #I #I)", "(ite #B #A #A)", "(select #N #U)"]),
        'N' => (&["n", "o"], &["(store #N #U #A)"]),
        _ => (&["m", "w"], &["(store #M #U #B)"]),
    };
    let allowed: Vec<&&str> = shapes
        .iter()
        .filter(|shape| shape.split('#').skip(1).all(|rest| features.contains(&rest[..1])))
        .collect();
    let Some(shape) = rng.choice(allowed).filter(|_| depth > 0 && (sort == 'B' || rng.u8(..3) > 0)) else {
        return leaves[rng.usize(..leaves.len())].into();
    };
    let mut parts = shape.split('#');
    let head = parts.next().unwrap().to_string();
    parts.fold(head, |text, rest| {
        text + &smtlib_term(rng, rest.chars().next().unwrap(), depth - 1, features) + &rest[1..]
    })
}

#[test]
#[ignore = "needs Z3"]
fn z3_agrees_on_random_smtlib_scripts() {
    let constants = [
        ("p q", "Bool"),
        ("i j k", "Int"),
        ("x y", "Real"),
        ("a b c", "U"),
        ("s t", "(Array Int Int)"),
        ("n o", "(Array U (Array Int Int))"),
        ("m w", "(Array U Bool)"),
    ];
    let constants: String = constants
        .iter()
        .flat_map(|(names, sort)| names.split(' ').map(move |name| format!("(declare-const {name} {sort})")))
        .collect();
    let functions = "(declare-fun f (U) U)(declare-fun g (U U) U)(declare-fun P (U Bool) Bool)(declare-fun h (Int) Int)(declare-fun size (U) Int)(declare-fun name (Int) U)(declare-fun r (Real U) Real)(declare-fun sum ((Array Int Int)) Int)";
    let (folder, mut compared, mut open) = (tempfile::tempdir().unwrap(), 0, 0);
    for seed in seeds(300) {
        let (mut rng, features) = (
            Rng::with_seed(seed),
            ["BU", "BI", "BR", "BIU", "BIA", "BIRU", "BIUANM", "BUM"][seed as usize % 8],
        );
        let step = |_| {
            format!(
                "(assert {})(assert {})\n(check-sat)\n",
                smtlib_term(&mut rng, 'B', 4, features),
                smtlib_term(&mut rng, 'B', 3, features)
            )
        };
        let script =
            format!("(declare-sort U 0){constants}{functions}\n{}", (0..8).map(step).collect::<String>());
        std::fs::write(folder.path().join("random.smt2"), &script).unwrap();
        let ours = execute(PROGRAM, folder.path(), &["--timeout", "2", "random.smt2"], b"");
        assert!(ours.status == 0 && !ours.stderr.contains("recheck"), "{}\n{script}", ours.stderr);
        for (ours, theirs) in ours.stdout.lines().zip(z3(&script, 1000)) {
            assert!(
                ours == theirs || ours == "unknown" || theirs == "unknown",
                "{ours}, but Z3 says {theirs}:\n{script}"
            );
            (compared, open) = (compared + 1, open + usize::from(ours == "unknown" && theirs != "unknown"));
        }
    }
    println!("{compared} answers compared; {open} were unknown here but not to Z3");
    assert!(compared > 2000 && open * 100 < compared);
}

/// Linear arithmetic with quantifiers over `v0`, `v1`, ..., whose sorts are `sorts` in turn.
fn quantified_formula(rng: &mut Rng, sorts: &[&str], variables: usize, depth: usize) -> String {
    match (depth, rng.u8(..5)) {
        (0, _) => {
            let mut summand = || {
                let (variable, factor) =
                    (format!("v{}", rng.usize(variables.saturating_sub(3)..variables)), rng.u8(1..4));
                if rng.u8(..6) == 0 && sorts.len() > 1 {
                    format!("(to_int (* {factor}.5 {variable}))")
                } else {
                    format!("(* {factor} {variable})")
                }
            };
            let sides = format!("(+ {} {}) (- {} {})", summand(), summand(), summand(), rng.u8(..9));
            format!("({} {sides})", ["<", "<=", "=", "distinct"][rng.usize(..4)])
        }
        (_, kind @ (0 | 1)) => {
            let body = quantified_formula(rng, sorts, variables + 1, depth - 1);
            format!(
                "({} ((v{variables} {})) {body})",
                ["forall", "exists"][kind as usize],
                sorts[variables % sorts.len()]
            )
        }
        (_, kind) => {
            let [a, b] = [(); 2].map(|()| quantified_formula(rng, sorts, variables, depth - 1));
            format!("({} {a} {b})", ["and", "or", "=>"][kind as usize - 2])
        }
    }
}

#[test]
#[ignore = "needs Z3"]
fn z3_agrees_on_quantified_arithmetic() {
    let (mut theirs, mut ours) = (0, 0);
    for seed in seeds(150) {
        let sorts = [&["Int"][..], &["Real"], &["Int", "Real"]][seed as usize % 3];
        let body = quantified_formula(&mut Rng::with_seed(seed), sorts, 3, 3);
        let script = format!(
            "(declare-const v0 {0})(declare-const v1 {1})(assert (forall ((v2 {0})) {body}))(check-sat)",
            sorts[0],
            sorts[sorts.len() - 1]
        );
        let found =
            crate::support::run_with(&[("a.smt2", script.as_bytes())], &["--timeout", "2", "a.smt2"]).stdout;
        let expected = z3(&script, 100).remove(0);
        assert!(
            found.trim() == expected || found.trim() == "unknown" || expected == "unknown",
            "{found}{script}"
        );
        (theirs, ours) = (
            theirs + usize::from(expected != "unknown"),
            ours + usize::from(expected != "unknown" && found.trim() == expected),
        );
    }
    println!("of {theirs} quantified formulas that Z3 decides, {ours} are decided here");
    assert!(theirs > 100 && ours * 100 >= theirs * 90);
}

#[test]
#[ignore = "needs Z3 and cvc5"]
fn other_solvers_read_the_standard_theories() {
    let folder = tempfile::tempdir().unwrap();
    for file in files_in("stdlib-theories", "thy") {
        let (name, path) = (file.file_stem().unwrap().to_str().unwrap(), folder.path().join("a.smt2"));
        if let [refusal] = &session().run(&format!(":write \"{}\" {name}", path.display()))[..] {
            assert!(refusal.text().contains("a schema is infinitely many axioms"));
            continue;
        }
        let text = std::fs::read_to_string(&path).unwrap();
        assert_ne!(z3(&text, 50), ["unsat"]);
        assert_eq!(execute("cvc5", folder.path(), &["--parse-only", "a.smt2"], b"").status, 0, "{name}");
        assert_eq!(execute(PROGRAM, folder.path(), &["a.smt2"], b"").stdout, "sat\n", "{name}");
    }
}

#[test]
#[ignore = "needs Z3"]
fn z3_decides_products_of_variables() {
    let script = "func f/1;
:sat x * x < 0 in Reals expect unsat
:sat x * x = 4 & 0 < x in Reals expect sat
:sat x * x = 2 & f(x) != f(0) in Reals expect sat
:sat x * x = y * y & 0 < x & 0 < y & f(x) != f(y) in Reals via nelson_oppen expect unsat
:sat x * x = 2 & y * y = 3 & 0 < x & 0 < y & f(y) < f(x) in Reals + Monotone via tableau expect unsat
:sat x * x = 2 & y * y = 3 & f(y) < f(x) in Reals + Monotone via tableau expect sat
:sat x * y = 7 & 1 < x & 1 < y in Ints expect unsat";
    let run = execute(PROGRAM, Path::new("."), &["--smt-solver", "z3 -in", "-e", script], b"");
    assert!(run.status == 0 && run.stdout.contains("x = 2"), "{}{}", run.stdout, run.stderr);
}

#[test]
#[ignore = "needs the corpus, in $COMBO_CORPUS"]
fn no_answer_on_the_corpus_is_wrong() {
    let corpus =
        std::path::PathBuf::from(std::env::var_os("COMBO_CORPUS").expect("COMBO_CORPUS names the corpus"));
    let mut tally = std::collections::BTreeMap::<&str, (usize, usize)>::new();
    let table = std::fs::read_to_string(corpus.join("expected.tsv")).unwrap();
    for row in table.lines().skip(1) {
        let [file, kind, expected, ..] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("a short row: {row}")
        };
        let run = execute(PROGRAM, &corpus, &["--timeout", "4", file], b"");
        assert_eq!(run.status, 0, "{file}: {}", run.stderr);
        let found: Vec<&str> = match kind {
            "graph" => run.stdout.lines().take(1).collect(),
            "tptp-epr" | "tptp-fo" => run.stdout.split(' ').skip(3).take(1).collect(),
            _ => run.stdout.lines().filter(|line| matches!(*line, "sat" | "unsat" | "unknown")).collect(),
        };
        assert_eq!(found.len(), expected.split(',').count(), "{file}");
        for (found, expected) in found.iter().zip(expected.split(',')) {
            assert!(
                *found == expected || matches!(*found, "unknown" | "Timeout" | "GaveUp" | "MemoryOut"),
                "{file}: {found}, not {expected}"
            );
        }
        let (solved, all) = tally.entry(file.split('/').next().unwrap()).or_default();
        (*solved, *all) = (*solved + usize::from(found.join(",") == expected), *all + 1);
    }
    println!("solved, of all: {tally:?}");
    assert!(tally.len() == 3 && tally.values().all(|(solved, all)| 2 * solved > *all));
}

#[test]
#[ignore = "needs pdflatex"]
fn explanations_in_latex_compile() {
    let (folder, mut session) = (tempfile::tempdir().unwrap(), session());
    let queries =
        include_str!("../snapshots/methods.thy").lines().filter(|line| !line.starts_with(":explain"));
    for line in queries.chain([
        ":check Group",
        ":smooth TotalOrder",
        ":smooth Group",
        ":smooth Lattice",
        ":repair Group",
        ":prove a ⊑ b in PartialOrder[< := ⊑]",
        ":prove a * b = 1 -> b * a = 1 in Group[e := 1]",
        ":smooth Acyclic",
        ":sat is_fork(t) in Trees",
        ":sat tail(l) != nil in Lists",
        ":smooth Sets",
        ":mincard `%é_{\\}$#&^~` < α' in TotalOrder",
    ]) {
        if session.run(line).is_empty() {
            continue;
        }
        std::fs::write(folder.path().join("trace.tex"), session.run(":explain latex")[0].text()).unwrap();
        let run =
            execute("pdflatex", folder.path(), &["-halt-on-error", "-no-shell-escape", "trace.tex"], b"");
        assert_eq!(run.status, 0, "{line}\n{}", run.stdout);
    }
}

#[test]
#[ignore = "needs Coq"]
fn coq_accepts_the_exports_of_the_case_files() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut exports) = (folder.path().join("answer.v"), Vec::new());
    for file in files_in("tests/cases", "thy") {
        each_answer(&file, |session, line, reply| {
            let is_covered =
                line.starts_with(":sat") || line.starts_with(":smooth") || line.starts_with(":prove");
            match &session.run(&format!(":export \"{}\"", path.display()))[..] {
                [] if is_covered => exports.push(std::fs::read_to_string(&path).unwrap()),
                [refusal] if reply["checked"] == true => {
                    assert!(refusal.text().contains("no export to Coq yet"))
                }
                _ => {}
            }
        });
    }
    println!("{} exports to Coq", exports.len());
    assert!(exports.len() >= 90);
    assert!(
        exports.iter().all(|text| !["Admitted", "admit", "\nAxiom", "\nParameter"]
            .iter()
            .any(|word| text.contains(word)))
    );
    let accepts = |name: String, text: &str| {
        std::fs::write(folder.path().join(&name), text).unwrap();
        execute("coqc", folder.path(), &[&name], b"")
    };
    // Loading Coq's library takes longer than most proofs, so several share a run, each in a module.
    let module =
        |(index, text): (usize, &String)| format!("Module Answer{index}.\n{text}\nEnd Answer{index}.\n");
    std::thread::scope(|scope| {
        for half in 0..2 {
            let (accepts, text) = (&accepts, exports.iter().enumerate().skip(half).step_by(2).map(module));
            scope.spawn(move || {
                let run = accepts(format!("half{half}.v"), &text.collect::<String>());
                assert_eq!(
                    run.status,
                    0,
                    "{}",
                    &run.stderr[run.stderr.find("Error").unwrap_or(0).saturating_sub(200)..]
                );
            });
        }
    });
    let mut session = session();
    session.run(&format!(":sat a < b & b < a in PartialOrder\n:export \"{}\"", path.display()));
    let text = std::fs::read_to_string(&path).unwrap();
    assert_eq!(accepts("whole.v".into(), &text).status, 0);
    let weakened = text.replace("Hypothesis irreflexive :", "Hypothesis irreflexive : False ->");
    assert_ne!(accepts("weakened.v".into(), &weakened).status, 0);
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_gets_errors_and_hover_with_the_lines_of_the_manual() {
    let folder = tempfile::tempdir().unwrap();
    let setup =
        include_str!("../../docs/editors.md").split("```lua\n").nth(1).unwrap().split("```").next().unwrap();
    // Neovim 0.7 lacks the shorthand.
    let older = "vim.lsp.start = vim.lsp.start or function(own) vim.lsp.buf_attach_client(0, vim.lsp.start_client(own)) end";
    let script = r#"vim.cmd("edit a.thy")
        vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end)
        local problem, place = vim.diagnostic.get(0)[1], { textDocument = { uri = vim.uri_from_bufnr(0) }, position = { line = 1, character = 10 } }
        io.write(problem.col, " ", problem.message, vim.inspect(vim.lsp.buf_request_sync(0, "textDocument/hover", place, 60000)))
        vim.cmd("qall!")"#;
    let setup = setup.replace("{ \"combo-repl\",", &format!("{{ {PROGRAM:?},"));
    std::fs::write(folder.path().join("test.lua"), [older, &setup, script].join("\n")).unwrap();
    std::fs::write(folder.path().join("a.thy"), "theory T { const 𝒳; axiom 𝒳 = nope; }\n:smooth Graph\n")
        .unwrap();
    let run = execute(
        "nvim",
        folder.path(),
        &["--headless", "--clean", "-n", "-c", "luafile test.lua", "-c", "cquit"],
        b"",
    );
    // Neovim counts bytes, and so has converted the column.
    assert!(
        run.stdout.starts_with("36 undeclared name `nope`") && run.stdout.contains("Graph is shiny"),
        "{}{}",
        run.stdout,
        run.stderr
    );
}

#[test]
#[ignore = "needs nauty"]
fn nauty_agrees_on_counts_of_graphs() {
    let degree = "forall x a b c d. E(x, a) & E(x, b) & E(x, c) & E(x, d) -> ~distinct(a, b, c, d)";
    let claw =
        "forall x a b c. E(x, a) & E(x, b) & E(x, c) & distinct(a, b, c) -> E(a, b) | E(b, c) | E(a, c)";
    for (flags, size, axiom) in [
        ("-uf", "10", "forall x y z w. E(x, y) & E(y, z) & E(z, w) & E(w, x) -> x = z | y = w"),
        ("-uk", "8", "forall a b c d. ~(E(a, b) & E(a, c) & E(a, d) & E(b, c) & E(b, d) & E(c, d))"),
        ("-uD3", "11", degree),
        ("-uF", "9", claw),
        ("-ud2", "8", "forall x. exists a b. a != b & E(x, a) & E(x, b)"),
        (
            "-ud3D3",
            "10",
            &format!("({degree}) & forall x. exists a b c. distinct(a, b, c) & E(x, a) & E(x, b) & E(x, c)"),
        ),
    ] {
        let theirs =
            crate::support::execute("nauty-geng", std::path::Path::new("."), &[flags, size], b"").stderr;
        let script = format!("theory T extends Graph {{ axiom {axiom}; }}\n:count {size} in T");
        let count = crate::support::answer(&mut session(), &script);
        assert!(theirs.contains(&format!(">Z {count} graphs")), "{flags}: {count} against {theirs}");
    }
}
