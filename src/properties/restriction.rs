//! Cutting a model down to a finite set of its elements.
//!
//! A function value that falls outside the set is replaced by a fallback. If the axioms provably
//! survive that for every set holding some given terms, then the theory is stably finite, and
//! naming those terms is a strong witness.

use crate::budget::{Budget, Limited, MS};
use crate::logic::term::{subterms, terms_of};
use crate::logic::{Obligation, Op, Problem, Sort, Symbol, Term};
use crate::solve::entails;
use crate::util::{HashMap, Map, choices};

const EFFORT: u64 = 25 * MS;
const MOST_ATTEMPTS: usize = 12;
const LARGEST_BOUND: usize = 5;

/// The obligations that prove that `axioms` hold on any set that has the ground terms of `given`,
/// in any model of `premises` and `given`. Sorts outside `wrt` stay whole.
pub fn restricts(
    premises: &Problem,
    axioms: &[Term],
    given: &Term,
    wrt: &[Sort],
    budget: &Budget,
) -> Limited<Option<Vec<Obligation>>> {
    let kept: Map<Sort, Symbol> =
        wrt.iter().map(|&sort| (sort, Symbol::fresh("kept", &[sort], Sort::bool()))).collect();
    let mut named: Vec<Term> =
        subterms([given]).into_iter().filter(|term| kept.contains_key(&term.sort)).collect();
    named.extend(wrt.iter().map(|&sort| Symbol::fresh("some", &[], sort).term()));
    let premises = premises.with(named.iter().map(|term| kept[&term.sort].of([term])).chain([given.clone()]));
    let leaving = crate::logic::term::symbols_of(axioms)
        .into_iter()
        .filter(|symbol| kept.contains_key(&symbol.range) && !named.contains(&Term::app(*symbol, [])));
    let functions: Vec<(Symbol, Vec<Symbol>)> = leaving.map(|symbol| (symbol, symbol.parameters())).collect();
    let options: Vec<Vec<Term>> = functions
        .iter()
        .map(|(symbol, parameters)| fallbacks(*symbol, &terms_of(parameters), &named))
        .collect();
    // The same kind of fallback for every function comes first.
    let alike = (0..4).map(|rank| options.iter().map(|own| own[rank.min(own.len() - 1)].clone()).collect());
    let attempts: crate::util::Set<Vec<Term>> = alike.chain(choices(&options).take(MOST_ATTEMPTS)).collect();
    'attempts: for fallbacks in attempts.into_iter().take(MOST_ATTEMPTS) {
        let fallbacks: HashMap<Symbol, (&Vec<Symbol>, Term)> = functions
            .iter()
            .zip(fallbacks)
            .map(|((symbol, parameters), term)| (*symbol, (parameters, term)))
            .collect();
        let mut obligations = Vec::new();
        for axiom in axioms {
            let (goal, sizes) = relativised(axiom, &kept, &fallbacks, given);
            let premises = premises.with(sizes);
            if !entails(&premises, &goal, EFFORT, budget)? {
                continue 'attempts;
            }
            obligations.push(Obligation::unsat(
                "an axiom holds on the elements that are kept",
                premises.with([goal.not()]),
            ));
        }
        return Ok(Some(obligations));
    }
    Ok(None)
}

fn fallbacks(symbol: Symbol, args: &[Term], named: &[Term]) -> Vec<Term> {
    let named: Vec<&Term> = named.iter().filter(|term| term.sort == symbol.range).take(3).collect();
    let own: Vec<&Term> = args.iter().filter(|arg| arg.sort == symbol.range).collect();
    // Something other than the argument.
    let other = own.first().zip(named.get(1)).map(|(arg, second)| arg.equals(named[0]).ite(second, named[0]));
    [named[0]]
        .into_iter()
        .chain(own.iter().copied())
        .cloned()
        .chain(other)
        .chain(named[1..].iter().copied().cloned())
        .collect()
}

/// The axiom as a statement about the kept elements, and what is known of how many they are.
fn relativised(
    axiom: &Term,
    kept: &Map<Sort, Symbol>,
    fallbacks: &HashMap<Symbol, (&Vec<Symbol>, Term)>,
    given: &Term,
) -> (Term, Vec<Term>) {
    let inside = |variables: &[Symbol]| {
        Term::and(variables.iter().filter_map(|v| Some(kept.get(&v.range)?.of([&v.term()]))))
    };
    let mut sizes = Vec::new();
    let goal = axiom.transform(&mut |term, args| match &term.op {
        Op::Forall(variables) => Term::forall(variables, inside(variables).implies(&args[0])),
        Op::Exists(variables) => Term::exists(variables, Term::and([inside(variables), args[0].clone()])),
        Op::AtLeast(sort, n) if kept.contains_key(sort) => {
            let stated = given
                .conjuncts()
                .iter()
                .any(|part| part.op == Op::Distinct && part.args[0].sort == *sort && part.args.len() >= *n);
            if stated {
                return Term::truth(true);
            }
            if *n <= LARGEST_BOUND {
                let variables: Vec<Symbol> = (0..*n).map(|_| Symbol::bound("x", *sort)).collect();
                return Term::exists(
                    &variables,
                    Term::and([inside(&variables), Term::distinct(terms_of(&variables))]),
                );
            }
            let enough = Symbol::fresh("enough", &[], Sort::bool()).term();
            sizes.push(enough.implies(term));
            enough
        }
        Op::App(symbol) if fallbacks.contains_key(symbol) => {
            let (parameters, fallback) = &fallbacks[symbol];
            let (fallback, value) = (fallback.substitute(parameters, &args), Term::app(*symbol, args));
            kept[&symbol.range].of([&value]).ite(&value, &fallback)
        }
        _ => term.rebuilt(args),
    });
    (goal, sizes)
}
