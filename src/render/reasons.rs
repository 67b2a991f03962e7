//! An argument in one line, with the model, formula or recipe that goes with it.

use super::infinite::{self, fact};
use super::{Voice, obstacles};
use crate::certify::Judged;
use crate::logic::builtin::Domain;
use crate::logic::fragment::Fragment;
use crate::logic::symbol::Namer;

use crate::logic::{Model, Problem, Property, Sizes, Sort, Term};
use crate::proof::theorems;
use crate::proof::theorems::classes::baumslag_solitar;
use crate::proof::theorems::products::Product;
use crate::proof::{Argument, Claim, Trust};
use crate::replay::outline::below;
use crate::report::{Grounds, Passage};
use crate::trace::{Case, Note, Ruling, Verdict, Witness};
use crate::util::{Set, counted, join, prose_list};

pub use obstacles::{assumption, trust};

pub(super) fn of_ruling(ruling: &Ruling) -> String {
    let voice = Voice { theory: &ruling.theory };
    match &ruling.verdict {
        Verdict::Unknown(obstacle) => voice.obstacle(obstacle),
        Verdict::Yes(argument) | Verdict::No(argument) => {
            voice
                .reason(
                    &ruling.theory.problem(),
                    &Claim::Has(ruling.property, ruling.wrt.clone(), ruling.verdict.is_yes()),
                    argument,
                )
                .reason
        }
    }
}

fn because(reason: impl Into<String>) -> Grounds {
    Grounds { reason: reason.into(), ..Grounds::default() }
}

fn prefaced(words: &str, grounds: Grounds) -> Grounds {
    Grounds { reason: format!("{words}: {}", grounds.reason), ..grounds }
}

impl Voice<'_> {
    pub fn grounds(self, judged: &Judged) -> Grounds {
        let finding = &judged.finding;
        let chosen = finding
            .trace
            .first()
            .filter(|own| matches!(own.note, Note::Chosen(..)) && !own.is_trivial())
            .map(|own| self.trace(own));
        let Case { problem, claim, argument } = match &finding.case {
            Ok(case) => case,
            Err(obstacle) => {
                return Grounds { details: chosen.into_iter().collect(), ..because(self.obstacle(obstacle)) };
            }
        };
        let mut grounds = self.reason(problem, claim, argument);
        match &finding.shown {
            Some(Argument::Values(valuation)) => grounds.valuation = Some((**valuation).clone()),
            Some(Argument::Model(model)) => grounds.model = Some(model.clone()),
            _ => {}
        }
        if let Some(note) = &finding.reason {
            let ending = match (note, &grounds.model, &grounds.valuation) {
                (Note::Merged, Some(model), _) => format!(" of size {}", model.sizes),
                (Note::Merged, _, Some(_)) => ", with these values".into(),
                (Note::Merged, ..) => ", which cannot be shown as tables".into(),
                _ => String::new(),
            };
            grounds.reason = self.note(note).1 + &ending;
        }
        grounds.details.splice(0..0, chosen);
        let trusts = judged.trusts();
        grounds.assumes = trusts
            .iter()
            .chain(&argument.assumptions())
            .filter_map(assumption)
            .collect::<Set<_>>()
            .into_iter()
            .collect();
        Grounds { trusts: Some(trusts.iter().map(trust).collect()), ..grounds }
    }

    pub(super) fn reason(self, problem: &Problem, claim: &Claim, argument: &Argument) -> Grounds {
        let (property, wrt) = match claim {
            Claim::Has(property, wrt, _) => (Some(*property), &wrt[..]),
            Claim::NoFiniteModel(wrt) | Claim::OnlyInfinite(wrt) | Claim::StrongWitness(wrt, _) => {
                (None, &wrt[..])
            }
            _ => (None, &[][..]),
        };
        let inner = || {
            below(problem, claim, argument)
                .into_iter()
                .map(|(problem, claim, argument)| self.reason(&problem, &claim, argument))
        };
        let first = || inner().next().unwrap_or_default();
        let subject =
            |formula: &Term| if formula.is_true() { "the theory".into() } else { self.brief(formula) };
        match argument {
            Argument::Trusted(Trust::Saturation(count)) => because(format!(
                "superposition saturates with {} and no contradiction",
                counted(*count, "clause")
            )),
            Argument::Trusted(Trust::ExternalModel) => because(
                "the external solver found a model that is not all rational numbers, and is taken at its word",
            ),
            Argument::Trusted(Trust::Assumption(..)) => {
                because("assumed; it could be neither proved nor refuted")
            }
            Argument::Trusted(other) => because(format!("by {}", trust(other))),
            Argument::Refutation(_, core) => self.blame(problem, core),
            Argument::Model(model) => shown(problem, model),
            Argument::Values(valuation) => {
                let finite = valuation
                    .builtins
                    .all()
                    .all(|own| !own.is_infinite())
                    .then(|| valuation.finite(problem))
                    .flatten();
                let grounds = finite.map_or_else(
                    || because("the decision procedure found a model"),
                    |model| shown(problem, &model),
                );
                // Arrays read better as values than as tables.
                Grounds {
                    valuation: (grounds.model.is_none() || !problem.builtins.is_empty())
                        .then(|| (**valuation).clone()),
                    ..grounds
                }
            }
            Argument::Interpretation(model) => because(infinite::interpretation(model)),
            Argument::Rewriting(rules) => because(infinite::rewriting(rules)),
            Argument::Recursion(valuation) => Grounds {
                valuation: Some((**valuation).clone()),
                ..because("the axioms define their symbols by recursion, and these values satisfy the rest")
            },
            Argument::Classical(name, _) => because(infinite::classical(name, property)),
            Argument::Completed(..) => {
                let words = match property {
                    Some(Property::StablyFinite) => {
                        "a few more elements meet all demands that something exist, and for the other axioms"
                    }
                    _ => {
                        "each demand that something exist can be met by adding elements, and for the other axioms"
                    }
                };
                Grounds { model: None, details: Vec::new(), ..prefaced(words, first()) }
            }
            Argument::NelsonOppen(..) => {
                because("the parts have models that agree, and each is stably infinite")
            }
            Argument::Expanded(..)
            | Argument::Axiomatised(_)
            | Argument::Abstracted(_)
            | Argument::Beneath(_)
            | Argument::Lemmas(..)
            | Argument::OneSort(..) => first(),
            Argument::BySizes(reason, _) => super::sizes::grounds(
                problem,
                property,
                reason,
                &inner().map(|own| own.reason).collect::<Vec<_>>(),
            ),
            Argument::Unfolded(sizes, ..) => {
                let (own, mut infinite) = (
                    first(),
                    sizes.iter().filter(|(_, size)| size.is_none()).map(|(sort, _)| sort).peekable(),
                );
                let mut reason = own.reason.clone();
                if infinite.peek().is_some() {
                    reason = format!(
                        "the schemas hold where {} is infinite, and {reason}",
                        prose_list(infinite, "and")
                    );
                }
                if reason.contains("reaches_")
                    || own.details.iter().flat_map(|own| &own.steps).any(|own| own.text.contains("reaches_"))
                {
                    reason += " (`reaches_f(x, y)` says that y is an iterate of x under f)";
                }
                Grounds { reason, model: None, ..own }
            }
            Argument::Copies(_) => because("copies of an element can be added to a model without end"),
            Argument::Gap(sizes, sort, _) => {
                let grown: Sizes =
                    sizes.0.iter().map(|(&own, size)| (own, size + usize::from(own == *sort))).collect();
                Grounds {
                    formula: Some(Term::truth(true)),
                    ..because(format!(
                        "the theory has a model with {} but none with {}",
                        sizes.vector(),
                        grown.vector()
                    ))
                }
            }
            Argument::Enlarged(_) => prefaced(
                "every formula has a model beyond all `card` bounds, and there",
                inner().nth(1).unwrap_or_default(),
            ),
            Argument::Idle(_) => {
                because("a witness: flatten, and add as many idle variables as a finite model has elements")
            }
            Argument::Strong(own) => {
                let mut inner = &**own;
                while let [only] = inner.parts()[..] {
                    inner = only;
                }
                let witness = if let Argument::Restriction(own) = inner {
                    Witness::Conjunct(own.witness.clone())
                } else {
                    Witness::Builtin
                };
                because(format!("a strong witness: {}", self.witness(&witness)))
            }
            Argument::Unicorn(_) => prefaced(
                "it is stably infinite, so a strong witness would make it smooth, but",
                inner().nth(1).unwrap_or_default(),
            ),
            Argument::Vacuous(_) => {
                prefaced("vacuously, as the theory is inconsistent and has no model", first())
            }
            Argument::Parts(_) | Argument::EachSort(_) => {
                let all: Vec<Grounds> = inner().collect();
                let reason = join(all.iter().map(|own| &own.reason).collect::<Set<_>>(), "; ");
                Grounds { details: all.into_iter().flat_map(|own| own.details).collect(), ..because(reason) }
            }
            Argument::Part(_, _, whole) => {
                let (own, whole) = (first(), self.reason(problem, &Claim::Satisfiable(true), whole).model);
                Grounds {
                    model: own.model.clone().zip(whole).map(|(own, whole)| patched(problem, whole, own)),
                    ..own
                }
            }
            Argument::Implied(Property::Shiny, _) if property != Some(Property::Gentle) => {
                Grounds { reason: "it is shiny, so minimal models give a strong witness".into(), ..first() }
            }
            Argument::Implied(other, _) if matches!(claim, Claim::Has(.., true)) => match (other, property) {
                (
                    Property::StronglyFinitelyWitnessable
                    | Property::StronglyPolite
                    | Property::FiniteModelProperty,
                    _,
                ) => first(),
                _ => because(format!("it {}", other.predicate(Some(true)))),
            },
            Argument::Implied(Property::FiniteModelProperty, _)
                if property == Some(Property::StablyFinite) =>
            {
                first()
            }
            Argument::Implied(other, _) => prefaced(&format!("it {}", other.predicate(Some(false))), first()),
            Argument::Builtin => because(builtin(problem, property, claim, wrt)),
            Argument::Growth(growth) => self.growth(problem, growth, wrt[0]),
            Argument::Stuck(formula, model, sort, blamed) => {
                let grown = |&own: &Sort| (own, model.sizes.of(own) + usize::from(own == *sort));
                let (size, one_sort) = (model.sizes.of(*sort), model.sizes.0.len() == 1);
                let larger = match (property, one_sort) {
                    (Some(Property::Smooth), true) => format!("no model of size {}", size + 1),
                    (Some(Property::Smooth), false) => {
                        format!("no model with {}", wrt.iter().map(grown).collect::<Sizes>().vector())
                    }
                    (_, true) => "no larger model".into(),
                    (_, false) => {
                        format!("no model with more than {} of sort {sort}", counted(size, "element"))
                    }
                };
                let reason = match property {
                    Some(Property::Convex) => format!(
                        "{} implies that two of any {} variables are equal, but no two in particular",
                        subject(formula),
                        size + 1
                    ),
                    _ => format!("{} has a model of size {} but {larger}", subject(formula), model.sizes),
                };
                let blame = Passage::new(
                    "blame",
                    format!(
                        "to blame: {}",
                        prose_list(blamed.iter().map(|own| self.label(own)).chain(schemas(problem)), "and")
                    ),
                );
                Grounds {
                    details: vec![blame],
                    formula: Some(formula.clone()),
                    model: Some(model.without_internals()),
                    ..because(reason)
                }
            }
            Argument::Bounded(sort, size, _) => because(format!(
                "the theory has a model, and none with more than {} of sort {sort}",
                counted(*size, "element")
            )),
            Argument::Comparison(image, onto, _) => {
                let (from, to) = (image.unbound[0].range, image.sort);
                let (adjective, small, large) =
                    if *onto { ("onto", to, from) } else { ("one-to-one", from, to) };
                because(format!(
                    "`{image}` is {adjective}, so {small} cannot have a larger cardinality than {large}, even an infinite one"
                ))
            }
            Argument::Powers(_, Some(_)) => {
                prefaced("every one-element model extends, and no larger model is finite", first())
            }
            Argument::Powers(..) => because(
                "it is Horn, so a model with two elements has infinite powers, and every one-element model extends",
            ),
            Argument::Finiteness(facts) => {
                let reason = format!(
                    "in a finite model {}, which the axioms rule out",
                    prose_list(facts.iter().map(fact), "and")
                );
                if property.is_some() { prefaced(NO_FINITE_MODEL, because(reason)) } else { because(reason) }
            }
            Argument::OnlyInfinite(formula, ..) => {
                let [model, never] =
                    <[Grounds; 2]>::try_from(inner().collect::<Vec<_>>()).unwrap_or_default();
                match property {
                    None => Grounds { reason: format!("{}; {}", never.reason, model.reason), ..model },
                    _ => Grounds {
                        formula: Some(formula.clone()),
                        ..prefaced(&format!("{} has a model but no finite one", subject(formula)), never)
                    },
                }
            }
            Argument::BaumslagSolitar([f, ..]) => {
                let mut namer = Namer::avoiding(problem.symbols.iter().copied());
                let formula = baumslag_solitar(
                    *f,
                    ["a", "b", "c"].map(|name| namer.like(name, f.range).term()).each_ref(),
                );
                Grounds {
                    formula: Some(formula.clone()),
                    ..because(format!(
                        "`{formula}` holds in the Baumslag–Solitar group BS(2, 3) but in no finite group"
                    ))
                }
            }
            Argument::Stratified if property == Some(Property::Gentle) => {
                because("it is BSR, so by Ramsey's theorem a formula's sizes end or go on without a gap")
            }
            Argument::Stratified => {
                because(match theorems::clauses(problem).map(|own| Fragment::of(&own, &problem.sorts)) {
                    Some(own) if own.is_bsr() => {
                        "it is BSR: the elements that the formula and the constants name form a model"
                    }
                    Some(own) if wrt.iter().any(|&sort| own.cycle(sort, &[]).is_some()) => {
                        "`card` bounds every sort that its functions cycle through"
                    }
                    _ => {
                        "it is stratified: the formula's terms generate finitely many elements, which form a model"
                    }
                })
            }
            Argument::Restriction(_) if property.is_none() => {
                because("in any model, the elements that its variables name form a model")
            }
            Argument::Restriction(_) => because(
                "the elements that the formula names form a model, once function values outside them are redirected inside",
            ),
            Argument::Class(own) => because(infinite::class(own)),
            Argument::Small(size) => because(format!("every model has fewer than {size} elements")),
            Argument::Ascent(_, bounds) => Grounds {
                // Hilbert's tenth problem: with products, no algorithm tells which size a formula needs.
                linear_only: problem.builtins.iter().any(|own| own.domain == Domain::Ints),
                ..because(match bounds {
                    _ if !problem.builtins.is_empty() => "the decision procedure settles each size",
                    None => "every formula has a finite model, which can be recognised: try sizes upward",
                    Some(_) => {
                        "every formula has a finite model, and each size bounds the other sorts: try sizes upward"
                    }
                })
            },
            Argument::Shiny(_) => Grounds {
                linear_only: problem.builtins.iter().any(|own| own.domain == Domain::Ints),
                ..because("it is smooth and stably finite, with computable mincard")
            },
            Argument::Witnessed(_) => {
                because(format!("it is smooth and has {}", inner().nth(1).unwrap_or_default().reason))
            }
            Argument::Horn => because("its clauses are Horn, so the direct product of two models is a model"),
            Argument::Product(rules) => {
                let name = if !rules.is_empty() && rules.iter().all(|(_, own)| *own == Product::Lexicographic)
                {
                    "the lexicographic"
                } else {
                    "a"
                };
                because(format!(
                    "{name} product of two models is a model, and separates whatever either does"
                ))
            }
            Argument::Split(literals, cases) => {
                let (premise, disjunction) =
                    (Term::and(literals.clone()), Term::or(cases.iter().map(|(own, _)| own.clone())));
                let is_real = problem
                    .builtins
                    .iter()
                    .any(|own| own.domain == Domain::Reals && own.sort == cases[0].0.args[0].sort);
                let remark = if is_real && problem.sentences.is_empty() {
                    " (without products of variables it is convex)"
                } else {
                    ""
                };
                let reason = format!(
                    "{} implies {}, but none of these on its own{remark}",
                    subject(&premise),
                    self.brief(&disjunction)
                );
                Grounds { formula: Some(premise), ..because(reason) }
            }
        }
    }

    /// The grounds for the negation of a lemma, as those for the lemma.
    pub fn as_lemma(self, case: &Case, grounds: Grounds) -> Grounds {
        let reason = match &case.argument {
            Argument::Refutation(_, core) => {
                let used = core
                    .iter()
                    .filter(|own| self.axiom(own).is_some())
                    .map(|own| self.label(own))
                    .chain(schemas(&case.problem));
                match prose_list(used, "and") {
                    _ if core.is_empty() => "it follows from the axioms".into(),
                    none if none.is_empty() && case.problem.is_plain() => {
                        "it holds in every structure".into()
                    }
                    none if none.is_empty() => "it follows from the laws of the built-in theories".into(),
                    used => format!("it follows from {used}"),
                }
            }
            _ if grounds.reason.contains("counter-model") => grounds.reason,
            _ => format!("its negation is satisfiable: {}", grounds.reason),
        };
        Grounds { reason, details: Vec::new(), ..grounds }
    }

    fn blame(self, problem: &Problem, core: &[Term]) -> Grounds {
        let (axioms, literals): (Vec<&Term>, Vec<&Term>) =
            core.iter().partition(|own| self.theory.axioms.iter().any(|axiom| axiom.formula == **own));
        let labels = |axioms: &[&Term]| prose_list(axioms.iter().map(|own| self.label(own)), "and");
        if problem.sentences.len() == self.theory.axioms.len()
            && !axioms.is_empty()
            && problem.schemas.is_empty()
        {
            return because(format!(
                "{} cannot {}hold",
                labels(&axioms),
                if axioms.len() > 1 { "all " } else { "" }
            ));
        }
        let mut grounds = because(match (axioms.is_empty(), literals.is_empty()) {
            (true, false) if problem.is_plain() => "it contradicts itself",
            (false, true) => "the axioms contradict each other",
            _ => "it contradicts the axioms",
        });
        grounds.details.extend((!literals.is_empty()).then(|| {
            Passage::new("blame", "literals to blame").showing(literals.iter().map(|own| self.folded(own)))
        }));
        let mut rest = axioms;
        for part in self.theory.components() {
            let own: Vec<&Term> =
                rest.extract_if(.., |own| part.axioms.iter().any(|axiom| axiom.formula == **own)).collect();
            let whose =
                if self.theory.parts.is_empty() { String::new() } else { format!(" of {}", part.name) };
            grounds.details.extend(
                (!own.is_empty())
                    .then(|| Passage::new("blame", format!("axioms to blame: {}{whose}", labels(&own)))),
            );
        }
        grounds
    }
}

const NO_FINITE_MODEL: &str = "no model is finite, and Löwenheim–Skolem gives every larger size";

fn schemas(problem: &Problem) -> Option<String> {
    match &problem.schemas[..] {
        [] => None,
        [only] => Some(only.name.as_ref().map_or("the schema".into(), |name| format!("`{name}`"))),
        _ => Some("the schemas".into()),
    }
}

fn shown(problem: &Problem, model: &Model) -> Grounds {
    let has_sizes =
        |symbol: &crate::logic::Symbol| symbol.sorts().all(|sort| model.sizes.0.contains_key(&sort));
    let model = model
        .over(problem.symbols.iter().chain(model.tables.keys()).copied().filter(has_sizes))
        .without_internals();
    Grounds {
        reason: format!("it has a model of size {}", model.sizes),
        model: Some(model),
        ..Grounds::default()
    }
}

/// A model of the whole with the model of one part in place of its own.
fn patched(problem: &Problem, mut whole: Model, part: Model) -> Model {
    let constrained = problem.constrained();
    let is_elsewhere =
        |symbol: &crate::logic::Symbol| symbol.sorts().all(|sort| !part.sizes.0.contains_key(&sort));
    whole.tables.retain(|symbol, _| {
        is_elsewhere(symbol) && (constrained.contains(symbol) || !part.tables.contains_key(symbol))
    });
    whole.sizes.0.extend(part.sizes.0);
    whole.tables.extend(part.tables);
    whole.over(problem.symbols.iter().chain(whole.tables.keys()).copied())
}

fn builtin(problem: &Problem, property: Option<Property>, claim: &Claim, wrt: &[Sort]) -> String {
    let infinite = wrt.iter().find_map(|&sort| {
        Some(format!("the {} of sort {sort} are infinitely many", problem.infinite_by(sort)?.keyword()))
    });
    match (property, infinite) {
        _ if matches!(claim, Claim::StrongWitness(..)) => "the witness of arrays and datatypes is strong".into(),
        (None, Some(infinite)) => infinite,
        (Some(Property::Smooth), Some(infinite)) => format!("{NO_FINITE_MODEL}: {infinite}"),
        (Some(Property::Smooth), _) => {
            "add an index or element that the formula's arrays and trees do not mention; every array takes one default value at a new index".into()
        }
        (Some(Property::StablyFinite), _) => "a model needs only the indices and elements that the formula's strong witness names".into(),
        _ if problem.builtins.is_empty() => "there are no axioms, so any model can take more elements".into(),
        _ if wrt.iter().all(|&sort| problem.infinite_by(sort).is_some()) => "every model is infinite".into(),
        _ => "there are no axioms, and any model can take more indices and elements".into(),
    }
}
