//! Splits a theory into parts that share no sort. Sizes in one part say nothing about another, so
//! smoothness and stable (in)finiteness can be settled part by part.

use super::{Analysis, Verdict};
use crate::budget::{Budget, Limited};
use crate::logic::term::{sorts_of, symbols_of};
use crate::logic::{Grounds, Property, Sort, Theory};
use crate::util::{Set, UnionFind};

/// Symbols that no axiom mentions tie nothing together; propositions tie together their axioms.
fn parts(theory: &Theory) -> Vec<Theory> {
    let sorts: Set<Sort> = theory.sorts().into_iter().chain([Sort::bool()]).collect();
    let index = |sort: &Sort| sorts.get_index_of(sort).expect("the theory lists every sort that it uses");
    let touched = |formula| {
        let has_proposition =
            symbols_of([formula]).iter().any(|symbol| symbol.is_predicate() && symbol.arity() == 0);
        let own: Vec<usize> =
            sorts_of([formula]).iter().chain(has_proposition.then_some(&Sort::bool())).map(index).collect();
        if own.is_empty() { vec![sorts.len() - 1] } else { own }
    };
    let axioms: Vec<Vec<usize>> = theory.axioms.iter().map(|axiom| touched(&axiom.formula)).collect();
    let builtins: Vec<Vec<usize>> = theory
        .builtins
        .iter()
        .map(|builtin| builtin.parameters().iter().chain([&builtin.sort]).map(index).collect())
        .collect();
    let mut classes = UnionFind::new(sorts.len());
    axioms
        .iter()
        .chain(&builtins)
        .flat_map(|tied| tied.windows(2))
        .for_each(|pair| classes.union(pair[0], pair[1]));
    let roots: Vec<usize> = (0..sorts.len()).map(|sort| classes.find(sort)).collect();
    let part = |root: usize| {
        let named_sorts: Set<Sort> =
            theory.sorts().into_iter().filter(|sort| roots[index(sort)] == root).collect();
        Theory {
            symbols: theory
                .symbols
                .iter()
                .copied()
                .filter(|symbol| symbol.sorts().all(|sort| named_sorts.contains(&sort)))
                .collect(),
            axioms: theory
                .axioms
                .iter()
                .zip(&axioms)
                .filter(|(_, tied)| roots[tied[0]] == root)
                .map(|(axiom, _)| axiom.clone())
                .collect(),
            builtins: theory
                .builtins
                .iter()
                .filter(|builtin| named_sorts.contains(&builtin.sort))
                .cloned()
                .collect(),
            named_sorts,
            ..Theory::new(&theory.name)
        }
    };
    (0..sorts.len() - 1).filter(|&sort| roots[sort] == sort).map(part).collect()
}

impl Analysis {
    pub(super) fn part_by_part(
        &self,
        wrt: &[Sort],
        budget: &Budget,
        examine: fn(&Analysis, &[Sort], &Budget) -> Limited<Verdict>,
    ) -> Limited<Verdict> {
        let parts = parts(&self.theory);
        if parts.len() == 1 && parts[0].axioms.len() == self.theory.axioms.len() {
            return examine(self, wrt, budget);
        }
        let own = |part: &Theory| {
            wrt.iter().copied().filter(|sort| part.named_sorts.contains(sort)).collect::<Vec<_>>()
        };
        let relevant: Vec<&Theory> = parts.iter().filter(|part| !own(part).is_empty()).collect();
        let verdicts = relevant.iter().enumerate().map(|(done, part)| {
            examine(&Analysis::new(part), &own(part), &budget.share((relevant.len() - done) as u32))
        });
        let mut verdict = Verdict::all(verdicts)?;
        if !verdict.is_no() {
            return Ok(verdict);
        }
        // A counterexample in one part counts only if the other parts have a model too.
        let consistent = self.verdict(Property::Consistent, &[], budget);
        match consistent.holds {
            Some(true) => verdict.grounds.inherit_assumptions(&consistent.grounds),
            Some(false) => {
                return Ok(Verdict::yes(consistent.grounds)
                    .prefaced("vacuously, as the theory is inconsistent and has no model"));
            }
            None => {
                return Ok(Verdict::unknown(Grounds::because(format!(
                    "it fails if the theory is consistent, which is not known: {}",
                    consistent.grounds.reason
                ))));
            }
        }
        verdict.grounds.model =
            verdict.grounds.model.zip(consistent.grounds.model).map(|(own, mut whole)| {
                let elsewhere = |symbol: &crate::logic::Symbol| {
                    symbol.sorts().all(|sort| !own.sizes.0.contains_key(&sort))
                };
                let constrained = symbols_of(
                    parts
                        .iter()
                        .filter(|part| own.sizes.0.contains_key(&part.sorts()[0]))
                        .flat_map(|part| &part.axioms)
                        .map(|axiom| &axiom.formula),
                );
                whole.tables.retain(|symbol, _| elsewhere(symbol) && !constrained.contains(symbol));
                whole.sizes.0.extend(own.sizes.0);
                for (symbol, table) in own.tables {
                    whole.tables.entry(symbol).or_insert(table);
                }
                whole.over(self.theory.symbols.iter().chain(whole.tables.keys()).copied())
            });
        Ok(verdict)
    }
}
