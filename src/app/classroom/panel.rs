//! What the classroom shows in a workspace: its panel, and an exercise on the canvas.

use std::sync::Arc;

use egui::{Margin, Panel, Ui};

use super::board::ExerciseCanvas;
use super::{Classroom, PanelContext, Showing, style};
use crate::app::canvas::Canvas;
use crate::app::context::{AppContext, CommandId, Mode};
use crate::app::theme;
use crate::editor::Editor;
use crate::net::Net;

impl Classroom {
    pub fn turn_to(&mut self, showing: Showing) {
        self.showing = showing;
        self.board = None;
        self.folded = [false, true];
        if showing == Showing::Exercises {
            self.student.arrive();
        }
    }

    /// Whether the board needs the canvas in Play mode.
    pub fn needs_board(&self, net: &Net) -> bool {
        let exercise = net.worksheet.exercises.get(self.index);
        match self.showing {
            Showing::Nothing => false,
            Showing::Exercises => exercise.is_some_and(|each| self.student.needs_board(each)),
            Showing::Editor => true,
        }
    }

    /// Shows the exercise on the canvas, and returns the hint.
    pub fn show_board(
        &mut self,
        ui: &mut Ui,
        editor: &mut Editor,
        canvas: &mut Canvas,
        app: &mut AppContext,
    ) -> String {
        let net = editor.net();
        let (shown, timeless, script) = match self.showing {
            Showing::Editor => (net, false, self.author.script()),
            _ => self.student.script(net),
        };
        let board = ExerciseCanvas::of(&mut self.board, shown, timeless);
        let is_handout = !std::ptr::eq(shown, net);
        let (action, hint) = board.show(ui, &script, canvas, app);
        if let Some(moved) = board.take_rearranged() {
            editor.edit(|sheet| {
                let net = match &mut sheet.net.worksheet.handout {
                    Some(handout) if is_handout => Arc::make_mut(handout),
                    _ => &mut *sheet.net,
                };
                net.top = moved.top;
                net.modules = moved.modules;
            });
        }
        match (action, self.showing) {
            (None, _) => {}
            (Some(action), Showing::Editor) => self.author.act(action),
            (Some(action), _) => self.student.act(action, editor),
        }
        hint
    }

    /// The names of the transitions that the board shows as able to fire, and its firings so far.
    #[cfg(test)]
    pub fn board_state(&self, net: &Net) -> (Vec<String>, Vec<crate::net::Move>) {
        let (net, _, script) = self.student.script(net);
        let overlay = self.board.as_ref().unwrap().overlay(&script).unwrap();
        let is_lit = |id| overlay.transitions.get(id).is_some_and(|activity| activity.enabled);
        let lit = net.top.transitions.iter().filter(|(id, _)| is_lit(*id));
        (lit.map(|(_, transition)| transition.name.clone()).collect(), script.moves)
    }

    #[cfg(test)]
    pub fn board_is_moving(&self) -> bool {
        self.board.as_ref().is_some_and(ExerciseCanvas::is_moving)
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
            board: &mut self.board,
            mode,
            app,
            trial: self.trial.is_some(),
        };
        match self.showing {
            Showing::Editor => self.author.show(ui, context, checked),
            _ if count == 0 => self.showing = Showing::Nothing,
            _ => self.student.show(ui, context, self.lesson.as_mut()),
        }
    }
}

/// Heads the usual side panel of a net that has exercises.
pub fn back_to_exercises(ui: &mut Ui, net: &Net, app: &mut AppContext) {
    let sheet = &net.worksheet;
    if sheet.exercises.is_empty() {
        return;
    }
    let command =
        if sheet.handout.is_some() { CommandId::Exercises } else { CommandId::WriteExercises };
    let strip = Panel::top("way back").resizable(false);
    strip.frame(theme::panel(ui, Margin::symmetric(6, 5))).show(ui, |ui| {
        app.commands.widget(ui, command, |ui| style::quiet_button(ui, "‹  Back to the exercises"));
    });
}
