//! The untimed token game of Analyse mode, which offers its marking and firing sequence to the
//! views. Only the user or a view fires transitions.

use egui::{Context, RichText, Ui};

use crate::analysis::{Contents, Marking, Step};
use crate::app::context::game::{self, firing_bar};
use crate::app::context::{AppContext, Checked, CommandId};
use crate::app::theme::{colours, size};
use crate::engine::Describer;
use crate::net::{Net, Queue};
use crate::playback::{Halt, Pick, Player, Run, RunQuery};

pub struct UntimedGame {
    pub inner: game::Game,
    query: RunQuery<(), Position>,
    position: Option<Position>,
    /// Whether the net has time, which this game ignores.
    time_ignored: bool,
}

/// A marking, and the steps that led to it from the initial one.
#[derive(Clone, PartialEq)]
struct Position {
    marking: Marking,
    trail: Vec<Step>,
}

impl Default for UntimedGame {
    fn default() -> Self {
        let inner = game::Game::new(true);
        Self { inner, query: RunQuery::default(), position: None, time_ignored: false }
    }
}

impl UntimedGame {
    pub fn update(&mut self, ctx: &Context, checked: &Checked, showing: bool) {
        self.inner.update(ctx, checked, showing);
        self.time_ignored = showing
            && checked.model.as_ref().is_some_and(|model| model.is_timed() || model.reads_clock());
        let player = self.inner.player.as_mut();
        let position = player.and_then(|player| self.query.ask(player, (), Position::of));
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

    /// Shows at once the marking to which `path` leads from the initial one.
    pub fn go_to(&mut self, path: &[Step]) {
        if let Some(player) = &mut self.inner.player {
            player.jump(picks(path));
        }
    }

    /// Animates the steps of `witness` one by one, from the initial marking.
    pub fn play(&mut self, witness: &[Step]) {
        if let Some(player) = &mut self.inner.player {
            player.jump(Vec::new());
            player.enqueue(&picks(witness));
        }
    }

    /// Stops the animation of a witness.
    pub fn stop(&mut self) {
        self.inner.player.iter_mut().for_each(Player::pause);
    }

    pub fn back(&mut self) {
        let mut trail = self.trail().to_vec();
        trail.pop();
        self.go_to(&trail);
    }

    pub fn bar(&mut self, ui: &mut Ui, net: &Net, app: &mut AppContext) {
        firing_bar::show(ui, |ui| {
            app.commands.icon_button(ui, CommandId::GoToInitialMarking, size::CONTROL);
            app.commands.icon_button(ui, CommandId::TakeBackFiring, size::CONTROL);
            let queued = self.inner.player.as_ref().map_or(0, Player::queued);
            if queued > 0 && ui.button("Stop").clicked() {
                self.stop();
            }
            if self.time_ignored {
                let help = "With its delays, the net may be unable to make these firings.";
                ui.label(RichText::new("Time ignored").color(colours(ui).warning))
                    .on_hover_text(help);
                ui.separator();
            }
            let Some(player) = &self.inner.player else { return };
            let describer = Describer { model: player.model(), net };
            let name = |step: &Step| describer.firing_name(step.transition, &step.binding);
            let halt = player.halt().map(|halt| match halt {
                Halt::Dead => "Dead: nothing can fire",
                Halt::Fault(fault) => fault.message(),
                Halt::Crash(cause) => cause,
            });
            let halt = halt.map(|text| (text, colours(ui).error));
            firing_bar::sequence(ui, self.trail(), name, halt);
        });
    }
}

fn picks(steps: &[Step]) -> Vec<Pick> {
    let pick = |Step { transition, binding }| Pick::One { transition, binding, moment: None };
    steps.iter().cloned().map(pick).collect()
}

impl Position {
    fn of(run: &mut Run) -> Self {
        let step = |(_, pick): &(u64, Pick)| match pick.clone() {
            Pick::One { transition, binding, .. } => Some(Step { transition, binding }),
            Pick::Together(_) | Pick::Wait => None,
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
