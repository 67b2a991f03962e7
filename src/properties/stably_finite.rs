//! Stable finiteness: a satisfiable quantifier-free formula has a finite model.
//!
//! Having no equality in the axioms is not enough, whatever Tinelli and Zarba say: a strict order
//! without a maximum has none.

use super::locally_finite::{Laws, finitely_embeddable};
use super::restriction::restricts;
use super::{Analysis, Verdict};
use crate::budget::{Budget, Limited, MS};
use crate::logic::clause::{atoms, clausify};
use crate::logic::fragment::Fragment;
use crate::logic::symbol::Namer;
use crate::logic::term::{subterms, variables};
use crate::logic::{Clause, Grounds, Obligation, Op, Problem, Property, Sort, Step, Symbol, Term};
use crate::solve::decide::refutes;
use crate::solve::finite::sweep::Sweep;
use crate::solve::finiteness::{associativity, no_finite_model, one_sided_inverses};
use crate::solve::{Outcome, decide};
use crate::util::{Set, choices};

pub fn stably_finite(analysis: &Analysis, wrt: &[Sort], budget: &Budget) -> Limited<Verdict> {
    let problem = analysis.theory.problem();
    let clauses = clausify(&problem.sentences, budget)?;
    let fragment = Fragment::of(&clauses, &problem.sorts);
    let capped: Vec<Sort> = fragment.caps.keys().copied().collect();
    let over_finite_sorts = |sort: &Sort| {
        let own = problem.builtins.iter().filter(|builtin| builtin.sort == *sort);
        own.flat_map(|builtin| builtin.parameters())
            .all(|part| problem.builtins.iter().all(|builtin| builtin.sort != part))
            && problem.infinite_by(*sort).is_none()
    };
    let reason = if !problem.builtins.is_empty() {
        (problem.is_ground() && wrt.iter().all(over_finite_sorts))
            .then_some("a model needs only the indices and elements that the formula's strong witness names")
    } else if fragment.is_bsr() {
        Some("it is BSR: the elements that the formula and the constants name form a model")
    } else if wrt.iter().all(|&sort| fragment.cycle(sort, &[]).is_none()) {
        Some("it is stratified: the formula's terms generate finitely many elements, which form a model")
    } else {
        wrt.iter()
            .all(|&sort| fragment.cycle(sort, &capped).is_none())
            .then_some("`card` bounds every sort that its functions cycle through")
    };
    if let Some(reason) = reason {
        return Ok(Verdict::yes(Grounds::because(reason)));
    }
    if let Some(grounds) = only_infinite(&problem, &Term::truth(true), wrt, budget)? {
        return Ok(Verdict::no(grounds));
    }
    if problem.builtins.is_empty() {
        if let Some(grounds) = by_algebra(&problem, &clauses, &fragment, wrt, budget)? {
            return Ok(Verdict::yes(grounds));
        }
        if let Some(grounds) = counterexample(&problem, wrt, budget)? {
            return Ok(Verdict::no(grounds));
        }
    }
    let consistent = analysis.verdict(Property::Consistent, &[], &budget.capped(300 * MS));
    Ok(match consistent.holds {
        Some(false) => Verdict::yes(consistent.grounds)
            .prefaced("vacuously, as the theory is inconsistent and has no model"),
        _ => Verdict::unknown(Grounds::because(
            "it is not stratified or of a known locally finite kind, and no small formula was shown to lack a finite model; if you have a proof, `assume stably-finite;`",
        )),
    })
}

fn by_algebra(
    problem: &Problem,
    clauses: &[Clause],
    fragment: &Fragment,
    wrt: &[Sort],
    budget: &Budget,
) -> Limited<Option<Grounds>> {
    let skolemised = problem.signature().with(clauses.iter().map(|clause| clause.body().closed()));
    let functions: Vec<Symbol> =
        fragment.edges.iter().map(|edge| edge.symbol).collect::<Set<_>>().into_iter().collect();
    let mut named: Vec<Term> = subterms(atoms(clauses))
        .into_iter()
        .filter(|term| term.is_ground() && !term.sort.is_bool())
        .collect();
    for &f in functions.iter().filter(|f| f.is_operation(1)).take(1) {
        let some = Symbol::fresh("a", &[], f.range).term();
        named.splice(0..0, [some.clone(), f.of([&some])]);
    }
    let floors = fragment
        .floors
        .iter()
        .filter(|(_, floor)| **floor < 50)
        .map(|(&sort, &floor)| Term::distinct((0..floor).map(|_| Symbol::fresh("e", &[], sort).term())));
    let given = Term::new(
        Op::And,
        named
            .iter()
            .map(|term| Term::new(Op::Eq, vec![term.clone(), term.clone()]))
            .chain(floors)
            .chain([Term::truth(true)])
            .collect(),
    );
    if let Some(obligations) = budget
        .turn(150 * MS, |budget| restricts(&skolemised, &skolemised.sentences, &given, wrt, budget))?
        .flatten()
    {
        let reason = "the elements that the formula names form a model, once function values outside them are redirected inside";
        return Ok(Some(Grounds { obligations, ..Grounds::because(reason) }));
    }
    if problem.sorts.len() == 1 {
        if let Some(grounds) = finitely_embeddable(&skolemised, &functions, budget)? {
            return Ok(Some(grounds));
        }
        let larger = problem.with([Term::at_least(wrt[0], 6)]);
        if refutes(&larger, 15 * MS, budget)? {
            return Ok(Some(
                Grounds::because("every model has fewer than 6 elements")
                    .obliges(Obligation::unsat("no model has 6 elements or more", larger)),
            ));
        }
    }
    Ok(None)
}

/// A proof that `formula` is satisfiable, but in no finite model.
fn only_infinite(
    theory: &Problem,
    formula: &Term,
    wrt: &[Sort],
    budget: &Budget,
) -> Limited<Option<Grounds>> {
    let problem = theory.with([formula.clone()]);
    if let Some(plain) = problem.axiomatised()
        && budget.turn(3 * MS, |budget| Sweep::new(&plain, budget)?.resume(budget))?.is_some()
    {
        return Ok(None);
    }
    let Some(never_finite) = no_finite_model(&problem, wrt, 40 * MS, budget)? else { return Ok(None) };
    let Some(Outcome::Sat(solution)) = budget.turn(800 * MS, |budget| decide(&problem, budget))? else {
        return Ok(None);
    };
    let satisfiable = solution.grounds(&problem, budget)?;
    let subject = if formula.is_true() { "the theory".into() } else { format!("`{formula}`") };
    let mut grounds =
        Grounds::because(format!("{subject} has a model but no finite one: {}", never_finite.reason))
            .step(Step::new("model", satisfiable.reason));
    grounds.absorb(&never_finite);
    Ok(Some(Grounds { formula: Some(formula.clone()), ..grounds }))
}

/// Tries short formulas, and the classical ones for semigroups and groups.
fn counterexample(theory: &Problem, wrt: &[Sort], budget: &Budget) -> Limited<Option<Grounds>> {
    let (symbols, mut namer, mut candidates) =
        (theory.constrained(), Namer::avoiding(theory.symbols.iter().copied()), Vec::new());
    for &sort in wrt {
        let [a, b, c] = ["a", "b", "c"].map(|name| namer.like(name, sort).term());
        for &f in symbols.iter().filter(|f| f.is_operation(2) && f.range == sort) {
            if let Some(grounds) = groups(theory, f, [&a, &b, &c], budget)? {
                return Ok(Some(grounds));
            }
            candidates.push(Term::and([one_sided_inverses(f, [&a, &b, &c]), f.of([&b, &a]).differs(&c)]));
        }
        let unary: Vec<Symbol> =
            symbols.iter().copied().filter(|f| f.is_operation(1) && f.range == sort).collect();
        candidates
            .extend(choices(&[unary.clone(), unary]).map(|pair| pair[0].of([&pair[1].of([&a])]).differs(&a)));
        candidates.push(a.differs(&b));
    }
    for &predicate in symbols.iter().filter(|symbol| symbol.is_predicate()) {
        let atom =
            Term::app(predicate, predicate.domain.iter().map(|&sort| namer.numbered("x", sort).term()));
        candidates.extend([atom.not(), atom]);
    }
    for formula in candidates.iter().take(40) {
        if let Some(grounds) = only_infinite(theory, formula, wrt, budget)? {
            return Ok(Some(grounds));
        }
    }
    Ok(None)
}

/// In the Baumslag–Solitar group `a b² = b³ a`, the conjugate `c = a b a⁻¹` does not commute with `b`.
/// In a finite group the order of `b` is prime to 6, so `c` is a power of `b`.
fn groups(theory: &Problem, f: Symbol, [a, b, c]: [&Term; 3], budget: &Budget) -> Limited<Option<Grounds>> {
    let [x, y, z] = variables(f.range);
    let times = |left: &Term, right: &Term| f.of([left, right]);
    let symbols = theory.constrained();
    let own = |arity: usize| {
        symbols
            .iter()
            .copied()
            .find(|symbol| symbol.is_operation(arity) && symbol.range == f.range)
            .unwrap_or_else(|| Symbol::fresh("g", &vec![f.range; arity], f.range))
    };
    let (e, inverse) = (own(0).term(), own(1));
    let group = [
        associativity(f),
        times(&e, &x).equals(&x),
        times(&x, &e).equals(&x),
        times(&inverse.of([&x]), &x).equals(&e),
        times(&x, &inverse.of([&x])).equals(&e),
    ];
    let cancellative = [
        times(&x, &y).equals(&times(&x, &z)).implies(&y.equals(&z)),
        times(&y, &x).equals(&times(&z, &x)).implies(&y.equals(&z)),
    ];
    let mut laws = Laws::new(theory, budget);
    if !laws.hold([associativity(f)].into_iter().chain(cancellative))? || !laws.are_all(&group)? {
        return Ok(None);
    }
    let square = times(b, b);
    let formula = Term::and([
        times(a, &square).equals(&times(&times(&square, b), a)),
        times(a, b).equals(&times(c, a)),
        times(c, b).differs(&times(b, c)),
    ]);
    let grounds = laws
        .grounds(&format!("`{formula}` holds in the Baumslag–Solitar group BS(2, 3) but in no finite group"));
    Ok(Some(Grounds { formula: Some(formula), ..grounds }))
}
