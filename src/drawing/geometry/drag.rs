//! A cheap preview of a drag on a large page. Labels move with their elements and arcs keep their
//! bulge. Nothing is searched for, so the work is proportional to the dragged elements.

use super::update::edit_between;
use super::{Geometry, Link, Node, Route};
use crate::drawing::labels::{Label, Placement};
use crate::drawing::plane::{Rect, Vector};
use crate::drawing::shape::Anchor;
use crate::net::{Element, Net, PageId, Point};

/// Up to this many nodes and arcs, an exact update fits in a frame even if the whole page moves.
const MAX_EXACT_ELEMENTS: usize = 500;

/// The dragged nodes and arcs as they were before the drag, each with its index.
#[derive(Clone, Debug, PartialEq)]
pub struct DragBackup {
    nodes: Vec<(usize, Node)>,
    arcs: Vec<(usize, Route)>,
    links: Vec<Link>,
    bounds: Option<Rect>,
}

impl Geometry {
    /// Approximates the geometry of `net`. The next [`Self::update`] or preview still starts from
    /// `before`. Returns false, and shows no preview, on a small page or if elements were added or
    /// removed.
    pub fn preview_drag(&mut self, before: &Net, net: &Net, id: PageId) -> bool {
        // An element that returns to its starting point stays dragged, so that the rest is not
        // repainted.
        let previous: Vec<_> =
            self.dragged().map(|element| (element, self.index[&element])).collect();
        self.undo_drag_preview();
        if self.nodes.len() + self.arcs.len() <= MAX_EXACT_ELEMENTS {
            return false;
        }
        let Some((page, nodes, arcs)) = edit_between(before, net, id, &self.totals) else {
            return false;
        };
        if nodes.is_empty() && arcs.is_empty() && previous.is_empty() {
            return true;
        }
        let mut moved = vec![false; self.nodes.len()];
        let mut nodes: Vec<_> = nodes.into_iter().map(|node| self.preview_node(node)).collect();
        nodes.iter().for_each(|&(index, _)| moved[index] = true);
        let mut edited = vec![false; self.arcs.len()];
        for &(id, _) in &arcs {
            if let Some(&index) = self.index.get(&Element::Arc(id)) {
                edited[index] = true;
            }
        }
        for (element, index) in previous {
            match element {
                Element::Arc(_) => edited[index] = true,
                _ if moved[index] => {}
                _ => nodes.push(self.preview_node(self.nodes[index].clone())),
            }
        }

        let mut arcs = Vec::new();
        for (index, route) in self.arcs.iter_mut().enumerate() {
            if edited[index] || route.ends.iter().any(|&end| moved[end]) {
                let mut preview = route.drag_preview(&self.nodes, page);
                if let Some(label) = &mut preview.label {
                    move_label(label, &route.label, route.path.middle(), preview.path.middle());
                }
                arcs.push((index, std::mem::replace(route, preview)));
            }
        }
        let links = self.links_of(net, page);
        let links = std::mem::replace(&mut self.links, links);
        let bounds = self.bounds;
        let of_nodes = nodes.iter().map(|&(index, _)| self.nodes[index].bounds);
        let of_arcs = arcs.iter().map(|&(index, _)| self.arcs[index].bounds());
        self.bounds = of_nodes.chain(of_arcs).chain(bounds).reduce(Rect::union);
        self.backup = Some(DragBackup { nodes, arcs, links, bounds });
        true
    }

    /// The elements whose geometry is only a preview.
    pub fn dragged(&self) -> impl Iterator<Item = Element> {
        self.backup.iter().flat_map(|backup| {
            let arcs = backup.arcs.iter().map(|(_, arc)| Element::Arc(arc.id));
            backup.nodes.iter().map(|(_, node)| node.element).chain(arcs)
        })
    }

    fn preview_node(&mut self, mut node: Node) -> (usize, Node) {
        let index = self.index[&node.element];
        let old = &mut self.nodes[index];
        let (from, to) = (old.outline.centre(), node.outline.centre());
        if !node.kind.has_text_inside()
            && let Some(label) = &mut node.label
        {
            move_label(label, &old.label, from, to);
            node.bounds = node.bounds.union(label.placement.rect);
        }
        let moved = |rect: Rect| Rect::centred(rect.centre() + (to - from), rect.size());
        node.token_label =
            old.token_label.map(|placement| Placement { rect: moved(placement.rect), ..placement });
        node.dragged = true;
        (index, std::mem::replace(old, node))
    }

    /// Restores the geometry that the drag preview replaced.
    pub(super) fn undo_drag_preview(&mut self) {
        let Some(DragBackup { nodes, arcs, links, bounds }) = self.backup.take() else { return };
        nodes.into_iter().for_each(|(index, node)| self.nodes[index] = node);
        arcs.into_iter().for_each(|(index, arc)| self.arcs[index] = arc);
        (self.links, self.bounds) = (links, bounds);
    }
}

/// Places the label of an element whose centre has moved from `from` to `to`.
fn move_label(label: &mut Label, old: &Option<Label>, from: Point, to: Point) {
    let old = old.as_ref().map(|old| old.placement);
    let (offset, anchor) = match (label.offset, old) {
        (None, Some(placement)) => (placement.rect.centre() - from, placement.anchor),
        (offset, _) => (offset.unwrap_or_default().sanitized(), Anchor::Middle),
    };
    let rect = Rect::centred(to + offset, label.caption.size);
    label.placement = Placement {
        rect,
        anchor,
        clear: old.is_some_and(|placement| placement.clear),
        search: None,
    };
}
