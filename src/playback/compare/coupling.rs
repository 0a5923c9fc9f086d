//! Keeps chance out of a comparison. Two semantics fire in different orders, so one seed would
//! settle the same conflict differently in each. The second run copies the choices of the first
//! instead.

use std::collections::VecDeque;

use super::divergence::end_of_instant;
use crate::engine::{Event, Simulation, TransitionIx};
use crate::net::Timing;
use crate::playback::Pick;

/// The most bindings of one transition that are searched for the one to copy.
const BINDINGS: usize = 256;

/// The immediate firings of the first run that the second has yet to copy, in order.
#[derive(Default)]
pub(super) struct LeaderChoices(VecDeque<Event>);

fn is_immediate(simulation: &Simulation, t: TransitionIx) -> bool {
    matches!(simulation.model().transitions[t].timing, Timing::Immediate)
}

impl LeaderChoices {
    /// Records the move that the leading run has just made.
    pub fn record(&mut self, leader: &Simulation) {
        self.0
            .extend(leader.events().iter().filter(|e| is_immediate(leader, e.transition)).cloned());
    }

    fn due(&self, now: f64) -> impl Iterator<Item = &Event> {
        self.0.iter().take_while(move |event| event.time <= end_of_instant(now))
    }

    /// The pick that copies the leader, if the engine is about to choose something else.
    pub fn pick(&mut self, follower: &Simulation) -> Option<Pick> {
        let now = follower.time();
        if self.0.front().is_some_and(|missed| end_of_instant(missed.time) < now) {
            // The runs have diverged, so from here each makes its own random choices.
            self.0.clear();
        }
        let next = follower.next_transition().filter(|&t| is_immediate(follower, t))?;
        if self.due(now).any(|event| event.transition == next) {
            return None;
        }
        self.due(now).find_map(|event| {
            // Bindings are compared as text, which leaves out what the action computes.
            let transition = &follower.model().transitions[event.transition];
            let wanted = transition.show(&event.binding);
            let mut choices = follower.choices_among([event.transition], BINDINGS).into_iter();
            let choice = choices.find(|choice| transition.show(&choice.binding) == wanted)?;
            Some(Pick::One { transition: event.transition, binding: choice.binding, moment: None })
        })
    }

    /// Removes the firings that the following run has just copied.
    pub fn follow(&mut self, follower: &Simulation) {
        for made in follower.events().iter().filter(|e| is_immediate(follower, e.transition)) {
            let copied = self.due(made.time).position(|event| event.transition == made.transition);
            match copied {
                Some(index) => _ = self.0.remove(index),
                None => self.0.clear(),
            }
        }
    }
}
