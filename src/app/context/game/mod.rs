//! The token game on the canvas, shared by the views that play a net.
//!
//! The run itself belongs to a [`Player`]. A [`Game`] keeps one in step with the document, draws
//! it, and turns clicks into firings and explanations.

pub mod binding_menu;
mod explainer;
pub mod firing_bar;
pub mod why;

pub use explainer::Explainer;

use std::sync::Arc;

use egui::{Context, CursorIcon, Ui};

use super::{Checked, initial_marking};
use crate::app::canvas::{Canvas, CanvasOptions, CanvasResponse};
use crate::drawing::{Emphasis, Overlay};
use crate::editor::Editor;
use crate::engine::{InstanceIx, Model, TransitionIx};
use crate::net::{Element, Site};
use crate::playback::{
    BranchInfo, Halt, Player, Topic, open_instance, select_transition, transition_at,
};

pub struct Game {
    /// `None` while the net has errors, and until it is first played.
    pub player: Option<Player>,
    pub seed: u64,
    /// Whether to play the plain token game, without delays.
    pub ignore_time: bool,
    /// The transition whose binding menu is open.
    pub picking: Option<TransitionIx>,
    pub explainer: Explainer,
    /// A message about a restart that the user has yet to see.
    pub notice: Option<String>,
    /// The revision of the checked net from which the run was made.
    revision: u64,
}

/// What is needed to replay a run elsewhere.
pub struct ReplaySpec {
    pub model: Arc<Model>,
    pub seed: u64,
    /// The branch being played and the current step, if the run has made any step.
    pub played: Option<(BranchInfo, u64)>,
}

impl Game {
    pub fn new(ignore_time: bool) -> Self {
        Self {
            player: None,
            seed: 1,
            ignore_time,
            picking: None,
            explainer: Explainer::default(),
            notice: None,
            revision: 0,
        }
    }

    /// Whether the run was made from this revision of the net.
    pub fn is_current(&self, checked: &Checked) -> bool {
        self.revision == checked.revision
    }

    /// Polls the run, and returns whether it was replaced by a run of another model. A game that
    /// is not `showing` is kept but paused.
    pub fn update(&mut self, ctx: &Context, checked: &Checked, showing: bool) -> bool {
        let restarted = showing && self.restart_if_stale(ctx, checked);
        if let Some(player) = &mut self.player {
            if !showing {
                player.pause();
            }
            player.set_seed(self.seed);
            if player.update(ctx.input(|input| input.time)) {
                ctx.request_repaint();
            }
        }
        restarted
    }

    fn restart_if_stale(&mut self, ctx: &Context, checked: &Checked) -> bool {
        let model = self.model_to_play(checked);
        let change = match (&self.player, &model) {
            _ if !self.is_current(checked) => "The net has changed",
            (Some(player), Some(model)) if player.model().ignores_time != model.ignores_time => {
                if self.ignore_time {
                    "Time is ignored"
                } else {
                    "Time counts again"
                }
            }
            _ => return false,
        };
        self.revision = checked.revision;
        self.picking = None;
        self.explainer = Explainer::default();
        match (&mut self.player, model) {
            (_, None) => self.player = None,
            (Some(player), Some(model)) => {
                if player.state().is_some_and(|state| state.moves > 0) {
                    self.notice = Some(format!("{change}, so the run starts again."));
                }
                let was_playing = player.is_playing();
                player.load(model);
                if was_playing {
                    player.play();
                }
            }
            (None, Some(model)) => {
                let ctx = ctx.clone();
                match Player::new(model, self.seed, move || ctx.request_repaint()) {
                    Ok(player) => self.player = Some(player),
                    Err(error) => {
                        self.notice = Some(format!("The run could not be started: {error}."));
                    }
                }
            }
        }
        true
    }

    fn model_to_play(&self, checked: &Checked) -> Option<Arc<Model>> {
        let model = checked.model.clone()?;
        if self.ignore_time && model.is_timed() { checked.untimed() } else { Some(model) }
    }

    /// Returns `None` while the net has errors. A run from before the net changed is left out.
    pub fn replay_spec(&self, checked: &Checked) -> Option<ReplaySpec> {
        let seed = self.seed;
        match &self.player {
            Some(player) if self.is_current(checked) => {
                let snapshot = player.snapshot().filter(|now| now.branch.end.steps > 0);
                let played = snapshot.map(|now| (now.branch.clone(), now.state.steps));
                Some(ReplaySpec { model: Arc::clone(player.model()), seed, played })
            }
            _ => Some(ReplaySpec { model: self.model_to_play(checked)?, seed, played: None }),
        }
    }

    /// The run on the editor's page, without any highlights.
    pub fn overlay(&self, editor: &Editor) -> Option<Overlay> {
        let player = self.player.as_ref()?;
        player.overlay(open_instance(player.model(), editor)?)
    }

    /// The run on the editor's page, for the canvas. A view adds its own highlights in `highlight`.
    pub fn scene<'a>(
        &self,
        editor: &Editor,
        checked: &'a Checked,
        highlight: impl FnOnce(&Player, InstanceIx, &mut Overlay),
    ) -> CanvasOptions<'a> {
        let overlay = self.player.as_ref().and_then(|player| {
            let open = open_instance(player.model(), editor)?;
            let mut overlay = player.overlay(open)?;
            self.explainer.highlight(player, open, &mut overlay);
            highlight(player, open, &mut overlay);
            if let Some(Halt::Fault(fault)) = player.halt()
                && let Site::Element(_, element, _) = fault.site()
            {
                overlay.emphasis.push((element, Emphasis::Error));
            }
            Some(overlay)
        });
        let overlay = overlay.or_else(|| initial_marking(editor, checked));
        CanvasOptions { overlay, ..CanvasOptions::read_only(&checked.diagnostics) }
    }

    /// Acts on what the pointer did on the canvas, and returns the hint.
    pub fn handle_pointer(
        &mut self,
        ui: &Ui,
        canvas: &Canvas,
        editor: &mut Editor,
        shown: &CanvasResponse,
    ) -> String {
        let Some(player) = &mut self.player else { return shown.hint.into() };
        let hovered = shown.hovered.and_then(|e| transition_at(player.model(), editor, e));
        let clicked = shown.clicked.and_then(|e| transition_at(player.model(), editor, e));
        if let Some(t) = clicked {
            match enabled_bindings(player, t) {
                0 => self.explainer.selected = Some(t),
                1 => player.fire(t, None),
                _ => {
                    player.pause();
                    self.picking = Some(t);
                }
            }
            // A click clears the selection, but firing one transition must not end the
            // explanation of another.
            if let Some(selected) = self.explainer.selected {
                select_transition(editor, player.model(), selected);
            }
        }
        let mut pointed_at = hovered.map(|t| Topic::transition(t, true));
        if let Some(t) = self.picking {
            match binding_menu::show(ui, canvas, editor, player, t, clicked.is_some()) {
                Some(topic) => pointed_at = Some(topic),
                None => self.picking = None,
            }
        }
        if pointed_at.is_some() {
            self.explainer.pointed_at = pointed_at;
        }
        if self.explainer.update(player, editor) {
            ui.ctx().request_repaint();
        }
        self.explainer.caption(ui, canvas.camera().viewport, player, editor.net());

        let Some(t) = hovered else { return general_hint(player, editor, shown).into() };
        let count = enabled_bindings(player, t);
        let cursor = if count > 0 { CursorIcon::PointingHand } else { CursorIcon::Default };
        ui.ctx().set_cursor_icon(cursor);
        // The count is the run's, which is ahead of the canvas and the reasons.
        if !player.is_playing() && !player.has_arrived() {
            return "Tokens are on their way.".into();
        }
        let name = player.model().transition_title(editor.net(), t);
        match count {
            0 => format!("{name} cannot fire now. Click to keep the reasons in view."),
            1 => format!("Click to fire {name}."),
            _ => format!("Click to choose which binding of {name} fires."),
        }
    }
}

fn enabled_bindings(player: &Player, t: TransitionIx) -> usize {
    player.snapshot().map_or(0, |snapshot| snapshot.state.choices(t).len())
}

/// The hint while the pointer is not on a transition.
fn general_hint<'a>(player: &Player, editor: &Editor, shown: &'a CanvasResponse) -> &'a str {
    if editor.gesture().is_some() {
        shown.hint
    } else if matches!(shown.hovered, Some(Element::Instance(_))) {
        "Double-click to look inside this instance."
    } else if player.halt().is_some() {
        "Go back to try another way, or reset the run."
    } else if player.snapshot().is_some_and(|snapshot| snapshot.is_in_the_past()) {
        "This is the past: Step and Play follow the run, and firing something else starts a branch."
    } else if player.is_playing() {
        "Space pauses. Nodes can be moved while the net plays."
    } else {
        "Click a green transition to fire it, or another to read why it cannot. S makes one step, \
         and Space plays."
    }
}
