//! The handles of the selected element: an arc's two ends, a frame's corners, a note's sides.

use super::{Editor, Node, PageEdit, Tool, count};
use crate::drawing::{Rect, Vector};
use crate::net::{Arc, ArcId, ArcKind, Element, Point};

/// How near the pointer must come to a handle, in screen points.
const TOLERANCE: f32 = 8.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Handle {
    /// The end of an arc at `node`. The rest of the arc comes from `towards`.
    End { arc: ArcId, node: Node, towards: Point },
    /// A resize handle of a note or frame. The `opposite` point stays fixed.
    Resize { element: Element, at: Point, opposite: Point },
}

impl Handle {
    pub fn element(self) -> Element {
        match self {
            Handle::End { arc, .. } => Element::Arc(arc),
            Handle::Resize { element, .. } => element,
        }
    }
}

impl Editor {
    /// The handles of the selected element, each with its position.
    pub fn handles(&self) -> Vec<(Handle, Point)> {
        let Some(element) = self.selected() else { return Vec::new() };
        let size = |at: Point, opposite: Point| (Handle::Resize { element, at, opposite }, at);
        match (element, self.geometry().rect(element)) {
            // Handles would be in the way of drawing the same arc again.
            (Element::Arc(_), _) if self.just_drawn().is_some() || self.tool == Tool::Arc => {
                Vec::new()
            }
            (Element::Arc(id), _) => self.ends(id).map(Vec::from).unwrap_or_default(),
            (Element::Frame(_), Some(Rect { min, max })) => {
                let (right, left) = (Point::new(max.x, min.y), Point::new(min.x, max.y));
                vec![size(min, max), size(max, min), size(right, left), size(left, right)]
            }
            (Element::Note(_), Some(rect)) => {
                let [left, right] =
                    [rect.min.x, rect.max.x].map(|x| Point::new(x, rect.centre().y));
                vec![size(left, right), size(right, left)]
            }
            _ => Vec::new(),
        }
    }

    pub(super) fn handle_at(&self, at: Point, zoom: f32) -> Option<Handle> {
        let near = |(_, spot): &(Handle, Point)| spot.distance(at) * zoom <= TOLERANCE;
        self.handles().into_iter().find(near).map(|(handle, _)| handle)
    }

    fn ends(&self, id: ArcId) -> Option<[(Handle, Point); 2]> {
        let (arc, geometry) = (self.page().arcs.get(&id)?, self.geometry());
        let (tail, head) = (geometry.point_along(id, 0.0)?, geometry.point_along(id, 1.0)?);
        let mut nodes = [Node::Place(arc.place), Node::Transition(arc.transition)];
        if arc.kind == ArcKind::Output {
            nodes.reverse();
        }
        let end = |node, towards: &Point| Handle::End { arc: id, node, towards: *towards };
        Some([
            (end(nodes[0], arc.bends.first().unwrap_or(&head)), tail),
            (end(nodes[1], arc.bends.last().unwrap_or(&tail)), head),
        ])
    }
}

impl PageEdit<'_> {
    /// Moves the arc's place end or transition end to `node`, and returns the resulting arc. A
    /// plain arc that would duplicate another is merged into it, and their weights are added.
    pub fn reconnect(&mut self, id: ArcId, node: Node) -> Option<ArcId> {
        let page = self.page();
        if !page.contains(node.into()) {
            return None;
        }
        let before = page.arcs.get(&id)?;
        let arc = match node {
            Node::Place(place) => Arc { place, ..before.clone() },
            Node::Transition(transition) => Arc { transition, ..before.clone() },
        };
        if arc == *before {
            return Some(id);
        }
        let adds_up = page.places.get(&arc.place)?.colour.is_empty()
            && matches!(arc.kind, ArcKind::Input | ArcKind::Output);
        let ends = |arc: &Arc| (arc.place, arc.transition, arc.kind);
        let duplicate = page.arcs.iter().find(|(_, other)| adds_up && ends(other) == ends(&arc));
        let merged = duplicate.and_then(|(duplicate, other)| {
            Some((
                *duplicate,
                count(&other.inscription, 1)?.checked_add(count(&arc.inscription, 1)?)?,
            ))
        });
        let Some((duplicate, weight)) = merged else {
            page.arcs.insert(id, arc);
            return Some(id);
        };
        page.arcs.remove(&id);
        page.arcs.get_mut(&duplicate)?.inscription = weight.to_string();
        Some(duplicate)
    }
}
