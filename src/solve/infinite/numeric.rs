//! Infinite models, found by reading each symbol as a simple piece of arithmetic.
//!
//! `<` might be the order of the rationals and `s` the successor on the naturals. Each quantified
//! clause is proved valid under the reading, and the ground ones are then solved.

use crate::budget::{Budget, Limited};
use crate::logic::builtin::Domain;
use crate::logic::clause::clausify;
use crate::logic::fragment::Fragment;
use crate::logic::term::{subterms, symbols_of, terms_of};
use crate::logic::theory::Translation;
use crate::logic::valuation::Definition;
use crate::logic::{Builtin, Clause, Meaning, Op, Problem, Rational, Sizes, Sort, Symbol, Term, Valuation};
use crate::proof::{Argument, Interpretation};
use crate::solve::proving::expand;
use crate::solve::sat::Lit;
use crate::solve::smt::Smt;
use crate::testing::{self, Fault};
use crate::util::{Map, Set, choices};

const MOST_SYMBOLS: usize = 10;
const MOST_INSTANCES: usize = 200;

/// With constants for its variables.
fn grounded(formula: &Term) -> Term {
    let constants: Vec<Term> =
        formula.unbound.iter().map(|own| Symbol::fresh(own.name(), &[], own.range).term()).collect();
    formula.substitute(&formula.unbound, &constants)
}

/// A model with the given sizes, in which the sorts of `infinite` are so, and the others too unless
/// `card` bounds them. `problem` must have no built-in theories.
pub fn infinite_model(
    problem: &Problem,
    finite: &Sizes,
    infinite: &[Sort],
    budget: &Budget,
) -> Limited<Option<Argument>> {
    let (expanded, expansion) = expand(problem, |_| false, budget)?;
    let mut clauses = clausify(&expanded.sentences, budget)?;
    clauses.sort_by_cached_key(|clause| (clause.is_ground(), symbols_of(clause.atoms()).len()));
    let symbols = symbols_of(clauses.iter().filter(|clause| !clause.is_ground()).flat_map(Clause::atoms));
    if symbols.len() > MOST_SYMBOLS {
        return Ok(None);
    }
    let caps =
        Fragment::of(&clauses, &problem.sorts).caps.into_iter().filter(|(sort, _)| !infinite.contains(sort));
    let sizes: Sizes = caps.chain(finite.0.clone()).collect();
    if sizes.0.len() == problem.sorts.len() {
        return Ok(None);
    }
    let domains = [(Domain::Ints, true), (Domain::Reals, false), (Domain::Ints, false)];
    for (domain, natural) in domains.into_iter().filter(|(own, _)| sizes.0.is_empty() || *own == Domain::Ints)
    {
        let numbers = Builtin::arithmetic(Sort::named("number").twin(), domain);
        let rename = |old: Symbol| {
            let range = if old.is_predicate() { old.range } else { numbers.sort };
            (old, Symbol::fresh(old.name(), &vec![numbers.sort; old.arity()], range))
        };
        let mut search = Search {
            renamed: symbols_of(&expanded.sentences).into_iter().map(rename).collect(),
            clauses: &clauses,
            symbols: &symbols,
            model: Interpretation {
                sort: numbers.sort,
                domain,
                natural,
                sizes: sizes.clone(),
                readings: Map::default(),
            },
            numbers,
            natural,
            readings: Map::default(),
            budget,
        };
        if let Some(readings) = search.extend()? {
            let model = Interpretation { readings, ..search.model };
            return Ok(Some(Argument::Expanded(expansion, Argument::Interpretation(model.into()).into())));
        }
    }
    Ok(None)
}

struct Search<'a> {
    clauses: &'a [Clause],
    symbols: &'a Set<Symbol>,
    /// Each symbol, with every sort read as the numbers.
    renamed: Map<Symbol, Symbol>,
    model: Interpretation,
    numbers: Builtin,
    natural: bool,
    readings: Map<Symbol, (Vec<Symbol>, Term)>,
    budget: &'a Budget,
}

impl Search<'_> {
    /// Reads the remaining symbols, and returns the readings of all.
    fn extend(&mut self) -> Limited<Option<Map<Symbol, Definition>>> {
        let skipped = usize::from(testing::injects(self.budget, Fault::SkippedAxiom));
        // A clause is due once its last symbol has a reading, and at the start if it has none.
        for clause in self.clauses.iter().filter(|clause| !clause.is_ground()).skip(skipped) {
            let used = symbols_of(clause.atoms());
            let needed = self.symbols.iter().rposition(|own| used.contains(own)).map_or(0, |last| last + 1);
            if needed == self.readings.len() && self.satisfiable(&self.read(&clause.body().not()))?.is_some()
            {
                return Ok(None);
            }
        }
        let Some(&symbol) = self.symbols.get_index(self.readings.len()) else { return self.finish() };
        let variables: Vec<Symbol> =
            symbol.parameters().iter().map(|v| Symbol::bound(v.name(), self.numbers.sort)).collect();

        for body in self.candidates(symbol, &terms_of(&variables)) {
            let inside = Term::and(
                variables.iter().zip(&symbol.domain).map(|(own, &sort)| self.model.inside(&own.term(), sort)),
            );
            if self.model.sizes.0.contains_key(&symbol.range)
                && self
                    .satisfiable(&grounded(&Term::and([
                        inside,
                        self.model.inside(&body, symbol.range).not(),
                    ])))?
                    .is_some()
            {
                continue;
            }
            self.readings.insert(symbol, (variables.clone(), body));
            if let Some(valuation) = self.extend()? {
                return Ok(Some(valuation));
            }
            self.readings.pop();
        }
        Ok(None)
    }

    /// Solves the ground clauses; if need be, with one function changed at the points that they name.
    fn finish(&mut self) -> Limited<Option<Map<Symbol, Definition>>> {
        let (ground, open): (Vec<&Clause>, Vec<&Clause>) =
            self.clauses.iter().partition(|own| own.is_ground());
        let named: Vec<Term> = subterms(ground.iter().flat_map(|own| own.atoms()))
            .into_iter()
            .filter(|own| !own.sort.is_bool())
            .collect();
        let patchable =
            symbols_of(&named).into_iter().filter(|own| own.is_function() && self.readings.contains_key(own));
        for patched in [None].into_iter().chain(patchable.map(Some)).collect::<Vec<_>>() {
            let (readings, mut facts) =
                (self.readings.clone(), Vec::from_iter(ground.iter().map(|own| own.body())));
            let about =
                open.iter().filter(|own| patched.is_some_and(|f| symbols_of(own.atoms()).contains(&f)));
            for clause in about.clone() {
                let terms: Vec<Vec<Term>> = clause
                    .variables()
                    .iter()
                    .map(|x| named.iter().filter(|own| own.sort == x.range).cloned().collect())
                    .collect();
                facts.extend(
                    choices(&terms)
                        .take(MOST_INSTANCES)
                        .map(|own| clause.body().substitute(&clause.variables(), &own)),
                );
            }
            let default = patched.and_then(|f| self.readings.shift_remove(&f));
            let found = self.satisfiable(&self.read(&Term::and(facts)));
            self.readings = readings.clone();
            let Some(mut valuation) = found? else { continue };
            if let Some((f, (parameters, body))) = patched.zip(default) {
                valuation.definitions.insert(self.renamed[&f], Definition { parameters, body });
                let own = valuation.spelled_out(self.renamed[&f]).expect("a symbol over numbers");
                self.readings[&f] = (own.parameters, own.body);
            }
            let broken = about
                .map(|clause| self.satisfiable(&self.read(&clause.body().not())))
                .find(|own| !matches!(own, Ok(None)));
            let all = std::mem::replace(&mut self.readings, readings);
            if broken.transpose()?.is_none() {
                // A symbol that only ground clauses mention has the table that was found for them.
                let reading = |symbol: Symbol| match all.get(&symbol) {
                    Some((parameters, body)) => {
                        Definition { parameters: parameters.clone(), body: body.clone() }
                    }
                    None => valuation.spelled_out(self.renamed[&symbol]).expect("a symbol over numbers"),
                };
                return Ok(Some(self.renamed.keys().map(|&symbol| (symbol, reading(symbol))).collect()));
            }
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
        let sized = formula.transform(&mut |term, args| match &term.op {
            Op::AtLeast(own, n) => Term::truth(self.model.sizes.0.get(own).is_none_or(|size| size >= n)),
            _ => term.rebuilt(args),
        });
        let mut translation = Translation::new(&sort, &renamed);
        // What has no reading yet must still be an element of its sort.
        let is_open = |own: &Term| {
            !own.sort.is_bool() && own.symbol().is_none_or(|symbol| !self.readings.contains_key(&symbol))
        };
        let inside: Vec<Term> = subterms([&sized])
            .iter()
            .filter(|own| is_open(own))
            .map(|own| self.model.inside(&translation.term(own), own.sort))
            .collect();
        grounded(&Term::and(inside.into_iter().chain([translation.term(&sized)])).transform(
            &mut |term, args| match &term.op {
                Op::App(symbol) if readings.contains_key(symbol) => {
                    readings[symbol].1.substitute(&readings[symbol].0, &args)
                }
                _ => term.rebuilt(args),
            },
        ))
    }

    fn satisfiable(&self, formula: &Term) -> Limited<Option<Valuation>> {
        let mut smt = Smt::new(std::slice::from_ref(&self.numbers));
        self.budget.spend(2000)?;
        smt.assert(Lit::TRUE, formula, self.budget)?;
        Ok(smt.check(&[], self.budget)?.then_some(smt.valuation))
    }
}
