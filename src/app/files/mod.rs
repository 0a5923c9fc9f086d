//! File dialogs, detection of changes on disk, and recovery copies.

mod chooser;
mod question;
pub mod recovery;
mod system;
mod watch;

pub use question::{Answer, confirm_save};
pub use recovery::Recovery;
pub use watch::{Decision, FileWatcher};

use std::path::{Path, PathBuf};

use egui::{Context, Ui};
use serde::{Deserialize, Serialize};

use crate::app::context::export::Export;
use crate::formats::Format;
use chooser::Chooser;
use system::{Poll, SystemDialog};

/// Where the open net came from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Origin {
    /// A new net or an example.
    Nowhere,
    File(PathBuf),
    /// Another tool's file, which Save never overwrites.
    Import(PathBuf),
}

impl Origin {
    pub fn path(&self) -> Option<&Path> {
        match self {
            Origin::Nowhere => None,
            Origin::File(path) | Origin::Import(path) => Some(path),
        }
    }

    /// Makes the path absolute, since the next launch may have another working directory.
    fn absolute(&self) -> Self {
        let mut origin = self.clone();
        if let Origin::File(path) | Origin::Import(path) = &mut origin
            && let Ok(absolute) = std::path::absolute(&path)
        {
            *path = absolute;
        }
        origin
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialogs {
    System,
    BuiltIn,
}

/// What a file is being chosen for.
#[derive(Clone)]
pub enum Purpose {
    Open,
    Folder,
    Save { name: String },
    SaveRun { name: String },
    Export { name: String, export: Export },
    HandOut { name: String },
}

impl Purpose {
    /// Creates the purpose of an export. The suggested name begins with `stem`, the net's file
    /// stem.
    pub fn export(stem: &str, export: Export) -> Self {
        let title: String = hyphenated(&export.title).chars().take(48).collect();
        let name = format!("{stem}-{title}");
        Self::Export { name: format!("{}.{}", name.trim_matches('-'), export.extension), export }
    }

    /// Returns the name to suggest, if a file is to be written.
    fn name(&self) -> Option<&str> {
        match self {
            Self::Open | Self::Folder => None,
            Self::Save { name }
            | Self::SaveRun { name }
            | Self::HandOut { name }
            | Self::Export { name, .. } => Some(name),
        }
    }

    /// Returns the extension of the file to be written.
    fn extension(&self) -> &'static str {
        match self {
            Self::Export { export, .. } => export.extension,
            _ => native_extension(),
        }
    }

    /// Returns the extensions of the files to list.
    fn extensions(&self) -> Vec<&'static str> {
        match self {
            Self::Export { export, .. } => vec![export.extension],
            Self::HandOut { .. } => vec![native_extension()],
            _ => readable_extensions(),
        }
    }
}

pub enum Outcome {
    Chosen(PathBuf),
    Cancelled,
}

/// An open dialog for choosing a file.
pub enum FileDialog {
    System(SystemDialog),
    BuiltIn(Box<Chooser>),
}

impl FileDialog {
    pub fn open(
        ctx: &Context,
        frame: &eframe::Frame,
        dialogs: Dialogs,
        folder: &Path,
        purpose: &Purpose,
    ) -> Self {
        match dialogs {
            Dialogs::System => Self::System(SystemDialog::open(ctx, frame, folder, purpose)),
            Dialogs::BuiltIn => Self::BuiltIn(Box::new(Chooser::new(folder, purpose))),
        }
    }

    /// Shows the dialog. If the desktop has none, `dialogs` is switched to the built-in one.
    pub fn show(
        &mut self,
        ui: &Ui,
        dialogs: &mut Dialogs,
        folder: &Path,
        purpose: &Purpose,
    ) -> Option<Outcome> {
        let poll = match self {
            Self::BuiltIn(chooser) => return chooser.show(ui),
            Self::System(dialog) => dialog.poll(ui),
        };
        let chooser = match poll {
            Poll::Waiting => return None,
            Poll::Missing => {
                *dialogs = Dialogs::BuiltIn;
                Chooser::new(folder, purpose)
            }
            Poll::Done(Outcome::Chosen(path)) if purpose.name().is_some() => {
                // The system asked about overwriting the name as typed, without our extension.
                let full = with_extension(&path, purpose.extension());
                if full == path || !full.exists() {
                    return Some(Outcome::Chosen(full));
                }
                Chooser::confirm(&full, purpose)
            }
            Poll::Done(outcome) => return Some(outcome),
        };
        *self = Self::BuiltIn(Box::new(chooser));
        ui.ctx().request_repaint();
        None
    }
}

/// Turns a title into lower-case words joined by hyphens, for use in a file name.
pub fn hyphenated(title: &str) -> String {
    let title = title.to_lowercase();
    let words = title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("-")
}

pub fn native_extension() -> &'static str {
    Format::Native.extensions()[0]
}

/// Adds the extension rather than replacing one, so that `net.pnml` is never written to.
pub fn with_extension(path: &Path, wanted: &str) -> PathBuf {
    match path.extension() {
        Some(extension) if extension.eq_ignore_ascii_case(wanted) => path.to_owned(),
        _ => path.with_added_extension(wanted),
    }
}

fn readable_extensions() -> Vec<&'static str> {
    Format::all().flat_map(Format::extensions).copied().collect()
}
