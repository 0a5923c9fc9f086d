//! Finds the parts of the partition for threads that the nodes of one page belong to.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::{InstanceIx, Model, PartitionIx, PlaceIx};
use crate::net::Element;

/// More parts than this are counted and not listed.
pub const MAX_LISTED: usize = 3;

#[derive(Default)]
pub struct PartitionOverlay {
    pub nodes: Vec<NodeParts>,
}

pub struct NodeParts {
    pub element: Element,
    /// The node's parts: at least one, and several only for an instance.
    pub parts: BTreeSet<PartitionIx>,
    /// Whether tokens from another part arrive in the node, or in a place hidden inside it.
    pub is_border: bool,
    /// The numbers of the node's parts. A place's tag begins with the parts that send it tokens.
    pub tag: String,
}

impl PartitionOverlay {
    pub fn new(model: &Model, open: InstanceIx) -> Self {
        let mut senders: FxHashMap<PlaceIx, BTreeSet<PartitionIx>> = FxHashMap::default();
        for link in &model.partitions.links {
            senders.entry(link.place).or_default().insert(model.transitions[link.transition].part);
        }
        let node =
            |element, parts, is_border| NodeParts { element, tag: list(&parts), parts, is_border };
        let page = &model.instances[open];
        let mut nodes = Vec::new();
        for (&id, &p) in &page.places {
            let from = senders.get(&p);
            let mut place = node(Element::Place(id), [model.places[p].part].into(), from.is_some());
            if let Some(from) = from {
                place.tag = format!("{} → {}", list(from), place.tag);
            }
            nodes.push(place);
        }
        for (&id, &t) in &page.transitions {
            let parts = [model.transitions[t].part].into();
            nodes.push(node(Element::Transition(id), parts, false));
        }
        let drawn: FxHashSet<_> = page.places.values().collect();
        for (&id, &child) in &page.children {
            let (mut parts, mut is_border, mut stack) = (BTreeSet::new(), false, vec![child]);
            while let Some(inner) = stack.pop().map(|inner| &model.instances[inner]) {
                parts.extend(inner.transitions.values().map(|&t| model.transitions[t].part));
                let mut hidden = inner.places.values().filter(|p| !drawn.contains(p));
                is_border |= hidden.any(|p| senders.contains_key(p));
                stack.extend(inner.children.values());
            }
            if !parts.is_empty() {
                nodes.push(node(Element::Instance(id), parts, is_border));
            }
        }
        Self { nodes }
    }
}

/// The part's number as users see it, counted from 1.
pub fn number(part: PartitionIx) -> String {
    (part.get() + 1).to_string()
}

fn list(parts: &BTreeSet<PartitionIx>) -> String {
    match parts.len() {
        ..=MAX_LISTED => parts.iter().copied().map(number).collect::<Vec<_>>().join(", "),
        count => format!("{count} parts"),
    }
}
