//! On random mixed formulas, every justified combination method gives the same answer.

use crate::support::random::{INGREDIENTS, MIXTURES, mixed_formula};
use crate::support::{ask, seeds, session};
use std::collections::BTreeMap;

const METHODS: [&str; 6] = ["nelson_oppen", "propagation", "shiny", "polite", "gentle", "tableau"];

pub fn mixed_query(seed: u64) -> String {
    let (union, terms, atoms) = MIXTURES[seed as usize % MIXTURES.len()];
    format!(":sat {} in {union}", mixed_formula(&mut fastrand::Rng::with_seed(seed), terms, atoms))
}

#[test]
fn justified_methods_agree() {
    let (mut session, mut answered) = (session(), BTreeMap::new());
    session.run(INGREDIENTS);
    for seed in seeds(260) {
        let query = mixed_query(seed);
        let expected = ask(&mut session, &query);
        assert_ne!(expected["answer"], "unknown", "{query}: {expected}");
        // An open tableau proves nothing where a theory is bounded, and takes long to say so.
        for method in METHODS
            .iter()
            .chain(&["union"])
            .filter(|&&method| method != "tableau" || !query.contains("Small") && !query.contains("Gap"))
        {
            let found = ask(&mut session, &format!("{query} via {method}"));
            if found["answer"] == "unknown" {
                assert!(
                    found["reason"].as_str().unwrap().contains("not justified") || *method == "union",
                    "{query}: {found}"
                );
                continue;
            }
            assert_eq!(found["answer"], expected["answer"], "{query} via {method}");
            assert!(
                found["answer"] == "unsat"
                    || found["model"].is_object()
                    || found["values"].is_object()
                    || *method == "union",
                "no model: {query} via {method}"
            );
            *answered.entry((*method, found["answer"].to_string())).or_insert(0) += 1;
        }
    }
    assert!(answered.len() == 14 && answered.values().all(|&count| count >= 10), "{answered:?}");
}
