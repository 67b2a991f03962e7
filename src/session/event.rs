//! What a session reports.

use crate::logic::{Grounds, Model, Step};
use crate::syntax::Error;

pub enum Event {
    Answer(Box<Answer>),
    /// One of the models that `:models` finds, as soon as it is found, with its number.
    Found(usize, Model),
    /// The last model, in full.
    Model(Box<Grounds>),
    Explanation {
        title: String,
        steps: Vec<Step>,
        latex: bool,
        whole: bool,
    },
    /// What a command such as `:show` prints.
    Text {
        command: &'static str,
        text: String,
    },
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
    /// The table of `:check`.
    pub rows: Vec<Row>,
    /// The models that `:models` showed.
    pub models: Vec<Model>,
}

#[derive(Clone)]
pub struct Row {
    pub name: String,
    pub answer: String,
    pub reason: String,
    pub assumes: Vec<String>,
}
