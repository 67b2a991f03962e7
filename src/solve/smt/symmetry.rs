//! Symmetry breaking for ground problems whose terms range over a few constants that can be permuted
//! at will (Déharbe, Fontaine, Merz and Woltzenlogel Paleo).

use crate::budget::{Budget, Limited};
use crate::logic::term::subterms;
use crate::logic::{Op, Term};
use crate::util::{HashMap, Map, Set};

/// With fewer terms to place, the search is short anyway.
const FEWEST_TERMS: usize = 6;

/// The parts of nested conjunctions, or of nested disjunctions.
fn parts(term: &Term) -> Set<&Term> {
    let (mut found, mut seen, mut pending) = (Set::default(), Set::default(), vec![term]);
    while let Some(next) = pending.pop() {
        match next.op == term.op {
            true => pending.extend(next.args.iter().rev().filter(|&own| seen.insert(own))),
            false => drop(found.insert(next)),
        }
    }
    found
}

/// The term and the constants, if the formula says that it is one of them.
fn range(formula: &Term) -> Option<(Term, Set<Term>)> {
    let cases = Some(formula).filter(|own| own.op == Op::Or).map(parts)?;
    cases.iter().all(|own| own.op == Op::Eq).then_some(())?;
    let term = cases[0].args.iter().find(|side| cases.iter().all(|own| own.args.contains(side)))?;
    let other = |own: &&Term| {
        Some(own.args[usize::from(own.args[0] == *term)].clone())
            .filter(|own| own.symbol().is_some() && own.args.is_empty())
    };
    Some((term.clone(), cases.iter().map(other).collect::<Option<_>>()?))
}

/// Gives formulas the same number if they differ only in the order of commuting arguments.
#[derive(Default)]
struct Numbering {
    shapes: Set<(Op, Vec<usize>)>,
    images: HashMap<Term, Term>,
    done: HashMap<Term, usize>,
}

impl Numbering {
    fn number(&mut self, term: &Term, budget: &Budget) -> Limited<usize> {
        if let Some(&known) = self.done.get(term) {
            return Ok(known);
        }
        let args = if matches!(term.op, Op::And | Op::Or) {
            Vec::from_iter(parts(term))
        } else {
            term.args.iter().collect()
        };
        budget.spend(10 + 3 * args.len() as u64)?;
        let mut args = args.into_iter().map(|own| self.number(own, budget)).collect::<Limited<Vec<_>>>()?;
        if matches!(term.op, Op::And | Op::Or | Op::Eq | Op::Iff | Op::Distinct) {
            args.sort_unstable();
        }
        if matches!(term.op, Op::And | Op::Or) {
            args.dedup();
        }
        let number = self.shapes.insert_full((self.images.get(term).unwrap_or(term).op.clone(), args)).0;
        self.done.insert(term.clone(), number);
        Ok(number)
    }

    /// The number of the formula with each constant of `cycle` replaced by the next.
    fn rotated(&mut self, formula: &Term, cycle: &[Term], budget: &Budget) -> Limited<usize> {
        self.images = cycle.iter().cloned().zip(cycle.iter().cycle().skip(1).cloned()).collect();
        self.done.clear();
        self.number(formula, budget)
    }
}

/// Clauses that some model satisfies, if there is one. The sentences must be ground, over free symbols.
pub fn symmetry_breakers(sentences: &[Term], budget: &Budget) -> Limited<Vec<Term>> {
    let whole = Term::and(sentences.to_vec());
    let (mut names, mut terms_by_range) = (Set::default(), Map::<Vec<usize>, Vec<Term>>::default());
    for (term, constants) in whole.conjuncts().iter().filter_map(range) {
        let mut range: Vec<usize> = constants.into_iter().map(|own| names.insert_full(own).0).collect();
        range.sort_unstable();
        terms_by_range.entry(range).or_default().push(term);
    }
    let commonest = terms_by_range.into_iter().max_by_key(|(_, terms)| terms.len());
    let Some((range, mut terms)) =
        commonest.filter(|(range, terms)| range.len() > 2 && terms.len() >= FEWEST_TERMS)
    else {
        return Ok(Vec::new());
    };
    let (constants, mut numbering) =
        (Vec::from_iter(range.into_iter().map(|own| names[own].clone())), Numbering::default());
    let own = numbering.rotated(&whole, &[], budget)?;
    // A swap and a full cycle generate every permutation.
    if numbering.rotated(&whole, &constants[..2], budget)? != own
        || numbering.rotated(&whole, &constants, budget)? != own
    {
        return Ok(Vec::new());
    }
    let (mut used, mut breakers) = (Vec::new(), Vec::new());
    loop {
        let new_in = |term: &Term| {
            Vec::from_iter(
                subterms([term]).into_iter().filter(|own| constants.contains(own) && !used.contains(own)),
            )
        };
        budget.spend(100 * terms.len() as u64)?;
        let Some(at) = (0..terms.len()).min_by_key(|&at| (new_in(&terms[at]).len(), terms[at].depth)) else {
            break;
        };
        let term = terms.remove(at);
        used.extend(new_in(&term));
        used.extend(constants.iter().find(|own| !used.contains(own)).cloned());
        if used.len() == constants.len() {
            break;
        }
        breakers.push(term.is_one_of(&used));
    }
    Ok(breakers)
}
