//! Copies of a run at regular moves, thinned as it grows.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::replay::{Cursor, Point};

/// So few moves replay in no time that could be noticed.
const CLOSEST: u64 = 256;
const MOST: usize = 2048;

/// There is always one at the start. Branches share those of their common past.
#[derive(Clone, Debug)]
pub struct Checkpoints {
    /// By move, each with its size.
    kept: BTreeMap<u64, (Arc<Cursor>, usize)>,
    /// A power of two, of which every move kept is a multiple.
    gap: u64,
    budget_bytes: usize,
    /// Of all but the first.
    bytes: usize,
}

impl Checkpoints {
    pub fn new(start: Arc<Cursor>, budget_bytes: usize) -> Self {
        Self { kept: BTreeMap::from([(0, (start, 0))]), gap: CLOSEST, budget_bytes, bytes: 0 }
    }

    /// The next move at which one may be wanted.
    pub fn next_after(&self, moves: u64) -> u64 {
        (moves | (self.gap - 1)) + 1
    }

    /// Call after each move, new or replayed, that [`Self::next_after`] names.
    #[inline]
    pub fn offer(&mut self, cursor: &Cursor) {
        if cursor.moves & (self.gap - 1) == 0 && !self.kept.contains_key(&cursor.moves) {
            self.keep(cursor);
        }
    }

    #[cold]
    fn keep(&mut self, cursor: &Cursor) {
        let size = size_of::<Cursor>() + cursor.simulation.footprint();
        while cursor.moves.is_multiple_of(self.gap) {
            if self.bytes + size <= self.budget_bytes && self.kept.len() < MOST {
                let mut copy = cursor.clone();
                copy.simulation.record_events(false);
                self.kept.insert(cursor.moves, (Arc::new(copy), size));
                self.bytes += size;
                return;
            }
            self.thin();
        }
    }

    fn thin(&mut self) {
        self.gap *= 2;
        let gap = self.gap;
        self.retain(|moves| moves.is_multiple_of(gap));
    }

    fn retain(&mut self, wanted: impl Fn(u64) -> bool) {
        self.kept.retain(|&moves, _| wanted(moves));
        self.bytes = self.kept.values().map(|(_, size)| size).sum();
    }

    /// With more room than before, replays fill the gaps again.
    pub fn set_budget(&mut self, budget_bytes: usize) {
        if std::mem::replace(&mut self.budget_bytes, budget_bytes) < budget_bytes {
            self.gap = CLOSEST;
        }
        while self.bytes > budget_bytes {
            self.thin();
        }
    }

    pub fn truncate(&mut self, last: u64) {
        self.retain(|moves| moves <= last);
    }

    /// The last from which the point can be reached.
    pub fn before(&self, point: Point) -> &Cursor {
        let mut cursors = self.kept.values().rev().map(|(cursor, _)| &**cursor);
        cursors.find(|cursor| point.can_be_reached_from(cursor)).unwrap_or(&self.kept[&0].0)
    }

    #[cfg(test)]
    pub fn bytes(&self) -> usize {
        self.bytes
    }
}
