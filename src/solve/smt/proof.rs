//! Reads a proof off the solver's log.
//!
//! Each variable stands for a formula. The checker's ground reasoning knows the connectives and
//! congruence, so gates and equality lemmas need no step at all; an arithmetic lemma needs its factors.

use super::Smt;
use super::arithmetic::Linear;
use crate::budget::{Budget, Limited};
use crate::logic::{Meaning, Op, Symbol, Term};
use crate::proof::laws::Law;
use crate::proof::{Step, Use};
use crate::solve::cdcl::log::{Log, Origin};
use crate::solve::proving::Builder;
use crate::solve::sat::{Cnf, Lit};
use crate::util::{HashMap, Map, Set};

/// Why an asserted formula holds.
#[derive(Clone)]
pub enum Source {
    Step(Use),
    Law(Law, Vec<Term>),
    /// Two arrays, and the name of an index at which they differ if they do.
    Difference([Term; 2], Symbol),
    /// What `ite` means.
    Evident,
}

#[derive(Default)]
pub struct Record {
    meanings: HashMap<usize, Term>,
    sources: Map<Term, Source>,
}

impl Smt {
    pub fn keep_record(&mut self) {
        self.solver.log = Some(Log::default());
        self.record.insert(Record::default()).meanings.insert(0, Term::truth(true));
    }

    pub fn justify(&mut self, formula: &Term, source: impl FnOnce() -> Source) {
        if let Some(record) = &mut self.record {
            record.sources.entry(formula.clone()).or_insert_with(source);
        }
    }

    /// Adds a clause that is part of an asserted formula.
    pub(super) fn give(&mut self, clause: &[Lit], formula: &Term) {
        self.justify(formula, || Source::Evident);
        let source = self.record.as_ref().and_then(|record| record.sources.get_index_of(formula));
        self.solver.log.iter_mut().for_each(|log| log.source = source);
        self.solver.add(clause);
        self.solver.log.iter_mut().for_each(|log| log.source = None);
    }

    /// A literal that is equivalent to `lit` and stands for exactly this formula.
    pub(super) fn meaning(&mut self, lit: Lit, formula: &Term) -> Lit {
        let Some(record) = &mut self.record else { return lit };
        let wanted = formula.signed(lit.is_positive());
        let known = record.meanings.entry(lit.variable()).or_insert_with(|| wanted.clone());
        if *known == wanted
            || (known.op == Op::Eq && wanted.op == Op::Eq && known.args.iter().rev().eq(&*wanted.args))
        {
            return lit;
        }
        let own = self.solver.fresh();
        record.meanings.insert(own.variable(), formula.clone());
        self.solver.add(&[!own, lit]);
        self.solver.add(&[own, !lit]);
        own
    }

    /// The literal of an equation between numbers, tied to the two strict inequalities.
    pub(super) fn trichotomy(&mut self, a: &Term, b: &Term, budget: &Budget) -> Limited<Lit> {
        let (terms, less) = (
            vec![a.clone(), b.clone()],
            self.builtins.on(a.sort).expect("a numeric sort").symbol(Meaning::Less),
        );
        let (below, above) =
            (self.literal(&less.of([a, b]), budget)?, self.literal(&less.of([b, a]), budget)?);
        let (equal, law) =
            (self.solver.fresh(), Law::Trichotomy.formula(&terms, &self.builtins).expect("two numbers"));
        self.justify(&law, || Source::Law(Law::Trichotomy, terms));
        self.give(&[below, equal, above], &law);
        self.solver.add(&[!equal, !below]);
        self.solver.add(&[!equal, !above]);
        Ok(equal)
    }

    /// Gives a meaning to the literal of `sum <= 0`, on which integer search splits.
    pub(super) fn record_split(&mut self, lit: Lit, sum: &Linear) {
        let Some(record) = &mut self.record else { return };
        let term = |var| {
            self.unknowns
                .iter()
                .find(|(_, own)| **own == var)
                .map(|(term, _)| term)
                .expect("a term of the problem")
        };
        let sort = term(sum.terms[0].0).sort;
        let numbers = self.builtins.on(sort).expect("a numeric sort");
        let summand =
            |(var, factor): &(_, crate::logic::Rational)| match *factor == crate::logic::Rational::ONE {
                true => term(*var).clone(),
                false => numbers.symbol(Meaning::Multiply).of([&Term::num(factor.clone(), sort), term(*var)]),
            };
        let total = sum
            .terms
            .iter()
            .map(summand)
            .reduce(|a, b| numbers.symbol(Meaning::Add).of([&a, &b]))
            .expect("a summand");
        let above = numbers.symbol(Meaning::Less).of([&Term::num(-&sum.constant, sort), &total]);
        record.meanings.entry(lit.variable()).or_insert_with(|| above.signed(!lit.is_positive()));
    }

    /// After a refutation with no assumptions: adds its steps. `None` if one of them has no rule.
    pub fn refutation(&self, builder: &mut Builder, budget: &Budget) -> Limited<Option<usize>> {
        let (Some(record), Some(log)) = (&self.record, &self.solver.log) else { return Ok(None) };
        let Some(empty) = log.refutation else { return Ok(None) };
        let mut citations = vec![0; log.entries.len()];
        citations[empty] = 1;
        for (index, (_, origin)) in log.entries.iter().enumerate().rev() {
            if let (Origin::Propagated(used) | Origin::Learnt(used), 1..) = (origin, citations[index]) {
                used.iter().for_each(|&entry| citations[entry] += 1);
            }
        }
        let sources = self.cite_sources(record, builder);
        // For each entry, what stands in for it.
        let mut cited: Vec<Vec<Use>> = Vec::new();
        for (index, (clause, origin)) in log.entries.iter().enumerate() {
            let literals = || {
                clause
                    .iter()
                    .map(|lit| Some(record.meanings.get(&lit.variable())?.signed(lit.is_positive())))
                    .collect::<Option<Vec<Term>>>()
            };
            let uses = match origin {
                _ if citations[index] == 0 => Some(Vec::new()),
                Origin::Given(source) => sources[*source]
                    .clone()
                    .or_else(|| self.cite(record, *source, builder))
                    .map(|own| vec![own]),
                Origin::Valid => match literals() {
                    Some(literals) if self.is_arithmetic_lemma(&literals) => {
                        builder.linear(&literals, budget)?.map(|step| vec![step.into()])
                    }
                    other => other.map(|_| Vec::new()),
                },
                Origin::Propagated(used) | Origin::Learnt(used) => {
                    let uses: Set<Use> =
                        used.iter().flat_map(|&entry| cited[entry].iter().cloned()).collect();
                    budget.spend(20 + 10 * uses.len() as u64)?;
                    // Whoever cites a propagated literal can propagate it again.
                    let inline = matches!(origin, Origin::Propagated(_))
                        && index != empty
                        && (citations[index] == 1 || uses.len() <= 1);
                    let uses = uses.into_iter().collect();
                    if inline {
                        Some(uses)
                    } else {
                        literals().map(|own| vec![builder.lemma(Term::or(own), uses).into()])
                    }
                }
            };
            let Some(uses) = uses else { return Ok(None) };
            cited.push(uses);
        }
        Ok(Some(builder.lemma(Term::truth(false), std::mem::take(&mut cited[empty]))))
    }

    /// The indices at which arrays differ are introduced in their order, since a later one may mention an earlier.
    fn cite_sources(&self, record: &Record, builder: &mut Builder) -> Vec<Option<Use>> {
        let early = |(index, source)| {
            matches!(source, &Source::Difference(..)).then(|| self.cite(record, index, builder))?
        };
        record.sources.values().enumerate().map(early).collect()
    }

    fn cite(&self, record: &Record, source: usize, builder: &mut Builder) -> Option<Use> {
        let (formula, source) = record.sources.get_index(source)?;
        Some(match source {
            Source::Step(own) => own.clone(),
            Source::Law(law, terms) => builder.add(Step::Law(*law, terms.clone())).into(),
            Source::Evident => builder.lemma(formula.clone(), Vec::new()).into(),
            Source::Difference(arrays, at) => {
                let law = builder.add(Step::Law(Law::Extensionality, arrays.to_vec()));
                let differ = builder.formulas[law].args.last()?.clone();
                let named = builder.add(Step::Skolem(differ, vec![*at]));
                builder.lemma(formula.clone(), vec![law.into(), named.into()]).into()
            }
        })
    }

    fn is_arithmetic_lemma(&self, literals: &[Term]) -> bool {
        let is_less = |own: &Term| self.builtins.meaning_of(own.literal().0) == Some(Meaning::Less);
        literals.iter().any(is_less)
            && literals.iter().all(|own| is_less(own) || own.literal().0.op == Op::Eq)
    }
}
