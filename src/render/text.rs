//! Events as text for people. The answer is always the first thing on its first line.

use super::model;
use crate::report::{Answer, Event, Grounds, Passage};
use crate::util::{clipped, counted, join, prose_list};
use colored::{Color, Colorize};

/// A list of steps longer than this loses its middle, unless all was asked for.
const MOST_STEPS: usize = 24;
const MOST_FORMULAS: usize = 16;

#[derive(Clone, Copy)]
pub struct Style {
    pub colour: bool,
}

impl Style {
    /// The text of an event that is not a diagnostic.
    pub fn render(self, event: &Event) -> Option<String> {
        Some(match event {
            Event::Answer(answer) => self.answer(answer),
            Event::Found(number, found) => format!(
                "model {number}\n{}",
                join(model::tables(found, false).iter().map(|line| format!("  {line}")), "\n")
            ),
            Event::Model(grounds) => shown_model(grounds, true).join("\n"),
            Event::Explanation { latex: Some(document), .. } => document.clone(),
            Event::Sheet(rows) => self.sheet(rows),
            Event::Explanation { steps, whole, .. } => {
                let mut lines = Vec::new();
                self.steps(steps, 0, *whole, &mut lines);
                lines.join("\n")
            }
            Event::Text { text, .. } | Event::Line { text, .. } => text.clone(),
            Event::Note(note) => self.paint(note, Color::BrightBlack),
            Event::Warning(_) | Event::Unexpected(_) | Event::Error(_) => return None,
        })
    }

    pub fn paint(self, text: &str, colour: Color) -> String {
        if self.colour { text.color(colour).to_string() } else { text.into() }
    }

    fn verdict(self, padded: &str) -> String {
        self.paint(
            padded,
            match padded.trim_end() {
                "yes" | "sat" => Color::Green,
                "no" | "unsat" => Color::Red,
                "unknown" => Color::Yellow,
                _ => Color::BrightBlue,
            },
        )
    }

    /// With colour, what stands in backquotes is coloured instead.
    fn prose(self, text: &str) -> String {
        if !self.colour {
            return text.into();
        }
        join(
            text.split('`').enumerate().map(|(index, part)| {
                if index % 2 == 1 { self.paint(part, Color::Cyan) } else { part.into() }
            }),
            "",
        )
    }

    /// The properties go by their initials, so that the table fits a terminal.
    fn sheet(self, rows: &[Vec<String>]) -> String {
        let initials = |name: &String| match name.split(' ').collect::<Vec<_>>()[..] {
            [word] => word.chars().take(3).collect(),
            ref words => {
                words.iter().filter_map(|word| word.chars().next()).collect::<String>().to_uppercase()
            }
        };
        let key: Vec<(String, &String)> = rows[0][2..].iter().map(|name| (initials(name), name)).collect();
        let heading = [rows[0][0].clone()]
            .into_iter()
            .chain(key.iter().map(|(own, _)| own.clone()))
            .chain([rows[0][1].clone()]);
        let body = rows[1..].iter().map(|row| [&row[..1], &row[2..], &row[1..2]].concat());
        let table: Vec<Vec<String>> = [heading.collect()].into_iter().chain(body).collect();
        let shown = |text: &str| if text == "unknown" { "?".into() } else { text.to_string() };
        let width =
            |column: usize| table.iter().map(|row| shown(&row[column]).chars().count()).max().unwrap_or(0);
        let line = |row: &Vec<String>| {
            let cell = |(column, text): (usize, &String)| {
                let padded = format!("{:1$}", shown(text), width(column));
                if matches!(&**text, "yes" | "no") { self.verdict(&padded) } else { padded }
            };
            join(row.iter().enumerate().map(cell), " ").trim_end().to_string()
        };
        let key = key.iter().filter(|(own, name)| own != *name).map(|(own, name)| format!("{own}: {name}"));
        format!("{}\n\n{}; ?: unknown", join(table.iter().map(line), "\n"), join(key, "; "))
    }

    fn answer(self, answer: &Answer) -> String {
        let (grounds, mut lines) = (&answer.grounds, Vec::new());
        let warning = if answer.unchecked {
            self.paint(" (UNCHECKED, possibly wrong)", Color::Magenta)
        } else {
            String::new()
        };
        // A witness can be typed back in, so it has its line to itself.
        let separator = if answer.command == "witness" && answer.answer != "unknown" { "\n  " } else { ": " };
        let checked = if grounds.trusts.as_ref().is_some_and(Vec::is_empty) {
            self.paint(" (checked)", Color::BrightBlack)
        } else {
            String::new()
        };
        let head = format!("{}{warning}{separator}{}{checked}", self.verdict(&answer.answer), answer.claim);
        if answer.rows.is_empty() {
            lines.push(self.prose(&grounds.reason));
            self.steps(&grounds.details, 0, false, &mut lines);
            lines.extend(
                shown_model(grounds, false)
                    .into_iter()
                    .filter(|_| !matches!(&*answer.command, "count" | "models" | "spectrum" | "minmods")),
            );
        }
        let name_width = answer.rows.iter().map(|row| row.name.chars().count()).max().unwrap_or(0);
        for row in &answer.rows {
            let trusts = row.grounds.trusts.as_ref().filter(|own| !own.is_empty());
            let assumed = trusts.map_or(String::new(), |own| format!(" (trusts {})", prose_list(own, "and")));
            let verdict = if row.name == "fragment" {
                format!("{}: ", row.answer)
            } else {
                self.verdict(&format!("{:9}", row.answer))
            };
            lines.push(format!(
                "{:name_width$}  {verdict}{}{assumed}",
                row.name,
                self.prose(&row.grounds.reason)
            ));
        }
        lines.extend(
            grounds.assumes.iter().map(|own| self.paint(&format!("this assumes that {own}"), Color::Magenta)),
        );
        let trusts = grounds
            .trusts
            .iter()
            .flatten()
            .filter(|own| !grounds.assumes.iter().any(|assumed| own.ends_with(assumed)));
        let trusts = Some(prose_list(trusts, "and")).filter(|own| !own.is_empty() && !answer.unchecked);
        lines.extend(trusts.map(|own| self.paint(&format!("this trusts {own}"), Color::BrightBlack)));
        lines.extend(grounds.linear_only.then(|| {
            "this is for formulas without products of variables; with them, mincard is not computable".into()
        }));
        format!("{head}{}", join(lines.iter().map(|line| format!("\n  {line}")), ""))
    }

    fn steps(self, steps: &[Passage], depth: usize, whole: bool, lines: &mut Vec<String>) {
        let indent = "  ".repeat(depth);
        let omitted = if whole || steps.len() <= MOST_STEPS {
            0..0
        } else {
            MOST_STEPS * 2 / 3..steps.len() - MOST_STEPS / 3
        };
        for (index, step) in steps.iter().enumerate() {
            if omitted.contains(&index) {
                lines.extend((index == omitted.start).then(|| {
                    format!(
                        "{indent}... {} left out; `:explain all` shows them",
                        counted(omitted.len(), "step")
                    )
                }));
                continue;
            }
            let shown = if whole { usize::MAX } else { MOST_FORMULAS };
            let formula = |formula| {
                self.paint(&if whole { format!("{formula}") } else { clipped(formula, 400) }, Color::Cyan)
            };
            let more =
                (step.formulas.len() > shown).then(|| format!("and {} more", step.formulas.len() - shown));
            let formulas = join(step.formulas.iter().take(shown).map(formula).chain(more), ", ");
            lines.push(format!(
                "{indent}{}{}{formulas}",
                self.prose(&step.text),
                if step.text.is_empty() || formulas.is_empty() { "" } else { ": " }
            ));
            if !whole && lines.len() > 8 * MOST_STEPS && !step.steps.is_empty() {
                lines.push(format!("{indent}  ... `:explain all` shows the steps below this"));
            } else {
                self.steps(&step.steps, depth + 1, whole, lines);
            }
        }
    }
}

fn shown_model(grounds: &Grounds, whole: bool) -> Vec<String> {
    match (&grounds.model, &grounds.valuation) {
        (Some(found), Some(_)) if whole => model::tables(found, whole),
        (_, Some(valuation)) => model::values(valuation, whole),
        (Some(found), _) => model::tables(found, whole),
        _ => Vec::new(),
    }
}
