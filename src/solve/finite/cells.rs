//! The cell engine: assigns table cells and propagates through clauses that are never grounded.
//!
//! When a cell gets its value, join plans visit the instances that read it. An instance with one
//! open literal propagates it, and one with none is a conflict; either way the instance is the
//! reason, so the search learns. Each instance is visited when its last cell is assigned, so a full
//! assignment without a conflict is a model. Memory is the tables', not the instances'.

use super::plan::{Access, Binding, Plan, Step, Table};
use super::prepare::Prepared;
use super::structure::{Structure, concentric, width};
use crate::budget::{Budget, Limited, Stop};
use crate::logic::{Model, Op, Sizes, Symbol};
use crate::solve::cdcl::{Cdcl, Halt, Propagator, Trail};
use crate::solve::sat::{Cnf, Lit};
use crate::util::advance;

const UNSET: u32 = u32::MAX;
/// A decision looks at this many cells.
const WINDOW: usize = 64;
/// With more, plans take too much memory, and ground clauses are spelt out where that is short.
const MANY_CLAUSES: usize = 5000;
const LONGEST_CLAUSE: usize = 150;
/// A join reports its ticks to the budget this many at a time.
const STRIDE: u64 = 20_000;

pub struct CellEngine {
    pub solver: Cdcl<Cells>,
    pub structure: Structure,
}

struct TableState {
    table: Table,
    is_predicate: bool,
    arity: usize,
    first_argument: usize,
    /// The plans for a false predicate cell, and for a true one or a function's.
    plans: [Vec<Plan>; 2],
    /// The arguments of the assigned cells, end to end, by value.
    by_value: Box<[Vec<u32>]>,
}

#[derive(Default)]
pub struct Cells {
    tables: Vec<TableState>,
    /// For each variable that is part of a table: the table, the cell within it and the value.
    places: Vec<[u32; 3]>,
    /// The arguments of each cell, end to end.
    arguments: Vec<u32>,
    /// The value of each function cell whose assignment has been taken in.
    values: Vec<u32>,
    opening: Vec<Plan>,
    head: usize,
    slots: Vec<u32>,
    because: Vec<Lit>,
    /// The cells to decide, each as its cell number, first variable and width.
    order: Vec<(u32, u32, u32)>,
    cursor: usize,
    /// Activity suits relations. Algebra is better served by the cell with the fewest values left, early ones first.
    pub by_activity: bool,
    /// A later cell must have this many times fewer values. Laws that tie several symbols propagate best from early cells.
    pub reluctance: usize,
    /// The ticks that one literal's joins may run past the end of a turn. It doubles, so they do end.
    patience: u64,
}

impl CellEngine {
    pub fn new(prepared: &Prepared, sizes: &Sizes, budget: &Budget) -> Limited<CellEngine> {
        let mut solver = Cdcl::new(Cells::default());
        let structure = Structure::unconstrained(&mut solver, &prepared.symbols, sizes)?;
        solver.theory.lay_out(&structure);
        (solver.theory.by_activity, solver.theory.patience) =
            (!prepared.lawful_symbols().iter().any(|symbol| symbol.is_function()), STRIDE);
        solver.theory.reluctance = prepared.lawful_symbols().len().clamp(1, 2);
        prepared.add_surjectivity(&mut solver, &structure);
        structure.function_cells().for_each(|values| solver.add(values));
        for (index, clause) in prepared.clauses.iter().enumerate() {
            // The value of each literal that is known, or is a single variable.
            let direct: Vec<Option<Lit>> = (clause.literals.iter())
                .map(|literal| match literal.atom.op {
                    Op::AtLeast(sort, n) => Some(Lit::constant((sizes.of(sort) >= n) == literal.positive)),
                    Op::App(symbol) if symbol.arity() == 0 => {
                        Some(structure.has(symbol, &[], literal.positive.into()))
                    }
                    _ => None,
                })
                .collect();
            if direct.contains(&Some(Lit::TRUE)) {
                continue;
            }
            if let Some(lits) = direct.into_iter().collect::<Option<Vec<Lit>>>() {
                solver.add(&lits);
                continue;
            }
            if prepared.clauses.len() > MANY_CLAUSES && structure.spell_out(clause, &mut solver) {
                budget.spend(60)?;
                continue;
            }
            let flat = prepared.flat(index);
            if flat.length() > LONGEST_CLAUSE {
                return Err(Stop::Memory);
            }
            budget.spend(60 + 4 * flat.length().pow(3) as u64)?;
            let plans = flat.plans(sizes, &|symbol| solver.theory.table(&structure, symbol));
            plans.into_iter().for_each(|plan| solver.theory.install(plan));
        }
        let is_decided = |symbol: &Symbol| !symbol.is_predicate() && !solver.theory.by_activity;
        let mut functions: Vec<Symbol> = prepared.symbols.iter().copied().filter(is_decided).collect();
        // A term is best decided after its arguments.
        functions.sort_by_key(|&symbol| prepared.depth(symbol));
        for cell in concentric(functions, sizes) {
            let (table, index) =
                (solver.theory.table(&structure, cell.symbol), sizes.cell(cell.symbol, &cell.args) as u32);
            solver.theory.order.push((
                table.first_cell + index,
                table.first_variable + index * table.width,
                table.width,
            ));
        }
        Ok(CellEngine { solver, structure })
    }

    pub fn model(&self) -> Model {
        self.structure.read(|lit| self.solver.trail.is_true(lit))
    }
}

impl Cells {
    fn lay_out(&mut self, structure: &Structure) {
        let sizes = &structure.sizes;
        self.tables.reserve_exact(structure.tables.len());
        self.places.push([UNSET; 3]);
        for (index, (&symbol, lits)) in structure.tables.iter().enumerate() {
            let width = width(sizes, symbol);
            let table = Table {
                index,
                first_cell: self.values.len() as u32,
                first_variable: lits[0].variable() as u32,
                width: width as u32,
            };
            for cell in 0..sizes.cells(symbol) as u32 {
                self.places.extend((0..width as u32).map(|value| [index as u32, cell, value]));
            }
            let (domain, mut args, first_argument) =
                (sizes.domain(symbol), vec![0; symbol.arity()], self.arguments.len());
            for _ in 0..sizes.cells(symbol) {
                self.arguments.extend(args.iter().map(|&arg| arg as u32));
                advance(&mut args, &domain);
            }
            self.values.resize(self.values.len() + sizes.cells(symbol), UNSET);
            self.tables.push(TableState {
                table,
                is_predicate: symbol.is_predicate(),
                arity: symbol.arity(),
                plans: Default::default(),
                by_value: vec![Vec::new(); if symbol.is_function() { width } else { 0 }].into(),
                first_argument,
            });
        }
    }

    fn table(&self, structure: &Structure, symbol: Symbol) -> Table {
        self.tables[structure.tables.get_index_of(&symbol).expect("each symbol has a table")].table
    }

    fn install(&mut self, plan: Plan) {
        self.slots.resize(self.slots.len().max(plan.slots), 0);
        match plan.trigger {
            Some((table, truth)) => {
                let plans = &mut self.tables[table].plans[usize::from(truth)];
                // Most constants have just one.
                plans.reserve_exact(usize::from(plans.is_empty()));
                plans.push(plan);
            }
            None => self.opening.push(plan),
        }
    }

    /// The table, the cell within it and the value, if `lit` assigns a cell.
    #[inline]
    fn decode(&self, lit: Lit) -> Option<(usize, u32, u32)> {
        let [index, cell, value] = *self.places.get(lit.variable())?;
        match self.tables.get(index as usize)?.is_predicate {
            true => Some((index as usize, cell, u32::from(lit.is_positive()))),
            false => lit.is_positive().then_some((index as usize, cell, value)),
        }
    }

    fn take_in(&mut self, lit: Lit, trail: &mut Trail, budget: &Budget) -> Result<(), Halt> {
        let Some((index, cell, value)) = self.decode(lit) else { return Ok(()) };
        let state = &mut self.tables[index];
        let tuple = &self.arguments[state.first_argument + cell as usize * state.arity..][..state.arity];
        if !state.is_predicate {
            let first = lit.variable() - value as usize;
            for other in (first..first + state.table.width as usize).filter(|&other| other != lit.variable())
            {
                trail.imply(!Lit::of(other), &[lit])?;
            }
            // After a stop, the same literal is taken in again.
            if std::mem::replace(&mut self.values[(state.table.first_cell + cell) as usize], value) == UNSET
                && let Some(cells) = state.by_value.get_mut(value as usize)
            {
                cells.extend_from_slice(tuple);
            }
        }
        let state = &self.tables[index];
        let mut join = Join {
            tables: &self.tables,
            values: &self.values,
            slots: &mut self.slots,
            because: &mut self.because,
            trail,
            budget,
            trigger: lit,
            visited: 0,
            next_poll: STRIDE,
            patience: &mut self.patience,
        };
        for plan in &state.plans[usize::from(!state.is_predicate || value == 1)] {
            let (args, result) = plan.bindings.split_at(tuple.len());
            if join.bind(args, tuple) && join.bind(result, &[value]) {
                join.run(&plan.steps, 0, Lit::FALSE)?;
            }
        }
        // The literal is done with, so a stop is left for the next poll.
        let _ = budget.spend(4 + join.visited % STRIDE);
        Ok(())
    }
}

struct Join<'a> {
    tables: &'a [TableState],
    values: &'a [u32],
    slots: &'a mut [u32],
    because: &'a mut Vec<Lit>,
    trail: &'a mut Trail,
    budget: &'a Budget,
    trigger: Lit,
    visited: u64,
    next_poll: u64,
    patience: &'a mut u64,
}

impl Join<'_> {
    #[inline]
    fn bind(&mut self, bindings: &[Binding], tuple: &[u32]) -> bool {
        bindings.iter().zip(tuple).all(|(binding, &value)| match *binding {
            Binding::Set(slot) => {
                self.slots[slot] = value;
                true
            }
            Binding::Compare(slot) => self.slots[slot] == value,
        })
    }

    #[inline]
    fn cell(&self, access: &Access) -> u32 {
        let [(a, first), (b, second)] = access.first;
        access.rest.iter().fold(
            self.slots[a].wrapping_mul(first) + self.slots[b].wrapping_mul(second),
            |cell, &(slot, stride)| cell + self.slots[slot] * stride,
        )
    }

    #[inline]
    fn value(&self, access: &Access) -> u32 {
        self.values[(access.table.first_cell + self.cell(access)) as usize]
    }

    #[inline]
    fn has(&self, access: &Access, value: u32) -> Lit {
        Lit::of((access.table.first_variable + self.cell(access) * access.table.width + value) as usize)
    }

    /// Visits the instances that agree with the slots. `open` is the one literal so far that is not false.
    #[inline(always)]
    fn run(&mut self, steps: &[Step], from: usize, mut open: Lit) -> Result<(), Halt> {
        for (at, step) in steps.iter().enumerate().skip(from) {
            let literal = match step {
                Step::Loop(..) | Step::Scan(..) => return self.branch(steps, at, open),
                Step::Fetch(access, slot) => {
                    self.slots[*slot] = self.value(access);
                    if self.slots[*slot] == UNSET {
                        return Ok(());
                    }
                    continue;
                }
                Step::Equal(a, b) => Lit::constant(self.slots[*a] == self.slots[*b]),
                Step::Test(access, slot, positive) => {
                    self.has(access, slot.map_or(0, |slot| self.slots[slot])).signed(*positive)
                }
                Step::Same(a, b) => match (self.value(a), self.value(b)) {
                    (left, right) if left == right => return Ok(()),
                    (UNSET, value) => self.has(a, value),
                    (value, _) => self.has(b, value),
                },
            };
            if !self.trail.is_false(literal) {
                if self.trail.is_true(literal) || (open != Lit::FALSE && open != literal) {
                    return Ok(());
                }
                open = literal;
            }
        }
        self.conclude(steps, open)
    }

    /// Runs the steps after `at` for each value that the step there offers.
    fn branch(&mut self, steps: &[Step], at: usize, open: Lit) -> Result<(), Halt> {
        if self.visited > self.next_poll {
            self.next_poll = self.visited + STRIDE;
            match self.budget.spend(STRIDE) {
                Err(Stop::Effort) if self.visited < *self.patience => {}
                other => other.inspect_err(|_| *self.patience = self.patience.saturating_mul(2))?,
            }
        }
        match &steps[at] {
            Step::Loop(slot, size) => {
                self.visited += u64::from(*size);
                for value in 0..*size {
                    self.slots[*slot] = value;
                    self.run(steps, at + 1, open)?;
                }
            }
            Step::Scan(access, slot, bindings) => {
                let cells = &self.tables[access.table.index].by_value[self.slots[*slot] as usize];
                self.visited += cells.len() as u64 / 2;
                for args in cells.chunks_exact(bindings.len()) {
                    if self.bind(bindings, args) {
                        self.run(steps, at + 1, open)?;
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Every other literal of the instance in the slots is false.
    fn conclude(&mut self, steps: &[Step], open: Lit) -> Result<(), Halt> {
        if self.trail.is_true(open) {
            return Ok(());
        }
        self.visited += 3;
        self.because.clear();
        self.because.push(self.trigger);
        for step in steps {
            let lits = match step {
                Step::Loop(..) | Step::Equal(..) => continue,
                Step::Fetch(access, slot) | Step::Scan(access, slot, _) => {
                    [self.has(access, self.slots[*slot]), Lit::TRUE]
                }
                Step::Test(access, slot, positive) => {
                    [self.has(access, slot.map_or(0, |slot| self.slots[slot])).signed(!positive), Lit::TRUE]
                }
                Step::Same(a, b) => match (self.value(a), self.value(b)) {
                    (UNSET, value) => [self.has(b, value), !self.has(a, value)],
                    (value, _) => [self.has(a, value), !self.has(b, value)],
                },
            };
            self.because.extend(lits.into_iter().filter(|&lit| lit != Lit::TRUE && lit != !open));
        }
        self.trail.imply(open, self.because)
    }
}

impl Propagator for Cells {
    fn propagate(&mut self, trail: &mut Trail, budget: &Budget) -> Result<(), Halt> {
        while let Some(plan) = self.opening.last() {
            let mut join = Join {
                tables: &self.tables,
                values: &self.values,
                slots: &mut self.slots,
                because: &mut self.because,
                trail,
                budget,
                trigger: Lit::TRUE,
                visited: 0,
                next_poll: STRIDE,
                patience: &mut self.patience,
            };
            join.run(&plan.steps, 0, Lit::FALSE)?;
            let visited = join.visited % STRIDE;
            self.opening.pop();
            budget.spend(visited)?;
        }
        while let Some(&lit) = trail.lits.get(self.head) {
            self.take_in(lit, trail, budget)?;
            self.head += 1;
            budget.spend(1)?;
        }
        Ok(())
    }

    fn backtrack(&mut self, trail: &Trail, length: usize) {
        // The literal at the head may be half taken in.
        for &lit in trail.lits.iter().take(self.head + 1).skip(length) {
            let Some((index, cell, value)) = self.decode(lit) else { continue };
            let state = &mut self.tables[index];
            let current = &mut self.values[(state.table.first_cell + cell) as usize];
            if *current == value {
                *current = UNSET;
                if let Some(cells) = state.by_value.get_mut(value as usize) {
                    cells.truncate(cells.len() - state.arity);
                }
            }
        }
        self.head = self.head.min(length);
        self.cursor = 0;
    }

    fn decide(&mut self, trail: &Trail) -> Option<Lit> {
        if self.by_activity {
            return None;
        }
        while self.values[self.order.get(self.cursor)?.0 as usize] != UNSET {
            self.cursor += 1;
        }
        let unset = self.order[self.cursor..].iter().filter(|own| self.values[own.0 as usize] == UNSET);
        let mut best = (usize::MAX, 0..0);
        for &(_, first, width) in unset.take(WINDOW) {
            let values = first as usize..(first + width) as usize;
            let left = trail.count_open(values.clone());
            if left * self.reluctance < best.0 {
                best = (left, values);
            }
            if left <= 2 {
                break;
            }
        }
        best.1.map(Lit::of).find(|&lit| trail.is_open(lit))
    }
}
