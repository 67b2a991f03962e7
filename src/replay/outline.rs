//! An argument taken apart into the cases that it rests on.

use crate::logic::{Problem, Property, Sort};
use crate::proof::theorems::{demands, extensions, parts};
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
        (Argument::Witnessed(all), Claim::Has(property, wrt, _)) => {
            let witnessable = if *property == Property::Polite {
                Property::FinitelyWitnessable
            } else {
                Property::StronglyFinitelyWitnessable
            };
            vec![
                (problem.clone(), has(Property::Smooth, wrt, true), &all[0]),
                (problem.clone(), has(witnessable, wrt, true), &all[1]),
            ]
        }
        (Argument::Strong(inner), Claim::Has(_, wrt, _)) => {
            vec![(problem.clone(), Claim::StrongWitness(wrt.clone(), None), inner)]
        }
        (Argument::Unicorn(all), Claim::Has(_, wrt, _)) => vec![
            (problem.clone(), has(Property::StablyInfinite, wrt, true), &all[0]),
            (problem.clone(), has(Property::Smooth, wrt, false), &all[1]),
        ],
        (Argument::Enlarged(all), Claim::Has(_, wrt, _)) => vec![
            (
                problem.clone(),
                has(Property::StablyInfinite, &Vec::from_iter(problem.sorts.clone()), true),
                &all[0],
            ),
            (extensions::enlarged(problem), has(Property::StablyFinite, wrt, true), &all[1]),
        ],
        (Argument::OneSort(sort, inner), Claim::Has(property, _, holds)) => {
            vec![(problem.clone(), has(*property, &[*sort], *holds), inner)]
        }
        (Argument::Unfolded(sizes, exact, inner), _) => {
            let unfolded =
                problem.unfolded(sizes, *exact, &crate::budget::Budget::unlimited()).ok().flatten();
            vec![(unfolded.unwrap_or_default(), claim.clone(), inner)]
        }
        (Argument::Completed(_, inner), _) => {
            vec![(demands::demands(problem).unwrap_or_default().0, claim.clone(), inner)]
        }
        (Argument::Powers(_, Some(never)), _) => {
            let sort = problem.sorts[0];
            vec![(
                problem.with([crate::logic::Term::at_least(sort, 2)]),
                Claim::NoFiniteModel(vec![sort]),
                never,
            )]
        }
        (Argument::Lemmas(lemmas, inner), _) => vec![(problem.with(lemmas.clone()), claim.clone(), inner)],
        (Argument::Copies(inner), _) => vec![(problem.clone(), Claim::Satisfiable(true), inner)],
        (Argument::Abstracted(inner), _) => vec![(extensions::abstracted(problem).0, claim.clone(), inner)],
        (Argument::Beneath(inner), _) => {
            vec![(extensions::beneath(problem).unwrap_or_default(), claim.clone(), inner)]
        }
        (Argument::BySizes(_, all), _) => {
            let (rest, sorts) =
                (extensions::without_size_schemas(problem), Vec::from_iter(problem.sorts.clone()));
            all.iter().map(|(property, own)| (rest.clone(), has(*property, &sorts, true), own)).collect()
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
