//! Scores how hard a drawing is to read. One unit is roughly the cost of one extra edge length.

use super::component::Component;
use super::graph::{ASPECT, Arrangement};
use super::occupancy::{Occupancy, segments};
use crate::drawing::plane::{Rect, Vector};
use crate::net::Point;

pub const CROSSING_COST: f32 = 3.0;
pub const BLOCKED_COST: f32 = 4.0;
/// A large drawing is scored on a sample of about this many edges.
const SAMPLE_SIZE: usize = 400;

pub fn cost(component: &Component, drawing: &Arrangement) -> f32 {
    let ends =
        |link: usize| [component.links[link].from, component.links[link].to].map(|n| drawing.at[n]);
    let links = 0..component.links.len();
    let all: Vec<_> =
        links.clone().flat_map(|link| segments(ends(link), &drawing.bends[link])).collect();
    let mut occupancy = Occupancy::for_nodes(component.nodes.len());
    component.nodes.iter().zip(&drawing.at).for_each(|(node, &at)| occupancy.occupy(at, node));

    let (stride, unit) = (
        component.links.len() / SAMPLE_SIZE + 1,
        (component.spacing.x + component.spacing.y) / 2.0,
    );
    let of_link = |link: usize| {
        let ([from, to], bends) = (ends(link), &drawing.bends[link]);
        let mut cost = BLOCKED_COST * occupancy.blocked_segments([from, to], bends) as f32;
        cost += 0.35 * bends.len() as f32;
        for segment in segments([from, to], bends) {
            let (along, bounds) = (segment.1 - segment.0, Rect::spanning(segment.0, segment.1));
            let near =
                all.iter().filter(|other| bounds.intersects(Rect::spanning(other.0, other.1)));
            cost +=
                CROSSING_COST / 2.0 * near.filter(|&&other| cross(segment, other)).count() as f32;
            cost += 0.5 * along.length() / unit + if along.x * along.y == 0.0 { 0.0 } else { 0.12 };
        }
        let points_back = component.is_flow && !component.links[link].both_ways && to.x <= from.x;
        cost + if points_back { 1.6 } else { 0.0 }
    };
    let edges = links.step_by(stride).map(of_link).sum::<f32>() * stride as f32;

    // A drawing far from the screen's shape has to be shrunk to be seen whole.
    let size = component.bounds(drawing).size();
    let needed = size.x.max(size.y * ASPECT);
    let expected = (component.nodes.len() as f32 * 2.5 * unit * unit * ASPECT).sqrt().max(1100.0);
    let excess = (needed / expected - 1.0).max(0.0) * if component.is_flow { 0.3 } else { 0.6 };
    let shape = if component.is_flow { 0.0 } else { 3.0 * distortion(component, &drawing.at) };
    edges + (excess + shape) * component.links.len() as f32
}

/// Measures, from 0 to 1, how far distances on the page are from proportional to graph distances.
/// This distinguishes an open ring from a crumpled one.
fn distortion(component: &Component, at: &[Point]) -> f32 {
    let (mut count, mut sum, mut squares) = (0.0, 0.0, 0.0);
    for origin in (0..at.len()).step_by(at.len() / 16 + 1) {
        for (&point, steps) in
            at.iter().zip(component.distances(origin)).filter(|&(_, steps)| steps > 0)
        {
            let ratio = f64::from(point.distance(at[origin])) / f64::from(steps);
            (count, sum, squares) = (count + 1.0, sum + ratio, squares + ratio * ratio);
        }
    }
    (1.0 - sum * sum / (count * squares)) as f32
}

/// Whether two segments cross away from their ends.
pub fn cross((a, b): (Point, Point), (c, d): (Point, Point)) -> bool {
    (b - a).cross(c - a) * (b - a).cross(d - a) < 0.0
        && (d - c).cross(a - c) * (d - c).cross(b - c) < 0.0
}
