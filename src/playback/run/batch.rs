//! Makes moves in batches, with the same run and the same record as one at a time.

use super::Run;
use crate::engine::{ConflictPolicy, Limits};

impl Run {
    /// Makes at most `most` moves, and none after step `steps`. Returns false if it stopped before
    /// `most`.
    pub fn run_steps(&mut self, steps: u64, most: u64) -> bool {
        let limits = Limits { until: None, steps: Some(steps) };
        let end = self.moves().saturating_add(most);
        while self.moves() < end {
            if self.steps() >= steps
                || !(self.run_batch(limits, end - self.moves()) || self.advance())
            {
                return false;
            }
        }
        true
    }

    /// Makes at most `most` of the engine's own moves, and returns whether it made any. It leaves
    /// picks and conflicts to [`Self::make_move`], and stops at each checkpoint.
    pub(in crate::playback) fn run_batch(&mut self, limits: Limits, most: u64) -> bool {
        let from = self.moves();
        let length = self.length();
        let may_ask = matches!(self.now.simulation.model().policy, ConflictPolicy::Ask);
        if self.fault.is_some() || may_ask && from == length {
            return false;
        }
        let now = &mut self.now;
        let branch = &mut self.branch;
        let end = from.saturating_add(most).min(branch.checkpoints.next_after(from));
        let script = &branch.info.script;
        let made = if from < length {
            now.run_batch(script, end.min(length), limits, &mut ())
        } else {
            now.run_batch(script, end, limits, &mut branch.recorder)
        };
        self.fault = made.err();
        self.version += 1;
        if self.moves() > length {
            self.branch.info.end = self.now.position();
            if self.fault.is_some() {
                // The present is half changed, so only a replay knows where the last move ended.
                self.branch.info.end = self.cursor_at(self.moves()).position();
            }
        }
        if self.fault.is_none() {
            self.branch.checkpoints.keep_if_due(&self.now);
        }
        self.moves() > from
    }

    /// How many moves are worth making in one batch.
    pub(in crate::playback) fn batch_size(&self) -> u64 {
        self.now.simulation.batch_size()
    }
}
