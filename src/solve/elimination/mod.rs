//! Quantifier elimination for linear arithmetic over the integers, the reals, or both.
//!
//! Quantifiers go from the inside out. For each, models of its body are found one by one and
//! projected, until none is left. Of an outermost one, only the cases that a candidate model breaks are needed.

mod projection;

use super::sat::Lit;
use super::smt::Smt;
use crate::budget::{Budget, Limited};
use crate::logic::builtin::{Builtins, Domain};
use crate::logic::term::{subterms, terms_of};
use crate::logic::{Meaning, Op, Problem, Rational, Sort, Symbol, Term, Value};
use crate::util::{HashMap, Set};
use projection::project;

/// The remainders of a larger divisor are not listed.
const LARGEST_DIVISOR: i64 = 120;

/// What can be resumed after a stop.
pub struct Eliminator {
    builtins: Builtins,
    /// For each quantifier that has been met, the cases found so far, and whether they are all.
    known: HashMap<Term, (Vec<Term>, bool)>,
}

/// A quantifier with constants for its variables, and the body that it says some values of them satisfy, or none.
struct Opened {
    quantifier: Term,
    unknowns: Vec<Term>,
    body: Term,
}

/// Whether bound variables are numbers, and occur only in linear terms.
pub fn applies(problem: &Problem) -> bool {
    let builtins = Builtins::new(&problem.builtins);
    let is_numeral = |own: &Term| {
        subterms([own]).iter().all(|own| matches!(own.op, Op::Num(..)) || builtins.meaning_of(own).is_some())
    };
    let is_linear = |term: &Term| match (&term.op, builtins.meaning_of(term)) {
        (Op::Var(_), _) => matches!(builtins.domain(term.sort), Some(Domain::Ints | Domain::Reals)),
        (_, Some(Meaning::Multiply)) => term.args.iter().any(is_numeral),
        (_, Some(Meaning::Divide)) => matches!(&term.args[1].op, Op::Num(by, _) if !by.is_zero()),
        (Op::App(_), meaning) => matches!(
            meaning,
            Some(
                Meaning::Less
                    | Meaning::Add
                    | Meaning::Subtract
                    | Meaning::Negate
                    | Meaning::ToReal
                    | Meaning::Floor
            )
        ),
        (Op::Eq | Op::Distinct, _) => builtins.is_numeric(term.args[0].sort),
        _ => true,
    };
    // A product of constants has no exact value in the solver's models.
    let is_product =
        |own: &Term| builtins.meaning_of(own) == Some(Meaning::Multiply) && !own.args.iter().any(is_numeral);
    problem.schemas.is_empty()
        && !subterms(&problem.sentences).iter().any(is_product)
        && subterms(&problem.sentences).iter().filter(|own| !own.unbound.is_empty()).all(is_linear)
}

impl Eliminator {
    pub fn new(problem: &Problem) -> Eliminator {
        let mut builtins = Builtins::new(&problem.builtins);
        for sort in problem
            .builtins
            .iter()
            .filter(|own| own.domain == Domain::Ints)
            .map(|own| own.sort)
            .collect::<Vec<Sort>>()
        {
            builtins.operation(Meaning::Divide, &[sort; 2], sort);
        }
        Eliminator { builtins, known: HashMap::default() }
    }

    /// A problem without quantifiers that has a model if this one has, and whose models are this one's.
    pub fn resume(&mut self, problem: &Problem, budget: &Budget) -> Limited<Problem> {
        let (mut sentences, mut outermost) = (Vec::new(), Vec::new());
        for (index, sentence) in problem.sentences.iter().enumerate() {
            let mut parts = Vec::new();
            for part in sentence.conjuncts() {
                let (atom, positive) = part.literal();
                match atom.binder() {
                    Some((universal, _)) if universal == positive => {
                        outermost.push((index, self.opened(atom, 0, budget)?))
                    }
                    _ => parts.push(self.formula(&part, 0, &mut HashMap::default(), budget)?),
                }
            }
            sentences.push(Term::and(parts));
        }
        let pins = self.refine(
            &Term::and(sentences.clone()),
            &outermost.iter().map(|(_, own)| own).collect::<Vec<_>>(),
            budget,
        )?;
        for (index, own) in &outermost {
            sentences[*index] =
                Term::and([sentences[*index].clone(), Term::or(self.known[&own.quantifier].0.clone()).not()]);
        }
        sentences.extend([self.remainders(&Term::and(sentences.clone())), pins]);
        Ok(Problem { builtins: self.builtins.all().cloned().collect(), ..problem.signature() }
            .with(sentences))
    }

    /// Excludes cases until `rest` has no model, or has one in which no body can be satisfied. Returns what fixes that model.
    fn refine(&mut self, rest: &Term, all: &[&Opened], budget: &Budget) -> Limited<Term> {
        let known = all
            .iter()
            .flat_map(|own| self.known.entry(own.quantifier.clone()).or_default().0.clone())
            .collect::<Vec<_>>();
        let mut outer = self.solver(&Term::and([rest.clone(), Term::or(known).not()]), budget)?;
        let mut inner = all.iter().map(|own| self.solver(&own.body, budget)).collect::<Limited<Vec<_>>>()?;
        'candidates: while outer.check(&[], budget)? {
            let (mut pins, model) = (Vec::new(), outer.valuation.clone());
            for (own, smt) in all.iter().zip(&mut inner) {
                let is_given = |term: &Term| {
                    term.symbol().is_some_and(|symbol| {
                        !matches!(
                            self.builtins.meaning(symbol),
                            Some(
                                Meaning::Less
                                    | Meaning::Add
                                    | Meaning::Subtract
                                    | Meaning::Negate
                                    | Meaning::Multiply
                                    | Meaning::Divide
                                    | Meaning::Floor
                                    | Meaning::ToReal
                            )
                        )
                    }) && !own.unknowns.contains(term)
                };
                let is_opaque = |term: &Term| {
                    matches!(term.op, Op::AtLeast(..))
                        || (matches!(term.op, Op::Eq | Op::Distinct)
                            && !self.builtins.is_numeric(term.args[0].sort))
                };
                let (mut evaluator, mut lits) = (model.evaluator(budget), Vec::new());
                for term in subterms([&own.body]).iter().filter(|term| is_given(term) || is_opaque(term)) {
                    pins.push(match evaluator.value(term)? {
                        Some(Value::Number(value)) => term.equals(&Term::num(value, term.sort)),
                        Some(Value::Truth(value)) => term.signed(value),
                        _ => continue,
                    });
                    lits.push(smt.guard(&pins[pins.len() - 1], budget)?);
                }
                if smt.check(&lits, budget)? {
                    let case = project(&smt.valuation, &own.unknowns, &own.body, budget)?;
                    self.exclude(&own.quantifier, case, &mut outer, budget)?;
                    continue 'candidates;
                }
            }
            return Ok(Term::and(pins));
        }
        Ok(Term::truth(true))
    }

    fn opened(&mut self, quantifier: &Term, depth: usize, budget: &Budget) -> Limited<Opened> {
        let (universal, variables) = quantifier.binder().unwrap_or((false, &[]));
        // The same names each time, so that what is known of the quantifiers inside is found again.
        let constant = |(index, own): (usize, &Symbol)| {
            Symbol::reserved(&format!("bound {depth} {index}"), &[], own.range)
        };
        let unknowns = terms_of(&variables.iter().enumerate().map(constant).collect::<Vec<_>>());
        let body = self.formula(
            &quantifier.args[0].substitute(variables, &unknowns),
            depth + 1,
            &mut HashMap::default(),
            budget,
        )?;
        Ok(Opened { quantifier: quantifier.clone(), unknowns, body: body.signed(!universal) })
    }

    fn formula(
        &mut self,
        term: &Term,
        depth: usize,
        done: &mut HashMap<Term, Term>,
        budget: &Budget,
    ) -> Limited<Term> {
        if let Some(known) = done.get(term).or((!term.has_quantifier).then_some(term)) {
            return Ok(known.clone());
        }
        budget.spend(50)?;
        let result = match term.binder() {
            None => term.rebuilt(
                term.args.iter().map(|arg| self.formula(arg, depth, done, budget)).collect::<Limited<_>>()?,
            ),
            Some((universal, _)) => {
                let opened = self.opened(term, depth, budget)?;
                self.all_cases(&opened, budget)?.signed(!universal)
            }
        };
        done.insert(term.clone(), result.clone());
        Ok(result)
    }

    fn all_cases(
        &mut self,
        Opened { quantifier, unknowns, body }: &Opened,
        budget: &Budget,
    ) -> Limited<Term> {
        if let (cases, false) = self.known.entry(quantifier.clone()).or_default().clone() {
            let mut smt = self.solver(&Term::and([body.clone(), Term::or(cases).not()]), budget)?;
            while smt.check(&[], budget)? {
                self.exclude(quantifier, project(&smt.valuation, unknowns, body, budget)?, &mut smt, budget)?;
            }
            self.known.entry(quantifier.clone()).or_default().1 = true;
        }
        Ok(Term::or(self.known[quantifier].0.clone()))
    }

    fn exclude(&mut self, quantifier: &Term, case: Term, smt: &mut Smt, budget: &Budget) -> Limited<()> {
        self.known.entry(quantifier.clone()).or_default().0.push(case.clone());
        smt.assert(Lit::TRUE, &Term::and([self.remainders(&case), case.not()]), budget)
    }

    fn solver(&self, formula: &Term, budget: &Budget) -> Limited<Smt> {
        let mut smt = Smt::new(&self.builtins.all().cloned().collect::<Vec<_>>());
        smt.assert(Lit::TRUE, &Term::and([self.remainders(formula), formula.clone()]), budget).map(|()| smt)
    }

    /// Each quotient leaves one of its remainders. As equations they end a search that branching on bounds might not.
    fn remainders(&self, formula: &Term) -> Term {
        let split = |quotient: &Term| {
            let (Op::Num(Rational::Small(by, 1), _), numbers) =
                (&quotient.args[1].op, self.builtins.on(quotient.sort)?)
            else {
                return None;
            };
            let whole = numbers.symbol(Meaning::Multiply).of([&quotient.args[1], quotient]);
            let rest = numbers.symbol(Meaning::Subtract).of([&quotient.args[0], &whole]);
            (2..=LARGEST_DIVISOR)
                .contains(by)
                .then(|| Term::or((0..*by).map(|own| rest.equals(&Term::num(own, quotient.sort)))))
        };
        let quotients: Set<Term> = subterms([formula])
            .into_iter()
            .filter(|own| self.builtins.meaning_of(own) == Some(Meaning::Divide))
            .collect();
        Term::and(quotients.iter().filter_map(split))
    }
}
