//! A map with a bounded number of keys, for statistics per colour, binding or group.

use std::hash::Hash;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// The most colours, bindings or groups of one element that are told apart.
pub const MAX_KEYS: usize = 200;

/// A map in which all keys after the first [`MAX_KEYS`] share one entry.
#[derive(Clone, Debug)]
pub struct CappedMap<K, T> {
    pub known: IndexMap<K, T, FxBuildHasher>,
    /// The shared entry of all keys that came after `known` was full.
    pub rest: Option<T>,
}

impl<K, T> Default for CappedMap<K, T> {
    fn default() -> Self {
        Self { known: IndexMap::default(), rest: None }
    }
}

impl<K: Hash + Eq, T: Default + Clone> CappedMap<K, T> {
    pub fn entry(&mut self, key: K) -> &mut T {
        if self.known.len() < MAX_KEYS || self.known.contains_key(&key) {
            self.known.entry(key).or_default()
        } else {
            self.rest.get_or_insert_default()
        }
    }

    /// Returns the default for a key that never came, and `None` if the key may be among the rest.
    pub fn get(&self, key: &K) -> Option<T> {
        self.known.get(key).cloned().or_else(|| self.rest.is_none().then(T::default))
    }
}
