//! Variable abstraction and partition: every atom goes to a theory that has all its symbols.

use super::Query;
use crate::logic::print::weak_inequality;
use crate::logic::symbol::Namer;
use crate::logic::term::{subterms, symbols_of};
use crate::logic::{Kind, Op, Sort, Term};
use crate::util::{HashMap, Map, Set};

pub struct Purifier<'a> {
    query: &'a Query<'a>,
    pub namer: Namer,
    /// The sorts of each part.
    pub sorts: Vec<Set<Sort>>,
    /// The part that takes `card` atoms.
    counter: usize,
    /// For each part, the sorts in which every term must get a variable.
    pub flattened: Vec<Vec<Sort>>,
    names: HashMap<Term, Term>,
    pure: HashMap<(Term, usize), Term>,
    formulas: HashMap<Term, Term>,
    /// Each pure atom with the parts that it goes to.
    pub atoms: Map<Term, Vec<usize>>,
    /// The equations that define the new variables, and what each `ite` stands for.
    pub definitions: Vec<Term>,
    /// The variables that occur in each part.
    pub variables: Vec<Set<Term>>,
}

impl<'a> Purifier<'a> {
    pub fn new(query: &'a Query<'a>, counter: usize) -> Purifier<'a> {
        let mut sorts: Vec<Set<Sort>> =
            query.parts.iter().map(|part| part.theory.named_sorts.clone()).collect();
        sorts[counter].extend(query.bounded_sorts());
        Purifier {
            query,
            namer: Namer::avoiding(query.whole.symbols.iter().copied()),
            sorts,
            counter,
            flattened: vec![Vec::new(); query.parts.len()],
            names: HashMap::default(),
            pure: HashMap::default(),
            formulas: HashMap::default(),
            atoms: Map::default(),
            definitions: Vec::new(),
            variables: vec![Set::default(); query.parts.len()],
        }
    }

    /// The formula over pure atoms. Equations between variables are placed last, beside their variables.
    pub fn separate(&mut self, formula: &Term) -> Term {
        let separated = self.formula(formula);
        for index in 0..self.atoms.len() {
            let Some((atom, _)) = self.atoms.get_index(index).filter(|(_, parts)| parts.is_empty()) else {
                continue;
            };
            let atom = atom.clone();
            let known = |&part: &usize| {
                std::cmp::Reverse(
                    atom.args.iter().filter(|side| self.variables[part].contains(*side)).count(),
                )
            };
            let part = self.having(atom.args[0].sort).into_iter().min_by_key(known);
            self.place(atom, part.into_iter().collect());
        }
        separated
    }

    pub fn having(&self, sort: Sort) -> Vec<usize> {
        (0..self.sorts.len()).filter(|&part| self.sorts[part].contains(&sort)).collect()
    }

    /// The parts that have the symbol or numeral at the top of `term`.
    fn owners(&self, term: &Term) -> Vec<usize> {
        match &term.op {
            Op::App(symbol) => self.query.owners(*symbol),
            Op::Num(_, sort) => (0..self.sorts.len())
                .filter(|&part| self.query.parts[part].theory.builtins.iter().any(|b| b.sort == *sort))
                .collect(),
            _ => Vec::new(),
        }
    }

    fn place(&mut self, atom: Term, parts: Vec<usize>) -> Term {
        let variables: Vec<Term> = symbols_of([&atom])
            .into_iter()
            .filter(|symbol| symbol.kind == Kind::Free)
            .map(|symbol| symbol.term())
            .collect();
        parts.iter().for_each(|&part| self.variables[part].extend(variables.iter().cloned()));
        let placed = self.atoms.entry(atom.clone()).or_default();
        placed.extend(parts);
        placed.sort_unstable();
        placed.dedup();
        atom
    }

    fn formula(&mut self, formula: &Term) -> Term {
        if let Some(known) = self.formulas.get(formula) {
            return known.clone();
        }
        let separated = match formula.op {
            Op::AtLeast(..) => self.place(formula.clone(), vec![self.counter]),
            Op::Eq | Op::Distinct => {
                let owner = formula.args.iter().find_map(|arg| self.owners(arg).first().copied());
                let args = formula
                    .args
                    .iter()
                    .map(|arg| if let Some(part) = owner { self.term(arg, part) } else { self.name(arg) })
                    .collect();
                let atom = Term::new(formula.op.clone(), args);
                let between_variables = atom.args.iter().all(Term::is_free_variable);
                self.place(atom, owner.filter(|_| !between_variables).into_iter().collect())
            }
            Op::App(_) => self.application(formula, None),
            // `a <= b` is left whole, so that its theory, not the SAT solver, finds when it forces `a = b`.
            Op::Or if weak_inequality(formula).is_some() && self.owners(&formula.args[0]).len() == 1 => {
                let (less, part) = (&formula.args[0], self.owners(&formula.args[0])[0]);
                let sides: Vec<Term> = less.args.iter().map(|side| self.term(side, part)).collect();
                self.place(
                    Term::new(
                        Op::Or,
                        vec![Term::new(less.op.clone(), sides.clone()), Term::new(Op::Eq, sides)],
                    ),
                    vec![part],
                )
            }
            _ => Term::new(formula.op.clone(), formula.args.iter().map(|part| self.formula(part)).collect()),
        };
        self.formulas.insert(formula.clone(), separated.clone());
        separated
    }

    /// Places `term`, or `name = term`, with the part that owns most of it; with all owners if it is only over variables.
    fn application(&mut self, term: &Term, name: Option<&Term>) -> Term {
        let owners = self.owners(term);
        let owned = |&part: &usize| {
            std::cmp::Reverse(term.args.iter().filter(|arg| self.owners(arg).contains(&part)).count())
        };
        let part = owners.iter().copied().min_by_key(owned).expect("every symbol has an owner");
        let shared_function = name.is_some() && owners.len() > 1;
        let pure = Term::new(
            term.op.clone(),
            term.args
                .iter()
                .map(|arg| if shared_function { self.name(arg) } else { self.term(arg, part) })
                .collect(),
        );
        let parts = if pure.args.iter().all(Term::is_free_variable) { owners } else { vec![part] };
        self.place(name.map_or(pure.clone(), |name| name.equals(&pure)), parts)
    }

    fn term(&mut self, term: &Term, part: usize) -> Term {
        let owners = self.owners(term);
        let is_own = owners == [part]
            || (owners.contains(&part)
                && self.query.parts[part].theory.builtins.iter().any(|b| b.sort == term.sort));
        if !is_own || self.flattened[part].contains(&term.sort) {
            return self.name(term);
        }
        if let Some(known) = self.pure.get(&(term.clone(), part)) {
            return known.clone();
        }
        let pure = Term::new(term.op.clone(), term.args.iter().map(|arg| self.term(arg, part)).collect());
        self.pure.insert((term.clone(), part), pure.clone());
        pure
    }

    /// A variable equal to `term`.
    pub fn name(&mut self, term: &Term) -> Term {
        if let Some(known) = self.names.get(term).or(term.is_free_variable().then_some(term)) {
            return known.clone();
        }
        let name = self.namer.numbered("v", term.sort).term();
        self.names.insert(term.clone(), name.clone());
        let definition = match (&term.op, &*term.args) {
            (Op::Ite, [condition, then, otherwise]) => {
                self.formula(&condition.ite(&name.equals(then), &name.equals(otherwise)))
            }
            _ => self.application(term, Some(&name)),
        };
        self.definitions.push(definition);
        name
    }

    /// The variables that occur in two parts or more.
    pub fn shared(&self) -> Set<Term> {
        let all: Set<&Term> = self.variables.iter().flatten().collect();
        all.into_iter()
            .filter(|variable| self.variables.iter().filter(|own| own.contains(*variable)).count() > 1)
            .cloned()
            .collect()
    }

    /// The conjuncts of `formula` that lie wholly in `part`.
    pub fn within(&self, formula: &Term, part: usize) -> Vec<Term> {
        let inside = |conjunct: &Term| {
            subterms([conjunct])
                .iter()
                .filter_map(|term| self.atoms.get(term))
                .all(|parts| parts.contains(&part))
        };
        formula.conjuncts().into_iter().filter(inside).collect()
    }
}
