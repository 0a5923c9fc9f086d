//! What a student has done in the course, kept in the user's data folder.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::app::context::OnDisk;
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

pub struct Progress {
    /// `None` for a user who has no home folder.
    folder: Option<PathBuf>,
    file: StoredFile,
    stored: Stored,
}

/// A lesson as the student left it.
pub struct SavedWork {
    /// `Ok(None)` if the lesson was never changed, and a message if its file cannot be read.
    pub net: Result<Option<Net>, String>,
    /// What the lesson's file holds. It is `None` if the file must not be written.
    pub on_disk: Option<OnDisk>,
}

impl Progress {
    /// A missing or unreadable file is a fresh start.
    pub fn load(folder: Option<PathBuf>) -> Self {
        let path = folder.as_ref().map(|folder| folder.join("progress.ron"));
        let mut file = StoredFile::new(path, "Your progress in the course");
        Self { stored: file.read().unwrap_or_default(), file, folder }
    }

    /// What the user has yet to be told about the file of progress.
    pub fn take_message(&mut self) -> Option<String> {
        self.file.take_message()
    }

    pub fn solved(&self, lesson: &str) -> impl Iterator<Item = &String> {
        self.stored.solved.get(lesson).into_iter().flatten()
    }

    pub fn latest(&self) -> Option<&str> {
        self.stored.latest.as_deref()
    }

    /// Writes only if any of it is news.
    pub fn note(&mut self, lesson: &str, solved: &BTreeSet<String>) {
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

    pub fn forget<'a>(&mut self, lessons: impl Iterator<Item = &'a str>) {
        self.stored = Stored::default();
        self.file.write(&self.stored);
        for file in lessons.filter_map(|lesson| self.work_file(lesson)) {
            // Most lessons have no file.
            std::fs::remove_file(file).ok();
        }
    }

    /// A file that cannot be read is copied, so that new work can take its place.
    pub fn work(&self, lesson: &str) -> SavedWork {
        let Some(file) = self.work_file(lesson).filter(|file| file.is_file()) else {
            return SavedWork { net: Ok(None), on_disk: Some(OnDisk::Missing) };
        };
        let on_disk = OnDisk::of(&file);
        match formats::open(&file) {
            Ok(opened) => SavedWork { net: Ok(Some(opened.net)), on_disk: Some(on_disk) },
            Err(error) => {
                let copy = back_up(&file);
                let kept = describe_backup(&copy);
                SavedWork {
                    net: Err(format!("Your earlier work could not be read. {error} {kept}")),
                    on_disk: copy.is_ok().then_some(on_disk),
                }
            }
        }
    }

    /// Writes only over what is `known` to be in the file, and gives what is in it afterwards.
    pub fn keep_work(&self, lesson: &str, net: &Net, known: OnDisk) -> Result<OnDisk, String> {
        let (folder, file) = (self.folder.as_deref().zip(self.work_file(lesson)))
            .ok_or("There is no home folder to keep it in.")?;
        if ![known, OnDisk::Missing].contains(&OnDisk::of(&file)) {
            return Err("Another window has changed this lesson.".into());
        }
        std::fs::create_dir_all(folder)
            .map_err(|error| format!("{}: {error}.", folder.display()))?;
        formats::save(net, &file).map_err(|error| error.to_string())?;
        Ok(OnDisk::of(&file))
    }

    fn work_file(&self, lesson: &str) -> Option<PathBuf> {
        Some(self.folder.as_ref()?.join(format!("lesson-{lesson}.ron")))
    }
}
