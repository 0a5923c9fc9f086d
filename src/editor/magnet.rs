//! Smart guides: what is dragged is drawn into line with other nodes, on the grid or off it.

use std::collections::BTreeSet;

use super::{Axis, Editor, Gesture, position, snap};
use crate::net::{Element, Page, Point};

/// Less than half the grid, so that every grid line can still be reached.
const PULL: f32 = 8.0;
/// Positions that differ by less count as equal.
const SLACK: f32 = 0.75;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Guide {
    /// Through centres that are in line.
    Line(Point, Point),
    /// Between two neighbours, one of several equal gaps.
    Gap(Point, Point),
}

/// The centres that are nearly in line with `point`, across or down.
fn centres(page: &Page, except: &BTreeSet<Element>, point: Point) -> Vec<Point> {
    let places = page.places.iter().map(|(&id, place)| (Element::Place(id), place.at));
    let transitions = page.transitions.iter().map(|(&id, t)| (Element::Transition(id), t.at));
    let instances = page.instances.iter().map(|(&id, each)| (Element::Instance(id), each.at));
    let near = |at: &Point| (at.x - point.x).abs() <= PULL || (at.y - point.y).abs() <= PULL;
    let all = places.chain(transitions).chain(instances);
    all.filter_map(|(node, at)| at.filter(|at| near(at) && !except.contains(&node))).collect()
}

/// Where a node held at `point` comes to rest: in line with one that is not `moving`, or else on
/// the grid.
pub fn attract(page: &Page, moving: &BTreeSet<Element>, point: Point) -> Point {
    let centres = centres(page, moving, point);
    let [x, y] = [Axis::X, Axis::Y].map(|axis| {
        let miss = |line: &f32| (line - axis.of(point)).abs();
        let lines = centres.iter().map(|centre| axis.of(*centre)).filter(|line| miss(line) <= PULL);
        lines.min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(axis.of(snap(point)))
    });
    Point::new(x, y)
}

impl Editor {
    /// What the dragged node or bend is in line with.
    pub fn guides(&self) -> Vec<Guide> {
        let page = self.page();
        let centre = |element: Element| match element {
            Element::Note(_) | Element::Frame(_) => None,
            _ => position(page, element),
        };
        let held = match self.gesture {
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
        let Some(held) = held else { return Vec::new() };
        let others = centres(page, &self.selection, held);
        [Axis::X, Axis::Y].into_iter().flat_map(|axis| along(axis, held, &others)).collect()
    }
}

fn along(axis: Axis, held: Point, others: &[Point]) -> Vec<Guide> {
    let in_line = |other: &Point| axis.other().of(*other - held).abs() < SLACK;
    let mut row: Vec<_> = others.iter().copied().filter(in_line).chain([held]).collect();
    row.sort_by(|a, b| axis.of(*a).total_cmp(&axis.of(*b)));
    let [first, .., last] = row[..] else { return Vec::new() };
    let mut guides = vec![Guide::Line(first, last)];
    for three in row.windows(3).filter(|three| three.contains(&held)) {
        if (axis.of(three[1] - three[0]) - axis.of(three[2] - three[1])).abs() < SLACK {
            guides.extend([Guide::Gap(three[0], three[1]), Guide::Gap(three[1], three[2])]);
        }
    }
    guides.dedup();
    guides
}
