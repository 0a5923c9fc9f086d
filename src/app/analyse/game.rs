//! The untimed token game on the canvas. Every move in it is the user's or a view's.

use std::collections::VecDeque;

use egui::{Context, Label, Margin, Panel, RichText, ScrollArea, Ui};

use super::commands::{BACK, RESTART};
use crate::analysis::{Contents, Marking, Step};
use crate::app::checker::Checked;
use crate::app::commands::Commands;
use crate::app::play::Play;
use crate::app::theme::{self, colours, size};
use crate::editor::Editor;
use crate::engine::Describer;
use crate::net::{Net, Queue};
use crate::playback::{Halt, Inquiry, Pick, Run};

/// The bar names only the latest steps.
const NAMED: usize = 40;

pub struct Game {
    pub play: Play,
    inquiry: Inquiry<(), Position>,
    position: Option<Position>,
    /// What is left of a witness.
    to_play: VecDeque<Step>,
    revision: u64,
    /// Whether the net has time, which this game ignores.
    time_ignored: bool,
}

#[derive(Clone, PartialEq)]
struct Position {
    marking: Marking,
    trail: Vec<Step>,
}

impl Default for Game {
    fn default() -> Self {
        let (play, inquiry) = (Play::token_game(), Inquiry::default());
        Self {
            play,
            inquiry,
            position: None,
            to_play: VecDeque::new(),
            revision: 0,
            time_ignored: false,
        }
    }
}

impl Game {
    pub fn update(&mut self, ctx: &Context, editor: &Editor, checked: &Checked, showing: bool) {
        if !showing || std::mem::replace(&mut self.revision, checked.revision) != checked.revision {
            self.stop();
        }
        self.play.update(ctx, editor, checked, showing);
        self.time_ignored = showing
            && checked.model.as_ref().is_some_and(|model| model.is_timed() || model.reads_clock());
        let Some(player) = self.play.player_mut() else { return self.position = None };
        if player.is_settled()
            && let Some(step) = self.to_play.pop_front()
        {
            player.pick(pick(step));
        }
        let position = self.inquiry.ask(player, (), Position::of);
        if position != self.position.as_ref() {
            self.position = position.cloned();
            ctx.request_repaint();
        }
    }

    pub fn marking(&self) -> Option<&Marking> {
        self.position.as_ref().map(|position| &position.marking)
    }

    pub fn trail(&self) -> &[Step] {
        self.position.as_ref().map_or(&[], |position| &position.trail)
    }

    pub fn go_to(&mut self, path: &[Step]) {
        self.stop();
        if let Some(player) = self.play.player_mut() {
            player.jump(path.iter().cloned().map(pick).collect());
        }
    }

    pub fn play(&mut self, witness: &[Step]) {
        self.go_to(&[]);
        self.to_play.extend(witness.iter().cloned());
    }

    pub fn stop(&mut self) {
        self.to_play.clear();
    }

    pub fn back(&mut self) {
        let trail = self.trail().to_vec();
        self.go_to(&trail[..trail.len().saturating_sub(1)]);
    }

    pub fn bar(&mut self, ui: &mut Ui, net: &Net, commands: &mut Commands) {
        let bar = Panel::bottom("trail").resizable(false).exact_size(42.0);
        bar.frame(theme::panel(ui, Margin::symmetric(8, 7))).show(ui, |ui| {
            ui.horizontal_centered(|ui| {
                commands.icon_button(ui, &RESTART, size::CONTROL);
                commands.icon_button(ui, &BACK, size::CONTROL);
                if !self.to_play.is_empty() && ui.button("Stop").clicked() {
                    self.stop();
                }
                if self.time_ignored {
                    let help = "With its delays, the net may be unable to make these firings.";
                    ui.label(RichText::new("Time ignored").color(colours(ui).warning))
                        .on_hover_text(help);
                    ui.separator();
                }
                let steps = ScrollArea::horizontal().stick_to_right(true).auto_shrink(false);
                steps.show(ui, |ui| ui.horizontal_centered(|ui| self.tell(ui, net)));
            });
        });
    }

    fn tell(&self, ui: &mut Ui, net: &Net) {
        let Some(player) = self.play.player() else { return };
        let (speaker, trail) = (Describer { model: player.model(), net }, self.trail());
        let unnamed = trail.len().saturating_sub(NAMED);
        let named = trail[unnamed..].iter().map(|s| speaker.firing_name(s.transition, &s.binding));
        let earlier = (unnamed > 0).then(|| format!("{unnamed} more"));
        let text = match trail {
            [] => RichText::new("The initial marking").weak(),
            _ => RichText::new(earlier.into_iter().chain(named).collect::<Vec<_>>().join("  ›  ")),
        };
        ui.add(Label::new(text).extend());
        let end = match player.halt() {
            None => return,
            Some(Halt::Dead) => "Dead: nothing can fire",
            Some(Halt::Fault(fault)) => fault.message(),
            Some(Halt::Crash(cause)) => cause,
        };
        ui.add(Label::new(RichText::new(end).color(colours(ui).error)).extend());
    }
}

fn pick(Step { transition, binding }: Step) -> Pick {
    Pick::One { transition, binding, moment: None }
}

impl Position {
    fn of(run: &mut Run) -> Self {
        let step = |(_, pick): &(u64, Pick)| match pick.clone() {
            Pick::One { transition, binding, .. } => Some(Step { transition, binding }),
            Pick::Together(_) => None,
        };
        let trail = run.script().picks().iter().filter_map(step).collect();
        let simulation = &*run.simulation();
        let contents = |p| {
            let groups = simulation.contents(p, usize::MAX).into_iter();
            let mut contents: Contents = groups.map(|group| (group.value, group.count)).collect();
            if simulation.model().places[p].queue == Queue::Any {
                contents.sort();
            }
            let runs = contents.chunk_by(|a, b| a.0 == b.0);
            runs.map(|run| (run[0].0.clone(), run.iter().map(|(_, count)| count).sum())).collect()
        };
        Self { marking: simulation.model().place_indices().map(contents).collect(), trail }
    }
}
