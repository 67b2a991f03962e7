//! Each engine alone gives only right answers, and with a fault in it, no wrong one gets out.

use super::{Fault, Switches};
use crate::proof::Engine;
use crate::{Reply, Session};

const QUESTIONS: &str = "
theory Endless extends PartialOrder { axiom forall x. exists y. x < y; }
theory Successor { func s/1; const z; axiom forall x y. s(x) = s(y) -> x = y; axiom forall x. s(x) != z; }
theory Few { axiom forall a b c d. ~distinct(a, b, c, d); }
theory Pairs { func f/1; axiom forall x. f(x) != x & f(f(x)) = x; }
theory Contrary { pred P/1; func f/1; axiom forall x. P(x); axiom forall x. ~P(f(x)); }
theory Free { func f/1; }
:sat a < b & b < a in PartialOrder expect unsat
:sat a < b & b < c in PartialOrder expect sat
:sat a < b & ~(a < c) & ~(c < b) in TotalOrder expect unsat
:sat a < b & c < b & a != c in TotalOrder expect sat
:sat a * b = e & b * a != e in Group expect unsat
:sat a != e in Group expect sat
:sat E(a, b) & ~E(b, a) in Graph expect unsat
:sat E(a, b) & E(b, c) & ~E(a, c) in Graph expect sat
:sat f(a) = b & f(b) != a in Pairs expect unsat
:sat f(a) = b & f(b) = c & a = b & a != c in Free expect unsat
:sat (f(a) = b | a = c) & f(a) = b & a != c in Free expect sat
:sat x = y + 1 & y < x in Ints expect sat
:sat x = y & x < y in Ints expect unsat
    :sat x = y & ~(x < y) & ~(y < x) in Ints expect sat
:sat distinct(a, b, c, d) in Few expect unsat
:consistent Endless expect yes
:consistent Successor expect yes
:consistent Contrary expect no
:sat card(U) >= 4 in Few expect unsat
";

const PROPERTIES: &str = "
theory Pairs { func f/1; axiom forall x. f(x) != x & f(f(x)) = x; }
:smooth TotalOrder expect yes
:smooth Graph expect yes
:smooth Equivalence expect yes
:smooth Lattice expect yes
:smooth Pairs expect no
theory Bounded extends TotalOrder { const a, b; axiom a < b; axiom forall x. a <= x & x <= b; }
:smooth Bounded expect yes
";

/// How many answers are right, and how many the checker has withheld. None may be wrong.
fn run(script: &str, only: Option<Engine>, fault: Option<Fault>) -> (usize, usize) {
    let mut session = Session::new();
    session.set_timeout(Some(std::time::Duration::from_secs(1)));
    session.control().switch(Switches { only, fault });
    let (mut right, mut withheld) = (0, 0);
    for line in script.lines() {
        let (question, expected) = line.split_once(" expect ").unwrap_or((line, ""));
        for reply in session.run(question).iter().filter(|_| !expected.is_empty()) {
            assert!(
                [Some(expected), Some("unknown")].contains(&reply.answer()),
                "{fault:?}: {line}\n{}",
                reply.text()
            );
            right += usize::from(reply.answer() == Some(expected));
            withheld += usize::from(Reply::text(reply).contains("please report"));
        }
    }
    (right, withheld)
}

#[test]
fn each_engine_alone_is_right() {
    use Engine::*;
    for (engine, least) in
        [(Procedure, 4), (FiniteSearch, 9), (Instantiation, 9), (Superposition, 9), (Interpretation, 4)]
    {
        let (right, withheld) = run(QUESTIONS, Some(engine), None);
        assert!(right >= least && withheld == 0, "{engine:?}: {right} right, {withheld} withheld");
    }
}

#[test]
fn a_fault_in_an_engine_costs_answers_but_falsifies_none() {
    for (script, engine, fault) in [
        (QUESTIONS, Some(Engine::Superposition), Fault::DroppedClause),
        (QUESTIONS, Some(Engine::Superposition), Fault::DroppedLiteral),
        (QUESTIONS, Some(Engine::Procedure), Fault::FlippedLiteral),
        (QUESTIONS, Some(Engine::FiniteSearch), Fault::MissedModel),
        (QUESTIONS, Some(Engine::Interpretation), Fault::SkippedAxiom),
        (PROPERTIES, None, Fault::FlippedEntry),
        (PROPERTIES, None, Fault::FalselyStuck),
    ] {
        assert!(run(script, engine, Some(fault)).1 > 0, "{fault:?} went unnoticed");
    }
    // The evaluator refuses the candidate, and the engine retires.
    let right = |fault| run(QUESTIONS, Some(Engine::Instantiation), fault).0;
    assert!(right(Some(Fault::SkippedInstance)) < right(None));
}
