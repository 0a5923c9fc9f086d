//! The causal net of a window of a run, which orders firings only by the tokens between them.

use super::history::{History, TokenRange};
use crate::engine::{Binding, PlaceIx, TransitionIx};
use crate::lang::Value;

#[derive(Clone, Debug, Default)]
pub struct CausalNet {
    /// The events in the order of the run, so causes come first.
    pub events: Vec<Occurrence>,
    pub conditions: Vec<Condition>,
    /// For each event, the bit set of the events that precede it.
    causes: Vec<u64>,
}

#[derive(Clone, Debug)]
pub struct Occurrence {
    pub transition: TransitionIx,
    pub binding: Binding,
    pub step: u64,
    pub moves: u64,
}

/// Equal tokens with the same producer and consumer.
#[derive(Clone, Debug)]
pub struct Condition {
    pub place: PlaceIx,
    pub value: Value,
    pub count: u64,
    pub producer: Option<usize>,
    pub consumer: Option<usize>,
    pub readers: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Same,
    Cause,
    Effect,
    Concurrent,
}

impl History {
    /// Returns the causal net of the last `limit` steps, and of 64 at most. It omits the tokens
    /// that none of them touches.
    pub fn causal_net(&self, limit: usize) -> CausalNet {
        let steps = self.firings.iter().enumerate().filter_map(|(i, f)| Some((i, f, f.step?)));
        let mut shown: Vec<_> = steps.rev().take(limit.min(u64::BITS as usize)).collect();
        shown.reverse();
        let event_of = |firing: usize| shown.iter().position(|&(i, ..)| i == firing);
        let condition = |range: TokenRange, taker| {
            let batch = &self.batches[range.batch];
            let overlaps = |read: &TokenRange| {
                read.batch == range.batch
                    && read.offset < range.offset + range.count
                    && range.offset < read.offset + read.count
            };
            Condition {
                place: batch.place,
                value: batch.value.clone(),
                count: range.count,
                producer: batch.producer.and_then(|(firing, _)| event_of(firing)),
                consumer: taker,
                readers: (0..shown.len())
                    .filter(|&e| shown[e].1.read.iter().any(overlaps))
                    .collect(),
            }
        };
        let mut net = CausalNet::default();
        let mut remaining = Vec::new();
        for (event, &(_, firing, step)) in shown.iter().enumerate() {
            let (transition, binding) = (firing.transition, firing.binding.clone());
            net.events.push(Occurrence { transition, binding, step, moves: firing.moves });
            net.conditions.extend(firing.taken.iter().map(|&range| condition(range, Some(event))));
            remaining.extend(firing.put.iter().chain(&firing.read).map(|&range| {
                let batch = &self.batches[range.batch];
                TokenRange { offset: batch.consumed, count: batch.count - batch.consumed, ..range }
            }));
        }
        remaining.sort_by_key(|range| range.batch);
        remaining.dedup_by_key(|range| range.batch);
        net.conditions
            .extend(remaining.into_iter().filter(|s| s.count > 0).map(|s| condition(s, None)));
        net.order();
        net
    }
}

impl CausalNet {
    /// Computes `causes`. A token orders its producer before its readers, and both before its
    /// consumer.
    fn order(&mut self) {
        for event in 0..self.events.len() {
            let mut causes = 0;
            for condition in &self.conditions {
                let takes = condition.consumer == Some(event);
                if takes || condition.readers.contains(&event) {
                    let readers = condition.readers.iter().filter(|_| takes);
                    for &cause in condition.producer.iter().chain(readers).filter(|&&e| e < event) {
                        causes |= self.causes[cause] | 1 << cause;
                    }
                }
            }
            self.causes.push(causes);
        }
    }

    /// Returns whether `other` is a cause of `event`, an effect of it, or neither.
    pub fn relation(&self, other: usize, event: usize) -> Relation {
        let precedes = |a: usize, b: usize| self.causes[b] >> a & 1 == 1;
        if other == event {
            Relation::Same
        } else if precedes(other, event) {
            Relation::Cause
        } else if precedes(event, other) {
            Relation::Effect
        } else {
            Relation::Concurrent
        }
    }
}
