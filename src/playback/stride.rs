//! How many moves to make between looks at the wall clock. A move may take nanoseconds or
//! milliseconds, and Pause must answer at once either way.

use std::time::{Duration, Instant};

/// The shortest stride is this many times shorter than the engine's own.
const RANGE: u64 = 16;

#[derive(Default)]
pub struct Stride(u64);

impl Stride {
    /// Calls `work` with a number of moves, at most `longest`, until it returns false or the time
    /// is up.
    pub fn repeat_for(&mut self, time: Duration, longest: u64, mut work: impl FnMut(u64) -> bool) {
        let (began, mut spent) = (Instant::now(), Duration::ZERO);
        while spent < time {
            self.0 = self.0.clamp(longest.div_ceil(RANGE), longest);
            if !work(self.0) {
                return;
            }
            let before = std::mem::replace(&mut spent, began.elapsed());
            self.0 = if spent - before < time { self.0 * 2 } else { self.0 / 2 };
        }
    }
}
