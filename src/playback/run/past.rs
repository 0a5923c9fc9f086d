//! Rewinds a run, and creates and switches its branches.

use std::sync::Arc;

use super::Run;
use crate::engine::{Advance, EventKind};
use crate::lang::Value;
use crate::playback::branch::{Branch, BranchInfo, InactiveBranch};
use crate::playback::replay::{Cursor, Pick, Point, RunPosition, Script};

/// The most inactive branches that are plotted by default, since more cannot be told apart.
const MAX_OVERLAID_BY_DEFAULT: usize = 2;

/// What can be done to a branch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BranchAction {
    Switch,
    Overlay(bool),
    Delete,
}

impl Run {
    /// The number of moves up to the present.
    pub fn moves(&self) -> u64 {
        self.now.moves
    }

    /// The number of moves up to the end of this branch.
    pub fn length(&self) -> u64 {
        self.branch.info.end.moves
    }

    pub fn script(&self) -> &Script {
        &self.branch.info.script
    }

    pub fn branch_info(&self) -> &BranchInfo {
        &self.branch.info
    }

    pub fn inactive_branches(&self) -> Vec<InactiveBranch> {
        self.inactive.iter().map(Branch::as_inactive).collect()
    }

    /// A copy of this branch after `moves` moves, or at its end.
    pub fn cursor_at(&self, moves: u64) -> Cursor {
        self.cursor_to(Point::Move(moves))
    }

    pub fn cursor_to(&self, point: Point) -> Cursor {
        let mut cursor = self.nearest(point).clone();
        while cursor.replay_batch(point, &self.branch.info, u64::MAX) {}
        cursor
    }

    /// The best cursor from which to replay to `point`.
    pub(in crate::playback) fn nearest(&self, point: Point) -> &Cursor {
        let checkpoint = self.branch.checkpoints.before(point);
        // A fault leaves the present half changed.
        let usable = self.fault.is_none() && point.can_be_reached_from(&self.now);
        if usable && self.now.moves > checkpoint.moves { &self.now } else { checkpoint }
    }

    pub fn seek(&mut self, point: Point) {
        self.now = self.nearest(point).clone();
        self.fault = None;
        let Branch { info: outline, checkpoints, .. } = &mut self.branch;
        while self.now.replay_batch(point, outline, checkpoints.next_after(self.now.moves)) {
            checkpoints.keep_if_due(&self.now);
        }
        self.version += 1;
    }

    /// Undoes what [`Self::step`] does.
    pub fn step_back(&mut self) {
        // The move that failed was not counted.
        let undone = u64::from(self.fault.is_none());
        let target = self.now.moves.saturating_sub(undone);
        self.seek(Point::Move(target.saturating_sub(1)));
        let mut probe = self.now.clone();
        probe.simulation.record_events(true);
        let progress = probe.follow(self.script()).ok().flatten();
        if !self.was_wait_for_firing(&probe, progress) {
            self.seek(Point::Move(target));
        }
    }

    /// Whether the cursor's last move, whose events it must have recorded, was only the wait for a
    /// firing.
    pub(super) fn was_wait_for_firing(&self, cursor: &Cursor, last: Option<Advance>) -> bool {
        last == Some(Advance::Waited)
            && cursor.simulation.events().is_empty()
            && cursor.simulation.next_transition().is_some()
            && self.script().pick_after(cursor.moves).is_none()
    }

    /// Whether the step that this branch made from here is the one picked.
    pub(super) fn is_recorded(&self, pick: &Pick) -> bool {
        if self.script().pick_after(self.now.moves) == Some(pick) {
            return true;
        }
        let Pick::One { transition, binding, moment } = pick else { return false };
        let mut probe = self.now.clone();
        probe.simulation.record_events(true);
        let progress = probe.follow(self.script()).ok().flatten();
        if self.was_wait_for_firing(&probe, progress) && probe.follow(self.script()).is_err() {
            return false;
        }
        let simulation = &probe.simulation;
        // A variable that an action computes is still unit in a pick.
        let agrees = |(picked, fired): (&Value, &Value)| picked == fired || *picked == Value::Unit;
        probe.moves <= self.length()
            && simulation.commitments() == 0
            && moment.is_none_or(|moment| moment == simulation.time())
            && simulation.events().iter().any(|event| {
                matches!(event.kind, EventKind::Fired | EventKind::Started { .. })
                    && event.transition == *transition
                    && binding.iter().zip(&event.binding).all(agrees)
            })
    }

    /// Prepares for a pick in the past that this branch did not make, by switching to the branch
    /// that did make it or by beginning one. Returns false if the pick is not permitted.
    pub(super) fn branch_off(&mut self, pick: &Pick) -> bool {
        let moves = self.now.moves;
        let past = self.script().before(self.now.moves);
        let made_it = |branch: &Branch| {
            let script = &branch.info.script;
            script.pick_after(moves) == Some(pick) && script.before(moves) == past
        };
        let branch = match self.inactive.iter().position(made_it) {
            Some(index) => self.inactive.remove(index),
            None if matches!(self.now.clone().make_move(Some(pick)), Ok(None)) => return false,
            None => {
                let older = self.inactive.iter_mut().rev().skip(MAX_OVERLAID_BY_DEFAULT - 1);
                older.for_each(|branch| branch.info.overlaid = false);
                self.branch.info.overlaid = true;
                self.branches_made = self.branches_made.saturating_add(1);
                self.branch.fork(self.branches_made, &self.now)
            }
        };
        self.switch_to(branch);
        true
    }

    /// Makes `branch` the one being played. The caller must ensure that the present lies on it.
    fn switch_to(&mut self, branch: Branch) {
        self.inactive.push(std::mem::replace(&mut self.branch, branch));
        self.inactive.sort_by_key(|branch| branch.info.number);
        let among = self.inactive.len();
        self.inactive.iter_mut().for_each(|branch| branch.deactivate(among));
        self.branch.resume();
        self.set_plotted(self.plotted.clone());
    }

    /// Applies an action to a branch. The only remaining branch cannot be deleted.
    pub fn act_on_branch(&mut self, number: u32, action: BranchAction) {
        if action == BranchAction::Delete
            && number == self.branch.info.number
            && let Some(other) = self.inactive.last()
        {
            self.act_on_branch(other.info.number, BranchAction::Switch);
        }
        let Some(index) = self.inactive.iter().position(|b| b.info.number == number) else {
            return;
        };
        match action {
            BranchAction::Overlay(overlaid) => self.inactive[index].info.overlaid = overlaid,
            BranchAction::Delete => drop(self.inactive.remove(index)),
            BranchAction::Switch => {
                let branch = self.inactive.remove(index);
                self.switch_to(branch);
                self.now = Cursor::clone(&self.start);
                self.seek(Point::END);
            }
        }
    }

    /// Begins a saved branch at the start of the run.
    pub(in crate::playback) fn begin_branch(&mut self, number: u32, is_first: bool) {
        self.switch_to(Branch::new(number, &Arc::clone(&self.start)));
        if is_first {
            self.inactive.clear();
        }
        self.branches_made = self.branches_made.max(number);
        self.now = Cursor::clone(&self.start);
    }

    pub(in crate::playback) fn set_fork(&mut self) {
        self.branch.info.fork = Some(self.now.position());
    }

    pub fn position(&self) -> RunPosition {
        self.now.position()
    }

    /// Takes over the settings and the version count of another run of the same model.
    pub(in crate::playback) fn take_over_from(&mut self, old: &Run) {
        self.record_phases(old.records.is_some());
        self.version += old.version + 1;
        self.set_plotted(old.plotted.clone());
    }

    #[cfg(test)]
    pub(in crate::playback) fn checkpoints(
        &mut self,
    ) -> &mut crate::playback::checkpoints::Checkpoints {
        &mut self.branch.checkpoints
    }
}
