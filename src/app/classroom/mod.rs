//! Exercises: solving them, writing them, marking them, and the course that is made of them.
//!
//! In Draw the canvas shows the document as ever. In Play a question's own run takes the canvas,
//! on a [`Board`], so that nothing of Play mode gives an answer away.

mod author;
mod board;
pub mod commands;
mod course;
pub mod handouts;
mod look;
mod marking;
mod seating;
mod student;
pub mod trial;

pub use course::{Course, Enrolment};
pub use marking::Marker;

use egui::{Context, Ui};

use super::commands::Commands;
use super::files::Origin;
use super::workspace::Mode;
use super::{Window, widgets};
use crate::editor::Editor;
use crate::net::Net;
use author::Author;
use board::Board;
use handouts::ChangeWarning;
use student::Student;
use trial::Trial;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Showing {
    #[default]
    Nothing,
    Exercises,
    Editor,
}

/// What one workspace has of the classroom.
#[derive(Default)]
pub struct Classroom {
    showing: Showing,
    /// Of the exercise in the panel.
    index: usize,
    board: Option<Board>,
    student: Student,
    author: Author,
    pub change_warning: ChangeWarning,
    /// Set if this workspace is a student's copy that the teacher is trying.
    pub trial: Option<Trial>,
    /// Whether the mode's own side panel is folded away, in Draw and in Play.
    folded: [bool; 2],
    pub lesson: Option<Enrolment>,
}

impl Classroom {
    /// Whether one of its panels stands in for the side panel.
    pub fn is_open(&self, mode: Mode) -> bool {
        self.showing != Showing::Nothing && matches!(mode, Mode::Draw | Mode::Play)
    }
}

/// What a panel may change.
struct Desk<'a> {
    editor: &'a mut Editor,
    index: &'a mut usize,
    board: &'a mut Option<Board>,
    mode: &'a mut Mode,
    commands: &'a mut Commands,
    trial: bool,
}

impl Desk<'_> {
    fn board(&mut self, net: &Net, timeless: bool) -> &mut Board {
        Board::of(self.board, net, timeless)
    }
}

impl Window {
    /// Call it before files are dealt with: they must meet a lesson that has nothing to lose.
    pub(super) fn settle_classroom(&mut self, ctx: &Context) {
        let leaving = self.files.is_busy()
            || self.course.is_wanted()
            || ctx.input(|input| input.viewport().close_requested());
        let typing = !leaving && widgets::field_key(ctx).is_some();
        // The open lesson is kept first, since it may be the one that is asked for again.
        self.course.keep(&mut self.workspace, typing, &mut self.notices);
        if let Some(request) = self.course.take_request(&mut self.notices) {
            self.files.request(request);
        }
    }

    pub(super) fn has_classroom_dialog(&self) -> bool {
        self.course.is_listing() || self.marker.is_some()
    }

    pub(super) fn show_classroom_dialogs(&mut self, ui: &Ui) {
        if let Some(folder) = self.files.take_folder() {
            let own = self.workspace.origin.as_ref().and_then(Origin::path);
            self.marker = Some(Marker::new(ui.ctx(), self.workspace.editor.net(), own, folder));
        }
        if !self.files.is_busy() {
            self.marker.take_if(|marker| !marker.show(ui));
            self.course.show_list(ui, &mut self.workspace);
        }
        if self.course.is_wanted() {
            ui.ctx().request_repaint();
        }
    }
}
