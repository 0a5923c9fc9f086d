//! Trying a sheet as a student. The student's copy is a workspace of its own, and the teacher's is
//! suspended meanwhile, so nothing done in a trial can reach the teacher's document or file.

use egui::Ui;

use super::student::Student;
use super::{Showing, commands, look};
use crate::app::Window;
use crate::app::commands::Commands;
use crate::app::files::Origin;
use crate::app::theme::colours;
use crate::app::workspace::Workspace;
use crate::lesson;
use crate::net::Net;

/// What the student's copy in a trial knows of where it came from.
pub struct Trial {
    /// The title of the teacher's workspace.
    pub sheet_title: String,
    /// What the teacher's files are called, without an extension.
    pub sheet_stem: String,
    start: Net,
}

impl Trial {
    /// Whether anything but the answers has changed. Trial answers are not worth a question.
    pub fn has_drawing(&self, net: &Net) -> bool {
        let mut unanswered = net.clone();
        unanswered.worksheet.answers.clear();
        unanswered != self.start
    }
}

impl Window {
    pub(super) fn begin_trial(&mut self) {
        let teacher = &mut self.workspace;
        teacher.editor.cancel_gesture();
        teacher.play.pause();
        let copy = lesson::hand_out(teacher.editor.net());
        let mut trial = Workspace::new(copy, Origin::Nowhere, Vec::new());
        trial.classroom.index = teacher.classroom.index;
        trial.classroom.student = Student::at_chosen_exercise();
        trial.classroom.trial = Some(Trial {
            sheet_title: teacher.title(),
            sheet_stem: teacher.file_stem(),
            start: trial.editor.net().clone(),
        });
        self.suspended = Some(std::mem::replace(teacher, trial));
    }
}

impl Workspace {
    /// Closes this trial, whatever is unsaved in it, and becomes the teacher's workspace again.
    pub fn end_trial(&mut self, teacher: Workspace) {
        let trial = std::mem::replace(self, teacher);
        self.classroom.index = trial.classroom.index;
        self.show_classroom(Showing::Editor);
    }
}

/// Says in every mode that the net on the screen is not the teacher's own.
pub fn banner(ui: &mut Ui, teacher: &Workspace, commands: &mut Commands) {
    let state = if teacher.watch.has_changed() {
        " That sheet’s file has changed on disk."
    } else if teacher.has_unsaved_work() {
        " That sheet has unsaved changes."
    } else {
        ""
    };
    let title = teacher.title();
    let text = format!("This is a trial copy. Nothing you do here changes “{title}”.{state}");
    look::banner(ui, "trial", colours(ui).accent, &text, |ui| {
        commands.widget(ui, &commands::WRITE, |ui| look::raised_button(ui, "Back to writing"));
    });
}
