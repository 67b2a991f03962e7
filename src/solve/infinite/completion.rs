//! Term models of equations: they are oriented as they stand, or completed (Knuth and Bendix).

use crate::budget::{Budget, Limited};
use crate::logic::rewrite::{
    Rule, critical_pairs, is_algebraic, is_confluent, is_greater, normal_form, satisfies,
};
use crate::logic::term::subterms;
use crate::logic::{Op, Problem};
use crate::proof::Argument;
use crate::proof::theorems::clauses;
use crate::solve::proving::expand;

const MOST_RULES: usize = 40;

pub fn term_model(problem: &Problem, budget: &Budget) -> Limited<Option<Argument>> {
    let (expanded, expansion) = expand(problem, |_| false, budget)?;
    let Some(clauses) = clauses(&expanded) else { return Ok(None) };
    let mut equations = Vec::new();
    for clause in &clauses {
        match &clause.literals[..] {
            [own] if own.atom.op != Op::Eq || !own.atom.args.iter().all(is_algebraic) => return Ok(None),
            [own] if own.positive => equations.push((own.atom.args[0].clone(), own.atom.args[1].clone())),
            _ if clause.is_ground() => {}
            _ => return Ok(None),
        }
    }
    // An equation that defines a combinator may well make terms larger.
    let is_backward = |(a, b): &Rule| a.variable().is_some() || a.unbound.len() < b.unbound.len();
    let written: Vec<Rule> = equations
        .iter()
        .map(|own| if is_backward(own) { (own.1.clone(), own.0.clone()) } else { own.clone() })
        .collect();
    let Some(rules) = (if equations.len() <= MOST_RULES && is_confluent(&written, budget)? {
        Some(written)
    } else {
        complete(equations, budget)?
    }) else {
        return Ok(None);
    };
    for clause in &clauses {
        if !satisfies(&rules, clause, budget)? {
            return Ok(None);
        }
    }
    Ok(Some(Argument::Expanded(expansion, Argument::Rewriting(rules).into())))
}

fn complete(mut pending: Vec<Rule>, budget: &Budget) -> Limited<Option<Vec<Rule>>> {
    let mut rules: Vec<Rule> = Vec::new();
    while let Some(at) = (0..pending.len()).min_by_key(|&at| pending[at].0.depth + pending[at].1.depth) {
        let (a, b) = pending.swap_remove(at);
        let (a, b) = (normal_form(&a, &rules, budget)?, normal_form(&b, &rules, budget)?);
        let rule = match (is_greater(&a, &b, budget)?, is_greater(&b, &a, budget)?) {
            _ if a == b => continue,
            (true, _) => (a, b),
            (_, true) => (b, a),
            _ => return Ok(None),
        };
        if rules.len() >= MOST_RULES || subterms([&rule.0]).len() > 40 {
            return Ok(None);
        }
        for old in std::mem::take(&mut rules) {
            let is_reduced = normal_form(&old.0, std::slice::from_ref(&rule), budget)? != old.0;
            if is_reduced { &mut pending } else { &mut rules }.push(old);
        }
        rules.push(rule.clone());
        for other in &rules {
            pending.extend(critical_pairs(&rule, other, budget)?);
            pending.extend(critical_pairs(other, &rule, budget)?);
        }
    }
    Ok(is_confluent(&rules, budget)?.then_some(rules))
}
