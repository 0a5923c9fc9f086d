//! Finds the first instant at which two runs diverge.
//!
//! Markings and step numbers cannot decide this: a hold takes its tokens at the start of a delay
//! and a race at its end, so they differ at once even where the net behaves alike. Two runs are
//! *the same* for as long as, at each instant, the same transitions deliver the same tokens.

use std::collections::BTreeMap;

use crate::engine::{Event, EventKind, PlaceIx, TransitionIx};
use crate::lang::Value;

/// The end of a firing, which is when its first output can be used.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Completion {
    pub time: f64,
    pub transition: TransitionIx,
    /// The tokens that the firing puts, sorted so that they can be compared.
    pub outputs: Outputs,
}

pub(super) type Outputs = Vec<(PlaceIx, Value, u64)>;

impl Completion {
    pub fn of(event: &Event) -> Option<Self> {
        if !matches!(event.kind, EventKind::Fired | EventKind::Ended { .. }) {
            return None;
        }
        let ready = event.put.iter().map(|transfer| transfer.ready_at).reduce(f64::min);
        let mut outputs: Vec<_> =
            event.put.iter().map(|each| (each.place, each.value.clone(), each.count)).collect();
        outputs.sort();
        Some(Self { time: ready.unwrap_or(event.time), transition: event.transition, outputs })
    }
}

/// The first instant at which the runs complete different firings.
#[derive(Clone, Debug, PartialEq)]
pub struct Divergence {
    pub time: f64,
    /// For each side, the firings that the other lacks, each with how many more it has.
    pub(super) surplus: [Vec<(TransitionIx, Outputs, usize)>; 2],
}

impl Divergence {
    /// The transitions that complete on this side only.
    pub fn transitions(&self, side: usize) -> impl Iterator<Item = TransitionIx> {
        self.surplus[side].iter().map(|(t, ..)| *t)
    }
}

/// The latest time that is the same instant as `time`. Sums of the same delays in another order
/// can differ in their last digits.
pub(super) fn end_of_instant(time: f64) -> f64 {
    time + time * 1e-12
}

/// Finds the first divergence. Each list must be sorted by time, and complete before `horizon`.
pub(super) fn find(mut sides: [&[Completion]; 2], horizon: f64) -> Option<Divergence> {
    loop {
        let next = sides.iter().filter_map(|side| side.first()).map(|first| first.time);
        let time = next.reduce(f64::min).filter(|&time| end_of_instant(time) < horizon)?;
        let mut counts = BTreeMap::<_, [usize; 2]>::new();
        for (index, side) in sides.iter_mut().enumerate() {
            let (now, later) =
                side.split_at(side.partition_point(|c| c.time <= end_of_instant(time)));
            for completion in now {
                counts.entry((completion.transition, &completion.outputs)).or_default()[index] += 1;
            }
            *side = later;
        }
        let surplus = [0, 1].map(|side| {
            let more = counts.iter().filter(|(_, count)| count[side] > count[1 - side]);
            more.map(|((t, outputs), count)| (*t, outputs.to_vec(), count[side] - count[1 - side]))
                .collect::<Vec<_>>()
        });
        if surplus.iter().any(|side| !side.is_empty()) {
            return Some(Divergence { time, surplus });
        }
    }
}
