//! Finds facts that hold in finite models only. They prove that there is no finite model, and give
//! smoothness recipes the elements that they need.

use crate::budget::{Budget, Limited};
use crate::effort;
use crate::logic::term::{subterms, terms_of, variables};
use crate::logic::{Kind, Op, Problem, Sort, Symbol, Term};
use crate::proof::theorems::extensions::below_one_of;
use crate::proof::theorems::finiteness::Fact;
use crate::proof::{Argument, SizeReason};
use crate::solve::decide::{Decider, refutes};
use crate::solve::presburger::SizeLogic;

use std::mem::discriminant;

const MOST_CANDIDATES: usize = 90;

/// The candidate facts about some sorts, as far as their premises have been tried. The work is kept after a stop.
pub struct Facts {
    problem: Problem,
    /// Each with its premise, and the effort that is due; the next is last.
    pending: Vec<(Fact, Term, u64)>,
    tried: Vec<(Term, u64, Option<bool>)>,
    pub proved: Vec<Fact>,
}

impl Facts {
    pub fn new(problem: &Problem, sorts: &[Sort]) -> Facts {
        let mut all: Vec<(Fact, Term)> = Vec::new();
        for fact in sorts
            .iter()
            .flat_map(|&sort| candidates(problem, sort).into_iter().take(MOST_CANDIDATES))
            .take(2 * MOST_CANDIDATES)
        {
            let [premise, conclusion] = fact.statement();
            if !all.iter().any(|(own, known)| {
                known.is_variant_of(&premise) && own.statement()[1].is_variant_of(&conclusion)
            }) {
                all.push((fact, premise));
            }
        }
        let rounds = [effort::BLINK, effort::FACT]
            .into_iter()
            .flat_map(|ticks| all.iter().map(move |(fact, premise)| (fact.clone(), premise.clone(), ticks)));
        Facts {
            problem: problem.clone(),
            pending: rounds.rev().collect(),
            tried: Vec::new(),
            proved: Vec::new(),
        }
    }

    /// The fact at this position among the proved ones, if `most` ticks for each premise prove that many.
    pub fn get(&mut self, position: usize, most: u64, budget: &Budget) -> Limited<Option<Fact>> {
        while let Some((_, premise, ticks)) =
            self.pending.last().filter(|own| self.proved.len() <= position && own.2 <= most).cloned()
        {
            let mut holds = Some(true);
            for part in premise.conjuncts() {
                holds = if holds == Some(true) { self.follows(&part, ticks, budget)? } else { holds };
            }
            for (fact, ..) in self
                .pending
                .extract_if(.., |(_, own, due)| {
                    (holds.is_some() || *due == ticks) && own.is_variant_of(&premise)
                })
                .collect::<Vec<_>>()
                .into_iter()
                .rev()
            {
                if holds == Some(true) && !self.proved.contains(&fact) {
                    self.proved.push(fact);
                }
            }
        }
        Ok(self.proved.get(position).cloned())
    }

    fn follows(&mut self, goal: &Term, ticks: u64, budget: &Budget) -> Limited<Option<bool>> {
        if self.problem.sentences.iter().any(|own| own.is_variant_of(goal)) {
            return Ok(Some(true));
        }
        if let Some((.., known)) = self
            .tried
            .iter()
            .find(|(own, spent, known)| (known.is_some() || *spent >= ticks) && own.is_variant_of(goal))
        {
            return Ok(*known);
        }
        let attempt =
            |budget: &Budget| Decider::new(&self.problem.with([goal.not()])).for_proof().resume(budget);
        let holds = budget.turn(ticks, attempt)?.map(|own| !own.is_sat());
        self.tried.push((goal.clone(), ticks, holds));
        Ok(holds)
    }

    /// An argument that no model of `problem`, which has at least the same axioms, is finite.
    pub fn refute(&mut self, problem: &Problem, effort: u64, budget: &Budget) -> Limited<Option<Argument>> {
        for (due, ticks) in [
            (effort::BLINK, effort / 16),
            (effort::BLINK, effort / 2),
            (effort::FACT, effort / 8),
            (effort::FACT, 3 * effort / 2),
        ] {
            let mut position = 0;
            while let Some(fact) = self.get(position, due, budget)? {
                // A fact is easier to use without the others, but may need its mirror image.
                let mirror = self.proved[..position]
                    .last()
                    .filter(|own| discriminant(*own) == discriminant(&fact))
                    .cloned();
                // One maximal element is often all that is needed, and gives the provers less to try.
                if let (&Fact::Maximal(r, flipped), 0, true) = (&fact, position, ticks > effort / 4) {
                    let [x] = variables(r.domain[0]);
                    let is_strict =
                        self.follows(&r.of([&x, &x]).not().closed(), effort::BLINK, budget)? == Some(true);
                    let plain = vec![Fact::Highest(r, x, flipped, true)];
                    if is_strict && refutes(&with_facts(problem, &plain), 6 * ticks, budget)? {
                        return Ok(Some(Argument::Finiteness(plain)));
                    }
                }
                for facts in
                    [Some(vec![fact.clone()]), mirror.map(|own| vec![own, fact])].into_iter().flatten()
                {
                    if refutes(&with_facts(problem, &facts), ticks.max(effort::GLANCE), budget)? {
                        return Ok(Some(Argument::Finiteness(facts)));
                    }
                }
                position += 1;
            }
            if position > 2 && refutes(&with_facts(problem, &self.proved), ticks, budget)? {
                return Ok(Some(Argument::Finiteness(self.proved.clone())));
            }
        }
        Ok(None)
    }
}

pub fn with_facts(problem: &Problem, facts: &[Fact]) -> Problem {
    problem.with(facts.iter().map(|fact| fact.statement()[1].clone()))
}

/// Where an axiom says that one term undoes another.
pub fn inverses(problem: &Problem, sort: Sort) -> Vec<Fact> {
    let (mut facts, hole) = (Vec::new(), Symbol::bound("u", sort));
    for equation in subterms(&problem.sentences)
        .iter()
        .filter(|own| own.op == Op::Eq && own.args[0].sort == sort && own.depth < 12)
    {
        for (side, other) in [(0, 1), (1, 0)] {
            let (whole, Some(x)) = (&equation.args[side], equation.args[other].variable()) else { continue };
            for inner in subterms([whole])
                .iter()
                .filter(|own| own.sort == sort && own.depth > 0 && *own != whole && own.unbound.contains(&x))
            {
                let outer = whole.transform(&mut |term, args| {
                    if term == inner { hole.term() } else { term.rebuilt(args) }
                });
                facts.extend(
                    (!outer.unbound.contains(&x)).then(|| Fact::Inverses([inner.clone(), outer], [x, hole])),
                );
            }
        }
    }
    facts
}

/// Orders and subsets that short formulas define.
fn definable(symbols: &[Symbol], sort: Sort, images: &[Term], x: &Term) -> Vec<Fact> {
    let ([u, v, a], mut facts) = (["u", "v", "a"].map(|name| Symbol::bound(name, sort).term()), Vec::new());
    let mut guards: Vec<Term> = symbols
        .iter()
        .filter(|own| own.is_predicate() && own.domain == [sort])
        .map(|own| own.of([x]))
        .collect();
    let (at, mut relations) =
        (|guard: &Term, own: &Term| guard.substitute(&x.unbound, std::slice::from_ref(own)), Vec::new());
    for image in images.iter().filter(|own| own.unbound.len() == 1) {
        facts.extend(guards.iter().map(|guard| Fact::Within(guard.clone(), image.clone(), x.unbound[0])));
    }
    let constants = symbols.iter().filter(|own| own.is_constant() && own.range == sort).take(2);
    let cones = symbols
        .iter()
        .filter(|own| own.is_relation_on(sort))
        .flat_map(|r| constants.clone().flat_map(|c| [r.of([&c.term(), x]), r.of([x, &c.term()])]));
    let subsets: Vec<Term> = guards.iter().cloned().chain(cones).collect();
    for &f in symbols.iter().filter(|own| own.is_operation(2) && own.range == sort) {
        facts.extend(subsets.iter().map(|guard| Fact::Subsemigroup(guard.clone(), x.unbound[0], f)));
    }
    for f in
        symbols.iter().filter(|own| own.is_function() && own.range == sort && !own.domain.contains(&sort))
    {
        let parameters = f.parameters();
        guards.push(Term::exists(&parameters, Term::app(*f, terms_of(&parameters)).equals(x)));
    }
    for r in symbols {
        if r.is_predicate() && r.domain == [sort; 3] {
            relations.extend([r.of([&a, &u, &v]), r.of([&u, &v, &a])]);
        } else if r.is_relation_on(sort) {
            relations
                .extend(guards.iter().map(|guard| Term::and([r.of([&u, &v]), at(guard, &u), at(guard, &v)])));
        } else if r.is_operation(2) && r.range == sort {
            relations
                .extend([r.of([&u, &v]).equals(&u), Term::exists(&a.unbound, r.of([&u, &a]).equals(&v))]);
        }
    }
    let (u, v) = (u.unbound[0], v.unbound[0]);
    facts.extend(
        relations
            .into_iter()
            .flat_map(|own| [Fact::Definable(own.clone(), [u, v]), Fact::Definable(own, [v, u])]),
    );
    facts
}

fn candidates(problem: &Problem, sort: Sort) -> Vec<Fact> {
    let symbols: Vec<Symbol> =
        problem.constrained().into_iter().filter(|symbol| symbol.kind != Kind::Internal).collect();
    let ([x], mut facts) = (variables(sort), Vec::new());
    for f in symbols.iter().filter(|own| own.is_function() && own.range == sort) {
        let parameters = f.parameters();
        let large = parameters.iter().filter(|own| problem.infinite_by(own.range).is_some());
        facts.extend(large.map(|&own| Fact::Embedding(Term::app(*f, terms_of(&parameters)), own)));
    }
    for &r in symbols.iter().filter(|symbol| symbol.is_relation_on(sort)) {
        let measures = symbols
            .iter()
            .filter(|own| own.is_function() && own.range == sort && !own.domain.contains(&sort));
        facts.extend(measures.take(3).flat_map(|&f| {
            [false, true]
                .map(|flipped| Fact::Highest(r, Term::app(f, terms_of(&f.parameters())), flipped, false))
        }));
        facts.extend([
            Fact::Maximal(r, false),
            Fact::Maximal(r, true),
            Fact::LastBefore(r),
            Fact::Bijection(r, false),
            Fact::Bijection(r, true),
        ]);
    }
    let constants: Vec<Term> =
        symbols.iter().filter(|s| s.is_constant() && s.range == sort).take(4).map(|s| s.term()).collect();
    let mut images: Vec<Term> = Vec::new();
    for &f in symbols.iter().filter(|symbol| symbol.is_function() && symbol.range == sort) {
        for position in (0..f.arity()).filter(|&position| f.domain[position] == sort) {
            let mut args = terms_of(&f.parameters());
            args[position] = x.clone();
            images.push(Term::app(f, args));
            let section = |other: &Term| if position == 0 { f.of([&x, other]) } else { f.of([other, &x]) };
            images.extend(constants.iter().filter(|_| f.is_operation(2)).map(section));
        }
        facts.extend([Fact::Idempotent(f), Fact::Inverse(f)].into_iter().filter(|_| f.is_operation(2)));
    }
    // A function into another sort and one back make a map on this sort.
    for &g in symbols.iter().filter(|g| g.is_function() && g.domain == [sort] && g.range != sort) {
        images.extend(
            symbols.iter().filter(|f| f.domain == [g.range] && f.range == sort).map(|f| f.of([&g.of([&x])])),
        );
    }
    images.sort_by_key(|own| own.args.len());
    let (defined, plain) =
        (definable(&symbols, sort, &images, &x), images.iter().take_while(|own| own.args.len() == 1).count());
    let mut maps = images.into_iter().flat_map(|image| {
        [Fact::Injection(image.clone(), x.unbound[0]), Fact::Surjection(image, x.unbound[0])]
    });
    // Those of the axioms' own terms that have one variable.
    let terms = subterms(&problem.sentences).into_iter().filter(|own| {
        own.sort == sort
            && (2..5).contains(&own.depth)
            && own.unbound.len() == 1
            && own.unbound[0].range == sort
    });
    let own = terms.take(10).map(|own| Fact::Injection(own.clone(), own.unbound[0]));
    let first: Vec<Fact> = maps.by_ref().take(2 * plain).collect();
    [facts, first, inverses(problem, sort).into_iter().take(12).collect(), defined, maps.chain(own).collect()]
        .concat()
}

/// An argument that one of `sorts` is always infinite, where that takes no search.
pub fn plainly_infinite(problem: &Problem, sorts: &[Sort], budget: &Budget) -> Limited<Option<Argument>> {
    for &sort in sorts {
        if problem.infinite_by(sort).is_some() {
            return Ok(Some(Argument::Builtin));
        }
        if let Some(less) = crate::solve::local::dense_order_on(problem, sort, budget)? {
            return Ok(Some(Argument::Finiteness(vec![Fact::Maximal(less, false)])));
        }
    }
    Ok(None)
}

/// An argument that no model is finite in all of `sorts`, if one is found within `effort` ticks.
pub fn no_finite_model(
    problem: &Problem,
    sorts: &[Sort],
    effort: u64,
    budget: &Budget,
) -> Limited<Option<Argument>> {
    if let Some(argument) = plainly_infinite(problem, sorts, budget)? {
        return Ok(Some(argument));
    }
    if !problem.schemas.is_empty() {
        return with_schemas(problem, sorts, effort, budget);
    }
    Facts::new(problem, sorts).refute(problem, effort, budget)
}

/// The finite sizes that the schemas allow are too small; or else, in a finite model, every orbit ends in a cycle.
fn with_schemas(
    problem: &Problem,
    sorts: &[Sort],
    effort: u64,
    budget: &Budget,
) -> Limited<Option<Argument>> {
    if let Some(caps) =
        budget.turn(effort::SIDE_QUESTION, |budget| SizeLogic::new(problem, budget).finite_caps(sorts))?
        && let small = below_one_of(&caps)
        && !small.is_true()
        && refutes(&problem.with([small]), effort, budget)?
    {
        return Ok(Some(Argument::BySizes(
            SizeReason::Capped(caps, Argument::Refutation(None, Vec::new()).into()),
            Vec::new(),
        )));
    }
    for exact in [false, true] {
        let Some(unfolded) = problem.unfolded(&Default::default(), exact, budget)? else { break };
        if let Some(inner) = no_finite_model(&unfolded, sorts, effort, budget)? {
            return Ok(Some(Argument::Unfolded(Default::default(), exact, inner.into())));
        }
    }
    Ok(None)
}
