//! Renders a `drawing` picture. It is painted in screen points, so text is sharp at any zoom.

use egui::epaint::{CircleShape, FontsView, PathShape, RectShape, Tessellator};
use egui::{
    Align2, Color32, FontId, Mesh, Painter, Pos2, Rect, Stroke, StrokeKind, Ui, Vec2, vec2,
};

use super::Camera;
use super::batch_mesh::BatchMesh;
use crate::app::theme;
use crate::drawing::{self, Anchor, Palette, Picture, Rgba, Role, Shape};
use crate::editor::GRID;
use crate::net::Point;

/// The least distance between the grid's dots, in screen points.
const DOT_SPACING: f32 = 16.0;
/// Up to this radius in screen points, a ring cannot be told from one disc on another, which takes
/// a tenth of the vertices.
const TINY_RADIUS: f32 = 4.5;

pub fn colour(ui: &Ui, role: Role) -> Color32 {
    colour_in(palette(ui), role)
}

pub fn palette(ui: &Ui) -> Palette {
    if ui.visuals().dark_mode { Palette::Dark } else { Palette::Light }
}

fn colour_in(palette: Palette, role: Role) -> Color32 {
    let Rgba([red, green, blue, opacity]) = palette.colour(role);
    Color32::from_rgba_unmultiplied(red, green, blue, opacity)
}

/// Paints a picture, clipped to the camera's viewport.
pub fn picture(ui: &Ui, camera: &Camera, picture: &Picture) {
    shapes(ui, &ui.painter_at(camera.viewport), camera, &picture.shapes);
}

pub fn shapes(ui: &Ui, painter: &Painter, camera: &Camera, shapes: &[Shape]) {
    Painting::new(ui, camera, shapes).show(painter);
}

/// Shapes made ready for the screen, which can be shown frame after frame.
#[derive(Default)]
pub struct Painting(Vec<Primitive>);

/// Text is kept as a string, so that nothing points into the font atlas, which egui may rebuild at any frame.
enum Primitive {
    Shape(egui::Shape),
    Text { at: Pos2, align: Align2, font: FontId, text: String, colour: Color32 },
}

impl Painting {
    pub fn new(ui: &Ui, camera: &Camera, shapes: &[Shape]) -> Self {
        let density = ui.pixels_per_point();
        let options = ui.ctx().tessellation_options(|options| *options);
        let mut renderer = Renderer {
            camera,
            palette: palette(ui),
            primitives: Vec::with_capacity(shapes.len()),
            batch: BatchMesh::new(density),
            tessellator: Tessellator::new(density, options, [1, 1], Vec::new()),
        };
        shapes.iter().for_each(|shape| renderer.paint(shape));
        renderer.primitives.extend(renderer.batch.take().map(Primitive::Shape));
        Self(renderer.primitives)
    }

    pub fn show(&self, painter: &Painter) {
        let shape = |primitive: &Primitive, fonts: &mut FontsView| match primitive {
            Primitive::Shape(shape) => shape.clone(),
            Primitive::Text { at, align, font, text, colour } => {
                let galley = fonts.layout_no_wrap(text.clone(), font.clone(), *colour);
                egui::Shape::galley(align.anchor_size(*at, galley.size()).min, galley, *colour)
            }
        };
        // The shapes are laid out and added together, since each of those calls takes a lock.
        let shapes: Vec<_> =
            painter.fonts_mut(|fonts| self.0.iter().map(|m| shape(m, fonts)).collect());
        painter.add(shapes);
    }
}

struct Renderer<'a> {
    camera: &'a Camera,
    palette: Palette,
    primitives: Vec<Primitive>,
    /// What has been painted since the last primitive.
    batch: BatchMesh,
    /// Adds all but text and discs to the batch, so that a kept layer is tessellated only once.
    tessellator: Tessellator,
}

impl Renderer<'_> {
    fn push(&mut self, primitive: Primitive) {
        if let Some(batch) = self.batch.take() {
            self.primitives.push(Primitive::Shape(batch));
        }
        self.primitives.push(primitive);
    }

    fn add(&mut self, shape: egui::Shape) {
        self.push(Primitive::Shape(shape));
    }

    fn add_path(&mut self, path: PathShape) {
        self.tessellator.tessellate_path(&path, self.batch.mesh());
    }

    fn paint(&mut self, shape: &Shape) {
        let camera = self.camera;
        let palette = self.palette;
        let zoom = camera.zoom();
        let colour = |role: Role| colour_in(palette, role);
        let fill_of = |fill: &Option<Role>| fill.map_or(Color32::TRANSPARENT, colour);
        let line = |stroke: drawing::Stroke| Stroke::new(stroke.width * zoom, colour(stroke.role));
        let edge = |stroke: &Option<drawing::Stroke>| stroke.map_or(Stroke::NONE, line);
        let path = |points: &[Point]| points.iter().map(|point| camera.on_screen(*point)).collect();
        let painted = match shape {
            Shape::Circle { centre, radius, fill, stroke } => {
                let center = camera.on_screen(*centre);
                let fill = fill_of(fill);
                let stroke = edge(stroke);
                // egui strokes a circle on the outside.
                let radius = radius * zoom - stroke.width / 2.0;
                if radius <= TINY_RADIUS && fill.is_opaque() && !stroke.is_empty() {
                    let outer = radius + stroke.width;
                    self.add(egui::Shape::circle_filled(center, outer, stroke.color));
                    egui::Shape::circle_filled(center, radius, fill)
                } else if stroke.is_empty() {
                    egui::Shape::circle_filled(center, radius, fill)
                } else {
                    let ring = CircleShape { center, radius, fill, stroke };
                    return self.tessellator.tessellate_circle(ring, self.batch.mesh());
                }
            }
            Shape::Rect { rect, rounding, fill, stroke } => {
                let rect = camera.rect_on_screen(*rect);
                let rounding = rounding * zoom;
                let fill = fill_of(fill);
                let stroke = edge(stroke);
                if !self.batch.try_add_box(rect, rounding, fill, stroke) {
                    let shape = RectShape::new(rect, rounding, fill, stroke, StrokeKind::Middle);
                    self.tessellator.tessellate_rect(&shape, self.batch.mesh());
                }
                return;
            }
            Shape::Polygon { points, fill, stroke } => {
                let polygon = PathShape::convex_polygon(path(points), fill_of(fill), edge(stroke));
                return self.add_path(polygon);
            }
            Shape::Line { points, stroke } => {
                let on_screen = points.iter().map(|point| camera.on_screen(*point));
                if !self.batch.try_add_line(on_screen, line(*stroke)) {
                    self.add_path(PathShape::line(path(points), line(*stroke)));
                }
                return;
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
                let at = camera.on_screen(*at);
                return self.push(Primitive::Text {
                    at,
                    align,
                    font,
                    text: text.clone(),
                    colour: colour(*role),
                });
            }
        };
        self.add(painted);
    }
}

/// Each size of a font is rasterised anew, so zooming uses only sixteen sizes for each doubling.
fn font_step(size: f32) -> f32 {
    ((size.max(1.0).log2() * 16.0).round() / 16.0).exp2()
}

/// Paints the dots of the editor's grid.
pub fn grid(ui: &Ui, camera: &Camera) {
    let spacing = GRID * (DOT_SPACING / (GRID * camera.zoom())).log2().ceil().max(0.0).exp2();
    let corner = camera.view().visible.min;
    let first = Point::new((corner.x / spacing).ceil(), (corner.y / spacing).ceil()) * spacing;
    let first = camera.on_screen(first);
    let step = spacing * camera.zoom();
    let count = camera.viewport.size() / step;
    let colour = colour(ui, Role::Grid);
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
