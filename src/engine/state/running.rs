//! The `Hold` firings of one transition that are in progress, oldest first.

use slab::Slab;

use super::event_queue::EventHandle;
use super::firing::ArcTokenList;
use crate::engine::index::Slot;
use crate::engine::model::Binding;

/// The handle of a running firing, valid until the firing ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FiringId(u32);

#[derive(Clone, Debug)]
pub struct Running {
    pub slot: Slot,
    pub started: f64,
    pub ends: f64,
    pub(super) handle: EventHandle,
    /// Its tokens, or `None` if they are those of the binding's cached firing.
    pub(super) held_tokens: Option<Box<HeldTokens>>,
}

#[derive(Clone, Debug)]
pub struct HeldTokens {
    pub values: Binding,
    /// The tokens that came along input arcs.
    pub held: ArcTokenList,
    pub outputs: ArcTokenList,
}

/// A doubly linked list.
#[derive(Clone, Debug, Default)]
pub struct Firings {
    nodes: Slab<Node>,
    oldest: Option<FiringId>,
    newest: Option<FiringId>,
}

#[derive(Clone, Debug)]
struct Node {
    firing: Running,
    older: Option<FiringId>,
    newer: Option<FiringId>,
}

impl Firings {
    #[inline]
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The handle that the next firing to be pushed will get.
    #[inline]
    pub fn next_id(&self) -> FiringId {
        FiringId(self.nodes.vacant_key() as u32)
    }

    #[inline]
    pub fn push(&mut self, firing: Running) {
        let older = self.newest;
        self.newest = Some(FiringId(self.nodes.insert(Node { firing, older, newer: None }) as u32));
        match older {
            Some(older) => self.nodes[older.0 as usize].newer = self.newest,
            None => self.oldest = self.newest,
        }
    }

    #[inline]
    pub fn remove(&mut self, id: FiringId) -> Running {
        let Node { firing, older, newer } = self.nodes.remove(id.0 as usize);
        match older {
            Some(older) => self.nodes[older.0 as usize].newer = newer,
            None => self.oldest = newer,
        }
        match newer {
            Some(newer) => self.nodes[newer.0 as usize].older = older,
            None => self.newest = older,
        }
        firing
    }

    pub fn contains(&self, id: FiringId) -> bool {
        self.nodes.contains(id.0 as usize)
    }

    pub fn get(&self, id: FiringId) -> &Running {
        &self.nodes[id.0 as usize].firing
    }

    /// The firing that started next after `id`, or for `None` the oldest of all.
    pub fn after(&self, id: Option<FiringId>) -> Option<FiringId> {
        id.map_or(self.oldest, |id| self.nodes[id.0 as usize].newer)
    }

    pub fn values(&self) -> impl Iterator<Item = &Running> {
        std::iter::successors(self.oldest, |&id| self.after(Some(id))).map(|id| self.get(id))
    }
}
