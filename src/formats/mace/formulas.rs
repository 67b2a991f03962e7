//! Mace4's terms become formulas. Numerals are elements, and arithmetic on them is spelled out for one size.

use super::syntax::Tree;
use crate::budget::Budget;
use crate::logic::{Sort, Symbol, Term};
use crate::syntax::Error;
use crate::util::Set;

const MOST_CASES: usize = 2_000_000;
const LARGEST_NUMERAL: usize = 10_000;

pub fn numeral(value: usize) -> Symbol {
    Symbol::declared(&value.to_string(), &[], Sort::u())
}

pub struct Reader<'a> {
    pub is_prolog_style: bool,
    /// The size of the domain, under `set(arithmetic)`.
    pub arithmetic: Option<usize>,
    pub numerals: Set<usize>,
    pub budget: &'a Budget,
    pub bound: Vec<Symbol>,
    pub free: Vec<Symbol>,
}

/// An integer expression over elements, which go by number.
enum Expression<'a> {
    Number(i64),
    Element(usize),
    Apply(&'a str, Vec<Expression<'a>>),
}

impl Expression<'_> {
    /// `None` where it divides by zero, which makes an atom false.
    fn value(&self, elements: &[usize]) -> Option<i64> {
        let (name, args) = match self {
            Expression::Number(value) => return Some(*value),
            Expression::Element(at) => return Some(elements[*at] as i64),
            Expression::Apply(name, args) => (*name, args),
        };
        let (a, b) = (args[0].value(elements)?, args.get(1).map_or(Some(0), |own| own.value(elements))?);
        match name {
            "+" => a.checked_add(b),
            "--" => a.checked_sub(b),
            "*" => a.checked_mul(b),
            "/" => a.checked_div(b),
            "mod" => {
                a.checked_rem(b).map(|rest| if rest != 0 && (rest < 0) != (b < 0) { rest + b } else { rest })
            }
            "-" => a.checked_neg(),
            "abs" => a.checked_abs(),
            "min" => Some(a.min(b)),
            "max" => Some(a.max(b)),
            _ => Some(i64::from(name.contains(if a < b {
                '<'
            } else if a > b {
                '>'
            } else {
                '='
            }))),
        }
    }
}

fn is_arithmetic(tree: &Tree) -> bool {
    matches!(
        (tree.name, tree.args.len()),
        ("+" | "--" | "*" | "/" | "mod" | "min" | "max", 2) | ("-" | "abs", 1) | ("domain_size", 0)
    )
}

impl Reader<'_> {
    /// With its free variables universally quantified.
    pub fn sentence(&mut self, tree: &Tree) -> Result<Term, Error> {
        self.free.clear();
        Ok(self.formula(tree)?.closed())
    }

    fn formula(&mut self, tree: &Tree) -> Result<Term, Error> {
        Ok(match (tree.name, &tree.args[..]) {
            ("#", [labelled, _]) => self.formula(labelled)?,
            ("$T" | "$F", []) => Term::truth(tree.name == "$T"),
            ("-", [inner]) => self.formula(inner)?.not(),
            ("&", [a, b]) => Term::and([self.formula(a)?, self.formula(b)?]),
            ("|", [a, b]) => Term::or([self.formula(a)?, self.formula(b)?]),
            ("->", [a, b]) | ("<-", [b, a]) => self.formula(a)?.implies(&self.formula(b)?),
            ("<->", [a, b]) => self.formula(a)?.equals(&self.formula(b)?),
            ("all" | "exists", [variable, body]) if variable.args.is_empty() => {
                self.bound.push(Symbol::bound(variable.name, Sort::u()));
                let body = self.formula(body)?;
                Term::quantified(tree.name == "all", &Vec::from_iter(self.bound.pop()), body)
            }
            ("=" | "!=", [a, b]) if ![a, b].iter().any(|own| self.is_number(own)) => {
                self.term(a)?.equals(&self.term(b)?).signed(tree.name == "=")
            }
            ("=" | "!=" | "<" | "<=" | ">" | ">=", [a, b]) if self.arithmetic.is_some() => {
                self.comparison(tree, [a, b])?.signed(tree.name != "!=")
            }
            (name, []) if self.variable(name).is_some() || name.parse::<usize>().is_ok() => {
                return Err(tree.error(format!("`{name}` is an element, so it cannot stand as a formula")));
            }
            _ => self.application(tree, Sort::bool())?,
        })
    }

    fn variable(&mut self, name: &str) -> Option<Symbol> {
        let known = self.bound.iter().rev().chain(&self.free).find(|own| own.name() == name).copied();
        let is_free = name.starts_with(|c: char| {
            if self.is_prolog_style { c.is_ascii_uppercase() || c == '_' } else { ('u'..='z').contains(&c) }
        });
        known.or_else(|| {
            self.free.extend(is_free.then(|| Symbol::bound(name, Sort::u())));
            self.free.last().copied().filter(|_| is_free)
        })
    }

    fn is_number(&self, tree: &Tree) -> bool {
        self.arithmetic.is_some_and(|size| {
            is_arithmetic(tree) || tree.name.parse::<usize>().is_ok_and(|value| value >= size)
        })
    }

    pub fn term(&mut self, tree: &Tree) -> Result<Term, Error> {
        match (tree.name, tree.args.len()) {
            _ if self.arithmetic.is_some() && is_arithmetic(tree) => {
                Err(tree.error("arithmetic may stand only directly in a comparison"))
            }
            ("&" | "|" | "->" | "<-" | "<->" | "=" | "!=" | "#" | "all" | "exists", 2) => {
                Err(tree.error("expected a term, found a formula"))
            }
            (name, 0) if name.bytes().all(|own| own.is_ascii_digit()) => {
                let value = name.parse().ok().filter(|&own| own <= LARGEST_NUMERAL);
                let value = value.ok_or_else(|| {
                    tree.error(format!("a numeral is an element, and may be at most {LARGEST_NUMERAL}"))
                })?;
                self.numerals.insert(value);
                Ok(numeral(value).term())
            }
            (name, 0) if let Some(own) = self.variable(name) => Ok(own.term()),
            _ => self.application(tree, Sort::u()),
        }
    }

    fn application(&mut self, tree: &Tree, range: Sort) -> Result<Term, Error> {
        let args = tree.args.iter().map(|own| self.term(own)).collect::<Result<Vec<_>, _>>()?;
        Ok(Term::app(Symbol::declared(tree.name, &vec![Sort::u(); args.len()], range), args))
    }

    fn expression<'a>(&mut self, tree: &Tree<'a>, elements: &mut Set<Term>) -> Result<Expression<'a>, Error> {
        Ok(match tree.name.parse() {
            Ok(value) if tree.args.is_empty() => Expression::Number(value),
            _ if !is_arithmetic(tree) => Expression::Element(elements.insert_full(self.term(tree)?).0),
            _ if tree.args.is_empty() => Expression::Number(self.arithmetic.unwrap_or(0) as i64),
            _ => Expression::Apply(
                tree.name,
                tree.args.iter().map(|own| self.expression(own, elements)).collect::<Result<_, _>>()?,
            ),
        })
    }

    fn comparison(&mut self, tree: &Tree, sides: [&Tree; 2]) -> Result<Term, Error> {
        let (mut elements, size) = (Set::default(), self.arithmetic.unwrap_or(0));
        let test = Expression::Apply(
            tree.name,
            vec![self.expression(sides[0], &mut elements)?, self.expression(sides[1], &mut elements)?],
        );
        if crate::util::product(vec![size; elements.len()]) > MOST_CASES || size > LARGEST_NUMERAL {
            return Err(tree.error(format!(
                "at size {size} this comparison has more than the limit of {MOST_CASES} cases"
            )));
        }
        self.numerals.extend(0..size);
        let names: Vec<Term> = (0..size).map(|value| numeral(value).term()).collect();
        cases(&test, &elements, &names, &mut Vec::new(), self.budget)
            .map_err(|stop| tree.error(format!("this was not spelled out: {stop}")))
    }
}

fn cases(
    test: &Expression,
    elements: &Set<Term>,
    names: &[Term],
    values: &mut Vec<usize>,
    budget: &Budget,
) -> crate::budget::Limited<Term> {
    budget.spend(20)?;
    let Some(next) = elements.get_index(values.len()) else {
        return Ok(Term::truth(test.value(values) == Some(1)));
    };
    let mut arms = Vec::new();
    for value in 0..names.len() {
        values.push(value);
        arms.push(cases(test, elements, names, values, budget)?);
        values.pop();
    }
    if arms.iter().all(|own| *own == arms[0]) {
        return Ok(arms.swap_remove(0));
    }
    let is_last = values.len() + 1 == elements.len();
    let arms = names.iter().zip(arms);
    Ok(if is_last {
        next.is_one_of(arms.filter(|(_, arm)| arm.is_true()).map(|(name, _)| name))
    } else {
        Term::and(arms.map(|(name, arm)| next.equals(name).implies(&arm)))
    })
}
