//! A trace as a LaTeX document that needs no package. Users' names are only ever text.

use crate::logic::Term;
use crate::report::Passage;
use crate::syntax::lexer::{Token, tokens};
use crate::util::{clipped, join};

const MOST_LINES: usize = 3000;

pub fn document(title: &str, steps: &[Passage]) -> String {
    let mut lines = Vec::new();
    steps.iter().for_each(|step| add(step, 0, &mut lines));
    lines.truncate(MOST_LINES);
    format!(
        "\\documentclass{{article}}\n\
         \\newcommand{{\\step}}[2]{{\\par\\smallskip{{\\leftskip=#1em\\noindent\\hangindent=1em #2\\par}}}}\n\
         \\begin{{document}}\n\\raggedright\n\\section*{{{}}}\n{}\n\\end{{document}}",
        prose(&clipped(title, 200)),
        lines.join("\n")
    )
}

fn add(step: &Passage, depth: usize, lines: &mut Vec<String>) {
    let formulas =
        join(step.formulas.iter().take(60).map(|formula: &Term| math(&clipped(formula, 1500))), ", ");
    let colon = if step.text.is_empty() || formulas.is_empty() { "" } else { ": " };
    lines.push(format!(
        "\\step{{{}}}{{{}{colon}{formulas}}}",
        depth.min(15),
        prose(&clipped(&step.text, 2000))
    ));
    step.steps.iter().for_each(|below| add(below, depth + 1, lines));
}

/// What stands in backquotes is a formula.
fn prose(text: &str) -> String {
    join(
        text.split('`')
            .enumerate()
            .map(|(index, part)| if index % 2 == 1 { math(part) } else { escaped(part) }),
        "",
    )
}

fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".into(),
        '^' | '~' => format!("\\{c}{{}}"),
        '<' | '>' | '|' => format!("${c}$"),
        '"' => "''".into(),
        '–' => "--".into(),
        'ö' => "\\\"o".into(),
        ' '..='~' => c.to_string(),
        _ => format!("U+{:04X}", c as u32),
    };
    join(text.chars().map(escape), "")
}

fn math(formula: &str) -> String {
    let mut named = false;
    let piece = |(token, at): (Token, crate::syntax::Span)| {
        let spelled = &formula[at.start..at.end];
        let space =
            std::mem::replace(&mut named, matches!(token, Token::Name(_) | Token::Quoted(_))) && named;
        let text = match token {
            Token::Name(name) if name.len() == 1 && name != "_" => name,
            Token::Name(name) | Token::Quoted(name) => &format!("\\mbox{{\\textit{{{}}}}}", escaped(name)),
            Token::Forall => "\\forall ",
            Token::Exists => "\\exists ",
            Token::True => "\\top ",
            Token::False => "\\bot ",
            Token::Not => "\\neg ",
            Token::And => "\\wedge ",
            Token::Or => "\\vee ",
            Token::Arrow => "\\rightarrow ",
            Token::Iff => "\\leftrightarrow ",
            Token::Unequal => "\\neq ",
            Token::AtMost => "\\leq ",
            Token::AtLeast => "\\geq ",
            Token::Star => "\\cdot ",
            Token::Dot => ".\\,",
            _ if spelled.chars().all(|c| c.is_ascii_digit() || "()[],:=<>+-/.".contains(c)) => spelled,
            _ => &format!("\\mbox{{{}}}", escaped(spelled)),
        };
        format!("{}{text}", if space { "\\," } else { "" })
    };
    format!("${{}}{}$", join(tokens(formula).map(piece), ""))
}
