//! The trajectory of the token counts of two places, for the phase plot.

use super::replay::Script;
use super::{Cursor, ReplayObserver, Run};
use crate::engine::{Advance, Limits, PlaceIx, RunObserver, Simulation, TransitionIx};

/// When this many points are kept, every other one is dropped.
const CAPACITY: usize = 8192;

#[derive(Clone, Debug, PartialEq)]
pub struct PhaseTrajectory {
    pub places: [PlaceIx; 2],
    /// The sampled counts, each with the move that produced them.
    kept: Vec<(u64, [u64; 2])>,
    last: (u64, [u64; 2]),
    changes: u64,
    /// One change in this many is kept. It is a power of two.
    pub stride: u64,
}

impl PhaseTrajectory {
    /// Splits the trajectory into past and future at a move whose counts are `present`.
    pub fn split(&self, moves: u64, present: [u64; 2]) -> [Vec<[f64; 2]>; 2] {
        let point = |counts: [u64; 2]| counts.map(|count| count as f64);
        let mut past = Vec::new();
        let mut future = vec![point(present)];
        for &(at, counts) in self.kept.iter().chain([&self.last]) {
            let path = if at <= moves { &mut past } else { &mut future };
            path.push(point(counts));
        }
        // A replay that is far behind has not reached the present, so no line is drawn to it.
        if future.len() > 1 {
            past.push(point(present));
        }
        past.dedup();
        future.dedup();
        [past, future]
    }

    fn record(&mut self, moves: u64, counts: [u64; 2]) {
        if counts == self.last.1 {
            return;
        }
        self.last = (moves, counts);
        self.changes += 1;
        if self.changes & (self.stride - 1) == 0 {
            self.kept.push(self.last);
        }
        if self.kept.len() > CAPACITY {
            self.kept = self.kept.iter().copied().step_by(2).collect();
            self.stride *= 2;
        }
    }

    fn starting_at(places: [PlaceIx; 2], counts: [u64; 2]) -> Self {
        Self { places, kept: vec![(0, counts)], last: (0, counts), changes: 0, stride: 1 }
    }
}

impl ReplayObserver for PhaseTrajectory {
    type Input = [PlaceIx; 2];
    type Answer = Self;

    fn start(places: &[PlaceIx; 2], simulation: &mut Simulation) -> Self {
        Self::starting_at(*places, places.map(|place| simulation.tokens(place)))
    }

    fn observe(&mut self, cursor: &Cursor) {
        self.record(cursor.moves, self.places.map(|place| cursor.simulation.tokens(place)));
    }

    fn run_batch(&mut self, cursor: &mut Cursor, script: &Script, end: u64) {
        let mut plotter = Plotter { orbit: self, moves: cursor.moves };
        // A branch ends before any fault, so this cannot fail.
        _ = cursor.run_batch(script, end, Limits::default(), &mut plotter);
    }

    /// The whole branch is replayed, so that going back needs no new replay.
    fn reach(run: &Run) -> u64 {
        run.length()
    }

    fn answer(&self, _: &mut Run, _: bool) -> Self {
        self.clone()
    }
}

/// Records a trajectory while the engine makes a batch of moves.
struct Plotter<'a> {
    orbit: &'a mut PhaseTrajectory,
    moves: u64,
}

impl RunObserver for Plotter<'_> {
    fn moved(&mut self, simulation: &Simulation, _: Advance) {
        self.moves += 1;
        self.orbit.record(self.moves, self.orbit.places.map(|place| simulation.tokens(place)));
    }

    fn reacted(
        &mut self,
        _: f64,
        _: TransitionIx,
        _: u64,
        tokens: impl Iterator<Item = (PlaceIx, u64)>,
    ) {
        let places = self.orbit.places;
        let mut counts = self.orbit.last.1;
        for (place, count) in tokens {
            counts = [0, 1].map(|axis| if places[axis] == place { count } else { counts[axis] });
        }
        self.moves += 2;
        self.orbit.record(self.moves, counts);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_path_is_thinned_evenly_and_keeps_its_ends() {
        let mut orbit = PhaseTrajectory::starting_at([PlaceIx::new(0); 2], [0, 0]);
        (1..=100_001).for_each(|moves| orbit.record(moves, [moves, 2 * moves]));
        assert!(orbit.kept.len() <= CAPACITY);
        assert!(orbit.kept.windows(2).all(|pair| pair[1].0 - pair[0].0 == orbit.stride));
        let [past, future] = orbit.split(501, [501, 1002]);
        assert_eq!((past[0], past[past.len() - 1]), ([0.0, 0.0], [501.0, 1002.0]));
        assert_eq!(
            (future[0], future[future.len() - 1]),
            ([501.0, 1002.0], [100_001.0, 200_002.0])
        );
    }
}
