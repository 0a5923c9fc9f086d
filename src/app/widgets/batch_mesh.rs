//! Batches shapes into one mesh. A large net seen from afar is all hairlines and tiny boxes, which are
//! triangulated here, since the corners, joins and soft edges that egui would work out for each cannot be seen.

use egui::epaint::{Vertex, WHITE_UV};
use egui::{Color32, Mesh, Pos2, Rect, Shape, Stroke, Vec2};

/// The widest hairline, in points.
const MAX_HAIRLINE_WIDTH: f32 = 0.75;
/// A hairline skips corners that are less than this many points apart, unless it turns there by more
/// than the angle whose cosine is `STRAIGHT_COSINE`.
const MIN_CORNER_DISTANCE: f32 = 5.0;
const STRAIGHT_COSINE: f32 = 0.97;
/// The longest side of a tiny box, and the largest radius of its corners, in points.
const MAX_BOX_SIDE: f32 = 8.0;
const MAX_BOX_ROUNDING: f32 = 1.25;

pub struct BatchMesh {
    mesh: Mesh,
    /// The number of pixels in one screen point.
    density: f32,
    /// A reused buffer for the corners of the line being added.
    corners: Vec<Pos2>,
}

impl BatchMesh {
    pub fn new(pixels_per_point: f32) -> Self {
        Self { mesh: Mesh::default(), density: pixels_per_point, corners: Vec::new() }
    }

    /// Takes the mesh built so far, unless it is empty.
    pub fn take(&mut self) -> Option<Shape> {
        (!self.mesh.is_empty()).then(|| std::mem::take(&mut self.mesh).into())
    }

    /// Returns the mesh, so that egui's tessellator can add other shapes in order.
    pub fn mesh(&mut self) -> &mut Mesh {
        &mut self.mesh
    }

    /// Adds a line as a ridge that fades to either side. Returns false if it is not a hairline.
    pub fn try_add_line(&mut self, points: impl Iterator<Item = Pos2>, stroke: Stroke) -> bool {
        if stroke.width > MAX_HAIRLINE_WIDTH {
            return false;
        }
        self.simplify(points);
        let half_width = stroke.width.max(1.0 / self.density);
        let centre_colour = stroke.color.gamma_multiply(stroke.width / half_width);
        let clear = Color32::TRANSPARENT;
        for (index, &at) in self.corners.iter().enumerate() {
            let before = self.corners[index.saturating_sub(1)];
            let after = self.corners.get(index + 1).copied().unwrap_or(at);
            let heading = unit(at - before) + unit(after - at);
            let side = unit(heading).rot90() * half_width;
            let first = self.mesh.vertices.len() as u32;
            let across = [(at + side, clear), (at, centre_colour), (at - side, clear)];
            self.mesh.vertices.extend(across.map(|(pos, color)| vertex(pos, color)));
            if index > 0 {
                let triangles = [0, 1, 3, 1, 3, 4, 1, 2, 4, 2, 4, 5];
                self.mesh.indices.extend(triangles.map(|corner| first - 3 + corner));
            }
        }
        true
    }

    fn simplify(&mut self, points: impl Iterator<Item = Pos2>) {
        self.corners.clear();
        for point in points {
            if let [.., kept, corner] = self.corners[..]
                && kept.distance_sq(corner) < MIN_CORNER_DISTANCE * MIN_CORNER_DISTANCE
                && unit(corner - kept).dot(unit(point - corner)) > STRAIGHT_COSINE
            {
                self.corners.pop();
            }
            self.corners.push(point);
        }
    }

    /// Adds a box in whole pixels, so that equal boxes look alike wherever they lie. Returns false if
    /// it is not tiny.
    pub fn try_add_box(
        &mut self,
        rect: Rect,
        rounding: f32,
        fill: Color32,
        stroke: Stroke,
    ) -> bool {
        let tiny = rect.width() <= MAX_BOX_SIDE
            && rect.height() <= MAX_BOX_SIDE
            && rounding <= MAX_BOX_ROUNDING;
        if !tiny || stroke.width > MAX_HAIRLINE_WIDTH {
            return false;
        }
        let wanted = (rect.size() + Vec2::splat(stroke.width)) * self.density;
        let size = Vec2::new(round(wanted.x).max(1.0), round(wanted.y).max(1.0));
        let corner = rect.center() * self.density - size / 2.0;
        let outer = Rect::from_min_size(Pos2::new(round(corner.x), round(corner.y)), size);
        if stroke.is_empty() {
            self.add_rect(outer, fill.gamma_multiply(wanted.min_elem().clamp(0.0, 1.0)));
            return true;
        }
        let border = round(stroke.width * self.density).max(1.0);
        let edge = stroke.color.gamma_multiply((stroke.width * self.density / border).min(1.0));
        let inner = outer.shrink(border);
        if !inner.is_positive() {
            self.add_rect(outer, fill.blend(edge));
        } else if fill.is_opaque() {
            self.add_rect(outer, fill.blend(edge));
            self.add_rect(inner, fill);
        } else {
            self.add_rect(outer, fill);
            self.add_border(outer, inner, edge);
        }
        true
    }

    fn add_rect(&mut self, pixels: Rect, colour: Color32) {
        if colour != Color32::TRANSPARENT {
            let first = self.add_corners(pixels, colour);
            self.mesh.indices.extend([0, 1, 2, 0, 2, 3].map(|corner| first + corner));
        }
    }

    fn add_border(&mut self, outer: Rect, inner: Rect, colour: Color32) {
        let (outer, inner) = (self.add_corners(outer, colour), self.add_corners(inner, colour));
        for (a, b) in [(0, 1), (1, 2), (2, 3), (3, 0)] {
            let triangles = [outer + a, outer + b, inner + b, outer + a, inner + b, inner + a];
            self.mesh.indices.extend(triangles);
        }
    }

    /// Adds the four corners as vertices, and returns the index of the first.
    fn add_corners(&mut self, pixels: Rect, colour: Color32) -> u32 {
        let first = self.mesh.vertices.len() as u32;
        let rect = pixels / self.density;
        let corners = [rect.left_top(), rect.right_top(), rect.right_bottom(), rect.left_bottom()];
        self.mesh.vertices.extend(corners.map(|pos| vertex(pos, colour)));
        first
    }
}

fn vertex(pos: Pos2, color: Color32) -> Vertex {
    Vertex { pos, uv: WHITE_UV, color }
}

/// Returns the unit vector. Unlike `normalized`, it spends no time on guarding against overflow.
fn unit(vector: Vec2) -> Vec2 {
    vector * (1.0 / vector.length_sq().sqrt().max(1e-6))
}

/// Rounds a value that is not negative. `f32::round` is a slow library call on most PCs.
fn round(value: f32) -> f32 {
    (value + 0.5) as i32 as f32
}

#[cfg(test)]
mod tests {
    use egui::{pos2, vec2};

    use super::*;

    /// The opacity of the mesh, integrated over the screen.
    fn ink(mesh: &Mesh) -> f32 {
        let of_triangle = |triangle: [u32; 3]| {
            let [a, b, c] = triangle.map(|index| mesh.vertices[index as usize]);
            let area = (b.pos - a.pos).dot((c.pos - a.pos).rot90()).abs() / 2.0;
            area * [a, b, c].iter().map(|v| f32::from(v.color.a()) / 255.0).sum::<f32>() / 3.0
        };
        mesh.triangles().map(of_triangle).sum()
    }

    #[test]
    fn a_hairline_has_the_ink_of_its_width_and_length_on_any_screen() {
        let quarter = (0..=14u8).map(|step| {
            Pos2::ZERO + Vec2::angled(f32::from(step) / 14.0 * std::f32::consts::FRAC_PI_2) * 20.0
        });
        for density in [1.0, 1.5, 2.0] {
            let mut batch = BatchMesh::new(density);
            assert!(batch.try_add_line(quarter.clone(), Stroke::new(0.7, Color32::BLACK)));
            let expected = 0.7 * 20.0 * std::f32::consts::FRAC_PI_2;
            assert!((ink(&batch.mesh) / expected - 1.0).abs() < 0.02, "at {density}");
            assert!(batch.corners.len() < 10);
        }
    }

    #[test]
    fn a_hairline_keeps_its_sharp_corners() {
        let (mut batch, corners) =
            (BatchMesh::new(1.0), [pos2(0.0, 0.0), pos2(3.0, 0.0), pos2(3.0, 40.0)]);
        batch.try_add_line(corners.into_iter(), Stroke::new(0.7, Color32::BLACK));
        assert_eq!(batch.corners, corners);
    }

    #[test]
    fn equal_boxes_cover_equally_many_pixels_wherever_they_lie() {
        for tenth in 0..10u8 {
            let mut batch = BatchMesh::new(2.0);
            let centre = pos2(50.0, 50.0) + Vec2::splat(f32::from(tenth) / 10.0);
            let rect = Rect::from_center_size(centre, vec2(2.2, 3.4));
            assert!(batch.try_add_box(rect, 0.0, Color32::BLACK, Stroke::NONE));
            assert_eq!(ink(&batch.mesh) * 4.0, 4.0 * 7.0);
        }
    }
}
