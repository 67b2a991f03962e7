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
pub const BLINK: u64 = 3 * MS / 2;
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

// Inside one engine.
/// For each conjunct of a problem, on top of the first turn; and the same for a huge problem.
pub const SETUP: [u64; 2] = [300, MS / 20];
/// The finite search, before it derives lemmas, and before CaDiCaL joins it.
pub const UNAIDED: u64 = MS;
pub const HEAD_START: u64 = MS * 3 / 4;
/// The same while the scout has the second core; and the scout's first turns.
pub const SCOUTED_HEAD_START: u64 = 20 * MS;
pub const SCOUT_TURN: u64 = MS / 2;
pub const RACE_TURN: u64 = MS / 4;
pub const COMPLETION: u64 = MS / 3;
pub const CANCELLATION: u64 = MS / 4;
pub const ORDERLY: u64 = 1500 * MS;
/// Orderly generation, before a count moves to canonical augmentation; and a search without a model, before it asks the learning engine.
pub const SMALL_COUNT: u64 = 2 * MS;
pub const BARREN: u64 = MS / 4;
pub const COLOURING_TURN: u64 = MS / 2;
pub const CLIQUE: u64 = 60 * MS;
/// Finding terms that differ: by predicates, and by congruence.
pub const DIFFERENCES: [u64; 2] = [600 * MS, 100 * MS];
pub const BEFORE_WALK: u64 = 10 * MS;
pub const UNIT_CUBE: u64 = 40 * MS;
/// One carrier, in the first round of the search for readings.
pub const READINGS: u64 = 5 * MS;

// Making a right answer smaller.
pub const CORE: u64 = 25 * MS;
pub const CORE_STEP: u64 = 4 * MS;
pub const POLISH: u64 = 60 * MS;
pub const WORDING: u64 = 10 * MS;

// Repairs: one changed theory, and all but the first repair.
pub const REPAIR_TRIAL: u64 = 40 * MS;
pub const REPAIR: u64 = 500 * MS;

// Checking.
/// An argument that can be checked, for what Presburger arithmetic has decided.
pub const CHECKABLE: u64 = 12 * MS;
/// A proof for one obligation, on top of twenty times the work that the answer took.
pub const PROOF: u64 = 1000 * MS;
/// A search for a proof that a saturated set of clauses is contradictory after all.
pub const CROSS_EXAMINATION: u64 = 10 * MS;
