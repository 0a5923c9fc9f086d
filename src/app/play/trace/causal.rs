//! The causal net of the latest steps, coloured by how each step relates to a chosen one.

use egui::{Stroke, StrokeKind, Ui, UiBuilder, vec2};

use super::{NOTHING_YET, ThrottledQuery, TraceAction, caption, header, placeholder};
use crate::app::widgets::{DiagramClick, DiagramView, paint};
use crate::drawing::diagram::{CausalLayout, Kind};
use crate::engine::Describer;
use crate::playback::Player;
use crate::trace::{CausalNet, Relation};

const MAX_STEPS: usize = 20;
/// The number of moves that are replayed to find those steps.
const REPLAYED_MOVES: u64 = 400;
/// Fewer steps are drawn if they touch more tokens than this.
const MAX_CONDITIONS: usize = 200;

#[derive(Default)]
pub struct CausalView {
    layout: ThrottledQuery<(), Option<CausalLayout>>,
    chosen_step: Option<u64>,
    view: DiagramView,
    /// Whether the diagram fills the window.
    is_enlarged: bool,
}

impl CausalView {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        describer: Describer,
        player: &mut Player,
    ) -> Option<TraceAction> {
        if !self.is_enlarged {
            return self.contents(ui, describer, player);
        }
        let size = ui.ctx().content_rect().size() * 0.9;
        let modal = egui::Modal::new(ui.make_persistent_id("enlarged")).show(ui.ctx(), |ui| {
            let (_, rect) = ui.allocate_space(size);
            self.contents(&mut ui.new_child(UiBuilder::new().max_rect(rect)), describer, player)
        });
        if modal.should_close() || modal.inner.is_some() {
            self.is_enlarged = false;
            self.view = DiagramView::default();
        }
        modal.inner
    }

    fn contents(
        &mut self,
        ui: &mut Ui,
        describer: Describer,
        player: &mut Player,
    ) -> Option<TraceAction> {
        let answer = self.layout.ask(ui, player, (), |run| {
            let history =
                run.token_history(run.moves().saturating_sub(REPLAYED_MOVES)..run.moves());
            let mut nets = (1..=MAX_STEPS).rev().map(|steps| history.causal_net(steps));
            nets.find(|net| net.conditions.len() <= MAX_CONDITIONS).map(CausalLayout::new)
        })?;
        let Some(layout) = &*answer else {
            placeholder(ui, "The last step moved too many different tokens to draw.");
            return None;
        };
        let events = &layout.net.events;
        let (Some(first), Some(last)) = (events.first(), events.last()) else {
            placeholder(ui, NOTHING_YET);
            return None;
        };
        let chosen = events.iter().position(|event| Some(event.step) == self.chosen_step);

        let (mut strip, body) = header(ui);
        if strip.button(if self.is_enlarged { "Close" } else { "Enlarge" }).clicked() {
            self.is_enlarged = !self.is_enlarged;
            self.view = DiagramView::default();
        }
        if self.view.is_moved() && strip.button("Follow").clicked() {
            self.view = DiagramView::default();
        }
        let mut text = match first.step {
            1 => "The run so far.".to_owned(),
            step => format!("Too long to draw whole: steps {step} to {}.", last.step),
        };
        let mut action = None;
        if let Some(chosen) = chosen {
            if strip.button("Go there").clicked() {
                action = Some(TraceAction::Jump(events[chosen].moves));
            }
            legend(&mut strip, &layout.net, chosen);
        } else {
            text += " Click a firing to see what was concurrent. Drag to pan.";
        }
        caption(&mut strip, &text);

        let ui = &mut ui.new_child(UiBuilder::new().max_rect(body.shrink2(vec2(0.0, 2.0))));
        let clicked = match self.view.show(ui, &layout.diagram(describer, chosen), None) {
            None => return action,
            Some(DiagramClick::Node(node)) if Some(node) != chosen => events.get(node),
            Some(_) => None,
        };
        self.chosen_step = clicked.map(|event| event.step);
        ui.ctx().request_repaint();
        action
    }
}

/// Counts the events in each relation to the `chosen` one, beside a swatch of their colour.
fn legend(strip: &mut Ui, net: &CausalNet, chosen: usize) {
    for (relation, name) in [
        (Relation::Concurrent, "Concurrent"),
        (Relation::Effect, "Effects"),
        (Relation::Cause, "Causes"),
    ] {
        let related =
            (0..net.events.len()).filter(|&event| net.relation(event, chosen) == relation);
        strip.label(format!("{name}: {}", related.count()));
        let (_, rect) = strip.allocate_space(vec2(20.0, 14.0));
        let roles = Kind::Event(Some(relation)).roles();
        let [fill, border, _] = roles.map(|role| paint::colour(strip, role));
        strip.painter().rect(rect, 4, fill, Stroke::new(1.5, border), StrokeKind::Inside);
    }
}
