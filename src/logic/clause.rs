//! Clausal normal form: Skolemisation, with names for subformulas where distributing would blow up.
//!
//! A structure satisfies the sentences exactly when it expands to a model of the clauses, so model
//! sizes and the original symbols' tables carry over.

use super::term::terms_of;
use super::{Op, Symbol, Term};
use crate::budget::{Budget, Limited, Stop};
use crate::util::{HashMap, Set, pairs};
use std::rc::Rc;

/// The atom is a predicate, an equation or a `card` bound, and holds no `ite`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    pub atom: Term,
    pub positive: bool,
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub literals: Vec<Literal>,
    /// The index of the sentence that it comes from.
    pub origin: usize,
    /// Whether that sentence needed a Skolem symbol.
    pub skolemised: bool,
}

impl Literal {
    pub fn new(atom: Term, positive: bool) -> Literal {
        Literal { atom, positive }
    }

    pub fn term(&self) -> Term {
        self.atom.signed(self.positive)
    }
}

impl Clause {
    pub fn atoms(&self) -> impl Iterator<Item = &Term> {
        self.literals.iter().map(|literal| &literal.atom)
    }

    pub fn variables(&self) -> Vec<Symbol> {
        self.atoms().flat_map(|atom| atom.unbound.iter().copied()).collect::<Set<_>>().into_iter().collect()
    }

    pub fn is_ground(&self) -> bool {
        self.atoms().all(Term::is_ground)
    }

    /// The disjunction, with its variables unbound.
    pub fn body(&self) -> Term {
        Term::or(self.literals.iter().map(Literal::term))
    }
}

pub fn atoms(clauses: &[Clause]) -> impl Iterator<Item = &Term> {
    clauses.iter().flat_map(Clause::atoms)
}

/// A step of clausification that is more than propositional. A proof justifies each by a rule.
pub enum Bridge {
    /// A quantifier that is universal where it stands, with new variables for its own.
    Instance(Term, Vec<Term>),
    Skolem(Term, Vec<Symbol>),
    /// A signed quantifier, the narrower one that replaces it, and the formula around that.
    Narrowed(Term, Term, Term),
    Name(Symbol, Term),
    /// A quantifier that spells out a `card` bound.
    Card(Term),
}

pub fn clausify(sentences: &[Term], budget: &Budget) -> Limited<Vec<Clause>> {
    let mut clauses = Vec::new();
    for (origin, sentence) in sentences.iter().enumerate() {
        clauses.extend(with_bridges(sentence, origin, budget)?.0);
    }
    Ok(clauses)
}

/// The clauses of one sentence, and the steps that lead to them, outermost first.
pub fn with_bridges(sentence: &Term, origin: usize, budget: &Budget) -> Limited<(Vec<Clause>, Vec<Bridge>)> {
    let mut clausifier = Clausifier {
        budget,
        done: HashMap::default(),
        lifted: HashMap::default(),
        definitions: Vec::new(),
        bridges: Vec::new(),
    };
    let mut own = Cnf::new();
    for part in sentence.conjuncts() {
        own.extend(clausifier.convert(&part, true)?);
    }
    let Clausifier { definitions, bridges, .. } = clausifier;
    let skolemised = bridges.iter().any(|bridge| matches!(bridge, Bridge::Skolem(..)));
    let clauses = own.into_iter().chain(definitions).map(|literals| Clause { literals, origin, skolemised });
    Ok((clauses.collect(), bridges))
}

type Cnf = Vec<Vec<Literal>>;

/// Distributing a disjunction may give this many clauses before a part is named.
const MOST_DISTRIBUTED: usize = 24;
const MOST_DISTINCT: usize = 2000;

struct Clausifier<'a> {
    budget: &'a Budget,
    done: HashMap<(Term, bool), Rc<Cnf>>,
    lifted: HashMap<Term, Term>,
    definitions: Cnf,
    bridges: Vec<Bridge>,
}

/// The parts of a formula that is a conjunction or a disjunction under this polarity.
fn junction(term: &Term, positive: bool) -> Option<(bool, Vec<Term>)> {
    let signed = || term.args.iter().map(|arg| arg.signed(positive)).collect();
    match term.op {
        Op::Not => junction(&term.args[0], !positive),
        Op::And => Some((positive, signed())),
        Op::Or => Some((!positive, signed())),
        Op::Implies => Some((!positive, vec![term.args[0].signed(!positive), term.args[1].signed(positive)])),
        _ => None,
    }
}

impl Clausifier<'_> {
    /// As [`Self::convert`], but a large subformula that occurs again is named, not copied.
    fn shared(&mut self, term: &Term, positive: bool) -> Limited<Cnf> {
        if term.depth <= 1 {
            return self.convert(term, positive);
        }
        let key = (term.clone(), positive);
        let cnf = match self.done.get(&key).cloned() {
            Some(known) if known.iter().map(Vec::len).sum::<usize>() <= 2 * MOST_DISTRIBUTED => {
                return Ok((*known).clone());
            }
            Some(known) => self.name(term, (*known).clone()),
            None => match self.convert(term, positive)? {
                // Bounding what is passed upward keeps deep nesting linear.
                cnf if term.depth > 40 && cnf.iter().map(Vec::len).sum::<usize>() > 200 => {
                    self.name(term, cnf)
                }
                cnf => cnf,
            },
        };
        self.done.insert(key, Rc::new(cnf.clone()));
        Ok(cnf)
    }

    fn convert(&mut self, term: &Term, positive: bool) -> Limited<Cnf> {
        self.budget.spend(40)?;
        if let Some((conjunctive, parts)) = junction(term, positive) {
            return if conjunctive { self.conjunction(&parts) } else { self.disjunction(&parts) };
        }
        let args = &term.args;
        match &term.op {
            Op::Truth(value) => Ok(if *value == positive { vec![] } else { vec![vec![]] }),
            Op::Not => self.shared(&args[0], !positive),
            Op::Iff => self.cases(&args[0], args[1].signed(positive), args[1].signed(!positive)),
            Op::Ite => self.cases(&args[0], args[1].signed(positive), args[2].signed(positive)),
            Op::Distinct => self.convert(&differences(args, self.budget)?, positive),
            _ if let Some(bound) = term.as_card() => {
                self.bridges.push(Bridge::Card(term.clone()));
                self.convert(&bound, positive)
            }
            Op::Forall(variables) | Op::Exists(variables) => {
                let body = args[0].signed(positive);
                if matches!(term.op, Op::Forall(_)) != positive {
                    return self.skolemise(term, positive, variables, &body);
                }
                // A shared binder may occur twice in one clause, each time on its own.
                let renamed: Vec<Term> =
                    variables.iter().map(|v| Symbol::bound(v.name(), v.range).term()).collect();
                self.bridges.push(Bridge::Instance(term.clone(), renamed.clone()));
                self.convert(&body.instantiate(variables, &renamed), true)
            }
            Op::Eq if args[0] == args[1] => self.convert(&Term::truth(true), positive),
            _ => Ok(vec![vec![Literal::new(self.lift(term)?, positive)]]),
        }
    }

    fn cases(&mut self, condition: &Term, then: Term, otherwise: Term) -> Limited<Cnf> {
        let mut cnf = self.disjunction(&[condition.not(), then])?;
        cnf.extend(self.disjunction(&[condition.clone(), otherwise])?);
        Ok(cnf)
    }

    fn conjunction(&mut self, parts: &[Term]) -> Limited<Cnf> {
        let mut cnf = Cnf::new();
        for part in parts {
            cnf.extend(self.shared(part, true)?);
        }
        Ok(cnf)
    }

    fn disjunction(&mut self, parts: &[Term]) -> Limited<Cnf> {
        let mut product: Cnf = vec![vec![]];
        for part in parts {
            let mut cnf = self.shared(part, true)?;
            let copied = product.first().map_or(0, Vec::len) * cnf.len().saturating_sub(1);
            if cnf.len() > 1
                && ((product.len() > 1 && product.len() * cnf.len() > MOST_DISTRIBUTED) || copied > 2000)
            {
                cnf = self.name(part, cnf);
            }
            self.budget.spend(4 * (product.len() * cnf.len()) as u64)?;
            match &cnf[..] {
                [only] => product.iter_mut().for_each(|clause| clause.extend_from_slice(only)),
                _ => {
                    product = product.iter().flat_map(|a| cnf.iter().map(|b| [&a[..], b].concat())).collect()
                }
            }
        }
        let tidy = |clause: Vec<Literal>| {
            let literals: Set<Literal> = clause.into_iter().collect();
            let tautology =
                literals.iter().any(|l| literals.contains(&Literal::new(l.atom.clone(), !l.positive)));
            (!tautology).then(|| literals.into_iter().collect())
        };
        Ok(product.into_iter().filter_map(tidy).collect())
    }

    /// A new predicate that implies `cnf`.
    fn name(&mut self, term: &Term, cnf: Cnf) -> Cnf {
        let atom = self.named("def", term);
        for mut clause in cnf {
            clause.push(Literal::new(atom.clone(), false));
            self.definitions.push(clause);
        }
        vec![vec![Literal::new(atom, true)]]
    }

    fn named(&mut self, stem: &str, term: &Term) -> Term {
        let name = fresh_over(stem, &term.unbound, term.sort);
        self.bridges.extend(name.symbol().map(|symbol| Bridge::Name(symbol, term.clone())));
        name
    }

    /// Witnesses depend only on the variables of the parts that mention them.
    fn skolemise(&mut self, term: &Term, positive: bool, variables: &[Symbol], body: &Term) -> Limited<Cnf> {
        let mentions = |part: &Term| part.unbound.iter().any(|v| variables.contains(v));
        if let Some((conjunctive, parts)) = junction(body, true)
            && !parts.iter().all(mentions)
        {
            let join = |parts: Vec<Term>| if conjunctive { Term::and(parts) } else { Term::or(parts) };
            let (inner, mut outer): (Vec<_>, Vec<_>) = parts.into_iter().partition(mentions);
            let narrow = Term::exists(variables, join(inner));
            outer.push(narrow.clone());
            self.bridges.push(Bridge::Narrowed(term.signed(positive), narrow, join(outer.clone())));
            return if conjunctive { self.conjunction(&outer) } else { self.disjunction(&outer) };
        }
        let witnesses: Vec<Term> =
            variables.iter().map(|v| fresh_over(v.name(), &term.unbound, v.range)).collect();
        self.bridges.push(Bridge::Skolem(term.clone(), witnesses.iter().filter_map(Term::symbol).collect()));
        self.convert(&body.instantiate(variables, &witnesses), true)
    }

    /// Replaces each `ite` term by a new function with a definition.
    fn lift(&mut self, term: &Term) -> Limited<Term> {
        if term.args.is_empty() {
            return Ok(term.clone());
        }
        if let Some(known) = self.lifted.get(term) {
            return Ok(known.clone());
        }
        let lifted = if term.op == Op::Ite {
            let name = self.named("ite", term);
            let definition =
                self.cases(&term.args[0], name.equals(&term.args[1]), name.equals(&term.args[2]))?;
            self.definitions.extend(definition);
            name
        } else {
            Term::new(term.op.clone(), term.args.iter().map(|arg| self.lift(arg)).collect::<Limited<_>>()?)
        };
        self.lifted.insert(term.clone(), lifted.clone());
        Ok(lifted)
    }
}

/// `distinct`, pair by pair.
pub fn differences(terms: &[Term], budget: &Budget) -> Limited<Term> {
    if terms.len() > MOST_DISTINCT {
        return Err(Stop::Memory);
    }
    let differ = |(i, j): (usize, usize)| budget.spend(30).map(|()| terms[i].differs(&terms[j]));
    Ok(Term::and(pairs(terms.len()).map(differ).collect::<Limited<Vec<_>>>()?))
}

/// A new symbol applied to `variables`.
pub fn fresh_over(name: &str, variables: &[Symbol], range: super::Sort) -> Term {
    let domain: Vec<_> = variables.iter().map(|variable| variable.range).collect();
    Term::app(Symbol::fresh(name, &domain, range), terms_of(variables))
}
