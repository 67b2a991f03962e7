//! A model or a proof, in the forms that go between `SZS output` lines.

use super::read::Input;
use super::write::Writer;
use crate::budget::Budget;
use crate::formats::Ruled;
use crate::logic::builtin::Builtins;
use crate::logic::model::only_these;
use crate::logic::term::symbols_of;
use crate::logic::{Kind, Model, Problem, Symbol, Term, Valuation, Value};
use crate::proof::{Proof, Step};
use crate::solve::{Outcome, Solution};
use crate::util::{Map, Set, join};

/// The name of the form, and the formulas; or why there are none.
pub fn output(
    input: &Input,
    problem: &Problem,
    ruled: &Ruled,
    budget: &Budget,
) -> Result<(&'static str, String), String> {
    match (&ruled.outcome, &ruled.proof) {
        (Ok(Outcome::Sat(solution)), _) => {
            match (solution.model(problem, budget).map_err(|stop| stop.to_string())?, solution) {
                (Some(model), _) => Ok(("FiniteModel", tables(problem, &model)?)),
                (_, Solution::Values(valuation)) => Ok(("Model", values(problem, valuation)?)),
                _ => {
                    Err("there is no model to show: the one found is infinite or too large for tables".into())
                }
            }
        }
        (_, Some((premises, proof))) => Ok(("Refutation", refutation(input, premises, proof)?)),
        _ => Err("there is no proof to show: none was found in time".into()),
    }
}

fn tables(problem: &Problem, model: &Model) -> Result<String, String> {
    let element = |sort, index: usize| Symbol::fresh(&format!("d{index}"), &[], sort).term();
    let elements: Map<_, Vec<Term>> = model
        .sizes
        .0
        .iter()
        .map(|(&sort, &size)| (sort, (0..size).map(|index| element(sort, index)).collect()))
        .collect();
    let domains = elements.values().flat_map(|own| [only_these(own), Term::distinct(own.clone())]);
    let rows = |is_predicate: bool| {
        let symbols = problem
            .symbols
            .iter()
            .filter(|own| own.is_predicate() == is_predicate && model.tables.contains_key(*own));
        Term::and(symbols.flat_map(|&symbol| model.rows(symbol).map(move |row| (symbol, row))).map(
            |(symbol, (args, value))| {
                let cell = Term::app(
                    symbol,
                    symbol.domain.iter().zip(args).map(|(sort, arg)| elements[sort][arg].clone()),
                );
                if is_predicate {
                    cell.signed(value == 1)
                } else {
                    cell.equals(&elements[&symbol.range][value])
                }
            },
        ))
    };
    let parts = [Term::and(domains), rows(false), rows(true)];
    let (mut writer, mut text) = Writer::declaring(&problem.with(parts.clone()));
    for (name, part) in
        ["domain", "functors", "predicates"].into_iter().zip(parts).filter(|(_, own)| !own.is_true())
    {
        text += &writer.annotated(name, &format!("fi_{name}"), &part, "")?;
    }
    Ok(text)
}

/// For symbols over numbers alone.
fn values(problem: &Problem, valuation: &Valuation) -> Result<String, String> {
    let equation = |&symbol: &Symbol| {
        let own = valuation
            .spelled_out(symbol)
            .filter(|_| symbol.sorts().all(|sort| valuation.builtins.is_numeric(sort)))?;
        let value = match valuation.apply(symbol, &[]) {
            Value::Number(number) if symbol.arity() == 0 => Term::num(number, symbol.range),
            _ => valuation.with_values(&own.body)?,
        };
        Some(Term::app(symbol, crate::logic::term::terms_of(&own.parameters)).equals(&value).closed())
    };
    let free = problem
        .symbols
        .iter()
        .filter(|own| own.kind == Kind::Declared && valuation.builtins.meaning(**own).is_none());
    let all: Vec<Term> = free
        .map(equation)
        .collect::<Option<_>>()
        .ok_or("there is no model to show: it mixes numbers with other types")?;
    let (mut writer, text) = Writer::declaring(problem);
    Ok(text + &writer.annotated("model", "interpretation", &Term::and(all), "")?)
}

fn refutation(input: &Input, problem: &Problem, proof: &Proof) -> Result<String, String> {
    let builtins = Builtins::new(&problem.builtins);
    let formulas: Vec<Term> =
        proof.steps.iter().filter_map(|own| own.formula(&builtins)).map(|own| own.closed()).collect();
    let mut whole = problem.clone();
    whole.symbols.extend(symbols_of(&formulas));
    let (mut writer, mut text) = Writer::declaring(&whole);
    for (index, (step, formula)) in proof.steps.iter().zip(&formulas).enumerate() {
        let (role, source) = match step {
            Step::Premise(own) => {
                let is_source = |axiom: &&crate::logic::theory::Axiom| {
                    axiom.formula == *own || axiom.formula.conjuncts().contains(own)
                };
                let negated = input.negated.iter().find(is_source).map(|own| ("negated_conjecture", own));
                match negated.or(input.theory.axioms.iter().find(is_source).map(|own| ("axiom", own))) {
                    Some((role, axiom)) => (
                        role,
                        format!(
                            "file(unknown, {})",
                            super::write::word(
                                &mut Default::default(),
                                axiom.name.as_deref().unwrap_or("unknown")
                            )
                        ),
                    ),
                    None if input.conjectures.is_empty()
                        || Term::and(input.conjectures.clone())
                            .not()
                            .conjuncts()
                            .iter()
                            .all(|part| part != own) =>
                    {
                        ("axiom", "introduced(theory, [], [])".into())
                    }
                    None => ("negated_conjecture", "introduced(assumption, [], [])".into()),
                }
            }
            Step::Lemma(_, uses) => (
                "plain",
                format!(
                    "inference(ground_instances, [status(thm)], [{}])",
                    join(uses.iter().map(|own| format!("s{}", own.step)).collect::<Set<_>>(), ", ")
                ),
            ),
            Step::Instance(..) => ("plain", "introduced(tautology, [instance], [])".into()),
            Step::Skolem(..) => ("plain", "introduced(definition, [choice], [])".into()),
            Step::Define(..) => ("definition", "introduced(definition, [], [])".into()),
            Step::Law(..) | Step::Linear(_) => ("plain", "introduced(tautology, [theory], [])".into()),
        };
        text += &writer.annotated(&format!("s{index}"), role, formula, &format!(", {source}"))?;
    }
    Ok(text)
}
