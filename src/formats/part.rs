//! The file for a part of a study: some of its replications, saved to be merged with the others.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::checksum::fnv1a;
use super::version::{self, VERSION};
use super::{FileError, decode, disk, native};
use crate::experiment::Study;
use crate::net::Net;

/// The first line goes on with the format and the checksum. Parts of one format draw the same
/// numbers from a seed, and so belong to one study whichever release made them.
const HEADING: &str = "// Tokenplay part, format ";
const SUM: &str = ", sum ";

pub struct Part {
    pub net: Net,
    /// The `val`s that were set, as in `engine::Options`.
    pub overrides: Vec<(String, String)>,
    pub study: Study,
}

/// The body of the file. It is RON, which reads every float back to the bit.
#[derive(Serialize, Deserialize)]
struct File {
    net: String,
    overrides: Vec<(String, String)>,
    study: Study,
}

/// Hashes the body without its final line end, which a transfer between systems may change.
fn checksum(body: &str) -> String {
    fnv1a(body.trim_end())
}

pub fn save(Part { net, overrides, study }: Part, path: &Path) -> Result<(), FileError> {
    let body = ron::to_string(&File { net: native::to_ron(&net), overrides, study })
        .map_err(|error| FileError::new(error.to_string()).in_file(path))?;
    let text = format!("{HEADING}{VERSION}{SUM}{}\n{body}\n", checksum(&body));
    disk::write_atomically(path, text.as_bytes())
}

pub fn open(path: &Path) -> Result<Part, FileError> {
    read(&decode::read_text(path)?).map_err(|error| error.in_file(path))
}

pub(super) fn recognises(text: &str) -> bool {
    text.trim_start().starts_with(HEADING)
}

pub(super) fn read(text: &str) -> Result<Part, FileError> {
    let Some(rest) = text.trim_start().strip_prefix(HEADING) else {
        let error = FileError::new("this is not a part of a study");
        return Err(error.help("Make one with `tokenplay simulate --save`"));
    };
    let damaged = || FileError::new("this part is cut short or changed").help("Run it again");
    let (format, rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    let format = format.parse().ok().filter(|&format| format > 0).ok_or_else(damaged)?;
    version::check(format)?;
    let rest = rest.strip_prefix(SUM).ok_or_else(damaged)?;
    let (sum, body) = rest.split_once('\n').ok_or_else(damaged)?;
    if sum.trim_end() != checksum(body) {
        return Err(damaged());
    }
    let File { net, overrides, study } = ron::from_str(body).map_err(|_| damaged())?;
    Ok(Part { net: native::read(&net)?, overrides, study })
}
