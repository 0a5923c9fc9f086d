//! Runs a batch of moves without advancing the clock past the last event, for a run that is
//! replayed move by move.

use super::{Advance, Limits, PlaceIx, RunError, RunObserver, Simulation, Stop, TransitionIx};

impl Simulation {
    /// As [`Self::run_batch`], but every change is counted in `moves`: the clock stays at the last
    /// event before the time limit, and a clock that stands still is not an error.
    pub fn run_batch_to_last_event(
        &mut self,
        Limits { until, steps }: Limits,
        moves: &mut u64,
        observer: &mut impl RunObserver,
    ) -> Result<(), RunError> {
        let limits = Limits { until, steps: steps.or(Some(u64::MAX)) };
        let mut tracker = LastEventTime { observer, last: self.time() };
        if self.run_batch(limits, moves, &mut tracker)? == Some(Stop::Time) {
            self.state.world.now = tracker.last;
        }
        Ok(())
    }
}

/// Wraps an observer and remembers the time of the last event.
struct LastEventTime<'a, O> {
    observer: &'a mut O,
    last: f64,
}

impl<O: RunObserver> RunObserver for LastEventTime<'_, O> {
    #[inline]
    fn moved(&mut self, simulation: &Simulation, progress: Advance) {
        self.last = simulation.time();
        self.observer.moved(simulation, progress);
    }

    #[inline]
    fn reacted(
        &mut self,
        now: f64,
        transition: TransitionIx,
        firings: u64,
        tokens: impl Iterator<Item = (PlaceIx, u64)>,
    ) {
        self.last = now;
        self.observer.reacted(now, transition, firings, tokens);
    }
}
