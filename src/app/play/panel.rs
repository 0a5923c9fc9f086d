//! Play mode's side panel: what can fire above, and beneath it why, or else what is under way.

use std::sync::Arc;

use egui::{Align, Button, Frame, Layout, Margin, Panel, RichText, Ui, vec2};

use super::candidate_sets::CandidateSets;
use super::enabled_bindings::{EnabledBindings, LISTED, StepSelection};
use super::{Play, choices, under_way};
use crate::app::context::game::{Explainer, why};
use crate::app::context::{AppContext, CommandId, Sliders};
use crate::app::theme::{colours, size};
use crate::app::widgets;
use crate::editor::Editor;
use crate::net::Element;
use crate::playback::{Halt, Player, SyncedQuery, Topic, select_transition};
use crate::text::grouped;

/// The height that the list, its buttons and the reasons need together. A lower panel scrolls.
const LEAST_HEIGHT: f32 = 450.0;
/// The height of the heading, a few bindings and the buttons beneath them.
const LIST_HEIGHT: f32 = 200.0;

/// The side panel's queries about the run, and what the user has ticked in it.
#[derive(Default)]
pub struct SidePanel {
    bindings: SyncedQuery<(), EnabledBindings>,
    selection: StepSelection,
    pub sets: CandidateSets,
}

impl SidePanel {
    fn lower_pane(
        &mut self,
        ui: &mut Ui,
        editor: &mut Editor,
        player: &mut Player,
        explainer: &mut Explainer,
    ) {
        self.sets.follow(player, editor.net());
        let share = if explainer.selected.is_some() { 0.56 } else { 0.45 };
        let height = (ui.available_height() * share).min(ui.available_height() - LIST_HEIGHT);
        let panel = Panel::bottom("reasons").exact_size(height.max(0.0));
        let frame = Frame::new().inner_margin(Margin { left: 6, right: 6, top: 8, bottom: 0 });
        panel.resizable(false).frame(frame).show(ui, |ui| {
            if explainer.pane(ui, editor, player) { return; }
            if !player.is_mid_step() && self.sets.show(ui, player, editor.net()) {
                return;
            }
            Frame::new().inner_margin(Margin::symmetric(8, 4)).show(ui, |ui| {
                if player.is_timed() && !player.is_fast_forwarding() && player.halt().is_none() {
                    return under_way::show(ui, editor, player);
                }
                widgets::heading(ui, "Why, and why not");
                widgets::help(ui, "Point at a transition to read why it can or cannot fire. E goes through them in turn.");
            });
        });
    }

    fn moves(
        &mut self,
        ui: &mut Ui,
        editor: &mut Editor,
        player: &mut Player,
        explainer: &mut Explainer,
        app: &mut AppContext,
    ) {
        let bindings = Arc::clone(&self.selection.bindings);
        let model = Arc::clone(player.model());
        if let Some(explanations) = &bindings.dead {
            for (t, response) in why::dead(ui, explanations, &model, editor.net()) {
                if response.hovered() || response.has_focus() {
                    explainer.pointed_at = Some(Topic::transition(t, false));
                }
                if response.clicked() {
                    select_transition(editor, &model, t);
                }
            }
            return;
        }
        if !player.is_playing() && (bindings.at_once.len() > 1 || bindings.next_event.is_some()) {
            let frame = Frame::new().inner_margin(Margin::symmetric(8, 8));
            let panel = Panel::bottom("moves").resizable(false).show_separator_line(false);
            let rows =
                u8::from(bindings.at_once.len() > 1) + u8::from(bindings.next_event.is_some());
            let height = 10.0 + (size::CONTROL + 6.0) * f32::from(rows);
            panel.exact_size(height).frame(frame).show(ui, |ui| self.buttons(ui, player, app));
        }
        if bindings.choices.is_empty()
            && let Some(time) = bindings.next_event
        {
            note(ui, &format!("Nothing before time {}.", bindings.times.write(time)));
        } else if bindings.more {
            note(ui, &format!("Over {} bindings: only some are listed.", grouped(LISTED as u64)));
        }
        let pointed_at = choices::list(ui, editor, player, &mut self.selection);
        explainer.pointed_at = pointed_at.or(explainer.pointed_at.take());
    }

    fn buttons(&self, ui: &mut Ui, player: &mut Player, app: &mut AppContext) {
        let selection = &self.selection;
        let width = ui.available_width();
        ui.spacing_mut().item_spacing.y = 6.0;
        if selection.bindings.at_once.len() > 1 {
            ui.horizontal(|ui| {
                let half = vec2((width - 8.0) / 2.0, size::CONTROL);
                ui.spacing_mut().button_padding.x = 4.0;
                let together = match selection.ticked.len() {
                    0 => Button::new("Fire together"),
                    count => {
                        let text = RichText::new(format!("Fire {count} together"));
                        Button::new(text.color(colours(ui).on_accent)).fill(colours(ui).accent)
                    }
                };
                let together = ui
                    .add_enabled_ui(!selection.ticked.is_empty(), |ui| ui.add_sized(half, together))
                    .inner
                    .on_disabled_hover_text("Tick the bindings that are to fire in one step.");
                if together.clicked() {
                    player.pick(selection.together());
                }
                let name = if half.x < 124.0 { "Maximal set" } else { "Fire a maximal set" };
                let maximal = ui
                    .add_sized(half, Button::new(name).truncate())
                    .on_hover_text("Those ticked, and others at random until no more fit.");
                if maximal.clicked() {
                    player.pick(selection.maximal(ui.input(|input| input.time).to_bits()));
                }
            });
        }
        if let Some(time) = selection.bindings.next_event {
            let button = Button::new(format!(
                "Advance the clock to {}",
                selection.bindings.times.write(time)
            ));
            app.commands.widget(ui, CommandId::AdvanceClock, |ui| {
                ui.add_sized(vec2(width, size::CONTROL), button)
            });
        }
    }
}

impl Play {
    pub fn side_panel(
        &mut self,
        ui: &mut Ui,
        editor: &mut Editor,
        sliders: &mut Sliders,
        app: &mut AppContext,
    ) {
        let least = vec2(0.0, LEAST_HEIGHT);
        widgets::at_least(ui, least, |ui| self.panes(ui, editor, sliders, app));
    }

    fn panes(
        &mut self,
        ui: &mut Ui,
        editor: &mut Editor,
        sliders: &mut Sliders,
        app: &mut AppContext,
    ) {
        let explainer = &mut self.game.explainer;
        if explainer.selected.is_none() {
            widgets::about(ui, editor.net());
            sliders.section(ui, editor);
        }
        let mut ready = false;
        if let Some(player) = &mut self.game.player {
            if player.is_fast_forwarding() {
                self.panel.bindings.forget();
            } else if let Some(bindings) =
                self.panel.bindings.ask(player, (), |run, ()| EnabledBindings::of(run))
            {
                self.panel.selection.follow(bindings);
                ready = true;
            }
            self.panel.lower_pane(ui, editor, player, explainer);
        }
        let faulty = self.player().and_then(Player::halt).is_some_and(|halt| *halt != Halt::Dead);
        let mid_step = self.player().is_some_and(Player::is_mid_step);
        let dead = ready && !faulty && !mid_step && self.panel.selection.bindings.dead.is_some();
        Frame::new().inner_margin(Margin { left: 6, right: 6, top: 6, bottom: 0 }).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            let title = match self.player().and_then(Player::conflict) {
                Some(_) => "Which fires?",
                None if dead => "Why it is dead",
                None => "Can fire",
            };
            heading(ui, title, app);
            match &mut self.game.player {
                None => note(ui, "Nothing, while the net has errors."),
                Some(_) if faulty => note(ui, "Nothing."),
                Some(_) if mid_step => note(
                    ui,
                    "A step is under way. What can fire next is known after its last phase.",
                ),
                Some(player) if player.is_fast_forwarding() => {
                    note(ui, "Pause the run to see what can fire.")
                }
                Some(player) if ready => {
                    self.panel.moves(ui, editor, player, &mut self.game.explainer, app)
                }
                Some(_) => {}
            }
        });
    }

    #[cfg(test)]
    pub fn is_answered(&self) -> bool {
        !self.panel.bindings.is_awaited()
            && !self.game.explainer.is_awaited()
            && !self.panel.sets.is_awaited()
    }
}

fn heading(ui: &mut Ui, title: &str, app: &mut AppContext) {
    ui.horizontal(|ui| {
        ui.add_space(8.0);
        ui.label(RichText::new(title).heading());
        if app.commands.is_available(CommandId::IgnoreTime) {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.add_space(8.0);
                let label = app.commands.label(CommandId::IgnoreTime);
                let mut ignored = app.commands.is_ticked(CommandId::IgnoreTime);
                app.commands
                    .widget(ui, CommandId::IgnoreTime, |ui| {
                        widgets::checkbox(ui, &mut ignored, label)
                    })
                    .on_hover_text("The plain token game, without delays. The run starts again.");
            });
        }
    });
}

fn note(ui: &mut Ui, text: &str) {
    Frame::new().inner_margin(Margin::symmetric(8, 2)).show(ui, |ui| widgets::help(ui, text));
}

/// Selects the transition `step` positions further on among those of the open page.
pub fn select_neighbour(editor: &mut Editor, step: isize) {
    let all: Vec<_> = editor.page().transitions.keys().map(|&id| Element::Transition(id)).collect();
    let current = all.iter().position(|&element| editor.selected() == Some(element));
    let next = current.map_or(step.min(0), |index| index as isize + step);
    editor.select(next.checked_rem_euclid(all.len() as isize).map(|index| all[index as usize]));
}
