//! Compact shared terms for the prover, with unification, matching and the Knuth–Bendix order.

use crate::util::{HashMap, Set};
use smallvec::SmallVec;
use std::cmp::Ordering;

pub type Id = u32;
/// The right-hand side of every predicate literal, and the least term.
pub const TRUE: Id = 0;
const VARIABLE: u32 = 1 << 31;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Node {
    /// A symbol, numbered by precedence, or a variable.
    pub head: u32,
    pub sort: u32,
    pub args: SmallVec<[Id; 4]>,
}

#[derive(Clone, Copy)]
pub struct Facts {
    pub weight: u32,
    /// A bit for each variable and for each symbol, modulo 64.
    pub variables: u64,
    pub symbols: u64,
}

#[derive(Default)]
pub struct Bank {
    nodes: Set<Node>,
    pub facts: Vec<Facts>,
    pub ticks: std::cell::Cell<u64>,
}

/// A term of the first or of the second premise, whose variables are distinct.
pub type Sided = (Id, usize);

#[derive(Default)]
pub struct Unifier {
    bound: SmallVec<[(Sided, Sided); 8]>,
    /// The variables of the conclusion, in order of appearance.
    renamed: SmallVec<[Sided; 8]>,
    done: HashMap<Sided, Id>,
}

/// Variables of a pattern, and the terms that they match.
pub type Matcher = SmallVec<[(Id, Id); 8]>;

impl Bank {
    pub fn len(&self) -> usize {
        self.facts.len()
    }

    #[inline]
    pub fn tick(&self, ticks: u64) {
        self.ticks.set(self.ticks.get() + ticks);
    }

    pub fn make(&mut self, head: u32, sort: u32, args: SmallVec<[Id; 4]>) -> Id {
        self.tick(5);
        let (id, new) = self.nodes.insert_full(Node { head, sort, args });
        if new {
            let bit = 1 << (head % 64);
            let own = Facts {
                weight: 1,
                variables: if head >= VARIABLE { bit } else { 0 },
                symbols: if head < VARIABLE { bit } else { 0 },
            };
            self.facts.push(self.nodes[id].args.iter().map(|&arg| self.facts[arg as usize]).fold(
                own,
                |a, b| Facts {
                    weight: a.weight.saturating_add(b.weight).min(1 << 20),
                    variables: a.variables | b.variables,
                    symbols: a.symbols | b.symbols,
                },
            ));
        }
        id as Id
    }

    pub fn variable(&mut self, index: usize, sort: u32) -> Id {
        self.make(VARIABLE | index as u32, sort, SmallVec::new())
    }

    #[inline]
    pub fn node(&self, id: Id) -> &Node {
        &self.nodes[id as usize]
    }

    #[inline]
    pub fn is_variable(&self, id: Id) -> bool {
        self.node(id).head >= VARIABLE
    }

    #[inline]
    pub fn is_ground(&self, id: Id) -> bool {
        self.facts[id as usize].variables == 0
    }

    #[inline]
    pub fn weight(&self, id: Id) -> u32 {
        self.facts[id as usize].weight
    }

    /// Rebuilds `id` with `change` applied to each argument.
    pub fn map(&mut self, id: Id, mut change: impl FnMut(&mut Bank, Id) -> Id) -> Id {
        let Node { head, sort, args } = self.node(id).clone();
        let changed: SmallVec<[Id; 4]> = args.iter().map(|&arg| change(self, arg)).collect();
        if changed == args { id } else { self.make(head, sort, changed) }
    }

    /// `id` with every occurrence of `old` replaced.
    pub fn replace(&mut self, id: Id, old: Id, new: Id) -> Id {
        match id {
            _ if id == old => new,
            _ if self.weight(id) <= self.weight(old) => id,
            _ => self.map(id, |bank, arg| bank.replace(arg, old, new)),
        }
    }

    /// Appends the subterms that are not variables, each once.
    pub fn subterms(&self, id: Id, found: &mut Vec<Id>) {
        if !self.is_variable(id) && !found.contains(&id) {
            found.push(id);
            self.node(id).args.iter().for_each(|&arg| self.subterms(arg, found));
        }
    }

    pub fn matches(&self, pattern: Id, term: Id, matcher: &mut Matcher) -> bool {
        self.tick(1);
        if self.is_ground(pattern) {
            return pattern == term;
        }
        let (general, special) = (self.node(pattern), self.node(term));
        if general.head < VARIABLE {
            return general.head == special.head
                && general.args.iter().zip(&special.args).all(|(&p, &t)| self.matches(p, t, matcher));
        }
        match matcher.iter().find(|(variable, _)| *variable == pattern) {
            Some(&(_, known)) => known == term,
            None => {
                matcher.push((pattern, term));
                general.sort == special.sort
            }
        }
    }

    /// `None` if the pattern has a variable that was not matched.
    pub fn instance(&mut self, pattern: Id, matcher: &Matcher) -> Option<Id> {
        if self.is_ground(pattern) {
            return Some(pattern);
        }
        if self.is_variable(pattern) {
            return matcher.iter().find(|(variable, _)| *variable == pattern).map(|&(_, term)| term);
        }
        let Node { head, sort, args } = self.node(pattern).clone();
        let args = args.iter().map(|&arg| self.instance(arg, matcher)).collect::<Option<_>>()?;
        Some(self.make(head, sort, args))
    }

    /// The Knuth–Bendix order with unit weights; `None` if the instances can go either way.
    pub fn compare(&self, a: Id, b: Id) -> Option<Ordering> {
        if a == b {
            return Some(Ordering::Equal);
        }
        let (left, right) = (self.node(a), self.node(b));
        let order = match self.weight(a).cmp(&self.weight(b)) {
            _ if a == TRUE || b == TRUE => return Some((a != TRUE).cmp(&(b != TRUE))),
            Ordering::Equal if left.head >= VARIABLE || right.head >= VARIABLE => return None,
            Ordering::Equal if left.head == right.head => left
                .args
                .iter()
                .zip(&right.args)
                .find(|(x, y)| x != y)
                .and_then(|(&x, &y)| self.compare(x, y))?,
            by_weight => by_weight.then(left.head.cmp(&right.head)),
        };
        let (large, small) = if order == Ordering::Greater { (a, b) } else { (b, a) };
        if self.facts[small as usize].variables & !self.facts[large as usize].variables != 0 {
            return None;
        }
        let mut balance = SmallVec::<[(Id, i32); 8]>::new();
        if !self.is_ground(small) {
            self.count(large, 1, &mut balance);
            self.count(small, -1, &mut balance);
        }
        balance.iter().all(|&(_, count)| count >= 0).then_some(order)
    }

    fn count(&self, id: Id, sign: i32, balance: &mut SmallVec<[(Id, i32); 8]>) {
        self.tick(1);
        if !self.is_variable(id) {
            return self
                .node(id)
                .args
                .iter()
                .filter(|&&arg| !self.is_ground(arg))
                .for_each(|&arg| self.count(arg, sign, balance));
        }
        match balance.iter_mut().find(|(variable, _)| *variable == id) {
            Some((_, count)) => *count += sign,
            None => balance.push((id, sign)),
        }
    }
}

impl Unifier {
    fn resolve(&self, bank: &Bank, mut term: Sided) -> Sided {
        while bank.is_variable(term.0) {
            match self.bound.iter().find(|(variable, _)| *variable == term) {
                Some(&(_, value)) => term = value,
                None => break,
            }
        }
        term
    }

    pub fn unify(&mut self, bank: &Bank, a: Sided, b: Sided) -> bool {
        bank.tick(2);
        let (a, b) = (self.resolve(bank, a), self.resolve(bank, b));
        let (left, right) = (bank.node(a.0), bank.node(b.0));
        if a == b || (bank.is_ground(a.0) && bank.is_ground(b.0)) {
            return a.0 == b.0;
        }
        if left.head < VARIABLE && right.head < VARIABLE {
            return left.head == right.head
                && left.args.iter().zip(&right.args).all(|(&x, &y)| self.unify(bank, (x, a.1), (y, b.1)));
        }
        let (variable, value) = if left.head >= VARIABLE { (a, b) } else { (b, a) };
        let fits = left.sort == right.sort && !self.occurs(bank, variable, value);
        self.bound.extend(fits.then_some((variable, value)));
        fits
    }

    fn occurs(&self, bank: &Bank, variable: Sided, term: Sided) -> bool {
        let term = self.resolve(bank, term);
        term == variable
            || (!bank.is_ground(term.0)
                && bank.node(term.0).args.iter().any(|&arg| self.occurs(bank, variable, (arg, term.1))))
    }

    pub fn apply(&mut self, bank: &mut Bank, term: Sided) -> Id {
        let term = self.resolve(bank, term);
        if bank.is_ground(term.0) {
            return term.0;
        }
        if bank.is_variable(term.0) {
            let index = self.renamed.iter().position(|&known| known == term).unwrap_or_else(|| {
                self.renamed.push(term);
                self.renamed.len() - 1
            });
            return bank.variable(index, bank.node(term.0).sort);
        }
        if let Some(&known) = self.done.get(&term) {
            return known;
        }
        let result = bank.map(term.0, |bank, arg| self.apply(bank, (arg, term.1)));
        // Only large results are worth remembering, and only they can blow up.
        if bank.weight(result) > 30 {
            self.done.insert(term, result);
        }
        result
    }
}
