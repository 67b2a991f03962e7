//! combo-repl beside whichever of Mace4, Vampire, cvc5, Z3 and nauty are on PATH, on the same problems in one run.
//!
//! `cargo bench --bench peers [-- mincard | enumeration | counting | LAWS.thy | FOLDER ...]`; `COMBO_LIMIT` sets the seconds for each run.

mod counting;
mod magmas;
#[path = "../support/process.rs"]
mod process;
mod rivals;

use combo_repl::Session;
use process::{Measured, is_on_path, measure};
use rivals::PEERS;
use std::path::{Path, PathBuf};
use std::time::Duration;

const PROGRAM: &str = env!("CARGO_BIN_EXE_combo-repl");
/// Anything quicker is process start-up, and counts as this.
const FLOOR: Duration = Duration::from_millis(5);

struct Bench {
    folder: tempfile::TempDir,
    limit: Duration,
}

fn shown(run: &Measured) -> String {
    run.time.map_or("-".into(), |time| format!("{:.0} ms, {:.0} MB", time.as_secs_f64() * 1e3, run.megabytes))
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

fn main() {
    let mut wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    if wanted.is_empty() {
        wanted = vec!["mincard".into(), "enumeration".into(), "counting".into()];
    }
    let seconds = std::env::var("COMBO_LIMIT")
        .map_or(10.0, |text| text.parse().expect("COMBO_LIMIT is a number of seconds"));
    let bench = Bench { folder: tempfile::tempdir().unwrap(), limit: Duration::from_secs_f64(seconds) };
    for part in wanted {
        match part.as_str() {
            "mincard" => bench.mincard(),
            "enumeration" => bench.enumeration(),
            "counting" => bench.counting(),
            laws if laws.ends_with(".thy") => bench.magmas(Path::new(laws)),
            folder => {
                bench.smtlib(&files_in(folder, "smt2"));
                bench.tptp(&files_in(folder, "p"));
            }
        }
    }
}

fn files_in(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).expect("the name of a benchmark, a .thy file or a folder");
    let files = entries.map(|entry| entry.unwrap().path().canonicalize().unwrap());
    files.filter(|file| file.extension().is_some_and(|own| own == extension)).collect()
}

impl Bench {
    fn run(&self, command: &[&str], last_line: Option<&str>) -> Measured {
        measure(command, self.folder.path(), self.limit, last_line)
    }

    /// Writes the peers' inputs for `formula` in `theory`. Its free variables become constants.
    fn export(&self, declarations: &str, theory: &str, formula: &str) {
        let mut session = Session::new();
        session.run(declarations);
        let shown = session.run(&format!(":show {theory}"))[0].text().to_string();
        let words = |text: &str| {
            text.split(|c: char| !c.is_alphanumeric())
                .filter(|word| word.starts_with(char::is_alphabetic))
                .map(String::from)
                .collect::<std::collections::BTreeSet<_>>()
        };
        let declared = words(&shown.lines().filter(|line| !line.contains("axiom")).collect::<String>());
        let constants: String = words(formula)
            .difference(&declared)
            .filter(|word| !["true", "distinct"].contains(&word.as_str()))
            .map(|name| format!("const {name}; "))
            .collect();
        let base = self.folder.path().join("problem").display().to_string();
        ["p", "smt2"]
            .map(|extension| std::fs::remove_file(format!("{base}.{extension}")))
            .into_iter()
            .for_each(drop);
        let replies = session.run(&format!("theory Problem extends {theory} {{ {constants} axiom {formula}; }}\n:write \"{base}.p\"\n:write \"{base}.smt2\""));
        assert!(replies.is_empty(), "{}", replies[0].text());
        rivals::translate(self.folder.path());
    }

    fn mincard(&self) {
        let peers: Vec<_> = PEERS.iter().filter(|peer| is_on_path(peer.name)).collect();
        println!(
            "| Problem | Size | combo-repl |{} Ratio |\n|{}",
            peers.iter().map(|peer| format!(" {} |", peer.name)).collect::<String>(),
            "---|".repeat(peers.len() + 4)
        );
        let (mut ratios, mut solved, mut memory) = (Vec::new(), vec![0; peers.len() + 1], 0.0f64);
        for file in ["mincard-speed.thy", "mincard-more.thy"] {
            let text = std::fs::read_to_string(
                Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/problems").join(file),
            )
            .unwrap();
            let lines: Vec<&str> = text.lines().collect();
            let declarations =
                lines.iter().filter(|line| !line.starts_with(':')).copied().collect::<Vec<_>>().join("\n");
            for pair in lines.windows(2).filter(|pair| pair[1].starts_with(":mincard")) {
                let (name, (query, size)) = (&pair[0][2..], pair[1].rsplit_once(" expect ").unwrap());
                let (formula, theory) = query[":mincard ".len()..].rsplit_once(" in ").unwrap();
                self.export(&declarations, theory, formula);
                std::fs::write(self.folder.path().join("problem.thy"), format!("{declarations}\n{query}\n"))
                    .unwrap();
                let mut runs = vec![self.run(&[PROGRAM, "--timeout", "0", "problem.thy"], None)];
                assert!(
                    runs[0].time.is_none() || runs[0].output.starts_with(&format!("{size}:")),
                    "{name}: {}",
                    runs[0].output
                );
                for peer in &peers {
                    let mut run = self.run(peer.command, peer.last_line);
                    let found = (peer.size)(&run.output);
                    assert!(
                        found.is_none_or(|found| found.to_string() == size),
                        "{name}: {} found size {found:?}",
                        peer.name
                    );
                    run.time = run.time.filter(|_| found.is_some());
                    runs.push(run);
                }
                solved
                    .iter_mut()
                    .zip(&runs)
                    .for_each(|(count, run)| *count += usize::from(run.time.is_some()));
                // A run that reached the limit counts as the limit.
                let counted = |run: &Measured| run.time.unwrap_or(self.limit).max(FLOOR);
                let ratio =
                    runs[1..].iter().map(counted).min().map(|best| counted(&runs[0]).div_duration_f64(best));
                ratios.extend(ratio);
                memory = memory.max(runs[0].megabytes);
                println!(
                    "| {name} | {size} | {} | {:.2} |",
                    runs.iter().map(shown).collect::<Vec<_>>().join(" | "),
                    ratio.unwrap_or(f64::NAN)
                );
            }
        }
        let mean = geometric_mean(&ratios);
        println!(
            "\nSolved, in the order above: {solved:?}. Against the fastest peer on each: geometric mean {mean:.2}, worst {:.2}. Peak {memory:.0} MB.\n",
            ratios.iter().fold(0.0, |a: f64, &b| a.max(b))
        );
    }

    fn enumeration(&self) {
        let has_peer = ["mace4", "interpformat", "isofilter"].into_iter().all(is_on_path);
        println!("| Models | Count | combo-repl | Mace4 with isofilter | Speed-up |\n|---|---|---|---|---|");
        for (theory, size) in [
            ("PartialOrder", 5),
            ("PartialOrder", 6),
            ("Graph", 6),
            ("Semigroup", 4),
            ("Semigroup", 5),
            ("Monoid", 5),
            ("Group", 8),
            ("Lattice", 6),
            ("Lattice", 7),
        ] {
            let ours = self.run(&[PROGRAM, "-e", &format!(":count {size} in {theory}")], None);
            let count = ours.output.split(':').next().unwrap();
            self.export("", theory, "true");
            let pipeline =
                format!("mace4 -n {size} -N {size} -m -1 -f problem.in | interpformat standard | isofilter");
            let theirs = has_peer.then(|| {
                self.run(
                    &["timeout", &format!("{}", self.limit.as_secs_f64() + 0.1), "sh", "-c", &pipeline],
                    None,
                )
            });
            let time = theirs.as_ref().and_then(|run| run.time);
            assert!(
                theirs.iter().all(|run| time.is_none()
                    || run.output.matches("interpretation(").count().to_string() == count),
                "{theory} {size}: the counts differ"
            );
            let speed_up = time.unwrap_or(self.limit).div_duration_f64(ours.time.unwrap_or(self.limit));
            let speed_up = if has_peer {
                format!("{}{speed_up:.0}", if time.is_none() { "over " } else { "" })
            } else {
                String::new()
            };
            println!(
                "| {theory}, size {size} | {count} | {} | {} | {speed_up} |",
                shown(&ours),
                time.map_or("-".into(), |time| format!("{} ms", time.as_millis()))
            );
        }
        println!();
    }

    fn tptp(&self, files: &[PathBuf]) {
        let is_slow = |file: &&PathBuf| {
            let run =
                measure(&[PROGRAM, file.to_str().unwrap()], self.folder.path(), Duration::from_secs(1), None);
            !["atisfiable", "Theorem", "ContradictoryAxioms"].iter().any(|status| run.output.contains(status))
        };
        let slow = Vec::from_iter(files.iter().filter(is_slow).filter_map(|file| file.file_name()));
        if !files.is_empty() {
            println!(
                "TPTP: solved {} of {} in 1 s each. The others: {slow:?}",
                files.len() - slow.len(),
                files.len()
            );
        }
    }

    fn smtlib(&self, files: &[PathBuf]) {
        if files.is_empty() {
            return;
        }
        let (mut totals, mut solved, mut memory, mut gaps) =
            ([Duration::ZERO; 2], [0; 2], [0.0f64; 2], Vec::new());
        for file in files {
            let path = file.to_str().unwrap();
            let runs: Vec<Measured> = [[PROGRAM, "--timeout=0", path], ["z3", "-smt2", path]]
                .iter()
                .filter(|command| command[0] == PROGRAM || is_on_path("z3"))
                .map(|command| self.run(command, None))
                .collect();
            let answers = |run: &Measured| {
                run.output
                    .lines()
                    .filter(|line| line.ends_with("sat") || *line == "unknown")
                    .map(String::from)
                    .collect::<Vec<_>>()
            };
            let (ours, theirs) = (answers(&runs[0]), answers(&runs[runs.len() - 1]));
            assert!(
                ours.iter().zip(&theirs).all(|(a, b)| a == b || a == "unknown" || b == "unknown"),
                "{path}: the answers differ"
            );
            let times: Vec<Option<Duration>> = runs
                .iter()
                .map(|run| {
                    run.time.filter(|_| !run.output.contains("unknown\n") && run.output.contains("sat"))
                })
                .collect();
            for (index, time) in times.iter().enumerate() {
                (totals[index], solved[index]) =
                    (totals[index] + time.unwrap_or(self.limit), solved[index] + usize::from(time.is_some()));
                memory[index] = memory[index].max(runs[index].megabytes);
            }
            gaps.push((
                times[0].unwrap_or(self.limit),
                format!(
                    "{}: {}",
                    file.file_name().unwrap().display(),
                    runs.iter().map(shown).collect::<Vec<_>>().join(" against ")
                ),
            ));
        }
        gaps.sort();
        println!(
            "SMT-LIB, combo-repl and Z3: solved {solved:?} of {}, total {totals:.2?}, ratio {:.2}, peak {memory:.0?} MB. Our slowest:",
            gaps.len(),
            totals[0].div_duration_f64(totals[1])
        );
        gaps.iter().rev().take(4).for_each(|(_, line)| println!("  {line}"));
    }
}
