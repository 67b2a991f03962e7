//! `:explain`: what the search did, the outline of the argument, and the checked proofs.

mod growth;

use super::infinite::fact;
use super::proof::Teller;
use super::{Voice, recipe};
use crate::certify::Judged;
use crate::logic::term::terms_of;
use crate::logic::{Problem, Property, Term};
use crate::proof::theorems::products::{Product, diagram};
use crate::proof::{Argument, Claim, Evidence, Obligation, Purpose, Step};
use crate::replay::outline::below;
use crate::report::{Answer, Passage};
use crate::trace::Case;
use crate::util::{join, prose_list};

/// Unless all is asked for, a side proof with more lines than this is only named.
const LONGEST_ASIDE: usize = 6;

pub fn explain(answer: &Answer, whole: bool) -> Vec<Passage> {
    let voice = Voice { theory: &answer.subject };
    let mut lines = match &answer.sources[..] {
        [] => Vec::new(),
        [(_, only)] => voice.explanation(only, whole),
        [_, rows @ ..] => rows
            .iter()
            .map(|(title, own)| Passage::new("property", title).over(voice.explanation(own, whole)))
            .collect(),
    };
    if let Some(lemma) = answer.lemma.as_ref().filter(|_| answer.answer == "yes") {
        let denial = prose_list(lemma.denial().iter().map(|own| voice.quote(own)), "and");
        lines.insert(0, Passage::new("assumption", format!("suppose, for a contradiction, {denial}")));
    }
    lines.extend(
        answer
            .grounds
            .assumes
            .iter()
            .map(|own| Passage::new("assumption", format!("this rests on the assumption that {own}"))),
    );
    let reason = &answer.grounds.reason;
    let is_proved = answer.grounds.trusts.is_some()
        && (answer.command != "witness"
            && lines.iter().any(|line| line.text.contains(reason) || line.kind == "step"));
    lines.push(Passage::new(
        "conclusion",
        format!("{}: {}", answer.answer, if is_proved { &answer.claim } else { reason }),
    ));
    lines
}

/// The heading of an obligation, for another solver or a reader.
pub fn purpose(purpose: Purpose) -> &'static str {
    match purpose {
        Purpose::Satisfiable => "there is a model",
        Purpose::Unsatisfiable => "the axioms and the formula have no model",
        Purpose::Axiom => "an axiom holds in the structure that the argument builds",
        Purpose::Converse => "an axiom follows from what stands for it",
        Purpose::Law => "the axioms imply what the theorem needs",
        Purpose::Stuck => "the formula has no larger model",
        Purpose::NoFiniteModel => "the axioms contradict the facts about finite models",
        Purpose::Split => "the literals imply the disjunction",
    }
}

struct Explainer<'a> {
    voice: Voice<'a>,
    /// Those that have not been told yet.
    obligations: Vec<&'a Obligation>,
    /// The steps that introduce the Skolem symbols of clauses.
    earlier: Vec<Step>,
    whole: bool,
}

impl Voice<'_> {
    fn explanation(self, judged: &Judged, whole: bool) -> Vec<Passage> {
        let mut lines: Vec<Passage> =
            judged.finding.trace.iter().filter(|own| !own.is_trivial()).map(|own| self.trace(own)).collect();
        let Ok(Case { problem, claim, argument }) = &judged.finding.case else { return lines };
        let obligations = judged
            .checked
            .iter()
            .flat_map(|own| own.obligations())
            .filter(|own| own.purpose != Purpose::Satisfiable)
            .collect();
        let mut explainer = Explainer { voice: self, obligations, earlier: Vec::new(), whole };
        let outline = explainer.outline(problem, claim, argument);
        if *claim == Claim::Satisfiable(false) && judged.finding.reason.is_some() {
            lines
                .extend(judged.finding.reason.iter().map(|own| Passage::new("conclusion", self.note(own).1)));
            lines.push(Passage::new("proof", "the proof that was checked").over(outline));
        } else if judged.finding.reason.is_none() || judged.finding.trace.is_empty() {
            lines.extend(outline);
        }
        lines.extend(explainer.rest(|own| whole || own.purpose != Purpose::Converse));
        lines
    }
}

impl Explainer<'_> {
    fn outline(&mut self, problem: &Problem, claim: &Claim, argument: &Argument) -> Vec<Passage> {
        let (voice, say) = (self.voice, |kind, text: String| Passage::new(kind, text));
        let reason = || voice.reason(problem, claim, argument).reason;
        if let Argument::Expanded(expansion, _) = argument {
            self.earlier.extend(expansion.steps.iter().cloned());
        }
        let mut lines = Vec::new();
        for (part, own, inner) in below(problem, claim, argument) {
            let steps = self.outline(&part, &own, inner);
            match (argument, &own) {
                (Argument::Shiny(_) | Argument::Witnessed(_), Claim::Has(property, ..)) => {
                    lines.push(say("property", format!("{property}:")).over(steps))
                }
                _ => lines.extend(steps),
            }
        }
        match (argument, claim) {
            (
                Argument::Expanded(..)
                | Argument::Axiomatised(_)
                | Argument::Parts(_)
                | Argument::Part(..)
                | Argument::Abstracted(_)
                | Argument::Beneath(_)
                | Argument::Lemmas(..),
                _,
            ) => {}
            (Argument::EachSort(all), Claim::Has(property, ..))
                if *property != Property::Gentle
                    && all.iter().all(|own| {
                        matches!(own, Argument::Growth(_) | Argument::Expanded(..) | Argument::Abstracted(_))
                    }) =>
            {
                let text = match (property, all.len()) {
                    (Property::Smooth, 1) => {
                        "so every finite model grows by one; compactness and Löwenheim–Skolem give the infinite sizes"
                    }
                    (Property::Smooth, _) => {
                        "the recipes hold for infinite models and change no old element, so they can be iterated to any cardinals"
                    }
                    _ => {
                        "so every finite model has a larger one around it, and by compactness an infinite one"
                    }
                };
                lines.push(say("theorem", text.into()));
            }
            (Argument::EachSort(_), _) => {}
            (Argument::Refutation(..), _) => lines.extend(
                self.told(|own| own.purpose == Purpose::Unsatisfiable, usize::MAX).unwrap_or_default(),
            ),
            (Argument::Model(_) | Argument::Values(_), _) => {
                lines.push(say("model", format!("{}, rechecked by the evaluator", reason())))
            }
            (Argument::Growth(growth), Claim::Has(_, wrt, _)) => {
                lines.extend(self.growth(problem, growth, wrt[0]))
            }
            (Argument::Stuck(formula, model, ..), _) => {
                let both =
                    if formula.is_true() { String::new() } else { format!(" and {}", voice.quote(formula)) };
                lines.push(say(
                    "stuck",
                    format!("the model shown, of size {}, satisfies the axioms{both}", model.sizes),
                ));
                let sizes = self.obligations.iter().find(|own| own.purpose == Purpose::Stuck).map(|own| {
                    own.problem
                        .sentences
                        .iter()
                        .skip(problem.sentences.len() + 1)
                        .filter(|own| own.is_ground() && problem.schemas.is_empty())
                        .cloned()
                        .collect::<Vec<_>>()
                });
                let head = format!(
                    "suppose that a model of these had {}; a new element has no place in it:",
                    sizes
                        .filter(|own| !own.is_empty())
                        .map_or("grown".into(), |own| voice.quote(&Term::and(own)))
                );
                lines.extend(
                    self.told(|own| own.purpose == Purpose::Stuck, usize::MAX)
                        .map(|steps| say("refutation", head).over(steps)),
                );
                lines.push(say("theorem", format!("so {}", reason())));
            }
            (Argument::Finiteness(facts), _) => {
                lines.extend(facts.iter().map(|own| {
                    say("finiteness", format!("in a finite model, {}", fact(own)))
                        .showing([own.statement()[1].clone()])
                }));
                lines.extend(
                    self.told(|own| own.purpose == Purpose::NoFiniteModel, usize::MAX)
                        .map(|steps| say("refutation", "the axioms rule that out:".into()).over(steps)),
                );
            }
            (Argument::Completed(steps, _), Claim::Has(Property::StablyFinite, ..)) => {
                let head = "any model of the axioms that demand nothing grows into one of all:";
                lines.push(say("demand", head.into()).over(recipe::recipes(
                    problem,
                    &steps[0],
                    problem.sorts[0],
                )));
            }
            (Argument::Completed(steps, _), _) => {
                let (base, demands) = crate::proof::theorems::demands::demands(problem).unwrap_or_default();
                for (demand, step) in demands.iter().zip(steps) {
                    let head = format!(
                        "where {} fails, as {} does:",
                        voice.label(&demand.axiom),
                        voice.quote(&demand.instance)
                    );
                    lines.push(say("demand", head).over(recipe::recipes(
                        &demand.problems(&base)[0],
                        step,
                        problem.sorts[0],
                    )));
                }
                lines.push(say(
                    "theorem",
                    "meeting all demands in turn extends any model of the other axioms to a model of all"
                        .into(),
                ));
            }
            (Argument::Powers(cases, _), _) => {
                lines.push(say("products", reason()));
                lines.extend(cases.iter().map(|(model, _)| {
                    say("extension", "this one-element model has a larger one around it".into())
                        .showing([diagram(problem, model)])
                }));
            }
            (Argument::Restriction(restriction), _) => {
                let variables = (1..=restriction.witness.variables.len()).map(|index| format!("`w{index}`"));
                let named = prose_list(variables.chain(["`some`".into()]), "and");
                lines.push(say(
                    "restriction",
                    format!("{}; `kept(x)` says that x is one of them, as are {named}", reason()),
                ));
                for (&f, own) in &restriction.fallbacks {
                    lines.push(say(
                        "rule",
                        format!(
                            "where `{}` is not kept, it becomes `{}`",
                            Term::app(f, terms_of(&own.parameters)),
                            own.body
                        ),
                    ));
                }
            }
            (Argument::Product(rules), _) => {
                lines.push(say(
                    "product",
                    format!("{}; primed symbols are those of the second factor", reason()),
                ));
                lines.extend(rules.iter().map(|(predicate, rule)| {
                    let how = match rule {
                        Product::Lexicographic => {
                            "as in the first factor, unless its arguments are equal there"
                        }
                        Product::Both => "where it holds in both factors",
                        Product::Either => "where it holds in either factor",
                        Product::First => "as in the first factor",
                    };
                    say("product", format!("`{predicate}` holds {how}"))
                }));
            }
            _ => lines.push(say("theorem", reason())),
        }
        lines
    }

    /// The proof of the first obligation that is `wanted`, or a pointer to it if it has more than `most` lines.
    fn told(&mut self, wanted: impl Fn(&Obligation) -> bool, most: usize) -> Option<Vec<Passage>> {
        let obligation = self.obligations.remove(self.obligations.iter().position(|own| wanted(own))?);
        let Evidence::Refuted(proof) = &obligation.evidence else {
            return Some(vec![Passage::new(
                "trusted",
                "an engine refuted it, but no proof was found in time",
            )]);
        };
        let is_indirect =
            !matches!(obligation.purpose, Purpose::Unsatisfiable | Purpose::Stuck | Purpose::NoFiniteModel);
        let steps =
            Teller::tell(self.voice, &obligation.problem, proof, &self.earlier, is_indirect, self.whole);
        fn length(steps: &[Passage]) -> usize {
            steps.iter().map(|own| 1 + length(&own.steps)).sum()
        }
        let aside = || {
            vec![Passage::new(
                "aside",
                format!("(checked; `:explain all` shows the {} lines)", length(&steps)),
            )]
        };
        Some(if self.whole || length(&steps) <= most { steps } else { aside() })
    }

    fn rest(&mut self, wanted: impl Fn(&Obligation) -> bool) -> Vec<Passage> {
        let mut lines = Vec::new();
        while let Some(&next) = self.obligations.iter().find(|own| wanted(own)) {
            let goal = next.problem.sentences.last().map_or_else(|| Term::truth(false), Term::not);
            let head = match next.purpose {
                Purpose::Unsatisfiable | Purpose::Stuck | Purpose::NoFiniteModel => {
                    format!("{}:", purpose(next.purpose))
                }
                _ => format!("{} holds, for otherwise:", self.sentence(&goal)),
            };
            let steps = self.told(|own| std::ptr::eq(own, next), LONGEST_ASIDE);
            lines.push(Passage::new("obligation", head).over(steps.unwrap_or_default()));
        }
        lines
    }

    /// A formula, with what any Skolem symbols in it stand for.
    fn sentence(&self, formula: &Term) -> String {
        let symbols = crate::logic::term::symbols_of([formula]);
        let meanings = self
            .earlier
            .iter()
            .filter_map(Step::introduces)
            .filter(|(own, _)| own.iter().any(|symbol| symbols.contains(symbol)));
        let meanings = join(
            meanings.map(|(own, meaning)| {
                format!("`{}` stands for the choice in {}", join(own, "`, `"), self.voice.brief(meaning))
            }),
            "; ",
        );
        if meanings.is_empty() {
            self.voice.quote(formula)
        } else {
            format!("{} (where {meanings})", self.voice.quote(formula))
        }
    }
}
