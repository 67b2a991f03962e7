//! Runs the commands of an SMT-LIB script. `:status` is read like any other information, and ignored.

use super::environment::{Constructor, Environment, Function, as_argument};
use super::sexp::{Item, Sexp, expressions};
use super::terms::Reader;
use super::values;
use super::write::quoted;

use crate::formats::{Ruled, Solver};
use crate::logic::builtin::{Builtins, Domain};
use crate::logic::theory::Axiom;
use crate::logic::{Sort, Symbol, Term, Theory, Valuation};
use crate::solve::decide::minimal_core;
use crate::solve::{Decider, Outcome, Solution};
use crate::syntax::{Error, Span};
use crate::util::join;

pub enum Response {
    /// The answer to a `check-sat`.
    Verdict(Box<Ruled>, Span),
    Text(String),
}

/// The last `check-sat`, while nothing has changed since.
struct Checked {
    outcome: Result<Outcome, String>,
    assumptions: Vec<(String, Term)>,
}

pub struct Script<'a> {
    text: &'a str,
    environment: Environment,
    /// For each `push`: how many levels it opened, and the numbers of functions, sorts, assertions, built-in theories and shapes.
    scopes: Vec<(usize, [usize; 5])>,
    checked: Option<Checked>,
    options: super::options::Options,
    /// As they were written, by their positions among the assertions.
    written: Vec<(usize, Span)>,
    solver: Option<&'a dyn Solver>,
}

/// The declarations and assertions that stand at the end of a script, as a theory.
pub fn theory(text: &str, name: &str) -> Result<Theory, Error> {
    let mut script = Script::new(text, None);
    for command in expressions(text) {
        let command = command?;
        match command.list()?.first().and_then(Sexp::word) {
            Some("exit") => break,
            Some(word) if word.starts_with("check-sat") || word.starts_with("get-") => {}
            _ => drop(script.execute(&command)?),
        }
    }
    script.environment.theory(name).map_err(|message| Error::new(Span::default(), message))
}

impl<'a> Script<'a> {
    /// Without a solver, it can only read.
    pub fn new(text: &'a str, solver: Option<&'a dyn Solver>) -> Script<'a> {
        Script {
            text,
            environment: Environment::default(),
            scopes: Vec::new(),
            checked: None,
            options: Default::default(),
            written: Vec::new(),
            solver,
        }
    }

    /// Stops at an error that would change what later commands mean; a failed `get-` command changes nothing.
    pub fn run(&mut self, respond: &mut dyn FnMut(Result<Response, Error>) -> bool) {
        for command in expressions(self.text) {
            let word = command
                .as_ref()
                .ok()
                .and_then(|command| command.list().ok()?.first()?.word())
                .unwrap_or_default();
            let response = command.and_then(|command| self.execute(&command));
            let goes_on = word != "exit" && (response.is_ok() || word.starts_with("get-"));
            let response = response
                .map(|own| {
                    own.or_else(|| {
                        self.options.is_on(":print-success").then(|| Response::Text("success".into()))
                    })
                })
                .transpose();
            if !(response.is_none_or(&mut *respond) && goes_on) {
                return;
            }
        }
    }

    fn execute(&mut self, command: &Sexp<'a>) -> Result<Option<Response>, Error> {
        // A model is a list of definitions, which may be empty.
        let Some((head, args)) = command.list()?.split_first().filter(|(head, _)| head.list().is_err())
        else {
            return command
                .list()?
                .iter()
                .try_for_each(|own| match own.list()?.split_first() {
                    Some((head, args)) if head.word() == Some("define-fun") => {
                        self.change(own, "define-fun", args)
                    }
                    _ => Err(own.error("expected a command")),
                })
                .map(|()| None);
        };
        let word = head.word().unwrap_or_default();
        let text = match (word, args) {
            ("check-sat", []) => return Ok(Some(self.check(Vec::new(), command.span))),
            ("check-sat-assuming", [literals]) => {
                let literal = |own: &Sexp<'a>| {
                    Ok((self.spelled(own), self.read(|reader| reader.typed(own, Sort::bool()))?))
                };
                let assumptions = literals.list()?.iter().map(literal).collect::<Result<_, Error>>()?;
                return Ok(Some(self.check(assumptions, command.span)));
            }
            ("get-model", []) => {
                let valuation = self.model(command)?;
                let definition = |symbol| {
                    let text = values::definition(&valuation, symbol);
                    text.map(|text| format!("  {text}\n")).ok_or_else(|| {
                        command.error(format!(
                            "there is no model to show: `{symbol}` has no finite description here"
                        ))
                    })
                };
                format!("(\n{})", self.environment.declared().map(definition).collect::<Result<String, _>>()?)
            }
            ("get-value", [terms]) => {
                let terms = terms
                    .list()?
                    .iter()
                    .map(|own| Ok((self.spelled(own), self.read(|reader| reader.term(own))?)))
                    .collect::<Result<_, Error>>()?;
                self.values(command, terms)?
            }
            ("get-assignment", []) => {
                let named = self.environment.functions.iter().filter_map(|(name, own)| match own {
                    Function::Named(term) if term.sort.is_bool() => Some((quoted(name), term.clone())),
                    _ => None,
                });
                self.values(command, named.collect())?
            }
            ("get-unsat-core" | "get-unsat-assumptions", []) => {
                self.core(command, word == "get-unsat-core")?
            }
            ("get-info", [key]) => match (key.word(), &self.checked) {
                (Some(":name"), _) => "(:name \"combo-repl\")".into(),
                (Some(":version"), _) => format!("(:version \"{}\")", env!("CARGO_PKG_VERSION")),
                (Some(":authors"), _) => "(:authors \"the combo-repl developers\")".into(),
                (Some(":all-statistics"), _) => {
                    format!("(:assertions {})", self.environment.assertions.len())
                }
                (Some(":reason-unknown"), None | Some(Checked { outcome: Ok(_), .. })) => {
                    return Err(key.error("the last `check-sat` did not answer `unknown`"));
                }
                (Some(":error-behavior"), _) => "(:error-behavior immediate-exit)".into(),
                (Some(":assertion-stack-levels"), _) => {
                    format!("(:assertion-stack-levels {})", self.levels())
                }
                (Some(":reason-unknown"), Some(Checked { outcome: Err(why), .. })) => {
                    format!("(:reason-unknown \"{}\")", why.replace('"', "\"\""))
                }
                _ => "unsupported".into(),
            },
            ("get-option", [key]) => {
                key.word().and_then(|own| self.options.get(own)).unwrap_or("unsupported").into()
            }
            ("get-assertions", []) => format!(
                "({})",
                join(self.written.iter().map(|(_, span)| &self.text[span.start..span.end]), "\n ")
            ),
            ("get-proof", []) => "unsupported".into(),
            ("echo", [Sexp { item: Item::Text(text), .. }]) => format!("\"{text}\""),
            ("set-info", [_, ..]) | ("exit", []) => return Ok(None),
            ("set-option", [key, value @ ..]) => {
                // Scripts set other solvers' options, and most of their callers expect only answers.
                if self.options.set(key, value.first())? || !self.options.is_on(":print-success") {
                    return Ok(None);
                }
                "unsupported".into()
            }
            _ => return self.change(command, word, args).map(|()| None),
        };
        Ok(Some(Response::Text(text)))
    }

    /// The commands that change the declarations or the assertions.
    fn change(&mut self, command: &Sexp<'a>, word: &str, args: &[Sexp<'a>]) -> Result<(), Error> {
        let count = |written: &[Sexp]| {
            written.first().map_or(Ok(usize::from(word != "declare-sort")), |n| {
                n.word().and_then(|n| n.parse().ok()).ok_or_else(|| n.error("expected a numeral"))
            })
        };
        match (word, args) {
            ("set-logic", [logic]) => {
                let logic = logic.symbol()?;
                self.environment.real_numerals =
                    (logic.contains("RA") || logic.contains("RDL")) && !logic.contains("IRA");
            }
            ("assert", [formula]) => {
                let mut name = None;
                self.written.push((self.environment.assertions.len(), formula.span));
                let formula = self.read(|reader| {
                    let formula = reader.typed(formula, Sort::bool())?;
                    name = reader
                        .named
                        .last()
                        .filter(|(_, term)| *term == formula)
                        .map(|(name, _)| name.to_string());
                    Ok(formula)
                })?;
                self.environment.assertions.push(Axiom { name, formula });
            }
            ("declare-const", [name, range]) => self.declare(name, &[], range)?,
            ("declare-fun", [name, domain, range]) => self.declare(name, domain.list()?, range)?,
            ("define-const", [name, range, body]) => {
                self.define(name, &Sexp { item: Item::List(Vec::new()), span: name.span }, range, body)?
            }
            ("define-fun", [name, parameters, range, body]) => self.define(name, parameters, range, body)?,
            ("define-fun-rec", [_, _, _, body]) => self.define_recursively(&[(&args[..3], body)])?,
            ("define-funs-rec", [heads, bodies]) if heads.list()?.len() == bodies.list()?.len() => {
                let all =
                    heads.list()?.iter().zip(bodies.list()?).map(|(head, body)| Ok((head.list()?, body)));
                self.define_recursively(&all.collect::<Result<Vec<_>, Error>>()?)?
            }
            ("declare-datatype" | "declare-datatypes", [heads, bodies]) => {
                self.environment.declare_datatypes(word.ends_with('s'), heads, bodies)?
            }
            ("declare-sort", [name, arity @ ..]) if arity.len() <= 1 => {
                self.environment.add_sort(name, Constructor::Declared(count(arity)?))?
            }
            ("define-sort", [name, parameters, body]) => {
                let parameters =
                    parameters.list()?.iter().map(Sexp::symbol).collect::<Result<Vec<_>, _>>()?;
                let body = self.environment.template(body, &parameters)?;
                self.environment.add_sort(name, Constructor::Defined(parameters.len(), body))?;
            }
            ("push", [] | [_]) => self.scopes.push((
                count(args)?,
                [
                    self.environment.functions.len(),
                    self.environment.sorts.len(),
                    self.environment.assertions.len(),
                    self.environment.builtins.len(),
                    self.environment.shapes.len(),
                ],
            )),
            ("pop", [] | [_]) if count(args)? > self.levels() => {
                return Err(
                    command.error(format!("cannot pop more than the {} levels pushed", self.levels()))
                );
            }
            ("pop", [] | [_]) => self.pop(count(args)?),
            ("reset-assertions", []) => {
                self.scopes = vec![(1, [0; 5])];
                self.pop(1);
            }
            ("reset", []) => *self = Script::new(self.text, self.solver),
            ("declare-sort-parameter" | "declare-codatatypes", _) => {
                return Err(command.list()?[0].error(format!("unsupported: `{word}`")));
            }
            _ if COMMANDS.contains(&word) => {
                return Err(command.error(format!("this `{word}` has the wrong arguments")));
            }
            _ => {
                return Err(command.list()?[0]
                    .error("unknown or unsupported command")
                    .suggest(word, COMMANDS.iter().copied()));
            }
        }
        self.checked = None;
        Ok(())
    }

    fn levels(&self) -> usize {
        self.scopes.iter().fold(0, |sum, (levels, _)| sum.saturating_add(*levels))
    }

    fn pop(&mut self, mut count: usize) {
        while let Some((levels, sizes @ [functions, sorts, assertions, builtins, shapes])) =
            self.scopes.pop_if(|_| count > 0)
        {
            self.environment.assertions.truncate(assertions);
            self.written.retain(|(position, _)| *position < assertions);
            if !self.options.is_on(":global-declarations") {
                self.environment.builtins.truncate(builtins);
                self.environment.shapes.truncate(shapes);
                self.environment.derived.retain(|kind, _| !matches!(kind, super::derived::Derived::Constant(sort) if !self.environment.builtins.contains_key(sort)));
                self.environment.functions.truncate(functions);
                self.environment.sorts.truncate(sorts);
            }
            self.scopes.extend((levels > count).then(|| (levels - count, sizes)));
            count = count.saturating_sub(levels);
        }
    }

    fn spelled(&self, written: &Sexp) -> String {
        match &written.item {
            Item::List(items) => format!("({})", join(items.iter().map(|item| self.spelled(item)), " ")),
            _ => self.text[written.span.start..written.span.end].into(),
        }
    }

    fn read<T>(&mut self, read: impl FnOnce(&mut Reader<'_, 'a>) -> Result<T, Error>) -> Result<T, Error> {
        let mut reader = Reader::new(&mut self.environment);
        let result = read(&mut reader)?;
        for (name, term) in reader.named {
            self.environment.functions.entry(name.into()).or_insert(Function::Named(term));
        }
        Ok(result)
    }

    /// Each function is declared, and its definition becomes an axiom.
    fn define_recursively(&mut self, all: &[(&[Sexp<'a>], &Sexp<'a>)]) -> Result<(), Error> {
        let mut symbols = Vec::new();
        for (head, body) in all {
            let [name, parameters, range] = head else {
                return Err(body.error("its head should be `(name (parameters) Sort)`"));
            };
            let sort = |own: &'_ Sexp<'a>| {
                own.list()?.get(1).cloned().ok_or_else(|| own.error("expected `(name Sort)`"))
            };
            self.declare(name, &parameters.list()?.iter().map(sort).collect::<Result<Vec<_>, _>>()?, range)?;
            symbols.extend(self.environment.declared().last());
        }
        for ((head, body), symbol) in all.iter().zip(symbols) {
            let (variables, body) = self.read(|reader| reader.under(&head[1], body, symbol.range, true))?;
            let formula = Term::app(symbol, crate::logic::term::terms_of(&variables)).equals(&body).closed();
            self.environment.assertions.push(Axiom { name: None, formula });
        }
        Ok(())
    }

    fn declare(&mut self, name: &Sexp, domain: &[Sexp], range: &Sexp) -> Result<(), Error> {
        let domain = domain
            .iter()
            .map(|sort| self.environment.sort(sort).map(as_argument))
            .collect::<Result<Vec<_>, _>>()?;
        let symbol = Symbol::declared(name.symbol()?, &domain, self.environment.sort(range)?);
        let built_in = self
            .environment
            .builtins
            .values()
            .flat_map(|builtin| &builtin.symbols)
            .any(|(_, own)| *own == symbol);
        if built_in {
            return Err(name.error(format!("`{symbol}` is already a symbol of a built-in theory")));
        }
        self.environment.add_function(name, Function::Declared(symbol))
    }

    fn define(
        &mut self,
        name: &Sexp,
        parameters: &Sexp<'a>,
        range: &Sexp,
        body: &Sexp<'a>,
    ) -> Result<(), Error> {
        let range = self.environment.sort(range)?;
        let (parameters, body) = self.read(|reader| reader.under(parameters, body, range, false))?;
        self.environment.add_function(name, Function::Defined(parameters, body))
    }

    fn problem(&self, assumptions: &[(String, Term)]) -> crate::logic::Problem {
        let assertions = self.environment.assertions.iter().map(|axiom| &axiom.formula);
        self.environment
            .problem(assertions.chain(assumptions.iter().map(|(_, term)| term)).cloned().collect())
    }

    fn check(&mut self, assumptions: Vec<(String, Term)>, span: Span) -> Response {
        let ruled = self.solver().solve(&self.problem(&assumptions));
        self.checked = Some(Checked { outcome: ruled.outcome.clone().map_err(|(_, why)| why), assumptions });
        Response::Verdict(Box::new(ruled), span)
    }

    fn solver(&self) -> &'a dyn Solver {
        self.solver.expect("a script that only reads skips its questions")
    }

    fn model(&self, command: &Sexp) -> Result<Valuation, Error> {
        let Some(Checked { outcome: Ok(Outcome::Sat(solution)), assumptions }) = &self.checked else {
            return Err(command.error("there is no model: the last `check-sat` did not answer `sat`, or the assertions have changed"));
        };
        let mut valuation = match solution {
            // A dense order on a declared sort was solved as the rationals, which are no values of that sort.
            Solution::Values(valuation)
                if valuation.builtins.all().all(|own| own.domain != Domain::Rationals) =>
            {
                (**valuation).clone()
            }
            Solution::Finite(model) if self.problem(assumptions).builtins.is_empty() => {
                values::from_model(model)
            }
            _ => {
                return Err(command.error(
                    "there is no model to show: the one found is infinite or too large for tables, irrational, or of quantified arrays",
                ));
            }
        };
        let builtins = self.environment.builtins.values().chain(valuation.builtins.all());
        valuation.builtins = Builtins::new(&builtins.cloned().collect::<Vec<_>>());
        // The assertions may not have needed the truth values, but a query may.
        for (element, truth) in [false, true]
            .into_iter()
            .map(super::environment::truth_constant)
            .filter_map(|truth| truth.symbol())
            .enumerate()
        {
            valuation
                .tables
                .entry(truth)
                .or_default()
                .entry(Vec::new())
                .or_insert(crate::logic::Value::Element(element));
            valuation.sizes.0.insert(truth.range, 2);
        }
        Ok(valuation)
    }

    fn values(&self, command: &Sexp, terms: Vec<(String, Term)>) -> Result<String, Error> {
        let (valuation, budget) = (self.model(command)?, self.solver().budget());
        let mut evaluator = valuation.evaluator(&budget);
        let pair = |(spelled, term): (String, Term)| match evaluator
            .value(&self.environment.without_constant_arrays(&term))
        {
            Ok(Some(value)) => Ok(format!("({spelled} {})", values::value(&valuation, &value, term.sort))),
            _ => Err(command.error(format!("cannot evaluate `{spelled}`"))),
        };
        Ok(format!("({})", terms.into_iter().map(pair).collect::<Result<Vec<_>, _>>()?.join("\n ")))
    }

    /// Solves again, this time keeping track of what the refutation uses.
    fn core(&self, command: &Sexp, named: bool) -> Result<String, Error> {
        let Some(Checked { outcome: Ok(Outcome::Unsat(refutation)), assumptions }) = &self.checked else {
            return Err(command.error("there is no core: the last `check-sat` did not answer `unsat`, or the assertions have changed"));
        };
        let (problem, budget) = (self.problem(assumptions), self.solver().budget());
        let core =
            match Decider::new(&problem).with_cores().with_oracle(self.solver().oracle()).resume(&budget) {
                Ok(Outcome::Unsat(tracked)) => minimal_core(&problem, tracked.core, &budget),
                _ => refutation.core.clone(),
            };
        let assertions = &self.environment.assertions;
        let label = |index: usize| match index.checked_sub(assertions.len()) {
            None => assertions[index].name.as_deref().filter(|_| named).map(quoted),
            Some(index) => assumptions.get(index).map(|(spelled, _)| spelled.clone()),
        };
        Ok(format!("({})", join(core.into_iter().filter_map(label), " ")))
    }
}

const COMMANDS: &[&str] = &[
    "assert",
    "check-sat",
    "check-sat-assuming",
    "declare-const",
    "declare-fun",
    "declare-sort",
    "declare-datatype",
    "declare-datatypes",
    "define-fun-rec",
    "define-funs-rec",
    "get-assertions",
    "get-option",
    "define-const",
    "define-fun",
    "define-sort",
    "echo",
    "exit",
    "get-assignment",
    "get-info",
    "get-model",
    "get-unsat-assumptions",
    "get-unsat-core",
    "get-value",
    "pop",
    "push",
    "reset",
    "reset-assertions",
    "set-info",
    "set-logic",
    "set-option",
];
