//! Files that the window writes unasked, such as preferences and progress in the course. One that
//! is damaged, or comes from a newer Tokenplay, is copied before anything is written over it.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::formats;

/// A small RON record in a file that several windows may share.
pub struct StoredFile {
    /// The file's path, or `None` if there is no folder for it or it must not be written.
    path: Option<PathBuf>,
    /// The name of the contents as the subject of a sentence, such as "Your preferences".
    contents: &'static str,
    /// The last message about the file, and whether the user has seen it.
    message: Option<(String, bool)>,
}

impl StoredFile {
    pub fn new(path: Option<PathBuf>, contents: &'static str) -> Self {
        Self { path, contents, message: None }
    }

    /// Returns as much of the record as can be read. Call it before each [`Self::write`], since it
    /// backs up a file that cannot be read in full.
    pub fn read<T: Serialize + DeserializeOwned>(&mut self) -> Option<T> {
        let path = self.path.clone()?;
        let (record, fault) = match fs::read_to_string(&path) {
            Ok(text) => parse(&text),
            Err(error)
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) =>
            {
                return None;
            }
            Err(error) => (None, Some(error.to_string())),
        };
        if let Some(fault) = fault {
            let copy = back_up(&path);
            let message = format!(
                "{} could not be read in full ({}: {fault}). {}",
                self.contents,
                path.display(),
                describe_backup(&copy)
            );
            if copy.is_err() {
                self.path = None;
            }
            if self.message.as_ref().is_none_or(|(last, _)| *last != message) {
                self.message = Some((message, false));
            }
        }
        record
    }

    /// Writes the record. After a failure, as on a locked-down lab machine, the file is left alone,
    /// and the record lasts until the window closes.
    pub fn write(&mut self, record: &impl Serialize) {
        let text = ron::ser::to_string_pretty(record, Default::default());
        let (Some(path), Ok(text)) = (&self.path, text) else { return };
        let has_folder = path.parent().is_some_and(|folder| fs::create_dir_all(folder).is_ok());
        if !has_folder || formats::write_atomically(path, text.as_bytes()).is_err() {
            self.path = None;
        }
    }

    /// Returns the message about the file, unless it has been returned before.
    pub fn take_message(&mut self) -> Option<String> {
        let (message, is_reported) = self.message.as_mut()?;
        (!std::mem::replace(is_reported, true)).then(|| message.clone())
    }
}

/// Returns what can be read of a record, and the reason if that is not all of it.
fn parse<T: Serialize + DeserializeOwned>(text: &str) -> (Option<T>, Option<String>) {
    let record: T = match ron::from_str(text) {
        Ok(record) => record,
        Err(error) => return (None, Some(error.to_string())),
    };
    let known = field_names(&ron::to_string(&record).unwrap_or_default());
    let unknown = field_names(text).into_iter().find(|name| !known.contains(name));
    (Some(record), unknown.map(|name| format!("`{name}` may come from a newer Tokenplay")))
}

fn field_names(text: &str) -> Vec<String> {
    let Ok(ron::Value::Map(fields)) = ron::from_str(text) else { return Vec::new() };
    let names = fields.into_iter().filter_map(|(key, _)| match key {
        ron::Value::String(name) => Some(name),
        _ => None,
    });
    names.collect()
}

/// Copies `a.ron` to `a.backup-1.ron` or the next free number, unless such a copy exists already.
/// The file itself stays, so that a newer Tokenplay still finds it if it is never written.
pub fn back_up(path: &Path) -> io::Result<PathBuf> {
    let bytes = fs::read(path)?;
    let mut number = 1;
    loop {
        let copy = path.with_extension(format!("backup-{number}.ron"));
        if !copy.try_exists()? {
            formats::write_atomically(&copy, &bytes).map_err(io::Error::other)?;
            return Ok(copy);
        }
        if fs::read(&copy).is_ok_and(|kept| kept == bytes) {
            return Ok(copy);
        }
        number += 1;
    }
}

/// Tells the user what has become of a file that could not be read.
pub fn describe_backup(copy: &io::Result<PathBuf>) -> String {
    match copy {
        Ok(copy) => {
            let name = copy.file_name().unwrap_or_default().display();
            format!("A copy is kept beside it as {name}.")
        }
        Err(_) => "It cannot be copied either, so nothing will be written over it.".into(),
    }
}
