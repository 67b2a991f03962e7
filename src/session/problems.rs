//! Answers the problems in other tools' formats, in those tools' own words.

use super::{Event, Session, Sink};
use crate::cardinality::colouring::{Batch, chromatic_number};
use crate::formats::smtlib::script::{Response, Script};
use crate::formats::{Format, dimacs, graph6, tptp};
use crate::syntax::{Error, Source, Span};
use crate::util::join;
use serde_json::json;
use std::path::Path;
use std::sync::Arc;

impl Session {
    pub(super) fn smtlib(&self, source: &Arc<Source>, sink: Sink) {
        let line = |text: String, fields| Event::Line { text, fields };
        Script::new(&source.text, &|| self.budget(), self.oracle()).run(&mut |response| {
            self.control.set_working(false);
            match response {
                Ok(Response::Verdict(verdict, span)) => {
                    let answer = verdict.as_ref().map_or("unknown", |&sat| if sat { "sat" } else { "unsat" });
                    sink(line(answer.into(), json!({"command": "check-sat", "line": source.line(span.start), "answer": answer, "reason": verdict.as_ref().err()})));
                    verdict.map(drop).unwrap_or_else(|reason| sink(Event::Warning(Error::new(span, reason).within(source))));
                }
                Ok(Response::Text(text)) => sink(line(text.clone(), json!({"command": "smtlib", "text": text}))),
                Err(error) => sink(Event::Error(error.within(source))),
            }
            !self.control.is_interrupted()
        });
    }

    pub(super) fn tptp(&self, source: &Arc<Source>, path: &Path, sink: Sink) -> Result<(), Error> {
        let (status, reason) = tptp::status(&tptp::read::read(source)?, &self.budget());
        let text =
            format!("% SZS status {status} for {}", path.file_stem().unwrap_or_default().to_string_lossy());
        sink(Event::Line { text, fields: json!({"command": "tptp", "answer": status, "reason": reason}) });
        reason.into_iter().for_each(|reason| sink(Event::Warning(Error::new(Span::default(), reason))));
        Ok(())
    }

    pub(super) fn dimacs(&self, source: &Arc<Source>, sink: Sink) -> Result<(), Error> {
        let (graph, warnings) = dimacs::read(&source.text)?;
        warnings.into_iter().for_each(|warning| sink(Event::Warning(warning.within(source))));
        let (size, grounds, colours) = chromatic_number(&graph, &self.budget());
        let mut classes = vec![Vec::new(); colours.iter().max().map_or(0, |colour| colour + 1)];
        colours.iter().enumerate().for_each(|(vertex, &colour)| classes[colour].push(vertex + 1));
        let listed = classes
            .iter()
            .enumerate()
            .map(|(colour, vertices)| format!("\ncolour {}: {}", colour + 1, join(vertices, " ")));
        let reason = (size == crate::cardinality::mincard::Size::Unknown).then_some(grounds.reason);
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
