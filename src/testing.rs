//! Switches for the unit tests: one engine alone, and faults in an engine. Other builds have none.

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
