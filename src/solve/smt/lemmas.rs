//! The checks on a full assignment. Each adds only the lemmas that the assignment breaks.

use super::{Smt, Source};
use crate::budget::{Budget, Limited, Stop};
use crate::logic::builtin::Domain;
use crate::logic::{Meaning, Sort, Symbol, Term};
use crate::proof::laws::Law;
use crate::solve::sat::{Cnf, Lit};
use crate::solve::smt::congruence::NodeId;
use crate::util::{HashMap, HashSet, Map};

const MOST_NAMED: usize = 2000;

/// An atom `card(sort) >= n`.
pub struct Cardinality {
    pub sort: Sort,
    pub n: usize,
    pub lit: Lit,
    /// Where it is false, every term equals one of these.
    elements: Vec<Term>,
    covered: HashSet<Term>,
    named: bool,
}

impl Smt {
    /// Whether the assignment is a model; if it is not, something has been added that excludes it.
    pub(super) fn complete(&mut self, budget: &Budget) -> Limited<bool> {
        budget.spend(25 * self.nodes.len() as u64)?;
        self.values.clear();
        let mut equations = self.evaluate_numbers();
        if equations.is_empty() {
            // A proof has its own account of `card`.
            if self.record.is_none() {
                self.bound_cardinalities(budget)?;
            }
            self.extensionality();
            self.read_over_write(false, budget)?;
            if self.pending.is_empty() {
                self.read_over_write(true, budget)?;
            }
            if !self.pending.is_empty() || self.exclude_clashes() || self.exclude_cycle() {
                return Ok(false);
            }
            equations = self.evaluate_structures(budget)?;
            if equations.is_empty() && self.record.is_none() && self.count_structures() {
                return Ok(false);
            }
        }
        let done = equations.is_empty();
        let mut progress = done;
        for (a, b) in equations {
            let tied = |key| self.equations.get(&key).is_some_and(|&(_, tied)| tied);
            progress |= !tied((a.clone(), b.clone())) && !tied((b.clone(), a.clone()));
            self.solver.backtrack(0);
            let lit = self.equation(&a, &b, true, budget)?;
            self.solver.prefer(lit);
        }
        if progress { Ok(done) } else { Err(Stop::Effort) }
    }

    /// Adds an instance of a built-in theory's law; `false` if the law is not about these terms.
    pub(super) fn state(&mut self, law: Law, terms: &[Term]) -> bool {
        let Some(fact) = law.formula(terms, &self.builtins) else { return false };
        if self.given.insert(fact.clone()) {
            self.justify(&fact, || Source::Law(law, terms.to_vec()));
            self.pending.push(fact);
        }
        true
    }

    pub(super) fn cardinality(&mut self, sort: Sort, n: usize) -> Lit {
        if self.record.is_none() && self.builtins.on(sort).is_some_and(|builtin| builtin.is_infinite()) {
            return Lit::TRUE;
        }
        let lit = self.solver.fresh();
        for other in self.cardinalities.iter().filter(|other| other.sort == sort) {
            self.solver.add(&if other.n < n { [!lit, other.lit] } else { [lit, !other.lit] });
        }
        self.cardinalities.push(Cardinality {
            sort,
            n,
            lit,
            elements: Vec::new(),
            covered: HashSet::default(),
            named: false,
        });
        lit
    }

    fn bound_cardinalities(&mut self, budget: &Budget) -> Limited<()> {
        for index in 0..self.cardinalities.len() {
            let Cardinality { sort, n, lit, .. } = self.cardinalities[index];
            let (classes, atom) = (self.representatives(sort), Term::at_least(sort, n));
            let element = || Symbol::fresh("element", &[], sort).term();
            if self.builtins.on(sort).is_some() && !self.names_elements {
                continue;
            }
            let needs_names = self.names_elements;
            let own = &mut self.cardinalities[index];
            if self.solver.trail.is_false(lit) && classes.len() >= n {
                // The k-th term can do with the first k elements, which breaks their symmetry.
                let uncovered: Vec<Term> = classes
                    .into_iter()
                    .filter(|term| !own.elements.contains(term) && own.covered.insert(term.clone()))
                    .collect();
                if uncovered.len().saturating_mul(n) > 2_000_000 {
                    return Err(Stop::Memory);
                }
                for term in uncovered {
                    own.elements.extend((own.elements.len() < n - 1).then(element));
                    self.pending.push(Term::or([atom.clone(), term.is_one_of(&own.elements)]));
                }
            } else if self.solver.trail.is_true(lit)
                && needs_names
                && classes.len() < n
                && !std::mem::replace(&mut own.named, true)
            {
                if n > MOST_NAMED {
                    return Err(Stop::Memory);
                }
                self.solver.backtrack(0);
                self.require(lit, &Term::distinct((0..n).map(|_| element())), true, budget)?;
                self.pending.push(Term::truth(true));
                break;
            }
        }
        Ok(())
    }

    /// Arrays that differ, differ at some index.
    fn extensionality(&mut self) {
        let mut facts = Vec::new();
        for ((a, b), &(lit, _)) in &self.equations {
            if let Some(arrays) = self.builtins.on(a.sort)
                && let Domain::Arrays { index, .. } = arrays.domain
                && self.solver.trail.is_false(lit)
                && self.given.insert(a.equals(b))
            {
                let (select, at) = (arrays.symbol(Meaning::Select), Symbol::fresh("diff", &[], index));
                let differ = select.of([a, &at.term()]).differs(&select.of([b, &at.term()]));
                facts.push((Term::or([a.equals(b), differ]), Source::Difference([a.clone(), b.clone()], at)));
            }
        }
        for (fact, source) in facts {
            self.justify(&fact, || source);
            self.pending.push(fact);
        }
    }

    pub(super) fn applications(&self, meaning: Meaning) -> impl Iterator<Item = &Term> {
        self.nodes
            .keys()
            .filter(move |term| !term.args.is_empty() && self.builtins.meaning_of(term) == Some(meaning))
    }

    /// A store and its array agree wherever either is read, except at the stored index. Reads are
    /// carried down to the array first, and up to the store only if that was not enough.
    fn read_over_write(&mut self, upward: bool, budget: &Budget) -> Limited<()> {
        let mut stores: HashMap<NodeId, Vec<(&Term, NodeId)>> = HashMap::default();
        for store in self.applications(Meaning::Store) {
            let (own, below) = (self.class(store), self.class(&store.args[0]));
            let (from, to) = if upward { (below, own) } else { (own, below) };
            stores.entry(from).or_default().push((store, to));
        }
        let read = |select: &Term| {
            ((self.class(&select.args[0]), self.class(&select.args[1])), (self.class(select), select.clone()))
        };
        let mut reads: Map<(NodeId, NodeId), (NodeId, Term)> =
            self.applications(Meaning::Select).map(read).collect();
        let (mut lemmas, mut next) = (Vec::new(), 0);
        while let Some((&(array, index), (value, select))) = reads.get_index(next) {
            let (value, select) = (*value, select.clone());
            next += 1;
            for &(store, other) in stores.get(&array).into_iter().flatten() {
                budget.spend(10)?;
                if self.class(&store.args[1]) != index
                    && reads.get(&(other, index)).is_none_or(|known| known.0 != value)
                {
                    lemmas.push([store.clone(), select.args[1].clone()]);
                    reads.entry((other, index)).or_insert_with(|| (value, select.clone()));
                }
            }
            if lemmas.len() > 200_000 {
                return Err(Stop::Memory);
            }
        }
        for terms in lemmas {
            self.state(Law::ReadOther, &terms);
        }
        Ok(())
    }

    /// The size of a sort of arrays or records grows with those of its parts. Where a `card` atom is
    /// wrong about it, that atom is tied to the parts' sizes; `false` if none is.
    fn count_structures(&mut self) -> bool {
        for &Cardinality { sort, n, lit, .. } in
            self.cardinalities.iter().filter(|own| self.builtins.on(own.sort).is_some())
        {
            let is_large = self.valuation.cardinality(sort) >= n;
            if is_large == self.solver.trail.is_true(lit) {
                continue;
            }
            let bound = |part: Sort| match self.valuation.cardinality(part) {
                size if is_large => Term::at_least(part, size.min(n)),
                size if size >= n => Term::truth(true),
                size => Term::at_most(part, size),
            };
            let parts = self.builtins.on(sort).into_iter().flat_map(|own| own.parameters());
            let lemma = Term::and(parts.map(bound)).implies(&Term::at_least(sort, n).signed(is_large));
            self.pending.extend(self.given.insert(lemma.clone()).then_some(lemma));
        }
        !self.pending.is_empty()
    }

    /// One application of a constructor for each class that has any.
    pub(super) fn constructed(&self) -> Map<NodeId, Term> {
        self.nodes
            .keys()
            .filter(|own| self.builtins.is_constructed(own))
            .map(|own| (self.class(own), own.clone()))
            .collect()
    }

    fn exclude_clashes(&mut self) -> bool {
        let constructed = self.constructed();
        let all = self.nodes.keys().filter(|own| self.builtins.is_constructed(own));
        let clashes: Vec<[Term; 2]> = all
            .map(|own| [constructed[&self.class(own)].clone(), own.clone()])
            .filter(|[a, b]| a.op != b.op)
            .collect();
        for terms in &clashes {
            self.state(Law::Clash, terms);
        }
        !clashes.is_empty()
    }

    /// Trees are finite, so following fields never leads back.
    fn exclude_cycle(&mut self) -> bool {
        let constructed = self.constructed();
        // For each class that has been reached, its place on the path while it is there.
        let mut places: HashMap<NodeId, Option<usize>> = HashMap::default();
        for &start in constructed.keys() {
            let mut path = vec![(start, 0)];
            while let Some(&(class, field)) = path.last() {
                let depth = path.len() - 1;
                let is_done = places.entry(class).or_insert(Some(depth)).is_none();
                path[depth].1 += 1;
                match constructed[&class].args.get(field).filter(|_| !is_done).map(|own| self.class(own)) {
                    None => drop((places.insert(class, None), path.pop())),
                    Some(next) if let Some(&Some(place)) = places.get(&next) => {
                        let cycle: Vec<Term> =
                            path[place..].iter().map(|(own, _)| constructed[own].clone()).collect();
                        return self.state(Law::Acyclic, &cycle);
                    }
                    Some(next) => path.extend(constructed.contains_key(&next).then_some((next, 0))),
                }
            }
        }
        false
    }
}
