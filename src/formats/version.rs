//! The format number that every kind of file saved by Tokenplay carries.

use super::FileError;

/// The format that this release writes, and the newest that it reads. `tests/fixtures` holds files
/// in every format so far.
pub const VERSION: u32 = 2;

/// A format number that this release cannot read. The messages end without a full stop.
#[derive(Debug, thiserror::Error)]
pub enum VersionError {
    #[error("there is no format 0. Write `format: {}`", VERSION)]
    Zero,
    #[error(
        "this file has format {version}, from a newer Tokenplay; this one reads up to format {}. \
         Update Tokenplay to open it",
        VERSION
    )]
    TooNew { version: u32 },
}

impl From<VersionError> for FileError {
    fn from(error: VersionError) -> Self {
        Self::new(error.to_string())
    }
}

pub fn check(version: u32) -> Result<(), VersionError> {
    match version {
        0 => Err(VersionError::Zero),
        1..=VERSION => Ok(()),
        _ => Err(VersionError::TooNew { version }),
    }
}
