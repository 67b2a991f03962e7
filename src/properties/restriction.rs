//! Finds fallbacks with which a model can be cut down to a finite set of its elements.

use crate::budget::{Budget, Limited};
use crate::effort;
use crate::logic::term::terms_of;
use crate::logic::theory::DeclaredWitness;
use crate::logic::valuation::Definition;
use crate::logic::{Problem, Sort, Symbol, Term};
use crate::proof::Restriction;
use crate::proof::theorems::restriction::{Subset, conservative};
use crate::solve::entails;
use crate::util::{Map, Set, choices};

const MOST_ATTEMPTS: usize = 12;

/// Shows that `witness` is strong.
pub fn restricts(
    theory: &Problem,
    witness: &DeclaredWitness,
    wrt: &[Sort],
    budget: &Budget,
) -> Limited<Option<Restriction>> {
    if !theory.is_plain()
        || witness.formula.has_quantifier
        || !entails(theory, &conservative(witness), effort::WITNESS, budget)?
    {
        return Ok(None);
    }
    let subset = Subset::new(witness, wrt);
    let functions: Vec<(Symbol, Vec<Symbol>)> =
        subset.leaving(theory).into_iter().map(|f| (f, f.parameters())).collect();
    let options: Vec<Vec<Term>> =
        functions.iter().map(|(f, parameters)| fallbacks(*f, &terms_of(parameters), &subset.named)).collect();
    // The same kind of fallback for every function comes first.
    let alike = (0..4).map(|rank| options.iter().map(|own| own[rank.min(own.len() - 1)].clone()).collect());
    let attempts: Set<Vec<Term>> = alike.chain(choices(&options).take(MOST_ATTEMPTS)).collect();
    'attempts: for bodies in attempts.into_iter().take(MOST_ATTEMPTS) {
        let fallbacks: Map<Symbol, Definition> = functions
            .iter()
            .zip(bodies)
            .map(|((f, parameters), body)| (*f, Definition { parameters: parameters.clone(), body }))
            .collect();
        for axiom in &theory.sentences {
            let (premises, goal) = subset.obligation(theory, axiom, &fallbacks);
            if !entails(&premises, &goal, effort::RESTRICTION, budget)? {
                continue 'attempts;
            }
        }
        return Ok(Some(Restriction { witness: witness.clone(), fallbacks }));
    }
    Ok(None)
}

fn fallbacks(symbol: Symbol, args: &[Term], named: &Set<Term>) -> Vec<Term> {
    let named: Vec<&Term> = named.iter().filter(|term| term.sort == symbol.range).take(3).collect();
    let own: Vec<&Term> = args.iter().filter(|arg| arg.sort == symbol.range).collect();
    // Something other than the argument.
    let other = own.first().zip(named.get(1)).map(|(arg, second)| arg.equals(named[0]).ite(second, named[0]));
    [named[0]]
        .into_iter()
        .chain(own.iter().copied())
        .cloned()
        .chain(other)
        .chain(named[1..].iter().copied().cloned())
        .collect()
}
