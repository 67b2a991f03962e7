//! Builds the model of a full assignment, or finds the equations on which the theories must first agree.

use super::Smt;
use crate::budget::{Budget, Limited, Stop};
use crate::logic::builtin::Domain;
use crate::logic::{Meaning, Op, Rational, Sort, Term, Valuation, Value};
use crate::solve::smt::congruence::NodeId;
use crate::util::{HashMap, Map};
use std::collections::BTreeMap;

type Equations = Vec<(Term, Term)>;

const DEEPEST: usize = 400_000;
const FEW_EQUATIONS: usize = 8;

struct Builder<'a> {
    smt: &'a Smt,
    valuation: Valuation,
    classes: HashMap<NodeId, Value>,
    /// The reads of each class of arrays.
    reads: HashMap<NodeId, Vec<&'a Term>>,
    constructed: &'a Map<NodeId, Term>,
    /// The depth for the next tree that nothing builds, and the gap to the one after.
    depth: usize,
    gap: usize,
    equations: Equations,
}

impl Smt {
    /// Gives the numeric nodes their values. Returns nodes of one class whose values differ.
    pub(super) fn evaluate_numbers(&mut self) -> Equations {
        let simplex = &self.solver.theory.arithmetic.simplex;
        let delta = simplex.concrete_delta();
        let (mut first, mut equations): (HashMap<NodeId, &Term>, Equations) = Default::default();
        for term in self.nodes.keys() {
            let Some(sum) = self.sums.get(term) else { continue };
            let add = |total: Rational, (var, factor): &(usize, Rational)| {
                let value = &simplex.values[*var];
                &total + &(factor * &(&value.real + &(&value.infinitesimal * &delta)))
            };
            let value = Value::Number(sum.terms.iter().fold(sum.constant.clone(), add));
            let earlier = *first.entry(self.class(term)).or_insert(term);
            if self.values.get(earlier).is_some_and(|other| *other != value) {
                equations.push((earlier.clone(), term.clone()));
            }
            self.values.insert(term.clone(), value);
        }
        equations
    }

    /// Gives the other nodes their values and fills the tables. Returns arguments of different
    /// classes that have the same value, where that makes a function disagree with itself.
    pub(super) fn evaluate_structures(&mut self, budget: &Budget) -> Limited<Equations> {
        let (constructed, mut heights) = (self.constructed(), HashMap::default());
        let height = 1 + constructed
            .keys()
            .map(|&class| self.height(class, &constructed, &mut heights))
            .max()
            .unwrap_or(0);
        // Trees whose depths are far enough apart differ, and so does all that is built on them. Shallower ones read better.
        let mut spacings = vec![(height, height), (height, 1), (0, 1)];
        spacings.truncate(if self.nodes.len() < 2000 { 3 } else { 1 });
        let (mut builder, values) = loop {
            let (depth, gap) = spacings.pop().expect("the last spacing is taken");
            let mut builder = Builder {
                smt: self,
                valuation: Valuation { builtins: self.builtins.clone(), ..Valuation::default() },
                classes: self.values.iter().map(|(term, value)| (self.class(term), value.clone())).collect(),
                reads: HashMap::default(),
                constructed: &constructed,
                depth,
                gap,
                equations: Vec::new(),
            };
            for select in self.applications(Meaning::Select) {
                builder.reads.entry(self.class(&select.args[0])).or_default().push(select);
            }
            let (mut values, mut owners) = (Map::default(), HashMap::default());
            for term in self.nodes.keys() {
                values.insert(term.clone(), builder.value(term, budget)?);
            }
            let mut trees = values.iter().filter(|(_, value)| matches!(value, Value::Tree(_)));
            if spacings.is_empty()
                || trees.all(|(term, value)| {
                    *owners.entry((term.sort, value)).or_insert(self.class(term)) == self.class(term)
                })
            {
                drop(owners);
                break (builder, values);
            }
        };
        builder.tabulate(&values);
        if builder.equations.len() > FEW_EQUATIONS
            && let Some(cared) = self.cared_for(&values)
        {
            builder.equations = cared;
        }
        let Builder { mut valuation, equations, .. } = builder;
        for (formula, &lit) in &self.literals {
            if let Some(proposition) = formula.symbol().filter(|symbol| symbol.arity() == 0) {
                valuation
                    .tables
                    .entry(proposition)
                    .or_default()
                    .insert(vec![], Value::Truth(self.solver.trail.is_true(lit)));
            }
        }
        for bound in self.cardinalities.iter().filter(|bound| self.solver.trail.is_true(bound.lit)) {
            if self.builtins.on(bound.sort).is_none() {
                valuation.sizes.0.insert(bound.sort, valuation.size(bound.sort).max(bound.n));
            }
        }
        (self.valuation, self.values) = (valuation, values);
        Ok(equations)
    }
}

impl Smt {
    /// The arguments with equal values, where an atom says that two applications differ. Such pairs
    /// are few, and deciding them parts most other arguments too.
    fn cared_for(&self, values: &Map<Term, Value>) -> Option<Equations> {
        let apart = self.equations.iter().filter(|(_, own)| own.1 && self.solver.trail.is_false(own.0));
        let clashing = apart.map(|(sides, _)| sides).filter(|(a, b)| {
            let is_alike = |(x, y)| values.get(x).is_some_and(|own| Some(own) == values.get(y));
            a.symbol().is_some()
                && a.op == b.op
                && !self.is_arithmetic(a)
                && a.args.iter().zip(&b.args).all(is_alike)
        });
        let pairs = clashing.flat_map(|(a, b)| a.args.iter().cloned().zip(b.args.iter().cloned()));
        let is_new = |(x, y): &(Term, Term)| {
            let is_tied = |key| self.equations.get(&key).is_some_and(|own| own.1);
            self.class(x) != self.class(y)
                && !is_tied((x.clone(), y.clone()))
                && !is_tied((y.clone(), x.clone()))
        };
        Some(pairs.filter(is_new).collect::<Equations>()).filter(|own| !own.is_empty())
    }

    fn height(
        &self,
        class: NodeId,
        constructed: &Map<NodeId, Term>,
        heights: &mut HashMap<NodeId, usize>,
    ) -> usize {
        if !heights.contains_key(&class) {
            let fields = constructed.get(&class).into_iter().flat_map(|own| &own.args);
            let height =
                fields.map(|own| 1 + self.height(self.class(own), constructed, heights)).max().unwrap_or(0);
            heights.insert(class, height);
        }
        heights[&class]
    }
}

impl<'a> Builder<'a> {
    /// A value of a recursive datatype that is at least as deep as the next is due to be.
    fn deep(&mut self, mut sort: Sort, budget: &Budget) -> Limited<Value> {
        if self.depth > DEEPEST {
            return Err(Stop::Memory);
        }
        budget.spend(30 * self.depth as u64)?;
        let (builtins, mut path, mut defaults) = (&self.smt.builtins, Vec::new(), HashMap::default());
        let is_deep = |sort: &Sort| builtins.domain(*sort) == Some(Domain::Datatype { recursive: true });
        while path.len() < self.depth {
            let mut constructors = builtins.on(sort).into_iter().flat_map(|own| own.constructors());
            let step = constructors
                .find_map(|own| Some((own, own.domain.iter().rposition(is_deep)?)))
                .ok_or(Stop::Effort)?;
            sort = step.0.domain[step.1];
            path.push(step);
        }
        let mut default =
            |sort: Sort| defaults.entry(sort).or_insert_with(|| self.valuation.default_of(sort)).clone();
        let mut value = default(sort);
        for (constructor, field) in path.into_iter().rev() {
            let mut fields: Vec<Value> = constructor.domain.iter().map(|&own| default(own)).collect();
            fields[field] = value;
            value = self.valuation.apply(constructor, &fields);
        }
        self.depth = value.depth() + self.gap;
        Ok(value)
    }

    fn value(&mut self, term: &Term, budget: &Budget) -> Limited<Value> {
        let class = self.smt.class(term);
        if let Some(known) = self.classes.get(&class) {
            return Ok(known.clone());
        }
        let reads = self.reads.get(&class).cloned().unwrap_or_default();
        let value = match self.smt.builtins.domain(term.sort) {
            _ if term.sort.is_bool() => {
                Value::Truth(class == self.smt.solver.theory.equality.closure.root(self.smt.truths[1]))
            }
            Some(Domain::Arrays { element, .. }) => self.array(&reads, element, budget)?,
            Some(Domain::Datatype { .. }) => match self
                .constructed
                .get(&class)
                .and_then(|own| own.symbol().zip(Some(own)))
            {
                Some((constructor, built)) => {
                    let args =
                        built.args.iter().map(|arg| self.value(arg, budget)).collect::<Limited<Vec<_>>>()?;
                    self.valuation.apply(constructor, &args)
                }
                None => self.deep(term.sort, budget)?,
            },
            _ => {
                let size = self.valuation.sizes.0.entry(term.sort).or_default();
                *size += 1;
                Value::Element(*size - 1)
            }
        };
        self.classes.insert(class, value.clone());
        Ok(value)
    }

    fn array(&mut self, reads: &[&'a Term], element: Sort, budget: &Budget) -> Limited<Value> {
        let mut entries: BTreeMap<Value, (Value, &Term)> = BTreeMap::new();
        for &select in reads {
            let (index, value) = (self.value(&select.args[1], budget)?, self.value(select, budget)?);
            let (earlier, other) = entries.entry(index).or_insert_with(|| (value.clone(), select));
            if *earlier != value {
                self.equations.push((other.args[1].clone(), select.args[1].clone()));
            }
        }
        let default = self.valuation.default_of(element);
        let entries = entries
            .into_iter()
            .map(|(index, (value, _))| (index, value))
            .filter(|(_, value)| *value != default);
        Ok(Value::Array(std::sync::Arc::new(entries.collect())))
    }

    fn tabulate(&mut self, values: &Map<Term, Value>) {
        let smt = self.smt;
        let mut first: HashMap<(crate::logic::Symbol, Vec<Value>), &Term> = HashMap::default();
        for (term, value) in values.iter().filter(|(term, _)| !smt.is_arithmetic(term)) {
            let Op::App(symbol) = term.op else { continue };
            let meaning = smt.builtins.meaning(symbol);
            if matches!(meaning, Some(Meaning::Select | Meaning::Store)) {
                continue;
            }
            let args: Vec<Value> = term.args.iter().map(|arg| values[arg].clone()).collect();
            if !args.is_empty() {
                let earlier = *first.entry((symbol, args.clone())).or_insert(term);
                // Trees of different classes must differ, so equal fields must be in one class too.
                if values[earlier] != *value
                    || (smt.builtins.is_constructed(term) && smt.class(earlier) != smt.class(term))
                {
                    let differing =
                        earlier.args.iter().zip(&term.args).filter(|(a, b)| smt.class(a) != smt.class(b));
                    self.equations.extend(differing.map(|(a, b)| (a.clone(), b.clone())));
                }
            }
            self.valuation.tables.entry(symbol).or_default().entry(args).or_insert_with(|| value.clone());
        }
    }
}
