//! SMT-LIB terms become sorted terms. `let` and `define-fun` share subterms rather than copy them.

use super::derived::Derived;
use super::environment::{Environment, Function, as_argument, boolean, int, real, sort_name, truth_constant};
use super::sexp::{Item, Sexp};
use crate::logic::builtin::Domain;
use crate::logic::{Meaning, Op, Rational, Sort, Symbol, Term};
use crate::syntax::{Error, MAX_DEPTH, too_deep};
use crate::util::{HashMap, counted};

/// The symbols that every logic has, and that no script may declare.
pub const CORE: [&str; 10] = ["true", "false", "not", "=>", "and", "or", "xor", "=", "distinct", "ite"];

pub struct Reader<'e, 'a> {
    pub environment: &'e mut Environment,
    bound: HashMap<&'a str, Vec<Term>>,
    /// The terms given a `:named` attribute.
    pub named: Vec<(&'a str, Term)>,
}

/// A value of the two-valued sort as a formula.
pub fn as_formula(term: Term) -> Term {
    if term.sort == boolean() { term.equals(&truth_constant(true)) } else { term }
}

/// A formula as a value of the two-valued sort.
pub fn as_value(term: &Term) -> Term {
    match &*term.args {
        _ if !term.sort.is_bool() => term.clone(),
        [value, truth] if term.op == Op::Eq && *truth == truth_constant(true) => value.clone(),
        _ => term.ite(&truth_constant(true), &truth_constant(false)),
    }
}

/// A few truth values are tried in turn, which leaves arithmetic to the quantifiers that remain.
pub fn quantified(universal: bool, variables: &[Symbol], body: Term) -> Term {
    let truths: Vec<Symbol> = variables
        .iter()
        .copied()
        .filter(|own| own.range == boolean() && body.unbound.contains(own))
        .collect();
    let settled = |term: &Term| {
        term.transform(&mut |term, args| match &args[..] {
            [a, b] if term.op == Op::Eq && *a == truth_constant(false) && *b == truth_constant(true) => {
                Term::truth(false)
            }
            _ => term.rebuilt(args),
        })
    };
    if truths.is_empty() || truths.len() > 4 || body.has_quantifier {
        return Term::quantified(universal, variables, body);
    }
    let values = vec![vec![truth_constant(false), truth_constant(true)]; truths.len()];
    let cases = crate::util::choices(&values)
        .map(|own| Term::quantified(universal, variables, settled(&body.substitute(&truths, &own))));
    if universal { Term::and(cases) } else { Term::or(cases) }
}

/// Joins neighbours pairwise, so that a long sum is shallow.
fn balanced(mut terms: Vec<Term>, join: impl Fn(&Term, &Term) -> Term) -> Term {
    while terms.len() > 1 {
        terms = terms
            .chunks(2)
            .map(|pair| if let [a, b] = pair { join(a, b) } else { pair[0].clone() })
            .collect();
    }
    terms.remove(0)
}

fn numeral(term: &Term) -> Option<&Rational> {
    if let Op::Num(value, _) = &term.op { Some(value) } else { None }
}

impl<'e, 'a> Reader<'e, 'a> {
    pub fn new(environment: &'e mut Environment) -> Reader<'e, 'a> {
        Reader { environment, bound: HashMap::default(), named: Vec::new() }
    }

    pub fn typed(&mut self, written: &Sexp<'a>, sort: Sort) -> Result<Term, Error> {
        let term = self.term(written)?;
        self.convert(term, sort).map_err(|message| written.error(message))
    }

    /// Integers pass for reals, and formulas for truth values.
    pub(super) fn convert(&mut self, term: Term, sort: Sort) -> Result<Term, String> {
        match numeral(&term) {
            _ if term.sort == sort => Ok(term),
            _ if term.sort.is_bool() && sort == boolean() => Ok(as_value(&term)),
            Some(value)
                if sort == real()
                    || (sort == int() && value.is_integer() && self.environment.real_numerals) =>
            {
                self.environment.operation(sort, Meaning::Less);
                Ok(Term::num(value.clone(), sort))
            }
            None if (term.sort, sort) == (int(), real()) => {
                Ok(self.environment.operation(sort, Meaning::ToReal).of([&term]))
            }
            _ => Err(format!("wrong sort: expected `{}`, found `{}`", sort_name(sort), sort_name(term.sort))),
        }
    }

    /// Reads `body` with new variables for `((x Sort) ...)`. A definition's Bool parameters stay formulas.
    pub fn under(
        &mut self,
        declarations: &Sexp<'a>,
        body: &Sexp<'a>,
        sort: Sort,
        quantified: bool,
    ) -> Result<(Vec<Symbol>, Term), Error> {
        let (mut variables, mut bindings) = (Vec::new(), Vec::new());
        for declaration in declarations.list()? {
            let [name, written] = declaration.list()? else {
                return Err(declaration.error("expected `(name Sort)`"));
            };
            let own = self.environment.sort(written)?;
            variables.push(Symbol::bound(name.symbol()?, if quantified { as_argument(own) } else { own }));
            bindings.push((name.symbol()?, as_formula(variables[variables.len() - 1].term())));
        }
        Ok((variables, self.with(bindings, |reader| reader.typed(body, sort))?))
    }

    pub(super) fn with(
        &mut self,
        bindings: Vec<(&'a str, Term)>,
        read: impl FnOnce(&mut Self) -> Result<Term, Error>,
    ) -> Result<Term, Error> {
        bindings.iter().for_each(|(name, value)| self.bound.entry(name).or_default().push(value.clone()));
        let result = read(self);
        bindings.iter().for_each(|(name, _)| drop(self.bound.entry(name).or_default().pop()));
        result
    }

    pub fn term(&mut self, written: &Sexp<'a>) -> Result<Term, Error> {
        let items = match &written.item {
            Item::Word(word) if word.starts_with(|c: char| c.is_ascii_digit()) => {
                let value =
                    Rational::parse(word).filter(|_| word.bytes().all(|c| c.is_ascii_digit() || c == b'.'));
                let sort = if word.contains('.') || self.environment.real_numerals { real() } else { int() };
                self.environment.operation(sort, Meaning::Less);
                return value
                    .map(|value| Term::num(value, sort))
                    .ok_or_else(|| written.error("this is neither a numeral nor a symbol"));
            }
            Item::Word(word) if word.starts_with('#') => {
                return Err(written.error("unsupported: bit-vectors"));
            }
            Item::Text(_) => return Err(written.error("unsupported: strings")),
            Item::Word(_) | Item::Quoted(_) => return self.apply(written, written, &[], None),
            Item::List(items) => items,
        };
        let term = match (items.first().and_then(Sexp::word), &items[..]) {
            (Some("let"), [_, bindings, body]) => {
                let binding = |binding: &Sexp<'a>| match binding.list()? {
                    [name, value] => Ok((name.symbol()?, self.term(value)?)),
                    _ => Err(binding.error("expected `(name term)`")),
                };
                let bindings = bindings.list()?.iter().map(binding).collect::<Result<_, Error>>()?;
                self.with(bindings, |reader| reader.term(body))?
            }
            (Some(word @ ("forall" | "exists")), [_, declarations, body]) => {
                let (variables, body) = self.under(declarations, body, Sort::bool(), true)?;
                quantified(word == "forall", &variables, body)
            }
            (Some("!"), [_, inner, attributes @ ..]) => {
                let term = self.term(inner)?;
                for pair in attributes.windows(2).filter(|pair| pair[0].word() == Some(":named")) {
                    if !term.unbound.is_empty() {
                        return Err(pair[1].error("a `:named` term must have no free variables"));
                    }
                    if CORE.contains(&pair[1].symbol()?) {
                        return Err(pair[1].error(format!("`{}` is already declared", pair[1].symbol()?)));
                    }
                    self.named.push((pair[1].symbol()?, term.clone()));
                }
                term
            }
            (Some("as"), [_, inner, sort]) => {
                let sort = self.environment.sort(sort)?;
                let term = if inner.symbol().is_ok() {
                    self.apply(written, inner, &[], Some(sort))?
                } else {
                    self.term(inner)?
                };
                self.convert(term, sort).map_err(|message| inner.error(message))?
            }
            (Some("match"), [_, value, cases]) => self.cases(value, cases)?,
            (Some(word @ ("_" | "lambda")), _) => return Err(self.unsupported(written, word)),
            (Some(word @ ("let" | "forall" | "exists" | "!" | "as" | "match")), _) => {
                return Err(written.error(format!("this `{word}` has the wrong shape")));
            }
            (_, [head, args @ ..]) if !args.is_empty() => self.apply(written, head, args, None)?,
            _ => return Err(written.error("expected a function and its arguments")),
        };
        if term.depth > 2 * MAX_DEPTH { Err(too_deep(written.span)) } else { Ok(term) }
    }

    fn unsupported(&self, written: &Sexp, word: &str) -> Error {
        let detail = written
            .list()
            .ok()
            .and_then(|items| items.get(1)?.word())
            .filter(|_| word == "_" || word == "as");
        written.error(format!(
            "unsupported: `{}`",
            detail.map_or(word.into(), |detail| format!("({word} {detail} ...)"))
        ))
    }

    fn apply(
        &mut self,
        whole: &Sexp,
        head: &Sexp<'a>,
        written: &[Sexp<'a>],
        range: Option<Sort>,
    ) -> Result<Term, Error> {
        if let Item::List(items) = &head.item {
            return match (&items[..], written) {
                ([_, name, n], [x]) if name.word() == Some("divisible") => {
                    let args = vec![self.typed(x, int())?, self.typed(n, int())?];
                    Ok(self
                        .arithmetic("mod", args)
                        .map_err(|message| whole.error(message))?
                        .equals(&Term::num(0, int())))
                }
                ([_, word, name], [x]) if word.word() == Some("is") => {
                    let value = self.term(x)?;
                    let built = self
                        .rebuilt(name.symbol()?, &value)
                        .ok_or_else(|| name.error("this is no constructor"))?;
                    Ok(value.equals(&built.map_err(|message| x.error(message))?))
                }
                ([word, name, sort], [x]) if word.word() == Some("as") && name.word() == Some("const") => {
                    let array = self.environment.sort(sort)?;
                    let Some(Domain::Arrays { element, .. }) =
                        self.environment.builtins.get(&array).map(|own| own.domain)
                    else {
                        return Err(sort.error("a constant array needs a sort of arrays"));
                    };
                    let value = self.typed(x, element)?;
                    Ok(self.environment.derived(Derived::Constant(array), &[element], array).of([&value]))
                }
                ([word, name, sort], _) if word.word() == Some("as") => {
                    let range = self.environment.sort(sort)?;
                    self.apply(whole, name, written, Some(range))
                }
                _ => Err(self
                    .unsupported(head, items.first().and_then(Sexp::word).unwrap_or("a list as a function"))),
            };
        }
        let name = head.symbol()?;
        let own = self
            .bound
            .get(name)
            .and_then(|values| values.last())
            .or_else(|| self.named.iter().find(|(own, _)| *own == name).map(|(_, term)| term));
        if let Some(value) = own.filter(|_| written.is_empty()) {
            return Ok(value.clone());
        }
        let (sorts, result): (Vec<Sort>, _) = match self.environment.functions.get(name) {
            Some(Function::Declared(symbol)) => (symbol.domain.clone(), Ok(*symbol)),
            Some(Function::Defined(parameters, body)) => {
                (parameters.iter().map(|p| p.range).collect(), Err((parameters.clone(), body.clone())))
            }
            Some(Function::Named(term)) => (Vec::new(), Err((Vec::new(), term.clone()))),
            Some(Function::Datatype(datatype, meaning)) => {
                let (datatype, meaning) = (datatype.clone(), *meaning);
                let args = written.iter().map(|arg| self.term(arg)).collect::<Result<_, _>>()?;
                return self.member(&datatype, meaning, args, range).map_err(|message| whole.error(message));
            }
            // The abstract values of a model.
            None if let Some(sort) = range.filter(|own| {
                name.starts_with('@')
                    && written.is_empty()
                    && !own.is_bool()
                    && !self.environment.builtins.contains_key(own)
            }) =>
            {
                return Ok(self.environment.derived(Derived::Value(name.into(), sort), &[], sort).term());
            }
            None => {
                let args: Vec<Term> = written.iter().map(|arg| self.term(arg)).collect::<Result<_, _>>()?;
                if let (Some(constructor), [value]) = (name.strip_prefix("is-"), &args[..])
                    && let Some(built) = self.rebuilt(constructor, value)
                {
                    return Ok(value.equals(&built.map_err(|message| whole.error(message))?));
                }
                return self.theory_symbol(name, args).map_err(|message| match message.is_empty() {
                    true => head
                        .error(format!("unknown or unsupported symbol `{name}`"))
                        .suggest(name, self.environment.functions.keys().map(String::as_str)),
                    false => whole.error(message),
                });
            }
        };
        if sorts.len() != written.len() {
            return Err(whole.error(format!(
                "`{name}` takes {}, not {}",
                counted(sorts.len(), "argument"),
                written.len()
            )));
        }
        let args = written
            .iter()
            .zip(sorts)
            .map(|(arg, sort)| self.typed(arg, sort))
            .collect::<Result<Vec<_>, _>>()?;
        Ok(result.map_or_else(
            |(parameters, body)| body.substitute(&parameters, &args),
            |symbol| Term::app(symbol, args.clone()),
        ))
    }

    fn all(&mut self, args: Vec<Term>, sort: Sort) -> Result<Vec<Term>, String> {
        args.into_iter().map(|arg| self.convert(arg, sort)).collect()
    }

    /// The terms in their common sort, which is `Real` if any but a numeral is.
    pub(super) fn alike(&mut self, args: Vec<Term>) -> Result<Vec<Term>, String> {
        let decisive = |arg: &&Term| {
            !self.environment.real_numerals || numeral(arg).is_none_or(|value| !value.is_integer())
        };
        let sorts: Vec<Sort> = args.iter().filter(decisive).map(|arg| arg.sort).collect();
        self.all(
            args.clone(),
            if sorts.contains(&real()) { real() } else { sorts.first().copied().unwrap_or(args[0].sort) },
        )
    }

    /// An empty message means that there is no such symbol.
    fn theory_symbol(&mut self, name: &str, mut args: Vec<Term>) -> Result<Term, String> {
        let formula = Sort::bool();
        Ok(match (name, args.len()) {
            ("true" | "false", 0) => Term::truth(name == "true"),
            ("not", 1) => self.all(args, formula)?[0].not(),
            ("and", _) => Term::and(self.all(args, formula)?),
            ("or", _) => Term::or(self.all(args, formula)?),
            ("xor", 2..) => balanced(self.all(args, formula)?, Term::differs),
            ("=>", 2..) => {
                let mut premises = self.all(args, formula)?;
                let conclusion = premises.split_off(premises.len() - 1);
                Term::and(premises).implies(&conclusion[0])
            }
            ("=", 2..) => Term::and(self.alike(args)?.windows(2).map(|pair| pair[0].equals(&pair[1]))),
            ("distinct", 2..) => match self.alike(args)? {
                formulas if formulas.len() > 2 && formulas[0].sort == formula => Term::truth(false),
                terms => Term::distinct(terms),
            },
            ("ite", 3) => {
                let condition = self.convert(args.remove(0), formula)?;
                let arms = self.alike(args)?;
                condition.ite(&arms[0], &arms[1])
            }
            ("select", 2) | ("store", 3) => {
                let arrays = self
                    .environment
                    .builtins
                    .get(&args[0].sort)
                    .filter(|builtin| matches!(builtin.domain, Domain::Arrays { .. }));
                let symbol = arrays
                    .ok_or_else(|| format!("`{name}` needs an array"))?
                    .symbol(if name == "select" { Meaning::Select } else { Meaning::Store });
                let args = args.into_iter().zip(&symbol.domain).map(|(arg, &sort)| self.convert(arg, sort));
                as_formula(Term::app(symbol, args.collect::<Result<Vec<_>, _>>()?))
            }
            ("+" | "-" | "*", 1..)
            | ("/" | "div" | "<" | "<=" | ">" | ">=", 2..)
            | ("mod", 2)
            | ("abs" | "to_real" | "to_int" | "is_int", 1) => self.arithmetic(name, args)?,
            ("true" | "false" | "not" | "xor" | "=>" | "=" | "distinct" | "ite" | "select" | "store", n)
            | (
                "+" | "-" | "*" | "/" | "div" | "<" | "<=" | ">" | ">=" | "mod" | "abs" | "to_real"
                | "to_int" | "is_int",
                n,
            ) => {
                return Err(format!("`{name}` cannot take {}", counted(n, "argument")));
            }
            // Solvers read `-3` as a numeral, though the standard does not.
            (_, 0) => {
                let digits =
                    name.strip_prefix('-').filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit()));
                let sort = if name.contains('.') || self.environment.real_numerals { real() } else { int() };
                self.environment.operation(sort, Meaning::Less);
                Term::num(-&digits.and_then(Rational::parse).ok_or("")?, sort)
            }
            _ => return Err(String::new()),
        })
    }

    pub fn arithmetic(&mut self, name: &str, args: Vec<Term>) -> Result<Term, String> {
        let args = match name {
            "/" | "to_real" | "to_int" | "is_int" => self.all(args, real())?,
            "div" | "mod" => self.all(args, int())?,
            _ => self.alike(args)?,
        };
        let sort = args[0].sort;
        if sort != int() && sort != real() {
            return Err(format!("`{name}` needs numbers, not `{}`", sort_name(sort)));
        }
        let [less, add, subtract, negate, multiply] =
            [Meaning::Less, Meaning::Add, Meaning::Subtract, Meaning::Negate, Meaning::Multiply]
                .map(|meaning| self.environment.operation(sort, meaning));
        // Folding numerals lets them be divisors and factors; huge ones are left alone.
        let fold = |symbol: Symbol, exact: fn(&Rational, &Rational) -> Rational| {
            move |a: &Term, b: &Term| match (numeral(a), numeral(b)) {
                (Some(a), Some(b)) if a.cost() + b.cost() < 1 << 16 => Term::num(exact(a, b), sort),
                _ => symbol.of([a, b]),
            }
        };
        let (plus, minus, times) =
            (fold(add, |a, b| a + b), fold(subtract, |a, b| a - b), fold(multiply, |a, b| a * b));
        let negated = |x: &Term| numeral(x).map_or_else(|| negate.of([x]), |value| Term::num(-value, sort));
        let chain = |link: &dyn Fn(&Term, &Term) -> Term| {
            Term::and(args.windows(2).map(|pair| link(&pair[0], &pair[1])))
        };
        Ok(match name {
            "+" => balanced(args, plus),
            "*" => balanced(args, times),
            "-" if args.len() == 1 => negated(&args[0]),
            "-" => minus(&args[0], &balanced(args[1..].to_vec(), plus)),
            "<" => chain(&|a, b| less.of([a, b])),
            ">" => chain(&|a, b| less.of([b, a])),
            "<=" => chain(&|a, b| less.of([b, a]).not()),
            ">=" => chain(&|a, b| less.of([a, b]).not()),
            "abs" => less.of([&args[0], &Term::num(0, sort)]).ite(&negated(&args[0]), &args[0]),
            "to_real" => args[0].clone(),
            "to_int" => self.environment.operation(int(), Meaning::Floor).of([&args[0]]),
            "is_int" => self
                .environment
                .operation(real(), Meaning::ToReal)
                .of([&self.environment.operation(int(), Meaning::Floor).of([&args[0]])])
                .equals(&args[0]),
            _ => args[1..].iter().fold(args[0].clone(), |x, divisor| {
                // The standard leaves it open, but the same for equal arguments.
                let mut by_zero =
                    || self.environment.derived(Derived::ByZero(name.into()), &[sort], sort).of([&x]);
                let (by_zero, quotient) = match numeral(divisor) {
                    Some(zero) if zero.is_zero() => return by_zero(),
                    Some(by) if name == "/" => return times(&Term::num(&Rational::ONE / by, sort), &x),
                    Some(_) => (
                        None,
                        fold(self.environment.operation(sort, Meaning::Divide), Rational::div_euclid)(
                            &x, divisor,
                        ),
                    ),
                    None => (
                        Some(by_zero()),
                        self.environment.derived(Derived::Quotient(sort), &[sort; 2], sort).of([&x, divisor]),
                    ),
                };
                let value = if name == "mod" { minus(&x, &times(divisor, &quotient)) } else { quotient };
                by_zero.map_or(value.clone(), |own| divisor.equals(&Term::num(0, sort)).ite(&own, &value))
            }),
        })
    }
}
