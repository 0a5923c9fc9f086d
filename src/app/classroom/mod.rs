//! Exercises: solving them, writing them, marking them, and the course that is made of them.
//!
//! In Draw the canvas shows the document as ever. In Play a question's own run takes the canvas,
//! on a [`ExerciseCanvas`], so that nothing of Play mode gives an answer away.

mod author;
mod board;
mod course;
mod grading;
pub mod handouts;
mod panel;
mod student;
mod style;
pub mod trial;

pub use course::{Course, Enrolment};
pub use grading::Grader;
pub use panel::back_to_exercises;

use crate::app::context::{AppContext, Mode};
use crate::editor::Editor;
use crate::net::Net;
use author::Author;
use board::ExerciseCanvas;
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
    pub showing: Showing,
    /// Of the exercise in the panel.
    pub index: usize,
    board: Option<ExerciseCanvas>,
    student: Student,
    author: Author,
    pub change_warning: ChangeWarning,
    /// Set if this workspace is a student's copy that the teacher is trying.
    pub trial: Option<Trial>,
    /// Whether the mode's own side panel is folded away, in Draw and in Play.
    pub folded: [bool; 2],
    pub lesson: Option<Enrolment>,
}

impl Classroom {
    /// Whether one of its panels stands in for the side panel.
    pub fn is_open(&self, mode: Mode) -> bool {
        self.showing != Showing::Nothing && matches!(mode, Mode::Draw | Mode::Play)
    }
}

/// What a panel may change.
struct PanelContext<'a> {
    editor: &'a mut Editor,
    index: &'a mut usize,
    board: &'a mut Option<ExerciseCanvas>,
    mode: &'a mut Mode,
    app: &'a mut AppContext,
    trial: bool,
}

impl PanelContext<'_> {
    fn board(&mut self, net: &Net, timeless: bool) -> &mut ExerciseCanvas {
        ExerciseCanvas::of(self.board, net, timeless)
    }
}
