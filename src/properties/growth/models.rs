//! The models of a theory at given sizes, as an incremental SAT problem.

use crate::budget::{Budget, Limited};
use crate::logic::{Model, Problem, Sizes, Symbol, Term};
use crate::solve::finite::circuit::{Circuit, Handle};
use crate::solve::finite::structure::Structure;
use crate::solve::finite::symmetry::break_symmetries;
use crate::solve::sat::{Cnf, Lit};
use crate::util::Map;

pub struct Models {
    pub circuit: Circuit,
    pub at: Handle,
    /// Known to be none.
    pub empty: bool,
}

impl Models {
    /// `labelled` keeps every isomorphic copy, as an extension of a given model needs.
    pub fn new(theory: &Problem, sizes: &Sizes, labelled: bool, budget: &Budget) -> Limited<Models> {
        Models::over(&theory.constrained(), theory, sizes, labelled, budget)
    }

    /// With tables for `symbols`, of which later sentences may speak.
    pub fn over(
        symbols: &[Symbol],
        theory: &Problem,
        sizes: &Sizes,
        labelled: bool,
        budget: &Budget,
    ) -> Limited<Models> {
        let mut circuit = Circuit::new();
        let structure = Structure::unknown(&mut circuit.sat, symbols, sizes)?;
        if !labelled {
            break_symmetries(&mut circuit.sat, &structure, &Map::default());
        }
        let at = circuit.place(structure, None);
        theory.sentences.iter().try_for_each(|axiom| circuit.require(at, axiom, Lit::TRUE, budget))?;
        Ok(Models { circuit, at, empty: false })
    }

    pub fn structure(&self) -> &Structure {
        self.circuit.structure(self.at)
    }

    pub fn find(&mut self, assumptions: &[Lit], budget: &Budget) -> Limited<Option<Model>> {
        if self.empty || !self.circuit.sat.solve(assumptions, budget)? {
            self.empty |= assumptions.is_empty();
            return Ok(None);
        }
        Ok(Some(self.structure().read(|lit| self.circuit.sat.value(lit))))
    }

    /// A model in which `sentence` holds too.
    pub fn find_with(&mut self, sentence: &Term, budget: &Budget) -> Limited<Option<Model>> {
        let guard = self.circuit.sat.fresh();
        self.circuit.require(self.at, sentence, guard, budget)?;
        let found = self.find(&[guard], budget);
        self.circuit.sat.add(&[!guard]);
        found
    }
}

/// The size vectors from `floors` up, by their total.
pub fn ascending(floors: &Sizes) -> impl Iterator<Item = Sizes> + use<> {
    fn spread(extra: usize, sorts: usize) -> Box<dyn Iterator<Item = Vec<usize>>> {
        if sorts <= 1 {
            return Box::new(std::iter::once(vec![extra]));
        }
        Box::new((0..=extra).rev().flat_map(move |first| {
            spread(extra - first, sorts - 1).map(move |rest| [vec![first], rest].concat())
        }))
    }
    let (floors, sorts) = (floors.clone(), floors.0.len());
    (0..).flat_map(move |extra| spread(extra, sorts)).map(move |extras| {
        floors.0.iter().zip(extras).map(|((&sort, floor), extra)| (sort, floor + extra)).collect()
    })
}
