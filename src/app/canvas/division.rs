//! Which parts the nodes of one page belong to.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::{InstanceIx, Model, PartIx, PlaceIx};
use crate::net::Element;

/// More parts than this are counted and not listed.
pub const LISTED: usize = 3;

#[derive(Default)]
pub struct Division {
    pub members: Vec<Member>,
}

pub struct Member {
    pub element: Element,
    /// Not empty. Only an instance can have several.
    pub parts: BTreeSet<PartIx>,
    /// Whether tokens from another part arrive in it, or in a place hidden inside it.
    pub is_border: bool,
    /// Its parts in numbers. A place's begins with those that send it tokens.
    pub tag: String,
}

impl Division {
    pub fn new(model: &Model, open: InstanceIx) -> Self {
        let mut senders: FxHashMap<PlaceIx, BTreeSet<PartIx>> = FxHashMap::default();
        for link in &model.partitions.links {
            senders.entry(link.place).or_default().insert(model.transitions[link.transition].part);
        }
        let member =
            |element, parts, is_border| Member { element, tag: list(&parts), parts, is_border };
        let (page, mut members) = (&model.instances[open], Vec::new());
        for (&id, &p) in &page.places {
            let from = senders.get(&p);
            let mut place =
                member(Element::Place(id), [model.places[p].part].into(), from.is_some());
            if let Some(from) = from {
                place.tag = format!("{} → {}", list(from), place.tag);
            }
            members.push(place);
        }
        for (&id, &t) in &page.transitions {
            members.push(member(
                Element::Transition(id),
                [model.transitions[t].part].into(),
                false,
            ));
        }
        let drawn: FxHashSet<_> = page.places.values().collect();
        for (&id, &child) in &page.children {
            let (mut parts, mut is_border, mut unseen) = (BTreeSet::new(), false, vec![child]);
            while let Some(inner) = unseen.pop().map(|inner| &model.instances[inner]) {
                parts.extend(inner.transitions.values().map(|&t| model.transitions[t].part));
                let mut hidden = inner.places.values().filter(|p| !drawn.contains(p));
                is_border |= hidden.any(|p| senders.contains_key(p));
                unseen.extend(inner.children.values());
            }
            if !parts.is_empty() {
                members.push(member(Element::Instance(id), parts, is_border));
            }
        }
        Self { members }
    }
}

/// People count from 1.
pub fn number(part: PartIx) -> String {
    (part.get() + 1).to_string()
}

fn list(parts: &BTreeSet<PartIx>) -> String {
    match parts.len() {
        ..=LISTED => parts.iter().copied().map(number).collect::<Vec<_>>().join(", "),
        count => format!("{count} parts"),
    }
}
