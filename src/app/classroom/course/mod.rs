//! The built-in course: where the student is in it, and the keeping of their work.

mod progress;
mod syllabus;

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::path::PathBuf;

use crate::app::context::OnDisk;
use crate::app::widgets::Notices;
use crate::editor::Editor;
use crate::lesson::{self, course::LESSONS};
use crate::net::Net;
use progress::{Progress, SavedWork};

/// A lesson of the course, as a workspace knows it.
#[derive(Clone, Debug)]
pub struct Enrolment {
    pub index: usize,
    /// Titles. An exercise stays solved whatever becomes of the net afterwards.
    pub solved: BTreeSet<String>,
    /// What the lesson's file holds, or `None` if the work cannot be kept there.
    on_disk: Option<OnDisk>,
    /// The revision of the document that is in that file.
    kept_revision: u64,
}

pub struct Course {
    progress: Progress,
    /// The lessons as they are handed out, read when first needed.
    nets: OnceCell<Vec<Net>>,
    listing: Option<syllabus::Listing>,
    /// The lesson that the user has asked for.
    wanted: Option<usize>,
}

impl Course {
    pub fn usual_folder() -> Option<PathBuf> {
        let folders = directories::ProjectDirs::from("", "", "Tokenplay")?;
        Some(folders.data_local_dir().join("course"))
    }

    pub fn new(folder: Option<PathBuf>) -> Self {
        let progress = Progress::load(folder);
        Self { progress, nets: OnceCell::new(), listing: None, wanted: None }
    }

    fn nets(&self) -> &[Net] {
        self.nets.get_or_init(|| LESSONS.iter().map(|each| lesson::hand_out(&each.net())).collect())
    }

    /// How many of a lesson's exercises are solved, and how many it has.
    fn score(&self, index: usize) -> (usize, usize) {
        let exercises = &self.nets()[index].worksheet.exercises;
        let is_set = |title: &&String| exercises.iter().any(|each| each.title == **title);
        (self.progress.solved(LESSONS[index].id).filter(is_set).count(), exercises.len())
    }

    fn is_done(&self, index: usize) -> bool {
        let (solved, all) = self.score(index);
        solved == all
    }

    /// The first unfinished lesson from the one last opened.
    fn next(&self) -> Option<usize> {
        let latest = LESSONS.iter().position(|each| Some(each.id) == self.progress.latest());
        let latest = latest.unwrap_or(0);
        (latest..LESSONS.len()).chain(0..latest).find(|index| !self.is_done(*index))
    }

    pub fn open(&mut self, index: usize) {
        (self.wanted, self.listing) = ((index < LESSONS.len()).then_some(index), None);
    }

    pub fn is_wanted(&self) -> bool {
        self.wanted.is_some()
    }

    fn go_on(&mut self) {
        match self.next() {
            Some(index) => self.open(index),
            None => self.list(),
        }
    }

    /// Returns the index of the lesson that has been asked for.
    pub fn take_wanted(&mut self) -> Option<usize> {
        self.wanted.take()
    }

    /// Returns a lesson with the student's work in it.
    pub fn load(&mut self, index: usize, notices: &mut Notices) -> (Net, Enrolment) {
        let (id, mut net) = (LESSONS[index].id, self.nets()[index].clone());
        let SavedWork { net: saved, on_disk } = self.progress.work(id);
        match saved {
            Ok(None) => {}
            // The questions are today's, even if the work is older.
            Ok(Some(mut work)) => {
                std::mem::swap(&mut work, &mut net);
                net.worksheet.exercises = work.worksheet.exercises;
                net.worksheet.handout = work.worksheet.handout;
            }
            Err(why) => notices.error(why),
        }
        let solved = self.progress.solved(id).cloned().collect();
        (net, Enrolment { index, solved, on_disk, kept_revision: 0 })
    }

    pub fn report(&mut self, notices: &mut Notices) {
        if let Some(message) = self.progress.take_message() {
            notices.error(message);
        }
    }

    /// Keeps the open lesson, so that it never has to be saved. The net waits while `typing`,
    /// since each saving ends an undo step. Returns whether the net has just been written.
    pub fn keep(
        &mut self,
        lesson: &mut Option<Enrolment>,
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
        self.progress.note(id, &lesson.solved);
        let Some(known) = lesson.on_disk else { return false };
        if typing || document.is_previewing() || document.revision() == lesson.kept_revision {
            return false;
        }
        let written = self.progress.keep_work(id, document.net(), known);
        lesson.kept_revision = document.revision();
        lesson.on_disk = written.as_ref().ok().copied();
        if let Err(why) = &written {
            notices.error(format!("Your work cannot be kept, so save it yourself. {why}"));
        }
        written.is_ok()
    }
}
