//! Finds which nodes of one net have other names in another, and renames them.

use super::difference::Difference;
use crate::editor::PageEdit;
use crate::net::{NameAllocator, Net, Page};

#[derive(Default)]
pub struct Renaming(Vec<Rename>);

struct Rename {
    /// The page's index in [`Net::pages`].
    page: usize,
    old: String,
    new: String,
}

/// Which nodes are taken to be the same. Files keep nodes in their order of creation.
#[derive(Clone, Copy)]
enum Pairing {
    /// Nodes with equal names, and then the rest in order.
    ByName,
    /// All nodes in order, which also finds names that have been swapped.
    ByOrder,
}

impl Renaming {
    /// Returns the renaming that brings `from` closest to `to`. It is empty unless it removes
    /// differences.
    pub fn between(from: &Net, to: &Net) -> Self {
        let mut best = Self::default();
        let mut fewest = Difference::between(from, to).items.len();
        for pairing in [Pairing::ByName, Pairing::ByOrder] {
            if fewest == 0 {
                break;
            }
            let candidate = Self::paired(from, to, pairing);
            let count = Difference::between(&candidate.apply(from), to).items.len();
            if count < fewest {
                (best, fewest) = (candidate, count);
            }
        }
        best
    }

    fn paired(from: &Net, to: &Net, pairing: Pairing) -> Self {
        let mut renames = Vec::new();
        for (page, ((_, from), (_, to))) in from.pages().zip(to.pages()).enumerate() {
            for (mut old, mut new) in names_by_kind(from).into_iter().zip(names_by_kind(to)) {
                if let Pairing::ByName = pairing {
                    let common: Vec<_> = old.iter().copied().filter(|n| new.contains(n)).collect();
                    old.retain(|name| !common.contains(name));
                    new.retain(|name| !common.contains(name));
                }
                if old.len() == new.len() {
                    let changed = old.into_iter().zip(new).filter(|(old, new)| old != new);
                    renames.extend(changed.map(|(old, new)| Rename {
                        page,
                        old: old.into(),
                        new: new.into(),
                    }));
                }
            }
        }
        Self(renames)
    }

    /// Counts the nodes that get another name.
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Renames the nodes, and the references to them in inscriptions, exercises and answers. Any
    /// other node that has one of the new names gets a free one.
    pub fn apply(&self, net: &Net) -> Net {
        let mut net = net.clone();
        let in_use = net.pages().flat_map(|(_, page)| page.names()).map(|(_, name)| name);
        let mut free: NameAllocator =
            in_use.chain(self.0.iter().map(|each| each.new.as_str())).collect();
        // Two names may have been swapped, so each node first gets a temporary name.
        let temporary: Vec<_> = self.0.iter().map(|_| free.numbered("renamed")).collect();
        for (each, temporary) in self.0.iter().zip(&temporary) {
            rename(&mut net, each.page, &each.old, temporary);
        }
        for (each, temporary) in self.0.iter().zip(&temporary) {
            rename(&mut net, each.page, &each.new, &free.claim(&each.new));
            rename(&mut net, each.page, temporary, &each.new);
        }
        net
    }
}

fn names_by_kind(page: &Page) -> [Vec<&str>; 3] {
    [
        page.places.values().map(|each| each.name.as_str()).collect(),
        page.transitions.values().map(|each| each.name.as_str()).collect(),
        page.instances.values().map(|each| each.name.as_str()).collect(),
    ]
}

/// Renames one node, or does nothing if the net has no such node.
fn rename(net: &mut Net, page: usize, old: &str, new: &str) {
    let Some((id, page)) = net.pages().nth(page) else { return };
    let Some((element, _)) = page.names().find(|(_, name)| *name == old) else { return };
    // A name that is refused stays as it is, and shows as a difference between the nets.
    PageEdit::new(net, id).rename(element, new).ok();
}
