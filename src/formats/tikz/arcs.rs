//! Writes arcs as paths between named nodes, so that they follow a node that is moved.

use super::Writer;
use super::shape_writer::{length, pair};
use crate::drawing::{Connector, ConnectorKind, ConnectorPath, Outline, Shape, Vector};
use crate::formats::svg::Number;
use crate::net::{ArcKind, Element, Point, Port};

/// The radius of a bend, where there is room for it.
const CORNER_RADIUS: f32 = 12.0;
const ARROWHEAD: &str = "Triangle[length=2mm, width=1.6mm]";

impl Writer<'_> {
    pub(super) fn line(&mut self, way: Connector, shapes: &[Shape]) -> Option<String> {
        let figure = self.figure;
        let course = figure.geometry.connector_path(way)?;
        let line = shapes.iter().rfind(|shape| matches!(shape, Shape::Line { .. }))?;
        let mut options = self.line_style(course.kind, line);
        let [tail, head] = course.ends;
        let first = *course.points().first()?;
        let last = *course.points().last()?;
        let is_curved = match way {
            Connector::Arc(id) if !course.bends.is_empty() => {
                figure.net.page(figure.page)?.arcs[&id].curved
            }
            _ => course.points().len() > 2,
        };
        if is_curved {
            return Some(format!("  \\draw[{options}] {};\n", self.curve(&course)?));
        }
        let outlines = [figure.geometry.outline(tail)?, figure.geometry.outline(head)?];
        let is_outside = |bend: &&Point| outlines.iter().all(|node| node.distance(**bend) > 0.0);
        let bends: Vec<Point> = course.bends.iter().filter(is_outside).copied().collect();
        if !bends.is_empty() {
            let knots = [&[first], &bends[..], &[last]].concat();
            let radii = knots.windows(2).map(|pair| pair[0].distance(pair[1]) / 2.5);
            options +=
                &format!(", rounded corners={}", length(radii.fold(CORNER_RADIUS, f32::min)));
        }
        let mut stops = vec![self.end(tail, first, Some(*bends.first().unwrap_or(&last)))?];
        stops.extend(bends.iter().map(|bend| pair(*bend - self.origin)));
        stops.push(self.end(head, last, Some(*bends.last().unwrap_or(&first)))?);
        Some(format!("  \\draw[{options}] {};\n", stops.join(" -- ")))
    }

    fn line_style(&mut self, ending: ConnectorKind, line: &Shape) -> String {
        let paint = self.shape_writer.paint(line);
        let (name, tips) = match ending {
            ConnectorKind::Arc(ArcKind::Input | ArcKind::Output)
            | ConnectorKind::Link(Port::In) => ("arc", format!("-{{{ARROWHEAD}}}")),
            ConnectorKind::Link(Port::Out) => ("backward arc", format!("{{{ARROWHEAD}}}-")),
            ConnectorKind::Link(Port::InOut) => {
                ("two-way arc", format!("{{{ARROWHEAD}}}-{{{ARROWHEAD}}}"))
            }
            ConnectorKind::Arc(ArcKind::Read) => ("read arc", "-".into()),
            ConnectorKind::Arc(ArcKind::Inhibitor) => {
                ("inhibitor arc", "-{Circle[open, length=2mm]}".into())
            }
            ConnectorKind::Arc(ArcKind::Interrupt) => {
                ("interrupt arc", "-{Circle[length=2mm]}".into())
            }
            ConnectorKind::Arc(ArcKind::Reset) => {
                ("reset arc", format!("-{{{ARROWHEAD} {ARROWHEAD}}}"))
            }
        };
        self.shape_writer.style(name, format!("{tips}, {paint}"))
    }

    fn curve(&self, course: &ConnectorPath) -> Option<String> {
        let curves = course.curves();
        let mut path = self.end(course.ends[0], curves.first()?[0], None)?;
        for (index, &[from, out, back, to]) in curves.iter().enumerate() {
            let stop = if index + 1 == curves.len() {
                self.end(course.ends[1], to, None)?
            } else {
                pair(to - self.origin)
            };
            path +=
                &format!(" .. controls +{} and +{} .. {stop}", pair(out - from), pair(back - to));
        }
        Some(path)
    }

    /// Returns the end of a path: the node alone if a straight line from `next` aims at its centre,
    /// or else the angle at which `point` lies on its edge.
    fn end(&self, node: Element, point: Point, next: Option<Point>) -> Option<String> {
        let name = self.names.get(&node)?;
        let outline = self.figure.geometry.outline(node)?;
        let outwards = (point - outline.centre()).unit();
        if next.is_some_and(|next| (next - point).unit().distance(outwards) < 0.02) {
            return Some(format!("({name})"));
        }
        let turn = match outline {
            Outline::Box { facing, .. } => degrees(facing),
            Outline::Circle { .. } => 0.0,
        };
        Some(format!("({name}.{})", Number((degrees(outwards) - turn).round().rem_euclid(360.0))))
    }
}

/// Returns the angle of a direction, anticlockwise on the page.
pub fn degrees(direction: Point) -> f32 {
    libm::atan2f(-direction.y, direction.x).to_degrees()
}
