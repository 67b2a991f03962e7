//! Flags, exit statuses, files that the program writes, and solver processes.

use crate::support::{PROGRAM, execute, run_with};
use serde_json::Value;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

#[test]
fn exit_statuses() {
    let status = |arguments: &[&str]| run_with(&[], arguments).status;
    assert_eq!(status(&["-e", ":smooth Graph expect yes"]), 0);
    assert_eq!(status(&["-e", ":smooth Graph expect no"]), 1);
    assert_eq!(status(&["-e", ":smooth Grap"]), 2);
    assert_eq!(status(&["missing.thy"]), 2);
    assert_eq!(status(&["--timeout", "soon"]), 2);
    let piped = execute(PROGRAM, Path::new("."), &[], b"theory T {\n pred p;\n}\n:sat p & ~p expect sat\n");
    assert!(piped.status == 1 && piped.stdout.starts_with("unsat") && !piped.stdout.contains('\x1b'));
}

#[test]
fn json_is_one_line_for_each_answer() {
    let run = run_with(&[], &["--json", "-e", ":mincard a < b in TotalOrder\n:smooth Group"]);
    let lines: Vec<Value> = run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!([&lines[0]["answer"], &lines[1]["answer"]], ["2", "no"]);
    assert!(lines.len() == 2 && lines.iter().all(|line| line["model"].is_object()));
}

#[test]
fn the_time_limit_gives_unknown_and_the_script_goes_on() {
    let run =
        run_with(&[], &["--timeout", "0.2", "-e", ":count 12 in Semigroup expect unknown\n:show Graph"]);
    assert!(run.status == 0 && run.stdout.contains(":set timeout") && run.stdout.contains("theory Graph"));
}

#[test]
fn a_saved_session_loads_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let run = |script: &str| execute(PROGRAM, folder.path(), &["-e", script], b"");
    let work = "theory T extends TotalOrder { const c; }\nfunc f/1;\n:use T\nassert c < f(c);\n:push\nassert f(c) < c;";
    assert_eq!(run(&format!("{work}\n:save \"work.thy\"")).status, 0);
    let again =
        run(":load \"work.thy\"\n:sat expect unsat\n:pop\n:sat expect sat\n:sat f(c) = c expect unsat");
    assert_eq!(again.status, 0, "{}", again.stderr);
}

#[test]
fn imports_are_relative_and_cycles_are_named() {
    let files: &[(&str, &[u8])] = &[
        ("main.thy", b"import \"lib/a.thy\";\n:smooth B expect yes"),
        ("lib/a.thy", b"import \"b.thy\";"),
        ("lib/b.thy", b"theory B { pred P/1; }"),
        ("x.thy", b"import \"y.thy\";"),
        ("y.thy", b"import \"x.thy\";"),
    ];
    assert_eq!(run_with(files, &["main.thy"]).status, 0);
    let cycle = run_with(files, &["x.thy"]);
    assert!(cycle.status == 2 && cycle.stderr.contains("cycle"), "{}", cycle.stderr);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut command = Command::new(PROGRAM);
    command.args(["--timeout", "0", "-e", ":set models 1000000\n:models 7 in Semigroup"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    BufReader::new(child.stdout.take().unwrap()).lines().next();
    assert_eq!(String::from_utf8_lossy(&child.wait_with_output().unwrap().stderr), "");
}

#[test]
fn watch_runs_a_file_again_when_it_is_saved() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("watched.thy");
    std::fs::write(&path, ":smooth Graph").unwrap();
    let mut command = Command::new(PROGRAM);
    let mut child =
        command.arg("--watch").arg(&path).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let first = lines.any(|line| line.starts_with("yes"));
    std::fs::write(&path, ":smooth Group # changed").unwrap();
    let second = lines.any(|line| line.starts_with("no"));
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(first && second);
}

#[cfg(unix)]
#[test]
fn a_solver_that_fails_gives_unknown_and_a_reason() {
    let liar = "echo sat; echo '((x 5))'; cat";
    for (solver, seconds, reason) in [
        ("./no-such-solver", "60", "could not be started"),
        ("true", "60", "ended without an answer"),
        ("sleep 1000", "1", "time limit"),
        ("sh -c 'echo nonsense; cat'", "60", "answered `nonsense`"),
        (&format!("sh -c \"{liar}\""), "60", "--smt-solver"),
    ] {
        let query = ":sat x * x = 4 & x < 0 - 1 & x != 0 - 2 in Reals expect unknown";
        let run = run_with(&[], &["--smt-solver", solver, "--timeout", seconds, "-e", query]);
        assert!(run.status == 0 && run.stdout.contains(reason), "{solver}: {}{}", run.stdout, run.stderr);
    }
}

#[test]
fn products_without_a_solver() {
    let run = run_with(
        &[],
        &["-e", ":sat x * y < z & z < x * y in Reals expect unsat\n:sat x * x = 2 in Reals expect unknown"],
    );
    assert!(run.status == 0 && run.stdout.contains("--smt-solver"), "{}{}", run.stdout, run.stderr);
}

#[test]
fn names_stay_text_in_every_output() {
    let folder = tempfile::tempdir().unwrap();
    let script = r#"theory T extends TotalOrder { const `<b>&"\x$|`; }
:mincard `<b>&"\x$|` < y in T
:draw "m.svg"
:draw "m.dot"
:export "m.smt2"
:explain latex"#;
    let run = execute(PROGRAM, folder.path(), &["-e", script], b"");
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(read("m.svg").contains("&lt;b&gt;&amp;") && !read("m.svg").contains("<b>"));
    assert!(read("m.dot").contains(r#"&amp;\"\\x"#), "{}", read("m.dot"));
    assert!(run.status == 0 && !run.stdout.split_once("\\documentclass").unwrap().1.contains("\\x$"));
    let exported = execute(PROGRAM, folder.path(), &["m.smt2"], b"");
    assert!(exported.status == 0 && exported.stdout.starts_with("sat"), "{}", exported.stderr);
}

#[test]
fn a_dash_is_standard_input_and_errors_are_json_lines() {
    let run = execute(
        PROGRAM,
        Path::new("."),
        &["--json", "-", "-e", ":smooth T\n:smooth Tt"],
        b"theory T { pred P/1; }\n",
    );
    let lines: Vec<Value> = run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(run.status == 2 && lines[0]["answer"] == "yes" && run.stderr.contains("unknown theory"));
    assert_eq!(
        lines[1].to_string(),
        r#"{"error":"unknown theory `Tt`","file":"-e","line":2,"column":9,"help":"did you mean `T`?"}"#
    );
}

#[test]
fn completions_and_the_man_page_know_the_flags() {
    assert!(run_with(&[], &["--completions", "bash"]).stdout.contains("--smt-solver"));
    let page = run_with(&[], &["--man"]).stdout;
    assert!(page.contains(".TH combo-repl") && page.contains("timeout") && page.contains(":repair"));
}

#[test]
fn pictures_show_tables_stuck_cells_and_recipes() {
    let folder = tempfile::tempdir().unwrap();
    let draw = |question: &str| {
        assert_eq!(
            execute(PROGRAM, folder.path(), &["-e", &format!("{question}\n:draw \"p.svg\"")], b"").status,
            0
        );
        std::fs::read_to_string(folder.path().join("p.svg")).unwrap()
    };
    assert_eq!(draw(":mincard a * b != b * a in Group").matches("stroke=\"#888888\"").count(), 36);
    let stuck = draw("theory T { func f/1; axiom forall x. f(f(x)) = x & f(x) != x; }\n:smooth");
    assert!(stuck.contains("f(f(new)) = new") && stuck.matches(">?<").count() == 1);
    let recipe = draw(":smooth TotalOrder");
    assert!(recipe.contains(">before<") && recipe.contains(">after<") && recipe.contains(">new<"));
    assert!(draw(":mincard distinct((s : Set), t, u) in Sets").contains(">Elem<"));
    assert!(draw(":sat select(a, 1) = 5 in Ints + Arrays[Index := U, Elem := U]").contains(">else<"));
}
