//! The paths of arcs and instance links, for animation and for the formats that draw their own
//! lines.

use super::geometry::Geometry;
use super::overlay::Connector;
use super::path::Path;
use super::plane::Vector;
use crate::net::{ArcKind, Element, Point, Port};

/// The largest distance allowed between a fitted curve and its path.
const TOLERANCE: f32 = 0.7;
/// How many times a curve may be halved to meet the tolerance.
const MAX_SUBDIVISIONS: u32 = 6;

/// The ends and the path of an arc or an instance link.
pub struct ConnectorPath<'a> {
    /// The tail and the head.
    pub ends: [Element; 2],
    pub kind: ConnectorKind,
    pub bends: &'a [Point],
    path: &'a Path,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConnectorKind {
    Arc(ArcKind),
    /// A link from a socket place to an instance.
    Link(Port),
}

impl Geometry {
    /// Returns the point at `fraction` of a connector's length, from 0 at the tail to 1 at the
    /// head.
    pub fn point_on(&self, connector: Connector, fraction: f32) -> Option<Point> {
        match connector {
            Connector::Arc(arc) => self.point_along(arc, fraction),
            connector => self
                .connector_path(connector)
                .map(|link| link.path.at(link.path.length * fraction).0),
        }
    }

    pub fn connector_path(&self, connector: Connector) -> Option<ConnectorPath<'_>> {
        match connector {
            Connector::Arc(id) => self.route(id).map(|arc| ConnectorPath {
                ends: arc.ends.map(|end| self.nodes[end].element),
                kind: ConnectorKind::Arc(arc.kind),
                bends: &arc.bends,
                path: &arc.path,
            }),
            Connector::Link { instance, socket } => {
                self.links.iter().find(|link| link.connector == connector).map(|link| {
                    ConnectorPath {
                        ends: [Element::Place(socket), Element::Instance(instance)],
                        kind: ConnectorKind::Link(link.port),
                        bends: &[],
                        path: &link.path,
                    }
                })
            }
        }
    }
}

impl ConnectorPath<'_> {
    /// The polyline from one outline to the other. It has at least two points.
    pub fn points(&self) -> &[Point] {
        &self.path.points
    }

    /// Approximates the path with a few cubic Bézier curves.
    pub fn curves(&self) -> Vec<[Point; 4]> {
        let mut curves = Vec::new();
        self.fit(0.0, self.path.length, MAX_SUBDIVISIONS, &mut curves);
        curves
    }

    /// Fits one curve to the path between the distances `start` and `end`, or fits each half if
    /// that curve exceeds the tolerance.
    fn fit(&self, start: f32, end: f32, subdivisions: u32, curves: &mut Vec<[Point; 4]>) {
        let at = |distance: f32| self.path.at(distance).0;
        // A control point lies along the path's tangent, at a third of the length from its end.
        let handle = |from: f32| (at(from + 3.0) - at(from - 3.0)).unit() * ((end - start) / 3.0);
        let curve = [at(start), at(start) + handle(start), at(end) - handle(end), at(end)];
        let deviates = |t: f32| {
            // De Casteljau's algorithm gives the curve's point at `t`.
            let [a, b, c] = [0, 1, 2].map(|i| curve[i].towards(curve[i + 1], t));
            let point = a.towards(b, t).towards(b.towards(c, t), t);
            self.path.nearest(point).0 > TOLERANCE
        };
        if subdivisions > 0 && [0.25, 0.5, 0.75].into_iter().any(deviates) {
            let middle = start.midpoint(end);
            self.fit(start, middle, subdivisions - 1, curves);
            self.fit(middle, end, subdivisions - 1, curves);
        } else {
            curves.push(curve);
        }
    }
}
