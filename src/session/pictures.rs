//! What there is to draw of an answer: a model, a tableau, a stuck model, or a recipe at work.

use super::Answer;
use crate::budget::{Budget, Limited};
use crate::cardinality::enumerate::sample;
use crate::effort;
use crate::formats::picture::{MOST_ELEMENTS, Marks, Picture};
use crate::formats::portrait::Portrait;
use crate::logic::eval::{Evaluator, is_model};
use crate::logic::model::{Naming, exactly_these};
use crate::logic::symbol::Namer;
use crate::logic::term::subterms;
use crate::logic::{Model, Problem, Property, Sizes, Sort, Symbol, Term};
use crate::proof::recipe::{Place, Recipe, has_term, places};
use crate::proof::{Argument, Claim, Growth};
use crate::render::{Voice, model, recipe};
use crate::replay::outline::below;
use crate::solve::decide::{refutes, shrink};
use crate::trace::{Case, Note};
use crate::util::{Map, choices, tuples};

const MOST_INSTANCES: usize = 1500;

pub fn picture(answer: &Answer, budget: &Budget) -> Result<Picture, String> {
    let (voice, budget) = (Voice { theory: &answer.subject }, &budget.capped(effort::LONG_SIDE_QUESTION));
    let mut traces = answer.sources.iter().flat_map(|(_, own)| &own.finding.trace);
    if let Some(tableau) = traces.find(|own| matches!(own.note, Note::Tableau)) {
        return Ok(Picture::of_tableau(&voice.trace(&tableau.below[0])));
    }
    let case = answer.sources.first().and_then(|(_, own)| own.finding.case.as_ref().ok());
    let growth = case
        .and_then(|Case { problem, claim, argument }| of_argument(voice, problem, claim, argument, budget));
    match (growth, &answer.grounds.valuation, &answer.grounds.model) {
        (Some(picture), ..) => Ok(picture),
        (_, Some(valuation), _) if valuation.builtins.all().next().is_some() => Ok(Picture::of_values(
            valuation,
            model::entries(valuation).map(|(term, value)| format!("{term} = {value}")),
        )),
        (.., Some(model)) if model.sizes.0.values().sum::<usize>() <= MOST_ELEMENTS => {
            Ok(Picture::of_model(model))
        }
        (.., Some(_)) => {
            Err(format!("the model has more than the {MOST_ELEMENTS} elements that can be drawn"))
        }
        _ => Err("the last answer has no model, recipe or tableau to draw".into()),
    }
}

fn of_argument(
    voice: Voice,
    problem: &Problem,
    claim: &Claim,
    argument: &Argument,
    budget: &Budget,
) -> Option<Picture> {
    match (argument, claim) {
        (Argument::Growth(growth), Claim::Has(_, wrt, _)) => {
            before_and_after(problem, growth, wrt[0], budget).ok()?
        }
        (Argument::Stuck(formula, model, sort, blamed), Claim::Has(Property::Smooth, ..))
            if model.sizes.largest() <= 30 =>
        {
            Some(stuck(voice, formula, &model.without_internals(), *sort, blamed, budget))
        }
        _ => below(problem, claim, argument)
            .iter()
            .find_map(|(part, own, inner)| of_argument(voice, part, own, inner, budget)),
    }
}

fn before_and_after(
    theory: &Problem,
    growth: &Growth,
    sort: Sort,
    budget: &Budget,
) -> Limited<Option<Picture>> {
    let (Some(theory), least) =
        (theory.axiomatised(), theory.thresholds(sort).into_iter().filter(|&n| n < 20))
    else {
        return Ok(None);
    };
    for size in [3, 4, 2, 5, 6, 1].into_iter().chain(least).filter(|&size| size >= growth.from) {
        let sizes = [2, size, 1].map(|other| {
            theory.sorts.iter().map(|&own| (own, if own == sort { size } else { other })).collect()
        });
        // The first models are the emptiest.
        let Some(before) =
            sizes.into_iter().find_map(|own: Sizes| sample(&theory, [own], 4, budget).ok()?.pop())
        else {
            continue;
        };
        let before = before.over(theory.constrained());
        for (recipe, _) in &growth.recipes {
            for values in
                tuples(&recipe.parameters.iter().map(|own| before.sizes.of(own.range)).collect::<Vec<_>>())
            {
                let bindings: Vec<(Symbol, usize)> = recipe.parameters.iter().copied().zip(values).collect();
                let (mut after, new) = grown(&before, recipe, &bindings, budget)?;
                if !is_model(&after, &theory, budget)? {
                    continue;
                }
                let (mut before, portrait) = (before.clone(), Portrait::new(&before));
                for &(own, element) in
                    bindings.iter().filter(|(own, _)| recipe.used_parameters().contains(own))
                {
                    for model in [&mut before, &mut after] {
                        model.set_constant(Symbol::free(own.name(), own.range), element);
                    }
                }
                for &(sort, element, (place, behind)) in &new {
                    let original = has_term(&recipe.layers, place)
                        .then(|| Symbol::free(portrait.name(sort, behind), sort).term());
                    let name = recipe::shown(recipe, place, original, sort).to_string().replace('`', "");
                    after.set_constant(Symbol::free(&name, sort), element);
                }
                let marks = Marks {
                    new: new.iter().map(|&(sort, element, _)| (sort, element)).collect(),
                    failing: None,
                };
                let picture =
                    Picture::default().with_model("before", &before.without_internals(), &Marks::default());
                return Ok(Some(picture.with_model("after", &after.without_internals(), &marks)));
            }
        }
    }
    Ok(None)
}

/// An element's layer, and the old element behind it.
type Origin = (Place, usize);

type NewElement = (Sort, usize, Origin);

/// The model that the recipe makes of `old`, and its new elements.
fn grown(
    old: &Model,
    recipe: &Recipe,
    parameters: &[(Symbol, usize)],
    budget: &Budget,
) -> Limited<(Model, Vec<NewElement>)> {
    let origins = |(&sort, &size): (&Sort, &usize)| {
        let layer = |place| {
            (0..if has_term(&recipe.layers, place) { size } else { 1 }).map(move |behind| (place, behind))
        };
        (sort, places(&recipe.layers, sort).into_iter().flat_map(layer).collect())
    };
    let origins: Map<Sort, Vec<Origin>> = old.sizes.0.iter().map(origins).collect();
    let mut model = Model::new(origins.iter().map(|(&sort, own)| (sort, own.len())).collect());
    let mut evaluator = Evaluator::new(old, budget);
    for &symbol in old.tables.keys() {
        let mut table = Vec::new();
        for args in model.sizes.arguments(symbol) {
            let (own, behind): (Vec<Place>, Vec<usize>) =
                symbol.domain.iter().zip(&args).map(|(sort, &arg)| origins[sort][arg]).unzip();
            let Some(rule) = recipe.rules.iter().find(|rule| rule.symbol == symbol && rule.places == own)
            else {
                table.push(old.get(symbol, &args) as u32);
                continue;
            };
            let bindings: Vec<_> =
                rule.variables.iter().copied().zip(behind).chain(parameters.iter().copied()).collect();
            let mut entry = &rule.otherwise;
            for (condition, own) in rule.cases.iter().rev() {
                entry = if evaluator.value(condition, &bindings)? == 1 { own } else { entry };
            }
            let value = entry.term.as_ref().map_or(Ok(0), |term| evaluator.value(term, &bindings))?;
            let element = origins
                .get(&symbol.range)
                .and_then(|all| all.iter().position(|&own| own == (entry.place, value)));
            table.push(element.unwrap_or(value) as u32);
        }
        model.tables.insert(symbol, table);
    }
    let new = origins
        .iter()
        .flat_map(|(&sort, all)| all.iter().enumerate().map(move |(element, &own)| (sort, element, own)));
    Ok((model, new.filter(|(.., (place, _))| place.is_some()).collect()))
}

/// The model with room for one more element, and the fewest instances of the axioms that leave it none.
fn stuck(voice: Voice, formula: &Term, old: &Model, sort: Sort, blamed: &[Term], budget: &Budget) -> Picture {
    let (mut model, new) = (Model::new(old.sizes.clone()), old.sizes.of(sort));
    model.sizes.0[&sort] += 1;
    for &symbol in old.tables.keys() {
        let is_old =
            |args: &[usize]| symbol.domain.iter().zip(args).all(|(&own, &arg)| arg < old.sizes.of(own));
        let table = model
            .sizes
            .arguments(symbol)
            .map(|args| if is_old(&args) { old.get(symbol, &args) as u32 } else { 0 });
        model.tables.insert(symbol, table.collect());
    }
    model.set_constant(Namer::avoiding(old.tables.keys().copied()).like("new", sort), new);
    let portrait = Portrait::new(&model);
    let elements = |(&own, &size): (&Sort, &usize)| {
        (
            own,
            (0..size).map(|element| Symbol::reserved(portrait.name(own, element), &[], own).term()).collect(),
        )
    };
    let naming: Naming = model.sizes.0.iter().map(elements).collect();
    let symbols: Vec<Symbol> = old.tables.keys().copied().collect();
    let given =
        old.diagram(&symbols, &naming).into_iter().chain(naming.values().flat_map(|own| exactly_these(own)));
    let given = Problem::default().with(given.chain([formula.clone()]));
    let is_enough = |some: &[Term]| refutes(&given.with(some.to_vec()), effort::CORE, budget);
    let all: Vec<Term> =
        blamed.iter().flat_map(|axiom| instances(axiom, &naming)).take(MOST_INSTANCES).collect();
    let needed = if is_enough(&all) == Ok(true) { shrink(all, is_enough) } else { blamed.to_vec() };
    let element = |term: &Term| naming.get(&term.sort)?.iter().position(|own| own == term);
    // An old cell stands for its value, so that `f(g(a), new)` names a cell too.
    let value = &mut |term: &Term, args: Vec<Term>| {
        let cell: Option<Vec<usize>> =
            args.iter().map(|arg| element(arg).filter(|_| *arg != naming[&sort][new])).collect();
        match (term.symbol().filter(|own| !own.is_predicate() && old.tables.contains_key(own)), cell) {
            (Some(symbol), Some(cell)) => naming[&symbol.range][old.get(symbol, &cell)].clone(),
            _ => Term::new(term.op.clone(), args),
        }
    };
    let cells = subterms(&needed.iter().map(|own| own.transform(value)).collect::<Vec<_>>());
    let cell =
        |term: &Term| Some((term.symbol()?, term.args.iter().map(element).collect::<Option<Vec<_>>>()?));
    let failing =
        cells.iter().filter(|term| term.args.contains(&naming[&sort][new])).filter_map(cell).collect();
    let reasons = needed.iter().map(|own| format!("  {}", voice.theory.spellings.fold(own)).replace('`', ""));
    Picture::default()
        .with_model(
            "the new element has no place",
            &model,
            &Marks { new: vec![(sort, new)], failing: Some(failing) },
        )
        .captioned(["these cannot all hold:".into()].into_iter().chain(reasons))
}

fn instances(sentence: &Term, naming: &Naming) -> Vec<Term> {
    let own = |part: Term| match part.binder() {
        Some((true, variables)) => {
            choices(&variables.iter().map(|own| naming[&own.range].clone()).collect::<Vec<_>>())
                .take(MOST_INSTANCES)
                .flat_map(|values| part.args[0].substitute(variables, &values).conjuncts())
                .collect()
        }
        _ => vec![part],
    };
    sentence.conjuncts().into_iter().flat_map(own).collect()
}
