//! What can be claimed of a problem, and the arguments for it. The checker, the text, LaTeX, Coq
//! and certificates all read these.

use super::Step;
use super::recipe::Recipe;
use super::theorems::classes::Class;
use super::theorems::classical::Role;
use super::theorems::finiteness::Fact;
use super::theorems::interpretation::Interpretation;
use super::theorems::products::Product;
use crate::logic::rewrite::Rule;
use crate::logic::theory::DeclaredWitness;
use crate::logic::valuation::Definition;
use crate::logic::{Model, Problem, Property, Sizes, Sort, Symbol, Term, Valuation};
use crate::util::Map;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub enum Claim {
    Satisfiable(bool),
    /// A property holds or fails with respect to some sorts.
    Has(Property, Vec<Sort>, bool),
    /// No model is finite in all these sorts.
    NoFiniteModel(Vec<Sort>),
    /// Some model is infinite in all these sorts.
    InfiniteIn(Vec<Sort>),
    /// Nor that, but there is a model.
    OnlyInfinite(Vec<Sort>),
    /// Each model in which the sort is finite has an extension in which it is larger, by exactly
    /// one if `by_one`, and the `frozen` sorts are the same. With any of those, so has every model.
    Grows {
        sort: Sort,
        frozen: Vec<Sort>,
        by_one: bool,
    },
    /// There is a strong witness; if one is named, it is that.
    StrongWitness(Vec<Sort>, Option<Term>),
}

#[derive(Clone)]
pub enum Argument {
    /// No argument at all: it stands for any claim, which is then not checked.
    Trusted(Trust),

    /// The engine, and the sentences that it used, are only hints.
    Refutation(Option<Engine>, Vec<Term>),
    Model(Model),
    Values(Arc<Valuation>),
    Interpretation(Arc<Interpretation>),
    /// The terms modulo these rules, which are confluent.
    Rewriting(Vec<Rule>),
    /// The axioms define their symbols by recursion, and the others have these values.
    Recursion(Arc<Valuation>),
    NelsonOppen(Vec<Component>, Vec<Vec<Term>>),

    /// The claim holds of the clauses, or of other sentences with the same models.
    Expanded(Expansion, Arc<Argument>),
    /// The claim holds with McCarthy's axioms for the built-in arrays.
    Axiomatised(Arc<Argument>),
    /// There is no model.
    Vacuous(Arc<Argument>),
    /// The property holds in each independent part that has one of the sorts.
    Parts(Vec<Argument>),
    /// It fails in the part that has this sort, and the whole has a model.
    Part(Sort, Arc<Argument>, Arc<Argument>),
    EachSort(Vec<Argument>),
    /// A stronger property holds, or a weaker one fails.
    Implied(Property, Arc<Argument>),
    /// What is known of a theory with no axioms but those of built-in theories.
    Builtin,

    Growth(Growth),
    /// A quantifier-free formula, a model of it, and the sort in which no model of it is larger. The axioms to blame are a hint.
    Stuck(Term, Model, Sort, Vec<Term>),
    /// The theory has a model, and none with more elements of the sort than this.
    Bounded(Sort, usize, Arc<Argument>),
    /// A term in one variable maps its sort one-to-one or, if the flag is set, onto another; and there is a model.
    Comparison(Term, bool, Arc<Argument>),
    /// The one-element models, each with a larger model around it. The theory is Horn, or else no larger model is finite.
    Powers(Vec<(Model, Argument)>, Option<Arc<Argument>>),
    /// These sentences follow from the axioms, and the claim holds with them.
    Lemmas(Vec<Term>, Arc<Argument>),
    /// A recipe meets each existential demand, and the claim holds of the other axioms. For stable finiteness, one meets them all.
    Completed(Vec<Growth>, Arc<Argument>),

    /// Facts about finite models contradict the axioms.
    Finiteness(Vec<Fact>),
    /// A quantifier-free formula has a model, and no finite one.
    OnlyInfinite(Term, Arc<Argument>, Arc<Argument>),
    /// The models are the groups, under this operation, identity and inverse.
    BaumslagSolitar([Symbol; 3]),

    /// The clauses' terms generate finitely many elements.
    Stratified,
    Restriction(Restriction),
    Class(Class),
    /// A cited theorem about the class of this name.
    Classical(String, Vec<Role>),
    /// Every model has fewer elements than this.
    Small(usize),
    /// It has the finite model property; unless all sorts count, these clauses bound the others.
    Ascent(Arc<Argument>, Option<Expansion>),
    /// Smooth, stably finite, and with computable mincard.
    Shiny(Arc<[Argument; 3]>),
    /// Smooth, and finitely witnessable; strongly so, if the claim needs that.
    Witnessed(Arc<[Argument; 2]>),

    Horn,
    Product(Vec<(Symbol, Product)>),
    /// Literals imply one of some equalities, and for each there is a model of the literals without it.
    Split(Vec<Term>, Vec<(Term, Argument)>),
    /// The claim holds of [`Problem::unfolded`], at these sizes and with this flag.
    Unfolded(Map<Sort, Option<usize>>, bool, Arc<Argument>),
    /// There is a model, and its elements can be copied at will.
    Copies(Arc<Argument>),
    /// The theory has a model of these sizes, and none in which the sort has grown.
    Gap(Sizes, Sort, Arc<Argument>),
    /// It holds whatever the built-in symbols mean, and leaves their sorts alone.
    Abstracted(Arc<Argument>),
    /// No axiom speaks of a built-in sort, and the claim holds of the axioms alone.
    Beneath(Arc<Argument>),
    /// It is stably infinite, and stably finite once every `card` bound is passed.
    Enlarged(Arc<[Argument; 2]>),
    /// Sizes can be tried upward, so a witness can add as many idle variables as a finite model has elements.
    Idle(Arc<Argument>),
    /// There is a strong witness.
    Strong(Arc<Argument>),
    /// It is stably infinite and not smooth, which a strong witness would rule out.
    Unicorn(Arc<[Argument; 2]>),
    /// The property is of each sort on its own, and fails for this one.
    OneSort(Sort, Arc<Argument>),
    /// By Presburger arithmetic on the sizes of models, which is trusted; and properties of the axioms without their schemas.
    BySizes(SizeReason, Vec<(Property, Argument)>),
}

/// Sizes, of which `None` is infinite.
pub type Extent = Map<Sort, Option<usize>>;

#[derive(Clone)]
pub enum SizeReason {
    /// The condition for the property holds. For a strong witness: these are the least sizes that it demands.
    Holds(Vec<Extent>),
    /// It fails for a formula that needs the first sizes. The second, and the sort, say where.
    Fails(Extent, Extent, Option<Sort>),
    /// Every finite model is below one of these, and the problem rules them out.
    Capped(Vec<Extent>, Arc<Argument>),
    /// The infinite powers of a product have sizes that the schemas allow.
    Powers,
    /// The function is one-to-one, infinite models have no cycle, and there are cycles of unbounded length that are models.
    Ring(Symbol),
}

/// What an answer may rest on besides the checker.
#[derive(Clone, Debug, PartialEq)]
pub enum Trust {
    /// A refutation for which no proof was found in time.
    Refutation(Option<Engine>),
    /// Superposition ran out of inferences with this many clauses.
    Saturation(usize),
    ExternalModel,
    /// An `assume` of the theory of this name.
    Assumption(String, Property, Vec<Sort>),
    /// A combination method, by name, and whether its precondition was established.
    Combination(&'static str, bool),
    /// Every model with fewer elements than this grows.
    SmallModels(usize),
    /// The finite search missed no model.
    Sizes,
    Presburger,
    Enumeration,
    Witness,
    /// The checker itself ran out of time.
    Unfinished,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Engine {
    Procedure,
    FiniteSearch,
    /// Finite models that need not be smallest.
    Leaps,
    Instantiation,
    Superposition,
    Interpretation,
    Elimination,
    Combination,
    /// Instances of schemas, and schemas at given sizes.
    Instances,
    Unfolding,
    External,
}

/// One theory of a combination, with its share of the literals.
#[derive(Clone)]
pub struct Component {
    pub theory: Problem,
    pub literals: Vec<Term>,
    /// For the literals and the arrangement.
    pub model: Argument,
    /// The theory is stably infinite on these.
    pub sorts: Vec<Sort>,
    pub infinite: Argument,
}

/// A derivation, and those of its steps that are to stand for the axioms.
#[derive(Clone)]
pub struct Expansion {
    pub steps: Arc<[Step]>,
    pub kept: Vec<usize>,
}

/// In every model, one of the recipes works for some values of its parameters.
#[derive(Clone)]
pub struct Growth {
    /// Each with the positions of those conjuncts of its translation that depend on the choice.
    pub recipes: Vec<(Recipe, Vec<usize>)>,
    /// Smaller models are not covered.
    pub from: usize,
    /// For those: models, each around a smaller one that consists of its first so many elements.
    pub small: Option<Vec<(usize, Model)>>,
    pub facts: Vec<Fact>,
}

/// Any set that holds the witness's terms is a model, once values outside it are redirected.
#[derive(Clone)]
pub struct Restriction {
    pub witness: DeclaredWitness,
    pub fallbacks: Map<Symbol, Definition>,
}

impl Argument {
    /// The arguments that this one rests on.
    pub fn parts(&self) -> Vec<&Argument> {
        use Argument::*;
        match self {
            Expanded(_, inner)
            | Axiomatised(inner)
            | Vacuous(inner)
            | Implied(_, inner)
            | Bounded(.., inner)
            | Comparison(.., inner)
            | Unfolded(.., inner)
            | Copies(inner)
            | Completed(_, inner)
            | Lemmas(_, inner)
            | Gap(.., inner)
            | Abstracted(inner)
            | Beneath(inner)
            | Idle(inner)
            | Strong(inner)
            | OneSort(_, inner)
            | BySizes(SizeReason::Capped(_, inner), _)
            | Ascent(inner, _) => vec![inner],
            BySizes(_, all) => all.iter().map(|(_, own)| own).collect(),
            Part(_, first, second) | OnlyInfinite(_, first, second) => vec![first, second],
            Parts(all) | EachSort(all) => all.iter().collect(),
            Shiny(all) => all.iter().collect(),
            Witnessed(all) | Enlarged(all) | Unicorn(all) => all.iter().collect(),
            Powers(all, rest) => all.iter().map(|(_, own)| own).chain(rest.as_deref()).collect(),
            Split(_, all) => all.iter().map(|(_, own)| own).collect(),
            NelsonOppen(all, _) => all.iter().flat_map(|own| [&own.model, &own.infinite]).collect(),
            _ => Vec::new(),
        }
    }

    pub fn is_trusted(&self) -> bool {
        matches!(self, Argument::Trusted(_) | Argument::BySizes(..))
            || self.parts().into_iter().any(Argument::is_trusted)
    }

    /// The `assume` declarations that it rests on.
    pub fn assumptions(&self) -> Vec<Trust> {
        match self {
            Argument::Trusted(trust @ Trust::Assumption(..)) => vec![trust.clone()],
            _ => self.parts().into_iter().flat_map(Argument::assumptions).collect(),
        }
    }
}
