//! The commands that ask for properties: one at a time, the table of `:check`, and `:sheet`.

use super::library::{STANDARD, standard};
use super::{Answer, Row, Session};
use crate::budget::{Budget, MS};
use crate::combine::{self, Method, Query};
use crate::logic::{Grounds, Property, Sort, Step, Term, Theory};
use crate::properties::{Analysis, Verdict, fragment, witnesses};
use crate::syntax::ast::{Arguments, Name};
use crate::syntax::{Error, Span};
use crate::util::{Set, join};

/// The sorts named after `wrt`, in the theory's order; all of them if none is.
pub fn sorts(all: &[Sort], names: &[Name]) -> Result<Vec<Sort>, Error> {
    if let Some(unknown) = names.iter().find(|name| all.iter().all(|sort| sort.name() != name.text)) {
        let error = Error::new(unknown.span, format!("there is no sort `{}` here", unknown.text))
            .help(format!("the sorts are {}", join(all, ", ")));
        return Err(error.suggest(&unknown.text, all.iter().map(|sort| sort.name())));
    }
    Ok(all
        .iter()
        .copied()
        .filter(|sort| names.is_empty() || names.iter().any(|name| name.text == sort.name()))
        .collect())
}

pub fn wrt_phrase(all: &[Sort], wrt: &[Sort]) -> String {
    if wrt.len() == all.len() { String::new() } else { format!(" wrt {}", join(wrt, ", ")) }
}

fn answer(theory: &Theory, property: Property, wrt: &[Sort], verdict: Verdict) -> Answer {
    let is = verdict.holds.map_or("may or may not be", |holds| if holds { "is" } else { "is not" });
    let claim = format!("{} {is} {property}{}", theory.name, wrt_phrase(&theory.sorts(), wrt));
    Answer {
        answer: verdict.word().into(),
        theory: theory.name.clone(),
        claim,
        grounds: verdict.grounds,
        ..Answer::default()
    }
}

fn row(name: String, verdict: &Verdict) -> Row {
    Row {
        name,
        answer: verdict.word().into(),
        reason: match verdict.grounds.linear_only {
            true => format!("{}, for formulas without products of variables", verdict.grounds.reason),
            false => verdict.grounds.reason.clone(),
        },
        assumes: verdict.grounds.assumes.clone(),
    }
}

impl Session {
    pub(super) fn property(
        &self,
        property: Property,
        arguments: &Arguments,
        at: Span,
    ) -> Result<Answer, Error> {
        let theory = self.state.theory(&arguments.theory, at)?;
        let (wrt, budget) = (sorts(&theory.sorts(), &arguments.wrt)?, self.budget());
        let across = (property == Property::Consistent && theory.parts.len() > 1)
            .then(|| self.common_model(&theory, &budget))
            .flatten();
        Ok(answer(
            &theory,
            property,
            &wrt,
            across.unwrap_or_else(|| Analysis::new(&theory).verdict(property, &wrt, &budget)),
        ))
    }

    /// Disjoint theories are consistent together exactly if they have models of one size (Tinelli and Harandi).
    fn common_model(&self, theory: &Theory, budget: &Budget) -> Option<Verdict> {
        let formula = Term::truth(true);
        let query = Query::new(theory, &formula, self.oracle());
        [(Some(Method::Gentle), budget.share(4).capped(300 * MS)), (None, budget.share(2))]
            .into_iter()
            .find_map(|(method, budget)| {
                let combine::Answer { satisfiable, mut grounds, .. } =
                    combine::solve(&query, method, false, &budget);
                if method.is_some() && satisfiable == Some(false) {
                    let spectra = grounds
                        .steps
                        .iter()
                        .flat_map(|step| &step.steps)
                        .filter(|step| step.kind == "spectrum")
                        .map(|step| &step.text);
                    let spectra = join(spectra, ", and ");
                    grounds.reason = if spectra.is_empty() {
                        "one of its parts has no model".into()
                    } else {
                        format!("its parts have no model size in common: {spectra}")
                    };
                }
                satisfiable.map(|holds| Verdict { holds: Some(holds), grounds })
            })
    }

    pub(super) fn check(&self, arguments: &Arguments, at: Span) -> Result<Answer, Error> {
        let theory = self.state.theory(&arguments.theory, at)?;
        let (all, budget, analysis) = (theory.sorts(), self.budget(), Analysis::new(&theory));
        let wrt = sorts(&all, &arguments.wrt)?;
        let (answer_text, reason) =
            fragment::describe(&theory, &budget).unwrap_or_else(|stop| ("unknown".into(), stop.to_string()));
        let mut rows =
            vec![Row { name: "fragment".into(), answer: answer_text, reason, assumes: Vec::new() }];
        let (mut told, mut model) = (Grounds::default(), None);
        let mut record = |rows: &mut Vec<Row>, name: String, verdict: &Verdict, in_full: bool| {
            let steps = verdict.grounds.steps.iter().filter(|_| in_full).cloned();
            told.steps.push(
                Step::new("property", format!("{name}: {}; {}", verdict.word(), verdict.grounds.reason))
                    .over(steps),
            );
            told.obligations.extend(verdict.grounds.obligations.iter().filter(|_| in_full).cloned());
            rows.push(row(name, verdict));
        };
        for property in Property::ALL {
            let share = budget.share(if property == Property::Consistent { 6 } else { 3 });
            let verdict = analysis.verdict(property, &wrt, &share);
            let basic = !matches!(property, Property::Shiny | Property::Polite | Property::StronglyPolite);
            record(
                &mut rows,
                property.to_string(),
                &verdict,
                basic && verdict.grounds.reason != "it is smooth",
            );
            model = verdict
                .grounds
                .model
                .filter(|_| matches!(property, Property::Consistent | Property::Smooth))
                .or(model);
        }
        if let Some(witness) = &theory.witness {
            let stopped = |stop| {
                [(); 2].map(|()| Verdict::unknown(Grounds::stopped(stop, "the witness was not settled", "")))
            };
            let [plain, mut strong] =
                witnesses::check(&theory, witness, &wrt, &budget.share(2)).unwrap_or_else(stopped);
            if witness.strong && strong.is_no() {
                strong.grounds.reason = format!("it is declared strong, but {}", strong.grounds.reason);
            }
            record(&mut rows, "witness".into(), &plain, true);
            record(&mut rows, "strong witness".into(), &strong, true);
        }
        let elsewhere = theory.assumptions.iter().map(|own| {
            (
                own.property,
                all.iter()
                    .copied()
                    .filter(|sort| own.wrt.is_empty() || own.wrt.contains(sort))
                    .collect::<Vec<_>>(),
            )
        });
        for (property, scope) in elsewhere.filter(|(_, scope)| *scope != wrt).collect::<Set<_>>() {
            record(
                &mut rows,
                format!("assumed {property} wrt {}", join(&scope, ", ")),
                &analysis.verdict(property, &scope, &budget.share(3)),
                true,
            );
        }
        for (done, &sort) in all.iter().enumerate().filter(|_| all.len() > 1 && arguments.wrt.is_empty()) {
            let share = budget.share((all.len() - done) as u32);
            let parts = [Property::Smooth, Property::StablyInfinite, Property::StablyFinite]
                .map(|own| format!("{own} {}", analysis.verdict(own, &[sort], &share.share(2)).word()));
            let mut shiny = analysis.verdict(Property::Shiny, &[sort], &share);
            shiny.grounds.reason = parts.join(", ");
            record(&mut rows, format!("shiny wrt {sort}"), &shiny, false);
        }
        let mut shiny = analysis.verdict(Property::Shiny, &wrt, &budget);
        shiny.grounds = Grounds {
            steps: told.steps,
            obligations: told.obligations,
            details: Vec::new(),
            model,
            ..shiny.grounds
        };
        let mut answer = Answer { rows, ..answer(&theory, Property::Shiny, &wrt, shiny) };
        if analysis.verdict(Property::Consistent, &[], &budget.capped(0)).is_no() {
            answer.claim = format!("{} is inconsistent, and so only vacuously shiny", theory.name);
        }
        Ok(answer)
    }

    /// Every standard theory against every property, as Markdown.
    pub(super) fn sheet(&self) -> String {
        let mut lines = vec![
            format!("| Theory | Fragment | {} |", join(Property::ALL, " | ")),
            format!("|{}", "---|".repeat(Property::ALL.len() + 2)),
        ];
        for theory in STANDARD.iter().filter_map(|(name, _)| standard(name)) {
            let (analysis, all) = (Analysis::new(&theory), theory.sorts());
            let plain: Vec<Sort> = all
                .iter()
                .copied()
                .filter(|&sort| theory.builtins.iter().all(|builtin| builtin.sort != sort))
                .collect();
            let each = all.iter().map(|&sort| vec![sort]).filter(|_| all.len() > 1);
            for wrt in
                [all.clone(), plain].into_iter().chain(each).filter(|wrt| !wrt.is_empty()).collect::<Set<_>>()
            {
                let budget = self.budget();
                let fragment = fragment::describe(&theory, &budget).unwrap_or_default().0;
                let verdicts =
                    Property::ALL.map(|property| analysis.verdict(property, &wrt, &budget.share(2)).word());
                lines.push(format!(
                    "| {}{} | {fragment} | {} |",
                    theory.name,
                    wrt_phrase(&all, &wrt),
                    verdicts.join(" | ")
                ));
            }
        }
        lines.join("\n")
    }
}
