//! The two canvases of a comparison, each under the list that chooses its semantics.

use egui::{Align2, Color32, Rect, Stroke, Ui, UiBuilder, vec2};

use super::Compare;
use crate::app::play::callouts;
use crate::app::theme::{self, colours, size};
use crate::app::widgets::{self, Camera, Choice, paint};
use crate::drawing::{Emphasis, Hue, Picture, Role, elide};
use crate::editor::Editor;
use crate::playback::{Callout, Comparison, Semantics, open_instance, transition_element};

const HEADER: f32 = 44.0;
/// The height of the line that explains the semantics.
const NOTE: f32 = 26.0;
const LIST_WIDTH: f32 = 290.0;
const FITTED_ZOOM: f32 = 1.5;
/// The margin around the net, which leaves room for lists of tokens.
const NET_MARGIN: f32 = 28.0;

pub fn colour(ui: &Ui, side: usize) -> Color32 {
    paint::colour(ui, Role::Token(Hue::nth(side)))
}

pub fn show(ui: &mut Ui, compare: &mut Compare, editor: &Editor) {
    let whole = ui.max_rect();
    ui.painter().rect_filled(whole, 0, paint::colour(ui, Role::Paper));
    let (left, right) = whole.split_left_right_at_fraction(0.5);
    for (side, half) in [left, right].into_iter().enumerate() {
        let (top, viewport) = half.split_top_bottom_at_y(half.top() + HEADER);
        ui.push_id(side, |ui| {
            canvas(ui, viewport, compare, side, editor);
            header(ui, top, compare, side);
        });
    }
    ui.painter().vline(whole.center().x, whole.y_range(), Stroke::new(1.0, colours(ui).border));
}

fn header(ui: &mut Ui, rect: Rect, compare: &mut Compare, side: usize) {
    let painter = ui.painter_at(rect);
    let ink = colour(ui, side);
    painter.rect_filled(rect, 0, colours(ui).surface);
    painter.rect_filled(rect.with_min_y(rect.bottom() - 3.0), 0, ink);
    let inner = rect.shrink2(vec2(size::PADDING.into(), (HEADER - size::CONTROL) / 2.0));
    let list = inner.with_min_x(inner.right() - LIST_WIDTH.min(inner.width() / 2.0));
    let semantics = &mut compare.spec.semantics[side];
    let title = painter.with_clip_rect(rect.with_max_x(list.left() - 4.0));
    title.text(
        inner.left_center(),
        Align2::LEFT_CENTER,
        semantics.name(),
        theme::semibold(22.0),
        ink,
    );
    let choices = Semantics::ALL.map(|each| Choice::new(each, each.name(), each.meaning()));
    let name = ["Left reading", "Right reading"][side];
    let mut ui = ui.new_child(UiBuilder::new().max_rect(list));
    *semantics = widgets::choice(&mut ui, name, semantics, &choices).unwrap_or(*semantics);
}

fn canvas(ui: &Ui, viewport: Rect, compare: &Compare, side: usize, editor: &Editor) -> Option<()> {
    let comparison = compare.comparison()?;
    let (_, geometries) = compare.geometry.as_ref()?;
    let run = &comparison.sides[side];
    let geometry = &geometries[side];
    let open = open_instance(&run.model, editor)?;
    // Both sides share one bounding box, so that each node is in the same spot on either.
    let bounds = geometries[0].bounds()?.union(geometries[1].bounds()?);
    let camera = Camera::showing(
        bounds.grown(NET_MARGIN),
        viewport.with_min_y(viewport.top() + NOTE),
        FITTED_ZOOM,
    );
    let mut overlay = run.overlay(open, compare.clock);
    let divergence_callouts = divergence_callouts(comparison, side, open, compare.clock);
    overlay
        .emphasis
        .extend(divergence_callouts.iter().map(|callout| (callout.element, callout.emphasis)));
    let picture = Picture::new(geometry, &overlay, camera.view());
    paint::picture(ui, &camera, &picture);
    callouts::paint(ui, &camera, geometry, &picture, &divergence_callouts);

    let painter = ui.painter_at(viewport);
    let inner = viewport.shrink2(vec2(size::PADDING.into(), 6.0));
    let note = format!("Step {} · {}", run.state(compare.clock).steps, run.semantics.meaning());
    let note = elide(&note, 15.0, inner.width());
    painter.text(inner.left_top(), Align2::LEFT_TOP, note, theme::regular(15.0), colours(ui).muted);
    Some(())
}

/// Callouts for the transitions in which the runs diverge, shown until the next instant.
fn divergence_callouts(
    comparison: &Comparison,
    side: usize,
    open: crate::engine::InstanceIx,
    clock: f64,
) -> Vec<Callout> {
    let is_now = |time| {
        comparison.has_diverged(clock)
            && comparison.instant_after(time).is_none_or(|next| clock < next)
    };
    let Some(divergence) =
        comparison.divergence.as_ref().filter(|divergence| is_now(divergence.time))
    else {
        return Vec::new();
    };
    let mut divergence_callouts: Vec<Callout> = Vec::new();
    let run = &comparison.sides[side];
    for t in divergence.transitions(side).chain(divergence.transitions(1 - side)) {
        let on = |side| divergence.transitions(side).any(|other| other == t);
        let shared = |side: usize| comparison.sides[side].finishes_at(t, divergence.time);
        let (text, emphasis) = match (on(side), on(1 - side)) {
            (true, true) => ("puts other tokens", Emphasis::Warning),
            (true, false) if shared(1 - side) => ("finishes more often", Emphasis::For),
            (true, false) => ("finishes now", Emphasis::For),
            (false, _) if shared(side) => ("finishes less often", Emphasis::Against),
            (false, _) => ("does not finish", Emphasis::Against),
        };
        let element = transition_element(&run.model, open, t);
        if let Some(element) =
            element.filter(|e| divergence_callouts.iter().all(|callout| callout.element != *e))
        {
            divergence_callouts.push(Callout { element, text: text.into(), emphasis });
        }
    }
    divergence_callouts
}
