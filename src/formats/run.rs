//! The file for a saved run: the net, the seed and the user's picks, from which the rest is
//! replayed.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::native::{self, options};
use super::version::{self, VERSION};
use super::{FileError, decode};
use crate::net::Net;

#[derive(Clone, Debug, PartialEq)]
pub struct SavedRun {
    pub seed: u64,
    pub ignore_time: bool,
    /// The number of the branch being played, and the present move on it.
    pub branch: u32,
    pub at: u64,
    pub branches: Vec<SavedBranch>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SavedBranch {
    pub number: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fork: Option<u64>,
    pub moves: u64,
    /// The number of steps, which with `time` checks that the replay ends where the run did.
    pub steps: u64,
    pub time: f64,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub picks: Vec<SavedPick>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum SavedPick {
    One {
        after: u64,
        fire: SavedFiring,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        moment: Option<f64>,
    },
    Together {
        after: u64,
        fire: Vec<SavedFiring>,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SavedFiring {
    pub transition: String,
    /// Each variable with its value as the language writes it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub binding: Vec<(String, String)>,
}

impl SavedPick {
    /// Returns the number of moves that were made before this pick.
    pub fn after(&self) -> u64 {
        let (Self::One { after, .. } | Self::Together { after, .. }) = self;
        *after
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Run", deny_unknown_fields)]
struct File {
    format: u32,
    seed: u64,
    #[serde(default)]
    ignore_time: bool,
    branch: u32,
    at: u64,
    branches: Vec<SavedBranch>,
    /// The text of a net file, which has a version of its own.
    net: String,
}

/// The format number alone. It is read first, so that a newer file is reported as newer and not as
/// misspelt.
#[derive(Deserialize)]
#[serde(rename = "Run")]
struct Header {
    format: u32,
}

pub fn to_text(net: &Net, run: SavedRun) -> Result<String, FileError> {
    let SavedRun { seed, ignore_time, branch, at, branches } = run;
    let net = native::to_ron(net);
    let file = File { format: VERSION, seed, ignore_time, branch, at, branches, net };
    let style = ron::ser::PrettyConfig::new().escape_strings(false).depth_limit(4);
    let text = options().to_string_pretty(&file, style);
    text.map(|text| format!("Run{text}\n")).map_err(|error| FileError::new(error.to_string()))
}

/// Returns `None` unless the file looks like a saved run.
pub fn open(path: &Path) -> Option<Result<(Net, SavedRun), FileError>> {
    let text = decode::read_text(path).ok()?;
    recognises(&text).then(|| read(&text).map_err(|error| error.in_file(path)))
}

pub(super) fn recognises(text: &str) -> bool {
    let rest = native::skip_preamble(text).strip_prefix("Run");
    rest.is_some_and(|rest| native::skip_preamble(rest).starts_with('('))
}

pub fn read(text: &str) -> Result<(Net, SavedRun), FileError> {
    native::RON.read(text, read_plain)
}

fn read_plain(text: &str) -> Result<(Net, SavedRun), FileError> {
    let located = |error| native::explain(&error, text);
    let Header { format } = options().from_str(text).map_err(located)?;
    version::check(format)?;
    let File { seed, ignore_time, branch, at, branches, net, .. } =
        options().from_str(text).map_err(located)?;
    let net = native::read(&net).map_err(|error| {
        FileError::new(format!("within `net`, {}", error.to_string().trim_end_matches('.')))
    })?;
    let run = SavedRun { seed, ignore_time, branch, at, branches };
    check(&run)?;
    Ok((net, run))
}

fn check(run: &SavedRun) -> Result<(), FileError> {
    let error = |message: String| FileError::new(message).help("If the file was edited, undo that");
    let mut numbers = std::collections::BTreeSet::new();
    for SavedBranch { number, moves, picks, .. } in &run.branches {
        if !numbers.insert(number) {
            return Err(error(format!("two branches have the number {number}")));
        }
        if !picks.iter().map(SavedPick::after).chain([*moves]).is_sorted_by(|a, b| a < b) {
            return Err(error(format!(
                "the picks of branch {number} are not in order within its moves"
            )));
        }
    }
    match run.branches.iter().find(|branch| branch.number == run.branch) {
        None => Err(error(format!("there is no branch {}", run.branch))),
        Some(branch) if run.at > branch.moves => {
            Err(error(format!("branch {} has no move {}", run.branch, run.at)))
        }
        Some(_) => Ok(()),
    }
}
