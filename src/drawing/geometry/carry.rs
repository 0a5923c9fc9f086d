//! Following a drag on a large page. Nothing searches for clear ground: labels go along with their
//! elements and arcs keep their bow, so the work is that of the elements carried.

use super::update::edit_between;
use super::{Geometry, Link, Node, Route};
use crate::drawing::labels::{Label, Spot};
use crate::drawing::plane::{Rect, Vector};
use crate::drawing::shape::Anchor;
use crate::net::{Element, Net, PageId, Point};

/// Up to so many nodes and arcs, a page's searches fit in a frame even if all of it moves.
const SMALL: usize = 500;

/// What is being carried, as it lay before, with its index.
#[derive(Clone, Debug, PartialEq)]
pub struct Lifted {
    nodes: Vec<(usize, Node)>,
    arcs: Vec<(usize, Route)>,
    links: Vec<Link>,
    bounds: Option<Rect>,
}

impl Geometry {
    /// Shows `net` roughly, while remaining the geometry of `before` for the next [`Self::update`]
    /// or `carry`. Says whether it did: not on a small page, nor if elements have come or gone.
    pub fn carry(&mut self, before: &Net, net: &Net, id: PageId) -> bool {
        // What passes over its starting point stays carried, so that the rest is not repainted.
        let held: Vec<_> = self.carried().map(|element| (element, self.index[&element])).collect();
        self.put_back();
        if self.nodes.len() + self.arcs.len() <= SMALL {
            return false;
        }
        let Some((page, nodes, arcs)) = edit_between(before, net, id, &self.totals) else {
            return false;
        };
        if nodes.is_empty() && arcs.is_empty() && held.is_empty() {
            return true;
        }
        let mut moved = vec![false; self.nodes.len()];
        let mut nodes: Vec<_> = nodes.into_iter().map(|node| self.lift_node(node)).collect();
        nodes.iter().for_each(|&(index, _)| moved[index] = true);
        let mut edited = vec![false; self.arcs.len()];
        let indices = arcs.iter().filter_map(|&(id, _)| self.index.get(&Element::Arc(id)));
        indices.for_each(|&index| edited[index] = true);
        for (element, index) in held {
            match element {
                Element::Arc(_) => edited[index] = true,
                _ if moved[index] => {}
                _ => nodes.push(self.lift_node(self.nodes[index].clone())),
            }
        }

        let mut arcs = Vec::new();
        for (index, route) in self.arcs.iter_mut().enumerate() {
            if edited[index] || route.ends.iter().any(|&end| moved[end]) {
                let mut carried = route.relaid(&self.nodes, page);
                if let Some(label) = &mut carried.label {
                    go_along(label, &route.label, route.path.middle(), carried.path.middle());
                }
                arcs.push((index, std::mem::replace(route, carried)));
            }
        }
        let links = self.links_of(net, page);
        let (links, bounds) = (std::mem::replace(&mut self.links, links), self.bounds);
        let of_nodes = nodes.iter().map(|&(index, _)| self.nodes[index].bounds);
        let of_arcs = arcs.iter().map(|&(index, _)| self.arcs[index].bounds());
        self.bounds = of_nodes.chain(of_arcs).chain(bounds).reduce(Rect::union);
        self.lifted = Some(Lifted { nodes, arcs, links, bounds });
        true
    }

    /// The elements that are only roughly in place.
    pub fn carried(&self) -> impl Iterator<Item = Element> {
        self.lifted.iter().flat_map(|lifted| {
            let arcs = lifted.arcs.iter().map(|(_, arc)| Element::Arc(arc.id));
            lifted.nodes.iter().map(|(_, node)| node.element).chain(arcs)
        })
    }

    fn lift_node(&mut self, mut node: Node) -> (usize, Node) {
        let index = self.index[&node.element];
        let old = &mut self.nodes[index];
        let (from, to) = (old.outline.centre(), node.outline.centre());
        if let Some(label) = node.label.as_mut().filter(|_| !node.look.has_text_inside()) {
            go_along(label, &old.label, from, to);
            node.bounds = node.bounds.union(label.spot.rect);
        }
        let moved = |rect: Rect| Rect::centred(rect.centre() + (to - from), rect.size());
        node.aside = old.aside.map(|spot| Spot { rect: moved(spot.rect), ..spot });
        node.carried = true;
        (index, std::mem::replace(old, node))
    }

    pub(super) fn put_back(&mut self) {
        let Some(Lifted { nodes, arcs, links, bounds }) = self.lifted.take() else { return };
        nodes.into_iter().for_each(|(index, node)| self.nodes[index] = node);
        arcs.into_iter().for_each(|(index, arc)| self.arcs[index] = arc);
        (self.links, self.bounds) = (links, bounds);
    }
}

/// Places the label of an element whose middle has gone from one point to another.
fn go_along(label: &mut Label, old: &Option<Label>, from: Point, to: Point) {
    let old = old.as_ref().map(|old| old.spot);
    let (offset, anchor) = match (label.offset, old) {
        (None, Some(spot)) => (spot.rect.centre() - from, spot.anchor),
        (offset, _) => (offset.unwrap_or_default().tamed(), Anchor::Middle),
    };
    let rect = Rect::centred(to + offset, label.caption.size);
    label.spot = Spot { rect, anchor, clear: old.is_some_and(|spot| spot.clear), search: None };
}
