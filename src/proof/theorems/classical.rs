//! Theorems of algebra that are cited, not proved. Each is about a class whose laws are in
//! `classical.thy`, and applies when those are proved of a theory's symbols, whatever they are called.

use super::{MISMATCH, clauses, fragment, is_about};
use crate::logic::declare::extend;
use crate::logic::term::symbols_of;
use crate::logic::theory::Translation;
use crate::logic::{Clause, Op, Problem, Property, Sort, Symbol, Term, Theory};
use crate::proof::{Checker, Checking, Purpose, require};
use crate::syntax::ast::Statement;
use crate::syntax::{parse_statement, statements};
use crate::util::{Map, Set};
use std::sync::LazyLock;

/// Which further axioms with variables a theorem can bear. Ground ones count as part of the formula.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// Any clauses: finitely many elements generate a finite algebra.
    LocallyFinite,
    /// Disjunctions of equations: finite quotients keep finitely many elements apart.
    ResiduallyFinite,
    /// None: a finite part of a table lies in a finite member of the class.
    Exact,
    /// Clauses without predicates.
    Equational,
    /// Clauses with the class's predicate and no equality.
    Logical,
}

pub struct Classical {
    /// Of a theory in `classical.thy`.
    pub name: &'static str,
    pub scope: Scope,
    /// Why its theories are stably finite.
    pub finite: &'static str,
    /// Why they are stably infinite, for a class that is [`Scope::Exact`].
    pub infinite: Option<&'static str>,
}

const fn class(name: &'static str, scope: Scope, finite: &'static str) -> Classical {
    Classical { name, scope, finite, infinite: None }
}

const BURNSIDE: &str =
    "finitely generated groups of exponent 3, 4 or 6 are finite (Burnside; Sanov; M. Hall)";
const FIELDS: &str = "invert the differences of the named elements; the ring that these generate has a finite field as a quotient";
const DIEGO: &str = "finitely generated Hilbert algebras are finite (Diego)";
const EVANS: &str = "a finite partial Latin square lies in a finite Latin square (Evans)";
const TREASH: &str = "a finite partial Steiner triple system lies in a finite complete one (Treash)";

pub const CLASSES: &[Classical] = {
    use Scope::*;
    &[
        class(
            "Permutations",
            Equational,
            "an endless orbit of the permutation can be closed into a long cycle, which no axiom can tell from it",
        ),
        class("Bands", LocallyFinite, "finitely generated idempotent semigroups are finite (Green and Rees)"),
        class(
            "CommutativeSemigroups",
            ResiduallyFinite,
            "finitely generated commutative semigroups are residually finite (Malcev)",
        ),
        class("AbelianGroups", ResiduallyFinite, "finitely generated abelian groups are residually finite"),
        class("CubicMonoids", LocallyFinite, BURNSIDE),
        class("QuarticMonoids", LocallyFinite, BURNSIDE),
        class("ExponentThree", LocallyFinite, BURNSIDE),
        class("ExponentFour", LocallyFinite, BURNSIDE),
        class("ExponentSix", LocallyFinite, BURNSIDE),
        class(
            "NilpotentGroups",
            ResiduallyFinite,
            "finitely generated nilpotent groups are residually finite (Hirsch)",
        ),
        class("DistributiveLattices", LocallyFinite, "finitely generated distributive lattices are finite"),
        class(
            "Lattices",
            Exact,
            "the joins of finitely many elements and their meet form a finite lattice that keeps their table",
        ),
        class(
            "BoundedLattices",
            Exact,
            "the joins of finitely many elements and the bounds form a finite lattice that keeps their table",
        ),
        class("BooleanAlgebras", LocallyFinite, "finitely generated Boolean algebras are finite"),
        class("DeMorganAlgebras", LocallyFinite, "finitely generated De Morgan algebras are finite"),
        class(
            "BooleanSemirings",
            LocallyFinite,
            "products are idempotent and sums repeat, so there are finitely many polynomials",
        ),
        class("BooleanRings", LocallyFinite, "finitely generated Boolean rings are finite"),
        class(
            "CubicRings",
            LocallyFinite,
            "finitely generated rings in which x * x * x = x are finite (Jacobson)",
        ),
        class(
            "CommutativeRings",
            ResiduallyFinite,
            "finitely generated commutative rings are residually finite",
        ),
        Classical {
            infinite: Some("an integral domain lies in its ring of polynomials"),
            ..class("Domains", Exact, FIELDS)
        },
        Classical {
            infinite: Some("a field lies in its field of rational functions"),
            ..class("Fields", Exact, FIELDS)
        },
        class(
            "HeytingAlgebras",
            Exact,
            "a finite part of a Heyting algebra lies in a finite one (McKinsey and Tarski)",
        ),
        class(
            "ModalAlgebras",
            Exact,
            "a finite part of a modal algebra lies in a finite one, by filtration (Lemmon)",
        ),
        class(
            "InteriorAlgebras",
            Exact,
            "a finite part of an interior algebra lies in a finite one (McKinsey)",
        ),
        class(
            "MvAlgebras",
            Exact,
            "a finite part of an MV-algebra lies in a finite one (Blok and Ferreirim)",
        ),
        class("TarskiAlgebras", LocallyFinite, DIEGO),
        class("HilbertAlgebras", LocallyFinite, DIEGO),
        class(
            "ImplicationalCalculi",
            Logical,
            "finitely many letters make finitely many implications up to equivalence (Diego); keep one of each, and the named elements",
        ),
        class("MedianAlgebras", LocallyFinite, "median algebras lie in powers of the one with two elements"),
        class("LeftQuasigroups", Exact, "each row of a finite partial table extends to a permutation"),
        class("Quasigroups", Exact, EVANS),
        class("Loops", Exact, EVANS),
        class(
            "IdempotentQuasigroups",
            Exact,
            "a finite partial idempotent Latin square lies in a finite complete one (Lindner)",
        ),
        class(
            "SymmetricQuasigroups",
            Exact,
            "a finite partial totally symmetric quasigroup lies in a finite complete one (Lindner and Cruse)",
        ),
        class("SteinerQuasigroups", Exact, TREASH),
        class("SteinerLoops", Exact, TREASH),
    ]
};

/// # Panics
/// If `classical.thy` has no such theory.
pub fn theory(name: &str) -> &'static Theory {
    static THEORIES: LazyLock<Map<String, Theory>> = LazyLock::new(|| {
        let (text, mut all) = (include_str!("classical.thy"), Map::<String, Theory>::default());
        for tokens in statements(text) {
            let Ok(Statement::Theory { name, parents, body, .. }) = parse_statement(text, &tokens) else {
                continue;
            };
            let mut theory = Theory::new(&name.text);
            if parents.iter().all(|parent| theory.include(&all[&parent.name.text]).is_ok())
                && extend(&mut theory, &body, &Theory::default()).is_ok()
            {
                all.insert(name.text, theory);
            }
        }
        all
    });
    &THEORIES[name]
}

/// The symbol that plays one of a class's, and whether it takes its arguments in reverse.
pub type Role = (Symbol, bool);

impl Classical {
    pub fn named(name: &str) -> Option<&'static Classical> {
        CLASSES.iter().find(|own| own.name == name)
    }

    /// The laws in which each symbol has its role, where `roles` are those of the class's first symbols.
    pub fn laws(&self, roles: &[Role], sort: Sort) -> Vec<Term> {
        let class = theory(self.name);
        let role = |own: Symbol| class.symbols.get_index_of(&own).and_then(|index| roles.get(index));
        let (sorts, symbols) =
            (|own: Sort| if own.is_bool() { own } else { sort }, |own| role(own).map_or(own, |role| role.0));
        let reversed = |law: &Term| {
            law.transform(&mut |term, mut args| {
                if term.symbol().and_then(role).is_some_and(|role| role.1) {
                    args.reverse();
                }
                Term::new(term.op.clone(), args)
            })
        };
        let laws = class
            .formulas()
            .into_iter()
            .filter(|law| symbols_of([law]).into_iter().all(|own| role(own).is_some()));
        laws.map(|law| Translation::new(&sorts, &symbols).term(&reversed(&law))).collect()
    }

    /// Whether the clauses with variables are of a form that the theorem can bear.
    pub fn bears(&self, clauses: &[Clause], roles: &[Role]) -> bool {
        clauses.iter().filter(|own| !own.is_ground()).flat_map(|own| &own.literals).all(|literal| match self
            .scope
        {
            Scope::LocallyFinite | Scope::Exact => true,
            Scope::ResiduallyFinite => literal.positive && literal.atom.op == Op::Eq,
            Scope::Equational => literal.atom.op == Op::Eq,
            Scope::Logical => roles.iter().any(|role| literal.atom.symbol() == Some(role.0)),
        })
    }
}

impl Checker<'_, '_> {
    pub(super) fn classical(
        &mut self,
        problem: &Problem,
        property: Property,
        name: &str,
        roles: &[Role],
    ) -> Checking {
        let class = Classical::named(name)
            .filter(|own| property == Property::StablyFinite || own.infinite.is_some())
            .ok_or(MISMATCH)?;
        require(problem.sorts.len() == 1, "an algebra has one sort")?;
        let (symbols, players): (_, Set<Symbol>) =
            (&theory(name).symbols, roles.iter().map(|role| role.0).collect());
        let fits = |(own, player): (&Symbol, &Symbol)| {
            own.arity() == player.arity() && own.is_predicate() == player.is_predicate()
        };
        require(
            roles.len() == symbols.len()
                && players.len() == symbols.len()
                && symbols.iter().zip(&players).all(fits),
            "the symbols are not those of the class",
        )?;
        require(
            fragment(problem)?.edges.iter().all(|edge| players.contains(&edge.symbol)),
            "a function lies outside the class",
        )?;
        let laws = class.laws(roles, problem.sorts[0]);
        require(
            is_about(problem, &laws) && clauses(problem).is_some_and(|own| class.bears(&own, roles)),
            "the theorem cannot bear such axioms",
        )?;
        laws.iter().try_for_each(|law| self.entail(Purpose::Law, problem, law))?;
        let members = problem.signature().with(laws);
        let mut others =
            problem.sentences.iter().filter(|own| class.scope == Scope::Exact && !is_formula(own));
        others.try_for_each(|axiom| self.entail(Purpose::Converse, &members, axiom))
    }
}

/// Whether an axiom could as well be part of a quantifier-free formula.
pub fn is_formula(axiom: &Term) -> bool {
    axiom.is_ground()
        && crate::logic::term::subterms([axiom]).iter().all(|own| !matches!(own.op, Op::AtLeast(..)))
}
