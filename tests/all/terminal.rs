//! The prompt, in a real pseudo-terminal.

use crate::support::PROGRAM;
use rexpect::session::{Options, PtySession, spawn_with_options};
use std::path::Path;
use std::process::Command;

pub const PROMPT: &str = "combo-repl> ";
pub const CONTINUATION: &str = "       ...> ";

/// A prompt that keeps its files and history in `folder`.
pub fn prompt(folder: &Path, terminal: &str) -> PtySession {
    let mut command = Command::new(PROGRAM);
    command.args(["--timeout", "0"]).current_dir(folder).env("TERM", terminal).env("NO_COLOR", "1");
    command.env("COLUMNS", "110").env("HOME", folder).env("XDG_DATA_HOME", folder);
    let options = Options::new().timeout_ms(Some(120_000)).strip_ansi_escape_codes(true);
    let mut terminal = spawn_with_options(command, options).unwrap();
    terminal.exp_string(PROMPT).unwrap();
    terminal
}

/// Types `keys`, and waits for `reply` and then for the next prompt.
fn types(terminal: &mut PtySession, keys: &str, reply: &str) {
    terminal.send(keys).unwrap();
    terminal.flush().unwrap();
    terminal.exp_string(reply).unwrap();
    terminal.exp_string(PROMPT).unwrap();
}

#[test]
fn ctrl_c_stops_a_search_and_keeps_the_declarations() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = prompt(folder.path(), "xterm");
    types(&mut terminal, "theory Mine extends Semigroup {}\r", "defined Mine");
    terminal.send_line(":count 9 in Mine").unwrap();
    // The progress line shows that the search is under way.
    terminal.exp_regex(r"\d+ models").unwrap();
    types(&mut terminal, "\x03", "interrupted");
    types(&mut terminal, ":count 2 in Mine\r", "5: ");
    terminal.send_control('d').unwrap();
    terminal.exp_eof().unwrap();
}

#[test]
fn unfinished_input_waits_and_wrong_input_does_not() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = prompt(folder.path(), "xterm");
    terminal.send_line("theory T {").unwrap();
    terminal.exp_string(CONTINUATION.trim()).unwrap();
    types(&mut terminal, "pred P/1; }\r", "defined T");
    types(&mut terminal, "theory T { prd\r", "did you mean `pred`");
    types(&mut terminal, "\x1b[200~theory V {\n  const c;\n}\n:smooth V\x1b[201~\r", "V is smooth");
}

#[test]
fn completion_and_history() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("my-axioms.thy"), "theory Loaded { func successor/1; }").unwrap();
    let mut terminal = prompt(folder.path(), "xterm");
    types(&mut terminal, ":load \"my-a\t\r", "defined Loaded");
    types(&mut terminal, ":sat succ\t(x) = x in Loa\t\r", "sat: satisfiable in Loaded");
    types(&mut terminal, ":smo\t TotalO\t\r", "TotalOrder is smooth");
    terminal.send_line(":quit").unwrap();
    terminal.exp_eof().unwrap();
    types(&mut prompt(folder.path(), "xterm"), "\x1b[A\x1b[A\r", "TotalOrder is smooth");
}

#[test]
fn latex_names_become_symbols_and_replies_wrap() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = prompt(folder.path(), "xterm");
    types(
        &mut terminal,
        "theory T { pred \\sqsubseteq\t/2; axiom \\foral\t x. x \\sqsubseteq\t x; }\r",
        "defined T (1 symbol, 1 axiom)",
    );
    terminal.send_line(":help stably-finite").unwrap();
    let printed = terminal.exp_string("Example").unwrap();
    let words: Vec<&str> = printed.split_whitespace().collect();
    assert!(printed.lines().skip(1).all(|line| line.trim_end().len() <= 110), "{printed}");
    assert!(words.join(" ").contains(
        "no larger in any sort. With one sort, this says that every satisfiable formula has a finite model."
    ));
}
