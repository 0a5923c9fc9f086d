//! Slow motion: one step, walked phase by phase.
//!
//! The run makes the whole step at once and hands over a [`Shot`] of each move. `stages` cuts
//! those into phases, `wording` tells them, and a [`Walk`] is the user's position among them.

mod stages;
#[cfg(test)]
mod tests;
mod values;
mod wording;

use stages::Act;
pub use values::Callout;

use super::animation::{Phase, Pose};
use super::snapshot::State;
use crate::engine::{Event, EventKind, Fact, Simulation, TimerEvent};
use stages::Stage;

/// Wall seconds at the usual speed.
const TRAVEL: f64 = 1.1;
const READING_TIME: f64 = 2.2;

/// Everything that the engine says about one move.
#[derive(Clone, Debug)]
pub struct Shot {
    before: State,
    after: State,
    events: Vec<Event>,
    timers: Vec<TimerEvent>,
    /// Why the binding that fired was enabled.
    facts: Vec<Fact>,
}

impl Shot {
    /// A step of more moves than this is animated as usual.
    pub(super) const MOST: usize = 32;

    /// `now` has just made one move from `earlier`, and recorded its events.
    pub(super) fn new(before: (State, Simulation), after: State, now: &Simulation) -> Self {
        let (before, mut earlier) = before;
        let fires = |e: &&Event| matches!(e.kind, EventKind::Fired | EventKind::Started { .. });
        let case = now.events().iter().find(fires).and_then(|event| {
            let case = earlier.explain_binding(event.transition, event.binding.clone());
            case.ok()
        });
        let mut facts = case.map_or(Vec::new(), |case| case.facts);
        // A move may wait before it fires, and what it waited for is no reason any more.
        facts.retain(Fact::is_met);
        let (events, timers) = (now.events().to_vec(), now.timer_events().to_vec());
        Self { before, after, events, timers, facts }
    }
}

pub struct Walk {
    /// Never empty.
    stages: Vec<Stage>,
    at: usize,
    /// Wall seconds at the usual speed since this phase began.
    age: f64,
}

impl Walk {
    /// `None` if there is nothing to tell.
    pub(super) fn new(shots: &[Shot]) -> Option<Self> {
        let stages: Vec<_> = shots.iter().flat_map(stages::cut).collect();
        (!stages.is_empty() && shots.len() <= Shot::MOST).then_some(Self {
            stages,
            at: 0,
            age: 0.0,
        })
    }

    fn stage(&self) -> &Stage {
        &self.stages[self.at]
    }

    pub fn acts(&self) -> impl ExactSizeIterator<Item = &Act> {
        self.stages.iter().map(|stage| &stage.act)
    }

    pub fn position(&self) -> usize {
        self.at
    }

    /// Whether the last phase is showing, so that the screen agrees with the run.
    pub fn is_at_end(&self) -> bool {
        self.at + 1 == self.stages.len()
    }

    /// Whether the last phase is showing and its tokens have arrived.
    pub(super) fn has_ended(&self) -> bool {
        self.is_at_end() && !self.is_moving()
    }

    /// Shows a phase from its beginning; false if there is no such phase.
    pub fn go_to(&mut self, position: usize) -> bool {
        let exists = position < self.stages.len();
        if exists {
            (self.at, self.age) = (position, 0.0);
        }
        exists
    }

    pub fn forwards(&mut self) -> bool {
        self.go_to(self.at + 1)
    }

    /// Shows the phase before as it ended, so that tokens do not travel forwards on the way back.
    pub fn backwards(&mut self) -> bool {
        let moved = self.at > 0 && self.go_to(self.at - 1);
        if moved {
            self.age = TRAVEL;
        }
        moved
    }

    pub(super) fn is_moving(&self) -> bool {
        self.age < TRAVEL && self.stage().act.motion() != Phase::Rest
    }

    /// Whether there has been time to read the last caption.
    pub(super) fn is_over(&self) -> bool {
        self.is_at_end() && self.age >= TRAVEL + READING_TIME
    }

    /// Moves on by `seconds` at the usual speed; to the next phase only if `playing`.
    pub(super) fn advance(&mut self, seconds: f64, playing: bool) {
        self.age += seconds;
        if !playing {
            self.age = self.age.min(TRAVEL);
        } else if self.age >= TRAVEL + READING_TIME {
            self.forwards();
        }
    }

    pub(super) fn pose(&self) -> Pose<'_> {
        let Stage { act, events, during, after, .. } = self.stage();
        if !self.is_moving() {
            return Pose::still(after);
        }
        let fraction = self.age / TRAVEL;
        let clock = during.time + (after.time - during.time) * fraction;
        Pose { state: during, clock, phase: act.motion(), fraction, events }
    }
}
