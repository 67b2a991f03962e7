//! TPTP formulas and types. A symbol that is not declared takes its type from its first use, on `$i`.

use super::lexer::{Token, Tokens};
use crate::logic::{Rational, Sort, Symbol, Term};
use crate::syntax::{Error, MAX_DEPTH, Span, too_deep};
use crate::util::{HashMap, Map, counted};

/// What all the files of a problem have declared or used.
#[derive(Default)]
pub struct Signature {
    pub sorts: Map<String, Sort>,
    /// Untyped TPTP may use one name with several arities, and as both function and predicate.
    pub symbols: Map<(String, usize, bool), Symbol>,
    declared: HashMap<String, usize>,
    /// Terms in double quotes, and numerals, which all differ.
    /// Each is a symbol of its own, so none is the word that is spelled the same.
    pub objects: Map<String, Symbol>,
}

pub struct Parser<'a, 's> {
    pub tokens: Tokens<'a>,
    pub signature: &'s mut Signature,
    /// In a clause, variables need no quantifier.
    pub clausal: bool,
    pub typed: bool,
    pub bound: HashMap<&'a str, Vec<Symbol>>,
    pub depth: u32,
}

impl<'a> Parser<'a, '_> {
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        if self.depth >= MAX_DEPTH {
            return Err(too_deep(self.tokens.span));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    pub fn formula(&mut self) -> Result<Term, Error> {
        let first = self.unit()?;
        let formula = match self.tokens.text {
            sign @ ("&" | "|") => {
                let mut parts = vec![first];
                while self.tokens.take(sign) {
                    parts.push(self.unit()?);
                }
                if sign == "&" { Term::and(parts) } else { Term::or(parts) }
            }
            "<=>" | "<~>" | "=>" | "<=" | "~|" | "~&" => match (self.tokens.advance(), self.unit()?) {
                ("<=>", second) => first.equals(&second),
                ("<~>", second) => first.differs(&second),
                ("=>", second) => first.implies(&second),
                ("<=", second) => second.implies(&first),
                ("~|", second) => Term::or([first, second]).not(),
                (_, second) => Term::and([first, second]).not(),
            },
            _ => first,
        };
        match self.tokens.text {
            "&" | "|" | "<=>" | "<~>" | "=>" | "<=" | "~|" | "~&" => {
                Err(Error::new(self.tokens.span, "TPTP needs brackets where connectives are mixed"))
            }
            _ => Ok(formula),
        }
    }

    fn unit(&mut self) -> Result<Term, Error> {
        match self.tokens.text {
            "~" | "(" | "!" | "?" => self.nested(|parser| match parser.tokens.advance() {
                "~" => Ok(parser.unit()?.not()),
                "(" => parser.formula().and_then(|inner| parser.tokens.expect(")").map(|()| inner)),
                sign => parser.quantified(sign == "!"),
            }),
            "$true" | "$false" => Ok(Term::truth(self.tokens.advance() == "$true")),
            "$distinct" => {
                let (span, _) = (self.tokens.span, self.tokens.advance());
                let terms = self.arguments()?;
                alike(&terms, span).map(|()| Term::distinct(terms))
            }
            _ => {
                let span = self.tokens.span;
                let left = match self.tokens.token {
                    Token::Lower | Token::Quoted => {
                        let (name, args) = (self.tokens.name()?, self.arguments()?);
                        self.apply(name, args, !matches!(self.tokens.text, "=" | "!="), span)?
                    }
                    _ => self.term()?,
                };
                if left.sort.is_bool() {
                    return Ok(left);
                }
                let positive = self.tokens.take("=");
                if !positive && !self.tokens.take("!=") {
                    return Err(self.tokens.unexpected("`=` or `!=`"));
                }
                let sides = [left, self.term()?];
                alike(&sides, span).map(|()| sides[0].equals(&sides[1]).signed(positive))
            }
        }
    }

    fn quantified(&mut self, universal: bool) -> Result<Term, Error> {
        self.tokens.expect("[")?;
        let mut variables = Vec::new();
        while variables.is_empty() || self.tokens.take(",") {
            if self.tokens.token != Token::Upper {
                return Err(self.tokens.unexpected("a variable"));
            }
            let (span, name) = (self.tokens.span, self.tokens.advance());
            let sort = if self.tokens.take(":") { self.sort()? } else { Sort::u() };
            if sort.is_bool() {
                return Err(Error::new(span, "unsupported: variables of type `$o`"));
            }
            variables.push(Symbol::bound(name, sort));
            self.bound.entry(name).or_default().extend(variables.last());
        }
        self.tokens.expect("]")?;
        self.tokens.expect(":")?;
        let body = self.unit()?;
        for variable in &variables {
            self.bound.entry(variable.name()).or_default().pop();
        }
        Ok(Term::quantified(universal, &variables, body))
    }

    fn arguments(&mut self) -> Result<Vec<Term>, Error> {
        let mut args = Vec::new();
        if self.tokens.take("(") {
            while args.is_empty() || self.tokens.take(",") {
                args.push(self.nested(Parser::term)?);
            }
            self.tokens.expect(")")?;
        }
        Ok(args)
    }

    fn term(&mut self) -> Result<Term, Error> {
        let (span, text) = (self.tokens.span, self.tokens.text);
        match self.tokens.token {
            Token::Lower | Token::Quoted => {
                let (name, args) = (self.tokens.name()?, self.arguments()?);
                self.apply(name, args, false, span)
            }
            Token::Upper => {
                let known = self.bound.entry(self.tokens.advance()).or_default();
                known.extend((known.is_empty() && self.clausal).then(|| Symbol::bound(text, Sort::u())));
                known
                    .last()
                    .map(|variable| variable.term())
                    .ok_or_else(|| Error::new(span, format!("the variable `{text}` is not quantified")))
            }
            Token::Object | Token::Number if self.tokens.token == Token::Object || !self.typed => {
                let name = match self.tokens.token {
                    Token::Object => text.into(),
                    _ => number(text)
                        .ok_or_else(|| Error::new(span, "this number divides by zero, or is too large"))?
                        .to_string(),
                };
                self.tokens.advance();
                Ok(self
                    .signature
                    .objects
                    .entry(name)
                    .or_insert_with_key(|name| Symbol::fresh(name, &[], Sort::u()))
                    .term())
            }
            Token::Number | Token::Defined => Err(Error::new(span, format!("unsupported: `{text}`"))
                .help("arithmetic and the extended TPTP forms are not read")),
            _ => Err(self.tokens.unexpected("a term or a formula")),
        }
    }

    fn apply(
        &mut self,
        name: String,
        args: Vec<Term>,
        is_predicate: bool,
        span: Span,
    ) -> Result<Term, Error> {
        let key = (name, args.len(), is_predicate);
        if let Some(&arity) =
            self.signature.declared.get(&key.0).filter(|_| !self.signature.symbols.contains_key(&key))
        {
            let role = if is_predicate { "predicate" } else { "function" };
            return Err(Error::new(
                span,
                format!(
                    "`{}` is declared with {}, but is used as a {role} with {}",
                    key.0,
                    counted(arity, "argument"),
                    args.len()
                ),
            ));
        }
        let range = if is_predicate { Sort::bool() } else { Sort::u() };
        let symbol = *self
            .signature
            .symbols
            .entry(key)
            .or_insert_with_key(|key| Symbol::declared(&key.0, &vec![Sort::u(); key.1], range));
        match args.iter().zip(&symbol.domain).find(|(arg, sort)| arg.sort != **sort) {
            Some((arg, sort)) => Err(Error::new(
                span,
                format!(
                    "wrong type in an argument of `{symbol}`: expected `{}`, found `{}`",
                    type_name(*sort),
                    type_name(arg.sort)
                ),
            )),
            None => Ok(Term::app(symbol, args)),
        }
    }

    fn sort(&mut self) -> Result<Sort, Error> {
        let span = self.tokens.span;
        match (self.tokens.token, self.tokens.text) {
            (_, "$i" | "$o") => Ok(if self.tokens.advance() == "$i" { Sort::u() } else { Sort::bool() }),
            (Token::Defined, name) => Err(Error::new(span, format!("unsupported: the type `{name}`"))),
            (_, "!>") => Err(Error::new(span, "unsupported: polymorphic types")),
            _ => {
                let name = self.tokens.name()?;
                self.signature.sorts.get(&name).copied().ok_or_else(|| {
                    Error::new(span, format!("unknown type `{name}`"))
                        .suggest(&name, self.signature.sorts.keys().map(String::as_str))
                })
            }
        }
    }

    /// `name: type`, in any number of brackets.
    pub fn declaration(&mut self) -> Result<(), Error> {
        if self.tokens.take("(") {
            self.nested(Parser::declaration)?;
            return self.tokens.expect(")");
        }
        let (span, name) = (self.tokens.span, self.tokens.name()?);
        self.tokens.expect(":")?;
        if self.tokens.take("$tType") {
            if self.tokens.text == ">" {
                return Err(Error::new(span, "unsupported: polymorphic types"));
            }
            // `U` stands for `$i`, so a type of that name moves aside, and so do those in its way.
            let clashes = name.trim_end_matches('\'') == "U";
            let sort = Sort::named(&if clashes { format!("{name}'") } else { name.clone() });
            self.signature.sorts.insert(name, sort);
            return Ok(());
        }
        let mut domain = self.function_type()?;
        let range = domain.pop().unwrap_or_else(Sort::u);
        if domain.iter().any(|sort| sort.is_bool()) {
            return Err(Error::new(span, "unsupported: arguments of type `$o`"));
        }
        let symbol = Symbol::declared(&name, &domain, range);
        self.signature.declared.insert(name.clone(), domain.len());
        match self.signature.symbols.insert((name, domain.len(), range.is_bool()), symbol) {
            Some(earlier) if earlier != symbol => {
                Err(Error::new(span, format!("`{symbol}` already has another type")))
            }
            _ => Ok(()),
        }
    }

    /// The argument types, then the result.
    fn function_type(&mut self) -> Result<Vec<Sort>, Error> {
        let mut sorts = Vec::new();
        while sorts.is_empty() || self.tokens.take("*") || self.tokens.take(">") {
            if self.tokens.take("(") {
                sorts.extend(self.nested(Parser::function_type)?);
                self.tokens.expect(")")?;
            } else {
                sorts.push(self.sort()?);
            }
        }
        Ok(sorts)
    }
}

/// The value of `-1`, `2/4` or `1.5e3`.
fn number(text: &str) -> Option<Rational> {
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = exponent.parse::<i32>().ok().filter(|exponent| exponent.unsigned_abs() <= 10_000)?;
    let scale = Rational::parse(&format!("1{}", "0".repeat(exponent.unsigned_abs() as usize)))?;
    let value = Rational::parse(digits.trim_start_matches(['+', '-']))?;
    let value = if exponent < 0 { &value / &scale } else { &value * &scale };
    Some(if digits.starts_with('-') { -&value } else { value })
}

fn type_name(sort: Sort) -> &'static str {
    if sort == Sort::u() { "$i" } else { sort.name() }
}

fn alike(terms: &[Term], span: Span) -> Result<(), Error> {
    match terms.iter().find(|term| term.sort != terms[0].sort) {
        Some(other) => Err(Error::new(
            span,
            format!("cannot compare `{}` with `{}`", type_name(terms[0].sort), type_name(other.sort)),
        )),
        None => Ok(()),
    }
}
