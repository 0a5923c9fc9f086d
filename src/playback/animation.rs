//! Animates one concurrent step over wall time: the clock runs, tokens leave, and tokens arrive.

use std::collections::VecDeque;
use std::sync::Arc;

use super::snapshot::State;
use crate::engine::{Event, EventKind, Transfer};

/// The wall seconds that tokens travel at the usual speed.
const TRAVEL: f64 = 0.5;
const REST: f64 = 0.22;
/// The wall seconds that a wait takes if its model time is typical of this run.
const USUAL_WAIT: f64 = 0.7;
const LONGEST_WAIT: f64 = 4.0 * USUAL_WAIT;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// The clock runs up to the moment of the events.
    Wait,
    /// Tokens travel from their places to the transitions.
    Take,
    Put,
    /// Interrupted firings send their tokens back.
    Return,
    /// A pause in which to see the outcome before the next step.
    Rest,
}

impl Phase {
    /// The tokens of an event that travel in this phase.
    pub fn transfers(self, event: &Event) -> &[Transfer] {
        match (self, event.kind) {
            (Phase::Take, _) => &event.taken,
            (Phase::Put, EventKind::Fired | EventKind::Ended { .. })
            | (Phase::Return, EventKind::Interrupted { .. }) => &event.put,
            _ => &[],
        }
    }

    /// Whether the event is seen to happen in this phase, with or without tokens.
    pub fn shows(self, event: &Event) -> bool {
        match self {
            Phase::Put => matches!(event.kind, EventKind::Fired | EventKind::Ended { .. }),
            _ => !self.transfers(event).is_empty(),
        }
    }
}

/// What is on the screen at one instant of wall time.
#[derive(Clone, Copy, Debug)]
pub struct Pose<'a> {
    /// The marking without the tokens that are travelling.
    pub state: &'a State,
    pub clock: f64,
    pub phase: Phase,
    /// The fraction of the phase that has passed.
    pub fraction: f64,
    pub events: &'a [Event],
}

impl<'a> Pose<'a> {
    pub fn still(state: &'a State) -> Self {
        Self { state, clock: state.time, phase: Phase::Rest, fraction: 1.0, events: &[] }
    }
}

/// One phase of an animation, with the state that it shows.
struct Segment {
    phase: Phase,
    state: Arc<State>,
    seconds: f64,
}

pub struct Animation {
    /// The segments still to play, of which the first is showing.
    segments: VecDeque<Segment>,
    fraction: f64,
    events: Vec<Event>,
    /// The model time of the events.
    time: f64,
}

impl Animation {
    /// `usual_wait` is the typical model time by which the clock has recently moved.
    pub fn new(
        before: &Arc<State>,
        events: Vec<Event>,
        after: &Arc<State>,
        usual_wait: f64,
    ) -> Self {
        let mut segments = VecDeque::new();
        if after.time > before.time {
            let seconds = (USUAL_WAIT * (after.time - before.time) / usual_wait).min(LONGEST_WAIT);
            segments.push_back(Segment { phase: Phase::Wait, state: Arc::clone(before), seconds });
        }
        for phase in [Phase::Take, Phase::Put, Phase::Return] {
            if events.iter().any(|event| phase.shows(event)) {
                let state = Arc::new(between(before, &events, after, phase));
                segments.push_back(Segment { phase, state, seconds: TRAVEL });
            }
        }
        segments.push_back(Segment { phase: Phase::Rest, state: Arc::clone(after), seconds: REST });
        Self { segments, fraction: 0.0, events, time: after.time }
    }

    /// Advances by `seconds` at the usual speed, and returns whether anything is left. Unless the
    /// run is `playing`, the user is waiting for the outcome, so long waits are cut short.
    pub fn advance(&mut self, mut seconds: f64, playing: bool) -> bool {
        while let Some(segment) = self.segments.front() {
            let length = match segment.phase {
                Phase::Wait if !playing => segment.seconds.min(USUAL_WAIT),
                Phase::Rest if !playing => 0.0,
                _ => segment.seconds,
            };
            let left = (1.0 - self.fraction) * length;
            if seconds < left {
                self.fraction += seconds / length;
                return true;
            }
            seconds -= left;
            self.fraction = 0.0;
            self.segments.pop_front();
        }
        false
    }

    /// Each phase to come, with its state and its wall seconds.
    pub fn segments(&self) -> impl Iterator<Item = (Phase, &Arc<State>, f64)> {
        self.segments.iter().map(|segment| (segment.phase, &segment.state, segment.seconds))
    }

    pub fn pose(&self) -> Option<Pose<'_>> {
        let Segment { phase, state, .. } = self.segments.front()?;
        let clock = state.time + (self.time - state.time) * self.fraction;
        Some(Pose { state, clock, phase: *phase, fraction: self.fraction, events: &self.events })
    }
}

/// The state while the tokens of `phase` are on their way.
fn between(before: &State, events: &[Event], after: &State, phase: Phase) -> State {
    let returning = phase == Phase::Return;
    let mut state = if returning { after.clone() } else { before.clone() };
    state.time = after.time;
    state.steps = if phase == Phase::Take { before.steps } else { after.steps };
    for group in state.places.iter_mut().flat_map(|place| &mut place.groups) {
        group.ready_at = group.ready_at.filter(|&time| time > after.time);
    }
    let absent = if returning { Phase::Return } else { Phase::Take };
    for transfer in events.iter().flat_map(|event| absent.transfers(event)) {
        state.places[transfer.place].remove(&transfer.value, None, transfer.count);
    }
    let pairs = before.transitions.iter().zip(&after.transitions);
    for (shown, (old, new)) in state.transitions.iter_mut().zip(pairs) {
        if phase == Phase::Put {
            shown.clone_from(new);
            // A timer starts when the tokens that enable it are seen to arrive.
            let listed = shown.spans.len();
            shown.spans.retain(|s| !s.is_timer || s.started < after.time || old.spans.contains(s));
            shown.running =
                if shown.spans.is_empty() { 0 } else { new.running + shown.spans.len() - listed };
        }
        if old.choices.is_empty() || new.choices.is_empty() {
            shown.choices.clear();
        }
    }
    for event in events {
        // The interrupted firing runs on until the token that stops it has arrived.
        if phase == Phase::Put && matches!(event.kind, EventKind::Interrupted { .. }) {
            state.transitions[event.transition].clone_from(&before.transitions[event.transition]);
        }
    }
    state
}
