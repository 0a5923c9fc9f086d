//! The source files of a net that is spread over one folder.

use std::path::{Path, PathBuf};

use super::{FileError, Omissions, decode, disk};
use crate::lang::continues_name;

pub struct Source {
    /// The path of an included file, or `None` for the file that was opened.
    path: Option<PathBuf>,
    pub text: String,
}

impl Source {
    pub fn opened(text: &str) -> Self {
        Self { path: None, text: text.into() }
    }

    /// Reads the file `name`, which `mention` (a slice of this text) asks for. A net may come from
    /// anyone, so it can name nothing outside its folder.
    pub fn open_sibling(
        &self,
        mention: &str,
        name: &str,
        folder: Option<&Path>,
        omissions: &mut Omissions,
    ) -> Result<Self, FileError> {
        let plain = |c: char| continues_name(c) || matches!(c, '-' | '.' | ' ');
        if name.starts_with('.') || !name.chars().all(plain) {
            return Err(self
                .error(mention, format!("`{name}` is not a plain file name"))
                .help("Put that file in the same folder as this one, and name it without a path"));
        }
        let Some(path) = folder.and_then(|folder| find(folder, name)) else {
            return Err(self
                .error(mention, format!("there is no file `{name}` beside this one"))
                .help("Put it (not a link to it) in the same folder, and open this file there"));
        };
        let bytes = disk::read(&path)?;
        let text = decode::decode(&bytes, omissions).map_err(|e| e.in_file(&path))?.into_owned();
        Ok(Self { path: Some(path), text })
    }

    /// Returns an error that points at `slice`, which must be borrowed from this text.
    pub fn error(&self, slice: &str, message: impl Into<String>) -> FileError {
        let error = FileError::new(message).at_offset(&self.text, self.offset(slice));
        match &self.path {
            Some(path) => error.in_file(path),
            None => error,
        }
    }

    pub fn offset(&self, slice: &str) -> usize {
        slice.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr())
    }

    /// Returns `None` for the file that was opened.
    pub fn file_name(&self) -> Option<String> {
        Some(self.path.as_ref()?.file_name()?.to_string_lossy().into_owned())
    }
}

/// Finds a regular file, not a link. The name may differ in case, since the net may come from a
/// system that ignores case.
fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    let is_file = |path: &PathBuf| path.symlink_metadata().is_ok_and(|found| found.is_file());
    Some(folder.join(name)).filter(is_file).or_else(|| {
        // The folder of a bare file name is empty, and cannot be listed as it is.
        let names = folder.join(".").read_dir().ok()?.flatten().map(|entry| entry.file_name());
        let alike = names.filter(|other| other.eq_ignore_ascii_case(name));
        alike.map(|other| folder.join(other)).filter(is_file).min()
    })
}
