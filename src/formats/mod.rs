//! Other tools' file formats, in and out.

pub mod certificate;
pub mod coq;
pub mod dimacs;
pub mod graph6;
pub mod mace;
pub mod picture;
pub mod portrait;
pub mod smtlib;
pub mod tptp;

use crate::budget::{Budget, Stop};
use crate::logic::{Problem, Symbol, Theory};
use crate::solve::{Oracle, Outcome};
use crate::util::HashSet;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Thy,
    SmtLib,
    Tptp,
    Mace,
    Dimacs,
    Graph6,
    Certificate,
}

impl Format {
    /// By extension, in either case. Anything unknown is a script.
    pub fn of(path: &Path) -> Format {
        match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
            Some("smt2" | "smt") => Format::SmtLib,
            Some("p" | "ax" | "tptp") => Format::Tptp,
            Some("in") => Format::Mace,
            Some("col") => Format::Dimacs,
            Some("g6") => Format::Graph6,
            Some("proof") => Format::Certificate,
            _ => Format::Thy,
        }
    }
}

/// Answers the problems of other tools' formats.
pub trait Solver {
    /// A new one for each question.
    fn budget(&self) -> Budget;
    fn oracle(&self) -> Option<&dyn Oracle>;
    fn solve(&self, problem: &Problem) -> Ruled;
}

pub struct Ruled {
    /// Or else why the search ended, and the reason in words.
    pub outcome: Result<Outcome, (Stop, String)>,
    /// If a check was asked for: what the answer trusts.
    pub trusts: Option<Vec<String>>,
    /// If the check had a proof of `unsat`: its premises, and its steps.
    pub proof: Option<(Problem, std::sync::Arc<crate::proof::Proof>)>,
}

/// Hands out names that differ from each other and from the reserved ones.
#[derive(Default)]
struct Names(HashSet<String>);

impl Names {
    fn reserving(reserved: &str) -> Names {
        Names(reserved.split_whitespace().map(String::from).collect())
    }

    fn unique(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_string();
        let mut suffix = 1;
        while !self.0.insert(name.clone()) {
            // Counting from the table's size keeps many clashes linear.
            suffix = if suffix < 9 { suffix + 1 } else { suffix.max(self.0.len()) + 1 };
            name = format!("{wanted}_{suffix}");
        }
        name
    }
}

/// Gives an imported theory's symbols names that `.thy` can declare: one type for each name, and
/// operators only for what can be written as one.
fn with_thy_names(theory: &Theory) -> Theory {
    let mut names = Names::reserving("card distinct ite");
    let mut rename = |symbol: Symbol| {
        let wanted = symbol.name.replace(['`', '\n'], "'");
        let wanted = if wanted.is_empty() || crate::logic::declare::check_operator(symbol).is_err() {
            format!("{wanted}_")
        } else {
            wanted
        };
        let key = if wanted == "-" && symbol.arity() == 1 { "-/1" } else { &wanted };
        let name = names.unique(key);
        Symbol::declared(if name == "-/1" { "-" } else { &name }, &symbol.domain, symbol.range)
    };
    let renamed: crate::util::Map<Symbol, Symbol> =
        theory.symbols.iter().map(|&symbol| (symbol, rename(symbol))).collect();
    let symbol = |old: Symbol| renamed[&old];
    let mut translation = crate::logic::theory::Translation::new(&|sort| sort, &symbol);
    let mut result = Theory { symbols: renamed.values().copied().collect(), ..theory.clone() };
    result.axioms.iter_mut().for_each(|axiom| axiom.formula = translation.term(&axiom.formula));
    result
        .builtins
        .iter_mut()
        .flat_map(|builtin| &mut builtin.symbols)
        .for_each(|(_, own)| *own = renamed[&*own]);
    // Sorts, too, must read back as different names.
    let own = result.sorts();
    names.0.extend(own.iter().map(|sort| sort.name().to_string()));
    let unwritable =
        own.iter().map(|sort| sort.name()).filter(|name| name.is_empty() || name.contains(['`', '\n']));
    let changes: crate::util::Map<String, String> = unwritable
        .map(|name| (name.into(), names.unique(&format!("{}_", name.replace(['`', '\n'], "'")))))
        .collect();
    match result.renamed(&changes) {
        Ok(renamed) if !changes.is_empty() => Theory { name: result.name, ..renamed },
        _ => result,
    }
}
