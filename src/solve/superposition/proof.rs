//! Reads a proof off the saturation: a lemma for each clause, from the instances of its parents.

use super::bank::{Id, Matcher, TRUE, Unifier};
use super::{Equation, Prover, Strategy};
use crate::budget::{Budget, Limited};
use crate::logic::symbol::variable_name;
use crate::logic::{Clause, Symbol, Term};
use crate::proof::Use;
use crate::solve::proving::Builder;
use crate::util::{HashMap, Set};

pub struct Parent {
    pub clause: u32,
    /// Whether `clause` counts the input, not the stored clauses.
    pub is_input: bool,
    /// While recording, a term for each of its variables.
    pub terms: Vec<(Id, Id)>,
}

impl Prover {
    pub fn recording(clauses: &[(Clause, usize)], strategy: Strategy, budget: &Budget) -> Limited<Prover> {
        Prover::over(
            &clauses.iter().map(|(clause, _)| clause.clone()).collect::<Vec<_>>(),
            strategy,
            true,
            budget,
        )
    }

    /// A clause as it stands.
    pub(super) fn cite(&self, clause: u32) -> Parent {
        let (mut variables, mut pending) = (Set::default(), Vec::new());
        if self.recording {
            pending
                .extend(self.clauses[clause as usize].literals.iter().flat_map(|own| [own.left, own.right]));
        }
        while let Some(term) = pending.pop() {
            variables.extend(self.bank.is_variable(term).then_some(term));
            pending.extend(self.bank.node(term).args.iter().filter(|&&arg| !self.bank.is_ground(arg)));
        }
        Parent { clause, is_input: false, terms: variables.into_iter().map(|own| (own, own)).collect() }
    }

    pub(super) fn cite_matched(&self, clause: u32, matcher: &Matcher) -> Parent {
        Parent { clause, is_input: false, terms: if self.recording { matcher.to_vec() } else { Vec::new() } }
    }

    pub(super) fn cite_unified(&mut self, clause: u32, unifier: &mut Unifier, side: usize) -> Parent {
        let mut parent = self.cite(clause);
        parent.terms.iter_mut().for_each(|(_, term)| *term = unifier.apply(&mut self.bank, (*term, side)));
        parent
    }

    fn term(&self, id: Id, terms: &mut HashMap<Id, Term>) -> Term {
        if let Some(known) = terms.get(&id) {
            return known.clone();
        }
        let node = self.bank.node(id);
        let term = match self.symbols.get(node.head as usize - 1) {
            Some(op) => Term::new(op.clone(), node.args.iter().map(|&arg| self.term(arg, terms)).collect()),
            None => Symbol::bound(&variable_name(node.head as u16 as usize), self.sorts[node.sort as usize])
                .term(),
        };
        terms.insert(id, term.clone());
        term
    }

    pub(super) fn literal(&self, literal: &Equation, terms: &mut HashMap<Id, Term>) -> Term {
        let left = self.term(literal.left, terms);
        if literal.right == TRUE { left } else { left.equals(&self.term(literal.right, terms)) }
            .signed(literal.positive)
    }

    /// Adds the steps that lead to the empty clause from `input`, and returns the last.
    pub fn refutation(&self, input: &[(Clause, usize)], builder: &mut Builder) -> Option<usize> {
        let empty = self.refutation? as usize;
        let mut needed = vec![false; empty + 1];
        needed[empty] = true;
        for index in (0..=empty).rev() {
            for parent in self.clauses[index].parents.iter().filter(|parent| !parent.is_input) {
                needed[parent.clause as usize] |= needed[index];
            }
        }
        let (mut steps, terms): (HashMap<usize, usize>, _) = (HashMap::default(), &mut HashMap::default());
        for index in (0..=empty).filter(|&index| needed[index]) {
            let mut uses = Set::default();
            for Parent { clause, is_input, terms: pairs } in &self.clauses[index].parents {
                let step = if *is_input { input[*clause as usize].1 } else { steps[&(*clause as usize)] };
                let pairs: Vec<[Term; 2]> = pairs
                    .iter()
                    .map(|&(variable, term)| [variable, term].map(|id| self.term(id, terms)))
                    .collect();
                // An input's variables are listed in their order.
                let value = |(position, variable): (usize, &Symbol)| {
                    let found = if *is_input {
                        pairs.get(position)
                    } else {
                        pairs.iter().find(|[own, _]| own.variable() == Some(*variable))
                    };
                    found.map(|[_, term]| term.clone())
                };
                uses.insert(Use {
                    step,
                    terms: builder.formulas[step]
                        .unbound
                        .iter()
                        .enumerate()
                        .map(value)
                        .collect::<Option<_>>()?,
                });
            }
            let formula = Term::or(
                self.clauses[index]
                    .literals
                    .iter()
                    .map(|literal| self.literal(literal, terms))
                    .collect::<Vec<_>>(),
            );
            steps.insert(index, builder.lemma(formula, uses.into_iter().collect()));
        }
        steps.get(&empty).copied()
    }
}
