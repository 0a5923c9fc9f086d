//! Play mode: keeps a run in step with the net, and shows it.

mod branches;
mod callouts;
mod charts;
mod choices;
pub mod commands;
mod compare;
pub mod curves;
mod errands;
mod exact;
mod offer;
mod panel;
mod phase;
pub mod plot;
mod reasons;
mod results;
mod sets;
mod slow;
mod status;
mod steady;
mod timeline;
mod trace;
mod transport;
mod under_way;
mod until;
mod why;

pub use charts::Chart;
pub use reasons::Reasons;

use std::sync::Arc;

use egui::{Context, CursorIcon, Ui};

use super::canvas::{Canvas, Scene, Shown};
use super::checker::Checked;
use super::commands::Commands;
use super::notices::Notices;
use super::{icons, theme, widgets};
use crate::drawing::marking::overlay_of_places;
use crate::drawing::{Emphasis, Overlay};
use crate::editor::Editor;
use crate::engine::{InstanceIx, Model, TransitionIx};
use crate::net::{Diagnostic, Element, Net, Site};
use crate::playback::{self, Halt, Player, Quantity, Speed};
use charts::Charts;
use panel::Explainer;
use reasons::Topic;

pub struct Play {
    /// `None` while the net has errors, and until it is first played.
    player: Option<Player>,
    seed: u64,
    speed: Speed,
    /// Of the verdict that the run was made from.
    revision: u64,
    /// Waiting to be told.
    news: Option<String>,
    /// The transition whose bindings are on offer on the canvas.
    picking: Option<TransitionIx>,
    explainer: Explainer,
    /// Whether the user wants the plain token game.
    ignore_time: bool,
    /// Whether the net has any time to ignore.
    has_time: bool,
    charts: Charts,
    slow_motion: bool,
    event_queue: bool,
    /// Whether slow motion has had room to show the event queue unasked.
    brings_queue: bool,
    comparing: Option<compare::Compare>,
    errands: errands::Errands,
    traces: trace::Traces,
    results: results::Results,
    phase_plot: phase::PhasePlot,
}

/// What it takes to play a run again elsewhere.
pub struct Reel {
    pub model: Arc<Model>,
    pub seed: u64,
    /// The branch being played and the present step, if it has made any.
    pub played: Option<(playback::Outline, u64)>,
}

impl Default for Play {
    fn default() -> Self {
        Self {
            player: None,
            seed: 1,
            speed: Speed::default(),
            revision: 0,
            news: None,
            picking: None,
            explainer: Explainer::default(),
            ignore_time: false,
            has_time: false,
            charts: Charts::default(),
            slow_motion: false,
            event_queue: false,
            brings_queue: false,
            comparing: None,
            errands: Default::default(),
            traces: trace::Traces::default(),
            results: Default::default(),
            phase_plot: Default::default(),
        }
    }
}

impl Play {
    /// One that always ignores time.
    pub fn token_game() -> Self {
        Self { ignore_time: true, ..Self::default() }
    }

    pub fn seed(&self) -> u64 {
        self.seed
    }

    pub fn player_mut(&mut self) -> Option<&mut Player> {
        self.player.as_mut()
    }

    pub fn player(&self) -> Option<&Player> {
        self.player.as_ref()
    }

    /// Talks to the run's thread. Unless Play mode is `showing`, the run is kept but paused.
    pub fn update(&mut self, ctx: &Context, editor: &Editor, checked: &Checked, showing: bool) {
        if showing && self.revision != checked.revision {
            self.revision = checked.revision;
            self.charts.exact = exact::Exact::new(checked);
            self.restart(ctx, self.model_to_play(checked));
        } else if showing
            && let Some((player, model)) = self.player().zip(self.model_to_play(checked))
            && player.model().ignores_time != model.ignores_time
        {
            self.restart(ctx, Some(model));
            let change = if self.ignore_time { "Time is ignored" } else { "Time counts again" };
            self.news = self.news.take().map(|_| format!("{change}, so the run starts again."));
        }
        self.has_time = checked.model.as_ref().is_some_and(|model| model.is_timed());
        let Some(player) = &mut self.player else { return };
        if showing {
            self.charts.follow(editor.document(), player);
        } else {
            player.pause();
        }
        player.set_seed(self.seed);
        player.set_speed(self.speed);
        player.set_slow_motion(self.slow_motion);
        if player.update(ctx.input(|input| input.time)) {
            ctx.request_repaint();
        }
    }

    fn model_to_play(&self, checked: &Checked) -> Option<Arc<Model>> {
        let model = checked.model.clone()?;
        if self.ignore_time && model.is_timed() { checked.timeless() } else { Some(model) }
    }

    fn restart(&mut self, ctx: &Context, model: Option<Arc<Model>>) {
        (self.picking, self.explainer) = (None, Explainer::default());
        self.charts.forget();
        self.traces.forget();
        let old = self.player.take();
        let Some(model) = model else { return };
        if let Some(mut player) = old {
            if player.state().is_some_and(|state| state.moves > 0) {
                self.news = Some("The net has changed, so the run starts again.".into());
            }
            let was_playing = player.is_playing();
            player.load(model);
            if was_playing {
                player.play();
            }
            self.player = Some(player);
            return;
        }
        let ctx = ctx.clone();
        match Player::new(model, self.seed, move || ctx.request_repaint()) {
            Ok(player) => self.player = Some(player),
            Err(error) => self.news = Some(format!("The run could not be started: {error}.")),
        }
    }

    /// `None` while the net has errors. A run from before the net was changed does not count.
    pub fn reel(&self, checked: &Checked) -> Option<Reel> {
        let player = self.player().filter(|_| self.revision == checked.revision);
        let model =
            player.map(|p| Arc::clone(p.model())).or_else(|| self.model_to_play(checked))?;
        let played = player.and_then(Player::snapshot).filter(|now| now.branch.end.steps > 0);
        let played = played.map(|now| (now.branch.clone(), now.state.steps));
        Some(Reel { model, seed: self.seed, played })
    }

    pub fn pause(&mut self) {
        self.player.iter_mut().for_each(Player::pause);
    }

    /// The run on the editor's page, without what the pointer or a panel lights up.
    pub fn marking(&self, editor: &Editor) -> Option<Overlay> {
        let player = self.player.as_ref()?;
        player.overlay(open_instance(player.model(), editor)?)
    }

    /// The run on the editor's page, for the canvas.
    pub fn scene<'a>(&mut self, editor: &Editor, checked: &'a Checked) -> Scene<'a> {
        let route = self.player.as_ref().and_then(|player| {
            Some(self.traces.lit(player.model(), open_instance(player.model(), editor)?))
        });
        let overlay = self.player.as_ref().and_then(|player| {
            let open = open_instance(player.model(), editor)?;
            let mut overlay = player.overlay(open)?;
            self.explainer.light(player, open, &mut overlay);
            overlay.emphasis.extend(self.callouts(editor).iter().map(|c| (c.element, c.emphasis)));
            overlay.emphasis.extend(route.into_iter().flatten());
            if let Some(Halt::Fault(fault)) = player.halt()
                && let Site::Element(_, element, _) = fault.site()
            {
                overlay.emphasis.push((element, Emphasis::Error));
            }
            Some(overlay)
        });
        Scene {
            overlay: overlay.or_else(|| initial_marking(editor, checked)),
            ..Scene::watching(checked)
        }
    }

    /// Acts on what the pointer did on the canvas, and gives the hint.
    pub fn follow_canvas(
        &mut self,
        ui: &Ui,
        canvas: &Canvas,
        editor: &mut Editor,
        shown: &Shown,
    ) -> String {
        let Some(player) = &mut self.player else { return shown.hint.into() };
        let transition = |element| transition_at(player.model(), editor, element?);
        let (hovered, clicked) = (transition(shown.hovered), transition(shown.clicked));
        let bindings =
            |player: &Player, t| player.snapshot().map_or(0, |s| s.state.choices(t).len());
        match clicked.map(|t| (t, bindings(player, t))) {
            Some((t, 1)) => player.fire(t, None),
            Some((t, 2..)) => {
                player.pause();
                self.picking = Some(t);
            }
            Some((t, 0)) => self.explainer.selected = Some(t),
            None => {}
        }
        // A click clears the selection, but firing one transition must not end another's explanation.
        if let Some(t) = clicked.and(self.explainer.selected) {
            panel::select(editor, player.model(), t);
        }
        let picked_out =
            choices::picker(ui, canvas, editor, player, &mut self.picking, clicked.is_some());
        let pointed_at = picked_out.or(hovered.map(|t| Topic::transition(t, true)));
        self.explainer.pointed_at = pointed_at.or(self.explainer.pointed_at.take());
        if self.explainer.ask(player, editor) {
            ui.ctx().request_repaint();
        }
        self.explainer.caption(ui, canvas.camera().viewport, player, editor.net());

        let Some(t) = hovered else {
            return match editor.gesture() {
                Some(_) => shown.hint.into(),
                None if matches!(shown.hovered, Some(Element::Instance(_))) => {
                    "Double-click to look inside this instance.".into()
                }
                None if player.halt().is_some() => {
                    "Go back to try another way, or reset the run.".into()
                }
                None if player.snapshot().is_some_and(|run| run.is_in_the_past()) => {
                    "This is the past: Step and Play follow the run, and firing something else \
                     starts a branch."
                        .into()
                }
                None if player.is_playing() => {
                    "Space pauses. Nodes can be moved while the net plays.".into()
                }
                None => {
                    "Click a green transition to fire it, or another to read why it cannot. S makes one step, and Space plays.".into()
                }
            };
        };
        let (name, count) = (player.model().transition_title(editor.net(), t), bindings(player, t));
        ui.ctx().set_cursor_icon(if count > 0 {
            CursorIcon::PointingHand
        } else {
            CursorIcon::Default
        });
        match count {
            // The count is the run's, which is ahead of the canvas and the reasons.
            _ if !player.is_playing() && !player.has_arrived() => "Tokens are on their way.".into(),
            0 => format!("{name} cannot fire now. Click to keep the reasons in view."),
            1 => format!("Click to fire {name}."),
            _ => format!("Click to choose which binding of {name} fires."),
        }
    }

    /// Says over the canvas why nothing moves, and gives the fault that the user asks to see.
    pub fn status(
        &mut self,
        ui: &Ui,
        canvas: &Canvas,
        net: &Net,
        checked: &Checked,
        commands: &mut Commands,
        notices: &mut Notices,
    ) -> Option<Diagnostic> {
        if let Some(news) = self.news.take() {
            notices.inform(news);
        }
        status::show(ui, canvas.camera().viewport, net, checked, self.player(), commands)
    }

    pub fn trace(&mut self, ui: &mut Ui, net: &Net) {
        self.traces.show(ui, net, self.player.as_mut());
    }

    pub fn phase_plot(&mut self, ui: &mut Ui, editor: &mut Editor) {
        self.phase_plot.show(ui, editor, self.player.as_mut());
    }

    pub fn results(&mut self, ui: &mut Ui) {
        self.results.show(ui, self.player.as_mut());
    }

    pub fn charts(&mut self, ui: &mut Ui, charts: &[Chart], editor: &mut Editor) {
        self.charts.show(ui, charts, editor, self.player.as_mut());
    }
}

/// The initial marking as the engine reads it, colours included. `None` until the net is checked.
pub fn initial_marking(editor: &Editor, checked: &Checked) -> Option<Overlay> {
    let model = checked.model.as_ref();
    let mut overlay = match model.and_then(|model| Some((model, open_instance(model, editor)?))) {
        Some((model, instance)) => playback::initial_overlay(model, instance),
        None => {
            let places = checked.initial_places.as_ref()?;
            overlay_of_places(places.on_page(editor.page_id(), &editor.trail()))
        }
    };
    // Plain counts come from the page, so that they never lag behind the pointer.
    let places = &editor.page().places;
    overlay
        .tokens
        .retain(|id, _| places.get(id).is_some_and(|place| !place.initial.trim().is_empty()));
    overlay.tokens.extend(Overlay::initial(editor.page()).tokens);
    Some(overlay)
}

/// The instance that the canvas shows.
pub fn open_instance(model: &Model, editor: &Editor) -> Option<InstanceIx> {
    playback::instance_at(model, editor.page_id(), &editor.trail())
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

pub fn transition_at(model: &Model, editor: &Editor, element: Element) -> Option<TransitionIx> {
    let Element::Transition(id) = element else { return None };
    model.instances[open_instance(model, editor)?].transitions.get(&id).copied()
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
