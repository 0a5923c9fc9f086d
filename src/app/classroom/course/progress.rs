//! What a student has done in the course, kept in the user's data folder.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::app::context::FileFingerprint;
use crate::app::context::stored::{StoredFile, back_up, describe_backup};
use crate::formats;
use crate::net::Net;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Stored {
    /// The titles of the solved exercises, by the lesson's id.
    solved: BTreeMap<String, BTreeSet<String>>,
    /// The lesson last opened.
    latest: Option<String>,
}

pub struct CourseProgress {
    /// The course's folder, or `None` for a user who has no home folder.
    folder: Option<PathBuf>,
    file: StoredFile,
    stored: Stored,
}

/// A lesson as the student left it.
pub struct SavedWork {
    /// The saved net, `Ok(None)` if the lesson was never changed, or why its file cannot be read.
    pub net: Result<Option<Net>, String>,
    /// The state of the lesson's file, or `None` if it must not be written.
    pub on_disk: Option<FileFingerprint>,
}

impl CourseProgress {
    /// Loads the progress. A missing or unreadable file counts as no progress.
    pub fn load(folder: Option<PathBuf>) -> Self {
        let path = folder.as_ref().map(|folder| folder.join("progress.ron"));
        let mut file = StoredFile::new(path, "Your progress in the course");
        Self { stored: file.read().unwrap_or_default(), file, folder }
    }

    /// Takes the pending message about the progress file, if there is one.
    pub fn take_message(&mut self) -> Option<String> {
        self.file.take_message()
    }

    pub fn solved(&self, lesson: &str) -> impl Iterator<Item = &String> {
        self.stored.solved.get(lesson).into_iter().flatten()
    }

    pub fn latest(&self) -> Option<&str> {
        self.stored.latest.as_deref()
    }

    /// Records the latest lesson and its solved exercises. The file is written only on a change.
    pub fn record(&mut self, lesson: &str, solved: &BTreeSet<String>) {
        let known = self.stored.solved.get(lesson).is_some_and(|known| known.is_superset(solved));
        if known && self.latest() == Some(lesson) {
            return;
        }
        // Another window may have got further.
        for (lesson, titles) in self.file.read::<Stored>().unwrap_or_default().solved {
            self.stored.solved.entry(lesson).or_default().extend(titles);
        }
        self.stored.solved.entry(lesson.into()).or_default().extend(solved.iter().cloned());
        self.stored.latest = Some(lesson.into());
        self.file.write(&self.stored);
    }

    pub fn reset<'a>(&mut self, lessons: impl Iterator<Item = &'a str>) {
        self.stored = Stored::default();
        self.file.write(&self.stored);
        for file in lessons.filter_map(|lesson| self.work_file(lesson)) {
            // Most lessons have no file.
            std::fs::remove_file(file).ok();
        }
    }

    /// Loads a lesson's work. An unreadable file is backed up, so that new work can replace it.
    pub fn load_work(&self, lesson: &str) -> SavedWork {
        let Some(file) = self.work_file(lesson).filter(|file| file.is_file()) else {
            return SavedWork { net: Ok(None), on_disk: Some(FileFingerprint::Missing) };
        };
        let on_disk = FileFingerprint::of(&file);
        match formats::open(&file) {
            Ok(opened) => SavedWork { net: Ok(Some(opened.net)), on_disk: Some(on_disk) },
            Err(error) => {
                let copy = back_up(&file);
                let backup_note = describe_backup(&copy);
                SavedWork {
                    net: Err(format!("Your earlier work could not be read. {error} {backup_note}")),
                    on_disk: copy.is_ok().then_some(on_disk),
                }
            }
        }
    }

    /// Saves the work unless the file differs from `known`, and returns the file's new state.
    pub fn save_work(
        &self,
        lesson: &str,
        net: &Net,
        known: FileFingerprint,
    ) -> Result<FileFingerprint, String> {
        let (folder, file) = (self.folder.as_deref().zip(self.work_file(lesson)))
            .ok_or("There is no home folder to keep it in.")?;
        if ![known, FileFingerprint::Missing].contains(&FileFingerprint::of(&file)) {
            return Err("Another window has changed this lesson.".into());
        }
        std::fs::create_dir_all(folder)
            .map_err(|error| format!("{}: {error}.", folder.display()))?;
        formats::save(net, &file).map_err(|error| error.to_string())?;
        Ok(FileFingerprint::of(&file))
    }

    fn work_file(&self, lesson: &str) -> Option<PathBuf> {
        Some(self.folder.as_ref()?.join(format!("lesson-{lesson}.ron")))
    }
}
