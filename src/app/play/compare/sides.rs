//! The two canvases, each under the list that chooses its reading.

use egui::{Align2, Color32, Rect, Stroke, Ui, UiBuilder, vec2};

use super::Compare;
use crate::app::play::callouts;
use crate::app::theme::{self, colours, size};
use crate::app::widgets::{self, Camera, Choice, paint};
use crate::drawing::{Emphasis, Hue, Picture, Role, elide};
use crate::editor::Editor;
use crate::playback::{Callout, Comparison, Reading, open_instance, transition_element};

const HEADER: f32 = 44.0;
/// For the line that says what the reading means.
const NOTE: f32 = 26.0;
const LIST_WIDTH: f32 = 290.0;
const FITTED_ZOOM: f32 = 1.5;
/// Round the net, for lists of tokens.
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
    let (painter, ink) = (ui.painter_at(rect), colour(ui, side));
    painter.rect_filled(rect, 0, colours(ui).surface);
    painter.rect_filled(rect.with_min_y(rect.bottom() - 3.0), 0, ink);
    let inner = rect.shrink2(vec2(size::PADDING.into(), (HEADER - size::CONTROL) / 2.0));
    let list = inner.with_min_x(inner.right() - LIST_WIDTH.min(inner.width() / 2.0));
    let reading = &mut compare.question.readings[side];
    let title = painter.with_clip_rect(rect.with_max_x(list.left() - 4.0));
    title.text(
        inner.left_center(),
        Align2::LEFT_CENTER,
        reading.name(),
        theme::semibold(22.0),
        ink,
    );
    let choices = Reading::ALL.map(|each| Choice::new(each, each.name(), each.meaning()));
    let name = ["Left reading", "Right reading"][side];
    let mut ui = ui.new_child(UiBuilder::new().max_rect(list));
    *reading = widgets::choice(&mut ui, name, reading, &choices).unwrap_or(*reading);
}

fn canvas(ui: &Ui, viewport: Rect, compare: &Compare, side: usize, editor: &Editor) -> Option<()> {
    let (comparison, (_, geometries)) = (compare.comparison()?, compare.geometry.as_ref()?);
    let (run, geometry) = (&comparison.sides[side], &geometries[side]);
    let open = open_instance(&run.model, editor)?;
    // One frame for both, so that each node is in the same spot on either side.
    let bounds = geometries[0].bounds()?.union(geometries[1].bounds()?);
    let camera = Camera::showing(
        bounds.grown(NET_MARGIN),
        viewport.with_min_y(viewport.top() + NOTE),
        FITTED_ZOOM,
    );
    let mut overlay = run.overlay(open, compare.clock);
    let marks = marks(comparison, side, open, compare.clock);
    overlay.emphasis.extend(marks.iter().map(|mark| (mark.element, mark.emphasis)));
    let picture = Picture::new(geometry, &overlay, camera.view());
    paint::picture(ui, &camera, &picture);
    callouts::paint(ui, &camera, geometry, &picture, &marks);

    let (painter, inner) =
        (ui.painter_at(viewport), viewport.shrink2(vec2(size::PADDING.into(), 6.0)));
    let note = format!("Step {} · {}", run.state(compare.clock).steps, run.reading.meaning());
    let note = elide(&note, 15.0, inner.width());
    painter.text(inner.left_top(), Align2::LEFT_TOP, note, theme::regular(15.0), colours(ui).muted);
    Some(())
}

/// Marks the transitions in which the runs part, until the next instant.
fn marks(
    comparison: &Comparison,
    side: usize,
    open: crate::engine::InstanceIx,
    clock: f64,
) -> Vec<Callout> {
    let is_now = |time| {
        comparison.has_parted(clock)
            && comparison.instant_after(time).is_none_or(|next| clock < next)
    };
    let Some(parting) = comparison.parting.as_ref().filter(|parting| is_now(parting.time)) else {
        return Vec::new();
    };
    let mut marks: Vec<Callout> = Vec::new();
    let run = &comparison.sides[side];
    for t in parting.transitions(side).chain(parting.transitions(1 - side)) {
        let on = |side| parting.transitions(side).any(|other| other == t);
        let shared = |side: usize| comparison.sides[side].finishes_at(t, parting.time);
        let (text, emphasis) = match (on(side), on(1 - side)) {
            (true, true) => ("puts other tokens", Emphasis::Warning),
            (true, false) if shared(1 - side) => ("finishes more often", Emphasis::For),
            (true, false) => ("finishes now", Emphasis::For),
            (false, _) if shared(side) => ("finishes less often", Emphasis::Against),
            (false, _) => ("does not finish", Emphasis::Against),
        };
        let element = transition_element(&run.model, open, t);
        if let Some(element) = element.filter(|e| marks.iter().all(|mark| mark.element != *e)) {
            marks.push(Callout { element, text: text.into(), emphasis });
        }
    }
    marks
}
