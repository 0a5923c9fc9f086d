//! Fusion sets: who belongs, and which member decides for the rest.

use std::collections::{BTreeMap, BTreeSet};

use crate::net::{Net, PageId, Place, PlaceId};

/// The places of a fusion set, on every page.
pub fn fusion_members<'a>(net: &'a Net, set: &'a str) -> impl Iterator<Item = (PageId, PlaceId)> {
    net.pages().flat_map(move |(page, drawn)| {
        let members = drawn.places.iter().filter(move |(_, p)| !set.is_empty() && p.fusion == set);
        members.map(move |(id, _)| (page, *id))
    })
}

/// Regrouping can put another member first in a set. It then takes over from the old one.
pub fn keep_properties(before: &Net, net: &mut Net) {
    let old = first_members(before);
    for (set, (page, id, _)) in first_members(&net.clone()) {
        if let (Some((_, _, old)), Some(page)) = (old.get(set), net.page_mut(page)) {
            let new = &mut page.places[&id];
            (new.initial, new.capacity, new.queue) =
                (old.initial.clone(), old.capacity.clone(), old.queue);
        }
    }
}

/// In the order in which the engine expands the pages.
fn first_members(net: &Net) -> BTreeMap<&str, (PageId, PlaceId, &Place)> {
    let (mut first, mut seen, mut waiting) = (BTreeMap::new(), BTreeSet::new(), vec![PageId::Top]);
    while let Some(id) = waiting.pop() {
        let Some(page) = net.page(id).filter(|_| seen.insert(id)) else { continue };
        for (place, drawn) in page.places.iter().filter(|(_, drawn)| !drawn.fusion.is_empty()) {
            first.entry(drawn.fusion.as_str()).or_insert((id, *place, drawn));
        }
        waiting.extend(page.instances.values().rev().map(|each| PageId::Module(each.module)));
    }
    first
}
