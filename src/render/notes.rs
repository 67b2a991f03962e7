//! What the searches did, in words.

use super::obstacles::vectors;
use super::{Voice, reasons};
use crate::logic::Term;
use crate::report::Passage;
use crate::trace::{Choice, Decision, Method, Note, Ruling, Shape, Trace, Witness};
use crate::util::{counted, join, prose_list};

impl Voice<'_> {
    pub fn trace(self, trace: &Trace) -> Passage {
        let (kind, text) = match (&trace.note, trace.formulas.is_empty()) {
            (Note::Purification, true) => {
                ("purification", "purification: every literal is pure already".into())
            }
            (Note::Shared, true) => {
                ("shared", "no variable is shared, so there is one arrangement, the empty one".into())
            }
            (Note::Refuses(name), true) => ("refusal", format!("{name} has no model at all")),
            (note, _) => self.note(note),
        };
        Passage::new(kind, text)
            .showing(trace.formulas.iter().map(|own| self.folded(own)))
            .over(trace.below.iter().map(|own| self.trace(own)))
    }

    /// Its kind, and its text.
    pub fn note(self, note: &Note) -> (&'static str, String) {
        match note {
            Note::Clique(sort, size) => ("clique", format!("lower bound: a clique of {} of sort {sort} differ in every model", counted(*size, "term"))),
            Note::GreedyColouring(size) => ("greedy", format!("upper bound: greedy colouring needs {}", counted(*size, "element"))),
            Note::GreedyMerging(size) => ("greedy", format!("upper bound: merging terms greedily leaves {}", counted(*size, "element"))),
            Note::NoSizes(sizes) if sizes.len() > 6 => ("search", format!("no model of size {} to {}", sizes.start, sizes.end - 1)),
            Note::NoSizes(sizes) => ("search", format!("no model of size {}", join(sizes.clone(), ", "))),
            Note::ModelOfSize(size, true) => ("search", format!("a model of size {size}, rechecked by the evaluator")),
            Note::ModelOfSize(size, false) => ("search", format!("a model of size {size}, which was argued and not built")),
            Note::Smallest(1, _) => ("search", "there is a model of size 1".into()),
            Note::Smallest(size, true) => ("search", format!("every model needs {size} different elements, and that many are enough")),
            Note::Smallest(size, false) => ("search", format!("there is a model of size {size}, and none smaller")),
                        Note::SmallestCounterModel => ("model", "here is a smallest counter-model".into()),
Note::NothingBelow(size) => ("search", format!("no model has size {} or less", size - 1)),
            Note::Minimal(sizes) => ("minimal", format!("{sizes} has a model, and none if any sort is made smaller")),
            Note::AllMinimal => ("minimal", "each vector has a model, and every model is at least as large as one of them".into()),
            Note::Upward(least, true) => ("spectrum", format!("the smallest model has size {least}, and the theory is smooth")),
            Note::Upward(least, false) => ("spectrum", format!("the smallest model has size {least}, and any element can be copied")),
            Note::Spectrum(true) => ("spectrum", "exact for BSR: sizes above the constants are closed downward".into()),
            Note::Spectrum(false) => ("spectrum", "no larger model exists".into()),
                        Note::BySchemas => ("spectrum", "these are the sizes that the schemas allow and the other sentences have".into()),
Note::HasSize(size, has) => ("search", format!("there is {} model of size {size}", a_or_no(*has))),
            Note::Ramsey(size, has) => ("ramsey", format!("Ramsey test from size {size}: {} model has these order-indiscernible elements", a_or_no(*has))),
            Note::Listed(size, count, are_models, fits) => {
                let (listed, last) = (counted(*count, if *are_models { "model" } else { "structure" }), if *fits { "the last" } else { "none" });
                ("enumeration", format!("size {size}: {listed} up to isomorphism; {last} is a model of the formula"))
            }
            Note::Diagrams(count) => ("diagram", format!("the decision procedure was given {}, and accepted", counted(*count, "simple diagram"))),
            Note::Classes(size, None) => ("arrangement", format!("no arrangement with {} is satisfiable", counted(*size, "class"))),
            Note::Classes(size, Some(own)) => ("arrangement", format!("an arrangement with {} is satisfiable: {}", counted(*size, "class"), classes(own))),
            Note::Counted(None) => ("enumeration", "each was rechecked by the evaluator".into()),
            Note::Counted(Some(shown)) => {
                ("enumeration", format!("each was rechecked by the evaluator; the first {shown} are shown, and `:set models N` changes that"))
            }
            Note::AugmentedCount => ("enumeration", "a sample of them was rechecked by the evaluator".into()),
            Note::Augmented => (
                "enumeration",
                "the universal axioms hold in every substructure, so models were grown an element at a time, and kept only if the new element was the one that a canonical rule takes away; so each came up once".into(),
            ),
            Note::Orderly => (
                "enumeration",
                "cells were filled one by one, and a table was dropped as soon as a relabelling made it smaller, so each model came up once".into(),
            ),
            Note::NeverFinite => ("enumeration", "numbers and the values of a recursive datatype are infinitely many, so no model is finite".into()),

            Note::Witness(witness) => ("witness", format!("the strong witness ({})", self.witness(witness))),
            Note::WitnessBound(Some(bound)) => ("witness", format!("the witness has {}, so no larger size is needed", counted(*bound, "variable"))),
            Note::WitnessBound(None) => ("witness", "no witness is known, so nothing bounds the sizes to try".into()),
            Note::WitnessOf(name, witness) => ("witness", format!("the witness of {name}: {}", self.witness(witness))),
            Note::WitnessAdds => ("witness", "the witness adds".into()),
            Note::WitnessConjunct => ("witness", "it has too few classes, so the witness has this conjunct".into()),
            Note::IsStrong => ("witness", "it is a strong witness".into()),
            Note::NamesConstants => ("witness", "its variables can name the elements that the axioms require, and those form a model".into()),
            Note::NotConservative(formula) => {
                ("witness", format!("it changes the meaning of `true`: some model has no values for which {} holds", self.quote(formula)))
            }
            Note::Breaks(formula, arrangement) => {
                let with = if arrangement.is_true() { String::new() } else { format!(" with the arrangement {}", self.quote(arrangement)) };
                ("witness", format!("the witness of {}{with} has a model, but none made of its variables alone", self.quote(formula)))
            }
            Note::NoWitnessAtAll(why) => ("witness", format!("it is not even a witness: {}", self.note(why).1)),

            Note::Chosen(method, choice) => ("method", format!("by {}, since {}", method.name(), chosen(*method, *choice))),
            Note::Established(ruling) => ("precondition", format!("{}: {}", self.ruled(ruling), reasons::of_ruling(ruling))),
            Note::Lacks(missing) => ("precondition", self.missing(missing)),
            Note::Arbitrary(name) => ("precondition", format!("{name} may be any theory")),
            Note::Gentle(name) => ("precondition", format!("{name} is gentle: it is BSR, bounded by `card`, or has only infinite models")),
            Note::Unchecked => ("precondition", "UNCHECKED: the method's precondition is ignored, so the answer may be wrong".into()),
            Note::SharedOrder(symbols) => {
                ("precondition", format!("all that is shared is the dense order `{}`, so the tableau decides", join(symbols, "`, `")))
            }
            Note::OnlyClosed(missing) => ("precondition", format!("{}, so only a closed tableau proves anything", self.missing(missing))),

            Note::Union(name) => ("union", format!("the axioms of {name} and the formula are solved as one theory")),
            Note::Purification => ("purification", "purification names the alien terms".into()),
            Note::Parts => ("partition", "the parts".into()),
            Note::Part(name, decision) => ("part", format!("{name}, by {}", decided(decision))),
            Note::Shared => ("shared", "shared variables".into()),
            Note::Arrangement(own) if own.is_empty() => ("arrangement", "the empty arrangement".into()),
            Note::Arrangement(own) => ("arrangement", format!("arrangement {}", classes(own))),
            Note::AnyArrangement => ("arrangement", "any arrangement with".into()),
            Note::EachSatisfiable => ("check", "each part is satisfiable with it".into()),
            Note::Refuses(name) => ("refusal", format!("{name} refuses")),
            Note::Propagates(name) => ("propagation", format!("{name} propagates")),
            Note::Splits(name) => ("split", format!("{name} is not convex here, and splits into cases")),
            Note::Because => ("because", "from".into()),
            Note::MinimalIn(name, sizes) if sizes.len() == 1 && sizes[0].0.len() == 1 => ("mincard", format!("mincard in {name} is {}", sizes[0])),
            Note::MinimalIn(name, sizes) => ("mincard", format!("the minimal size vectors in {name} are {}", vectors(sizes))),
            Note::SizeConstraint(name) => ("size", format!("so {name} is given the size constraint")),
            Note::LargeEnough(name) => ("check", format!("{name} has a model that large, and the others are smooth, so they can match it")),
            Note::JustTheseClasses(name) => ("check", format!("{name} has a model with just these classes, and is smooth")),
            Note::SpectrumIn(name, spectrum) => ("spectrum", format!("the spectrum in {name} is {spectrum}")),
            Note::CommonSizes(common) if common.is_empty() => ("size", "their intersection is empty: no size is common to all".into()),
            Note::CommonSizes(common) => ("size", format!("their intersection, the common sizes, is {common}")),
            Note::NoCommonSize(all) if all.is_empty() => ("size", "one of its parts has no model".into()),
            Note::NoCommonSize(all) => {
                let each = all.iter().map(|(name, spectrum)| format!("the spectrum in {name} is {spectrum}"));
                ("size", format!("its parts have no model size in common: {}", join(each, ", and ")))
            }
            Note::Abstraction => ("abstraction", "the branch is open, so the abstraction rule shares".into()),
            Note::Tableau => ("tableau", "the closed tableau".into()),
            Note::Branch => ("branch", String::new()),
            Note::Closed(None) => ("closure", "closed: the formula is false here".into()),
            Note::Closed(Some(name)) => ("closure", format!("closed: {name} refuses")),
            Note::ClosedFurtherDown => ("closure", "closed by further splits, which are left out".into()),
            Note::AllClosed => ("conclusion", "every branch of the tableau closes".into()),
            Note::AllRefused => ("conclusion", "every arrangement of the shared variables is refused".into()),
            Note::Merged => ("model", "the parts agree, and their models merge into one".into()),
            Note::Agreed => ("model", "the parts agree, but without the precondition their models need not merge".into()),
        }
    }

    pub fn witness(self, witness: &Witness) -> String {
        match witness {
            Witness::Conjunct(own) if own.formula.is_true() => "flattening names every element that a model needs".into(),
            Witness::Conjunct(own) => format!("flatten, and conjoin {}", self.brief(&own.formula)),
            Witness::Builtin => "flatten, and name an index at which any two unequal arrays differ, and all fields of each record and of whatever is taken apart".into(),
            Witness::MinimalModels => "flatten, and for each arrangement name the elements of a minimal model".into(),
        }
    }

    /// "T is smooth wrt A", of a component.
    pub(super) fn ruled(self, ruling: &Ruling) -> String {
        let wrt = if self.theory.sorts().len() > 1 {
            format!(" wrt {}", join(&ruling.wrt, ", "))
        } else {
            String::new()
        };
        let not = ruling.verdict.holds().map_or("not known to be ", |holds| if holds { "" } else { "not " });
        format!("{} is {not}{}{wrt}", ruling.theory.name, ruling.property)
    }
}

fn a_or_no(exists: bool) -> &'static str {
    if exists { "a" } else { "no" }
}

fn classes(classes: &[Vec<Term>]) -> String {
    join(classes.iter().map(|class| format!("{{{}}}", join(class, ", "))), " ")
}

fn chosen(method: Method, choice: Choice) -> String {
    match (choice, method) {
        (Choice::OneTheory, _) => "there is only one theory".into(),
        (Choice::Quantifier, _) => "the formula has a quantifier".into(),
        (Choice::NoOther, _) => "no other method is justified".into(),
        (Choice::Slower(other), _) => format!("{} was slower here, or needed an assumption", other.name()),
        (_, Method::Shiny) => "all theories but one are shiny".into(),
        (_, Method::Polite) => "all theories but one are strongly polite".into(),
        (_, Method::Gentle) => "the theories' spectra are known".into(),
        (_, Method::Tableau) => "the theories share only a dense order".into(),
        _ => "the theories are disjoint and stably infinite".into(),
    }
}

fn decided(decision: &Decision) -> String {
    let local = |(function, shape): &(_, Shape)| {
        let shape = match shape {
            Shape::Increasing => "increasing",
            Shape::Decreasing => "decreasing",
            Shape::StrictlyIncreasing => "strictly increasing",
            Shape::StrictlyDecreasing => "strictly decreasing",
            Shape::Injective => "injective",
            Shape::Pointwise(_) => "constrained point by point",
        };
        format!("instances of the local axioms of `{function}`, which is {shape}")
    };
    match decision {
        Decision::Search(true) => "instantiation and finite model search, which decide it".into(),
        Decision::Search(false) => "finite model search and first-order provers".into(),
        Decision::Procedure(builtins, locals) if builtins.is_empty() && locals.is_empty() => {
            "congruence closure".into()
        }
        Decision::Procedure(builtins, locals) => prose_list(
            builtins
                .iter()
                .map(|own| format!("the procedure for {}", own.keyword()))
                .chain(locals.iter().map(local)),
            "and",
        ),
    }
}
