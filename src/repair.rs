//! Small changes of axioms after which a theory is smooth.
//!
//! A stuck model stays stuck while the axioms to blame remain and it is a model. So a repair must
//! drop or weaken one of those, or exclude the model; whatever is stuck next shows the next change.

use crate::budget::Budget;
use crate::certify::{Certifier, Judged};
use crate::effort;
use crate::logic::term::{symbols_of, terms_of};
use crate::logic::theory::Axiom;
use crate::logic::{Kind, Op, Property, Sort, Symbol, Term, Theory};
use crate::proof::Argument;
use crate::properties::Analysis;
use crate::solve::entails;
use crate::syntax::lexer::is_plain_name;
use crate::trace::Verdict;
use crate::util::{HashMap, Set, pairs};

const MOST_REPAIRS: usize = 3;
const MOST_ADDED: usize = 3;
const MOST_WEAKENINGS: usize = 24;

#[derive(Clone)]
pub struct Repair {
    pub drop: Vec<Axiom>,
    pub add: Vec<Axiom>,
    /// The dropped axioms for which an added one stands.
    pub weakened: HashMap<Term, Term>,
    pub theory: Theory,
    /// The checked proof that it is smooth.
    pub judged: Judged,
    /// How much of the theory is lost.
    loss: usize,
}

/// For each axiom what stands in its place, and then the added ones.
type Change = Vec<Option<Term>>;

#[derive(Clone)]
enum Trial {
    Smooth(Box<(Theory, Judged)>),
    Refuted(Argument),
    Open,
    Inconsistent,
}

struct Search<'a> {
    theory: &'a Theory,
    wrt: &'a [Sort],
    tried: HashMap<Change, Trial>,
    found: Vec<(Change, Repair)>,
}

/// The best first. `refutation` says why the theory is not smooth, if that is known.
pub fn repairs(theory: &Theory, wrt: &[Sort], refutation: Option<&Argument>, budget: &Budget) -> Vec<Repair> {
    let whole: Change = theory.formulas().into_iter().map(Some).collect();
    let first = refutation.map_or(Trial::Open, |own| Trial::Refuted(own.clone()));
    let mut search = Search {
        theory,
        wrt,
        tried: [(whole.clone(), first.clone())].into_iter().collect(),
        found: Vec::new(),
    };
    // One repair is certain to be found, so it comes first; the others get what effort is left.
    let mut dropped: Vec<Change> = search.dropping(whole.clone(), budget).into_iter().collect();
    let budget = &budget.share(2).capped(effort::REPAIR);
    for by_size in [false, true] {
        search.excluding(whole.clone(), by_size, &budget.capped(effort::REPAIR / 6));
    }
    let mut others = search.blamed(&whole, &first).into_iter();
    while budget.poll().is_ok() {
        if let Some(change) = dropped.pop() {
            search.weakening(change, &budget.capped(effort::REPAIR / 3));
        } else if let Some(axiom) = others.next() {
            let mut change = whole.clone();
            change[axiom] = None;
            dropped.extend(search.dropping(change, budget));
        } else {
            break;
        }
    }
    search.found.sort_by_key(|(_, repair)| repair.loss);
    // The plain drop is the easiest to understand, so it stays on the list.
    let plain = search.found.iter().position(|(_, repair)| repair.add.is_empty());
    if let Some(plain) = plain.filter(|&plain| plain >= MOST_REPAIRS) {
        search.found.swap(plain, MOST_REPAIRS - 1);
    }
    search.found.into_iter().take(MOST_REPAIRS).map(|(_, repair)| repair).collect()
}

/// The stuck model behind a refutation, if there is one.
fn stuck(argument: &Argument) -> Option<&Argument> {
    match argument {
        Argument::Stuck(..) => Some(argument),
        _ => argument.parts().into_iter().find_map(stuck),
    }
}

impl Search<'_> {
    fn changed(&self, change: &Change) -> Theory {
        let own = self.theory;
        let name = |index: usize| own.axioms.get(index).and_then(|axiom| axiom.name.clone());
        let axiom = |(index, formula): (usize, &Option<Term>)| {
            Some(Axiom { name: name(index), formula: formula.clone()? })
        };
        Theory {
            name: format!("{}Repaired", if is_plain_name(&own.name) { &own.name } else { "" }),
            axioms: change.iter().enumerate().filter_map(axiom).collect(),
            witness: None,
            assumptions: Vec::new(),
            parts: Vec::new(),
            ..own.clone()
        }
    }

    fn trial(&mut self, change: &Change, ticks: u64, budget: &Budget) -> Trial {
        if let Some(known) = self.tried.get(change) {
            return known.clone();
        }
        let (theory, turn) = (self.changed(change), budget.capped(ticks));
        let analysis = Analysis::new(&theory);
        // A weaker theory keeps the models of one that is refuted by a model.
        let has_model = change.len() == self.theory.axioms.len()
            && self.tried.values().any(|own| matches!(own, Trial::Refuted(_)));
        let trial = match analysis.verdict(Property::Smooth, self.wrt, &turn) {
            Verdict::Yes(Argument::Vacuous(_)) => Trial::Inconsistent,
            Verdict::No(argument) => Trial::Refuted(argument),
            Verdict::Unknown(_) => Trial::Open,
            smooth => {
                let checked = |verdict: Verdict, property| {
                    let finding = verdict.finding(&analysis.problem, property, self.wrt);
                    Some(Certifier::default().judge(finding, &budget.fork()))
                        .filter(|own| own.checked.is_some() && own.trusts().is_empty())
                };
                let model = || {
                    Some(analysis.verdict(Property::Consistent, &[], &budget.capped(ticks)))
                        .filter(Verdict::is_yes)
                };
                match has_model || model().and_then(|own| checked(own, Property::Consistent)).is_some() {
                    true => checked(smooth, Property::Smooth)
                        .map_or(Trial::Open, |own| Trial::Smooth((theory, own).into())),
                    false => Trial::Inconsistent,
                }
            }
        };
        self.tried.insert(change.clone(), trial.clone());
        trial
    }

    fn works(&mut self, change: &Change, budget: &Budget) -> bool {
        matches!(self.trial(change, effort::REPAIR_TRIAL, budget), Trial::Smooth(_))
    }

    /// The axioms of which one must change, the likeliest first.
    fn blamed(&self, change: &Change, trial: &Trial) -> Vec<usize> {
        let blamed = match trial {
            Trial::Refuted(argument) if let Some(Argument::Stuck(.., blamed)) = stuck(argument) => {
                Some(blamed)
            }
            _ => None,
        };
        let is_blamed = |own: &Term| blamed.is_none_or(|blamed| blamed.contains(own));
        (0..self.theory.axioms.len())
            .rev()
            .filter(|&index| change[index].as_ref().is_some_and(is_blamed))
            .collect()
    }

    fn keep(&mut self, change: &Change) {
        let Some(Trial::Smooth(found)) =
            self.tried.get(change).filter(|_| self.found.iter().all(|(own, _)| own != change))
        else {
            return;
        };
        let (theory, judged) = (**found).clone();
        let missing = |from: &Theory, other: &Theory| -> Vec<Axiom> {
            from.axioms
                .iter()
                .filter(|own| other.axioms.iter().all(|axiom| axiom.formula != own.formula))
                .cloned()
                .collect()
        };
        let (drop, add) = (missing(self.theory, &theory), missing(&theory, self.theory));
        let loss = 2 * drop.len() + 2 * change.iter().filter(|own| own.is_none()).count() + change.len()
            - self.theory.axioms.len();
        let weakened = self
            .theory
            .formulas()
            .into_iter()
            .zip(change)
            .filter_map(|(old, new)| Some((old, new.clone()?)))
            .collect();
        self.found.push((change.clone(), Repair { drop, add, weakened, theory, judged, loss }));
    }

    /// Drops axioms to blame until the theory is smooth, and then takes back those that it can.
    fn dropping(&mut self, mut change: Change, budget: &Budget) -> Option<Change> {
        loop {
            let trial = self.trial(&change, 2 * effort::REPAIR_TRIAL, budget);
            if matches!(trial, Trial::Smooth(_)) {
                break;
            }
            budget.poll().ok()?;
            let axiom = *self.blamed(&change, &trial).first()?;
            change[axiom] = None;
        }
        // Taking one back may let another come back that could not before.
        while let Some(fewer) = (0..change.len()).filter(|&index| change[index].is_none()).find_map(|index| {
            let mut fewer = change.clone();
            fewer[index] = Some(self.theory.axioms[index].formula.clone());
            self.works(&fewer, budget).then_some(fewer)
        }) {
            change = fewer;
        }
        let is_new = budget.poll().is_ok() && self.found.iter().all(|(own, _)| *own != change);
        is_new.then(|| self.keep(&change))?;
        Some(change)
    }

    /// Brings each dropped axiom back in a weaker form, where one keeps the theory smooth.
    fn weakening(&mut self, mut change: Change, budget: &Budget) {
        for index in (0..change.len()).filter(|&index| change[index].is_none()).collect::<Vec<_>>() {
            let rest = self.changed(&change).problem();
            for weaker in weakenings(&self.theory.axioms[index].formula, &self.theory.problem().constrained())
            {
                let mut attempt = change.clone();
                attempt[index] = Some(weaker.clone());
                if entails(&rest, &weaker, effort::GLANCE, budget) == Ok(false)
                    && self.works(&attempt, budget)
                {
                    change = attempt;
                    break;
                }
            }
        }
        self.keep(&change);
    }

    /// Excludes one stuck model after another: by what it satisfies, or else by its size.
    fn excluding(&mut self, mut change: Change, by_size: bool, budget: &Budget) {
        for _ in 0..=MOST_ADDED {
            let trial = self.trial(&change, effort::REPAIR_TRIAL, budget);
            let Trial::Refuted(argument) = &trial else { return self.keep(&change) };
            let Some(Argument::Stuck(formula, model, sort, _)) = stuck(argument) else { return };
            if by_size || formula.is_true() {
                let is_floor = |own: &Term| matches!(own.op, Op::AtLeast(other, _) if other == *sort);
                change
                    .extract_if(self.theory.axioms.len().., |own| own.as_ref().is_some_and(is_floor))
                    .for_each(drop);
                change.push(Some(Term::at_least(*sort, model.sizes.of(*sort) + 1)));
            } else {
                let free: Vec<Symbol> =
                    symbols_of([formula]).into_iter().filter(|own| own.kind == Kind::Free).collect();
                let bound: Vec<Symbol> =
                    free.iter().map(|own| Symbol::bound(own.name(), own.range)).collect();
                let mut literals =
                    formula.replace(&free.into_iter().zip(terms_of(&bound)).collect()).conjuncts();
                literals.sort_by_key(|literal| !literal.literal().1);
                let last = literals.pop().map_or(Term::truth(false), |own| own.not());
                change.push(Some(Term::forall(&bound, Term::and(literals).implies(&last))));
            }
        }
    }
}

/// The axiom without one of its conjuncts, with a constant exempt, or under a guard.
fn weakenings(axiom: &Term, symbols: &[Symbol]) -> Vec<Term> {
    let (variables, body) = match axiom.binder() {
        Some((true, variables)) => (variables, &axiom.args[0]),
        _ => (&[][..], axiom),
    };
    let parts = match body.op {
        Op::Iff => vec![body.args[0].implies(&body.args[1]), body.args[1].implies(&body.args[0])],
        _ => body.conjuncts(),
    };
    let without = |index: usize| Term::and([&parts[..index], &parts[index + 1..]].concat());
    let mut bodies: Set<Term> = (0..parts.len()).filter(|_| parts.len() > 1).map(without).collect();
    let guard = |symbol: Symbol, x: &Term| {
        let applied = symbol
            .domain
            .iter()
            .all(|&sort| sort == x.sort)
            .then(|| Term::app(symbol, vec![x.clone(); symbol.arity()]))?;
        if symbol.is_predicate() {
            (symbol.arity() > 0).then_some(applied)
        } else {
            (applied.sort == x.sort).then(|| x.differs(&applied))
        }
    };
    let (terms, mut guards) = (terms_of(variables), Vec::new());
    let mut symbols = symbols.to_vec();
    symbols.sort_by_key(|symbol| symbol.arity());
    for (symbol, positive) in symbols.into_iter().flat_map(|own| [(own, true), (own, false)]) {
        let each: Vec<Term> = terms.iter().filter_map(|x| Some(guard(symbol, x)?.signed(positive))).collect();
        guards.extend(
            each.iter()
                .cloned()
                .chain([Term::and(each.clone())])
                .filter(|_| positive || symbol.is_predicate()),
        );
    }
    let alike = pairs(terms.len()).filter(|&(i, j)| terms[i].sort == terms[j].sort);
    guards.extend(alike.map(|(i, j)| terms[i].differs(&terms[j])));
    let guarded = |guard: &Term| match body.op {
        Op::Implies => Term::and([guard.clone(), body.args[0].clone()]).implies(&body.args[1]),
        _ => guard.implies(body),
    };
    bodies.extend(guards.iter().filter(|guard| !guard.is_true()).map(guarded));
    bodies.into_iter().take(MOST_WEAKENINGS).map(|own| Term::forall(variables, own)).collect()
}
