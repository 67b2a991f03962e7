//! Nelson and Oppen's method, as Tinelli and Harandi prove it: disjoint, stably infinite theories
//! need agree only on the equalities between shared variables, since all can take an infinite model.
//!
//! `nelson_oppen` guesses those equalities. `propagation` assumes none, so that each core reads as an
//! implied equality or, in a theory that is not convex, as a case split.

use super::search::Protocol;
use super::{Licence, Precondition, Query};
use crate::budget::Budget;
use crate::logic::Property;

pub fn precondition(query: &Query, budget: &Budget) -> Precondition {
    query.needs_disjoint()?;
    all_stably_infinite(query, budget)
}

pub fn all_stably_infinite(query: &Query, budget: &Budget) -> Precondition {
    if !query.bounded_sorts().is_empty() {
        return Err(crate::trace::Missing::Card);
    }
    let mut licence = Licence::default();
    (0..query.parts.len()).try_for_each(|part| {
        query.establish(part, Property::StablyInfinite, &mut licence, &budget.share(2))
    })?;
    Ok(licence)
}

pub struct Equalities {
    pub propagates: bool,
}

impl Protocol for Equalities {
    fn propagates(&self) -> bool {
        self.propagates
    }
}
