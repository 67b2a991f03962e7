//! Runs a program once or a few times, for its whole-process time and peak memory.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

pub struct Measured {
    pub output: String,
    /// `None` if the limit was reached.
    pub time: Option<Duration>,
    pub megabytes: f64,
}

pub fn is_on_path(program: &str) -> bool {
    std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
        .any(|folder| folder.join(program).is_file())
}

/// The fastest of five runs if it is quick, so that noise does not decide.
pub fn measure(command: &[&str], folder: &Path, limit: Duration, last_line: Option<&str>) -> Measured {
    let first = once(command, folder, limit, last_line);
    let repeats = if first.time.is_some_and(|time| time < Duration::from_millis(200)) { 4 } else { 0 };
    (0..repeats)
        .map(|_| once(command, folder, limit, last_line))
        .fold(first, |best, next| if next.time.is_some() && next.time < best.time { next } else { best })
}

#[allow(clippy::zombie_processes, reason = "`wait4` reaps the child, and reports its memory")]
fn once(command: &[&str], folder: &Path, limit: Duration, last_line: Option<&str>) -> Measured {
    let start = Instant::now();
    let mut child = Command::new(command[0])
        .args(&command[1..])
        .current_dir(folder)
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let (stdout, (sender, receiver), last_line) =
        (child.stdout.take().unwrap(), channel(), last_line.map(String::from));
    std::thread::spawn(move || {
        let mut output = String::new();
        for line in BufReader::new(stdout).lines().map_while(Result::ok) {
            output += &format!("{line}\n");
            if Some(&line) == last_line.as_ref() {
                break;
            }
        }
        sender.send(output)
    });
    let output = receiver.recv_timeout(limit);
    let time = output.is_ok().then(|| start.elapsed());
    let _ = child.kill();
    // SAFETY: `rusage` is plain data, and both pointers are to live locals.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::wait4(child.id() as libc::pid_t, &mut 0, 0, &mut usage);
        usage
    };
    Measured {
        output: output.unwrap_or_default(),
        time,
        megabytes: usage.ru_maxrss as f64 / if cfg!(target_os = "macos") { 1e6 } else { 1e3 },
    }
}
