//! Matching, unification, and systems of rewrite rules.

use super::term::subterms;
use super::{Op, Symbol, Term};
use crate::budget::{Budget, Limited, Stop};
use crate::util::Map;

pub type Substitution = Map<Symbol, Term>;
/// A left side, and what it becomes.
pub type Rule = (Term, Term);

/// Rules that need not terminate are followed this far.
const MOST_NESTED_STEPS: usize = 300;

pub fn apply(term: &Term, substitution: &Substitution) -> Term {
    let (variables, values): (Vec<Symbol>, Vec<Term>) = substitution.clone().into_iter().unzip();
    term.instantiate(&variables, &values)
}

/// With new variables in place of its free ones.
pub fn renaming(term: &Term) -> Substitution {
    term.unbound.iter().map(|&own| (own, Symbol::bound(own.name(), own.range).term())).collect()
}

fn matches(pattern: &Term, term: &Term, found: &mut Substitution) -> bool {
    match pattern.variable() {
        _ if pattern.unbound.is_empty() => pattern == term,
        Some(own) => pattern.sort == term.sort && found.entry(own).or_insert_with(|| term.clone()) == term,
        None => {
            pattern.op == term.op && pattern.args.iter().zip(&term.args).all(|(a, b)| matches(a, b, found))
        }
    }
}

/// A most general unifier.
pub fn unify(a: &Term, b: &Term, budget: &Budget) -> Limited<Option<Substitution>> {
    let (mut found, mut pending) = (Substitution::default(), vec![(a.clone(), b.clone())]);
    while let Some((a, b)) = pending.pop() {
        budget.spend(20 + 10 * found.len() as u64)?;
        let (a, b) = (apply(&a, &found), apply(&b, &found));
        let (a, b) = if b.variable().is_some() { (b, a) } else { (a, b) };
        match a.variable() {
            _ if a == b => {}
            Some(own) if a.sort == b.sort && !b.unbound.contains(&own) => {
                found
                    .values_mut()
                    .for_each(|value| *value = value.instantiate(&[own], std::slice::from_ref(&b)));
                found.insert(own, b);
            }
            None if a.op == b.op => pending.extend(a.args.iter().cloned().zip(b.args.iter().cloned())),
            _ => return Ok(None),
        }
    }
    Ok(Some(found))
}

/// Whether it consists of functions and variables alone.
pub fn is_algebraic(term: &Term) -> bool {
    subterms([term]).iter().all(|own| !own.sort.is_bool() && matches!(own.op, Op::App(_) | Op::Var(_)))
}

/// The leaves and nodes of the term as a tree.
fn nodes<'a>(term: &'a Term, budget: &Budget) -> Limited<Vec<&'a Term>> {
    let (mut all, mut next) = (vec![term], 0);
    while let Some(&own) = all.get(next) {
        budget.spend(3)?;
        all.extend(&own.args);
        next += 1;
        if next > 100_000 {
            return Err(Stop::Memory);
        }
    }
    Ok(all)
}

/// Whether no variable occurs twice.
pub fn is_linear(term: &Term, budget: &Budget) -> Limited<bool> {
    Ok(nodes(term, budget)?.iter().filter(|own| own.variable().is_some()).count() == term.unbound.len())
}

/// The Knuth–Bendix order in which every symbol weighs 1.
pub fn is_greater(a: &Term, b: &Term, budget: &Budget) -> Limited<bool> {
    let (left, right) = (nodes(a, budget)?, nodes(b, budget)?);
    let count = |all: &[&Term], x: Symbol| all.iter().filter(|own| own.variable() == Some(x)).count();
    if b.unbound.iter().any(|&x| count(&left, x) < count(&right, x)) {
        return Ok(false);
    }
    match (a.symbol(), b.symbol(), a.args.iter().zip(&b.args).find(|(a, b)| a != b)) {
        _ if left.len() != right.len() => Ok(left.len() > right.len()),
        (Some(f), Some(g), _) if f != g => Ok((f.arity(), f.name()) > (g.arity(), g.name())),
        (Some(_), Some(_), Some((a, b))) => is_greater(a, b, budget),
        _ => Ok(false),
    }
}

pub fn normal_form(term: &Term, rules: &[Rule], budget: &Budget) -> Limited<Term> {
    fn walk(term: &Term, rules: &[Rule], depth: usize, budget: &Budget) -> Limited<Term> {
        budget.spend(30 + 4 * rules.len() as u64)?;
        if depth > MOST_NESTED_STEPS {
            return Err(Stop::Effort);
        }
        let args = term.args.iter().map(|arg| walk(arg, rules, depth + 1, budget)).collect::<Limited<_>>()?;
        let term = Term::new(term.op.clone(), args);
        for (left, right) in rules {
            let mut found = Substitution::default();
            if matches(left, &term, &mut found) {
                return walk(&apply(right, &found), rules, depth + 1, budget);
            }
        }
        Ok(term)
    }
    walk(term, rules, 0, budget)
}

/// The two results wherever the left side of `inner` overlaps that of `outer`, except a rule's with itself at the top.
pub fn critical_pairs(outer: &Rule, inner: &Rule, budget: &Budget) -> Limited<Vec<Rule>> {
    fn overlaps(
        term: &Term,
        rule: &Rule,
        is_skipped: bool,
        budget: &Budget,
    ) -> Limited<Vec<(Term, Substitution)>> {
        let mut found = Vec::new();
        if !is_skipped && term.variable().is_none() {
            found.extend(unify(term, &rule.0, budget)?.map(|own| (rule.1.clone(), own)));
        }
        for (position, arg) in term.args.iter().enumerate() {
            for (rewritten, unifier) in overlaps(arg, rule, false, budget)? {
                let mut args = term.args.to_vec();
                args[position] = rewritten;
                found.push((Term::new(term.op.clone(), args), unifier));
            }
        }
        Ok(found)
    }
    let apart = renaming(&inner.0);
    let all =
        overlaps(&outer.0, &(apply(&inner.0, &apart), apply(&inner.1, &apart)), outer == inner, budget)?;
    Ok(all.iter().map(|(own, unifier)| (apply(own, unifier), apply(&outer.1, unifier))).collect())
}

/// Whether the rules are left-linear and do not overlap, which makes them confluent (Rosen).
pub fn is_orthogonal(rules: &[Rule], budget: &Budget) -> Limited<bool> {
    for outer in rules {
        for inner in rules {
            if !is_linear(&outer.0, budget)? || !critical_pairs(outer, inner, budget)?.is_empty() {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// Whether the rules are orthogonal; or terminate, with critical pairs that join (Knuth and Bendix).
pub fn is_confluent(rules: &[Rule], budget: &Budget) -> Limited<bool> {
    let is_rule = |(left, right): &Rule| {
        [left, right].iter().all(|own| own.is_well_sorted && is_algebraic(own))
            && left.sort == right.sort
            && left.variable().is_none()
            && right.unbound.iter().all(|own| left.unbound.contains(own))
    };
    if !rules.iter().all(is_rule) {
        return Ok(false);
    }
    if is_orthogonal(rules, budget)? {
        return Ok(true);
    }
    for outer in rules {
        if !is_greater(&outer.0, &outer.1, budget)? {
            return Ok(false);
        }
        for inner in rules {
            for (a, b) in critical_pairs(outer, inner, budget)? {
                if normal_form(&a, rules, budget)? != normal_form(&b, rules, budget)? {
                    return Ok(false);
                }
            }
        }
    }
    Ok(true)
}

/// Whether a clause is plainly true of the terms modulo confluent rules: one of its equations
/// joins, or two ground terms that it calls different have different normal forms.
pub fn satisfies(rules: &[Rule], clause: &super::Clause, budget: &Budget) -> Limited<bool> {
    for literal in
        clause.literals.iter().filter(|own| own.atom.op == Op::Eq && own.atom.args.iter().all(is_algebraic))
    {
        let (a, b) = (&literal.atom.args[0], &literal.atom.args[1]);
        let is_step = |from: &Term, to: &Term| {
            rules.iter().any(|(left, right)| {
                let mut found = Substitution::default();
                matches(left, from, &mut found) && apply(right, &found) == *to
            })
        };
        if (literal.positive && (is_step(a, b) || is_step(b, a)))
            || ((literal.positive || literal.atom.is_ground())
                && (normal_form(a, rules, budget)? == normal_form(b, rules, budget)?) == literal.positive)
        {
            return Ok(true);
        }
    }
    Ok(false)
}
