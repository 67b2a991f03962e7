//! The named theorems: which argument establishes which claim, and on what conditions.

pub mod classes;
pub mod classical;
pub mod demands;
pub mod extensions;
pub mod finiteness;
pub mod growth;
pub mod interpretation;
mod models;
pub mod parts;
mod polynomials;
pub mod products;
pub mod restriction;

pub use models::{arrangement, fits_nelson_oppen};

use super::derivation::is_meaningful;
use super::{Argument, Checker, Checking, Claim, Expansion, Purpose, Rejection, derivation, require};
use crate::logic::builtin::Builtins;
use crate::logic::fragment::Fragment;
use crate::logic::term::subterms;
use crate::logic::{Clause, Kind, Literal, Op, Problem, Property, Sort, Term};

impl Checker<'_, '_> {
    pub(super) fn establish(&mut self, problem: &Problem, claim: &Claim, argument: &Argument) -> Checking {
        self.budget.spend(100)?;
        if let Claim::Has(Property::Consistent, _, holds) = claim {
            return self.establish(problem, &Claim::Satisfiable(*holds), argument);
        }
        require(
            problem.schemas.is_empty() || extensions::heeds_schemas(argument, claim),
            "the theorem knows no schemas",
        )?;
        match (argument, claim) {
            (Argument::BySizes(reason, parts), _) => self.by_sizes(problem, reason, parts),
            (Argument::Unfolded(sizes, exact, inner), _) => {
                self.unfolded(problem, claim, sizes, *exact, inner)
            }
            (Argument::Abstracted(inner), _) => self.abstracted(problem, claim, inner),
            (Argument::Beneath(inner), _) => self.beneath(problem, claim, inner),
            (Argument::Interpretation(reading), Claim::InfiniteIn(sorts)) => {
                require(
                    sorts.iter().all(|sort| !reading.sizes.0.contains_key(sort)),
                    "a sort is read as finite",
                )?;
                self.interpretation(problem, reading)
            }
            (Argument::Copies(model), Claim::InfiniteIn(sorts)) => {
                let duplicable = fragment(problem)?.duplicable;
                require(
                    sorts.iter().all(|sort| duplicable.contains(sort)),
                    "a clause can tell an element from its copy",
                )?;
                self.establish(problem, &Claim::Satisfiable(true), model)
            }
            (_, Claim::InfiniteIn(sorts))
                if sorts.iter().all(|&sort| problem.infinite_by(sort).is_some()) =>
            {
                self.establish(problem, &Claim::Satisfiable(true), argument)
            }
            (Argument::Trusted(trust), _) => {
                self.trust(trust.clone());
                Ok(())
            }
            (Argument::Refutation(by, hint), Claim::Satisfiable(false)) => {
                self.refute(Purpose::Unsatisfiable, problem.clone(), hint, *by)
            }
            (Argument::Model(model), Claim::Satisfiable(true)) => self.finite_model(problem, model),
            (Argument::Values(valuation), Claim::Satisfiable(true)) => self.values(problem, valuation),
            (Argument::Interpretation(reading), Claim::Satisfiable(true)) => {
                self.interpretation(problem, reading)
            }
            (Argument::Rewriting(rules), Claim::Satisfiable(true)) => self.rewriting(problem, rules),
            (Argument::Recursion(values), Claim::Satisfiable(true)) => self.recursion(problem, values),
            (Argument::Lemmas(lemmas, inner), _) => {
                require(is_about(problem, lemmas), "a lemma is about other symbols")?;
                lemmas.iter().try_for_each(|lemma| self.entail(Purpose::Law, problem, lemma))?;
                self.establish(&problem.with(lemmas.clone()), claim, inner)
            }
            (Argument::Completed(steps, inner), _) => self.completed(problem, claim, steps, inner),
            (Argument::NelsonOppen(parts, classes), Claim::Satisfiable(true)) => {
                self.nelson_oppen(problem, parts, classes)
            }
            (Argument::Axiomatised(inner), _) => self.establish(&axiomatised(problem)?, claim, inner),
            // A formula over the new symbols would be no counter-example.
            (Argument::Expanded(..), Claim::Has(.., false) | Claim::StrongWitness(..)) => {
                Err(Rejection::Condition("new symbols cannot show this"))
            }
            (Argument::Expanded(expansion, inner), _) => {
                let expanded = self.expanded(problem, expansion)?;
                self.establish(&expanded, claim, inner)
            }
            (Argument::Builtin, Claim::NoFiniteModel(wrt)) => require(
                wrt.iter().any(|&sort| problem.infinite_by(sort).is_some()),
                "no sort is built in and infinite",
            ),
            (Argument::Finiteness(facts), Claim::NoFiniteModel(wrt)) => {
                let finite = self.with_facts(problem, facts, wrt)?;
                self.refute(Purpose::NoFiniteModel, finite, &[], None)
            }
            (
                Argument::OnlyInfinite(formula, model, never_finite),
                Claim::OnlyInfinite(wrt)
                | Claim::Has(Property::StablyFinite | Property::FiniteModelProperty, wrt, false),
            ) => {
                // Stable finiteness asks for a finite model that is no larger, so it must respect upper bounds.
                let is_cap = |own: &Term| {
                    matches!(claim, Claim::Has(Property::StablyFinite, ..))
                        && matches!((&own.literal().0.op, own.literal().1), (Op::AtLeast(sort, _), false) if wrt.contains(sort))
                };
                let (caps, rest): (Vec<Term>, Vec<Term>) = formula.conjuncts().into_iter().partition(is_cap);
                let asked = if caps.is_empty() {
                    with_query(problem, formula)?
                } else {
                    with_query(problem, &Term::and(rest))?.with(caps)
                };
                require(
                    formula.is_true() || matches!(claim, Claim::Has(..)),
                    "the claim is about the problem itself",
                )?;
                self.establish(&asked, &Claim::Satisfiable(true), model)?;
                self.establish(&asked, &Claim::NoFiniteModel(wrt.clone()), never_finite)
            }
            (Argument::Growth(growth), Claim::Grows { sort, frozen, by_one }) => {
                self.growth(problem, growth, *sort, frozen, *by_one)
            }
            (_, Claim::Grows { sort, frozen, .. }) if frozen.is_empty() => {
                self.establish(problem, &Claim::NoFiniteModel(vec![*sort]), argument)
            }
            (Argument::Restriction(restriction), Claim::StrongWitness(wrt, named)) => {
                require(
                    named.as_ref().is_none_or(|own| *own == restriction.witness.formula),
                    "it is another witness",
                )?;
                self.restriction(problem, restriction, wrt)
            }
            (Argument::Builtin, Claim::StrongWitness(wrt, None)) => {
                require(has_builtin_witness(problem, wrt), "the witness of arrays and lists does not apply")
            }

            (_, Claim::Has(property, wrt, holds)) => {
                let is_list = (1..wrt.len()).all(|index| !wrt[..index].contains(&wrt[index]));
                require(
                    is_list && !wrt.is_empty() && wrt.iter().all(|sort| problem.sorts.contains(sort)),
                    "the sorts are not the theory's",
                )?;
                if *holds {
                    self.holds(problem, *property, wrt, argument)
                } else {
                    self.fails(problem, *property, wrt, argument)
                }
            }
            _ => Err(MISMATCH),
        }
    }

    fn has(&mut self, problem: &Problem, property: Property, wrt: &[Sort], argument: &Argument) -> Checking {
        self.establish(problem, &Claim::Has(property, wrt.to_vec(), true), argument)
    }

    fn holds(
        &mut self,
        problem: &Problem,
        property: Property,
        wrt: &[Sort],
        argument: &Argument,
    ) -> Checking {
        use Property::*;
        let is_plain = |sort: &Sort| problem.builtins.iter().all(|builtin| builtin.sort != *sort);
        match (argument, property) {
            (Argument::Vacuous(refutation), _) => {
                self.establish(problem, &Claim::Satisfiable(false), refutation)
            }
            (Argument::Implied(stronger, inner), _) if stronger.implies(property, wrt.len()) => {
                self.has(problem, *stronger, wrt, inner)
            }
            (Argument::Parts(arguments), Smooth | StablyInfinite | StablyFinite) => {
                let parts = parts::relevant(problem, wrt);
                require(parts.len() == arguments.len(), "each part needs its argument")?;
                parts
                    .iter()
                    .zip(arguments)
                    .try_for_each(|((part, wrt), own)| self.has(part, property, wrt, own))
            }
            (Argument::EachSort(arguments), Smooth | StablyInfinite | Gentle) => {
                require(wrt.len() == arguments.len(), "each sort needs its argument")?;
                wrt.iter().zip(arguments).try_for_each(|(&sort, own)| {
                    let frozen = wrt.iter().copied().filter(|&other| other != sort).collect();
                    match property {
                        Smooth => self.establish(problem, &Claim::Grows { sort, frozen, by_one: true }, own),
                        _ => self.has(problem, property, &[sort], own),
                    }
                })
            }
            (Argument::Growth(_) | Argument::Finiteness(_), StablyInfinite) if wrt.len() == 1 => self
                .establish(
                    problem,
                    &Claim::Grows { sort: wrt[0], frozen: Vec::new(), by_one: false },
                    argument,
                ),
            (Argument::Powers(cases, rest), StablyInfinite) => self.powers(problem, cases, rest.as_deref()),
            (Argument::Classical(name, roles), StablyInfinite | StablyFinite) => {
                self.classical(problem, property, name, roles)
            }
            (Argument::Builtin, StablyInfinite) => {
                require(is_unbounded(problem, wrt), "there are axioms, or a datatype is finite")
            }
            (Argument::Builtin, Smooth) => require(
                problem.sentences.is_empty() && wrt.iter().all(is_plain),
                "there are axioms, or a sort is built in",
            ),
            (Argument::Builtin, StablyFinite) => {
                require(is_finitely_built(problem, wrt), "a sort may have to be infinite")
            }
            (Argument::Stratified, StablyFinite) => {
                require(fragment(problem)?.is_stratified(wrt), "functions lead round a cycle of sorts")
            }
            (Argument::Restriction(restriction), StablyFinite) => self.restriction(problem, restriction, wrt),
            (Argument::Class(class), StablyFinite) => self.class(problem, class),
            (Argument::Small(size), StablyFinite | Gentle)
                if property == StablyFinite || wrt.len() == problem.sorts.len() =>
            {
                self.entail(
                    Purpose::Law,
                    problem,
                    &Term::and(wrt.iter().map(|&sort| Term::at_least(sort, *size).not())),
                )
            }
            (Argument::Ascent(finite, bounds), ComputableMincard) => {
                let decidable = match bounds {
                    _ if !problem.builtins.is_empty() => problem.is_ground(),
                    None => wrt.len() == problem.sorts.len(),
                    Some(expansion) => {
                        bounds_the_rest(&fragment(&self.expanded(problem, expansion)?)?, problem, wrt)
                    }
                };
                require(decidable, "a size cannot be ruled out by search")?;
                self.has(problem, FiniteModelProperty, wrt, finite)
            }
            (Argument::Idle(ascent), FinitelyWitnessable) if matches!(**ascent, Argument::Ascent(..)) => {
                self.has(problem, ComputableMincard, wrt, ascent)
            }
            (Argument::Strong(witness), StronglyFinitelyWitnessable) => {
                self.establish(problem, &Claim::StrongWitness(wrt.to_vec(), None), witness)
            }
            (Argument::Enlarged(parts), FiniteModelProperty) => {
                self.has(problem, StablyInfinite, &Vec::from_iter(problem.sorts.clone()), &parts[0])?;
                self.has(&extensions::enlarged(problem), StablyFinite, wrt, &parts[1])
            }
            (Argument::Stratified, Gentle) => {
                require(fragment(problem)?.is_bsr(), "a function is applied to a variable")
            }
            (Argument::Shiny(parts), Shiny) => [Smooth, StablyFinite, ComputableMincard]
                .iter()
                .zip(&**parts)
                .try_for_each(|(&part, own)| self.has(problem, part, wrt, own)),
            (Argument::Witnessed(parts), StronglyPolite | Polite) => {
                self.has(problem, Smooth, wrt, &parts[0])?;
                let witnessable =
                    if property == Polite { FinitelyWitnessable } else { StronglyFinitelyWitnessable };
                self.has(problem, witnessable, wrt, &parts[1])
            }
            (Argument::Horn, Convex) => require(fragment(problem)?.horn, "a clause is not Horn"),
            (Argument::Product(rules), Convex) => self.product(problem, rules),
            _ => Err(MISMATCH),
        }
    }

    fn fails(
        &mut self,
        problem: &Problem,
        property: Property,
        wrt: &[Sort],
        argument: &Argument,
    ) -> Checking {
        use Property::*;
        match (argument, property) {
            (Argument::Implied(weaker, inner), _) if property.implies(*weaker, wrt.len()) => {
                self.establish(problem, &Claim::Has(*weaker, wrt.to_vec(), false), inner)
            }
            (Argument::Part(sort, inner, model), Smooth | StablyInfinite | StablyFinite | Convex) => {
                let (part, wrt) = parts::relevant(problem, wrt)
                    .into_iter()
                    .find(|(_, own)| own.contains(sort))
                    .ok_or(MISMATCH)?;
                self.establish(&part, &Claim::Has(property, wrt, false), inner)?;
                self.establish(problem, &Claim::Satisfiable(true), model)
            }
            (Argument::Stuck(formula, model, sort, blamed), Smooth | StablyInfinite | Convex)
                if wrt.contains(sort) =>
            {
                let asked = with_query(problem, formula)?;
                self.finite_model(&asked, model)?;
                // With at most n elements, two of any n + 1 variables are equal; from n = 2 on, no two in particular.
                let is_split = model.sizes.of(*sort) > 1 && formula.conjuncts().iter().all(is_literal);
                require(property != Convex || is_split, "the bound forces no case split")?;
                let kept = if property == Smooth { wrt } else { &[] };
                let larger = asked.with(growth::larger(&model.sizes, *sort, kept));
                let hint = [blamed, &larger.sentences[problem.sentences.len()..]].concat();
                self.refute(Purpose::Stuck, larger, &hint, None)
            }
            (Argument::Gap(sizes, sort, model), Smooth) if wrt.contains(sort) => {
                require(
                    wrt.iter().all(|own| sizes.0.get(own).is_some_and(|&size| size > 0)),
                    "a sort has no size",
                )?;
                self.establish(
                    &problem.with([sizes.only(wrt).constraint(Term::exactly)]),
                    &Claim::Satisfiable(true),
                    model,
                )?;
                self.refute(Purpose::Stuck, problem.with(growth::larger(sizes, *sort, wrt)), &[], None)
            }
            (Argument::Unicorn(parts), StronglyFinitelyWitnessable)
                if wrt.len() == 1 && problem.builtins.is_empty() =>
            {
                self.has(problem, StablyInfinite, wrt, &parts[0])?;
                self.establish(problem, &Claim::Has(Smooth, wrt.to_vec(), false), &parts[1])
            }
            (Argument::OneSort(sort, inner), Gentle) if wrt.contains(sort) => {
                self.establish(problem, &Claim::Has(Gentle, vec![*sort], false), inner)
            }
            (Argument::Bounded(sort, size, model), StablyInfinite) if wrt.contains(sort) => {
                self.establish(problem, &Claim::Satisfiable(true), model)?;
                self.entail(Purpose::Law, problem, &Term::at_most(*sort, *size))
            }
            (Argument::Comparison(image, onto, model), Smooth) => {
                let &[x] = &*image.unbound else { return Err(MISMATCH) };
                require(
                    x.range != image.sort && wrt.contains(&x.range) && wrt.contains(&image.sort),
                    "it is no map between two of the sorts",
                )?;
                self.establish(problem, &Claim::Satisfiable(true), model)?;
                let [injective, surjective] = finiteness::one_to_one_and_onto(image, x);
                self.entail(Purpose::Law, problem, if *onto { &surjective } else { &injective })
            }
            (Argument::BaumslagSolitar(symbols), StablyFinite) => {
                self.baumslag_solitar(problem, *symbols, wrt)
            }
            (Argument::Split(literals, cases), Convex) => {
                let is_case = |(own, _): &(Term, _)| {
                    own.op == Op::Eq && own.args.iter().all(|x| x.is_free_variable() && wrt.contains(&x.sort))
                };
                require(
                    !cases.is_empty() && cases.iter().all(is_case) && literals.iter().all(is_literal),
                    "these are not literals and equalities between variables",
                )?;
                let asked = with_query(problem, &Term::and(literals.clone()))?;
                for (equality, model) in cases {
                    self.establish(&with_query(&asked, &equality.not())?, &Claim::Satisfiable(true), model)?;
                }
                self.entail(Purpose::Split, &asked, &Term::or(cases.iter().map(|(own, _)| own.clone())))
            }
            _ => Err(MISMATCH),
        }
    }

    /// Each model expands to one of the new sentences, since they are derived; and they imply the axioms.
    fn expanded(&mut self, problem: &Problem, expansion: &Expansion) -> Checking<Problem> {
        let formulas = derivation::check(problem, &expansion.steps, self.budget)?;
        let kept: Option<Vec<Term>> =
            expansion.kept.iter().map(|&step| formulas.get(step).map(Term::closed)).collect();
        let expanded = problem.signature().with(kept.ok_or(MISMATCH)?);
        require(
            expanded.sorts == problem.sorts && is_about(&expanded, &expanded.sentences),
            "the new sentences speak of other sorts",
        )?;
        problem.sentences.iter().try_for_each(|axiom| self.entail(Purpose::Converse, &expanded, axiom))?;
        Ok(expanded)
    }
}

const MISMATCH: Rejection = Rejection::Condition("the argument is for another claim");

fn axiomatised(problem: &Problem) -> Checking<Problem> {
    problem
        .axiomatised()
        .ok_or(Rejection::Condition("numbers and recursive datatypes have no finite axioms or models"))
}

/// Whether the terms are well sorted, over the problem's sorts and symbols, and with meaningful numerals.
fn is_about(problem: &Problem, terms: &[Term]) -> bool {
    let builtins = Builtins::new(&problem.builtins);
    terms.iter().all(|term| term.is_well_sorted)
        && crate::logic::term::sorts_of(terms).is_subset(&problem.sorts)
        && subterms(terms).iter().all(|term| {
            is_meaningful(term, &builtins) && term.symbol().is_none_or(|own| problem.symbols.contains(&own))
        })
}

/// The problem with a formula of the kind that properties speak of: no quantifier, no `card`, and
/// nothing new but variables.
fn with_query(problem: &Problem, formula: &Term) -> Checking<Problem> {
    let asked = problem.with([formula.clone()]);
    let is_plain =
        formula.is_ground() && subterms([formula]).iter().all(|term| !matches!(term.op, Op::AtLeast(..)));
    let only_variables =
        asked.symbols.difference(&problem.symbols).all(|own| own.kind == Kind::Free && own.arity() == 0);
    let is_formula = formula.sort.is_bool()
        && asked.sorts == problem.sorts
        && is_about(&asked, std::slice::from_ref(formula));
    require(
        is_plain && only_variables && is_formula,
        "the formula is not quantifier-free over the theory's symbols",
    )?;
    Ok(asked)
}

fn is_literal(formula: &Term) -> bool {
    let (atom, positive) = formula.literal();
    let has_cases = subterms(&*atom.args).iter().any(|term| term.op == Op::Ite);
    !has_cases
        && (matches!(atom.op, Op::App(_) | Op::Eq | Op::AtLeast(..) | Op::Truth(_))
            || (positive && atom.op == Op::Distinct))
}

/// The sentences as clauses, if they are clauses and nothing is built in.
pub fn clauses(problem: &Problem) -> Option<Vec<Clause>> {
    let clause = |(origin, sentence): (usize, &Term)| {
        let body = if matches!(sentence.op, Op::Forall(_)) { &sentence.args[0] } else { sentence };
        let parts = if body.op == Op::Or { &body.args } else { std::slice::from_ref(body) };
        let literal = |part: &Term| {
            let (atom, positive) = part.literal();
            (is_literal(part) && atom.op != Op::Distinct).then(|| Literal::new(atom.clone(), positive))
        };
        Some(Clause {
            literals: parts.iter().map(literal).collect::<Option<_>>()?,
            origin,
            skolemised: false,
        })
    };
    problem.sentences.iter().enumerate().map(clause).collect::<Option<_>>().filter(|_| problem.is_plain())
}

fn fragment(problem: &Problem) -> Checking<Fragment> {
    let clauses =
        clauses(problem).ok_or(Rejection::Condition("the axioms are not clauses over free symbols"))?;
    Ok(Fragment::of(&clauses, &problem.sorts))
}

/// Whether sizes for `wrt` bound a smallest model in every sort.
pub fn bounds_the_rest(fragment: &Fragment, problem: &Problem, wrt: &[Sort]) -> bool {
    let bounded: Vec<Sort> = wrt.iter().chain(fragment.caps.keys()).copied().collect();
    problem.sorts.iter().all(|&sort| fragment.cycle(sort, &bounded).is_none())
}

/// Whether nothing is quantified, and each of `wrt` is plain, or holds arrays or records that lead down to plain sorts.
pub fn is_finitely_built(problem: &Problem, wrt: &[Sort]) -> bool {
    let all: Vec<_> = problem.builtins.iter().collect();
    let inside = all
        .iter()
        .filter(|own| wrt.contains(&own.sort))
        .flat_map(|own| crate::logic::datatype::within(&all, own));
    problem.is_ground() && inside.chain(wrt.iter().copied()).all(|sort| problem.infinite_by(sort).is_none())
}

/// Whether there are no axioms, and each of `wrt` is infinite once the plain sorts are.
pub fn is_unbounded(problem: &Problem, wrt: &[Sort]) -> bool {
    fn grows(builtins: &Builtins, sort: Sort) -> bool {
        builtins.on(sort).is_none_or(|own| match own.domain {
            crate::logic::builtin::Domain::Arrays { element, .. } => grows(builtins, element),
            _ => own.is_infinite() || own.parameters().into_iter().any(|part| grows(builtins, part)),
        })
    }
    let builtins = Builtins::new(&problem.builtins);
    problem.sentences.is_empty()
        && problem.schemas.is_empty()
        && wrt.iter().all(|&sort| grows(&builtins, sort))
}

/// Arrays that are compared only through a free function, an index or an element would get no differing index.
pub fn has_builtin_witness(problem: &Problem, wrt: &[Sort]) -> bool {
    let builtins = Builtins::new(&problem.builtins);
    let is_plain = |sort: &Sort| builtins.on(*sort).is_none();
    problem.sentences.is_empty()
        && wrt.iter().all(is_plain)
        && problem
            .symbols
            .iter()
            .all(|&own| own.domain.iter().all(is_plain) || builtins.meaning(own).is_some())
        && problem.builtins.iter().all(|builtin| {
            let is_field = |sort: &Sort| {
                builtin.is_datatype()
                    && builtins.on(*sort).is_some_and(|own| own.is_datatype() || own.is_numeric())
            };
            builtin.parameters().iter().all(|sort| is_plain(sort) || is_field(sort))
        })
}
