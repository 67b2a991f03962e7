//! The commands that ask about a formula in a theory.

use super::properties::sorts;
use super::{Answer, Event, Origin, Session, Sink};
use crate::budget::{Budget, Limited};
use crate::cardinality::mincard::{self, Size};
use crate::cardinality::papers::Run;
use crate::cardinality::witness::strong_witness;
use crate::cardinality::{count, minmods::minimal_vectors, spectrum};
use crate::certify::Certifier;
use crate::combine;
use crate::effort;
use crate::formats::Solver;
use crate::logic::elaborate::Scope;
use crate::logic::term::subterms;
use crate::logic::{Kind, Op, Problem, Property, Sizes, Sort, Symbol, Term, Theory, print};
use crate::proof::{Argument, Claim, Trust};
use crate::properties::{Analysis, witnesses};
use crate::render::{Voice, wrt_phrase};
use crate::syntax::ast::{Arguments, Name};
use crate::syntax::{Error, Span};
use crate::trace::{Finding, Method, Note, Obstacle, Progress, Witness};
use crate::util::join;

pub const MINCARD_METHODS: [&str; 4] = ["search", "enumerate", "diagrams", "witness"];

pub(super) struct Question {
    theory: Theory,
    /// With the assertions.
    formula: Term,
    /// That the assertions imply the formula as it was written.
    lemma: Term,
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
        arguments: &mut Arguments,
        origin: Origin,
        sink: Sink,
    ) -> Result<Answer, Error> {
        let mut question = self.question(arguments, origin, sink)?;
        // A huge formula's syntax tree would be kept for the whole search.
        let has_formula = arguments.formula.take().is_some();
        if command == "prove" {
            if !has_formula {
                return Err(
                    Error::new(origin.span, "expected a formula to prove").help("write `:prove F in T`")
                );
            }
            question.formula = Term::and(question.lemma.denial());
        }
        let budget = self.budget();
        let (mut answer, finding) = self.ask(command, &question, arguments, origin.span, &budget, sink)?;
        let judged = Certifier::default().judge(finding, &budget);
        if judged.finding.case.is_err() {
            answer.answer = "unknown".into();
        }
        if command == "sat" {
            let settled = judged
                .finding
                .satisfiable()
                .map_or("not settled", |sat| if sat { "satisfiable" } else { "unsatisfiable" });
            answer.claim = format!("{settled} {}", answer.claim);
        }
        if command == "prove" {
            let (voice, follows) =
                (Voice { theory: &question.theory }, judged.finding.satisfiable().map(|sat| !sat));
            let verb = follows
                .map_or("may or may not hold", |holds| if holds { "holds" } else { "does not always hold" });
            answer.claim = format!("{} {verb} {}", voice.brief(&question.lemma), question.place);
            answer.lemma = Some(question.lemma.clone());
        }
        let mut grounds = Voice { theory: &question.theory }.grounds(&judged);
        if let (Some(_), Ok(case)) = (&answer.lemma, &judged.finding.case) {
            grounds = Voice { theory: &question.theory }.as_lemma(case, grounds);
        }
        Ok(Answer {
            theory: question.theory.name.clone(),
            grounds,
            sources: vec![(String::new(), judged)],
            formula: Some(question.formula),
            subject: question.theory,
            ..answer
        })
    }

    fn ask(
        &self,
        command: &str,
        question: &Question,
        arguments: &Arguments,
        at: Span,
        budget: &Budget,
        sink: Sink,
    ) -> Result<(Answer, Finding), Error> {
        let Question { problem, wrt, place, .. } = question;
        let answer =
            |answer: String, claim: String, finding| (Answer { answer, claim, ..Answer::default() }, finding);
        Ok(match command {
            "sat" => self.sat(question, arguments, budget)?,
            "prove" => {
                let finding = self.prove(question, budget);
                let word = finding.satisfiable().map_or("unknown", |sat| if sat { "no" } else { "yes" });
                answer(word.into(), String::new(), finding)
            }
            "mincard" => {
                let via = MINCARD_METHODS
                    [arguments.via.as_ref().map_or(Ok(0), |via| method(via, &MINCARD_METHODS))?];
                let (size, finding) = if via == "search" {
                    mincard::search(problem, wrt, self.oracle(), budget)
                } else {
                    question.by_the_papers(via, budget)
                };
                let (answer, finding) = answer(size.to_string(), format!("mincard {place}"), finding);
                (Answer { method: Some(via), ..answer }, finding)
            }
            "minmods" => {
                let (vectors, finding) = minimal_vectors(problem, wrt, budget);
                answer(vectors.to_string(), format!("the minimal size vectors {place}"), finding)
            }
            "spectrum" if wrt.len() > 1 => {
                return Err(Error::new(at, "a spectrum is of one sort").help(format!("add `wrt {}`", wrt[0])));
            }
            "spectrum" => {
                let (found, finding) = question.spectrum(budget);
                answer(
                    found.map_or("unknown".into(), |own| own.to_string()),
                    format!("the model sizes {place}"),
                    finding,
                )
            }
            "witness" => {
                let (formula, finding) = question
                    .witness(budget)
                    .unwrap_or_else(|stop| (None, Obstacle::Stopped(stop, Progress::Witness).into()));
                answer(
                    formula.map_or("unknown".into(), |own| print::with_sorts(&own, problem.sorts.len() > 1)),
                    format!("a strong witness {place}"),
                    finding,
                )
            }
            _ => question.count(
                &sizes(&problem.sorts, arguments)?,
                if command == "models" { self.settings.models } else { 0 },
                budget,
                sink,
            ),
        })
    }

    pub(super) fn question(
        &mut self,
        arguments: &Arguments,
        origin: Origin,
        sink: Sink,
    ) -> Result<Question, Error> {
        let at = origin.span;
        let mut theory = self.state.theory(&arguments.theory, at)?;
        let (mut scope, mut parts) = match arguments.theory.is_empty() {
            true => self.state.assertions(at)?.clone(),
            false => (Scope::new(&theory, &self.state.free).for_queries(), Vec::new()),
        };
        let own = arguments.formula.as_ref().map(|formula| scope.formula(formula)).transpose()?;
        let lemma = Term::and(parts.clone()).implies(&own.clone().unwrap_or(Term::truth(true)));
        parts.extend(own);
        theory.spellings.extend(&scope.spellings);
        scope.warnings.drain(..).for_each(|warning| sink(Event::Warning(warning.within(origin.source))));
        let formula = Term::and(parts);
        let problem = theory.problem().with([formula.clone()]);
        let all: Vec<Sort> = problem.sorts.iter().copied().collect();
        let wrt = sorts(&all, &arguments.wrt)?;
        Ok(Question {
            place: format!("in {}{}", theory.name, wrt_phrase(&all, &wrt)),
            theory,
            formula,
            lemma,
            problem,
            wrt,
        })
    }

    /// A refutation of the negated lemma, or else the smallest counter-model that a short search finds.
    fn prove(&self, question: &Question, budget: &Budget) -> Finding {
        let query = combine::Query::new(&question.theory, &question.formula, self.oracle());
        let mut finding = combine::solve(&query, None, false, budget).1;
        (finding.trace, finding.reason) = (Vec::new(), None);
        let Some(case) = finding.case.as_mut().ok().filter(|case| case.claim == Claim::Satisfiable(true))
        else {
            return finding;
        };
        let sorts: Vec<Sort> = case
            .problem
            .sorts
            .iter()
            .copied()
            .filter(|&sort| case.problem.infinite_by(sort).is_none())
            .collect();
        let effort = if matches!(case.argument, Argument::Model(_)) { 4 * budget.spent() } else { 0 }
            + effort::SIDE_QUESTION;
        if !sorts.is_empty()
            && let (Size::Finite(_), Finding { case: Ok(smallest), .. }) =
                mincard::search(&case.problem, &sorts, None, &budget.share(2).capped(effort))
            && matches!(smallest.argument, Argument::Model(_) | Argument::Values(_))
        {
            (case.argument, finding.shown, finding.trusts) = (smallest.argument, None, Vec::new());
            finding.reason = Some(Note::SmallestCounterModel);
        }
        finding
    }

    fn sat(
        &self,
        question: &Question,
        arguments: &Arguments,
        budget: &Budget,
    ) -> Result<(Answer, Finding), Error> {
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
        let (method, finding) = combine::solve(
            &combine::Query::new(&question.theory, &question.formula, self.oracle()),
            via,
            unchecked,
            budget,
        );
        let answer = finding.satisfiable().map_or("unknown", |sat| if sat { "sat" } else { "unsat" });
        let claim = format!(
            "{}{}",
            question.place,
            if via.is_some() { format!(", via {}", method.name()) } else { String::new() }
        );
        Ok((
            Answer {
                answer: answer.into(),
                claim,
                method: Some(method.name()),
                unchecked,
                ..Answer::default()
            },
            finding,
        ))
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
    fn witness_function(&self, budget: &Budget) -> Limited<Result<(Witness, Vec<Trust>), Obstacle>> {
        if !self.is_quantifier_free() {
            return Ok(Err(Obstacle::NotQuantifierFree));
        }
        witnesses::find(&Analysis::new(&self.extended()), &self.wrt, budget)
    }

    /// A finding that the checker has no argument for.
    fn trusting(&self, trust: Trust) -> Finding {
        Finding::of(&self.problem, Claim::Satisfiable(true), Argument::Trusted(trust))
    }

    fn witness(&self, budget: &Budget) -> Limited<(Option<Term>, Finding)> {
        Ok(match self.witness_function(budget)? {
            Ok((witness, trusts)) => {
                let formula =
                    strong_witness(&self.extended().problem(), &self.formula, &self.wrt, &witness, budget)?;
                let trace = vec![Note::Witness(witness.clone()).showing([formula.clone()])];
                (
                    Some(formula),
                    Finding { trusts, trace, ..self.trusting(Trust::Witness) }
                        .because(Note::WitnessOf(self.theory.name.clone(), witness)),
                )
            }
            Err(obstacle) => (None, obstacle.into()),
        })
    }

    fn by_the_papers(&self, via: &str, budget: &Budget) -> (Size, Finding) {
        let mut assumptions = Vec::new();
        let (size, mut finding) =
            Run::answer(&self.extended().problem(), &self.formula, &self.wrt, budget, |run| match via {
                "diagrams" => run.by_diagrams(budget),
                "enumerate" => {
                    let witness = budget
                        .turn(effort::SIDE_QUESTION, |budget| self.witness_function(budget))?
                        .and_then(Result::ok);
                    run.by_enumeration(
                        witness
                            .as_ref()
                            .filter(|(_, assumed)| assumed.is_empty())
                            .map(|(witness, _)| witness),
                        budget,
                    )
                }
                _ => match self.witness_function(budget)? {
                    Ok((witness, assumed)) => {
                        assumptions = assumed;
                        run.by_witness(&witness, budget)
                    }
                    Err(obstacle) => Ok(Err(obstacle)),
                },
            });
        finding.trusts.extend(assumptions);
        (size, finding)
    }

    fn spectrum(&self, budget: &Budget) -> (Option<crate::logic::spectrum::Spectrum>, Finding) {
        let exact = spectrum::is_gentle(&self.problem, self.wrt[0], budget).unwrap_or(true);
        let smooth = (!exact && self.is_quantifier_free())
            .then(|| Analysis::new(&self.extended()).verdict(Property::Smooth, &self.wrt, &budget.share(4)));
        let smooth = smooth.filter(|verdict| verdict.is_yes());
        let (found, mut finding) = spectrum::spectrum(&self.problem, self.wrt[0], smooth.is_some(), budget);
        finding.trusts.extend(smooth.iter().filter_map(|own| own.argument()).flat_map(Argument::assumptions));
        (found, finding)
    }

    fn count(&self, sizes: &Sizes, shown: usize, budget: &Budget, sink: Sink) -> (Answer, Finding) {
        let mut answer = Answer {
            claim: format!("models of size {sizes} {}, up to isomorphism", self.place),
            ..Answer::default()
        };
        let Some(problem) = self.problem.axiomatised() else {
            let never = Finding::of(
                &self.problem,
                Claim::NoFiniteModel(sizes.0.keys().copied().collect()),
                Argument::Builtin,
            );
            return (Answer { answer: "0".into(), ..answer }, never.because(Note::NeverFinite));
        };
        let visible: Vec<Symbol> =
            problem.symbols.iter().copied().filter(|symbol| symbol.kind != Kind::Free).collect();
        let count::Count { found: count, example, is_augmented } = match shown {
            0 => count::count(&problem, &visible, sizes, budget),
            _ => count::listing(&problem, &visible, sizes, budget, &mut |number, model| {
                if number <= shown {
                    answer.models.push(model.clone());
                    sink(Event::Found(number, model.clone()));
                }
            }),
        };
        let (method, reason) = match is_augmented {
            true => (Note::Augmented, Note::AugmentedCount),
            false => (Note::Orderly, Note::Counted((shown > 0 && count > shown).then_some(shown))),
        };
        let finding = match example {
            Ok(first) => Finding {
                shown: answer.models.last().cloned().or(first).map(Argument::Model),
                trace: vec![method.into()],
                ..self.trusting(Trust::Enumeration).because(reason)
            },
            Err(stop) => Obstacle::Stopped(stop, Progress::Count(count)).into(),
        };
        (Answer { answer: count.to_string(), ..answer }, finding)
    }
}
