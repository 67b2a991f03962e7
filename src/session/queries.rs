//! The commands that ask about a formula in a theory.

use super::properties::{sorts, wrt_phrase};
use super::{Answer, Event, Origin, Session, Sink};
use crate::budget::{Budget, Limited, MS};
use crate::cardinality::mincard::{self, Size};
use crate::cardinality::papers::Run;
use crate::cardinality::witness::{Witness, strong_witness};
use crate::cardinality::{enumerate::enumerate, minmods::minimal_vectors, spectrum};
use crate::combine::{self, Method};
use crate::logic::elaborate::Scope;
use crate::logic::term::subterms;
use crate::logic::{Grounds, Kind, Op, Problem, Property, Sizes, Sort, Step, Symbol, Term, Theory, print};
use crate::properties::{Analysis, witnesses};
use crate::syntax::ast::{Arguments, Name};
use crate::syntax::{Error, Span};
use crate::util::{counted, join};

pub const MINCARD_METHODS: [&str; 4] = ["search", "enumerate", "diagrams", "witness"];

struct Question {
    theory: Theory,
    formula: Term,
    /// The axioms and the formula.
    problem: Problem,
    wrt: Vec<Sort>,
    /// "in T wrt A".
    place: String,
}

fn method(via: &Name, known: &[&str]) -> Result<usize, Error> {
    known.iter().position(|name| *name == via.text.replace('-', "_")).ok_or_else(|| {
        Error::new(via.span, format!("unknown method `{}`", via.text))
            .help(format!("the methods are {}", known.join(", ")))
            .suggest(&via.text, known.iter().copied())
    })
}

impl Session {
    pub(super) fn query(
        &mut self,
        command: &str,
        arguments: &Arguments,
        origin: Origin,
        sink: Sink,
    ) -> Result<Answer, Error> {
        let question = self.question(arguments, origin, sink)?;
        let answer = self.ask(command, &question, arguments, origin.span, sink)?;
        Ok(Answer { theory: question.theory.name, ..answer })
    }

    fn ask(
        &self,
        command: &str,
        question: &Question,
        arguments: &Arguments,
        at: Span,
        sink: Sink,
    ) -> Result<Answer, Error> {
        let (budget, Question { problem, wrt, place, .. }) = (self.budget(), question);
        let answer =
            |answer: String, claim: String, grounds| Answer { answer, claim, grounds, ..Answer::default() };
        Ok(match command {
            "sat" => self.sat(question, arguments, &budget)?,
            "mincard" => {
                let via = MINCARD_METHODS
                    [arguments.via.as_ref().map_or(Ok(0), |via| method(via, &MINCARD_METHODS))?];
                let (size, grounds) = if via == "search" {
                    mincard::search(problem, wrt, self.oracle(), &budget)
                } else {
                    question.by_the_papers(via, &budget)
                };
                Answer { method: Some(via), ..answer(size.to_string(), format!("mincard {place}"), grounds) }
            }
            "minmods" => {
                let (vectors, grounds) = minimal_vectors(problem, wrt, &budget);
                answer(vectors.to_string(), format!("the minimal size vectors {place}"), grounds)
            }
            "spectrum" if wrt.len() > 1 => {
                return Err(Error::new(at, "a spectrum is of one sort").help(format!("add `wrt {}`", wrt[0])));
            }
            "spectrum" => {
                let (found, grounds) = question.spectrum(&budget);
                answer(
                    found.map_or("unknown".into(), |own| own.to_string()),
                    format!("the model sizes {place}"),
                    grounds,
                )
            }
            "witness" => {
                let (formula, grounds) = question.witness(&budget).unwrap_or_else(|stop| {
                    (None, Grounds::stopped(stop, "there were too many arrangements", "use fewer terms"))
                });
                answer(
                    formula.map_or("unknown".into(), |own| print::with_sorts(&own, problem.sorts.len() > 1)),
                    format!("a strong witness {place}"),
                    grounds,
                )
            }
            _ => question.count(
                &sizes(&problem.sorts, arguments)?,
                if command == "models" { self.settings.models } else { 0 },
                &budget,
                sink,
            ),
        })
    }

    fn question(&mut self, arguments: &Arguments, origin: Origin, sink: Sink) -> Result<Question, Error> {
        let at = origin.span;
        let theory = self.state.theory(&arguments.theory, at)?;
        let (mut scope, mut parts) = match arguments.theory.is_empty() {
            true => self.state.assertions(at)?.clone(),
            false => (Scope::new(&theory, &self.state.free).for_queries(), Vec::new()),
        };
        parts.extend(arguments.formula.as_ref().map(|formula| scope.formula(formula)).transpose()?);
        scope.warnings.drain(..).for_each(|warning| sink(Event::Warning(warning.within(origin.source))));
        let formula = Term::and(parts);
        let problem = theory.problem().with([formula.clone()]);
        let all: Vec<Sort> = problem.sorts.iter().copied().collect();
        let wrt = sorts(&all, &arguments.wrt)?;
        Ok(Question {
            place: format!("in {}{}", theory.name, wrt_phrase(&all, &wrt)),
            theory,
            formula,
            problem,
            wrt,
        })
    }

    fn sat(&self, question: &Question, arguments: &Arguments, budget: &Budget) -> Result<Answer, Error> {
        let via = arguments
            .via
            .as_ref()
            .map(|via| method(via, &Method::ALL.map(|(name, _)| name)))
            .transpose()?
            .map(|index| Method::ALL[index].1);
        if let Some(span) = arguments.unchecked.filter(|_| via.is_none()) {
            return Err(
                Error::new(span, "`unchecked` needs a method").help("write `via nelson_oppen unchecked`")
            );
        }
        let unchecked = arguments.unchecked.is_some();
        let found = combine::solve(
            &combine::Query::new(&question.theory, &question.formula, self.oracle()),
            via,
            unchecked,
            budget,
        );
        let (answer, claim) = found.satisfiable.map_or(("unknown", "not settled"), |sat| {
            if sat { ("sat", "satisfiable") } else { ("unsat", "unsatisfiable") }
        });
        let claim = format!(
            "{claim} {}{}",
            question.place,
            if via.is_some() { format!(", via {}", found.method.name()) } else { String::new() }
        );
        Ok(Answer {
            answer: answer.into(),
            claim,
            method: Some(found.method.name()),
            unchecked,
            grounds: found.grounds,
            ..Answer::default()
        })
    }
}

/// `3` for every sort, or `A=2 B=3`.
fn sizes(all: &crate::util::Set<Sort>, arguments: &Arguments) -> Result<Sizes, Error> {
    let (all, mut sizes): (Vec<Sort>, _) = (all.iter().copied().collect(), Sizes::default());
    for (sort, size) in &arguments.sizes {
        let number = size
            .text
            .parse::<u32>()
            .ok()
            .filter(|&n| n > 0)
            .ok_or_else(|| Error::new(size.span, "a size is a whole number from 1 to 2^32 - 1"))?;
        for sort in sorts(&all, sort.as_slice())? {
            if sizes.0.insert(sort, number as usize).is_some() {
                return Err(Error::new(size.span, format!("sort `{sort}` has two sizes")));
            }
        }
    }
    match all.iter().find(|sort| !sizes.0.contains_key(*sort)) {
        Some(missing) => Err(Error::new(arguments.sizes[0].1.span, format!("sort `{missing}` has no size"))
            .help(format!("write `{}`", join(all.iter().map(|sort| format!("{sort}=2")), " ")))),
        None => Ok(sizes.only(&all)),
    }
}

impl Question {
    /// The properties of a theory are about such formulas only.
    fn is_quantifier_free(&self) -> bool {
        !self.formula.has_quantifier
            && !subterms([&self.formula]).iter().any(|term| matches!(term.op, Op::AtLeast(..)))
    }

    /// The theory with the formula's free symbols and sorts.
    fn extended(&self) -> Theory {
        let symbols =
            self.problem.symbols.iter().copied().filter(|symbol| symbol.kind == Kind::Declared).collect();
        Theory { symbols, named_sorts: self.problem.sorts.clone(), ..self.theory.clone() }
    }

    /// The theory's strong witness with what it assumes, or why none is known.
    fn witness_function(&self, budget: &Budget) -> Limited<Result<(Witness, Grounds), Grounds>> {
        if !self.is_quantifier_free() {
            return Ok(Err(Grounds::because(
                "a witness is for formulas without quantifiers or `card`; move those into the theory",
            )));
        }
        let found = witnesses::find(&Analysis::new(&self.extended()), &self.wrt, budget)?;
        Ok(found.map_err(|shiny| {
            Grounds::because(format!(
                "no strong witness is known, since {}; try another `wrt`, or declare one",
                shiny.grounds.reason
            ))
        }))
    }

    fn witness(&self, budget: &Budget) -> Limited<(Option<Term>, Grounds)> {
        Ok(match self.witness_function(budget)? {
            Ok((witness, grounds)) => {
                let formula =
                    strong_witness(&self.extended().problem(), &self.formula, &self.wrt, &witness, budget)?;
                (
                    Some(formula.clone()),
                    Grounds { reason: witness.describe(), ..grounds }
                        .step(Step::new("witness", "the strong witness").showing([formula])),
                )
            }
            Err(grounds) => (None, grounds),
        })
    }

    fn by_the_papers(&self, via: &str, budget: &Budget) -> (Size, Grounds) {
        let mut assumes = Vec::new();
        let (size, grounds) =
            Run::answer(&self.extended().problem(), &self.formula, &self.wrt, budget, |run| match via {
                "diagrams" => run.by_diagrams(budget),
                "enumerate" => {
                    let witness = budget
                        .turn(200 * MS, |budget| self.witness_function(budget))?
                        .and_then(Result::ok)
                        .filter(|(_, grounds)| grounds.assumes.is_empty());
                    run.by_enumeration(witness.as_ref().map(|(witness, _)| witness), budget)
                }
                _ => match self.witness_function(budget)? {
                    Ok((witness, grounds)) => {
                        assumes = grounds.assumes;
                        run.by_witness(&witness, budget)
                    }
                    Err(grounds) => Ok(Err(grounds.reason)),
                },
            });
        (size, Grounds { assumes, ..grounds })
    }

    fn spectrum(&self, budget: &Budget) -> (Option<spectrum::Spectrum>, Grounds) {
        let exact = spectrum::is_gentle(&self.problem, self.wrt[0], budget).unwrap_or(true);
        let smooth = (!exact && self.is_quantifier_free())
            .then(|| Analysis::new(&self.extended()).verdict(Property::Smooth, &self.wrt, &budget.share(4)));
        let smooth = smooth.filter(|verdict| verdict.is_yes());
        let (found, mut grounds) = spectrum::spectrum(&self.problem, self.wrt[0], smooth.is_some(), budget);
        smooth.iter().for_each(|verdict| grounds.absorb(&verdict.grounds));
        (found, grounds)
    }

    fn count(&self, sizes: &Sizes, shown: usize, budget: &Budget, sink: Sink) -> Answer {
        let mut answer = Answer {
            claim: format!("models of size {sizes} {}, up to isomorphism", self.place),
            ..Answer::default()
        };
        let Some(problem) = self.problem.axiomatised() else {
            return Answer {
                answer: "0".into(),
                grounds: Grounds::because("numbers and lists are infinitely many, so no model is finite"),
                ..answer
            };
        };
        let visible: Vec<Symbol> =
            problem.symbols.iter().copied().filter(|symbol| symbol.kind != Kind::Free).collect();
        let (mut count, mut first) = (0, None);
        let finished = enumerate(&problem, &visible, sizes, budget, &mut |model| {
            count += 1;
            if count <= shown {
                answer.models.push(model.clone());
                sink(Event::Found(count, model.clone()));
            }
            if count % 64 == 1 {
                budget.report(|| format!("size {sizes}, {} found", counted(count, "model")));
            }
            first.get_or_insert(model);
            Ok(true)
        });
        let step = Step::new(
            "enumeration",
            "cells were filled one by one, and a table was dropped as soon as a relabelling made it smaller, so each model came up once",
        );
        let cut = if shown > 0 && count > shown {
            format!("; the first {shown} are shown, and `:set models N` changes that")
        } else {
            String::new()
        };
        (answer.answer, answer.grounds) = match finished {
            Ok(()) => (
                count.to_string(),
                Grounds::because(format!("each was rechecked by the evaluator{cut}")).step(step),
            ),
            Err(stop) => (
                "unknown".into(),
                Grounds::stopped(stop, &format!("there are at least {count}"), "try a smaller size"),
            ),
        };
        answer.grounds.model = answer.models.last().cloned().or(first);
        answer
    }
}
