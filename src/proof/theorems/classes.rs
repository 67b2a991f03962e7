//! Families of classes of algebras that are plainly finite, and the groups, which are not.

use super::finiteness::associativity;
use super::{MISMATCH, fragment, is_about};
use crate::logic::term::variables;
use crate::logic::{Problem, Sort, Symbol, Term};
use crate::proof::{Checker, Checking, Purpose, require};
use crate::util::Set;

/// Algebras in which a finite partial table always fits in a finite algebra.
#[derive(Clone)]
pub enum Class {
    /// All algebras of one-to-one unary functions.
    Injections,
    /// Words in the first, which is a variable; and for each that has it and each function, the word that its image equals.
    Words(Vec<Term>, Vec<usize>),

    /// Commutative semigroups in which the first of these powers equals the second, lower one.
    Periodic(usize, usize),
    /// Both products of three variables equal a variable or a product of two: these, as [`shallow`] lists them.
    Flat(usize, usize),
}

/// The products of two of three variables, and then the variables.
pub fn shallow(f: Symbol, leaves: &[Term; 3]) -> Vec<Term> {
    leaves
        .iter()
        .flat_map(|a| leaves.iter().map(move |b| f.of([a, b])))
        .chain(leaves.iter().cloned())
        .collect()
}

impl Class {
    /// Whether the theory must be the whole class. For the others, which are locally finite, any universal subclass will do.
    pub fn is_exact(&self) -> bool {
        matches!(self, Class::Injections)
    }

    /// The laws of the class for these operations, if they are of the right kind.
    pub fn laws(&self, functions: &[Symbol]) -> Option<Vec<Term>> {
        let (unary, binary): (Vec<Symbol>, Vec<Symbol>) = functions.iter().partition(|f| f.arity() == 1);
        let leaves = variables(functions.first().filter(|_| binary.iter().all(|f| f.arity() == 2))?.range);
        let [x, y, z] = &leaves;
        let commutative = |f: Symbol| f.of([x, y]).equals(&f.of([y, x]));
        let laws = match (self, &unary[..], &binary[..]) {
            (Class::Injections, _, []) => {
                unary.iter().map(|f| f.of([x]).equals(&f.of([y])).implies(&x.equals(y))).collect()
            }
            (Class::Words(words, images), _, []) => {
                let own = words.first()?.variable()?;
                let open = words.iter().filter(|word| !word.is_ground());
                let longer: Vec<Term> =
                    open.flat_map(|word| unary.iter().map(move |f| f.of([word]))).collect();
                let is_word = |word: &Term| {
                    word.sort == x.sort
                        && (word.is_ground() || (*word.unbound == [own] && !word.has_quantifier))
                };
                if longer.len() != images.len() || !words.iter().all(is_word) {
                    return None;
                }
                longer
                    .iter()
                    .zip(images)
                    .map(|(word, &image)| Some(word.equals(words.get(image)?)))
                    .collect::<Option<_>>()?
            }

            (&Class::Periodic(high, low), [], &[f]) if (1..high).contains(&low) && high < 100 => {
                let power = |n: usize| (1..n).fold(x.clone(), |power, _| f.of([&power, x]));
                vec![commutative(f), associativity(f), power(high).equals(&power(low))]
            }
            (&Class::Flat(left, right), [], &[f]) => {
                let short = shallow(f, &leaves);
                vec![
                    f.of([&f.of([x, y]), z]).equals(short.get(left)?),
                    f.of([x, &f.of([y, z])]).equals(short.get(right)?),
                ]
            }
            _ => return None,
        };
        Some(laws.iter().map(Term::closed).collect())
    }
}

/// The laws that make a finite model a group, and the laws of groups.
pub fn group_laws([f, e, inverse]: [Symbol; 3]) -> [Vec<Term>; 2] {
    let ([x, y, z], e) = (variables(f.range), e.term());
    let cancellative = [f.of([&x, &y]).equals(&f.of([&x, &z])), f.of([&y, &x]).equals(&f.of([&z, &x]))]
        .map(|equal| equal.implies(&y.equals(&z)));
    let back = inverse.of([&x]);
    let group = [
        f.of([&e, &x]).equals(&x),
        f.of([&x, &e]).equals(&x),
        f.of([&back, &x]).equals(&e),
        f.of([&x, &back]).equals(&e),
    ];
    [&cancellative[..], &group]
        .map(|laws| [associativity(f)].into_iter().chain(laws.iter().map(Term::closed)).collect())
}

/// In the Baumslag–Solitar group `a b² = b³ a`, the conjugate `c = a b a⁻¹` does not commute with `b`.
/// In a finite group the order of `b` is prime to 6, so `c` is a power of `b`.
pub fn baumslag_solitar(f: Symbol, [a, b, c]: [&Term; 3]) -> Term {
    let square = f.of([b, b]);
    Term::and([
        f.of([a, &square]).equals(&f.of([&f.of([&square, b]), a])),
        f.of([a, b]).equals(&f.of([c, a])),
        f.of([c, b]).differs(&f.of([b, c])),
    ])
}

impl Checker<'_, '_> {
    pub(super) fn class(&mut self, problem: &Problem, class: &Class) -> Checking {
        require(problem.sorts.len() == 1, "an algebra has one sort")?;
        let functions: Set<Symbol> = fragment(problem)?.edges.iter().map(|edge| edge.symbol).collect();
        let laws =
            class.laws(&Vec::from_iter(functions)).filter(|laws| is_about(problem, laws)).ok_or(MISMATCH)?;
        laws.iter().try_for_each(|law| self.entail(Purpose::Law, problem, law))?;
        if class.is_exact() { self.follows_from(problem, laws) } else { Ok(()) }
    }

    fn follows_from(&mut self, problem: &Problem, laws: Vec<Term>) -> Checking {
        let class = problem.signature().with(laws);
        problem.sentences.iter().try_for_each(|axiom| self.entail(Purpose::Converse, &class, axiom))
    }

    pub(super) fn baumslag_solitar(
        &mut self,
        problem: &Problem,
        symbols: [Symbol; 3],
        wrt: &[Sort],
    ) -> Checking {
        let sort = symbols[0].range;
        let typed = symbols.iter().zip([2, 0, 1]).all(|(own, arity)| {
            own.is_operation(arity) && own.range == sort && own.kind != crate::logic::Kind::Bound
        });
        require(
            typed
                && problem.builtins.is_empty()
                && wrt.contains(&sort)
                && problem.symbols.contains(&symbols[0]),
            "these are not the operations of a group",
        )?;
        let [cancellative, group] = group_laws(symbols);
        cancellative.iter().try_for_each(|law| self.entail(Purpose::Law, problem, law))?;
        self.follows_from(problem, group)
    }
}
