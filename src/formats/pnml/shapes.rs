//! Reads where one node, arc or note is drawn, in the file's coordinates.

use roxmltree::Node;

use super::Dialect;
use super::labels::{label, real};
use super::structure::NetNode;
use crate::formats::COORDINATE_LIMIT;
use crate::formats::xml::Element;
use crate::net::{Note, Point};

/// A bend this near a node's centre is the arc's end.
const END_RADIUS: f32 = 12.0;

fn point(node: Node) -> Option<Point> {
    const SPELLINGS: [(&str, &str); 4] =
        [("x", "y"), ("positionX", "positionY"), ("xCoord", "yCoord"), ("width", "height")];
    let point =
        SPELLINGS.iter().find_map(|(x, y)| Some(Point::new(node.number(x)?, node.number(y)?)))?;
    (point.length() <= COORDINATE_LIMIT).then_some(point)
}

fn size(node: Node) -> Option<Point> {
    let graphics = node.child("graphics")?;
    point(graphics.child("dimension").or_else(|| graphics.child("size"))?)
}

/// The standard gives a node's centre, but several tools give a corner.
pub fn centre(node: &NetNode, dialect: Dialect) -> Option<Point> {
    let position = node.source.child("graphics").and_then(|graphics| graphics.child("position"));
    let to_centre = match dialect {
        Dialect::Standard | Dialect::Tina => Point::default(),
        Dialect::Pipe => Point::new(11.0, 11.0),
        Dialect::Pipe5 if !node.is_place() => Point::new(5.0, 15.0),
        Dialect::Pipe5 | Dialect::Tapaal => Point::new(15.0, 15.0),
        Dialect::Jarp | Dialect::Woped => size(node.source).unwrap_or_default() * 0.5,
    };
    Some(point(position.unwrap_or(node.source))? + to_centre)
}

/// Returns `None` if the file gives no orientation, as when it draws a square.
pub fn rotation(transition: Node) -> Option<i16> {
    let angle = label(transition, "orientation").or_else(|| label(transition, "angle"));
    match (angle.and_then(|text| real(&text)), size(transition)) {
        (Some(degrees), _) => Some(degrees.rem_euclid(180.0) as i16),
        (_, Some(size)) if size.x > 2.5 * size.y => Some(90),
        (_, Some(size)) if size.y > 2.5 * size.x => Some(0),
        _ => None,
    }
}

pub fn is_curved(arc: Node, dialect: Dialect) -> bool {
    let line = arc.child("graphics").and_then(|graphics| graphics.child("line"));
    dialect == Dialect::Tina
        || spline(arc).is_some()
        || line.is_some_and(|line| line.attribute("shape") == Some("curve"))
        || arc.all("arcpath").any(|point| point.attribute("curvePoint") == Some("true"))
}

/// ProM 5 keeps the Bézier curves that Graphviz drew.
fn spline<'a, 'i>(arc: Node<'a, 'i>) -> Option<Node<'a, 'i>> {
    arc.all("toolspecific").find_map(|data| data.child("spline"))
}

pub fn bends(arc: Node, from: Point, to: Point, dialect: Dialect) -> Vec<Point> {
    // PIPE's path includes both of its ends.
    let mut points: Vec<_> = arc.all("arcpath").skip(1).filter_map(point).collect();
    points.pop();
    points.extend(
        arc.all("graphics").flat_map(|graphics| graphics.all("position")).filter_map(point),
    );
    if let Some(spline) = spline(arc) {
        // Every third point is on the curve; the last is where the arrowhead begins.
        points = spline.all("point").step_by(3).skip(1).filter_map(point).collect();
        points.pop();
    }
    if let (Dialect::Tina, &[first, second]) = (dialect, &points[..]) {
        // These are the handles of a Bézier curve, whereas our curves pass through their bends.
        let third = |a: Point, b: Point, c: Point, d: Point| {
            (a * 8.0 + b * 12.0 + c * 6.0 + d) * (1.0 / 27.0)
        };
        points = vec![third(from, first, second, to), third(to, second, first, from)];
    }
    let radius = ((to - from).length() / 10.0).min(END_RADIUS);
    points.retain(|point| (*point - from).length() > radius && (*point - to).length() > radius);
    let mut kept: Vec<Point> = Vec::new();
    for (index, &point) in points.iter().enumerate() {
        let before = *kept.last().unwrap_or(&from);
        let after = *points.get(index + 1).unwrap_or(&to);
        let straight = (after - before).length();
        if (point - before).length() + (after - point).length() > straight * 1.0001 {
            kept.push(point);
        }
    }
    kept
}

/// Reads the free texts of PIPE and TAPAAL.
pub fn notes(page: Node) -> Vec<Note> {
    let note = |source: Node| Note {
        text: label(source, "text").unwrap_or_else(|| source.content()),
        at: point(source).unwrap_or_default(),
        width: source.number("width"),
    };
    page.all("labels").map(note).filter(|note| !note.text.is_empty()).collect()
}
