//! Many moves at once, with the same run and the same record as one at a time.

use super::Run;
use crate::engine::{Arbiter, Limits};

impl Run {
    /// Makes at most so many moves, and none after this step. False if it stopped short of them.
    pub fn go(&mut self, steps: u64, most: u64) -> bool {
        let (limits, end) =
            (Limits { until: None, steps: Some(steps) }, self.moves().saturating_add(most));
        while self.moves() < end {
            if self.steps() >= steps || !(self.hurry(limits, end - self.moves()) || self.advance())
            {
                return false;
            }
        }
        true
    }

    /// Makes at most so many of the engine's own moves, and says whether it made any. It leaves
    /// picks and questions to [`Self::make`], and pauses at each checkpoint.
    pub(in crate::playback) fn hurry(&mut self, limits: Limits, most: u64) -> bool {
        let (from, length) = (self.moves(), self.length());
        let may_ask = matches!(self.now.simulation.model().arbiter, Arbiter::Ask);
        if self.fault.is_some() || may_ask && from == length {
            return false;
        }
        let (now, branch) = (&mut self.now, &mut self.branch);
        let end = from.saturating_add(most).min(branch.checkpoints.next_after(from));
        let script = &branch.outline.script;
        let made = match from < length {
            true => now.hurry(script, end.min(length), limits, &mut ()),
            false => now.hurry(script, end, limits, &mut branch.recorder),
        };
        self.fault = made.err();
        self.version += 1;
        if self.moves() > length {
            self.branch.outline.end = self.now.mark();
            if self.fault.is_some() {
                // The present is half changed, so only a replay knows where the last move ended.
                self.branch.outline.end = self.cursor_at(self.moves()).mark();
            }
        }
        if self.fault.is_none() {
            self.branch.checkpoints.offer(&self.now);
        }
        self.moves() > from
    }

    /// How many moves are worth making at once.
    pub(in crate::playback) fn stride(&self) -> u64 {
        self.now.simulation.stride()
    }
}
