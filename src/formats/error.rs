//! The error for a file that could not be read or written.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::task::Cancelled;

#[derive(Clone, Debug, PartialEq)]
pub struct FileError {
    path: Option<PathBuf>,
    /// The line and column, both counted from 1.
    position: Option<(usize, usize)>,
    message: String,
    /// How to fix the error: a sentence without its full stop.
    help: Option<String>,
}

impl FileError {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self { path: None, position: None, message: message.into(), help: None }
    }

    pub(super) fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// Sets the path, unless the error already has that of an included file.
    pub(super) fn in_file(self, path: &Path) -> Self {
        Self { path: self.path.or_else(|| Some(path.to_owned())), ..self }
    }

    pub(super) fn at(self, line: usize, column: usize) -> Self {
        Self { position: Some((line, column)), ..self }
    }

    /// Points at a byte of the file's text.
    pub(super) fn at_offset(self, text: &str, offset: usize) -> Self {
        let Some(before) = text.get(..offset) else { return self };
        let line = before.rsplit('\n').next().unwrap_or_default();
        self.at(before.matches('\n').count() + 1, line.chars().count() + 1)
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(path) = &self.path {
            write!(f, "{}{} ", path.display(), if self.position.is_some() { ',' } else { ':' })?;
        }
        if let Some((line, column)) = self.position {
            write!(f, "line {line}, column {column}: ")?;
        }
        write!(f, "{}.", self.message)?;
        match &self.help {
            Some(help) if help.ends_with('?') => write!(f, " {help}"),
            Some(help) => write!(f, " {help}."),
            None => Ok(()),
        }
    }
}

impl std::error::Error for FileError {}

impl From<Cancelled> for FileError {
    fn from(cancelled: Cancelled) -> Self {
        Self::new(cancelled.to_string())
    }
}
