//! Puts findings to the checker, and finds the proofs that it asks for.

use crate::budget::{Budget, Stop};
use crate::effort;
use crate::logic::{Problem, Term};
use crate::proof::{self, Checked, Proof, Rejection, Trust};
use crate::solve::proving::{Attempt, prove};
use crate::trace::{Case, Finding, Obstacle};
use crate::util::HashMap;
use std::sync::Arc;
use std::time::Duration;

/// An answer that came just in time still gets this long for its check.
const GRACE: Duration = Duration::from_millis(500);

/// A finding that the checker has seen. If it rejected the case, an obstacle has taken its place.
#[derive(Clone)]
pub struct Judged {
    pub finding: Finding,
    pub checked: Option<Checked>,
}

impl Judged {
    /// What the answer takes on an engine's word, or the user's.
    pub fn trusts(&self) -> Vec<Trust> {
        let own = self.checked.as_ref().map_or(&[Trust::Unfinished][..], Checked::trusts);
        let mut all: Vec<Trust> = Vec::new();
        for trust in own.iter().chain(&self.finding.trusts).filter(|_| self.finding.case.is_ok()) {
            all.extend((!all.contains(trust)).then(|| trust.clone()));
        }
        all
    }
}

/// Remembers its proofs, since the rows of `:check` rest on each other.
#[derive(Default)]
pub struct Certifier {
    proofs: HashMap<(Vec<Term>, usize, usize), Arc<Proof>>,
}

impl Certifier {
    /// `budget` is the one on which the finding was made.
    pub fn judge(&mut self, finding: Finding, budget: &Budget) -> Judged {
        let Ok(case) = &finding.case else { return Judged { finding, checked: None } };
        match self.check(case, budget) {
            Ok(checked) if is_refuted_after_all(case, &checked, budget) => Judged {
                finding: Obstacle::Rejected("what it saturated has a refutation").into(),
                checked: None,
            },
            Ok(checked) => Judged { finding, checked: Some(checked) },
            Err(Rejection::Condition(why) | Rejection::Step(.., why)) => {
                Judged { finding: Obstacle::Rejected(why).into(), checked: None }
            }
            Err(Rejection::Stopped(_)) => Judged { finding, checked: None },
        }
    }

    pub fn check(&mut self, case: &Case, budget: &Budget) -> Result<Checked, Rejection> {
        let (effort, budget) = (effort::PROOF + 20 * budget.spent(), &budget.lasting(GRACE));
        // The search may use up the time, and a proof in hand is worth checking.
        let search = &budget.share(2).fork();
        proof::check(
            &case.problem,
            &case.claim,
            &case.argument,
            &mut |problem, hint| self.supply(problem, hint, effort, search),
            budget,
        )
    }

    fn supply(
        &mut self,
        problem: &Problem,
        hint: &[Term],
        effort: u64,
        budget: &Budget,
    ) -> Result<Option<Arc<Proof>>, Rejection> {
        let key = (problem.sentences.clone(), problem.schemas.len(), problem.builtins.len());
        if let Some(known) = self.proofs.get(&key) {
            return Ok(Some(known.clone()));
        }
        let hinted = (!hint.is_empty() && hint.len() < problem.sentences.len())
            .then(|| problem.signature().with(hint.to_vec()));
        for (attempt, is_whole) in hinted.iter().map(|own| (own, false)).chain([(problem, true)]) {
            match prove(attempt, &budget.capped(effort)) {
                Ok(Some(Attempt::Proved(proof))) => {
                    return Ok(Some(self.proofs.entry(key).or_insert(proof.into()).clone()));
                }
                Ok(Some(Attempt::Satisfiable)) if is_whole => {
                    return Err(Rejection::Condition("what was to be refuted has a model"));
                }
                Err(Stop::Effort) => break,
                _ => {}
            }
        }
        Ok(None)
    }
}

/// A saturation cannot be checked, so the provers get a second go at it.
fn is_refuted_after_all(case: &Case, checked: &Checked, budget: &Budget) -> bool {
    let second = budget.lasting(GRACE).share(4).capped(effort::CROSS_EXAMINATION + budget.spent());
    case.claim == proof::Claim::Satisfiable(true)
        && checked.trusts().iter().any(|trust| matches!(trust, Trust::Saturation(_)))
        && matches!(prove(&case.problem, &second), Ok(Some(Attempt::Proved(_))))
}
