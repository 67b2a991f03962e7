//! An argument taken apart into the cases that it rests on.

use crate::logic::{Problem, Property, Sort};
use crate::proof::theorems::parts;
use crate::proof::{Argument, Claim, Expansion};

fn expanded(problem: &Problem, expansion: &Expansion) -> Problem {
    let builtins = crate::logic::builtin::Builtins::new(&problem.builtins);
    problem.signature().with(
        expansion.kept.iter().filter_map(|&step| Some(expansion.steps[step].formula(&builtins)?.closed())),
    )
}

/// The cases that a case rests on, as far as they are told one by one.
pub fn below<'a>(
    problem: &Problem,
    claim: &Claim,
    argument: &'a Argument,
) -> Vec<(Problem, Claim, &'a Argument)> {
    let has = |property, wrt: &[Sort], holds| Claim::Has(property, wrt.to_vec(), holds);
    match (argument, claim) {
        (Argument::Expanded(expansion, inner), _) => {
            vec![(expanded(problem, expansion), claim.clone(), inner)]
        }
        (Argument::Axiomatised(inner), _) => {
            vec![(problem.axiomatised().unwrap_or_default(), claim.clone(), inner)]
        }
        (Argument::Vacuous(inner), _) => vec![(problem.clone(), Claim::Satisfiable(false), inner)],
        (Argument::Implied(other, inner), Claim::Has(_, wrt, holds)) => {
            vec![(problem.clone(), has(*other, wrt, *holds), inner)]
        }
        (Argument::Parts(all), Claim::Has(property, wrt, _)) => parts::relevant(problem, wrt)
            .into_iter()
            .zip(all)
            .map(|((part, own), argument)| (part, has(*property, &own, true), argument))
            .collect(),
        (Argument::Part(sort, inner, _), Claim::Has(property, wrt, _)) => {
            let own = parts::relevant(problem, wrt).into_iter().filter(|(_, own)| own.contains(sort));
            own.map(|(part, own)| (part, has(*property, &own, false), &**inner)).collect()
        }
        (Argument::EachSort(all), Claim::Has(property, wrt, _)) => wrt
            .iter()
            .zip(all)
            .map(|(&sort, argument)| (problem.clone(), has(*property, &[sort], true), argument))
            .collect(),
        (Argument::Shiny(all), Claim::Has(_, wrt, _)) => {
            [Property::Smooth, Property::StablyFinite, Property::ComputableMincard]
                .into_iter()
                .zip(&**all)
                .map(|(property, argument)| (problem.clone(), has(property, wrt, true), argument))
                .collect()
        }
        (Argument::Witnessed(all), Claim::Has(_, wrt, _)) => {
            vec![
                (problem.clone(), has(Property::Smooth, wrt, true), &all[0]),
                (problem.clone(), Claim::StrongWitness(wrt.clone(), None), &all[1]),
            ]
        }
        (Argument::OnlyInfinite(formula, model, never), Claim::OnlyInfinite(wrt) | Claim::Has(_, wrt, _)) => {
            let asked = problem.with([formula.clone()]);
            vec![
                (asked.clone(), Claim::Satisfiable(true), model),
                (asked, Claim::NoFiniteModel(wrt.clone()), never),
            ]
        }
        _ => Vec::new(),
    }
}
