//! Certificates: a theory and a claim as `.thy` text, then the argument and its proofs.
//!
//! The claim that a reader sees is the one that is checked, since it goes through the ordinary parser.

mod items;
mod words;

use crate::budget::Budget;
use crate::certify::Certifier;
use crate::logic::declare::{extend, symbols_declared};
use crate::logic::elaborate::Scope;
use crate::logic::{Kind, Property, Sort, Term, Theory, print};
use crate::proof::{self, Argument, Claim, Evidence, Proof, Rejection, Step};
use crate::syntax::ast::{Arguments, Name, Statement, Symbols};
use crate::syntax::{Error, Span, parse_statement, statements};
use crate::trace::Case;
use crate::util::join;
use std::sync::Arc;
use words::{Item, Reader, Writer};

const VERSION: &str = "combo-repl proof 1";
/// The line between the claim and its argument.
const BODY: &str = "\nbecause\n";

/// Why there is no certificate.
pub enum Refusal {
    NoSuchClaim,
    /// The proofs do not fit the theory as it is printed.
    NotAsPrinted,
}

/// The text for a case that has been checked. If it asks for the negation of a lemma, that is named.
pub fn write(theory: &Theory, case: &Case, lemma: Option<&Term>, budget: &Budget) -> Result<String, Refusal> {
    let head = format!(
        "{VERSION}\n{}\n{}",
        print::theory(theory),
        question(theory, case, lemma).ok_or(Refusal::NoSuchClaim)?
    );
    let (mut printed, _) = claim(&head).map_err(|_| Refusal::NotAsPrinted)?;
    printed.argument = case.argument.clone();
    let checked = Certifier::default()
        .check(&printed, budget)
        .ok()
        .filter(|own| own.trusts().is_empty())
        .ok_or(Refusal::NotAsPrinted)?;
    let mut writer = Writer::default();
    writer.line("argument");
    case.argument.put(&mut writer);
    for obligation in checked.obligations() {
        let Evidence::Refuted(proof) = &obligation.evidence else { continue };
        writer.line("proof");
        if !proof.instances.is_empty() {
            writer.line("instances");
            proof.instances.put(&mut writer);
        }
        for (number, step) in proof.steps.iter().enumerate() {
            writer.line(&number.to_string());
            step.put(&mut writer);
        }
    }
    writer.line("end");
    Ok(format!("{head}{BODY}{}\n", writer.finish()))
}

/// The declarations of any free symbols, and the command whose `expect` is the claim.
fn question(theory: &Theory, Case { problem, claim, .. }: &Case, lemma: Option<&Term>) -> Option<String> {
    let names = |sorts: &[Sort]| join(sorts.iter().map(|sort| print::quoted(sort.name())), ", ");
    let sorts = problem
        .sorts
        .iter()
        .filter(|sort| !theory.sorts().contains(sort))
        .map(|&sort| format!("sort {};\n", names(&[sort])));
    let free =
        problem.symbols.iter().filter(|own| own.kind == Kind::Declared && !theory.symbols.contains(*own));
    let declarations = join(sorts.chain(free.map(|&own| format!("{};\n", print::declaration(own)))), "");
    let printed = |formula: &Term| print::with_sorts(formula, problem.sorts.len() > 1);
    let (formula, name) =
        (printed(&Term::and(problem.sentences[theory.axioms.len()..].to_vec())), print::quoted(&theory.name));
    let wrt = |wrt: &[Sort]| {
        if wrt.len() == problem.sorts.len() { String::new() } else { format!(" wrt {}", names(wrt)) }
    };
    let word = |holds: bool| if holds { "yes" } else { "no" };
    let command = match (claim, lemma) {
        (Claim::Satisfiable(holds), Some(lemma)) => {
            format!("prove {} in {name} expect {}", printed(lemma), word(!holds))
        }
        (Claim::Satisfiable(holds), _) if problem.sentences.len() == theory.axioms.len() => {
            format!("consistent {name} expect {}", word(*holds))
        }
        (Claim::Satisfiable(holds), _) => {
            format!("sat {formula} in {name} expect {}", if *holds { "sat" } else { "unsat" })
        }
        (Claim::Has(property, sorts, holds), _) => {
            format!("{} {name}{} expect {}", property.keyword(), wrt(sorts), word(*holds))
        }
        (Claim::OnlyInfinite(sorts), _) => {
            format!("mincard {formula} in {name}{} expect infinite", wrt(sorts))
        }
        _ => return None,
    };
    Some(format!("{declarations}:{command}"))
}

/// The case that the head of a certificate states, still without its argument, and where it does.
fn claim(head: &str) -> Result<(Case, Span), Error> {
    let first = head.lines().next().unwrap_or_default();
    if first.split_whitespace().ne(VERSION.split(' ')) {
        let is_later = first.starts_with(VERSION.trim_end_matches(char::is_numeric));
        let why = if is_later {
            "this certificate is of a version that is not known here"
        } else {
            "this is not a certificate"
        };
        return Err(
            Error::new(Span::new(0, first.len()), why).help(format!("the first line should be `{VERSION}`"))
        );
    }
    let text = " ".repeat(first.len()) + &head[first.len()..];
    let (mut theory, mut free, mut found) = (None, Theory::default(), None);
    for tokens in statements(&text) {
        let span = tokens[0].1.to(tokens[tokens.len() - 1].1);
        match (parse_statement(&text, &tokens)?, &theory, &found) {
            (Statement::Theory { name, parents, body, .. }, None, _) if parents.is_empty() => {
                extend(theory.insert(Theory::new(&name.text)), &body, &free)?
            }
            (Statement::Free(Symbols::Sorts(names)), Some(_), None) => {
                free.named_sorts.extend(names.iter().map(|name| Sort::named(&name.text)))
            }
            (Statement::Free(symbols), Some(theory), None) => {
                let scope = Scope::of_sorts(free.named_sorts.iter().copied().chain(theory.sorts()).collect());
                free.symbols
                    .extend(symbols_declared(&symbols, &scope)?.into_iter().map(|(_, symbol)| symbol));
            }
            (Statement::Command(name, arguments), Some(theory), None) => {
                found = Some((asked(theory, &free, &name, &arguments, span)?, span))
            }
            _ => {
                return Err(Error::new(
                    span,
                    "a certificate starts with one theory, any free symbols, and one claim",
                ));
            }
        }
    }
    found.ok_or_else(|| Error::new(Span::new(head.len(), head.len()), "the certificate has no claim"))
}

fn asked(
    theory: &Theory,
    free: &Theory,
    command: &Name,
    arguments: &Arguments,
    span: Span,
) -> Result<Case, Error> {
    let unknown = || Error::new(span, "this is not a claim that a certificate can make");
    let is_own =
        matches!(&arguments.theory[..], [only] if only.name.text == theory.name && only.renaming.is_empty());
    let answer = arguments
        .expect
        .as_ref()
        .filter(|_| is_own && arguments.via.is_none() && arguments.sizes.is_empty())
        .ok_or_else(unknown)?;
    let formula = arguments
        .formula
        .as_ref()
        .map_or(Ok(Term::truth(true)), |own| Scope::new(theory, free).for_queries().formula(own))?;
    let problem =
        theory.problem().with(if command.text == ":prove" { formula.denial() } else { formula.conjuncts() });
    let mut wrt: Vec<Sort> = problem.sorts.iter().copied().collect();
    wrt.retain(|sort| arguments.wrt.is_empty() || arguments.wrt.iter().any(|name| name.text == sort.name()));
    let claim = match (&command.text[1..], &*answer.text) {
        _ if wrt.len() < arguments.wrt.len() => return Err(unknown()),
        ("sat", "sat") | ("prove", "no") => Claim::Satisfiable(true),
        ("sat", "unsat") | ("prove", "yes") => Claim::Satisfiable(false),
        ("mincard", "infinite") => Claim::OnlyInfinite(wrt),
        (name, "yes" | "no") => {
            Claim::Has(Property::named(name).ok_or_else(unknown)?, wrt, answer.text == "yes")
        }
        _ => return Err(unknown()),
    };
    Ok(Case { problem, claim, argument: Argument::Builtin })
}

/// Checks a certificate with no search: its claim, and the place at which it fails if it does.
/// An error is for text that is no certificate at all.
pub fn check(text: &str, budget: &Budget) -> Result<(String, Option<Error>), Error> {
    let start = text
        .match_indices('\n')
        .map(|(at, _)| at)
        .find(|&at| text[at + 1..].lines().next().is_some_and(|line| line.trim() == BODY.trim()));
    let (case, stated) = claim(&text[..start.unwrap_or(text.len())])?;
    let mut reader = Reader::new(text, start.unwrap_or(text.len()), budget);
    reader.expect(BODY.trim())?;
    reader.tables()?;
    let place = reader.expect("argument")?;
    let (argument, mut proofs, mut places) = (Argument::get(&mut reader)?, Vec::new(), Vec::new());
    while reader.takes("proof") {
        let (mut proof, mut spans) = (Proof::default(), Vec::new());
        if reader.takes("instances") {
            proof.instances = Item::get(&mut reader)?;
        }
        while proof.steps.is_empty() || !matches!(reader.peek(), "proof" | "end") {
            let first = reader.expect(&proof.steps.len().to_string())?;
            proof.steps.push(Step::get(&mut reader)?);
            spans.push(first.to(reader.last));
        }
        proofs.push(Arc::new(proof));
        places.push(spans);
    }
    reader.expect("end")?;
    reader.finish()?;
    let mut rest = proofs.into_iter();
    let supplier: proof::Supplier =
        &mut |_, _| rest.next().map(Some).ok_or(Rejection::Condition("an obligation has no proof"));
    let failure = match proof::check(&case.problem, &case.claim, &argument, supplier, budget) {
        Ok(checked) if checked.trusts().is_empty() && rest.next().is_none() => None,
        Ok(_) => Some(Error::new(place, "the argument does not match its proofs")),
        Err(Rejection::Step(Some(proof), step, why)) => {
            Some(Error::new(places[proof][step], format!("step {step} of proof {} fails: {why}", proof + 1)))
        }
        Err(Rejection::Step(None, step, why)) => {
            Some(Error::new(place, format!("step {step} towards the clauses fails: {why}")))
        }
        Err(Rejection::Condition(why)) => Some(Error::new(place, format!("the argument fails: {why}"))),
        Err(Rejection::Stopped(stop)) => {
            return Err(Error::new(stated, format!("the certificate was not checked: {stop}"))
                .help("`--timeout 0` lifts the time limit"));
        }
    };
    Ok((text[stated.start..stated.end].into(), failure))
}
