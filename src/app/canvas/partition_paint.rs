//! Paints the partition over the net: a tint and a number for each part, and dashes on the borders.

use std::f32::consts::TAU;

use egui::{Align2, Color32, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, Ui, Vec2, vec2};

use super::partition::{MAX_LISTED, PartitionOverlay};
use crate::app::canvas::{Camera, paint};
use crate::app::theme;
use crate::drawing::{Geometry, Hue, Outline, Role, Vector};
use crate::engine::PartitionIx;

/// How far the tint extends beyond a node, in net units. Without it a black bar would show none.
const TINT_MARGIN: f32 = 4.0;
const BORDER_MARGIN: f32 = 4.5;
/// Below this zoom the tags would hide the nodes.
const MIN_TAG_ZOOM: f32 = 0.34;

impl PartitionOverlay {
    pub fn paint(&self, ui: &Ui, camera: &Camera, geometry: &Geometry) {
        let (painter, zoom) = (&ui.painter_at(camera.viewport), camera.zoom());
        let near = camera.view().visible.grown(40.0);
        let outlined = self.nodes.iter().filter_map(|it| Some((it, geometry.outline(it.element)?)));
        let shown: Vec<_> = outlined.filter(|(_, edge)| near.intersects(edge.bounds())).collect();
        for (node, outline) in &shown {
            let tinted = outline.grown(TINT_MARGIN);
            let (rect, stripes) =
                (camera.rect_on_screen(tinted.bounds()), node.parts.len().min(MAX_LISTED + 1));
            for (index, &part) in node.parts.iter().take(stripes).enumerate() {
                let width = rect.width() / stripes as f32;
                let left = rect.left() + width * index as f32;
                let stripe = Rect::from_x_y_ranges(left..=left + width, rect.y_range());
                let clip = if stripes == 1 { camera.viewport } else { stripe };
                tint(&painter.with_clip_rect(clip), camera, tinted, tint_colour(ui, part));
            }
            if node.is_border {
                let edge = outline.grown(BORDER_MARGIN);
                dashes(ui, painter, &outline_points(camera, edge), zoom.clamp(0.6, 1.5));
            }
        }
        // The size is rounded, since each size of a font is rasterised anew.
        let size = (10.0 * zoom).clamp(9.0, 13.0).round();
        for (node, outline) in shown.iter().filter(|_| zoom >= MIN_TAG_ZOOM) {
            let rect = camera.rect_on_screen(outline.bounds());
            let inset =
                if matches!(outline, Outline::Circle { .. }) { rect.width() * 0.12 } else { 0.0 };
            let rect = rect.shrink(inset + 3.0);
            let label = geometry.label_rect(node.element);
            let corner = if label.is_some_and(|label| label.max.y <= outline.bounds().min.y) {
                (Align2::RIGHT_TOP, rect.left_bottom())
            } else {
                (Align2::RIGHT_BOTTOM, rect.left_top())
            };
            let part = if node.parts.len() == 1 { node.parts.first().copied() } else { None };
            tag(ui, painter, corner, &node.tag, size, part);
        }
    }
}

fn tint_colour(ui: &Ui, part: PartitionIx) -> Color32 {
    paint::colour(ui, Role::Band(Hue::nth(part.get())))
}

fn tint(painter: &Painter, camera: &Camera, outline: Outline, colour: Color32) {
    let (rect, zoom) = (camera.rect_on_screen(outline.bounds()), camera.zoom());
    match outline {
        Outline::Circle { .. } => painter.circle_filled(rect.center(), rect.width() / 2.0, colour),
        Outline::Box { facing, .. } if facing.x * facing.y == 0.0 => {
            painter.rect_filled(rect, (TINT_MARGIN + 3.0) * zoom, colour)
        }
        Outline::Box { .. } => {
            let corners = outline_points(camera, outline)[1..].to_vec();
            painter.add(Shape::convex_polygon(corners, colour, Stroke::NONE))
        }
    };
}

/// Returns the outline as a closed polyline in screen coordinates.
fn outline_points(camera: &Camera, outline: Outline) -> Vec<Pos2> {
    match outline {
        Outline::Circle { centre, radius } => {
            ring(camera.on_screen(centre), radius * camera.zoom())
        }
        Outline::Box { centre, half, facing } => {
            let corner = |(x, y): (f32, f32)| {
                centre + facing * (half.x * x) + facing.normal() * (half.y * y)
            };
            let signs = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0)];
            signs.map(|signs| camera.on_screen(corner(signs))).to_vec()
        }
    }
}

pub fn ring(centre: Pos2, radius: f32) -> Vec<Pos2> {
    (0..=40).map(|i| centre + Vec2::angled(TAU * i as f32 / 40.0) * radius).collect()
}

/// Paints a closed polyline with a whole number of dashes.
pub fn dashes(ui: &Ui, painter: &Painter, line: &[Pos2], scale: f32) {
    let length: f32 = line.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
    let period = (length / (length / (9.0 * scale)).round().max(1.0)).max(1.0);
    let stroke = Stroke::new(1.6 * scale, paint::colour(ui, Role::Ink));
    painter.extend(Shape::dashed_line(line, stroke, period * 0.6, period * 0.4));
}

/// Paints a tag in its part's colour, or in grey for several parts.
pub fn tag(
    ui: &Ui,
    painter: &Painter,
    (anchor, at): (Align2, Pos2),
    text: &str,
    size: f32,
    part: Option<PartitionIx>,
) {
    let (fill, edge) = match part.map(|part| Hue::nth(part.get())) {
        Some(hue) => (Role::TokenTint(hue), Role::Token(hue)),
        None => (Role::PlaceFill, Role::Detail),
    };
    let [fill, edge, ink] = [fill, edge, Role::Ink].map(|role| paint::colour(ui, role));
    let (text, height) =
        (painter.layout_no_wrap(text.into(), theme::semibold(size), ink), size + 5.0);
    let rect = anchor.anchor_size(at, vec2((text.size().x + 8.0).max(height), height));
    painter.rect(rect, 4, fill, (1.2, edge), StrokeKind::Inside);
    painter.galley(rect.center() - text.size() / 2.0, text, ink);
}
