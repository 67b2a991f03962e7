//! A recipe in words: the proof that one would put in a paper.

use super::Voice;
use super::infinite::fact;
use crate::budget::Budget;
use crate::effort;
use crate::logic::{Problem, Sort, Symbol, Term};
use crate::proof::Growth;
use crate::proof::recipe::{Entry, Layer, Place, Recipe, Rule, has_term};
use crate::report::{Grounds, Passage};
use crate::solve::entails;
use crate::util::{counted, join, prose_list};

impl Voice<'_> {
    pub fn repair(self, repair: &crate::repair::Repair, number: usize) -> Passage {
        let dropped = repair.drop.iter().map(|own| match repair.weakened.get(&own.formula) {
            Some(weaker) => format!("weaken {} to {}", self.label(&own.formula), self.quote(weaker)),
            None => format!("drop {}", self.label(&own.formula)),
        });
        let new =
            repair.add.iter().filter(|own| repair.weakened.values().all(|weaker| *weaker != own.formula));
        let added = new.map(|own| format!("add {}", self.quote(&own.formula)));
        let why = Voice { theory: &repair.theory }.grounds(&repair.judged).reason;
        Passage::new("repair", format!("{number}. {}", prose_list(dropped.chain(added), "and")))
            .over([Passage::new("recipe", format!("then {why}"))])
    }

    pub(super) fn growth(self, theory: &Problem, growth: &Growth, sort: Sort) -> Grounds {
        let words = Words::of(theory, growth, sort);
        let summaries = join(growth.recipes.iter().map(|(recipe, _)| words.summary(recipe, sort)), "; or ");
        let mut reason = if growth.recipes.len() > 1 {
            format!("one of these always works: {summaries}")
        } else {
            summaries
        };
        if growth.from > 1 {
            reason =
                format!("every model below size {} grows, by search; from there on, {reason}", growth.from);
        }
        let mut details = recipes(theory, growth, sort);
        details.retain(|recipe| !recipe.steps.is_empty());
        details.extend(
            growth
                .facts
                .iter()
                .map(|own| Passage::new("finiteness", format!("using that in a finite model {}", fact(own)))),
        );
        Grounds { reason, details, ..Grounds::default() }
    }
}

/// Each recipe, rule by rule.
pub fn recipes(theory: &Problem, growth: &Growth, sort: Sort) -> Vec<Passage> {
    let words = Words::of(theory, growth, sort);
    let passage = |(index, (recipe, _)): (usize, &(Recipe, _))| {
        let title = if growth.recipes.len() > 1 { format!("recipe {}", index + 1) } else { "recipe".into() };
        let rules = recipe.rules.iter().map(|rule| Passage::new("rule", sentence(recipe, rule)));
        Passage::new("recipe", format!("{title}: {}", words.ingredients(recipe))).over(rules)
    };
    growth.recipes.iter().enumerate().map(passage).collect()
}

struct Words {
    premises: Problem,
    /// Whether the parameters must be chosen.
    chosen: bool,
}

impl Words {
    fn of(theory: &Problem, growth: &Growth, sort: Sort) -> Words {
        Words {
            premises: growth.premises(theory, sort),
            chosen: growth.recipes.iter().any(|(_, chosen)| !chosen.is_empty()),
        }
    }

    /// What is added, and what the rules may refer to.
    fn ingredients(&self, recipe: &Recipe) -> String {
        let many_sorted = self.premises.sorts.len() > 1;
        let added = recipe.layers.iter().enumerate().map(|(index, layer)| {
            let sort = if many_sorted { format!(" of sort {}", layer.sort) } else { String::new() };
            match layer.is_copy {
                true => format!("a copy {}(x) of each element x{sort}", name(recipe, index)),
                false => format!("an element {}{sort}", name(recipe, index)),
            }
        });
        format!("add {}{}; old elements keep their tables", prose_list(added, "and"), self.parameters(recipe))
    }

    fn parameters(&self, recipe: &Recipe) -> String {
        match (recipe.used_parameters(), self.chosen) {
            (none, _) if none.is_empty() => String::new(),
            (used, true) => format!(", for a suitable old {}", prose_list(used, "and")),
            (used, false) => format!(", for any old {}", prose_list(used, "and")),
        }
    }

    fn summary(&self, recipe: &Recipe, sort: Sort) -> String {
        let (own, helpers): (Vec<Layer>, Vec<Layer>) =
            recipe.layers.iter().partition(|layer| layer.sort == sort);
        let of_sort = if self.premises.sorts.len() > 1 { format!(" of sort {sort}") } else { String::new() };
        let added = match own[..] {
            [layer] if !layer.is_copy => format!("add an element{of_sort}"),
            [_] => format!("add a copy of every element{of_sort}"),
            _ => format!("add {}{of_sort}", counted(own.len(), "element")),
        };
        if recipe.layers.len() > 1 || own[0].is_copy {
            let sorts: crate::util::Set<Sort> = helpers.iter().map(|layer| layer.sort).collect();
            return if sorts.is_empty() {
                added
            } else {
                format!("{added}, with new elements of sort {} to help", prose_list(sorts, "and"))
            };
        }
        let wording = Budget::unlimited().capped(effort::WORDING);
        let holds =
            |claim: Term| entails(&self.premises, &claim.closed(), effort::FIRST_TURN, &wording) == Ok(true);
        let phrases: Vec<String> = recipe
            .rules
            .chunk_by(|a, b| a.symbol == b.symbol)
            .map(|rules| phrase(recipe, rules, &holds))
            .collect();
        match &phrases[..] {
            [] => added,
            [only]
                if ["above", "below", "just", "unrelated", "related", "next"]
                    .iter()
                    .any(|word| only.starts_with(word)) =>
            {
                format!("{added} {only}{}", self.parameters(recipe))
            }
            _ => format!("{added}: {}{}", phrases.join("; "), self.parameters(recipe)),
        }
    }
}

fn name(recipe: &Recipe, layer: usize) -> String {
    let stem = if recipe.layers[layer].is_copy { "copy" } else { "new" };
    if recipe.layers.len() == 1 { stem.into() } else { format!("{stem}{}", layer + 1) }
}

/// An element of the grown model as a term, for printing only.
pub fn shown(recipe: &Recipe, place: Place, term: Option<Term>, sort: Sort) -> Term {
    match (place, term) {
        (Some(layer), term) => {
            Term::app(Symbol::declared(&name(recipe, layer), &vec![sort; term.iter().len()], sort), term)
        }
        (None, term) => term.unwrap_or_else(|| Term::truth(false)),
    }
}

fn sentence(recipe: &Recipe, rule: &Rule) -> String {
    let argument = |(&place, variable): (&Place, &Symbol)| {
        shown(recipe, place, has_term(&recipe.layers, place).then(|| variable.term()), variable.range)
    };
    let cell = Term::app(rule.symbol, rule.places.iter().zip(&rule.variables).map(argument));
    if rule.symbol.is_predicate() {
        let formula = without_ite(&rule.formula());
        return match formula.op {
            crate::logic::Op::Truth(holds) => {
                format!("`{cell}` {}", if holds { "holds" } else { "does not hold" })
            }
            _ => format!("`{cell}` holds exactly when `{formula}`"),
        };
    }
    let value = |entry: &Entry| shown(recipe, entry.place, entry.term.clone(), rule.symbol.range);
    let cases =
        rule.cases.iter().map(|(condition, entry)| format!("`{}` if `{condition}`, else ", value(entry)));
    format!("`{cell}` is {}`{}`", join(cases, ""), value(&rule.otherwise))
}

fn without_ite(formula: &Term) -> Term {
    formula.transform(&mut |term, args| match (&term.op, &args[..]) {
        (crate::logic::Op::Ite, [c, a, b]) => {
            Term::or([Term::and([c.clone(), a.clone()]), Term::and([c.not(), b.clone()])])
        }
        _ => term.rebuilt(args),
    })
}

/// What one new element does under one symbol: in the usual words if there are any, else rule by rule.
fn phrase(recipe: &Recipe, rules: &[Rule], holds: &dyn Fn(Term) -> bool) -> String {
    let symbol = rules[0].symbol;
    let plain = |rule: &Rule| rule.cases.is_empty().then(|| rule.otherwise.clone());
    let new = Entry { place: Some(0), term: None };
    let known = match (rules, symbol.is_predicate()) {
        ([only], true) if symbol.arity() == 1 => Some(match only.formula() {
            always if always.is_true() => format!("`{symbol}` holds of it"),
            never if never.is_false() => format!("`{symbol}` does not hold of it"),
            condition => format!("`{symbol}` holds of it when `{}`", without_ite(&condition)),
        }),
        ([only], false) if symbol.is_operation(1) && plain(only) == Some(new.clone()) => {
            Some(format!("`{symbol}` fixes it"))
        }
        ([below, above, _], true) if symbol.arity() == 2 => relation_phrase(rules, below, above, holds),
        ([right, left, _], false) if symbol.is_operation(2) => match (plain(right), plain(left)) {
            (Some(a), Some(b)) if a == new && b == new => Some(format!("it is a zero for `{symbol}`")),
            (Some(a), Some(b))
                if a.term == Some(right.variables[0].term()) && b.term == Some(left.variables[1].term()) =>
            {
                Some(format!("it is an identity for `{symbol}`"))
            }
            _ => None,
        },
        _ if symbol.is_predicate() && rules.iter().all(|rule| rule.formula().is_false()) => {
            Some(format!("`{symbol}` holds of no tuple with it"))
        }
        _ => None,
    };
    known.or_else(|| twin_phrase(rules, holds)).unwrap_or_else(|| match rules.len() {
        ..=3 => prose_list(rules.iter().take(2).map(|rule| sentence(recipe, rule)), "and"),
        _ => format!("`{symbol}` follows the recipe's rules"),
    })
}

/// The constants and parameters that the rules mention.
fn anchors(rules: &[Rule]) -> Vec<Term> {
    let is_argument = |term: &Term| {
        rules.iter().any(|rule| term.variable().is_some_and(|variable| rule.variables.contains(&variable)))
    };
    let terms = crate::logic::term::subterms(rules.iter().flat_map(Rule::terms));
    terms
        .into_iter()
        .filter(|term| term.args.is_empty() && !term.sort.is_bool() && !is_argument(term))
        .collect()
}

/// The new element stands to all others as some `p` does.
fn twin_phrase(rules: &[Rule], holds: &dyn Fn(Term) -> bool) -> Option<String> {
    let symbol = rules[0].symbol;
    let agrees = |rule: &Rule, p: &Term| {
        let args: Vec<Term> = rule
            .places
            .iter()
            .zip(&rule.variables)
            .map(|(place, x)| if place.is_some() { p.clone() } else { x.term() })
            .collect();
        let tied = args
            .iter()
            .zip(&rule.places)
            .filter(|(x, place)| place.is_none() && x.sort == p.sort)
            .map(|(x, _)| x.equals(p));
        args.iter().map(|arg| arg.sort).eq(symbol.domain.iter().copied())
            && holds(Term::or(tied.chain([rule.formula().equals(&Term::app(symbol, args.clone()))])))
    };
    let once = |rule: &&Rule| rule.places.iter().flatten().count() == 1;
    let p = anchors(rules)
        .into_iter()
        .find(|p| symbol.is_predicate() && rules.iter().filter(once).all(|rule| agrees(rule, p)))?;
    Some(format!("next to `{p}`, standing to the others under `{symbol}` as `{p}` does"))
}

/// `below` gives `R(x, new)` and `above` gives `R(new, x)`.
fn relation_phrase(
    rules: &[Rule],
    below: &Rule,
    above: &Rule,
    holds: &dyn Fn(Term) -> bool,
) -> Option<String> {
    let (relation, x) = (below.symbol, below.variables[0].term());
    let (into, out_of) =
        (below.formula(), above.formula().substitute(&above.variables[1..], std::slice::from_ref(&x)));
    let under =
        if matches!(relation.name(), "<" | "<=") { String::new() } else { format!(" under `{relation}`") };
    if let (&crate::logic::Op::Truth(from_all), &crate::logic::Op::Truth(to_all)) = (&into.op, &out_of.op) {
        let words = [
            ["unrelated to every other", "below every other"],
            ["above every other", "related to every other, both ways"],
        ];
        return Some(format!("{}{under}", words[usize::from(from_all)][usize::from(to_all)]));
    }
    anchors(rules).into_iter().find_map(|p| {
        let (before, after, same) = (relation.of([&x, &p]), relation.of([&p, &x]), x.equals(&p));
        let sides = |earlier: bool| {
            Term::and([
                into.equals(&same.ite(&Term::truth(earlier), &before)),
                out_of.equals(&same.ite(&Term::truth(!earlier), &after)),
            ])
        };
        [(true, "after"), (false, "before")]
            .into_iter()
            .find(|&(earlier, _)| holds(sides(earlier)))
            .map(|(_, word)| format!("just {word} `{p}`{under}"))
    })
}
