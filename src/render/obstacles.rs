//! Why there is no answer, what was covered, and what to try; and what an answer trusts.

use super::Voice;
use crate::budget::Stop;
use crate::logic::{Property, Sizes};
use crate::proof::{Engine, Trust};
use crate::trace::{Limit, Missing, Obstacle, Progress};
use crate::util::{counted, join};

impl Voice<'_> {
    pub fn obstacle(self, obstacle: &Obstacle) -> String {
        match obstacle {
            Obstacle::Stopped(stop, progress) => stopped(*stop, progress),
            Obstacle::Nonlinear(product) => format!(
                "{} is not linear, and the linear part has a solution; name a solver for it with --smt-solver 'z3 -in'",
                self.brief(product)
            ),
            Obstacle::Solver(message) => message.clone(),
            Obstacle::Recheck => "the model found failed its recheck; this happens where `card` bounds a sort of arrays, so bound its indices and elements instead".into(),
            Obstacle::Rejected(why) => format!("an engine had an answer, but the proof checker rejected it ({why}); please report this input"),
            Obstacle::NoArgument(property) => {
                let (tried, wanted) = match property {
                    Property::Convex => (
                        "it is not Horn, no product of models was proved to be a model, and no small conjunction forces a case split",
                        "literals that imply a disjunction of equalities but none of them would refute it, which `:prove` can test",
                    ),
                    Property::Gentle => (
                        "it is not BSR, bounded or shiny, and no formula was shown to lack a finite model",
                        "a formula with only infinite models would refute it, which `:mincard` can test",
                    ),
                    Property::StronglyFinitelyWitnessable => (
                        "models could not be cut down to the elements that a witness names, and it is not known to be shiny",
                        "a `strong witness` that `:check` accepts would prove it",
                    ),
                    _ => (
                        "it is not stratified or of a known locally finite kind, and no small formula was shown to lack a finite model",
                        "a formula with only infinite models would refute it, which `:mincard` can test, and a way to cut every model down to a finite one would prove it",
                    ),
                };
                format!("{tried}; {wanted}; if you have a proof, `assume {};`", property.keyword())
            }
            Obstacle::Mixed(property) => {
                format!("no argument for or against it was found that fits the built-in theory or the schemas; check the parts on their own, or `assume {};`", property.keyword())
            }
            Obstacle::Needs(Property::ComputableMincard, why) => format!("mincard is not known to be computable: {}", self.obstacle(why)),
            Obstacle::Needs(property, why) => format!("it {}: {}", property.predicate(None), self.obstacle(why)),
            Obstacle::NeedsConsistency(why) => format!("it fails if the theory is consistent, which is not known: {}", self.obstacle(why)),
            Obstacle::NeedsFiniteModels(true) => "some formula has no finite model, so trying sizes upward need not end; `:mincard` still answers where it can".into(),
            Obstacle::NeedsFiniteModels(false) => "it is not known to have the finite model property; settle or `assume` that first".into(),
            Obstacle::UnboundedSorts => "nothing bounds the sorts outside `wrt`, so a size cannot be ruled out by search; add them to `wrt`, or bound them with `card`".into(),
            Obstacle::OpenWitness => "no small formula breaks it, but it was not proved; name the elements that the axioms require".into(),
            Obstacle::NoWitness(shiny) => format!("no strong witness is known, since {}; try another `wrt`, or declare one", super::reasons::of_ruling(shiny)),
            Obstacle::NotQuantifierFree => "a witness is for formulas without quantifiers or `card`; move those into the theory".into(),
            Obstacle::Unjustified(method, missing) => format!(
                "{} is not justified: {}; try `via union`, or add `unchecked` to watch it run anyway",
                method.name(),
                self.missing(missing)
            ),
            Obstacle::OpenBranch(missing) => {
                format!("a branch stays open, and {}, so only a closed tableau proves anything; try `via union`", self.missing(missing))
            }
            Obstacle::Within(theory, why) => format!("in {theory}, {}", self.obstacle(why)),
            Obstacle::Inapplicable(limit) => {
                let needs = match limit {
                    Limit::AllSorts => "listing structures needs `wrt` to be every sort",
                    Limit::FiniteModels => "listing structures needs a theory with finite models",
                    Limit::Universal => "diagrams need a universal theory: otherwise a satisfiable diagram need not be a model",
                    Limit::StrongWitness => "the witness is not strong",
                };
                format!("{needs}; try `via search`")
            }
        }
    }

    pub(super) fn missing(self, missing: &Missing) -> String {
        match missing {
            Missing::Quantifier => "the formula has a quantifier".into(),
            Missing::Shared(symbols) => {
                format!("the signatures are not disjoint: they share `{}`", join(symbols, "`, `"))
            }
            Missing::Property(ruling) => {
                format!("{} ({})", self.ruled(ruling), super::reasons::of_ruling(ruling))
            }
            Missing::AllButOne(property, all) => {
                format!(
                    "all theories but one must be {property}, but {}",
                    join(all.iter().map(|own| self.missing(own)), ", and ")
                )
            }
            Missing::Card => "the formula bounds a size with `card`, so an infinite model may not do".into(),
            Missing::SharedSorts(sorts) => {
                format!("spectra are for one shared sort, but {} are shared", join(sorts, ", "))
            }
            Missing::Spectra([first, second], why) => {
                format!(
                    "the spectra of {first} and {second} are not known: neither is BSR or bounded, and {}",
                    self.missing(why)
                )
            }
            Missing::NotDense(symbol) => {
                format!("the shared `{symbol}` is not a dense order in every theory that has it")
            }
            Missing::TwoOrders => "two orders on one sort are shared".into(),
            Missing::Stopped(stop) => stop.to_string(),
        }
    }
}

pub(super) fn vectors(vectors: &[Sizes]) -> String {
    join(vectors.iter().map(Sizes::vector), "; ")
}

fn stopped(stop: Stop, progress: &Progress) -> String {
    const SIMPLER: &str = "try fewer or simpler axioms";
    const KNOWN: &str = "add what you know, such as `distinct(...)` or a `card` bound";
    let (covered, advice): (String, &str) = match progress {
        _ if stop == Stop::Fault => (String::new(), ""),
        Progress::Nothing => ("nothing was settled".into(), ""),
        Progress::Procedure => ("the decision procedure had not finished".into(), SIMPLER),
        Progress::NotLocal => {
            ("instantiation found no contradiction, and the quantified axioms over built-in sorts are not of a shape known to be local".into(), "assert the instances that you think matter, or define the functions outright")
        }
        Progress::NoModelBelow(floor, short_of_memory) => {
            let covered = match floor {
                1 => "no model and no contradiction was found".into(),
                _ => format!("there is no model up to size {}, and no contradiction was found", floor - 1),
            };
            (if *short_of_memory { format!("{covered} ({})", Stop::Memory) } else { covered }, SIMPLER)
        }
        Progress::Growth(property, cleared, reached) => {
            let covered = match reached.0.len() {
                1 if *cleared > 1 => format!("every model up to size {} grows", cleared - 1),
                _ => format!("no stuck model was found before size {reached}"),
            };
            let advice = &format!("state helpful consequences as axioms, or prove it yourself and `assume {};`", property.keyword());
            return sentence(stop, &format!("{covered}, but no recipe was proved"), advice);
        }
        Progress::Mincard(floor, Some(upper)) => (format!("the answer is at least {floor} and at most {upper}"), KNOWN),
        Progress::Mincard(floor, None) => (format!("the answer is at least {floor}, if there is a model at all"), KNOWN),
        Progress::NoFiniteModel => ("no model is finite, but it is not settled whether there is an infinite one".into(), KNOWN),
        Progress::PaperMincard(floor) => (format!("the answer is at least {floor}"), "try `via search`"),
        Progress::Vectors(found) if found.is_empty() => ("minimal so far: none".into(), "bound a sort with `card`"),
        Progress::Vectors(found) => (format!("minimal so far: {}", vectors(found)), "bound a sort with `card`"),
        Progress::Spectrum(last, found) => {
            let covered = format!("of the sizes up to {last}, these have models: {found}; spectra are exact for BSR and smooth theories and under a `card` bound");
            return if stop == Stop::Effort { covered } else { sentence(stop, &covered, "") };
        }
        Progress::Components => ("the components were not ready".into(), "try `via union`"),
        Progress::Arrangements(count) => (format!("{} were tried", counted(*count, "arrangement")), "try `via union`"),
        Progress::Witness => ("there were too many arrangements".into(), "use fewer terms"),
        Progress::Count(count) => (format!("there are at least {count}"), "try a smaller size"),
    };
    sentence(stop, &covered, advice)
}

fn sentence(stop: Stop, covered: &str, advice: &str) -> String {
    let more = match stop {
        Stop::Timeout => "raise the limit with `:set timeout`",
        Stop::MemoryLimit => "raise it with `--memory`",
        _ => "",
    };
    let advice = join([more, advice].iter().filter(|text| !text.is_empty()), ", or ");
    join([&stop.to_string(), covered, &advice].iter().filter(|text| !text.is_empty()), "; ")
}

/// What an `assume` says.
pub fn assumption(trust: &Trust) -> Option<String> {
    let Trust::Assumption(theory, property, wrt) = trust else { return None };
    Some(format!(
        "{theory} {}{}",
        property.predicate(Some(true)),
        if wrt.is_empty() { String::new() } else { format!(" wrt {}", join(wrt, ", ")) }
    ))
}

pub fn trust(trust: &Trust) -> String {
    match trust {
        Trust::Refutation(Some(Engine::External)) => "the external solver's refutation".into(),
        Trust::Refutation(engine) => {
            let by = match engine {
                Some(Engine::Procedure) => "the decision procedure",
                Some(Engine::FiniteSearch) => "the finite search",
                Some(Engine::Instantiation) => "instantiation",
                Some(Engine::Superposition) => "superposition",
                Some(Engine::Elimination) => "quantifier elimination",
                Some(Engine::Instances) => "instances of the schemas",
                Some(Engine::Combination) => "the combination method",
                _ => "the provers",
            };
            format!("a refutation by {by}, for which no proof was found in time")
        }
        Trust::Saturation(_) => "the saturation by superposition".into(),
        Trust::ExternalModel => "the external solver's model".into(),
        Trust::Assumption(..) => format!("the assumption that {}", assumption(trust).unwrap_or_default()),
        Trust::Combination(method, true) => format!("the {method} method and its precondition"),
        Trust::Combination(method, false) => format!("the {method} method, without its precondition"),
        Trust::SmallModels(size) => format!("the search that showed the models below size {size} to grow"),
        Trust::Sizes => "the search through the sizes".into(),
        Trust::Presburger => "the Presburger procedure on the sizes of models".into(),
        Trust::Enumeration => "the enumeration".into(),
        Trust::Witness => "the search for witnesses".into(),
        Trust::Unfinished => "the engines, since the check ran out of time".into(),
    }
}
