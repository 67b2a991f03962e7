//! Clauses in the form that both engines want, whatever the sizes.

use super::plan::Flat;
use super::structure::Structure;
use crate::logic::clause::atoms;
use crate::logic::term::symbols_of;
use crate::logic::{Clause, Literal, Op, Sort, Symbol, Term};
use crate::solve::sat::{Cnf, Lit};
use crate::util::{HashMap, Map, Set};

pub struct Prepared {
    pub clauses: Vec<Clause>,
    pub flat: Vec<Flat>,
    /// The order of the constants is the order in which symmetry is broken.
    pub symbols: Vec<Symbol>,
    /// The ground term that each new constant names.
    pub named: Map<Symbol, Term>,
}

impl Prepared {
    /// Names each ground term by a constant, so that the search fixes the query's terms first, and
    /// each ground atom of a long clause by a proposition, so that such clauses need no join.
    pub fn new(clauses: &[Clause]) -> Prepared {
        let mut naming = Naming::default();
        for clause in clauses {
            let long = clause.literals.len() > 2;
            let literals = clause
                .literals
                .iter()
                .map(|literal| Literal::new(naming.atom(&literal.atom, long), literal.positive))
                .collect();
            naming.clauses.push(Clause { literals, origin: clause.origin });
        }
        let mut prepared = Prepared::as_given(naming.clauses);
        prepared.named = naming.named;
        // Variables and constants before the terms built on them, shallow before deep.
        prepared.symbols.sort_by_key(|symbol| prepared.named.get(symbol).map_or(0, |term| term.depth));
        prepared
    }

    pub fn as_given(clauses: Vec<Clause>) -> Prepared {
        let flat = clauses.iter().map(|clause| Flat::of(&clause.literals)).collect();
        Prepared {
            symbols: symbols_of(atoms(&clauses)).into_iter().collect(),
            flat,
            clauses,
            named: Map::default(),
        }
    }

    pub fn put_first(&mut self, symbols: impl IntoIterator<Item = Symbol>) {
        let order: Set<Symbol> = symbols.into_iter().chain(self.symbols.iter().copied()).collect();
        self.symbols = order.into_iter().collect();
    }

    /// An injection between sets of one finite size is onto. Saying so spares the pigeonhole proofs.
    pub fn add_surjectivity(&self, cnf: &mut impl Cnf, structure: &Structure) {
        let unconditional =
            self.flat.iter().zip(&self.clauses).filter(|(_, clause)| clause.literals.len() == 2);
        for (symbol, position) in unconditional.filter_map(|(flat, _)| flat.cancellation()) {
            let size = structure.sizes.of(symbol.range);
            if structure.sizes.of(symbol.domain[position]) < size {
                continue;
            }
            for mut args in structure.sizes.arguments(symbol).filter(|args| args[position] == 0) {
                for value in 0..size {
                    let preimage = |element| {
                        args[position] = element;
                        structure.has(symbol, &args, value)
                    };
                    cnf.add(&(0..size).map(preimage).collect::<Vec<Lit>>());
                }
            }
        }
    }
}

#[derive(Default)]
struct Naming {
    clauses: Vec<Clause>,
    done: HashMap<Term, Term>,
    named: Map<Symbol, Term>,
    propositions: HashMap<Term, Term>,
}

impl Naming {
    fn define(&mut self, literals: Vec<Literal>) {
        self.clauses.push(Clause { literals, origin: 0 });
    }

    fn atom(&mut self, atom: &Term, in_long_clause: bool) -> Term {
        let flat = self.term(atom);
        if !in_long_clause || !flat.is_ground() || flat.args.is_empty() {
            return flat;
        }
        if !self.propositions.contains_key(&flat) {
            let name = Symbol::fresh("atom", &[], Sort::bool()).term();
            for positive in [true, false] {
                self.define(vec![
                    Literal::new(name.clone(), positive),
                    Literal::new(flat.clone(), !positive),
                ]);
            }
            self.propositions.insert(flat.clone(), name);
        }
        self.propositions[&flat].clone()
    }

    fn term(&mut self, term: &Term) -> Term {
        if term.args.is_empty() {
            return term.clone();
        }
        if let Some(known) = self.done.get(term) {
            return known.clone();
        }
        let mut result = Term::new(term.op.clone(), term.args.iter().map(|arg| self.term(arg)).collect());
        if term.is_ground() && !term.sort.is_bool() {
            let constant = Symbol::fresh("term", &[], term.sort);
            self.define(vec![Literal::new(Term::new(Op::Eq, vec![constant.term(), result]), true)]);
            self.named.insert(constant, term.clone());
            result = constant.term();
        }
        self.done.insert(term.clone(), result.clone());
        result
    }
}
