//! Renders a `drawing` picture. It is painted in screen points, so text is sharp at any zoom.

use egui::epaint::{CircleShape, RectShape};
use egui::{Align2, Color32, Mesh, Painter, Rect, Stroke, StrokeKind, Ui, Vec2, vec2};

use super::Camera;
use super::specks::Specks;
use crate::app::theme;
use crate::drawing::{self, Anchor, Palette, Picture, Rgba, Role, Shape};
use crate::editor::GRID;
use crate::net::Point;

/// The least distance between the grid's dots, in screen points.
const DOT_SPACING: f32 = 16.0;
/// Up to this radius in screen points, a ring cannot be told from one disc on another, which takes
/// a tenth of the vertices.
const SPECK: f32 = 4.5;

pub fn colour(ui: &Ui, role: Role) -> Color32 {
    colour_in(palette(ui), role)
}

fn palette(ui: &Ui) -> Palette {
    if ui.visuals().dark_mode { Palette::Dark } else { Palette::Light }
}

fn colour_in(palette: Palette, role: Role) -> Color32 {
    let Rgba([red, green, blue, opacity]) = palette.colour(role);
    Color32::from_rgba_unmultiplied(red, green, blue, opacity)
}

/// Clipped to the camera's viewport.
pub fn picture(ui: &Ui, camera: &Camera, picture: &Picture) {
    shapes(ui, &ui.painter_at(camera.viewport), camera, &picture.shapes);
}

pub fn shapes(ui: &Ui, painter: &Painter, camera: &Camera, shapes: &[Shape]) {
    let painted = Vec::with_capacity(2 * shapes.len());
    let specks = Specks::new(ui.pixels_per_point());
    let mut brush = Brush { painter, camera, palette: palette(ui), painted, specks };
    shapes.iter().for_each(|shape| brush.paint(shape));
    brush.painted.extend(brush.specks.take());
    painter.add(brush.painted);
}

/// Gathers egui's shapes, since handing each over by itself takes a lock.
struct Brush<'a> {
    painter: &'a Painter,
    camera: &'a Camera,
    palette: Palette,
    painted: Vec<egui::Shape>,
    /// What has been painted since the last of those.
    specks: Specks,
}

impl Brush<'_> {
    fn add(&mut self, shape: egui::Shape) {
        self.painted.extend(self.specks.take());
        self.painted.push(shape);
    }

    fn paint(&mut self, shape: &Shape) {
        let (camera, palette, zoom) = (self.camera, self.palette, self.camera.zoom());
        let colour = |role: Role| colour_in(palette, role);
        let fill_of = |fill: &Option<Role>| fill.map_or(Color32::TRANSPARENT, colour);
        let line = |stroke: drawing::Stroke| Stroke::new(stroke.width * zoom, colour(stroke.role));
        let edge = |stroke: &Option<drawing::Stroke>| stroke.map_or(Stroke::NONE, line);
        let path = |points: &[Point]| points.iter().map(|point| camera.on_screen(*point)).collect();
        let painted = match shape {
            Shape::Circle { centre, radius, fill, stroke } => {
                let (center, fill, stroke) =
                    (camera.on_screen(*centre), fill_of(fill), edge(stroke));
                // egui strokes a circle on the outside.
                let radius = radius * zoom - stroke.width / 2.0;
                if radius <= SPECK && fill.is_opaque() && !stroke.is_empty() {
                    let outer = radius + stroke.width;
                    self.add(egui::Shape::circle_filled(center, outer, stroke.color));
                    egui::Shape::circle_filled(center, radius, fill)
                } else {
                    CircleShape { center, radius, fill, stroke }.into()
                }
            }
            Shape::Rect { rect, rounding, fill, stroke } => {
                let (rect, kind) = (camera.rect_on_screen(*rect), StrokeKind::Middle);
                let (rounding, fill, stroke) = (rounding * zoom, fill_of(fill), edge(stroke));
                if self.specks.takes_box(rect, rounding, fill, stroke) {
                    return;
                }
                RectShape::new(rect, rounding, fill, stroke, kind).into()
            }
            Shape::Polygon { points, fill, stroke } => {
                egui::Shape::convex_polygon(path(points), fill_of(fill), edge(stroke))
            }
            Shape::Line { points, stroke } => {
                let on_screen = points.iter().map(|point| camera.on_screen(*point));
                if self.specks.takes_line(on_screen, line(*stroke)) {
                    return;
                }
                egui::Shape::line(path(points), line(*stroke))
            }
            Shape::Ribbon { rungs, fill } => {
                let mut mesh = Mesh::default();
                for point in rungs.as_flattened() {
                    mesh.colored_vertex(camera.on_screen(*point), colour(*fill));
                }
                (2..2 * rungs.len() as u32)
                    .for_each(|last| mesh.add_triangle(last - 2, last - 1, last));
                mesh.into()
            }
            Shape::Text { at, anchor, size, text, role } => {
                let align = match anchor {
                    Anchor::Start => Align2::LEFT_CENTER,
                    Anchor::Middle => Align2::CENTER_CENTER,
                    Anchor::End => Align2::RIGHT_CENTER,
                };
                let font = theme::regular(font_step(size * zoom));
                let galley = self.painter.layout_no_wrap(text.clone(), font, colour(*role));
                let rect = align.anchor_size(camera.on_screen(*at), galley.size());
                egui::Shape::galley(rect.min, galley, colour(*role))
            }
        };
        self.add(painted);
    }
}

/// Each size of a font is rasterised anew, so zooming uses only sixteen to the octave.
fn font_step(size: f32) -> f32 {
    ((size.max(1.0).log2() * 16.0).round() / 16.0).exp2()
}

pub fn grid(ui: &Ui, camera: &Camera) {
    let spacing = GRID * (DOT_SPACING / (GRID * camera.zoom())).log2().ceil().max(0.0).exp2();
    let corner = camera.view().visible.min;
    let first = Point::new((corner.x / spacing).ceil(), (corner.y / spacing).ceil()) * spacing;
    let (first, step) = (camera.on_screen(first), spacing * camera.zoom());
    let (count, colour) = (camera.viewport.size() / step, colour(ui, Role::Grid));
    let pixel = 1.0 / ui.pixels_per_point();
    let dot = Vec2::splat((1.6 / pixel).round() * pixel);
    let mut mesh = Mesh::default();
    for row in 0..=count.y as usize {
        for column in 0..=count.x as usize {
            let centre = first + vec2(column as f32, row as f32) * step;
            let corner = ((centre - dot / 2.0) / pixel).round() * pixel;
            mesh.add_colored_rect(Rect::from_min_size(corner, dot), colour);
        }
    }
    ui.painter_at(camera.viewport).add(mesh);
}
