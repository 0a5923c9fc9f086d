//! Converts the file's drawing to our coordinates.

use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::text;
use crate::drawing::Vector;
use crate::formats::COORDINATE_LIMIT;
use crate::formats::orientation::orient_transitions;
use crate::formats::xml::Element;
use crate::net::{Arc, ArcKind, Frame, InstanceId, Note, Page, Point};

/// CPN Tools writes names inside its nodes and uses small type; our labels need more room.
const SCALE: f32 = 1.8;
/// The size of a letter in a note, generously.
const LETTER: Point = Point::new(7.2, 18.0);
const NOTE_MARGIN: Point = Point::new(24.0, 16.0);
const MAX_NOTE_WIDTH: f32 = 640.0;
/// A longer inscription is wrapped differently than in the file, so its position there may not suit
/// it.
const SHORT_INSCRIPTION: usize = 16;
/// The distance from the centre of an instance, and of another node, to a line that is clear of it.
const INSTANCE_CLEARANCE: f32 = 52.0;
const NODE_CLEARANCE: f32 = 26.0;
/// An instance moves by up to six such steps, and only on a page with at most `MAX_NODES` nodes.
const STEP: f32 = 40.0;
const MAX_NODES: usize = 300;

fn scaled(element: Node, x: &str, y: &str) -> Option<Point> {
    let scale = |value: f32| (value * SCALE).round().clamp(-COORDINATE_LIMIT, COORDINATE_LIMIT);
    Some(Point::new(scale(element.number(x)?), scale(element.number(y)?)))
}

/// In the file y grows upwards.
pub fn centre(element: Node) -> Option<Point> {
    scaled(element.child("posattr")?, "x", "y").map(|at| Point::new(at.x, 0.0 - at.y))
}

pub fn note(aux: Node) -> Option<Note> {
    let text = Some(text(aux)).filter(|text| !text.is_empty())?;
    let longest = text.lines().map(|line| line.chars().count()).max()?;
    let width = (longest as f32 * LETTER.x + NOTE_MARGIN.x).clamp(60.0, MAX_NOTE_WIDTH).round();
    let size = Point::new(width, text.lines().count() as f32 * LETTER.y + NOTE_MARGIN.y);
    Some(Note { text, at: corner(aux, size), width: Some(width) })
}

/// Reads an auxiliary box or ellipse as a frame.
pub fn frame(aux: Node) -> Option<Frame> {
    let size = scaled(aux.child("box").or(aux.child("ellipse"))?, "w", "h")?;
    Some(Frame { title: text(aux), at: corner(aux, size), size })
}

fn corner(element: Node, size: Point) -> Point {
    let at = centre(element).unwrap_or_default() - size * 0.5;
    Point::new(at.x.max(-COORDINATE_LIMIT), at.y.max(-COORDINATE_LIMIT))
}

/// Sets an arc's bends and the position of its inscription. The two halves of a two-way arc get the
/// same of both, so they show as one line with two heads.
pub fn route(arc: &mut Arc, source: Node, page: &Page, is_two_way: bool) {
    let ends = page.transitions[&arc.transition].at.zip(page.places[&arc.place].at);
    let Some((transition, place)) = ends else { return };
    // The file lists bends from the transition to the place, whichever way the arc points.
    arc.bends = source.all("bendpoint").filter_map(centre).collect();
    if is_two_way && arc.bends.is_empty() {
        // Unbent arcs between the same nodes would be drawn apart.
        arc.bends.push((transition + place) * 0.5);
    }
    let is_short = arc.inscription.len() <= SHORT_INSCRIPTION && !arc.inscription.contains('\n');
    if is_two_way || is_short {
        let line = [&[transition][..], &arc.bends, &[place]].concat();
        arc.label_offset = source.child("annot").and_then(centre).map(|at| at - middle(&line));
    }
    if arc.kind != ArcKind::Output {
        arc.bends.reverse();
    }
}

/// Returns the middle of the visible part of a line, which stops at the place's rim.
fn middle(line: &[Point]) -> Point {
    const HIDDEN: f32 = 14.0;
    let segments = || line.windows(2).map(|segment| (segment[0], segment[1] - segment[0]));
    let mut rest =
        (segments().map(|(_, direction)| direction.length()).sum::<f32>() - HIDDEN).max(0.0) / 2.0;
    for (from, direction) in segments() {
        if rest < direction.length() {
            let at = from + direction * (rest / direction.length());
            return Point::new(at.x.round(), at.y.round());
        }
        rest -= direction.length();
    }
    line[0]
}

/// Adjusts what our way of drawing would make misleading.
pub fn tidy(page: &mut Page) {
    orient_transitions(page);
    // We choose the sides on which unbent arcs between the same nodes run, so the file's position
    // for an inscription may be beside the wrong one.
    let mut bundles: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for (id, arc) in page.arcs.iter().filter(|(_, arc)| arc.bends.is_empty()) {
        bundles.entry((arc.place, arc.transition)).or_default().push(*id);
    }
    for id in bundles.values().filter(|bundle| bundle.len() > 1).flatten() {
        page.arcs[id].label_offset = None;
    }
    if page.names().count() <= MAX_NODES {
        for id in page.instances.keys().copied().collect::<Vec<_>>() {
            page.instances[&id].at = clear_position(page, id);
        }
    }
}

/// Links to sockets have no bends, so an instance moves if one would run behind another node.
fn clear_position(page: &Page, id: InstanceId) -> Option<Point> {
    let instance = &page.instances[&id];
    let original = page.instances[&id].at?;
    let places = page.places.values().map(|place| place.at);
    let nodes = places.chain(page.transitions.values().map(|transition| transition.at));
    let others = page.instances.iter().filter(|(other, _)| **other != id);
    let obstacles: Vec<_> = (nodes.flatten().map(|at| (at, NODE_CLEARANCE)))
        .chain(others.filter_map(|(_, other)| Some((other.at?, INSTANCE_CLEARANCE))))
        .collect();
    let sockets: Vec<_> = instance.sockets.values().filter_map(|id| page.places[id].at).collect();
    let is_clear = |position: &Point| {
        obstacles.iter().all(|&(at, clearance)| {
            let hides = |&socket: &Point| {
                socket != at && at.distance_to_segment(*position, socket) < clearance
            };
            (*position == original
                || (at - *position).length() > clearance + 2.0 * INSTANCE_CLEARANCE)
                && !sockets.iter().any(hides)
        })
    };
    let directions =
        [(1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0)].map(|(x, y)| Point::new(x, y));
    let candidates = (0..=6)
        .flat_map(|step| directions.map(|direction| original + direction * (step as f32 * STEP)));
    let mut candidates =
        candidates.filter(|position| position.x.abs().max(position.y.abs()) <= COORDINATE_LIMIT);
    candidates.find(is_clear).or(Some(original))
}
