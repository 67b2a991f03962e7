//! Redundancy: rewriting with unit equations, tautologies and subsumption.

use super::bank::{Bank, Id, Matcher, TRUE};
use super::{Equation, Parent, Prover};
use std::cmp::Ordering;

impl Prover {
    /// One rewrite step at the top of `term`, with the clause that made it.
    fn rewrite_top(&mut self, term: Id, other_side: Option<Id>) -> Option<(Id, Parent)> {
        for (clause, left, right, oriented) in self.rules.retrieve(&self.bank, term, false) {
            let mut matcher = Matcher::new();
            if !self.clauses[clause as usize].active || !self.bank.matches(left, term, &mut matcher) {
                continue;
            }
            let Some(result) = self.bank.instance(right, &matcher) else { continue };
            let below = |bank: &Bank, larger| bank.compare(result, larger) == Some(Ordering::Less);
            // Rewriting a whole side by a variant of it only makes the clause redundant if the result is small.
            let variant = self.bank.weight(left) == self.bank.weight(term);
            if (oriented || below(&self.bank, term))
                && other_side.is_none_or(|other| !variant || result == other || below(&self.bank, other))
            {
                return Some((result, self.cite_matched(clause, &matcher)));
            }
        }
        None
    }

    fn normalise(&mut self, term: Id, other_side: Option<Id>, used: &mut Vec<Parent>) -> Id {
        if self.bank.is_variable(term) || self.normal.get(term as usize) == Some(&self.rule_count) {
            return term;
        }
        let super::bank::Node { head, sort, args } = self.bank.node(term).clone();
        let reduced: smallvec::SmallVec<[Id; 4]> =
            args.iter().map(|&arg| self.normalise(arg, None, used)).collect();
        let term = if reduced == args { term } else { self.bank.make(head, sort, reduced) };
        if let Some((result, clause)) = self.rewrite_top(term, other_side) {
            used.push(clause);
            return self.normalise(result, other_side, used);
        }
        if other_side.is_none() {
            self.normal.resize(self.bank.len(), 0);
            self.normal[term as usize] = self.rule_count;
        }
        term
    }

    /// Rewrites the literals and drops trivial ones; `None` for a tautology.
    pub(super) fn reduce(&mut self, literals: &[Equation], used: &mut Vec<Parent>) -> Option<Vec<Equation>> {
        let mut kept: Vec<Equation> = Vec::new();
        for &Equation { left, right, positive } in literals {
            let guarded = positive && right != TRUE;
            let left = self.normalise(left, guarded.then_some(right), used);
            let right = self.normalise(right, guarded.then_some(left), used);
            let literal = Equation::new(&self.bank, left, right, positive);
            if (left == right && positive) || kept.contains(&Equation { positive: !positive, ..literal }) {
                return None;
            }
            if left != right && !kept.contains(&literal) {
                kept.push(literal);
            }
        }
        // `x != t | C` is `C` with `t` for `x`.
        for (index, literal) in kept.iter().enumerate().filter(|(_, literal)| !literal.positive) {
            for (variable, value) in literal.sides() {
                if self.bank.is_variable(variable)
                    && self.bank.facts[variable as usize].variables
                        & self.bank.facts[value as usize].variables
                        == 0
                {
                    let others = kept.iter().enumerate().filter(|&(other, _)| other != index);
                    let mut replace = |side| self.bank.replace(side, variable, value);
                    let rest: Vec<Equation> = others
                        .map(|(_, l)| Equation {
                            left: replace(l.left),
                            right: replace(l.right),
                            positive: l.positive,
                        })
                        .collect();
                    used.iter_mut()
                        .flat_map(|parent| &mut parent.terms)
                        .for_each(|(_, term)| *term = replace(*term));
                    return self.reduce(&rest, used);
                }
            }
        }
        if kept.iter().any(|literal| literal.positive && self.follows_from_ac(literal)) {
            // Sound, but then saturation no longer shows that there is a model.
            self.complete = false;
            return None;
        }
        Some(kept)
    }

    /// An equation between rearrangements, other than the few that state associativity and commutativity.
    fn follows_from_ac(&mut self, literal: &Equation) -> bool {
        let weight = self.bank.weight(literal.left);
        self.associative & self.commutative != 0
            && weight > 5
            && weight == self.bank.weight(literal.right)
            && self.sorted(literal.left) == self.sorted(literal.right)
    }

    fn sorted(&mut self, term: Id) -> Id {
        let super::bank::Node { head, sort, args } = self.bank.node(term).clone();
        if head >= 64 || (self.associative & self.commutative) >> head & 1 == 0 {
            let args = args.iter().map(|&arg| self.sorted(arg)).collect();
            return self.bank.make(head, sort, args);
        }
        let (mut pending, mut leaves) = (args.to_vec(), Vec::new());
        while let Some(next) = pending.pop() {
            if self.bank.node(next).head == head {
                pending.extend(&self.bank.node(next).args)
            } else {
                leaves.push(self.sorted(next))
            }
        }
        leaves.sort_unstable();
        self.bank.make(head, sort, leaves.into())
    }

    /// Notes if a unit equation says that a symbol is associative or commutative.
    pub(super) fn notice_ac(&mut self, Equation { left, right, .. }: Equation) {
        let head = self.bank.node(left).head;
        let split = |term: Id| match self.bank.node(term).args[..] {
            [a, b] if self.bank.node(term).head == head && head < 64 => Some((a, b)),
            _ => None,
        };
        let general = |ids: &[Id]| {
            ids.iter().all(|&id| self.bank.is_variable(id))
                && crate::util::pairs(ids.len()).all(|(i, j)| ids[i] != ids[j])
        };
        let (Some((a, b)), Some((c, d))) = (split(left), split(right)) else { return };
        let commutative = (a, b) == (d, c) && general(&[a, b]);
        let associative = split(a)
            .zip(split(d))
            .is_some_and(|((x, y), inner)| x == c && inner == (y, b) && general(&[x, y, b]));
        self.commutative |= u64::from(commutative) << head;
        self.associative |= u64::from(associative) << head;
    }

    /// Removes literals by subsumption resolution; `false` if an active clause subsumes the rest.
    pub(super) fn survives(&mut self, literals: &mut Vec<Equation>, used: &mut Vec<Parent>) -> bool {
        let sides =
            literals.iter().flat_map(|literal| [literal.left, literal.right]).filter(|&side| side != TRUE);
        let mut candidates: Vec<u32> =
            sides.flat_map(|side| self.subsumers.retrieve(&self.bank, side, false)).collect();
        candidates.sort_unstable();
        candidates.dedup();
        let symbols = super::symbols(&self.bank, literals);
        for candidate in candidates {
            let general = &self.clauses[candidate as usize];
            if !general.active || general.symbols & !symbols != 0 {
                continue;
            }
            let mut matcher = Matcher::new();
            match subsumes(&self.bank, &general.literals, literals, &mut matcher) {
                Some(None) => return false,
                Some(Some(resolved)) => {
                    literals.remove(resolved);
                    used.push(self.cite_matched(candidate, &matcher));
                }
                None => {}
            }
        }
        !matches!(literals[..], [unit] if unit.positive && self.is_instance_in_context(unit.left, unit.right))
    }

    /// Whether `a = b` is an instance of an active unit equation, inside a common context.
    fn is_instance_in_context(&self, mut a: Id, mut b: Id) -> bool {
        loop {
            let (left, right) = (self.bank.node(a), self.bank.node(b));
            let mut differing = left.args.iter().zip(&right.args).filter(|(x, y)| x != y);
            let (Some((&x, &y)), None, true) = (differing.next(), differing.next(), left.head == right.head)
            else {
                return false;
            };
            (a, b) = (x, y);
            let fits = |(clause, left, right, _): (u32, Id, Id, bool)| {
                let mut matcher = Matcher::new();
                self.clauses[clause as usize].active
                    && self.bank.matches(left, a, &mut matcher)
                    && self.bank.matches(right, b, &mut matcher)
            };
            if self.rules.retrieve(&self.bank, a, false).into_iter().any(fits) {
                return true;
            }
        }
    }
}

/// `Some(None)` if an instance of `general` is among `special`; `Some(Some(i))` if it is once literal `i` is negated.
pub(super) fn subsumes(
    bank: &Bank,
    general: &[Equation],
    special: &[Equation],
    matcher: &mut Matcher,
) -> Option<Option<usize>> {
    fn assign(
        bank: &Bank,
        general: &[Equation],
        special: &[Equation],
        taken: u64,
        flipped: Option<usize>,
        matcher: &mut Matcher,
        tries: &mut u32,
    ) -> Option<Option<usize>> {
        let Some((first, rest)) = general.split_first() else { return Some(flipped) };
        for (index, target) in special.iter().enumerate().filter(|(index, _)| taken >> index & 1 == 0) {
            let same_sign = first.positive == target.positive;
            for (left, right) in target.sides().filter(|_| same_sign || flipped.is_none()) {
                let mark = matcher.len();
                if bank.matches(first.left, left, matcher) && bank.matches(first.right, right, matcher) {
                    // Subsumption is NP-complete; missing one only costs time.
                    *tries = tries.checked_sub(1)?;
                    let found = assign(
                        bank,
                        rest,
                        special,
                        taken | 1 << index,
                        if same_sign { flipped } else { Some(index) },
                        matcher,
                        tries,
                    );
                    if found.is_some() {
                        return found;
                    }
                }
                matcher.truncate(mark);
            }
        }
        None
    }
    (general.len() <= special.len() && special.len() <= 64)
        .then(|| assign(bank, general, special, 0, None, matcher, &mut 200))?
}
