//! The polyline that an arc follows from one outline to another.

use super::outline::Outline;
use super::plane::{Rect, Vector};
use crate::net::Point;

/// The number of straight segments that approximate each curve.
const STEPS: usize = 14;
const CORNER_RADIUS: f32 = 12.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Path {
    /// The points from tail to head. A routed path has at least two.
    pub points: Vec<Point>,
    pub bounds: Rect,
    pub length: f32,
    /// For each bend, the index of the corresponding point.
    bend_indices: Vec<usize>,
}

impl Path {
    /// Creates a path without bends, whose middle lies `bulge` to the right of the straight line.
    pub fn direct(tail: &Outline, head: &Outline, bulge: f32) -> Self {
        let (from, to) = (tail.centre(), head.centre());
        if bulge == 0.0 {
            return Self::clipped(vec![tail.aim(to), head.aim(from)], Vec::new(), tail, head);
        }
        let side = (to - from).unit().normal();
        let control = from.towards(to, 0.5) + side * (bulge * 2.0);
        let aim = |outline: &Outline| {
            let shifted = outline.aim(control) + side * (bulge * 0.3);
            if outline.distance(shifted) < 0.0 { shifted } else { outline.aim(control) }
        };
        let points = parabola(aim(tail), control, aim(head), STEPS).collect();
        Self::clipped(points, Vec::new(), tail, head)
    }

    /// Creates a path through `bends`: a spline if `curved`, and otherwise a polyline with rounded
    /// corners.
    pub fn through(tail: &Outline, head: &Outline, bends: &[Point], curved: bool) -> Self {
        let (Some(&first), Some(&last)) = (bends.first(), bends.last()) else {
            return Self::direct(tail, head, 0.0);
        };
        let knots = [&[tail.aim(first)], bends, &[head.aim(last)]].concat();
        let (points, bend_indices) = if curved { spline(&knots) } else { rounded(&knots) };
        Self::clipped(points, bend_indices, tail, head)
    }

    /// Trims the points to the stretch between the two outlines.
    fn clipped(
        points: Vec<Point>,
        mut bend_indices: Vec<usize>,
        tail: &Outline,
        head: &Outline,
    ) -> Self {
        let leaves = points.iter().position(|&point| tail.distance(point) > 0.0);
        let enters = points.iter().rposition(|&point| head.distance(point) > 0.0);
        let (start, end) = match (leaves, enters) {
            (Some(leaves), Some(enters)) if leaves <= enters + 1 => {
                (leaves.saturating_sub(1), (enters + 1).min(points.len() - 1))
            }
            // The nodes overlap, and hide whatever is drawn.
            _ => return Self::new(vec![tail.centre(), head.centre()], Vec::new()),
        };
        let mut points = points;
        points.truncate(end + 1);
        points.drain(..start);
        let last = points.len() - 1;
        let from = tail.exit(points[0], points[1]);
        points[last] = head.exit(points[last], points[last - 1]);
        points[0] = from;
        bend_indices.iter_mut().for_each(|bend| *bend = bend.saturating_sub(start));
        Self::new(points, bend_indices)
    }

    fn new(points: Vec<Point>, bend_indices: Vec<usize>) -> Self {
        let bounds = Rect::around(points.iter().copied()).unwrap_or_default();
        let length = points.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        Self { points, bounds, length, bend_indices }
    }

    pub fn segments(&self) -> impl Iterator<Item = (Point, Point)> + '_ {
        self.points.windows(2).map(|pair| (pair[0], pair[1]))
    }

    /// The point at a distance from the tail, and the direction of travel there.
    pub fn at(&self, distance: f32) -> (Point, Point) {
        let mut left = distance.max(0.0);
        let mut found = (self.points[0], Point::new(1.0, 0.0));
        for (from, to) in self.segments() {
            let length = from.distance(to);
            if length > 0.0 {
                found = (from.towards(to, (left / length).min(1.0)), (to - from) * (1.0 / length));
            }
            left -= length;
            if left <= 0.0 {
                break;
            }
        }
        found
    }

    pub fn middle(&self) -> Point {
        self.at(self.length / 2.0).0
    }

    /// The points between two distances from the tail.
    pub fn sub_path(&self, start: f32, end: f32) -> Vec<Point> {
        let mut points = Vec::with_capacity(self.points.len());
        points.push(self.at(start).0);
        let mut travelled = 0.0;
        for (from, to) in self.segments() {
            travelled += from.distance(to);
            if travelled > start + 0.1 && travelled < end - 0.1 {
                points.push(to);
            }
        }
        points.push(self.at(end.max(start)).0);
        points
    }

    /// Returns the distance to a point, and the number of bends before the nearest segment.
    pub fn nearest(&self, point: Point) -> (f32, usize) {
        let distances = self.segments().map(|(from, to)| point.distance_to_segment(from, to));
        let (index, distance) =
            distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, f32::MAX));
        (distance, self.bend_indices.partition_point(|&bend| bend <= index))
    }
}

fn parabola(from: Point, control: Point, to: Point, steps: usize) -> impl Iterator<Item = Point> {
    (0..=steps).map(move |step| {
        let t = step as f32 / steps as f32;
        from.towards(control, t).towards(control.towards(to, t), t)
    })
}

/// Returns a polyline with rounded corners, and the index of each corner.
fn rounded(knots: &[Point]) -> (Vec<Point>, Vec<usize>) {
    let (mut points, mut bend_indices) = (vec![knots[0]], Vec::new());
    for three in knots.windows(3) {
        let corner = three[1];
        let back = |to: Point| {
            corner + (to - corner).unit() * CORNER_RADIUS.min(corner.distance(to) / 2.5)
        };
        bend_indices.push(points.len() + 3);
        points.extend(parabola(back(three[0]), corner, back(three[2]), 6));
    }
    points.extend(knots.last());
    (points, bend_indices)
}

/// Returns a cubic spline through the knots, and the index of each inner knot. The handles scale
/// with each leg, so that short legs make no loops.
fn spline(knots: &[Point]) -> (Vec<Point>, Vec<usize>) {
    let last = knots.len() - 1;
    let leg = |index: usize| (knots[index + 1] - knots[index]).unit();
    let inner = |index: usize| (leg(index - 1) + leg(index)).unit();
    // An end mirrors its neighbour's tangent in the leg, as a circular arc would.
    let mirrored = |tangent: Point, leg: Point| leg * (2.0 * tangent.dot(leg)) - tangent;
    let tangent = |index: usize| match index {
        0 => (mirrored(inner(1), leg(0)) + leg(0)).unit(),
        _ if index == last => (mirrored(inner(last - 1), leg(last - 1)) + leg(last - 1)).unit(),
        _ => inner(index),
    };
    let (mut points, mut bend_indices) = (vec![knots[0]], Vec::new());
    for index in 0..last {
        let (from, to) = (knots[index], knots[index + 1]);
        let handle = from.distance(to) / 3.0;
        let (a, b) = (from + tangent(index) * handle, to - tangent(index + 1) * handle);
        let halves = parabola(from, a, b, STEPS).zip(parabola(a, b, to, STEPS)).enumerate();
        points
            .extend(halves.skip(1).map(|(step, (p, q))| p.towards(q, step as f32 / STEPS as f32)));
        bend_indices.push(points.len() - 1);
    }
    bend_indices.pop();
    (points, bend_indices)
}
