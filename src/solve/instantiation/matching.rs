//! Finds the instances of a clause that a candidate model does not already satisfy.
//!
//! A plan matches some trigger terms against the model's tables (E-matching) and ranges over the
//! elements for the variables that remain. A predicate that the model says nothing of is false.

use crate::budget::{Budget, Limited};
use crate::logic::builtin::Builtins;
use crate::logic::term::subterms;
use crate::logic::{Clause, Op, Sort, Symbol, Term, Valuation, Value};
use crate::solve::smt::Smt;
use crate::util::{HashMap, Map, Set};
use smallvec::SmallVec;

/// A value in the candidate model.
type Element = u32;
const FALSE: Element = 0;
const TRUE: Element = 1;
/// The value of a term that the model has not heard of.
const MISSING: Element = u32::MAX;

type Tuple = SmallVec<[Element; 3]>;

#[derive(Default)]
struct Table {
    rows: Map<Tuple, Element>,
    by_result: HashMap<Element, Vec<u32>>,
    by_argument: HashMap<(usize, Element), Vec<u32>>,
    all: Vec<u32>,
}

/// The ground solver's model, indexed for matching.
pub struct Candidate<'a> {
    smt: &'a Smt,
    valuation: &'a Valuation,
    elements: Set<(Sort, Value)>,
    /// For each element that has a term, the one of the earliest generation.
    names: Vec<Option<(Term, u32)>>,
    of_term: HashMap<&'a Term, Element>,
    domains: HashMap<Sort, Vec<Element>>,
    tables: HashMap<Symbol, Table>,
}

impl<'a> Candidate<'a> {
    pub fn new(smt: &'a Smt, generations: &HashMap<Term, u32>) -> Candidate<'a> {
        let mut model = Candidate {
            smt,
            valuation: &smt.valuation,
            elements: [false, true].map(|truth| (Sort::bool(), Value::Truth(truth))).into_iter().collect(),
            names: vec![None, None],
            of_term: HashMap::default(),
            domains: HashMap::default(),
            tables: HashMap::default(),
        };
        for (term, value) in &smt.values {
            let element = model.elements.insert_full((term.sort, value.clone())).0;
            model.of_term.insert(term, element as Element);
            model.names.resize(model.elements.len(), None);
            let generation = generations.get(term).copied().unwrap_or(0);
            if model.names[element]
                .as_ref()
                .is_none_or(|(name, known)| (generation, term.depth) < (*known, name.depth))
            {
                model.names[element] = Some((term.clone(), generation));
            }
        }
        for element in 2..model.elements.len() {
            model.domains.entry(model.elements[element].0).or_default().push(element as Element);
        }
        model
            .domains
            .values_mut()
            .for_each(|domain| domain.sort_by_key(|&e| model.names[e as usize].as_ref().map(|name| name.1)));
        for term in smt.values.keys().filter(|term| !term.args.is_empty()) {
            let args: Option<Tuple> = term.args.iter().map(|arg| model.of_term.get(arg).copied()).collect();
            let (Some(symbol), Some(args), result) = (term.symbol(), args, model.of_term[term]) else {
                continue;
            };
            let table = model.tables.entry(symbol).or_default();
            let (row, known) = table.rows.insert_full(args.clone(), result);
            if known.is_none() {
                table.all.push(row as u32);
                table.by_result.entry(result).or_default().push(row as u32);
                args.into_iter()
                    .enumerate()
                    .for_each(|key| table.by_argument.entry(key).or_default().push(row as u32));
            }
        }
        model
    }

    fn generation(&self, element: Element) -> u32 {
        self.names.get(element as usize).and_then(Option::as_ref).map_or(0, |name| name.1)
    }
}

enum Step {
    /// Each row of the node's table. `keys` are the arguments that have values already, and
    /// `result` is the node's own value if it has one.
    Rows {
        node: usize,
        keys: Vec<bool>,
        result: Wanted,
    },
    Each(usize),
    Evaluate(usize),
    /// Abandons the instance if this literal is true.
    Literal(usize, bool),
}

#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Any,
    True,
    Register,
}

/// A clause with its plans. Each subterm is a node, with a register for its value.
pub struct Pattern {
    pub body: Term,
    pub variables: Vec<Symbol>,
    nodes: Set<Term>,
    children: Vec<SmallVec<[usize; 3]>>,
    triggered: Vec<Vec<Step>>,
    /// Visits every instance that the model does not satisfy.
    exhaustive: Vec<Step>,
}

pub struct Instance {
    pub terms: Vec<Term>,
    pub generation: u32,
    /// 0 if it brings no new term; otherwise it grows with their number and generation.
    pub cost: u32,
}

const MOST_TRIGGERS: usize = 6;

impl Pattern {
    pub fn new(clause: &Clause, builtins: &Builtins) -> Pattern {
        let nodes = subterms(clause.atoms());
        let children = nodes
            .iter()
            .map(|node| node.args.iter().filter_map(|arg| nodes.get_index_of(arg)).collect())
            .collect();
        let mut pattern = Pattern {
            body: clause.body(),
            variables: clause.variables(),
            nodes,
            children,
            triggered: Vec::new(),
            exhaustive: Vec::new(),
        };
        // Arithmetic cannot be matched by shape.
        let rigid = |term: &Term| {
            builtins.meaning_of(term).is_none()
                || !builtins.is_numeric(term.args[0].sort)
                || builtins.is_constructed(term)
        };
        let matchable = |term: &&Term| {
            term.symbol().is_some()
                && !term.is_ground()
                && subterms([*term]).iter().all(|t| t.is_ground() || rigid(t))
        };
        let is_flat = |term: &Term| term.args.iter().all(|arg| arg.is_ground() || arg.variable().is_some());
        let negative =
            clause.literals.iter().filter(|literal| !literal.positive).map(|literal| &literal.atom);
        let joins: Vec<&Term> = negative.filter(matchable).filter(|atom| is_flat(atom)).collect();
        let exhaustive = pattern.plan(clause, &joins);
        let mut triggered = Vec::new();
        if pattern
            .nodes
            .iter()
            .any(|node| node.symbol().is_some_and(Symbol::is_function) && !node.is_ground())
        {
            let mut candidates: Vec<&Term> = pattern.nodes.iter().filter(matchable).collect();
            candidates.sort_by_key(|term| (std::cmp::Reverse(term.unbound.len()), term.depth));
            let mut chosen: Vec<Vec<&Term>> = Vec::new();
            for &first in candidates.iter().take(4 * MOST_TRIGGERS) {
                let triggers = cover(first, &candidates);
                // A trigger that holds an earlier one finds nothing new.
                let inside = subterms(triggers.iter().copied());
                if chosen.len() < MOST_TRIGGERS
                    && !chosen.iter().any(|earlier| {
                        earlier
                            .iter()
                            .all(|t| inside.contains(*t) && !t.sort.is_bool() || triggers.contains(t))
                    })
                {
                    chosen.push(triggers);
                }
            }
            // With one variable, trying every element is cheap, and there may be nothing to match.
            if pattern.variables.len() == 1
                && joins.is_empty()
                && pattern.nodes.iter().all(|node| node.depth <= 2)
            {
                chosen = vec![Vec::new()];
            }
            triggered = chosen.iter().map(|triggers| pattern.plan(clause, triggers)).collect();
        }
        (pattern.exhaustive, pattern.triggered) = (exhaustive, triggered);
        pattern
    }

    pub fn ground_terms(&self) -> impl Iterator<Item = &Term> {
        self.nodes.iter().filter(|node| node.is_ground())
    }

    pub fn has_triggers(&self) -> bool {
        !self.triggered.is_empty()
    }

    fn plan(&self, clause: &Clause, triggers: &[&Term]) -> Vec<Step> {
        let index = |term: &Term| self.nodes.get_index_of(term).expect("every subterm is a node");
        let (mut steps, mut known) = (Vec::new(), vec![false; self.nodes.len()]);
        let mut literals: Vec<(usize, bool)> =
            clause.literals.iter().map(|l| (index(&l.atom), l.positive)).collect();
        let mut triggers: Vec<usize> = triggers.iter().map(|&trigger| index(trigger)).collect();
        loop {
            for node in 0..self.nodes.len() {
                if !known[node]
                    && self.nodes[node].variable().is_none()
                    && self.children[node].iter().all(|&child| known[child])
                {
                    known[node] = true;
                    steps.push(Step::Evaluate(node));
                }
                steps.extend(
                    literals
                        .extract_if(.., |literal| literal.0 == node && known[node])
                        .map(|(node, sign)| Step::Literal(node, sign)),
                );
            }
            triggers.retain(|&trigger| !known[trigger]);
            let shared = |&i: &usize| {
                std::cmp::Reverse(
                    self.nodes[triggers[i]].unbound.iter().filter(|v| known[index(&v.term())]).count(),
                )
            };
            if let Some(next) = (0..triggers.len()).min_by_key(shared) {
                let trigger = triggers.remove(next);
                let mut pending = vec![(
                    trigger,
                    if literals.contains(&(trigger, false)) { Wanted::True } else { Wanted::Any },
                )];
                while let Some((node, result)) = pending.pop() {
                    known[node] = true;
                    let keys: Vec<bool> = self.children[node].iter().map(|&child| known[child]).collect();
                    for &child in &self.children[node] {
                        if !std::mem::replace(&mut known[child], true)
                            && self.nodes[child].variable().is_none()
                        {
                            pending.push((child, Wanted::Register));
                        }
                    }
                    steps.push(Step::Rows { node, keys, result });
                }
            } else if let Some(variable) = (0..self.nodes.len()).find(|&node| !known[node]) {
                known[variable] = true;
                steps.push(Step::Each(variable));
            } else {
                return steps;
            }
        }
    }

    /// Adds the instances that cost at most `most`. Returns whether none was passed over for its cost.
    pub fn search(
        &self,
        model: &Candidate,
        exhaustive: bool,
        most: u32,
        found: &mut Vec<Instance>,
        budget: &Budget,
    ) -> Limited<bool> {
        let registers = vec![MISSING; self.nodes.len()];
        let mut search = Search {
            pattern: self,
            model,
            registers,
            most,
            complete: true,
            numbers: Set::default(),
            found,
            budget,
        };
        let plans = if exhaustive { std::slice::from_ref(&self.exhaustive) } else { &self.triggered };
        plans.iter().try_for_each(|plan| search.run(plan, 0, 0))?;
        Ok(search.complete)
    }
}

/// `first` and, greedily, other terms until no variable is gained.
fn cover<'a>(first: &'a Term, candidates: &[&'a Term]) -> Vec<&'a Term> {
    let mut triggers = vec![first];
    loop {
        let gain = |term: &Term| {
            term.unbound.iter().filter(|v| !triggers.iter().any(|t| t.unbound.contains(v))).count()
        };
        let best = candidates
            .iter()
            .filter(|term| gain(term) > 0)
            .min_by_key(|term| (gain(term) == term.unbound.len(), std::cmp::Reverse(gain(term))));
        match best {
            Some(&term) => triggers.push(term),
            None => return triggers,
        }
    }
}

struct Search<'a> {
    pattern: &'a Pattern,
    model: &'a Candidate<'a>,
    registers: Vec<Element>,
    most: u32,
    complete: bool,
    /// Values of built-in operations that no term has; they are numbered after the model's.
    numbers: Set<(Sort, Value)>,
    found: &'a mut Vec<Instance>,
    budget: &'a Budget,
}

fn cost(generation: u32, missing: u32) -> u32 {
    if missing == 0 { 0 } else { 2 * generation + missing.min(4) }
}

impl Search<'_> {
    fn run(&mut self, steps: &[Step], mut generation: u32, mut missing: u32) -> Limited<()> {
        let (pattern, model) = (self.pattern, self.model);
        for (at, step) in steps.iter().enumerate() {
            self.budget.spend(2)?;
            match step {
                Step::Evaluate(node) => {
                    self.registers[*node] = self.evaluate(*node);
                    let is_new = self.registers[*node] as usize >= model.elements.len();
                    missing += u32::from(is_new && !pattern.nodes[*node].sort.is_bool());
                    if cost(generation, missing) > self.most {
                        self.complete = false;
                        return Ok(());
                    }
                }
                Step::Literal(node, positive) if self.registers[*node] == Element::from(*positive) => {
                    return Ok(());
                }
                Step::Literal(..) => {}
                Step::Each(node) => {
                    for &element in model.domains.get(&pattern.nodes[*node].sort).into_iter().flatten() {
                        self.registers[*node] = element;
                        self.run(&steps[at + 1..], generation.max(model.generation(element)), missing)?;
                    }
                    return Ok(());
                }
                Step::Rows { node, keys, result } => {
                    let Some(table) =
                        pattern.nodes[*node].symbol().and_then(|symbol| model.tables.get(&symbol))
                    else {
                        return Ok(());
                    };
                    let children = &pattern.children[*node];
                    let wanted = match result {
                        Wanted::Any => None,
                        Wanted::True => Some(TRUE),
                        Wanted::Register => Some(self.registers[*node]),
                    };
                    let by_key = (0..keys.len())
                        .filter(|&i| keys[i])
                        .map(|i| table.by_argument.get(&(i, self.registers[children[i]])));
                    let lists = by_key
                        .chain(wanted.map(|value| table.by_result.get(&value)))
                        .map(|list| list.map_or(&[][..], Vec::as_slice));
                    for &row in lists.min_by_key(|list| list.len()).unwrap_or(&table.all) {
                        self.budget.spend(1)?;
                        let Some((args, &value)) = table.rows.get_index(row as usize) else { continue };
                        (0..keys.len())
                            .filter(|&i| !keys[i])
                            .for_each(|i| self.registers[children[i]] = args[i]);
                        if wanted.is_none_or(|wanted| wanted == value)
                            && children.iter().zip(args).all(|(&child, &arg)| self.registers[child] == arg)
                        {
                            self.registers[*node] = value;
                            let latest =
                                args.iter().map(|&arg| model.generation(arg)).fold(generation, u32::max);
                            self.run(&steps[at + 1..], latest, missing)?;
                        }
                    }
                    return Ok(());
                }
            }
        }
        let name = |variable: &Symbol| {
            let element = self.registers[pattern.nodes.get_index_of(&variable.term())?];
            model.names.get(element as usize)?.clone()
        };
        if let Some(names) = pattern.variables.iter().map(name).collect::<Option<Vec<_>>>() {
            generation = names.iter().map(|name| name.1).fold(generation, u32::max);
            self.found.push(Instance {
                terms: names.into_iter().map(|name| name.0).collect(),
                generation,
                cost: cost(generation, missing),
            });
        }
        self.budget.spend(150)
    }

    fn evaluate(&mut self, node: usize) -> Element {
        let (term, model) = (&self.pattern.nodes[node], self.model);
        let args: Tuple = self.pattern.children[node].iter().map(|&child| self.registers[child]).collect();
        let computed = match &term.op {
            _ if args.contains(&MISSING) => return MISSING,
            Op::Eq => return Element::from(args[0] == args[1]),
            Op::AtLeast(sort, n) => return Element::from(model.smt.is_at_least(*sort, *n)),
            _ if args.is_empty() && !term.sort.is_bool() => {
                return model.of_term.get(term).copied().unwrap_or(MISSING);
            }
            Op::App(symbol) if args.is_empty() || model.valuation.builtins.meaning(*symbol).is_some() => {
                let value = |&arg: &Element| match (arg as usize).checked_sub(model.elements.len()) {
                    Some(own) => self.numbers[own].1.clone(),
                    None => model.elements[arg as usize].1.clone(),
                };
                model.valuation.apply(*symbol, &args.iter().map(value).collect::<Vec<_>>())
            }
            Op::App(symbol) => {
                let known = model.tables.get(symbol).and_then(|table| table.rows.get(&args)).copied();
                return known.unwrap_or(if symbol.is_predicate() { FALSE } else { MISSING });
            }
            _ => return MISSING,
        };
        let key = (term.sort, computed);
        model
            .elements
            .get_index_of(&key)
            .unwrap_or_else(|| model.elements.len() + self.numbers.insert_full(key).0) as Element
    }
}
