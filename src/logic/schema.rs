//! Axiom schemas: a sentence for all values of some natural numbers, which stand beside `card` and in
//! the exponents of iterates. A symbol stands in the body for each such place.

use super::eval::Evaluator;
use super::term::{subterms, symbols_of, terms_of};
use super::{Model, Op, Sort, Symbol, Term};
use crate::budget::{Budget, Limited, Stop};
use crate::syntax::MAX_DEPTH;
use crate::util::{Map, Set, advance, lcm};

/// A constant, and a factor for each parameter. No factor is negative, so it grows with them all.
#[derive(Clone, Debug, PartialEq)]
pub struct Linear {
    pub constant: i64,
    pub factors: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Hole {
    AtLeast(Sort, Linear),
    Iterate(Symbol, Linear),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Schema {
    pub name: Option<String>,
    /// Each with its least value.
    pub parameters: Vec<(String, usize)>,
    pub body: Term,
    pub holes: Map<Symbol, Hole>,
}

impl Linear {
    /// A negative value counts as 0.
    pub fn at(&self, values: &[usize]) -> usize {
        let sum = self
            .factors
            .iter()
            .zip(values)
            .fold(0usize, |sum, (a, b)| sum.saturating_add(a.saturating_mul(*b)));
        sum.saturating_add_signed(self.constant as isize)
    }

    /// The least value of a parameter at which this is at least `bound`, whatever the others are; 0 if it has no part.
    pub fn reaches(&self, parameter: usize, bound: usize) -> usize {
        match self.factors[parameter] {
            0 => 0,
            factor => bound.saturating_add_signed(-self.constant as isize).div_ceil(factor),
        }
    }

    pub fn show(&self, parameters: &[(String, usize)]) -> String {
        let summand = |(&factor, (name, _)): (&usize, &(String, usize))| match factor {
            0 => None,
            1 => Some(super::print::quoted(name)),
            _ => Some(format!("{factor}*{}", super::print::quoted(name))),
        };
        let sum = crate::util::join(self.factors.iter().zip(parameters).filter_map(summand), " + ");
        match self.constant {
            constant if sum.is_empty() => constant.to_string(),
            0 => sum,
            constant => format!("{sum} {} {}", if constant < 0 { '-' } else { '+' }, constant.abs()),
        }
    }
}

pub fn power(f: Symbol, times: usize, argument: &Term) -> Term {
    (0..times).fold(argument.clone(), |term, _| f.of([&term]))
}

impl Schema {
    pub fn least(&self) -> Vec<usize> {
        self.parameters.iter().map(|(_, least)| *least).collect()
    }

    pub fn is_variant_of(&self, other: &Schema) -> bool {
        self.parameters == other.parameters
            && self.holes == other.holes
            && self.body.is_variant_of(&other.body)
    }

    /// Those of the signature.
    pub fn symbols(&self) -> Set<Symbol> {
        let own = |symbol: Symbol| match self.holes.get(&symbol) {
            Some(Hole::AtLeast(..)) => None,
            Some(Hole::Iterate(f, _)) => Some(*f),
            None => Some(symbol),
        };
        symbols_of([&self.body]).into_iter().filter_map(own).collect()
    }

    /// The sorts whose size is compared with a parameter.
    pub fn counted(&self) -> impl Iterator<Item = Sort> {
        self.holes
            .values()
            .filter_map(|hole| if let Hole::AtLeast(sort, _) = hole { Some(*sort) } else { None })
    }

    /// `None` if the values are out of range, or an iterate is too deep to write down.
    pub fn instance(&self, values: &[usize]) -> Option<Term> {
        let is_short = |hole: &Hole| !matches!(hole, Hole::Iterate(_, times) if times.at(values) > MAX_DEPTH as usize / 4);
        let is_in_range = values.len() == self.parameters.len()
            && values.iter().zip(self.least()).all(|(own, least)| (least..1 << 40).contains(own));
        (is_in_range && self.holes.values().all(is_short)).then(|| {
            self.body.transform(&mut |term, args| match term.symbol().and_then(|own| self.holes.get(&own)) {
                Some(Hole::AtLeast(sort, bound)) => Term::at_least(*sort, bound.at(values)),
                Some(Hole::Iterate(f, times)) => power(*f, times.at(values), &args[0]),
                None => term.rebuilt(args),
            })
        })
    }

    /// Values for which the model breaks it. Once a parameter is so large that each bound that has it
    /// fails, and each iterate that has it is past all tails, the instances repeat with the lengths of the cycles.
    pub fn violation(&self, model: &Model, budget: &Budget) -> Limited<Option<Vec<usize>>> {
        let (least, mut counts) = (self.least(), Vec::new());
        for (parameter, &from) in least.iter().enumerate() {
            let (mut settled, mut period) = (from, 1);
            for hole in self.holes.values() {
                let (Hole::AtLeast(_, linear) | Hole::Iterate(_, linear)) = hole;
                let sort = match hole {
                    Hole::AtLeast(sort, _) => *sort,
                    Hole::Iterate(f, _) => f.range,
                };
                settled = settled.max(linear.reaches(parameter, model.sizes.of(sort) + 1));
                if let (Hole::Iterate(f, _), 1..) = (hole, linear.factors[parameter]) {
                    period = cycles(&model.tables[f]).try_fold(period, lcm).ok_or(Stop::Effort)?;
                }
            }
            counts.push((settled - from).saturating_add(period));
        }
        let (mut filled, mut offsets) = (model.over(self.symbols()), vec![0; least.len()]);
        loop {
            let values: Vec<usize> = least.iter().zip(&offsets).map(|(a, b)| a + b).collect();
            for (&symbol, hole) in &self.holes {
                let table = match hole {
                    Hole::AtLeast(sort, bound) => vec![u32::from(model.sizes.of(*sort) >= bound.at(&values))],
                    Hole::Iterate(f, times) => composed(&model.tables[f], times.at(&values)),
                };
                budget.spend(20 * table.len() as u64)?;
                filled.tables.insert(symbol, table);
            }
            if !Evaluator::new(&filled, budget).holds(&self.body)? {
                return Ok(Some(values));
            }
            if !advance(&mut offsets, &counts) {
                return Ok(None);
            }
        }
    }

    /// Schemas with no `card` that together say the same where the counted sorts have these sizes; `None` is infinite.
    pub fn at_sizes(&self, sizes: &Map<Sort, Option<usize>>, budget: &Budget) -> Limited<Vec<Schema>> {
        let least = self.least();
        let settled = |parameter: usize| {
            let bounds = self.holes.values().filter_map(|hole| match hole {
                Hole::AtLeast(sort, bound) => Some(bound.reaches(parameter, sizes[sort]? + 1)),
                Hole::Iterate(..) => None,
            });
            bounds.fold(least[parameter], usize::max)
        };
        // Each parameter has one value below that point, or else ranges from it on.
        let settled: Vec<usize> = (0..least.len()).map(settled).collect();
        let counts: Vec<usize> = settled.iter().zip(&least).map(|(a, b)| a - b + 1).collect();
        let (mut offsets, mut all) = (vec![0; least.len()], Vec::new());
        loop {
            budget.spend(500)?;
            let values: Vec<usize> = least.iter().zip(&offsets).map(|(a, b)| a + b).collect();
            let body = self.body.transform(&mut |term, args| match term
                .symbol()
                .and_then(|own| self.holes.get(&own))
            {
                Some(Hole::AtLeast(sort, bound)) => {
                    Term::truth(sizes[sort].is_none_or(|size| size >= bound.at(&values)))
                }
                _ => term.rebuilt(args),
            });
            let (mut holes, used) = (Map::default(), symbols_of([&body]));
            for (&symbol, hole) in self.holes.iter().filter(|(symbol, _)| used.contains(*symbol)) {
                let Hole::Iterate(f, times) = hole else { continue };
                let factor =
                    |(index, &own): (usize, &usize)| if values[index] == settled[index] { own } else { 0 };
                let factors = times.factors.iter().enumerate().map(factor).collect();
                holes.insert(
                    symbol,
                    Hole::Iterate(*f, Linear { constant: times.at(&values) as i64, factors }),
                );
            }
            let parameters = self.parameters.iter().map(|(name, _)| (name.clone(), 0)).collect();
            all.extend((!body.is_true()).then(|| Schema {
                name: self.name.clone(),
                parameters,
                body,
                holes,
            }));
            if !advance(&mut offsets, &counts) {
                return Ok(all);
            }
        }
    }

    /// Finitely many sentences with the same models, once their new relations are forgotten. For each
    /// parameter, a relation holds of some elements and all their later iterates; the schema then
    /// speaks of every tuple in it. With `exact`, the sentences say more about that relation.
    /// `None` if there is a `card`, or an iterate is of a variable that is not universal at the top.
    pub fn unfolded(&self, exact: bool) -> Option<Vec<Term>> {
        let (mut variables, mut body) = (Vec::new(), self.body.clone());
        if body.op == Op::And {
            let parts =
                body.args.iter().map(|part| Schema { body: part.clone(), ..self.clone() }.unfolded(exact));

            return parts.collect::<Option<Vec<_>>>().map(|all| all.concat());
        }
        while let Some((true, own)) = body.binder() {
            variables.extend(own);
            body = body.args[0].clone();
        }
        let (mut steps, mut is_plain) = (Map::<Symbol, (usize, Symbol, usize)>::default(), true);
        // Each iterate becomes a fixed one, under a step symbol for each of its parameters.
        body = body.transform(&mut |term, args| match term.symbol().and_then(|own| self.holes.get(&own)) {
            Some(Hole::Iterate(f, times))
                if times.at(&self.least()).max(times.factors.iter().sum()) <= 1000 =>
            {
                let factors = times.factors.iter().enumerate().filter(|(_, factor)| **factor > 0);
                factors.fold(power(*f, times.at(&self.least()), &args[0]), |inner, (parameter, &factor)| {
                    let known =
                        steps.iter().find(|(_, own)| **own == (parameter, *f, factor)).map(|(step, _)| *step);
                    let step = known.unwrap_or_else(|| Symbol::fresh("step", &f.domain, f.range));
                    steps.insert(step, (parameter, *f, factor));
                    step.of([&inner])
                })
            }
            hole => {
                is_plain &= hole.is_none();
                term.rebuilt(args)
            }
        });
        let step = |term: &Term| steps.get(&term.symbol()?).copied();
        let (mut sentences, mut guards) = (Vec::new(), Vec::new());
        while let Some((parameter, ..)) = subterms([&body]).iter().find_map(step) {
            let all: Vec<Term> = subterms([&body])
                .into_iter()
                .filter(|own| step(own).is_some_and(|own| own.0 == parameter))
                .collect();
            let starts: Vec<Term> = all.iter().map(|own| own.args[0].clone()).collect();
            let is_inner =
                |own: &Term| step(own).is_some() || own.unbound.iter().any(|v| !variables.contains(v));
            if subterms(&starts).iter().any(is_inner) {
                return None;
            }
            let moves: Vec<(Symbol, usize)> =
                all.iter().filter_map(step).map(|(_, f, times)| (f, times)).collect();
            let ends: Vec<Symbol> = all.iter().map(|own| Symbol::bound("y", own.sort)).collect();
            let (reaches, laws) = reachability(&moves, exact);
            sentences.extend(laws);
            guards.push(Term::app(reaches, starts.into_iter().chain(terms_of(&ends))));
            body = body.transform(&mut |term, args| {
                all.iter()
                    .position(|own| own == term)
                    .map_or_else(|| term.rebuilt(args), |at| ends[at].term())
            });
            variables.extend(ends);
        }
        sentences.push(Term::forall(&variables, Term::or(guards.iter().map(Term::not).chain([body]))));
        is_plain.then_some(sentences)
    }
}

/// The relation between elements and where these moves, all made equally often, take them; and some of its laws.
fn reachability(moves: &[(Symbol, usize)], exact: bool) -> (Symbol, Vec<Term>) {
    let sorts: Vec<Sort> = moves.iter().map(|(f, _)| f.range).collect();
    // No name that a user can write has a backquote, so different moves give different names.
    let each =
        moves.iter().map(|&(f, times)| if times == 1 { f.name.clone() } else { format!("{f}``{times}") });
    let name = format!("reaches_{}", crate::util::join(each, "`"));
    let reaches = Symbol::reserved(&name, &sorts.repeat(2), Sort::bool());
    let [x, y, z] = ["x", "y", "z"].map(|stem| {
        let variable = |(index, &sort): (usize, &Sort)| {
            Symbol::canonical(&format!("{stem}{}", "'".repeat(index)), sort).term()
        };
        sorts.iter().enumerate().map(variable).collect::<Vec<_>>()
    });
    let of = |from: &[Term], to: &[Term]| Term::app(reaches, [from, to].concat());
    let next: Vec<Term> = moves.iter().zip(&x).map(|(&(f, times), own)| power(f, times, own)).collect();
    let mut laws =
        vec![of(&x, &x), of(&x, &next), Term::or([of(&x, &y).not(), of(&y, &z).not(), of(&x, &z)])];
    let same = Term::and(x.iter().zip(&y).map(|(a, b)| a.equals(b)));
    laws.extend(exact.then(|| Term::or([of(&x, &y).not(), same, of(&next, &y)])));
    (reaches, laws.iter().map(Term::closed).collect())
}

/// The table of a unary function applied so many times.
fn composed(table: &[u32], mut times: usize) -> Vec<u32> {
    let (mut result, mut square): (Vec<u32>, _) = ((0..table.len() as u32).collect(), table.to_vec());
    while times > 0 {
        if times % 2 == 1 {
            result = result.iter().map(|&own| square[own as usize]).collect();
        }
        (square, times) = (square.iter().map(|&own| square[own as usize]).collect(), times / 2);
    }
    result
}

/// The lengths of a unary function's cycles.
fn cycles(table: &[u32]) -> impl Iterator<Item = usize> {
    let mut seen = vec![false; table.len()];
    composed(table, table.len()).into_iter().filter_map(move |start| {
        let walk = std::iter::successors(Some(start), |&own| Some(table[own as usize]));
        Some(walk.take_while(|&own| !std::mem::replace(&mut seen[own as usize], true)).count())
            .filter(|&length| length > 0)
    })
}
