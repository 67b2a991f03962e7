//! What the engines report, as data: verdicts, obstacles and traces. `render` has the words.

use crate::budget::Stop;
use crate::logic::spectrum::Spectrum;
use crate::logic::theory::DeclaredWitness;
use crate::logic::{Builtin, Problem, Property, Sizes, Sort, Symbol, Term, Theory};
use crate::proof::{Argument, Claim, Trust};
use std::sync::Arc;

#[derive(Clone)]
pub enum Verdict {
    Yes(Argument),
    No(Argument),
    Unknown(Obstacle),
}

impl Verdict {
    pub fn holds(&self) -> Option<bool> {
        self.argument().map(|_| self.is_yes())
    }

    pub fn is_yes(&self) -> bool {
        matches!(self, Verdict::Yes(_))
    }

    pub fn is_no(&self) -> bool {
        matches!(self, Verdict::No(_))
    }

    pub fn argument(&self) -> Option<&Argument> {
        match self {
            Verdict::Yes(argument) | Verdict::No(argument) => Some(argument),
            Verdict::Unknown(_) => None,
        }
    }

    /// Whether it is a `yes` that rests on no assumption.
    pub fn is_proved(&self) -> bool {
        matches!(self, Verdict::Yes(argument) if argument.assumptions().is_empty())
    }

    pub fn map(self, wrap: impl FnOnce(Arc<Argument>) -> Argument) -> Verdict {
        match self {
            Verdict::Yes(argument) => Verdict::Yes(wrap(argument.into())),
            Verdict::No(argument) => Verdict::No(wrap(argument.into())),
            unknown => unknown,
        }
    }

    /// As a finding about a property of `problem`.
    pub fn finding(self, problem: &Problem, property: Property, wrt: &[Sort]) -> Finding {
        let claim = |holds| match property {
            Property::Consistent => Claim::Satisfiable(holds),
            _ => Claim::Has(property, wrt.to_vec(), holds),
        };
        match self {
            Verdict::Yes(argument) => Finding::of(problem, claim(true), argument),
            Verdict::No(argument) => Finding::of(problem, claim(false), argument),
            Verdict::Unknown(obstacle) => obstacle.into(),
        }
    }
}

/// What is put to the checker.
#[derive(Clone)]
pub struct Case {
    pub problem: Problem,
    pub claim: Claim,
    pub argument: Argument,
}

/// The outcome of a question, with what there is to tell about it.
#[derive(Clone)]
pub struct Finding {
    pub case: Result<Case, Obstacle>,
    /// What the answer rests on besides its case.
    pub trusts: Vec<Trust>,
    /// In place of the argument's own reason.
    pub reason: Option<Note>,
    /// In place of the argument's own model.
    pub shown: Option<Argument>,
    pub trace: Vec<Trace>,
    /// Questions that another solver could confirm, for what is trusted.
    pub subgoals: Vec<(Note, Problem, bool)>,
}

impl Finding {
    pub fn of(problem: &Problem, claim: Claim, argument: Argument) -> Finding {
        Finding::new(Ok(Case { problem: problem.clone(), claim, argument }))
    }

    fn new(case: Result<Case, Obstacle>) -> Finding {
        Finding {
            case,
            trusts: Vec::new(),
            reason: None,
            shown: None,
            trace: Vec::new(),
            subgoals: Vec::new(),
        }
    }

    pub fn satisfiable(&self) -> Option<bool> {
        self.case.as_ref().ok().map(|case| case.claim != Claim::Satisfiable(false))
    }

    pub fn because(self, reason: Note) -> Finding {
        Finding { reason: Some(reason), ..self }
    }
}

impl From<Obstacle> for Finding {
    fn from(obstacle: Obstacle) -> Finding {
        Finding::new(Err(obstacle))
    }
}

/// Why there is no answer.
#[derive(Clone)]
pub enum Obstacle {
    Stopped(Stop, Progress),
    Nonlinear(Term),
    /// What went wrong with the external solver.
    Solver(String),
    Recheck,
    /// The checker's reason.
    Rejected(&'static str),
    /// None of the known arguments for or against the property applies.
    NoArgument(Property),
    /// The same, for a theory that mixes axioms with a built-in theory, or has a schema with symbols.
    Mixed(Property),
    Needs(Property, Box<Obstacle>),
    NeedsConsistency(Box<Obstacle>),
    /// Mincard needs stable finiteness; the flag says that it is refuted.
    NeedsFiniteModels(bool),
    UnboundedSorts,
    OpenWitness,
    NoWitness(Box<Ruling>),
    NotQuantifierFree,
    Unjustified(Method, Missing),
    OpenBranch(Missing),
    Within(String, Box<Obstacle>),
    Inapplicable(Limit),
}

/// How far a search had come.
#[derive(Clone)]
pub enum Progress {
    Nothing,
    Procedure,
    NotLocal,
    /// With whether an engine ran out of memory.
    NoModelBelow(usize, bool),
    /// Every model below this size grows; or, with several sorts, none before these sizes is stuck.
    Growth(Property, usize, Sizes),
    Mincard(usize, Option<usize>),
    NoFiniteModel,
    PaperMincard(usize),
    Vectors(Vec<Sizes>),
    /// The sizes up to this one that have models.
    Spectrum(usize, Spectrum),
    Components,
    Arrangements(usize),
    Witness,
    Count(usize),
}

/// What one of the papers' mincard algorithms needs.
#[derive(Clone, Copy)]
pub enum Limit {
    AllSorts,
    FiniteModels,
    Universal,
    StrongWitness,
}

/// The precondition that a combination method lacks.
#[derive(Clone)]
pub enum Missing {
    Quantifier,
    Shared(Vec<Symbol>),
    Property(Box<Ruling>),
    AllButOne(Property, Vec<Missing>),
    Card,
    SharedSorts(Vec<Sort>),
    Spectra([String; 2], Box<Missing>),
    NotDense(Symbol),
    TwoOrders,
    Stopped(Stop),
}

/// A verdict, with what it is about.
#[derive(Clone)]
pub struct Ruling {
    pub theory: Theory,
    pub property: Property,
    pub wrt: Vec<Sort>,
    pub verdict: Verdict,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    NelsonOppen,
    Propagation,
    Shiny,
    Polite,
    Gentle,
    Tableau,
    Union,
}

impl Method {
    pub const ALL: [(&str, Method); 7] = [
        ("nelson_oppen", Method::NelsonOppen),
        ("propagation", Method::Propagation),
        ("shiny", Method::Shiny),
        ("polite", Method::Polite),
        ("gentle", Method::Gentle),
        ("tableau", Method::Tableau),
        ("union", Method::Union),
    ];

    pub fn name(self) -> &'static str {
        Method::ALL[self as usize].0
    }
}

/// Why a method was picked.
#[derive(Clone, Copy)]
pub enum Choice {
    Justified,
    OneTheory,
    Quantifier,
    NoOther,
    Slower(Method),
}

/// How a theory's strong witness is made.
#[derive(Clone)]
pub enum Witness {
    /// Flatten, and conjoin this formula with fresh variables.
    Conjunct(DeclaredWitness),
    /// Flatten, and name an index at which unequal arrays differ and the head of each list whose tail is taken.
    Builtin,
    /// Flatten, and for each arrangement name the elements of a minimal model (Casal and Rasga).
    MinimalModels,
}

/// How the axioms of a local extension constrain its function.
#[derive(Clone, PartialEq)]
pub enum Shape {
    Increasing,
    Decreasing,
    StrictlyIncreasing,
    StrictlyDecreasing,
    Injective,
    /// Each value is constrained on its own; the term gives one that fits.
    Pointwise(Term),
}

/// What decides one component of a combination.
#[derive(Clone)]
pub enum Decision {
    Procedure(Vec<Builtin>, Vec<(Symbol, Shape)>),
    /// With whether it is sure to end.
    Search(bool),
}

/// One line of what a search did, with the formulas it speaks of and the lines below it.
#[derive(Clone)]
pub struct Trace {
    pub note: Note,
    pub formulas: Vec<Term>,
    pub below: Vec<Trace>,
}

/// A `String` is the name of a theory.
#[derive(Clone)]
pub enum Note {
    // Sizes.
    Clique(Sort, usize),
    GreedyColouring(usize),
    GreedyMerging(usize),
    NoSizes(std::ops::Range<usize>),
    ModelOfSize(usize, bool),
    /// With whether a clique alone rules out the smaller sizes.
    Smallest(usize, bool),
    NothingBelow(usize),
    SmallestCounterModel,
    Minimal(Sizes),
    AllMinimal,
    /// From this size on: by smoothness, or else by copying elements.
    Upward(usize, bool),
    /// With whether the theory is BSR.
    Spectrum(bool),
    BySchemas,
    HasSize(usize, bool),
    Ramsey(usize, bool),
    /// A size, how many were listed, whether they were models or any structures, and whether the last one fits.
    Listed(usize, usize, bool, bool),
    Diagrams(usize),
    Classes(usize, Option<Vec<Vec<Term>>>),
    Counted(Option<usize>),
    Orderly,
    Augmented,
    AugmentedCount,
    NeverFinite,

    // Witnesses.
    Witness(Witness),
    WitnessBound(Option<usize>),
    WitnessOf(String, Witness),
    WitnessAdds,
    WitnessConjunct,
    IsStrong,
    NamesConstants,
    NotConservative(Term),
    /// A formula and an arrangement whose witness has no model of its variables alone.
    Breaks(Term, Term),
    NoWitnessAtAll(Box<Note>),

    // Preconditions.
    Chosen(Method, Choice),
    Established(Box<Ruling>),
    Lacks(Missing),
    Arbitrary(String),
    Gentle(String),
    Unchecked,
    SharedOrder(Vec<Symbol>),
    OnlyClosed(Missing),

    // The search of a combination.
    Union(String),
    Purification,
    Parts,
    Part(String, Decision),
    Shared,
    Arrangement(Vec<Vec<Term>>),
    AnyArrangement,
    EachSatisfiable,
    Refuses(String),
    Propagates(String),
    Splits(String),
    Because,
    MinimalIn(String, Vec<Sizes>),
    SizeConstraint(String),
    LargeEnough(String),
    JustTheseClasses(String),
    SpectrumIn(String, Spectrum),
    CommonSizes(Spectrum),
    NoCommonSize(Vec<(String, Spectrum)>),
    Abstraction,
    Tableau,
    Branch,
    /// By this theory, or by the formula itself.
    Closed(Option<String>),
    ClosedFurtherDown,
    AllClosed,
    AllRefused,
    Merged,
    Agreed,
}

impl From<Note> for Trace {
    fn from(note: Note) -> Trace {
        Trace { note, formulas: Vec::new(), below: Vec::new() }
    }
}

impl Note {
    pub fn showing(self, formulas: impl IntoIterator<Item = Term>) -> Trace {
        Trace { formulas: formulas.into_iter().collect(), ..self.into() }
    }

    pub fn over(self, below: impl IntoIterator<Item = Trace>) -> Trace {
        Trace::from(self).over(below)
    }
}

impl Trace {
    /// Whether it says only that there was nothing to choose.
    pub fn is_trivial(&self) -> bool {
        matches!(self.note, Note::Chosen(_, Choice::OneTheory))
    }

    pub fn over(self, below: impl IntoIterator<Item = Trace>) -> Trace {
        Trace { below: below.into_iter().collect(), ..self }
    }
}
