//! The built-in course: the student's position in it, and the automatic saving of their work.

mod progress;
mod syllabus;

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::path::PathBuf;

use crate::app::context::FileFingerprint;
use crate::app::widgets::Notices;
use crate::editor::Editor;
use crate::lesson::{self, course::LESSONS};
use crate::net::Net;
use progress::{CourseProgress, SavedWork};

/// The lesson that is open in a workspace.
#[derive(Clone, Debug)]
pub struct OpenLesson {
    pub index: usize,
    /// The titles of the solved exercises. They stay solved whatever becomes of the net.
    pub solved: BTreeSet<String>,
    /// The state of the lesson's file, or `None` if the work cannot be saved there.
    on_disk: Option<FileFingerprint>,
    /// The revision of the document that is in that file.
    saved_revision: u64,
}

pub struct Course {
    progress: CourseProgress,
    /// The lessons as they are handed out, read when first needed.
    nets: OnceCell<Vec<Net>>,
    dialog: Option<syllabus::Dialog>,
    /// The lesson that the user has asked for.
    wanted: Option<usize>,
}

impl Course {
    pub fn default_folder() -> Option<PathBuf> {
        let folders = directories::ProjectDirs::from("", "", "Tokenplay")?;
        Some(folders.data_local_dir().join("course"))
    }

    pub fn new(folder: Option<PathBuf>) -> Self {
        let progress = CourseProgress::load(folder);
        Self { progress, nets: OnceCell::new(), dialog: None, wanted: None }
    }

    fn nets(&self) -> &[Net] {
        self.nets.get_or_init(|| LESSONS.iter().map(|each| lesson::hand_out(&each.net())).collect())
    }

    /// How many of a lesson's exercises are solved, and how many it has.
    fn score(&self, index: usize) -> (usize, usize) {
        let exercises = &self.nets()[index].worksheet.exercises;
        let exists = |title: &&String| exercises.iter().any(|each| each.title == **title);
        (self.progress.solved(LESSONS[index].id).filter(exists).count(), exercises.len())
    }

    fn is_done(&self, index: usize) -> bool {
        let (solved, total) = self.score(index);
        solved == total
    }

    /// The first unfinished lesson from the one last opened.
    fn next(&self) -> Option<usize> {
        let latest = LESSONS.iter().position(|each| Some(each.id) == self.progress.latest());
        let latest = latest.unwrap_or(0);
        (latest..LESSONS.len()).chain(0..latest).find(|index| !self.is_done(*index))
    }

    pub fn open(&mut self, index: usize) {
        (self.wanted, self.dialog) = ((index < LESSONS.len()).then_some(index), None);
    }

    pub fn has_request(&self) -> bool {
        self.wanted.is_some()
    }

    fn resume(&mut self) {
        match self.next() {
            Some(index) => self.open(index),
            None => self.list(),
        }
    }

    /// Returns the index of the lesson that has been asked for.
    pub fn take_request(&mut self) -> Option<usize> {
        self.wanted.take()
    }

    /// Returns a lesson with the student's work in it.
    pub fn load(&mut self, index: usize, notices: &mut Notices) -> (Net, OpenLesson) {
        let (id, mut net) = (LESSONS[index].id, self.nets()[index].clone());
        let SavedWork { net: saved, on_disk } = self.progress.load_work(id);
        match saved {
            Ok(None) => {}
            // The exercises come from this version of the course, even if the work is older.
            Ok(Some(mut work)) => {
                std::mem::swap(&mut work, &mut net);
                net.worksheet.exercises = work.worksheet.exercises;
                net.worksheet.handout = work.worksheet.handout;
            }
            Err(error) => notices.error(error),
        }
        let solved = self.progress.solved(id).cloned().collect();
        (net, OpenLesson { index, solved, on_disk, saved_revision: 0 })
    }

    pub fn report_errors(&mut self, notices: &mut Notices) {
        if let Some(message) = self.progress.take_message() {
            notices.error(message);
        }
    }

    /// Saves the open lesson automatically, and returns whether the net has just been written. The
    /// net is not saved while `typing`, since each save ends an undo step.
    pub fn autosave(
        &mut self,
        lesson: &mut Option<OpenLesson>,
        editor: &Editor,
        typing: bool,
        notices: &mut Notices,
    ) -> bool {
        // A teacher who takes a lesson over has an ordinary net, which must be saved as one.
        if editor.net().worksheet.handout.is_none() {
            *lesson = None;
        }
        let Some(lesson) = lesson else { return false };
        let (id, document) = (LESSONS[lesson.index].id, editor.document());
        self.progress.record(id, &lesson.solved);
        let Some(known) = lesson.on_disk else { return false };
        if typing || document.is_previewing() || document.revision() == lesson.saved_revision {
            return false;
        }
        let written = self.progress.save_work(id, document.net(), known);
        lesson.saved_revision = document.revision();
        lesson.on_disk = written.as_ref().ok().copied();
        if let Err(error) = &written {
            notices.error(format!("Your work cannot be kept, so save it yourself. {error}"));
        }
        written.is_ok()
    }
}
