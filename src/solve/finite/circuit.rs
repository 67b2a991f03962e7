//! Grounds formulas over a [`Structure`] into CaDiCaL.
//!
//! A term's value is a list of its possible elements, each with the literal that picks it. Equal
//! gates are built once, so an instance that two structures have in common is one literal.

use super::structure::Structure;
use crate::budget::{Budget, Limited};
use crate::logic::{Op, Symbol, Term};
use crate::solve::sat::{Cnf, Lit, Sat};
use crate::util::{HashMap, Set, advance, pairs};
use smallvec::SmallVec;

type Choice = SmallVec<[(u32, Lit); 2]>;

/// A literal for a formula, or the number of a choice for a term.
type Wire = u32;

pub struct Circuit {
    pub sat: Sat,
    conjunctions: HashMap<Vec<Lit>, Lit>,
    choices: Set<Choice>,
    equations: HashMap<(Wire, Wire), Lit>,
    /// By structure, symbol and arguments.
    lookups: HashMap<(usize, Symbol, SmallVec<[Wire; 3]>), Wire>,
    structures: Vec<Placed>,
}

struct Placed {
    structure: Structure,
    /// A structure that this one extends.
    base: Option<Handle>,
    closed: HashMap<Term, Wire>,
}

/// A structure placed in a circuit.
#[derive(Clone, Copy)]
pub struct Handle(usize);

pub type Bindings = Vec<(Symbol, usize)>;

impl Circuit {
    pub fn new() -> Circuit {
        Circuit {
            sat: Sat::new(),
            conjunctions: HashMap::default(),
            choices: Set::default(),
            equations: HashMap::default(),
            lookups: HashMap::default(),
            structures: Vec::new(),
        }
    }

    pub fn place(&mut self, structure: Structure, base: Option<Handle>) -> Handle {
        self.structures.push(Placed { structure, base, closed: HashMap::default() });
        Handle(self.structures.len() - 1)
    }

    pub fn structure(&self, handle: Handle) -> &Structure {
        &self.structures[handle.0].structure
    }

    pub fn and(&mut self, parts: impl IntoIterator<Item = Lit>) -> Lit {
        let mut parts: Vec<Lit> = parts.into_iter().filter(|&part| part != Lit::TRUE).collect();
        parts.sort_unstable();
        parts.dedup();
        match parts[..] {
            [] => Lit::TRUE,
            [only] => only,
            _ if parts[0] == Lit::FALSE || parts.windows(2).any(|pair| pair[0] == !pair[1]) => Lit::FALSE,
            _ => *self.conjunctions.entry(parts).or_insert_with_key(|parts| self.sat.define_and(parts)),
        }
    }

    pub fn or(&mut self, parts: impl IntoIterator<Item = Lit>) -> Lit {
        !self.and(parts.into_iter().map(|part| !part))
    }

    pub fn ite(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        if then == otherwise {
            return then;
        }
        let cases = [self.and([condition, then]), self.and([!condition, otherwise])];
        self.or(cases)
    }

    /// Makes `guard` imply the sentence.
    pub fn require(&mut self, at: Handle, sentence: &Term, guard: Lit, budget: &Budget) -> Limited<()> {
        self.require_under(at, sentence, guard, &mut Vec::new(), budget)
    }

    fn require_under(
        &mut self,
        at: Handle,
        term: &Term,
        guard: Lit,
        env: &mut Bindings,
        budget: &Budget,
    ) -> Limited<()> {
        match &term.op {
            Op::And => term.args.iter().try_for_each(|part| self.require_under(at, part, guard, env, budget)),
            Op::Forall(variables) => self.each(at, variables, env, &mut |circuit, env| {
                circuit.require_under(at, &term.args[0], guard, env, budget).map(|()| true)
            }),
            _ => {
                let mut clause = vec![!guard];
                self.disjuncts(at, term, true, env, &mut clause, budget)?;
                self.sat.add(&clause);
                self.sat.charge(budget)
            }
        }
    }

    /// Appends literals whose disjunction is the signed formula, stopping at one that is true.
    fn disjuncts(
        &mut self,
        at: Handle,
        term: &Term,
        positive: bool,
        env: &mut Bindings,
        out: &mut Vec<Lit>,
        budget: &Budget,
    ) -> Limited<()> {
        match (&term.op, positive) {
            _ if out.last() == Some(&Lit::TRUE) => Ok(()),
            (Op::Not, _) => self.disjuncts(at, &term.args[0], !positive, env, out, budget),
            (Op::Or, true) | (Op::And, false) => {
                term.args.iter().try_for_each(|part| self.disjuncts(at, part, positive, env, out, budget))
            }
            (Op::Implies, true) => {
                self.disjuncts(at, &term.args[0], false, env, out, budget)?;
                self.disjuncts(at, &term.args[1], true, env, out, budget)
            }
            (Op::Exists(variables), true) | (Op::Forall(variables), false) => {
                self.each(at, variables, env, &mut |circuit, env| {
                    circuit.disjuncts(at, &term.args[0], positive, env, out, budget)?;
                    Ok(out.last() != Some(&Lit::TRUE))
                })
            }
            _ => {
                out.push(Lit(self.wire(at, term, env, budget)?).signed(positive));
                Ok(())
            }
        }
    }

    /// Calls `visit` for each value of `variables`, while it returns `true`.
    fn each(
        &mut self,
        at: Handle,
        variables: &[Symbol],
        env: &mut Bindings,
        visit: &mut dyn FnMut(&mut Circuit, &mut Bindings) -> Limited<bool>,
    ) -> Limited<()> {
        let sizes: Vec<usize> = variables.iter().map(|v| self.structure(at).sizes.of(v.range)).collect();
        let (outer, mut values) = (env.len(), vec![0; sizes.len()]);
        loop {
            env.extend(variables.iter().copied().zip(values.iter().copied()));
            let more = visit(self, env);
            env.truncate(outer);
            if !more? || !advance(&mut values, &sizes) {
                return Ok(());
            }
        }
    }

    /// A literal equivalent to the formula.
    pub fn formula(
        &mut self,
        at: Handle,
        formula: &Term,
        env: &mut Bindings,
        budget: &Budget,
    ) -> Limited<Lit> {
        Ok(Lit(self.wire(at, formula, env, budget)?))
    }

    fn wire(&mut self, at: Handle, term: &Term, env: &mut Bindings, budget: &Budget) -> Limited<Wire> {
        if term.unbound.is_empty()
            && let Some(&known) = self.structures[at.0].closed.get(term)
        {
            return Ok(known);
        }
        budget.spend(4)?;
        let wire = match &term.op {
            Op::Var(variable) => {
                let value =
                    env.iter().rev().find(|(bound, _)| bound == variable).map_or(0, |&(_, value)| value);
                self.choice([(value as u32, Lit::TRUE)])
            }
            Op::Not | Op::And | Op::Or | Op::Implies | Op::Forall(_) | Op::Exists(_) => {
                let (positive, mut parts) = (!matches!(term.op, Op::And | Op::Forall(_)), Vec::new());
                self.disjuncts(at, term, positive, env, &mut parts, budget)?;
                self.sat.charge(budget)?;
                self.or(parts).signed(positive).0
            }
            op => {
                let args = term
                    .args
                    .iter()
                    .map(|arg| self.wire(at, arg, env, budget))
                    .collect::<Limited<SmallVec<_>>>()?;
                self.operate(at, op, args, term.sort.is_bool(), budget)?
            }
        };
        if term.unbound.is_empty() {
            self.structures[at.0].closed.insert(term.clone(), wire);
        }
        Ok(wire)
    }

    fn operate(
        &mut self,
        at: Handle,
        op: &Op,
        args: SmallVec<[Wire; 3]>,
        is_formula: bool,
        budget: &Budget,
    ) -> Limited<Wire> {
        Ok(match op {
            Op::Truth(value) => Lit::constant(*value).0,
            Op::AtLeast(sort, n) => Lit::constant(self.structure(at).sizes.of(*sort) >= *n).0,
            Op::App(symbol) => self.lookup(at, *symbol, args, budget)?,
            Op::Eq => self.equation(args[0], args[1]).0,
            Op::Iff => self.ite(Lit(args[0]), Lit(args[1]), !Lit(args[1])).0,
            Op::Distinct => {
                let mut equations = Vec::new();
                for (i, j) in pairs(args.len()) {
                    equations.push(self.equation(args[i], args[j]));
                    self.sat.charge(budget)?;
                }
                (!self.or(equations)).0
            }
            Op::Ite if is_formula => self.ite(Lit(args[0]), Lit(args[1]), Lit(args[2])).0,
            Op::Ite => {
                let picks: Vec<_> = self.aligned(args[1], args[2]);
                let picks: Vec<_> =
                    picks.into_iter().map(|(value, a, b)| (value, self.ite(Lit(args[0]), a, b))).collect();
                self.choice(picks)
            }
            _ => {
                unreachable!("connectives are handled by `disjuncts`, and a finite structure has no numbers")
            }
        })
    }

    fn choice(&mut self, picks: impl IntoIterator<Item = (u32, Lit)>) -> Wire {
        self.choices.insert_full(picks.into_iter().filter(|&(_, lit)| lit != Lit::FALSE).collect()).0 as Wire
    }

    /// Each element that either may denote, with both literals.
    fn aligned(&self, a: Wire, b: Wire) -> Vec<(u32, Lit, Lit)> {
        let (a, b) = (&self.choices[a as usize], &self.choices[b as usize]);
        let mut values: Vec<u32> = a.iter().chain(b).map(|&(value, _)| value).collect();
        values.sort_unstable();
        values.dedup();
        values.into_iter().map(|value| (value, picking(a, value), picking(b, value))).collect()
    }

    fn equation(&mut self, a: Wire, b: Wire) -> Lit {
        match (&self.choices[a as usize][..], &self.choices[b as usize][..]) {
            _ if a == b => return Lit::TRUE,
            (&[(value, _)], other) | (other, &[(value, _)]) => return picking(other, value),
            _ => {}
        }
        let key = (a.min(b), a.max(b));
        if let Some(&known) = self.equations.get(&key) {
            return known;
        }
        let equal = self.sat.fresh();
        for (_, left, right) in self.aligned(a, b) {
            for clause in [[!left, !right, equal], [!equal, !left, right], [!equal, left, !right]] {
                self.sat.add(&clause);
            }
        }
        self.equations.insert(key, equal);
        equal
    }

    fn lookup(
        &mut self,
        at: Handle,
        symbol: Symbol,
        args: SmallVec<[Wire; 3]>,
        budget: &Budget,
    ) -> Limited<Wire> {
        let choices: SmallVec<[&Choice; 3]> = args.iter().map(|&arg| &self.choices[arg as usize]).collect();
        let placed = &self.structures[at.0];
        if let Some(base) = placed.base {
            let sizes = &self.structure(base).sizes;
            if choices
                .iter()
                .zip(&symbol.domain)
                .all(|(c, &s)| c.iter().all(|&(e, _)| (e as usize) < sizes.of(s)))
            {
                drop(choices);
                return self.lookup(base, symbol, args, budget);
            }
        }
        let entry = |picks: &[usize]| {
            let args: SmallVec<[usize; 3]> =
                choices.iter().zip(picks).map(|(choice, &i)| choice[i].0 as usize).collect();
            placed.structure.entry(symbol, &args)
        };
        let counts: SmallVec<[usize; 3]> = choices.iter().map(|choice| choice.len()).collect();
        let mut picks: SmallVec<[usize; 3]> = smallvec::smallvec![0; args.len()];
        let certain = counts.iter().all(|&count| count == 1);
        if certain && symbol.is_predicate() {
            return Ok(entry(&picks)[0].0);
        }
        let key = (at.0, symbol, args);
        if let Some(&known) = self.lookups.get(&key) {
            return Ok(known);
        }
        let mut result = entry(&picks).to_vec();
        // Where every candidate cell has the same literal, so has the result.
        let mut varies = vec![false; result.len()];
        while advance(&mut picks, &counts) {
            varies
                .iter_mut()
                .zip(entry(&picks).iter().zip(&result))
                .for_each(|(flag, (a, b))| *flag |= a != b);
        }
        result
            .iter_mut()
            .zip(&varies)
            .filter(|(_, varies)| **varies)
            .for_each(|(lit, _)| *lit = self.sat.fresh());
        while varies.contains(&true) {
            let mut clause: Vec<Lit> = choices.iter().zip(&picks).map(|(choice, &i)| !choice[i].1).collect();
            for (&cell, &out) in entry(&picks).iter().zip(&result).filter(|(cell, out)| cell != out) {
                for pair in [[!cell, out], [cell, !out]] {
                    clause.extend(pair);
                    self.sat.add(&clause);
                    clause.truncate(choices.len());
                }
            }
            self.sat.charge(budget)?;
            if !advance(&mut picks, &counts) {
                break;
            }
        }
        drop(choices);
        let wire = if symbol.is_predicate() { result[0].0 } else { self.choice((0..).zip(result)) };
        self.lookups.insert(key, wire);
        Ok(wire)
    }
}

fn picking(choice: &[(u32, Lit)], value: u32) -> Lit {
    choice.binary_search_by_key(&value, |&(element, _)| element).map_or(Lit::FALSE, |index| choice[index].1)
}
