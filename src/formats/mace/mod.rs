//! Mace4 and Prover9 input: its commands and lists, the search through its sizes, and its models.

mod formulas;
mod syntax;

use crate::budget::{Budget, Limited, Stop};
use crate::effort;
use crate::logic::term::{symbols_of, terms_of};
use crate::logic::theory::Axiom;
use crate::logic::{Kind, Model, Problem, Sort, Term, Theory};
use crate::solve::decide::refutes;
use crate::solve::finite::Finder;
use crate::solve::infinite::finiteness::no_finite_model;
use crate::syntax::{Error, Span};
use crate::util::join;
use formulas::{Reader, numeral};
use syntax::{Parser, Tree};

#[derive(Default)]
pub struct Input<'a> {
    assumptions: Vec<Tree<'a>>,
    goals: Vec<Tree<'a>>,
    distinct: Vec<Tree<'a>>,
    is_prolog_style: bool,
    arithmetic: Option<Span>,
    start: Option<usize>,
    end: Option<usize>,
    increment: Option<usize>,
    iterate: &'a str,
    /// The commands and lists that only steer a search.
    ignored: Vec<(&'a str, Span)>,
}

pub enum Found {
    Model(Model),
    NoModel,
    /// With the size that was being tried.
    Unknown(Stop, usize),
}

pub fn read(text: &str) -> Result<Input<'_>, Error> {
    let (mut parser, mut input, mut open) = (Parser::new(text), Input::default(), Vec::new());
    while !parser.is_done() {
        let command = parser.sentence()?;
        match (command.name, &command.args[..]) {
            ("if", [program]) if program.name == "Mace4" => open.push(command.span),
            ("if", [_]) => {
                let mut depth = 1;
                while depth > 0 && !parser.is_done() {
                    let first = parser.skip();
                    depth += i64::from(first == "if") - i64::from(first == "end_if");
                }
                open.extend((depth > 0).then_some(command.span));
            }
            ("end_if", []) => drop(open.pop().ok_or_else(|| command.error("this `end_if` closes nothing"))?),
            ("formulas" | "clauses" | "list" | "terms", [name]) => {
                input.list(&command, name.name, &mut parser)?
            }
            ("op", [rest @ .., kind, names]) if rest.len() <= 1 => {
                let level = rest.first().map_or(Ok(0), |own| {
                    own.name
                        .parse()
                        .ok()
                        .filter(|own| (1..999).contains(own))
                        .ok_or_else(|| own.error("expected a precedence from 1 to 998"))
                })?;
                for name in names.entries() {
                    parser.declare(name.name.trim_matches('"'), level, kind.name).ok_or_else(|| kind.error("this is no kind of operator").help("the kinds are infix, infix_left, infix_right, prefix, prefix_paren, postfix, postfix_paren and ordinary"))?;
                }
            }
            ("set" | "clear", [flag]) => match (flag.name, command.name == "set") {
                ("prolog_style_variables", is_set) => input.is_prolog_style = is_set,
                ("arithmetic", is_set) => {
                    input.arithmetic = is_set.then_some(command.span);
                    for (name, level, kind) in [
                        ("+", 490, "infix_right"),
                        ("--", 490, "infix"),
                        ("*", 470, "infix_right"),
                        ("/", 460, "infix"),
                        ("mod", 460, "infix"),
                        ("-", 390, "prefix"),
                    ] {
                        is_set.then(|| parser.declare(name, level, kind));
                    }
                }
                ("iterate_primes" | "iterate_nonprimes", true) => {
                    input.iterate = &flag.name["iterate_".len()..]
                }
                ("integer_ring" | "order_domain", true) => {
                    return Err(flag
                        .error(format!("unsupported: `{}`", flag.name))
                        .help("`set(arithmetic)` is read"));
                }
                _ => input.ignored.push((flag.name, command.span)),
            },
            ("assign", [name, value]) => input.assign(name, value)?,
            ("lex" | "skolem" | "function_order" | "predicate_order" | "relation_order", [_]) => {
                input.ignored.push((command.name, command.span))
            }
            ("redeclare", _) => return Err(command.error("unsupported: `redeclare`")),
            _ => {
                let error = command
                    .error("expected a command or a list")
                    .help("formulas stand between `formulas(assumptions).` and `end_of_list.`");
                return Err(
                    error.suggest(command.name, ["assign", "set", "clear", "op", "formulas", "clauses"])
                );
            }
        }
    }
    open.first().map_or(Ok(input), |&span| Err(Error::new(span, "this `if` has no `end_if`")))
}

impl<'a> Input<'a> {
    fn list(&mut self, command: &Tree<'a>, name: &'a str, parser: &mut Parser<'a>) -> Result<(), Error> {
        let unclosed = || command.error("this list has no `end_of_list`");
        let entries = match (command.name, name) {
            ("formulas" | "clauses", "goals") => &mut self.goals,
            ("formulas" | "clauses", name) if name != "hints" => &mut self.assumptions,
            ("list" | "terms", "distinct") => &mut self.distinct,
            _ => {
                self.ignored.push((name, command.span));
                while parser.skip() != "end_of_list" {
                    if parser.is_done() {
                        return Err(unclosed());
                    }
                }
                return Ok(());
            }
        };
        while !parser.is_done() {
            match parser.sentence()? {
                end if end.name == "end_of_list" => return Ok(()),
                entry => entries.push(entry),
            }
        }
        Err(unclosed())
    }

    fn assign(&mut self, name: &Tree<'a>, value: &Tree<'a>) -> Result<(), Error> {
        // A negative number lifts a limit.
        let number = || match value.name.parse::<u32>() {
            _ if value.name == "-" => Ok(None),
            Ok(own) => Ok(Some(own as usize).filter(|&own| own > 0)),
            Err(_) => Err(value.error("expected a whole number")),
        };
        match (name.name, value.name) {
            ("domain_size", _) => (self.start, self.end) = (number()?, number()?),
            ("start_size", _) => self.start = number()?,
            ("end_size" | "iterate_up_to", _) => self.end = number()?,
            ("increment", _) => self.increment = number()?,
            ("iterate", "all" | "evens" | "odds" | "primes" | "nonprimes") => self.iterate = value.name,
            ("iterate", _) => return Err(value.error("expected all, evens, odds, primes or nonprimes")),
            _ => self.ignored.push((name.name, name.span)),
        }
        Ok(())
    }

    /// A note on what was ignored.
    pub fn remark(&self) -> Option<Error> {
        let names = join(
            self.ignored.iter().map(|(name, _)| format!("`{name}`")).collect::<crate::util::Set<_>>(),
            ", ",
        );
        self.ignored.first().map(|&(_, span)| {
            Error::new(span, format!("ignored, since they only steer Mace4's or Prover9's search: {names}"))
        })
    }

    /// The assumptions and the goals; and the numerals that they name. Only arithmetic depends on `size`.
    fn sentences(&self, size: usize, budget: &Budget) -> Result<([Vec<Term>; 2], Vec<usize>), Error> {
        let (arithmetic, is_prolog_style) = (self.arithmetic.map(|_| size), self.is_prolog_style);
        let mut reader = Reader {
            is_prolog_style,
            arithmetic,
            numerals: Default::default(),
            budget,
            bound: Vec::new(),
            free: Vec::new(),
        };
        let [mut assumptions, goals] = [
            self.assumptions.iter().map(|own| reader.sentence(own)).collect::<Result<Vec<_>, _>>()?,
            self.goals.iter().map(|own| reader.sentence(own)).collect::<Result<_, _>>()?,
        ];
        for list in &self.distinct {
            assumptions.push(
                Term::distinct(
                    list.entries().into_iter().map(|own| reader.term(own)).collect::<Result<Vec<_>, _>>()?,
                )
                .closed(),
            );
        }
        reader.numerals.sort_unstable();
        let numerals = Vec::from_iter(reader.numerals);
        let elements =
            Term::distinct(terms_of(&numerals.iter().map(|&own| numeral(own)).collect::<Vec<_>>()));
        let enough = numerals
            .last()
            .filter(|&&last| last >= numerals.len())
            .map(|last| Term::at_least(Sort::u(), last + 1));
        assumptions.extend([elements].into_iter().chain(enough).filter(|own| !own.is_true()));
        Ok(([assumptions, goals], numerals))
    }

    fn problem(&self, size: usize, budget: &Budget) -> Result<(Problem, Vec<usize>), Error> {
        let ([assumptions, goals], numerals) = self.sentences(size, budget)?;
        let blank = Problem { sorts: [Sort::u()].into_iter().collect(), ..Problem::default() };
        Ok((blank.with(assumptions.into_iter().chain(goals.iter().flat_map(Term::denial))), numerals))
    }

    fn sizes(&self) -> impl Iterator<Item = usize> {
        let (start, is_prime) =
            (self.start.unwrap_or(2).max(2), |n: usize| (2..=n.isqrt()).all(|own| !n.is_multiple_of(own)));
        (start..=self.end.unwrap_or(u32::MAX as usize))
            .step_by(self.increment.unwrap_or(1))
            .take(1 << 20)
            .filter(move |&size| match self.iterate {
                "evens" | "odds" => size.is_multiple_of(2) == (self.iterate == "evens"),
                "primes" | "nonprimes" => is_prime(size) == (self.iterate == "primes"),
                _ => true,
            })
    }

    /// A smallest model within the file's sizes in which every goal is false, with each numeral as its own element.
    pub fn solve(&self, budget: &Budget) -> Result<Found, Error> {
        let (mut known, mut last) = (None, 0);
        for size in self.sizes() {
            let (problem, numerals, finder) = match &mut known {
                Some(own) if self.arithmetic.is_none() => own,
                slot => match self.problem(size, budget) {
                    Ok((problem, numerals)) => slot.insert((problem, numerals, None)),
                    Err(error) => {
                        return budget
                            .poll()
                            .map_or_else(|stop| Ok(Found::Unknown(stop, size)), |()| Err(error));
                    }
                },
            };
            last = size;
            match self.at(size, problem, finder, budget) {
                Ok(Ok(model)) => return Ok(Found::Model(numbered(&model, numerals))),
                Ok(Err(true)) => return Ok(Found::NoModel),
                Ok(Err(false)) => {}
                Err(stop) => return Ok(Found::Unknown(stop, size)),
            }
        }
        // The list of sizes is cut off somewhere.
        let is_whole = self.end.is_some_and(|end| end < 1 << 20);
        Ok(if is_whole { Found::NoModel } else { Found::Unknown(Stop::Effort, last) })
    }

    /// A model of this size; or else whether there is none of a larger one either.
    fn at(
        &self,
        size: usize,
        problem: &Problem,
        finder: &mut Option<Finder>,
        budget: &Budget,
    ) -> Limited<Result<Model, bool>> {
        let finder = match finder {
            Some(own) => own,
            slot => {
                let own = slot.insert(Finder::new(problem, budget)?);
                own.strengthen(budget)?;
                own
            }
        };
        budget.report(|| format!("size {size}"));
        let (mut search, mut ticks) =
            (finder.search(&[(Sort::u(), size)].into_iter().collect(), budget)?, effort::SIDE_QUESTION);
        let larger = problem.with([Term::at_least(Sort::u(), 2)]);
        // The provers get a share of whatever the search takes, since they may end it for all sizes.
        let is_hopeless = |ticks: u64| -> Limited<bool> {
            let never_finite = |budget: &Budget| no_finite_model(&larger, &[Sort::u()], ticks / 4, budget);
            Ok(self.arithmetic.is_none()
                && (refutes(&larger, ticks, budget)?
                    || budget.turn(ticks, never_finite)?.flatten().is_some()))
        };
        loop {
            match budget.turn(ticks, |turn| match finder.resume(&mut search, turn) {
                Err(stop) if turn.poll().is_err() => Err(stop),
                found => Ok(found),
            })? {
                Some(found) => {
                    let bound = finder.fragment.bounds(&problem.sorts, &Default::default())[&Sort::u()]
                        .filter(|_| self.arithmetic.is_none() && finder.fragment.universal);
                    return Ok(match found? {
                        Some(model) => Ok(model),
                        // Part of a model of universal sentences is one, once it holds the constants.
                        None => Err(bound.is_some_and(|bound| size >= bound)
                            || (size.is_power_of_two() && size >= 16 && is_hopeless(effort::WITNESS)?)),
                    });
                }
                None if is_hopeless(ticks / 8)? => return Ok(Err(true)),
                None => ticks *= 2,
            }
        }
    }

    /// The assumptions as a theory, and whether goals were left out.
    pub fn theory(&self, name: &str) -> Result<(Theory, bool), Error> {
        if let Some(span) = self.arithmetic {
            return Err(Error::new(
                span,
                "arithmetic on the elements depends on the size, so it cannot be part of a theory",
            ));
        }
        let ([assumptions, goals], _) = self.sentences(0, &Budget::unlimited())?;
        let label = |tree: &Tree| {
            let attributes =
                std::iter::successors(Some(tree).filter(|own| own.name == "#"), |own| own.args.get(1));
            let mut all =
                attributes.skip(1).map(|own| own.args.first().filter(|_| own.name == "#").unwrap_or(own));
            Some(all.find(|own| own.name == "label")?.args.first()?.name.trim_matches('"').to_string())
        };
        let symbols = symbols_of(assumptions.iter().chain(&goals));
        let axioms = assumptions
            .into_iter()
            .enumerate()
            .map(|(at, formula)| Axiom { name: self.assumptions.get(at).and_then(label), formula });
        Ok((
            super::with_thy_names(&Theory { symbols, axioms: axioms.collect(), ..Theory::new(name) }),
            !goals.is_empty(),
        ))
    }
}

fn numbered(model: &Model, numerals: &[usize]) -> Model {
    let (size, mut image) = (model.sizes.largest(), vec![None; model.sizes.largest()]);
    for &value in numerals.iter().filter(|&&own| model.tables.contains_key(&numeral(own))) {
        image[model.get(numeral(value), &[])] = Some(value);
    }
    let mut others = Vec::from_iter((0..size).filter(|own| !image.contains(&Some(*own)))).into_iter();
    let image = image.iter().filter_map(|own| own.or_else(|| others.next())).collect();
    let mut model = model.permuted(&[(Sort::u(), image)].into_iter().collect());
    model
        .tables
        .retain(|own, _| own.kind == Kind::Declared && !numerals.iter().any(|&value| numeral(value) == *own));
    model
}

/// In the form that Mace4's tools read.
pub fn interpretation(model: &Model) -> String {
    let size = model.sizes.largest();
    let entry = |(symbol, table): (&crate::logic::Symbol, &Vec<u32>)| {
        let places = if symbol.arity() == 0 {
            String::new()
        } else {
            format!("({})", join(vec!["_"; symbol.arity()], ","))
        };
        let rows = join(table.chunks(size).map(|row| join(row, ",")), ",\n        ");
        let (kind, gap) = (
            if symbol.is_predicate() { "relation" } else { "function" },
            if symbol.arity() > 1 { "\n        " } else { "" },
        );
        format!("\n    {kind}({}{places}, [{gap}{rows}])", symbol.name())
    };
    format!(
        "interpretation( {size}, [number = 1, seconds = 0], [{}]).",
        join(model.tables.iter().map(entry), ",")
    )
}
