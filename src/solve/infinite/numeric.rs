//! Infinite models, found by reading each symbol as a simple piece of arithmetic.
//!
//! `<` might be the order of the rationals and `s` the successor on the naturals. Each quantified
//! clause is proved valid under the reading, and the ground ones are then solved.

use crate::budget::{Budget, Limited};
use crate::logic::builtin::Domain;
use crate::logic::clause::clausify;
use crate::logic::term::{symbols_of, terms_of};
use crate::logic::theory::Translation;
use crate::logic::valuation::Definition;
use crate::logic::{Builtin, Clause, Meaning, Op, Problem, Rational, Sort, Symbol, Term, Valuation};
use crate::proof::{Argument, Interpretation};
use crate::solve::proving::expand;
use crate::solve::sat::Lit;
use crate::solve::smt::Smt;
use crate::testing::{self, Fault};
use crate::util::{Map, Set};

const MOST_SYMBOLS: usize = 10;

/// A model in which every sort is infinite. `problem` must have no built-in theories.
pub fn infinite_model(problem: &Problem, budget: &Budget) -> Limited<Option<Argument>> {
    let (expanded, expansion) = expand(problem, |_| false, budget)?;
    let mut clauses = clausify(&expanded.sentences, budget)?;
    clauses.sort_by_cached_key(|clause| (clause.is_ground(), symbols_of(clause.atoms()).len()));
    let symbols = symbols_of(clauses.iter().filter(|clause| !clause.is_ground()).flat_map(Clause::atoms));
    if symbols.len() > MOST_SYMBOLS {
        return Ok(None);
    }
    for (domain, natural) in [(Domain::Ints, true), (Domain::Reals, false), (Domain::Ints, false)] {
        let numbers = Builtin::arithmetic(Sort::named("number").twin(), domain);
        let rename = |old: Symbol| {
            let range = if old.is_predicate() { old.range } else { numbers.sort };
            (old, Symbol::fresh(old.name(), &vec![numbers.sort; old.arity()], range))
        };
        let mut search = Search {
            renamed: symbols_of(&expanded.sentences).into_iter().map(rename).collect(),
            clauses: &clauses,
            symbols: &symbols,
            numbers,
            natural,
            readings: Map::default(),
            budget,
        };
        if let Some(valuation) = search.extend()? {
            // A symbol that only ground clauses mention has the table that was found for them.
            let reading = |symbol: Symbol| match search.readings.get(&symbol) {
                Some((parameters, body)) => Definition { parameters: parameters.clone(), body: body.clone() },
                None => valuation.spelled_out(search.renamed[&symbol]).expect("a symbol over numbers"),
            };
            let readings = search.renamed.keys().map(|&symbol| (symbol, reading(symbol))).collect();
            let model = Interpretation { sort: search.numbers.sort, domain, natural, readings };
            return Ok(Some(Argument::Expanded(expansion, Argument::Interpretation(model).into())));
        }
    }
    Ok(None)
}

struct Search<'a> {
    clauses: &'a [Clause],
    symbols: &'a Set<Symbol>,
    /// Each symbol, with every sort read as the numbers.
    renamed: Map<Symbol, Symbol>,
    numbers: Builtin,
    natural: bool,
    readings: Map<Symbol, (Vec<Symbol>, Term)>,
    budget: &'a Budget,
}

impl Search<'_> {
    /// Reads the remaining symbols, and returns values for the ground clauses.
    fn extend(&mut self) -> Limited<Option<Valuation>> {
        let skipped = usize::from(testing::injects(self.budget, Fault::SkippedAxiom));
        // A clause is due once its last symbol has a reading, and at the start if it has none.
        for clause in self.clauses.iter().filter(|clause| !clause.is_ground()).skip(skipped) {
            let used = symbols_of(clause.atoms());
            let needed = self.symbols.iter().rposition(|own| used.contains(own)).map_or(0, |last| last + 1);
            if needed == self.readings.len() && self.satisfiable(&self.read(&clause.body()).not())?.is_some()
            {
                return Ok(None);
            }
        }
        let Some(&symbol) = self.symbols.get_index(self.readings.len()) else {
            let ground = self
                .clauses
                .iter()
                .filter(|clause| clause.is_ground())
                .map(|clause| self.read(&clause.body()));
            return self.satisfiable(&Term::and(ground));
        };
        let variables: Vec<Symbol> =
            symbol.parameters().iter().map(|v| Symbol::bound(v.name(), self.numbers.sort)).collect();

        for body in self.candidates(symbol, &terms_of(&variables)) {
            self.readings.insert(symbol, (variables.clone(), body));
            if let Some(valuation) = self.extend()? {
                return Ok(Some(valuation));
            }
            self.readings.pop();
        }
        Ok(None)
    }

    /// On the naturals, each candidate keeps natural arguments natural.
    fn candidates(&self, symbol: Symbol, args: &[Term]) -> Vec<Term> {
        let number = |n: Rational| Term::num(n, self.numbers.sort);
        let binary = |meaning, a: &Term, b: &Term| self.numbers.symbol(meaning).of([a, b]);
        let (zero, one, two) = (number(0.into()), number(1.into()), number(2.into()));
        let (less, next) =
            (|a: &Term, b: &Term| binary(Meaning::Less, a, b), |a: &Term| binary(Meaning::Add, a, &one));
        let previous = |a: &Term| {
            let plain = binary(Meaning::Subtract, a, &one);
            if self.natural { less(&zero, a).ite(&plain, &zero) } else { plain }
        };
        let mut found = match (symbol.is_predicate(), args) {
            (true, [x]) => vec![x.equals(&zero), less(&zero, x), less(x, &zero), less(x, &zero).not()],
            (true, [x, y]) => vec![
                less(x, y),
                less(y, x),
                less(y, x).not(),
                less(x, y).not(),
                next(x).equals(y),
                next(y).equals(x),
                x.equals(y),
                x.differs(y),
            ],
            (true, [x, y, z]) => vec![
                Term::and([less(x, y), less(y, z)]),
                Term::or([Term::and([less(x, y), less(y, z)]), Term::and([less(z, y), less(y, x)])]),
            ],
            (false, [x]) => vec![
                next(x),
                previous(x),
                x.clone(),
                binary(Meaning::Multiply, &two, x),
                next(&binary(Meaning::Multiply, &two, x)),
            ],
            (false, [x, y]) => {
                let (sum, least, most) =
                    (binary(Meaning::Add, x, y), less(x, y).ite(x, y), less(x, y).ite(y, x));
                vec![next(&sum), sum, previous(&least), next(&most), least, most, x.clone(), y.clone()]
            }
            _ => Vec::new(),
        };
        match (symbol.is_predicate(), args) {
            (true, _) => found.extend([false, true].map(Term::truth)),
            (false, [x]) if !self.natural => {
                found.extend([self.numbers.symbol(Meaning::Negate).of([x]), zero])
            }
            (false, [x, y]) if self.numbers.domain == Domain::Reals => {
                found.push(binary(
                    Meaning::Multiply,
                    &number(Rational::Small(1, 2)),
                    &binary(Meaning::Add, x, y),
                ));
            }
            _ => found.extend([zero, one, two]),
        }
        found
    }

    /// The formula in arithmetic, its variables as constants. Symbols without a reading stay free.
    fn read(&self, formula: &Term) -> Term {
        let sort = |old: Sort| if old.is_bool() { old } else { self.numbers.sort };
        let renamed = |old: Symbol| self.renamed[&old];
        let readings: Map<Symbol, &(Vec<Symbol>, Term)> =
            self.readings.iter().map(|(&old, reading)| (renamed(old), reading)).collect();
        Translation::new(&sort, &renamed).term(formula).transform(&mut |term, args| match &term.op {
            Op::AtLeast(..) => Term::truth(true),
            Op::Var(variable) => Symbol::fresh(variable.name(), &[], self.numbers.sort).term(),
            Op::App(symbol) if readings.contains_key(symbol) => {
                readings[symbol].1.substitute(&readings[symbol].0, &args)
            }
            _ => term.rebuilt(args),
        })
    }

    fn satisfiable(&self, formula: &Term) -> Limited<Option<Valuation>> {
        let mut smt = Smt::new(std::slice::from_ref(&self.numbers));
        self.budget.spend(2000)?;
        smt.assert(Lit::TRUE, formula, self.budget)?;
        for term in crate::logic::term::subterms([formula]).iter().filter(|_| self.natural) {
            if term.symbol().is_some_and(|s| !s.is_predicate() && smt.builtins.meaning(s).is_none()) {
                let negative = self.numbers.symbol(Meaning::Less).of([term, &Term::num(0, term.sort)]);
                smt.assert(Lit::TRUE, &negative.not(), self.budget)?;
            }
        }
        Ok(smt.check(&[], self.budget)?.then_some(smt.valuation))
    }
}
