//! Hairlines and tiny boxes, which make up a large net seen whole. They go straight into a mesh,
//! since the corners, joins and soft edges that egui would work out for each cannot be seen.

use egui::epaint::{Vertex, WHITE_UV};
use egui::{Color32, Mesh, Pos2, Rect, Shape, Stroke, Vec2};

/// The widest hairline, in points.
const HAIR: f32 = 0.75;
/// A hairline passes over corners that are less than this many points apart, unless it turns by
/// more than the angle with this cosine.
const STRIDE: f32 = 5.0;
const GENTLE: f32 = 0.97;
/// The longest side of a tiny box, and the largest radius of its corners, in points.
const SIDE: f32 = 8.0;
const ROUNDING: f32 = 1.25;

pub struct Specks {
    mesh: Mesh,
    /// Pixels to a point.
    density: f32,
    /// Of the line in hand.
    corners: Vec<Pos2>,
}

impl Specks {
    pub fn new(pixels_per_point: f32) -> Self {
        Self { mesh: Mesh::default(), density: pixels_per_point, corners: Vec::new() }
    }

    /// Those gathered so far, if there are any.
    pub fn take(&mut self) -> Option<Shape> {
        (!self.mesh.is_empty()).then(|| std::mem::take(&mut self.mesh).into())
    }

    /// For painting other things among them.
    pub fn mesh(&mut self) -> &mut Mesh {
        &mut self.mesh
    }

    /// Paints it if it is a hairline: as a ridge that fades to either side.
    pub fn takes_line(&mut self, points: impl Iterator<Item = Pos2>, stroke: Stroke) -> bool {
        if stroke.width > HAIR {
            return false;
        }
        self.thin_out(points);
        let reach = stroke.width.max(1.0 / self.density);
        let (crest, clear) =
            (stroke.color.gamma_multiply(stroke.width / reach), Color32::TRANSPARENT);
        for (index, &at) in self.corners.iter().enumerate() {
            let before = self.corners[index.saturating_sub(1)];
            let after = self.corners.get(index + 1).copied().unwrap_or(at);
            let heading = unit(at - before) + unit(after - at);
            let side = unit(heading).rot90() * reach;
            let first = self.mesh.vertices.len() as u32;
            let across = [(at + side, clear), (at, crest), (at - side, clear)];
            self.mesh.vertices.extend(across.map(|(pos, color)| vertex(pos, color)));
            if index > 0 {
                let triangles = [0, 1, 3, 1, 3, 4, 1, 2, 4, 2, 4, 5];
                self.mesh.indices.extend(triangles.map(|corner| first - 3 + corner));
            }
        }
        true
    }

    fn thin_out(&mut self, points: impl Iterator<Item = Pos2>) {
        self.corners.clear();
        for point in points {
            if let [.., kept, corner] = self.corners[..]
                && kept.distance_sq(corner) < STRIDE * STRIDE
                && unit(corner - kept).dot(unit(point - corner)) > GENTLE
            {
                self.corners.pop();
            }
            self.corners.push(point);
        }
    }

    /// Paints it if it is tiny: in whole pixels, so that equal boxes look alike wherever they lie.
    pub fn takes_box(&mut self, rect: Rect, rounding: f32, fill: Color32, stroke: Stroke) -> bool {
        let tiny = rect.width() <= SIDE && rect.height() <= SIDE && rounding <= ROUNDING;
        if !tiny || stroke.width > HAIR {
            return false;
        }
        let wanted = (rect.size() + Vec2::splat(stroke.width)) * self.density;
        let size = Vec2::new(whole(wanted.x).max(1.0), whole(wanted.y).max(1.0));
        let corner = rect.center() * self.density - size / 2.0;
        let outer = Rect::from_min_size(Pos2::new(whole(corner.x), whole(corner.y)), size);
        if stroke.is_empty() {
            self.block(outer, fill.gamma_multiply(wanted.min_elem().clamp(0.0, 1.0)));
            return true;
        }
        let border = whole(stroke.width * self.density).max(1.0);
        let edge = stroke.color.gamma_multiply((stroke.width * self.density / border).min(1.0));
        let inner = outer.shrink(border);
        if !inner.is_positive() {
            self.block(outer, fill.blend(edge));
        } else if fill.is_opaque() {
            self.block(outer, fill.blend(edge));
            self.block(inner, fill);
        } else {
            self.block(outer, fill);
            self.border(outer, inner, edge);
        }
        true
    }

    fn block(&mut self, pixels: Rect, colour: Color32) {
        if colour != Color32::TRANSPARENT {
            let first = self.add_corners(pixels, colour);
            self.mesh.indices.extend([0, 1, 2, 0, 2, 3].map(|corner| first + corner));
        }
    }

    fn border(&mut self, outer: Rect, inner: Rect, colour: Color32) {
        let (outer, inner) = (self.add_corners(outer, colour), self.add_corners(inner, colour));
        for (a, b) in [(0, 1), (1, 2), (2, 3), (3, 0)] {
            let triangles = [outer + a, outer + b, inner + b, outer + a, inner + b, inner + a];
            self.mesh.indices.extend(triangles);
        }
    }

    /// Gives the index of the first.
    fn add_corners(&mut self, pixels: Rect, colour: Color32) -> u32 {
        let (first, rect) = (self.mesh.vertices.len() as u32, pixels / self.density);
        let corners = [rect.left_top(), rect.right_top(), rect.right_bottom(), rect.left_bottom()];
        self.mesh.vertices.extend(corners.map(|pos| vertex(pos, colour)));
        first
    }
}

fn vertex(pos: Pos2, color: Color32) -> Vertex {
    Vertex { pos, uv: WHITE_UV, color }
}

/// Unlike `normalized`, it spends no time on guarding against overflow.
fn unit(vector: Vec2) -> Vec2 {
    vector * (1.0 / vector.length_sq().sqrt().max(1e-6))
}

/// The nearest whole number, for anything on the screen. `round` is a library call on most PCs.
fn whole(value: f32) -> f32 {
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
            let mut specks = Specks::new(density);
            assert!(specks.takes_line(quarter.clone(), Stroke::new(0.7, Color32::BLACK)));
            let expected = 0.7 * 20.0 * std::f32::consts::FRAC_PI_2;
            assert!((ink(&specks.mesh) / expected - 1.0).abs() < 0.02, "at {density}");
            assert!(specks.corners.len() < 10);
        }
    }

    #[test]
    fn a_hairline_keeps_its_sharp_corners() {
        let (mut specks, corners) =
            (Specks::new(1.0), [pos2(0.0, 0.0), pos2(3.0, 0.0), pos2(3.0, 40.0)]);
        specks.takes_line(corners.into_iter(), Stroke::new(0.7, Color32::BLACK));
        assert_eq!(specks.corners, corners);
    }

    #[test]
    fn equal_boxes_cover_equally_many_pixels_wherever_they_lie() {
        for tenth in 0..10u8 {
            let mut specks = Specks::new(2.0);
            let centre = pos2(50.0, 50.0) + Vec2::splat(f32::from(tenth) / 10.0);
            let rect = Rect::from_center_size(centre, vec2(2.2, 3.4));
            assert!(specks.takes_box(rect, 0.0, Color32::BLACK, Stroke::NONE));
            assert_eq!(ink(&specks.mesh) * 4.0, 4.0 * 7.0);
        }
    }
}
