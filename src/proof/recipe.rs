//! Recipes: how to add elements to any model, and what the axioms then say about the old model.

use crate::budget::{Budget, Limited};
use crate::logic::{Op, Sort, Symbol, Term};
use crate::util::{HashMap, choices};

/// New elements of one sort: a single one, or a copy of every old one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Layer {
    pub sort: Sort,
    pub is_copy: bool,
}

/// The layer that an element is in; `None` for the old model.
pub type Place = Option<usize>;

/// An element of the grown model, or a truth value. A single new element needs no term.
#[derive(Clone, PartialEq, Eq)]
pub struct Entry {
    pub place: Place,
    pub term: Option<Term>,
}

/// The value of a symbol on arguments from given places: the first case whose condition holds.
#[derive(Clone, PartialEq, Eq)]
pub struct Rule {
    pub symbol: Symbol,
    pub places: Vec<Place>,
    /// One for each argument: the old element that it is, or is a copy of.
    pub variables: Vec<Symbol>,
    pub cases: Vec<(Term, Entry)>,
    pub otherwise: Entry,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Recipe {
    pub layers: Vec<Layer>,
    /// Old elements that the rules may mention.
    pub parameters: Vec<Symbol>,
    pub rules: Vec<Rule>,
}

pub fn places(layers: &[Layer], sort: Sort) -> Vec<Place> {
    [None]
        .into_iter()
        .chain((0..layers.len()).filter(|&layer| layers[layer].sort == sort).map(Some))
        .collect()
}

pub fn has_term(layers: &[Layer], place: Place) -> bool {
    place.is_none_or(|layer| layers[layer].is_copy)
}

impl Entry {
    pub fn old(term: Term) -> Entry {
        Entry { place: None, term: Some(term) }
    }
}

impl Rule {
    /// The rule of a predicate as one formula.
    pub fn formula(&self) -> Term {
        let truth = |entry: &Entry| entry.term.clone().unwrap_or_else(|| Term::truth(false));
        self.cases
            .iter()
            .rev()
            .fold(truth(&self.otherwise), |rest, (condition, entry)| condition.ite(&truth(entry), &rest))
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.cases
            .iter()
            .flat_map(|(condition, entry)| [condition].into_iter().chain(&entry.term))
            .chain(&self.otherwise.term)
    }
}

impl Recipe {
    /// A formula about the old model that holds exactly when `sentence` holds in the grown one.
    /// Its free variables stand in the given places.
    pub fn translate(&self, sentence: &Term, places: &[(Symbol, Place)], budget: &Budget) -> Limited<Term> {
        Translator { recipe: self, places: places.to_vec(), closed: HashMap::default(), budget }
            .formula(sentence)
    }

    /// The value of a term in the grown model, if it needs no cases.
    pub fn value(&self, term: &Term, places: &[(Symbol, Place)], budget: &Budget) -> Option<Entry> {
        let mut cases =
            Translator { recipe: self, places: places.to_vec(), closed: HashMap::default(), budget }
                .cases(term)
                .ok()?;
        cases.pop().filter(|_| cases.is_empty()).map(|(_, entry)| entry)
    }

    /// The axioms of the grown model, with the parameters unbound.
    pub fn claim(&self, theory: &crate::logic::Problem, budget: &Budget) -> Limited<Term> {
        Ok(Term::and(
            theory
                .sentences
                .iter()
                .map(|axiom| self.translate(axiom, &[], budget))
                .collect::<Limited<Vec<_>>>()?,
        ))
    }

    pub fn used_parameters(&self) -> Vec<Symbol> {
        let used = |parameter: &Symbol| {
            self.rules.iter().flat_map(Rule::terms).any(|term| term.unbound.contains(parameter))
        };
        self.parameters.iter().copied().filter(used).collect()
    }
}

/// The values that a term may have, under conditions of which exactly one holds.
type Cases = Vec<(Term, Entry)>;

/// Provers prefer cases to `ite`, but nesting multiplies them.
const MOST_CASES: usize = 8;

struct Translator<'a> {
    recipe: &'a Recipe,
    places: Vec<(Symbol, Place)>,
    closed: HashMap<Term, Cases>,
    budget: &'a Budget,
}

impl Translator<'_> {
    fn formula(&mut self, term: &Term) -> Limited<Term> {
        self.budget.spend(30)?;
        let layers = &self.recipe.layers;
        Ok(match &term.op {
            Op::AtLeast(sort, n) => {
                let count =
                    |is_copy| layers.iter().filter(|&&layer| layer == Layer { sort: *sort, is_copy }).count();
                Term::at_least(*sort, n.saturating_sub(count(false)).div_ceil(1 + count(true)))
            }
            Op::Forall(variables) | Op::Exists(variables) => {
                let (universal, mut parts) = (matches!(term.op, Op::Forall(_)), Vec::new());
                for picked in choices(&variables.iter().map(|v| places(layers, v.range)).collect::<Vec<_>>())
                {
                    self.places.extend(variables.iter().copied().zip(picked));
                    let body = self.formula(&term.args[0])?;
                    self.places.truncate(self.places.len() - variables.len());
                    let pieces = if universal { body.conjuncts() } else { vec![body] };
                    parts.extend(
                        pieces.into_iter().map(|piece| Term::quantified(universal, variables, piece)),
                    );
                }
                if universal { Term::and(parts) } else { Term::or(parts) }
            }
            Op::Distinct => self.formula(&crate::logic::clause::differences(&term.args, self.budget)?)?,
            Op::Eq | Op::App(_) => {
                let args = term.args.iter().map(|arg| self.cases(arg)).collect::<Result<Vec<_>, _>>()?;
                let mut parts = Vec::new();
                for picked in choices(&args) {
                    self.budget.spend(30)?;
                    let (conditions, entries): (Vec<Term>, Vec<Entry>) = picked.into_iter().unzip();
                    let truth = match (term.symbol(), &entries[..]) {
                        (Some(symbol), _) => self.rule(symbol, &entries, Rule::formula),
                        (None, [a, b]) if a.place == b.place => a
                            .term
                            .as_ref()
                            .zip(b.term.as_ref())
                            .map_or(Term::truth(true), |(a, b)| a.equals(b)),
                        _ => Term::truth(false),
                    };
                    parts.push(Term::and(conditions.into_iter().chain([truth])));
                }
                Term::or(parts)
            }
            _ => term.rebuilt(term.args.iter().map(|arg| self.formula(arg)).collect::<Result<_, _>>()?),
        })
    }

    fn find(&self, symbol: Symbol, args: &[Entry]) -> Option<&Rule> {
        self.recipe
            .rules
            .iter()
            .find(|rule| rule.symbol == symbol && rule.places.iter().eq(args.iter().map(|arg| &arg.place)))
    }

    /// A part of the rule for these arguments, applied to them; the old table if all are old.
    fn rule(&self, symbol: Symbol, args: &[Entry], part: impl FnOnce(&Rule) -> Term) -> Term {
        let Some(rule) = self.find(symbol, args) else {
            return Term::app(symbol, args.iter().filter_map(|arg| arg.term.clone()));
        };
        let (variables, values): (Vec<Symbol>, Vec<Term>) =
            rule.variables.iter().zip(args).filter_map(|(&v, arg)| Some((v, arg.term.clone()?))).unzip();
        part(rule).substitute(&variables, &values)
    }

    fn cases(&mut self, term: &Term) -> Limited<Cases> {
        if let Some(known) = self.closed.get(term) {
            return Ok(known.clone());
        }
        let mut cases = Cases::new();
        match &term.op {
            Op::Var(variable) => {
                let place = self
                    .places
                    .iter()
                    .rev()
                    .find(|(bound, _)| bound == variable)
                    .and_then(|&(_, place)| place);
                cases.push((
                    Term::truth(true),
                    Entry { place, term: has_term(&self.recipe.layers, place).then(|| term.clone()) },
                ));
            }
            Op::App(symbol) => {
                let args = term.args.iter().map(|arg| self.cases(arg)).collect::<Result<Vec<_>, _>>()?;
                for picked in choices(&args) {
                    self.budget.spend(60)?;
                    let (mut conditions, entries): (Vec<Term>, Vec<Entry>) = picked.into_iter().unzip();
                    let applied = |term: &Term| self.rule(*symbol, &entries, |_| term.clone());
                    let value =
                        |entry: &Entry| Entry { place: entry.place, term: entry.term.as_ref().map(applied) };
                    let rule = self.find(*symbol, &entries);
                    for (condition, entry) in rule.iter().flat_map(|rule| &rule.cases) {
                        cases.push((
                            Term::and(conditions.iter().cloned().chain([applied(condition)])),
                            value(entry),
                        ));
                        conditions.push(applied(condition).not());
                    }
                    cases.push((
                        Term::and(conditions),
                        value(rule.map_or(&Entry::old(term.clone()), |rule| &rule.otherwise)),
                    ));
                }
            }
            _ => {
                let condition = self.formula(&term.args[0])?;
                for (arm, holds) in [(1, true), (2, false)] {
                    cases.extend(
                        self.cases(&term.args[arm])?
                            .into_iter()
                            .map(|(own, entry)| (Term::and([condition.signed(holds), own]), entry)),
                    );
                }
            }
        }
        let cases = merged(cases);
        if term.unbound.is_empty() {
            self.closed.insert(term.clone(), cases.clone());
        }
        Ok(cases)
    }
}

/// Joins cases with the same value, and if too many remain, all those of one place.
fn merged(cases: Cases) -> Cases {
    let (crowded, mut kept) = (cases.len() > MOST_CASES, Cases::new());
    for (condition, entry) in cases.into_iter().filter(|(condition, _)| !condition.is_false()) {
        match kept.iter_mut().find(|(_, other)| *other == entry || (crowded && other.place == entry.place)) {
            Some((earlier, other)) => {
                other.term = entry.term.zip(other.term.take()).map(|(own, rest)| condition.ite(&own, &rest));
                *earlier = Term::or([earlier.clone(), condition]);
            }
            None => kept.push((condition, entry)),
        }
    }
    if let [(condition, _)] = &mut kept[..] {
        *condition = Term::truth(true);
    }
    kept
}
