//! Connects the classroom to the window: its panel, its trials and the course.

use egui::{Context, Margin, Panel, Ui};

use super::Window;
use super::file_flow::Request;
use super::workspace::Workspace;
use crate::app::classroom::{Showing, trial};
use crate::app::context::{AppContext, Mode};
use crate::app::files::Origin;
use crate::app::theme::{self, size};
use crate::app::widgets;
use crate::editor::Tool;
use crate::lesson;

const WIDTH: f32 = 372.0;
/// The fraction of the panel's height that the mode's own side panel starts with.
const LOWER_RATIO: f32 = 0.42;

impl Window {
    /// Saves the open lesson, and opens the requested one. Call it before file requests are
    /// handled, so that they find no unsaved work in the lesson.
    pub(super) fn update_course(&mut self, ctx: &Context) {
        let is_leaving = self.files.is_busy()
            || self.course.has_request()
            || ctx.input(|input| input.viewport().close_requested());
        self.autosave_lesson(!is_leaving && widgets::field_key(ctx).is_some());
        let Some(index) = self.course.take_request() else { return };
        let has_lesson = |tab: &Workspace| {
            tab.classroom.lesson.as_ref().is_some_and(|lesson| lesson.index == index)
        };
        if let Some(serial) = self.find_tab(has_lesson) {
            self.show_tab(serial);
        } else {
            let (net, lesson) = self.course.load(index, &mut self.notices);
            self.request(Request::Lesson(Box::new(net), lesson));
        }
    }

    pub(super) fn autosave_lesson(&mut self, is_typing: bool) {
        let Workspace { editor, classroom, origin, .. } = &mut self.workspace;
        let was_saved =
            self.course.autosave(&mut classroom.lesson, editor, is_typing, &mut self.notices);
        // A lesson that the student has saved as a file is unsaved until that file is written.
        if was_saved && *origin == Some(Origin::Nowhere) {
            editor.mark_saved();
        }
    }

    pub(super) fn show_lesson_list(&mut self, ui: &Ui) {
        if self.files.is_busy() || !self.course.show_list(ui) {
            return;
        }
        // The progress has been reset, and an open lesson would record it again.
        let is_saved = |tab: &Workspace| tab.classroom.lesson.is_some() && !tab.has_unsaved_work();
        while let Some(serial) = self.find_tab(is_saved) {
            self.tab_mut(serial).into_iter().for_each(|tab| tab.classroom.lesson = None);
            self.close_tab(serial);
        }
        self.tabs_mut().for_each(|tab| tab.classroom.lesson = None);
    }

    /// Opens a student's copy of the sheet in a tab of its own.
    pub(super) fn begin_trial(&mut self) {
        let teacher = &mut self.workspace;
        teacher.editor.cancel_gesture();
        let copy = lesson::hand_out(teacher.editor.net());
        let mut student = Workspace::new(copy, Origin::Nowhere, Vec::new());
        let trial = trial::Trial {
            teacher: teacher.serial,
            sheet_title: teacher.title(),
            sheet_stem: teacher.file_stem(),
            start: student.editor.net().clone(),
        };
        student.classroom.begin_trial(trial, teacher.classroom.index);
        self.open_tab(student);
    }

    /// If a trial is on the screen, shows its exercise in the teacher's tab and returns true.
    pub(super) fn return_to_teacher(&mut self) -> bool {
        let Some(trial) = &self.workspace.classroom.trial else { return false };
        let index = self.workspace.classroom.index;
        self.show_tab(trial.teacher);
        self.workspace.classroom.index = index;
        self.workspace.show_classroom(Showing::Editor);
        true
    }

    pub(super) fn show_trial_banner(&self, ui: &mut Ui, app: &mut AppContext) {
        let Some(trial) = &self.workspace.classroom.trial else { return };
        let Some(teacher) = self.hidden.iter().find(|tab| tab.serial == trial.teacher) else {
            return;
        };
        let status = if teacher.watcher.has_changed() {
            " That sheet’s file has changed on disk."
        } else if teacher.has_unsaved_work() {
            " That sheet has unsaved changes."
        } else {
            ""
        };
        trial::banner(ui, &teacher.title(), status, app);
    }
}

impl Workspace {
    pub fn show_classroom(&mut self, showing: Showing) {
        self.classroom.set_panel(showing);
        self.side_panel_open = true;
        if showing == Showing::Editor {
            // There is nothing to play before there is a net.
            let is_empty = self.editor.page().names().next().is_none();
            self.set_mode_without_plots(if is_empty { Mode::Draw } else { Mode::Play });
        }
    }

    fn set_mode_without_plots(&mut self, mode: Mode) {
        if std::mem::replace(&mut self.mode, mode) != mode {
            self.editor.set_tool(Tool::Select);
            self.editor.select([]);
        }
    }

    /// Whether the canvas shows an exercise instead of Play mode's run.
    pub fn shows_exercise(&self) -> bool {
        self.mode == Mode::Play && self.classroom.needs_canvas(self.editor.net())
    }

    #[cfg(test)]
    pub fn exercise_state(&self) -> (Vec<String>, Vec<crate::net::Move>) {
        self.classroom.exercise_state(self.editor.net())
    }

    #[cfg(test)]
    pub fn exercise_is_animating(&self) -> bool {
        self.shows_exercise() && self.classroom.exercise_is_animating()
    }

    pub(super) fn classroom_panel(&mut self, ui: &mut Ui, app: &mut AppContext) {
        let max_width = (ui.available_width() * 0.5).max(280.0);
        let panel = Panel::right("classroom").default_size(WIDTH).size_range(280.0..=max_width);
        panel.frame(theme::panel(ui, 0)).show(ui, |ui| {
            self.lower_panel(ui, app);
            let mut mode = self.mode;
            ui.push_id(self.serial, |ui| {
                self.classroom.show_panel(ui, &mut self.editor, &mut mode, app);
            });
            if mode != self.mode {
                self.set_mode_without_plots(mode);
                ui.ctx().request_repaint();
            }
            ui.take_available_space();
        });
    }

    /// Shows the mode's own side panel in the same column, so that the canvas keeps its width.
    fn lower_panel(&mut self, ui: &mut Ui, app: &mut AppContext) {
        let (title, fold_index) = match self.mode {
            Mode::Draw if !self.editor.selection().is_empty() => ("Properties", 0),
            Mode::Play if !self.shows_exercise() => ("What can fire", 1),
            _ => return,
        };
        let mut open = !self.classroom.folded[fold_index];
        let height = ui.available_height();
        let panel = if open {
            let panel = Panel::bottom("beneath").resizable(true).default_size(height * LOWER_RATIO);
            panel.size_range(height * 0.2..=height * 0.75)
        } else {
            Panel::bottom("folded").resizable(false).exact_size(size::CONTROL + 6.0)
        };
        panel.frame(theme::panel(ui, 0)).show(ui, |ui| {
            let was_open = open;
            let fold = |ui: &mut Ui| widgets::disclosure(ui, title, &mut open);
            theme::panel(ui, Margin::symmetric(size::PADDING, 2)).show(ui, fold);
            if was_open {
                self.side_panel_contents(ui, app);
            }
        });
        self.classroom.folded[fold_index] = !open;
    }
}
