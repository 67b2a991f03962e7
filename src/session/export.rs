//! `:export`: the last answer for another solver, a checker or a paper.

use super::Answer;
use crate::formats::smtlib::write::{comment, obligations};
use crate::logic::Problem;
use crate::proof::{Evidence, Obligation};
use crate::render::{Voice, explain};
use crate::util::join;

/// The obligations as SMT-LIB, each with its expected status.
pub fn smtlib(answer: &Answer) -> String {
    let mut all: Vec<(String, Problem, bool)> = Vec::new();
    for (_, judged) in &answer.sources {
        all.extend(judged.checked.iter().flat_map(|own| own.obligations()).map(question));
        let voice = Voice { theory: &answer.subject };
        all.extend(
            judged
                .finding
                .subgoals
                .iter()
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
