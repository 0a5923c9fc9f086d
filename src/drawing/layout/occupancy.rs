//! Tracks the area that placed nodes occupy, to find free positions and to route edges around them.

use super::graph::Node;
use super::{GRID, snapped};
use crate::drawing::plane::{Rect, Vector, direction};
use crate::drawing::spatial_hash::{SpatialHash, covering_rects};
use crate::net::Point;

/// The minimum distance between an edge and a node that it passes.
const CLEARANCE: f32 = 7.0;

pub struct Occupancy {
    grid: SpatialHash,
    /// Each node's body, and the larger area reserved for it.
    occupied: Vec<(Rect, Rect)>,
}

impl Occupancy {
    pub fn for_nodes(count: usize) -> Self {
        Self { grid: SpatialHash::for_items(count), occupied: Vec::with_capacity(count) }
    }

    pub fn occupy(&mut self, at: Point, node: &Node) {
        let reserved_area = reserved_area(at, node);
        self.grid.insert(reserved_area, self.occupied.len());
        self.occupied.push((Rect::centred(at, node.body), reserved_area));
    }

    pub fn fits(&self, at: Point, node: &Node) -> bool {
        let reserved_area = reserved_area(at, node).grown(-0.5);
        !self.grid.any(reserved_area, |index| self.occupied[index].1.intersects(reserved_area))
    }

    /// Returns the endless sequence of grid points where the node fits, roughly nearest to `target`
    /// first.
    pub fn free_positions(&self, target: Point, node: &Node) -> impl Iterator<Item = Point> {
        // A golden-angle spiral, which widens faster further out so that it soon leaves a crowded
        // area.
        let spiral = (0..).map(move |step: u32| {
            let step = step as f32;
            snapped(
                target + direction(step * 2.399_963) * (11.0 * step.sqrt() * (1.0 + step / 300.0)),
            )
        });
        spiral.filter(move |&at| self.fits(at, node))
    }

    /// Returns a body within `margin` of the segment, other than those at the edge's `ends`.
    pub fn blocker(&self, from: Point, to: Point, ends: [Point; 2], margin: f32) -> Option<Rect> {
        let mut found = None;
        let mut blocks = |index: usize| {
            let body = self.occupied[index].0;
            let is_circle = body.size().x == body.size().y;
            let hit = body.grown(margin).intersects_segment(from, to)
                && (!is_circle
                    || body.centre().distance_to_segment(from, to) < body.size().x / 2.0 + margin)
                && !ends.iter().any(|&end| body.contains(end));
            found = hit.then_some(body);
            hit
        };
        // The hash holds the reserved areas, which reach further than any margin.
        covering_rects(from, to).any(|piece| self.grid.any(piece, &mut blocks));
        found
    }

    pub fn blocked_segments(&self, ends: [Point; 2], bends: &[Point]) -> usize {
        segments(ends, bends)
            .filter(|&(from, to)| self.blocker(from, to, ends, CLEARANCE).is_some())
            .count()
    }

    /// Returns `bends` with more added wherever the edge would cross a node. The search is shorter
    /// in a graph with many `edges`, and a segment with no clear route stays as it is.
    pub fn route(&self, ends: [Point; 2], bends: &[Point], edges: usize) -> Vec<Point> {
        let range = (20_000 / edges.max(1)).min(8);
        let mut route = Vec::new();
        for (from, to) in segments(ends, bends) {
            if range > 0 && self.blocker(from, to, ends, CLEARANCE).is_some() {
                let candidate = self.offset_route(from, to, ends, range);
                let mut steps = if range > 4 { 300 } else { 0 };
                route.extend(
                    candidate
                        .or_else(|| self.route_around(from, to, ends, &mut steps, 0))
                        .unwrap_or_default(),
                );
            }
            route.push(to);
        }
        route.pop();
        route
    }

    /// Returns the bends of the smallest clear offset to one side.
    fn offset_route(
        &self,
        from: Point,
        to: Point,
        ends: [Point; 2],
        range: usize,
    ) -> Option<Vec<Point>> {
        let (length, side) = (from.distance(to), (to - from).unit().normal());
        let shoulder = (60.0 / length).min(0.25);
        let shapes: [&[f32]; 5] =
            [&[0.5], &[0.3], &[0.7], &[shoulder, 1.0 - shoulder], &[0.3, 0.7]];
        let offsets = (1..=range).flat_map(|step| [-GRID, GRID].map(|by| by * step as f32));
        let mut candidates = offsets.flat_map(|offset| {
            let bend = move |&at: &f32| snapped(from.towards(to, at) + side * offset);
            shapes.into_iter().map(move |shape| shape.iter().map(bend).collect::<Vec<_>>())
        });
        candidates.find(|candidate| {
            segments([from, to], candidate)
                .all(|(a, b)| self.blocker(a, b, ends, CLEARANCE + 3.0).is_none())
        })
    }

    /// Routes past one blocking node on either side, and recursively past the others.
    fn route_around(
        &self,
        from: Point,
        to: Point,
        ends: [Point; 2],
        steps: &mut u32,
        depth: u32,
    ) -> Option<Vec<Point>> {
        let Some(body) = self.blocker(from, to, ends, CLEARANCE - 3.0) else {
            return Some(Vec::new());
        };
        if *steps == 0 || depth >= 12 {
            return None;
        }
        *steps -= 1;
        let side = (to - from).unit().normal();
        let nearer =
            side * (from - body.centre()).dot(side).signum() * (body.size().length() / 2.0 + 12.0);
        [nearer, nearer * -1.0].into_iter().find_map(|offset| {
            let bend = snapped(body.centre() + offset);
            if bend == from || bend == to || self.blocker(bend, bend, ends, CLEARANCE).is_some() {
                return None;
            }
            let before = self.route_around(from, bend, ends, steps, depth + 1)?;
            Some(
                [before, vec![bend], self.route_around(bend, to, ends, steps, depth + 1)?].concat(),
            )
        })
    }
}

fn reserved_area(at: Point, node: &Node) -> Rect {
    // A label may go on any side, so reserving about half of its size is enough.
    Rect::centred(at, node.body)
        .grown(15.0)
        .union(Rect::centred(at, node.body.towards(node.outer, 0.6)))
}

/// Returns the straight segments of an edge.
pub fn segments(ends: [Point; 2], bends: &[Point]) -> impl Iterator<Item = (Point, Point)> + '_ {
    let starts = std::iter::once(ends[0]).chain(bends.iter().copied());
    starts.zip(bends.iter().copied().chain([ends[1]]))
}
