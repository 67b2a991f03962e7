//! Models of equational axioms in which each operation is a linear form over a small commutative ring.

use crate::budget::{Budget, Limited};
use crate::effort;
use crate::logic::clause::atoms;
use crate::logic::term::symbols_of;
use crate::logic::{Clause, Model, Op, Problem, Symbol, Term, eval};
use crate::util::{Set, advance, tuples};

const LARGEST_RING: usize = 64;

/// The polynomials in t modulo `base`, where t to the power `degree` is the element `top`. An element is a number in that base.
#[derive(Clone, Copy)]
struct Ring {
    base: usize,
    degree: u32,
    top: usize,
}

impl Ring {
    fn size(self) -> usize {
        self.base.pow(self.degree)
    }

    /// `a + times * b`
    fn add(self, a: usize, times: usize, b: usize) -> usize {
        let places = (0..self.degree).map(|own| self.base.pow(own));
        places.map(|place| (a / place + times * (b / place)) % self.base * place).sum()
    }

    fn multiply(self, a: usize, b: usize) -> usize {
        (0..self.degree).rev().fold(0, |product, place| {
            let shifted =
                self.add(product * self.base % self.size(), product * self.base / self.size(), self.top);
            self.add(shifted, a / self.base.pow(place) % self.base, b)
        })
    }
}

/// A term with its symbols and variables numbered.
enum Form {
    Variable(usize),
    Call(usize, Vec<Form>),
}

impl Form {
    fn of(term: &Term, symbols: &Set<Symbol>, variables: &[Symbol]) -> Form {
        match term.symbol().and_then(|own| symbols.get_index_of(&own)) {
            Some(at) => {
                Form::Call(at, term.args.iter().map(|arg| Form::of(arg, symbols, variables)).collect())
            }
            None => Form::Variable(variables.iter().take_while(|&&own| term.variable() != Some(own)).count()),
        }
    }
}

/// A clause: the number of its variables, and the sides and sign of each literal.
type Law = (usize, Vec<(Form, Form, bool)>);

/// A search that can be resumed after a stop.
pub struct Linear {
    problem: Problem,
    symbols: Set<Symbol>,
    /// By the number of symbols that they need.
    due: Vec<Vec<Law>>,
    /// The next is last.
    rings: Vec<Ring>,
}

struct Forms {
    ring: Ring,
    size: usize,
    sums: Vec<u8>,
    products: Vec<u8>,
    /// For each symbol a factor for each argument, and then a constant.
    factors: Vec<Vec<usize>>,
}

impl Forms {
    fn apply(&self, symbol: usize, args: impl Iterator<Item = usize>) -> usize {
        let terms = args
            .chain([1])
            .zip(&self.factors[symbol])
            .map(|(arg, factor)| self.products[arg * self.size + factor]);
        terms.fold(0, |sum, term| self.sums[sum * self.size + usize::from(term)].into())
    }

    /// Where variable `one` is 1 and every other is 0.
    fn value(&self, form: &Form, one: usize) -> usize {
        match form {
            Form::Call(symbol, args) => self.apply(*symbol, args.iter().map(|arg| self.value(arg, one))),
            Form::Variable(own) => usize::from(*own == one),
        }
    }

    /// An equation between linear forms holds everywhere if it does at these points.
    fn may_hold(&self, (variables, literals): &Law) -> bool {
        (0..=*variables).all(|one| {
            literals.iter().any(|(a, b, sign)| (self.value(a, one) == self.value(b, one)) == *sign)
        })
    }
}

impl Linear {
    pub fn new(problem: &Problem, clauses: &[Clause]) -> Option<Linear> {
        let mut symbols = symbols_of(atoms(clauses));
        let is_algebra =
            problem.sorts.len() == 1 && atoms(clauses).all(|own| own.op == Op::Eq && own.depth < 12);
        if !is_algebra || symbols.len() >= 100 || symbols.iter().any(|own| own.arity() > 3) {
            return None;
        }
        symbols.sort_by_key(|own| own.arity() == 0);
        let mut due: Vec<Vec<Law>> = (0..=symbols.len()).map(|_| Vec::new()).collect();
        for clause in clauses {
            let last = symbols_of(clause.atoms()).iter().filter_map(|own| symbols.get_index_of(own)).max();
            let variables = clause.variables();
            let side = |atom: &Term, at: usize| Form::of(&atom.args[at], &symbols, &variables);
            let literals =
                clause.literals.iter().map(|own| (side(&own.atom, 0), side(&own.atom, 1), own.positive));
            due[last.map_or(0, |own| own + 1)].push((variables.len(), literals.collect()));
        }
        let mut rings: Vec<Ring> = (3..=LARGEST_RING).map(|base| Ring { base, degree: 1, top: 0 }).collect();
        for (base, degree) in [(2, 2), (2, 3), (3, 2), (2, 4), (4, 2), (5, 2), (3, 3), (2, 5), (7, 2)] {
            rings.extend((0..usize::pow(base, degree)).map(|top| Ring { base, degree, top }));
        }
        rings.sort_by_key(|ring| std::cmp::Reverse((ring.size(), ring.degree)));
        Some(Linear { problem: problem.clone(), symbols, due, rings })
    }

    pub fn resume(&mut self, budget: &Budget) -> Limited<Option<Model>> {
        while let Some(&ring) = self.rings.last() {
            let size = ring.size();
            // A ring is not worth losing to the end of a turn.
            let own = budget.fork();
            let table = |entry: &dyn Fn(usize, usize) -> usize| {
                (0..size * size).map(|at| entry(at / size, at % size) as u8).collect()
            };
            let (sums, products) = (table(&|a, b| ring.add(a, 1, b)), table(&|a, b| ring.multiply(a, b)));
            let mut forms = Forms { ring, size, sums, products, factors: Vec::new() };
            let found = own
                .turn(effort::FACT / u64::from(ring.degree).pow(3), |budget| self.extend(&mut forms, budget))?
                .flatten();
            self.rings.pop();
            if found.is_some() {
                return Ok(found);
            }
            budget.spend(own.spent() + 3 * (size as u64 * u64::from(ring.degree)).pow(2))?;
        }
        Ok(None)
    }

    fn extend(&self, forms: &mut Forms, budget: &Budget) -> Limited<Option<Model>> {
        let depth = forms.factors.len();
        budget.spend(3 + 5 * self.due[depth].len() as u64)?;
        if !self.due[depth].iter().all(|law| forms.may_hold(law)) {
            return Ok(None);
        }
        let Some(next) = self.symbols.get_index(depth) else {
            let mut model = Model::new([(self.problem.sorts[0], forms.size)].into_iter().collect());
            for (at, &symbol) in self.symbols.iter().enumerate() {
                budget.spend(5 * model.sizes.cells(symbol) as u64)?;
                let table =
                    tuples(&model.sizes.domain(symbol)).map(|args| forms.apply(at, args.into_iter()) as u32);
                model.tables.insert(symbol, table.collect());
            }
            let model = model.over(self.problem.symbols.iter().copied());
            return Ok(eval::is_model(&model, &self.problem, budget)?.then_some(model));
        };
        // By a change of units, a constant summand is 0 or 1 in most rings; and small constants tell most forms apart.
        let mut ranges = vec![forms.size; next.arity()];
        ranges.push(if next.arity() == 0 { 3 } else { 2 });
        forms.factors.push(vec![0; ranges.len()]);
        loop {
            // Every ring of polynomials is tried, so t may as well be one of the first factors.
            let is_new = depth > 0 || forms.ring.degree == 1 || forms.factors[0].contains(&forms.ring.base);
            if is_new && let Some(model) = self.extend(forms, budget)? {
                return Ok(Some(model));
            }
            if !advance(&mut forms.factors[depth], &ranges) {
                forms.factors.pop();
                return Ok(None);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rings_are_rings() {
        for ring in
            [(7, 1, 0), (2, 3, 3), (3, 2, 5), (4, 2, 6)].map(|(base, degree, top)| Ring { base, degree, top })
        {
            for own in tuples(&[ring.size(); 3]) {
                let (times, [a, b, c]) = (|a, b| ring.multiply(a, b), [own[0], own[1], own[2]]);
                assert_eq!((times(a, b), times(a, 1)), (times(b, a), a));
                assert_eq!(times(times(a, b), c), times(a, times(b, c)));
                assert_eq!(times(a, ring.add(b, 1, c)), ring.add(times(a, b), 1, times(a, c)));
            }
        }
    }
}
