//! What a student has done in the course, kept in the user's data folder.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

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
    stored: Stored,
}

impl Progress {
    /// A missing or damaged file is a fresh start.
    pub fn load(folder: Option<PathBuf>) -> Self {
        Self { stored: folder.as_deref().and_then(read).unwrap_or_default(), folder }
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
        for (lesson, titles) in self.folder.as_deref().and_then(read).unwrap_or_default().solved {
            self.stored.solved.entry(lesson).or_default().extend(titles);
        }
        self.stored.solved.entry(lesson.into()).or_default().extend(solved.iter().cloned());
        self.stored.latest = Some(lesson.into());
        self.write();
    }

    pub fn forget<'a>(&mut self, lessons: impl Iterator<Item = &'a str>) {
        self.stored = Stored::default();
        self.write();
        for file in lessons.filter_map(|lesson| self.work_file(lesson)) {
            // Most lessons have no file.
            std::fs::remove_file(file).ok();
        }
    }

    /// If it cannot be written it lasts until the window closes; [`Self::keep_work`] tells the user.
    fn write(&self) {
        let text = ron::ser::to_string_pretty(&self.stored, Default::default());
        if let (Some(folder), Ok(text)) = (&self.folder, text)
            && std::fs::create_dir_all(folder).is_ok()
        {
            formats::write_atomically(&folder.join(PROGRESS), text.as_bytes()).ok();
        }
    }

    /// The lesson as the student left it, if it was ever changed.
    pub fn work(&self, lesson: &str) -> Result<Option<Net>, String> {
        let Some(file) = self.work_file(lesson).filter(|file| file.exists()) else {
            return Ok(None);
        };
        formats::open(&file).map(|opened| Some(opened.net)).map_err(|error| error.to_string())
    }

    pub fn keep_work(&self, lesson: &str, net: &Net) -> Result<(), String> {
        let (folder, file) = (self.folder.as_deref().zip(self.work_file(lesson)))
            .ok_or("There is no home folder to keep it in.")?;
        std::fs::create_dir_all(folder)
            .map_err(|error| format!("{}: {error}.", folder.display()))?;
        formats::save(net, &file).map_err(|error| error.to_string())
    }

    fn work_file(&self, lesson: &str) -> Option<PathBuf> {
        Some(self.folder.as_ref()?.join(format!("lesson-{lesson}.ron")))
    }
}

const PROGRESS: &str = "progress.ron";

fn read(folder: &Path) -> Option<Stored> {
    ron::from_str(&std::fs::read_to_string(folder.join(PROGRESS)).ok()?).ok()
}
