//! The outline of a node: a circle or a rotated box.

use super::plane::{Rect, Vector, direction};
use crate::net::{Point, Timing, Transition};

pub const PLACE_RADIUS: f32 = 20.0;
const BAR_SIZE: Point = Point::new(8.0, 40.0);
const BOX_SIZE: Point = Point::new(26.0, 40.0);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outline {
    Circle {
        centre: Point,
        radius: f32,
    },
    /// `half.x` reaches along the unit vector `facing`, and `half.y` across it.
    Box {
        centre: Point,
        half: Point,
        facing: Point,
    },
}

impl Outline {
    pub fn place(centre: Point) -> Self {
        Self::Circle { centre, radius: PLACE_RADIUS }
    }

    pub fn transition(transition: &Transition, centre: Point) -> Self {
        let size = if transition.timing == Timing::Immediate { BAR_SIZE } else { BOX_SIZE };
        let facing = match transition.rotation.rem_euclid(180) {
            0 => Point::new(1.0, 0.0),
            90 => Point::new(0.0, 1.0),
            degrees => direction(f32::from(degrees).to_radians()),
        };
        Self::Box { centre, half: size * 0.5, facing }
    }

    pub fn upright(rect: Rect) -> Self {
        Self::Box { centre: rect.centre(), half: rect.size() * 0.5, facing: Point::new(1.0, 0.0) }
    }

    pub fn centre(&self) -> Point {
        match *self {
            Self::Circle { centre, .. } | Self::Box { centre, .. } => centre,
        }
    }

    pub fn bounds(&self) -> Rect {
        let half = match *self {
            Self::Circle { radius, .. } => Point::new(radius, radius),
            Self::Box { half, facing, .. } => {
                let (cos, sin) = (facing.x.abs(), facing.y.abs());
                Point::new(half.x * cos + half.y * sin, half.x * sin + half.y * cos)
            }
        };
        Rect::centred(self.centre(), half * 2.0)
    }

    pub fn grown(self, margin: f32) -> Self {
        match self {
            Self::Circle { centre, radius } => Self::Circle { centre, radius: radius + margin },
            Self::Box { centre, half, facing } => {
                Self::Box { centre, half: half + Point::new(margin, margin), facing }
            }
        }
    }

    /// Returns the signed distance from the outline to a point, which is negative inside.
    pub fn distance(&self, point: Point) -> f32 {
        match *self {
            Self::Circle { centre, radius } => centre.distance(point) - radius,
            Self::Box { centre, half, facing } => {
                let offset = point - centre;
                let x = offset.dot(facing).abs() - half.x;
                let y = offset.dot(facing.normal()).abs() - half.y;
                Point::new(x.max(0.0), y.max(0.0)).length() + x.max(y).min(0.0)
            }
        }
    }

    /// Returns the point where the ray from `inside` through `target` crosses the outline.
    pub fn exit(&self, inside: Point, target: Point) -> Point {
        let (ray, offset) = ((target - inside).unit(), inside - self.centre());
        let reach = match *self {
            Self::Circle { radius, .. } => {
                let along = offset.dot(ray);
                (along * along + radius * radius - offset.dot(offset)).max(0.0).sqrt() - along
            }
            Self::Box { half, facing, .. } => {
                let to_side = |axis: Point, half: f32| {
                    let speed = ray.dot(axis);
                    (half - offset.dot(axis) * speed.signum()).max(1e-4) / speed.abs().max(1e-9)
                };
                to_side(facing, half.x).min(to_side(facing.normal(), half.y))
            }
        };
        inside + ray * reach
    }

    /// Returns the inner point that an arc from `source` aims at. Arcs fan out along a box, because
    /// their heads would otherwise overlap at its centre.
    pub(super) fn aim(&self, source: Point) -> Point {
        match *self {
            Self::Circle { centre, .. } => centre,
            Self::Box { centre, half, facing } => {
                let along = facing.normal();
                let spread = (half.y - half.x * 0.7).max(0.0);
                let slant = (source - centre).unit().dot(along);
                centre + along * (spread * (slant * 1.25).clamp(-0.85, 0.85))
            }
        }
    }
}
