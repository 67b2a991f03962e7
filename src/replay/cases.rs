//! Finds a short direct refutation of ground instances: what follows step by step, and a case
//! split where nothing more does.

use crate::budget::{Budget, Limited, Stop};
use crate::logic::builtin::Builtins;
use crate::logic::{Op, Term};
use crate::proof::ground::{Ground, Node};
use crate::replay::{Replay, Rule};
use crate::util::{HashMap, Set};

const LONGEST_CHAIN: usize = 40;
/// With more instances than this, the first split will do.
const MOST_FOR_LOOKAHEAD: usize = 120;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Support {
    /// The instance of this number.
    Instance(usize),
    /// An earlier deduction or the assumption of a case.
    Fact(Term),
}

#[derive(Clone)]
pub struct Deduction {
    pub formula: Term,
    pub from: Vec<Support>,
    /// For an equation, the terms from its left side to its right, each with its reason.
    pub chain: Vec<(Term, Vec<Support>)>,
    /// The cases that it depends on, counted from the outermost.
    cases: Set<usize>,
}

impl Deduction {
    pub fn new(formula: Term) -> Deduction {
        Deduction { formula, from: Vec::new(), chain: Vec::new(), cases: Set::default() }
    }
}

/// Deductions, of which the last is `false`, or else a disjunction with a tree for each of its cases.
pub struct Tree {
    pub deductions: Vec<Deduction>,
    pub cases: Vec<(Term, Tree)>,
}

pub struct Search<'a> {
    /// The instances, and then the assumptions of the open cases.
    given: Vec<Term>,
    instances: usize,
    builtins: &'a Builtins,
    budget: &'a Budget,
}

/// Reads deductions off one run of ground reasoning.
struct Reader<'a> {
    replay: Replay,
    search: &'a Search<'a>,
    deductions: Vec<Deduction>,
    supports: HashMap<usize, (Vec<Support>, Set<usize>)>,
}

impl<'a> Search<'a> {
    pub fn refute(instances: &[Term], builtins: &'a Builtins, budget: &'a Budget) -> Limited<Tree> {
        Search { given: instances.to_vec(), instances: instances.len(), builtins, budget }.tree()
    }

    /// The equation as a chain, if the instances give it with nothing but replacements.
    pub fn equate(
        equation: &Term,
        instances: &[Term],
        builtins: &'a Builtins,
        budget: &'a Budget,
    ) -> Limited<Option<Deduction>> {
        let search = Search { given: instances.to_vec(), instances: instances.len(), builtins, budget };
        // `t = t` brings the two sides in, without assuming anything of them.
        let mentioned = [instances, &equation.args.iter().map(Term::mention).collect::<Vec<_>>()].concat();
        let mut reader = search.reader(Ground::refuting(&Term::truth(false), &mentioned, builtins, budget)?);
        let ground = &reader.replay.ground;
        let sides: Vec<Node> =
            equation.args.iter().filter_map(|side| ground.terms.iter().position(|own| own == side)).collect();
        if ground.is_contradictory() || !ground.are_equal(sides[0], sides[1]) {
            return Ok(None);
        }
        let chain = reader.chain(sides[0], sides[1]);
        Ok((reader.deductions.is_empty() && !chain.is_empty())
            .then(|| Deduction { chain, ..Deduction::new(equation.clone()) }))
    }

    fn reader(&self, ground: Ground) -> Reader<'_> {
        Reader {
            replay: Replay::new(ground),
            search: self,
            deductions: Vec::new(),
            supports: HashMap::default(),
        }
    }

    fn propagate(&self) -> Limited<Ground> {
        Ground::refuting(&Term::truth(false), &self.given, self.builtins, self.budget)
    }

    fn tree(&mut self) -> Limited<Tree> {
        let ground = self.propagate()?;
        if ground.is_contradictory() {
            let mut reader = self.reader(ground);
            let clash = reader.replay.contradiction();
            reader.deduce(Term::truth(false), &clash, None);
            return Ok(Tree { deductions: reader.deductions, cases: Vec::new() });
        }
        let (disjunction, assumptions) = self.split(&ground)?;
        let mut reader = self.reader(ground);
        let known = disjunction
            .iter()
            .flat_map(|&node| reader.replay.ground.args[node].clone().into_iter().chain([node]));
        let known: Vec<(Node, bool)> =
            known.filter_map(|node| Some((node, reader.replay.ground.truth(node)?))).collect();
        let from: Vec<usize> =
            known.into_iter().map(|(node, holds)| reader.replay.truth(node, holds)).collect();
        reader.deduce(Term::new(Op::Or, assumptions.clone()), &from, None);
        let (mut deductions, mut cases, depth) =
            (reader.deductions, Vec::new(), self.given.len() - self.instances);
        let mut split = deductions.pop().expect("the disjunction itself");
        for assumption in assumptions {
            self.given.push(assumption.clone());
            let below = self.tree();
            self.given.pop();
            let mut below = below?;
            let needed = below.deductions.last().map(|last| last.cases.clone()).unwrap_or_default();
            if !needed.contains(&depth) {
                return Ok(below);
            }
            // What does not depend on this case is said once, before the split.
            for shared in below.deductions.extract_if(.., |own| own.cases.iter().all(|&case| case < depth)) {
                deductions
                    .extend(deductions.iter().all(|own| own.formula != shared.formula).then_some(shared));
            }
            split.cases.extend(needed.into_iter().filter(|&case| case != depth));
            cases.push((assumption, below));
        }
        deductions.push(split);
        Ok(Tree { deductions, cases })
    }

    /// The disjunction of which most cases close at once, with its open cases; or else an open atom.
    fn split(&mut self, ground: &Ground) -> Limited<(Option<Node>, Vec<Term>)> {
        let mut candidates = Vec::new();
        for (node, term) in ground.terms.iter().enumerate() {
            let sign = |position: usize| {
                term.op == Op::Or || term.op == Op::Distinct || (term.op == Op::Implies && position == 1)
            };
            let parts = || ground.args[node].iter().enumerate().map(|(position, &arg)| (arg, sign(position)));
            if matches!(
                (&term.op, ground.truth(node)),
                (Op::Or | Op::Implies, Some(true)) | (Op::And | Op::Distinct, Some(false))
            ) && parts().all(|(arg, sign)| ground.truth(arg) != Some(sign))
            {
                let open = parts()
                    .filter(|&(arg, _)| ground.truth(arg).is_none())
                    .map(|(arg, sign)| ground.terms[arg].signed(sign));
                candidates.push((Some(node), open.collect::<Set<_>>().into_iter().collect::<Vec<_>>()));
            }
        }
        candidates.sort_by_key(|(_, cases)| cases.len());
        let mut best: Option<(usize, _)> = None;
        for candidate in
            candidates.into_iter().take(if self.instances <= MOST_FOR_LOOKAHEAD { 12 } else { 1 })
        {
            let mut open = 0;
            for case in &candidate.1 {
                self.given.push(case.clone());
                let closes = self.propagate().map(|own| own.is_contradictory());
                self.given.pop();
                open += usize::from(!closes?);
            }
            best = best.filter(|(fewest, _)| *fewest <= open).or(Some((open, candidate)));
        }
        let is_open_atom = |&(node, term): &(Node, &Term)| {
            term.sort.is_bool() && ground.truth(node).is_none() && term.op != Op::Not
        };
        let atom = || {
            ground
                .terms
                .iter()
                .enumerate()
                .find(is_open_atom)
                .map(|(_, atom)| (None, vec![atom.clone(), atom.not()]))
        };
        best.map(|(_, split)| split).or_else(atom).ok_or(Stop::Effort)
    }
}

impl Reader<'_> {
    fn deduce(&mut self, formula: Term, inferences: &[usize], sides: Option<(Node, Node)>) -> Set<usize> {
        let (from, cases) = self.all(inferences);
        let chain = sides.map(|(a, b)| self.chain(a, b)).filter(|chain| chain.len() > 1).unwrap_or_default();
        self.deductions.push(Deduction { formula, from, chain, cases: cases.clone() });
        cases
    }

    fn chain(&mut self, a: Node, b: Node) -> Vec<(Term, Vec<Support>)> {
        let links = self.replay.chain(a, b, LONGEST_CHAIN).unwrap_or_default();
        links.into_iter().map(|(term, equation)| (term, self.support(equation).0)).collect()
    }

    fn all(&mut self, inferences: &[usize]) -> (Vec<Support>, Set<usize>) {
        let (mut from, mut cases) = (Set::default(), Set::default());
        for &inference in inferences {
            let (supports, own) = self.support(inference);
            from.extend(supports);
            cases.extend(own);
        }
        (from.into_iter().collect(), cases)
    }

    /// What to cite for an inference. Only literals that take more than one instance get a line of their own.
    fn support(&mut self, inference: usize) -> (Vec<Support>, Set<usize>) {
        if let Some(known) = self.supports.get(&inference) {
            return known.clone();
        }
        let own = &self.replay.inferences[inference];
        let (node, holds, rule, from, formula) =
            (own.node, own.holds, own.rule, own.from.clone(), self.replay.formula(inference));
        let is_literal = matches!(
            self.replay.ground.terms[node].op,
            Op::App(_) | Op::Eq | Op::AtLeast(..) | Op::Forall(_) | Op::Exists(_)
        );
        let found = match (rule, self.all(&from)) {
            (Rule::Given(index), _) if index < self.search.instances => {
                (vec![Support::Instance(index)], Set::default())
            }
            (Rule::Given(index), _) => (
                self.search.given.get(index).cloned().map(Support::Fact).into_iter().collect(),
                [index - self.search.instances].into_iter().collect(),
            ),
            (_, (supports, cases)) if !is_literal || supports.len() <= 1 => (supports, cases),
            _ => {
                let args = &self.replay.ground.args[node];
                let sides = (rule == Rule::Equality
                    && holds
                    && formula.op == Op::Eq
                    && self.replay.is_derived(inference))
                .then(|| (args[0], args[1]));
                (vec![Support::Fact(formula.clone())], self.deduce(formula, &from, sides))
            }
        };
        self.supports.insert(inference, found.clone());
        found
    }
}
