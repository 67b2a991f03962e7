//! The words of a certificate's body. Symbols and terms are listed once, and then go by number.

use crate::budget::Budget;
use crate::logic::{Kind, Op, Sort, Symbol, Term};
use crate::syntax::{Error, MAX_DEPTH, Span, too_deep};
use crate::util::{Set, clipped};

/// Of arguments within arguments, and values within values.
const MOST_NESTED: usize = MAX_DEPTH as usize;

pub trait Item: Sized {
    fn put(&self, writer: &mut Writer);
    fn get(reader: &mut Reader) -> Result<Self, Error>;
}

#[derive(Default)]
pub struct Writer {
    text: String,
    tables: String,
    symbols: Set<Symbol>,
    terms: Set<Term>,
}

impl Writer {
    pub fn line(&mut self, first: &str) {
        self.text += "\n";
        self.text += first;
    }

    pub fn word(&mut self, word: impl std::fmt::Display) {
        self.text += &format!(" {word}");
    }

    /// Writes a line of the tables, in the middle of something else.
    fn define(&mut self, name: String, entry: impl FnOnce(&mut Writer)) {
        let outer = std::mem::replace(&mut self.text, name);
        entry(self);
        self.tables += &std::mem::replace(&mut self.text, outer);
        self.tables += "\n";
    }

    fn symbol(&mut self, symbol: Symbol) -> usize {
        let (number, is_new) = self.symbols.insert_full(symbol);
        if is_new {
            let kind = match symbol.kind {
                Kind::Declared => "declared",
                Kind::Free => "free",
                Kind::Bound if Symbol::canonical(symbol.name(), symbol.range) == symbol => "canonical",
                Kind::Bound => "bound",
                Kind::Internal => "new",
                Kind::Reserved => "reserved",
            };
            self.define(format!("s{number} {kind}"), |writer| {
                symbol.name.put(writer);
                symbol.domain.put(writer);
                symbol.range.put(writer);
            });
        }
        number
    }

    fn term(&mut self, term: &Term) -> usize {
        if let Some(known) = self.terms.get_index_of(term) {
            return known;
        }
        for arg in &term.args {
            self.term(arg);
        }
        self.define(format!("t{}", self.terms.len()), |writer| {
            term.op.put(writer);
            term.args.to_vec().put(writer);
        });
        self.terms.insert_full(term.clone()).0
    }

    pub fn finish(self) -> String {
        self.tables + self.text.trim_start()
    }
}

pub struct Reader<'a> {
    text: &'a str,
    /// The word that was read last.
    pub last: Span,
    symbols: Vec<Symbol>,
    terms: Vec<Term>,
    depth: usize,
    budget: &'a Budget,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str, start: usize, budget: &'a Budget) -> Reader<'a> {
        Reader {
            text,
            last: Span::new(start, start),
            symbols: Vec::new(),
            terms: Vec::new(),
            depth: 0,
            budget,
        }
    }

    /// The place of the next word, past any comments; empty at the end.
    fn next_span(&self) -> Span {
        let mut rest = self.text[self.last.end..].trim_start();
        while rest.starts_with('#') {
            rest = rest.split_once('\n').map_or("", |(_, after)| after.trim_start());
        }
        let start = self.text.len() - rest.len();
        Span::new(start, start + rest.find(char::is_whitespace).unwrap_or(rest.len()))
    }

    pub fn peek(&self) -> &'a str {
        let Span { start, end } = self.next_span();
        &self.text[start..end]
    }

    pub fn word(&mut self) -> Result<&'a str, Error> {
        let word = self.peek();
        if word.is_empty() {
            return Err(Error::new(self.last, "the certificate breaks off here"));
        }
        self.last = self.next_span();
        self.budget
            .spend(10)
            .map_err(|stop| Error::new(self.last, format!("the certificate was not read: {stop}")))?;
        Ok(word)
    }

    pub fn takes(&mut self, wanted: &str) -> bool {
        self.peek() == wanted && self.word().is_ok()
    }

    pub fn expect(&mut self, wanted: &str) -> Result<Span, Error> {
        if self.word()? == wanted { Ok(self.last) } else { Err(self.unexpected(&format!("`{wanted}`"))) }
    }

    /// An error at the word that was read last.
    pub fn unexpected(&self, wanted: &str) -> Error {
        Error::new(
            self.last,
            format!("expected {wanted}, found `{}`", clipped(&self.text[self.last.start..self.last.end], 40)),
        )
    }

    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Reader) -> Result<T, Error>) -> Result<T, Error> {
        self.depth += 1;
        let found = if self.depth > MOST_NESTED {
            Err(Error::new(self.last, "the certificate is nested too deeply"))
        } else {
            read(self)
        };
        self.depth -= 1;
        found
    }

    pub fn tables(&mut self) -> Result<(), Error> {
        loop {
            if self.takes(&format!("s{}", self.symbols.len())) {
                let symbol = self.symbol()?;
                self.symbols.push(symbol);
            } else if self.takes(&format!("t{}", self.terms.len())) {
                let (start, term) = (self.last, Term::new(Op::get(self)?, Vec::get(self)?));
                self.budget.spend(20 * (term.args.len() + term.unbound.len()) as u64).ok();
                match (term.is_well_sorted, term.depth > MAX_DEPTH || term.unbound.len() > 10_000) {
                    (false, _) => {
                        return Err(Error::new(start.to(self.last), "this term is not well sorted"));
                    }
                    (_, true) => return Err(too_deep(start.to(self.last))),
                    _ => self.terms.push(term),
                }
            } else {
                return Ok(());
            }
        }
    }

    fn symbol(&mut self) -> Result<Symbol, Error> {
        let (kind, at) = (self.word()?, self.last);
        let (name, domain, range) = (String::get(self)?, Vec::<Sort>::get(self)?, Sort::get(self)?);
        Ok(match (kind, &domain[..]) {
            _ if domain.iter().any(|sort| sort.is_bool()) => {
                return Err(Error::new(at.to(self.last), "no symbol takes a formula"));
            }
            ("declared", _) => Symbol::declared(&name, &domain, range),
            ("new", _) => Symbol::fresh(&name, &domain, range),
            ("reserved", _) => Symbol::reserved(&name, &domain, range),
            ("free", []) => Symbol::free(&name, range),
            ("bound", []) => Symbol::bound(&name, range),
            ("canonical", []) => Symbol::canonical(&name, range),
            _ => return Err(Error::new(at, "this is no kind of symbol with such arguments")),
        })
    }

    pub fn finish(&mut self) -> Result<(), Error> {
        if self.peek().is_empty() {
            Ok(())
        } else {
            self.word().and(Err(self.unexpected("the end of the file")))
        }
    }

    fn numbered<T: Clone>(&self, word: &str, prefix: char, table: &[T], wanted: &str) -> Result<T, Error> {
        word.strip_prefix(prefix)
            .and_then(|number| table.get(number.parse::<usize>().ok()?))
            .cloned()
            .ok_or_else(|| self.unexpected(wanted))
    }
}

impl Item for Symbol {
    fn put(&self, writer: &mut Writer) {
        let number = writer.symbol(*self);
        writer.word(format!("s{number}"));
    }

    fn get(reader: &mut Reader) -> Result<Symbol, Error> {
        let word = reader.word()?;
        reader.numbered(word, 's', &reader.symbols, "a symbol from the table")
    }
}

impl Item for Term {
    fn put(&self, writer: &mut Writer) {
        let number = writer.term(self);
        writer.word(format!("t{number}"));
    }

    fn get(reader: &mut Reader) -> Result<Term, Error> {
        let word = reader.word()?;
        reader.numbered(word, 't', &reader.terms, "a term from the table")
    }
}

impl Item for String {
    /// As in JSON, with white space escaped too.
    fn put(&self, writer: &mut Writer) {
        let escape = |c: char| if c.is_whitespace() { format!("\\u{:04x}", c as u32) } else { c.into() };
        writer.word(serde_json::Value::from(&**self).to_string().chars().map(escape).collect::<String>());
    }

    fn get(reader: &mut Reader) -> Result<String, Error> {
        serde_json::from_str(reader.word()?).map_err(|_| reader.unexpected("a name in double quotes"))
    }
}

impl Item for Sort {
    fn put(&self, writer: &mut Writer) {
        if self.is_bool() { writer.word("formula") } else { self.name().to_string().put(writer) }
    }

    fn get(reader: &mut Reader) -> Result<Sort, Error> {
        if reader.takes("formula") { Ok(Sort::bool()) } else { Ok(Sort::named(&String::get(reader)?)) }
    }
}
