//! Hit testing, and the other queries that the editor makes of a page's geometry.

use super::geometry::{Geometry, NodeKind};
use super::labels::Label;
use super::outline::Outline;
use super::plane::{Rect, Vector};
use crate::net::{ArcId, Element, Point};

/// What lies under the pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hit {
    /// A place, transition, instance or note, or a frame's border or title.
    Node(Element),
    /// An arc's line. A new bend at this point belongs at `bends[segment]`.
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
    /// The bounding box of the page, including the space reserved for token labels. An empty page
    /// has none.
    pub fn bounds(&self) -> Option<Rect> {
        self.bounds
    }

    /// Returns the topmost item within `tolerance` of a point. Small items win over large ones.
    pub fn hit(&self, point: Point, tolerance: f32) -> Option<Hit> {
        let near = |bounds: Rect| bounds.grown(tolerance + 4.0).contains(point);
        let nodes: Vec<_> = self.nodes.iter().rev().filter(|node| near(node.bounds)).collect();
        let arcs: Vec<_> =
            self.arcs.iter().rev().filter(|arc| near(arc.bounds().grown(8.0))).collect();
        let hits = |label: &Option<Label>| {
            label.as_ref().is_some_and(|l| l.placement.rect.contains(point))
        };

        let solid = nodes.iter().filter(|node| !node.kind.is_panel()).map(|node| {
            // A bar is too thin to hit without extra tolerance.
            let slack = if node.kind == NodeKind::Bar { 4.0 } else { 0.0 };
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
            let of_node = nodes.iter().find(|node| !node.kind.is_panel() && hits(&node.label));
            let of_arc =
                || arcs.iter().find(|arc| hits(&arc.label)).map(|arc| Element::Arc(arc.id));
            of_node.map(|node| node.element).or_else(of_arc).map(Hit::Label)
        };
        let panel = || {
            let found = nodes.iter().find(|node| match node.kind {
                NodeKind::Note => node.outline.distance(point) <= tolerance,
                NodeKind::Frame => {
                    node.outline.distance(point).abs() <= tolerance || hits(&node.label)
                }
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
        let nodes = self.nodes.iter().filter(|node| match node.kind {
            NodeKind::Frame => rect.encloses(node.bounds),
            _ => rect.intersects(node.outline.bounds()),
        });
        let arcs = self.arcs.iter().filter(|arc| rect.encloses(arc.path.bounds));
        nodes.map(|node| node.element).chain(arcs.map(|arc| Element::Arc(arc.id))).collect()
    }

    /// The outline of any element other than an arc.
    pub fn outline(&self, element: Element) -> Option<Outline> {
        self.node(element).map(|node| node.outline)
    }

    /// The bounding box of an element, without its label.
    pub fn rect(&self, element: Element) -> Option<Rect> {
        match element {
            Element::Arc(id) => self.route(id).map(|arc| arc.path.bounds),
            _ => self.outline(element).map(|outline| outline.bounds()),
        }
    }

    /// The bounding box of an element's label, if it has one.
    pub fn label_rect(&self, element: Element) -> Option<Rect> {
        let label = match element {
            Element::Arc(id) => &self.route(id)?.label,
            _ => &self.node(element)?.label,
        };
        label.as_ref().map(|label| label.placement.rect)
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
