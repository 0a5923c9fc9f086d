//! The library's one error type.

use std::fmt;

use crate::engine::RunError;
use crate::formats::FileError;
use crate::lang::nearest;

/// Any error from the library. Its text says where the problem is and, if known, how to fix it. The
/// wording may change between releases.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// What an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or a text could not be read or written.
    File,
    /// The net or its [`Setup`](crate::Setup) has mistakes. The message lists one on each line.
    Net,
    /// An error stopped the run. It can still be inspected, but not continued.
    Run,
    /// A monitor or a measure has no value. The run can continue.
    Figure,
    /// The call asked for something that is not there, or not permitted.
    Usage,
}

impl Error {
    /// The category of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(super) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self { kind, message: message.to_string() }
    }

    // These are not `From` impls, which would expose the internal types.
    pub(super) fn file(error: FileError) -> Self {
        Self::new(ErrorKind::File, error)
    }

    pub(super) fn run(error: RunError) -> Self {
        Self::new(ErrorKind::Run, error)
    }

    pub(super) fn usage(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    pub(super) fn missing<'a>(
        what: &str,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let hint = nearest(name, known).map(|meant| format!("; did you mean `{meant}`?"));
        Self::usage(format!("there is no {what} named `{name}`{}", hint.unwrap_or_default()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
