//! The first pass: resolves names and unifies sorts.

use super::Scope;
use crate::logic::notation::Spellings;
use crate::logic::schema::Hole;
use crate::logic::{Op, Rational, Sort, Symbol, print};
use crate::syntax::ast::{Binder, Expr, Head, Name};
use crate::syntax::infix::{Level, level};
use crate::syntax::{Error, MAX_DEPTH, Span, too_deep};
use crate::util::{HashMap, Map, UnionFind, counted};

/// A term whose variables and numerals may not have their sorts yet.
#[derive(Clone)]
pub enum Draft {
    Node(Op, Vec<Draft>),
    Variable(usize),
    Number(Rational, usize, Span),
    Quantified(bool, Vec<usize>, Box<Draft>),
    ExistsOne(Vec<usize>, Box<Draft>),
    /// What the symbol's name spells.
    Spelled(Symbol, Box<Draft>),
    Iterate(Symbol, usize, Box<Draft>),
    /// `a < b | a = b`, without copying either side.
    AtMost(Symbol, Box<[Draft; 2]>),
}

pub struct Checker<'a> {
    pub scope: &'a Scope,
    /// Every expression has a class; a class's sort is kept at its root.
    pub classes: UnionFind,
    pub sorts: Vec<Option<Sort>>,
    /// The name, class and boundness of each variable.
    pub variables: Vec<(&'a Name, usize, bool)>,
    bound: HashMap<&'a str, Vec<usize>>,
    pub free: Map<&'a str, usize>,
    pub numerals: Vec<(usize, Span)>,
    pub spellings: Spellings,
    /// In a schema: each parameter with its least value, and the places where they stand.
    pub parameters: Vec<(String, usize)>,
    pub holes: Map<Symbol, Hole>,
    /// The whole expression, and the subterms that its shorthands have added.
    pub span: Span,
    pub expanded: usize,
}

pub fn describe(sort: Sort) -> String {
    if sort.is_bool() { "a formula".into() } else { format!("a term of sort `{sort}`") }
}

impl<'a> Checker<'a> {
    pub fn new(scope: &'a Scope, span: Span) -> Checker<'a> {
        Checker {
            scope,
            classes: UnionFind::new(0),
            sorts: Vec::new(),
            variables: Vec::new(),
            bound: HashMap::default(),
            free: Map::default(),
            numerals: Vec::new(),
            spellings: Spellings::default(),
            parameters: Vec::new(),
            holes: Map::default(),
            span,
            expanded: 0,
        }
    }

    fn class(&mut self, sort: Option<Sort>) -> usize {
        self.sorts.push(sort);
        self.classes.add()
    }

    pub fn sort_of(&mut self, class: usize) -> Option<Sort> {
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

    /// The body has the given sort, or else any.
    pub fn under(
        &mut self,
        binders: &'a [Binder],
        body: &'a Expr,
        sort: Option<Sort>,
    ) -> Result<(Vec<usize>, Draft), Error> {
        let wanted = self.class(sort);
        let mut variables = Vec::new();
        for binder in binders {
            let sort = binder.sort.as_ref().map(|name| self.scope.sort(name)).transpose()?;
            let class = self.class(sort);
            variables.push(self.variables.len());
            self.bound.entry(&binder.name.text).or_default().push(self.variables.len());
            self.variables.push((&binder.name, class, true));
        }
        let body = self.check_class(body, wanted)?;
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
                let (variables, body) = self.under(binders, &expr.args[0], Some(Sort::bool()))?;
                Draft::Quantified(matches!(expr.head, Head::Forall(_)), variables, Box::new(body))
            }
            Head::ExistsOne(binders) => {
                let (variables, body) = self.under(binders, &expr.args[0], Some(Sort::bool()))?;
                Draft::ExistsOne(variables, Box::new(body))
            }
            Head::Iterate(name) => return self.iterate(name, expr),
            Head::Number(text) if let Some(constant) = self.scope.numeral(text) => {
                return Ok((Draft::Node(Op::App(constant), Vec::new()), self.class(Some(constant.range))));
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

    fn iterate(&mut self, name: &'a Name, expr: &'a Expr) -> Result<(Draft, usize), Error> {
        let f = self.scope.lookup(&name.text, 1).ok_or_else(|| self.undeclared(name, 1))?;
        if !f.is_operation(1) {
            return Err(Error::new(name.span, format!("`{f}` cannot be iterated"))
                .help("only a function from one sort to itself can"));
        }
        let (power, argument) = (&expr.args[0], Box::new(self.check(&expr.args[1], f.range)?));
        let times = self.linear(power)?;
        let draft = match usize::try_from(times.constant) {
            _ if times.factors.iter().any(|&own| own > 0) => {
                Draft::Node(Op::App(self.iterated(f, times, name, power)?), vec![*argument])
            }
            Ok(times) if times <= MAX_DEPTH as usize => Draft::Iterate(f, times, argument),
            Ok(_) => return Err(too_deep(power.span)),
            Err(_) => return Err(Error::new(power.span, "this exponent is negative")),
        };
        Ok((draft, self.class(Some(f.range))))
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
        if let Some(side) = expr.args.iter().find(|side| {
            !self.parameters.is_empty()
                && self.linear(side).is_ok_and(|own| own.factors.iter().any(|&own| own > 0))
        }) {
            return Err(Error::new(side.span, "a parameter can be compared only with `card`")
                .help(super::schemas::WHERE_PARAMETERS_STAND));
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
        if self.parameters.is_empty()
            && !matches!(&number.head, Head::Number(text) if text.parse::<u32>().is_ok())
        {
            return Err(Error::new(number.span, "`card` is compared with a whole number below 2^32"));
        }
        let (bound, sort) = (self.linear(number)?, sort?);
        let relation = match side {
            0 => relation.to_string(),
            _ if relation.contains('<') => relation.replace('<', ">"),
            _ => relation.replace('>', "<"),
        };
        let (not, is_fixed) =
            (|draft| Draft::Node(Op::Not, vec![draft]), bound.factors.iter().all(|&own| own == 0));
        let mut at_least = |more| self.at_least(sort, &bound, more);
        let mut exactly = || match bound.constant {
            1 if is_fixed => not(at_least(1)),
            _ => Draft::Node(Op::And, vec![at_least(0), not(at_least(1))]),
        };
        let draft = match &*relation {
            "=" => exactly(),
            "!=" => not(exactly()),
            ">=" => at_least(0),
            ">" => at_least(1),
            "<=" => not(at_least(1)),
            _ => not(at_least(0)),
        };
        let is_plain = is_fixed || relation.starts_with('>');
        Ok(Some(if is_plain {
            draft
        } else {
            Draft::Spelled(self.bound_as_written(sort, &relation, &bound), draft.into())
        }))
    }

    fn application(&mut self, name: &'a Name, expr: &'a Expr) -> Result<(Draft, usize), Error> {
        let (text, args) = (name.text.as_str(), &expr.args);
        if let Some(&index) = self.bound.get(text).and_then(|stack| stack.last()).filter(|_| args.is_empty())
        {
            return Ok((Draft::Variable(index), self.variables[index].1));
        }
        if args.is_empty() && self.parameters.iter().any(|(own, _)| own == text) {
            return Err(Error::new(name.span, format!("the parameter `{text}` is no element"))
                .help(super::schemas::WHERE_PARAMETERS_STAND));
        }
        if let Some(symbol) = self.scope.lookup(text, args.len()) {
            if symbol.arity() != args.len() {
                let message =
                    format!("`{text}` takes {}, not {}", counted(symbol.arity(), "argument"), args.len());
                let help = match self.scope.abbreviations.contains_key(&symbol) {
                    true => "it is a `def`".into(),
                    false => format!("it is declared as `{}`", print::declaration(symbol)),
                };
                return Err(Error::new(expr.span, message).help(help));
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
            _ if self.scope.unfit.contains_key(text) => Err(self.undeclared(name, args.len())),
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
        if let Some(why) = self.scope.unfit.get(text) {
            return Error::new(name.span, format!("the `def` of `{text}` does not fit this theory: {why}"));
        }
        let (what, help) = match arity {
            2 if let Some(level) = level(text) => {
                let keyword = if level == Level::Relation { "pred" } else { "func" };
                ("symbol", format!("declare it with `{keyword} {text}/2;`"))
            }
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
}
