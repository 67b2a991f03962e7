//! The independent evaluator: Tarski's definition of truth in a finite structure.
//!
//! It reads the axioms as written and shares nothing with any search, so a model that passes is a
//! model whatever found it.

use super::{Model, Op, Problem, Symbol, Term};
use crate::budget::{Budget, Limited};
use crate::util::{HashMap, Map};

/// Whether `model` satisfies every sentence of `problem`.
pub fn is_model(model: &Model, problem: &Problem, budget: &Budget) -> Limited<bool> {
    let mut evaluator = Evaluator::new(model, budget);
    for sentence in &problem.sentences {
        if !evaluator.holds(sentence)? {
            return Ok(false);
        }
    }
    for schema in &problem.schemas {
        if schema.violation(model, budget)?.is_some() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// For a model that an engine stands by: if it is none, that is a fault.
pub fn confirm(model: &Model, problem: &Problem, budget: &Budget) -> Limited<()> {
    if is_model(model, problem, budget)? { Ok(()) } else { Err(budget.fault()) }
}

/// Terms with their symbols and variables looked up once, since a body runs for every tuple.
enum Code<'a> {
    Constant(usize),
    Variable(usize),
    Lookup(&'a [u32], Vec<(Code<'a>, usize)>),
    Not(Box<Code<'a>>),
    /// Stops at the first part with the given value, and then has that value.
    Junction(usize, Vec<Code<'a>>),
    Equal(Box<[Code<'a>; 2]>),
    Distinct(Vec<Code<'a>>),
    Ite(Box<[Code<'a>; 3]>),
    Quantifier {
        decisive: usize,
        slot: usize,
        size: usize,
        body: Box<Code<'a>>,
    },
}

pub struct Evaluator<'a> {
    model: &'a Model,
    budget: &'a Budget,
    slots: Map<Symbol, usize>,
    closed: HashMap<Term, usize>,
}

impl<'a> Evaluator<'a> {
    pub fn new(model: &'a Model, budget: &'a Budget) -> Evaluator<'a> {
        Evaluator { model, budget, slots: Map::default(), closed: HashMap::default() }
    }

    pub fn holds(&mut self, sentence: &Term) -> Limited<bool> {
        Ok(self.value(sentence, &[])? == 1)
    }

    /// The value of `term`, its unbound variables being as in `bindings`; 0 or 1 for a formula.
    pub fn value(&mut self, term: &Term, bindings: &[(Symbol, usize)]) -> Limited<usize> {
        let code = self.compile(term)?;
        let mut values = vec![0; self.slots.len()];
        for (variable, value) in bindings {
            if let Some(&slot) = self.slots.get(variable) {
                values[slot] = *value;
            }
        }
        code.run(&mut values, self.budget)
    }

    fn slot(&mut self, variable: Symbol) -> usize {
        let next = self.slots.len();
        *self.slots.entry(variable).or_insert(next)
    }

    fn compile(&mut self, term: &Term) -> Limited<Code<'a>> {
        if let Some(&value) = self.closed.get(term) {
            return Ok(Code::Constant(value));
        }
        self.budget.spend(6)?;
        if let Some(bound) = term.as_card() {
            return self.compile(&bound);
        }
        let mut args = term.args.iter().map(|arg| self.compile(arg)).collect::<Limited<Vec<_>>>()?;
        let mut first = || args.remove(0);
        let code = match &term.op {
            Op::Truth(value) => Code::Constant(usize::from(*value)),
            Op::AtLeast(sort, n) => Code::Constant(usize::from(self.model.sizes.of(*sort) >= *n)),
            Op::Num(..) => unreachable!("a finite model has no numbers"),
            Op::Var(variable) => Code::Variable(self.slot(*variable)),
            Op::App(symbol) => Code::Lookup(
                &self.model.tables[symbol],
                args.into_iter().zip(self.model.sizes.domain(*symbol)).collect(),
            ),
            Op::Not => Code::Not(Box::new(first())),
            Op::And => Code::Junction(0, args),
            Op::Or => Code::Junction(1, args),
            Op::Implies => Code::Junction(1, vec![Code::Not(Box::new(first())), first()]),
            Op::Iff | Op::Eq => Code::Equal(Box::new([first(), first()])),
            Op::Distinct => Code::Distinct(args),
            Op::Ite => Code::Ite(Box::new([first(), first(), first()])),
            Op::Forall(variables) | Op::Exists(variables) => {
                let decisive = usize::from(matches!(term.op, Op::Exists(_)));
                let used = variables.iter().rev().filter(|v| term.args[0].unbound.contains(v));
                used.fold(first(), |body, &v| {
                    Code::quantify(decisive, self.slot(v), self.model.sizes.of(v.range), body)
                })
            }
        };
        if !term.unbound.is_empty() {
            return Ok(code);
        }
        let value =
            code.run(&mut vec![0; if term.has_quantifier { self.slots.len() } else { 0 }], self.budget)?;
        self.closed.insert(term.clone(), value);
        Ok(Code::Constant(value))
    }
}

impl<'a> Code<'a> {
    /// Keeps the parts that ignore the variable outside its loop: `A | B(x)` needs no loop when `A` holds.
    fn quantify(decisive: usize, slot: usize, size: usize, body: Code<'a>) -> Code<'a> {
        let mut parts = Vec::new();
        body.split(1 - decisive, false, &mut parts);
        let (inner, mut outer): (Vec<_>, Vec<_>) = parts.into_iter().partition(|part| part.mentions(slot));
        let body = Box::new(Code::junction(1 - decisive, inner));
        outer.push(Code::Quantifier { decisive, slot, size, body });
        Code::junction(1 - decisive, outer)
    }

    fn junction(decisive: usize, mut parts: Vec<Code<'a>>) -> Code<'a> {
        if parts.len() == 1 { parts.remove(0) } else { Code::Junction(decisive, parts) }
    }

    fn split(self, decisive: usize, negated: bool, parts: &mut Vec<Code<'a>>) {
        match self {
            Code::Not(inner) => inner.split(decisive, !negated, parts),
            Code::Junction(own, inner) if (own == decisive) != negated => {
                inner.into_iter().for_each(|part| part.split(decisive, negated, parts));
            }
            other if negated => parts.push(Code::Not(Box::new(other))),
            other => parts.push(other),
        }
    }

    fn mentions(&self, wanted: usize) -> bool {
        let any = |parts: &[Code]| parts.iter().any(|part| part.mentions(wanted));
        match self {
            Code::Constant(_) => false,
            Code::Variable(slot) => *slot == wanted,
            Code::Lookup(_, args) => args.iter().any(|(arg, _)| arg.mentions(wanted)),
            Code::Not(body) | Code::Quantifier { body, .. } => body.mentions(wanted),
            Code::Junction(_, parts) | Code::Distinct(parts) => any(parts),
            Code::Equal(parts) => any(&**parts),
            Code::Ite(parts) => any(&**parts),
        }
    }

    #[inline]
    fn run(&self, values: &mut [usize], budget: &Budget) -> Limited<usize> {
        match self {
            Code::Constant(value) => Ok(*value),
            Code::Variable(slot) => Ok(values[*slot]),
            _ => self.run_compound(values, budget),
        }
    }

    fn run_compound(&self, values: &mut [usize], budget: &Budget) -> Limited<usize> {
        Ok(match self {
            Code::Constant(_) | Code::Variable(_) => self.run(values, budget)?,
            Code::Lookup(table, args) => {
                let mut cell = 0;
                for (arg, size) in args {
                    cell = cell * size + arg.run(values, budget)?;
                }
                table[cell] as usize
            }
            Code::Not(inner) => 1 - inner.run(values, budget)?,
            Code::Junction(decisive, parts) => {
                for part in parts {
                    if part.run(values, budget)? == *decisive {
                        return Ok(*decisive);
                    }
                }
                1 - decisive
            }
            Code::Equal(sides) => usize::from(sides[0].run(values, budget)? == sides[1].run(values, budget)?),
            Code::Distinct(parts) => {
                let mut found =
                    parts.iter().map(|part| part.run(values, budget)).collect::<Limited<Vec<_>>>()?;
                found.sort_unstable();
                usize::from(found.windows(2).all(|pair| pair[0] != pair[1]))
            }
            Code::Ite(parts) => parts[2 - parts[0].run(values, budget)?].run(values, budget)?,
            Code::Quantifier { decisive, slot, size, body } => {
                budget.spend(2 * *size as u64)?;
                let shadowed = values[*slot];
                let mut result = 1 - decisive;
                for element in 0..*size {
                    values[*slot] = element;
                    if body.run(values, budget)? == *decisive {
                        result = *decisive;
                        break;
                    }
                }
                values[*slot] = shadowed;
                result
            }
        })
    }
}
