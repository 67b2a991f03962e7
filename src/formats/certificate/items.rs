//! How each part of an argument or proof is spelled. These names and orders are the format: a
//! change to any of them needs a new version line.

use super::words::{Item, Reader, Writer};
use crate::logic::builtin::{Builtins, Domain};
use crate::logic::schema::{Hole, Linear, Schema};
use crate::logic::theory::DeclaredWitness;
use crate::logic::tree::Tree;
use crate::logic::valuation::Definition;
use crate::logic::{Builtin, Meaning, Model, Op, Problem, Property, Rational, Sizes, Valuation, Value};
use crate::proof::laws::Law;
use crate::proof::recipe::{Entry, Layer, Recipe, Rule};
use crate::proof::theorems::classes::Class;
use crate::proof::theorems::finiteness::Fact;
use crate::proof::theorems::interpretation::{Carrier, Interpretation};
use crate::proof::theorems::products::Product;
use crate::proof::{Argument, Component, Expansion, Growth, Restriction, Step, Use};
use crate::syntax::Error;
use crate::util::{Map, Set};
use std::collections::BTreeMap;
use std::hash::Hash;
use std::sync::Arc;

/// One word each.
macro_rules! word {
    ($($type:ty, $wanted:literal, $put:expr, $get:expr;)*) => {$(
        impl Item for $type {
            fn put(&self, writer: &mut Writer) {
                writer.word($put(self));
            }

            fn get(reader: &mut Reader) -> Result<Self, Error> {
                $get(reader.word()?).ok_or_else(|| reader.unexpected($wanted))
            }
        }
    )*};
}

word! {
    usize, "a whole number", ToString::to_string, |word: &str| word.parse().ok();
        i64, "an integer", ToString::to_string, |word: &str| word.parse().ok().filter(|own: &i64| own.unsigned_abs() < 1 << 40);
u32, "an element", ToString::to_string, |word: &str| word.parse().ok();
    bool, "`true` or `false`", ToString::to_string, |word: &str| word.parse().ok();
    Property, "a property", |own: &Property| own.keyword(), Property::named;
    Rational, "a number", ToString::to_string, |word: &str| {
        let size = Some(word.trim_start_matches('-')).filter(|own| own.len() < 100_000).and_then(Rational::parse)?;
        Some(if word.starts_with('-') { -&size } else { size })
    };
}

/// In square brackets.
macro_rules! list {
    ($([$($bounds:tt)*] $type:ty, $entry:ty, $entries:expr;)*) => {$(
        impl<$($bounds)*> Item for $type {
            fn put(&self, writer: &mut Writer) {
                writer.word("[");
                self.iter().map($entries).for_each(|entry: $entry| entry.put(writer));
                writer.word("]");
            }

            fn get(reader: &mut Reader) -> Result<Self, Error> {
                reader.expect("[")?;
                std::iter::from_fn(|| (!reader.takes("]")).then(|| reader.nested(<$entry as Item>::get))).collect()
            }
        }
    )*};
}

list! {
    [T: Item + Clone] Vec<T>, T, T::clone;
    [T: Item + Clone] Box<[T]>, T, T::clone;
    [T: Item + Clone] Arc<[T]>, T, T::clone;
    [T: Item + Clone + Hash + Eq] Set<T>, T, T::clone;
    [K: Item + Clone + Hash + Eq, V: Item + Clone] Map<K, V>, (K, V), |(key, value)| (key.clone(), value.clone());
    [K: Item + Clone + Ord, V: Item + Clone] BTreeMap<K, V>, (K, V), |(key, value)| (key.clone(), value.clone());
}

/// As another type.
macro_rules! like {
    ($([$($bounds:tt)*] $type:ty, $other:ty, $to:expr, $from:expr;)*) => {$(
        impl<$($bounds)*> Item for $type {
            fn put(&self, writer: &mut Writer) {
                let other: $other = $to(self);
other.put(writer);
            }

            fn get(reader: &mut Reader) -> Result<Self, Error> {
                $from(reader.nested(<$other as Item>::get)?).ok_or_else(|| reader.unexpected("a list of another length"))
            }
        }
    )*};
}

like! {
    [T: Item + Clone] Arc<T>, T, |own: &Arc<T>| T::clone(own), |own| Some(Arc::new(own));
    [T: Item + Clone, const N: usize] [T; N], Vec<T>, |own: &[T; N]| own.to_vec(), |own: Vec<T>| own.try_into().ok();
    [T: Item + Clone] Option<T>, Vec<T>, |own: &Option<T>| Vec::from_iter(own.clone()), |mut own: Vec<T>| Some(own.pop()).filter(|_| own.is_empty());
        [] Tree, (usize, Vec<Value>), |own: &Tree| (own.constructor, own.fields.clone()), |(index, fields)| Some(Tree::new(index, fields));
[] Sizes, Map<crate::logic::Sort, usize>, |own: &Sizes| own.0.clone(), |own| Some(Sizes(own));
    [] Builtins, Vec<Builtin>, |own: &Builtins| Vec::from_iter(own.all().cloned()), |own: Vec<Builtin>| {
        Some(Builtins::new(&own)).filter(|builtins| builtins.all().count() == own.len())
    };
}

impl<A: Item, B: Item> Item for (A, B) {
    fn put(&self, writer: &mut Writer) {
        self.0.put(writer);
        self.1.put(writer);
    }

    fn get(reader: &mut Reader) -> Result<Self, Error> {
        Ok((A::get(reader)?, B::get(reader)?))
    }
}

/// The fields in order.
macro_rules! record {
    ($($type:ident { $($field:ident),* })*) => {$(
        impl Item for $type {
            fn put(&self, writer: &mut Writer) {
                $(self.$field.put(writer);)*
            }

            fn get(reader: &mut Reader) -> Result<Self, Error> {
                Ok($type { $($field: Item::get(reader)?),* })
            }
        }
    )*};
}

record! {
    Use { step, terms }
    Model { sizes, tables }
    Valuation { builtins, sizes, tables, definitions }
    Definition { parameters, body }
    Builtin { sort, domain, symbols }
        Problem { sorts, symbols, sentences, builtins, schemas }
    Schema { name, parameters, body, holes }
    Linear { constant, factors }
    DeclaredWitness { strong, variables, formula }
        Interpretation { carrier, width, natural, sizes, readings }
    Component { theory, literals, model, sorts, infinite }
    Expansion { steps, kept }
    Growth { recipes, from, small, facts }
    Restriction { witness, fallbacks }
    Recipe { layers, parameters, rules }
    Layer { sort, is_copy }
    Rule { symbol, places, variables, cases, otherwise }
    Entry { place, term }
}

/// The name of the variant, then its fields. Those after a semicolon are hints, and are left out.
macro_rules! choice {
    ($($type:ident, $wanted:literal { $($name:literal $variant:ident $(($($field:ident),* $(; $($hint:ident),*)?))? $({ $($named:ident),* })?),* $(; $other:pat)? })*) => {$(
        impl Item for $type {
            fn put(&self, writer: &mut Writer) {
                match self {
                    $($type::$variant $(($($field,)* $($($hint,)*)?))? $({ $($named),* })? => {
                        writer.word($name);
                        $($($field.put(writer);)*)?
                        $($($named.put(writer);)*)?
                    })*
                    $($other => unreachable!("what is trusted has no certificate"),)?
                }
            }

            fn get(reader: &mut Reader) -> Result<Self, Error> {
                Ok(match reader.word()? {
                    $($name => {
                        $($(let $field = Item::get(reader)?;)* $($(let $hint = Default::default();)*)?)?
                        $type::$variant $(($($field,)* $($($hint,)*)?))? $({ $($named: Item::get(reader)?),* })?
                    })*
                    _ => return Err(reader.unexpected($wanted)),
                })
            }
        }
    )*};
}

choice! {
    Op, "an operator" {
        "truth" Truth(value), "not" Not, "and" And, "or" Or, "implies" Implies, "iff" Iff, "equal" Eq,
        "distinct" Distinct, "ite" Ite, "apply" App(symbol), "variable" Var(symbol), "number" Num(value, sort),
        "forall" Forall(variables), "exists" Exists(variables), "card" AtLeast(sort, size)
    }
    Step, "a rule" {
        "premise" Premise(formula), "lemma" Lemma(formula, uses), "instance" Instance(formula, terms),
        "skolem" Skolem(formula, symbols), "define" Define(symbol, term), "law" Law(law, terms),
        "linear" Linear(summands)
    }
    Law, "a law" {
        "count" Count, "cover" Cover, "spelled" Spelled, "infinite" Infinite, "read-same" ReadSame,
        "read-other" ReadOther, "extensionality" Extensionality, "constructor" Constructor, "clash" Clash, "shape" Shape,
        "acyclic" Acyclic, "trichotomy" Trichotomy, "rounding" Rounding, "zero-product" ZeroProduct
    }
    Argument, "an argument" {
        "refutation" Refutation(; _engine, _core), "model" Model(model), "values" Values(values),
        "interpretation" Interpretation(reading), "nelson-oppen" NelsonOppen(components, classes),
        "expanded" Expanded(expansion, inner), "axiomatised" Axiomatised(inner), "vacuous" Vacuous(inner),
        "parts" Parts(all), "part" Part(sort, inner, model), "each-sort" EachSort(all),
        "implied" Implied(property, inner), "builtin" Builtin, "growth" Growth(growth),
        "stuck" Stuck(formula, model, sort; _blamed), "bounded" Bounded(sort, size, model),
        "comparison" Comparison(image, onto, model), "powers" Powers(cases, never_finite),
        "rewriting" Rewriting(rules), "lemmas" Lemmas(lemmas, inner), "recursion" Recursion(values), "completed" Completed(steps, inner), "classical" Classical(name, roles), "finiteness" Finiteness(facts),
        "only-infinite" OnlyInfinite(formula, model, inner), "baumslag-solitar" BaumslagSolitar(symbols),
        "stratified" Stratified, "restriction" Restriction(restriction), "class" Class(class), "small" Small(size),
        "ascent" Ascent(finite, bounds), "shiny" Shiny(parts), "witnessed" Witnessed(parts), "horn" Horn,
        "product" Product(rules), "split" Split(literals, cases),
        "unfolded" Unfolded(sizes, exact, inner), "copies" Copies(model), "gap" Gap(sizes, sort, model), "abstracted" Abstracted(inner),
        "beneath" Beneath(inner), "enlarged" Enlarged(parts), "idle" Idle(ascent), "strong" Strong(witness), "unicorn" Unicorn(parts),
        "one-sort" OneSort(sort, inner);
        Argument::Trusted(_) | Argument::BySizes(..)
    }
    Fact, "a fact about finite models" {
        "maximal" Maximal(relation, flipped), "highest" Highest(relation, image, flipped, strict), "last-before" LastBefore(relation),
        "bijection" Bijection(relation, flipped), "idempotent" Idempotent(operation), "inverse" Inverse(operation),
        "injection" Injection(image, variable), "surjection" Surjection(image, variable),
        "definable" Definable(formula, variables), "within" Within(guard, image, variable), "inverses" Inverses(terms, variables),
        "embedding" Embedding(image, variable), "subsemigroup" Subsemigroup(guard, variable, operation)
    }
    Class, "a class of algebras" {
        "injections" Injections, "words" Words(words, images),  "periodic" Periodic(high, low),
        "flat" Flat(left, right)
    }
    Carrier, "a structure" { "integers" Integers, "rationals" Rationals, "trees" Trees, "sets" Sets, "shifts" Shifts }
        Hole, "a place for a parameter" { "at-least" AtLeast(sort, bound), "iterate" Iterate(function, times) }
Product, "a kind of product" { "lexicographic" Lexicographic, "both" Both, "either" Either, "first" First }
    Value, "a value" {
        "truth" Truth(value), "element" Element(value), "number" Number(value), "array" Array(entries),
        "tree" Tree(tree)
    }
    Domain, "a built-in theory" {
        "reals" Reals, "ints" Ints, "rationals" Rationals, "arrays" Arrays { index, element }, "datatype" Datatype { recursive }
    }
    Meaning, "a built-in operation" {
        "less" Less, "add" Add, "subtract" Subtract, "negate" Negate, "multiply" Multiply, "divide" Divide,
        "to-real" ToReal, "floor" Floor, "select" Select, "store" Store, "constructor" Constructor(index), "selector" Selector(index, field)
    }
}
