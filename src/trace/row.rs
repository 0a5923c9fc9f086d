//! The rows of a trace: each event with the token counts around it.

use crate::engine::{Event, PlaceIx, Simulation};

/// In a net with more places, a row counts only those that its event touches.
pub(super) const MAX_VECTOR_PLACES: usize = 24;

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// The number of moves, both steps and advances of the clock, up to and including this event's.
    pub moves: u64,
    /// The number of steps made by then.
    pub step: u64,
    pub event: Event,
    pub counts: Vec<Count>,
}

impl Row {
    /// Returns the event's time and the timestamps of the tokens that it puts.
    pub fn times(&self) -> impl Iterator<Item = f64> {
        self.event.put.iter().map(|moved| moved.ready_at).chain([self.event.time])
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Count {
    pub place: PlaceIx,
    pub before: u64,
    pub after: u64,
}

/// Turns events into rows. It keeps its own token counts, because one move of the clock can end
/// many firings.
pub struct Tracer {
    tokens: Vec<u64>,
}

impl Tracer {
    /// Starts at the simulation's current marking, and turns on the recording of events.
    pub fn new(simulation: &mut Simulation) -> Self {
        simulation.record_events(true);
        Self { tokens: simulation.model().place_indices().map(|p| simulation.tokens(p)).collect() }
    }

    /// Returns the rows of the last move. It must be called once after each move.
    pub fn rows(&mut self, simulation: &Simulation, moves: u64) -> Vec<Row> {
        let row = |event: &Event| Row {
            moves,
            step: simulation.steps(),
            counts: self.apply(event),
            event: event.clone(),
        };
        simulation.events().iter().map(row).collect()
    }

    fn apply(&mut self, event: &Event) -> Vec<Count> {
        let mut places: Vec<_> = match self.tokens.len() {
            all @ ..=MAX_VECTOR_PLACES => (0..all).map(PlaceIx::new).collect(),
            _ => event.taken.iter().chain(&event.put).map(|moved| moved.place).collect(),
        };
        places.sort_unstable();
        places.dedup();
        let before: Vec<_> = places.iter().map(|&place| self.tokens[place]).collect();
        for moved in &event.taken {
            self.tokens[moved.place] = self.tokens[moved.place].saturating_sub(moved.count);
        }
        for moved in &event.put {
            self.tokens[moved.place] = self.tokens[moved.place].saturating_add(moved.count);
        }
        let count = |(place, before)| Count { place, before, after: self.tokens[place] };
        places.into_iter().zip(before).map(count).collect()
    }
}
