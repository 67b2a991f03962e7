//! Infinite models as definitions that can be read, and the theorems that are cited.

use crate::logic::rewrite::Rule;
use crate::logic::symbol::variable_name;
use crate::logic::{Kind, Property, Symbol, Term};
use crate::proof::theorems::classes::Class;
use crate::proof::theorems::classical::{Classical, Scope};
use crate::proof::theorems::finiteness::Fact;
use crate::proof::theorems::interpretation::{Carrier, Interpretation};
use crate::util::join;

pub fn interpretation(model: &Interpretation) -> String {
    let elements = match model.carrier {
        Carrier::Integers if model.natural => "the naturals",
        Carrier::Integers => "the integers",
        Carrier::Rationals => "the rationals",
        Carrier::Trees => "the finite binary trees",
        Carrier::Sets => "the hereditarily finite sets",
        Carrier::Shifts => "the operators on sequences that the shifts `up` and `down` generate",
    };
    let reading = |(&symbol, own): (&Symbol, &Vec<crate::logic::valuation::Definition>)| {
        let args = symbol
            .domain
            .iter()
            .enumerate()
            .map(|(at, &sort)| Symbol::bound(&variable_name(at), sort).term());
        let bodies = join(own.iter().map(|own| &own.body), ", ");
        format!(
            ", `{}` as `{}`",
            Term::app(symbol, args),
            if own.len() > 1 { format!("({bodies})") } else { bodies }
        )
    };
    format!(
        "{} model takes {}{elements}{}{}",
        if model.sizes.0.is_empty() { "an infinite" } else { "a" },
        if model.width > 1 { "pairs x = (x1, x2) of " } else { "" },
        join(model.sizes.0.iter().map(|(sort, size)| format!(", those below {size} for {sort}")), ""),
        join(model.readings.iter().filter(|(symbol, _)| symbol.kind != Kind::Internal).map(reading), "")
    )
}

pub fn rewriting(rules: &[Rule]) -> String {
    let shown = join(rules.iter().map(|(left, right)| format!("`{left}` to `{right}`")), ", ");
    format!(
        "the terms are a model, where two are equal if they rewrite to the same one by the confluent rules from {shown}"
    )
}

pub fn classical(name: &str, property: Option<Property>) -> String {
    match Classical::named(name) {
        Some(Classical { infinite: Some(why), .. }) if property == Some(Property::StablyInfinite) => {
            why.to_string()
        }
        Some(own) if own.scope == Scope::LocallyFinite => format!("it is locally finite: {}", own.finite),
        other => other.map_or(name, |own| own.finite).into(),
    }
}

pub fn class(class: &Class) -> &'static str {
    match class {
        Class::Injections => "a finite partial injection extends to a permutation",
        Class::Words(..) => "it is locally finite: long compositions of its functions equal shorter ones",
        Class::Periodic(..) => {
            "it is locally finite: the operation is associative and commutative, and powers repeat"
        }
        Class::Flat(..) => "it is locally finite: every product of three equals a shorter one",
    }
}

pub fn fact(fact: &Fact) -> String {
    match fact {
        Fact::Maximal(r, flipped) => format!(
            "the transitive relation `{r}` has {} elements",
            if *flipped { "minimal" } else { "maximal" }
        ),
        Fact::Definable(formula, [x, y]) => {
            format!("the transitive relation `{formula}` from {x} to {y} has maximal elements")
        }
        Fact::Highest(r, image, flipped, _) if image.variable().is_some() => {
            self::fact(&Fact::Maximal(*r, *flipped))
        }
        Fact::Highest(r, f, flipped, _) => {
            format!(
                "some value of `{f}` is {} among them in the transitive relation `{r}`",
                if *flipped { "minimal" } else { "maximal" }
            )
        }
        Fact::LastBefore(r) => format!("the transitive relation `{r}` has a last element before any other"),
        Fact::Bijection(r, _) => format!("`{r}` is one-to-one, so if it is total it is onto"),
        Fact::Idempotent(f) => format!("the semigroup `{f}` has an idempotent"),
        Fact::Subsemigroup(guard, _, f) => {
            format!("the semigroup under `{f}` of those with `{guard}` is empty or has an idempotent")
        }
        Fact::Inverse(f) => format!("a one-sided inverse under `{f}` is two-sided"),
        Fact::Inverses([inner, outer], [x, y]) => format!(
            "the map from {x} to `{inner}` undoes the one from {y} to `{outer}`, as it is undone by it"
        ),
        Fact::Injection(image, _) => format!("the injection `{image}` is onto"),
        Fact::Within(guard, image, _) => format!("the injection `{image}` is onto where `{guard}` holds"),
        Fact::Surjection(image, _) => format!("the surjection `{image}` is one-to-one"),
        Fact::Embedding(image, x) => {
            format!("`{image}` cannot be one-to-one on the infinite sort {}", x.range)
        }
    }
}
