//! Every `expect` in the case files, the examples and the benchmark problems holds.

use crate::support::{files_in, session};
use combo_repl::ReplyKind;

fn run_folder(folder: &str) {
    for file in files_in(folder, "thy") {
        let replies = session().run_file(&file);
        let bad: Vec<&str> = replies
            .iter()
            .filter(|reply| reply.kind() != ReplyKind::Output)
            .map(|reply| reply.text())
            .collect();
        assert!(bad.is_empty(), "{}", bad.join("\n"));
        let text = std::fs::read_to_string(&file).unwrap();
        let asked = text.lines().filter(|line| line.starts_with(':') && line.contains(" expect ")).count();
        let answered = replies.iter().filter(|reply| reply.answer().is_some()).count();
        assert!(asked > 0 && answered >= asked, "{}: {answered} of {asked}", file.display());
    }
}

#[test]
fn case_files() {
    run_folder("tests/cases");
}

#[test]
fn examples_and_errors_in_the_papers() {
    run_folder("examples");
}

#[test]
fn smallest_model_benchmarks() {
    run_folder("benches/problems");
}
