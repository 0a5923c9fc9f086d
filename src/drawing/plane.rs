//! Rectangles, segments and vector arithmetic.

use crate::net::Point;

pub const ORIGIN: Point = Point::new(0.0, 0.0);

/// Vector operations on a [`Point`].
pub trait Vector {
    fn dot(self, other: Point) -> f32;
    fn cross(self, other: Point) -> f32;
    /// Scales to length one. The zero vector becomes the unit vector to the right.
    fn unit(self) -> Point;
    /// Rotates by a quarter turn, clockwise on the screen.
    fn normal(self) -> Point;
    /// Interpolates linearly, from `self` at 0 to `other` at 1.
    fn towards(self, other: Point, fraction: f32) -> Point;
    fn distance(self, other: Point) -> f32;
    fn distance_to_segment(self, from: Point, to: Point) -> f32;
    /// Replaces NaN and clamps huge coordinates, because a file may contain any number.
    fn sanitized(self) -> Point;
}

impl Vector for Point {
    fn dot(self, other: Point) -> f32 {
        self.x * other.x + self.y * other.y
    }

    fn cross(self, other: Point) -> f32 {
        self.x * other.y - self.y * other.x
    }

    fn unit(self) -> Point {
        let length = self.length();
        if length > 1e-6 { self * (1.0 / length) } else { Point::new(1.0, 0.0) }
    }

    fn normal(self) -> Point {
        Point::new(-self.y, self.x)
    }

    fn towards(self, other: Point, fraction: f32) -> Point {
        self + (other - self) * fraction
    }

    fn distance(self, other: Point) -> f32 {
        (other - self).length()
    }

    fn distance_to_segment(self, from: Point, to: Point) -> f32 {
        let along = to - from;
        let fraction = (self - from).dot(along) / along.dot(along).max(1e-9);
        self.distance(from.towards(to, fraction.clamp(0.0, 1.0)))
    }

    fn sanitized(self) -> Point {
        let sanitize = |value: f32| if value.is_nan() { 0.0 } else { value.clamp(-1e7, 1e7) };
        Point::new(sanitize(self.x), sanitize(self.y))
    }
}

/// The unit vector at an angle clockwise from the x axis, the same on every machine.
pub fn direction(radians: f32) -> Point {
    Point::new(libm::cosf(radians), libm::sinf(radians))
}

/// An axis-aligned rectangle.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rect {
    pub min: Point,
    pub max: Point,
}

impl Rect {
    /// Creates the rectangle with these two opposite corners.
    pub fn spanning(a: Point, b: Point) -> Self {
        Self {
            min: Point::new(a.x.min(b.x), a.y.min(b.y)),
            max: Point::new(a.x.max(b.x), a.y.max(b.y)),
        }
    }

    pub fn centred(centre: Point, size: Point) -> Self {
        Self { min: centre - size * 0.5, max: centre + size * 0.5 }
    }

    /// Returns the bounding box of the points, or `None` if there are none.
    pub fn around(points: impl IntoIterator<Item = Point>) -> Option<Self> {
        points.into_iter().map(|point| Self { min: point, max: point }).reduce(Self::union)
    }

    pub fn size(self) -> Point {
        self.max - self.min
    }

    pub fn centre(self) -> Point {
        self.min.towards(self.max, 0.5)
    }

    pub fn grown(self, margin: f32) -> Self {
        let margin = Point::new(margin, margin);
        Self { min: self.min - margin, max: self.max + margin }
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            min: Point::new(self.min.x.min(other.min.x), self.min.y.min(other.min.y)),
            max: Point::new(self.max.x.max(other.max.x), self.max.y.max(other.max.y)),
        }
    }

    pub fn contains(self, point: Point) -> bool {
        (self.min.x..=self.max.x).contains(&point.x) && (self.min.y..=self.max.y).contains(&point.y)
    }

    pub fn encloses(self, other: Self) -> bool {
        self.contains(other.min) && self.contains(other.max)
    }

    pub fn intersects(self, other: Self) -> bool {
        self.min.x <= other.max.x
            && other.min.x <= self.max.x
            && self.min.y <= other.max.y
            && other.min.y <= self.max.y
    }

    /// The area that the two share.
    pub fn overlap(self, other: Self) -> f32 {
        let width = self.max.x.min(other.max.x) - self.min.x.max(other.min.x);
        let height = self.max.y.min(other.max.y) - self.min.y.max(other.min.y);
        width.max(0.0) * height.max(0.0)
    }

    /// The point of the rectangle that is nearest to `point`.
    pub fn nearest(self, point: Point) -> Point {
        Point::new(point.x.max(self.min.x).min(self.max.x), point.y.max(self.min.y).min(self.max.y))
    }

    /// Whether any part of the segment is inside.
    pub fn intersects_segment(self, from: Point, to: Point) -> bool {
        let (along, half) = (to - from, self.size() * 0.5);
        self.intersects(Self::spanning(from, to))
            && along.cross(self.centre() - from).abs()
                <= half.x * along.y.abs() + half.y * along.x.abs()
    }
}
