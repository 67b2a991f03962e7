//! The text of `:help`. The tests run every example.

use crate::util::join;

/// The usage, what it does, and an example.
const COMMANDS: &[(&str, &str, &str)] = &[
    (":check [T] [wrt A, B]", "The fragment and every property, in one table", ":check TotalOrder"),
    (":smooth [T] [wrt A, B]", "Can every model of a formula grow to any larger size?", ":smooth Group"),
    (
        ":stably-infinite [T] [wrt A, B]",
        "Has every satisfiable formula an infinite model?",
        ":stably-infinite Group",
    ),
    (
        ":stably-finite [T] [wrt A, B]",
        "Is there a finite model of a formula below each of its models?",
        ":stably-finite DenseOrder",
    ),
    (":shiny [T] [wrt A, B]", "Smooth and stably finite, with computable mincard?", ":shiny PartialOrder"),
    (":polite [T] [wrt A, B]", "Smooth, with a witness?", ":polite Lists wrt Elem"),
    (
        ":strongly-polite [T] [wrt A, B]",
        "Smooth, with a strong witness?",
        ":strongly-polite Arrays wrt Index, Elem",
    ),
    (":convex [T] [wrt A, B]", "Does it never force a case split on equalities?", ":convex Ints"),
    (
        ":finite-model-property [T] [wrt A, B]",
        "Has every satisfiable formula some finite model?",
        ":finite-model-property Even",
    ),
    (":finitely-witnessable [T] [wrt A, B]", "Has it a witness?", ":finitely-witnessable Even"),
    (
        ":strongly-finitely-witnessable [T] [wrt A, B]",
        "Has it a strong witness?",
        ":strongly-finitely-witnessable Even",
    ),
    (
        ":computable-mincard [T] [wrt A, B]",
        "Can the size of a smallest model be computed?",
        ":computable-mincard Lattice",
    ),
    (":gentle [T]", "Are a formula's sizes finitely many, or all but finitely many?", ":gentle Graph"),
    (":consistent [T]", "Has it a model?", ":consistent Group + DenseOrder"),
    (":repair [T] [wrt A, B]", "Small changes of axioms after which it is smooth", ":repair Group"),
    (
        ":prove F [in T]",
        "Does F hold in every model? A proof, or a counter-model",
        ":prove a * b = e -> b * a = e in Group",
    ),
    (
        ":sat [F] [in T] [via M [unchecked]]",
        "Is F satisfiable? See `:help methods`",
        ":sat x < y & inv(x) = inv(y) in Group + TotalOrder via nelson_oppen",
    ),
    (
        ":mincard [F] [in T] [wrt A, B] [via M]",
        "The smallest model; M is search, enumerate, diagrams or witness",
        ":mincard a * b != b * a in Group",
    ),
    (
        ":minmods [F] [in T] [wrt A, B]",
        "The minimal size vectors",
        ":minmods distinct((s : Set), t, u) in Sets",
    ),
    (":spectrum [F] [in T] [wrt A]", "All model sizes", ":spectrum a < b & b < c in PartialOrder"),
    (
        ":count N [F] [in T]",
        "How many models of size N (or A=2 B=3), up to isomorphism",
        ":count 5 in PartialOrder",
    ),
    (":models N [F] [in T]", "Those models", ":models 4 in Group"),
    (
        ":witness [F] [in T] [wrt A, B]",
        "A strong witness of F",
        ":witness a != b in Arrays[Array := U] wrt Index, Elem",
    ),
    (":explain [all] [latex]", "How the last answer was reached; `all` leaves nothing out", ":explain"),
    (":model", "The last model, in full", ":model"),
    (
        ":draw \"f.svg\"",
        "The last model, recipe or tableau as a picture (.svg or .dot)",
        ":draw \"model.svg\"",
    ),
    (
        ":export \"f.proof\"",
        "The last proof: a certificate, or for Coq (.v), LaTeX (.tex) or a solver (.smt2)",
        ":export \"answer.proof\"",
    ),
    (":use [T]", "The theory for commands that name none", ":use TotalOrder + Group"),
    (":show [T]", "A theory as text", ":show Monoid"),
    (":write \"f.smt2\" [T]", "A theory as a file (.thy, .smt2, .p or .ax)", ":write \"group.p\" Group"),
    (":theories", "The theories in scope", ":theories"),
    (":sheet", "Every standard theory against every property", ":sheet"),
    (":push", "Mark the assertions", ":push"),
    (":pop", "Drop the assertions since the last :push", ":pop"),
    (":assertions", "List the assertions", ":assertions"),
    (":undo", "Take back the last declaration, assertion or :use", ":undo"),
    (":reset", "Forget every declaration and assertion", ":reset"),
    (":save \"f.thy\"", "Write the declarations and assertions as a script", ":save \"work.thy\""),
    (":load \"f\"", "Run a file (.thy, .smt2, .p or .col)", ":load \"work.thy\""),
    (":reload", "Run the last file again", ":reload"),
    (
        ":set [timeout SECONDS | models N]",
        "The time for each command (0 for no limit), or how many models to show",
        ":set timeout 30",
    ),
    (":help [TOPIC]", "This list, or one command or topic", ":help mincard"),
    (":quit", "Leave; so does Ctrl-D", ":quit"),
];

const TOPICS: &[(&str, &str)] = &[
    (
        "theory",
        "theory Order {                      or: theory B extends A1, A2 { ... }
  sort A, B;                        U needs no declaration
  const c : A;   func f : A -> B;   func g/2;   pred < : A, A;   pred on;
    const 0, 1;   pred ⊑ : U, U;   def square(x) := g(x, x);   def x ⊏ y := x ⊑ y & x != y;
  axiom name: forall x : A. ~(x < x);
    axiom name for n >= 1: card(A) != 2*n + 1;      a schema; also s^n(x)
  datatype List = nil | cons(head: A, tail: List);
  witness w1 w2 : A. w1 != w2;      or: strong witness ...
  assume smooth wrt B;
}
theory T = Order + Graph[E := edge, U := A];
import \"other.thy\";   import \"ring.smt2\" as Ring;
Outside a theory, sort, const, func and pred declare free symbols, and `assert F;` adds to the assertions.",
    ),
    (
        "formulas",
        "Loosest first:  forall x y : A, z. F   exists x. F   exists! x. F   <->   ->   |   &   ~   = != < <= > >=   + -   *
Atoms also include true, false, distinct(a, b, c) and card(A) <= 2.
⊑ ⊆ ≺ ∈ ≡ bind as <, ⊕ ⊔ ∪ as +, and ∘ · ⊗ ⊓ ∩ as *. At the prompt, type the LaTeX name and Tab.
In a query, an undeclared name is a free variable; (x : A) states its sort.
Any command with an answer may end in `expect ANSWER`.",
    ),
    (
        "methods",
        "nelson_oppen  disjoint, stably infinite theories; guesses arrangements
propagation   the same, by sharing implied equalities
shiny         disjoint, all but one shiny; adds a size constraint
polite        disjoint, all but one strongly polite; arranges the witness's variables
gentle        disjoint, with known spectra; intersects them
tableau       shared symbols; decides if only a dense order is shared
union         all axioms as one theory
`unchecked` runs a method against its precondition, and may be wrong.",
    ),
];

fn find(command: &str) -> Option<&'static (&'static str, &'static str, &'static str)> {
    COMMANDS.iter().find(|(usage, ..)| usage[1..].split(' ').next() == Some(command))
}

pub fn usage(command: &str) -> &'static str {
    find(command).map_or(":help", |(usage, ..)| usage)
}

pub fn topics() -> Vec<&'static str> {
    crate::syntax::COMMANDS
        .iter()
        .map(|(name, _)| *name)
        .chain(TOPICS.iter().map(|(name, _)| *name))
        .chain(glossary().map(|(name, _)| name))
        .collect()
}

/// The entries of the manual's glossary, by their headings.
fn glossary() -> impl Iterator<Item = (&'static str, &'static str)> {
    include_str!("../../docs/glossary.md").split("\n## ").skip(1).filter_map(|entry| entry.split_once('\n'))
}

pub fn commands() -> String {
    join(COMMANDS.iter().map(|(usage, summary, _)| format!("{usage:38}  {summary}")), "\n")
}

/// The help, or the topics that there are.
pub fn help(topic: Option<&str>) -> Result<String, Vec<&'static str>> {
    let Some(topic) = topic.map(|topic| topic.trim_start_matches(':')) else {
        return Ok(format!(
            "{}\n\n`:help COMMAND` gives an example, and a property's definition. Also: `:help theory`, `:help formulas`, `:help methods`.",
            commands()
        ));
    };
    // The glossary's paragraphs are prose and examples in turn.
    let paragraph = |own: &str| match own.strip_prefix("```thy\n") {
        Some(example) => join(example.trim_end_matches('`').lines().map(|line| format!("    {line}")), "\n"),
        None => format!("  {}", own.replace('\n', " ").replace('*', "")),
    };
    let entry = glossary()
        .find(|(name, _)| *name == topic)
        .map(|(_, text)| join(text.trim().split("\n\n").map(paragraph), "\n"));
    let command = find(topic).map(|(usage, summary, example)| {
        format!("{usage}\n{}\n  Example: {example}", entry.clone().unwrap_or_else(|| format!("  {summary}")))
    });
    command
        .or(entry)
        .or_else(|| TOPICS.iter().find(|(name, _)| *name == topic).map(|(_, text)| text.to_string()))
        .ok_or_else(topics)
}
