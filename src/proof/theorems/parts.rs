//! Independent parts: sets of axioms that share no sort and no proposition. Sizes in one say
//! nothing about another, so smoothness and stable (in)finiteness can be settled part by part.

use crate::logic::term::{sorts_of, symbols_of};
use crate::logic::{Problem, Sort, Term};
use crate::util::{Set, UnionFind};

/// The parts that have one of `wrt`, each with those that it has. A symbol that no axiom mentions ties nothing together.
pub fn relevant(problem: &Problem, wrt: &[Sort]) -> Vec<(Problem, Vec<Sort>)> {
    let mut sorts: Set<Sort> = problem.sorts.clone();
    let mut places =
        |own: Vec<Sort>| own.into_iter().map(|sort| sorts.insert_full(sort).0).collect::<Vec<_>>();
    let touched = |sentence: &Term| {
        let mut own = sorts_of([sentence]);
        let has_proposition =
            symbols_of([sentence]).iter().any(|symbol| symbol.is_predicate() && symbol.arity() == 0);
        own.extend((has_proposition || own.is_empty()).then(Sort::bool));
        own.into_iter().collect()
    };
    let sentences: Vec<Vec<usize>> = problem.sentences.iter().map(|own| places(touched(own))).collect();
    let builtins: Vec<Vec<usize>> =
        problem.builtins.iter().map(|own| places([own.parameters(), vec![own.sort]].concat())).collect();
    let mut classes = UnionFind::new(sorts.len());
    sentences
        .iter()
        .chain(&builtins)
        .flat_map(|tied| tied.windows(2))
        .for_each(|pair| classes.union(pair[0], pair[1]));
    let roots: &[usize] = &(0..sorts.len()).map(|sort| classes.find(sort)).collect::<Vec<_>>();
    let part = |root: usize| {
        let own: Set<Sort> =
            problem.sorts.iter().zip(roots).filter(|(_, own)| **own == root).map(|(&sort, _)| sort).collect();
        let within = |inside: bool| {
            problem
                .sentences
                .iter()
                .zip(&sentences)
                .filter(move |(_, tied)| (roots[tied[0]] == root) == inside)
                .map(|(own, _)| own)
        };
        let elsewhere = symbols_of(within(false));
        Problem {
            schemas: Vec::new(),
            symbols: problem
                .symbols
                .iter()
                .copied()
                .filter(|symbol| {
                    !elsewhere.contains(symbol) && symbol.sorts().all(|sort| own.contains(&sort))
                })
                .collect(),
            sentences: within(true).cloned().collect(),
            builtins: problem
                .builtins
                .iter()
                .filter(|builtin| own.contains(&builtin.sort))
                .cloned()
                .collect(),
            sorts: own,
        }
    };
    let with_sorts = |part: Problem| {
        let own: Vec<Sort> = wrt.iter().copied().filter(|sort| part.sorts.contains(sort)).collect();
        (!own.is_empty()).then_some((part, own))
    };
    (0..problem.sorts.len()).filter(|&sort| roots[sort] == sort).map(part).filter_map(with_sorts).collect()
}
