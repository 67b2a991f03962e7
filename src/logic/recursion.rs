//! Axioms that define functions and predicates by structural recursion on datatypes.

use super::builtin::Builtins;
use super::rewrite::{apply, is_linear, renaming, unify};
use super::term::{subterms, symbols_of};
use super::{Op, Problem, Symbol, Term};
use crate::budget::{Budget, Limited};
use crate::util::Set;

/// A symbol on patterns of constructors and distinct variables, and its value there.
pub struct Equation {
    pub call: Term,
    pub body: Term,
}

/// The conjuncts, with universal quantifiers in front of them dropped.
fn matrices(sentence: &Term) -> Vec<Term> {
    let own = |part: Term| if let Op::Forall(_) = part.op { matrices(&part.args[0]) } else { vec![part] };
    sentence.conjuncts().into_iter().flat_map(own).collect()
}

fn equation(matrix: &Term, builtins: &Builtins, budget: &Budget) -> Limited<Option<Equation>> {
    let (atom, positive) = matrix.literal();
    let sides = match (&matrix.op, &*matrix.args) {
        (Op::Eq | Op::Iff, [a, b]) => vec![(a, b.clone()), (b, a.clone())],
        _ => vec![(atom, Term::truth(positive))],
    };
    for (call, body) in sides {
        let is_pattern = |own: &Term| own.variable().is_some() || builtins.is_constructed(own);
        if call.symbol().is_some_and(|own| own.arity() > 0 && builtins.meaning(own).is_none())
            && subterms(&*call.args).iter().all(is_pattern)
            && !body.has_quantifier
            && body.unbound.iter().all(|own| call.unbound.contains(own))
            && is_linear(call, budget)?
        {
            return Ok(Some(Equation { call: call.clone(), body }));
        }
    }
    Ok(None)
}

/// The equations and the ground sentences, if the equations say all the rest, do not overlap, and
/// recurse on ever smaller trees. Any structure can then be changed on their symbols to satisfy them.
pub fn definitions(problem: &Problem, budget: &Budget) -> Limited<Option<(Vec<Equation>, Vec<Term>)>> {
    let (builtins, mut equations) = (Builtins::new(&problem.builtins), Vec::<Equation>::new());
    let (ground, open): (Vec<Term>, Vec<Term>) =
        problem.sentences.iter().flat_map(matrices).partition(Term::is_ground);
    for matrix in open.iter().chain(&ground) {
        let mut found = equation(matrix, &builtins, budget)?;
        for other in &equations {
            if let Some(Equation { call, .. }) = &found
                && unify(&apply(call, &renaming(call)), &other.call, budget)?.is_some()
            {
                found = None;
            }
        }
        match found {
            None if !matrix.is_ground() => return Ok(None),
            // A ground equation is a base case only if it calls nothing.
            Some(own)
                if matrix.is_ground()
                    && symbols_of([&own.body])
                        .iter()
                        .any(|&f| f.arity() > 0 && builtins.meaning(f).is_none()) => {}
            _ => equations.extend(found),
        }
    }
    let mut pending: Set<Symbol> = equations.iter().filter_map(|own| own.call.symbol()).collect();
    let descends = |f: Symbol, position: usize, pending: &Set<Symbol>| {
        equations.iter().filter(|own| own.call.symbol() == Some(f)).all(|Equation { call, body }| {
            let smaller = subterms(&*call.args[position].args);
            subterms([body]).iter().all(|own| match own.symbol() {
                Some(g) if g == f => smaller.contains(&own.args[position]),
                other => other.is_none_or(|g| !pending.contains(&g)),
            })
        })
    };
    while let Some(&next) =
        pending.iter().find(|f| (0..f.arity()).any(|position| descends(**f, position, &pending)))
    {
        budget.spend(100 * equations.len() as u64)?;
        pending.shift_remove(&next);
    }
    Ok(pending.is_empty().then_some((equations, ground)))
}
