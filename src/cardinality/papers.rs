//! The three mincard algorithms of Casal and Rasga. They are here to be studied and compared:
//! `search` is faster than all of them.

use super::enumerate::enumerate;
use super::mincard::{Size, smallest, unsatisfiable};
use super::witness::{strong_witness, variables};
use crate::budget::{Budget, Limited, Stop};
use crate::effort;
use crate::logic::clause::clausify;
use crate::logic::eval::Evaluator;
use crate::logic::fragment::Fragment;
use crate::logic::model::fresh_elements;
use crate::logic::term::{symbols_of, terms_of};
use crate::logic::{Kind, Model, Problem, Sizes, Sort, Symbol, Term, Value};
use crate::solve::finite::Finder;
use crate::solve::{Outcome, Solution, decide};
use crate::trace::{Finding, Limit, Note, Obstacle, Progress, Trace, Witness};
use crate::util::{Map, advance, tuples};

/// A theory and a formula, and the trace of one algorithm on them.
pub struct Run<'a> {
    theory: &'a Problem,
    formula: &'a Term,
    whole: Problem,
    wrt: &'a [Sort],
    size: usize,
    steps: Vec<Trace>,
}

type Answer = Limited<Result<Solution, Obstacle>>;

/// The vectors whose largest entry is `size`.
fn level(sorts: &[Sort], size: usize) -> impl Iterator<Item = Sizes> {
    let vector = move |offsets: Vec<usize>| {
        sorts.iter().copied().zip(offsets.into_iter().map(|offset| offset + 1)).collect::<Sizes>()
    };
    tuples(&vec![size; sorts.len()]).map(vector).filter(move |sizes| sizes.largest() == size)
}

impl<'a> Run<'a> {
    /// Runs `algorithm`, which returns a smallest model or its missing precondition.
    pub fn answer(
        theory: &'a Problem,
        formula: &'a Term,
        wrt: &'a [Sort],
        budget: &Budget,
        algorithm: impl FnOnce(&mut Run<'a>) -> Answer,
    ) -> (Size, Finding) {
        let mut run =
            Run { theory, formula, whole: theory.with([formula.clone()]), wrt, size: 1, steps: Vec::new() };
        let attempt = || {
            // The algorithms take a satisfiable formula.
            if let Some(Outcome::Unsat(refutation)) =
                budget.turn(effort::INFINITE_MODEL, |budget| decide(&run.whole, budget))?
            {
                return Ok(unsatisfiable(&run.whole, refutation.argument(&run.whole)));
            }
            Ok(match algorithm(&mut run)? {
                Err(obstacle) => (Size::Unknown, obstacle.into()),
                Ok(solution) => (Size::Finite(run.size), smallest(&run.whole, wrt, run.size, &solution)),
            })
        };
        let result: Limited<(Size, Finding)> = attempt();
        let (size, finding) = result.unwrap_or_else(|stop| {
            (Size::Unknown, Obstacle::Stopped(stop, Progress::PaperMincard(run.size)).into())
        });
        (size, Finding { trace: run.steps, ..finding })
    }

    /// The theory as axioms, if its structures can be listed at all.
    fn listable(&self) -> Result<Problem, Obstacle> {
        if self.wrt.len() < self.whole.sorts.len() {
            return Err(Obstacle::Inapplicable(Limit::AllSorts));
        }
        let signature = Problem { sentences: self.theory.sentences.clone(), ..self.whole.clone() };
        signature.axiomatised().ok_or(Obstacle::Inapplicable(Limit::FiniteModels))
    }

    /// The symbols that matter, and the formula's variables.
    fn vocabulary(&self, axioms: &Problem) -> (Vec<Symbol>, Vec<Symbol>) {
        symbols_of(axioms.sentences.iter().chain([self.formula]))
            .into_iter()
            .partition(|symbol| symbol.kind != Kind::Free)
    }

    /// The structure with values for `variables` under which the formula holds, if there are any.
    fn placed(&self, mut structure: Model, variables: &[Symbol], budget: &Budget) -> Limited<Option<Model>> {
        let bound: Vec<Symbol> = variables.iter().map(|v| Symbol::bound(v.name(), v.range)).collect();
        let open = self.formula.replace(&variables.iter().copied().zip(terms_of(&bound)).collect());
        if !Evaluator::new(&structure, budget).holds(&Term::exists(&bound, open))? {
            return Ok(None);
        }
        let sizes: Vec<usize> = variables.iter().map(|v| structure.sizes.of(v.range)).collect();
        let mut values = vec![0; sizes.len()];
        loop {
            variables
                .iter()
                .zip(&values)
                .for_each(|(&variable, &value)| structure.set_constant(variable, value));
            if Evaluator::new(&structure, budget).holds(self.formula)? || !advance(&mut values, &sizes) {
                return Ok(Some(structure));
            }
        }
    }

    /// Lists `structures` size by size, until `accept` takes one in which the formula holds.
    fn ascend(
        &mut self,
        structures: &Problem,
        axioms: &Problem,
        are_models: bool,
        budget: &Budget,
        mut accept: impl FnMut(&Model) -> Limited<bool>,
    ) -> Answer {
        let (visible, variables) = self.vocabulary(axioms);
        loop {
            let (mut count, mut found) = (0, None);
            for sizes in level(self.wrt, self.size) {
                if found.is_none() {
                    enumerate(structures, &visible, &sizes, budget, &mut |structure| {
                        count += 1;
                        budget.report(|| format!("size {sizes}, {count} listed"));
                        if let Some(model) = self.placed(structure, &variables, budget)? {
                            found = accept(&model)?.then_some(model);
                        }
                        Ok(found.is_none())
                    })?;
                }
            }
            self.steps.push(Note::Listed(self.size, count, are_models, found.is_some()).into());
            match found {
                Some(model) => return Ok(Ok(Solution::Finite(model))),
                None => self.size += 1,
            }
        }
    }

    /// Algorithm 1 of the one-sorted paper: the theory's models up to the size of the witness.
    pub fn by_enumeration(&mut self, witness: Option<&Witness>, budget: &Budget) -> Answer {
        let axioms = match self.listable() {
            Ok(axioms) => axioms,
            Err(precondition) => return Ok(Err(precondition)),
        };
        let witnessed = witness
            .map(|own| {
                budget.turn(effort::SIDE_QUESTION, |budget| {
                    strong_witness(self.theory, self.formula, self.wrt, own, budget)
                })
            })
            .transpose()?;
        self.steps.push(match witnessed.flatten() {
            Some(formula) => {
                let bound =
                    self.wrt.iter().map(|&sort| variables(&formula, &[sort]).len()).max().unwrap_or(1);
                Note::WitnessBound(Some(bound)).showing([formula])
            }
            None => Note::WitnessBound(None).into(),
        });
        self.ascend(&axioms, &axioms, true, budget, |_| Ok(true))
    }

    /// Algorithm 2 of the one-sorted paper, with `k` kept outside the loop and the variables placed by the diagram.
    pub fn by_diagrams(&mut self, budget: &Budget) -> Answer {
        let axioms = match self.listable() {
            Ok(axioms) if Fragment::of(&clausify(&axioms.sentences, budget)?, &axioms.sorts).universal => {
                axioms
            }
            Ok(_) => return Ok(Err(Obstacle::Inapplicable(Limit::Universal))),
            Err(precondition) => return Ok(Err(precondition)),
        };
        let (visible, variables) = self.vocabulary(&axioms);
        let (whole, symbols, mut asked, mut last) =
            (self.whole.clone(), [visible, variables].concat(), 0, Vec::new());
        let answer = self.ascend(&axioms.signature(), &axioms, false, budget, |structure| {
            let naming = fresh_elements(&structure.sizes);
            last = structure.diagram(&symbols, &naming);
            last.extend(
                naming
                    .values()
                    .map(|elements| Term::distinct(elements.clone()))
                    .filter(|distinct| !distinct.is_true()),
            );
            asked += 1;
            Ok(decide(&whole.with(last.clone()), budget)?.is_sat())
        })?;
        self.steps.push(Note::Diagrams(asked).showing(last));
        if let Ok(Solution::Finite(model)) = &answer {
            crate::logic::eval::confirm(model, &axioms.with([self.formula.clone()]), budget)?;
        }
        Ok(answer)
    }

    /// Algorithm 3 of the many-sorted paper. The arrangements with at most `k` classes are one
    /// question to the decision procedure, rather than a list.
    pub fn by_witness(&mut self, witness: &Witness, budget: &Budget) -> Answer {
        let formula = strong_witness(self.theory, self.formula, self.wrt, witness, budget)?;
        let (witnessed, named) =
            (self.theory.with([self.formula.clone(), formula.clone()]), variables(&formula, self.wrt));
        self.steps.push(Note::Witness(witness.clone()).showing([formula]));
        while self.size <= named.len() {
            let classes = fresh_elements(&self.wrt.iter().map(|&sort| (sort, self.size)).collect());
            // The k-th variable of a sort can do with the first k classes.
            let earlier =
                |index: usize| named[..=index].iter().filter(|other| other.sort == named[index].sort).count();
            let placed = named
                .iter()
                .enumerate()
                .map(|(i, variable)| variable.is_one_of(classes[&variable.sort].iter().take(earlier(i))));
            let Outcome::Sat(solution) = decide(&witnessed.with(placed), budget)? else {
                self.steps.push(Note::Classes(self.size, None).into());
                self.size += 1;
                continue;
            };
            let mut partition: Map<(Sort, Option<Value>), Vec<Term>> = Map::default();
            for variable in &named {
                partition
                    .entry((variable.sort, solution.value(variable, budget)?))
                    .or_default()
                    .push(variable.clone());
            }
            self.steps.push(Note::Classes(self.size, Some(partition.into_values().collect())).into());
            return self.model_of_that_size(budget);
        }
        Err(Stop::Effort)
    }

    /// The witness promises a model with no other elements; this finds it, so that it can be shown and rechecked.
    fn model_of_that_size(&self, budget: &Budget) -> Answer {
        if self.whole.is_plain() && self.whole.sorts.len() == 1 {
            let found = Finder::new(&self.whole, budget)?
                .find(&[(self.wrt[0], self.size)].into_iter().collect(), budget)?;
            return Ok(found.map(Solution::Finite).ok_or(Obstacle::Inapplicable(Limit::StrongWitness)));
        }
        Ok(match decide(&super::mincard::capped(&self.whole, self.wrt, self.size), budget)? {
            Outcome::Sat(solution) => Ok(solution),
            Outcome::Unsat(_) => Err(Obstacle::Inapplicable(Limit::StrongWitness)),
        })
    }
}
