//! Finds a transition's candidate by its values.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use slab::Slab;

use super::bindings::Candidate;
use crate::engine::index::Slot;
use crate::lang::Value;

/// An entry holds a hash and a slot rather than the values. That keeps a million entries small,
/// and lets the table grow without hashing them again.
#[derive(Clone, Debug, Default)]
pub struct BindingIndex(HashTable<(BindingHash, Slot)>);

#[derive(Clone, Copy, Debug, PartialEq)]
struct BindingHash(u32);

impl BindingHash {
    #[inline]
    fn of(values: &[Value]) -> Self {
        Self(FxBuildHasher.hash_one(values) as u32)
    }

    /// The table reads both the lowest and the highest bits of a hash.
    fn widened(self) -> u64 {
        u64::from(self.0) << 32 | u64::from(self.0)
    }
}

impl BindingIndex {
    #[inline]
    pub fn find(&self, values: &[Value], candidates: &Slab<Candidate>) -> Option<Slot> {
        if self.0.is_empty() {
            return None;
        }
        let hash = BindingHash::of(values);
        let is_same = |&(other, slot): &(BindingHash, Slot)| {
            other == hash && candidates[slot].values[..] == *values
        };
        self.0.find(hash.widened(), is_same).map(|&(_, slot)| slot)
    }

    /// The values must not be in the index yet.
    pub fn insert(&mut self, values: &[Value], slot: Slot) {
        let hash = BindingHash::of(values);
        self.0.insert_unique(hash.widened(), (hash, slot), |(hash, _)| hash.widened());
    }

    pub fn remove(&mut self, values: &[Value], slot: Slot) {
        let hash = BindingHash::of(values).widened();
        if let Ok(entry) = self.0.find_entry(hash, |&(_, other)| other == slot) {
            entry.remove();
        }
    }
}
