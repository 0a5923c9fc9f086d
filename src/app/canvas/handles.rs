//! The handles on the selected element, and the smart guides of a drag.

use egui::{Painter, Rect, Shape, Stroke, StrokeKind, Ui, Vec2};

use crate::app::theme::colours;
use crate::app::widgets::Camera;
use crate::drawing::PLACE_RADIUS;
use crate::editor::{Editor, Gesture, Guide, Handle};

pub fn show(ui: &Ui, painter: &Painter, camera: &Camera, editor: &Editor) {
    let colours = colours(ui);
    let stroke = Stroke::new(1.5, colours.accent);
    match editor.gesture() {
        Some(Gesture::Reconnect { towards, loose: Some(end), .. }) => {
            let line = [towards, end].map(|point| camera.on_screen(point));
            painter.extend(Shape::dashed_line(&line, stroke, 6.0, 4.0));
            painter.circle_filled(line[1], 4.5, colours.accent);
        }
        None | Some(Gesture::Resize { .. } | Gesture::Reconnect { .. }) => {
            for (grip, at) in editor.handles() {
                let rounding = if matches!(grip, Handle::End { .. }) { 5 } else { 2 };
                let rect = Rect::from_center_size(camera.on_screen(at), Vec2::splat(9.0));
                painter.rect(rect, rounding, colours.surface, stroke, StrokeKind::Middle);
            }
        }
        Some(_) => editor.guides().into_iter().for_each(|each| guide(ui, painter, camera, each)),
    }
}

fn guide(ui: &Ui, painter: &Painter, camera: &Camera, guide: Guide) {
    let (Guide::Line(from, to) | Guide::Gap(from, to)) = guide;
    let (from, to) = (camera.on_screen(from), camera.on_screen(to));
    let heading = (to - from).normalized();
    let radius = PLACE_RADIUS * camera.zoom();
    let stroke = Stroke::new(1.0, colours(ui).accent);
    if let Guide::Line(..) = guide {
        let beyond = heading * (radius + 14.0);
        // The line is cut at the viewport, since a long one would have too many dashes.
        let line = [from - beyond, to + beyond].map(|end| camera.viewport.clamp(end));
        return painter.extend(Shape::dashed_line(&line, stroke, 4.0, 4.0));
    }
    // A gap is shown as a dimension line beside the row, so that no arc hides it.
    let offset = heading.rot90() * (radius + 10.0);
    let tick = heading.rot90() * 4.0;
    let ends = [from + offset, to + offset];
    painter.line_segment(ends, stroke);
    for end in ends {
        painter.line_segment([end - tick, end + tick], stroke);
    }
}
