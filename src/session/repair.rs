//! `:repair`.

use super::properties::sorts;
use super::{Answer, Session};
use crate::certify::Certifier;
use crate::formats::Solver;
use crate::logic::{Property, Sort};
use crate::properties::Analysis;
use crate::render::{Voice, wrt_phrase};
use crate::repair::repairs;
use crate::report::Passage;
use crate::syntax::ast::Arguments;
use crate::syntax::{Error, Span};
use crate::util::{Set, counted, join};

impl Session {
    pub(super) fn repair(&self, arguments: &Arguments, at: Span) -> Result<Answer, Error> {
        let theory = self.state.theory(&arguments.theory, at)?;
        let (wrt, budget, analysis) =
            (sorts(&theory.sorts(), &arguments.wrt)?, self.budget(), Analysis::new(&theory));
        let judge = |wrt: &[Sort], budget: &crate::budget::Budget| {
            let verdict = analysis.verdict(Property::Smooth, wrt, budget);
            let judged = Certifier::default()
                .judge(verdict.clone().finding(&analysis.problem, Property::Smooth, wrt), budget);
            (Some(verdict).filter(|_| judged.finding.case.is_ok()), judged)
        };
        let ((verdict, judged), scope) = (judge(&wrt, &budget.share(2)), wrt_phrase(&theory.sorts(), &wrt));
        let mut answer = Answer {
            theory: theory.name.clone(),
            grounds: Voice { theory: &theory }.grounds(&judged),
            sources: vec![(String::new(), judged)],
            subject: theory.clone(),
            ..Answer::default()
        };
        if verdict.as_ref().is_some_and(|own| own.is_yes()) {
            return Ok(Answer {
                answer: "0".into(),
                claim: format!("repairs are needed: {} is already smooth{scope}", theory.name),
                ..answer
            });
        }
        answer.repairs = repairs(&theory, &wrt, verdict.as_ref().and_then(|own| own.argument()), &budget);
        let state = if verdict.is_some() { "is not smooth" } else { "may or may not be smooth" };
        let grounds = &mut answer.grounds;
        grounds.reason = format!("it {state}: {}", grounds.reason);
        (grounds.details, grounds.model, grounds.formula) = (Vec::new(), None, None);
        let without = |sort: &Sort| wrt.iter().copied().filter(|own| own != sort).collect::<Vec<_>>();
        let fewer: Set<Vec<Sort>> =
            wrt.iter().map(without).chain(wrt.iter().map(|&sort| vec![sort])).collect();
        let mut smooth: Vec<Vec<Sort>> = Vec::new();
        for own in fewer.into_iter().filter(|_| wrt.len() > 1) {
            let is_covered = smooth.iter().any(|known| own.iter().all(|sort| known.contains(sort)));
            let turn = budget.share(4).capped(crate::effort::REPAIR_TRIAL);
            if !is_covered && judge(&own, &turn).0.is_some_and(|verdict| verdict.is_yes()) {
                smooth.push(own);
            }
        }
        if !smooth.is_empty() {
            let each = smooth.iter().map(|own| format!("wrt {}", join(own, ", ")));
            grounds.reason +=
                &format!("; as it stands, it is smooth {}", crate::util::prose_list(each, "and"));
        }
        let Some(best) = answer.repairs.first().cloned() else {
            answer.grounds.trusts = None;
            let advice = "no change of its axioms was proved to make it smooth; try fewer sorts after `wrt`, or more time";
            answer.grounds.details.push(Passage::new("advice", advice));
            return Ok(Answer {
                answer: "unknown".into(),
                claim: format!("no repair was found for {}{scope}", theory.name),
                ..answer
            });
        };
        answer.grounds.trusts = Some(Vec::new());
        answer.grounds.details = answer
            .repairs
            .iter()
            .zip(1..)
            .map(|(own, number)| Voice { theory: &theory }.repair(own, number))
            .collect();
        // `:explain`, `:export` and `:draw` are then about the best repair.
        let plural = counted(answer.repairs.len(), "repair");
        Ok(Answer {
            answer: answer.repairs.len().to_string(),
            claim: format!(
                "{} after which {} is smooth{scope}",
                plural.trim_start_matches(char::is_numeric).trim(),
                theory.name
            ),
            sources: vec![(String::new(), best.judged)],
            subject: best.theory,
            ..answer
        })
    }
}
