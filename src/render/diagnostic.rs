//! Errors and warnings through ariadne.

use crate::syntax::Error;
use ariadne::{Color, Config, IndexType, Label, Report, ReportKind};

/// How much of a long line is shown on either side of the start of the span.
const CONTEXT: usize = 70;

/// `kind` is "error", "warning" or "failed".
pub fn render(error: &Error, kind: &str, colour: bool) -> String {
    let help = error.help.as_ref().map_or(String::new(), |help| format!("  help: {help}\n"));
    let Some(source) = error.source.as_ref() else { return format!("{kind}: {}\n{help}", error.message) };
    let (text, start) = (&source.text, source.text.floor_char_boundary(error.span.start));
    let line_start = text[..start].rfind('\n').map_or(0, |end| end + 1);
    let line_end = text[start..].find('\n').map_or(text.len(), |length| start + length);
    // Only the line on which the span starts is shown, and only a window of a huge one.
    let whole = line_end - line_start <= 3 * CONTEXT;
    let from = if whole {
        line_start
    } else {
        text.floor_char_boundary(start.saturating_sub(CONTEXT).max(line_start))
    };
    let to = if whole { line_end } else { text.ceil_char_boundary((start + CONTEXT).min(line_end)) };
    let (before, after) =
        (if from > line_start { "..." } else { "" }, if to < line_end { "..." } else { "" });
    // Control characters would reach the terminal, and ariadne takes some others for line breaks.
    let visible = |part: &str| {
        part.replace(|c: char| c != '\t' && (c.is_control() || matches!(c, '\u{2028}' | '\u{2029}')), " ")
    };
    let end = text.ceil_char_boundary(error.span.end.clamp(start, to));
    let (lead, marked) = (
        format!("{}{before}{}", "\n".repeat(source.line(start) - 1), visible(&text[from..start])),
        visible(&text[start..end]),
    );
    let shown = format!("{lead}{marked}{}{after} ", visible(&text[end..to]));
    let tint = if kind == "warning" { Color::Yellow } else { Color::Red };
    let column = text[line_start..start].chars().count() + 1;
    let note = if from > line_start { format!("here, at column {column}") } else { "here".into() };
    let place = (source.name.as_str(), lead.len()..lead.len() + marked.len());
    let mut report = Report::build(ReportKind::Custom(kind, tint), place.clone())
        .with_config(Config::default().with_color(colour).with_index_type(IndexType::Byte))
        .with_message(visible(&error.message))
        .with_label(Label::new(place).with_message(note).with_color(tint));
    if let Some(help) = &error.help {
        report = report.with_help(visible(help));
    }
    let (snippet, mut bytes) = (ariadne::Source::from(shown), Vec::new());
    let _ = report.finish().write((source.name.as_str(), snippet), &mut bytes);
    let rendered = String::from_utf8_lossy(&bytes);
    // ariadne colours a custom kind even when told not to.
    let rendered = if colour {
        rendered.into_owned()
    } else {
        format!(
            "{kind}: {}\n{}",
            visible(&error.message),
            rendered.split_once('\n').map_or("", |(_, rest)| rest)
        )
    };
    crate::util::join(rendered.lines().map(|line| format!("{}\n", line.trim_end())), "")
}
