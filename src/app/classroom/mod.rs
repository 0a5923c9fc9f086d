//! Exercises: solving, writing and grading them, and the course that is made of them.
//!
//! In Draw mode the canvas shows the document. In Play mode an [`ExerciseCanvas`] shows the
//! question's own run instead, so that nothing of Play mode gives an answer away.

mod author;
mod canvas;
mod course;
mod grading;
pub mod handouts;
mod panel;
mod student;
mod style;
pub mod trial;

pub use course::{Course, OpenLesson};
pub use grading::Grader;
pub use panel::back_to_exercises;

use crate::app::context::{AppContext, Mode};
use crate::editor::Editor;
use crate::net::Net;
use author::Author;
use canvas::ExerciseCanvas;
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

/// The classroom state of one workspace.
#[derive(Default)]
pub struct Classroom {
    pub showing: Showing,
    /// The index of the exercise in the panel.
    pub index: usize,
    canvas: Option<ExerciseCanvas>,
    student: Student,
    author: Author,
    pub change_warning: ChangeWarning,
    /// The trial, if this workspace is a student's copy that the teacher is trying.
    pub trial: Option<Trial>,
    /// Whether the mode's own side panel is folded away, in Draw and in Play.
    pub folded: [bool; 2],
    pub lesson: Option<OpenLesson>,
}

impl Classroom {
    /// Whether one of its panels stands in for the side panel.
    pub fn is_open(&self, mode: Mode) -> bool {
        self.showing != Showing::Nothing && matches!(mode, Mode::Draw | Mode::Play)
    }
}

/// The state that a panel may change.
struct PanelContext<'a> {
    editor: &'a mut Editor,
    index: &'a mut usize,
    canvas: &'a mut Option<ExerciseCanvas>,
    mode: &'a mut Mode,
    app: &'a mut AppContext,
    is_trial: bool,
}

impl PanelContext<'_> {
    fn canvas(&mut self, net: &Net, untimed: bool) -> &mut ExerciseCanvas {
        ExerciseCanvas::get_or_create(self.canvas, net, untimed)
    }
}
