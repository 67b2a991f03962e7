//! Sort inference and checking: parsed expressions become terms.
//!
//! A first pass resolves names and unifies sorts; a second builds the term, exactly as written.

use super::builtin::Domain;
use super::{Builtin, Op, Rational, Sort, Symbol, Term, Theory};
use crate::syntax::ast::{Binder, Expr, Head, Name};
use crate::syntax::{Error, Span};
use crate::util::{HashMap, Map, Set, UnionFind, counted, nearest, prose_list};

/// The names that a formula may use.
#[derive(Clone, Default)]
pub struct Scope {
    symbols: Map<&'static str, Vec<Symbol>>,
    /// The sorts that an unconstrained variable could have.
    sorts: Vec<Sort>,
    other_sorts: Set<Sort>,
    builtins: Vec<Builtin>,
    /// The free variables so far; `None` in an axiom, where an undeclared name is an error.
    pub free: Option<Map<String, Symbol>>,
    /// For the caller to take and show.
    pub warnings: Vec<Error>,
}

impl Scope {
    /// `outer` holds the free symbols, which the theory's own hide.
    pub fn new(theory: &Theory, outer: &Theory) -> Scope {
        let mut symbols: Map<&str, Vec<Symbol>> = Map::default();
        theory.symbols.iter().for_each(|&symbol| symbols.entry(symbol.name()).or_default().push(symbol));
        let own = symbols.len();
        for &symbol in &outer.symbols {
            if symbols.get_index_of(symbol.name()).is_none_or(|index| index >= own) {
                symbols.entry(symbol.name()).or_default().push(symbol);
            }
        }
        let (sorts, other_sorts) = (theory.sorts(), outer.named_sorts.clone());
        Scope {
            symbols,
            sorts,
            other_sorts,
            builtins: theory.builtins.clone(),
            free: None,
            warnings: Vec::new(),
        }
    }

    /// For declarations, which mention no symbols.
    pub fn of_sorts(other_sorts: Set<Sort>) -> Scope {
        Scope { other_sorts, ..Scope::default() }
    }

    pub fn for_queries(self) -> Scope {
        Scope { free: Some(Map::default()), ..self }
    }

    pub fn sort(&self, name: &Name) -> Result<Sort, Error> {
        let known = || self.sorts.iter().chain(&self.other_sorts).copied().chain([Sort::u()]);
        known().find(|sort| sort.name() == name.text).ok_or_else(|| {
            Error::new(name.span, format!("unknown sort `{}`", name.text))
                .help(format!("declare it with `sort {};`", name.text))
                .suggest(&name.text, known().map(Sort::name))
        })
    }

    /// Checks a formula. New free variables are kept only if it is accepted.
    pub fn formula(&mut self, expr: &Expr) -> Result<Term, Error> {
        Ok(self.formula_over(&[], expr)?.1)
    }

    /// Checks a formula in which `binders` are bound, and returns their variables too.
    pub fn formula_over(&mut self, binders: &[Binder], expr: &Expr) -> Result<(Vec<Symbol>, Term), Error> {
        let mut checker = Checker {
            scope: self,
            classes: UnionFind::new(0),
            sorts: Vec::new(),
            variables: Vec::new(),
            bound: HashMap::default(),
            free: Map::default(),
            numerals: Vec::new(),
        };
        let (variables, body) = checker.under(binders, expr)?;
        let symbols = checker.settle()?;
        let term = checker.build(&body, &symbols)?;
        let free: Vec<_> =
            checker.free.iter().map(|(name, &index)| (name.to_string(), symbols[index])).collect();
        let is_new = |name: &&Name| self.free.as_ref().is_some_and(|known| !known.contains_key(&name.text));
        let new = checker.free.values().map(|&index| checker.variables[index].0).filter(is_new);
        let slips = self.near_misses(new);
        self.warnings.extend(slips);
        self.free.iter_mut().for_each(|known| known.extend(free.iter().cloned()));
        Ok((variables.iter().map(|&index| symbols[index]).collect(), term))
    }

    /// Warns of the free variables that look like a mistyped symbol. `c2` beside `c1` does not, nor `x` beside `y`.
    fn near_misses<'a>(&self, variables: impl Iterator<Item = &'a Name>) -> Vec<Error> {
        const MOST_COMPARED: usize = 500;
        fn stem(name: &str) -> &str {
            name.trim_end_matches(|c: char| c.is_numeric() || c == '\'' || c == '_')
        }
        let long = |name: &str| stem(name).chars().count() >= 3;
        let declared = self.symbols.keys().copied().filter(|name| long(name)).take(10 * MOST_COMPARED);
        let slip = |name: &Name| {
            let near = nearest(&name.text, declared.clone().filter(|other| stem(other) != stem(&name.text)))?;
            let message = format!("`{}` is not declared, so it is a free variable", name.text);
            Some(Error::new(name.span, message).help(format!("did you mean `{near}`?")))
        };
        variables
            .filter(|name| stem(&name.text).chars().count() >= 2)
            .take(MOST_COMPARED)
            .filter_map(slip)
            .take(5)
            .collect()
    }

    fn lookup(&self, name: &str, arity: usize) -> Option<Symbol> {
        let symbols = self.symbols.get(name)?;
        symbols.iter().find(|symbol| symbol.arity() == arity).or(symbols.first()).copied()
    }
}

/// A term whose variables and numerals may not have their sorts yet.
#[derive(Clone)]
enum Draft {
    Node(Op, Vec<Draft>),
    Variable(usize),
    Number(Rational, usize, Span),
    Quantified(bool, Vec<usize>, Box<Draft>),
    /// `a < b | a = b`, without copying either side.
    AtMost(Symbol, Box<[Draft; 2]>),
}

struct Checker<'a> {
    scope: &'a Scope,
    /// Every expression has a class; a class's sort is kept at its root.
    classes: UnionFind,
    sorts: Vec<Option<Sort>>,
    /// The name, class and boundness of each variable.
    variables: Vec<(&'a Name, usize, bool)>,
    bound: HashMap<&'a str, Vec<usize>>,
    free: Map<&'a str, usize>,
    numerals: Vec<(usize, Span)>,
}

fn describe(sort: Sort) -> String {
    if sort.is_bool() { "a formula".into() } else { format!("a term of sort `{sort}`") }
}

impl<'a> Checker<'a> {
    fn class(&mut self, sort: Option<Sort>) -> usize {
        self.sorts.push(sort);
        self.classes.add()
    }

    fn sort_of(&mut self, class: usize) -> Option<Sort> {
        self.sorts[self.classes.find(class)]
    }

    fn unify(&mut self, wanted: usize, found: usize, span: Span) -> Result<(), Error> {
        let sort = match (self.sort_of(wanted), self.sort_of(found)) {
            (Some(a), Some(b)) if a != b => {
                return Err(Error::new(
                    span,
                    format!("wrong sort: expected {}, found {}", describe(a), describe(b)),
                ));
            }
            (a, b) => a.or(b),
        };
        self.classes.union(wanted, found);
        self.sorts[self.classes.find(wanted)] = sort;
        Ok(())
    }

    fn check(&mut self, expr: &'a Expr, sort: Sort) -> Result<Draft, Error> {
        let wanted = self.class(Some(sort));
        self.check_class(expr, wanted)
    }

    fn check_class(&mut self, expr: &'a Expr, wanted: usize) -> Result<Draft, Error> {
        let (draft, found) = self.infer(expr)?;
        self.unify(wanted, found, expr.span)?;
        Ok(draft)
    }

    fn under(&mut self, binders: &'a [Binder], body: &'a Expr) -> Result<(Vec<usize>, Draft), Error> {
        let mut variables = Vec::new();
        for binder in binders {
            let sort = binder.sort.as_ref().map(|name| self.scope.sort(name)).transpose()?;
            let class = self.class(sort);
            variables.push(self.variables.len());
            self.bound.entry(&binder.name.text).or_default().push(self.variables.len());
            self.variables.push((&binder.name, class, true));
        }
        let body = self.check(body, Sort::bool())?;
        for binder in binders {
            self.bound.entry(&binder.name.text).or_default().pop();
        }
        Ok((variables, body))
    }

    fn infer(&mut self, expr: &'a Expr) -> Result<(Draft, usize), Error> {
        let mut connective = |op| {
            let args = expr.args.iter().map(|arg| self.check(arg, Sort::bool()));
            Ok::<_, Error>(Draft::Node(op, args.collect::<Result<_, _>>()?))
        };
        let formula = match &expr.head {
            Head::Truth(value) => connective(Op::Truth(*value))?,
            Head::Not => connective(Op::Not)?,
            Head::And => connective(Op::And)?,
            Head::Or => connective(Op::Or)?,
            Head::Implies => connective(Op::Implies)?,
            Head::Iff => connective(Op::Iff)?,
            Head::Equal => self.comparison("=", expr)?,
            Head::Unequal => self.comparison("!=", expr)?,
            Head::Forall(binders) | Head::Exists(binders) => {
                let (variables, body) = self.under(binders, &expr.args[0])?;
                Draft::Quantified(matches!(expr.head, Head::Forall(_)), variables, Box::new(body))
            }
            Head::Number(text) => {
                let value = Rational::parse(text).ok_or_else(|| Error::new(expr.span, "division by zero"))?;
                let class = self.class(None);
                self.numerals.push((class, expr.span));
                return Ok((Draft::Number(value, class, expr.span), class));
            }
            Head::Sorted(name) => {
                let class = self.class(Some(self.scope.sort(name)?));
                return Ok((self.check_class(&expr.args[0], class)?, class));
            }
            Head::Apply(name) if ["<", "<=", ">", ">="].contains(&&*name.text) && expr.args.len() == 2 => {
                self.comparison(&name.text, expr)?
            }
            Head::Apply(name) => return self.application(name, expr),
        };
        Ok((formula, self.class(Some(Sort::bool()))))
    }

    /// Terms of one sort.
    fn alike(&mut self, args: &'a [Expr]) -> Result<(Vec<Draft>, usize), Error> {
        let class = self.class(None);
        Ok((args.iter().map(|arg| self.check_class(arg, class)).collect::<Result<_, _>>()?, class))
    }

    fn comparison(&mut self, relation: &str, expr: &'a Expr) -> Result<Draft, Error> {
        if let Some(bound) = self.cardinality(relation, expr)? {
            return Ok(bound);
        }
        if matches!(relation, "=" | "!=") {
            let (sides, class) = self.alike(&expr.args)?;
            if self.sort_of(class).is_some_and(Sort::is_bool) {
                return Err(Error::new(expr.span, format!("`{relation}` compares terms, not formulas"))
                    .help("formulas are compared with `<->`"));
            }
            let equal = Draft::Node(Op::Eq, sides);
            return Ok(if relation == "=" { equal } else { Draft::Node(Op::Not, vec![equal]) });
        }
        let mirrored =
            if relation.contains('<') { relation.replace('<', ">") } else { relation.replace('>', "<") };
        let readings =
            [(relation, false), (&mirrored, true), (&relation[..1], false), (&mirrored[..1], true)];
        let found = readings.iter().find_map(|&(name, swap)| Some((self.scope.lookup(name, 2)?, swap)));
        let Some((symbol, swap)) = found.filter(|(symbol, _)| symbol.is_predicate() && symbol.arity() == 2)
        else {
            return Err(Error::new(
                expr.span,
                format!("`{relation}` is not declared as a binary predicate here"),
            )
            .help("declare `pred < : U, U;`, or use a theory that has an order"));
        };
        let (left, right) =
            if swap { (&expr.args[1], &expr.args[0]) } else { (&expr.args[0], &expr.args[1]) };
        let sides = [self.check(left, symbol.domain[0])?, self.check(right, symbol.domain[1])?];
        if symbol.name.len() == relation.len() {
            Ok(Draft::Node(Op::App(symbol), sides.into()))
        } else if symbol.domain[0] == symbol.domain[1] {
            Ok(Draft::AtMost(symbol, Box::new(sides)))
        } else {
            Err(Error::new(expr.span, format!("`{relation}` needs `{symbol}` to compare terms of one sort")))
        }
    }

    /// `card(A) <= 2` or `2 >= card(A)`.
    fn cardinality(&mut self, relation: &str, expr: &Expr) -> Result<Option<Draft>, Error> {
        let is_card = |side: &Expr| matches!(&side.head, Head::Apply(name) if name.text == "card" && !side.args.is_empty());
        let Some(side) = expr.args.iter().position(is_card) else { return Ok(None) };
        let (card, number) = (&expr.args[side], &expr.args[1 - side]);
        let sort = match &card.args[..] {
            [Expr { head: Head::Apply(name), args, .. }] if args.is_empty() => self.scope.sort(name),
            _ => Err(Error::new(card.span, "`card` takes one sort, as in `card(U) <= 2`")),
        };
        if sort.is_err() && self.scope.symbols.contains_key("card") {
            return Ok(None);
        }
        let n = if let Head::Number(text) = &number.head { text.parse::<u32>().ok() } else { None };
        let n = n
            .ok_or_else(|| Error::new(number.span, "`card` is compared with a whole number below 2^32"))?
            as usize;
        let sort = sort?;
        let at_least = |n| Draft::Node(if n <= 1 { Op::Truth(true) } else { Op::AtLeast(sort, n) }, vec![]);
        let not = |draft| Draft::Node(Op::Not, vec![draft]);
        let exactly = || match n {
            1 => not(at_least(2)),
            _ => Draft::Node(Op::And, vec![at_least(n), not(at_least(n + 1))]),
        };
        Ok(Some(match (relation, side) {
            ("=", _) => exactly(),
            ("!=", _) => not(exactly()),
            (">=", 0) | ("<=", 1) => at_least(n),
            (">", 0) | ("<", 1) => at_least(n + 1),
            ("<=", 0) | (">=", 1) => not(at_least(n + 1)),
            _ => not(at_least(n)),
        }))
    }

    fn application(&mut self, name: &'a Name, expr: &'a Expr) -> Result<(Draft, usize), Error> {
        let (text, args) = (name.text.as_str(), &expr.args);
        if let Some(&index) = self.bound.get(text).and_then(|stack| stack.last()).filter(|_| args.is_empty())
        {
            return Ok((Draft::Variable(index), self.variables[index].1));
        }
        if let Some(symbol) = self.scope.lookup(text, args.len()) {
            if symbol.arity() != args.len() {
                let message =
                    format!("`{text}` takes {}, not {}", counted(symbol.arity(), "argument"), args.len());
                return Err(Error::new(expr.span, message)
                    .help(format!("it is declared as `{}`", super::print::declaration(symbol))));
            }
            let args = args.iter().zip(&symbol.domain).map(|(arg, &sort)| self.check(arg, sort));
            let draft = Draft::Node(Op::App(symbol), args.collect::<Result<_, _>>()?);
            return Ok((draft, self.class(Some(symbol.range))));
        }
        match (text, &args[..], &self.scope.free) {
            ("distinct", [_, ..], _) => {
                let (terms, class) = self.alike(args)?;
                if self.sort_of(class).is_some_and(Sort::is_bool) {
                    return Err(Error::new(expr.span, "`distinct` compares terms, not formulas"));
                }
                Ok((Draft::Node(Op::Distinct, terms), self.class(Some(Sort::bool()))))
            }
            ("ite", [condition, _, _], _) => {
                let condition = self.check(condition, Sort::bool())?;
                let (mut parts, class) = self.alike(&args[1..])?;
                parts.insert(0, condition);
                Ok((Draft::Node(Op::Ite, parts), class))
            }
            ("card", [_], _) => Err(Error::new(expr.span, "`card` can only be compared with a number")),
            (_, [], Some(known)) => {
                if !self.free.contains_key(text) {
                    let class = self.class(known.get(text).map(|symbol| symbol.range));
                    self.free.insert(text, self.variables.len());
                    self.variables.push((name, class, false));
                }
                Ok((Draft::Variable(self.free[text]), self.variables[self.free[text]].1))
            }
            _ => Err(self.undeclared(name, args.len())),
        }
    }

    fn undeclared(&self, name: &Name, arity: usize) -> Error {
        let text = &name.text;
        let (what, help) = match arity {
            0 => ("name", format!("bind it with `forall {text}.` or declare it with `const {text};`")),
            n => {
                ("function or predicate", format!("declare it with `func {text}/{n};` or `pred {text}/{n};`"))
            }
        };
        let bound = self.variables.iter().filter(|_| arity == 0).map(|(name, ..)| name.text.as_str());
        Error::new(name.span, format!("undeclared {what} `{text}`")).help(help).suggest(
            text,
            self.scope.symbols.keys().copied().chain(bound).chain(["distinct", "true", "false"]),
        )
    }

    /// Gives every class a sort, and makes the variables.
    fn settle(&mut self) -> Result<Vec<Symbol>, Error> {
        let numeric: Vec<Sort> =
            self.scope.builtins.iter().filter(|b| b.is_numeric()).map(|b| b.sort).collect();
        for (class, span) in self.numerals.clone() {
            match (self.sort_of(class), &numeric[..]) {
                (Some(sort), _) if numeric.contains(&sort) => {}
                (None, &[only]) => self.sorts[self.classes.find(class)] = Some(only),
                (_, []) => {
                    return Err(Error::new(span, "a numeral needs an arithmetic theory")
                        .help("add `Reals` or `Ints`, or declare a constant such as `const zero;`"));
                }
                (Some(sort), _) => {
                    return Err(Error::new(span, format!("expected {}, found a numeral", describe(sort))));
                }
                (None, _) => {
                    return Err(
                        Error::new(span, "cannot infer this numeral's sort").help("write `(1 : Sort)`")
                    );
                }
            }
        }
        let sorts = &self.scope.sorts;
        let default =
            if let [only] = sorts[..] { Some(only) } else { sorts.iter().copied().find(|&s| s == Sort::u()) };
        let mut symbols = Vec::new();
        for (name, class, bound) in self.variables.clone() {
            symbols.push(match self.sort_of(class).or(default) {
                Some(sort) if sort.is_bool() => {
                    return Err(Error::new(
                        name.span,
                        format!("`{}` is a variable, but is used as a formula", name.text),
                    )
                    .help(format!("declare a proposition with `pred {};`", name.text))
                    .suggest(&name.text, self.scope.symbols.keys().copied().chain(["true", "false"])));
                }
                Some(sort) if bound => Symbol::bound(&name.text, sort),
                Some(sort) => Symbol::free(&name.text, sort),
                None => {
                    let stated = format!("{} : {}", name.text, sorts[0]);
                    let stated = if bound { stated } else { format!("({stated})") };
                    return Err(Error::new(name.span, format!("cannot infer the sort of `{}`", name.text))
                        .help(format!("it could be {}; write `{stated}`", prose_list(sorts, "or"))));
                }
            });
        }
        Ok(symbols)
    }

    fn build(&mut self, draft: &Draft, symbols: &[Symbol]) -> Result<Term, Error> {
        Ok(match draft {
            Draft::Variable(index) => symbols[*index].term(),
            Draft::Node(op, args) => Term::new(
                op.clone(),
                args.iter().map(|arg| self.build(arg, symbols)).collect::<Result<_, _>>()?,
            ),
            Draft::Number(value, class, span) => {
                let sort = self.sort_of(*class).unwrap_or_else(Sort::u);
                if !value.is_integer()
                    && self.scope.builtins.iter().any(|b| b.sort == sort && b.domain == Domain::Ints)
                {
                    return Err(Error::new(*span, format!("{value} is not an integer")));
                }
                Term::num(value.clone(), sort)
            }
            Draft::Quantified(universal, variables, body) => {
                let variables = variables.iter().map(|&index| symbols[index]).collect();
                Term::new(
                    if *universal { Op::Forall(variables) } else { Op::Exists(variables) },
                    vec![self.build(body, symbols)?],
                )
            }
            Draft::AtMost(less, sides) => {
                let sides = vec![self.build(&sides[0], symbols)?, self.build(&sides[1], symbols)?];
                Term::new(Op::Or, vec![Term::app(*less, sides.clone()), Term::new(Op::Eq, sides)])
            }
        })
    }
}
