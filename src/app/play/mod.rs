//! Play mode: the token game with its transport controls, side panel, plots and traces.

mod branches;
mod callouts;
mod candidate_sets;
mod charts;
mod choices;
mod compare;
mod curves;
mod enabled_bindings;
mod exact;
mod panel;
mod pending;
mod phase;
mod plot;
mod results;
mod slow;
mod status;

mod run_until;
mod timeline;
mod trace;
mod transport;
mod under_way;

pub use charts::PlotKind;
pub use compare::Compare;
pub use panel::select_neighbour;

use egui::{Context, Ui};

use super::canvas::{Canvas, CanvasOptions};
use super::context::game::Game;
use super::{icons, theme, widgets};
use crate::app::context::{AppContext, Checked};
use crate::editor::Editor;
use crate::engine::{InstanceIx, Model, TransitionIx};
use crate::net::{Diagnostic, Element, Net};
use crate::playback::{self, Player, Quantity, Speed, open_instance};
use charts::Charts;

pub struct Play {
    pub game: Game,
    pub speed: Speed,
    panel: panel::SidePanel,
    /// Whether the net has any time to ignore.
    pub has_time: bool,
    charts: Charts,
    pub slow_motion: bool,
    pub event_queue: bool,
    /// Whether slow motion shows the event queue by itself, which it does when there is room.
    pub auto_event_queue: bool,
    pub comparing: Option<compare::Compare>,
    pub pending: pending::Pending,
    traces: trace::Traces,
    results: results::Results,
    phase_plot: phase::PhasePlot,
}

impl Default for Play {
    fn default() -> Self {
        Self {
            game: Game::new(false),
            speed: Speed::default(),
            panel: Default::default(),
            has_time: false,
            charts: Charts::default(),
            slow_motion: false,
            event_queue: false,
            auto_event_queue: false,
            comparing: None,
            pending: Default::default(),
            traces: trace::Traces::default(),
            results: Default::default(),
            phase_plot: Default::default(),
        }
    }
}

impl Play {
    pub fn player_mut(&mut self) -> Option<&mut Player> {
        self.game.player.as_mut()
    }

    pub fn player(&self) -> Option<&Player> {
        self.game.player.as_ref()
    }

    /// Polls the run. Unless Play mode is `showing`, the run is kept but paused.
    pub fn update(&mut self, ctx: &Context, editor: &Editor, checked: &Checked, showing: bool) {
        if showing && !self.game.is_current(checked) {
            self.charts.exact = exact::ExactValues::new(checked);
        }
        if self.game.update(ctx, checked, showing) {
            self.panel = Default::default();
            self.charts.forget();
            self.traces.forget();
        }
        self.has_time = checked.model.as_ref().is_some_and(|model| model.is_timed());
        let Some(player) = &mut self.game.player else { return };
        if showing {
            self.charts.follow(editor.document(), player);
        }
        player.set_speed(self.speed);
        player.set_slow_motion(self.slow_motion);
    }

    pub fn pause(&mut self) {
        self.game.player.iter_mut().for_each(Player::pause);
    }

    /// The run on the editor's page, for the canvas.
    pub fn scene<'a>(&mut self, editor: &Editor, checked: &'a Checked) -> CanvasOptions<'a> {
        self.game.scene(editor, checked, |player, open, overlay| {
            if player.is_settled() && !player.is_mid_step() {
                self.panel.sets.highlight(player.model(), open, overlay);
            }
            if let Some(phase_cursor) = player.phase_cursor() {
                let callouts = phase_cursor.callouts(player.model(), editor.net(), open);
                overlay.emphasis.extend(callouts.iter().map(|c| (c.element, c.emphasis)));
            }
            overlay.emphasis.extend(self.traces.highlights(player.model(), open));
        })
    }

    /// Says over the canvas why nothing moves, and returns the fault that the user asks to see.
    pub fn status(
        &mut self,
        ui: &Ui,
        canvas: &Canvas,
        net: &Net,
        app: &mut AppContext,
    ) -> Option<Diagnostic> {
        if let Some(notice) = self.game.notice.take() {
            app.notices.inform(notice);
        }
        status::show(ui, canvas.camera().viewport, net, self.player(), app)
    }

    pub fn trace(&mut self, ui: &mut Ui, net: &Net, app: &mut AppContext) {
        self.traces.show(ui, net, self.game.player.as_mut(), app);
    }

    pub fn phase_plot(&mut self, ui: &mut Ui, editor: &mut Editor, app: &mut AppContext) {
        self.phase_plot.show(ui, editor, self.game.player.as_mut(), app);
    }

    pub fn results(&mut self, ui: &mut Ui, app: &mut AppContext) {
        self.results.show(ui, self.game.player.as_mut(), app);
    }

    pub fn charts(
        &mut self,
        ui: &mut Ui,
        charts: &[PlotKind],
        editor: &mut Editor,
        app: &mut AppContext,
    ) {
        self.charts.show(ui, charts, editor, self.game.player.as_mut(), app);
    }
}

/// Opens the instance that a curve is about, and selects its place or transition.
fn show_quantity(editor: &mut Editor, model: &Model, quantity: &Quantity) {
    let (instance, element) = match *quantity {
        Quantity::Firings(t) => {
            (model.transitions[t].instance, Element::Transition(model.transitions[t].id))
        }
        Quantity::Tokens(p) | Quantity::TokensOf(p, _) => {
            let id = model.places[p].id;
            let home = model.instances.iter().position(|each| each.places.get(&id) == Some(&p));
            (home.map_or(InstanceIx::TOP, InstanceIx::new), Element::Place(id))
        }
    };
    editor.open_trail(playback::trail_to(model, instance));
    editor.select([element]);
}

/// A list's row about a transition, with a button that opens its instance if another is open.
fn leading_row<R>(
    ui: &mut Ui,
    editor: &mut Editor,
    model: &Model,
    t: TransitionIx,
    row: impl FnOnce(&mut Ui) -> R,
) -> R {
    let instance = model.transitions[t].instance;
    if open_instance(model, editor) == Some(instance) {
        return row(ui);
    }
    let with_button = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        let text = format!("Show {}", model.transition_title(editor.net(), t));
        let button = widgets::icon_button(ui, icons::RIGHT, &text, theme::size::CONTROL, false);
        if button.on_hover_text(text).clicked() {
            editor.open_trail(playback::trail_to(model, instance));
        }
        row(ui)
    };
    let layout = egui::Layout::right_to_left(egui::Align::Center);
    ui.horizontal(|ui| ui.with_layout(layout, with_button).inner).inner
}
