//! Trying a sheet as a student. The student's copy has a tab of its own, so nothing done in a
//! trial can reach the teacher's document or file.

use egui::Ui;

use super::student::Student;
use super::{Classroom, style};
use crate::app::context::{AppContext, CommandId};
use crate::app::theme::colours;
use crate::net::Net;

/// The origin of the student's copy in a trial.
pub struct Trial {
    /// The serial number of the teacher's tab.
    pub teacher: u64,
    /// The title of the teacher's workspace.
    pub sheet_title: String,
    /// The name of the teacher's file, without an extension.
    pub sheet_stem: String,
    pub start: Net,
}

impl Trial {
    /// Whether anything but the answers has changed. Trial answers are not worth a prompt to save.
    pub fn has_drawing(&self, net: &Net) -> bool {
        let mut unanswered = net.clone();
        unanswered.worksheet.answers.clear();
        unanswered != self.start
    }
}

impl Classroom {
    /// Makes this the classroom of a trial, at the exercise that the teacher had open.
    pub fn begin_trial(&mut self, trial: Trial, index: usize) {
        self.index = index;
        self.student = Student::at_chosen_exercise();
        self.trial = Some(trial);
    }
}

/// Shows, in every mode, that the net on the screen is not the teacher's own.
pub fn banner(ui: &mut Ui, sheet_title: &str, remark: &str, app: &mut AppContext) {
    let text =
        format!("This is a trial copy. Nothing you do here changes “{sheet_title}”.{remark}");
    style::banner(ui, "trial", colours(ui).accent, &text, |ui| {
        let button = |ui: &mut Ui| style::raised_button(ui, "Back to writing");
        app.commands.widget(ui, CommandId::WriteExercises, button);
    });
}
