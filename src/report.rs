//! What a session reports.

use crate::certify::Judged;
use crate::logic::{Model, Term, Theory, Valuation};
use crate::syntax::Error;

pub enum Event {
    Answer(Box<Answer>),
    /// One of the models that `:models` finds, as soon as it is found, with its number.
    Found(usize, Model),
    /// The last model, in full.
    Model(Box<Grounds>),
    Explanation {
        steps: Vec<Passage>,
        latex: Option<String>,
        whole: bool,
    },
    /// What a command such as `:show` prints.
    Text {
        command: &'static str,
        text: String,
    },
    /// The table of `:sheet`, its heading first.
    Sheet(Vec<Vec<String>>),
    /// A line of another tool's protocol, such as `sat` or an SZS status, with its fields for JSON.
    Line {
        text: String,
        fields: serde_json::Value,
    },
    /// A confirmation, for the prompt only.
    Note(String),
    Warning(Error),
    /// An `expect` that did not hold.
    Unexpected(Error),
    Error(Error),
}

#[derive(Clone, Default)]
pub struct Answer {
    pub command: String,
    pub line: usize,
    /// The theory or union that it is about.
    pub theory: String,
    pub answer: String,
    /// What the answer says, such as "Order is smooth".
    pub claim: String,
    pub milliseconds: f64,
    pub method: Option<&'static str>,
    pub unchecked: bool,
    pub grounds: Grounds,
    /// What the grounds were told from: the answer's own finding, and then one for each row, with its title.
    pub sources: Vec<(String, Judged)>,
    /// What was asked about, with the assertions.
    pub formula: Option<Term>,
    /// For `:prove`, what was to be proved.
    pub lemma: Option<Term>,
    /// Whose axioms and names they speak of.
    pub subject: Theory,
    /// The table of `:check`.
    pub rows: Vec<Row>,
    /// The models that `:models` showed.
    pub models: Vec<Model>,
    pub repairs: Vec<crate::repair::Repair>,
}

#[derive(Clone)]
pub struct Row {
    pub name: String,
    pub answer: String,
    pub grounds: Grounds,
}

/// The grounds for an answer, in words.
#[derive(Clone, Default)]
pub struct Grounds {
    /// One line.
    pub reason: String,
    /// What is shown with the answer, such as a recipe.
    pub details: Vec<Passage>,
    pub model: Option<Model>,
    /// Where the model is infinite, the values of the query's terms in it.
    pub valuation: Option<Valuation>,
    pub formula: Option<Term>,
    /// What was not checked; `None` if there is no claim.
    pub trusts: Option<Vec<String>>,
    /// The `assume` declarations that the answer rests on.
    pub assumes: Vec<String>,
    /// The answer holds only for formulas without products of variables.
    pub linear_only: bool,
}

/// One line of an explanation, with the formulas it speaks of and the lines below it.
#[derive(Clone)]
pub struct Passage {
    /// The literature's word for what happens, such as `purification`.
    pub kind: &'static str,
    /// What stands in backquotes is a formula or a name.
    pub text: String,
    pub formulas: Vec<Term>,
    pub steps: Vec<Passage>,
}

impl Passage {
    pub fn new(kind: &'static str, text: impl Into<String>) -> Passage {
        Passage { kind, text: text.into(), formulas: Vec::new(), steps: Vec::new() }
    }

    pub fn showing(self, formulas: impl IntoIterator<Item = Term>) -> Passage {
        Passage { formulas: formulas.into_iter().collect(), ..self }
    }

    pub fn over(self, steps: impl IntoIterator<Item = Passage>) -> Passage {
        Passage { steps: steps.into_iter().collect(), ..self }
    }
}
