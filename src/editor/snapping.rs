//! Snapping and smart guides: a dragged node snaps into line with other nodes, or to the grid.

use std::collections::BTreeSet;

use super::{Axis, Editor, Gesture, position, snap};
use crate::net::{Element, Page, Point};

/// The snapping distance. It is under half the grid, so that every grid line can still be reached.
const SNAP_DISTANCE: f32 = 8.0;
/// Positions that differ by less than this count as equal.
const EPSILON: f32 = 0.75;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Guide {
    /// A line through aligned centres.
    Line(Point, Point),
    /// One of several equal gaps between neighbours.
    Gap(Point, Point),
}

/// The node centres that are within snapping distance of `point`'s row or column.
fn centres(page: &Page, except: &BTreeSet<Element>, point: Point) -> Vec<Point> {
    let places = page.places.iter().map(|(&id, place)| (Element::Place(id), place.at));
    let transitions = page.transitions.iter().map(|(&id, t)| (Element::Transition(id), t.at));
    let instances = page.instances.iter().map(|(&id, each)| (Element::Instance(id), each.at));
    let near = |at: &Point| {
        (at.x - point.x).abs() <= SNAP_DISTANCE || (at.y - point.y).abs() <= SNAP_DISTANCE
    };
    let all = places.chain(transitions).chain(instances);
    all.filter_map(|(node, at)| at.filter(|at| near(at) && !except.contains(&node))).collect()
}

/// Snaps `point` into line with a node that is not `moving`, or else to the grid.
pub fn snap_to_nodes(page: &Page, moving: &BTreeSet<Element>, point: Point) -> Point {
    let centres = centres(page, moving, point);
    let [x, y] = [Axis::X, Axis::Y].map(|axis| {
        let distance = |line: &f32| (line - axis.of(point)).abs();
        let lines = centres
            .iter()
            .map(|centre| axis.of(*centre))
            .filter(|line| distance(line) <= SNAP_DISTANCE);
        lines.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(axis.of(snap(point)))
    });
    Point::new(x, y)
}

impl Editor {
    /// The guides that show what the dragged node or bend is aligned with.
    pub fn guides(&self) -> Vec<Guide> {
        let page = self.page();
        let centre = |element: Element| match element {
            Element::Note(_) | Element::Frame(_) => None,
            _ => position(page, element),
        };
        let dragged = match self.gesture {
            Some(Gesture::Move { grabbed, .. }) => centre(grabbed),
            Some(Gesture::Bend { arc, index, .. }) => {
                page.arcs.get(&arc).and_then(|arc| arc.bends.get(index)).copied()
            }
            Some(Gesture::Connect { from }) if self.selected() == Some(from.into()) => None,
            Some(Gesture::Connect { .. } | Gesture::AddPlace | Gesture::AddTransition) => {
                self.selected().and_then(centre)
            }
            _ => None,
        };
        let Some(dragged) = dragged else { return Vec::new() };
        let others = centres(page, &self.selection, dragged);
        [Axis::X, Axis::Y]
            .into_iter()
            .flat_map(|axis| guides_along(axis, dragged, &others))
            .collect()
    }
}

fn guides_along(axis: Axis, dragged: Point, others: &[Point]) -> Vec<Guide> {
    let in_line = |other: &Point| axis.other().of(*other - dragged).abs() < EPSILON;
    let mut row: Vec<_> = others.iter().copied().filter(in_line).chain([dragged]).collect();
    row.sort_by(|a, b| axis.of(*a).total_cmp(&axis.of(*b)));
    let [first, .., last] = row[..] else { return Vec::new() };
    let mut guides = vec![Guide::Line(first, last)];
    for three in row.windows(3).filter(|three| three.contains(&dragged)) {
        if (axis.of(three[1] - three[0]) - axis.of(three[2] - three[1])).abs() < EPSILON {
            guides.extend([Guide::Gap(three[0], three[1]), Guide::Gap(three[1], three[2])]);
        }
    }
    guides.dedup();
    guides
}
