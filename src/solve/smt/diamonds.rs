//! Equations that hold in every case of a disjunction. Search would find them once for each way through a chain of such.

use super::Smt;
use crate::budget::{Budget, Limited};
use crate::logic::{Op, Term};
use crate::solve::sat::Lit;

fn common_equations(formula: &Term) -> Vec<Term> {
    let equations =
        |case: &Term| Vec::from_iter(case.conjuncts().into_iter().filter(|own| own.op == Op::Eq).take(20));
    let joined = |from: &Term, equations: &[Term]| {
        let mut class = vec![from.clone()];
        while let Some(next) =
            equations.iter().find(|own| class.contains(&own.args[0]) != class.contains(&own.args[1]))
        {
            class.push(next.args[usize::from(class.contains(&next.args[0]))].clone());
        }
        class
    };
    let is_diamond =
        formula.op == Op::Or && formula.args.len() <= 8 && formula.args.iter().any(|own| own.op == Op::And);
    let cases: Vec<Vec<Term>> = formula.args.iter().filter(|_| is_diamond).map(equations).collect();
    let (mut found, mut seen) = (Vec::new(), Vec::new());
    for from in cases.iter().take(1).flatten().flat_map(|own| &own.args) {
        if !seen.contains(from) {
            let classes: Vec<Vec<Term>> = cases.iter().map(|own| joined(from, own)).collect();
            let common =
                classes[0].iter().skip(1).filter(|own| classes.iter().all(|class| class.contains(own)));
            found.extend(common.clone().map(|own| from.equals(own)));
            seen.extend(common.chain([from]).cloned());
        }
    }
    found
}

impl Smt {
    /// Adds the common equations of the disjunctions that `formula` asserts.
    pub(super) fn cross_diamonds(&mut self, guard: Lit, formula: &Term, budget: &Budget) -> Limited<()> {
        for diamond in formula.conjuncts() {
            for equation in common_equations(&diamond) {
                if self.record.is_none() {
                    self.require(guard, &equation, true, budget)?;
                    continue;
                }
                // For a proof, each case implies it, and one conflict then makes it a lemma.
                for case in &diamond.args {
                    self.require(guard, &case.implies(&equation), true, budget)?;
                }
                let lit = self.literal(&equation, budget)?;
                self.solver.solve(&[guard, !lit], budget)?;
                self.solver.backtrack(0);
            }
        }
        Ok(())
    }
}
