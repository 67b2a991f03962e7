//! Which cycles of one unary function are surely models. On a cycle of length k, an element is a number
//! below k and the function adds 1; an equation says that k divides a difference. Presburger arithmetic
//! can tell that only for small multiples, so elsewhere each equation is taken the way that is worse for the axiom.

use super::automaton::{Automaton, Space};
use crate::budget::{Budget, Limited, Stop};
use crate::logic::schema::{Hole, Schema};
use crate::logic::{Op, Problem, Symbol, Term};

const MOST_VARIABLES: usize = 4;
/// The variable for the length; those of the parameters and then of the quantifiers follow.
const LENGTH: usize = 0;

type Sum = (Vec<(usize, i64)>, i64);

struct Ring<'a> {
    space: Space<'a>,
    schema: Option<&'a Schema>,
    /// For each variable after the length, its symbol; none for a parameter.
    bound: Vec<Option<Symbol>>,
}

/// Whether there are cycles of unbounded length that are models. The problem's one symbol must be a unary function.
pub fn has_long_cycles(problem: &Problem, budget: &Budget) -> Limited<bool> {
    let parameters = problem.schemas.iter().map(|own| own.parameters.len()).max().unwrap_or(0);
    let space = Space { variables: 1 + parameters + MOST_VARIABLES, budget };
    let surely = |(sentence, schema): (&Term, Option<&Schema>)| {
        let least = schema.map_or(Vec::new(), Schema::least);
        let body = Ring { space, schema, bound: vec![None; least.len()] }.surely(sentence, true)?;
        let in_range =
            least.iter().enumerate().map(|(index, &own)| space.at_most(&[(1 + index, -1)], -(own as i64)));
        Ok(space.exists(1..=least.len(), space.all(in_range.chain([Ok(body.not())]))?)?.not())
    };
    let all = problem
        .sentences
        .iter()
        .map(|own| (own, None))
        .chain(problem.schemas.iter().map(|own| (&own.body, Some(own))));
    let longer = space.all(all.map(surely).chain([space.at_most(&[(1, 1), (LENGTH, -1)], -1)]))?;
    Ok(space.exists([LENGTH], longer)?.not().is_empty())
}

impl Ring<'_> {
    fn sum(&self, term: &Term) -> Limited<Sum> {
        if let Some(at) = self.bound.iter().rposition(|own| own.is_some() && *own == term.variable()) {
            return Ok((vec![(1 + at, 1)], 0));
        }
        let (Some(symbol), [inner]) = (term.symbol(), &*term.args) else { return Err(Stop::Effort) };
        let (mut summands, constant) = self.sum(inner)?;
        let Some(Hole::Iterate(_, times)) = self.schema.and_then(|own| own.holes.get(&symbol)) else {
            return Ok((summands, constant + 1));
        };
        summands.extend(times.factors.iter().enumerate().map(|(index, &own)| (1 + index, own as i64)));
        Ok((summands, constant + times.constant))
    }

    /// Values for which the formula surely has this truth value.
    fn surely(&mut self, formula: &Term, holds: bool) -> Limited<Automaton> {
        let (space, args) = (self.space, &formula.args);
        let signed = |set: Automaton| if holds { set } else { set.not() };
        match (&formula.op, formula.symbol().and_then(|own| self.schema?.holes.get(&own))) {
            (Op::Truth(own), _) => space.constant(*own == holds),
            (Op::Not, _) => self.surely(&args[0], !holds),
            (Op::Implies, _) => self.surely(&Term::or([args[0].not(), args[1].clone()]), holds),
            (Op::Iff, _) => {
                self.surely(&Term::and([args[0].implies(&args[1]), args[1].implies(&args[0])]), holds)
            }
            (Op::Distinct, _) => self.surely(&crate::logic::clause::differences(args, space.budget)?, holds),
            (Op::And | Op::Or, _) => {
                let needs_all = (formula.op == Op::And) == holds;
                let flip = |set: Automaton| if needs_all { set } else { set.not() };
                space.all(args.iter().map(|own| self.surely(own, holds).map(flip))).map(flip)
            }
            (Op::AtLeast(_, n), _) => space.at_most(&[(LENGTH, -1)], -(*n as i64)).map(signed),
            (_, Some(Hole::AtLeast(_, bound))) => {
                let summands = bound.factors.iter().enumerate().map(|(index, &own)| (1 + index, own as i64));
                space
                    .at_most(&summands.chain([(LENGTH, -1)]).collect::<Vec<_>>(), -bound.constant)
                    .map(signed)
            }
            (Op::Forall(variables) | Op::Exists(variables), _) if self.bound.len() + 1 < space.variables => {
                let (universal, variable) = (matches!(formula.op, Op::Forall(_)), 1 + self.bound.len());
                self.bound.push(Some(variables[0]));
                let body = self.surely(&Term::quantified(universal, &variables[1..], args[0].clone()), holds);
                self.bound.pop();
                let flip = |set: Automaton| if universal == holds { set.not() } else { set };
                space
                    .exists(
                        [variable],
                        space.and(&flip(body?), &space.at_most(&[(variable, 1), (LENGTH, -1)], -1)?)?,
                    )
                    .map(flip)
            }
            (Op::Eq, _) => {
                let ((mut summands, left), (others, right)) = (self.sum(&args[0])?, self.sum(&args[1])?);
                summands.extend(others.iter().map(|&(own, factor)| (own, -factor)));
                // The difference is at most this many lengths, and so much more.
                let at_most = |lengths: i64, more: i64| {
                    space.at_most(&[&summands[..], &[(LENGTH, -lengths)]].concat(), right - left + more)
                };
                let is_no_multiple = space.all(
                    [-1, 0, 1].map(|lengths| space.or(&at_most(lengths, -1)?, &at_most(lengths, 0)?.not())),
                )?;
                if holds {
                    Ok(is_no_multiple.not())
                } else {
                    space.all([Ok(is_no_multiple), at_most(2, -1), Ok(at_most(-2, 0)?.not())])
                }
            }
            _ => Err(Stop::Effort),
        }
    }
}
