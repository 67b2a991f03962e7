//! Prose and formulas in LaTeX.

use crate::syntax::infix::NAMES;
use crate::syntax::lexer::{Token, tokens};
use crate::util::join;

const GREEK: [&str; 25] = [
    "alpha",
    "beta",
    "gamma",
    "delta",
    "varepsilon",
    "zeta",
    "eta",
    "theta",
    "iota",
    "kappa",
    "lambda",
    "mu",
    "nu",
    "xi",
    "mathnormal{o}",
    "pi",
    "rho",
    "varsigma",
    "sigma",
    "tau",
    "upsilon",
    "varphi",
    "chi",
    "psi",
    "omega",
];

/// What stands in backquotes is a formula.
pub fn prose(text: &str) -> String {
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
        '—' => "---".into(),
        '[' | ']' => format!("{{{c}}}"),
        'α'..='ω' => format!("\\ensuremath{{\\{}}}", GREEK[c as usize - 'α' as usize]),
        // The accented letters that every LaTeX font has.
        'À'..='Ï' | 'Ñ'..='Ö' | 'Ø'..='Ý' | 'ß'..='ï' | 'ñ'..='ö' | 'ø'..='ý' => c.to_string(),
        _ if let Some((_, name)) = NAMES.iter().find(|(sign, _)| sign.starts_with(c)) => {
            format!("\\ensuremath{{\\{name}}}")
        }
        ' '..='~' => c.to_string(),
        _ => format!("U+{:04X}", c as u32),
    };
    join(text.chars().map(escape), "")
}

pub fn math(formula: &str) -> String {
    let mut named = false;
    // `#` starts a comment in a formula, but also numbers an element.
    let formula = &formula.replace('#', "\u{1}");
    let piece = |(token, at): (Token, crate::syntax::Span)| {
        let spelled = &formula[at.start..at.end];
        let space =
            std::mem::replace(&mut named, matches!(token, Token::Name(_) | Token::Quoted(_))) && named;
        let text = match token {
            Token::Name(name) if name.len() == 1 && name != "_" => name,
            Token::Name(name)
                if name.starts_with(|c: char| c.is_ascii_alphabetic())
                    && let index = name[1..].trim_end_matches('\'')
                    && index.chars().all(|c| c.is_ascii_digit()) =>
            {
                let subscript = if index.is_empty() { String::new() } else { format!("_{{{index}}}") };
                &format!("{}{subscript}{}", &name[..1], &name[1 + index.len()..])
            }
            Token::Relation(sign) => &format!("\\mathrel{{{}}}", escaped(sign)),
            Token::Sum(sign) | Token::Product(sign) => &format!("\\mathbin{{{}}}", escaped(sign)),
            Token::ExistsOne => "\\exists!\\,",
            Token::OpenCurly => "\\{",
            Token::CloseCurly => "\\}",
            Token::Stray if spelled == "\u{1}" => "\\#",
            Token::Name(name) | Token::Quoted(name) => {
                &format!("\\mbox{{\\textit{{{}}}}}", escaped(&name.replace('\u{1}', "#")))
            }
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
