//! Input text as people save it, places in it, and errors that point at them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The largest input that any reader accepts.
pub const MAX_BYTES: usize = 64 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start, end }
    }

    pub fn to(self, last: Span) -> Span {
        Span::new(self.start, last.end)
    }
}

#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub path: Option<PathBuf>,
    /// Lines end in `\n`, whatever the file used.
    pub text: String,
    /// Standard input arrives in pieces, which continue the line count.
    pub first_line: usize,
    line_starts: std::sync::OnceLock<Vec<usize>>,
}

impl Source {
    pub fn new(name: &str, text: &str, first_line: usize) -> Arc<Source> {
        Source::build(name.into(), None, text, first_line)
    }

    /// A file as an editor has it, which may not be saved.
    pub fn at(path: Option<PathBuf>, text: &str) -> Arc<Source> {
        Source::build("document".into(), path, text, 1)
    }

    fn build(name: String, path: Option<PathBuf>, text: &str, first_line: usize) -> Arc<Source> {
        let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
        let text = if text.contains('\r') {
            text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
        } else {
            text.into()
        };
        Arc::new(Source { name, path, text, first_line, line_starts: Default::default() })
    }

    pub fn read(path: &Path) -> Result<Arc<Source>, String> {
        use std::io::Read;
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        let text = decode(&bytes).map_err(|why| format!("cannot read {}: {why}", path.display()))?;
        Ok(Source::build(path.display().to_string(), Some(path.into()), &text, 1))
    }

    pub fn line(&self, offset: usize) -> usize {
        let starts =
            self.line_starts.get_or_init(|| self.text.match_indices('\n').map(|(i, _)| i + 1).collect());
        self.first_line + starts.partition_point(|&start| start <= offset)
    }

    /// Where `relative` points, seen from this file.
    pub fn resolve(&self, relative: &str) -> PathBuf {
        self.path.as_deref().and_then(Path::parent).unwrap_or(Path::new("")).join(relative)
    }
}

/// UTF-8, UTF-16 with or without a byte-order mark, or else Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
    if bytes.len() > MAX_BYTES {
        return Err(format!("it is larger than the limit of {} MB", MAX_BYTES >> 20));
    }
    let encoding = Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or(match bytes {
        [1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    });
    let text = match (encoding, std::str::from_utf8(bytes)) {
        (Some(encoding), _) => encoding.decode_with_bom_removal(bytes).0.into_owned(),
        (None, Ok(text)) => text.into(),
        // Line by line, so that one legacy comment does not garble the UTF-8 around it.
        (None, Err(_)) => bytes
            .split_inclusive(|&byte| byte == b'\n')
            .map(|line| {
                std::str::from_utf8(line)
                    .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Into::into)
            })
            .collect(),
    };
    if text.contains('\0') {
        Err("it is binary or UTF-32, not text in UTF-8 or UTF-16".into())
    } else {
        Ok(text)
    }
}

#[derive(Clone, Debug)]
pub struct Error {
    pub message: String,
    pub span: Span,
    pub help: Option<String>,
    /// Set by whoever knows which text the span is in; an error with none has no place.
    pub source: Option<Arc<Source>>,
}

impl Error {
    pub fn new(span: Span, message: impl Into<String>) -> Error {
        Error { message: crate::util::clipped(message.into(), 400), span, help: None, source: None }
    }

    pub fn help(self, help: impl Into<String>) -> Error {
        Error { help: Some(crate::util::clipped(help.into(), 400)), ..self }
    }

    /// Adds "did you mean" when one of `known` is close to `name`.
    pub fn suggest<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
        match crate::util::nearest(name, known) {
            Some(near) => self.help(format!("did you mean `{near}`?")),
            None => self,
        }
    }

    pub fn within(mut self, source: &Arc<Source>) -> Error {
        self.source.get_or_insert_with(|| source.clone());
        self
    }
}
