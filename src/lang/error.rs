//! Compile-time errors and run-time faults.

use std::{fmt, ops::Range};

/// Checking stops after this many errors, because each one searches all names for a suggestion.
pub const MAX_ERRORS: usize = 1000;

/// A byte range in the text being compiled.
pub type Span = Range<usize>;

/// A syntax or type error, found before a run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
}

impl Error {
    pub(super) fn new(span: &Span, message: impl Into<String>) -> Self {
        Self { span: span.clone(), message: message.into(), help: None }
    }

    pub(super) fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// Puts the candidate nearest to `name`, if one is close, before any other help.
    pub(super) fn suggest<'a>(
        self,
        name: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        match (super::nearest(name, candidates), self.help.clone()) {
            (Some(meant), Some(help)) => {
                self.help(format!("did you mean `{meant}`? Otherwise {help}"))
            }
            (Some(meant), None) => self.help(format!("did you mean `{meant}`?")),
            (None, _) => self,
        }
    }
}

/// A run-time error. It is one pointer wide, so that a `Result` stays small.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault(Box<Reason>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Reason(String);

impl Fault {
    #[cold]
    pub fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Reason(message.into())))
    }

    pub(super) fn at(self, span: &Span) -> Error {
        Error::new(span, self.0.0)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0.0)
    }
}

impl std::error::Error for Fault {}
