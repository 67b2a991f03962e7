//! Theorems that carry a claim over from finitely many axioms with free symbols: to schemas, and to
//! axioms beside a built-in theory.

use super::MISMATCH;
use crate::logic::term::{sorts_of, symbols_of};
use crate::logic::{Op, Problem, Property, Sort, Symbol, Term};
use crate::proof::{Argument, Checker, Checking, Claim, Extent, SizeReason, Trust, require};
use crate::util::Set;

/// Whether the argument's theorem takes schemas into account. The others know only the sentences.
pub fn heeds_schemas(argument: &Argument, claim: &Claim) -> bool {
    use Argument::*;
    matches!(
        argument,
        Trusted(_)
            | BySizes(..)
            | Refutation(..)
            | Model(_)
            | NelsonOppen(..)
            | Unfolded(..)
            | OnlyInfinite(..)
            | Finiteness(_)
            | Vacuous(_)
            | Implied(..)
            | EachSort(_)
            | Stuck(..)
            | Gap(..)
            | Bounded(..)
            | Split(..)
            | Shiny(_)
            | Witnessed(_)
            | Ascent(_, None)
            | Idle(_)
            | Strong(_)
            | Unicorn(_)
            | OneSort(..)
            | Small(_)
    ) || matches!((argument, claim), (Builtin, Claim::NoFiniteModel(_) | Claim::Grows { .. }))
}

/// The problem with free symbols for the built-in ones and for numerals; and the sorts that must then stay as they are.
pub fn abstracted(problem: &Problem) -> (Problem, Vec<Sort>) {
    let free = &mut |term: &Term, args| match &term.op {
        Op::Num(value, sort) => Symbol::reserved(&value.to_string(), &[], *sort).term(),
        op => Term::new(op.clone(), args),
    };
    let sentences: Vec<Term> = problem.sentences.iter().map(|own| own.transform(free)).collect();
    let plain = Problem { builtins: Vec::new(), ..problem.signature() }.with(sentences);
    (plain, Problem::over(&problem.builtins).sorts.into_iter().collect())
}

/// The axioms without the built-in theories, if they speak of none, nor of a symbol over their sorts.
pub fn beneath(problem: &Problem) -> Option<Problem> {
    let built: Set<Sort> = problem.builtins.iter().map(|own| own.sort).collect();
    let is_free = |own: &Symbol| own.sorts().all(|sort| !built.contains(&sort));
    let sorts: Set<Sort> = problem.sorts.difference(&built).copied().collect();
    let is_apart = sorts_of(&problem.sentences).is_disjoint(&built)
        && symbols_of(&problem.sentences).iter().all(is_free);
    let symbols = problem.symbols.iter().copied().filter(is_free).collect();
    (is_apart && !sorts.is_empty()).then(|| Problem {
        sorts,
        symbols,
        builtins: Vec::new(),
        ..problem.clone()
    })
}

/// The models that are larger than every `card` bound.
pub fn enlarged(problem: &Problem) -> Problem {
    let floor = |&sort: &Sort| problem.thresholds(sort).last().map(|&n| Term::at_least(sort, n));
    let passed = &mut |term: &Term, args| {
        if matches!(term.op, Op::AtLeast(..)) { Term::truth(true) } else { term.rebuilt(args) }
    };
    let sentences: Vec<Term> = problem.sentences.iter().map(|own| own.transform(passed)).collect();
    problem.signature().with(sentences.into_iter().chain(problem.sorts.iter().filter_map(floor)))
}

/// Says that the sizes are below one of the extents.
pub fn below_one_of(extents: &[Extent]) -> Term {
    Term::or(
        extents
            .iter()
            .map(|own| Term::and(own.iter().filter_map(|(&sort, size)| Some(Term::at_most(sort, (*size)?))))),
    )
}

/// The problem without the schemas that only speak of sizes.
pub fn without_size_schemas(problem: &Problem) -> Problem {
    Problem {
        schemas: problem.schemas.iter().filter(|own| !own.symbols().is_empty()).cloned().collect(),
        ..problem.clone()
    }
}

impl Checker<'_, '_> {
    /// The new relations change no size, so what holds of all formulas holds of those without them.
    pub(super) fn unfolded(
        &mut self,
        problem: &Problem,
        claim: &Claim,
        sizes: &Extent,
        exact: bool,
        inner: &Argument,
    ) -> Checking {
        require(
            sizes.iter().all(|(sort, size)| problem.sorts.contains(sort) && *size != Some(0)),
            "the sorts are not the theory's",
        )?;
        let unfolded = problem.unfolded(sizes, exact, self.budget)?.ok_or(MISMATCH)?;
        let infinite: Vec<Sort> =
            sizes.iter().filter(|(_, size)| size.is_none()).map(|(&sort, _)| sort).collect();
        match claim {
            Claim::Satisfiable(true) => self.establish(&unfolded, &Claim::InfiniteIn(infinite), inner),
            Claim::Grows { sort, frozen, .. } if frozen.is_empty() => {
                self.unfolded(problem, &Claim::NoFiniteModel(vec![*sort]), sizes, exact, inner)
            }
            Claim::Has(.., false) | Claim::Grows { .. } => Err(MISMATCH),
            _ if sizes.is_empty() => self.establish(&unfolded, claim, inner),
            _ => Err(MISMATCH),
        }
    }

    pub(super) fn by_sizes(
        &mut self,
        problem: &Problem,
        reason: &SizeReason,
        parts: &[(Property, Argument)],
    ) -> Checking {
        self.trust(Trust::Presburger);
        if let SizeReason::Capped(extents, refutation) = reason {
            self.establish(&problem.with([below_one_of(extents)]), &Claim::Satisfiable(false), refutation)?;
        }
        let (rest, sorts) = (without_size_schemas(problem), Vec::from_iter(problem.sorts.clone()));
        parts.iter().try_for_each(|(property, own)| self.has(&rest, *property, &sorts, own))
    }

    pub(super) fn abstracted(&mut self, problem: &Problem, claim: &Claim, inner: &Argument) -> Checking {
        let (plain, fixed) = abstracted(problem);
        match (claim, inner) {
            (Claim::Grows { sort, frozen, by_one }, _) if !fixed.is_empty() && !fixed.contains(sort) => self
                .establish(
                    &plain,
                    &Claim::Grows { sort: *sort, frozen: [frozen.clone(), fixed].concat(), by_one: *by_one },
                    inner,
                ),
            (
                Claim::Has(Property::StablyFinite, wrt, true) | Claim::StrongWitness(wrt, None),
                Argument::Restriction(restriction),
            ) if wrt.iter().all(|sort| !fixed.contains(sort)) => self.restriction(&plain, restriction, wrt),
            _ => Err(MISMATCH),
        }
    }

    /// A formula needs only finitely many elements of the other sorts, and arrays and trees can be built over any sets.
    pub(super) fn beneath(&mut self, problem: &Problem, claim: &Claim, inner: &Argument) -> Checking {
        use Property::*;
        let Claim::Has(Smooth | StablyInfinite | StablyFinite | FiniteModelProperty, ..) = claim else {
            return Err(MISMATCH);
        };
        self.establish(&beneath(problem).ok_or(MISMATCH)?, claim, inner)
    }
}
