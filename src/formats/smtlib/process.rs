//! Another SMT solver as a child process, for products of variables.
//!
//! Rational models are rechecked here. An `unsat`, or a model with irrational values, is taken on
//! the solver's word, and the answer says so.

use super::sexp::{Item, Sexp, expressions};
use super::write::Writer;
use crate::budget::{Budget, Limited};
use crate::logic::builtin::Builtins;
use crate::logic::term::subterms;
use crate::logic::{Meaning, Problem, Rational, Term, Valuation, Value};
use crate::proof::{Argument, Engine, Trust};
use crate::solve::{Oracle, Outcome, Refutation, Solution};
use crate::util::{HashMap, Set, clipped, join, pairs};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

const MOST_REPLY_BYTES: u64 = 64 << 20;

pub struct ExternalSolver {
    /// The program and its arguments.
    pub command: Vec<String>,
}

struct Dialogue {
    child: Child,
    input: Sender<String>,
    output: Receiver<String>,
}

impl Drop for Dialogue {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

enum Failure {
    Stop(crate::budget::Stop),
    Message(String),
}

impl From<crate::budget::Stop> for Failure {
    fn from(stop: crate::budget::Stop) -> Failure {
        Failure::Stop(stop)
    }
}

impl Dialogue {
    /// Both pipes get a thread, so that a solver that neither reads nor writes cannot block the budget.
    fn start(command: &[String]) -> Result<Dialogue, Failure> {
        let mut child = Command::new(&command[0])
            .args(&command[1..])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .map_err(|error| Failure::Message(format!("could not be started: {error}")))?;
        let ((input, requests), (replies, output)) = (channel::<String>(), channel());
        if let (Some(mut stdin), Some(stdout)) = (child.stdin.take(), child.stdout.take()) {
            std::thread::spawn(move || requests.iter().try_for_each(|text| stdin.write_all(text.as_bytes())));
            std::thread::spawn(move || {
                BufReader::new(stdout.take(MOST_REPLY_BYTES))
                    .lines()
                    .map_while(Result::ok)
                    .try_for_each(|line| replies.send(line))
            });
        }
        Ok(Dialogue { child, input, output })
    }

    /// Sends commands, and waits for one whole S-expression.
    fn ask(&mut self, commands: String, budget: &Budget) -> Result<String, Failure> {
        let _ = self.input.send(commands);
        let (mut reply, mut depth) = (String::new(), 0);
        while depth > 0 || matches!(reply.trim(), "" | "success" | "unsupported") {
            // Waiting takes no ticks: restarting the solver for the next turn would lose its work.
            match budget.poll() {
                Err(crate::budget::Stop::Timeout) => {
                    return Err(Failure::Message(
                        "did not answer within the time limit, and was stopped".into(),
                    ));
                }
                other => other?,
            }
            match self.output.recv_timeout(Duration::from_millis(10)) {
                Ok(line) => {
                    reply = if depth > 0 { reply + "\n" + &line } else { line.clone() };
                    depth += line.matches('(').count() as i64 - line.matches(')').count() as i64;
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(Failure::Message("ended without an answer".into()));
                }
            }
        }
        Ok(reply.trim().into())
    }

    /// Ranks stand in for irrational values: they have the same equalities and the same order.
    fn ranks(
        &mut self,
        writer: &mut Writer,
        builtins: &Builtins,
        terms: &[Term],
        numeric: &[usize],
        budget: &Budget,
    ) -> Result<Option<HashMap<usize, Rational>>, Failure> {
        let ordered =
            pairs(numeric.len()).flat_map(|(i, j)| [(numeric[i], numeric[j]), (numeric[j], numeric[i])]);
        let ordered: Vec<(usize, usize)> = ordered.filter(|&(a, b)| terms[a].sort == terms[b].sort).collect();
        let less = |&(a, b): &(usize, usize)| {
            Some(builtins.on(terms[a].sort)?.symbol(Meaning::Less).of([&terms[a], &terms[b]]))
        };
        let truths = self.values(writer, &ordered.iter().filter_map(less).collect::<Vec<_>>(), budget)?;
        let rank = |i: usize| {
            ordered
                .iter()
                .zip(&truths)
                .filter(|((_, above), (truth, _))| *above == i && truth == "true")
                .count() as i64
        };
        let are_truths = truths.iter().all(|(truth, _)| truth == "true" || truth == "false");
        Ok(are_truths.then(|| numeric.iter().map(|&i| (i, rank(i).into())).collect()))
    }

    /// The text of each term's value.
    fn values(
        &mut self,
        writer: &mut Writer,
        terms: &[Term],
        budget: &Budget,
    ) -> Result<Vec<(String, Option<Rational>)>, Failure> {
        if terms.is_empty() {
            return Ok(Vec::new());
        }
        let reply = self.ask(
            format!("(get-value ({}))\n", join(terms.iter().map(|term| writer.term(term)), " ")),
            budget,
        )?;
        let value = |pair: &Sexp| {
            pair.list()
                .ok()?
                .get(1)
                .map(|value| (reply[value.span.start..value.span.end].to_string(), rational(value)))
        };
        let values = expressions(&reply)
            .next()
            .and_then(|list| list.ok()?.list().ok()?.iter().map(value).collect::<Option<Vec<_>>>());
        values.filter(|values| values.len() == terms.len()).ok_or_else(|| unexpected(&reply))
    }
}

/// Gives each of `calls` a row, from the solver's replies for `terms` and the numbers among them.
fn tabulate(
    valuation: &mut Valuation,
    calls: &[&Term],
    terms: &[Term],
    replies: &[(String, Option<Rational>)],
    mut numbers: HashMap<usize, Rational>,
) {
    let (mut elements, mut values) = (HashMap::<_, Set<&str>>::default(), HashMap::default());
    for (index, (term, (reply, _))) in terms.iter().zip(replies).enumerate() {
        let value = match numbers.remove(&index) {
            Some(number) => Value::Number(number),
            None if term.sort.is_bool() => Value::Truth(reply == "true"),
            None => {
                let element = elements.entry(term.sort).or_default().insert_full(reply).0;
                valuation.sizes.0.insert(term.sort, elements[&term.sort].len());
                Value::Element(element)
            }
        };
        values.insert(term, value);
    }
    for (call, symbol) in calls.iter().filter_map(|&call| Some((call, call.symbol()?))) {
        valuation
            .tables
            .entry(symbol)
            .or_default()
            .insert(call.args.iter().map(|arg| values[arg].clone()).collect(), values[call].clone());
    }
}

fn unexpected(reply: &str) -> Failure {
    Failure::Message(format!("answered `{}`", clipped(reply, 120)))
}

fn rational(value: &Sexp) -> Option<Rational> {
    match &value.item {
        Item::Word(word) => Rational::parse(word),
        Item::List(items) => match (items.first()?.word()?, &items[1..]) {
            ("-", [x]) => Some(-&rational(x)?),
            ("/", [x, y]) => Some(&rational(x)? / &rational(y).filter(|y| !y.is_zero())?),
            _ => None,
        },
        _ => None,
    }
}

impl ExternalSolver {
    fn converse(&self, problem: &Problem, budget: &Budget) -> Result<Outcome, Failure> {
        let (mut dialogue, mut writer) = (Dialogue::start(&self.command)?, Writer::declaring(problem));
        let names: Vec<Option<String>> =
            problem.sentences.iter().map(|sentence| writer.assert(sentence, Some("part"))).collect();
        let options =
            "(set-option :produce-models true)\n(set-option :produce-unsat-cores true)\n(set-logic ALL)\n";
        match dialogue.ask(format!("{options}{}(check-sat)\n", writer.text), budget)?.as_str() {
            "sat" => self.solution(problem, &mut dialogue, &mut writer, budget).map(Outcome::Sat),
            "unsat" => {
                let reply = dialogue.ask("(get-unsat-core)\n".into(), budget)?;
                let core: Set<&str> =
                    reply.split(['(', ')', ' ', '\n']).filter(|word| !word.is_empty()).collect();
                let trusted =
                    !core.is_empty() && core.iter().all(|word| names.contains(&Some(word.to_string())));
                let used = |&index: &usize| {
                    !trusted || names[index].as_deref().is_some_and(|name| core.contains(name))
                };
                Ok(Outcome::Unsat(Refutation::new((0..names.len()).filter(used), Engine::External)))
            }
            other => Err(unexpected(other)),
        }
    }

    fn solution(
        &self,
        problem: &Problem,
        dialogue: &mut Dialogue,
        writer: &mut Writer,
        budget: &Budget,
    ) -> Result<Solution, Failure> {
        let mut valuation = Valuation { builtins: Builtins::new(&problem.builtins), ..Valuation::default() };
        let argued = |sketch| Solution::Argued { argument: Argument::Trusted(Trust::ExternalModel), sketch };
        if problem.builtins.iter().any(|builtin| !builtin.is_numeric()) {
            return Ok(argued(None));
        }
        let constants =
            problem.symbols.iter().filter(|symbol| symbol.arity() == 0).map(|symbol| symbol.term());
        let all: Set<Term> = constants.chain(subterms(&problem.sentences)).collect();
        let calls: Vec<&Term> = all
            .iter()
            .filter(|term| term.symbol().is_some_and(|symbol| valuation.builtins.meaning(symbol).is_none()))
            .collect();
        let terms: Vec<Term> = calls
            .iter()
            .flat_map(|&call| call.args.iter().chain([call]))
            .cloned()
            .collect::<Set<_>>()
            .into_iter()
            .collect();
        let replies = dialogue.values(writer, &terms, budget)?;
        let numeric: Vec<usize> =
            (0..terms.len()).filter(|&i| valuation.builtins.is_numeric(terms[i].sort)).collect();
        let exact = numeric.iter().all(|&i| replies[i].1.is_some());
        let mut numbers: HashMap<usize, Rational> =
            numeric.iter().filter_map(|&i| Some((i, replies[i].1.clone()?))).collect();
        if !exact {
            let Some(ranks) = dialogue.ranks(writer, &valuation.builtins, &terms, &numeric, budget)? else {
                return Ok(argued(None));
            };
            numbers = ranks;
        }
        tabulate(&mut valuation, &calls, &terms, &replies, numbers);
        match exact {
            false => Ok(argued(Some(Box::new(valuation)))),
            true if valuation.satisfies(&problem.sentences, budget)? => {
                Ok(Solution::Values(valuation.into()))
            }
            true => Err(Failure::Message("gave a model that failed the recheck".into())),
        }
    }
}

impl Oracle for ExternalSolver {
    fn decide(&self, problem: &Problem, budget: &Budget) -> Limited<Result<Outcome, String>> {
        match self.converse(problem, budget) {
            Ok(outcome) => Ok(Ok(outcome)),
            Err(Failure::Stop(stop)) => Err(stop),
            Err(Failure::Message(message)) => {
                Ok(Err(format!("the solver `{}` of --smt-solver {message}", self.command.join(" "))))
            }
        }
    }
}
