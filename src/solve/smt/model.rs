//! Builds the model of a full assignment, or finds the equations on which the theories must first agree.

use super::Smt;
use crate::budget::{Budget, Limited, Stop};
use crate::logic::builtin::Domain;
use crate::logic::{Meaning, Op, Rational, Sort, Term, Valuation, Value};
use crate::solve::smt::congruence::NodeId;
use crate::util::{HashMap, Map};
use std::collections::BTreeMap;

type Equations = Vec<(Term, Term)>;

const MOST_ENTRIES: usize = 8_000_000;

struct Builder<'a> {
    smt: &'a Smt,
    valuation: Valuation,
    classes: HashMap<NodeId, Value>,
    /// The reads of each class of arrays, and the constructor of each class of lists.
    parts: HashMap<NodeId, Vec<&'a Term>>,
    /// Lists that nothing builds get lengths so far apart that all lists built on them differ.
    spacing: usize,
    free_lists: usize,
    entries: usize,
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
        let mut builder = Builder {
            smt: self,
            valuation: Valuation { builtins: self.builtins.clone(), ..Valuation::default() },
            classes: self.values.iter().map(|(term, value)| (self.class(term), value.clone())).collect(),
            parts: HashMap::default(),
            spacing: 1,
            free_lists: 0,
            entries: 0,
            equations: Vec::new(),
        };
        builder.index();
        let mut values = Map::default();
        for term in self.nodes.keys() {
            values.insert(term.clone(), builder.value(term, budget)?);
        }
        builder.tabulate(&values);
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

impl<'a> Builder<'a> {
    fn index(&mut self) {
        let smt = self.smt;
        for select in smt.applications(Meaning::Select) {
            self.parts.entry(smt.class(&select.args[0])).or_default().push(select);
        }
        for term in smt
            .nodes
            .keys()
            .filter(|term| matches!(smt.builtins.meaning_of(term), Some(Meaning::Cons | Meaning::Nil)))
        {
            self.parts.entry(smt.class(term)).or_insert_with(|| vec![term]);
        }
        let mut heights = HashMap::default();
        self.spacing +=
            smt.applications(Meaning::Cons).map(|cons| self.height(cons, &mut heights)).max().unwrap_or(0);
    }

    fn height(&self, list: &Term, heights: &mut HashMap<NodeId, usize>) -> usize {
        let class = self.smt.class(list);
        if !heights.contains_key(&class) {
            let tail = self.parts.get(&class).and_then(|parts| parts[0].args.get(1));
            let height = tail.map_or(0, |tail| 1 + self.height(tail, heights));
            heights.insert(class, height);
        }
        heights[&class]
    }

    fn value(&mut self, term: &Term, budget: &Budget) -> Limited<Value> {
        let class = self.smt.class(term);
        if let Some(known) = self.classes.get(&class) {
            return Ok(known.clone());
        }
        let parts = self.parts.get(&class).cloned().unwrap_or_default();
        let value = match self.smt.builtins.domain(term.sort) {
            _ if term.sort.is_bool() => {
                Value::Truth(class == self.smt.solver.theory.equality.closure.root(self.smt.truths[1]))
            }
            Some(Domain::Arrays { element, .. }) => self.array(&parts, element, budget)?,
            Some(Domain::Lists { element }) => match parts
                .first()
                .and_then(|built| built.symbol().zip(Some(*built)))
            {
                Some((constructor, built)) => {
                    let args =
                        built.args.iter().map(|arg| self.value(arg, budget)).collect::<Limited<Vec<_>>>()?;
                    self.valuation.apply(constructor, &args)
                }
                None => {
                    self.free_lists += 1;
                    Value::List(
                        vec![self.valuation.default_of(element); self.free_lists * self.spacing].into(),
                    )
                }
            },
            _ => {
                let size = self.valuation.sizes.0.entry(term.sort).or_default();
                *size += 1;
                Value::Element(*size - 1)
            }
        };
        if let Value::List(list) = &value {
            self.entries += list.len();
            budget.spend(3 * list.len() as u64)?;
        }
        if self.entries > MOST_ENTRIES {
            return Err(Stop::Memory);
        }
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
                // Lists of different classes must differ, so equal heads must be in one class too.
                if values[earlier] != *value
                    || (meaning == Some(Meaning::Cons) && smt.class(earlier) != smt.class(term))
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
