//! The second pass: settles the sorts and builds the term, with shorthands expanded.

use super::infer::{Checker, Draft, describe};
use crate::logic::builtin::Domain;
use crate::logic::notation::{exists_one, iterate};
use crate::logic::term::{subterms, terms_of};
use crate::logic::{Op, Sort, Symbol, Term};
use crate::syntax::{Error, MAX_DEPTH, too_deep};
use crate::util::prose_list;

/// The subterms that shorthands may add to one formula.
const MOST_EXPANDED: usize = 1_000_000;

impl Checker<'_> {
    /// Gives every class a sort, and makes the variables.
    pub fn settle(&mut self) -> Result<Vec<Symbol>, Error> {
        let numeric: Vec<Sort> =
            self.scope.builtins.iter().filter(|b| b.is_numeric()).map(|b| b.sort).collect();
        for (class, span) in self.numerals.clone() {
            match (self.sort_of(class), &numeric[..]) {
                (Some(sort), _) if numeric.contains(&sort) => {}
                (None, &[only]) => self.sorts[self.classes.find(class)] = Some(only),
                (_, []) => {
                    return Err(Error::new(span, "a numeral needs an arithmetic theory")
                        .help("add `Reals` or `Ints`, or declare it as a constant, as in `const 0, 1;`"));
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

    /// Replaces a `def` at the top of `term` by its body.
    fn expand(&mut self, term: Term) -> Result<Term, Error> {
        let Some((own, size)) = term.symbol().and_then(|symbol| self.scope.abbreviations.get(&symbol)) else {
            return Ok(term);
        };
        let expanded = own.body.instantiate(&own.parameters, &term.args);
        self.charge(*size, &expanded)?;
        self.spellings.note(&expanded, term);
        Ok(expanded)
    }

    fn charge(&mut self, size: usize, term: &Term) -> Result<(), Error> {
        self.expanded += size;
        match self.expanded {
            _ if term.depth > MAX_DEPTH => Err(too_deep(self.span)),
            MOST_EXPANDED.. => {
                Err(Error::new(self.span, format!("this expands to over {MOST_EXPANDED} subterms"))
                    .help("declare a symbol with an axiom in place of a large `def`"))
            }
            _ => Ok(()),
        }
    }

    pub fn build(&mut self, draft: &Draft, symbols: &[Symbol]) -> Result<Term, Error> {
        Ok(match draft {
            Draft::Variable(index) => symbols[*index].term(),
            Draft::Node(op, args) => {
                let args = args.iter().map(|arg| self.build(arg, symbols)).collect::<Result<_, _>>()?;
                self.expand(Term::new(op.clone(), args))?
            }
            Draft::Iterate(f, times, argument) => {
                let argument = self.build(argument, symbols)?;
                let term = (0..*times).try_fold(argument.clone(), |term, _| self.expand(f.of([&term])))?;
                self.charge(*times, &term)?;
                self.spellings.note(&term, iterate(*f, times).of([&argument]));
                term
            }
            Draft::Spelled(symbol, body) => {
                let term = self.build(body, symbols)?;
                self.spellings.note(&term, symbol.term());
                term
            }
            Draft::ExistsOne(variables, body) => {
                let own: Vec<Symbol> = variables.iter().map(|&index| symbols[index]).collect();
                let others: Vec<Symbol> =
                    own.iter().map(|v| Symbol::bound(&format!("{v}'"), v.range)).collect();
                let body = self.build(body, symbols)?;
                self.charge(subterms([&body]).len(), &body)?;
                let both = Term::new(Op::And, vec![body.clone(), body.instantiate(&own, &terms_of(&others))]);
                let same = Term::and(own.iter().zip(&others).map(|(a, b)| a.term().equals(&b.term())));
                let some = Term::new(Op::Exists(own.clone().into()), vec![body]);
                let at_most_one = Term::forall(&[own, others].concat(), both.implies(&same));
                let term = Term::new(Op::And, vec![some.clone(), at_most_one]);
                self.spellings.note(&term, exists_one().of([&some]));
                term
            }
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
                Term::new(
                    Op::Or,
                    vec![self.expand(Term::app(*less, sides.clone()))?, Term::new(Op::Eq, sides)],
                )
            }
        })
    }
}
