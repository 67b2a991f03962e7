//! What the tests share.

pub mod brute;
pub mod random;

use combo_repl::{ReplyKind, Session};
use serde_json::Value;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

/// A session whose limit no test should reach, even on a busy machine.
pub fn session() -> Session {
    let mut session = Session::new();
    session.set_timeout(Some(std::time::Duration::from_secs(120)));
    session
}

/// Everything that a script prints.
pub fn transcript(script: &str) -> String {
    session().run(script).iter().map(|reply| format!("{}\n", reply.text())).collect()
}

/// The JSON of each answer of a script that must have no error.
pub fn ask_all(session: &mut Session, script: &str) -> Vec<Value> {
    let replies = session.run(script);
    if let Some(bad) = replies.iter().find(|reply| reply.kind() != ReplyKind::Output) {
        panic!("{}\nin:\n{}", bad.text(), &script[..script.floor_char_boundary(3000)]);
    }
    replies.iter().filter_map(|reply| reply.json()).map(|line| serde_json::from_str(line).unwrap()).collect()
}

pub fn ask(session: &mut Session, script: &str) -> Value {
    ask_all(session, script).pop().unwrap()
}

pub fn answer(session: &mut Session, script: &str) -> String {
    ask(session, script)["answer"].as_str().unwrap().into()
}

/// The seeds of a random test; `COMBO_SEEDS=5000` or `COMBO_SEEDS=100..200` runs a longer campaign.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    let Ok(wanted) = std::env::var("COMBO_SEEDS") else { return 0..usual };
    let (first, last) = wanted.split_once("..").unwrap_or(("0", &wanted));
    first.parse().unwrap()..last.parse().unwrap()
}

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_combo-repl");

/// Runs a program in `folder` with this standard input.
pub fn execute(program: &str, folder: &Path, arguments: &[&str], input: &[u8]) -> Run {
    let mut command = Command::new(program);
    let mut child = command
        .args(arguments)
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.to_vec());
    std::thread::spawn(move || stdin.write_all(&input));
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    Run {
        status: output.status.code().unwrap_or(-1),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

/// Runs combo-repl in a new folder that holds `files`.
pub fn run_with(files: &[(&str, &[u8])], arguments: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    execute(PROGRAM, folder.path(), arguments, b"")
}

/// The files in a folder of the project that have this extension, by name.
pub fn files_in(folder: &str, extension: &str) -> Vec<std::path::PathBuf> {
    let entries = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut files: Vec<_> = entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|own| own == extension))
        .collect();
    files.sort();
    assert!(!files.is_empty(), "no .{extension} file in {folder}");
    files
}
