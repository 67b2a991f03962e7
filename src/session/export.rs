//! `:export`: the last answer for another solver, a checker or a paper.

use super::Answer;
use crate::budget::Budget;
use crate::certify::Judged;
use crate::formats::certificate::{self, Refusal};
use crate::formats::coq;
use crate::formats::smtlib::write::{comment, obligations};
use crate::logic::Problem;
use crate::proof::{Checked, Evidence, Obligation};
use crate::render::{Voice, explain};
use crate::trace::{Case, Finding};
use crate::util::join;
use crate::util::prose_list;

/// The answer's case and its check, if that trusted nothing.
fn checked(answer: &Answer) -> Result<(&Case, &Checked), String> {
    match (answer.sources.first(), &answer.grounds.trusts) {
        (_, Some(trusts)) if !trusts.is_empty() => {
            Err(format!("this answer has no proof to export, since it trusts {}", prose_list(trusts, "and")))
        }
        (Some((_, Judged { finding: Finding { case: Ok(case), .. }, checked: Some(checked) })), _) => {
            Ok((case, checked))
        }
        _ => Err("the question was not settled, so there is no proof to export".into()),
    }
}

pub fn certificate(answer: &Answer, budget: &Budget) -> Result<String, String> {
    certificate::write(&answer.subject, checked(answer)?.0, answer.lemma.as_ref(), budget).map_err(
        |refusal| match refusal {
            Refusal::NoSuchClaim => "this kind of answer has no certificate yet".into(),
            Refusal::NotAsPrinted => {
                "the proof could not be found again for the theory as `:show` prints it; try more time".into()
            }
        },
    )
}

pub fn coq(answer: &Answer, budget: &Budget) -> Result<String, String> {
    let ((case, checked), title) = (checked(answer)?, format!("{}: {}", answer.answer, answer.claim));
    coq::write(&title, &answer.subject, case, checked, answer.lemma.as_ref(), budget).map_err(
        |coq::Unsupported(what)| {
            format!(
                "there is no export to Coq yet for {what}; a `.proof` certificate covers every checked answer"
            )
        },
    )
}

/// A lemma with its proof, for a paper.
pub fn latex(answer: &Answer, budget: &Budget) -> String {
    let picture = super::pictures::picture(answer, budget).ok();
    crate::render::latex::document(answer, &explain::explain(answer, true), picture.as_ref())
}

/// The obligations as SMT-LIB, each with its expected status.
pub fn smtlib(answer: &Answer) -> String {
    let mut all: Vec<(String, Problem, bool)> = Vec::new();
    for (_, judged) in &answer.sources {
        all.extend(judged.checked.iter().flat_map(|own| own.obligations()).map(question));
        let voice = Voice { theory: &answer.subject };
        // SMT-LIB has no schemas, and without them a subgoal's status would be wrong.
        all.extend(
            judged
                .finding
                .subgoals
                .iter()
                .filter(|(_, problem, _)| problem.schemas.is_empty())
                .map(|(note, problem, status)| (voice.note(note).1, problem.clone(), *status)),
        );
    }
    let title = comment(&format!("{}: {}\n{}", answer.answer, answer.claim, answer.grounds.reason));
    let assumed = join(answer.grounds.assumes.iter().map(|own| comment(&format!("Assumed: {own}"))), "");
    let none = match (&answer.grounds.trusts, all.is_empty()) {
        (None, _) => "; The question was not settled, so nothing here proves an answer to it.\n",
        (_, true) => "; This answer rests on the argument above, which is not a question for a solver.\n",
        (_, false) => "",
    };
    format!("{title}{assumed}{none}{}", obligations(&all))
}

fn question(Obligation { purpose, problem, evidence }: &Obligation) -> (String, Problem, bool) {
    match evidence {
        Evidence::Satisfied(Some(model))
            if problem.builtins.is_empty()
                && model.sizes.largest() < 200
                && model.tables.values().map(Vec::len).sum::<usize>() < 20_000 =>
        {
            (
                "the model shown satisfies the axioms and the formula".into(),
                problem.with(model.description()),
                true,
            )
        }
        _ => (explain::purpose(*purpose).into(), problem.clone(), matches!(evidence, Evidence::Satisfied(_))),
    }
}
