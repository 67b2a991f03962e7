//! A checked refutation as Coq lemmas. Each inference of the ground reasoning is spelled out, so
//! that Coq needs no search either.

use super::syntax::connective;
use super::{Export, File, Unsupported};
use crate::logic::builtin::Builtins;
use crate::logic::term::{symbols_of, terms_of};
use crate::logic::{Kind, Op, Problem, Symbol, Term};
use crate::proof::ground::{Ground, Node};
use crate::proof::laws::Law;
use crate::proof::{Proof, Step, Use};
use crate::replay::{Inference, Replay, Rule};
use crate::util::{Set, join, pairs};

impl File<'_> {
    /// Writes the lemmas, given a Coq proof of each sentence, and returns the name of the last, which is `False`.
    pub(super) fn refutation(
        &mut self,
        problem: &Problem,
        proof: &Proof,
        premises: &[String],
    ) -> Export<String> {
        let formulas: Vec<Term> =
            proof.steps.iter().filter_map(|step| step.formula(&Builtins::default())).collect();
        let number = self.number();
        let name = |step: usize| format!("step'{number}'{step}");
        let introduced: Set<Symbol> = proof
            .steps
            .iter()
            .filter_map(Step::introduces)
            .flat_map(|(symbols, _)| symbols)
            .copied()
            .collect();
        let cited = proof
            .steps
            .iter()
            .flat_map(|step| if let Step::Lemma(_, uses) = step { &uses[..] } else { &[] })
            .flat_map(|own| &own.terms);
        for symbol in
            symbols_of(formulas.iter().chain(cited)).into_iter().filter(|own| !problem.symbols.contains(own))
        {
            let (own, of) = (
                format!("{}'{}", self.syntax.unique(symbol.name()), self.number()),
                self.syntax.type_of(symbol),
            );
            self.syntax.spell(symbol, own.clone());
            if !introduced.contains(&symbol) {
                let value = if symbol.arity() == 0 {
                    String::new()
                } else {
                    format!("fun{} => ", " _".repeat(symbol.arity()))
                } + &self.syntax.any(symbol.range);
                self.line(format!("Definition {own} : {of} := {value}."));
            }
        }
        // A lemma may mention a symbol before the step that introduces it.
        let (first, rest): (Vec<usize>, Vec<usize>) =
            (0..formulas.len()).partition(|&step| proof.steps[step].introduces().is_some());
        for index in first.into_iter().chain(rest) {
            let (step, formula) = (&proof.steps[index], &formulas[index]);
            if let Some((symbols, meaning)) = step.introduces() {
                self.introduce(symbols, meaning, matches!(step, Step::Skolem(..)));
            }
            let statement = self.syntax.closed(formula);
            let (outer, names) = self.syntax.enter(&formula.unbound);
            let script = self.script(step, problem, premises, &formulas, &name)?;
            self.syntax.leave(outer, &names);
            let opening =
                if names.is_empty() { String::new() } else { format!(" intros {}.", names.join(" ")) };
            self.line(format!("Lemma {} : {statement}.\nProof.{opening} {script} Qed.", name(index)));
            self.check_size()?;
        }
        Ok(name(formulas.len() - 1))
    }

    fn introduce(&mut self, symbols: &[Symbol], meaning: &Term, is_skolem: bool) {
        let mut rest = match meaning.binder().filter(|_| is_skolem) {
            Some((universal, _)) if universal => Term::new(Op::Not, vec![meaning.args[0].clone()]),
            Some(_) => meaning.args[0].clone(),
            None => meaning.clone(),
        };
        let variables = meaning.binder().filter(|_| is_skolem).map_or(&[][..], |(_, own)| own);
        for (position, &symbol) in symbols.iter().enumerate() {
            let (name, any) = (self.syntax.symbol(symbol), self.syntax.any(symbol.range));
            let text = self.syntax.with(&meaning.unbound, |syntax, _, typed| {
                match &variables.get(position..).unwrap_or_default() {
                    [] => format!("Definition {name} {typed} := {}.", syntax.bare(&rest)),
                    [x, later @ ..] => {
                        let body = if later.is_empty() {
                            rest.clone()
                        } else {
                            Term::new(Op::Exists((*later).into()), vec![rest.clone()])
                        };
                        let property = syntax
                            .with(&[*x], |syntax, _, own| format!("fun {own} => {}", syntax.bare(&body)));
                        let witness = Term::app(symbol, terms_of(&meaning.unbound));
let [some, this] = [Term::new(Op::Exists([*x].into()), vec![body.clone()]), body.instantiate(&[*x], &[witness])].map(|own| syntax.term(&own));
format!(
    "Definition {name} {typed} := epsilon (inhabits {any}) ({property}).\n\
     Lemma {name}'spec {typed} : {some} -> {this}.\nProof. exact (epsilon_spec (inhabits {any}) ({property})). Qed."
)
                    }
                }
            });
            self.line(text);
            rest = rest.instantiate(
                variables.get(position..=position).unwrap_or_default(),
                &[Term::app(symbol, terms_of(&meaning.unbound))],
            );
        }
    }

    fn terms(&mut self, terms: &[Term], separator: &str) -> String {
        join(terms.iter().map(|term| self.syntax.term(term)), separator)
    }

    fn script(
        &mut self,
        step: &Step,
        problem: &Problem,
        premises: &[String],
        formulas: &[Term],
        name: &dyn Fn(usize) -> String,
    ) -> Export<String> {
        Ok(match step {
            Step::Premise(formula) => {
                let found = problem
                    .sentences
                    .iter()
                    .zip(premises)
                    .find_map(|(sentence, proof)| conjunct(sentence, formula, proof.clone()));
                format!("exact {}.", found.ok_or(Unsupported("a premise that was rewritten"))?)
            }
            Step::Instance(quantified, terms) if matches!(quantified.op, Op::Forall(_)) => {
                format!("intro h'. exact (h' {}).", self.terms(terms, " "))
            }
            Step::Instance(_, terms) => format!("intro h'. exists {}. exact h'.", self.terms(terms, ", ")),
            Step::Skolem(quantified, symbols) => {
                let outer = self.terms(&terms_of(&quantified.unbound), " ");
                let chosen = symbols.iter().fold("h'".to_string(), |proof, &own| {
                    format!("({}'spec {outer} {proof})", self.syntax.symbol(own))
                });
                let Op::Forall(variables) = &quantified.op else {
                    return Ok(format!("intro h'. exact {chosen}."));
                };
                let counter = self.syntax.bare(&Term::new(
                    Op::Exists(variables.clone()),
                    vec![Term::new(Op::Not, quantified.args.to_vec())],
                ));
                let each: Vec<String> = (0..variables.len()).map(|index| format!("x'{index}")).collect();
                format!(
                    "intros holds' {}. apply NNPP; intro fails'. assert (h' : {counter}) by (exists {}; exact fails'). exact ({chosen} holds').",
                    each.join(" "),
                    each.join(", ")
                )
            }
            Step::Define(..) => "reflexivity.".into(),
            Step::Law(Law::Count, terms) => format!(
                "first [exact I | intros; exists [{}]; split; [reflexivity | repeat constructor; simpl; intuition congruence]].",
                self.terms(terms, "; ")
            ),
            Step::Law(Law::Cover, terms) => {
                let body = &terms[0].args[0];
                let elements: Vec<Term> =
                    if body.op == Op::Or { &body.args } else { std::slice::from_ref(body) }
                        .iter()
                        .map(|case| case.args[1].clone())
                        .collect();
                format!(
                    "intro h'. apply (Rules.cover [{}]). intro x'. specialize (h' x'). simpl. intuition congruence.",
                    self.terms(&elements, "; ")
                )
            }
            Step::Lemma(formula, uses) => self.lemma(formula, uses, formulas, name)?,
            _ => return Err(Unsupported("a quantifier that spells out a large size")),
        })
    }

    fn lemma(
        &mut self,
        formula: &Term,
        uses: &[Use],
        formulas: &[Term],
        name: &dyn Fn(usize) -> String,
    ) -> Export<String> {
        let cited: Vec<Term> = uses.iter().filter_map(|own| own.formula(formulas)).collect();
        let mut replay = Replay::new(
            Ground::refuting(formula, &cited, &Builtins::default(), self.budget)
                .map_err(|_| Unsupported("a proof of this size"))?,
        );
        let clash = replay.contradiction();
        let mut script = "apply NNPP; intro not'.".to_string();
        for (index, Inference { node, holds, rule, from }) in replay.inferences.iter().enumerate() {
            let (term, hypotheses) =
                (&replay.ground.terms[*node], join(from.iter().map(|own| format!(" h'{own}")), ""));
            let statement = match (rule, holds) {
                (Rule::Arm, _) => self.syntax.bare(&replay.formula(index)),
                (_, true) => self.syntax.bare(term),
                (_, false) => format!("~ {}", self.syntax.term(term)),
            };
            let proof = match *rule {
                Rule::Given(given) => {
                    let (given, proof) = match uses.get(given) {
                        Some(Use { step, terms }) => {
                            let terms = if terms.is_empty() {
                                terms_of(&formulas[*step].unbound)
                            } else {
                                terms.clone()
                            };
                            (&cited[given], format!("({} {})", name(*step), self.terms(&terms, " ")))
                        }
                        None => (formula, "not'".into()),
                    };
                    if given == term {
                        format!("exact {proof}")
                    } else {
                        format!("first [exact (eq_sym {proof}) | exact (not_eq_sym {proof})]")
                    }
                }
                Rule::Connective(own) => self.by_shape(&replay, own, index),
                Rule::Equality => {
                    // `congruence` would unfold what has a definition.
                    let used = symbols_of(
                        &from.iter().chain([&index]).map(|&own| replay.formula(own)).collect::<Vec<_>>(),
                    );
                    let defined = join(
                        used.into_iter()
                            .filter(|own| own.kind == Kind::Internal)
                            .map(|own| format!("generalize {}; ", self.syntax.symbol(own))),
                        "",
                    );
                    format!(
                        "{}clear; {defined}intros; congruence",
                        if from.is_empty() { String::new() } else { format!("revert{hypotheses}; ") }
                    )
                }
                Rule::Bound if *holds => format!("refine (Rules.fewer _ _ _{hypotheses}); reflexivity"),
                Rule::Bound => {
                    format!("intro large'; apply{hypotheses}; refine (Rules.fewer _ _ _ large'); reflexivity")
                }
                Rule::Arm => {
                    format!("exact (Rules.ite_{}{hypotheses})", if *holds { "then" } else { "else" })
                }
            };
            script += &format!("\n  assert (h'{index} : {statement}) by ({proof}).");
        }
        Ok(match clash[..] {
            [holds, fails] => format!("{script}\n  exact (h'{fails} h'{holds})."),
            _ => format!("{script}\n  clear - h'{}; tauto.", clash[0]),
        })
    }

    /// One line of a connective's truth table, as a lemma about propositional letters.
    fn by_shape(&mut self, replay: &Replay, operator: Node, inference: usize) -> String {
        let (ground, term) = (&replay.ground, &replay.ground.terms[operator]);
        let written: Vec<Term> = match term.op {
            Op::Distinct => pairs(term.args.len())
                .map(|(i, j)| Term::new(Op::Eq, vec![term.args[i].clone(), term.args[j].clone()]))
                .collect(),
            _ => term.args.to_vec(),
        };
        let mut letters: Set<&Term> = Set::default();
        let mut letter = |term| format!("P{}", letters.insert_full(term).0);
        let whole =
            format!("({})", connective(&term.op, &written.iter().map(&mut letter).collect::<Vec<_>>()));
        let (mut hypotheses, mut proofs) = (Vec::new(), String::new());
        // An equation and its mirror image are one node.
        for (own, &node) in
            written.iter().zip(&ground.args[operator]).filter(|(own, node)| **own != ground.terms[**node])
        {
            hypotheses.push(format!("({} <-> {})", letter(own), letter(&ground.terms[node])));
            proofs += " Rules.flip";
        }
        for &index in replay.inferences[inference].from.iter().chain([&inference]) {
            let Inference { node, holds, .. } = replay.inferences[index];
            hypotheses.push(format!(
                "{}{}",
                if holds { "" } else { "~ " },
                if node == operator { whole.clone() } else { letter(&ground.terms[node]) }
            ));
            proofs += &if index == inference { String::new() } else { format!(" h'{index}") };
        }
        let bound = if letters.is_empty() {
            String::new()
        } else {
            format!("forall {} : Prop, ", join((0..letters.len()).map(|index| format!("P{index}")), " "))
        };
        let number = self.shapes.insert_full(bound + &hypotheses.join(" -> ")).0;
        let flipped =
            hypotheses.iter().any(|own| own.starts_with("(P") && own.contains("<->") && *own != whole);
        let arguments = if flipped {
            join(letters.iter().map(|own| format!(" {}", self.syntax.term(own))), "")
        } else {
            " _".repeat(letters.len())
        };
        format!("exact (table'{number}{arguments}{proofs})")
    }
}

/// A proof of `wanted` from one of `sentence`, of which it is a conjunct.
fn conjunct(sentence: &Term, wanted: &Term, mut proof: String) -> Option<String> {
    if sentence.is_variant_of(wanted) {
        return Some(proof);
    }
    for (position, part) in sentence.args.iter().enumerate().filter(|_| sentence.op == Op::And) {
        let own =
            if position + 1 == sentence.args.len() { proof.clone() } else { format!("(proj1 {proof})") };
        if let Some(found) = conjunct(part, wanted, own) {
            return Some(found);
        }
        proof = format!("(proj2 {proof})");
    }
    None
}
