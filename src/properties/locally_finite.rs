//! Classes of algebras in which a finite partial table always fits in a finite algebra. Each is
//! recognised by proving its laws from the axioms, whatever the symbols are called.

use crate::budget::{Budget, Limited, MS};
use crate::logic::term::variables;
use crate::logic::{Grounds, Obligation, Problem, Step, Symbol, Term};
use crate::solve::entails;
use crate::solve::finiteness::associativity;

const EFFORT: u64 = 15 * MS;
const MOST_WORDS: usize = 12;

pub struct Laws<'a> {
    /// Universal sentences, so that subalgebras are models.
    theory: &'a Problem,
    proved: Vec<Term>,
    budget: &'a Budget,
}

impl<'a> Laws<'a> {
    pub fn new(theory: &'a Problem, budget: &'a Budget) -> Laws<'a> {
        Laws { theory, proved: Vec::new(), budget }
    }

    pub fn hold(&mut self, laws: impl IntoIterator<Item = Term>) -> Limited<bool> {
        let mark = self.proved.len();
        for law in laws {
            if !entails(self.theory, &law.closed(), EFFORT, self.budget)? {
                self.proved.truncate(mark);
                return Ok(false);
            }
            self.proved.push(law.closed());
        }
        Ok(true)
    }

    fn equals_one_of(&mut self, term: &Term, others: &[Term]) -> Limited<bool> {
        for other in others {
            if self.hold([term.equals(other)])? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether `laws` say all that the theory does.
    pub fn are_all(&self, laws: &[Term]) -> Limited<bool> {
        let known = self.theory.signature().with(laws.iter().map(Term::closed));
        for axiom in &self.theory.sentences {
            if !entails(&known, axiom, EFFORT, self.budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn grounds(self, reason: &str) -> Grounds {
        let obligations = self
            .proved
            .iter()
            .map(|law| Obligation::unsat("this law follows from the axioms", self.theory.with([law.not()])))
            .collect();
        Grounds { obligations, ..Grounds::because(reason) }
            .step(Step::new("laws", "the axioms imply").showing(self.proved))
    }
}

/// `functions` are all that are applied to variables, and are operations on one sort.
pub fn finitely_embeddable(
    theory: &Problem,
    functions: &[Symbol],
    budget: &Budget,
) -> Limited<Option<Grounds>> {
    let mut laws = Laws::new(theory, budget);
    let (unary, others): (Vec<Symbol>, Vec<Symbol>) = functions.iter().partition(|f| f.arity() == 1);
    let reason = match (&unary[..], &others[..]) {
        (_, []) => unary_functions(&mut laws, &unary)?,
        ([], &[f]) if f.arity() == 2 => one_operation(&mut laws, f)?,
        ([] | [_], &[f, g]) if f.arity() == 2 && g.arity() == 2 => {
            two_operations(&mut laws, f, g, unary.first().copied())?
        }
        _ => None,
    };
    Ok(reason.map(|reason| laws.grounds(reason)))
}

fn unary_functions(laws: &mut Laws, functions: &[Symbol]) -> Limited<Option<&'static str>> {
    let [x, y] = variables(functions[0].range);
    let injective: Vec<Term> =
        functions.iter().map(|f| f.of([&x]).equals(&f.of([&y])).implies(&x.equals(&y))).collect();
    if laws.are_all(&injective)? && laws.hold(injective)? {
        return Ok(Some("a finite partial injection extends to a permutation"));
    }
    let constants = laws
        .theory
        .constrained()
        .into_iter()
        .filter(|c| c.is_constant() && c.range == x.sort)
        .take(2)
        .map(Symbol::term);
    let (mut words, mut next): (Vec<Term>, usize) = ([x.clone()].into_iter().chain(constants).collect(), 0);
    while let Some(word) = words.get(next).cloned() {
        next += 1;
        for longer in functions.iter().map(|f| f.of([&word])).filter(|longer| !longer.is_ground()) {
            if !laws.equals_one_of(&longer, &words)? {
                words.push(longer);
            }
        }
        // Words on the constants reduce as those on `x` do.
        if words.len() > MOST_WORDS {
            return Ok(None);
        }
    }
    Ok(Some("it is locally finite: long compositions of its functions equal shorter ones"))
}

fn semilattice(f: Symbol) -> [Term; 3] {
    let [x, y] = variables(f.range);
    [f.of([&x, &y]).equals(&f.of([&y, &x])), associativity(f), f.of([&x, &x]).equals(&x)]
}

fn one_operation(laws: &mut Laws, f: Symbol) -> Limited<Option<&'static str>> {
    let [x, y, z] = variables(f.range);
    let [commutative, associative, idempotent] = semilattice(f);
    if laws.hold([idempotent, associative.clone()])? {
        return Ok(Some(
            "it is locally finite: finitely generated idempotent semigroups are finite (Green and Rees)",
        ));
    }
    if laws.hold([commutative, associative])? {
        let mut powers = vec![x.clone()];
        while powers.len() < 6 {
            let next = f.of([&powers[powers.len() - 1], &x]);
            if laws.equals_one_of(&next, &powers)? {
                return Ok(Some(
                    "it is locally finite: the operation is associative and commutative, and powers repeat",
                ));
            }
            powers.push(next);
        }
    }
    let leaves = [&x, &y, &z];
    let shallow: Vec<Term> =
        leaves.iter().flat_map(|a| leaves.map(|b| f.of([a, b]))).chain(leaves.map(Term::clone)).collect();
    let flat = laws.equals_one_of(&f.of([&f.of([&x, &y]), &z]), &shallow)?
        && laws.equals_one_of(&f.of([&x, &f.of([&y, &z])]), &shallow)?;
    Ok(flat.then_some("it is locally finite: every product of three equals a shorter one"))
}

fn two_operations(
    laws: &mut Laws,
    f: Symbol,
    g: Symbol,
    complement: Option<Symbol>,
) -> Limited<Option<&'static str>> {
    let [x, y, z] = variables(f.range);
    let absorbs = |f: Symbol, g: Symbol| f.of([&x, &g.of([&x, &y])]).equals(&x);
    let lattice = [&semilattice(f)[..2], &semilattice(g)[..2], &[absorbs(f, g), absorbs(g, f)]].concat();
    if !laws.hold(lattice.clone())? {
        return Ok(None);
    }
    let distributes =
        |f: Symbol, g: Symbol| f.of([&x, &g.of([&y, &z])]).equals(&g.of([&f.of([&x, &y]), &f.of([&x, &z])]));
    let distributive = laws.hold([distributes(f, g)])? || laws.hold([distributes(g, f)])?;
    let extreme =
        |f: Symbol, not: Symbol| f.of([&f.of([&x, &not.of([&x])]), &y]).equals(&f.of([&x, &not.of([&x])]));
    Ok(match complement {
        None if distributive => {
            Some("it is locally finite: finitely generated distributive lattices are finite")
        }
        None if laws.are_all(&lattice)? => Some(
            "the joins of finitely many elements and their meet form a finite lattice that keeps their table",
        ),
        Some(not) if distributive && laws.hold([extreme(f, not), extreme(g, not)])? => {
            Some("it is locally finite: finitely generated Boolean algebras are finite")
        }
        _ => None,
    })
}
