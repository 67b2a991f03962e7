//! How each peer is asked for a smallest model, and how its answer is read.

use std::path::Path;

pub struct Peer {
    pub name: &'static str,
    pub command: &'static [&'static str],
    /// The line after which it has said enough.
    pub last_line: Option<&'static str>,
    pub size: fn(&str) -> Option<usize>,
}

fn number_after(output: &str, marker: &str) -> Option<usize> {
    output.rsplit_once(marker)?.1.trim_start().split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

pub const PEERS: [Peer; 4] = [
    Peer {
        name: "mace4",
        command: &["mace4", "-n", "2", "-N", "200", "-b", "4000", "-f", "problem.in"],
        last_line: None,
        size: |output| number_after(output, "interpretation("),
    },
    Peer {
        name: "vampire",
        command: &["vampire", "-sa", "fmb", "-t", "0", "problem.p"],
        last_line: None,
        size: |output| number_after(output, "TRYING [").filter(|_| output.contains("Finite Model Found")),
    },
    Peer {
        name: "cvc5",
        command: &["cvc5", "--finite-model-find", "--produce-models", "problem.smt2"],
        last_line: None,
        size: |output| number_after(output, "cardinality of U is"),
    },
    Peer {
        name: "z3",
        command: &["z3", "sizes.smt2"],
        last_line: Some("sat"),
        size: |output| {
            output
                .lines()
                .position(|line| line != "unsat")
                .filter(|_| output.ends_with("\nsat\n"))
                .map(|index| index + 1)
        },
    },
];

/// From `problem.p` and `problem.smt2`, as combo-repl writes them, makes the other peers' inputs.
pub fn translate(folder: &Path) {
    let read = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap();
    std::fs::write(folder.join("problem.in"), ladr(&read("problem.p"))).unwrap();
    let smtlib = read("problem.smt2");
    let at_size = |size: usize| {
        let elements: String = (0..size).map(|element| format!("(element!{element})")).collect();
        smtlib.replace("(declare-sort U 0)", &format!("(declare-datatypes ((U 0)) (({elements})))"))
            + "(reset)\n"
    };
    std::fs::write(folder.join("sizes.smt2"), (1..=100).map(at_size).collect::<String>()).unwrap();
    std::fs::write(folder.join("problem.smt2"), smtlib + "(get-model)\n").unwrap();
}

fn ladr(tptp: &str) -> String {
    let formula = |line: &str| {
        let mut text = line.split_once(", axiom, ")?.1.strip_suffix(").")?.to_string();
        for (sign, word) in [("! [", "all"), ("? [", "exists")] {
            while let Some((before, rest)) = text.split_once(sign) {
                let (variables, body) = rest.split_once("] : ")?;
                text = format!(
                    "{before}{}{body}",
                    variables.split(", ").map(|variable| format!("{word} {variable} ")).collect::<String>()
                );
            }
        }
        let spellings = [
            ("<=>", "<->"),
            ("=>", "->"),
            ("~ ", "- "),
            ("'*'", "times"),
            ("'+'", "plus"),
            ("'<'", "less"),
            ("'E'", "edge"),
            ("$true", "$T"),
        ];
        Some(spellings.iter().fold(text, |text, (theirs, ours)| text.replace(theirs, ours)) + ".\n")
    };
    format!(
        "set(prolog_style_variables).\nformulas(assumptions).\n{}end_of_list.\n",
        tptp.lines().filter_map(formula).collect::<String>()
    )
}
