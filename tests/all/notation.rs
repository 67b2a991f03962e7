//! `def`, `exists!`, numerals and infix symbols; `:undo` and `:assertions`.

use crate::support::{PROGRAM, answer, ask, ask_all, execute, session, transcript};
use combo_repl::ReplyKind;

const MEET: &str = "theory Meet {
  func ⊓ : U, U -> U;
  const 0 : U;
  def x ⊑ y := x ⊓ y = x;
  def atom(x) := x != 0 & (forall y. y ⊑ x -> y = 0 | y = x);
  axiom forall x y z. (x ⊓ y) ⊓ z = x ⊓ (y ⊓ z);
  axiom forall x y. x ⊓ y = y ⊓ x & x ⊑ x;
  axiom least: forall x. 0 ⊑ x;
  axiom exists! a. atom(a);
}";

#[test]
fn shorthands_survive_show_save_and_write() {
    assert_eq!(transcript(&format!("{MEET}\n:show")).trim_end(), MEET);
    let folder = tempfile::tempdir().unwrap();
    let run = |script: &str| execute(PROGRAM, folder.path(), &["-e", script], b"");
    let written = run(&format!(
        "{MEET}\ndef twice(x) := x ⊓ x;\n:save \"s.thy\"\n:write \"w.thy\"\n:write \"w.smt2\"\n:write \"w.p\""
    ));
    assert_eq!(written.status, 0, "{}", written.stderr);
    assert_eq!(run(":load \"w.thy\"\n:show").stdout.trim_end(), MEET);
    // Below one atom, the semilattices of size 4 are those of size 3 with a new bottom.
    let again = ":load \"s.thy\"\n:prove twice(x) ⊑ x expect yes\n:count 4 expect 2
        import \"w.smt2\" as A;\n:count 4 expect 2\nimport \"w.p\" as B;\n:count 4 expect 2";
    assert_eq!(run(again).status, 0);
}

#[test]
fn a_def_captures_nothing_and_is_no_symbol() {
    let script = "theory T extends TotalOrder { def below(x) := exists y. y < x; }
        :prove (forall y. below(y)) -> exists u v. u < v expect yes
        :sat forall y. y = a | below(y) expect sat
        :count 3 expect 1
        :sat below(a) & below(b) & a != b & card(U) <= 2";
    let last = ask(&mut session(), script);
    assert_eq!(last["answer"], "unsat");
    assert!(transcript(script).contains("below(a)"));
}

#[test]
fn a_def_outside_takes_the_symbols_of_the_theory_that_uses_it() {
    let script = "def sq(x) := x * x;
        :prove sq(a) = a -> a = e in Group expect yes
        :prove sq(a) = a -> a = e in Monoid expect no
        theory Band extends Semigroup { axiom forall x. sq(x) = x; }
        :show";
    assert!(
        ask(&mut session(), script)["text"]
            .as_str()
            .unwrap()
            .contains("def sq(x) := x * x;\n  axiom associative")
    );
}

#[test]
fn exists_one_counts_tuples() {
    let count =
        |axiom: &str| answer(&mut session(), &format!("theory T {{ pred R/2; axiom {axiom}; }}\n:count 3"));
    assert_eq!([count("exists! x y. R(x, y)"), count("∀x. ∃! y. R(x, y)")], ["2", "7"]);
}

#[test]
fn the_new_words_are_still_names() {
    let script = "theory def { sort for; const def, datatype : for; func `⊕` : for -> for; pred for : for;
          axiom for: for(def); axiom for(`⊕`(datatype)); }
        :sat ~for(def) in def expect unsat
        :sat is_nil = nil in Lists expect sat";
    assert_eq!(ask_all(&mut session(), script).len(), 2);
}

#[test]
fn definitions_that_explode_are_refused() {
    let doubling: String =
        (0..40).map(|i| format!("def d{}(x) := g(d{i}(f(x)), d{i}(h(x)));", i + 1)).collect();
    let replies = session().run(&format!("theory T {{ func f/1, h/1, g/2; def d0(x) := x; {doubling} }}"));
    assert!(replies[0].kind() == ReplyKind::Error && replies[0].text().contains("expands to over"));
}

#[test]
fn undo_restores_what_was_replaced() {
    let script =
        "theory T { axiom card(U) <= 1; }\ntheory T { axiom card(U) >= 2; }\n:undo\n:mincard expect 1
        func f/1;\npred f/1;\n:undo\n:sat f(a) = a expect sat
        def d := true;\ndef d := false;\n:undo\n:sat d expect sat
        assert a = b;\n:push\nassert a != b;\n:assertions\n:undo\n:sat expect sat\n:assertions";
    let texts: Vec<String> =
        ask_all(&mut session(), script).iter().filter_map(|own| Some(own["text"].as_str()?.into())).collect();
    assert_eq!(texts, ["1. a = b\n:push\n2. a != b", "1. a = b\n:push"]);
    assert!(session().run(":undo")[0].text().contains("nothing to undo"));
}
