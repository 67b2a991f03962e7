//! Answers the problems in other tools' formats, in those tools' own words.

use super::{Event, Session, Sink};
use crate::budget::{Budget, Stop};
use crate::cardinality::colouring::{Batch, chromatic_number};
use crate::certify::Certifier;
use crate::formats::smtlib::script::{Response, Script};
use crate::formats::{Format, Ruled, Solver, dimacs, graph6, mace, tptp};
use crate::logic::{Problem, Theory};
use crate::proof::{Claim, Evidence};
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
                    proof: None,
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
                proof: judged.checked.iter().flat_map(|own| own.obligations()).find_map(|own| {
                    match (&own.evidence, own.purpose) {
                        (Evidence::Refuted(proof), crate::proof::Purpose::Unsatisfiable) => {
                            Some((own.problem.clone(), proof.clone()))
                        }
                        _ => None,
                    }
                }),
            },
            Err(obstacle) => {
                Ruled { outcome: Err((Stop::Fault, voice.obstacle(obstacle))), trusts: None, proof: None }
            }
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
                Err(error) => {
                    let message = format!("line {}: {}", source.line(error.span.start), error.message);
                    let text = format!("(error \"{}\")", message.replace('"', "\"\"").replace('\n', " "));
                    sink(Event::Error(error.within(source)));
                    sink(Event::Line { fields: json!({"command": "smtlib", "text": text}), text });
                }
            }
            !self.control.is_interrupted()
        });
    }

    pub(super) fn tptp(&self, source: &Arc<Source>, path: &Path, sink: Sink) -> Result<(), Error> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let line = |status: &str| {
            (format!("% SZS status {status} for {name}"), json!({"command": "tptp", "answer": status}))
        };
        let input = match tptp::read::read(source) {
            Ok(input) => input,
            Err((error, status)) => {
                let (text, fields) = line(status);
                sink(Event::Error(error.within(source)));
                sink(Event::Line { text, fields });
                return Ok(());
            }
        };
        let (status, problem, ruled) = tptp::status(&input, self);
        let (text, fields) = line(status);
        let output = (self.settings.szs_output && ruled.outcome.is_ok())
            .then(|| tptp::output::output(&input, &problem, &ruled, &self.budget()));
        report(text, fields, ruled, &|text| Error::new(Span::default(), text), sink);
        match output {
            Some(Ok((form, body))) => {
                let text =
                    format!("% SZS output start {form} for {name}\n{body}% SZS output end {form} for {name}");
                sink(Event::Line { fields: json!({"command": "tptp", "text": text}), text });
            }
            Some(Err(why)) => sink(Event::Warning(Error::new(Span::default(), why))),
            None => {}
        }
        Ok(())
    }

    pub(super) fn mace(&self, source: &Arc<Source>, sink: Sink) -> Result<(), Error> {
        let input = mace::read(&source.text)?;
        input.remark().into_iter().for_each(|remark| sink(Event::Warning(remark.within(source))));
        let (answer, model, reason) = match input.solve(&self.budget())? {
            mace::Found::Model(model) => {
                (format!("size {}", model.sizes.largest()), Some(mace::interpretation(&model)), None)
            }
            mace::Found::NoModel => ("no-model".into(), None, None),
            mace::Found::Unknown(stop, size) => (
                "unknown".into(),
                None,
                Some(format!("{stop}; none of the file's sizes below {size} has a model")),
            ),
        };
        let text = join([&answer].into_iter().chain(&model), "\n");
        sink(Event::Line {
            text,
            fields: json!({"command": "mace4", "answer": answer, "interpretation": model, "reason": reason}),
        });
        reason.into_iter().for_each(|reason| sink(Event::Warning(Error::new(Span::default(), reason))));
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
