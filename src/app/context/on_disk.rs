//! A fingerprint of a file, which shows whether another program has changed it.

use std::fs::File;
use std::hash::{DefaultHasher, Hasher};
use std::io::{BufRead, BufReader};
use std::path::Path;

use serde::{Deserialize, Serialize};

/// A hash of a file's content. Time stamps can be too coarse, and synchronisers change them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum FileFingerprint {
    Missing,
    Unreadable,
    Holds(u64),
}

impl FileFingerprint {
    pub fn of(path: &Path) -> Self {
        // This check also keeps a pipe from being read twice.
        if !path.is_file() {
            return Self::Missing;
        }
        digest(path).map_or(Self::Unreadable, Self::Holds)
    }
}

fn digest(path: &Path) -> std::io::Result<u64> {
    let (mut file, mut hasher) = (BufReader::new(File::open(path)?), DefaultHasher::new());
    while let bytes @ [_, ..] = file.fill_buf()? {
        hasher.write(bytes);
        let count = bytes.len();
        file.consume(count);
    }
    Ok(hasher.finish())
}
