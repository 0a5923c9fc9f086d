//! The reasons why a directive cannot be carried out.

use crate::experiment::Breakdown;

#[derive(Debug, thiserror::Error)]
pub enum DirectiveError {
    #[error("the net has not been simulated yet")]
    NotSimulated,
    #[error("the time limit is negative")]
    NegativeTime,
    #[error("{0}")]
    RunFailed(String),
    #[error("there is no place {0}")]
    NoPlace(String),
    #[error("`{0}` is not a colour")]
    NoColour(String),
    #[error("there is no #{0}")]
    NoFiring(String),
    #[error("only {limit} colours or occurrences of {0} are told apart", limit = Breakdown::LIMIT)]
    TooManyRows(String),
    #[error("the occurrences of #{0} differ in this")]
    OccurrencesDiffer(String),
    #[error("`{0}` is not declared")]
    Undeclared(String),
    #[error("`{0}` has no value yet")]
    Unassigned(String),
    #[error("this divides by zero")]
    DivisionByZero,
    #[error("this overflows")]
    Overflow,
}

impl DirectiveError {
    /// Returns the fix, for the line below the message.
    pub fn help(&self) -> &'static str {
        match self {
            Self::NotSimulated => "Put `simulate(1000);` before this",
            Self::NegativeTime => "Give 0 or more",
            Self::RunFailed(_) => "Open the file in the window to step through the run",
            Self::NoPlace(_) => "Name a place of the net, or put `#` before a transition",
            Self::NoColour(_) => "Name one that `color` lists",
            Self::NoFiring(_) => "Name a transition or occurrence of the net",
            Self::TooManyRows(_) => "Ask `comp` for the whole place or transition",
            Self::OccurrencesDiffer(_) => "Name one, as in `#1.U`",
            Self::Undeclared(_) => "List it in the latest `var`, which erases those before it",
            Self::Unassigned(_) => "Give it one with `:=`",
            Self::DivisionByZero => "Check the divisor with `simres` or `comp`",
            Self::Overflow => "Scale it down",
        }
    }
}
