//! Slow motion, which shows one step phase by phase.
//!
//! The run makes the whole step at once and returns a [`MoveRecord`] of each move. `phases` splits
//! those into phases, `captions` describes them, and a [`PhaseCursor`] is the user's position among
//! them.

mod callouts;
mod captions;
mod phases;
#[cfg(test)]
mod tests;

pub use callouts::Callout;
use phases::PhaseKind;

use super::animation::{Phase, Pose};
use super::snapshot::State;
use crate::engine::{Event, EventKind, Fact, Simulation, TimerEvent};
use phases::SlowPhase;

/// The wall seconds that tokens travel at the usual speed.
const TRAVEL: f64 = 1.1;
const READING_TIME: f64 = 2.2;

/// Everything that the engine reports about one move.
#[derive(Clone, Debug)]
pub struct MoveRecord {
    before: State,
    after: State,
    events: Vec<Event>,
    timers: Vec<TimerEvent>,
    /// Why the binding that fired was enabled.
    facts: Vec<Fact>,
}

impl MoveRecord {
    /// A step of more moves than this is animated as usual.
    pub(super) const MAX_PER_STEP: usize = 32;

    /// Records the move that `now` has just made from `before`, with its events turned on.
    pub(super) fn new(before: (State, Simulation), after: State, now: &Simulation) -> Self {
        let (before, mut earlier) = before;
        let fires = |e: &&Event| matches!(e.kind, EventKind::Fired | EventKind::Started { .. });
        let case = now.events().iter().find(fires).and_then(|event| {
            let case = earlier.explain_binding(event.transition, event.binding.clone());
            case.ok()
        });
        let mut facts = case.map_or(Vec::new(), |case| case.facts);
        // A move may wait before it fires, and the facts that it waited for no longer apply.
        facts.retain(Fact::is_met);
        let events = now.events().to_vec();
        let timers = now.timer_events().to_vec();
        Self { before, after, events, timers, facts }
    }
}

/// A position among the phases of one step.
pub struct PhaseCursor {
    /// The phases of the step, of which there is at least one.
    phases: Vec<SlowPhase>,
    at: usize,
    /// Wall seconds at the usual speed since this phase began.
    age: f64,
}

impl PhaseCursor {
    /// Returns `None` if there is nothing to show, or too many moves.
    pub(super) fn new(records: &[MoveRecord]) -> Option<Self> {
        let phases: Vec<_> = records.iter().flat_map(phases::split).collect();
        (!phases.is_empty() && records.len() <= MoveRecord::MAX_PER_STEP).then_some(Self {
            phases,
            at: 0,
            age: 0.0,
        })
    }

    fn phase(&self) -> &SlowPhase {
        &self.phases[self.at]
    }

    pub fn kinds(&self) -> impl ExactSizeIterator<Item = &PhaseKind> {
        self.phases.iter().map(|phase| &phase.kind)
    }

    pub fn position(&self) -> usize {
        self.at
    }

    /// Whether the last phase is showing, so that the screen agrees with the run.
    pub fn is_at_end(&self) -> bool {
        self.at + 1 == self.phases.len()
    }

    /// Whether the last phase is showing and its tokens have arrived.
    pub(super) fn has_ended(&self) -> bool {
        self.is_at_end() && !self.is_moving()
    }

    /// Shows a phase from its beginning. Returns false if there is no such phase.
    pub fn go_to(&mut self, position: usize) -> bool {
        let exists = position < self.phases.len();
        if exists {
            self.at = position;
            self.age = 0.0;
        }
        exists
    }

    pub fn forwards(&mut self) -> bool {
        self.go_to(self.at + 1)
    }

    /// Shows the previous phase as it ended, so that tokens do not travel forwards on the way back.
    pub fn backwards(&mut self) -> bool {
        let moved = self.at > 0 && self.go_to(self.at - 1);
        if moved {
            self.age = TRAVEL;
        }
        moved
    }

    pub(super) fn is_moving(&self) -> bool {
        self.age < TRAVEL && self.phase().kind.motion() != Phase::Rest
    }

    /// Whether there has been time to read the last caption.
    pub(super) fn is_over(&self) -> bool {
        self.is_at_end() && self.age >= TRAVEL + READING_TIME
    }

    /// Advances by `seconds` at the usual speed, and goes on to the next phase only if `playing`.
    pub(super) fn advance(&mut self, seconds: f64, playing: bool) {
        self.age += seconds;
        if !playing {
            self.age = self.age.min(TRAVEL);
        } else if self.age >= TRAVEL + READING_TIME {
            self.forwards();
        }
    }

    pub(super) fn pose(&self) -> Pose<'_> {
        let SlowPhase { kind, events, during, after, .. } = self.phase();
        if !self.is_moving() {
            return Pose::still(after);
        }
        let fraction = self.age / TRAVEL;
        let clock = during.time + (after.time - during.time) * fraction;
        Pose { state: during, clock, phase: kind.motion(), fraction, events }
    }
}
