//! Answers as Coq theorems. Sorts and symbols are section variables, and axioms are hypotheses.

mod growth;
mod model;
mod refutation;
mod syntax;

use crate::budget::Budget;
use crate::logic::term::subterms;
use crate::logic::{Op, Problem, Property, Sort, Term, Theory, print};
use crate::proof::theorems::finiteness::Fact;
use crate::proof::theorems::growth::larger;
use crate::proof::{Argument, Checked, Claim, Evidence, Proof};
use crate::replay::outline::below;
use crate::solve::proving::{Attempt, prove};
use crate::trace::Case;
use crate::util::{Set, join};
use std::sync::Arc;
use syntax::{Syntax, comment};

const MOST_BYTES: usize = 20 << 20;
/// Coq counts in unary.
const LARGEST_BOUND: usize = 2000;

/// What has no export yet.
pub struct Unsupported(pub &'static str);

type Export<T = ()> = Result<T, Unsupported>;

struct File<'a> {
    text: String,
    syntax: Syntax,
    /// Lines of truth tables, which are proved once at the top.
    shapes: Set<String>,
    count: usize,
    theory: &'a Theory,
    checked: &'a Checked,
    /// What follows from the axioms, if the case is about its negation.
    lemma: Option<&'a Term>,
    budget: &'a Budget,
}

pub fn write(
    title: &str,
    theory: &Theory,
    case: &Case,
    checked: &Checked,
    lemma: Option<&Term>,
    budget: &Budget,
) -> Export<String> {
    let mut file = File {
        text: String::new(),
        syntax: Syntax::new(),
        shapes: Set::default(),
        count: 0,
        theory,
        checked,
        lemma,
        budget,
    };
    if !case.problem.is_plain() {
        return Err(Unsupported("a built-in theory or a schema"));
    }
    let is_huge = |term: &Term| {
        matches!(term.op, Op::AtLeast(_, LARGEST_BOUND..))
            || term.depth > 200
            || (term.op == Op::Distinct && term.args.len() > 60)
    };
    if subterms(&case.problem.sentences).iter().any(is_huge)
        || case.problem.sentences.iter().any(|own| own.to_string().len() > MOST_BYTES / 100)
    {
        return Err(Unsupported("a formula or a `card` bound of this size"));
    }
    // The user's names come first, so that they stay as they are.
    case.problem.sorts.iter().for_each(|&sort| drop(file.syntax.sort(sort)));
    case.problem.symbols.iter().for_each(|&symbol| drop(file.syntax.symbol(symbol)));
    file.case(&case.problem, &case.claim, &case.argument)?;
    let shapes = join(
        file.shapes
            .iter()
            .enumerate()
            .map(|(number, shape)| format!("Lemma table'{number} : {shape}.\nProof. intros; tauto. Qed.\n")),
        "",
    );
    let head = comment(&format!(
        "{title}.\n\n   Search for `Theorem` to find the claim. Sorts are never empty. The proofs use classical logic and choice."
    ));
    Ok(format!("{head}\n\n{}\n{shapes}{}", include_str!("prelude.v"), file.text))
}

impl File<'_> {
    fn line(&mut self, text: impl AsRef<str>) {
        self.text += text.as_ref();
        self.text.push('\n');
    }

    fn number(&mut self) -> usize {
        self.count += 1;
        self.count
    }

    fn check_size(&self) -> Export {
        if self.text.len() > MOST_BYTES || self.budget.poll().is_err() {
            Err(Unsupported("a proof of this size"))
        } else {
            Ok(())
        }
    }

    /// A sentence as the user knows it.
    fn source(&self, sentence: &Term) -> String {
        comment(&print::brief(sentence))
    }

    fn case(&mut self, problem: &Problem, claim: &Claim, argument: &Argument) -> Export {
        match (argument, claim) {
            (Argument::Refutation(..), _) => self.unsatisfiable("unsatisfiable", problem),
            (Argument::Model(model), _) => {
                self.model(if self.lemma.is_some() { "counter_model" } else { "satisfiable" }, problem, model)
            }
            (Argument::Values(valuation), _) => self.model(
                "satisfiable",
                problem,
                &valuation.finite(problem).ok_or(Unsupported("an infinite model"))?,
            ),
            (
                Argument::Stuck(formula, model, sort, _),
                Claim::Has(property @ (Property::Smooth | Property::StablyInfinite), wrt, _),
            ) => {
                let (asked, kept) = (
                    problem.with([formula.clone()]),
                    if *property == Property::Smooth { &wrt[..] } else { &[] },
                );
                self.line(format!("\n{}", comment(&format!("It is not {property}: a quantifier-free formula has a model, but none that has grown."))));
                self.model("stuck_model", &asked.with([model.sizes.constraint(Term::exactly)]), model)?;
                self.unsatisfiable("cannot_grow", &asked.with(larger(&model.sizes, *sort, kept)))
            }
            (Argument::Growth(growth), Claim::Has(_, wrt, _)) => {
                self.section(problem, |file, proofs| file.growth(problem, proofs, growth, wrt[0]))
            }
            (Argument::Finiteness(facts), Claim::Has(_, wrt, _)) => self.section(problem, |file, proofs| {
                let (inner, name, sort) =
                    (file.number(), file.syntax.unique("no_finite_model"), file.syntax.sort(wrt[0]));
                file.line(format!("Section Finite'{inner}."));
                let (premises, proofs) = file.facts(problem, proofs, facts, wrt[0])?;
                let last = file.refutation(&premises, &*file.proof(&premises)?, &proofs)?;
                file.line(format!(
                    "End Finite'{inner}.\n\n(* So, by the Lowenheim-Skolem theorem, every model can grow. *)"
                ));
                file.line(format!("Theorem {name} : ~ Finite {sort}.\nProof. exact {last}. Qed."));
                Ok(())
            }),
            (Argument::Vacuous(_) | Argument::Parts(_) | Argument::Part(..) | Argument::EachSort(_), _)
            | (Argument::Implied(Property::Smooth | Property::StablyInfinite, _), _) => {
                below(problem, claim, argument)
                    .into_iter()
                    .try_for_each(|(part, claim, inner)| self.case(&part, &claim, inner))?;
                if let Argument::Part(_, _, model) = argument {
                    self.case(problem, &Claim::Satisfiable(true), model)
                } else {
                    Ok(())
                }
            }
            (_, Claim::Satisfiable(_)) => Err(Unsupported("an infinite model")),
            _ => Err(Unsupported("this argument")),
        }
    }

    /// Declares the problem's sorts and symbols, assumes its sentences, and gives `inside` their names.
    fn section(&mut self, problem: &Problem, inside: impl FnOnce(&mut Self, &[String]) -> Export) -> Export {
        let (section, mut names) = (format!("Theory'{}", self.number()), Vec::new());
        self.line(format!("\nSection {section}."));
        for &sort in &problem.sorts {
            let (name, any) = (self.syntax.sort(sort), self.syntax.any(sort));
            self.line(format!("Variable {name} : Type.\nVariable {any} : {name}."));
        }
        for &symbol in &problem.symbols {
            let (name, of) = (self.syntax.symbol(symbol), self.syntax.type_of(symbol));
            self.line(format!("Variable {name} : {of}."));
        }
        for sentence in &problem.sentences {
            let own = self.theory.axioms.iter().find(|axiom| axiom.formula == *sentence);
            let name =
                self.syntax.unique(own.map_or("given", |axiom| axiom.name.as_deref().unwrap_or("axiom")));
            let statement = self.syntax.bare(sentence);
            self.line(format!("{}\nHypothesis {name} : {statement}.", self.source(sentence)));
            names.push(name);
        }
        inside(self, &names)?;
        self.line(format!("End {section}."));
        Ok(())
    }

    /// The theorem that the axioms refute the other sentences, or imply the lemma.
    fn unsatisfiable(&mut self, title: &str, problem: &Problem) -> Export {
        let count = problem
            .sentences
            .iter()
            .take_while(|own| self.theory.axioms.iter().any(|axiom| axiom.formula == **own))
            .count();
        let (axioms, rest) = (
            Problem { sentences: problem.sentences[..count].to_vec(), ..problem.clone() },
            &problem.sentences[count..],
        );
        let goal = match (self.lemma, rest) {
            (Some(lemma), _) => lemma.clone(),
            (_, []) => Term::truth(false),
            (_, [only]) => Term::new(Op::Not, vec![only.clone()]),
            _ => Term::new(Op::Not, vec![Term::new(Op::And, rest.to_vec())]),
        };
        let proof =
            self.proof(&if self.lemma.is_some() { axioms.with([goal.not()]) } else { problem.clone() })?;
        self.section(&axioms, |file, proofs| {
            let proved = file.by_contradiction(&axioms, proofs, &goal, &proof)?;
            let (name, statement) = (
                file.syntax.unique(if file.lemma.is_some() { "follows" } else { title }),
                file.syntax.bare(&goal),
            );
            file.line(format!(
                "\n{}\nTheorem {name} : {statement}.\nProof. exact {proved}. Qed.",
                file.source(&goal)
            ));
            Ok(())
        })
    }

    /// The checked refutation of a problem, or else a new one.
    fn proof(&self, problem: &Problem) -> Export<Arc<Proof>> {
        let same = |own: &Problem| {
            own.sentences.len() == problem.sentences.len()
                && own.sentences.iter().zip(&problem.sentences).all(|(a, b)| a.is_variant_of(b))
        };
        match self.checked.obligations().iter().find(|own| same(&own.problem)).map(|own| &own.evidence) {
            Some(Evidence::Refuted(proof)) => Ok(proof.clone()),
            _ => match prove(problem, self.budget) {
                Ok(Some(Attempt::Proved(proof)))
                    if crate::proof::derivation::check(problem, &proof.steps, self.budget).is_ok() =>
                {
                    Ok(proof.into())
                }
                _ => Err(Unsupported("a proof that takes this long to find")),
            },
        }
    }

    /// A Coq proof of `goal` from those of the premises.
    fn entailment(&mut self, premises: &Problem, proofs: &[String], goal: &Term) -> Export<String> {
        match premises.sentences.iter().position(|own| own.is_variant_of(goal)) {
            _ if goal.is_true() => Ok("I".into()),
            Some(known) => Ok(proofs[known].clone()),
            None => {
                self.by_contradiction(premises, proofs, goal, &*self.proof(&premises.with([goal.not()]))?)
            }
        }
    }

    fn by_contradiction(
        &mut self,
        premises: &Problem,
        proofs: &[String],
        goal: &Term,
        proof: &Proof,
    ) -> Export<String> {
        let (number, negation, statement) = (self.number(), goal.not(), self.syntax.bare(goal));
        let assumed = self.syntax.bare(&negation);
        self.line(format!("\nSection Otherwise'{number}.\nHypothesis otherwise' : {assumed}."));
        let last =
            self.refutation(&premises.with([negation]), proof, &[proofs, &["otherwise'".into()]].concat())?;
        let script = match goal.op {
            Op::Truth(_) => format!("first [exact I | exact ({last} I)]"),
            Op::Not => format!("exact {last}"),
            _ => format!("exact (NNPP _ {last})"),
        };
        self.line(format!(
            "End Otherwise'{number}.\nLemma goal'{number} : {statement}.\nProof. {script}. Qed."
        ));
        Ok(format!("goal'{number}"))
    }

    /// Assumes that `sort` is finite if there are facts, and adds them to the premises.
    fn facts(
        &mut self,
        theory: &Problem,
        proofs: &[String],
        facts: &[Fact],
        sort: Sort,
    ) -> Export<(Problem, Vec<String>)> {
        let (mut premises, mut all, name) = (theory.clone(), proofs.to_vec(), self.syntax.sort(sort));
        if !facts.is_empty() {
            self.line(format!("Hypothesis finite' : Finite {name}."));
        }
        for fact in facts {
            let [premise, conclusion] = fact.statement();
            let (given, statement) =
                (self.entailment(theory, proofs, &premise)?, self.syntax.bare(&conclusion));
            let script = match fact {
                Fact::Maximal(relation, flipped) => {
                    let relation = format!(
                        "(fun a' b' => {} {})",
                        self.syntax.symbol(*relation),
                        if *flipped { "b' a'" } else { "a' b'" }
                    );
                    format!(
                        "intro x'. destruct (Rules.maximal {relation} (fun _ => True) finite'\n    \
                         ltac:(intros a' b' c' [ab' bc']; eapply {given}; split; eassumption) x' I) as [m' [up' [_ top']]].\n  exists m'; auto."
                    )
                }
                Fact::LastBefore(relation) => format!(
                    "intros x' y'. exact (Rules.maximal {0} (fun m' => {0} m' y') finite' {given} x').",
                    self.syntax.symbol(*relation)
                ),
                Fact::Injection(image, x) | Fact::Surjection(image, x) => {
                    let rest: Vec<_> = image.unbound.iter().copied().filter(|own| own != x).collect();
                    let map = self.syntax.with(&rest, |syntax, _, typed| {
                        let map = syntax
                            .with(&[*x], |syntax, _, own| format!("(fun {own} => {})", syntax.bare(image)));
                        format!("(fun {typed} (_ : True) => Rules.one_to_one_iff_onto {map} finite')")
                    });
                    let (direction, holes) =
                        (if matches!(fact, Fact::Injection(..)) { 1 } else { 2 }, " _".repeat(rest.len()));
                    format!(
                        "intros. eapply (proj{direction} ({map}{holes} I)); [intros; eapply {given} | ..]; eassumption."
                    )
                }
                _ => return Err(Unsupported("this fact about finite models")),
            };
            let name = format!("fact'{}", self.number());
            self.line(format!("Lemma {name} : {statement}.\nProof.\n  {script}\nQed."));
            (premises, all) = (premises.with([conclusion]), [all, vec![name]].concat());
        }
        Ok((premises, all))
    }
}
