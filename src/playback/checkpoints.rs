//! Keeps copies of a run at regular intervals, and thins them as the run grows.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::replay::{Cursor, Point};

/// The least gap between checkpoints. This many moves replay too fast to be noticed.
const MIN_GAP: u64 = 256;
const MAX_CHECKPOINTS: usize = 2048;

/// The checkpoints of one branch. There is always one at the start, and branches share those of
/// their common past.
#[derive(Clone, Debug)]
pub struct Checkpoints {
    /// Each checkpoint with its size in bytes, keyed by its move.
    kept: BTreeMap<u64, (Arc<Cursor>, usize)>,
    /// The distance between checkpoints, which is a power of two.
    gap: u64,
    budget_bytes: usize,
    /// The total size of all checkpoints but the first.
    bytes: usize,
}

impl Checkpoints {
    pub fn new(start: Arc<Cursor>, budget_bytes: usize) -> Self {
        Self { kept: BTreeMap::from([(0, (start, 0))]), gap: MIN_GAP, budget_bytes, bytes: 0 }
    }

    /// The next move at which a checkpoint may be due.
    pub fn next_after(&self, moves: u64) -> u64 {
        (moves | (self.gap - 1)) + 1
    }

    /// Keeps a checkpoint if one is due. Call it after each move, new or replayed, that
    /// [`Self::next_after`] returns.
    #[inline]
    pub fn keep_if_due(&mut self, cursor: &Cursor) {
        if cursor.moves & (self.gap - 1) == 0 && !self.kept.contains_key(&cursor.moves) {
            self.keep(cursor);
        }
    }

    #[cold]
    fn keep(&mut self, cursor: &Cursor) {
        let size = size_of::<Cursor>() + cursor.simulation.footprint();
        while cursor.moves.is_multiple_of(self.gap) {
            if self.bytes + size <= self.budget_bytes && self.kept.len() < MAX_CHECKPOINTS {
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

    /// Thins the checkpoints to fit the budget. If the budget grows, later replays fill the gaps
    /// again.
    pub fn set_budget(&mut self, budget_bytes: usize) {
        if budget_bytes > self.budget_bytes {
            self.gap = MIN_GAP;
        }
        self.budget_bytes = budget_bytes;
        while self.bytes > budget_bytes {
            self.thin();
        }
    }

    pub fn truncate(&mut self, last: u64) {
        self.retain(|moves| moves <= last);
    }

    /// The last checkpoint from which `point` can be reached.
    pub fn before(&self, point: Point) -> &Cursor {
        let mut cursors = self.kept.values().rev().map(|(cursor, _)| &**cursor);
        cursors.find(|cursor| point.can_be_reached_from(cursor)).unwrap_or(&self.kept[&0].0)
    }

    #[cfg(test)]
    pub fn bytes(&self) -> usize {
        self.bytes
    }
}
