//! The reasons why an exercise cannot be posed or an answer cannot be read.

use std::fmt;

use crate::engine::{MoveError, RunError};
use crate::lang;
use crate::net::{Move, nearest};
use crate::text::{counted, sentence, short_time};

/// An error that is displayed as whole sentences, for a teacher or a student to read.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Error {
    /// The net does not compile. This holds the site and the message of its first error.
    Compile(Option<(String, String)>),
    Run(#[from] RunError),
    Refused(#[from] MoveError),
    /// A search for runs or bindings failed, for the reason given.
    Search(String),
    NoSuchElement {
        kind: &'static str,
        name: String,
        nearest: Option<String>,
    },
    /// A requirement names an element that neither the net nor the exercise's text has.
    Unannounced(Box<Error>),

    Inscription {
        text: String,
        error: lang::Error,
    },
    Evaluation {
        text: String,
        fault: lang::Fault,
    },
    NotConstant {
        text: String,
    },
    UnreadableTokens {
        place: String,
        cause: Box<Error>,
    },
    RepeatedPlace(String),

    DependsOnChance,
    /// One of the firings that lead up to a question, counted from 1, cannot be played.
    Unplayable {
        number: usize,
        refusal: MoveError,
    },
    SeveralMoments {
        step: Move,
        earliest: f64,
    },
    SeveralMarkings {
        step: Move,
        example: Move,
    },
    NoLongerEnabled(Move),
    NoVariables {
        transition: String,
    },
    TooManyBindings {
        transition: String,
        limit: usize,
    },

    EmptyGoal,
    GoalHoldsAtStart,
    GoalOutOfReach {
        within: Option<u32>,
    },

    NoRequirement,
    EmptySequence,
    InvalidThroughput,
    EmptyThroughputRange,
}

impl Error {
    pub(super) fn no_such_element(kind: &'static str, name: &str, known: Vec<&str>) -> Self {
        let nearest = nearest(name, known).map(|name| name.to_string());
        Self::NoSuchElement { kind, name: name.into(), nearest }
    }

    pub(super) fn inscription(text: &str, error: lang::Error) -> Self {
        Self::Inscription { text: text.trim().into(), error }
    }
}

impl From<Error> for String {
    fn from(error: Error) -> Self {
        error.to_string()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&sentence(match self {
            Self::Compile(None) => "The net cannot run".into(),
            Self::Compile(Some((site, message))) => {
                format!("The net cannot run, because of an error in {site}: {message}")
            }
            Self::Run(error) => error.to_string(),
            Self::Refused(refusal) => refusal.to_string(),
            Self::Search(reason) => reason.clone(),
            Self::NoSuchElement { kind, name, nearest: None } => {
                format!("The net has no {kind} {name}.")
            }
            // A teacher may have mistyped the question, or a student the node's name.
            Self::NoSuchElement { kind, name, nearest: Some(near) } => format!(
                "The net has no {kind} {name}. It has {near}, but the names must match exactly"
            ),
            Self::Unannounced(cause) => {
                format!("{cause} If the student is to add it, name it in the text")
            }
            Self::Inscription { text, error } => match &error.help {
                Some(help) => format!("In {text}: {error}; {help}"),
                None => format!("In {text}: {error}"),
            },
            Self::Evaluation { text, fault } => format!("In {text}: {fault}"),
            Self::NotConstant { text } => {
                format!("{text} is not a fixed set of tokens. Write values")
            }
            Self::UnreadableTokens { place, cause } => {
                format!("The tokens of {place} cannot be read. {cause}")
            }
            Self::RepeatedPlace(place) => format!("The tokens of {place} are given twice"),
            Self::DependsOnChance => {
                "The answer depends on chance. Ask about fixed delays and tokens".into()
            }
            Self::Unplayable { number, refusal } => {
                format!("Firing {number} of the question cannot be played: {refusal}")
            }
            Self::SeveralMoments { step, earliest } => format!(
                "{step} may fire at several moments from t = {}, so the clock cannot be \
                 predicted. Give it a fixed delay",
                short_time(*earliest)
            ),
            Self::SeveralMarkings { step, example } => format!(
                "{step} can fire with several bindings that leave different markings. Name one, \
                 as in {example}"
            ),
            Self::NoLongerEnabled(step) => {
                format!("{step} is no longer enabled when its moment comes")
            }
            Self::NoVariables { transition } => {
                format!("{transition} has no variables. Ask which transitions can fire instead")
            }
            Self::TooManyBindings { transition, limit } => {
                format!("{transition} can fire with more than {limit} bindings: too many to list")
            }
            Self::EmptyGoal => "The marking to reach names no place".into(),
            Self::GoalHoldsAtStart => "The goal holds before anything has fired".into(),
            Self::GoalOutOfReach { within: None } => "The goal cannot be reached".into(),
            Self::GoalOutOfReach { within: Some(limit) } => {
                format!("The goal cannot be reached in {}", counted(limit, "firing"))
            }
            Self::NoRequirement => "There is no requirement".into(),
            Self::EmptySequence => "A sequence has no firings".into(),
            Self::InvalidThroughput => "A throughput must be a number, 0 or more".into(),
            Self::EmptyThroughputRange => {
                "The upper limit of a throughput must be above the lower one".into()
            }
        }))
    }
}
