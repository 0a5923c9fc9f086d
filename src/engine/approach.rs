//! Hurrying up to a limit without a trace of it, for a run that is replayed move by move.

use super::{Advance, Limits, Onlooker, PlaceIx, RunError, Simulation, Stop, TransitionIx};

impl Simulation {
    /// As [`Self::hurry`], but all that it changes is counted in `moves`: the clock stays at the
    /// last event by the time limit, and a clock that stands still is no error.
    pub fn approach(
        &mut self,
        Limits { until, steps }: Limits,
        moves: &mut u64,
        onlooker: &mut impl Onlooker,
    ) -> Result<(), RunError> {
        let limits = Limits { until, steps: steps.or(Some(u64::MAX)) };
        let mut keeper = Timekeeper { onlooker, last: self.time() };
        if self.hurry(limits, moves, &mut keeper)? == Some(Stop::Time) {
            self.state.facts.now = keeper.last;
        }
        Ok(())
    }
}

struct Timekeeper<'a, O> {
    onlooker: &'a mut O,
    last: f64,
}

impl<O: Onlooker> Onlooker for Timekeeper<'_, O> {
    #[inline]
    fn moved(&mut self, simulation: &Simulation, progress: Advance) {
        self.last = simulation.time();
        self.onlooker.moved(simulation, progress);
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
        self.onlooker.reacted(now, transition, firings, tokens);
    }
}
