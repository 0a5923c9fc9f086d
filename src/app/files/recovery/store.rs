//! Recovery files. Each is an ordinary net file whose first line is a comment with the net's
//! origin. Its owner holds a lock on a file beside it, which the system releases however the owner
//! exits, so a file is abandoned exactly when its lock can be acquired.

use std::error::Error;
use std::fs::{self, DirBuilder, File, TryLockError};
use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use crate::app::context::FileFingerprint;
use crate::app::files::Origin;
use crate::formats::{self, FileError};
use crate::net::Net;

const MAX_HEADER_BYTES: u64 = 1 << 16;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Header {
    pub title: String,
    pub origin: Origin,
    /// The fingerprint of the net's own file, so that a change made after the crash is noticed too.
    pub on_disk: Option<FileFingerprint>,
}

impl Default for Header {
    fn default() -> Self {
        Self { title: "Untitled net".into(), origin: Origin::Nowhere, on_disk: None }
    }
}

#[derive(Clone, Debug)]
pub struct UnsavedNet {
    pub header: Header,
    pub net: Net,
}

/// A recovery file, held under an exclusive lock.
#[derive(Debug)]
pub struct RecoveryFile {
    file: PathBuf,
    lock: File,
}

pub struct Abandoned {
    pub slot: Arc<RecoveryFile>,
    pub written: Option<SystemTime>,
    pub work: Result<UnsavedNet, FileError>,
}

impl RecoveryFile {
    pub fn create(folder: &Path) -> Result<Self, Box<dyn Error>> {
        let mut folders = DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut folders, 0o700);
        folders.recursive(true).create(folder)?;
        let mut name = tempfile::Builder::new();
        let name = name.prefix("unsaved-").rand_bytes(10).suffix(".lock").tempfile_in(folder)?;
        let file = name.keep()?.1.with_extension("ron");
        Ok(Self::try_lock(file)?.ok_or("another program has locked the file")?)
    }

    /// Locks a recovery file. Returns `None` if another window holds the lock.
    fn try_lock(file: PathBuf) -> io::Result<Option<Self>> {
        let mut options = File::options();
        let options = options.write(true).create(true).truncate(false);
        let lock = options.open(file.with_extension("lock"))?;
        Ok(match lock.try_lock() {
            Err(TryLockError::WouldBlock) => None,
            // On a network drive without locks, offering too much is better than keeping nothing.
            Ok(()) | Err(TryLockError::Error(_)) => Some(Self { file, lock }),
        })
    }

    pub fn write(&self, work: &UnsavedNet) -> Result<(), FileError> {
        // A path that is not Unicode cannot be serialised; the net is then restored without it.
        let header = serde_json::to_string(&work.header).unwrap_or_default();
        let text = format!("// {header}\n{}", formats::to_ron(&work.net));
        formats::write_atomically(&self.file, text.as_bytes())
    }

    fn read(&self) -> Result<UnsavedNet, FileError> {
        let net = formats::open(&self.file)?.net;
        Ok(UnsavedNet { header: self.header().unwrap_or_default(), net })
    }

    fn header(&self) -> Option<Header> {
        let mut line = String::new();
        let file = File::open(&self.file).ok()?;
        BufReader::new(file.take(MAX_HEADER_BYTES)).read_line(&mut line).ok()?;
        serde_json::from_str(line.strip_prefix("//")?).ok()
    }

    pub fn discard(&self) -> io::Result<()> {
        match fs::remove_file(&self.file) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            result => result,
        }
    }
}

impl Drop for RecoveryFile {
    fn drop(&mut self) {
        if !self.file.exists() {
            fs::remove_file(self.file.with_extension("lock")).ok();
        }
        // Closing is not enough while a child process that is just starting shares the handle.
        self.lock.unlock().ok();
    }
}

/// Returns the work that no running window owns, newest first, and the last I/O error, if any.
pub fn abandoned(folder: &Path) -> (Vec<Abandoned>, Option<io::Error>) {
    let entries = match fs::read_dir(folder) {
        Ok(entries) => entries,
        Err(error) => return (Vec::new(), folder.exists().then_some(error)),
    };
    let (mut found, mut last_error) = (Vec::new(), None);
    let files = entries.flatten().map(|entry| entry.path());
    for file in files.filter(|file| file.extension().is_some_and(|e| e == "ron") && file.is_file())
    {
        match RecoveryFile::try_lock(file) {
            // Its owner may have saved and exited since the folder was listed.
            Ok(Some(slot)) if slot.file.exists() => found.push(Abandoned {
                written: fs::metadata(&slot.file).and_then(|file| file.modified()).ok(),
                work: slot.read(),
                slot: Arc::new(slot),
            }),
            Ok(_) => {}
            Err(error) => last_error = Some(error),
        }
    }
    found.sort_by_key(|each| std::cmp::Reverse(each.written));
    (found, last_error)
}
