//! Switches for the unit tests: one engine alone, and faults in an engine. Other builds have none.

#[cfg(test)]
mod faults;
#[cfg(test)]
mod finite;
#[cfg(test)]
mod rules;
#[cfg(test)]
mod theorems;

use crate::budget::Budget;
use crate::proof::Engine;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    /// Superposition never sees a clause.
    DroppedClause,
    /// Superposition loses a literal of a conclusion.
    DroppedLiteral,
    /// Instantiation passes over its instances.
    SkippedInstance,
    /// The SMT core gets the sign of an equation wrong.
    FlippedLiteral,
    /// The finite search overlooks a size.
    MissedModel,
    /// A reading in arithmetic is not held against an axiom.
    SkippedAxiom,
    /// A recipe's entry is changed after its proof.
    FlippedEntry,
    /// A model is called stuck without a look for an extension.
    FalselyStuck,
}

#[cfg(test)]
#[derive(Clone, Copy, Default)]
pub struct Switches {
    pub only: Option<Engine>,
    pub fault: Option<Fault>,
}

#[cfg(test)]
pub fn allows(budget: &Budget, engine: Engine) -> bool {
    budget.switches().only.is_none_or(|only| only == engine)
}

#[cfg(test)]
pub fn injects(budget: &Budget, fault: Fault) -> bool {
    budget.switches().fault == Some(fault)
}

#[cfg(not(test))]
pub fn allows(_: &Budget, _: Engine) -> bool {
    true
}

#[cfg(not(test))]
pub fn injects(_: &Budget, _: Fault) -> bool {
    false
}

/// The theory that a declaration's body gives, on top of the standard `parents`.
#[cfg(test)]
fn theory(parents: &str, body: &str) -> crate::logic::Theory {
    let extends = if parents.is_empty() { String::new() } else { format!("extends {parents}") };
    crate::session::library::parsed(&format!("theory T {extends} {{ {body} }}")).unwrap()
}

#[cfg(test)]
fn formula(theory: &crate::logic::Theory, text: &str) -> crate::logic::Term {
    use crate::syntax::{ast::Statement, parse_statement, statements};
    let text = format!("assert {text};");
    let Ok(Statement::Assert(written)) = parse_statement(&text, &statements(&text).next().unwrap()) else {
        panic!("not a formula: {text}")
    };
    crate::logic::elaborate::Scope::new(theory, &Default::default()).for_queries().formula(&written).unwrap()
}
