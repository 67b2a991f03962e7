//! The theories that a decision procedure gives meaning to, rather than axioms.
//!
//! Their symbols are ordinary symbols: `+` is addition only in a theory that says so.

use super::term::variables;
use super::{Sort, Symbol, Term};
use crate::util::HashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Less,
    Add,
    Subtract,
    Negate,
    Multiply,
    /// Integer division by a numeral, as in SMT-LIB.
    Divide,
    ToReal,
    Floor,
    Select,
    Store,
    /// By its number among those of its sort.
    Constructor(usize),
    /// A constructor's number, and the field's.
    Selector(usize, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Domain {
    Reals,
    Ints,
    /// The rationals with nothing but their order: the countable dense order without endpoints.
    Rationals,
    Arrays {
        index: Sort,
        element: Sort,
    },
    /// Finite trees. If it is recursive, they can be of any depth.
    Datatype {
        recursive: bool,
    },
}

/// A sort with a fixed domain, and the symbols with a fixed meaning on it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Builtin {
    pub sort: Sort,
    pub domain: Domain,
    pub symbols: Vec<(Meaning, Symbol)>,
}

impl Builtin {
    /// `Reals` or `Ints` on `sort`, with the usual names.
    pub fn arithmetic(sort: Sort, domain: Domain) -> Builtin {
        let operation = |name, arity| Symbol::declared(name, &vec![sort; arity], sort);
        let symbols = vec![
            (Meaning::Less, Symbol::declared("<", &[sort, sort], Sort::bool())),
            (Meaning::Add, operation("+", 2)),
            (Meaning::Subtract, operation("-", 2)),
            (Meaning::Negate, operation("-", 1)),
            (Meaning::Multiply, operation("*", 2)),
        ];
        Builtin { sort, domain, symbols }
    }

    pub fn arrays(sort: Sort, index: Sort, element: Sort) -> Builtin {
        let symbols = vec![
            (Meaning::Select, Symbol::declared("select", &[sort, index], element)),
            (Meaning::Store, Symbol::declared("store", &[sort, index, element], sort)),
        ];
        Builtin { sort, domain: Domain::Arrays { index, element }, symbols }
    }

    pub fn keyword(&self) -> &'static str {
        match self.domain {
            Domain::Reals => "reals",
            Domain::Ints => "ints",
            Domain::Rationals => "dense order",
            Domain::Arrays { .. } => "arrays",
            Domain::Datatype { .. } if self.is_list() => "lists",
            Domain::Datatype { .. } => "datatype values",
        }
    }

    pub fn is_numeric(&self) -> bool {
        matches!(self.domain, Domain::Reals | Domain::Ints | Domain::Rationals)
    }

    pub fn is_infinite(&self) -> bool {
        !matches!(self.domain, Domain::Arrays { .. } | Domain::Datatype { recursive: false })
    }

    /// The sorts that its values are built from.
    pub fn parameters(&self) -> Vec<Sort> {
        match self.domain {
            Domain::Arrays { index, element } => vec![index, element],
            _ => self
                .constructors()
                .flat_map(|own| own.domain.clone())
                .collect::<crate::util::Set<_>>()
                .into_iter()
                .collect(),
        }
    }

    /// # Panics
    /// If the domain has no such operation.
    pub fn symbol(&self, meaning: Meaning) -> Symbol {
        self.symbols.iter().find(|(known, _)| *known == meaning).expect("an operation of this domain").1
    }

    /// Those of a datatype that is not recursive; or McCarthy's with extensionality, whose finite
    /// models are exactly the finite arrays.
    pub fn axioms(&self) -> Option<Vec<Term>> {
        if self.domain == (Domain::Datatype { recursive: false }) {
            let built = |own: Symbol| Term::app(own, super::term::terms_of(&own.parameters()));
            let (all, [x]): (Vec<Term>, _) = (self.constructors().map(built).collect(), variables(self.sort));
            let fields = self.constructors().zip(&all).flat_map(|(constructor, term)| {
                self.selectors(constructor)
                    .zip(&term.args)
                    .map(move |(selector, field)| selector.of([term]).equals(field))
            });
            let apart = crate::util::pairs(all.len()).map(|(i, j)| all[i].differs(&all[j]));
            return Some(fields.chain(apart).chain([self.shape(&x)]).map(|own| own.closed()).collect());
        }
        let Domain::Arrays { index, element } = self.domain else { return None };
        let (select, store) = (self.symbol(Meaning::Select), self.symbol(Meaning::Store));
        let ([a, b], [i, j], [v]) = (variables(self.sort), variables(index), variables(element));
        let stored = store.of([&a, &i, &v]);
        let agree = Term::forall(&i.unbound, select.of([&a, &i]).equals(&select.of([&b, &i])));
        let axioms = [
            select.of([&stored, &i]).equals(&v),
            Term::or([i.equals(&j), select.of([&stored, &j]).equals(&select.of([&a, &j]))]),
            agree.implies(&a.equals(&b)),
        ];
        Some(axioms.iter().map(Term::closed).collect())
    }
}

/// Several built-in theories, indexed for look-up.
#[derive(Clone, Default)]
pub struct Builtins {
    by_sort: crate::util::Map<Sort, Builtin>,
    meanings: HashMap<Symbol, Meaning>,
}

impl Builtins {
    pub fn new(builtins: &[Builtin]) -> Builtins {
        Builtins {
            by_sort: builtins.iter().map(|builtin| (builtin.sort, builtin.clone())).collect(),
            meanings: builtins
                .iter()
                .flat_map(|b| &b.symbols)
                .map(|&(meaning, symbol)| (symbol, meaning))
                .collect(),
        }
    }

    /// The symbol for an operation into the numeric `sort`; a new one if the theory has none.
    pub fn operation(&mut self, meaning: Meaning, domain: &[Sort], sort: Sort) -> Symbol {
        let symbols = &mut self.by_sort.get_mut(&sort).expect("a numeric sort").symbols;
        if let Some(&(_, known)) =
            symbols.iter().find(|(own, known)| *own == meaning && known.domain == domain)
        {
            return known;
        }
        let name = match meaning {
            Meaning::Add => "+",
            Meaning::Multiply => "*",
            Meaning::Divide => "div",
            _ => "to_real",
        };
        let symbol = Symbol::fresh(name, domain, sort);
        symbols.push((meaning, symbol));
        self.meanings.insert(symbol, meaning);
        symbol
    }

    pub fn all(&self) -> impl Iterator<Item = &Builtin> {
        self.by_sort.values()
    }

    pub fn on(&self, sort: Sort) -> Option<&Builtin> {
        self.by_sort.get(&sort)
    }

    pub fn domain(&self, sort: Sort) -> Option<Domain> {
        self.on(sort).map(|builtin| builtin.domain)
    }

    pub fn is_numeric(&self, sort: Sort) -> bool {
        self.on(sort).is_some_and(Builtin::is_numeric)
    }

    pub fn meaning(&self, symbol: Symbol) -> Option<Meaning> {
        self.meanings.get(&symbol).copied()
    }

    pub fn is_constructed(&self, term: &Term) -> bool {
        matches!(self.meaning_of(term), Some(Meaning::Constructor(_)))
    }

    pub fn meaning_of(&self, term: &Term) -> Option<Meaning> {
        self.meaning(term.symbol()?)
    }
}

/// The axioms of a dense order without endpoints.
pub fn dense_order_axioms(less: Symbol) -> Vec<Term> {
    let [x, y, z] = variables(less.domain[0]);
    let lt = |a: &Term, b: &Term| less.of([a, b]);
    let axioms = [
        lt(&x, &x).not(),
        Term::and([lt(&x, &y), lt(&y, &z)]).implies(&lt(&x, &z)),
        Term::or([lt(&x, &y), x.equals(&y), lt(&y, &x)]),
        lt(&x, &y).implies(&Term::exists(&z.unbound, Term::and([lt(&x, &z), lt(&z, &y)]))),
        Term::exists(&y.unbound, lt(&x, &y)),
        Term::exists(&y.unbound, lt(&y, &x)),
    ];
    axioms.iter().map(Term::closed).collect()
}
