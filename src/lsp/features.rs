//! The answers to requests, from a document's text and index.

use super::Document;
use super::index::{Index, Kind, name};
use super::positions::{Lines, uri};
use super::worker::Task;
use crate::session::help;
use crate::session::library::STANDARD;
use crate::syntax::infix::NAMES;
use crate::syntax::lexer::{Token, tokens};
use crate::syntax::{BODY_WORDS, COMMANDS, Span, TOP_LEVEL_WORDS};
use crate::util::{Map, clipped};
use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionTextEdit, Diagnostic, DiagnosticSeverity, Location, Range,
    TextDocumentPositionParams, TextEdit,
};
use serde_json::{Value, json};

pub const METHODS: [&str; 4] =
    ["textDocument/hover", "textDocument/definition", "textDocument/completion", "textDocument/inlayHint"];

pub fn capabilities() -> Value {
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": {"openClose": true, "change": 2, "save": true},
        "hoverProvider": true,
        "definitionProvider": true,
        "inlayHintProvider": true,
        "completionProvider": {"triggerCharacters": [":", "\\"]},
    })
}

pub fn diagnostics(document: &Document) -> Vec<Diagnostic> {
    let lines = Lines::new(&document.text);
    let diagnostic = |own: &super::worker::Problem| Diagnostic {
        severity: Some(if own.is_error { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING }),
        source: Some("combo-repl".into()),
        ..Diagnostic::new_simple(lines.range(own.span), own.message.clone())
    };
    document.problems.iter().map(diagnostic).collect()
}

pub fn hints(document: &Document, range: &Value) -> Value {
    let (lines, range) = (Lines::new(&document.text), serde_json::from_value::<Range>(range.clone()).ok());
    let hint = |(end, answer, reply): &(usize, String, String)| {
        let position = lines.position(*end);
        range.is_none_or(|own| (own.start.line..=own.end.line).contains(&position.line)).then(|| {
            json!({"position": position, "label": clipped(answer, 60), "tooltip": clipped(reply, 4000), "paddingLeft": true})
        })
    };
    document.hints.iter().filter_map(hint).collect()
}

/// A place in a statement.
struct Cursor<'a> {
    text: &'a str,
    lines: Lines<'a>,
    index: &'a Index,
    offset: usize,
    /// Those of the statement.
    tokens: Vec<(Token<'a>, Span)>,
}

/// The answer, or the work that it has to wait for.
pub fn at(
    method: &str,
    document: &Document,
    index: &Index,
    place: &TextDocumentPositionParams,
) -> Result<Value, Task> {
    let (text, lines) = (&*document.text, Lines::new(&document.text));
    let offset = lines.offset(place.position);
    let span = index.statement(offset).map_or(Span::default(), |(span, _)| *span);
    let shifted = |at: Span| Span::new(at.start + span.start, at.end + span.start);
    let tokens = tokens(&text[span.start..span.end]).map(|own| (own.0, shifted(own.1))).collect();
    let cursor = Cursor { text, lines, index, offset, tokens };
    Ok(match method {
        "textDocument/completion" => json!(cursor.completions()),
        "textDocument/definition" => json!(cursor.word().and_then(|(word, at)| {
            let own = &place.text_document.uri;
            let local = cursor.binder(word, at).map(|binder| Location::new(own.clone(), cursor.lines.range(binder)));
            let site = || cursor.site(word);
            local.or_else(|| Some(Location::new(site()?.file.as_deref().map_or(Some(own.clone()), uri)?, site()?.range)))
        })),
        _ => json!(cursor.hover(document)?.map(|(text, at)| {
            json!({"contents": {"kind": "markdown", "value": format!("```\n{text}\n```")}, "range": cursor.lines.range(at)})
        })),
    })
}

impl<'a> Cursor<'a> {
    fn word(&self) -> Option<(&'a str, Span)> {
        let mut named = self.tokens.iter().filter_map(|&own| Some((name(self.text, own)?, own.1)));
        named.rfind(|(_, at)| (at.start..=at.end).contains(&self.offset))
    }

    /// The quantifier or parameter that binds the word.
    fn binder(&self, word: &str, at: Span) -> Option<Span> {
        let (mut found, mut is_binding, mut depth) = (None, false, 0);
        for (index, &(token, own)) in
            self.tokens.iter().enumerate().take_while(|(_, (_, own))| own.start <= at.start)
        {
            let before = index.checked_sub(1).map(|own| self.tokens[own].0);
            depth += i32::from(token == Token::Open) - i32::from(token == Token::Close);
            found = found.filter(|&(_, since)| token != Token::Semicolon && depth >= since);
            match token {
                Token::Forall | Token::Exists | Token::ExistsOne | Token::Name("def" | "witness") => {
                    is_binding = true
                }
                Token::Dot | Token::Becomes | Token::Semicolon => is_binding = false,
                Token::Name(name) | Token::Quoted(name)
                    if is_binding && name == word && before != Some(Token::Colon) =>
                {
                    let is_applied = self
                        .tokens
                        .get(index + 1)
                        .is_some_and(|(next, _)| matches!(next, Token::Open | Token::Becomes));
                    let is_parameter = self.tokens[..index].iter().rev().find(|(own, _)| {
                        matches!(own, Token::Name("def") | Token::Becomes | Token::Semicolon)
                    });
                    let since = if is_parameter.is_some_and(|(own, _)| *own == Token::Name("def")) {
                        0
                    } else {
                        depth
                    };
                    found = Some((own, since)).filter(|_| !is_applied || before != Some(Token::Name("def")));
                }
                _ => {}
            }
        }
        found.map(|(own, _)| own)
    }

    fn site(&self, word: &str) -> Option<&'a super::index::Site> {
        let named = self.tokens.iter().filter_map(|&own| name(self.text, own)).map(String::from);
        let implied = self
            .index
            .statement(self.offset)
            .and_then(|(_, scope)| Some(scope.as_ref()?.0.split(" + ").map(String::from)));
        let theories = named.filter(|own| self.is_theory(own)).chain(implied.into_iter().flatten());
        self.index.site(word, self.offset, theories.collect())
    }

    fn is_theory(&self, word: &str) -> bool {
        STANDARD.iter().any(|(own, _)| *own == word)
            || self.index.visible(self.offset).any(|site| site.kind == Kind::Theory && site.name == word)
    }

    fn scope(&self) -> &'a [(String, Kind, String)] {
        let scope = self.index.statement(self.offset).and_then(|(_, scope)| scope.as_ref());
        scope.map_or(&[], |(_, number)| &self.index.scopes[*number])
    }

    fn hover(&self, document: &Document) -> Result<Option<(String, Span)>, Task> {
        let Some((word, at)) = self.word() else { return Ok(None) };
        if let Some(&(Token::Colon, colon)) = self.tokens.first()
            && let command = self.text[colon.end..].split(char::is_whitespace).next().unwrap_or_default()
            && at.end <= colon.end + command.len()
        {
            return Ok(help::help(Some(command)).ok().map(|text| (text, at)));
        }
        // `<=`, `>` and `>=` may be read through `<`.
        let declared = |word: &str| {
            crate::util::join(self.scope().iter().filter(|own| own.0 == word).map(|own| &own.2), "\n")
        };
        let text = match declared(word) {
            _ if self.binder(word, at).is_some() => format!("variable {word}"),
            none if none.is_empty() && self.is_theory(word) => {
                let end = self.index.statement(self.offset).map_or(0, |(span, _)| span.end);
                let task = Task::Verdicts(word.into(), end);
                let verdicts = document.verdicts.get(&task).ok_or(task.clone())?;
                format!("theory {word}\n{verdicts}")
            }
            none if none.is_empty() && word.starts_with(['<', '>']) => declared("<"),
            none if none.is_empty() => self.site(word).map_or(none, |site| site.text.clone()),
            text => text,
        };
        Ok(Some((text, at)).filter(|(text, _)| !text.is_empty()))
    }

    fn completions(&self) -> Vec<CompletionItem> {
        let before = &self.text[..self.offset];
        let stem = before.trim_end_matches(|c: char| c.is_alphanumeric() || "_-".contains(c));
        let item = |label: &str, kind, detail: &str| CompletionItem {
            kind: Some(kind),
            detail: Some(detail.to_string()).filter(|own| !own.is_empty()),
            label: label.into(),
            ..CompletionItem::default()
        };
        let replacing = |start: usize, new_text: &str, own: CompletionItem| {
            let edit = TextEdit::new(self.lines.range(Span::new(start, self.offset)), new_text.into());
            CompletionItem { text_edit: Some(CompletionTextEdit::Edit(edit)), ..own }
        };
        if stem.ends_with('\\') {
            let symbol = |(sign, own): &(&str, &str)| {
                replacing(stem.len() - 1, sign, item(&format!("\\{own}"), CompletionItemKind::OPERATOR, sign))
            };
            return NAMES.iter().map(symbol).collect();
        }
        if stem
            .strip_suffix(':')
            .is_some_and(|rest| rest.rsplit(['\n', ';']).next().is_some_and(|line| line.trim().is_empty()))
        {
            let command = |(own, _): &(&str, _)| {
                replacing(stem.len(), own, item(own, CompletionItemKind::METHOD, help::usage(own)))
            };
            return COMMANDS.iter().map(command).collect();
        }
        let kind = |own: Kind| match own {
            Kind::Theory => CompletionItemKind::MODULE,
            Kind::Sort => CompletionItemKind::CLASS,
            Kind::Symbol => CompletionItemKind::FUNCTION,
        };
        let mut items: Map<&str, CompletionItem> = Map::default();
        let scope = self.scope().iter().map(|(own, of, text)| (&**own, kind(*of), &**text));
        let sites = self.index.visible(self.offset).map(|site| (&*site.name, kind(site.kind), &*site.text));
        let standard = STANDARD.iter().map(|(own, _)| (*own, kind(Kind::Theory), "standard theory"));
        let words = TOP_LEVEL_WORDS.iter().chain(BODY_WORDS).chain(crate::syntax::OTHER_WORDS);
        for (label, kind, detail) in
            scope.chain(sites).chain(standard).chain(words.map(|own| (*own, CompletionItemKind::KEYWORD, "")))
        {
            items.entry(label).or_insert_with(|| item(label, kind, detail));
        }
        items.into_values().collect()
    }
}
