//! TFF's arithmetic, in the operations of SMT-LIB. `$rat` and `$real` are one sort, since no linear formula tells them apart.

use crate::formats::smtlib::environment::{Environment, int, real};
use crate::formats::smtlib::terms::Reader;
use crate::logic::{Rational, Term};

pub fn arity(name: &str) -> Option<usize> {
    match name {
        "$less" | "$lesseq" | "$greater" | "$greatereq" | "$sum" | "$difference" | "$product"
        | "$quotient" | "$quotient_e" | "$quotient_t" | "$quotient_f" | "$remainder_e" | "$remainder_t"
        | "$remainder_f" => Some(2),
        "$uminus" | "$abs" | "$floor" | "$ceiling" | "$truncate" | "$round" | "$is_int" | "$is_rat"
        | "$to_int" | "$to_rat" | "$to_real" => Some(1),
        _ => None,
    }
}

struct Numbers<'a>(&'a mut Environment);

impl Numbers<'_> {
    fn of<const N: usize>(&mut self, name: &str, args: [&Term; N]) -> Result<Term, String> {
        Reader::new(self.0).arithmetic(name, args.map(Term::clone).into())
    }

    fn is_negative(&mut self, x: &Term) -> Result<Term, String> {
        self.of("<", [x, &Term::num(0, x.sort)])
    }

    /// An integer near a real: `f` rounds down, `c` up, `t` towards zero, and `r` to the nearest, or else the even one.
    fn rounded(&mut self, how: char, x: &Term) -> Result<Term, String> {
        let (floor, minus) = (self.of("to_int", [x])?, self.of("-", [x])?);
        let below = self.of("to_int", [&minus])?;
        let ceiling = self.of("-", [&below])?;
        Ok(match how {
            'f' => floor,
            'c' => ceiling,
            't' => self.is_negative(x)?.ite(&ceiling, &floor),
            _ => {
                let shifted = self.of("+", [x, &Term::num(Rational::Small(1, 2), real())])?;
                let is_even = self.of("mod", [&floor, &Term::num(2, int())])?.equals(&Term::num(0, int()));
                Term::and([self.of("is_int", [&shifted])?, is_even])
                    .ite(&floor, &self.of("to_int", [&shifted])?)
            }
        })
    }

    /// For a divisor that is not zero.
    fn quotient(&mut self, how: char, x: &Term, by: &Term) -> Result<Term, String> {
        let (is_down, zero) = (self.is_negative(by)?, Term::num(0, x.sort));
        if x.sort == real() {
            let exact = self.of("/", [x, by])?;
            let whole = if how == 'e' {
                is_down.ite(&self.rounded('c', &exact)?, &self.rounded('f', &exact)?)
            } else {
                self.rounded(how, &exact)?
            };
            return self.of("to_real", [&whole]);
        }
        let (euclidean, one) = (self.of("div", [x, by])?, Term::num(1, int()));
        let is_exact = self.of("mod", [x, by])?.equals(&zero);
        let (less, more) = (self.of("-", [&euclidean, &one])?, self.of("+", [&euclidean, &one])?);
        Ok(match how {
            'e' => euclidean,
            'f' => Term::and([is_down, is_exact.not()]).ite(&less, &euclidean),
            _ => {
                Term::and([self.is_negative(x)?, is_exact.not()]).ite(&is_down.ite(&less, &more), &euclidean)
            }
        })
    }
}

/// `args` have the number that [`arity`] gives.
pub fn apply(environment: &mut Environment, name: &str, args: &[Term]) -> Result<Term, String> {
    let (x, y, mut numbers) = (&args[0], &args[args.len() - 1], Numbers(environment));
    if x.sort != y.sort || ![int(), real()].contains(&x.sort) {
        return Err(format!("`{name}` needs numbers of one type"));
    }
    let operators = [
        ("$less", "<"),
        ("$lesseq", "<="),
        ("$greater", ">"),
        ("$greatereq", ">="),
        ("$sum", "+"),
        ("$difference", "-"),
        ("$product", "*"),
        ("$uminus", "-"),
        ("$abs", "abs"),
        ("$to_rat", "to_real"),
        ("$to_real", "to_real"),
    ];
    if let Some((_, operator)) = operators.iter().find(|(own, _)| *own == name) {
        return Reader::new(numbers.0).arithmetic(operator, args.to_vec());
    }
    match (name, x.sort == int()) {
        ("$is_rat", _) | ("$is_int", true) => Ok(Term::truth(true)),
        ("$is_int", _) => numbers.of("is_int", [x]),
        ("$floor" | "$ceiling" | "$truncate" | "$round" | "$to_int", true) => Ok(x.clone()),
        ("$to_int", _) => numbers.of("to_int", [x]),
        ("$floor" | "$ceiling" | "$truncate" | "$round", _) => {
            numbers.rounded(char::from(name.as_bytes()[1]), x).and_then(|own| numbers.of("to_real", [&own]))
        }
        ("$quotient", _) => numbers.of("/", [x, y]),
        _ => {
            let quotient = numbers.quotient(char::from(name.as_bytes()[name.len() - 1]), x, y)?;
            let product = numbers.of("*", [y, &quotient])?;
            let value =
                if name.starts_with("$quotient") { quotient } else { numbers.of("-", [x, &product])? };
            // Each operation is free at a divisor of zero.
            let kind = crate::formats::smtlib::derived::Derived::ByZero(format!("{name} {}", x.sort));
            Ok(y.equals(&Term::num(0, x.sort))
                .ite(&numbers.0.derived(kind, &[x.sort], x.sort).of([x]), &value))
        }
    }
}
