//! Fast evaluation in a carrier, which weeds out readings before any proof is tried. Every element
//! is coded as a float, and what has no code is NaN; nothing rests on the result.

use crate::logic::builtin::Builtins;
use crate::logic::{Meaning, Op, Problem, Rational, Symbol, Term};
use crate::proof::theorems::interpretation::Carrier;
use crate::util::Set;
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

/// Beyond this, floats skip integers.
const LARGEST: f64 = (1u64 << 52) as f64;

pub enum Code {
    Input(usize),
    Constant(f64),
    Unary(fn(&Machine, f64) -> f64, Box<Code>),
    Binary(fn(&Machine, f64, f64) -> f64, Box<[Code; 2]>),
    Choice(Box<[Code; 3]>),
    /// The first part with this truth value settles the whole.
    Junction(f64, Vec<Code>),
    /// A component of the symbol at this position, as it is now read.
    Call(usize, usize, Vec<Code>),
}

/// The factor of each product of so many shifts up and then so many down.
type Operator = Vec<((u32, u32), i64)>;

pub struct Machine {
    pub carrier: Carrier,
    pub laws: Problem,
    pub readings: Vec<Rc<[Code]>>,
    pub ticks: Cell<u64>,
    operators: RefCell<Set<Operator>>,
}

fn truth(known: f64, holds: bool) -> f64 {
    if known.is_nan() { known } else { f64::from(holds) }
}

fn equal(_: &Machine, a: f64, b: f64) -> f64 {
    truth(a + b, (a - b).abs() < 1e-9)
}

fn not(_: &Machine, a: f64) -> f64 {
    1.0 - a
}

fn small(value: f64) -> f64 {
    if value.abs() < LARGEST { value } else { f64::NAN }
}

/// On Ackermann's codes, in which bit `n` says whether the set with code `n` is a member.
fn sets(a: f64, b: f64, operation: fn(u64, u64) -> Option<u64>) -> f64 {
    if (a + b).is_nan() {
        f64::NAN
    } else {
        operation(a as u64, b as u64).map_or(f64::NAN, |own| small(own as f64))
    }
}

fn members(set: u64) -> impl Iterator<Item = u64> {
    (0..52).filter(move |bit| set >> bit & 1 == 1)
}

/// The inverse of Cantor's pairing, shifted to leave 0 for the leaf.
fn branches(tree: f64) -> [f64; 2] {
    let diagonal = (((8.0 * tree - 7.0).sqrt() - 1.0) / 2.0).floor();
    let right = tree - 1.0 - diagonal * (diagonal + 1.0) / 2.0;
    [diagonal - right, right]
}

pub fn float(number: &Rational) -> f64 {
    if let Rational::Small(numerator, denominator) = number {
        *numerator as f64 / *denominator as f64
    } else {
        f64::NAN
    }
}

impl Code {
    pub fn equation(a: Code, b: Code) -> Code {
        Code::Binary(equal, [a, b].into())
    }

    pub fn negated(self) -> Code {
        Code::Unary(not, self.into())
    }
}

impl Machine {
    pub fn new(carrier: Carrier) -> Machine {
        let operators =
            [vec![], vec![((0, 0), 1)], vec![((1, 0), 1)], vec![((0, 1), 1)]].into_iter().collect();
        Machine {
            carrier,
            laws: carrier.laws(),
            readings: Vec::new(),
            ticks: Cell::new(0),
            operators: RefCell::new(operators),
        }
    }

    pub fn run(&self, code: &Code, inputs: &[f64]) -> f64 {
        self.ticks.set(self.ticks.get() + 1);
        match code {
            Code::Input(index) => inputs[*index],
            Code::Constant(value) => *value,
            Code::Unary(operation, arg) => operation(self, self.run(arg, inputs)),
            Code::Binary(operation, args) => {
                operation(self, self.run(&args[0], inputs), self.run(&args[1], inputs))
            }
            Code::Choice(parts) => match self.run(&parts[0], inputs) {
                condition if condition.is_nan() => condition,
                condition => self.run(&parts[if condition == 1.0 { 1 } else { 2 }], inputs),
            },
            Code::Junction(decisive, parts) => {
                let mut otherwise = 1.0 - decisive;
                for value in parts.iter().map(|part| self.run(part, inputs)) {
                    if value == *decisive {
                        return value;
                    }
                    otherwise += 0.0 * value;
                }
                otherwise
            }
            Code::Call(symbol, component, args) => {
                let args: smallvec::SmallVec<[f64; 8]> =
                    args.iter().map(|arg| self.run(arg, inputs)).collect();
                self.run(&self.readings[*symbol][*component], &args)
            }
        }
    }

    /// For a quantifier-free term over the carrier.
    pub fn compile(&self, term: &Term, parameters: &[Symbol]) -> Code {
        let mut args: Vec<Code> = term.args.iter().map(|arg| self.compile(arg, parameters)).collect();
        match &term.op {
            Op::Var(own) => {
                parameters.iter().position(|other| other == own).map_or(Code::Constant(f64::NAN), Code::Input)
            }
            Op::App(symbol) => self.operation(*symbol, args),
            Op::Eq | Op::Iff => Code::equation(args.remove(0), args.remove(0)),
            Op::Not => args.remove(0).negated(),
            Op::And | Op::Or => Code::Junction(f64::from(term.op == Op::Or), args),
            Op::Ite => Code::Choice([args.remove(0), args.remove(0), args.remove(0)].into()),
            Op::Num(value, _) => Code::Constant(float(value)),
            Op::Truth(value) => Code::Constant(f64::from(*value)),
            _ => Code::Constant(f64::NAN),
        }
    }

    /// The components of a term or atom of the problem. Its free symbols go by their positions in `symbols`.
    pub fn translate(&self, term: &Term, scope: &Scope) -> Vec<Code> {
        let args = || term.args.iter().flat_map(|arg| self.translate(arg, scope)).collect::<Vec<_>>();
        match (&term.op, scope.builtins.meaning_of(term)) {
            (Op::Var(own), _) => {
                let first = scope.width * scope.variables.iter().take_while(|other| *other != own).count();
                (first..first + scope.width).map(Code::Input).collect()
            }
            (_, Some(meaning)) => vec![self.builtin(meaning, args())],
            (Op::App(symbol), _) => {
                let position = scope.symbols.get_index_of(symbol).expect("a symbol of the clauses");
                (0..if symbol.is_predicate() { 1 } else { scope.width })
                    .map(|index| Code::Call(position, index, args()))
                    .collect()
            }
            (Op::Eq, _) => {
                let sides = self
                    .translate(&term.args[0], scope)
                    .into_iter()
                    .zip(self.translate(&term.args[1], scope));
                vec![Code::Junction(0.0, sides.map(|(a, b)| Code::equation(a, b)).collect())]
            }
            (Op::Num(..) | Op::Truth(_), _) => vec![self.compile(term, &[])],
            _ => (0..scope.width).map(|_| Code::Constant(f64::NAN)).collect(),
        }
    }

    fn builtin(&self, meaning: Meaning, args: Vec<Code>) -> Code {
        self.operation(self.laws.builtins[0].symbol(meaning), args)
    }

    fn operation(&self, symbol: Symbol, mut args: Vec<Code>) -> Code {
        let is_ring = self.carrier == Carrier::Shifts;
        match args.len() {
            0 => Code::Constant(
                ["one", "up", "down"]
                    .iter()
                    .position(|own| *own == symbol.name())
                    .map_or(0.0, |at| at as f64 + 1.0),
            ),
            1 => Code::Unary(
                match symbol.name() {
                    "-" => |_, a| -a,
                    "reciprocal" => |_, a| if a.abs() < 1e-9 { 0.0 } else { 1.0 / a },
                    "left" => |_, a| branches(a)[0],
                    "right" => |_, a| branches(a)[1],
                    "least" => |_, a| sets(a, a, |a, _| members(a).next()),
                    "flatten" => |_, a| sets(a, a, |a, _| members(a).reduce(|a, b| a | b).or(Some(0))),
                    "powerset" => |_, a| {
                        sets(a, a, |a, _| {
                            (a < 52).then(|| (0..=a).filter(|b| b & !a == 0).map(|b| 1 << b).sum())
                        })
                    },
                    "neg" => |own, a| own.operate(a, a, |a, _| a.iter().map(|&(at, n)| (at, -n)).collect()),
                    "transpose" => {
                        |own, a| own.operate(a, a, |a, _| a.iter().map(|&((i, j), n)| ((j, i), n)).collect())
                    }
                    _ => |_, _| f64::NAN,
                },
                args.remove(0).into(),
            ),
            _ => Code::Binary(
                match symbol.name() {
                    "+" if is_ring => |own, a, b| own.operate(a, b, |a, b| [&a[..], b].concat()),
                    "*" if is_ring => |own, a, b| own.operate(a, b, composed),
                    "+" => |_, a, b| a + b,
                    "-" => |_, a, b| a - b,
                    "*" => |_, a, b| small(a * b),
                    "div" => |_, a, b| small(a.div_euclid(b)),
                    "<" => |_, a, b| truth(a + b, a < b - 1e-9),
                    "pair" => |_, a, b| small(8.0 * ((a + b) * (a + b + 1.0) / 2.0 + b + 1.0)) / 8.0,
                    "member" => |_, a, b| sets(a, b, |a, b| Some(u64::from(a < 52 && b >> a & 1 == 1))),
                    "subset" => |_, a, b| sets(a, b, |a, b| Some(u64::from(a & !b == 0))),
                    "adjoin" => |_, a, b| sets(a, b, |a, b| (b < 52).then(|| a | 1 << b)),
                    "apart" => |_, a, b| sets(a, b, |a, b| members(a ^ b).next().or(Some(0))),
                    "union" => |_, a, b| sets(a, b, |a, b| Some(a | b)),
                    "intersection" => |_, a, b| sets(a, b, |a, b| Some(a & b)),
                    "difference" => |_, a, b| sets(a, b, |a, b| Some(a & !b)),
                    _ => |_, _, _| f64::NAN,
                },
                [args.remove(0), args.remove(0)].into(),
            ),
        }
    }

    /// Operators are coded by the order in which they came up.
    fn operate(&self, a: f64, b: f64, operation: fn(&Operator, &Operator) -> Operator) -> f64 {
        let (mut operators, mut sum) = (self.operators.borrow_mut(), BTreeMap::<_, i64>::new());
        if (a + b).is_nan() {
            return f64::NAN;
        }
        for (at, factor) in operation(&operators[a as usize], &operators[b as usize]) {
            *sum.entry(at).or_default() += factor;
        }
        self.ticks.set(self.ticks.get() + 15 + 3 * sum.len() as u64);
        sum.retain(|_, factor| *factor != 0);
        if sum.len() > 30 || sum.iter().any(|((i, j), factor)| i + j > 100 || factor.abs() > 1 << 20) {
            return f64::NAN;
        }
        operators.insert_full(sum.into_iter().collect()).0 as f64
    }
}

fn composed(a: &Operator, b: &Operator) -> Operator {
    let times = |&((i, j), m): &((u32, u32), i64)| {
        b.iter().map(move |&((k, l), n)| ((i + k.saturating_sub(j), l + j.saturating_sub(k)), m * n))
    };
    a.iter().flat_map(times).collect()
}

pub struct Scope<'a> {
    pub symbols: &'a Set<Symbol>,
    pub variables: &'a [Symbol],
    pub builtins: &'a Builtins,
    pub width: usize,
}
