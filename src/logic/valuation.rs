//! Structures that may be infinite: built-in domains, and tables with finitely many rows and a default.
//!
//! Their evaluator rechecks what the decision procedures find, as `eval` does for finite models.

use super::builtin::{Builtins, Domain};
use super::tree::Tree;
use super::{Meaning, Model, Op, Problem, Rational, Sizes, Sort, Symbol, Term};
use crate::budget::{Budget, Limited};
use crate::util::{HashMap, HashSet, Map, join, tuples};
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Truth(bool),
    Element(usize),
    Number(Rational),
    /// The entries that differ from the default of the element sort.
    Array(Arc<BTreeMap<Value, Value>>),
    Tree(Tree),
}

impl Value {
    pub fn depth(&self) -> usize {
        if let Value::Tree(tree) = self { tree.depth } else { 0 }
    }
}

#[derive(Clone, Default)]
pub struct Valuation {
    pub builtins: Builtins,
    /// The sorts that are not built in; one that is missing has one element.
    pub sizes: Sizes,
    pub tables: Map<Symbol, Map<Vec<Value>, Value>>,
    /// What a symbol is where its table has no row.
    pub definitions: Map<Symbol, Definition>,
}

/// A function or predicate as a quantifier-free term over its parameters.
#[derive(Clone, Debug)]
pub struct Definition {
    pub parameters: Vec<Symbol>,
    pub body: Term,
}

impl Definition {
    /// Whether it is a function of this type.
    pub fn defines(&self, domain: &[Sort], range: Sort) -> bool {
        let Definition { parameters, body } = self;
        parameters.iter().map(|own| own.range).eq(domain.iter().copied())
            && parameters.iter().enumerate().all(|(i, own)| {
                own.term().is_well_sorted && own.term().variable().is_some() && !parameters[..i].contains(own)
            })
            && body.is_well_sorted
            && body.sort == range
            && body.unbound.iter().all(|variable| parameters.contains(variable))
    }
}

impl std::fmt::Debug for Valuation {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.tables.fmt(f)
    }
}

impl Valuation {
    pub fn size(&self, sort: Sort) -> usize {
        self.sizes.0.get(&sort).copied().unwrap_or(1)
    }

    pub fn default_of(&self, sort: Sort) -> Value {
        match self.builtins.domain(sort) {
            None if sort.is_bool() => Value::Truth(false),
            None => Value::Element(0),
            Some(Domain::Arrays { .. }) => Value::Array(Arc::default()),
            Some(Domain::Datatype { .. }) => self.shallow(sort),
            Some(_) => Value::Number(Rational::ZERO),
        }
    }

    /// A value of a datatype with as few levels as can be.
    fn shallow(&self, sort: Sort) -> Value {
        let mut known: HashMap<Sort, Value> = HashMap::default();
        let datatypes = || self.builtins.all().filter(|own| own.is_datatype());
        while !known.contains_key(&sort) {
            let field = |&own: &Sort| match self.builtins.domain(own) {
                Some(Domain::Datatype { .. }) => known.get(&own).cloned(),
                _ => Some(self.default_of(own)),
            };
            let build = |(index, own): (usize, Symbol)| {
                Some(Value::Tree(Tree::new(index, own.domain.iter().map(field).collect::<Option<_>>()?)))
            };
            let open = datatypes().filter(|own| !known.contains_key(&own.sort));
            let next: Vec<_> = open
                .filter_map(|own| {
                    Some((
                        own.sort,
                        own.constructors().enumerate().filter_map(build).min_by_key(Value::depth)?,
                    ))
                })
                .collect();
            assert!(!next.is_empty(), "every datatype has a value");
            known.extend(next);
        }
        known[&sort].clone()
    }

    /// The constructor of a tree of this sort.
    pub fn constructor(&self, tree: &Tree, sort: Sort) -> Option<Symbol> {
        self.builtins.on(sort)?.constructors().nth(tree.constructor)
    }

    pub fn apply(&self, symbol: Symbol, args: &[Value]) -> Value {
        let defined = || {
            let (Definition { parameters, body }, budget) =
                (self.definitions.get(&symbol)?, Budget::unlimited());
            let mut evaluator = self.evaluator(&budget);
            evaluator.bindings.extend(parameters.iter().copied().zip(args.iter().cloned()));
            evaluator.value(body).ok()?
        };
        self.known(symbol, args).or_else(defined).unwrap_or_else(|| self.default_of(symbol.range))
    }

    /// The value, unless only the default supplies one.
    pub fn known(&self, symbol: Symbol, args: &[Value]) -> Option<Value> {
        use Value::{Array, Number};
        Some(match (self.builtins.meaning(symbol), args) {
            (Some(Meaning::Less), [a, b]) => Value::Truth(a < b),
            (Some(Meaning::Add), [Number(a), Number(b)]) => Number(a + b),
            (Some(Meaning::Subtract), [Number(a), Number(b)]) => Number(a - b),
            (Some(Meaning::Multiply), [Number(a), Number(b)]) => Number(a * b),
            (Some(Meaning::Divide), [Number(a), Number(b)]) if !b.is_zero() => Number(a.div_euclid(b)),
            (Some(Meaning::Negate), [Number(a)]) => Number(-a),
            (Some(Meaning::Floor), [Number(a)]) => Number(a.floor()),
            (Some(Meaning::ToReal), [a]) => a.clone(),
            (Some(Meaning::Select), [Array(entries), index]) => {
                entries.get(index).cloned().unwrap_or_else(|| self.default_of(symbol.range))
            }
            (Some(Meaning::Store), [Array(entries), index, value]) => {
                let mut entries = (**entries).clone();
                if *value == self.default_of(symbol.domain[2]) {
                    entries.remove(index);
                } else {
                    entries.insert(index.clone(), value.clone());
                }
                Array(entries.into())
            }
            (Some(Meaning::Constructor(index)), fields) => Value::Tree(Tree::new(index, fields.to_vec())),
            (Some(Meaning::Selector(index, field)), [Value::Tree(tree)]) if tree.constructor == index => {
                tree.fields[field].clone()
            }
            _ => return self.tables.get(&symbol)?.get(args).cloned(),
        })
    }

    /// `term` with a numeral or truth value for each constant; `None` if other free symbols remain.
    pub fn with_values(&self, term: &Term) -> Option<Term> {
        let plain = term.transform(&mut |term, args| match term.symbol().filter(|own| own.arity() == 0) {
            Some(constant) => match self.apply(constant, &[]) {
                Value::Number(number) => Term::num(number, term.sort),
                Value::Truth(truth) => Term::truth(truth),
                _ => term.clone(),
            },
            None => term.rebuilt(args),
        });
        super::term::symbols_of([&plain])
            .iter()
            .all(|&own| self.builtins.meaning(own).is_some())
            .then_some(plain)
    }

    /// A symbol over numbers as one term: its table's rows, and then its definition or the default.
    pub fn spelled_out(&self, symbol: Symbol) -> Option<Definition> {
        let term = |value: &Value, sort: Sort| match value {
            Value::Number(number) => Some(Term::num(number.clone(), sort)),
            Value::Truth(truth) => Some(Term::truth(*truth)),
            _ => None,
        };
        let Definition { parameters, mut body } = match self.definitions.get(&symbol) {
            Some(definition) => definition.clone(),
            None => Definition {
                parameters: symbol.parameters(),
                body: term(&self.default_of(symbol.range), symbol.range)?,
            },
        };
        for (args, value) in self.tables.get(&symbol).into_iter().flatten().rev() {
            let here =
                parameters.iter().zip(args).map(|(x, arg)| Some(x.term().equals(&term(arg, x.range)?)));
            body = Term::and(here.collect::<Option<Vec<_>>>()?).ite(&term(value, symbol.range)?, &body);
        }
        Some(Definition { parameters, body })
    }

    /// The number of elements, or `usize::MAX` for that many or infinitely many.
    pub fn cardinality(&self, sort: Sort) -> usize {
        match self.builtins.domain(sort) {
            None => self.size(sort),
            Some(Domain::Arrays { index, element }) => {
                self.cardinality(element).saturating_pow(self.cardinality(index).min(64) as u32)
            }
            Some(Domain::Datatype { recursive: false }) => {
                let constructors = self.builtins.on(sort).into_iter().flat_map(|own| own.constructors());
                let count = |own: Symbol| {
                    crate::util::product(own.domain.iter().map(|&field| self.cardinality(field)))
                };
                constructors.map(count).fold(0, usize::saturating_add)
            }
            Some(_) => usize::MAX,
        }
    }

    /// Whether every sentence is true; `false` also where one quantifies over a built-in sort.
    pub fn satisfies(&self, sentences: &[Term], budget: &Budget) -> Limited<bool> {
        let mut evaluator = self.evaluator(budget);
        for sentence in sentences {
            if evaluator.value(sentence)? != Some(Value::Truth(true)) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn evaluator<'a>(&'a self, budget: &'a Budget) -> ValueEvaluator<'a> {
        ValueEvaluator {
            valuation: self,
            budget,
            equations: &[],
            closed: HashMap::default(),
            bindings: Vec::new(),
        }
    }

    /// The same structure as complete tables, where it is finite and they are not huge.
    pub fn finite(&self, problem: &Problem) -> Option<Model> {
        const MOST_CELLS: usize = 4_000_000;
        let sizes: Sizes = problem.sorts.iter().map(|&sort| (sort, self.cardinality(sort))).collect();
        let cells =
            problem.symbols.iter().fold(sizes.largest(), |sum, &s| sum.saturating_add(sizes.cells(s)));
        if cells > MOST_CELLS || problem.builtins.iter().any(|builtin| sizes.of(builtin.sort) > 64) {
            return None;
        }
        let elements: Map<Sort, crate::util::Set<Value>> =
            problem.sorts.iter().map(|&sort| (sort, self.elements(sort).into_iter().collect())).collect();
        let mut model = Model::new(sizes);
        for &symbol in &problem.symbols {
            let entry = |args: Vec<usize>| {
                let args: Vec<Value> =
                    symbol.domain.iter().zip(args).map(|(s, e)| elements[s][e].clone()).collect();
                match self.apply(symbol, &args) {
                    Value::Truth(truth) => Some(u32::from(truth)),
                    value => elements[&symbol.range].get_index_of(&value).map(|index| index as u32),
                }
            };
            let table = model.sizes.arguments(symbol).map(entry).collect::<Option<_>>()?;
            model.tables.insert(symbol, table);
        }
        Some(model)
    }

    /// The values of a finite sort.
    fn elements(&self, sort: Sort) -> Vec<Value> {
        if let Some(datatype) = self.builtins.on(sort).filter(|own| own.is_datatype()) {
            let built = |(index, own): (usize, Symbol)| {
                let fields: Vec<Vec<Value>> = own.domain.iter().map(|&field| self.elements(field)).collect();
                crate::util::choices(&fields)
                    .map(|own| Value::Tree(Tree::new(index, own)))
                    .collect::<Vec<_>>()
            };
            return datatype.constructors().enumerate().flat_map(built).collect();
        }
        let Some(Domain::Arrays { index, element }) = self.builtins.domain(sort) else {
            return (0..self.size(sort)).map(Value::Element).collect();
        };
        let values = self.elements(element);
        let indices = if values.len() == 1 { Vec::new() } else { self.elements(index) };
        let array = |picks: Vec<usize>| {
            let entries = indices.iter().zip(picks).filter(|&(_, pick)| pick != 0);
            Value::Array(Arc::new(entries.map(|(i, pick)| (i.clone(), values[pick].clone())).collect()))
        };
        tuples(&vec![values.len(); indices.len()]).map(array).collect()
    }

    fn has_arrays(&self) -> bool {
        self.builtins.all().any(|own| matches!(own.domain, Domain::Arrays { .. }))
    }

    /// The entries of a value of a list sort, the head first.
    pub fn entries<'a>(&self, value: &'a Value, sort: Sort) -> Option<(Vec<&'a Value>, Sort)> {
        let element = self.builtins.on(sort).filter(|own| own.is_list())?.parameters()[0];
        let fields = |own: &'a Value| {
            if let Value::Tree(tree) = own {
                Some(&tree.fields[..]).filter(|own| !own.is_empty())
            } else {
                None
            }
        };
        Some((
            std::iter::successors(fields(value), |own| fields(&own[1])).map(|own| &own[0]).collect(),
            element,
        ))
    }

    /// Shared subtrees can make the text of a tree exponentially long, so it stops after `room` nodes.
    fn show_tree(&self, value: &Value, sort: Sort, room: &mut usize) -> String {
        let (Value::Tree(tree), Some(constructor)) =
            (value, if let Value::Tree(own) = value { self.constructor(own, sort) } else { None })
        else {
            return self.show(value, sort);
        };
        let Some(left) = room.checked_sub(1) else { return "...".into() };
        *room = left;
        match self
            .entries(value, sort)
            .filter(|_| self.builtins.on(sort).is_some_and(|own| own.symbols[0].1.name == "nil"))
        {
            Some((entries, element)) => {
                format!("[{}]", join(entries.iter().map(|own| self.show_tree(own, element, room)), ", "))
            }
            None if tree.fields.is_empty() => constructor.to_string(),
            None => format!(
                "{constructor}({})",
                join(
                    tree.fields
                        .iter()
                        .zip(&constructor.domain)
                        .map(|(own, &sort)| self.show_tree(own, sort, room)),
                    ", "
                )
            ),
        }
    }

    /// How a value of `sort` is written for people.
    pub fn show(&self, value: &Value, sort: Sort) -> String {
        match (value, self.builtins.domain(sort)) {
            (Value::Array(entries), Some(Domain::Arrays { index, element })) => {
                let entries = entries
                    .iter()
                    .map(|(i, v)| format!("{} -> {}", self.show(i, index), self.show(v, element)));
                let default = format!("else {}", self.show(&self.default_of(element), element));
                format!("{{{}}}", join(entries.chain([default]), ", "))
            }
            (Value::Tree(_), Some(Domain::Datatype { .. })) => self.show_tree(value, sort, &mut 10_000),
            (Value::Number(number), _) => number.to_string(),
            (Value::Truth(truth), _) => truth.to_string(),
            (Value::Element(element), _) => format!("{sort}#{element}"),
            (other, _) => format!("{other:?}"),
        }
    }
}

pub struct ValueEvaluator<'a> {
    valuation: &'a Valuation,
    budget: &'a Budget,
    /// These take the place of the tables where they apply.
    pub equations: &'a [super::recursion::Equation],
    closed: HashMap<Term, Option<Value>>,
    bindings: Vec<(Symbol, Value)>,
}

impl ValueEvaluator<'_> {
    /// `None` where the value depends on a quantifier over a built-in sort.
    pub fn value(&mut self, term: &Term) -> Limited<Option<Value>> {
        if let Some(known) = self.closed.get(term) {
            return Ok(known.clone());
        }
        self.budget.spend(8)?;
        let value = match term.binder() {
            Some((universal, variables)) => self.quantify(universal, variables, &term.args[0])?,
            None => {
                let args =
                    term.args.iter().map(|arg| self.value(arg)).collect::<Limited<Option<Vec<_>>>>()?;
                match args {
                    Some(args) => self.call(&term.op, args)?,
                    None => None,
                }
            }
        };
        if term.unbound.is_empty() {
            self.closed.insert(term.clone(), value.clone());
        }
        Ok(value)
    }

    fn call(&mut self, op: &Op, args: Vec<Value>) -> Limited<Option<Value>> {
        for equation in self.equations.iter().filter(|own| own.call.op == *op) {
            let before = self.bindings.len();
            let value = self.binds(&equation.call.args, &args).then(|| self.value(&equation.body));
            self.bindings.truncate(before);
            if let Some(value) = value {
                return value;
            }
        }
        Ok(self.operate(op, args))
    }

    fn binds(&mut self, patterns: &[Term], values: &[Value]) -> bool {
        patterns.iter().zip(values).all(|(pattern, value)| match (pattern.variable(), value) {
            (Some(variable), _) => {
                self.bindings.push((variable, value.clone()));
                true
            }
            (None, Value::Tree(tree)) => {
                self.valuation.constructor(tree, pattern.sort) == pattern.symbol()
                    && self.binds(&pattern.args, &tree.fields)
            }
            _ => false,
        })
    }

    fn operate(&self, op: &Op, args: Vec<Value>) -> Option<Value> {
        let holds = |value: &Value| *value == Value::Truth(true);
        Some(Value::Truth(match op {
            Op::App(symbol) => return Some(self.valuation.apply(*symbol, &args)),
            Op::Num(number, _) => return Some(Value::Number(number.clone())),
            Op::Var(v) => {
                return self
                    .bindings
                    .iter()
                    .rev()
                    .find(|(bound, _)| bound == v)
                    .map(|(_, value)| value.clone());
            }
            Op::Ite => return Some(args[if holds(&args[0]) { 1 } else { 2 }].clone()),
            Op::Forall(_) | Op::Exists(_) => return None,
            Op::Truth(truth) => *truth,
            Op::Not => !holds(&args[0]),
            Op::And => args.iter().all(holds),
            Op::Or => args.iter().any(holds),
            Op::Implies => !holds(&args[0]) || holds(&args[1]),
            Op::Iff | Op::Eq => args[0] == args[1],
            Op::Distinct => args.iter().collect::<HashSet<_>>().len() == args.len(),
            Op::AtLeast(sort, n) => self.valuation.cardinality(*sort) >= *n,
        }))
    }

    fn quantify(&mut self, universal: bool, variables: &[Symbol], body: &Term) -> Limited<Option<Value>> {
        let Some((&variable, rest)) = variables.split_first() else { return self.value(body) };
        self.budget.spend(1)?;
        let (builtin, size) =
            (self.valuation.builtins.on(variable.range), self.valuation.cardinality(variable.range));
        let listed = match builtin {
            Some(own) if own.is_datatype() && size <= 10_000 && !self.valuation.has_arrays() => {
                self.valuation.elements(own.sort)
            }
            Some(_) => return Ok(None),
            None => Vec::new(),
        };
        for element in 0..size {
            self.bindings.push((variable, listed.get(element).cloned().unwrap_or(Value::Element(element))));
            let value = self.quantify(universal, rest, body);
            self.bindings.pop();
            if value.as_ref() != Ok(&Some(Value::Truth(universal))) {
                return value;
            }
        }
        Ok(Some(Value::Truth(universal)))
    }
}
