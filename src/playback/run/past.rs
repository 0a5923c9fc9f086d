//! Going back in a run, and going another way from there.

use std::sync::Arc;

use super::Run;
use crate::engine::{Advance, EventKind};
use crate::lang::Value;
use crate::playback::branch::{Branch, Outline, Parked};
use crate::playback::replay::{Cursor, Mark, Pick, Point, Script};

/// More than this many other branches in a plot cannot be told apart.
const OVERLAID_UNASKED: usize = 2;

/// What can be done to a branch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BranchAction {
    Switch,
    Overlay(bool),
    Delete,
}

impl Run {
    /// The present.
    pub fn moves(&self) -> u64 {
        self.now.moves
    }

    /// The moves known on this branch.
    pub fn length(&self) -> u64 {
        self.branch.outline.end.moves
    }

    pub fn script(&self) -> &Script {
        &self.branch.outline.script
    }

    pub fn outline(&self) -> &Outline {
        &self.branch.outline
    }

    pub fn parked(&self) -> Vec<Parked> {
        self.parked.iter().map(Branch::as_parked).collect()
    }

    /// A copy of this branch after so many moves, or at its end.
    pub fn cursor_at(&self, moves: u64) -> Cursor {
        self.cursor_to(Point::Move(moves))
    }

    pub fn cursor_to(&self, point: Point) -> Cursor {
        let mut cursor = self.nearest(point).clone();
        while cursor.rush(point, &self.branch.outline, u64::MAX) {}
        cursor
    }

    /// Where a replay to the point begins.
    pub(in crate::playback) fn nearest(&self, point: Point) -> &Cursor {
        let checkpoint = self.branch.checkpoints.before(point);
        // A fault leaves the present half changed.
        let usable = self.fault.is_none() && point.can_be_reached_from(&self.now);
        if usable && self.now.moves > checkpoint.moves { &self.now } else { checkpoint }
    }

    pub fn seek(&mut self, point: Point) {
        (self.now, self.fault) = (self.nearest(point).clone(), None);
        let Branch { outline, checkpoints, .. } = &mut self.branch;
        while self.now.rush(point, outline, checkpoints.next_after(self.now.moves)) {
            checkpoints.offer(&self.now);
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
        if !self.only_led_up(&probe, progress) {
            self.seek(Point::Move(target));
        }
    }

    /// Whether the cursor's last move, of which it has the events, was just the wait for a firing.
    pub(super) fn only_led_up(&self, cursor: &Cursor, last: Option<Advance>) -> bool {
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
        if self.only_led_up(&probe, progress) && probe.follow(self.script()).is_err() {
            return false;
        }
        let simulation = &probe.simulation;
        // What an action computes is still unit in a pick.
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

    /// Gets ready for a pick in the past that this branch did not make: takes up the branch that
    /// did make it, or begins one. False if the pick is not permitted.
    pub(super) fn turn_off(&mut self, pick: &Pick) -> bool {
        let (moves, past) = (self.now.moves, self.script().before(self.now.moves));
        let made_it = |branch: &Branch| {
            let script = &branch.outline.script;
            script.pick_after(moves) == Some(pick) && script.before(moves) == past
        };
        let branch = match self.parked.iter().position(made_it) {
            Some(index) => self.parked.remove(index),
            None if matches!(self.now.clone().make(Some(pick)), Ok(None)) => return false,
            None => {
                let older = self.parked.iter_mut().rev().skip(OVERLAID_UNASKED - 1);
                older.for_each(|branch| branch.outline.overlaid = false);
                self.branch.outline.overlaid = true;
                self.branches_made = self.branches_made.saturating_add(1);
                self.branch.fork(self.branches_made, &self.now)
            }
        };
        self.take_up(branch);
        true
    }

    /// Parks the branch being played. The caller sees to it that the present lies on the new one.
    fn take_up(&mut self, branch: Branch) {
        self.parked.push(std::mem::replace(&mut self.branch, branch));
        self.parked.sort_by_key(|branch| branch.outline.number);
        let among = self.parked.len();
        self.parked.iter_mut().for_each(|branch| branch.park(among));
        self.branch.resume();
        self.watch(self.watched.clone());
    }

    /// The last branch cannot be deleted.
    pub fn act_on_branch(&mut self, number: u32, action: BranchAction) {
        if action == BranchAction::Delete
            && number == self.branch.outline.number
            && let Some(other) = self.parked.last()
        {
            self.act_on_branch(other.outline.number, BranchAction::Switch);
        }
        let Some(index) = self.parked.iter().position(|b| b.outline.number == number) else {
            return;
        };
        match action {
            BranchAction::Overlay(overlaid) => self.parked[index].outline.overlaid = overlaid,
            BranchAction::Delete => drop(self.parked.remove(index)),
            BranchAction::Switch => {
                let branch = self.parked.remove(index);
                self.take_up(branch);
                self.now = Cursor::clone(&self.start);
                self.seek(Point::END);
            }
        }
    }

    /// Begins a saved branch at the start of the run.
    pub(in crate::playback) fn begin_branch(&mut self, number: u32, is_first: bool) {
        self.take_up(Branch::new(number, &Arc::clone(&self.start)));
        if is_first {
            self.parked.clear();
        }
        self.branches_made = self.branches_made.max(number);
        self.now = Cursor::clone(&self.start);
    }

    pub(in crate::playback) fn mark_fork(&mut self) {
        self.branch.outline.fork = Some(self.now.mark());
    }

    pub fn mark(&self) -> Mark {
        self.now.mark()
    }

    /// Takes the place of another run of the same model.
    pub(in crate::playback) fn succeed(&mut self, old: &Run) {
        self.film(old.shots.is_some());
        self.version += old.version + 1;
        self.watch(old.watched.clone());
    }

    #[cfg(test)]
    pub(in crate::playback) fn checkpoints(
        &mut self,
    ) -> &mut crate::playback::checkpoints::Checkpoints {
        &mut self.branch.checkpoints
    }
}
