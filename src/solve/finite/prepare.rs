//! Clauses in the form that both engines want, whatever the sizes.

use super::plan::Flat;
use super::structure::Structure;
use crate::budget::{Budget, Limited};
use crate::effort;
use crate::logic::clause::{atoms, clausify};
use crate::logic::term::{symbols_of, variables};
use crate::logic::{Clause, Kind, Literal, Op, Problem, Sort, Symbol, Term};
use crate::solve::sat::{Cnf, Lit};
use crate::solve::superposition::{Prover, Saturation, Strategy};
use crate::util::{HashMap, Map, Set};
use std::borrow::Cow;

#[derive(Clone)]
pub struct Prepared {
    pub clauses: Vec<Clause>,
    /// By clause, for those with variables. Ground ones may be very many.
    flat: Map<usize, Flat>,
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
            naming.clauses.push(Clause { literals, ..*clause });
        }
        let mut prepared = Prepared::as_given(naming.clauses);
        prepared.named = naming.named;
        // Variables and constants before the terms built on them, shallow before deep.
        let mut symbols = std::mem::take(&mut prepared.symbols);
        symbols.sort_by_key(|&symbol| prepared.depth(symbol));
        prepared.symbols = symbols;
        prepared
    }

    pub fn as_given(clauses: Vec<Clause>) -> Prepared {
        let laws = clauses.iter().enumerate().filter(|(_, clause)| !clause.is_ground());
        let flat = laws.map(|(index, clause)| (index, Flat::of(&clause.literals))).collect();
        Prepared {
            symbols: symbols_of(atoms(&clauses)).into_iter().collect(),
            flat,
            clauses,
            named: Map::default(),
        }
    }

    pub fn flat(&self, clause: usize) -> Cow<'_, Flat> {
        self.flat
            .get(&clause)
            .map_or_else(|| Cow::Owned(Flat::of(&self.clauses[clause].literals)), Cow::Borrowed)
    }

    /// The depth of the term that a constant names.
    pub fn depth(&self, symbol: Symbol) -> u32 {
        self.named.get(&symbol).map_or(0, |term| term.depth)
    }

    pub fn put_first(&mut self, symbols: impl IntoIterator<Item = Symbol>) {
        let order: Set<Symbol> = symbols.into_iter().chain(self.symbols.iter().copied()).collect();
        self.symbols = order.into_iter().collect();
    }

    /// The declared symbols that quantified clauses speak of.
    pub fn lawful_symbols(&self) -> Vec<Symbol> {
        let lawful =
            symbols_of(self.clauses.iter().filter(|clause| !clause.is_ground()).flat_map(Clause::atoms));
        self.symbols
            .iter()
            .copied()
            .filter(|symbol| symbol.kind == Kind::Declared && lawful.contains(symbol))
            .collect()
    }

    /// Whether there are laws about a binary operation, and few enough clauses that they dominate.
    pub fn is_algebraic(&self) -> bool {
        let is_law = |clause: &&Clause| {
            clause.literals.len() == 1
                && clause.literals[0].atom.op == Op::Eq
                && clause.literals[0].atom.depth > 2
                && !clause.is_ground()
        };
        self.clauses.len() < 300
            && self.clauses.iter().any(|clause| is_law(&clause))
            && self.lawful_symbols().iter().any(|symbol| symbol.is_operation(2))
    }

    /// Adds consequences that propagate well but that propagation alone does not see: short
    /// equations from a little saturation, and cancellation laws.
    pub fn add_lemmas(&mut self, budget: &Budget) -> Limited<()> {
        let laws = self.clauses.iter().filter(|clause| {
            !clause.is_ground() && clause.atoms().all(|atom| !matches!(atom.op, Op::AtLeast(..)))
        });
        let (laws, strategy) = (
            Problem::default().with(laws.map(|clause| clause.body().closed())),
            Strategy { always_select: true },
        );
        let mut prover = Prover::new(&laws, strategy, budget)?;
        budget.turn(effort::COMPLETION, |budget| prover.resume(budget))?;
        let mut lemmas = prover.short_equations();
        let known: Vec<(Symbol, usize)> = self.flat.values().filter_map(Flat::cancellation).collect();
        for (f, position) in self
            .lawful_symbols()
            .into_iter()
            .filter(|f| f.is_operation(2))
            .flat_map(|f| [(f, 0), (f, 1)])
            .filter(|own| !known.contains(own))
        {
            let [x, y, z] = variables(f.range);
            let product =
                |varying: &Term| if position == 0 { f.of([varying, &z]) } else { f.of([&z, varying]) };
            let cancels = product(&x).equals(&product(&y)).implies(&x.equals(&y)).closed();
            let refutation = budget.turn(effort::CANCELLATION, |budget| {
                Prover::new(&laws.with(lemmas.iter().cloned().chain([cancels.not()])), strategy, budget)?
                    .resume(budget)
            })?;
            lemmas.extend(matches!(refutation, Some(Some(Saturation::Refuted(_)))).then_some(cancels));
        }
        for clause in clausify(&lemmas, budget)? {
            self.flat.insert(self.clauses.len(), Flat::of(&clause.literals));
            self.clauses.push(clause);
        }
        Ok(())
    }

    /// An injection between sets of one finite size is onto. Saying so spares the pigeonhole proofs.
    pub fn add_surjectivity(&self, cnf: &mut impl Cnf, structure: &Structure) {
        let unconditional = self.flat.iter().filter(|&(&index, _)| self.clauses[index].literals.len() == 2);
        for (symbol, position) in unconditional.filter_map(|(_, flat)| flat.cancellation()) {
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
        self.clauses.push(Clause { literals, origin: 0, skolemised: false });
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
