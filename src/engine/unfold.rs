//! Unfolds a coloured net to a place/transition net, with a place for each reachable colour and a
//! transition for each binding of such colours. Starting from the initial colours and following
//! outputs keeps it small, and works even for infinite colour sets that are used finitely.

use super::state::State;
use super::{Binding, Model, Obstacle, PlaceIx, RunError, TransitionIx};
use crate::lang::Value;
use crate::net::{ArcKind, Field, Queue};
use crate::task::Progress;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Unfolding {
    /// The places, in order of the net's places and then of values.
    pub slots: Vec<Slot>,
    /// The transitions, in order of the net's transitions and then of bindings.
    pub occurrences: Vec<Occurrence>,
}

/// A place of the unfolding.
#[derive(Clone, Debug, PartialEq)]
pub struct Slot {
    pub place: PlaceIx,
    /// The colour, or `None` for a plain place and for a coloured place's total.
    pub value: Option<Value>,
    /// Whether it only sums a coloured place's tokens, for its capacity or an inhibitor arc.
    pub is_total: bool,
    pub initial: u64,
    pub capacity: Option<u64>,
}

/// A transition of the unfolding. Each list names a slot at most once, with a weight above zero
/// (an inhibitor's may be zero).
#[derive(Clone, Debug, PartialEq)]
pub struct Occurrence {
    pub transition: TransitionIx,
    pub binding: Binding,
    pub takes: Vec<(usize, u64)>,
    /// Tokens that must be there, which may be among those taken.
    pub reads: Vec<(usize, u64)>,
    /// Each slot with the count that it must stay below, and whether the arc is an interrupt arc.
    pub inhibitors: Vec<(usize, u64, bool)>,
    pub resets: Vec<usize>,
    pub puts: Vec<(usize, u64)>,
    /// The fault that would stop a run that fired it, such as an output outside its colour set. It
    /// then has no outputs.
    pub fault: Option<RunError>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum UnfoldError {
    Obstacles(Vec<Obstacle>),
    /// There are more than `limits::UNFOLDING` places or transitions, or values that keep growing.
    TooLarge,
    /// A guard or an input fails for colours that may never meet in a run.
    Fault(RunError),
    Cancelled,
}

impl Unfolding {
    /// Whether the occurrence is enabled with these counts, leaving priorities aside.
    pub fn enables(&self, occurrence: &Occurrence, counts: &[u64]) -> bool {
        let Occurrence { takes, reads, inhibitors, resets, puts, .. } = occurrence;
        let fits = |&(slot, put): &(usize, u64)| {
            self.slots[slot].capacity.is_none_or(|capacity| {
                let taken =
                    takes.iter().find(|(other, _)| *other == slot).map_or(0, |(_, count)| *count);
                let kept = if resets.contains(&slot) { 0 } else { counts[slot] - taken };
                kept.saturating_add(put) <= capacity
            })
        };
        takes.iter().chain(reads).all(|&(slot, count)| counts[slot] >= count)
            && inhibitors.iter().all(|&(slot, limit, _)| counts[slot] < limit)
            && puts.iter().all(fits)
    }

    /// Converts a count for each slot to the tokens of each of the net's `places`.
    pub fn marking(
        &self,
        places: usize,
        counts: impl IntoIterator<Item = u64>,
    ) -> Vec<Vec<(Value, u64)>> {
        let mut marking = vec![Vec::new(); places];
        for (slot, count) in
            self.slots.iter().zip(counts).filter(|(slot, count)| *count > 0 && !slot.is_total)
        {
            marking[slot.place].push((slot.value.clone().unwrap_or(Value::Unit), count));
        }
        marking
    }
}

impl Model {
    /// Unfolds the model, which must have been compiled with `ignore_time`. The indices are also
    /// those of the timed model.
    pub fn unfold(&self, progress: &Progress) -> Result<Unfolding, UnfoldError> {
        debug_assert!(self.ignores_time);
        let mut obstacles = self.nondeterministic_transitions();
        for t in self.transition_indices() {
            if let Some(reason) = self.unfolding_obstacle(t)
                && obstacles.iter().all(|o| o.transition != t)
            {
                obstacles.push(Obstacle { transition: t, field: Field::Whole, reason });
            }
        }
        if !obstacles.is_empty() {
            return Err(UnfoldError::Obstacles(obstacles));
        }
        State::new(self, 0, None).map_err(UnfoldError::Fault)?.unfold(self, progress)
    }

    fn unfolding_obstacle(&self, t: TransitionIx) -> Option<&'static str> {
        let transition = &self.transitions[t];
        let from_queue = transition.arcs.iter().any(|arc| {
            matches!(arc.kind, ArcKind::Input | ArcKind::Read)
                && self.places[arc.place].queue != Queue::Any
        });
        if transition.structural_uses().any(|uses| !uses.places.is_empty()) {
            Some("has an inscription that reads the marking")
        } else {
            from_queue.then_some("takes tokens from a queue, in order")
        }
    }
}
