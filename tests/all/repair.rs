//! Each repair is smooth and consistent, by a new session and by brute force.

use crate::brute_force::check_smoothness;
use crate::support::random::Theory;
use crate::support::{answer, ask, seeds, session};
use fastrand::Rng;

#[test]
fn refuted_theories_get_repairs() {
    let (mut refuted, mut repaired) = (0, 0);
    for seed in seeds(150) {
        let mut rng = Rng::with_seed(seed);
        let theory = if seed % 2 == 0 { Theory::relational(&mut rng) } else { Theory::equational(&mut rng) };
        let mut asked = session();
        asked.set_timeout(Some(std::time::Duration::from_secs(3)));
        if answer(&mut asked, &format!("{}:smooth", theory.declaration("T"))) != "no" || refuted >= 24 {
            continue;
        }
        let found = ask(&mut asked, ":repair");
        let repairs = found["repairs"].as_array().unwrap();
        (refuted, repaired) = (refuted + 1, repaired + usize::from(!repairs.is_empty()));
        assert!(repairs.len() <= 3 && (repairs.is_empty() || found["checked"] == true));
        for repair in repairs {
            let text = repair["theory"].as_str().unwrap();
            let smooth = ask(&mut session(), &format!("{text}\n:consistent expect yes\n:smooth expect yes"));
            let axioms: Vec<String> = text
                .lines()
                .filter_map(|line| Some(line.trim().strip_prefix("axiom ")?.replace(';', "")))
                .collect();
            let [dropped, added] = ["drop", "add"].map(|field| repair[field].as_array().unwrap().len());
            assert!(dropped + added > 0 && axioms.len() + dropped == theory.axioms.len() + added, "{repair}");
            check_smoothness(
                &Theory {
                    signature: theory.signature.clone(),
                    axioms: [vec!["true".into()], axioms].concat(),
                },
                &smooth,
            );
        }
    }
    assert!(refuted >= 20 && repaired * 10 >= refuted * 9, "{repaired} of {refuted}");
}

#[test]
fn a_smooth_theory_needs_none_and_fewer_sorts_are_named() {
    let smooth = ask(&mut session(), ":repair Graph");
    assert!(smooth["answer"] == "0" && smooth["repairs"].as_array().unwrap().is_empty());
    assert!(
        ask(&mut session(), ":repair Arrays")["reason"].as_str().unwrap().contains("smooth wrt Index, Elem")
    );
}

#[test]
fn a_stuck_model_can_be_excluded() {
    let found = ask(&mut session(), "theory T { pred P/1; axiom forall x y. P(x) -> x = y; }\n:repair");
    assert_eq!(
        [&found["repairs"][0]["drop"].to_string(), &found["repairs"][0]["add"].to_string()],
        ["[]", "[\"forall x1. ~P(x1)\"]"]
    );
}
