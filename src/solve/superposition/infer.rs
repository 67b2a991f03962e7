//! The generating rules: superposition, equality resolution and equality factoring.
//!
//! A predicate literal is an equation with `true`, so resolution and factoring are special cases.
//! Order conditions are checked before unification and, for the rewritten side, after; checking
//! less than the calculus allows only adds inferences.

use super::bank::{Id, TRUE, Unifier};
use super::{Equation, Prover, Site};
use crate::budget::{Budget, Limited};
use std::cmp::Ordering::{Equal, Greater, Less};

impl Prover {
    /// The literals that inferences may use: one selected negative literal, or the maximal ones.
    fn eligible(&self, literals: &[Equation]) -> Vec<usize> {
        let bank = &self.bank;
        let dominates = |a: &Equation, b: &Equation| {
            let above = |side| [a.left, a.right].iter().any(|&own| bank.compare(own, side) == Some(Greater));
            above(b.left) && above(b.right)
        };
        let maximal: Vec<usize> = (0..literals.len())
            .filter(|&i| !literals.iter().any(|other| dominates(other, &literals[i])))
            .collect();
        if matches!(maximal[..], [only] if literals[only].positive) && !self.strategy.always_select {
            return maximal;
        }
        let appeal = |&i: &usize| {
            let Equation { left, right, .. } = literals[i];
            (
                bank.is_ground(left) && bank.is_ground(right),
                bank.weight(left).abs_diff(bank.weight(right)),
                bank.weight(left),
            )
        };
        (0..literals.len())
            .filter(|&i| !literals[i].positive)
            .max_by_key(appeal)
            .map_or(maximal, |selected| vec![selected])
    }

    /// Draws every inference between the given clause and the active ones, itself included.
    pub(super) fn generate(&mut self, given: u32, budget: &Budget) -> Limited<()> {
        let literals = self.clauses[given as usize].literals.clone();
        let (mut sources, mut targets) = (Vec::new(), Vec::new());
        for index in self.eligible(&literals) {
            let literal = literals[index];
            let mut unifier = Unifier::default();
            if !literal.positive && unifier.unify(&self.bank, (literal.left, 0), (literal.right, 0)) {
                let rest = self.instantiated(&mut unifier, given, 0, index);
                let parent = self.cite_unified(given, &mut unifier, 0);
                self.enqueue(&rest, vec![parent]);
            }
            let large_sides: Vec<(Id, Id)> = literal
                .sides()
                .filter(|&(side, other)| self.bank.compare(side, other) != Some(Less))
                .collect();
            for (side, other) in large_sides {
                let site = |term| Site { clause: given, literal: index as u32, side, other, term };
                if literal.positive {
                    sources.push(site(side));
                    self.factor(site(side), &literals);
                }
                let mut subterms = Vec::new();
                self.bank.subterms(side, &mut subterms);
                // Rewriting a positive atom to `true` gives a tautology.
                targets.extend(
                    subterms.into_iter().skip(usize::from(literal.positive && other == TRUE)).map(site),
                );
            }
        }
        targets.iter().for_each(|&site| self.targets.insert(&self.bank, site.term, site));
        let mut pairs = Vec::new();
        for &target in &targets {
            pairs.extend(
                self.sources
                    .retrieve(&self.bank, target.term, true)
                    .into_iter()
                    .map(|source| (source, target)),
            );
        }
        for &source in &sources {
            self.sources.insert(&self.bank, source.term, source);
            pairs.extend(
                self.targets
                    .retrieve(&self.bank, source.term, true)
                    .into_iter()
                    .map(|target| (source, target)),
            );
        }
        self.agenda = pairs;
        self.work_off_agenda(budget)
    }

    pub(super) fn work_off_agenda(&mut self, budget: &Budget) -> Limited<()> {
        while let Some((source, target)) = self.agenda.pop().filter(|_| self.refutation.is_none()) {
            if self.clauses[source.clause as usize].active && self.clauses[target.clause as usize].active {
                self.superpose(source, target);
            }
            budget.spend(self.bank.ticks.take())?;
        }
        Ok(())
    }

    /// The literals of a clause, but for one, under the unifier.
    fn instantiated(
        &mut self,
        unifier: &mut Unifier,
        clause: u32,
        side: usize,
        except: usize,
    ) -> Vec<Equation> {
        let others =
            self.clauses[clause as usize].literals.iter().enumerate().filter(|&(index, _)| index != except);
        let mut apply = |term| unifier.apply(&mut self.bank, (term, side));
        others
            .map(|(_, l)| Equation { left: apply(l.left), right: apply(l.right), positive: l.positive })
            .collect()
    }

    fn superpose(&mut self, source: Site, target: Site) {
        let mut unifier = Unifier::default();
        if !unifier.unify(&self.bank, (source.term, 0), (target.term, 1)) {
            return;
        }
        let sided = [(source.side, 0), (source.other, 0), (target.side, 1), (target.other, 1)];
        let [old, new, side, other] = sided.map(|term| unifier.apply(&mut self.bank, term));
        if matches!(self.bank.compare(old, new), Some(Less | Equal))
            || self.bank.compare(side, other) == Some(Less)
        {
            return;
        }
        let mut literals = self.instantiated(&mut unifier, target.clause, 1, target.literal as usize);
        let positive = self.clauses[target.clause as usize].literals[target.literal as usize].positive;
        literals.push(Equation { left: side, right: other, positive });
        // Simultaneous superposition: every occurrence in the clause is rewritten at once.
        for literal in &mut literals {
            (literal.left, literal.right) =
                (self.bank.replace(literal.left, old, new), self.bank.replace(literal.right, old, new));
        }
        literals.extend(self.instantiated(&mut unifier, source.clause, 0, source.literal as usize));
        let parents = [(source.clause, 0), (target.clause, 1)]
            .map(|(clause, side)| self.cite_unified(clause, &mut unifier, side));
        self.enqueue(&literals, parents.into());
    }

    /// From `s = t | u = v`, where `s` and `u` unify: `t != v | u = v`.
    fn factor(&mut self, site: Site, literals: &[Equation]) {
        let others = literals
            .iter()
            .enumerate()
            .filter(|&(index, other)| other.positive && index != site.literal as usize);
        for (side, other) in others.flat_map(|(_, literal)| literal.sides()) {
            let mut unifier = Unifier::default();
            if unifier.unify(&self.bank, (site.side, 0), (side, 0)) {
                let mut rest = self.instantiated(&mut unifier, site.clause, 0, site.literal as usize);
                let [left, right] = [site.other, other].map(|term| unifier.apply(&mut self.bank, (term, 0)));
                rest.push(Equation { left, right, positive: false });
                let parent = self.cite_unified(site.clause, &mut unifier, 0);
                self.enqueue(&rest, vec![parent]);
            }
        }
    }
}
