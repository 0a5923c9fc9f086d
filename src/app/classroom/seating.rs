//! Where the classroom sits in a workspace: its panel, and its turn on the canvas.

use std::sync::Arc;

use egui::{Margin, Panel, Ui};

use super::board::Board;
use super::{Desk, Showing, commands, look};
use crate::app::commands::Commands;
use crate::app::notices::Notices;
use crate::app::theme::{self, size};
use crate::app::widgets;
use crate::app::workspace::{Mode, Workspace};
use crate::editor::Tool;

const WIDTH: f32 = 372.0;
/// The share of the panel's height that the mode's own side panel starts with.
const LOWER_SHARE: f32 = 0.42;

impl Workspace {
    pub fn show_classroom(&mut self, showing: Showing) {
        let room = &mut self.classroom;
        (room.showing, room.board, room.folded) = (showing, None, [false, true]);
        self.side_panel_open = true;
        match showing {
            Showing::Nothing => {}
            Showing::Exercises => room.student.arrive(),
            // There is nothing to play before there is a net.
            Showing::Editor if self.editor.page().names().next().is_none() => {
                self.turn_to(Mode::Draw)
            }
            Showing::Editor => self.turn_to(Mode::Play),
        }
    }

    /// As choosing the mode does, but without bringing up its plots.
    fn turn_to(&mut self, mode: Mode) {
        if std::mem::replace(&mut self.mode, mode) != mode {
            self.editor.set_tool(Tool::Select);
            self.editor.select([]);
        }
    }

    /// Whether the board has the canvas, in place of Play mode's run.
    pub fn is_at_the_board(&self) -> bool {
        let room = &self.classroom;
        let exercise = self.editor.net().worksheet.exercises.get(room.index);
        self.mode == Mode::Play
            && match room.showing {
                Showing::Nothing => false,
                Showing::Exercises => exercise.is_some_and(|each| room.student.needs_board(each)),
                Showing::Editor => true,
            }
    }

    /// Gives the hint.
    pub fn show_board(
        &mut self,
        ui: &mut Ui,
        commands: &mut Commands,
        notices: &mut Notices,
    ) -> String {
        let (room, net) = (&mut self.classroom, self.editor.net());
        let (shown, timeless, script) = match room.showing {
            Showing::Editor => (net, false, room.author.script()),
            _ => room.student.script(net),
        };
        let board = Board::of(&mut room.board, shown, timeless);
        let is_handout = !std::ptr::eq(shown, net);
        let (action, hint) = board.show(ui, &script, &mut self.canvas, commands, notices);
        if let Some(moved) = board.take_rearranged() {
            self.editor.edit(|sheet| {
                let net = match &mut sheet.net.worksheet.handout {
                    Some(handout) if is_handout => Arc::make_mut(handout),
                    _ => &mut *sheet.net,
                };
                net.top = moved.top;
                net.modules = moved.modules;
            });
        }
        match (action, room.showing) {
            (None, _) => {}
            (Some(action), Showing::Editor) => room.author.act(action),
            (Some(action), _) => room.student.act(action, &mut self.editor),
        }
        hint
    }

    /// The names of the transitions that the board shows as able to fire, and its firings so far.
    #[cfg(test)]
    pub fn board_state(&self) -> (Vec<String>, Vec<crate::net::Move>) {
        let (net, _, script) = self.classroom.student.script(self.editor.net());
        let overlay = self.classroom.board.as_ref().unwrap().overlay(&script).unwrap();
        let is_lit = |id| overlay.transitions.get(id).is_some_and(|activity| activity.enabled);
        let lit = net.top.transitions.iter().filter(|(id, _)| is_lit(*id));
        (lit.map(|(_, transition)| transition.name.clone()).collect(), script.moves)
    }

    #[cfg(test)]
    pub fn board_is_moving(&self) -> bool {
        self.is_at_the_board() && self.classroom.board.as_ref().is_some_and(Board::is_moving)
    }

    pub fn classroom_panel(&mut self, ui: &mut Ui, commands: &mut Commands) {
        let widest = (ui.available_width() * 0.5).max(280.0);
        let panel = Panel::right("classroom").default_size(WIDTH).size_range(280.0..=widest);
        panel.frame(theme::panel(ui, 0)).show(ui, |ui| {
            self.lower_part(ui, commands);
            ui.push_id(self.serial, |ui| self.upper_part(ui, commands));
            ui.take_available_space();
        });
    }

    fn upper_part(&mut self, ui: &mut Ui, commands: &mut Commands) {
        let (room, mut mode) = (&mut self.classroom, self.mode);
        let count = self.editor.net().worksheet.exercises.len();
        room.index = room.index.min(count.saturating_sub(1));
        let desk = Desk {
            editor: &mut self.editor,
            index: &mut room.index,
            board: &mut room.board,
            mode: &mut mode,
            commands,
            trial: room.trial.is_some(),
        };
        match room.showing {
            Showing::Editor => room.author.show(ui, desk, self.checker.checked()),
            _ if count == 0 => room.showing = Showing::Nothing,
            _ => room.student.show(ui, desk, room.lesson.as_mut()),
        }
        if mode != self.mode {
            self.turn_to(mode);
            ui.ctx().request_repaint();
        }
    }

    /// The mode's own side panel shares the column, so that the canvas keeps its width.
    fn lower_part(&mut self, ui: &mut Ui, commands: &mut Commands) {
        let (title, which) = match self.mode {
            Mode::Draw if !self.editor.selection().is_empty() => ("Properties", 0),
            Mode::Play if !self.is_at_the_board() => ("What can fire", 1),
            _ => return,
        };
        let (mut open, height) = (!self.classroom.folded[which], ui.available_height());
        let panel = match open {
            true => (Panel::bottom("beneath").resizable(true).default_size(height * LOWER_SHARE))
                .size_range(height * 0.2..=height * 0.75),
            false => Panel::bottom("folded").resizable(false).exact_size(size::CONTROL + 6.0),
        };
        panel.frame(theme::panel(ui, 0)).show(ui, |ui| {
            let was_open = open;
            let fold = |ui: &mut Ui| widgets::disclosure(ui, title, &mut open);
            theme::panel(ui, Margin::symmetric(size::PADDING, 2)).show(ui, fold);
            if was_open {
                self.side_panel_contents(ui, commands);
            }
        });
        self.classroom.folded[which] = !open;
    }

    /// Heads the usual side panel of a net that has exercises.
    pub fn way_back_to_exercises(&self, ui: &mut Ui, commands: &mut Commands) {
        let sheet = &self.editor.net().worksheet;
        if sheet.exercises.is_empty() {
            return;
        }
        let command = if sheet.handout.is_some() { &commands::EXERCISES } else { &commands::WRITE };
        let strip = Panel::top("way back").resizable(false);
        strip.frame(theme::panel(ui, Margin::symmetric(6, 5))).show(ui, |ui| {
            commands.widget(ui, command, |ui| look::quiet_button(ui, "‹  Back to the exercises"));
        });
    }
}
