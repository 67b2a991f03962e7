//! Picks a recipe that works on some example models. Each choice in a rule is a one-hot vector of
//! selectors; growing an example gives a structure whose new cells depend on them.
//!
//! Rules start out allowed only the cheapest pieces. When there is no such recipe, the cheapest rules
//! in the unsat core are allowed a little more.

use super::vocabulary::{Cost, Grammar, MOST_COST, Vocabulary, cost_of_cases};
use crate::budget::{Budget, Limited, Stop};
use crate::logic::{Model, Op, Problem, Sizes, Symbol, Term};
use crate::proof::recipe::{Entry, Layer, Place, Recipe, Rule, has_term, places};
use crate::solve::finite::circuit::Circuit;
use crate::solve::finite::structure::{Structure, width};
use crate::solve::sat::{Cnf, Lit};
use crate::util::{HashMap, choices, tuples};

const MOST_RULES: usize = 600;

struct Slot {
    symbol: Symbol,
    places: Vec<Place>,
    variables: Vec<Symbol>,
    vocabulary: Vocabulary,
    /// For each case, the selectors of the conditions; none is set if the case is unused.
    conditions: Vec<Vec<Lit>>,
    /// The selectors of the entries, for each case and then for the default.
    entries: Vec<Vec<Lit>>,
    /// `within[c]` forbids whatever costs more than `c`.
    within: Vec<Lit>,
}

pub struct Synthesiser {
    circuit: Circuit,
    layers: Vec<Layer>,
    parameters: Vec<Symbol>,
    slots: Vec<Slot>,
    slot_of: HashMap<(Symbol, Vec<Place>), usize>,
}

/// How much each rule may cost so far.
pub type Allowance = Vec<Cost>;

impl Synthesiser {
    pub fn new(
        theory: &Problem,
        layers: &[Layer],
        grammar: Grammar,
        budget: &Budget,
    ) -> Limited<Synthesiser> {
        let (symbols, mut circuit, mut slots) = (theory.constrained(), Circuit::new(), Vec::new());
        let sorts = theory.sorts.iter().filter(|&&sort| {
            symbols.iter().any(|symbol| symbol.arity() > 0 && symbol.sorts().any(|own| own == sort))
        });
        let name =
            |stem: &str, sort| if theory.sorts.len() > 1 { format!("{stem}_{sort}") } else { stem.into() };
        let parameters: Vec<Symbol> = sorts
            .flat_map(|&sort| {
                ["p", "q"]
                    .iter()
                    .take(grammar.parameters)
                    .map(move |stem| Symbol::bound(&name(stem, sort), sort))
            })
            .collect();
        for &symbol in &symbols {
            for own in
                choices(&symbol.domain.iter().map(|&sort| places(layers, sort)).collect::<Vec<_>>()).skip(1)
            {
                if slots.len() >= MOST_RULES {
                    return Err(Stop::Memory);
                }
                let mut named = 0..;
                let variable = |(&sort, &place)| {
                    Symbol::bound(
                        &crate::logic::symbol::variable_name(if has_term(layers, place) {
                            named.next().expect("the range is endless")
                        } else {
                            0
                        }),
                        sort,
                    )
                };
                let variables: Vec<Symbol> = symbol.domain.iter().zip(&own).map(variable).collect();
                let arguments: Vec<Symbol> = variables
                    .iter()
                    .zip(&own)
                    .filter(|(_, place)| has_term(layers, **place))
                    .map(|(&v, _)| v)
                    .collect();
                let vocabulary =
                    Vocabulary::new(&symbols, grammar, layers, &arguments, &parameters, symbol.range);
                budget.spend(40 * (vocabulary.conditions.len() + vocabulary.entries.len()) as u64)?;
                slots.push(Slot::new(&mut circuit.sat, symbol, own, variables, vocabulary, grammar.cases));
            }
        }
        let slot_of = slots
            .iter()
            .enumerate()
            .map(|(index, slot)| ((slot.symbol, slot.places.clone()), index))
            .collect();
        Ok(Synthesiser { circuit, layers: layers.to_vec(), parameters, slots, slot_of })
    }

    pub fn allowance(&self) -> Allowance {
        vec![0; self.slots.len()]
    }

    /// A literal that says that the recipe grows `model` into a model, for some or for all parameters.
    pub fn example(
        &mut self,
        theory: &Problem,
        model: &Model,
        for_some: bool,
        budget: &Budget,
    ) -> Limited<Lit> {
        let (old, works, mut options) =
            (Structure::known(&model.over(theory.constrained())), self.circuit.sat.fresh(), Vec::new());
        // The place and the old element behind each element of each grown sort.
        let elements = |sort| {
            let layer = |place: Place| {
                (0..if has_term(&self.layers, place) { model.sizes.of(sort) } else { 1 })
                    .map(move |element| (place, element))
            };
            places(&self.layers, sort).into_iter().flat_map(layer).collect::<Vec<_>>()
        };
        let elements: crate::util::Map<_, _> =
            theory.sorts.iter().map(|&sort| (sort, elements(sort))).collect();
        let sizes: Sizes = elements.iter().map(|(&sort, own)| (sort, own.len())).collect();
        let assignments =
            tuples(&self.parameters.iter().map(|p| model.sizes.of(p.range)).collect::<Vec<_>>());
        for values in assignments.take(64) {
            let grown = old.extended(&sizes, |symbol, args| {
                let (own, behind): (Vec<Place>, Vec<usize>) =
                    symbol.domain.iter().zip(args).map(|(sort, &arg)| elements[sort][arg]).unzip();
                let slot = &self.slots[self.slot_of[&(symbol, own)]];
                let bindings: Vec<(Symbol, usize)> = slot
                    .variables
                    .iter()
                    .copied()
                    .zip(behind)
                    .chain(self.parameters.iter().copied().zip(values.iter().copied()))
                    .collect();
                let element = |entry: &Entry| {
                    let behind = entry.term.as_ref().map_or(0, |term| value(model, term, &bindings));
                    elements.get(&symbol.range).map_or(Some(0).filter(|_| behind == 1), |own| {
                        own.iter().position(|&element| element == (entry.place, behind))
                    })
                };
                budget
                    .spend(12 * (slot.vocabulary.conditions.len() + slot.vocabulary.entries.len()) as u64)?;
                Ok(slot.cell(
                    &mut self.circuit,
                    width(&sizes, symbol),
                    |condition| value(model, condition, &bindings) == 1,
                    element,
                ))
            })?;
            let (at, guard) =
                (self.circuit.place(grown, None), if for_some { self.circuit.sat.fresh() } else { works });
            theory.sentences.iter().try_for_each(|axiom| self.circuit.require(at, axiom, guard, budget))?;
            options.push(guard);
        }
        options.push(!works);
        self.circuit.sat.add(&options);
        Ok(works)
    }

    /// A cheap recipe that works on all these examples, raising `allowance` up to `most` as needed.
    pub fn solve(
        &mut self,
        examples: &[Lit],
        allowance: &mut Allowance,
        most: Cost,
        budget: &Budget,
    ) -> Limited<Option<Recipe>> {
        loop {
            let limits: Vec<Lit> =
                self.slots.iter().zip(&*allowance).map(|(slot, &cost)| slot.within[cost]).collect();
            if self.circuit.sat.solve(&[examples, &limits].concat(), budget)? {
                let rules =
                    self.slots.iter().map(|slot| slot.read(|lit| self.circuit.sat.value(lit))).collect();
                return Ok(Some(Recipe {
                    layers: self.layers.clone(),
                    parameters: self.parameters.clone(),
                    rules,
                }));
            }
            let blamed: Vec<usize> = (0..limits.len())
                .filter(|&slot| allowance[slot] < most && self.circuit.sat.failed(limits[slot]))
                .collect();
            let Some(least) = blamed.iter().map(|&slot| allowance[slot]).min() else { return Ok(None) };
            blamed.into_iter().for_each(|slot| allowance[slot] += usize::from(allowance[slot] == least));
        }
    }
}

impl Slot {
    fn new(
        cnf: &mut impl Cnf,
        symbol: Symbol,
        places: Vec<Place>,
        variables: Vec<Symbol>,
        vocabulary: Vocabulary,
        cases: usize,
    ) -> Slot {
        let within = cnf.fresh_many(MOST_COST + 1);
        within.windows(2).for_each(|pair| cnf.add(&[!pair[0], pair[1]]));
        let mut selectors = |costs: Vec<Cost>, optional: bool| {
            let lits = cnf.fresh_many(costs.len());
            lits.iter()
                .zip(costs)
                .filter(|(_, cost)| *cost > 0)
                .for_each(|(&lit, cost)| cnf.add(&[!within[cost - 1], !lit]));
            if optional {
                cnf.at_most_one(&lits)
            } else {
                cnf.exactly_one(&lits)
            }
            lits
        };
        let entries = (0..=cases)
            .map(|_| selectors(vocabulary.entries.iter().map(|(_, cost)| *cost).collect(), false))
            .collect();
        let condition_costs = |case: usize| {
            vocabulary.conditions.iter().map(|(_, cost)| cost_of_cases(case + 1).max(*cost)).collect()
        };
        let conditions = (0..cases).map(|case| selectors(condition_costs(case), true)).collect();
        Slot { symbol, places, variables, vocabulary, conditions, entries, within }
    }

    /// The entry of one new cell, given which conditions hold there and which value each entry has.
    fn cell(
        &self,
        circuit: &mut Circuit,
        width: usize,
        holds: impl Fn(&Term) -> bool,
        element: impl Fn(&Entry) -> Option<usize>,
    ) -> Vec<Lit> {
        let truths: Vec<bool> = self
            .vocabulary
            .conditions
            .iter()
            .filter(|_| !self.conditions.is_empty())
            .map(|(condition, _)| holds(condition))
            .collect();
        let values: Vec<Option<usize>> =
            self.vocabulary.entries.iter().map(|(entry, _)| element(entry)).collect();
        let picked = |circuit: &mut Circuit, selectors: &[Lit], value| {
            circuit.or(selectors
                .iter()
                .zip(&values)
                .filter(|(_, own)| **own == Some(value))
                .map(|(&lit, _)| lit))
        };
        let mut cell: Vec<Lit> =
            (0..width).map(|value| picked(circuit, &self.entries[self.conditions.len()], value)).collect();
        for (conditions, entries) in self.conditions.iter().zip(&self.entries).rev() {
            let applies =
                circuit.or(conditions.iter().zip(&truths).filter(|(_, truth)| **truth).map(|(&lit, _)| lit));
            for (value, lit) in cell.iter_mut().enumerate() {
                let then = picked(circuit, entries, value);
                *lit = circuit.ite(applies, then, *lit);
            }
        }
        cell
    }

    fn read(&self, holds: impl Fn(Lit) -> bool) -> Rule {
        let chosen = |selectors: &[Lit]| selectors.iter().position(|&lit| holds(lit));
        let entry = |case: usize| {
            self.vocabulary.entries[chosen(&self.entries[case]).expect("a clause demands an entry")].0.clone()
        };
        let case = |case: usize| {
            Some((self.vocabulary.conditions[chosen(&self.conditions[case])?].0.clone(), entry(case)))
        };
        let (mut cases, otherwise): (Vec<_>, _) =
            ((0..self.conditions.len()).filter_map(case).collect(), entry(self.conditions.len()));
        while cases.pop_if(|(_, entry)| *entry == otherwise).is_some() {}
        Rule {
            symbol: self.symbol,
            places: self.places.clone(),
            variables: self.variables.clone(),
            cases,
            otherwise,
        }
    }
}

/// The value of a piece of vocabulary.
fn value(model: &Model, term: &Term, bindings: &[(Symbol, usize)]) -> usize {
    let arg = |index: usize| value(model, &term.args[index], bindings);
    match term.op {
        Op::Var(variable) => {
            bindings.iter().find(|(bound, _)| *bound == variable).map_or(0, |&(_, element)| element)
        }
        Op::App(symbol) => {
            model.get(symbol, &(0..term.args.len()).map(arg).collect::<smallvec::SmallVec<[usize; 4]>>())
        }
        Op::Eq => usize::from(arg(0) == arg(1)),
        Op::Not => 1 - arg(0),
        _ => usize::from(term.is_true()),
    }
}
