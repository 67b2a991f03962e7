//! `:count` from axioms, beside nauty's generators for the same classes.

use crate::process::is_on_path;
use crate::{Bench, FLOOR, PROGRAM, geometric_mean, shown};

const THEORIES: &str = include_str!("../problems/counting.thy");

impl Bench {
    /// Each `:count` in the file has a comment with its name, and after a colon the peer's command.
    pub fn counting(&self) {
        println!("| Models | Count | combo-repl | nauty | Ratio |\n|---|---|---|---|---|");
        let (queries, theories): (Vec<_>, Vec<_>) =
            THEORIES.lines().partition(|line| line.contains(":count"));
        let mut ratios = Vec::new();
        for line in queries {
            let (query, comment) = line.trim_start_matches("# slow ").split_once('#').unwrap();
            let (name, peer) = comment.split_once(':').unwrap_or((comment, ""));
            let (count, peer) =
                (query.split_whitespace().last().unwrap(), Vec::from_iter(peer.split_whitespace()));
            let ours =
                self.run(&[PROGRAM, "--timeout=0", "-e", &format!("{}\n{query}", theories.join("\n"))], None);
            assert!(
                ours.time.is_none() || ours.output.starts_with(&format!("{count}:")),
                "{name}: {}",
                ours.output
            );
            let theirs = peer.first().filter(|own| is_on_path(own)).and_then(|_| self.run(&peer, None).time);
            let ratio = theirs.map(|time| ours.time.unwrap_or(self.limit).div_duration_f64(time.max(FLOOR)));
            let beside = theirs
                .zip(ratio)
                .map_or("|".into(), |(time, ratio)| format!("{} ms | {ratio:.1}", time.as_millis()));
            println!("|{name} | {count} | {} | {beside} |", shown(&ours));
            ratios.extend(ratio);
        }
        println!("\nGeometric mean of the ratios: {:.2}.\n", geometric_mean(&ratios));
    }
}
