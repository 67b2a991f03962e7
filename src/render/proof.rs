//! A checked refutation as numbered steps in the user's own names.

use super::Voice;
use crate::budget::Budget;
use crate::effort;
use crate::logic::builtin::Builtins;
use crate::logic::term::{subterms, terms_of};
use crate::logic::{Kind, Op, Problem, Symbol, Term};
use crate::proof::laws::Law;
use crate::proof::{Proof, Step, Use};
use crate::replay::cases::{Deduction, Search, Support, Tree};
use crate::report::Passage;
use crate::util::{HashMap, HashSet, Map, Set, join, prose_list};

/// A lemma with variables is replaced by its instances while there are no more than this.
const MOST_INLINED: usize = 40;

pub struct Teller<'a> {
    voice: Voice<'a>,
    problem: &'a Problem,
    steps: &'a [Step],
    formulas: Vec<Term>,
    builtins: Builtins,
    /// The steps that give the proof's own symbols their meaning, in this proof or before it.
    meanings: HashMap<Symbol, &'a Step>,
    /// The last sentence is the negation of what is to be proved.
    is_indirect: bool,
    whole: bool,
    names: Map<Symbol, Symbol>,
    taken: HashSet<String>,
    /// Introductions of names that are due before the next line.
    due: Vec<Passage>,
    count: usize,
    lemmas: HashMap<usize, usize>,
    facts: Map<Term, usize>,
}

impl<'a> Teller<'a> {
    pub fn tell(
        voice: Voice<'a>,
        problem: &'a Problem,
        proof: &'a Proof,
        earlier: &'a [Step],
        is_indirect: bool,
        whole: bool,
    ) -> Vec<Passage> {
        let builtins = Builtins::new(&problem.builtins);
        let introduced = |step: &'a Step| {
            step.introduces()
                .into_iter()
                .flat_map(move |(symbols, _)| symbols.iter().map(move |&own| (own, step)))
        };
        let mut teller = Teller {
            voice,
            problem,
            steps: &proof.steps,
            formulas: proof.steps.iter().filter_map(|step| step.formula(&builtins)).collect(),
            builtins,
            meanings: earlier.iter().chain(&proof.steps).flat_map(introduced).collect(),
            is_indirect,
            whole,
            names: Map::default(),
            taken: problem
                .symbols
                .iter()
                .filter(|own| own.kind != Kind::Internal)
                .map(|own| own.name.clone())
                .collect(),
            due: Vec::new(),
            count: 0,
            lemmas: HashMap::default(),
            facts: Map::default(),
        };
        let (last, mut lines) = (proof.steps.len() - 1, Vec::new());
        let instances = teller.instances(last);
        let budget = Budget::unlimited().capped(effort::LONG_SIDE_QUESTION);
        match Search::refute(&teller.ground(&instances), &teller.builtins, &budget) {
            Ok(tree) => {
                teller.cited_lemmas(&tree, &instances, &mut lines);
                teller.tree(&tree, &instances, &mut lines);
            }
            Err(_) => teller.lemma(last, &mut lines),
        }
        lines
    }

    fn uses(&self, step: usize) -> &'a [Use] {
        if let Step::Lemma(_, uses) = &self.steps[step] { uses } else { &[] }
    }

    /// Whether a step only restates a premise or a law.
    fn is_basic(&self, step: usize) -> bool {
        let is_restated = |own: &Use| {
            own.terms.is_empty()
                && (!matches!(self.steps[own.step], Step::Lemma(..)) || self.is_bridge(own.step))
        };
        let mut premises = self
            .uses(step)
            .iter()
            .filter(|own| matches!(self.steps[own.step], Step::Premise(_) | Step::Linear(_)));
        let is_about_size = self
            .uses(step)
            .iter()
            .any(|own| matches!(self.steps[own.step], Step::Law(Law::Count | Law::Cover, _)));
        self.uses(step).iter().all(is_restated)
            && (is_about_size || premises.nth(1).is_none())
            && (self.uses(step).is_empty() || !self.formulas[step].is_false())
    }

    /// Whether a step says only what quantifiers mean.
    fn is_bridge(&self, step: usize) -> bool {
        let is_logical = |step: usize| {
            matches!(self.steps[step], Step::Instance(..) | Step::Skolem(..) | Step::Define(..))
        };
        is_logical(step)
            || (matches!(self.steps[step], Step::Lemma(..))
                && self.uses(step).iter().all(|own| is_logical(own.step)))
    }

    /// The instances of basic steps and of general lemmas that a step rests on.
    fn instances(&self, step: usize) -> Vec<Use> {
        let (mut found, mut seen, mut inlined) = (Vec::new(), HashSet::default(), 0);
        let mut pending: Vec<Use> =
            if self.is_basic(step) { vec![step.into()] } else { self.uses(step).to_vec() };
        while let Some(own) = pending.pop() {
            let formula = &self.formulas[own.step];
            if !seen.insert(own.clone()) {
                continue;
            }
            inlined += usize::from(!formula.unbound.is_empty() && !self.is_basic(own.step));
            if self.is_basic(own.step)
                || (!formula.unbound.is_empty()
                    && self.uses(own.step).len() > 1
                    && (formula.op == Op::Eq || inlined > MOST_INLINED))
            {
                found.push(own);
                continue;
            }
            pending.extend(self.uses(own.step).iter().map(|below| self.composed(&own, below)));
        }
        found.sort_by_key(|own| own.step);
        found
    }

    /// What a lemma cites, for one instance of the lemma.
    fn composed(&self, lemma: &Use, cited: &Use) -> Use {
        let terms = if cited.terms.is_empty() {
            terms_of(&self.formulas[cited.step].unbound)
        } else {
            cited.terms.clone()
        };
        let variables = &self.formulas[lemma.step].unbound[..lemma.terms.len()];
        Use {
            step: cited.step,
            terms: terms.iter().map(|term| term.instantiate(variables, &lemma.terms)).collect(),
        }
    }

    /// Skips lemmas that only rephrase another step.
    fn direct(&self, own: &Use) -> Use {
        match self.uses(own.step) {
            [only] if !self.is_basic(own.step) => self.direct(&self.composed(own, only)),
            _ => own.clone(),
        }
    }

    fn ground(&self, instances: &[Use]) -> Vec<Term> {
        instances.iter().filter_map(|own| own.formula(&self.formulas)).collect()
    }

    fn cited_lemmas(&mut self, tree: &Tree, instances: &[Use], lines: &mut Vec<Passage>) {
        for support in tree.deductions.iter().flat_map(|own| &own.from) {
            if let Support::Instance(index) = support {
                self.lemma(instances[*index].step, lines);
            }
        }
        tree.cases.iter().for_each(|(_, below)| self.cited_lemmas(below, instances, lines));
    }

    /// Gives a step a line, after those that it cites.
    fn lemma(&mut self, step: usize, lines: &mut Vec<Passage>) {
        if self.is_basic(step) || self.lemmas.contains_key(&step) {
            return;
        }
        let (uses, formula) = (
            &self.uses(step).iter().map(|own| self.direct(own)).collect::<Vec<_>>(),
            self.formulas[step].clone(),
        );
        let chain = (formula.op == Op::Eq)
            .then(|| Search::equate(&formula, &self.ground(uses), &self.builtins, &Budget::unlimited()));
        let mut deduction = chain.and_then(Result::ok).flatten().unwrap_or_else(|| Deduction::new(formula));
        deduction.from = match &deduction.chain[..] {
            [] => (0..uses.len()).map(Support::Instance).collect(),
            links => links.iter().flat_map(|(_, from)| from.clone()).collect(),
        };
        for support in &deduction.from {
            if let Support::Instance(index) = support {
                self.lemma(uses[*index].step, lines);
            }
        }
        self.deduction(&deduction, uses, lines);
        self.lemmas.insert(step, self.count);
    }

    fn tree(&mut self, tree: &Tree, instances: &[Use], lines: &mut Vec<Passage>) {
        for deduction in &tree.deductions {
            if !self.facts.contains_key(&deduction.formula) || deduction.formula.is_false() {
                self.deduction(deduction, instances, lines);
                self.facts.insert(deduction.formula.clone(), self.count);
            }
        }
        for (assumption, below) in &tree.cases {
            let (known, shown, mut steps) = (self.facts.len(), self.show(assumption), Vec::new());
            lines.append(&mut self.due);
            self.count += 1;
            let head = format!("{}. case {shown}:", self.count);
            self.facts.entry(assumption.clone()).or_insert(self.count);
            self.tree(below, instances, &mut steps);
            self.facts.truncate(known);
            lines.push(Passage::new("case", head).over(steps));
        }
    }

    fn deduction(&mut self, deduction: &Deduction, instances: &[Use], lines: &mut Vec<Passage>) {
        let Deduction { formula, from, chain, .. } = deduction;
        let (text, links) = if chain.len() > 1 {
            let start = self.show(&formula.args[0]);
            let link = |(term, from): &(Term, Vec<Support>)| {
                Passage::new(
                    "chain",
                    format!("= {}{}", self.show(term), self.citation(from, instances, false)),
                )
            };
            let links: Vec<Passage> = [Passage::new("chain", format!("  {start}"))]
                .into_iter()
                .chain(chain.iter().map(link))
                .collect();
            (format!("{}, since", self.show(formula)), links)
        } else {
            let claim = if formula.is_false() { "a contradiction".into() } else { self.show(formula) };
            (claim + &self.citation(from, instances, true), Vec::new())
        };
        lines.append(&mut self.due);
        self.count += 1;
        lines.push(Passage::new("step", format!("{}. {text}", self.count)).over(links));
    }

    /// ", by `transitive` with x := a, ..., from 1 and 2". In a chain, the instance can be read off the terms.
    fn citation(&mut self, from: &[Support], instances: &[Use], with_terms: bool) -> String {
        let (mut rules, mut numbers, mut given) = (Set::default(), Set::default(), Set::default());
        for support in from {
            let own = match support {
                Support::Instance(index) => &instances[*index],
                Support::Fact(fact) => {
                    numbers.extend(self.facts.get(fact).copied());
                    continue;
                }
            };
            let formula = self.formulas[own.step].clone();
            let values = formula
                .unbound
                .iter()
                .zip(&own.terms)
                .filter(|(variable, term)| term.variable().is_none_or(|own| own.name != variable.name))
                .take(if with_terms || self.whole { usize::MAX } else { 0 });
            let values = join(
                values
                    .map(|(variable, term)| format!("{variable} := {}", self.plain(term)))
                    .collect::<Vec<_>>(),
                ", ",
            );
            match (
                self.lemmas
                    .get(&own.step)
                    .map(|number| format!("step {number}"))
                    .or_else(|| self.source(own.step)),
                values.is_empty(),
            ) {
                (Some(source), true) => drop(rules.insert(source)),
                (Some(source), false) => drop(rules.insert(format!("{source} with `{values}`"))),
                (None, _) if self.is_bridge(own.step) => {}
                (None, _) => given.extend(own.formula(&self.formulas).map(|instance| self.show(&instance))),
            }
        }
        numbers.sort_unstable();
        let from: Vec<String> = numbers.iter().map(usize::to_string).chain(given).collect();
        let parts = [("by", prose_list(rules, "and")), ("from", prose_list(from, "and"))];
        join(
            parts.iter().filter(|(_, text)| !text.is_empty()).map(|(word, text)| format!(", {word} {text}")),
            "",
        )
    }

    /// What a basic step restates; `None` if it is best cited by what it says.
    fn source(&mut self, step: usize) -> Option<String> {
        let parts = || self.uses(step).iter().map(|own| &self.steps[own.step]).chain([&self.steps[step]]);
        let law = parts().find_map(|own| match own {
            Step::Law(law, _) => Some(match law {
                Law::Count | Law::Cover | Law::Spelled => "counting the elements",
                Law::Infinite => "the sort being infinite",
                Law::ReadSame | Law::ReadOther => "the law of `store`",
                Law::Extensionality => "extensionality",
                Law::Constructor | Law::Clash | Law::Shape => "the laws of the constructors",
                Law::Acyclic => "no value being a part of itself",
                Law::Trichotomy | Law::Rounding | Law::ZeroProduct => "arithmetic",
            }),
            Step::Linear(_) => Some("arithmetic"),
            _ => None,
        });
        let premise = parts()
            .find_map(|own| if let Step::Premise(premise) = own { Some(premise.clone()) } else { None });
        let is_assumed = |premise: &Term| {
            self.is_indirect
                && self
                    .problem
                    .sentences
                    .last()
                    .is_some_and(|last| last == premise || last.conjuncts().contains(premise))
        };
        match (law, premise) {
            (Some(law), _) => Some(law.into()),
            (_, Some(premise)) if is_assumed(&premise) => {
                (!self.formulas[step].is_ground()).then(|| "the assumption".into())
            }
            (_, Some(premise)) if self.voice.axiom(&premise).is_some() => Some(self.voice.label(&premise)),
            (_, Some(premise))
                if matches!(
                    (premise.op == Op::Not, &premise.literal().0.op),
                    (true, Op::Forall(_)) | (false, Op::Exists(_))
                ) && self.formulas[step].is_ground() =>
            {
                None
            }
            (_, Some(premise)) if premise.has_quantifier => Some(self.show(&premise)),
            _ => None,
        }
    }

    fn show(&mut self, term: &Term) -> String {
        format!("`{}`", self.plain(term))
    }

    /// With Tseitin names spelled out, and the proof's other symbols under names that have been introduced.
    fn plain(&mut self, term: &Term) -> String {
        let term = self.renamed(term);
        self.voice.folded(&term).to_string()
    }

    fn renamed(&mut self, term: &Term) -> Term {
        term.transform(&mut |old, args| match old
            .symbol()
            .filter(|symbol| symbol.kind == Kind::Internal && self.builtins.meaning(*symbol).is_none())
        {
            Some(symbol) => match self.meanings.get(&symbol) {
                Some(Step::Define(_, meaning)) => self.renamed(meaning).substitute(&meaning.unbound, &args),
                _ => Term::app(self.name(symbol), args),
            },
            None => Term::new(old.op.clone(), args),
        })
    }

    fn name(&mut self, symbol: Symbol) -> Symbol {
        if let Some(&known) = self.names.get(&symbol) {
            return known;
        }
        let meaning = self.meanings.get(&symbol).and_then(|step| step.introduces());
        // `forall x. x = a | x = b`: its counterexample is a further element.
        let others = meaning.map(|(_, own)| own).filter(|own| {
            Law::Cover.formula(std::slice::from_ref(own), &self.builtins).is_some() && symbol.name == "e"
        });
        // The elements are named in their order.
        if let Some((_, own)) = meaning {
            self.renamed(own);
        }
        let stem = match others {
            Some(all)
                if crate::logic::term::symbols_of([all]).iter().all(|own| own.kind != Kind::Internal)
                    && self.meanings.keys().filter(|own| own.name == "e").count() == 1 =>
            {
                "new"
            }
            _ => symbol.name(),
        };
        let is_constant_of_goal = |name: &str| {
            symbol.arity() == 0 && name != "e" && !name.starts_with(['x', 'y', 'z']) && self.is_indirect
        };
        for &own in meaning.map_or(&[symbol][..], |(symbols, _)| symbols) {
            let stem = if own == symbol { stem } else { own.name() };
            let plain = (stem == "new" || is_constant_of_goal(stem)).then(|| stem.to_string());
            let name = plain
                .into_iter()
                .chain((usize::from(stem == "e")..).map(|n| format!("{stem}{n}")))
                .find(|name| !self.taken.contains(name))
                .unwrap_or_default();
            self.names.insert(own, Symbol::declared(&name, &own.domain, own.range));
            self.taken.insert(name);
        }
        let text = match (meaning, others) {
            (_, Some(all)) => {
                let earlier = subterms([all])
                    .into_iter()
                    .filter(|own| own.op == Op::Eq)
                    .map(|own| self.show(&own.args[1]))
                    .collect::<Vec<_>>();
                format!(
                    "let `{}` be an element other than {}, if there is one",
                    self.names[&symbol],
                    prose_list(earlier, "and")
                )
            }
            (Some((symbols, quantified)), _) => {
                let witnesses: Vec<Term> =
                    symbols.iter().map(|&own| Term::app(own, terms_of(&quantified.unbound))).collect();
                let (universal, variables) = quantified.binder().unwrap_or((false, &[]));
                let body = self.show(&quantified.args[0].substitute(variables, &witnesses));
                let names = prose_list(witnesses.iter().map(|own| self.show(own)).collect::<Vec<_>>(), "and");
                let is_certain =
                    self.problem.sentences.iter().any(|own| {
                        own.conjuncts().iter().any(|part| part.literal() == (quantified, !universal))
                    });
                format!(
                    "choose {names} so that {body} {}{}",
                    if universal { "fails" } else { "holds" },
                    if is_certain { "" } else { ", if that is possible" }
                )
            }
            (None, _) => format!(
                "let `{}` be any {}",
                self.names[&symbol],
                if symbol.arity() == 0 { "element" } else { "function" }
            ),
        };
        self.due.push(Passage::new("name", text));
        self.names[&symbol]
    }
}
