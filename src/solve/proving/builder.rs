//! Puts proofs together: clauses with their steps, arithmetic lemmas, and trimming.

use crate::budget::{Budget, Limited};
use crate::logic::builtin::Builtins;
use crate::logic::clause::{Bridge, fresh_over, with_bridges};
use crate::logic::{Builtin, Clause, Rational, Term};
use crate::proof::laws::{Law, Relation, Sum, constraint, is_absurd};
use crate::proof::{Proof, Step, Use};
use crate::util::{HashMap, Map};

#[derive(Clone)]
pub struct Builder {
    pub steps: Vec<Step>,
    pub formulas: Vec<Term>,
    pub builtins: Builtins,
    /// The first step that says each thing.
    known: HashMap<Term, usize>,
}

impl From<usize> for Use {
    fn from(step: usize) -> Use {
        Use { step, terms: Vec::new() }
    }
}

impl Builder {
    pub fn new(builtins: &[Builtin]) -> Builder {
        Builder {
            steps: Vec::new(),
            formulas: Vec::new(),
            builtins: Builtins::new(builtins),
            known: HashMap::default(),
        }
    }

    pub fn add(&mut self, step: Step) -> usize {
        // A step that says nothing is kept as it is, for the checker to reject.
        let formula = step.formula(&self.builtins).unwrap_or_else(|| Term::truth(false));
        *self.known.entry(formula).or_insert_with_key(|formula| {
            self.formulas.push(formula.clone());
            self.steps.push(step);
            self.steps.len() - 1
        })
    }

    pub fn lemma(&mut self, formula: Term, uses: Vec<Use>) -> usize {
        self.add(Step::Lemma(formula, uses))
    }

    /// The clauses of a premise, each with its step.
    pub fn clauses(
        &mut self,
        premise: &Term,
        origin: usize,
        budget: &Budget,
    ) -> Limited<Vec<(Clause, usize)>> {
        let (clauses, bridges) = with_bridges(premise, origin, budget)?;
        let mut uses = vec![Use::from(self.add(Step::Premise(premise.clone())))];
        for bridge in bridges {
            uses.push(self.bridge(bridge).into());
        }
        budget.spend((clauses.len() * (20 + uses.len())) as u64)?;
        let with_step = |clause: Clause| {
            let step = self.lemma(clause.body(), uses.clone());
            (clause, step)
        };
        Ok(clauses.into_iter().map(with_step).collect())
    }

    fn bridge(&mut self, bridge: Bridge) -> usize {
        match bridge {
            Bridge::Instance(quantified, variables) => self.add(Step::Instance(quantified, variables)),
            Bridge::Skolem(quantified, symbols) => self.add(Step::Skolem(quantified, symbols)),
            Bridge::Name(symbol, meaning) => self.add(Step::Define(symbol, meaning)),
            Bridge::Card(quantified) => self.add(Step::Law(Law::Spelled, vec![quantified])),
            Bridge::Narrowed(wide, narrow, around) => {
                let quantified = wide.literal().0;
                let variables = quantified.binder().map_or(&[][..], |(_, variables)| variables);
                let witnesses: Map<_, Term> = variables
                    .iter()
                    .map(|&v| (v, fresh_over(v.name(), &quantified.unbound, v.range)))
                    .collect();
                let mut uses = vec![
                    self.add(Step::Skolem(
                        quantified.clone(),
                        witnesses.values().filter_map(Term::symbol).collect(),
                    ))
                    .into(),
                ];
                if let Some((_, own)) =
                    narrow.binder().filter(|(_, own)| own.iter().all(|v| witnesses.contains_key(v)))
                {
                    uses.push(
                        self.add(Step::Instance(
                            narrow.clone(),
                            own.iter().map(|v| witnesses[v].clone()).collect(),
                        ))
                        .into(),
                    );
                }
                self.lemma(wide.implies(&around), uses)
            }
        }
    }

    /// A step for a clause of linear arithmetic, if Fourier–Motzkin elimination finds its factors.
    pub fn linear(&mut self, clause: &[Term], budget: &Budget) -> Limited<Option<usize>> {
        /// An inequality, with the factor of each literal in it.
        type Row = (Sum, Relation, Sum);
        let mut rows: Vec<Row> = Vec::new();
        for literal in clause.iter().map(Term::not) {
            let Some((sum, relation)) = constraint(&literal, &self.builtins, budget)? else { continue };
            for sign in
                [1, -1].into_iter().take(if relation == Relation::Equal { 2 } else { 1 }).map(Rational::from)
            {
                let mut row: Row = (Sum::default(), relation.max(Relation::AtMost), Sum::default());
                row.0.add(&sign, &sum);
                row.2.factors.insert(literal.clone(), sign);
                rows.push(row);
            }
        }
        loop {
            if let Some((.., factors)) = rows.iter().find(|(sum, relation, _)| is_absurd(sum, *relation)) {
                return Ok(Some(self.add(Step::Linear(factors.factors.clone().into_iter().collect()))));
            }
            let mut signs: Map<&Term, [usize; 2]> = Map::default();
            for (term, factor) in rows.iter().flat_map(|(sum, ..)| &sum.factors) {
                signs.entry(term).or_default()[usize::from(factor.is_negative())] += 1;
            }
            let Some(term) =
                signs.iter().min_by_key(|(_, [above, below])| above * below).map(|(&term, _)| term.clone())
            else {
                return Ok(None);
            };
            let with: Vec<Row> = rows.extract_if(.., |(sum, ..)| sum.factors.contains_key(&term)).collect();
            let (lower, upper): (Vec<&Row>, Vec<&Row>) =
                with.iter().partition(|(sum, ..)| sum.factors[&term].is_negative());
            for (low, high) in lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high))) {
                budget.spend(50 + 20 * (low.0.factors.len() + low.2.factors.len()) as u64)?;
                let (mut row, factor) =
                    ((*low).clone(), &low.0.factors[&term].abs() / &high.0.factors[&term]);
                row.0.add(&factor, &high.0);
                row.2.add(&factor, &high.2);
                rows.push((row.0, row.1.max(high.1), row.2));
            }
        }
    }

    /// Just the steps that `last` rests on.
    pub fn finish(self, last: usize) -> Proof {
        let mut steps = self.steps;
        steps.truncate(last + 1);
        let mut needed = vec![false; steps.len()];
        needed[last] = true;
        for (index, step) in steps.iter().enumerate().rev() {
            if let (Step::Lemma(_, uses), true) = (step, needed[index]) {
                uses.iter().for_each(|own| needed[own.step] = true);
            }
        }
        let (mut numbers, mut kept) = (Vec::new(), Vec::new());
        for (mut step, needed) in steps.into_iter().zip(needed) {
            numbers.push(kept.len());
            if let (Step::Lemma(_, uses), true) = (&mut step, needed) {
                uses.iter_mut().for_each(|own| own.step = numbers[own.step]);
            }
            kept.extend(needed.then_some(step));
        }
        Proof { instances: Vec::new(), steps: kept }
    }
}
