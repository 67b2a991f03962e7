//! Models grow by recipes. By compactness and Löwenheim–Skolem, growth by one element gives
//! smoothness, and any growth gives stable infiniteness. Where other sorts must keep their sizes,
//! the recipe is iterated through the infinite cardinals, so the axioms must survive unions of chains.

use super::is_about;
use crate::budget::{Budget, Limited};
use crate::logic::symbol::variable_name;
use crate::logic::term::{subterms, terms_of};
use crate::logic::valuation::Definition;
use crate::logic::{Model, Op, Problem, Sizes, Sort, Symbol, Term};
use crate::proof::recipe::{Entry, Recipe, Rule, has_term, places};
use crate::proof::{Checker, Checking, Growth, Purpose, Trust, require};
use crate::util::{HashSet, choices, product};

impl Checker<'_, '_> {
    pub(super) fn growth(
        &mut self,
        problem: &Problem,
        growth: &Growth,
        sort: Sort,
        frozen: &[Sort],
        by_one: bool,
    ) -> Checking {
        require(problem.builtins.is_empty(), "a recipe cannot extend a built-in theory")?;
        for (recipe, _) in &growth.recipes {
            let own: Vec<_> = recipe.layers.iter().filter(|layer| layer.sort == sort).collect();
            let is_one = matches!(own[..], [layer] if !layer.is_copy);
            let keeps = recipe
                .layers
                .iter()
                .all(|layer| !frozen.contains(&layer.sort) && problem.sorts.contains(&layer.sort));
            require(keeps && !own.is_empty() && (is_one || !by_one), "the recipe adds the wrong elements")?;
            require(
                is_complete(recipe, problem),
                "the recipe does not fill each new cell once, from the old model",
            )?;
        }
        let survives =
            growth.facts.is_empty() && growth.from <= 1 && problem.sentences.iter().all(is_inductive);
        require(frozen.is_empty() || survives, "the recipe cannot be iterated through infinite models")?;
        match &growth.small {
            _ if growth.from <= 1 => {}
            None => self.trust(Trust::SmallModels(growth.from)),
            Some(extensions) => {
                let mut cases = vec![Term::at_least(sort, growth.from)];
                for (size, model) in extensions {
                    self.finite_model(problem, model)?;
                    let grown = model.sizes.of(sort);
                    require(
                        problem.sorts.len() == 1
                            && (1..grown.min(20)).contains(size)
                            && (grown == size + 1 || !by_one),
                        "an extension has the wrong size",
                    )?;
                    cases.push(Term::and([Term::at_most(sort, *size), embeds(problem, model, *size)]));
                }
                self.entail(Purpose::Law, problem, &Term::or(cases))?;
            }
        }
        let premises = self.with_facts(&growth.premises(problem, sort), &growth.facts, &[sort])?;
        growth
            .goals(problem, self.budget)?
            .iter()
            .try_for_each(|goal| self.entail(Purpose::Axiom, &premises, goal))
    }
}

impl Growth {
    pub fn premises(&self, theory: &Problem, sort: Sort) -> Problem {
        theory.with((self.from > 1).then(|| Term::at_least(sort, self.from)))
    }

    /// What holds of every choice, conjunct by conjunct; and last, that some choice fits the rest.
    pub fn goals(&self, theory: &Problem, budget: &Budget) -> Limited<Vec<Term>> {
        let (mut goals, mut alternatives) = (Vec::new(), Vec::new());
        for (recipe, chosen) in &self.recipes {
            let parts = recipe.claim(theory, budget)?.conjuncts().into_iter().enumerate();
            let (rest, always): (Vec<_>, Vec<_>) = parts.partition(|(position, _)| chosen.contains(position));
            goals.extend(always.iter().map(|(_, part)| part.closed()));
            let rest = Term::and(rest.into_iter().map(|(_, part)| part));
            alternatives.push(Term::exists(&rest.unbound, rest.clone()));
        }
        goals.push(Term::or(alternatives));
        Ok(goals)
    }
}

/// Says that some elements have the tables of the first `size` of a one-sorted model; `false` if those are not closed.
pub fn embeds(theory: &Problem, model: &Model, size: usize) -> Term {
    let variables: Vec<Symbol> =
        (0..size).map(|index| Symbol::bound(&variable_name(index), theory.sorts[0])).collect();
    let (elements, mut literals) = (terms_of(&variables), Vec::new());
    for symbol in theory.constrained() {
        for (args, value) in model.rows(symbol).filter(|(args, _)| args.iter().all(|&arg| arg < size)) {
            let cell = Term::app(symbol, args.iter().map(|&arg| elements[arg].clone()));
            literals.push(if symbol.is_predicate() {
                cell.signed(value == 1)
            } else {
                cell.is_one_of(elements.get(value))
            });
        }
    }
    Term::exists(&variables, Term::and([Term::distinct(elements)].into_iter().chain(literals)))
}

pub(super) fn is_complete(recipe: &Recipe, problem: &Problem) -> bool {
    let (layers, parameters) = (&recipe.layers, &recipe.parameters);
    let is_sound = |rule: &Rule| {
        let named = rule
            .variables
            .iter()
            .zip(&rule.symbol.domain)
            .zip(&rule.places)
            .filter(|(_, place)| has_term(layers, **place));
        let (mut variables, mut domain): (Vec<Symbol>, Vec<Sort>) =
            named.map(|((&own, &sort), _)| (own, sort)).unzip();
        variables.extend(parameters);
        domain.extend(parameters.iter().map(|own| own.range));
        let fits = |term: &Term, sort: Sort| {
            Definition { parameters: variables.clone(), body: term.clone() }.defines(&domain, sort)
                && !term.has_quantifier
                && is_about(problem, std::slice::from_ref(term))
        };
        let is_entry = |entry: &Entry| {
            places(layers, rule.symbol.range).contains(&entry.place)
                && has_term(layers, entry.place) == entry.term.is_some()
                && entry.term.iter().all(|term| fits(term, rule.symbol.range))
        };
        rule.variables.len() == rule.places.len()
            && is_entry(&rule.otherwise)
            && rule.cases.iter().all(|(condition, entry)| fits(condition, Sort::bool()) && is_entry(entry))
    };
    let is_filled = |symbol: Symbol| {
        let lists: Vec<_> = symbol.domain.iter().map(|&sort| places(layers, sort)).collect();
        let rules: Vec<&Rule> = recipe.rules.iter().filter(|rule| rule.symbol == symbol).collect();
        // The first choice has only old elements, which keep their table.
        product(lists.iter().map(Vec::len)) == rules.len() + 1
            && choices(&lists)
                .skip(1)
                .all(|own| rules.iter().any(|rule| rule.places == own && is_sound(rule)))
    };
    let captures = |term: &Term| {
        term.binder().is_some_and(|(_, bound)| bound.iter().any(|own| parameters.contains(own)))
    };
    problem.constrained().into_iter().all(is_filled) && !subterms(&problem.sentences).iter().any(captures)
}

/// Whether a sentence is ∀∃, so that it holds in the union of a chain of its models.
pub fn is_inductive(sentence: &Term) -> bool {
    // Each subformula with its sign, and whether it is under an existential quantifier.
    let (mut seen, mut pending) = (HashSet::default(), vec![(sentence, true, false)]);
    while let Some(entry @ (term, positive, under_exists)) = pending.pop() {
        let signs: &[bool] = match (&term.op, term.binder()) {
            _ if !term.has_quantifier || !seen.insert(entry) => continue,
            (_, Some((universal, _))) if universal == positive && under_exists => return false,
            (Op::Not, _) => &[!positive],
            (Op::And | Op::Or, _) | (_, Some(_)) => &[positive],
            (Op::Implies, _) => {
                pending.extend([
                    (&term.args[0], !positive, under_exists),
                    (&term.args[1], positive, under_exists),
                ]);
                continue;
            }
            _ => &[true, false],
        };
        let under_exists = under_exists || term.binder().is_some_and(|(universal, _)| universal != positive);
        pending.extend(
            term.args.iter().flat_map(|arg| signs.iter().map(move |&sign| (arg, sign, under_exists))),
        );
    }
    true
}

/// Says that `sort` is larger than in `sizes`. If it is among `kept`, it is by one, and the others are the same.
pub fn larger(sizes: &Sizes, sort: Sort, kept: &[Sort]) -> Vec<Term> {
    let size = |own: Sort| sizes.of(own).saturating_add(usize::from(own == sort));
    let exact = kept.iter().map(|&own| Term::exactly(own, size(own)));
    exact.chain(kept.is_empty().then(|| Term::at_least(sort, size(sort)))).collect()
}
