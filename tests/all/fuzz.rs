//! Text drawn from each reader's grammar, and sometimes damaged: no panic, and what is printed parses back.

use crate::certificates::is_valid;
use crate::support::{seeds, session};
use combo_repl::{Reply, ReplyKind, Session};
use fastrand::Rng;

/// Each line is a letter and its alternatives, of which the first ends soonest. `¤X` stands for one of those of X.
const THY: &str = "S theory T { ¤H axiom ¤F; axiom ¤F; }
H func f/1, g/2; const a, b; pred P/1, ⊑/2;¦func f/1, g/2; const a, b; pred P/1; def x ⊑ y := g(x, y) = x;
F P(¤T)¦¤T = ¤T¦¤T ⊑ ¤T¦~¤F¦(¤F & ¤F)¦(¤F | ¤F)¦(¤F -> ¤F)¦(¤F <-> ¤F)¦(forall a. ¤F)¦(exists! b. ¤F)¦distinct(¤T, ¤T, ¤T)¦card(U) <= 3
T a¦b¦f(¤T)¦g(¤T, ¤T)¦ite(¤F, ¤T, ¤T)";
const SMTLIB: &str = "S (declare-sort U 0)(declare-datatypes ((L 1)) ((par (E) ((no) (co (hd E) (tl (L E)))))))(declare-const i Int)(declare-const l (L Int))(declare-const u U)(declare-const a (Array Int Int))(declare-fun f (Bool U) Int) ¤C ¤C (check-sat) ¤C
C (assert ¤F)¦(push 1) (assert ¤F) (check-sat) (get-value (¤I ¤L)) (pop 1)¦(set-option :produce-models true)¦(assert (! ¤F :named n)) (check-sat) (get-model) (get-assignment)¦(define-fun-rec r ((i Int)) Int ¤I)
F true¦(< ¤I ¤I)¦(= ¤L ¤L)¦((_ is co) ¤L)¦(not ¤F)¦(or ¤F ¤F)¦(=> ¤F ¤F)¦(forall ((i Int) (p Bool)) (xor p ¤F))¦(let ((i ¤I)) ¤F)¦(= ¤A ¤A)
I i¦3¦(+ ¤I ¤I)¦(* 2 ¤I)¦(hd ¤L)¦(select ¤A ¤I)¦(f ¤F u)¦(ite ¤F ¤I ¤I)¦(match ¤L ((no ¤I) ((co i l) ¤I)))
L l¦(as no (L Int))¦(co ¤I ¤L)¦(tl ¤L)
A a¦(store ¤A ¤I ¤I)¦((as const (Array Int Int)) ¤I)";
const TPTP: &str = "S tff(t, type, f: ($int * $o) > $i). tff(t, type, n: $int). ¤C ¤C
C tff(a, axiom-own, ¤F).¦tff(b, conjecture, ¤F, file(x, y)).¦fof(c, axiom, ![X]: (p(X) => ?[Y]: 'q r'(X, Y, \"o\"))).¦cnf(d, hypothesis, p(X) | ~p(g(X))).
F $true¦p(¤T)¦$less(¤I, ¤I)¦(¤T = ¤T)¦~ ¤F¦(¤F & ¤F)¦(¤F <=> ¤F)¦(![B: $o]: (B | ¤F))¦(?[N: $int]: (N = ¤I))¦$ite(¤F, ¤F, ¤F)
T c¦g(¤T)¦f(¤I, ¤F)¦$ite(¤F, ¤T, ¤T)
I n¦-2¦$sum(¤I, ¤I)¦$product(3, ¤I)¦$uminus(¤I)¦$let(n: $int, n := ¤I, ¤I)";
const MACE: &str = "S assign(end_size, 3). op(450, infix_left, \"@@\"). ¤O formulas(assumptions). ¤F. ¤F # label(b). end_of_list. formulas(goals). ¤F. end_of_list.
O set(auto).¦if(Prover9). op(1, bad, [x]). end_if.¦set(prolog_style_variables).¦list(distinct). [a, b]. end_of_list.¦%BEGIN a. END%
F P(¤T)¦¤T = ¤T¦¤T != ¤T¦¤T < ¤T¦-(¤F)¦(¤F & ¤F)¦(¤F | ¤F)¦(¤F -> ¤F)¦(all a ¤F)¦(exists x ¤F)¦$T
T x¦a¦B¦0¦1¦f(¤T)¦(¤T * ¤T)¦(¤T @@ ¤T @@ ¤T)¦(¤T)''¦[¤T, ¤T]";

fn draw(rng: &mut Rng, grammar: &str, letter: &str, depth: usize) -> String {
    let rule = grammar.lines().find_map(|line| line.strip_prefix(letter)?.strip_prefix(' ')).unwrap();
    let alternatives: Vec<&str> = rule.split('¦').collect();
    let mut parts = alternatives[if depth > 4 { 0 } else { rng.usize(..alternatives.len()) }].split('¤');
    let head = parts.next().unwrap().to_string();
    parts.fold(head, |text, rest| text + &draw(rng, grammar, &rest[..1], depth + 1) + &rest[1..])
}

/// A word is lost, or takes the place of another.
fn damaged(rng: &mut Rng, text: &str) -> String {
    let mut words: Vec<&str> = text.split_inclusive([' ', '(', ')', ',', '\n']).collect();
    let (at, other) = (rng.usize(..words.len()), words[rng.usize(..words.len())]);
    words[at] = if rng.bool() { other } else { "" };
    words.concat()
}

fn errors(replies: &[Reply], text: &str) -> Vec<String> {
    let all: Vec<String> =
        replies.iter().filter(|own| own.kind() == ReplyKind::Error).map(|own| own.text().into()).collect();
    assert!(
        replies
            .iter()
            .all(|own| !own.text().contains("internal error") && !own.text().contains("please report")),
        "{all:?}\n{text}"
    );
    all
}

fn fuzz(grammar: &str, extension: &str) {
    let (folder, mut refused) = (tempfile::tempdir().unwrap(), 0);
    let path = folder.path().join(format!("a.{extension}"));
    for seed in seeds(150) {
        let (mut rng, mut hasty, is_damaged) = (Rng::with_seed(seed), Session::new(), seed % 2 == 1);
        let whole = draw(&mut rng, grammar, "S", 0);
        let text = if is_damaged { damaged(&mut rng, &whole) } else { whole };
        std::fs::write(&path, &text).unwrap();
        hasty.set_timeout(Some(std::time::Duration::from_millis(20)));
        let found = errors(&hasty.run_file(&path), &text);
        let is_benign = |own: &String| {
            ["there is no model", "already declared", "cannot evaluate"]
                .iter()
                .any(|words| own.contains(words))
        };
        assert!(is_damaged || found.iter().all(is_benign), "{found:?}\n{text}");
        refused += usize::from(!found.is_empty());
        let import =
            if extension == "thy" { String::new() } else { format!("import \"{}\" as T;\n", path.display()) };
        let replies = hasty.run(&format!("{import}:show T"));
        if errors(&replies, &text).is_empty() {
            let (shown, mut other) = (replies.last().unwrap().text(), session());
            assert_eq!(errors(&other.run(shown), shown), [""; 0], "{text}");
        }
    }
    assert!(refused > 10);
}

#[test]
fn thy() {
    fuzz(THY, "thy");
}

#[test]
fn smtlib() {
    fuzz(SMTLIB, "smt2");
}

#[test]
fn tptp() {
    fuzz(TPTP, "p");
}

#[test]
fn mace() {
    fuzz(MACE, "in");
}

#[test]
fn certificates() {
    let (folder, mut valid) = (tempfile::tempdir().unwrap(), 0);
    for seed in seeds(60) {
        let (mut rng, mut session) = (Rng::with_seed(seed), crate::brute_force::hasty());
        session.run(&format!(
            "{}\n:{}",
            draw(&mut rng, THY, "S", 0),
            ["consistent", "smooth", "convex"][seed as usize % 3]
        ));
        let Some(text) = crate::certificates::exported(&mut session, folder.path()) else { continue };
        assert!(is_valid(&text, folder.path()), "{text}");
        for _ in 0..10 {
            is_valid(&damaged(&mut rng, &text), folder.path());
        }
        valid += 1;
    }
    assert!(valid > 30);
}
