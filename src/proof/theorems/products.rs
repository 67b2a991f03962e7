//! Products of models. A product keeps the literals that are true in both factors and separates
//! whatever either does, so a theory that is closed under products is convex.

use super::{fragment, with_query};
use crate::logic::term::subterms;
use crate::logic::theory::Translation;
use crate::logic::{Model, Op, Problem, Sort, Symbol, Term};
use crate::proof::{Argument, Checker, Checking, Claim, Purpose, Rejection, require};
use crate::util::pairs;

/// How a predicate holds in a product. Each agrees with the factors where they agree.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Product {
    Lexicographic,
    Both,
    Either,
    First,
}

/// The axioms for two models side by side, and what each axiom says of their product. A predicate with no rule holds where it does in both.
pub fn obligations(theory: &Problem, rules: &[(Symbol, Product)]) -> Option<(Problem, Vec<Term>)> {
    let is_beyond = |term: &Term| {
        matches!(term.op, Op::AtLeast(..))
            || (term.op == Op::Distinct && term.args.len() > 100)
            || (term.op == Op::Ite && !term.sort.is_bool())
    };
    let sort = |old: Sort| if old.is_bool() { old } else { old.twin() };
    let twins: crate::util::Set<Sort> = theory.sorts.iter().map(|&own| sort(own)).collect();
    let apart = twins.len() == theory.sorts.len() && twins.is_disjoint(&theory.sorts);
    if !apart || !theory.builtins.is_empty() || subterms(&theory.sentences).iter().any(is_beyond) {
        return None;
    }
    let symbols = theory.constrained();
    let symbol = |old: Symbol| {
        let alike = symbols.iter().take_while(|&&own| own != old).filter(|own| own.name == old.name).count();
        Symbol::reserved(
            &format!("{old}{}", "'".repeat(alike + 1)),
            &old.domain.iter().map(|&own| sort(own)).collect::<Vec<_>>(),
            sort(old.range),
        )
    };
    let copies: crate::util::Set<Symbol> = symbols.iter().map(|&own| symbol(own)).collect();
    if copies.len() < symbols.len() || !copies.is_disjoint(&theory.symbols) {
        return None;
    }
    let mut second = Translation::new(&sort, &symbol);
    let premises = theory.with(theory.sentences.iter().map(|axiom| second.term(axiom)).collect::<Vec<_>>());
    let mut step = |term: &Term, args: Vec<Term>| match (&term.op, term.binder()) {
        (_, Some((universal, variables))) => {
            let twins: Vec<Symbol> =
                variables.iter().filter_map(|v| second.term(&v.term()).variable()).collect();
            Term::quantified(universal, &[variables, &twins].concat(), args[0].clone())
        }
        (Op::Eq, _) => Term::and([term.clone(), second.term(term)]),
        (Op::Distinct, _) => {
            let equations = pairs(args.len()).map(|(i, j)| args[i].equals(&args[j]));
            Term::and(equations.map(|equal| Term::and([second.term(&equal), equal]).not()))
        }
        (Op::App(predicate), _) if predicate.is_predicate() => {
            let tied = args
                .windows(2)
                .filter(|pair| pair[0].sort == pair[1].sort)
                .map(|pair| pair[0].equals(&pair[1]));
            match rules.iter().find(|(own, _)| own == predicate).map_or(Product::Both, |&(_, rule)| rule) {
                Product::Both => Term::and([term.clone(), second.term(term)]),
                Product::Either => Term::or([term.clone(), second.term(term)]),
                Product::First => term.clone(),
                Product::Lexicographic => Term::and(tied).ite(&second.term(term), term),
            }
        }
        _ => term.rebuilt(args),
    };
    let goals = theory.sentences.iter().map(|axiom| axiom.transform(&mut step)).collect();
    Some((premises, goals))
}

/// The literals that describe a one-element model, of a variable `x1`.
pub fn diagram(theory: &Problem, model: &Model) -> Term {
    let mut named = model.over(theory.symbols.iter().copied());
    let naming = named.name_elements();
    Term::and(named.diagram(&theory.constrained(), &naming))
}

impl Checker<'_, '_> {
    pub(super) fn product(&mut self, problem: &Problem, rules: &[(Symbol, Product)]) -> Checking {
        let (premises, goals) = obligations(problem, rules)
            .ok_or(Rejection::Condition("the axioms have `card`, `ite` or a built-in theory"))?;
        goals.iter().try_for_each(|goal| self.entail(Purpose::Axiom, &premises, goal))
    }

    /// A model with two elements is infinite, or has infinite powers if the theory is Horn. That leaves those with one.
    pub(super) fn powers(
        &mut self,
        problem: &Problem,
        cases: &[(Model, Argument)],
        never_finite: Option<&Argument>,
    ) -> Checking {
        require(
            problem.sorts.len() == 1 && (never_finite.is_some() || fragment(problem)?.horn),
            "the theory is not Horn over one sort",
        )?;
        let (two, mut others) = (Term::at_least(problem.sorts[0], 2), Vec::new());
        if let Some(argument) = never_finite {
            self.establish(
                &problem.with([two.clone()]),
                &Claim::NoFiniteModel(vec![problem.sorts[0]]),
                argument,
            )?;
        }
        for (model, larger) in cases {
            require(
                model.sizes.0.len() == 1 && model.sizes.largest() == 1,
                "a model has more than one element",
            )?;
            self.finite_model(problem, model)?;
            let diagram = diagram(problem, model);
            self.establish(
                &with_query(problem, &diagram)?.with([two.clone()]),
                &Claim::Satisfiable(true),
                larger,
            )?;
            others.push(diagram.not());
        }
        self.entail(Purpose::Law, &problem.with(others), &two)
    }
}
