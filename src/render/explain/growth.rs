//! The proof that a recipe works: axiom by axiom, by where the new element stands.

use super::{Explainer, LONGEST_ASIDE};
use crate::budget::Budget;
use crate::logic::term::subterms;
use crate::logic::{Op, Problem, Sort, Symbol, Term};
use crate::proof::recipe::{Place, Recipe, has_term, places};
use crate::proof::{Growth, Obligation, Purpose};
use crate::render::infinite::fact;
use crate::render::recipe;
use crate::report::Passage;
use crate::util::{Map, choices, join, prose_list};

const MOST_PLACEMENTS: usize = 256;

impl Explainer<'_> {
    pub(super) fn growth(&mut self, theory: &Problem, growth: &Growth, sort: Sort) -> Vec<Passage> {
        let mut lines = recipe::recipes(theory, growth, sort);
        lines.extend(growth.facts.iter().map(|own| {
            Passage::new("finiteness", format!("in a finite model, {}", fact(own)))
                .showing([own.statement()[1].clone()])
        }));
        for (index, (recipe, _)) in growth.recipes.iter().enumerate() {
            let under =
                if growth.recipes.len() > 1 { format!(" under recipe {}", index + 1) } else { String::new() };
            for axiom in theory.sentences.iter().flat_map(Term::conjuncts) {
                let cases = self.placements(theory, recipe, &axiom);
                let head = format!("{} holds in the grown model{under}", self.voice.label(&axiom));
                lines.push(match &cases[..] {
                    [only] if only.steps.is_empty() => {
                        Passage::new("axiom", format!("{head}: {}", only.text))
                    }
                    _ => Passage::new("axiom", head + ":").over(cases),
                });
            }
        }
        for (size, model) in growth.small.iter().flatten() {
            let sizes =
                format!("a model of size {size} with these tables sits in one of size {}", model.sizes);
            lines.push(
                Passage::new("extension", sizes)
                    .showing([crate::proof::theorems::growth::embeds(theory, model, *size)]),
            );
        }
        lines.extend(self.rest(|own| {
            own.purpose == Purpose::Axiom && own.problem.sentences.starts_with(&theory.sentences)
        }));
        lines
    }

    /// Why an axiom holds, by which of its variables are new.
    fn placements(&mut self, theory: &Problem, recipe: &Recipe, axiom: &Term) -> Vec<Passage> {
        let (variables, body) = match axiom.binder() {
            Some((true, variables)) => (variables, &axiom.args[0]),
            _ => (&[][..], axiom),
        };
        let (mut plain, mut proved, budget) =
            (Map::<String, Vec<String>>::default(), Vec::new(), Budget::unlimited());
        for picked in
            choices(&variables.iter().map(|own| places(&recipe.layers, own.range)).collect::<Vec<_>>())
                .take(MOST_PLACEMENTS)
        {
            let placed: Vec<(Symbol, Place)> = variables.iter().copied().zip(picked).collect();
            let element = |&(own, place): &(Symbol, Place)| {
                recipe::shown(recipe, place, has_term(&recipe.layers, place).then(|| own.term()), own.range)
            };
            let values: Vec<Term> = placed.iter().map(element).collect();
            let new = placed
                .iter()
                .zip(&values)
                .filter(|((_, place), _)| place.is_some())
                .map(|((own, _), value)| format!("{own} := {value}"));
            let case = Some(join(new, ", "))
                .filter(|own| !own.is_empty())
                .map_or("old elements".into(), |own| format!("`{own}`"));
            let Ok(translated) = recipe.translate(body, &placed, &budget) else { continue };
            if translated == *body && !variables.is_empty() && placed.iter().all(|(_, place)| place.is_none())
            {
                continue;
            }
            if translated.is_true() {
                plain.entry(self.evident(recipe, body, &placed, &values)).or_default().push(case);
                continue;
            }
            for piece in translated.conjuncts() {
                let goal = Term::forall(variables, piece.clone()).closed();
                let text = format!("it says {} of the old model", self.sentence(&piece));
                let is_goal = |own: &Obligation| {
                    own.problem.sentences.last().is_some_and(|last| last.is_variant_of(&goal.not()))
                };
                match self.told(is_goal, LONGEST_ASIDE) {
                    Some(steps) => proved.push(
                        Passage::new("case", format!("for {case}, {text}; for otherwise:")).over(steps),
                    ),
                    None if theory
                        .sentences
                        .iter()
                        .flat_map(Term::conjuncts)
                        .any(|own| own.is_variant_of(&goal)) =>
                    {
                        plain.entry(format!("{text}, which is an axiom")).or_default().push(case.clone());
                    }
                    None => plain
                        .entry(format!("{text}, which is proved elsewhere on this page"))
                        .or_default()
                        .push(case.clone()),
                }
            }
        }
        let total = crate::util::product(variables.iter().map(|own| places(&recipe.layers, own.range).len()));
        let line = |(why, cases): (String, Vec<String>)| {
            Passage::new(
                "case",
                if variables.is_empty() {
                    why
                } else if cases.len() > 2 && cases.len() + 1 == total {
                    format!("if any variable is new, {why}")
                } else {
                    format!("for {}, {why}", join(cases, " or "))
                },
            )
        };
        let lines: Vec<Passage> = plain.into_iter().map(line).chain(proved).collect();
        if lines.is_empty() { vec![Passage::new("case", "no new element is in its range")] } else { lines }
    }

    /// The values of atoms that make `body` true whatever the old model is.
    fn evident(&self, recipe: &Recipe, body: &Term, placed: &[(Symbol, Place)], values: &[Term]) -> String {
        let variables: Vec<Symbol> = placed.iter().map(|&(own, _)| own).collect();
        let is_atom = |term: &Term| {
            term.sort.is_bool()
                && !matches!(term.op, Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff | Op::Ite)
        };
        let within = |atom: &Term| is_atom(atom) && atom.unbound.iter().all(|own| variables.contains(own));
        let value = |atom: Term| {
            Some((
                recipe
                    .translate(&atom, placed, &Budget::unlimited())
                    .ok()
                    .filter(|own| matches!(own.op, Op::Truth(_)))?,
                atom,
            ))
        };
        let settled: Vec<(Term, Term)> =
            subterms([body]).into_iter().filter(within).filter_map(value).collect();
        let suffices = |some: &[(Term, Term)]| {
            Ok(body
                .transform(&mut |term, args| {
                    some.iter()
                        .find(|(_, atom)| atom == term)
                        .map_or_else(|| term.rebuilt(args), |(value, _)| value.clone())
                })
                .is_true())
        };
        if suffices(&settled) != Ok(true) || settled.is_empty() {
            return "the recipe makes both sides say the same".into();
        }
        let atom = |(value, atom): (Term, Term)| {
            let side = |side: &Term| {
                let entry = recipe.value(side, placed, &Budget::unlimited())?;
                Some(recipe::shown(recipe, entry.place, entry.term, side.sort))
            };
            if let (Op::Eq, true, Some(common)) = (
                &atom.op,
                value.is_true(),
                atom.args.first().filter(|own| !own.sort.is_bool()).and_then(side),
            ) {
                return format!(
                    "both sides{} are {}",
                    if atom == *body { "" } else { " of an equation" },
                    self.voice.quote(&common)
                );
            }
            if let Some((universal, own)) = atom.binder() {
                let is_witness = |&x: &Symbol| {
                    let with = [placed, &[(x, places(&recipe.layers, x.range).pop().flatten())]].concat();
                    let rest = Term::quantified(
                        universal,
                        &own.iter().copied().filter(|&other| other != x).collect::<Vec<_>>(),
                        atom.args[0].clone(),
                    );
                    with[placed.len()].1.is_some()
                        && recipe.translate(&rest, &with, &Budget::unlimited()).is_ok_and(|own| own == value)
                };
                if let Some(x) = own.iter().find(|x| universal != value.is_true() && is_witness(x)) {
                    return format!(
                        "the new element {} `{x}`",
                        if universal { "refutes it as" } else { "serves as" }
                    );
                }
            }
            let shown = Term::new(
                atom.op.clone(),
                atom.args.iter().map(|arg| arg.substitute(&variables, values)).collect(),
            );
            format!("{} {}", self.voice.quote(&shown), if value.is_true() { "holds" } else { "fails" })
        };
        prose_list(crate::solve::decide::shrink(settled, suffices).into_iter().map(atom), "and")
    }
}
