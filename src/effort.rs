//! How much work each attempt may take, in ticks. Running out costs an answer, never its truth.

use crate::budget::MS;

// Turns.
/// An engine's first turn; each round doubles it.
pub const FIRST_TURN: u64 = MS;
pub const GROWTH_TURN: u64 = 2 * MS;
pub const GOAL_TURN: u64 = 4 * MS;
pub const LONGEST_GOAL_TURN: u64 = 200 * MS;
pub const MINCARD_TURN: u64 = 6 * MS;

// One small lemma.
pub const GLANCE: u64 = 2 * MS;
pub const FACT: u64 = 8 * MS;
pub const SPLIT: u64 = 10 * MS;
pub const LAW: u64 = 15 * MS;
pub const LEMMA: u64 = 20 * MS;
pub const RESTRICTION: u64 = 25 * MS;
pub const WITNESS: u64 = 30 * MS;
/// That axioms are a dense order or a local extension.
pub const RECOGNITION: u64 = 40 * MS;
pub const NO_FINITE_MODEL: u64 = 40 * MS;

// A side question, which the main one can do without.
pub const CONSISTENCY: u64 = 40 * MS;
pub const SMOOTHNESS_FIRST: u64 = 60 * MS;
pub const SIDE_QUESTION: u64 = 200 * MS;
pub const LONG_SIDE_QUESTION: u64 = 400 * MS;
pub const INFINITE_MODEL: u64 = 800 * MS;
/// An assumed property, before the assumption is used.
pub const SCRUTINY: u64 = 600 * MS;
/// One precondition, when a combination method is being picked.
pub const PRECONDITION: u64 = 150 * MS;
/// A combination method, before the union is tried: where that decides, and elsewhere.
pub const METHOD_FIRST: [u64; 2] = [15 * MS, 500 * MS];

// Making a right answer smaller.
pub const CORE: u64 = 25 * MS;
pub const CORE_STEP: u64 = 4 * MS;
pub const POLISH: u64 = 60 * MS;
pub const WORDING: u64 = 10 * MS;

// Checking.
/// A proof for one obligation, on top of twenty times the work that the answer took.
pub const PROOF: u64 = 1000 * MS;
/// A search for a proof that a saturated set of clauses is contradictory after all.
pub const CROSS_EXAMINATION: u64 = 10 * MS;
