//! Paints a division over the net: a tint and a number for each part, and dashes on the borders.

use std::f32::consts::TAU;

use egui::{Align2, Color32, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, Ui, Vec2, vec2};

use super::division::{Division, LISTED};
use crate::app::canvas::{Camera, paint};
use crate::app::theme;
use crate::drawing::{Geometry, Hue, Outline, Role, Vector};
use crate::engine::PartIx;

/// In net units. The tint reaches beyond a node, or a black bar would show none.
const TINT_REACH: f32 = 4.0;
const BORDER_REACH: f32 = 4.5;
/// Below this zoom the tags would hide the nodes.
const TAG_ZOOM: f32 = 0.34;

impl Division {
    pub fn paint(&self, ui: &Ui, camera: &Camera, geometry: &Geometry) {
        let (painter, zoom) = (&ui.painter_at(camera.viewport), camera.zoom());
        let near = camera.view().visible.grown(40.0);
        let outlined =
            self.members.iter().filter_map(|it| Some((it, geometry.outline(it.element)?)));
        let seen: Vec<_> = outlined.filter(|(_, edge)| near.intersects(edge.bounds())).collect();
        for (member, outline) in &seen {
            let tinted = outline.grown(TINT_REACH);
            let (rect, stripes) =
                (camera.rect_on_screen(tinted.bounds()), member.parts.len().min(LISTED + 1));
            for (index, &part) in member.parts.iter().take(stripes).enumerate() {
                let width = rect.width() / stripes as f32;
                let left = rect.left() + width * index as f32;
                let stripe = Rect::from_x_y_ranges(left..=left + width, rect.y_range());
                let clip = if stripes == 1 { camera.viewport } else { stripe };
                tint(&painter.with_clip_rect(clip), camera, tinted, wash(ui, part));
            }
            if member.is_border {
                let edge = outline.grown(BORDER_REACH);
                dashes(ui, painter, &around(camera, edge), zoom.clamp(0.6, 1.5));
            }
        }
        // Each size of a font is rasterised anew.
        let size = (10.0 * zoom).clamp(9.0, 13.0).round();
        for (member, outline) in seen.iter().filter(|_| zoom >= TAG_ZOOM) {
            let rect = camera.rect_on_screen(outline.bounds());
            let inset =
                if matches!(outline, Outline::Circle { .. }) { rect.width() * 0.12 } else { 0.0 };
            let rect = rect.shrink(inset + 3.0);
            let label = geometry.label_rect(member.element);
            let corner = match label.is_some_and(|label| label.max.y <= outline.bounds().min.y) {
                true => (Align2::RIGHT_TOP, rect.left_bottom()),
                false => (Align2::RIGHT_BOTTOM, rect.left_top()),
            };
            let part = member.parts.first().copied().filter(|_| member.parts.len() == 1);
            tag(ui, painter, corner, &member.tag, size, part);
        }
    }
}

fn wash(ui: &Ui, part: PartIx) -> Color32 {
    paint::colour(ui, Role::Band(Hue::nth(part.get())))
}

fn tint(painter: &Painter, camera: &Camera, outline: Outline, colour: Color32) {
    let (rect, zoom) = (camera.rect_on_screen(outline.bounds()), camera.zoom());
    match outline {
        Outline::Circle { .. } => painter.circle_filled(rect.center(), rect.width() / 2.0, colour),
        Outline::Box { facing, .. } if facing.x * facing.y == 0.0 => {
            painter.rect_filled(rect, (TINT_REACH + 3.0) * zoom, colour)
        }
        Outline::Box { .. } => {
            let corners = around(camera, outline)[1..].to_vec();
            painter.add(Shape::convex_polygon(corners, colour, Stroke::NONE))
        }
    };
}

/// A closed line on the screen.
fn around(camera: &Camera, outline: Outline) -> Vec<Pos2> {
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

/// Along a closed line, on which a whole number of dashes is fitted.
pub fn dashes(ui: &Ui, painter: &Painter, line: &[Pos2], scale: f32) {
    let length: f32 = line.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
    let period = (length / (length / (9.0 * scale)).round().max(1.0)).max(1.0);
    let stroke = Stroke::new(1.6 * scale, paint::colour(ui, Role::Ink));
    painter.extend(Shape::dashed_line(line, stroke, period * 0.6, period * 0.4));
}

/// In its part's colour, or grey for several parts.
pub fn tag(
    ui: &Ui,
    painter: &Painter,
    (anchor, at): (Align2, Pos2),
    text: &str,
    size: f32,
    part: Option<PartIx>,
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
