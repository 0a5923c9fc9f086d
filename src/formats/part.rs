//! Some replications of a study, saved to be merged with the others.

use std::path::Path;

use serde::{Deserialize, Serialize};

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

/// RON reads every float back to the bit.
#[derive(Serialize, Deserialize)]
struct File {
    net: String,
    overrides: Vec<(String, String)>,
    study: Study,
}

/// FNV-1a, over all but the line ends, which a transfer between systems may change.
fn checksum(body: &str) -> String {
    let mix = |sum: u64, byte: u8| (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}", body.trim_end().bytes().fold(0xcbf2_9ce4_8422_2325, mix))
}

pub fn save(Part { net, overrides, study }: Part, path: &Path) -> Result<(), FileError> {
    let body = ron::to_string(&File { net: native::to_ron(&net), overrides, study })
        .map_err(|error| FileError::new(error.to_string()).in_file(path))?;
    let text = format!("{HEADING}{VERSION}{SUM}{}\n{body}\n", checksum(&body));
    disk::write_atomically(path, text.as_bytes())
}

pub fn open(path: &Path) -> Result<Part, FileError> {
    read(&decode::text_of(path)?).map_err(|error| error.in_file(path))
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
    version::check(format).map_err(FileError::new)?;
    let lines = rest.strip_prefix(SUM).and_then(|rest| rest.split_once('\n'));
    let intact = lines.filter(|(sum, body)| sum.trim_end() == checksum(body));
    let File { net, overrides, study } =
        ron::from_str(intact.ok_or_else(damaged)?.1).map_err(|_| damaged())?;
    Ok(Part { net: native::read(&net)?, overrides, study })
}
