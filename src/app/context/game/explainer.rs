//! Explains the transition that the user points at or has selected: why it can or cannot fire.

use std::sync::Arc;

use egui::{Rect, Ui};

use super::why;
use crate::drawing::Overlay;
use crate::editor::Editor;
use crate::engine::{InstanceIx, TransitionIx};
use crate::net::Net;
use crate::playback::{Player, Reasons, SyncedQuery, Topic, transition_at};

#[derive(Default)]
pub struct Explainer {
    query: SyncedQuery<Topic, Reasons>,
    reasons: Option<Arc<Reasons>>,
    /// The index of the case, among those that `reasons` lists, that the canvas shows.
    shown_case: usize,
    /// What is under the pointer or has the keyboard focus, gathered during one frame.
    pub pointed_at: Option<Topic>,
    /// The selected transition, which is explained while nothing is pointed at.
    pub selected: Option<TransitionIx>,
}

impl Explainer {
    /// Requests the reasons for what was pointed at during this frame, or else for the selected
    /// transition. Returns whether the reasons changed.
    pub(super) fn update(&mut self, player: &mut Player, editor: &Editor) -> bool {
        self.selected = editor.selected().and_then(|e| transition_at(player.model(), editor, e));
        let mut topic = self.pointed_at.take();
        // The pointer is ignored during play, since what lies under it keeps changing and the panel
        // would flicker.
        if topic.is_none() || player.is_playing() {
            topic = self.selected.map(|t| Topic::transition(t, false));
        }
        let reasons = match topic {
            Some(topic) if !player.is_fast_forwarding() => {
                self.query.ask(player, topic, Reasons::of)
            }
            _ => {
                self.query.forget();
                None
            }
        };
        let changed = reasons.as_ref().map(Arc::as_ptr) != self.reasons.as_ref().map(Arc::as_ptr);
        if changed {
            self.reasons = reasons;
            self.shown_case = 0;
        }
        changed
    }

    /// Hides the reasons, which do not apply while the canvas shows the middle of a firing.
    pub fn hide(&mut self) {
        self.reasons = None;
        self.pointed_at = None;
    }

    pub(super) fn highlight(&self, player: &Player, open: InstanceIx, overlay: &mut Overlay) {
        let Some(reasons) = &self.reasons else { return };
        let travelling = overlay.moving_tokens.len();
        reasons.highlight(self.shown_case, player.model(), open, overlay);
        // The previewed tokens would be mistaken for those that are really moving.
        if !player.is_settled() {
            overlay.moving_tokens.truncate(travelling);
        }
    }

    /// Writes the reasons for the selected transition at the foot of the canvas.
    pub(super) fn caption(&self, ui: &Ui, viewport: Rect, player: &Player, net: &Net) {
        if let Some(reasons) = &self.reasons
            && self.selected == Some(reasons.explanation.transition)
            && player.halt().is_none()
        {
            why::caption(ui, viewport, reasons, self.shown_case, player.model(), net);
        }
    }

    /// Lists the reasons in `ui`, and returns whether there are any.
    pub fn pane(&mut self, ui: &mut Ui, editor: &mut Editor, player: &Player) -> bool {
        let Some(reasons) = &self.reasons else { return false };
        let closable = self.selected == Some(reasons.explanation.transition);
        if why::pane(ui, reasons, player.model(), editor.net(), closable, &mut self.shown_case) {
            editor.select([]);
        }
        true
    }

    #[cfg(test)]
    pub fn is_awaited(&self) -> bool {
        self.query.is_awaited()
    }
}
