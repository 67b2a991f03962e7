//! How datatypes hang together: which have values at all, and which have ever deeper ones.

use super::builtin::Domain;
use super::{Builtin, Meaning, Sort, Symbol, Term};
use crate::util::Set;

impl Builtin {
    /// Each constructor comes with its selectors.
    pub fn datatype(sort: Sort, constructors: &[(Symbol, Vec<Symbol>)]) -> Builtin {
        let mut symbols = Vec::new();
        for (index, (constructor, selectors)) in constructors.iter().enumerate() {
            symbols.push((Meaning::Constructor(index), *constructor));
            symbols.extend(
                selectors.iter().enumerate().map(|(field, &own)| (Meaning::Selector(index, field), own)),
            );
        }
        // It is recursive until the theory that takes it in knows better.
        Builtin { sort, domain: Domain::Datatype { recursive: true }, symbols }
    }

    pub fn lists(sort: Sort, element: Sort) -> Builtin {
        let selectors =
            vec![Symbol::declared("head", &[sort], element), Symbol::declared("tail", &[sort], sort)];
        let cons = Symbol::declared("cons", &[element, sort], sort);
        Builtin::datatype(sort, &[(Symbol::declared("nil", &[], sort), Vec::new()), (cons, selectors)])
    }

    pub fn is_datatype(&self) -> bool {
        matches!(self.domain, Domain::Datatype { .. })
    }

    /// Whether it has an empty constructor, and one of an element and itself.
    pub fn is_list(&self) -> bool {
        matches!(self.constructors().collect::<Vec<_>>()[..], [nil, cons]
            if nil.arity() == 0 && matches!(cons.domain[..], [head, tail] if head != self.sort && tail == self.sort))
    }

    /// The same but for what other datatypes make of it.
    pub fn is_like(&self, other: &Builtin) -> bool {
        self == other || (self.is_datatype() && self.symbols == other.symbols)
    }

    pub fn constructors(&self) -> impl Iterator<Item = Symbol> + Clone {
        self.symbols
            .iter()
            .filter(|(meaning, _)| matches!(meaning, Meaning::Constructor(_)))
            .map(|&(_, own)| own)
    }

    pub fn selectors(&self, constructor: Symbol) -> impl Iterator<Item = Symbol> {
        self.symbols
            .iter()
            .skip_while(move |(_, own)| *own != constructor)
            .skip(1)
            .take(constructor.arity())
            .map(|&(_, own)| own)
    }

    /// The constructor on the fields of `term`. They are equal exactly when it built `term`.
    pub fn rebuilt(&self, constructor: Symbol, term: &Term) -> Term {
        Term::app(constructor, self.selectors(constructor).map(|own| own.of([term])))
    }

    /// Some constructor built `term`.
    pub fn shape(&self, term: &Term) -> Term {
        term.is_one_of(&self.constructors().map(|own| self.rebuilt(own, term)).collect::<Vec<_>>())
    }
}

/// The sorts whose values lie inside those of `outer`, at any depth.
pub fn within(all: &[&Builtin], outer: &Builtin) -> Set<Sort> {
    let (mut inside, mut next): (Set<Sort>, _) = (outer.parameters().into_iter().collect(), 0);
    while let Some(&sort) = inside.get_index(next) {
        inside.extend(all.iter().filter(|own| own.sort == sort).flat_map(|own| own.parameters()));
        next += 1;
    }
    inside
}

/// A datatype that has no finite value.
pub fn without_values<'a>(all: &[&'a Builtin]) -> Option<&'a Builtin> {
    let mut empty: Vec<&Builtin> = all.iter().copied().filter(|own| own.is_datatype()).collect();
    let is_buildable = |own: &Builtin, empty: &[&Builtin]| {
        own.constructors()
            .any(|constructor| empty.iter().all(|other| !constructor.domain.contains(&other.sort)))
    };
    while let Some(index) = empty.iter().position(|own| is_buildable(own, &empty)) {
        empty.remove(index);
    }
    empty.first().copied()
}

/// A datatype counts as recursive if a chain of fields leads from it into a cycle.
pub fn mark_recursive(builtins: &mut [Builtin]) {
    let mut open: Vec<usize> = (0..builtins.len()).filter(|&index| builtins[index].is_datatype()).collect();
    let leads_on = |own: usize, open: &[usize]| {
        open.iter().any(|&other| builtins[own].parameters().contains(&builtins[other].sort))
    };
    while let Some(index) = open.iter().position(|&own| !leads_on(own, &open)) {
        open.remove(index);
    }
    for (index, own) in builtins.iter_mut().enumerate().filter(|(_, own)| own.is_datatype()) {
        own.domain = Domain::Datatype { recursive: open.contains(&index) };
    }
}
