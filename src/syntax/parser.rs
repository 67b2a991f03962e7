//! Runs the grammar on one statement, and words its errors so that they name the cause.

use super::ast::Statement;
use super::lexer::Token;
use super::statements::{BODY_WORDS, COMMANDS, TOP_LEVEL_WORDS, nesting, statements};
use super::{Error, MAX_DEPTH, Span, grammar, too_deep};
use crate::util::{clipped, prose_list};
use lalrpop_util::ParseError;

type Tokens<'a> = [(Token<'a>, Span)];

fn run<'a>(text: &'a str, tokens: &Tokens<'a>) -> Result<Statement, ParseError<usize, Token<'a>, Error>> {
    grammar::StatementParser::new()
        .parse(text, tokens.iter().map(|&(token, at)| Ok((at.start, token, at.end))))
}

/// Whether more lines could complete `text`. Input that is already wrong is not unfinished.
pub fn is_unfinished(text: &str) -> bool {
    statements(text).last().is_some_and(|last| {
        let goes_on = !matches!(last[0].0, Token::Command(_))
            || last.iter().map(|&(token, _)| nesting(token)).sum::<i32>() > 0
            || last[last.len() - 1].0.is_operator();
        goes_on && matches!(run(text, &last), Err(ParseError::UnrecognizedEof { .. }))
    })
}

pub fn parse_statement(text: &str, tokens: &Tokens) -> Result<Statement, Error> {
    if let Some(at) = excess_depth(tokens) {
        return Err(too_deep(at));
    }
    run(text, tokens).map_err(|error| match error {
        ParseError::User { error } => error,
        ParseError::UnrecognizedEof { expected, .. } => unfinished(tokens, &expected),
        ParseError::UnrecognizedToken { token: (start, token, _), expected } => {
            let index = tokens.iter().position(|&(t, at)| at.start == start && t == token).unwrap_or(0);
            slip(text, tokens, index, &expected).unwrap_or_else(|| {
                let at = tokens[index].1;
                let found = clipped(&text[at.start..at.end], 40);
                Error::new(at, format!("expected {}, found `{found}`", describe(&expected)))
            })
        }
        ParseError::ExtraToken { token: (start, _, end) } => {
            Error::new(Span::new(start, end), "expected the end of the statement")
        }
        ParseError::InvalidToken { location } => Error::new(Span::new(location, location), "unreadable text"),
    })
}

/// Where brackets or prefixes nest too far. The grammar would only notice on its way back out.
fn excess_depth(tokens: &Tokens) -> Option<Span> {
    let (mut brackets, mut prefixes) = (0, 0);
    let mut found = tokens.iter().filter(|&&(token, _)| {
        brackets += nesting(token);
        prefixes = if matches!(token, Token::Not | Token::Minus) { prefixes + 1 } else { 0 };
        brackets.max(prefixes) > MAX_DEPTH as i32
    });
    found.next().map(|&(_, at)| at)
}

fn expects(expected: &[String], token: &str) -> bool {
    expected.iter().any(|name| name.trim_matches('"') == token)
}

fn unfinished(tokens: &Tokens, expected: &[String]) -> Error {
    let last = tokens[tokens.len() - 1].1;
    let mut open = Vec::new();
    for &(token, at) in tokens {
        match token {
            Token::Open | Token::OpenSquare | Token::OpenCurly => open.push(at),
            Token::Close | Token::CloseSquare | Token::CloseCurly => drop(open.pop()),
            _ => {}
        }
    }
    match open.pop() {
        Some(bracket) => Error::new(bracket, "this bracket is never closed"),
        None if expects(expected, ";") && !matches!(tokens[0].0, Token::Command(_)) => {
            missing_semicolon(last)
        }
        None => {
            Error::new(last, format!("the statement is unfinished: expected {} next", describe(expected)))
        }
    }
}

fn missing_semicolon(after: Span) -> Error {
    Error::new(after, "missing `;` after this").help("every declaration ends with `;`")
}

/// The common slips, each with a message of its own.
fn slip(text: &str, tokens: &Tokens, index: usize, expected: &[String]) -> Option<Error> {
    let (token, at) = tokens[index];
    let spelled = &text[at.start..at.end];
    let (before, before_at) = if index > 0 { tokens[index - 1] } else { (Token::Semicolon, at) };
    let in_command = matches!(tokens[0].0, Token::Command(_));
    let quantifier = |word: &str| match word.to_lowercase().as_str() {
        "forall" | "all" | "for" => Some("forall"),
        "exists" | "exist" | "some" => Some("exists"),
        _ => crate::util::nearest(word, ["forall", "exists"]),
    };
    Some(match (before, token) {
        (_, Token::Stray) if spelled.starts_with(['"', '`', '“']) => {
            Error::new(at, "this quote is never closed")
        }
        (_, Token::Stray) => Error::new(at, format!("unexpected character {:?}", spelled.chars().next()?)),
        (_, Token::Name(word)) if index == 0 => first_word(word, at),
        _ if index == 0 => Error::new(at, "expected a declaration or a command")
            .help("to ask about a formula, write `:sat FORMULA`; `:help` lists the rest"),
        (Token::Equal, Token::Equal) => {
            Error::new(before_at.to(at), "`==` is not an operator").help("equality is written `=`")
        }
        (Token::Less, Token::Greater) | (Token::Slash, Token::Equal) | (Token::Equal, Token::Less) => {
            let span = before_at.to(at);
            Error::new(span, format!("`{}` is not an operator", &text[span.start..span.end]))
                .help("the comparisons are `=`, `!=`, `<`, `<=`, `>` and `>=`")
        }
        (_, Token::Not | Token::Equal) if token == Token::Not && text[at.end..].starts_with('=') => {
            Error::new(at, "`~=` is not an operator").help("write `!=`")
        }
        _ if token.is_comparison() && before.ends_operand() && expects(expected, "&") => {
            Error::new(at, "comparisons do not chain").help("write `a < b & b < c` for `a < b < c`")
        }
        (Token::Name(word), Token::Name(_)) if expects(expected, "&") && quantifier(word).is_some() => {
            Error::new(before_at, format!("`{word}` is not a quantifier"))
                .help(format!("write `{}`: names are case-sensitive", quantifier(word)?))
        }
        (Token::Semicolon | Token::OpenCurly, Token::Name(word)) if !in_command => {
            Error::new(at, format!("expected a declaration or `}}`, found `{}`", clipped(word, 40)))
                .help("a theory holds `sort`, `const`, `func`, `pred`, `def`, `datatype`, `axiom`, `witness` and `assume`")
                .suggest(word, BODY_WORDS.iter().copied())
        }
        (_, Token::Name(word))
            if !in_command
                && expects(expected, ";")
                && (BODY_WORDS.contains(&word) || TOP_LEVEL_WORDS.contains(&word)) =>
        {
            missing_semicolon(before_at)
        }
        (_, Token::CloseCurly | Token::Colon) if !in_command && expects(expected, ";") => {
            missing_semicolon(before_at)
        }
        _ if expects(expected, ".") => Error::new(at, "expected `.` after the quantified variables")
            .help("write `forall x y. FORMULA` or `forall x : Sort. FORMULA`"),
        (_, Token::Keyword(word @ ("in" | "wrt" | "via" | "unchecked"))) if before.ends_operand() => {
            Error::new(at, format!("`{word}` is out of place"))
                .help("the optional parts come in the order `in`, `wrt`, `via`, `unchecked`, `expect`")
        }
        (_, Token::Keyword("")) => Error::new(before_at, "expected a size, such as `3` or `A=2 B=3`"),
        (_, Token::Slash) if expects(expected, "*") => {
            Error::new(at, "`/` only writes a fraction of two numbers").help("write `1/2 * x` for `x / 2`")
        }
        _ if index >= 2 && tokens[index - 2].0 == Token::Keyword("expect") => {
            Error::new(at, "the expected answer is more than one word").help("put it in quotes")
        }
        _ => return None,
    })
}

fn first_word(word: &str, at: Span) -> Error {
    let command = COMMANDS.iter().map(|(name, _)| *name).find(|name| name.split('-').next() == Some(word));
    match command.or((word == "exit").then_some("quit")) {
        Some(name) => Error::new(at, "a command starts with a colon").help(format!("write `:{name}`")),
        None if BODY_WORDS.contains(&word) => Error::new(at, format!("`{word}` belongs inside a theory"))
            .help("write `theory T { ... }`, or use `assert` for a formula of its own"),
        None => Error::new(at, format!("expected a declaration or a command, found `{}`", clipped(word, 40)))
            .help("to ask about a formula, write `:sat FORMULA`; `:help` lists the rest")
            .suggest(word, TOP_LEVEL_WORDS.iter().copied()),
    }
}

/// The parser's list of tokens, with whole families under one name.
fn describe(expected: &[String]) -> String {
    let (starts_formula, starts_term) = (expects(expected, "forall"), expects(expected, "true"));
    let mut words: Vec<String> = Vec::new();
    for name in expected.iter().map(|name| name.trim_matches('"')) {
        let word = match name {
            "name" | "quoted name" | "number" | "forall" | "exists" | "exists!" | "true" | "false" | "~"
            | "-" | "("
                if starts_term =>
            {
                if starts_formula { "a formula" } else { "a term" }.into()
            }
            "&" | "|" | "->" | "<->" | "=" | "!=" | "<" | "<=" | ">" | ">=" | "+" | "-" | "*" | "/" | "("
            | "^" | "⊑" | "⊕" | "∘"
                if expects(expected, "*") =>
            {
                "an operator".into()
            }
            "name" | "quoted name" => "a name".into(),
            "number" => "a number".into(),
            "text" => "text in double quotes".into(),
            "end of sizes" | "⊕" | "∘" => continue,
            "⊑" => "a symbol such as `⊑`".into(),
            _ => format!("`{name}`"),
        };
        if !words.contains(&word) {
            words.push(word);
        }
    }
    if words.is_empty() { "the end of the statement".into() } else { prose_list(words, "or") }
}
