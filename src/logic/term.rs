//! Sorted terms and formulas, shared: equal terms are one node, so comparing them is comparing pointers.

use super::{Kind, Rational, Sort, Symbol};
use crate::util::{HashMap, HashSet, Map, Set};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Truth(bool),
    Not,
    And,
    Or,
    Implies,
    Iff,
    Eq,
    Distinct,
    /// If-then-else, on formulas or on terms.
    Ite,
    App(Symbol),
    Var(Symbol),
    Num(Rational, Sort),
    Forall(Box<[Symbol]>),
    Exists(Box<[Symbol]>),
    /// `card(sort) >= n`, never expanded into `n` variables.
    AtLeast(Sort, usize),
}

pub struct Node {
    pub op: Op,
    pub args: Box<[Term]>,
    pub sort: Sort,
    pub depth: u32,
    /// The bound variables that occur free, in order of appearance.
    pub unbound: Box<[Symbol]>,
    pub has_quantifier: bool,
    /// Whether every operator below has the right number and sorts of arguments.
    pub is_well_sorted: bool,
}

#[derive(Clone)]
pub struct Term(pub(super) Arc<Node>);

impl Term {
    pub fn truth(value: bool) -> Term {
        Term::new(Op::Truth(value), vec![])
    }

    pub fn app(symbol: Symbol, args: impl IntoIterator<Item = Term>) -> Term {
        Term::new(Op::App(symbol), args.into_iter().collect())
    }

    pub fn num(value: impl Into<Rational>, sort: Sort) -> Term {
        Term::new(Op::Num(value.into(), sort), vec![])
    }

    pub fn at_least(sort: Sort, n: usize) -> Term {
        if n <= 1 { Term::truth(true) } else { Term::new(Op::AtLeast(sort, n), vec![]) }
    }

    pub fn at_most(sort: Sort, n: usize) -> Term {
        Term::at_least(sort, n.saturating_add(1)).not()
    }

    pub fn exactly(sort: Sort, n: usize) -> Term {
        Term::and([Term::at_least(sort, n), Term::at_most(sort, n)])
    }

    pub fn not(&self) -> Term {
        match self.op {
            Op::Truth(value) => Term::truth(!value),
            Op::Not => self.args[0].clone(),
            _ => Term::new(Op::Not, vec![self.clone()]),
        }
    }

    pub fn signed(&self, positive: bool) -> Term {
        if positive { self.clone() } else { self.not() }
    }

    pub fn and(parts: impl IntoIterator<Item = Term>) -> Term {
        Term::junction(Op::And, true, parts)
    }

    pub fn or(parts: impl IntoIterator<Item = Term>) -> Term {
        Term::junction(Op::Or, false, parts)
    }

    fn junction(op: Op, neutral: bool, parts: impl IntoIterator<Item = Term>) -> Term {
        let mut kept = Set::default();
        for part in parts {
            match part.op {
                Op::Truth(value) if value == neutral => {}
                Op::Truth(_) => return part,
                _ => drop(kept.insert(part)),
            }
        }
        match kept.len() {
            0 => Term::truth(neutral),
            1 => kept[0].clone(),
            _ => Term::new(op, kept.into_iter().collect()),
        }
    }

    pub fn implies(&self, conclusion: &Term) -> Term {
        match (&self.op, &conclusion.op) {
            (Op::Truth(_), _) | (_, Op::Truth(_)) => Term::or([self.not(), conclusion.clone()]),
            _ => Term::new(Op::Implies, vec![self.clone(), conclusion.clone()]),
        }
    }

    /// Equality of terms, or equivalence of formulas.
    pub fn equals(&self, other: &Term) -> Term {
        match (&self.op, &other.op) {
            _ if self == other => Term::truth(true),
            (Op::Truth(value), _) => other.signed(*value),
            (_, Op::Truth(value)) => self.signed(*value),
            (Op::Num(..), Op::Num(..)) => Term::truth(false),
            _ => Term::new(
                if self.sort.is_bool() { Op::Iff } else { Op::Eq },
                vec![self.clone(), other.clone()],
            ),
        }
    }

    /// `t = t`, left unsimplified so that `t` stays among a formula's terms.
    pub fn mention(&self) -> Term {
        Term::new(Op::Eq, vec![self.clone(), self.clone()])
    }

    pub fn differs(&self, other: &Term) -> Term {
        self.equals(other).not()
    }

    pub fn distinct(terms: impl IntoIterator<Item = Term>) -> Term {
        let terms: Vec<Term> = terms.into_iter().collect();
        match &terms[..] {
            [] | [_] => Term::truth(true),
            [a, b] => a.differs(b),
            _ => Term::new(Op::Distinct, terms),
        }
    }

    pub fn is_one_of<'a>(&self, terms: impl IntoIterator<Item = &'a Term>) -> Term {
        Term::or(terms.into_iter().map(|term| self.equals(term)))
    }

    /// `self ? then : otherwise`.
    pub fn ite(&self, then: &Term, otherwise: &Term) -> Term {
        match (&self.op, &then.op, &otherwise.op) {
            (Op::Truth(value), ..) => if *value { then } else { otherwise }.clone(),
            _ if then == otherwise => then.clone(),
            (_, Op::Truth(true), _) => Term::or([self.clone(), otherwise.clone()]),
            (_, Op::Truth(false), _) => Term::and([self.not(), otherwise.clone()]),
            (_, _, Op::Truth(true)) => Term::or([self.not(), then.clone()]),
            (_, _, Op::Truth(false)) => Term::and([self.clone(), then.clone()]),
            _ => Term::new(Op::Ite, vec![self.clone(), then.clone(), otherwise.clone()]),
        }
    }

    pub fn forall(variables: &[Symbol], body: Term) -> Term {
        Term::quantified(true, variables, body)
    }

    pub fn exists(variables: &[Symbol], body: Term) -> Term {
        Term::quantified(false, variables, body)
    }

    /// Sorts are never empty, so a variable that the body does not use is dropped.
    pub fn quantified(universal: bool, variables: &[Symbol], body: Term) -> Term {
        let used: Box<[Symbol]> = variables.iter().copied().filter(|v| body.unbound.contains(v)).collect();
        match (used.is_empty(), universal) {
            (true, _) => body,
            (_, true) => Term::new(Op::Forall(used), vec![body]),
            (_, false) => Term::new(Op::Exists(used), vec![body]),
        }
    }

    /// The universal closure.
    pub fn closed(&self) -> Term {
        Term::forall(&self.unbound, self.clone())
    }

    /// The same operator on other arguments, simplified.
    pub fn rebuilt(&self, args: Vec<Term>) -> Term {
        if *self.args == *args {
            return self.clone();
        }
        match &self.op {
            Op::Not => args[0].not(),
            Op::And => Term::and(args),
            Op::Or => Term::or(args),
            Op::Implies => args[0].implies(&args[1]),
            Op::Iff | Op::Eq => args[0].equals(&args[1]),
            Op::Ite => args[0].ite(&args[1], &args[2]),
            Op::Forall(variables) => Term::forall(variables, args[0].clone()),
            Op::Exists(variables) => Term::exists(variables, args[0].clone()),
            op => Term::new(op.clone(), args),
        }
    }

    /// Rebuilds the term bottom-up; `step` sees each shared node once, with its new arguments.
    pub fn transform(&self, step: &mut impl FnMut(&Term, Vec<Term>) -> Term) -> Term {
        fn walk(
            term: &Term,
            done: &mut HashMap<Term, Term>,
            step: &mut impl FnMut(&Term, Vec<Term>) -> Term,
        ) -> Term {
            if let Some(known) = done.get(term) {
                return known.clone();
            }
            let args = term.args.iter().map(|arg| walk(arg, done, step)).collect();
            let result = step(term, args);
            done.insert(term.clone(), result.clone());
            result
        }
        walk(self, &mut HashMap::default(), step)
    }

    /// Replaces constants or free variables.
    pub fn replace(&self, constants: &Map<Symbol, Term>) -> Term {
        self.transform(&mut |term, args| {
            term.symbol()
                .and_then(|symbol| constants.get(&symbol).cloned())
                .unwrap_or_else(|| term.rebuilt(args))
        })
    }

    /// Replaces the free occurrences of bound variables. A binder that would capture a value is renamed.
    pub fn substitute(&self, variables: &[Symbol], values: &[Term]) -> Term {
        self.substituted(variables, values, true)
    }

    /// The same without simplifying.
    pub fn instantiate(&self, variables: &[Symbol], values: &[Term]) -> Term {
        self.substituted(variables, values, false)
    }

    fn substituted(&self, variables: &[Symbol], values: &[Term], simplify: bool) -> Term {
        fn walk(
            term: &Term,
            variables: &[Symbol],
            values: &[Term],
            simplify: bool,
            done: &mut HashMap<Term, Term>,
        ) -> Term {
            if !term.unbound.iter().any(|v| variables.contains(v)) {
                return term.clone();
            }
            if let Op::Var(v) = term.op {
                return variables.iter().position(|&other| other == v).map_or(term, |i| &values[i]).clone();
            }
            if let Some(known) = done.get(term) {
                return known.clone();
            }
            let result = match term.binder() {
                Some((universal, inner))
                    if inner
                        .iter()
                        .any(|v| variables.contains(v) || values.iter().any(|t| t.unbound.contains(v))) =>
                {
                    let visible = variables.iter().zip(values).filter(|(v, _)| term.unbound.contains(v));
                    let (mut variables, mut values): (Vec<_>, Vec<_>) =
                        visible.map(|(v, t)| (*v, t.clone())).unzip();
                    let captures = |v: &Symbol| values.iter().any(|t| t.unbound.contains(v));
                    let renamed: Vec<Symbol> = inner
                        .iter()
                        .map(|v| if captures(v) { Symbol::bound(v.name(), v.range) } else { *v })
                        .collect();
                    for (old, new) in inner.iter().zip(&renamed).filter(|(old, new)| old != new) {
                        variables.push(*old);
                        values.push(new.term());
                    }
                    let body = term.args[0].substituted(&variables, &values, simplify);
                    match simplify {
                        true => Term::quantified(universal, &renamed, body),
                        false => Term::new(
                            if universal { Op::Forall(renamed.into()) } else { Op::Exists(renamed.into()) },
                            vec![body],
                        ),
                    }
                }
                _ => {
                    let args =
                        term.args.iter().map(|arg| walk(arg, variables, values, simplify, done)).collect();
                    if simplify { term.rebuilt(args) } else { Term::new(term.op.clone(), args) }
                }
            };
            done.insert(term.clone(), result.clone());
            result
        }
        walk(self, variables, values, simplify, &mut HashMap::default())
    }

    /// Whether a quantifier is universal, and its variables.
    pub fn binder(&self) -> Option<(bool, &[Symbol])> {
        match &self.op {
            Op::Forall(variables) => Some((true, variables)),
            Op::Exists(variables) => Some((false, variables)),
            _ => None,
        }
    }

    /// The `card` bound that a wide quantifier spells out, as in `forall x1 ... x9. ~distinct(x1, ..., x9)`.
    /// Taken literally, it would cost a pass over all tuples.
    pub fn as_card(&self) -> Option<Term> {
        let (universal, variables) = self.binder().filter(|(_, variables)| variables.len() >= 6)?;
        let (mut apart, mut pending) = (HashSet::default(), vec![(&self.args[0], !universal)]);
        let mut seen = HashSet::default();
        let place = |term: &Term| variables.iter().position(|&own| Some(own) == term.variable());
        while let Some((part, positive)) = pending.pop() {
            match (&part.op, positive) {
                _ if !seen.insert((part, positive)) => {}
                (Op::Not, _) => pending.push((&part.args[0], !positive)),
                (Op::And, true) | (Op::Or, false) => {
                    pending.extend(part.args.iter().map(|arg| (arg, positive)));
                }
                (Op::Distinct, true) | (Op::Eq, false) => {
                    let places: Vec<usize> = part.args.iter().map(place).collect::<Option<_>>()?;
                    apart.extend(
                        crate::util::pairs(places.len())
                            .map(|(i, j)| (places[i].min(places[j]), places[i].max(places[j]))),
                    );
                }
                _ => return None,
            }
        }
        let n = variables.len();
        (apart.len() == n * (n - 1) / 2 && apart.iter().all(|(i, j)| i != j))
            .then(|| Term::at_least(variables[0].range, n).signed(!universal))
    }

    /// Whether the terms differ only in the names of bound variables.
    pub fn is_variant_of(&self, other: &Term) -> bool {
        type Pairs = Vec<(Symbol, Symbol)>;
        fn walk<'a>(
            a: &'a Term,
            b: &'a Term,
            pairs: &mut Pairs,
            same: &mut HashSet<(&'a Term, &'a Term, Vec<usize>)>,
        ) -> bool {
            // Where each free variable is bound; one that is not must be the same on both sides.
            let binding = |(x, y): (&Symbol, &Symbol)| {
                let at = pairs.iter().rposition(|(left, right)| left == x || right == y);
                at.map_or((x == y).then_some(usize::MAX), |at| (pairs[at] == (*x, *y)).then_some(at))
            };
            if a.is_ground()
                || a.depth != b.depth
                || a.args.len() != b.args.len()
                || a.unbound.len() != b.unbound.len()
            {
                return a.is_ground() && a == b;
            }
            let Some(bindings) = a.unbound.iter().zip(&b.unbound).map(binding).collect() else {
                return false;
            };
            // Shared parts are compared once: a difference ends the whole walk.
            if !same.insert((a, b, bindings)) {
                return true;
            }
            let outer = pairs.len();
            let heads_agree = match (a.binder(), b.binder()) {
                (Some((own, left)), Some((theirs, right))) => {
                    pairs.extend(left.iter().copied().zip(right.iter().copied()));
                    own == theirs && left.iter().map(|v| v.range).eq(right.iter().map(|v| v.range))
                }
                _ => a.op == b.op || (a.variable().is_some() && b.variable().is_some()),
            };
            let agree = heads_agree && a.args.iter().zip(&b.args).all(|(a, b)| walk(a, b, pairs, same));
            pairs.truncate(outer);
            agree
        }
        self == other || walk(self, other, &mut Vec::new(), &mut HashSet::default())
    }

    /// The symbol applied at the top.
    pub fn symbol(&self) -> Option<Symbol> {
        if let Op::App(symbol) = self.op { Some(symbol) } else { None }
    }

    pub fn variable(&self) -> Option<Symbol> {
        if let Op::Var(variable) = self.op { Some(variable) } else { None }
    }

    pub fn is_free_variable(&self) -> bool {
        self.symbol().is_some_and(|symbol| symbol.kind == Kind::Free)
    }

    pub fn is_true(&self) -> bool {
        self.op == Op::Truth(true)
    }

    pub fn is_false(&self) -> bool {
        self.op == Op::Truth(false)
    }

    pub fn is_ground(&self) -> bool {
        self.unbound.is_empty() && !self.has_quantifier
    }

    /// The formula under any leading negation, and whether there is none.
    pub fn literal(&self) -> (&Term, bool) {
        if self.op == Op::Not { (&self.args[0], false) } else { (self, true) }
    }

    /// What must all hold for the formula to fail.
    pub fn denial(&self) -> Vec<Term> {
        match self.op {
            Op::Implies => [self.args[0].conjuncts(), self.args[1].denial()].concat(),
            Op::Or if super::print::weak_inequality(self).is_none() => {
                self.args.iter().flat_map(Term::denial).collect()
            }
            _ => self.not().conjuncts(),
        }
    }

    /// The parts of nested conjunctions.
    pub fn conjuncts(&self) -> Vec<Term> {
        let (mut seen, mut parts, mut pending) = (HashSet::default(), Vec::new(), vec![self]);
        while let Some(term) = pending.pop() {
            match term.op {
                _ if !seen.insert(term) => {}
                Op::And => pending.extend(term.args.iter().rev()),
                Op::Truth(true) => {}
                _ => parts.push(term.clone()),
            }
        }
        parts
    }
}

/// Every subterm of `roots` once, arguments before the terms that hold them.
pub fn subterms<'a>(roots: impl IntoIterator<Item = &'a Term>) -> Set<Term> {
    fn walk(term: &Term, seen: &mut Set<Term>) {
        if !seen.contains(term) {
            term.args.iter().for_each(|arg| walk(arg, seen));
            seen.insert(term.clone());
        }
    }
    let mut seen = Set::default();
    roots.into_iter().for_each(|root| walk(root, &mut seen));
    seen
}

pub fn symbols_of<'a>(roots: impl IntoIterator<Item = &'a Term>) -> Set<Symbol> {
    subterms(roots).iter().filter_map(Term::symbol).collect()
}

pub fn sorts_of<'a>(roots: impl IntoIterator<Item = &'a Term>) -> Set<Sort> {
    let mut sorts = Set::default();
    for term in subterms(roots) {
        match &term.op {
            Op::AtLeast(sort, _) => sorts.extend([*sort]),
            Op::Forall(variables) | Op::Exists(variables) => sorts.extend(variables.iter().map(|v| v.range)),
            _ => sorts.extend((!term.sort.is_bool()).then_some(term.sort)),
        }
    }
    sorts
}

pub fn terms_of(symbols: &[Symbol]) -> Vec<Term> {
    symbols.iter().map(|symbol| symbol.term()).collect()
}

impl Op {
    pub(super) fn accepts(&self, args: &[Term]) -> bool {
        let formulas = args.iter().all(|arg| arg.sort.is_bool());
        let is_variable = |v: &Symbol| v.kind == Kind::Bound && v.is_constant();
        match (self, args) {
            (Op::Truth(_), []) => true,
            (Op::Not, [_]) | (Op::And | Op::Or, [_, ..]) | (Op::Implies | Op::Iff, [_, _]) => formulas,
            (Op::Eq, [first, _]) | (Op::Distinct, [first, ..]) => {
                !first.sort.is_bool() && args.iter().all(|arg| arg.sort == first.sort)
            }
            (Op::Ite, [condition, then, otherwise]) => {
                condition.sort.is_bool() && then.sort == otherwise.sort
            }
            (Op::App(f), _) => {
                f.kind != Kind::Bound
                    && args.len() == f.arity()
                    && args.iter().zip(&f.domain).all(|(arg, &sort)| arg.sort == sort && !sort.is_bool())
            }
            (Op::Var(variable), []) => is_variable(variable),
            (Op::Num(_, sort), []) => !sort.is_bool(),
            (Op::AtLeast(sort, n), []) => !sort.is_bool() && *n > 1,
            (Op::Forall(variables) | Op::Exists(variables), [_]) => {
                formulas && !variables.is_empty() && variables.iter().all(is_variable)
            }
            _ => false,
        }
    }
}

impl Symbol {
    /// A constant, proposition or variable as a term.
    pub fn term(self) -> Term {
        Term::new(if self.kind == Kind::Bound { Op::Var(self) } else { Op::App(self) }, vec![])
    }

    pub fn of<const N: usize>(self, args: [&Term; N]) -> Term {
        Term::app(self, args.map(Term::clone))
    }
}

/// New bound variables of one sort, as terms.
pub fn variables<const N: usize>(sort: Sort) -> [Term; N] {
    std::array::from_fn(|i| Symbol::bound(&super::symbol::variable_name(i), sort).term())
}

impl std::ops::Deref for Term {
    type Target = Node;
    fn deref(&self) -> &Node {
        &self.0
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(Arc::as_ptr(&self.0), state);
    }
}

impl std::fmt::Debug for Term {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{self}")
    }
}
