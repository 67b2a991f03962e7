//! Compiles a clause into join plans for the cell engine.
//!
//! The clause is flattened, so that each atom reads one or two cells. For each atom there is a plan
//! that starts when one of its cells is assigned, and visits the instances that read that cell.

use crate::logic::{Literal, Op, Sizes, Sort, Symbol, Term};
use crate::util::{HashMap, UnionFind};
use smallvec::SmallVec;

pub type Slot = usize;

/// Where the table of a symbol is among the engine's cells and variables.
#[derive(Clone, Copy)]
pub struct Table {
    pub index: usize,
    pub first_cell: u32,
    pub first_variable: u32,
    pub width: u32,
}

/// A cell, given by slots and their strides.
#[derive(Clone)]
pub struct Access {
    pub table: Table,
    /// Two are always read, with stride 0 if need be, so that the usual cell costs no loop.
    pub first: [(Slot, u32); 2],
    pub rest: Box<[(Slot, u32)]>,
}

/// How a step treats a slot: it gives it a value, or compares with the value it has.
#[derive(Clone, Copy)]
pub enum Binding {
    Set(Slot),
    Compare(Slot),
}

pub enum Step {
    Loop(Slot, u32),
    /// Reads an assigned cell into a slot.
    Fetch(Access, Slot),
    /// Visits the assigned cells whose value is in the slot.
    Scan(Access, Slot, Vec<Binding>),
    /// The literal `cell = slot`, or the predicate cell itself, with this sign.
    Test(Access, Option<Slot>, bool),
    /// The literal `cell = cell`.
    Same(Access, Access),
    /// The literal `slot = slot`.
    Equal(Slot, Slot),
}

pub struct Plan {
    /// The table and, for a predicate, the value that starts the plan; `None` if it runs once at the start.
    pub trigger: Option<(usize, bool)>,
    /// For the arguments of the assigned cell, then a function's value.
    pub bindings: Vec<Binding>,
    pub steps: Box<[Step]>,
    pub slots: usize,
}

#[derive(Clone)]
struct Call(Symbol, Vec<Slot>);

/// The literals of a flat clause.
#[derive(Clone)]
enum Atom {
    /// `f(args) != slot`
    Defines(Call, Slot),
    /// `f(args) = slot`
    Yields(Call, Slot),
    Holds(Call, bool),
    Same(Call, Call),
    Equal(Slot, Slot),
}

impl Atom {
    fn slots(&mut self) -> Vec<&mut Slot> {
        match self {
            Atom::Defines(call, slot) | Atom::Yields(call, slot) => call.1.iter_mut().chain([slot]).collect(),
            Atom::Holds(call, _) => call.1.iter_mut().collect(),
            Atom::Same(a, b) => a.1.iter_mut().chain(&mut b.1).collect(),
            Atom::Equal(a, b) => vec![a, b],
        }
    }
}

/// A clause in which no term is nested. It does not depend on the sizes.
#[derive(Clone, Default)]
pub struct Flat {
    atoms: Vec<Atom>,
    sorts: Vec<Sort>,
}

impl Flat {
    /// `card` literals are left out: the caller knows their values.
    pub fn of(literals: &[Literal]) -> Flat {
        let (mut flat, mut slots, mut equal) = (Flat::default(), HashMap::default(), Vec::new());
        for Literal { atom, positive } in literals {
            let made = match (&atom.op, &*atom.args) {
                (Op::App(_), _) => Atom::Holds(flat.call(atom, &mut slots), *positive),
                (Op::Eq, [a, b]) if !positive => {
                    equal.push((flat.slot(a, &mut slots), flat.slot(b, &mut slots)));
                    continue;
                }
                (Op::Eq, [a, b]) => match (a.symbol(), b.symbol()) {
                    (Some(_), Some(_)) => Atom::Same(flat.call(a, &mut slots), flat.call(b, &mut slots)),
                    (Some(_), None) => Atom::Yields(flat.call(a, &mut slots), flat.slot(b, &mut slots)),
                    (None, Some(_)) => Atom::Yields(flat.call(b, &mut slots), flat.slot(a, &mut slots)),
                    (None, None) => Atom::Equal(flat.slot(a, &mut slots), flat.slot(b, &mut slots)),
                },
                _ => continue,
            };
            flat.atoms.push(made);
        }
        let mut classes = UnionFind::new(flat.sorts.len());
        equal.into_iter().for_each(|(a, b)| classes.union(a, b));
        flat.atoms.iter_mut().flat_map(Atom::slots).for_each(|slot| *slot = classes.find(*slot));
        flat
    }

    /// Planning takes time cubic in this.
    pub fn length(&self) -> usize {
        self.atoms.len()
    }

    fn call(&mut self, term: &Term, slots: &mut HashMap<Term, Slot>) -> Call {
        let symbol = term.symbol().expect("clauses hold only applications and variables");
        Call(symbol, term.args.iter().map(|arg| self.slot(arg, slots)).collect())
    }

    fn slot(&mut self, term: &Term, slots: &mut HashMap<Term, Slot>) -> Slot {
        if let Some(&known) = slots.get(term) {
            return known;
        }
        let call = term.symbol().map(|_| self.call(term, slots));
        let slot = self.sorts.len();
        self.sorts.push(term.sort);
        self.atoms.extend(call.map(|call| Atom::Defines(call, slot)));
        slots.insert(term.clone(), slot);
        slot
    }

    /// The function and argument position, if the clause says that it is injective there.
    pub fn cancellation(&self) -> Option<(Symbol, usize)> {
        let [Atom::Defines(Call(f, left), u), Atom::Defines(Call(g, right), v)] =
            self.atoms.iter().filter(|atom| !matches!(atom, Atom::Equal(..))).collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let Some(&Atom::Equal(x, y)) = self.atoms.iter().find(|atom| matches!(atom, Atom::Equal(..))) else {
            return None;
        };
        let position =
            (0..left.len()).find(|&i| f == g && [(x, y), (y, x)].contains(&(left[i], right[i])))?;
        let mut slots: Vec<Slot> = left.iter().copied().chain([right[position], *u]).collect();
        slots.sort_unstable();
        let general = slots.windows(2).all(|pair| pair[0] != pair[1]);
        let others_agree = (0..left.len()).all(|i| i == position || left[i] == right[i]);
        (self.atoms.len() == 3 && u == v && general && others_agree).then_some((*f, position))
    }

    pub fn plans(&self, sizes: &Sizes, tables: &dyn Fn(Symbol) -> Table) -> Vec<Plan> {
        let value = self.sorts.len();
        let plan = |skipped: usize, start: Option<(&Call, Option<Slot>, bool)>, added: Option<Atom>| {
            let mut atoms = self.atoms.clone();
            if start.is_some() {
                atoms.remove(skipped);
            }
            atoms.extend(added);
            let mut planner = Planner {
                sorts: &self.sorts,
                sizes,
                tables,
                bound: vec![false; value + 1],
                steps: Vec::new(),
            };
            let slots = start.iter().flat_map(|(call, out, _)| call.1.iter().chain(out));
            let bindings = slots.map(|&slot| planner.bind(slot)).collect();
            planner.order(atoms);
            let trigger = start.map(|(call, _, truth)| (tables(call.0).index, truth));
            Plan { trigger, bindings, steps: planner.steps.into(), slots: value + 1 }
        };
        // With two cells to read, an instance has nothing to say before one of them is assigned.
        let reads = self.atoms.iter().filter(|atom| !matches!(atom, Atom::Equal(..))).count();
        let mut plans = Vec::from_iter((reads <= 1).then(|| plan(0, None, None)));
        for (i, atom) in self.atoms.iter().enumerate() {
            match atom {
                Atom::Defines(call, out) => plans.push(plan(i, Some((call, Some(*out), true)), None)),
                Atom::Yields(call, out) => {
                    plans.push(plan(i, Some((call, Some(value), true)), Some(Atom::Equal(value, *out))))
                }
                Atom::Holds(call, positive) => plans.push(plan(i, Some((call, None, !positive)), None)),
                Atom::Same(a, b) => {
                    for (own, other) in [(a, b), (b, a)] {
                        plans.push(plan(
                            i,
                            Some((own, Some(value), true)),
                            Some(Atom::Yields(other.clone(), value)),
                        ));
                    }
                }
                Atom::Equal(..) => {}
            }
        }
        plans
    }
}

struct Planner<'a> {
    sorts: &'a [Sort],
    sizes: &'a Sizes,
    tables: &'a dyn Fn(Symbol) -> Table,
    bound: Vec<bool>,
    steps: Vec<Step>,
}

impl Planner<'_> {
    fn bind(&mut self, slot: Slot) -> Binding {
        if std::mem::replace(&mut self.bound[slot], true) {
            Binding::Compare(slot)
        } else {
            Binding::Set(slot)
        }
    }

    fn access(&self, Call(symbol, args): &Call) -> Access {
        let mut stride = 1;
        let mut strides: SmallVec<[(Slot, u32); 3]> = SmallVec::new();
        for (&slot, &sort) in args.iter().zip(&symbol.domain).rev() {
            strides.insert(0, (slot, stride));
            stride *= self.sizes.of(sort) as u32;
        }
        strides.resize(strides.len().max(2), (0, 0));
        Access { table: (self.tables)(*symbol), first: [strides[0], strides[1]], rest: strides[2..].into() }
    }

    /// The slots that must be bound before the atom can be read.
    fn missing(&self, atom: &Atom) -> SmallVec<[Slot; 4]> {
        let mut slots: SmallVec<[Slot; 4]> = match atom {
            Atom::Defines(call, _) | Atom::Holds(call, _) => call.1[..].into(),
            Atom::Yields(call, slot) => call.1.iter().copied().chain([*slot]).collect(),
            Atom::Same(a, b) => a.1.iter().chain(&b.1).copied().collect(),
            Atom::Equal(a, b) => [*a, *b][..].into(),
        };
        slots.retain(|slot| !self.bound[*slot]);
        slots.sort_unstable();
        slots.dedup();
        slots
    }

    /// Tests come as early as they can, and loops as late.
    fn order(&mut self, mut atoms: Vec<Atom>) {
        while !atoms.is_empty() {
            let rank = |atom: &Atom| match atom {
                Atom::Equal(..) => 0,
                Atom::Defines(_, out) if !self.bound[*out] => 2,
                _ => 1,
            };
            if let Some(i) = (0..atoms.len())
                .filter(|&i| self.missing(&atoms[i]).is_empty())
                .min_by_key(|&i| rank(&atoms[i]))
            {
                let step = match atoms.remove(i) {
                    Atom::Defines(call, out) => match self.bind(out) {
                        Binding::Set(_) => Step::Fetch(self.access(&call), out),
                        Binding::Compare(_) => Step::Test(self.access(&call), Some(out), false),
                    },
                    Atom::Yields(call, out) => Step::Test(self.access(&call), Some(out), true),
                    Atom::Holds(call, positive) => Step::Test(self.access(&call), None, positive),
                    Atom::Same(a, b) => Step::Same(self.access(&a), self.access(&b)),
                    Atom::Equal(a, b) => Step::Equal(a, b),
                };
                self.steps.push(step);
                continue;
            }
            let computed =
                |slot: &Slot| atoms.iter().any(|atom| matches!(atom, Atom::Defines(_, out) if out == slot));
            let scannable = |atom: &Atom| {
                let missing = self.missing(atom);
                matches!(atom, Atom::Defines(_, out) if self.bound[*out])
                    && (missing.len() > 1 || missing.iter().any(computed))
            };
            if let Some(i) = atoms.iter().position(scannable) {
                if let Atom::Defines(call, out) = atoms.remove(i) {
                    let bindings = call.1.iter().map(|&slot| self.bind(slot)).collect();
                    self.steps.push(Step::Scan(self.access(&call), out, bindings));
                }
                continue;
            }
            // A slot that a cell will supply is not looped over, if that can be helped.
            let cost = |atom: &&Atom| {
                let missing = self.missing(atom);
                (
                    missing.iter().any(computed),
                    matches!(atom, Atom::Equal(..)),
                    missing.len(),
                    !matches!(atom, Atom::Defines(..) | Atom::Holds(_, false)),
                )
            };
            let missing = atoms.iter().min_by_key(cost).map(|atom| self.missing(atom)).unwrap_or_default();
            let slot = missing.iter().copied().find(|slot| !computed(slot)).unwrap_or(missing[0]);
            self.bind(slot);
            self.steps.push(Step::Loop(slot, self.sizes.of(self.sorts[slot]) as u32));
        }
    }
}
