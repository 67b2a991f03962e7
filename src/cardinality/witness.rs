//! Strong witnesses: `F` with enough variables that every satisfiable arrangement of them has a
//! model with no other elements.
//!
//! The papers take `F` itself for the theory of equality. That is right only once every term has a
//! variable, and every sort at least one.

use super::minmods::{Minimal, minimal_vectors};
use crate::budget::{Budget, Limited, Stop};
use crate::logic::builtin::{Builtins, Domain};
use crate::logic::symbol::Namer;
use crate::logic::term::{subterms, symbols_of};
use crate::logic::{Builtin, Kind, Meaning, Op, Problem, Sizes, Sort, Term};
use crate::solve::decide;
use crate::trace::Witness;
use crate::util::{Map, pairs};

impl Witness {
    /// What is conjoined to `formula` before flattening, whatever the arrangement.
    pub fn conjunct(&self, formula: &Term, builtins: &[Builtin], namer: &mut Namer) -> Term {
        match self {
            Witness::MinimalModels => Term::truth(true),
            Witness::Builtin => Term::and([differences(formula, builtins, namer), fields(formula, builtins)]),
            Witness::Conjunct(own) => {
                let fresh: Vec<Term> =
                    own.variables.iter().map(|v| namer.like(v.name(), v.range).term()).collect();
                own.instance(&fresh)
            }
        }
    }
}

/// Names the fields of each term of a datatype that is taken apart or is not recursive. The other
/// trees can be told apart by their depths, with no further element.
fn fields(formula: &Term, builtins: &[Builtin]) -> Term {
    let (builtins, mut shapes) = (Builtins::new(builtins), Map::default());
    let mut pending: Vec<Term> = subterms([formula]).into_iter().rev().collect();
    while let Some(term) = pending.pop() {
        let is_selector = matches!(builtins.meaning_of(&term), Some(Meaning::Selector(..)));
        let is_record = builtins.domain(term.sort) == Some(Domain::Datatype { recursive: false });
        for whole in term.args.first().filter(|_| is_selector).into_iter().chain(is_record.then_some(&term)) {
            if let Some(datatype) = builtins
                .on(whole.sort)
                .filter(|_| !builtins.is_constructed(whole) && !shapes.contains_key(whole))
            {
                pending.extend(
                    datatype.constructors().flat_map(|own| datatype.rebuilt(own, whole).args.to_vec()),
                );
                shapes.insert(whole.clone(), datatype.shape(whole));
            }
        }
    }
    Term::and(shapes.into_values())
}

/// For each two arrays that `formula` compares: they are equal, or differ at a named index.
fn differences(formula: &Term, builtins: &[Builtin], namer: &mut Namer) -> Term {
    let mut parts = Vec::new();
    for atom in subterms([formula]).iter().filter(|term| matches!(term.op, Op::Eq | Op::Distinct)) {
        let Some(arrays) = builtins.iter().find(|builtin| builtin.sort == atom.args[0].sort) else {
            continue;
        };
        let Domain::Arrays { index, .. } = arrays.domain else { continue };
        for (a, b) in
            pairs(atom.args.len()).map(|(i, j)| (&atom.args[i], &atom.args[j])).filter(|(a, b)| a != b)
        {
            let (select, at) = (arrays.symbol(Meaning::Select), namer.numbered("k", index).term());
            parts.push(Term::or([a.equals(b), select.of([a, &at]).differs(&select.of([b, &at]))]));
        }
    }
    Term::and(parts)
}

/// Gives every term a variable, and each of `wrt` at least one.
pub fn flatten(formula: &Term, wrt: &[Sort], namer: &mut Namer) -> Term {
    let mut parts = Vec::new();
    let flat = formula.transform(&mut |term, args| {
        let term = Term::new(term.op.clone(), args);
        if term.sort.is_bool() || term.is_free_variable() {
            return term;
        }
        let name = namer.numbered("v", term.sort).term();
        parts.push(name.equals(&term));
        name
    });
    parts.splice(0..0, flat.conjuncts());
    let present = variables(&Term::new(Op::And, parts.clone()), wrt);
    parts.extend(
        wrt.iter()
            .filter(|&&sort| present.iter().all(|v| v.sort != sort))
            .map(|&sort| namer.numbered("v", sort).term().mention()),
    );
    Term::and(parts)
}

/// The free variables of `formula` in the given sorts.
pub fn variables(formula: &Term, sorts: &[Sort]) -> Vec<Term> {
    symbols_of([formula])
        .into_iter()
        .filter(|s| s.kind == Kind::Free && sorts.contains(&s.range))
        .map(|s| s.term())
        .collect()
}

/// The literals that say that the variables fall into exactly these classes.
pub fn arrangement(classes: &[Vec<Term>]) -> Vec<Term> {
    crate::proof::theorems::arrangement(classes, &classes.iter().map(|class| class[0].sort).collect())
}

pub fn class_counts(classes: &[Vec<Term>], sorts: &[Sort]) -> Sizes {
    sorts.iter().map(|&sort| (sort, classes.iter().filter(|class| class[0].sort == sort).count())).collect()
}

/// The variables `w1`, `w2`, ... that name the elements of minimal models.
#[derive(Default)]
pub struct Elements(pub Map<Sort, Vec<Term>>);

impl Elements {
    /// Says that, for one of the vectors, that many of the variables differ.
    pub fn at_least_one_of(&mut self, vectors: &[Sizes], namer: &mut Namer) -> Term {
        let mut enough = |(&sort, &size): (&Sort, &usize)| {
            let own = self.0.entry(sort).or_default();
            own.resize_with(own.len().max(if size > 1 { size } else { 0 }), || {
                namer.numbered("w", sort).term()
            });
            Term::distinct(own.iter().take(size).cloned())
        };
        Term::or(vectors.iter().map(|vector| Term::and(vector.0.iter().map(&mut enough))).collect::<Vec<_>>())
    }
}

pub fn strong_witness(
    theory: &Problem,
    formula: &Term,
    wrt: &[Sort],
    witness: &Witness,
    budget: &Budget,
) -> Limited<Term> {
    let mut namer = Namer::avoiding(theory.symbols.iter().copied().chain(symbols_of([formula])));
    let conjunct = witness.conjunct(formula, &theory.builtins, &mut namer);
    let flat = flatten(&Term::and([formula.clone(), conjunct]), wrt, &mut namer);
    if !matches!(witness, Witness::MinimalModels) {
        return Ok(flat);
    }
    let mut cases = Vec::new();
    needs(&theory.with([flat.clone()]), wrt, &variables(&flat, wrt), &mut Vec::new(), &mut cases, budget)?;
    let mut elements = Elements::default();
    let cases = cases.iter().map(|(literals, vectors)| {
        Term::and(literals.clone()).implies(&elements.at_least_one_of(vectors, &mut namer))
    });
    Ok(Term::and(flat.conjuncts().into_iter().chain(cases)))
}

/// Collects the satisfiable arrangements that have too few classes for a model, with their minimal vectors.
fn needs(
    problem: &Problem,
    wrt: &[Sort],
    rest: &[Term],
    classes: &mut Vec<Vec<Term>>,
    cases: &mut Vec<(Vec<Term>, Vec<Sizes>)>,
    budget: &Budget,
) -> Limited<()> {
    let literals = arrangement(classes);
    let arranged = problem.with(literals.clone());
    if !decide(&arranged, budget)?.is_sat() {
        return Ok(());
    }
    let Some((variable, rest)) = rest.split_first() else {
        let Minimal::Vectors(vectors) = minimal_vectors(&arranged, wrt, budget).0 else {
            return budget.poll().and(Err(Stop::Effort));
        };
        if !vectors.iter().any(|vector| vector.fits_in(&class_counts(classes, wrt))) {
            cases.push((literals, vectors));
        }
        return Ok(());
    };
    for index in 0..classes.len() {
        if classes[index][0].sort == variable.sort {
            classes[index].push(variable.clone());
            needs(problem, wrt, rest, classes, cases, budget)?;
            classes[index].pop();
        }
    }
    classes.push(vec![variable.clone()]);
    needs(problem, wrt, rest, classes, cases, budget)?;
    classes.pop();
    Ok(())
}
