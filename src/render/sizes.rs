//! Arguments about the sizes of models, in words.

use crate::logic::symbol::Namer;
use crate::logic::{Problem, Property, Sort, Term};
use crate::proof::{Extent, SizeReason};
use crate::report::Grounds;
use crate::util::{join, prose_list};

/// A formula with more variables than this is only described.
const MOST_VARIABLES: usize = 200;

fn extent(own: &Extent, problem: &Problem) -> String {
    let size = |size: &Option<usize>| size.map_or("infinite".into(), |own| own.to_string());
    match problem.sorts.len() {
        1 => join(own.values().map(size), ""),
        _ => join(own.iter().map(|(sort, own)| format!("{sort}={}", size(own))), " "),
    }
}

/// The formula that needs so many elements.
fn needing(bound: &Extent, problem: &Problem) -> Option<Term> {
    let mut namer = Namer::avoiding(problem.symbols.iter().copied());
    let distinct = |(&sort, size): (&Sort, &Option<usize>)| {
        let count = size.filter(|&own| own <= MOST_VARIABLES)?;
        Some(Term::distinct((0..if count > 1 { count } else { 0 }).map(|_| namer.numbered("x", sort).term())))
    };
    bound.iter().map(distinct).collect::<Option<Vec<_>>>().map(Term::and)
}

pub fn grounds(
    problem: &Problem,
    property: Option<Property>,
    reason: &SizeReason,
    rest: &[String],
) -> Grounds {
    use Property::*;
    let mut grounds = Grounds::default();
    grounds.reason = match (reason, property) {
        (SizeReason::Capped(all, _), _) if all.is_empty() => "the axioms allow no finite sizes".into(),
        (SizeReason::Capped(all, _), _) => {
            format!("the finite sizes that the schemas allow go up to {}, which is too small", prose_list(all.iter().map(|own| extent(own, problem)), "or"))
        }
        (SizeReason::Powers, _) => "its clauses are Horn, and the schemas allow the sizes of infinite direct products".into(),
        (SizeReason::Ring(f), _) => {
            format!("in an infinite model the named elements form paths under `{f}`; joined into a long enough cycle, they are a model")
        }
        (SizeReason::Holds(least), Some(property)) => match property {
            Smooth => "whatever sizes are allowed, so are all larger ones".into(),
            StablyInfinite => "above any finite sizes that fit in a model, infinite ones are allowed".into(),
            FiniteModelProperty => "above any finite sizes that fit in a model, finite ones are allowed".into(),
            StablyFinite => "each infinite model has finite ones below it, as large as a formula may need".into(),
            ComputableMincard => "the allowed sizes are a set of Presburger arithmetic, whose least member above a bound can be computed".into(),
            FinitelyWitnessable => "a witness: flatten, and add as many idle variables as a finite model has elements".into(),
            StronglyFinitelyWitnessable if least.is_empty() => "a strong witness: flatten, and name enough distinct elements that all larger sizes that fit are allowed".into(),
            StronglyFinitelyWitnessable => format!(
                "a strong witness: flatten, and name {} distinct elements; from there on, all sizes that fit are allowed",
                prose_list(least.iter().map(|own| extent(own, problem)), "or")
            ),
            Convex => "alongside any literals, each sort either has one element or can be infinite, all at once".into(),
            _ => "a formula's sizes are finitely many, or all but finitely many".into(),
        },
        (SizeReason::Fails(bound, at, sort), Some(property)) => {
            grounds.formula = needing(bound, problem);
            let subject = match &grounds.formula {
                Some(formula) if formula.is_true() => "the theory".into(),
                Some(formula) => format!("`{}`", crate::logic::print::brief(formula)),
                None => format!("a formula that needs {} elements", extent(bound, problem)),
            };
            let (at, of) = (extent(at, problem), sort.filter(|_| problem.sorts.len() > 1).map_or(String::new(), |own| format!(" of sort {own}")));
            match property {
                Smooth => format!("{subject} has a model no larger than {at}, but none of exactly that size"),
                StablyInfinite => format!("{subject} has a model of size {at}, but no infinite one"),
                FiniteModelProperty | FinitelyWitnessable => format!("{subject} has a model of size {at}, but no finite one"),
                StablyFinite => format!("{subject} has a model of size {at}, but no finite one below it"),
                StronglyFinitelyWitnessable => format!(
                    "{subject} has a model of size {at}; however many of its elements a witness names, some arrangement with at least as many classes fits in a model but fills none"
                ),
                Convex => format!("{subject} implies that two of enough variables are equal, since its models are never infinite in all the sorts that can have two elements; but no two in particular are"),
                _ => format!("the sizes{of} of the models of {subject} are neither finitely many finite ones nor all but finitely many"),
            }
        }
        (_, None) => String::new(),
    };
    if matches!(reason, SizeReason::Holds(_)) && !rest.is_empty() {
        grounds.reason = format!(
            "the other axioms ask only for enough elements ({}), and {}",
            rest.join("; "),
            grounds.reason
        );
    }
    grounds
}
