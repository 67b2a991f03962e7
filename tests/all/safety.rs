//! The user's files are never lost, and no answer is about a theory other than the one meant.

use crate::support::{PROGRAM, ask, execute, run_with, session};
use combo_repl::ReplyKind;
use std::path::Path;

#[test]
fn a_file_that_we_did_not_write_is_backed_up_once() {
    for (name, command) in [
        ("paper.tex", ":save"),
        ("t.p", ":write"),
        ("t.smt2", ":export"),
        ("m.svg", ":draw"),
        ("m.dot", ":draw"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).ok();
        let script = format!("theory T extends Graph {{ const c; }}\n:sat c = c\n{command} \"{name}\"");
        let run = || execute(PROGRAM, folder.path(), &["-e", &script], b"");
        std::fs::write(folder.path().join(name), "mine").unwrap();
        let first = run();
        assert!(first.status == 0 && first.stderr.contains(&format!("{name}.bak")), "{}", first.stderr);
        assert_eq!((run().stderr, read(&format!("{name}.2.bak"))), (String::new(), None));
        let edited = read(name).unwrap() + "my note";
        std::fs::write(folder.path().join(name), &edited).unwrap();
        run();
        assert_eq!(read(&format!("{name}.bak")).unwrap(), "mine");
        assert_eq!(read(&format!("{name}.2.bak")), Some(edited));
    }
}

#[test]
fn questions_are_refused_until_a_rejected_theory_is_mended() {
    let old = "theory T { axiom card(U) <= 2; }\n";
    for broken in ["theory T { pred P/1; axiom Q(c); }", "theory T {\n pred P/1\n axiom P(c);\n const c;\n}"]
    {
        for question in [":smooth", ":smooth T", ":sat a = b", ":check T + Graph"] {
            let mut session = session();
            session.run(old);
            session.run(broken);
            let replies = session.run(question);
            assert!(replies.len() == 1 && replies[0].text().contains("rejected"), "{broken} {question}");
            assert_eq!(ask(&mut session, "theory T { pred P/1; }\n:smooth")["answer"], "yes");
        }
    }
}

#[test]
fn the_rest_of_a_rejected_block_declares_nothing() {
    let input = b"theory T {\n pred P/1 oops;\n func f/1;\n}\n:sat f(a) = a in Graph\n";
    let run = execute(PROGRAM, Path::new("."), &[], input);
    assert!(run.status == 2 && run.stdout.is_empty() && run.stderr.contains("`f`"), "{}", run.stderr);
}

#[test]
fn reload_forgets_what_the_file_no_longer_has() {
    let (folder, mut session) = (tempfile::tempdir().unwrap(), session());
    let path = folder.path().join("work.thy");
    std::fs::write(&path, "theory A { pred P/1; }\ntheory B { pred Q/1; }").unwrap();
    session.run_file(&path);
    std::fs::write(&path, "theory A { axiom card(U) = 1; }").unwrap();
    assert_eq!(ask(&mut session, ":reload\n:smooth")["theory"], "A");
    assert_eq!(session.run(":smooth B")[0].kind(), ReplyKind::Error);
}

#[test]
fn a_near_miss_of_a_constant_is_pointed_out() {
    let run = run_with(&[], &["-e", "theory T { const bottom; }\n:sat botom != bottom & x != y"]);
    assert!(
        run.status == 0 && run.stderr.contains("`bottom`") && !run.stderr.contains("`x`"),
        "{}",
        run.stderr
    );
}

#[test]
fn ranges_need_no_quotes() {
    let script = ":spectrum card(U) <= 2 in Graph expect 1..2\n:spectrum card(U) >= 3 in Graph expect 3..";
    assert_eq!(run_with(&[], &["-e", script]).status, 0);
    assert_eq!(run_with(&[], &["-e", ":spectrum in Graph expect 1..2"]).status, 1);
}

#[test]
fn an_export_after_unknown_claims_nothing() {
    let folder = tempfile::tempdir().unwrap();
    execute(PROGRAM, folder.path(), &["-e", ":sat x * x = 2 in Reals\n:export \"e.smt2\""], b"");
    assert!(std::fs::read_to_string(folder.path().join("e.smt2")).unwrap().contains("not settled"));
}

#[test]
fn a_shiny_verdict_beside_arithmetic_names_its_fragment() {
    let found = ask(&mut session(), "theory T extends Ints { sort A; }\n:shiny T wrt A");
    assert!(found["answer"] == "yes" && found["fragment"].as_str().unwrap().contains("products"), "{found}");
}
