//! The number of the format in each kind of file that Tokenplay saves.

/// The format that this release writes, and the newest that it reads. `tests/fixtures` holds files
/// in every format so far.
pub const VERSION: u32 = 2;

/// The error has the fault and its cure, without the last full stop.
pub fn check(version: u32) -> Result<(), String> {
    match version {
        0 => Err(format!("there is no format 0. Write `format: {VERSION}`")),
        1..=VERSION => Ok(()),
        _ => Err(format!(
            "this file has format {version}, from a newer Tokenplay; this one reads up to format \
             {VERSION}. Update Tokenplay to open it"
        )),
    }
}
