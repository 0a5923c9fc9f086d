//! Tidying: aligning, distributing, turning, and the course of arcs.

use std::collections::BTreeSet;

use super::panels::{contents, extent};
use super::{Editor, GRID, Sheet, position, snap};
use crate::drawing::{Rect, Vector};
use crate::net::{ArcId, ArcKind, Element, Page, Point};

/// How far from the straight line an arc bows when it is first curved.
const BOW: f32 = 1.5 * GRID;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    X,
    Y,
}

/// Which part of each element is lined up. A node counts as its centre, which keeps the arcs
/// between a circle and a bar straight.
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
    /// The selected elements that move on their own: no arcs, and nothing in a selected frame.
    pub fn pieces(&self) -> impl Iterator<Item = (Element, Rect)> {
        let page = self.page();
        let carried = contents(page, &self.selection);
        let piece = move |&element: &Element| {
            let rect = match element {
                Element::Note(_) => self.geometry().rect(element),
                _ => extent(page, element),
            };
            Some((element, rect?))
        };
        self.selection.iter().filter(move |element| !carried.contains(element)).filter_map(piece)
    }

    pub fn align_selection(&mut self, axis: Axis, side: Side) {
        self.cancel_gesture();
        let pieces: Vec<_> = self.pieces().collect();
        let Some(all) = pieces.iter().map(|piece| piece.1).reduce(Rect::union) else { return };
        let lines: Vec<_> = pieces.iter().map(|piece| axis.of(side.of(piece.1))).collect();
        if lines.iter().all(|line| *line == lines[0]) {
            return;
        }
        let goal = axis.of(if side == Side::Middle { snap(all.centre()) } else { side.of(all) });
        self.move_each(pieces.iter().zip(lines).map(|(p, line)| (p.0, axis.step(goal - line))));
    }

    /// Spaces the centres evenly between the two outermost.
    pub fn distribute_selection(&mut self, axis: Axis) {
        self.cancel_gesture();
        let centre = |(element, rect): (Element, Rect)| (element, axis.of(rect.centre()));
        let mut row: Vec<_> = self.pieces().map(centre).collect();
        row.sort_by(|a, b| a.1.total_cmp(&b.1));
        let [(_, first), ref between @ .., (_, last)] = row[..] else { return };
        let gap = (last - first) / (row.len() - 1) as f32;
        self.move_each(between.iter().zip(1..).map(|(&(element, at), index)| {
            (element, axis.step((first + gap * index as f32).round() - at))
        }));
    }

    /// What a frame carries is settled first, so that it picks nothing up on its way.
    fn move_each(&mut self, moves: impl Iterator<Item = (Element, Point)>) {
        let mut taken = BTreeSet::new();
        let load = |(element, by): (Element, Point)| {
            let mut load = contents(self.page(), &[element].into());
            load.insert(element);
            load.retain(|each| taken.insert(*each));
            (load, by)
        };
        let moves: Vec<_> = moves.map(load).collect();
        self.edit(|sheet| moves.iter().for_each(|(load, by)| sheet.shift(load, *by)));
    }

    /// Turns each selected transition clockwise.
    pub fn turn_selection(&mut self, degrees: i16) {
        self.edit_selection(|sheet, selection| {
            for element in selection {
                if let Element::Transition(id) = element
                    && let Some(transition) = sheet.page().transitions.get_mut(id)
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
        self.edit_selection(|sheet, selection| {
            arcs_among(selection).for_each(|id| sheet.set_curved(id, curved));
        });
    }

    pub fn straighten_selection(&mut self) {
        self.edit_selection(|sheet, selection| {
            for id in arcs_among(selection) {
                if let Some(arc) = sheet.page().arcs.get_mut(&id) {
                    (arc.bends, arc.curved) = (Vec::new(), false);
                }
            }
        });
    }
}

impl Sheet<'_> {
    /// A straight arc gets a bend to curve through.
    fn set_curved(&mut self, id: ArcId, curved: bool) {
        let bow = bow(self.page(), id);
        if let Some(arc) = self.page().arcs.get_mut(&id) {
            arc.curved = curved;
            if curved && arc.bends.is_empty() {
                arc.bends.extend(bow);
            }
        }
    }
}

/// To the left of the direction of travel, so that opposite arcs bow apart.
fn bow(page: &Page, id: ArcId) -> Option<Point> {
    let arc = page.arcs.get(&id)?;
    let place = position(page, Element::Place(arc.place))?;
    let transition = position(page, Element::Transition(arc.transition))?;
    let side = if arc.kind == ArcKind::Output { BOW } else { -BOW };
    let bend = place.towards(transition, 0.5) + (transition - place).unit().normal() * side;
    Some(Point::new(bend.x.round() + 0.0, bend.y.round() + 0.0))
}

fn arcs_among(elements: &BTreeSet<Element>) -> impl Iterator<Item = ArcId> {
    elements.iter().filter_map(|element| match element {
        Element::Arc(id) => Some(*id),
        _ => None,
    })
}
