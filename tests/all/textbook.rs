//! Axioms that people really write. A question that is not yet settled stands as a comment.

use crate::certificates::{each_answer, exported, is_valid};
use crate::support::{ask, session};
use std::path::Path;

/// Every answer is the expected one, most are checked, and those have valid certificates.
fn settle(name: &str) {
    let (folder, mut tally) = (tempfile::tempdir().unwrap(), [0, 0]);
    each_answer(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/textbook").join(name),
        |session, line, reply| {
            let is_checked = reply["checked"] == true;
            assert!(
                !is_checked
                    || exported(session, folder.path()).is_some_and(|text| is_valid(&text, folder.path())),
                "{line}"
            );
            assert!(!session.run(":explain all").is_empty());
            // No count has a certificate.
            tally[usize::from(is_checked)] += usize::from(reply["command"] != "count");
        },
    );
    assert!(tally[1] >= 9 * tally[0], "{tally:?}");
}

#[test]
fn algebra_orders_geometry_and_protocols() {
    settle("textbook.thy");
}

#[test]
fn the_same_kinds_in_other_words() {
    settle("further.thy");
}

#[test]
fn difficulties_that_users_of_other_solvers_reported() {
    settle("reports.thy");
}

#[test]
fn an_infinite_model_is_a_definition() {
    let script = "theory Q { func s/1, p/2, m/2; const z; axiom forall x y. s(x) != z & (s(x) = s(y) -> x = y) & (x = z | exists w. x = s(w));
        axiom forall x y. p(x, z) = x & p(x, s(y)) = s(p(x, y)) & m(x, z) = z & m(x, s(y)) = p(m(x, y), x); }\n:consistent";
    let reason = ask(&mut session(), script)["reason"].to_string();
    assert!(reason.contains("the naturals") && reason.contains("`m(x, y)` as `x * y`"), "{reason}");
}
