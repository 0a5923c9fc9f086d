//! The primitive shapes that a renderer must be able to draw.

use super::outline::Outline;
use super::palette::Role;
use super::picture::HEAD_LENGTH;
use super::plane::{Rect, Vector, direction};
use super::text::{LEADING, text_width};
use crate::net::Point;

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Circle {
        centre: Point,
        radius: f32,
        fill: Option<Role>,
        stroke: Option<Stroke>,
    },
    /// `rounding` is the radius of the corners.
    Rect {
        rect: Rect,
        rounding: f32,
        fill: Option<Role>,
        stroke: Option<Stroke>,
    },
    /// A convex polygon, whose points run clockwise on the screen.
    Polygon {
        points: Vec<Point>,
        fill: Option<Role>,
        stroke: Option<Stroke>,
    },
    Line {
        points: Vec<Point>,
        stroke: Stroke,
    },
    /// The area swept by a line that moves from each pair of points to the next.
    Ribbon {
        rungs: Vec<[Point; 2]>,
        fill: Role,
    },
    /// One line of text. `at` is at half its height, at the end that `anchor` names. `size` is the
    /// em size.
    Text {
        at: Point,
        anchor: Anchor,
        size: f32,
        text: String,
        role: Role,
    },
}

/// A line centred on a shape's edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    pub width: f32,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

impl Anchor {
    /// How much of the text's width lies left of the anchor.
    pub fn fraction(self) -> f32 {
        match self {
            Self::Start => 0.0,
            Self::Middle => 0.5,
            Self::End => 1.0,
        }
    }
}

impl Shape {
    /// The shape of an outline, with the corners of a box rounded.
    pub fn of(outline: Outline, rounding: f32, fill: Option<Role>, stroke: Option<Stroke>) -> Self {
        match outline {
            Outline::Circle { centre, radius } => Self::Circle { centre, radius, fill, stroke },
            Outline::Box { facing, .. } if facing.x * facing.y == 0.0 => {
                Self::Rect { rect: outline.bounds(), rounding, fill, stroke }
            }
            Outline::Box { centre, half, facing } => {
                let rounding = rounding.min(half.x * 0.9).min(half.y * 0.9);
                let corners = [(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)];
                let points = corners.into_iter().enumerate().flat_map(|(quarter, (x, y))| {
                    let pivot = Point::new(x * (half.x - rounding), y * (half.y - rounding));
                    (0..4).map(move |step| {
                        let degrees = (quarter * 90 + step * 30) as f32;
                        let local = pivot + direction(degrees.to_radians()) * rounding;
                        centre + facing * local.x + facing.normal() * local.y
                    })
                });
                Self::Polygon { points: points.collect(), fill, stroke }
            }
        }
    }

    pub(super) fn arrowhead(tip: Point, behind: Point, role: Role) -> Self {
        let heading = (tip - behind).unit();
        let (base, side) = (tip - heading * HEAD_LENGTH, heading.normal() * 3.9);
        Self::Polygon {
            points: vec![tip, base + side, base - side],
            fill: Some(role),
            stroke: None,
        }
    }

    /// Returns the dashes of a line through `points`. Each segment begins and ends with a dash.
    pub(super) fn dashed_line(points: &[Point], dash_length: f32, stroke: Stroke) -> Vec<Self> {
        let mut dashes = Vec::new();
        for segment in points.windows(2) {
            let pieces = (segment[0].distance(segment[1]) / dash_length) as usize | 1;
            let at = |piece: usize| segment[0].towards(segment[1], piece as f32 / pieces as f32);
            let dash = |piece| Self::Line { points: vec![at(piece), at(piece + 1)], stroke };
            dashes.extend((0..pieces).step_by(2).map(dash));
        }
        dashes
    }

    pub fn centred_text(at: Point, size: f32, text: String, role: Role) -> Self {
        Self::Text { at, anchor: Anchor::Middle, size, text, role }
    }

    /// Returns the fill and the stroke. The fill of text is the colour of its letters.
    pub fn paint(&self) -> (Option<Role>, Option<Stroke>) {
        match *self {
            Self::Circle { fill, stroke, .. }
            | Self::Rect { fill, stroke, .. }
            | Self::Polygon { fill, stroke, .. } => (fill, stroke),
            Self::Line { stroke, .. } => (None, Some(stroke)),
            Self::Ribbon { fill: role, .. } | Self::Text { role, .. } => (Some(role), None),
        }
    }

    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Text { text, .. } => Some(text),
            _ => None,
        }
    }

    /// Returns the outline of a [`Shape::Ribbon`]: out along one side and back along the other.
    pub fn ribbon_outline(rungs: &[[Point; 2]]) -> Vec<Point> {
        rungs.iter().map(|rung| rung[0]).chain(rungs.iter().rev().map(|rung| rung[1])).collect()
    }

    /// The bounding box, ignoring the stroke's width.
    pub fn bounds(&self) -> Rect {
        match self {
            Self::Circle { centre, radius, .. } => Rect::spanning(*centre, *centre).grown(*radius),
            Self::Rect { rect, .. } => *rect,
            Self::Polygon { points, .. } | Self::Line { points, .. } => {
                Rect::around(points.iter().copied()).unwrap_or_default()
            }
            Self::Ribbon { rungs, .. } => {
                Rect::around(Self::ribbon_outline(rungs)).unwrap_or_default()
            }
            Self::Text { at, anchor, size, text, .. } => {
                let width = text_width(text, *size);
                let centre = *at + Point::new(width * (0.5 - anchor.fraction()), 0.0);
                Rect::centred(centre, Point::new(width, size * LEADING))
            }
        }
    }
}
