//! Cuts a script into statements and decides which words are keywords.
//!
//! Doing this before parsing lets one bad statement leave the rest alone, and keeps `in`,
//! `witness` or `sort` usable as names.

use super::Span;
use super::lexer::{Shape, Token, tokens};
use std::iter::Peekable;

pub const COMMANDS: &[(&str, Shape)] = &[
    ("check", Shape::Theory),
    ("smooth", Shape::Theory),
    ("stably-infinite", Shape::Theory),
    ("stably-finite", Shape::Theory),
    ("shiny", Shape::Theory),
    ("polite", Shape::Theory),
    ("strongly-polite", Shape::Theory),
    ("convex", Shape::Theory),
    ("finite-model-property", Shape::Theory),
    ("finitely-witnessable", Shape::Theory),
    ("strongly-finitely-witnessable", Shape::Theory),
    ("computable-mincard", Shape::Theory),
    ("gentle", Shape::Theory),
    ("consistent", Shape::Theory),
    ("repair", Shape::Theory),
    ("sat", Shape::Formula),
    ("prove", Shape::Formula),
    ("mincard", Shape::Formula),
    ("minmods", Shape::Formula),
    ("spectrum", Shape::Formula),
    ("witness", Shape::Formula),
    ("count", Shape::Sizes),
    ("models", Shape::Sizes),
    ("explain", Shape::Words),
    ("model", Shape::Words),
    ("draw", Shape::Words),
    ("export", Shape::Words),
    ("use", Shape::Theory),
    ("show", Shape::Theory),
    ("write", Shape::Theory),
    ("theories", Shape::Words),
    ("sheet", Shape::Words),
    ("push", Shape::Words),
    ("pop", Shape::Words),
    ("assertions", Shape::Words),
    ("undo", Shape::Words),
    ("reset", Shape::Words),
    ("load", Shape::Words),
    ("reload", Shape::Words),
    ("save", Shape::Words),
    ("set", Shape::Words),
    ("help", Shape::Words),
    ("quit", Shape::Words),
];

pub const TOP_LEVEL_WORDS: &[&str] =
    &["theory", "signature", "import", "assert", "sort", "const", "func", "pred", "def"];
pub const BODY_WORDS: &[&str] =
    &["sort", "const", "func", "pred", "def", "datatype", "axiom", "witness", "strong", "assume", "builtin"];
pub const OTHER_WORDS: &[&str] =
    &["forall", "exists", "distinct", "card", "extends", "expect", "unchecked", "via", "wrt", "in"];
const OPTION_WORDS: &[&str] = &["in", "wrt", "via", "unchecked", "expect"];

pub type Tokens<'a> = Vec<(Token<'a>, Span)>;

/// The tokens of each statement in `text`; never an empty list.
pub fn statements(text: &str) -> impl Iterator<Item = Tokens<'_>> {
    let mut rest = tokens(text).filter(|(token, _)| *token != Token::Comment).peekable();
    std::iter::from_fn(move || {
        while rest.next_if(|(token, _)| *token == Token::Semicolon).is_some() {}
        let (first, at) = rest.next()?;
        Some(if first == Token::Colon {
            command(text, at, &mut rest)
        } else {
            declaration(text, (first, at), &mut rest)
        })
    })
}

pub(super) fn nesting(token: Token) -> i32 {
    match token {
        Token::Open | Token::OpenSquare | Token::OpenCurly => 1,
        Token::Close | Token::CloseSquare | Token::CloseCurly => -1,
        _ => 0,
    }
}

fn command_name(text: &str, colon: Span) -> &str {
    let after = &text[colon.end..];
    &after[..after.find(|c: char| !c.is_alphanumeric() && !"-_".contains(c)).unwrap_or(after.len())]
}

fn shape_of(name: &str) -> Option<Shape> {
    COMMANDS.iter().find(|(known, _)| *known == name).map(|&(_, shape)| shape)
}

fn line_break(text: &str, before: Span, after: Span) -> bool {
    text[before.end..after.start].contains('\n')
}

/// A command at the start of a line ends even an unfinished statement.
fn starts_command(text: &str, before: Span, (token, at): (Token, Span)) -> bool {
    token == Token::Colon && line_break(text, before, at) && shape_of(command_name(text, at)).is_some()
}

/// So does a theory's heading, or a missing `}` would take the next theory with it.
fn starts_theory(text: &str, before: Span, (token, at): (Token, Span)) -> bool {
    let mut next = tokens(&text[at.end..]).map(|(token, _)| token);
    matches!(token, Token::Name("theory" | "signature"))
        && line_break(text, before, at)
        && matches!(next.next(), Some(Token::Name(_) | Token::Quoted(_)))
        && matches!(next.next(), Some(Token::OpenCurly | Token::Equal | Token::Name("extends")))
}

fn command<'a>(
    text: &'a str,
    colon: Span,
    rest: &mut Peekable<impl Iterator<Item = (Token<'a>, Span)>>,
) -> Tokens<'a> {
    let name = command_name(text, colon);
    let shape = shape_of(name).unwrap_or(Shape::Words);
    let mut span = Span::new(colon.start, colon.end + name.len());
    while let Some((_, at)) = rest.next_if(|(_, at)| at.start < span.end) {
        span.end = span.end.max(at.end);
    }
    let mut found = vec![(Token::Command(shape), span)];
    let mut depth = 0;
    while let Some(&(token, at)) = rest.peek() {
        let (last, before) = found[found.len() - 1];
        let goes_on = shape != Shape::Words && (depth > 0 || last.is_operator());
        if (line_break(text, before, at) && !goes_on) || starts_command(text, before, (token, at)) {
            break;
        }
        rest.next();
        if token == Token::Semicolon && depth <= 0 {
            break;
        }
        depth += nesting(token);
        found.push((token, at));
    }
    found.shrink_to_fit();
    match shape {
        Shape::Words if found.len() > 1 => {
            let words = found[1].1.to(found[found.len() - 1].1);
            found.truncate(1);
            found.push((Token::Text(&text[words.start..words.end]), words));
        }
        Shape::Sizes => mark_end_of_sizes(&mut found),
        _ => {}
    }
    mark_options(&mut found);
    join_range(text, &mut found);
    found
}

/// `expect 1, 3..` is one answer, as if it stood in quotes.
fn join_range<'a>(text: &'a str, found: &mut Tokens<'a>) {
    let Some(start) = found.iter().position(|(token, _)| *token == Token::Keyword("expect")) else { return };
    let answer = &found[start + 1..];
    let is_size =
        |token| matches!(token, Token::Number(_) | Token::Range | Token::Comma | Token::Name("infinite"));
    if matches!(answer, [(Token::Number(_), _), (Token::Range | Token::Comma, _), ..])
        && answer.iter().all(|&(token, _)| is_size(token))
    {
        let span = answer[0].1.to(answer[answer.len() - 1].1);
        found.splice(start + 1.., [(Token::Text(&text[span.start..span.end]), span)]);
    }
}

/// `:count A=2 B=3 x = 1`: sorts and variables look alike, so `=` must be followed by a number
/// and then by no operator.
fn mark_end_of_sizes(found: &mut Tokens) {
    let mut end = 1;
    loop {
        match found[end..] {
            [(Token::Number(_), _), ..] if end == 1 => {
                end = 2;
                break;
            }
            [(Token::Name(_) | Token::Quoted(_), _), (Token::Equal, _), (Token::Number(_), _), ..] => {
                end += 3
            }
            [(Token::Comma, _), ..] if end > 1 => end += 1,
            _ => break,
        }
    }
    let at = found[end - 1].1.end;
    found.insert(end, (Token::Keyword(""), Span::new(at, at)));
}

fn mark_options(found: &mut Tokens) {
    let (mut depth, mut binding) = (0, false);
    for i in 1..found.len() {
        let (token, before) = (found[i].0, found[i - 1].0);
        depth += nesting(token);
        binding = matches!(token, Token::Forall | Token::Exists | Token::ExistsOne)
            || (binding && token != Token::Dot);
        let Token::Name(word) = token else { continue };
        let opens = matches!(before, Token::Command(_) | Token::Keyword(""))
            && found.get(i + 1).is_some_and(|(next, _)| next.ends_operand());
        let follows = before.ends_operand() || before == Token::Keyword("unchecked");
        if depth == 0 && !binding && OPTION_WORDS.contains(&word) && (opens || follows) {
            found[i].0 = Token::Keyword(word);
        }
    }
}

fn declaration<'a>(
    text: &'a str,
    first: (Token<'a>, Span),
    rest: &mut Peekable<impl Iterator<Item = (Token<'a>, Span)>>,
) -> Tokens<'a> {
    let (first, at) = match first {
        (Token::Name(word), at) if TOP_LEVEL_WORDS.contains(&word) => (Token::Keyword(word), at),
        other => other,
    };
    let mut found = vec![(first, at)];
    let mut depth = i32::from(first == Token::OpenCurly);
    loop {
        let (last, before) = found[found.len() - 1];
        // What starts with no keyword is wrong already, and takes only its line with it.
        let ends = |&next: &(Token, Span)| {
            starts_command(text, before, next)
                || starts_theory(text, before, next)
                || (!matches!(first, Token::Keyword(_)) && depth == 0 && line_break(text, before, next.1))
        };
        let Some((mut token, at)) = rest.next_if(|next| !ends(next)) else { return found };
        if let Token::Name(word) = token {
            let is_keyword = match last {
                Token::OpenCurly | Token::Semicolon | Token::Keyword("strong") => BODY_WORDS.contains(&word),
                _ if found.len() == 2 => word == "extends" || word == "as",
                // In a formula, no name follows another.
                _ if word == "for" => {
                    found.iter().rev().take(2).any(|(own, _)| *own == Token::Keyword("axiom"))
                        && matches!(last, Token::Keyword(_) | Token::Name(_) | Token::Quoted(_))
                        && matches!(rest.peek(), Some((Token::Name(next), _)) if *next != "for")
                }
                _ => {
                    word == "wrt"
                        && found
                            .iter()
                            .rev()
                            .take(6)
                            .take_while(|(t, _)| *t != Token::Semicolon)
                            .any(|(t, _)| *t == Token::Keyword("assume"))
                }
            };
            if is_keyword {
                token = Token::Keyword(word);
            }
        }
        depth += i32::from(token == Token::OpenCurly) - i32::from(token == Token::CloseCurly);
        found.push((token, at));
        if depth <= 0 && matches!(token, Token::Semicolon | Token::CloseCurly) {
            return found;
        }
    }
}
