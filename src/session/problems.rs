//! Answers the problems in other tools' formats, in those tools' own words.

use super::{Event, Session, Sink};
use crate::budget::{Budget, Stop};
use crate::cardinality::colouring::{Batch, chromatic_number};
use crate::certify::Certifier;
use crate::formats::smtlib::script::{Response, Script};
use crate::formats::{Format, Ruled, Solver, dimacs, graph6, tptp};
use crate::logic::{Problem, Theory};
use crate::proof::Claim;
use crate::render::{Voice, reasons};
use crate::solve::{Decider, Oracle};
use crate::syntax::{Error, Source, Span};
use crate::trace::Finding;
use crate::util::join;
use serde_json::json;
use std::path::Path;
use std::sync::Arc;

impl Solver for Session {
    fn budget(&self) -> Budget {
        self.control.set_working(true);
        Budget::new(self.settings.timeout, &self.control)
    }

    fn oracle(&self) -> Option<&dyn Oracle> {
        self.settings.solver.as_ref().map(|solver| solver as &dyn Oracle)
    }

    fn solve(&self, problem: &Problem) -> Ruled {
        let (budget, voice) = (self.budget(), Voice { theory: &Theory::default() });
        let mut decider = Decider::new(problem).with_oracle(self.oracle());
        let outcome = match decider.resume(&budget) {
            Ok(outcome) if self.settings.checks_all => outcome,
            found => {
                return Ruled {
                    outcome: found.map_err(|stop| (stop, voice.obstacle(&decider.obstacle(stop)))),
                    trusts: None,
                };
            }
        };
        let judged = Certifier::default().judge(
            Finding::of(problem, Claim::Satisfiable(outcome.is_sat()), outcome.argument(problem)),
            &budget,
        );
        match &judged.finding.case {
            Ok(_) => Ruled {
                outcome: Ok(outcome),
                trusts: Some(judged.trusts().iter().map(reasons::trust).collect()),
            },
            Err(obstacle) => Ruled { outcome: Err((Stop::Fault, voice.obstacle(obstacle))), trusts: None },
        }
    }
}

/// Reports an answer as a line of another tool's protocol, with any remark on standard error.
fn report(
    text: String,
    mut fields: serde_json::Value,
    ruled: Ruled,
    remark: &dyn Fn(String) -> Error,
    sink: Sink,
) {
    let (reason, trusts) = (ruled.outcome.err().map(|(_, why)| why), ruled.trusts);
    fields["reason"] = json!(reason);
    fields["checked"] = json!(trusts.as_ref().map(Vec::is_empty));
    let trusts = trusts.filter(|own| !own.is_empty());
    fields["trusts"] = json!(trusts);
    sink(Event::Line { text, fields });
    let unchecked =
        trusts.map(|own| format!("not checked: this trusts {}", crate::util::prose_list(own, "and")));
    reason.into_iter().chain(unchecked).for_each(|text| sink(Event::Warning(remark(text))));
}

impl Session {
    pub(super) fn smtlib(&self, source: &Arc<Source>, sink: Sink) {
        Script::new(&source.text, Some(self)).run(&mut |response| {
            self.control.set_working(false);
            match response {
                Ok(Response::Verdict(ruled, span)) => {
                    let answer = ruled
                        .outcome
                        .as_ref()
                        .map_or("unknown", |own| if own.is_sat() { "sat" } else { "unsat" });
                    let fields =
                        json!({"command": "check-sat", "line": source.line(span.start), "answer": answer});
                    report(
                        answer.into(),
                        fields,
                        *ruled,
                        &|text| Error::new(span, text).within(source),
                        sink,
                    );
                }
                Ok(Response::Text(text)) => {
                    sink(Event::Line { fields: json!({"command": "smtlib", "text": text}), text })
                }
                Err(error) => sink(Event::Error(error.within(source))),
            }
            !self.control.is_interrupted()
        });
    }

    pub(super) fn tptp(&self, source: &Arc<Source>, path: &Path, sink: Sink) -> Result<(), Error> {
        let (status, ruled) = tptp::status(&tptp::read::read(source)?, self);
        let text =
            format!("% SZS status {status} for {}", path.file_stem().unwrap_or_default().to_string_lossy());
        report(
            text,
            json!({"command": "tptp", "answer": status}),
            ruled,
            &|text| Error::new(Span::default(), text),
            sink,
        );
        Ok(())
    }

    pub(super) fn certificate(&self, source: &Arc<Source>, sink: Sink) -> Result<(), Error> {
        let (claim, failure) = crate::formats::certificate::check(&source.text, &self.budget())?;
        let (answer, reason) = (
            if failure.is_none() { "valid" } else { "invalid" },
            failure.as_ref().map(|own| own.message.clone()),
        );
        let text = match &failure {
            None => format!("valid: {claim}"),
            Some(own) => format!("rejected at line {}: {}", source.line(own.span.start), own.message),
        };
        sink(Event::Line {
            text,
            fields: json!({"command": "certificate", "answer": answer, "claim": claim, "reason": reason}),
        });
        failure.into_iter().for_each(|own| sink(Event::Unexpected(own.within(source))));
        Ok(())
    }

    pub(super) fn dimacs(&self, source: &Arc<Source>, sink: Sink) -> Result<(), Error> {
        let (graph, warnings) = dimacs::read(&source.text)?;
        warnings.into_iter().for_each(|warning| sink(Event::Warning(warning.within(source))));
        let (size, finding, colours) = chromatic_number(&graph, &self.budget());
        let mut classes = vec![Vec::new(); colours.iter().max().map_or(0, |colour| colour + 1)];
        colours.iter().enumerate().for_each(|(vertex, &colour)| classes[colour].push(vertex + 1));
        let listed = classes
            .iter()
            .enumerate()
            .map(|(colour, vertices)| format!("\ncolour {}: {}", colour + 1, join(vertices, " ")));
        let reason =
            finding.case.err().map(|obstacle| Voice { theory: &Theory::default() }.obstacle(&obstacle));
        sink(Event::Line {
            text: format!("{size}{}", join(listed, "")),
            fields: json!({"command": "chromatic", "answer": size.to_string(), "colors": colours, "reason": reason}),
        });
        reason.into_iter().for_each(|reason| sink(Event::Warning(Error::new(Span::default(), reason))));
        Ok(())
    }

    /// Says for each graph of a graph6 text, or for a DIMACS graph, whether the batch's colours suffice.
    pub fn colour(
        &self,
        source: &Arc<Source>,
        batch: &mut Batch,
        answer: &mut dyn FnMut(usize, Option<bool>),
    ) -> Result<(), Error> {
        let (mut edges, mut start) = (Vec::new(), 0);
        let mut decide = |line, vertices, edges: &[(usize, usize)]| {
            answer(
                line,
                batch
                    .is_colourable(vertices, edges, &|| {
                        crate::budget::Budget::new(self.settings.timeout, &self.control)
                    })
                    .ok(),
            );
        };
        if source.path.as_deref().map(Format::of) == Some(Format::Dimacs) {
            let (graph, _) = dimacs::read(&source.text).map_err(|error| error.within(source))?;
            decide(1, graph.order(), &graph.edges().collect::<Vec<_>>());
            return Ok(());
        }
        for (index, line) in
            source.text.split_inclusive('\n').enumerate().take_while(|_| !self.control.is_interrupted())
        {
            let (span, text) = (
                Span::new(start, start + line.trim_end().len()),
                line.trim().trim_start_matches(">>graph6<<"),
            );
            start += line.len();
            if !text.is_empty() {
                let vertices = graph6::read(text, &mut edges)
                    .map_err(|message| Error::new(span, message).within(source))?;
                decide(source.first_line + index, vertices, &edges);
            }
        }
        Ok(())
    }
}
