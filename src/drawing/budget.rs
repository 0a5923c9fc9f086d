//! Limits the work of the searches for label positions and arc routes, and detects when an earlier
//! result can be reused.
//!
//! A search depends only on its own element, the cells that it reads and the remaining budget. If
//! none of these has changed, neither has its result, so an edit repeats only the searches near it.

use super::plane::Rect;
use super::spatial_hash::DirtyRegion;

/// The region that one search read and the work that it spent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SearchRecord {
    region: Rect,
    spent: u32,
    /// Whether the search used up the budget.
    pub exhausted: bool,
}

/// The work that all the searches on a page may spend together.
pub struct SearchBudget {
    remaining: u32,
    /// The value of `remaining` when the current search began.
    at_start: u32,
    /// The bounding box of what the current search has read.
    region: Option<Rect>,
}

impl SearchBudget {
    pub fn new(remaining: u32) -> Self {
        Self { remaining, at_start: remaining, region: None }
    }

    /// Starts a search, and adds `allowance` to the budget.
    pub fn begin(&mut self, allowance: u32) {
        *self = Self::new(self.remaining.saturating_add(allowance));
    }

    pub fn include(&mut self, rect: Rect) {
        self.region = Some(self.region.map_or(rect, |region| region.union(rect)));
    }

    /// Returns false if the budget was already used up.
    pub fn spend(&mut self, amount: u32) -> bool {
        let before = self.remaining;
        self.remaining = before.saturating_sub(amount);
        before > 0
    }

    pub fn is_exhausted(&self) -> bool {
        self.remaining == 0
    }

    pub fn record(&self) -> SearchRecord {
        let (region, spent) = (self.region.unwrap_or_default(), self.at_start - self.remaining);
        SearchRecord { region, spent, exhausted: self.is_exhausted() }
    }

    /// Whether the search that has just begun would repeat `earlier`. If so, its cost is deducted.
    pub fn try_reuse(&mut self, earlier: SearchRecord, dirty: &DirtyRegion) -> bool {
        let affordable = if earlier.exhausted {
            self.remaining == earlier.spent
        } else {
            self.remaining > earlier.spent
        };
        let reusable = affordable && !dirty.touches(earlier.region);
        if reusable {
            self.spend(earlier.spent);
        }
        reusable
    }
}
