//! A finite model as Coq tables, with each sentence proved by computation.

use super::{Export, File, Unsupported};
use crate::logic::term::subterms;
use crate::logic::{Model, Op, Problem, Term};
use crate::util::{join, pairs, product};

const MOST_CELLS: usize = 20_000;
const MOST_TUPLES: usize = 20_000_000;

impl File<'_> {
    /// The theorem that the problem has a model.
    pub(super) fn model(&mut self, title: &str, problem: &Problem, model: &Model) -> Export {
        let (symbols, all) = (problem.constrained(), subterms(&problem.sentences));
        let cells = symbols
            .iter()
            .fold(model.sizes.largest() * 50, |sum, &own| sum.saturating_add(model.sizes.cells(own)));
        if cells > MOST_CELLS
            || all
                .iter()
                .any(|term| product(term.unbound.iter().map(|own| model.sizes.of(own.range))) > MOST_TUPLES)
        {
            return Err(Unsupported("a model of this size"));
        }
        if all.iter().any(|term| term.op == Op::Ite && !term.sort.is_bool()) {
            return Err(Unsupported("a model of a formula with `ite`"));
        }
        let (module, mut witnesses, mut binders) =
            (format!("Model'{}", self.number()), Vec::new(), Vec::new());
        self.line(format!("\nModule {module}."));
        for &sort in &problem.sorts {
            let name = self.syntax.sort(sort);
            let elements: Vec<String> =
                (0..model.sizes.of(sort)).map(|element| format!("{name}'{element}")).collect();
            let index = join(
                elements.iter().enumerate().map(|(index, element)| format!("{element} => {index}")),
                " | ",
            );
            self.line(format!("Inductive {name} : Type := {}.", elements.join(" | ")));
            self.line(format!("Definition all'{name} : Rules.listed {name}.\nProof.\n  refine (Rules.Build_listed _ [{}] (fun x' => match x' with {index} end) _ _);", elements.join("; ")));
            self.line("  [intros []|]; reflexivity.\nDefined.");
            witnesses.extend([format!("{module}.{name}"), format!("{module}.{name}'0")]);
            binders.push(format!("({name} : Type) (_ : {name})"));
        }
        for &symbol in &symbols {
            let (name, of) = (self.syntax.symbol(symbol), self.syntax.type_of(symbol));
            let sorts: Vec<String> =
                symbol.domain.iter().chain([&symbol.range]).map(|&sort| self.syntax.sort(sort)).collect();
            let value = |value: usize| {
                if symbol.is_predicate() {
                    (value == 1).to_string()
                } else {
                    format!("{}'{value}", sorts[symbol.arity()])
                }
            };
            let row = |(args, own): (Vec<usize>, usize)| {
                format!(
                    "\n  | {} => {}",
                    join(args.iter().zip(&sorts).map(|(arg, sort)| format!("{sort}'{arg}")), ", "),
                    value(own)
                )
            };
            let parameters: Vec<String> =
                (0..symbol.arity()).map(|position| format!("x'{position}")).collect();
            let table = match symbol.arity() {
                0 => value(model.get(symbol, &[])),
                _ => format!(
                    "match {} with{}\n  end",
                    parameters.join(", "),
                    join(model.rows(symbol).map(row), "")
                ),
            };
            let typed =
                join(parameters.iter().zip(&sorts).map(|(own, sort)| format!(" ({own} : {sort})")), "");
            self.line(match symbol.is_predicate() {
                true => format!("Definition table'{name}{typed} : bool := {table}.\nDefinition {name}{typed} : Prop := table'{name} {} = true.", parameters.join(" ")),
                false => format!("Definition {name}{typed} := {table}."),
            });
            witnesses.push(format!("{module}.{name}"));
            binders.push(format!("({name} : {of})"));
        }
        let (mut statements, mut proof) = (Vec::new(), "I".to_string());
        for (index, sentence) in problem.sentences.iter().enumerate() {
            let (statement, test) = (self.syntax.term(sentence), self.test(sentence));
            self.line(format!("Lemma holds'{index} : {statement}.\nProof. refine (Rules.passes {test} _). vm_compute. reflexivity. Qed."));
            statements.push(format!("\n  {}\n  {statement}", self.source(sentence)));
        }
        for index in (0..statements.len()).rev() {
            proof = if index + 1 == statements.len() {
                format!("{module}.holds'{index}")
            } else {
                format!("(conj {module}.holds'{index} {proof})")
            };
        }
        let (name, body) = (
            self.syntax.unique(title),
            if statements.is_empty() { " True".into() } else { statements.join(" /\\") },
        );
        self.line(format!(
            "End {module}.\n\nTheorem {name} : exists {},{body}.\nProof. exists {}. exact {proof}. Qed.",
            binders.join(" "),
            witnesses.join(", ")
        ));
        self.check_size()
    }

    /// A term of type `Rules.test formula`.
    fn test(&mut self, formula: &Term) -> String {
        if let Some((universal, variables)) = formula.binder() {
            let (outer, names) = self.syntax.enter(variables);
            let body = self.test(&formula.args[0]);
            self.syntax.leave(outer, &names);
            let rule = if universal { "forall" } else { "exists" };
            return variables.iter().zip(names).rev().fold(body, |body, (own, name)| {
                format!("(Rules.t_{rule} all'{} _ (fun {name} => {body}))", self.syntax.sort(own.range))
            });
        }
        let mut parts: Vec<String> = formula
            .args
            .iter()
            .map(|arg| if arg.sort.is_bool() { self.test(arg) } else { self.syntax.term(arg) })
            .collect();
        let not = |part: &str| format!("(Rules.t_not {part})");
        let all = |rule: &str, parts: Vec<String>| {
            parts
                .into_iter()
                .rev()
                .reduce(|rest, part| format!("(Rules.t_{rule} {part} {rest})"))
                .unwrap_or("Rules.t_true".into())
        };
        let mut equal = |a: &str, b: &str| {
            format!("(Rules.t_equal all'{} {a} {b})", self.syntax.sort(formula.args[0].sort))
        };
        match &formula.op {
            Op::Truth(value) => format!("Rules.t_{value}"),
            Op::Not => not(&parts[0]),
            Op::And => all("and", parts),
            Op::Or => all("or", parts),
            Op::Implies => all("implies", parts),
            Op::Iff => all("iff", parts),
            Op::Eq => equal(&parts[0], &parts[1]),
            Op::Distinct => {
                all("and", pairs(parts.len()).map(|(i, j)| not(&equal(&parts[i], &parts[j]))).collect())
            }
            Op::AtLeast(sort, n) => format!("(Rules.t_size all'{} {n})", self.syntax.sort(*sort)),
            Op::App(symbol) => {
                format!("(Rules.t_bool (table'{} {}))", self.syntax.symbol(*symbol), parts.join(" "))
            }
            _ => {
                let otherwise = vec![not(&parts[0]), parts.pop().unwrap_or_default()];
                all("and", vec![all("implies", parts), all("implies", otherwise)])
            }
        }
    }
}
