//! Sorts and symbols. Both are interned for the life of the process, so they copy and compare as pointers.

use crate::util::{HashMap, HashSet};
use std::sync::{LazyLock, Mutex, PoisonError};

#[derive(Clone, Copy)]
pub struct Sort(&'static &'static str);

static FORMULA: &str = "formula";

impl Sort {
    /// The sort of formulas. No symbol takes an argument of it, and no user's sort equals it.
    pub fn bool() -> Sort {
        Sort(&FORMULA)
    }

    /// The default sort.
    pub fn u() -> Sort {
        Sort::named("U")
    }

    pub fn named(name: &str) -> Sort {
        static SORTS: LazyLock<Mutex<HashMap<&str, Sort>>> = LazyLock::new(Mutex::default);
        let mut sorts = SORTS.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&sort) = sorts.get(name) {
            return sort;
        }
        let name: &str = String::from(name).leak();
        *sorts.entry(name).or_insert(Sort(Box::leak(Box::new(name))))
    }

    /// A sort unlike any other, whatever it is called.
    pub fn fresh(name: &str) -> Sort {
        Sort(Box::leak(Box::new(&*String::from(name).leak())))
    }

    pub fn name(self) -> &'static str {
        self.0
    }

    /// A second copy of a named sort. No name that a user can write has a line break.
    pub fn twin(self) -> Sort {
        Sort::named(&format!("{self}\n"))
    }

    pub fn is_bool(self) -> bool {
        self == Sort::bool()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// Part of a signature. Two with the same name and type are the same symbol.
    Declared,
    /// A free variable of a query, which solvers treat as a constant.
    Free,
    Bound,
    /// Made up by a transformation, and never shown in a model.
    Internal,
    /// Made up by the proof checker. Two with the same name and type are the same symbol.
    Reserved,
}

#[derive(PartialEq, Eq, Hash)]
pub struct SymbolData {
    pub name: String,
    pub domain: Vec<Sort>,
    pub range: Sort,
    pub kind: Kind,
}

#[derive(Clone, Copy)]
pub struct Symbol(&'static SymbolData);

impl Symbol {
    pub fn declared(name: &str, domain: &[Sort], range: Sort) -> Symbol {
        Symbol::interned(name, domain, range, Kind::Declared)
    }

    pub fn free(name: &str, sort: Sort) -> Symbol {
        Symbol::interned(name, &[], sort, Kind::Free)
    }

    /// A bound variable unlike any other.
    pub fn bound(name: &str, sort: Sort) -> Symbol {
        Symbol::unique(name, &[], sort, Kind::Bound)
    }

    /// The bound variable of this name that is the same in every run.
    pub fn canonical(name: &str, sort: Sort) -> Symbol {
        Symbol::interned(name, &[], sort, Kind::Bound)
    }

    /// An internal symbol unlike any other.
    pub fn fresh(name: &str, domain: &[Sort], range: Sort) -> Symbol {
        Symbol::unique(name, domain, range, Kind::Internal)
    }

    /// An internal symbol that is the same in every run, so that a certificate can speak of it.
    pub fn reserved(name: &str, domain: &[Sort], range: Sort) -> Symbol {
        Symbol::interned(name, domain, range, Kind::Reserved)
    }

    fn unique(name: &str, domain: &[Sort], range: Sort, kind: Kind) -> Symbol {
        Symbol(Box::leak(Box::new(SymbolData { name: name.into(), domain: domain.into(), range, kind })))
    }

    fn interned(name: &str, domain: &[Sort], range: Sort, kind: Kind) -> Symbol {
        static SYMBOLS: LazyLock<Mutex<HashSet<&SymbolData>>> = LazyLock::new(Mutex::default);
        let data = SymbolData { name: name.into(), domain: domain.into(), range, kind };
        let mut symbols = SYMBOLS.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = symbols.get(&data) {
            return Symbol(known);
        }
        let data = Box::leak(Box::new(data));
        symbols.insert(data);
        Symbol(data)
    }

    pub fn name(self) -> &'static str {
        &self.0.name
    }

    pub fn arity(self) -> usize {
        self.domain.len()
    }

    pub fn is_predicate(self) -> bool {
        self.range.is_bool()
    }

    /// A constant or a variable, not a proposition.
    pub fn is_constant(self) -> bool {
        self.domain.is_empty() && !self.is_predicate()
    }

    /// A function with at least one argument.
    pub fn is_function(self) -> bool {
        !self.domain.is_empty() && !self.is_predicate()
    }

    pub fn is_relation_on(self, sort: Sort) -> bool {
        self.is_predicate() && self.domain == [sort, sort]
    }

    pub fn is_operation(self, arity: usize) -> bool {
        self.domain.len() == arity
            && !self.is_predicate()
            && self.domain.iter().all(|&sort| sort == self.range)
    }

    pub fn sorts(self) -> impl Iterator<Item = Sort> {
        self.0.domain.iter().copied().chain((!self.is_predicate()).then_some(self.range))
    }

    /// Bound variables for its arguments.
    pub fn parameters(self) -> Vec<Symbol> {
        self.domain.iter().enumerate().map(|(i, &sort)| Symbol::bound(&variable_name(i), sort)).collect()
    }
}

/// `x`, `y`, `z`, `x4`, ...
pub fn variable_name(index: usize) -> String {
    ["x", "y", "z"].get(index).map_or_else(|| format!("x{}", index + 1), |name| name.to_string())
}

/// Hands out free variables whose names clash with nothing the user wrote.
#[derive(Clone, Default)]
pub struct Namer {
    taken: HashSet<&'static str>,
    counts: HashMap<&'static str, usize>,
}

impl Namer {
    pub fn avoiding(symbols: impl IntoIterator<Item = Symbol>) -> Namer {
        Namer { taken: symbols.into_iter().map(Symbol::name).collect(), counts: HashMap::default() }
    }

    /// `stem1`, `stem2`, ...
    pub fn numbered(&mut self, stem: &'static str, sort: Sort) -> Symbol {
        loop {
            let count = self.counts.entry(stem).or_default();
            *count += 1;
            let symbol = Symbol::free(&format!("{stem}{count}"), sort);
            if self.taken.insert(symbol.name()) {
                return symbol;
            }
        }
    }

    /// `name` itself where it is free.
    pub fn like(&mut self, name: &'static str, sort: Sort) -> Symbol {
        if self.taken.insert(name) { Symbol::free(name, sort) } else { self.numbered(name, sort) }
    }
}

impl std::ops::Deref for Symbol {
    type Target = SymbolData;
    fn deref(&self) -> &SymbolData {
        self.0
    }
}

macro_rules! compare_as_pointer {
    ($type:ty) => {
        impl PartialEq for $type {
            fn eq(&self, other: &Self) -> bool {
                std::ptr::eq(self.0, other.0)
            }
        }
        impl Eq for $type {}
        impl std::hash::Hash for $type {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                std::ptr::hash(self.0, state);
            }
        }
        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.write_str(self.name())
            }
        }
        impl std::fmt::Debug for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.write_str(self.name())
            }
        }
    };
}
compare_as_pointer!(Sort);
compare_as_pointer!(Symbol);
