//! TPTP formulas and types. A symbol that is not declared takes its type from its first use, on `$i`.

use super::arithmetic;
use super::lexer::{Token, Tokens};
use crate::formats::smtlib::environment::{Environment, as_argument, int, real};
use crate::formats::smtlib::terms::{as_formula, as_value, quantified};
use crate::logic::Meaning;
use crate::logic::{Rational, Sort, Symbol, Term};
use crate::syntax::{Error, MAX_DEPTH, Span, too_deep};
use crate::util::{HashMap, Map, counted};

/// What all the files of a problem have declared or used.
#[derive(Default)]
pub struct Signature {
    pub sorts: Map<String, Sort>,
    /// Untyped TPTP may use one name with several arities, and as both function and predicate.
    pub symbols: Map<(String, usize, bool), Symbol>,
    declared: HashMap<String, Symbol>,
    /// The built-in theories, for arithmetic and for `$o` as a type of arguments.
    pub environment: Environment,
    /// Whether `$rat` has occurred, and whether `$real` has.
    pub numbers: [bool; 2],
    /// The SZS status of the error, unless it is one of syntax.
    pub failure: Option<&'static str>,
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
    /// Whether the next term follows `=`, so that a connective after it is not about it.
    pub is_right_side: bool,
    /// What `$let` has defined, with the parameters; the innermost is last.
    pub local: Vec<(String, Vec<Symbol>, Term)>,
    pub depth: u32,
}

const CONNECTIVES: [&str; 8] = ["&", "|", "<=>", "<~>", "=>", "<=", "~|", "~&"];

/// A name that is taken by a built-in sort or symbol moves aside, and so do those in its way.
fn aside(name: &str, taken: &[&str]) -> String {
    if taken.contains(&name.trim_end_matches('\'')) { format!("{name}'") } else { name.into() }
}

impl<'a> Parser<'a, '_> {
    fn ill_typed(&mut self, span: Span, message: impl Into<String>) -> Error {
        self.signature.failure = Some("TypeError");
        Error::new(span, message)
    }

    fn unsupported(&mut self, span: Span, what: &str) -> Error {
        self.signature.failure = Some("Inappropriate");
        Error::new(span, format!("unsupported: {what}"))
    }

    fn alike(&mut self, terms: &[Term], span: Span) -> Result<(), Error> {
        match terms.iter().find(|term| term.sort != terms[0].sort) {
            Some(other) => Err(self.ill_typed(
                span,
                format!("cannot compare `{}` with `{}`", type_name(terms[0].sort), type_name(other.sort)),
            )),
            None => Ok(()),
        }
    }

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
        self.expression(true)
    }

    /// Unless a formula is `wanted`, it may be a term.
    fn expression(&mut self, wanted: bool) -> Result<Term, Error> {
        let (span, first) = (self.tokens.span, self.equation(wanted)?);
        if (wanted || CONNECTIVES.contains(&self.tokens.text)) && !first.sort.is_bool() {
            return Err(self.not_a_formula(span));
        }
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
        match CONNECTIVES.contains(&self.tokens.text) {
            true => Err(Error::new(self.tokens.span, "TPTP needs brackets where connectives are mixed")),
            false => Ok(formula),
        }
    }

    fn not_a_formula(&mut self, span: Span) -> Error {
        if self.typed {
            self.ill_typed(span, "expected a formula, found a term")
        } else {
            self.tokens.unexpected("`=` or `!=`")
        }
    }

    fn unit(&mut self) -> Result<Term, Error> {
        let (span, own) = (self.tokens.span, self.equation(true)?);
        if own.sort.is_bool() { Ok(own) } else { Err(self.not_a_formula(span)) }
    }

    fn equation(&mut self, wanted: bool) -> Result<Term, Error> {
        let (span, left) = (self.tokens.span, self.primary(wanted)?);
        if !matches!(self.tokens.text, "=" | "!=") || (left.sort.is_bool() && !self.typed) {
            return Ok(left);
        }
        let (positive, is_formula) = (self.tokens.advance() == "=", left.sort.is_bool());
        self.is_right_side = true;
        let sides = [left, self.primary(is_formula)?];
        self.is_right_side = false;
        self.alike(&sides, span).map(|()| sides[0].equals(&sides[1]).signed(positive))
    }

    fn primary(&mut self, wanted: bool) -> Result<Term, Error> {
        let span = self.tokens.span;
        match (self.tokens.token, self.tokens.text) {
            (Token::Sign, "~" | "(" | "!" | "?") if wanted || self.typed => {
                self.nested(|parser| match parser.tokens.advance() {
                    "~" => Ok(parser.unit()?.not()),
                    "(" => {
                        parser.is_right_side = false;
                        let inner = parser.expression(wanted)?;
                        parser.tokens.expect(")").map(|()| inner)
                    }
                    sign => parser.quantified(sign == "!"),
                })
            }
            (Token::Defined, _) => self.nested(Parser::defined),
            (Token::Lower | Token::Quoted, _) => {
                let is_right_side = std::mem::take(&mut self.is_right_side);
                let name = self.tokens.name()?;
                let declared = self.signature.declared.get(&name).copied();
                let args = self.arguments(declared.as_ref().map_or(&[], |own| &own.domain))?;
                // A symbol that is not declared is a predicate where nothing else can stand.
                let is_predicate = !matches!(self.tokens.text, "=" | "!=")
                    && (wanted || (self.typed && CONNECTIVES.contains(&self.tokens.text) && !is_right_side));
                self.apply(name, args, is_predicate, span)
            }
            _ => self.term(),
        }
    }

    fn defined(&mut self) -> Result<Term, Error> {
        self.is_right_side = false;
        let (span, name) = (self.tokens.span, self.tokens.advance());
        match name {
            "$true" | "$false" => Ok(Term::truth(name == "$true")),
            "$distinct" => {
                let terms: Vec<Term> = self.arguments(&[])?.iter().map(as_value).collect();
                self.alike(&terms, span).map(|()| Term::distinct(terms))
            }
            "$ite" | "$ite_f" | "$ite_t" => {
                self.tokens.expect("(")?;
                let (condition, ()) = (self.formula()?, self.tokens.expect(",")?);
                let (then, ()) = (self.expression(name == "$ite_f")?, self.tokens.expect(",")?);
                let (otherwise, ()) = (self.expression(then.sort.is_bool())?, self.tokens.expect(")")?);
                self.alike(&[then.clone(), otherwise.clone()], span)
                    .map(|()| condition.ite(&then, &otherwise))
            }
            "$let" => self.local_definitions(),
            _ => {
                let Some(arity) = arithmetic::arity(name).filter(|_| self.typed) else {
                    return Err(self.unsupported(span, &format!("`{name}`")));
                };
                let args = self.arguments(&[])?;
                if args.len() != arity {
                    return Err(
                        self.ill_typed(span, format!("`{name}` takes {}", counted(arity, "argument")))
                    );
                }
                if matches!(name, "$is_rat" | "$to_rat")
                    && args[0].sort == real()
                    && self.signature.numbers[1]
                {
                    return Err(self.unsupported(span, &format!("`{name}` in a problem with `$real`")));
                }
                self.signature.numbers[1] |= name == "$to_real";
                arithmetic::apply(&mut self.signature.environment, name, &args)
                    .map_err(|message| self.ill_typed(span, message))
            }
        }
    }

    /// One item, or several in square brackets.
    fn several<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T, Error>) -> Result<Vec<T>, Error> {
        let (is_list, mut all) = (self.tokens.take("["), Vec::new());
        while all.is_empty() || (is_list && self.tokens.take(",")) {
            all.push(item(self)?);
        }
        if is_list { self.tokens.expect("]").map(|()| all) } else { Ok(all) }
    }

    /// The definitions are simultaneous, and not recursive.
    fn local_definitions(&mut self) -> Result<Term, Error> {
        self.tokens.expect("(")?;
        let types = self.several(|parser| {
            Ok((parser.tokens.name()?, parser.tokens.expect(":").and_then(|()| parser.function_type())?))
        })?;
        self.tokens.expect(",")?;
        let definitions = self.several(|parser| {
            let (span, name) = (parser.tokens.span, parser.tokens.name()?);
            let Some((&range, domain)) =
                types.iter().find(|(own, _)| *own == name).and_then(|(_, sorts)| sorts.split_last())
            else {
                return Err(parser.ill_typed(span, format!("this `$let` gives `{name}` no type")));
            };
            let mut parameters = Vec::new();
            for &sort in domain {
                parser.tokens.expect(if parameters.is_empty() { "(" } else { "," })?;
                parameters.push(parser.bind(sort)?);
            }
            if !domain.is_empty() {
                parser.tokens.expect(")")?;
            }
            parser.tokens.expect(":=")?;
            let body = parser.expression(range.is_bool())?;
            parser.unbind(&parameters);
            if body.sort == range {
                Ok((name, parameters, body))
            } else {
                Err(parser.ill_typed(span, format!("`{name}` is not defined as a `{}`", type_name(range))))
            }
        })?;
        self.tokens.expect(",")?;
        let before = self.local.len();
        self.local.extend(definitions);
        let body = self.expression(false)?;
        self.local.truncate(before);
        self.tokens.expect(")").map(|()| body)
    }

    /// Reads a variable, and any type that takes the place of `sort`.
    fn bind(&mut self, sort: Sort) -> Result<Symbol, Error> {
        if self.tokens.token != Token::Upper {
            return Err(self.tokens.unexpected("a variable"));
        }
        let name = self.tokens.advance();
        let variable =
            Symbol::bound(name, as_argument(if self.tokens.take(":") { self.sort()? } else { sort }));
        self.bound.entry(name).or_default().push(variable);
        Ok(variable)
    }

    fn unbind(&mut self, variables: &[Symbol]) {
        for variable in variables {
            self.bound.entry(variable.name()).or_default().pop();
        }
    }

    fn quantified(&mut self, universal: bool) -> Result<Term, Error> {
        self.tokens.expect("[")?;
        let mut variables = Vec::new();
        while variables.is_empty() || self.tokens.take(",") {
            variables.push(self.bind(Sort::u())?);
        }
        self.tokens.expect("]")?;
        self.tokens.expect(":")?;
        let body = self.unit()?;
        self.unbind(&variables);
        Ok(quantified(universal, &variables, body))
    }

    fn arguments(&mut self, domain: &[Sort]) -> Result<Vec<Term>, Error> {
        let mut args = Vec::new();
        if self.tokens.take("(") {
            while args.is_empty() || self.tokens.take(",") {
                let is_formula = domain.get(args.len()) == Some(&as_value(&Term::truth(true)).sort);
                args.push(self.nested(|parser| {
                    if parser.typed { parser.expression(is_formula) } else { parser.primary(false) }
                })?);
            }
            self.tokens.expect(")")?;
        }
        Ok(args)
    }

    fn term(&mut self) -> Result<Term, Error> {
        let (span, text) = (self.tokens.span, self.tokens.text);
        match self.tokens.token {
            Token::Upper => {
                let known = self.bound.entry(self.tokens.advance()).or_default();
                known.extend((known.is_empty() && self.clausal).then(|| Symbol::bound(text, Sort::u())));
                known
                    .last()
                    .map(|variable| as_formula(variable.term()))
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
            Token::Number => {
                let value = number(self.tokens.advance())
                    .ok_or_else(|| Error::new(span, "this number divides by zero, or is too large"))?;
                let kind = if text.contains('/') {
                    "$rat"
                } else if text.contains(['.', 'e', 'E']) {
                    "$real"
                } else {
                    "$int"
                };
                Ok(Term::num(value, self.numbers(kind)))
            }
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
        let args: Vec<Term> = args.iter().map(as_value).collect();
        let local = self.local.iter().rev().find(|own| own.0 == name).cloned();
        let declared = self.signature.declared.get(&name).copied();
        let is_predicate = declared.map_or(is_predicate, Symbol::is_predicate);
        let key = (name, args.len(), is_predicate);
        if let Some(arity) = local
            .as_ref()
            .map(|own| own.1.len())
            .or(declared.map(Symbol::arity))
            .filter(|&own| own != args.len())
        {
            return Err(self.ill_typed(
                span,
                format!(
                    "`{}` is declared with {}, but is used with {}",
                    key.0,
                    counted(arity, "argument"),
                    args.len()
                ),
            ));
        }
        if let Some((_, parameters, body)) = local {
            self.fit(&key.0, &args, &parameters.iter().map(|own| own.range).collect::<Vec<_>>(), span)?;
            return Ok(body.substitute(&parameters, &args));
        }
        let range = if is_predicate { Sort::bool() } else { Sort::u() };
        let symbol = *self
            .signature
            .symbols
            .entry(key)
            .or_insert_with_key(|key| Symbol::declared(&key.0, &vec![Sort::u(); key.1], range));
        self.fit(symbol.name(), &args, &symbol.domain, span).map(|()| Term::app(symbol, args))
    }

    fn fit(&mut self, name: &str, args: &[Term], domain: &[Sort], span: Span) -> Result<(), Error> {
        let Some((arg, sort)) = args.iter().zip(domain).find(|(arg, sort)| arg.sort != **sort) else {
            return Ok(());
        };
        Err(self.ill_typed(
            span,
            format!(
                "wrong type in an argument of `{name}`: expected `{}`, found `{}`",
                type_name(*sort),
                type_name(arg.sort)
            ),
        ))
    }

    fn numbers(&mut self, name: &str) -> Sort {
        let sort = if name == "$int" { int() } else { real() };
        self.signature.numbers =
            [self.signature.numbers[0] || name == "$rat", self.signature.numbers[1] || name == "$real"];
        self.signature.environment.operation(sort, Meaning::Less);
        sort
    }

    fn sort(&mut self) -> Result<Sort, Error> {
        let span = self.tokens.span;
        match (self.tokens.token, self.tokens.text) {
            (_, "$i" | "$o") => Ok(if self.tokens.advance() == "$i" { Sort::u() } else { Sort::bool() }),
            (_, "$int" | "$rat" | "$real") => {
                let name = self.tokens.advance();
                Ok(self.numbers(name))
            }
            (Token::Defined, name) => Err(self.unsupported(span, &format!("the type `{name}`"))),
            (_, "!>") => Err(self.unsupported(span, "polymorphic types")),
            _ => {
                let name = self.tokens.name()?;
                self.signature.sorts.get(&name).copied().ok_or_else(|| {
                    self.ill_typed(span, format!("unknown type `{name}`"))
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
                return Err(self.unsupported(span, "polymorphic types"));
            }
            let sort = Sort::named(&aside(&name, &["U", "Int", "Real", "Bool"]));
            self.signature.sorts.insert(name, sort);
            return Ok(());
        }
        let mut domain = self.function_type()?;
        let range = domain.pop().unwrap_or_else(Sort::u);
        let domain: Vec<Sort> = domain.into_iter().map(as_argument).collect();
        let is_plain = domain
            .iter()
            .chain([&range])
            .all(|own| ![int(), real(), as_argument(Sort::bool())].contains(own));
        let taken = ["+", "-", "*", "<", "div", "to_int", "to_real"];
        let symbol = Symbol::declared(&aside(&name, if is_plain { &[] } else { &taken }), &domain, range);
        self.signature.declared.insert(name.clone(), symbol);
        match self.signature.symbols.insert((name, domain.len(), range.is_bool()), symbol) {
            Some(earlier) if earlier != symbol => {
                Err(self.ill_typed(span, format!("`{symbol}` already has another type")))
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
    let names = [(Sort::u(), "$i"), (int(), "$int"), (real(), "$real"), (as_argument(Sort::bool()), "$o")];
    names.iter().find(|(own, _)| *own == as_argument(sort)).map_or(sort.name(), |(_, name)| name)
}
