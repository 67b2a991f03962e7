//! Schemas: their parameters, and the linear terms in which those may stand.

use super::Scope;
use super::infer::{Checker, Draft};
use crate::logic::notation::{card, iterate};
use crate::logic::schema::{Hole, Linear, Schema};
use crate::logic::{Op, Sort, Symbol};
use crate::syntax::Error;
use crate::syntax::ast::{Expr, Head, Name};

const MOST_PARAMETERS: usize = 4;
const LARGEST: i64 = u32::MAX as i64;

pub const WHERE_PARAMETERS_STAND: &str = "a schema's parameters stand in linear terms beside `card`, as in `card(U) != 2*n + 1`, and in exponents, as in `s^n(x)` or `s^(n + 1)(x)`";

impl Scope {
    pub fn schema(
        &mut self,
        name: Option<&Name>,
        written: &[(Name, Option<Name>)],
        formula: &Expr,
    ) -> Result<Schema, Error> {
        let mut checker = Checker::new(self, formula.span);
        for (own, least) in written {
            let least = least.as_ref().map_or(Ok(0), |number| {
                number
                    .text
                    .parse::<u32>()
                    .map_err(|_| Error::new(number.span, "expected a whole number below 2^32"))
            })?;
            if checker.parameters.iter().any(|(other, _)| *other == own.text) {
                return Err(Error::new(own.span, format!("`{}` is a parameter twice", own.text)));
            }
            if checker.parameters.len() == MOST_PARAMETERS {
                return Err(Error::new(
                    own.span,
                    format!("a schema has at most {MOST_PARAMETERS} parameters"),
                ));
            }
            checker.parameters.push((own.text.clone(), least as usize));
        }
        let (_, draft) = checker.under(&[], formula, Some(Sort::bool()))?;
        let symbols = checker.settle()?;
        let body = checker.build(&draft, &symbols)?;
        let Checker { parameters, holes, spellings, .. } = checker;
        self.spellings.extend(&spellings);
        Ok(Schema { name: name.map(|own| own.text.clone()), parameters, body, holes })
    }
}

impl Checker<'_> {
    /// A number, or in a schema a linear term.
    pub fn linear(&self, expr: &Expr) -> Result<Linear, Error> {
        let (constant, factors) = self.sum(expr)?;
        match factors.into_iter().map(usize::try_from).collect() {
            Ok(factors) => Ok(Linear { constant, factors }),
            Err(_) => Err(Error::new(expr.span, "a parameter cannot be subtracted")
                .help("add it on the other side: `n + m` and `n` for `n` and `n - m`")),
        }
    }

    fn sum(&self, expr: &Expr) -> Result<(i64, Vec<i64>), Error> {
        let unsupported = |message: &str| Error::new(expr.span, message).help(WHERE_PARAMETERS_STAND);
        let parts = || expr.args.iter().map(|arg| self.sum(arg)).collect::<Result<Vec<_>, _>>();
        let scaled = |by: i64, (constant, factors): &(i64, Vec<i64>)| {
            (by.saturating_mul(*constant), factors.iter().map(|own| by.saturating_mul(*own)).collect())
        };
        let none = vec![0; self.parameters.len()];
        let (constant, factors): (i64, Vec<i64>) = match (&expr.head, expr.args.len()) {
            (Head::Number(text), _) => {
                (text.parse().map_err(|_| Error::new(expr.span, "expected a whole number below 2^32"))?, none)
            }
            (Head::Apply(name), 0)
                if let Some(at) = self.parameters.iter().position(|(own, _)| *own == name.text) =>
            {
                (0, (0..none.len()).map(|index| i64::from(index == at)).collect())
            }
            (Head::Apply(name), 2) if matches!(&*name.text, "+" | "-") => {
                let parts = parts()?;
                let ((a, left), (b, right)) =
                    (&parts[0], scaled(if name.text == "+" { 1 } else { -1 }, &parts[1]));
                (a + b, left.iter().zip(right).map(|(a, b)| a + b).collect())
            }
            (Head::Apply(name), 2) if name.text == "*" => match &parts()?[..] {
                [(by, factors), other] | [other, (by, factors)] if *factors == none => scaled(*by, other),
                _ => return Err(unsupported("a product of parameters is not linear")),
            },
            _ if self.parameters.is_empty() => {
                return Err(Error::new(expr.span, "expected a whole number below 2^32"));
            }
            _ => return Err(unsupported("expected a linear term in the schema's parameters")),
        };
        let is_small = factors.iter().chain([&constant]).all(|own| own.unsigned_abs() <= LARGEST as u64);
        match is_small {
            true => Ok((constant, factors)),
            false => Err(Error::new(expr.span, "expected a whole number below 2^32")),
        }
    }

    /// `card(sort) >= bound + more`.
    pub fn at_least(&mut self, sort: Sort, bound: &Linear, more: i64) -> Draft {
        let bound = Linear { constant: bound.constant + more, ..bound.clone() };
        let op = match bound.at(&[]) {
            _ if bound.factors.iter().any(|&own| own > 0) => {
                let symbol = self.bound_as_written(sort, ">=", &bound);
                self.holes.insert(symbol, Hole::AtLeast(sort, bound));
                Op::App(symbol)
            }
            ..=1 => Op::Truth(true),
            n => Op::AtLeast(sort, n),
        };
        Draft::Node(op, Vec::new())
    }

    pub fn bound_as_written(&self, sort: Sort, relation: &str, bound: &Linear) -> Symbol {
        Symbol::reserved(
            &format!("{}{relation} {}", card(sort), bound.show(&self.parameters)),
            &[],
            Sort::bool(),
        )
    }

    /// The symbol for `f` iterated a number of times that depends on the parameters.
    pub fn iterated(&mut self, f: Symbol, times: Linear, name: &Name, power: &Expr) -> Result<Symbol, Error> {
        let least: Vec<usize> = self.parameters.iter().map(|(_, least)| *least).collect();
        if (Linear { constant: times.constant + 1, ..times.clone() }).at(&least) == 0 {
            return Err(Error::new(
                power.span,
                "this exponent is negative for the least values of the parameters",
            ));
        }
        if self.scope.abbreviations.contains_key(&f)
            || self.scope.builtins.iter().any(|own| own.sort == f.range)
        {
            return Err(Error::new(
                name.span,
                "a schema can iterate only a declared function, on a sort that is not built in",
            ));
        }
        let shown = times.show(&self.parameters);
        let symbol = iterate(f, if shown.contains([' ', '*']) { format!("({shown})") } else { shown });
        self.holes.insert(symbol, Hole::Iterate(f, times));
        Ok(symbol)
    }
}
