//! Aligns, distributes and rotates the selection, and curves or straightens its arcs.

use std::collections::BTreeSet;

use super::annotations::{bounding_box, contents};
use super::{Editor, GRID, PageEdit, position, snap};
use crate::drawing::{Rect, Vector};
use crate::net::{ArcId, ArcKind, Element, Page, Point};

/// How far from the straight line an arc bows when it is first curved.
const CURVE_OFFSET: f32 = 1.5 * GRID;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    X,
    Y,
}

/// Which side of each element is aligned. A node counts as its centre, which keeps the arcs between
/// a circle and a bar straight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Start,
    Middle,
    End,
}

impl Axis {
    pub(super) fn of(self, point: Point) -> f32 {
        if self == Axis::X { point.x } else { point.y }
    }

    pub(super) fn other(self) -> Axis {
        if self == Axis::X { Axis::Y } else { Axis::X }
    }

    fn step(self, length: f32) -> Point {
        if self == Axis::X { Point::new(length, 0.0) } else { Point::new(0.0, length) }
    }
}

impl Side {
    fn of(self, rect: Rect) -> Point {
        match self {
            Side::Start => rect.min,
            Side::Middle => rect.centre(),
            Side::End => rect.max,
        }
    }
}

impl Editor {
    /// The selected elements that move on their own, with their bounding boxes. This excludes arcs
    /// and the contents of selected frames.
    pub fn movable_selection(&self) -> impl Iterator<Item = (Element, Rect)> {
        let page = self.page();
        let in_frames = contents(page, &self.selection);
        let item = move |&element: &Element| {
            let rect = match element {
                Element::Note(_) => self.geometry().rect(element),
                _ => bounding_box(page, element),
            };
            Some((element, rect?))
        };
        self.selection.iter().filter(move |element| !in_frames.contains(element)).filter_map(item)
    }

    pub fn align_selection(&mut self, axis: Axis, side: Side) {
        self.cancel_gesture();
        let items: Vec<_> = self.movable_selection().collect();
        let Some(all) = items.iter().map(|item| item.1).reduce(Rect::union) else { return };
        let lines: Vec<_> = items.iter().map(|item| axis.of(side.of(item.1))).collect();
        if lines.iter().all(|line| *line == lines[0]) {
            return;
        }
        let goal = axis.of(if side == Side::Middle { snap(all.centre()) } else { side.of(all) });
        self.move_each(items.iter().zip(lines).map(|(p, line)| (p.0, axis.step(goal - line))));
    }

    /// Spaces the centres evenly between the two outermost.
    pub fn distribute_selection(&mut self, axis: Axis) {
        self.cancel_gesture();
        let centre = |(element, rect): (Element, Rect)| (element, axis.of(rect.centre()));
        let mut row: Vec<_> = self.movable_selection().map(centre).collect();
        row.sort_by(|a, b| a.1.total_cmp(&b.1));
        let [(_, first), ref between @ .., (_, last)] = row[..] else { return };
        let gap = (last - first) / (row.len() - 1) as f32;
        self.move_each(between.iter().zip(1..).map(|(&(element, at), index)| {
            (element, axis.step((first + gap * index as f32).round() - at))
        }));
    }

    /// Moves each element by its own offset. The contents of frames are collected first, so that a
    /// frame picks up nothing on its way.
    fn move_each(&mut self, moves: impl Iterator<Item = (Element, Point)>) {
        let mut taken = BTreeSet::new();
        let with_contents = |(element, by): (Element, Point)| {
            let mut moving = contents(self.page(), &[element].into());
            moving.insert(element);
            moving.retain(|each| taken.insert(*each));
            (moving, by)
        };
        let moves: Vec<_> = moves.map(with_contents).collect();
        self.edit(|edit| moves.iter().for_each(|(moving, by)| edit.translate(moving, *by)));
    }

    /// Rotates each selected transition clockwise.
    pub fn rotate_selection(&mut self, degrees: i16) {
        self.edit_selection(|edit, selection| {
            for element in selection {
                if let Element::Transition(id) = element
                    && let Some(transition) = edit.page().transitions.get_mut(id)
                {
                    transition.rotation = (transition.rotation.rem_euclid(180) + degrees) % 180;
                }
            }
        });
    }

    /// Whether arcs are selected, and all of them curve.
    pub fn selection_is_curved(&self) -> bool {
        let arcs = arcs_among(&self.selection).filter_map(|id| self.page().arcs.get(&id));
        let mut arcs = arcs.peekable();
        arcs.peek().is_some() && arcs.all(|arc| arc.curved && !arc.bends.is_empty())
    }

    /// Curves the selected arcs, or gives them corners if they all curve already.
    pub fn toggle_curves(&mut self) {
        let curved = !self.selection_is_curved();
        self.edit_selection(|edit, selection| {
            arcs_among(selection).for_each(|id| edit.set_curved(id, curved));
        });
    }

    pub fn straighten_selection(&mut self) {
        self.edit_selection(|edit, selection| {
            for id in arcs_among(selection) {
                if let Some(arc) = edit.page().arcs.get_mut(&id) {
                    (arc.bends, arc.curved) = (Vec::new(), false);
                }
            }
        });
    }
}

impl PageEdit<'_> {
    /// Sets whether an arc is curved. A straight arc gets a bend to curve through.
    fn set_curved(&mut self, id: ArcId, curved: bool) {
        let curve_bend = curve_bend(self.page(), id);
        if let Some(arc) = self.page().arcs.get_mut(&id) {
            arc.curved = curved;
            if curved && arc.bends.is_empty() {
                arc.bends.extend(curve_bend);
            }
        }
    }
}

/// The bend for a newly curved arc. It is to the left of the arc's direction, so that opposite arcs
/// curve apart.
fn curve_bend(page: &Page, id: ArcId) -> Option<Point> {
    let arc = page.arcs.get(&id)?;
    let place = position(page, Element::Place(arc.place))?;
    let transition = position(page, Element::Transition(arc.transition))?;
    let side = if arc.kind == ArcKind::Output { CURVE_OFFSET } else { -CURVE_OFFSET };
    let bend = place.towards(transition, 0.5) + (transition - place).unit().normal() * side;
    Some(Point::new(bend.x.round() + 0.0, bend.y.round() + 0.0))
}

fn arcs_among(elements: &BTreeSet<Element>) -> impl Iterator<Item = ArcId> {
    elements.iter().filter_map(|element| match element {
        Element::Arc(id) => Some(*id),
        _ => None,
    })
}
