//! Finds the members of fusion sets, and preserves a set's properties when pages change.

use std::collections::{BTreeMap, BTreeSet};

use crate::net::{Net, PageId, Place, PlaceId};

/// The places of a fusion set, on every page.
pub fn fusion_members<'a>(net: &'a Net, set: &'a str) -> impl Iterator<Item = (PageId, PlaceId)> {
    net.pages().flat_map(move |(page, contents)| {
        let members =
            contents.places.iter().filter(move |(_, p)| !set.is_empty() && p.fusion == set);
        members.map(move |(id, _)| (page, *id))
    })
}

/// Preserves each set's initial marking, capacity and queue order. The first member decides those,
/// and making or dissolving a module can put another member first.
pub fn keep_properties(before: &Net, net: &mut Net) {
    let old = first_members(before);
    for (set, (page, id, _)) in first_members(&net.clone()) {
        if let (Some((_, _, old)), Some(page)) = (old.get(set), net.page_mut(page)) {
            let new = &mut page.places[&id];
            new.initial.clone_from(&old.initial);
            new.capacity.clone_from(&old.capacity);
            new.queue = old.queue;
        }
    }
}

/// The first member of each fusion set, in the order in which the engine expands the pages.
fn first_members(net: &Net) -> BTreeMap<&str, (PageId, PlaceId, &Place)> {
    let mut first = BTreeMap::new();
    let mut seen = BTreeSet::new();
    let mut stack = vec![PageId::Top];
    while let Some(id) = stack.pop() {
        let Some(page) = net.page(id) else { continue };
        if !seen.insert(id) {
            continue;
        }
        for (place, member) in page.places.iter().filter(|(_, member)| !member.fusion.is_empty()) {
            first.entry(member.fusion.as_str()).or_insert((id, *place, member));
        }
        stack.extend(page.instances.values().rev().map(|each| PageId::Module(each.module)));
    }
    first
}
