//! The commands that ask for properties: one at a time, the table of `:check`, and `:sheet`.

use super::library::{STANDARD, standard};
use super::{Answer, Row, Session};
use crate::budget::Budget;
use crate::certify::{Certifier, Judged};
use crate::combine::{self, Query};
use crate::effort;
use crate::formats::Solver;
use crate::logic::theory::DeclaredWitness;
use crate::logic::{Property, Sort, Term, Theory};
use crate::proof::{Argument, Claim};
use crate::properties::{Analysis, fragment, witnesses};
use crate::render::{Voice, reasons, wrt_phrase};
use crate::report::Grounds;
use crate::syntax::ast::{Arguments, Name};
use crate::syntax::{Error, Span};
use crate::trace::{Finding, Method, Note, Obstacle, Progress, Verdict};
use crate::util::{Map, Set, join};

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

/// Whether the claim about a property was established, refuted, or neither.
fn holds(judged: &Judged) -> Option<bool> {
    judged
        .finding
        .case
        .as_ref()
        .ok()
        .map(|case| !matches!(case.claim, Claim::Satisfiable(false) | Claim::Has(.., false)))
}

fn word(judged: &Judged) -> &'static str {
    holds(judged).map_or("unknown", |holds| if holds { "yes" } else { "no" })
}

/// Asks for the properties of one theory, and has each verdict checked.
struct Examiner {
    analysis: Analysis,
    certifier: Certifier,
}

impl Examiner {
    fn new(theory: &Theory) -> Examiner {
        Examiner { analysis: Analysis::new(theory), certifier: Certifier::default() }
    }

    fn judge(&mut self, property: Property, wrt: &[Sort], budget: &Budget) -> Judged {
        self.certifier.judge(
            self.analysis.verdict(property, wrt, budget).finding(&self.analysis.problem, property, wrt),
            budget,
        )
    }

    fn grounds(&self, property: Property, wrt: &[Sort], judged: &Judged) -> Grounds {
        let mut grounds = Voice { theory: &self.analysis.theory }.grounds(judged);
        if let Some(assumed) = self
            .analysis
            .assumed(property, wrt)
            .filter(|_| holds(judged) == Some(false))
            .as_ref()
            .and_then(reasons::assumption)
        {
            grounds.reason = format!("the assumption that {assumed} is false: {}", grounds.reason);
        }
        grounds
    }

    fn answer(&self, property: Property, wrt: &[Sort], judged: Judged) -> Answer {
        let (theory, grounds) = (&self.analysis.theory, self.grounds(property, wrt, &judged));

        Answer {
            answer: word(&judged).into(),
            theory: theory.name.clone(),
            claim: format!(
                "{} {}{}",
                theory.name,
                property.predicate(holds(&judged)),
                wrt_phrase(&theory.sorts(), wrt)
            ),
            grounds,
            sources: vec![(String::new(), judged)],
            subject: theory.clone(),
            ..Answer::default()
        }
    }

    /// Whether the declared witness is one, and whether it is strong.
    fn witness(
        &mut self,
        witness: &DeclaredWitness,
        wrt: &[Sort],
        budget: &Budget,
    ) -> [(Judged, Grounds); 2] {
        let Analysis { theory, problem, .. } = &self.analysis;
        let found = witnesses::check(theory, witness, wrt, budget);
        let found = found.unwrap_or_else(|stop| {
            [(); 2].map(|()| (Verdict::Unknown(Obstacle::Stopped(stop, Progress::Nothing)), None))
        });
        let mut rows = found.map(|(verdict, reason)| {
            let finding = match verdict {
                Verdict::Yes(argument) => Finding::of(
                    problem,
                    Claim::StrongWitness(wrt.to_vec(), Some(witness.formula.clone())),
                    argument,
                ),
                other => other.finding(problem, Property::StronglyPolite, wrt),
            };
            let judged = self.certifier.judge(Finding { reason, ..finding }, budget);
            let grounds = Voice { theory }.grounds(&judged);
            (judged, grounds)
        });
        if witness.strong && holds(&rows[1].0) == Some(false) {
            rows[1].1.reason = format!("it is declared strong, but {}", rows[1].1.reason);
        }
        rows
    }
}

/// The rows of `:check`, and the findings that `:explain` tells in full.
#[derive(Default)]
struct Table {
    rows: Vec<Row>,
    sources: Vec<(String, Judged)>,
}

impl Table {
    fn add(&mut self, name: String, judged: &Judged, mut grounds: Grounds) {
        let is_derived = judged.finding.case.as_ref().is_ok_and(|case| {
            matches!(
                case.argument,
                Argument::Implied(..)
                    | Argument::Shiny(_)
                    | Argument::Ascent(..)
                    | Argument::Idle(_)
                    | Argument::Unicorn(_)
            )
        });
        let title = format!("{name}: {}; {}", word(judged), grounds.reason);
        self.sources.extend((!is_derived).then(|| (title, judged.clone())));
        if grounds.linear_only {
            grounds.reason += ", for formulas without products of variables";
        }
        self.rows.push(Row { name, answer: word(judged).into(), grounds });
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
        let (wrt, budget, mut examiner) =
            (sorts(&theory.sorts(), &arguments.wrt)?, self.budget(), Examiner::new(&theory));
        let judged = match (property == Property::Consistent && theory.parts.len() > 1)
            .then(|| self.common_model(&theory, &budget))
            .flatten()
        {
            Some(finding) => examiner.certifier.judge(finding, &budget),
            None => examiner.judge(property, &wrt, &budget),
        };
        Ok(examiner.answer(property, &wrt, judged))
    }

    /// Disjoint theories are consistent together exactly if they have models of one size (Tinelli and Harandi).
    fn common_model(&self, theory: &Theory, budget: &Budget) -> Option<Finding> {
        let formula = Term::truth(true);
        let query = Query::new(theory, &formula, self.oracle());
        let finding = combine::solve(
            &query,
            Some(Method::Gentle),
            false,
            &budget.share(4).capped(effort::LONG_SIDE_QUESTION),
        )
        .1;
        let spectrum = |note: &Note| {
            if let Note::SpectrumIn(name, own) = note { Some((name.clone(), own.clone())) } else { None }
        };
        let spectra =
            finding.trace.iter().flat_map(|own| &own.below).filter_map(|own| spectrum(&own.note)).collect();
        match finding.satisfiable() {
            Some(false) => Some(finding.because(Note::NoCommonSize(spectra))),
            Some(true) => Some(finding),
            None => {
                Some(combine::solve(&query, None, false, &budget.share(2)).1).filter(|own| own.case.is_ok())
            }
        }
    }

    pub(super) fn check(&self, arguments: &Arguments, at: Span) -> Result<Answer, Error> {
        let theory = self.state.theory(&arguments.theory, at)?;
        let (all, budget, mut examiner, mut table) =
            (theory.sorts(), self.budget(), Examiner::new(&theory), Table::default());
        let wrt = sorts(&all, &arguments.wrt)?;
        let (answer, reason) = Voice { theory: &theory }.fragment(fragment::classify(&theory, &budget));
        table.rows.push(Row {
            name: "fragment".into(),
            answer,
            grounds: Grounds { reason, ..Grounds::default() },
        });
        let (mut model, mut is_inconsistent) = (None, false);
        // Each row has the time that its own command would, and the rows that others rest on come first.
        let (whole, mut asked, mut settled) =
            (|| budget.lasting(self.settings.timeout.unwrap_or_default()), Vec::new(), Map::default());
        let basic =
            [Property::Consistent, Property::Smooth, Property::StablyInfinite, Property::StablyFinite];
        for property in basic.into_iter().chain(Property::ALL).collect::<Set<_>>() {
            examiner.analysis.reopen(&asked);
            let judged = examiner.judge(property, &wrt, &whole());
            budget.report_settled(&format!("{:31}{}", property.to_string(), word(&judged)));
            asked.push(property);
            settled.insert(property, judged);
        }
        let budget = whole();
        for property in Property::ALL {
            let judged = &settled[&property];
            let grounds = examiner.grounds(property, &wrt, judged);
            model = grounds
                .model
                .clone()
                .filter(|_| matches!(property, Property::Consistent | Property::Smooth))
                .or(model);
            is_inconsistent |= property == Property::Consistent && holds(judged) == Some(false);
            table.add(property.to_string(), judged, grounds);
        }
        let witnesses = theory.witness.iter().flat_map(|own| examiner.witness(own, &wrt, &budget.share(2)));
        for (name, (judged, grounds)) in ["witness", "strong witness"].into_iter().zip(witnesses) {
            table.add(name.into(), &judged, grounds);
        }
        let scope = |own: &[Sort]| {
            all.iter().copied().filter(|sort| own.is_empty() || own.contains(sort)).collect::<Vec<_>>()
        };
        let elsewhere = theory
            .assumptions
            .iter()
            .map(|own| (own.property, scope(&own.wrt)))
            .filter(|(_, scope)| *scope != wrt);
        for (property, scope) in elsewhere.collect::<Set<_>>() {
            let judged = examiner.judge(property, &scope, &budget.share(3));
            table.add(
                format!("assumed {property} wrt {}", join(&scope, ", ")),
                &judged,
                examiner.grounds(property, &scope, &judged),
            );
        }
        for (done, &sort) in all.iter().enumerate().filter(|_| all.len() > 1 && arguments.wrt.is_empty()) {
            let share = budget.share((all.len() - done) as u32);
            let parts = [Property::Smooth, Property::StablyInfinite, Property::StablyFinite]
                .map(|own| format!("{own} {}", word(&examiner.judge(own, &[sort], &share.share(2)))));
            let shiny = examiner.judge(Property::Shiny, &[sort], &share);
            table.add(
                format!("shiny wrt {sort}"),
                &shiny,
                Grounds { reason: parts.join(", "), ..examiner.grounds(Property::Shiny, &[sort], &shiny) },
            );
        }
        let shiny = examiner.judge(Property::Shiny, &wrt, &budget);
        let mut answer = Answer { rows: table.rows, ..examiner.answer(Property::Shiny, &wrt, shiny) };
        answer.sources.extend(table.sources);
        (answer.grounds.details, answer.grounds.model) = (Vec::new(), model);
        if is_inconsistent {
            answer.claim = format!("{} is inconsistent, and so only vacuously shiny", theory.name);
        }
        Ok(answer)
    }

    /// Every standard theory against every property.
    pub(super) fn sheet(&self) -> Vec<Vec<String>> {
        let heading = ["Theory", "Fragment"]
            .map(String::from)
            .into_iter()
            .chain(Property::ALL.map(|own| own.to_string()));
        let mut lines = vec![heading.collect()];
        for theory in STANDARD.iter().filter_map(|(name, _)| standard(name)) {
            let (mut examiner, all) = (Examiner::new(&theory), theory.sorts());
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
                let fragment = Voice { theory: &theory }.fragment(fragment::classify(&theory, &budget)).0;
                let verdicts =
                    Property::ALL.map(|property| word(&examiner.judge(property, &wrt, &budget.share(2))));
                let name = format!("{}{}", theory.name, wrt_phrase(&all, &wrt));
                lines.push([name, fragment].into_iter().chain(verdicts.map(String::from)).collect());
            }
        }
        lines
    }
}
