//! What the shapes of a picture stand for, for the formats that keep a net's structure.

use super::geometry::Geometry;
use super::overlay::Way;
use super::path::Path;
use super::plane::Vector;
use crate::net::{ArcKind, Element, Point, Port};

/// How far a fitted curve may stray from its path, and how often it is halved to get that close.
const STRAY: f32 = 0.7;
const HALVINGS: u32 = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// A node, note or frame. The last shape is its outline.
    Body(Element),
    /// The inner line of a port or instance, and the tokens inside a node.
    Contents(Element),
    Line(Way),
    Label(Element),
    /// Tokens' values, or a time, beside a node.
    Aside(Element),
    /// Tokens on their way, and handles.
    Loose,
}

/// Where a line runs.
pub struct Course<'a> {
    /// The tail and the head.
    pub ends: [Element; 2],
    pub ending: Ending,
    pub bends: &'a [Point],
    path: &'a Path,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Arc(ArcKind),
    /// From a socket to an instance.
    Link(Port),
}

impl Geometry {
    /// `fraction` runs from 0 at the tail to 1 at the head.
    pub fn point_on(&self, way: Way, fraction: f32) -> Option<Point> {
        match way {
            Way::Arc(arc) => self.point_along(arc, fraction),
            way => self.course(way).map(|link| link.path.at(link.path.length * fraction).0),
        }
    }

    pub fn course(&self, way: Way) -> Option<Course<'_>> {
        match way {
            Way::Arc(id) => self.route(id).map(|arc| Course {
                ends: arc.ends.map(|end| self.nodes[end].element),
                ending: Ending::Arc(arc.kind),
                bends: &arc.bends,
                path: &arc.path,
            }),
            Way::Link { instance, socket } => {
                self.links.iter().find(|link| link.way == way).map(|link| Course {
                    ends: [Element::Place(socket), Element::Instance(instance)],
                    ending: Ending::Link(link.port),
                    bends: &[],
                    path: &link.path,
                })
            }
        }
    }
}

impl Course<'_> {
    /// From one outline to the other; at least two.
    pub fn points(&self) -> &[Point] {
        &self.path.points
    }

    /// A few cubic Bézier curves that follow it.
    pub fn curves(&self) -> Vec<[Point; 4]> {
        let mut curves = Vec::new();
        self.fit(0.0, self.path.length, HALVINGS, &mut curves);
        curves
    }

    fn fit(&self, start: f32, end: f32, halvings: u32, curves: &mut Vec<[Point; 4]>) {
        let at = |distance: f32| self.path.at(distance).0;
        let reach = |from: f32| (at(from + 3.0) - at(from - 3.0)).unit() * ((end - start) / 3.0);
        let curve = [at(start), at(start) + reach(start), at(end) - reach(end), at(end)];
        let strays = |t: f32| {
            let [a, b, c] = [0, 1, 2].map(|i| curve[i].towards(curve[i + 1], t));
            let point = a.towards(b, t).towards(b.towards(c, t), t);
            self.path.nearest(point).0 > STRAY
        };
        if halvings > 0 && [0.25, 0.5, 0.75].into_iter().any(strays) {
            let middle = start.midpoint(end);
            self.fit(start, middle, halvings - 1, curves);
            self.fit(middle, end, halvings - 1, curves);
        } else {
            curves.push(curve);
        }
    }
}
