//! The search that all black-box methods share.
//!
//! A SAT solver picks a case of the formula. Each component checks its literals; a core becomes a
//! clause. If all have models that disagree on shared variables, the equalities in dispute become
//! new atoms for the SAT solver to guess. So arrangements are neither listed nor built in advance.

mod refusal;

use super::Query;
use super::component::{Component, component};
use super::purify::Purifier;
use crate::budget::{Budget, Limited};
use crate::cardinality::witness::arrangement;
use crate::logic::{Op, Problem, Sort, Symbol, Term, Value};
use crate::solve::sat::{Cnf, Lit, Sat};
use crate::solve::{Outcome, Solution};
use crate::trace::{Note, Obstacle, Trace};
use crate::util::{HashMap, HashSet, Map, Set, choices, pairs};

const MOST_SHARED: usize = 1500;

/// What makes one method differ from another during the search.
pub trait Protocol {
    /// Whether shared variables are taken to differ unless their equality follows.
    fn propagates(&self) -> bool {
        false
    }

    /// The shared predicates on which the components must agree too.
    fn predicates(&self) -> &[Symbol] {
        &[]
    }

    /// The components agree. Accepts their models, or learns why not and returns `false`.
    fn conclude(
        &mut self,
        _search: &mut Search,
        _agreement: &mut Agreement,
        _budget: &Budget,
    ) -> Limited<bool> {
        Ok(true)
    }
}

/// Models of all components that agree on the shared variables.
pub struct Agreement {
    /// For each component, its literals without the arrangement.
    pub literals: Vec<Vec<Term>>,
    pub solutions: Vec<Solution>,
    pub classes: Vec<Vec<Term>>,
    /// Sizes that every component can take, where the method has settled them.
    pub sizes: Map<Sort, usize>,
    pub steps: Vec<Trace>,
}

/// A set of literals that one component, or the method, refuses.
pub struct Lemma {
    pub literals: Vec<Term>,
    pub by: String,
}

pub struct Search<'a> {
    pub query: &'a Query<'a>,
    pub purifier: Purifier<'a>,
    pub theories: Vec<Problem>,
    components: Vec<Box<dyn Component + 'a>>,
    sat: Sat,
    lits: HashMap<Term, Lit>,
    /// The formulas that must hold, over pure atoms.
    pub required: Vec<Term>,
    pub shared: Set<Term>,
    /// The atoms over shared variables that have been put to the SAT solver, with their components.
    pub interface: Map<Term, Vec<usize>>,
    pub lemmas: Vec<Lemma>,

    pub steps: Vec<Trace>,
    pub rounds: usize,
}

impl<'a> Search<'a> {
    pub fn new(
        query: &'a Query<'a>,
        mut purifier: Purifier<'a>,
        formula: &Term,
        budget: &Budget,
    ) -> Limited<Search<'a>> {
        let theory = |(part, sorts): (&crate::properties::Analysis, &Set<Sort>)| Problem {
            sorts: sorts.clone(),
            ..part.theory.problem()
        };
        let theories: Vec<Problem> = query.parts.iter().zip(&purifier.sorts).map(theory).collect();
        let components =
            theories.iter().map(|theory| component(theory, query.oracle, budget)).collect::<Limited<_>>()?;
        let separated = purifier.separate(formula);
        let mut search = Search {
            query,
            shared: purifier.shared(),
            purifier,
            theories,
            components,
            sat: Sat::new(),
            lits: HashMap::default(),
            required: Vec::new(),
            interface: Map::default(),
            lemmas: Vec::new(),

            steps: Vec::new(),
            rounds: 0,
        };
        search.steps.push(Note::Purification.showing(search.purifier.definitions.clone()));
        search.require(separated);
        let whole = Term::and(search.required.clone());
        let part = |part: usize| {
            Note::Part(query.name(part), search.components[part].describe())
                .showing(search.purifier.within(&whole, part))
        };
        search.steps.push(Note::Parts.over((0..query.parts.len()).map(part)));
        Ok(search)
    }

    /// Makes a formula over pure atoms hold, with any definitions that are new.
    pub fn require(&mut self, formula: Term) {
        for formula in [formula].into_iter().chain(std::mem::take(&mut self.purifier.definitions)) {
            let lit = self.lit(&formula);
            self.sat.add(&[lit]);
            self.required.push(formula);
        }
    }

    fn lit(&mut self, formula: &Term) -> Lit {
        if let Some(&known) = self.lits.get(formula) {
            return known;
        }
        let is_connective =
            !self.purifier.atoms.contains_key(formula) && formula.args.iter().all(|arg| arg.sort.is_bool());
        let parts: Vec<Lit> =
            formula.args.iter().filter(|_| is_connective).map(|part| self.lit(part)).collect();
        let is_atom = !is_connective || matches!(formula.op, Op::App(_) | Op::AtLeast(..));
        let lit = if is_atom { self.sat.fresh() } else { self.sat.define(&formula.op, &parts) };
        self.lits.insert(formula.clone(), lit);
        lit
    }

    /// The equation between two shared variables, always written the same way round.
    fn equation(&self, a: &Term, b: &Term) -> Term {
        if self.shared.get_index_of(a) <= self.shared.get_index_of(b) { a.equals(b) } else { b.equals(a) }
    }

    /// Puts an atom over shared variables to the SAT solver; `false` if it has it already.
    pub fn dispute(&mut self, atom: &Term, guess: bool) -> bool {
        if self.interface.contains_key(atom) {
            return false;
        }
        let parts = atom
            .symbol()
            .map_or_else(|| self.purifier.having(atom.args[0].sort), |symbol| self.query.owners(symbol));
        self.interface.insert(atom.clone(), parts);
        let lit = self.lit(atom);
        self.sat.prefer(lit.signed(guess));
        true
    }

    /// Learns that `literals` cannot all hold, unless `unless` does.
    pub fn learn(&mut self, literals: Vec<Term>, unless: &Term, by: String) {
        let atoms: Vec<Term> = literals
            .iter()
            .map(|literal| literal.literal().0.clone())
            .chain(crate::logic::term::subterms([unless]))
            .collect();
        for atom in atoms.iter().filter(|atom| atom.op == Op::Eq) {
            if !self.purifier.atoms.contains_key(atom)
                || atom.args.iter().all(|side| self.shared.contains(side))
            {
                self.dispute(atom, false);
            }
        }
        let clause: Vec<Lit> = literals
            .iter()
            .map(Term::not)
            .chain([unless.clone()])
            .map(|formula| self.lit(&formula))
            .collect();
        self.sat.add(&clause);
        self.lemmas.push(Lemma { literals, by });
    }

    /// The literals of the arrangement that a component has the sorts for.
    pub fn arrangement_for(&self, part: usize, classes: &[Vec<Term>]) -> Vec<Term> {
        arrangement(
            &classes
                .iter()
                .filter(|class| self.theories[part].sorts.contains(&class[0].sort))
                .cloned()
                .collect::<Vec<_>>(),
        )
    }

    /// A component's literals together with the arrangement.
    pub fn arranged(&self, part: usize, agreement: &Agreement) -> Vec<Term> {
        let literals: Set<Term> = agreement.literals[part]
            .iter()
            .cloned()
            .chain(self.arrangement_for(part, &agreement.classes))
            .collect();
        literals.into_iter().collect()
    }

    /// A model of the literals in one component, or those of them that it refuses.
    pub fn ask(
        &mut self,
        part: usize,
        literals: &[Term],
        budget: &Budget,
    ) -> Limited<Result<Solution, Vec<Term>>> {
        let variables: Vec<Term> = self
            .shared
            .iter()
            .filter(|variable| self.theories[part].sorts.contains(&variable.sort))
            .cloned()
            .collect();
        let axioms = self.theories[part].sentences.len();
        Ok(match self.components[part].check(literals, &variables, budget)? {
            Outcome::Sat(solution) => Ok(solution),
            Outcome::Unsat(refutation) => Err(refutation
                .core
                .iter()
                .filter_map(|index| index.checked_sub(axioms))
                .map(|index| literals[index].clone())
                .collect()),
        })
    }

    /// Why a component could not answer, if that is what stopped the search.
    pub fn obstacle(&self) -> Option<Obstacle> {
        self.components
            .iter()
            .enumerate()
            .find_map(|(part, own)| Some(Obstacle::Within(self.query.name(part), own.obstacle()?.into())))
    }

    /// Collects enough of the SAT solver's literals to make `formula` have its value.
    fn justify(&self, formula: &Term, seen: &mut HashSet<Term>, literals: &mut Vec<Set<Term>>) {
        if !seen.insert(formula.clone()) {
            return;
        }
        let holds = |formula: &Term| self.sat.value(self.lits[formula]);
        let (value, args) = (holds(formula), &formula.args);
        if let Some(parts) = self.purifier.atoms.get(formula) {
            return parts.iter().for_each(|&part| literals[part].extend([formula.signed(value)]));
        }
        let needed: Vec<&Term> = match (&formula.op, value) {
            (Op::And, false) | (Op::Or, true) => {
                args.iter().find(|part| holds(part) == value).into_iter().collect()
            }
            (Op::Implies, true) => vec![&args[usize::from(holds(&args[0]))]],
            (Op::Ite, _) => vec![&args[0], &args[if holds(&args[0]) { 1 } else { 2 }]],
            _ => args.iter().collect(),
        };
        needed.into_iter().for_each(|part| self.justify(part, seen, literals));
    }

    /// The models that the components and the method accept, or `None` if every case is refused.
    pub fn run(&mut self, protocol: &mut dyn Protocol, budget: &Budget) -> Limited<Option<Agreement>> {
        self.steps.push(Note::Shared.showing(self.shared.iter().cloned()));
        'rounds: while self.sat.solve(&[], budget)? {
            if self.shared.len() > MOST_SHARED {
                return Err(crate::budget::Stop::Memory);
            }
            let mut literals = vec![Set::default(); self.theories.len()];
            let mut seen = HashSet::default();
            self.required.iter().for_each(|formula| self.justify(formula, &mut seen, &mut literals));
            let mut guessed = Vec::new();
            for (atom, parts) in &self.interface {
                guessed.push(atom.signed(self.sat.value(self.lits[atom])));
                parts.iter().for_each(|&part| literals[part].extend(guessed.last().cloned()));
            }
            budget.spend(30 * (seen.len() + guessed.len()) as u64)?;
            let literals: Vec<Vec<Term>> =
                literals.into_iter().map(|own| own.into_iter().collect()).collect();
            let mut solutions = Vec::new();
            for (part, own) in literals.iter().enumerate() {
                match self.ask(part, own, budget)? {
                    Ok(solution) => solutions.push(solution),
                    Err(core) => {
                        let step = self.refusal(part, &core, protocol.propagates());
                        self.tell(step);
                        self.learn(core, &Term::truth(false), self.query.name(part));
                        continue 'rounds;
                    }
                }
            }
            let Some(classes) = self.agree(&solutions, protocol, budget)? else { continue };
            let mut agreement =
                Agreement { literals, solutions, classes, sizes: Map::default(), steps: Vec::new() };
            let accepted = protocol.conclude(self, &mut agreement, budget)?;
            let below =
                [Note::EachSatisfiable.into()].into_iter().chain(std::mem::take(&mut agreement.steps));
            self.tell(Note::Arrangement(agreement.classes.clone()).over(below));
            if accepted {
                return Ok(Some(agreement));
            }
        }
        Ok(None)
    }

    /// The classes of the shared variables if all models have the same; else disputes what differs.
    fn agree(
        &mut self,
        solutions: &[Solution],
        protocol: &dyn Protocol,
        budget: &Budget,
    ) -> Limited<Option<Vec<Vec<Term>>>> {
        let (shared, mut classes, mut agreed) = (self.shared.clone(), Vec::<Vec<Term>>::new(), true);
        for sort in shared.iter().map(|variable| variable.sort).collect::<Set<_>>() {
            let variables: Vec<&Term> = shared.iter().filter(|variable| variable.sort == sort).collect();
            let values = |&part: &usize| {
                variables
                    .iter()
                    .map(|variable| solutions[part].value(variable, budget))
                    .collect::<Limited<Option<Vec<Value>>>>()
            };
            let mut views = self.purifier.having(sort).iter().map(values).collect::<Limited<Vec<_>>>()?;
            // The first guess is the finest arrangement that any model has.
            views.sort_by_key(|view| {
                std::cmp::Reverse(view.as_ref().map(|values| values.iter().collect::<HashSet<_>>().len()))
            });
            budget.spend((variables.len() * variables.len()) as u64)?;
            let mut class_of: Vec<usize> = (0..variables.len()).collect();
            for (i, j) in pairs(variables.len()) {
                let opinions: Vec<Option<bool>> =
                    views.iter().map(|view| view.as_ref().map(|values| values[i] == values[j])).collect();
                let settled = opinions.iter().all(|opinion| *opinion == opinions[0])
                    && opinions[0].is_some_and(|equal| !equal || !protocol.propagates());
                let mut equal = opinions[0] == Some(true);
                if !settled {
                    let atom = self.equation(variables[i], variables[j]);
                    agreed &= !self.dispute(&atom, equal && !protocol.propagates());
                    equal = self.sat.value(self.lits[&atom]);
                }
                class_of[j] = if equal { class_of[j].min(i) } else { class_of[j] };
            }
            let members = |head: usize| {
                (0..variables.len())
                    .filter(|&i| class_of[i] == head)
                    .map(|i| variables[i].clone())
                    .collect::<Vec<_>>()
            };
            classes.extend((0..variables.len()).map(members).filter(|class| !class.is_empty()));
        }
        for &predicate in protocol.predicates() {
            let of_sort = |&sort: &Sort| {
                shared.iter().filter(|variable| variable.sort == sort).cloned().collect::<Vec<_>>()
            };
            for args in choices(&predicate.domain.iter().map(of_sort).collect::<Vec<_>>()) {
                let atom = Term::app(predicate, args);
                let opinions = self
                    .query
                    .owners(predicate)
                    .iter()
                    .map(|&part| solutions[part].value(&atom, budget))
                    .collect::<Limited<Vec<_>>>()?;
                if opinions.iter().any(|opinion| opinion.is_none() || *opinion != opinions[0]) {
                    agreed &= !self.dispute(&atom, opinions[0] == Some(Value::Truth(true)));
                }
            }
        }
        Ok(agreed.then_some(classes))
    }
}
