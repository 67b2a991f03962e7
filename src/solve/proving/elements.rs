//! What `card` atoms mean, as clauses with proofs.
//!
//! Each sort gets a sequence of elements, each new unless the earlier ones are all there is. Then
//! `card >= n` says that the first n differ, and its negation that the first n - 1 are all. The
//! sequence starts with terms that are known to differ, which breaks the symmetry.

use super::Builder;
use crate::budget::{Budget, Limited};
use crate::logic::model::only_these;
use crate::logic::term::{subterms, symbols_of, variables};
use crate::logic::{Op, Problem, Sort, Symbol, Term};
use crate::proof::laws::Law;
use crate::proof::{Step, Use};
use crate::solve::finite::Finder;
use crate::util::{HashMap, Map, Set, pairs};

/// A larger bound is only compared with other bounds.
const MOST_ELEMENTS: usize = 40;

/// The steps that give a meaning to the `card` atoms of the `given` steps.
pub fn of_card(
    builder: &mut Builder,
    given: &[usize],
    problem: &Problem,
    budget: &Budget,
) -> Limited<Vec<usize>> {
    let mut thresholds: Map<Sort, Vec<usize>> = Map::default();
    for term in subterms(given.iter().map(|&step| &builder.formulas[step])) {
        if let Op::AtLeast(sort, n) = term.op {
            thresholds.entry(sort).or_default().push(n);
        }
    }
    let mut steps = Vec::new();
    for (sort, mut sizes) in thresholds {
        sizes.sort_unstable();
        let atom = |n: usize| Term::at_least(sort, n);
        if builder.builtins.on(sort).is_some_and(|builtin| builtin.is_infinite()) {
            steps.extend(sizes.iter().map(|&n| builder.add(Step::Law(Law::Infinite, vec![atom(n)]))));
            continue;
        }
        steps.extend(
            sizes
                .windows(2)
                .map(|pair| builder.lemma(Term::or([atom(pair[1]).not(), atom(pair[0])]), Vec::new())),
        );
        let (mut elements, differences) = clique(builder, given, sort, sizes[sizes.len() - 1], budget)?;
        // Terms that provably differ make for a direct count, which is much the shortest proof.
        let is_needed = sizes.iter().any(|&n| {
            elements.len() < n
                && n <= MOST_ELEMENTS
                && given.iter().any(|&step| builder.formulas[step] == atom(n).not())
        });
        let implied = if is_needed { implied_clique(problem, sort, budget)? } else { Vec::new() };
        for n in sizes.extract_if(.., |n| (elements.len() + 1..=implied.len()).contains(n)) {
            let count = builder.add(Step::Law(Law::Count, implied[..n].to_vec()));
            let clause =
                Term::or([atom(n)].into_iter().chain(pairs(n).map(|(i, j)| implied[i].equals(&implied[j]))));
            steps.push(builder.lemma(clause, vec![count.into()]));
        }
        let known = elements.len().max(1);
        elements.resize_with(known, || Symbol::fresh("e", &[], sort).term());
        // For each further element: that the earlier ones are all, and the step that introduces it.
        let mut further: Vec<(Term, usize)> = Vec::new();
        let (mut earlier, [x]) = (known, variables(sort));
        for n in sizes.into_iter().filter(|&n| n <= MOST_ELEMENTS.max(known + 1)) {
            budget.spend(100 * (n * n) as u64)?;
            if n <= known {
                let count = builder.add(Step::Law(Law::Count, elements[..n].to_vec()));
                steps.push(builder.lemma(atom(n), [&differences[..], &[count.into()]].concat()));
                continue;
            }
            while elements.len() < n {
                let (all, next) = (only_these(&elements), Symbol::fresh("e", &[], sort));
                further.push((all.clone(), builder.add(Step::Skolem(all, vec![next]))));
                elements.push(next.term());
            }
            for (j, (all, introduction)) in
                (known..n).zip(&further).skip(std::mem::replace(&mut earlier, n) - known)
            {
                let uses = vec![
                    builder.add(Step::Law(Law::Cover, vec![all.clone()])).into(),
                    Use::from(*introduction),
                ];
                steps.extend((0..j).map(|i| {
                    builder.lemma(Term::or([atom(n).not(), elements[j].differs(&elements[i])]), uses.clone())
                }));
            }
            let mut uses = differences.clone();
            for (all, introduction) in &further[..n - 1 - known] {
                uses.extend(
                    [builder.add(Step::Instance(all.clone(), vec![x.clone()])), *introduction].map(Use::from),
                );
            }
            uses.push(
                builder
                    .add(Step::Law(Law::Count, [&elements[..n - 1], std::slice::from_ref(&x)].concat()))
                    .into(),
            );
            steps.push(builder.lemma(
                Term::or([atom(n)].into_iter().chain(elements[..n - 1].iter().map(|own| x.equals(own)))),
                uses,
            ));
        }
    }
    Ok(steps)
}

/// Terms of the problem that the model finder sees to differ in every model.
fn implied_clique(problem: &Problem, sort: Sort, budget: &Budget) -> Limited<Vec<Term>> {
    let Some(plain) = problem.axiomatised() else { return Ok(Vec::new()) };
    let finder = budget.turn(crate::effort::GLANCE, |budget| Finder::new(&plain, budget))?;
    let mut clique = finder.and_then(|mut finder| finder.cliques.swap_remove(&sort)).unwrap_or_default();
    clique.retain(|term| symbols_of([term]).is_subset(&problem.symbols));
    Ok(clique)
}

/// Up to `most` terms that differ outright, and the steps that say so.
fn clique(
    builder: &Builder,
    given: &[usize],
    sort: Sort,
    most: usize,
    budget: &Budget,
) -> Limited<(Vec<Term>, Vec<Use>)> {
    let mut neighbours: Map<&Term, HashMap<&Term, usize>> = Map::default();
    for &step in given.iter().filter(|&&step| builder.formulas[step].is_ground()) {
        let (atom, positive) = builder.formulas[step].literal();
        if matches!((&atom.op, positive), (Op::Eq, false) | (Op::Distinct, true)) && atom.args[0].sort == sort
        {
            for (a, b) in pairs(atom.args.len().min(most))
                .map(|(i, j)| (&atom.args[i], &atom.args[j]))
                .filter(|(a, b)| a != b)
            {
                budget.spend(10)?;
                neighbours.entry(a).or_default().insert(b, step);
                neighbours.entry(b).or_default().insert(a, step);
            }
        }
    }
    neighbours.sort_by_cached_key(|_, own| std::cmp::Reverse(own.len()));
    let mut best: Vec<&Term> = Vec::new();
    for &first in neighbours.keys().take(30) {
        let mut clique = vec![first];
        for (&term, own) in &neighbours {
            budget.spend(2)?;
            clique.extend(
                (clique.len() < most && clique.iter().all(|member| own.contains_key(member))).then_some(term),
            );
        }
        best = if clique.len() > best.len() { clique } else { best };
    }
    let steps: Set<usize> = pairs(best.len()).map(|(i, j)| neighbours[best[i]][best[j]]).collect();
    Ok((best.into_iter().cloned().collect(), steps.into_iter().map(Use::from).collect()))
}
