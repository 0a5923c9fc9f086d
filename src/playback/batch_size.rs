//! Adapts the number of moves that are made between two looks at the wall clock. A move may take
//! nanoseconds or milliseconds, and Pause must respond at once either way.

use std::time::{Duration, Instant};

/// The smallest batch is this many times smaller than the engine's own.
const RANGE: u64 = 16;

/// A number of moves that doubles or halves so that a batch fits a time slice.
#[derive(Default)]
pub struct BatchSize(u64);

impl BatchSize {
    /// Calls `work` with a number of moves, at most `largest`, until it returns false or the time
    /// is up.
    pub fn repeat_for(&mut self, time: Duration, largest: u64, mut work: impl FnMut(u64) -> bool) {
        let began = Instant::now();
        let mut spent = Duration::ZERO;
        while spent < time {
            self.0 = self.0.clamp(largest.div_ceil(RANGE), largest);
            if !work(self.0) {
                return;
            }
            let before = std::mem::replace(&mut spent, began.elapsed());
            self.0 = if spent - before < time { self.0 * 2 } else { self.0 / 2 };
        }
    }
}
