//! Facts that hold in finite models only. They prove that there is no finite model, and give
//! smoothness recipes the elements that they need.

use super::decide::{entails, refutes};
use crate::budget::{Budget, Limited, MS};
use crate::logic::term::variables;
use crate::logic::{Grounds, Kind, Obligation, Problem, Sort, Step, Symbol, Term};
use crate::util::prose_list;

const EFFORT: u64 = 8 * MS;
const MOST_CANDIDATES: usize = 60;

/// Where `premise` holds and the sort is finite, so does `conclusion`.
#[derive(Clone)]
pub struct Fact {
    pub text: String,
    pub premise: Term,
    pub conclusion: Term,
}

impl Fact {
    pub fn step(&self) -> Step {
        Step::new("finiteness", format!("in a finite model, {}", self.text))
            .showing([self.conclusion.clone()])
    }
}

/// The facts about `sorts` whose premises the problem entails.
pub fn facts(problem: &Problem, sorts: &[Sort], budget: &Budget) -> Limited<Vec<Fact>> {
    let symbols: Vec<Symbol> =
        problem.constrained().into_iter().filter(|symbol| symbol.kind != Kind::Internal).collect();
    let (mut proved, mut premises) = (Vec::new(), crate::util::HashMap::default());
    for fact in sorts.iter().flat_map(|&sort| candidates(&symbols, sort)).take(MOST_CANDIDATES) {
        if !premises.contains_key(&fact.premise) {
            premises.insert(fact.premise.clone(), entails(problem, &fact.premise, EFFORT, budget)?);
        }
        if premises[&fact.premise] {
            proved.push(fact);
        }
    }
    Ok(proved)
}

pub fn associativity(operation: Symbol) -> Term {
    let [x, y, z] = variables(operation.range);
    operation.of([&operation.of([&x, &y]), &z]).equals(&operation.of([&x, &operation.of([&y, &z])])).closed()
}

/// `e` is an identity for `a` and `b`, and `a * b = e`. In a finite semigroup, `b * a = e` follows.
pub fn one_sided_inverses(operation: Symbol, [a, b, e]: [&Term; 3]) -> Term {
    let products = [(e, e, e), (e, a, a), (a, e, a), (e, b, b), (b, e, b), (a, b, e)];
    Term::and(products.map(|(x, y, z)| operation.of([x, y]).equals(z)))
}

fn candidates(symbols: &[Symbol], sort: Sort) -> Vec<Fact> {
    let [x, y, z] = variables(sort);
    let exists = |v: &Term, body| Term::exists(&v.unbound, body);
    let forall = |v: &Term, body| Term::forall(&v.unbound, body);
    let mut facts = Vec::new();
    let mut fact = |text: String, premise: Term, conclusion: Term| {
        facts.push(Fact { text, premise: premise.closed(), conclusion: conclusion.closed() })
    };
    for &relation in symbols.iter().filter(|symbol| symbol.is_relation_on(sort)) {
        let transitive =
            Term::and([relation.of([&x, &y]), relation.of([&y, &z])]).implies(&relation.of([&x, &z]));
        for (flipped, extreme) in [(false, "maximal"), (true, "minimal")] {
            let r = |a: &Term, b: &Term| if flipped { relation.of([b, a]) } else { relation.of([a, b]) };
            let top =
                Term::and([Term::or([x.equals(&y), r(&x, &y)]), forall(&z, r(&y, &z).implies(&r(&z, &y)))]);
            fact(
                format!("the transitive relation `{relation}` has {extreme} elements"),
                transitive.clone(),
                exists(&y, top),
            );
            if !flipped {
                let [m] = variables(sort);
                let last = forall(&z, Term::and([r(&m, &z), r(&z, &y)]).implies(&r(&z, &m)));
                let covered = exists(&m, Term::and([Term::or([x.equals(&m), r(&x, &m)]), r(&m, &y), last]));
                fact(
                    format!("the transitive relation `{relation}` has a last element before any other"),
                    transitive.clone(),
                    r(&x, &y).implies(&covered),
                );
            }
            let injective = Term::and([r(&x, &z), r(&y, &z)]).implies(&x.equals(&y));
            let functional = Term::and([r(&z, &x), r(&z, &y)]).implies(&x.equals(&y));
            let (total, onto) = (exists(&y, r(&x, &y)).closed(), exists(&y, r(&y, &x)).closed());
            fact(
                format!("`{relation}` is one-to-one, so if it is total it is onto"),
                injective,
                total.implies(&Term::and([onto, functional.closed()])),
            );
        }
    }
    let constants: Vec<Term> =
        symbols.iter().filter(|s| s.is_constant() && s.range == sort).take(4).map(|s| s.term()).collect();
    let mut images: Vec<Term> = Vec::new();
    for &f in symbols.iter().filter(|symbol| symbol.is_function() && symbol.range == sort) {
        for position in (0..f.arity()).filter(|&position| f.domain[position] == sort) {
            let mut args = crate::logic::term::terms_of(&f.parameters());
            args[position] = x.clone();
            images.push(Term::app(f, args));
            let section = |other: &Term| if position == 0 { f.of([&x, other]) } else { f.of([other, &x]) };
            images.extend(constants.iter().filter(|_| f.is_operation(2)).map(section));
        }
        if f.is_operation(2) {
            let idempotent = exists(&x, f.of([&x, &x]).equals(&x));
            fact(format!("the semigroup `{f}` has an idempotent"), associativity(f), idempotent);
            let inverses = one_sided_inverses(f, [&x, &y, &z]).implies(&f.of([&y, &x]).equals(&z));
            fact(format!("a one-sided inverse under `{f}` is two-sided"), associativity(f), inverses);
        }
    }
    // A function into another sort and one back make a map on this sort.
    for &g in symbols.iter().filter(|g| g.is_function() && g.domain == [sort] && g.range != sort) {
        images.extend(
            symbols.iter().filter(|f| f.domain == [g.range] && f.range == sort).map(|f| f.of([&g.of([&x])])),
        );
    }
    for image in images {
        let injective =
            image.equals(&image.substitute(&x.unbound, std::slice::from_ref(&y))).implies(&x.equals(&y));
        let onto = exists(&x, image.equals(&z));
        fact(format!("the injection `{image}` is onto"), injective.clone(), onto.clone());
        fact(format!("the surjection `{image}` is one-to-one"), onto, injective);
    }
    facts
}

/// A proof that one of `sorts` is always infinite, where that takes no search.
pub fn plainly_infinite(problem: &Problem, sorts: &[Sort], budget: &Budget) -> Limited<Option<Grounds>> {
    for &sort in sorts {
        if let Some(builtin) = problem.infinite_by(sort) {
            return Ok(Some(Grounds::because(format!(
                "the {} of sort {sort} are infinitely many",
                builtin.keyword()
            ))));
        }
        if let Some(less) = super::local::dense_order_on(problem, sort, budget)? {
            let [x, y] = variables(sort);
            let last = Term::exists(&x.unbound, Term::forall(&y.unbound, less.of([&x, &y]).not()));
            let grounds = Grounds::because(format!("`{less}` is a strict order with no last element"));
            return Ok(Some(grounds.obliges(Obligation::unsat(
                "the order has no last element, as a finite one would",
                problem.with([last]),
            ))));
        }
    }
    Ok(None)
}

/// A proof that no model is finite in all of `sorts`, if one is found within `effort` ticks.
pub fn no_finite_model(
    problem: &Problem,
    sorts: &[Sort],
    effort: u64,
    budget: &Budget,
) -> Limited<Option<Grounds>> {
    if let Some(grounds) = plainly_infinite(problem, sorts, budget)? {
        return Ok(Some(grounds));
    }
    let facts = facts(problem, sorts, budget)?;
    let with = |facts: &[Fact]| problem.with(facts.iter().map(|fact| fact.conclusion.clone()));
    let mut needed = None;
    // One fact is usually enough, and easier to use without the others.
    for attempt in facts.chunks(1).chain((facts.len() > 1).then_some(&facts[..])) {
        if needed.is_none()
            && refutes(&with(attempt), if attempt.len() > 1 { effort } else { effort / 4 }, budget)?
        {
            needed = Some(attempt);
        }
    }
    Ok(needed.map(|facts| {
        let reason = format!(
            "in a finite model {}, which the axioms rule out",
            prose_list(facts.iter().map(|fact| &fact.text), "and")
        );
        let mut grounds = Grounds::because(reason)
            .obliges(Obligation::unsat("the axioms contradict these facts about finite models", with(facts)));
        grounds.rest_on(problem, facts);
        grounds
    }))
}

impl Grounds {
    /// Adds the steps and the obligations for using `facts`.
    pub fn rest_on(&mut self, problem: &Problem, facts: &[Fact]) {
        for fact in facts {
            self.steps.push(fact.step());
            self.obligations.push(Obligation::unsat(
                format!("the premise of: {}", fact.text),
                problem.with([fact.premise.not()]),
            ));
        }
    }
}
