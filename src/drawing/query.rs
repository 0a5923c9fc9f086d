//! Questions that an editor asks of a page's geometry.

use super::geometry::{Geometry, Look};
use super::labels::Label;
use super::outline::Outline;
use super::plane::{Rect, Vector};
use crate::net::{ArcId, Element, Point};

/// What lies under the pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hit {
    /// A place, transition, instance or note, or a frame's border or title.
    Node(Element),
    /// A bend made here belongs at `bends[segment]`.
    Arc {
        arc: ArcId,
        segment: usize,
    },
    Bend {
        arc: ArcId,
        index: usize,
    },
    /// The movable label of a place, transition or arc.
    Label(Element),
}

impl Geometry {
    /// Everything drawn, with the room kept for tokens; `None` for an empty page.
    pub fn bounds(&self) -> Option<Rect> {
        self.bounds
    }

    /// The topmost thing within `tolerance` of a point. Small things win over large ones.
    pub fn hit(&self, point: Point, tolerance: f32) -> Option<Hit> {
        let near = |bounds: Rect| bounds.grown(tolerance + 4.0).contains(point);
        let nodes: Vec<_> = self.nodes.iter().rev().filter(|node| near(node.bounds)).collect();
        let arcs: Vec<_> =
            self.arcs.iter().rev().filter(|arc| near(arc.bounds().grown(8.0))).collect();
        let on =
            |label: &Option<Label>| label.as_ref().is_some_and(|l| l.spot.rect.contains(point));

        let solid = nodes.iter().filter(|node| !node.look.is_panel()).map(|node| {
            // A bar is too thin to aim at.
            let slack = if node.look == Look::Bar { 4.0 } else { 0.0 };
            ((node.outline.distance(point) - slack).max(0.0), Hit::Node(node.element))
        });
        let bends = arcs.iter().flat_map(|arc| {
            let hit = |(index, &bend)| (point.distance(bend), Hit::Bend { arc: arc.id, index });
            arc.bends.iter().enumerate().map(hit)
        });
        let lines = arcs.iter().map(|arc| {
            let (distance, segment) = arc.path.nearest(point);
            (distance, Hit::Arc { arc: arc.id, segment })
        });
        let label = || {
            let of_node = nodes.iter().find(|node| !node.look.is_panel() && on(&node.label));
            let of_arc = || arcs.iter().find(|arc| on(&arc.label)).map(|arc| Element::Arc(arc.id));
            of_node.map(|node| node.element).or_else(of_arc).map(Hit::Label)
        };
        let panel = || {
            let found = nodes.iter().find(|node| match node.look {
                Look::Note => node.outline.distance(point) <= tolerance,
                Look::Frame => node.outline.distance(point).abs() <= tolerance || on(&node.label),
                _ => false,
            });
            found.map(|node| Hit::Node(node.element))
        };
        nearest(solid, tolerance)
            .or_else(|| nearest(bends, tolerance + 3.0))
            .or_else(label)
            .or_else(|| nearest(lines, tolerance))
            .or_else(panel)
    }

    /// What a rubber band selects: the nodes it touches, and the arcs and frames it encloses.
    pub fn within(&self, rect: Rect) -> Vec<Element> {
        let nodes = self.nodes.iter().filter(|node| match node.look {
            Look::Frame => rect.encloses(node.bounds),
            _ => rect.intersects(node.outline.bounds()),
        });
        let arcs = self.arcs.iter().filter(|arc| rect.encloses(arc.path.bounds));
        nodes.map(|node| node.element).chain(arcs.map(|arc| Element::Arc(arc.id))).collect()
    }

    /// The edge of anything but an arc.
    pub fn outline(&self, element: Element) -> Option<Outline> {
        self.node(element).map(|node| node.outline)
    }

    /// Around the element itself, without its label.
    pub fn rect(&self, element: Element) -> Option<Rect> {
        match element {
            Element::Arc(id) => self.route(id).map(|arc| arc.path.bounds),
            _ => self.outline(element).map(|outline| outline.bounds()),
        }
    }

    /// Around the element's text, if it shows any.
    pub fn label_rect(&self, element: Element) -> Option<Rect> {
        let label = match element {
            Element::Arc(id) => &self.route(id)?.label,
            _ => &self.node(element)?.label,
        };
        label.as_ref().map(|label| label.spot.rect)
    }

    /// The point from which the element's `label_offset` is measured.
    pub fn label_origin(&self, element: Element) -> Option<Point> {
        match element {
            Element::Arc(id) => self.route(id).map(|arc| arc.path.middle()),
            _ => self.outline(element).map(|outline| outline.centre()),
        }
    }

    /// The point at a fraction of an arc's length: 0 is its tail and 1 its head.
    pub fn point_along(&self, arc: ArcId, fraction: f32) -> Option<Point> {
        self.route(arc).map(|arc| arc.path.at(arc.path.length * fraction).0)
    }
}

fn nearest(hits: impl Iterator<Item = (f32, Hit)>, tolerance: f32) -> Option<Hit> {
    hits.filter(|hit| hit.0 <= tolerance).min_by(|a, b| a.0.total_cmp(&b.0)).map(|hit| hit.1)
}
