//! Finite model search: bounds first, then the cell engine beside CaDiCaL or orderly generation.
//!
//! No model leaves this module without passing the independent evaluator.

pub mod augmentation;
mod canonical;
mod cells;
pub mod circuit;
pub mod colouring;
mod distinct;
pub mod graph;
pub mod leaps;
mod linear;
pub mod orderly;
mod plan;
pub mod prepare;
mod race;
pub mod scout;
pub mod structure;
pub mod sweep;
pub mod symmetry;

use crate::budget::{Budget, Limited, Stop};
use crate::logic::clause::clausify;
use crate::logic::fragment::Fragment;
use crate::logic::{Model, Problem, Sizes, Sort, Symbol, Term, eval};
use crate::util::{Map, Set};
use cells::CellEngine;
use circuit::Circuit;
use distinct::{Distinctness, disequality};
use graph::Graph;
use prepare::Prepared;
use race::{Engine, Race};
use std::sync::Arc;
use structure::Structure;

const MOST_CELLS: usize = 20_000_000;

/// A problem made ready for searches at any sizes.
pub struct Finder {
    pub problem: Problem,
    pub fragment: Fragment,
    /// No model is smaller in any sort.
    pub floors: Sizes,
    /// Terms that differ in every model.
    pub cliques: Map<Sort, Vec<Term>>,
    /// The ticks for which the cell engine has a size to itself.
    pub head_start: u64,
    shape: Shape,
}

enum Shape {
    General(Arc<Prepared>),
    /// Nothing but disequalities between the constants of one sort.
    Colouring {
        constants: Set<Symbol>,
        graph: Graph,
        clique: Vec<usize>,
        greedy: Vec<usize>,
    },
}

/// A search at fixed sizes, which can be resumed after a stop.
pub struct Search {
    sizes: Sizes,
    state: State,
}

enum State {
    Done(Option<Model>),
    General(Race<Model>),
    Colouring(Race<Vec<usize>>),
}

impl Finder {
    /// `problem` must have no built-in theories; see [`Problem::axiomatised`].
    pub fn new(problem: &Problem, budget: &Budget) -> Limited<Finder> {
        problem.needs_finite_axioms()?;
        let clauses = clausify(&problem.sentences, budget)?;
        let fragment = Fragment::of(&clauses, &problem.sorts);
        let edges: Option<Vec<(Symbol, Symbol)>> = clauses.iter().map(disequality).collect();
        let mut cliques: Map<Sort, Vec<Term>> = Map::default();
        let shape = if let Some(edges) = edges.filter(|edges| !edges.is_empty() && problem.sorts.len() == 1) {
            let mut constants = Set::default();
            let edges: Vec<_> = edges
                .into_iter()
                .map(|(a, b)| (constants.insert_full(a).0, constants.insert_full(b).0))
                .collect();
            let graph = Graph::new(constants.len(), edges);
            let clique = graph.clique(budget)?;
            cliques.insert(problem.sorts[0], clique.iter().map(|&vertex| constants[vertex].term()).collect());
            Shape::Colouring { greedy: graph.greedy_colouring(), constants, graph, clique }
        } else {
            let mut prepared = Prepared::new(&clauses);
            let distinctness = Distinctness::of(&prepared, &problem.sorts, budget)?;
            for (&sort, constants) in
                distinctness.constants.iter().filter(|(_, constants)| constants.len() > 1)
            {
                let mut clique = distinctness.graph(sort).clique(budget)?;
                clique.sort_unstable();
                let clique: Vec<Symbol> = clique.into_iter().map(|vertex| constants[vertex]).collect();
                cliques.insert(
                    sort,
                    clique
                        .iter()
                        .map(|c| prepared.named.get(c).cloned().unwrap_or_else(|| c.term()))
                        .collect(),
                );
                prepared.put_first(clique);
            }
            Shape::General(Arc::new(prepared))
        };
        let floor = |sort| {
            cliques.get(&sort).map_or(1, Vec::len).max(fragment.floors.get(&sort).copied().unwrap_or(1))
        };
        let floors = problem.sorts.iter().map(|&sort| (sort, floor(sort))).collect();
        // CaDiCaL needs a copy of every clause, so a long problem is left to one engine for longer.
        let length = clauses.len() as u64;
        let head_start = crate::effort::HEAD_START + length * length / 25;
        Ok(Finder { problem: problem.clone(), fragment, floors, cliques, head_start, shape })
    }

    /// The clauses, if they are laws about operations on one sort.
    pub fn algebra(&self) -> Option<&Prepared> {
        let Shape::General(prepared) = &self.shape else { return None };
        (self.problem.sorts.len() == 1 && prepared.is_algebraic()).then_some(prepared)
    }

    /// How many of the first constants of each sort differ.
    fn distinct(&self) -> Map<Sort, usize> {
        self.cliques.iter().map(|(&sort, clique)| (sort, clique.len())).collect()
    }

    /// Spends a few milliseconds on consequences of the axioms that make later searches faster.
    pub fn strengthen(&mut self, budget: &Budget) -> Limited<()> {
        if let Shape::General(prepared) = &mut self.shape
            && prepared.is_algebraic()
        {
            Arc::make_mut(prepared).add_lemmas(budget)?;
        }
        Ok(())
    }

    /// The number of colours that the greedy colouring used, if this is a colouring problem.
    pub fn greedy_size(&self) -> Option<usize> {
        let Shape::Colouring { greedy, .. } = &self.shape else { return None };
        greedy.iter().max().map(|colour| colour + 1)
    }

    /// A model of exactly these sizes, or `None` if there is none.
    pub fn find(&self, sizes: &Sizes, budget: &Budget) -> Limited<Option<Model>> {
        self.resume(&mut self.search(sizes, budget)?, budget)
    }

    pub fn search(&self, sizes: &Sizes, budget: &Budget) -> Limited<Search> {
        budget.spend(200)?;
        let state = match &self.shape {
            _ if !self.floors.fits_in(sizes)
                || self.fragment.caps.iter().any(|(&sort, &cap)| sizes.of(sort) > cap) =>
            {
                State::Done(None)
            }
            _ if self.problem.symbols.iter().fold(0usize, |sum, &s| sum.saturating_add(sizes.cells(s)))
                > MOST_CELLS =>
            {
                return Err(Stop::Memory);
            }
            Shape::Colouring { greedy, .. } if self.greedy_size() <= Some(sizes.largest()) => {
                State::Done(Some(self.coloured(sizes, greedy)))
            }
            Shape::Colouring { graph, clique, .. } => {
                State::Colouring(colouring::search(graph, clique, sizes.largest())?)
            }
            Shape::General(prepared) => {
                let distinct = self.distinct();
                let engine = match by_cells(prepared, sizes, &distinct, budget) {
                    Err(Stop::Memory) => None,
                    engine => Some(Box::new(engine?) as Box<dyn Engine<Model>>),
                };
                let (prepared, sizes) = (prepared.clone(), sizes.clone());
                State::General(
                    Race::new(engine, move |budget| by_rival(&prepared, &sizes, &distinct, budget))
                        .after(self.head_start),
                )
            }
        };
        Ok(Search { sizes: sizes.clone(), state })
    }

    pub fn resume(&self, search: &mut Search, budget: &Budget) -> Limited<Option<Model>> {
        let found = match &mut search.state {
            State::Done(found) => found.take(),
            State::General(race) => race.resume(budget)?,
            State::Colouring(race) => {
                race.resume(budget)?.map(|colours| self.coloured(&search.sizes, &colours))
            }
        };
        let found = found.map(|model| model.over(self.problem.symbols.iter().copied()));
        search.state = State::Done(found.clone());
        if let Some(model) = &found {
            // The recheck is not part of the turn: a model in hand is worth finishing.
            eval::confirm(model, &self.problem, &budget.fork())?;
        }
        Ok(found)
    }

    fn coloured(&self, sizes: &Sizes, colours: &[usize]) -> Model {
        let mut model = Model::new(sizes.clone());
        if let Shape::Colouring { constants, .. } = &self.shape {
            constants
                .iter()
                .zip(colours)
                .for_each(|(&constant, &colour)| model.set_constant(constant, colour));
        }
        model
    }
}

fn by_cells(
    prepared: &Prepared,
    sizes: &Sizes,
    distinct: &Map<Sort, usize>,
    budget: &Budget,
) -> Limited<CellEngine> {
    let mut engine = CellEngine::new(prepared, sizes, budget)?;
    symmetry::break_symmetries(&mut engine.solver, &engine.structure, distinct);
    Ok(engine)
}

impl Engine<Model> for CellEngine {
    fn resume(&mut self, budget: &Budget) -> Limited<Option<Model>> {
        Ok(self.solver.solve(&[], budget)?.then(|| self.model()))
    }
}

/// Flattened equations suit CaDiCaL badly, while an algebra with strong laws has few models up to
/// isomorphism: listing them and trying the query on each is often the fastest way of all.
fn by_rival(
    prepared: &Prepared,
    sizes: &Sizes,
    distinct: &Map<Sort, usize>,
    budget: &Budget,
) -> Limited<Option<Model>> {
    let mut found = None;
    let list = |budget: &Budget| {
        // The other core is already running the engine that learns.
        orderly::generate(prepared, &prepared.lawful_symbols(), sizes, u64::MAX, budget, &mut |model| {
            found = Some(model);
            Ok(false)
        })
    };
    if prepared.is_algebraic() && budget.turn(crate::effort::ORDERLY, list)?.is_some() {
        return Ok(found);
    }
    by_grounding(prepared, sizes, distinct, budget)
}

fn by_grounding(
    prepared: &Prepared,
    sizes: &Sizes,
    distinct: &Map<Sort, usize>,
    budget: &Budget,
) -> Limited<Option<Model>> {
    let mut circuit = Circuit::new();
    let structure = Structure::unknown(&mut circuit.sat, &prepared.symbols, sizes)?;
    prepared.add_surjectivity(&mut circuit.sat, &structure);
    symmetry::break_symmetries(&mut circuit.sat, &structure, distinct);
    let at = circuit.place(structure, None);
    for clause in &prepared.clauses {
        circuit.require(at, &clause.body().closed(), super::sat::Lit::TRUE, budget)?;
    }
    Ok(circuit.sat.solve(&[], budget)?.then(|| circuit.structure(at).read(|lit| circuit.sat.value(lit))))
}
