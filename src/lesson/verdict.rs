//! The verdict on an answer, and the remarks that explain it.

use crate::analysis::Failure;
use crate::engine::Model;
use crate::net::Move;
use crate::text::sentence;

/// Whether an answer is right. A verdict takes the greatest outcome among its remarks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Right,
    /// A limit was reached, or no analysis applies.
    Undecided,
    Wrong,
    Unanswered,
    /// The question itself is at fault.
    Faulty,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Verdict {
    pub outcome: Outcome,
    /// One remark for each mistake. A built net that runs has one for each requirement, in order.
    pub remarks: Vec<Remark>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Remark {
    pub outcome: Outcome,
    /// The remark, as whole sentences.
    pub text: String,
    /// The index of the requirement that the remark is about.
    pub requirement: Option<usize>,
    /// The qualified names of the places and transitions that it is about.
    pub elements: Vec<String>,
    /// A counterexample or, if the outcome is right, a witness.
    pub example: Option<Example>,
}

/// Firings from the initial marking: of the student's net if it was built, else of the net as set.
#[derive(Clone, Debug, PartialEq)]
pub struct Example {
    pub moves: Vec<Move>,
    /// Whether they have to be played with time ignored.
    pub ignores_time: bool,
}

impl Outcome {
    pub fn name(self) -> &'static str {
        match self {
            Outcome::Right => "right",
            Outcome::Undecided => "undecided",
            Outcome::Wrong => "wrong",
            Outcome::Unanswered => "unanswered",
            Outcome::Faulty => "faulty",
        }
    }

    pub(super) fn of(holds: Option<bool>) -> Self {
        match holds {
            Some(true) => Self::Right,
            Some(false) => Self::Wrong,
            None => Self::Undecided,
        }
    }
}

impl Verdict {
    pub(super) fn of(remarks: Vec<Remark>) -> Self {
        let outcome = remarks.iter().map(|remark| remark.outcome).max();
        Self { outcome: outcome.unwrap_or(Outcome::Right), remarks }
    }

    /// Returns the verdict for a missing answer, or for one to another kind of question.
    pub(super) fn unanswered() -> Self {
        Self { outcome: Outcome::Unanswered, remarks: Vec::new() }
    }
}

impl From<Remark> for Verdict {
    fn from(remark: Remark) -> Self {
        Self::of(vec![remark])
    }
}

impl Remark {
    pub(super) fn new(outcome: Outcome, text: impl ToString) -> Self {
        Self {
            outcome,
            text: text.to_string(),
            requirement: None,
            elements: Vec::new(),
            example: None,
        }
    }

    pub(super) fn wrong(text: impl ToString) -> Self {
        Self::new(Outcome::Wrong, text)
    }

    /// Converts a failed analysis. A net that fails while it runs is wrong, but an analysis that
    /// gives up decides nothing.
    pub(super) fn failed(failure: &Failure, model: &Model) -> Self {
        let why = failure.message(model);
        match failure {
            Failure::Fault(_) => Self::wrong(sentence(format_args!("The net fails: {why}"))),
            _ => Self::new(Outcome::Undecided, sentence(format_args!("This is undecided: {why}"))),
        }
    }

    pub(super) fn about(mut self, name: &str) -> Self {
        self.elements.push(name.into());
        self
    }

    pub(super) fn with_example(self, moves: Vec<Move>) -> Self {
        Self { example: Some(Example { moves, ignores_time: false }), ..self }
    }
}
