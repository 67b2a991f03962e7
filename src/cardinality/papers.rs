//! The three mincard algorithms of Casal and Rasga. They are here to be studied and compared:
//! `search` is faster than all of them.

use super::enumerate::enumerate;
use super::mincard::{Size, nothing_below};
use super::witness::{Witness, strong_witness, variables};
use crate::budget::{Budget, Limited, MS, Stop};
use crate::logic::clause::clausify;
use crate::logic::eval::Evaluator;
use crate::logic::fragment::Fragment;
use crate::logic::model::fresh_elements;
use crate::logic::term::{symbols_of, terms_of};
use crate::logic::{Grounds, Kind, Model, Obligation, Problem, Sizes, Sort, Step, Symbol, Term, Value};
use crate::solve::finite::Finder;
use crate::solve::{Outcome, Solution, decide};
use crate::util::{Map, advance, counted, join, tuples};

/// A theory and a formula, and the trace of one algorithm on them.
pub struct Run<'a> {
    theory: &'a Problem,
    formula: &'a Term,
    whole: Problem,
    wrt: &'a [Sort],
    size: usize,
    steps: Vec<Step>,
}

type Answer = Limited<Result<Solution, String>>;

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
    ) -> (Size, Grounds) {
        let mut run =
            Run { theory, formula, whole: theory.with([formula.clone()]), wrt, size: 1, steps: Vec::new() };
        let attempt = || {
            // The algorithms take a satisfiable formula.
            if let Some(Outcome::Unsat(refutation)) =
                budget.turn(1000 * MS, |budget| decide(&run.whole, budget))?
            {
                let grounds = Grounds::because(format!("{} refutes it", refutation.by));
                return Ok((
                    Size::Unsat,
                    grounds.obliges(Obligation::unsat(
                        "the axioms and the formula have no model",
                        run.whole.clone(),
                    )),
                ));
            }
            Ok(match algorithm(&mut run)? {
                Err(precondition) => {
                    (Size::Unknown, Grounds::because(format!("{precondition}; try `via search`")))
                }
                Ok(solution) => {
                    let mut grounds = solution.grounds(&run.whole, budget)?;
                    grounds.reason = format!("there is a model of size {}, and none smaller", run.size);
                    grounds.obligations.extend(nothing_below(&run.whole, wrt, run.size));
                    (Size::Finite(run.size), grounds)
                }
            })
        };
        let result: Limited<(Size, Grounds)> = attempt();
        let (size, grounds) = result.unwrap_or_else(|stop| {
            (
                Size::Unknown,
                Grounds::stopped(stop, &format!("the answer is at least {}", run.size), "try `via search`"),
            )
        });
        (size, Grounds { steps: run.steps, ..grounds })
    }

    /// The theory as axioms, if its structures can be listed at all.
    fn listable(&self) -> Result<Problem, String> {
        if self.wrt.len() < self.whole.sorts.len() {
            return Err("listing structures needs `wrt` to be every sort".into());
        }
        let signature = Problem { sentences: self.theory.sentences.clone(), ..self.whole.clone() };
        signature.axiomatised().ok_or_else(|| "listing structures needs a theory with finite models".into())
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
        noun: &str,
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
                        budget.report(|| format!("size {sizes}, {}", counted(count, noun)));
                        if let Some(model) = self.placed(structure, &variables, budget)? {
                            found = accept(&model)?.then_some(model);
                        }
                        Ok(found.is_none())
                    })?;
                }
            }
            let outcome = if found.is_some() {
                "the last is a model of the formula"
            } else {
                "none is a model of the formula"
            };
            self.steps.push(Step::new(
                "enumeration",
                format!("size {}: {} up to isomorphism; {outcome}", self.size, counted(count, noun)),
            ));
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
                budget
                    .turn(200 * MS, |budget| strong_witness(self.theory, self.formula, self.wrt, own, budget))
            })
            .transpose()?;
        self.steps.push(match witnessed.flatten() {
            Some(formula) => {
                let bound =
                    self.wrt.iter().map(|&sort| variables(&formula, &[sort]).len()).max().unwrap_or(1);
                Step::new(
                    "witness",
                    format!("the witness has {}, so no larger size is needed", counted(bound, "variable")),
                )
                .showing([formula])
            }
            None => Step::new("witness", "no witness is known, so nothing bounds the sizes to try"),
        });
        self.ascend(&axioms, &axioms, "model", budget, |_| Ok(true))
    }

    /// Algorithm 2 of the one-sorted paper, with `k` kept outside the loop and the variables placed by the diagram.
    pub fn by_diagrams(&mut self, budget: &Budget) -> Answer {
        let axioms = match self.listable() {
            Ok(axioms) if Fragment::of(&clausify(&axioms.sentences, budget)?, &axioms.sorts).universal => {
                axioms
            }
            Ok(_) => {
                return Ok(Err(
                    "diagrams need a universal theory: otherwise a satisfiable diagram need not be a model"
                        .into(),
                ));
            }
            Err(precondition) => return Ok(Err(precondition)),
        };
        let (visible, variables) = self.vocabulary(&axioms);
        let (whole, symbols, mut asked, mut last) =
            (self.whole.clone(), [visible, variables].concat(), 0, Vec::new());
        let answer = self.ascend(&axioms.signature(), &axioms, "structure", budget, |structure| {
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
        let text =
            format!("the decision procedure was given {}, and accepted", counted(asked, "simple diagram"));
        self.steps.push(Step::new("diagram", text).showing(last));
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
        self.steps.push(
            Step::new("witness", format!("the strong witness ({})", witness.describe())).showing([formula]),
        );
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
                self.steps.push(Step::new(
                    "arrangement",
                    format!("no arrangement with {} is satisfiable", counted(self.size, "class")),
                ));
                self.size += 1;
                continue;
            };
            let mut partition: Map<(Sort, Option<Value>), Vec<&Term>> = Map::default();
            for variable in &named {
                partition
                    .entry((variable.sort, solution.value(variable, budget)?))
                    .or_default()
                    .push(variable);
            }
            let shown = join(partition.values().map(|class| format!("{{{}}}", join(class, ", "))), " ");
            self.steps.push(Step::new(
                "arrangement",
                format!("an arrangement with {} is satisfiable: {shown}", counted(self.size, "class")),
            ));
            return self.model_of_that_size(budget);
        }
        Err(Stop::Effort)
    }

    /// The witness promises a model with no other elements; this finds it, so that it can be shown and rechecked.
    fn model_of_that_size(&self, budget: &Budget) -> Answer {
        if self.whole.builtins.is_empty() && self.whole.sorts.len() == 1 {
            let found = Finder::new(&self.whole, budget)?
                .find(&[(self.wrt[0], self.size)].into_iter().collect(), budget)?;
            return Ok(found.map(Solution::Finite).ok_or_else(|| "the witness is not strong".into()));
        }
        Ok(match decide(&super::mincard::capped(&self.whole, self.wrt, self.size), budget)? {
            Outcome::Sat(solution) => Ok(solution),
            Outcome::Unsat(_) => Err("the witness is not strong".into()),
        })
    }
}
