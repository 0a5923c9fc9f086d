//! The classroom's panel in a workspace, and the exercise on the canvas.

use std::sync::Arc;

use egui::{Margin, Panel, Ui};

use super::canvas::ExerciseCanvas;
use super::{Classroom, PanelContext, Showing, style};
use crate::app::canvas::Canvas;
use crate::app::context::{AppContext, CommandId, Mode};
use crate::app::theme;
use crate::editor::Editor;
use crate::net::Net;

impl Classroom {
    pub fn set_panel(&mut self, showing: Showing) {
        self.showing = showing;
        self.canvas = None;
        self.folded = [false, true];
        if showing == Showing::Exercises {
            self.student.end_attempt();
        }
    }

    /// Whether an exercise takes over the canvas in Play mode.
    pub fn needs_canvas(&self, net: &Net) -> bool {
        let exercise = net.worksheet.exercises.get(self.index);
        match self.showing {
            Showing::Nothing => false,
            Showing::Exercises => exercise.is_some_and(|each| self.student.needs_canvas(each)),
            Showing::Editor => true,
        }
    }

    /// Shows the exercise on the canvas, and returns the hint.
    pub fn show_canvas(
        &mut self,
        ui: &mut Ui,
        editor: &mut Editor,
        canvas: &mut Canvas,
        app: &mut AppContext,
    ) -> String {
        let net = editor.net();
        let (shown_net, untimed, script) = match self.showing {
            Showing::Editor => (net, false, self.author.script()),
            _ => self.student.script(net),
        };
        let exercise_canvas = ExerciseCanvas::get_or_create(&mut self.canvas, shown_net, untimed);
        let is_handout = !std::ptr::eq(shown_net, net);
        let (action, hint) = exercise_canvas.show(ui, &script, canvas, app);
        if let Some(moved) = exercise_canvas.take_rearranged() {
            editor.edit(|edit| {
                let net = match &mut edit.net.worksheet.handout {
                    Some(handout) if is_handout => Arc::make_mut(handout),
                    _ => &mut *edit.net,
                };
                net.top = moved.top;
                net.modules = moved.modules;
            });
        }
        match (action, self.showing) {
            (None, _) => {}
            (Some(action), Showing::Editor) => self.author.handle_action(action),
            (Some(action), _) => self.student.handle_action(action, editor),
        }
        hint
    }

    /// The names of the transitions that the canvas shows as enabled, and its firings so far.
    #[cfg(test)]
    pub fn exercise_state(&self, net: &Net) -> (Vec<String>, Vec<crate::net::Move>) {
        let (net, _, script) = self.student.script(net);
        let overlay = self.canvas.as_ref().unwrap().overlay(&script).unwrap();
        let is_enabled = |id| overlay.transitions.get(id).is_some_and(|activity| activity.enabled);
        let enabled = net.top.transitions.iter().filter(|(id, _)| is_enabled(*id));
        (enabled.map(|(_, transition)| transition.name.clone()).collect(), script.moves)
    }

    #[cfg(test)]
    pub fn exercise_is_animating(&self) -> bool {
        self.canvas.as_ref().is_some_and(ExerciseCanvas::is_moving)
    }

    pub fn show_panel(
        &mut self,
        ui: &mut Ui,
        editor: &mut Editor,
        mode: &mut Mode,
        app: &mut AppContext,
    ) {
        let checked = &*app.checked();
        let count = editor.net().worksheet.exercises.len();
        self.index = self.index.min(count.saturating_sub(1));
        let context = PanelContext {
            editor,
            index: &mut self.index,
            canvas: &mut self.canvas,
            mode,
            app,
            is_trial: self.trial.is_some(),
        };
        match self.showing {
            Showing::Editor => self.author.show(ui, context, checked),
            _ if count == 0 => self.showing = Showing::Nothing,
            _ => self.student.show(ui, context, self.lesson.as_mut()),
        }
    }
}

/// Shows a link back to the exercises above the usual side panel, if the net has any.
pub fn back_to_exercises(ui: &mut Ui, net: &Net, app: &mut AppContext) {
    let worksheet = &net.worksheet;
    if worksheet.exercises.is_empty() {
        return;
    }
    let command =
        if worksheet.handout.is_some() { CommandId::Exercises } else { CommandId::WriteExercises };
    let strip = Panel::top("way back").resizable(false);
    strip.frame(theme::panel(ui, Margin::symmetric(6, 5))).show(ui, |ui| {
        app.commands.widget(ui, command, |ui| style::quiet_button(ui, "‹  Back to the exercises"));
    });
}
