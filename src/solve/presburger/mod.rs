//! The sizes that a theory's symbol-free axioms and schemas allow, as a set in Presburger arithmetic.
//! No sort is empty, so 0 can stand for an infinite size.

pub mod automaton;
pub mod ring;

use crate::budget::{Budget, Limited, Stop};
use crate::logic::schema::{Hole, Schema};
use crate::logic::spectrum::{FOR_EVER, Spectrum};
use crate::logic::term::symbols_of;
use crate::logic::{Op, Problem, Sort, Symbol, Term};
use crate::proof::Extent;
use crate::util::{HashMap, Set};
use automaton::{Automaton, Space};

const LONGEST_PERIOD: usize = 720;
const MOST_RANGES: usize = 2000;

/// One of three vectors of variables, with a size for each sort.
#[derive(Clone, Copy)]
pub struct Vector(usize);

/// By habit: what a formula needs, a model, and another size.
pub const V: Vector = Vector(0);
pub const M: Vector = Vector(1);
pub const K: Vector = Vector(2);

pub struct SizeLogic<'a> {
    pub space: Space<'a>,
    pub sorts: Vec<Sort>,
    problem: &'a Problem,
}

/// Whether no axiom or schema mentions a symbol, and nothing is built in.
pub fn is_symbol_free(problem: &Problem) -> bool {
    problem.builtins.is_empty()
        && symbols_of(&problem.sentences).is_empty()
        && problem.schemas.iter().all(|own| own.symbols().is_empty())
}

/// A sentence about equality alone, as one about `card`: a variable equals an earlier one, or is new if there is room.
fn without_quantifiers(term: &Term, bound: &mut Vec<(Symbol, usize)>, budget: &Budget) -> Limited<Term> {
    budget.spend(20)?;
    if let Some(card) = term.as_card() {
        return Ok(card);
    }
    if let Some((universal, variables)) = term.binder() {
        let (x, rest) = (variables[0], Term::quantified(universal, &variables[1..], term.args[0].clone()));
        let used = bound
            .iter()
            .filter(|(own, _)| own.range == x.range)
            .map(|(_, element)| element + 1)
            .max()
            .unwrap_or(0);
        let mut cases = Vec::new();
        for element in 0..=used {
            bound.push((x, element));
            let case = without_quantifiers(&rest, bound, budget);
            bound.pop();
            let room = Term::at_least(x.range, if element == used { used + 1 } else { 0 });
            cases.push(if universal { room.implies(&case?) } else { Term::and([room, case?]) });
        }
        return Ok(if universal { Term::and(cases) } else { Term::or(cases) });
    }
    let element = |own: &Term| {
        bound
            .iter()
            .rev()
            .find(|(variable, _)| Some(*variable) == own.variable())
            .map(|(_, element)| *element)
    };
    match (&term.op, term.args.iter().map(element).collect::<Option<Vec<_>>>()) {
        (Op::Eq, Some(sides)) => Ok(Term::truth(sides[0] == sides[1])),
        (Op::Distinct, Some(all)) => Ok(Term::truth(all.iter().collect::<Set<_>>().len() == all.len())),
        (Op::Eq | Op::Distinct, None) => {
            let at = term.args.iter().position(|own| own.op == Op::Ite).ok_or(Stop::Effort)?;
            let arm = |index: usize| {
                Term::new(
                    term.op.clone(),
                    [&term.args[..at], &term.args[at].args[index..=index], &term.args[at + 1..]].concat(),
                )
            };
            without_quantifiers(&term.args[at].args[0].ite(&arm(1), &arm(2)), bound, budget)
        }
        _ => Ok(term.rebuilt(
            term.args.iter().map(|own| without_quantifiers(own, bound, budget)).collect::<Limited<_>>()?,
        )),
    }
}

/// A formula's connectives over the automata of its atoms.
fn connect(
    space: Space,
    formula: &Term,
    atom: &dyn Fn(&Term) -> Limited<Automaton>,
    done: &mut HashMap<Term, Automaton>,
) -> Limited<Automaton> {
    if let Some(known) = done.get(formula) {
        return Ok(known.clone());
    }
    let parts =
        formula.args.iter().map(|own| connect(space, own, atom, done)).collect::<Limited<Vec<_>>>()?;
    let result = match (&formula.op, &parts[..]) {
        (Op::Truth(holds), _) => space.constant(*holds)?,
        (Op::Not, [only]) => only.not(),
        (Op::And, _) => space.all(parts.into_iter().map(Ok))?,
        (Op::Or, _) => space.all(parts.iter().map(|own| Ok(own.not())))?.not(),
        (Op::Implies, [a, b]) => space.or(&a.not(), b)?,
        (Op::Iff, [a, b]) => space.combine(a, b, |a, b| a == b)?,
        (Op::Ite, [c, a, b]) => space.or(&space.and(c, a)?, &space.and(&c.not(), b)?)?,
        _ => atom(formula)?,
    };
    done.insert(formula.clone(), result.clone());
    Ok(result)
}

impl<'a> SizeLogic<'a> {
    pub fn new(problem: &'a Problem, budget: &'a Budget) -> SizeLogic<'a> {
        let parameters = problem.schemas.iter().map(|own| own.parameters.len()).max().unwrap_or(0);
        let sorts = Vec::from_iter(problem.sorts.clone());
        SizeLogic { space: Space { variables: 3 * sorts.len() + parameters, budget }, sorts, problem }
    }

    /// The variables of one sort stand together, which keeps comparisons between the vectors small.
    pub fn variable(&self, vector: Vector, sort: Sort) -> usize {
        3 * self.problem.sorts.get_index_of(&sort).expect("a sort of the problem") + vector.0
    }

    /// The vector's sizes are allowed by whatever mentions no symbol.
    pub fn allowed(&self, vector: Vector) -> Limited<Automaton> {
        let sentences = self.problem.sentences.iter().flat_map(Term::conjuncts).filter(|own| {
            symbols_of([own]).is_empty()
                && crate::logic::term::subterms([own]).iter().all(|term| !matches!(term.op, Op::Num(..)))
        });
        let schemas = self.problem.schemas.iter().filter(|own| own.symbols().is_empty());
        self.space.all(
            sentences
                .map(|own| self.sentence(vector, &own, None))
                .chain(schemas.map(|own| self.sentence(vector, &own.body, Some(own)))),
        )
    }

    pub fn sentence(&self, vector: Vector, sentence: &Term, schema: Option<&Schema>) -> Limited<Automaton> {
        let (space, first) = (self.space, 3 * self.sorts.len());
        let atom = |term: &Term| {
            let (sort, constant, factors) =
                match (&term.op, term.symbol().and_then(|own| schema?.holes.get(&own))) {
                    (Op::AtLeast(sort, n), _) => (*sort, *n as i64, &[][..]),
                    (_, Some(Hole::AtLeast(sort, bound))) => (*sort, bound.constant, &bound.factors[..]),
                    _ => return Err(Stop::Effort),
                };
            let summands = factors.iter().enumerate().map(|(index, &own)| (first + index, own as i64));
            let reached = space.at_most(
                &summands.chain([(self.variable(vector, sort), -1)]).collect::<Vec<_>>(),
                -constant,
            )?;
            space.or(&reached, &self.infinite(vector, sort)?)
        };
        let body = connect(
            space,
            &without_quantifiers(sentence, &mut Vec::new(), space.budget)?,
            &atom,
            &mut HashMap::default(),
        )?;
        let least = schema.map_or(Vec::new(), Schema::least);
        let in_range = least
            .iter()
            .enumerate()
            .map(|(index, &own)| space.at_most(&[(first + index, -1)], -(own as i64)));
        Ok(space.exists(first..first + least.len(), space.all(in_range.chain([Ok(body.not())]))?)?.not())
    }

    pub fn infinite(&self, vector: Vector, sort: Sort) -> Limited<Automaton> {
        self.space.at_most(&[(self.variable(vector, sort), 1)], 0)
    }

    pub fn finite(&self, vector: Vector, sorts: &[Sort]) -> Limited<Automaton> {
        self.space.all(sorts.iter().map(|&sort| Ok(self.infinite(vector, sort)?.not())))
    }

    /// `low <= high` in these sorts.
    pub fn below(&self, low: Vector, high: Vector, sorts: &[Sort]) -> Limited<Automaton> {
        let one = |&sort: &Sort| {
            let plain =
                self.space.at_most(&[(self.variable(low, sort), 1), (self.variable(high, sort), -1)], 0)?;
            self.space.or(&self.infinite(high, sort)?, &self.space.and(&plain, &self.finite(low, &[sort])?)?)
        };
        self.space.all(sorts.iter().map(one))
    }

    pub fn same(&self, a: Vector, b: Vector, sorts: &[Sort]) -> Limited<Automaton> {
        self.space.and(&self.below(a, b, sorts)?, &self.below(b, a, sorts)?)
    }

    /// Some sizes for the vector make all parts hold.
    pub fn some(&self, vector: Vector, parts: &[&Automaton]) -> Limited<Automaton> {
        let body = self.space.all(parts.iter().map(|&own| Ok(own.clone())))?;
        self.space.exists(self.sorts.iter().map(|&sort| self.variable(vector, sort)), body)
    }

    /// Picks the least sizes, sort by sort, that the vector has in a set that is not empty, and keeps to them.
    pub fn pick(&self, set: &mut Automaton, vector: Vector, sorts: &[Sort]) -> Limited<Extent> {
        let mut one = |&sort: &Sort| {
            let variable = self.variable(vector, sort);
            let size = self.space.least(set, variable, 1)?;
            *set =
                self.space.and(set, &self.space.between(variable, size.unwrap_or(0), size.unwrap_or(0))?)?;
            Ok((sort, size))
        };
        sorts.iter().map(&mut one).collect()
    }

    /// The members of a set over `V` that no other is below, or with `upward` above. By Dickson's lemma they are finitely many.
    pub fn extremes(&self, set: &Automaton, sorts: &[Sort], upward: bool) -> Limited<Vec<Extent>> {
        let (other, (low, high)) =
            (self.some(V, &[set, &self.same(V, K, &self.sorts)?])?, if upward { (V, K) } else { (K, V) });
        let beaten =
            self.some(K, &[&other, &self.below(low, high, sorts)?, &self.below(high, low, sorts)?.not()])?;
        let (mut rest, mut all) = (self.space.and(set, &beaten.not())?, Vec::new());
        while !rest.is_empty() {
            let own = self.pick(&mut rest.clone(), V, sorts)?;
            let exact = own.iter().map(|(&sort, size)| {
                self.space.between(self.variable(V, sort), size.unwrap_or(0), size.unwrap_or(0))
            });
            rest = self.space.and(&rest, &self.space.all(exact)?.not())?;
            all.push(own);
        }
        Ok(all)
    }

    /// Extents that are together above all allowed sizes that are finite in `wrt`, and above no more than need be.
    pub fn finite_caps(&self, wrt: &[Sort]) -> Limited<Vec<Extent>> {
        let fits =
            self.some(M, &[&self.allowed(M)?, &self.finite(M, wrt)?, &self.below(K, M, &self.sorts)?])?;
        let exceeded =
            self.some(K, &[&self.finite(K, &self.sorts)?, &self.below(K, V, &self.sorts)?, &fits.not()])?;
        self.extremes(&exceeded.not(), &self.sorts, true)
    }

    /// The least bound on the sorts of `wrt` that some allowed sizes keep.
    pub fn least_bound(&self, wrt: &[Sort]) -> Limited<Option<usize>> {
        let bound = self.variable(V, wrt[0]);
        let kept = wrt.iter().map(|&sort| self.space.at_most(&[(self.variable(M, sort), 1), (bound, -1)], 0));
        self.space.least(&self.space.all(kept.chain([self.allowed(M), self.finite(M, wrt)]))?, bound, 1)
    }

    /// The sizes of one sort in a set over `M`.
    pub fn spectrum(&self, set: Automaton, sort: Sort) -> Limited<Spectrum> {
        let (space, x, y, bound) =
            (self.space, self.variable(M, sort), self.variable(K, sort), self.variable(V, sort));
        let set = space
            .exists(self.sorts.iter().filter(|&&own| own != sort).map(|&own| self.variable(M, own)), set)?;
        let mut found = Spectrum { infinite: space.least(&set, x, 0)? == Some(0), ..Spectrum::default() };
        for period in 1..=LONGEST_PERIOD {
            let offset = space.and(
                &space.at_most(&[(x, 1), (y, -1)], period as i64)?,
                &space.at_most(&[(y, 1), (x, -1)], -(period as i64))?,
            )?;
            let later = space.exists([x], space.and(&set, &offset)?)?;
            let here = space.exists([x], space.and(&set, &self.same(M, K, &[sort])?)?)?;
            let differs = space.and(
                &space.combine(&here, &later, |a, b| a != b)?,
                &space.at_most(&[(bound, 1), (y, -1)], 0)?,
            )?;
            let Some(from) = space.least(&space.exists([y], differs)?.not(), bound, 1)? else { continue };
            let mut next = 1;
            while let Some(start) = space.least(&set, x, next)?.filter(|&start| start < from + period) {
                let end =
                    space.least(&set.not(), x, start)?.map_or(FOR_EVER, |gap| gap.min(from + period) - 1);
                found.add(start, end);
                if found.ranges.len() > MOST_RANGES {
                    return Err(Stop::Memory);
                }
                next = end.saturating_add(1).min(from + period);
            }
            return Ok(Spectrum { repeats: (period > 1).then_some((from, period)), ..found });
        }
        Err(Stop::Effort)
    }
}
