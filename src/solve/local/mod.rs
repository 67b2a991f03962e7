//! Recognises axioms that a decision procedure can replace, whatever they are called and however
//! they are phrased: dense orders, and local extensions (Sofronie-Stokkermans).
//!
//! An extension is local if every partial function that obeys its axioms extends to a total one.
//! Instantiating the axioms on the terms present is then complete.

pub mod extension;
pub mod procedure;

use super::instantiation::Instantiator;
use super::proving::proves;
use crate::budget::{Budget, Limited};
use crate::effort::RECOGNITION as EFFORT;
use crate::logic::builtin::dense_order_axioms;
use crate::logic::builtin::{Builtins, Domain};
use crate::logic::clause::clausify;
use crate::logic::term::{sorts_of, subterms, symbols_of, terms_of, variables};
use crate::logic::{Builtin, Kind, Meaning, Op, Problem, Rational, Symbol, Term};
use crate::trace::Shape;
use crate::util::{Map, Set};

/// A function whose axioms need only be instantiated on its own terms.
#[derive(Clone)]
pub struct Local {
    pub function: Symbol,
    pub shape: Shape,
    /// The argument variables of the one or two applications in `body`.
    pub applications: Vec<Vec<Symbol>>,
    pub body: Term,
    /// The sentences that it stands for.
    pub origins: Vec<usize>,
}

/// A problem whose quantified sentences have all been replaced by `true`.
pub struct Reduced {
    pub problem: Problem,
    pub locals: Vec<Local>,
    /// The sentences that a built-in order stands for.
    pub order_origins: Vec<usize>,
}

fn entails_all(premises: &Problem, goals: &[Term], budget: &Budget) -> Limited<bool> {
    for goal in goals {
        if !proves(premises, goal, EFFORT, budget)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The sentences about `less` alone, if they say exactly that it is a dense order without endpoints.
pub fn dense_order(problem: &Problem, less: Symbol, budget: &Budget) -> Limited<Option<Vec<usize>>> {
    let about = |&index: &usize| {
        let sentence = &problem.sentences[index];
        sentence.has_quantifier
            && symbols_of([sentence]).iter().eq([&less])
            && sorts_of([sentence]).len() == 1
            && subterms([sentence]).iter().all(|term| !matches!(term.op, Op::Num(..)))
    };
    let origins: Vec<usize> = (0..problem.sentences.len()).filter(about).collect();
    let own: Vec<Term> = origins.iter().map(|&index| problem.sentences[index].clone()).collect();
    if !own.iter().any(|sentence| sentence.args.iter().any(|part| part.has_quantifier)) {
        return Ok(None);
    }
    let standard = dense_order_axioms(less);
    let skolemises =
        |clause: &crate::logic::Clause| symbols_of(clause.atoms()).iter().any(|symbol| symbol.is_function());
    let (existential, universal): (Vec<_>, Vec<_>) =
        clausify(&own, budget)?.into_iter().partition(skolemises);
    // Most relations are no total orders. Without the existential axioms that is seen at once, and they seldom help.
    let universal = Problem::default().with(universal.iter().map(|clause| clause.body().closed()));
    for law in standard.iter().filter(|law| !existential.is_empty() && !law.args[0].has_quantifier) {
        if !proves(&universal, law, EFFORT, budget)?
            && !proves(&Problem::default().with(own.clone()), law, crate::effort::BLINK, budget)?
        {
            return Ok(None);
        }
    }
    let equivalent = !existential.is_empty()
        && entails_all(&Problem::default().with(own.clone()), &standard, budget)?
        && entails_all(&Problem::default().with(standard), &own, budget)?;
    Ok(equivalent.then_some(origins))
}

/// A relation that the axioms make a dense order on `sort`, which is then infinite.
pub fn dense_order_on(
    problem: &Problem,
    sort: crate::logic::Sort,
    budget: &Budget,
) -> Limited<Option<Symbol>> {
    for &less in problem.symbols.iter().filter(|symbol| symbol.is_relation_on(sort)).take(4) {
        if dense_order(problem, less, budget)?.is_some() {
            return Ok(Some(less));
        }
    }
    Ok(None)
}

/// Replaces every quantified sentence by a built-in order or a local extension, if that can be done.
pub fn reduce(problem: &Problem, budget: &Budget) -> Limited<Option<Reduced>> {
    let mut reduced = Reduced { problem: problem.clone(), locals: Vec::new(), order_origins: Vec::new() };
    if problem.is_ground() {
        return Ok(Some(reduced));
    }
    if !problem.schemas.is_empty()
        || problem.sentences.iter().filter(|sentence| sentence.has_quantifier).count() > 30
    {
        return Ok(None);
    }
    for &less in
        problem.symbols.iter().filter(|symbol| symbol.arity() == 2 && symbol.is_relation_on(symbol.domain[0]))
    {
        let known = reduced.problem.builtins.iter().find(|builtin| builtin.sort == less.domain[0]);
        let is_own_order =
            |builtin: &Builtin| builtin.domain == Domain::Reals && builtin.symbol(Meaning::Less) == less;
        if known.is_none_or(is_own_order)
            && let Some(origins) = dense_order(problem, less, budget)?
        {
            if known.is_none() {
                reduced.problem.builtins.push(Builtin {
                    sort: less.domain[0],
                    domain: Domain::Rationals,
                    symbols: vec![(Meaning::Less, less)],
                });
            }
            origins.iter().for_each(|&index| reduced.problem.sentences[index] = Term::truth(true));
            reduced.order_origins.extend(origins);
        }
    }
    if reduced.problem.builtins.is_empty() {
        return Ok(None);
    }
    let builtins = Builtins::new(&reduced.problem.builtins);
    let base = Problem::over(&reduced.problem.builtins);
    let mut groups: Map<Option<Symbol>, (Vec<Term>, Set<usize>)> = Map::default();
    for (index, sentence) in reduced.problem.sentences.iter_mut().enumerate() {
        let (ground, quantified): (Vec<_>, Vec<_>) =
            sentence.conjuncts().into_iter().partition(Term::is_ground);
        *sentence = Term::and(ground);
        for part in quantified {
            let free: Vec<Symbol> = symbols_of([&part])
                .into_iter()
                .filter(|&s| s.arity() > 0 && builtins.meaning(s).is_none())
                .collect();
            if free.len() > 1 {
                return Ok(None);
            }
            let (parts, origins) = groups.entry(free.first().copied()).or_default();
            parts.push(part);
            origins.insert(index);
        }
    }
    for (function, (axioms, origins)) in groups {
        let Some(function) = function else {
            if !entails_all(&base, &axioms, budget)? {
                return Ok(None);
            }
            continue;
        };
        let shape = match monotone(&base, function, &axioms, budget)? {
            None => pointwise(&base, function, &axioms, budget)?,
            found => found,
        };
        let Some((shape, applications, body)) = shape else { return Ok(None) };
        reduced.locals.push(Local {
            function,
            shape,
            applications,
            body,
            origins: origins.into_iter().collect(),
        });
    }
    Ok(Some(reduced))
}

type Recognised = (Shape, Vec<Vec<Symbol>>, Term);

/// Monotone and injective functions extend by interpolation; strictly so only into a dense order.
fn monotone(base: &Problem, f: Symbol, axioms: &[Term], budget: &Budget) -> Limited<Option<Recognised>> {
    let builtins = Builtins::new(&base.builtins);
    let order = |sort| builtins.on(sort).filter(|builtin| builtin.is_numeric());
    let (1, Some(from), Some(to)) = (f.arity(), order(f.domain[0]), order(f.range)) else { return Ok(None) };
    let [x, y] = variables(f.domain[0]);
    let (fx, fy, before) = (f.of([&x]), f.of([&y]), from.symbol(Meaning::Less).of([&x, &y]));
    let (up, down) = (to.symbol(Meaning::Less).of([&fx, &fy]), to.symbol(Meaning::Less).of([&fy, &fx]));
    let mut shapes = vec![(Shape::Increasing, down.not()), (Shape::Decreasing, up.not())];
    if from.sort == to.sort {
        shapes.push((Shape::Injective, fx.differs(&fy)));
    }
    if to.domain != Domain::Ints {
        shapes.extend([(Shape::StrictlyIncreasing, up), (Shape::StrictlyDecreasing, down)]);
    }
    for (name, conclusion) in shapes.into_iter().rev() {
        let body = before.implies(&conclusion);
        let implies = |premises: &[Term], goal: Term| {
            if premises.iter().any(|premise| premise.is_variant_of(&goal)) {
                return Ok(true);
            }
            let refuted = budget.turn(EFFORT / 10, |budget| {
                Instantiator::new(&base.with(premises.iter().cloned().chain([goal.not()])), false, budget)?
                    .check(&[], budget)
            })?;
            Ok(refuted.flatten().is_some())
        };
        if implies(axioms, body.closed())? && implies(&[body.closed()], Term::and(axioms.to_vec()))? {
            return Ok(Some((name, vec![x.unbound.to_vec(), y.unbound.to_vec()], body)));
        }
    }
    Ok(None)
}

/// Axioms that constrain each value `f(x)` on its own are local if some value always fits.
fn pointwise(base: &Problem, f: Symbol, axioms: &[Term], budget: &Budget) -> Limited<Option<Recognised>> {
    let parameters = f.parameters();
    let (call, mut parts) = (Term::app(f, terms_of(&parameters)), Vec::new());
    for clause in clausify(axioms, budget)? {
        let terms = subterms(clause.atoms());
        let calls: Vec<&Term> = terms.iter().filter(|term| term.symbol() == Some(f)).collect();
        let skolemised =
            terms.iter().any(|term| term.symbol().is_some_and(|symbol| symbol.kind == Kind::Internal));
        match calls[..] {
            [own]
                if !skolemised
                    && own.args.iter().all(|arg| arg.variable().is_some())
                    && own.unbound.len() == f.arity()
                    && clause.variables().len() == f.arity() =>
            {
                parts.push(clause.body().substitute(&own.unbound, &call.args));
            }
            _ => return Ok(None),
        }
    }
    let body = Term::and(parts);
    let independent = |term: &Term| term.sort == f.range && !symbols_of([term]).contains(&f);
    let mut values: Vec<Term> = subterms([&body]).into_iter().filter(independent).collect();
    if let Some(numbers) =
        base.builtins.iter().find(|b| b.sort == f.range && matches!(b.domain, Domain::Ints | Domain::Reals))
    {
        let (number, of) = (
            |n: Rational| Term::num(n, f.range),
            |meaning, a: &Term, b: &Term| numbers.symbol(meaning).of([a, b]),
        );
        values.push(number(Rational::ZERO));
        let plain = values.clone();
        values.extend(
            plain.iter().flat_map(|value| [1, -1].map(|step| of(Meaning::Add, value, &number(step.into())))),
        );
        let midpoint = |(i, j): (usize, usize)| {
            of(Meaning::Multiply, &number(Rational::Small(1, 2)), &of(Meaning::Add, &plain[i], &plain[j]))
        };
        values.extend(
            crate::util::pairs(plain.len()).filter(|_| numbers.domain == Domain::Reals).map(midpoint),
        );
    }
    values.extend([true, false].map(Term::truth).into_iter().filter(|_| f.is_predicate()));
    let with = |value: &Term| {
        body.transform(&mut |term, args| {
            if term.op == Op::App(f) { value.clone() } else { term.rebuilt(args) }
        })
    };
    let fits = proves(base, &Term::or(values.iter().map(with)).closed(), EFFORT, budget)?;
    let first_that_fits = values.iter().rev().cloned().reduce(|rest, value| with(&value).ite(&value, &rest));
    Ok(first_that_fits.filter(|_| fits).map(|value| (Shape::Pointwise(value), vec![parameters], body)))
}
