//! Notices a net that keeps firing while the clock stands still.

use super::state::State;
use super::{Model, RunError, limits};
use crate::net::Field;

#[derive(Clone, Debug, Default)]
pub struct StallDetector {
    time: f64,
    steps: u64,
    /// For each place, its fewest tokens at any check during this instant.
    lows: Vec<u64>,
    /// For each transition, its firings at the last check.
    firings: Vec<u64>,
}

impl StallDetector {
    /// Must be called after each step. A long instant is allowed while some place keeps draining,
    /// which cannot go on for ever.
    #[inline]
    pub fn check(&mut self, model: &Model, state: &State) -> Result<(), RunError> {
        if state.world.now != self.time {
            (self.time, self.steps) = (state.world.now, 0);
        }
        self.steps += 1;
        if self.steps.is_multiple_of(limits::STALL / 2) {
            self.check_draining(model, state)
        } else {
            Ok(())
        }
    }

    fn check_draining(&mut self, model: &Model, state: &State) -> Result<(), RunError> {
        if self.steps < limits::STALL {
            self.lows = vec![u64::MAX; model.places.len()];
        }
        let mut draining = self.steps < limits::STALL;
        for (low, contents) in self.lows.iter_mut().zip(&state.world.marking.places) {
            draining |= contents.occupancy.count < *low;
            *low = contents.occupancy.count.min(*low);
        }
        let firings = state.transitions.iter().map(|transition| transition.firings).collect();
        let before = std::mem::replace(&mut self.firings, firings);
        let mut looping = (model.transitions.iter().zip(before).zip(&self.firings))
            .filter_map(|((transition, before), now)| (*now > before).then_some(transition))
            .peekable();
        let Some(first) = looping.peek().filter(|_| !draining) else { return Ok(()) };
        let site = first.site(Field::Timing);
        let mut names: Vec<_> = looping.by_ref().take(12).map(|t| t.name.as_str()).collect();
        names.extend(looping.next().map(|_| "and more"));
        let message = format!(
            "the clock stands still: {} steps were made without time passing, in a loop of {}; \
             give a transition in the loop a delay, or limit the run by steps instead of time",
            self.steps,
            names.join(", ")
        );
        Err(RunError::new(site, self.time, message))
    }
}
