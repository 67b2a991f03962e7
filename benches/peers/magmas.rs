//! Counter-models to implications between laws, beside Mace4, with a second each.

use crate::process::{is_on_path, measure};
use crate::{Bench, FLOOR, PROGRAM, geometric_mean};
use std::path::Path;
use std::time::Duration;

const LIMIT: Duration = Duration::from_secs(1);

impl Bench {
    /// Each theory of `file` is one line with one law about `*`, and each question is `:sat A != B in T`.
    pub fn magmas(&self, file: &Path) {
        let (text, folder) = (std::fs::read_to_string(file).unwrap(), self.folder.path());
        let (mut asked, mut found, mut finite, mut ratios) = (0, [0; 2], 0, Vec::new());
        for query in text.lines().filter_map(|line| line.strip_prefix(":sat ")?.split(" expect").next()) {
            let (formula, name) = query.rsplit_once(" in ").unwrap();
            let theory = text.lines().find(|line| line.starts_with(&format!("theory {name} "))).unwrap();
            let law = theory.split_once(". ").and_then(|own| own.1.split_once(';')).unwrap().0;
            let goal = formula.replace("!=", "=");
            std::fs::write(folder.join("law.thy"), format!("{theory}\n:sat {query}\n")).unwrap();
            let input = format!(
                "formulas(assumptions). {law}. end_of_list.\nformulas(goals). {goal}. end_of_list.\n"
            );
            std::fs::write(folder.join("law.in"), input).unwrap();
            let ours = measure(&[PROGRAM, "law.thy"], folder, LIMIT, None);
            let theirs = is_on_path("mace4")
                .then(|| measure(&["mace4", "-N", "200", "-f", "law.in"], folder, LIMIT, None));
            assert!(!ours.output.starts_with("unsat"), "{query}");
            let times = [
                ours.time.filter(|_| ours.output.starts_with("sat")),
                theirs.and_then(|run| run.time.filter(|_| run.output.contains("interpretation("))),
            ];
            (asked, finite) = (asked + 1, finite + usize::from(ours.output.contains("a model of size")));
            found.iter_mut().zip(times).for_each(|(count, time)| *count += usize::from(time.is_some()));
            let [own, other] = times.map(|time| time.unwrap_or(LIMIT).max(FLOOR));
            ratios.extend((times != [None; 2]).then(|| own.div_duration_f64(other)));
        }
        println!(
            "Counter-models, combo-repl and Mace4: found {found:?} of {asked}, {finite} of ours finite. Geometric mean {:.2}, worst {:.1}.\n",
            geometric_mean(&ratios),
            ratios.iter().fold(0.0, |a: f64, &b| a.max(b))
        );
    }
}
