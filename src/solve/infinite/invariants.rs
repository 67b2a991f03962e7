//! Two-element models of predicates with too many places for a table, as in encodings of state machines.
//!
//! Each predicate starts as all the clauses of one or two literals about its arguments, and loses those that
//! an axiom's conclusion breaks (Houdini, by Flanagan and Leino).

use super::readings::holds;
use crate::budget::{Budget, Limited};
use crate::effort;
use crate::logic::clause::{atoms, clausify};
use crate::logic::symbol::variable_name;
use crate::logic::term::symbols_of;
use crate::logic::valuation::Definition;
use crate::logic::{Clause, Meaning, Op, Problem, Symbol, Term};
use crate::proof::Argument;
use crate::proof::theorems::interpretation::{Carrier, Interpretation, Reader};
use crate::solve::cdcl::Cdcl;
use crate::solve::proving::expand;
use crate::solve::sat::{Cnf, Lit};
use crate::util::{Map, tuples};

const WIDE: std::ops::RangeInclusive<usize> = 16..=128;
const MOST_CONSTANTS: usize = 5;

/// A predicate is false where these two places have these values. The places may be the same.
type Cube = [(usize, bool); 2];

struct Houdini {
    constants: Map<Symbol, bool>,
    /// `None` while a predicate is false everywhere.
    cubes: Map<Symbol, Option<Vec<Cube>>>,
}

/// Those that no cube of one literal covers.
fn essential(cubes: &[Cube]) -> impl Iterator<Item = Cube> {
    let units = cubes.iter().filter(|[a, b]| a == b).fold([0u128; 2], |mut units, &[(place, value), _]| {
        units[usize::from(value)] |= 1 << place;
        units
    });
    let is_unit = move |(place, value): (usize, bool)| units[usize::from(value)] >> place & 1 == 1;
    cubes.iter().copied().filter(move |&[a, b]| a == b || !(is_unit(a) || is_unit(b)))
}

impl Houdini {
    /// An instance that is false now, as the arguments of each literal.
    fn broken(&self, clause: &Clause, budget: &Budget) -> Limited<Option<Vec<Vec<bool>>>> {
        let mut solver = Cdcl::new(());
        let variables: Map<Symbol, Lit> =
            clause.variables().into_iter().map(|own| (own, solver.fresh())).collect();
        let bit = |term: &Term| match term.op {
            Op::App(constant) => Lit::constant(self.constants[&constant]),
            _ => variables[&term.unbound[0]],
        };
        let arguments: Vec<Vec<Lit>> =
            clause.atoms().map(|atom| atom.args.iter().map(bit).collect()).collect();
        for (literal, args) in clause.literals.iter().zip(&arguments) {
            let atom = match literal.atom.op {
                Op::AtLeast(_, n) => Lit::constant(n <= 2),
                Op::App(predicate) => self.cubes[&predicate].as_ref().map_or(Lit::FALSE, |cubes| {
                    let outside = |cube: Cube| {
                        !solver.define_and(&cube.map(|(place, value)| args[place].signed(value)))
                    };
                    let parts: Vec<Lit> = essential(cubes).map(outside).collect();
                    solver.define_and(&parts)
                }),
                _ => solver.define(&Op::Iff, args),
            };
            solver.add(&[atom.signed(!literal.positive)]);
        }
        let values =
            |args: &Vec<Lit>, solver: &Cdcl<()>| args.iter().map(|&own| solver.trail.is_true(own)).collect();
        Ok(solver.solve(&[], budget)?.then(|| arguments.iter().map(|args| values(args, &solver)).collect()))
    }

    /// Weakens the predicates until all clauses hold; `false` if one with no conclusion breaks.
    fn settle(&mut self, clauses: &[Clause], budget: &Budget) -> Limited<bool> {
        let (mut sound, mut next) = (0, 0);
        while sound < clauses.len() {
            let Some(values) = self.broken(&clauses[next], budget)? else {
                (sound, next) = (sound + 1, (next + 1) % clauses.len());
                continue;
            };
            let mut conclusions = clauses[next].literals.iter().zip(values).filter(|own| own.0.positive);
            let Some((predicate, args)) =
                conclusions.find_map(|(own, args)| Some((own.atom.symbol()?, args)))
            else {
                return Ok(false);
            };
            let all = || {
                let literals = (0..args.len()).flat_map(|place| [(place, false), (place, true)]);
                literals
                    .clone()
                    .flat_map(|a| literals.clone().filter(move |&b| a == b || a.0 < b.0).map(move |b| [a, b]))
                    .collect()
            };
            self.cubes[&predicate]
                .get_or_insert_with(all)
                .retain(|cube| cube.iter().any(|&(place, value)| args[place] != value));
            sound = 0;
        }
        Ok(true)
    }

    fn model(&self, problem: &Problem) -> Interpretation {
        let numbers = Carrier::Integers.laws().builtins.remove(0);
        let number = |value: bool| Term::num(i64::from(value), numbers.sort);
        let constants = self
            .constants
            .iter()
            .map(|(&own, &value)| (own, Definition { parameters: Vec::new(), body: number(value) }));
        let predicates = self.cubes.iter().map(|(&own, cubes)| {
            let parameters =
                Vec::from_iter((0..own.arity()).map(|at| Symbol::bound(&variable_name(at), numbers.sort)));
            let other = |(place, value): (usize, bool)| {
                numbers.symbol(Meaning::Less).of([&number(false), &parameters[place].term()]).signed(!value)
            };
            let body = cubes.as_ref().map_or(Term::truth(false), |own| {
                Term::and(essential(own).map(|cube| Term::or(cube.map(other))))
            });
            (own, Definition { parameters, body })
        });
        Interpretation {
            carrier: Carrier::Integers,
            width: 1,
            natural: true,
            sizes: problem.sorts.iter().map(|&sort| (sort, 2)).collect(),
            readings: constants.chain(predicates).map(|(symbol, own)| (symbol, vec![own])).collect(),
        }
    }
}

pub fn invariant_model(problem: &Problem, budget: &Budget) -> Limited<Option<Argument>> {
    let widest = problem.symbols.iter().map(|own| own.arity()).max().unwrap_or(0);
    if !problem.is_plain() || !WIDE.contains(&widest) || problem.symbols.iter().any(|own| own.is_function()) {
        return Ok(None);
    }
    // It cannot be resumed, and no other engine does well here, so it has an allowance of its own.
    let own = budget.fork();
    match own.turn(effort::INFINITE_MODEL, |budget| search(problem, budget))?.flatten() {
        None => budget.spend(own.spent()).map(|()| None),
        found => Ok(found),
    }
}

fn search(problem: &Problem, budget: &Budget) -> Limited<Option<Argument>> {
    let (expanded, expansion) = expand(problem, |_| false, budget)?;
    let clauses = clausify(&expanded.sentences, budget)?;
    let (predicates, constants): (Vec<Symbol>, Vec<Symbol>) =
        symbols_of(atoms(&clauses)).into_iter().partition(|own| own.is_predicate());
    let is_flat =
        atoms(&clauses).flat_map(|atom| &atom.args).all(|arg| arg.args.is_empty() && !arg.sort.is_bool());
    if !is_flat || constants.len() > MOST_CONSTANTS || predicates.iter().any(|own| own.arity() > *WIDE.end())
    {
        return Ok(None);
    }
    for values in tuples(&vec![2; constants.len()]).filter(|own| own.first() != Some(&1)) {
        let constants = constants.iter().zip(values).map(|(&own, value)| (own, value == 1)).collect();
        let mut houdini = Houdini { constants, cubes: predicates.iter().map(|&own| (own, None)).collect() };
        if houdini.settle(&clauses, budget)? {
            let model = houdini.model(&expanded);
            let Some(mut reader) = Reader::new(&model, &expanded) else { return Ok(None) };
            for sentence in &expanded.sentences {
                let goal = reader.goal(sentence, budget)?;
                if !holds(&reader, &goal, budget)? {
                    return Ok(None);
                }
            }
            return Ok(Some(Argument::Expanded(expansion, Argument::Interpretation(model.into()).into())));
        }
    }
    Ok(None)
}
