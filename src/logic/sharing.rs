//! The table of all terms, through which equal ones become one node.

use super::term::Node;
use super::{Op, Sort, Term};
use crate::util::Set;
use std::hash::BuildHasher;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

#[derive(Default)]
struct Interner {
    by_hash: hashbrown::HashTable<Term>,
    /// Children come before their parents, so one backward sweep frees whole terms without recursion.
    by_age: Vec<Term>,
    sweep_at: usize,
}

fn content_hash(op: &Op, args: &[Term]) -> u64 {
    rustc_hash::FxBuildHasher.hash_one((op, args))
}

impl Interner {
    fn sweep(&mut self) {
        let mut kept = Vec::new();
        while let Some(term) = self.by_age.pop() {
            if Arc::strong_count(&term.0) > 2 {
                kept.push(term);
            } else if let Ok(entry) =
                self.by_hash.find_entry(content_hash(&term.op, &term.args), |own| *own == term)
            {
                entry.remove();
            }
        }
        kept.reverse();
        self.sweep_at = kept.len() * 2;
        self.by_age = kept;
    }
}

impl Term {
    /// The term exactly as given. The named constructors below simplify.
    pub fn new(op: Op, args: Vec<Term>) -> Term {
        static TERMS: LazyLock<Mutex<Interner>> = LazyLock::new(Mutex::default);
        let hash = content_hash(&op, &args);
        let mut terms = TERMS.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = terms.by_hash.find(hash, |known| known.op == op && *known.args == *args) {
            return known.clone();
        }
        if terms.by_age.len() > terms.sweep_at.max(1 << 16) {
            terms.sweep();
        }
        let term = Term(Arc::new(Node::new(op, args)));
        terms.by_hash.insert_unique(hash, term.clone(), |own| content_hash(&own.op, &own.args));
        terms.by_age.push(term.clone());
        term
    }
}

impl Node {
    fn new(op: Op, args: Vec<Term>) -> Node {
        let sort = match &op {
            Op::App(symbol) | Op::Var(symbol) => symbol.range,
            Op::Num(_, sort) => *sort,
            Op::Ite if args.len() == 3 => args[1].sort,
            _ => Sort::bool(),
        };
        let occurrences = args.iter().flat_map(|arg| arg.unbound.iter().copied());
        let mut unbound = Vec::new();
        // Scanning is faster than hashing, until there are very many.
        if occurrences.clone().nth(64).is_some() {
            unbound.extend(occurrences.collect::<Set<_>>());
        } else {
            occurrences
                .for_each(|variable| unbound.extend((!unbound.contains(&variable)).then_some(variable)));
        }
        match &op {
            Op::Var(variable) => unbound.push(*variable),
            Op::Forall(variables) | Op::Exists(variables) => unbound.retain(|v| !variables.contains(v)),
            _ => {}
        }
        Node {
            sort,
            depth: args.iter().map(|arg| arg.depth + 1).max().unwrap_or(0),
            unbound: unbound.into(),
            is_well_sorted: op.accepts(&args) && args.iter().all(|arg| arg.is_well_sorted),
            has_quantifier: matches!(op, Op::Forall(_) | Op::Exists(_))
                || args.iter().any(|arg| arg.has_quantifier),
            op,
            args: args.into(),
        }
    }
}
