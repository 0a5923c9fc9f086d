//! Records which firing produced each token in a window of a run, and which consumed it.
//!
//! The engine only counts equal tokens. Here they are told apart: the one that was ready first
//! leaves first, except that a queue keeps its own order.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::engine::{
    Binding, Event, EventKind, Model, PlaceIx, Simulation, Transfer, TransitionIx,
};
use crate::lang::Value;
use crate::net::{ArcId, ArcKind, Queue};

/// Equal tokens that reached a place together. They leave in the order of their offsets.
#[derive(Clone, Debug)]
pub(super) struct TokenBatch {
    pub place: PlaceIx,
    pub value: Value,
    pub count: u64,
    pub arrived: f64,
    pub ready_at: f64,
    /// The number of the move that brought the tokens.
    pub moves: u64,
    /// The firing and arc that put the tokens, or `None` if they were there when the window began.
    pub producer: Option<(usize, ArcId)>,
    pub consumers: Vec<usize>,
    /// The number of tokens that have left.
    pub consumed: u64,
}

/// Consecutive tokens of a batch, and the arc that they move along.
#[derive(Clone, Copy, Debug)]
pub(super) struct TokenRange {
    pub batch: usize,
    pub offset: u64,
    pub count: u64,
    pub arc: ArcId,
}

/// One firing. A `Hold` firing counts once, from its start to its end.
#[derive(Clone, Debug)]
pub(super) struct Firing {
    pub transition: TransitionIx,
    pub binding: Binding,
    /// The step that started the firing, or `None` if that lies before the window.
    pub step: Option<u64>,
    pub moves: u64,
    pub started: f64,
    pub ended: Option<f64>,
    pub interrupted: bool,
    /// The inputs in the order of their arcs. The outputs have the same order.
    pub taken: Vec<TokenRange>,
    pub read: Vec<TokenRange>,
    pub put: Vec<TokenRange>,
}

pub struct History {
    pub(super) model: Arc<Model>,
    pub(super) batches: Vec<TokenBatch>,
    pub(super) firings: Vec<Firing>,
    pub(super) now: f64,
    /// The number of moves before the window.
    pub(super) skipped: u64,
    /// The batches with tokens left, next to leave first.
    waiting: FxHashMap<(PlaceIx, Value), VecDeque<usize>>,
    running: FxHashMap<(TransitionIx, Binding), Vec<(usize, f64)>>,
}

impl History {
    /// Starts a history at the simulation's current state, which is `moves` into the run, and turns
    /// on the recording of events.
    pub fn new(simulation: &mut Simulation, moves: u64) -> Self {
        simulation.record_events(true);
        let (model, now) = (Arc::clone(simulation.model()), simulation.time());
        let mut history = Self {
            model: Arc::clone(&model),
            batches: Vec::new(),
            firings: Vec::new(),
            now,
            skipped: moves,
            waiting: FxHashMap::default(),
            running: FxHashMap::default(),
        };
        for place in model.place_indices() {
            let mut groups = simulation.contents(place, usize::MAX);
            if model.places[place].queue == Queue::Lifo {
                groups.reverse();
            }
            for group in groups {
                let ready_at = group.ready_at.unwrap_or(now);
                history.add((place, group.value), group.count, ready_at, moves, None, false);
            }
        }
        history
    }

    /// Adds the events of the last move. It must be called once after each move.
    pub fn record(&mut self, simulation: &Simulation, moves: u64) {
        self.now = simulation.time();
        for event in simulation.events() {
            let key = (event.transition, event.binding.clone());
            let firing = match event.kind {
                EventKind::Fired => self.begin(event, Some(simulation.steps()), moves, event.time),
                EventKind::Started { ends } => {
                    let firing = self.begin(event, Some(simulation.steps()), moves, event.time);
                    self.running.entry(key).or_default().push((firing, ends));
                    continue;
                }
                EventKind::Ended { started } | EventKind::Interrupted { started } => {
                    let stopped = matches!(event.kind, EventKind::Interrupted { .. });
                    let running = self.running.entry(key).or_default();
                    let found = running.iter().position(|&(firing, ends)| {
                        self.firings[firing].started == started && (stopped || ends <= event.time)
                    });
                    match found {
                        Some(position) => running.remove(position).0,
                        None => self.begin(event, None, moves, started),
                    }
                }
            };
            self.end(firing, event, moves);
        }
    }

    fn begin(&mut self, event: &Event, step: Option<u64>, moves: u64, started: f64) -> usize {
        let firing = self.firings.len();
        let mut taken: Vec<_> =
            event.taken.iter().flat_map(|moved| self.take(moved, firing)).collect();
        taken.sort_by_key(|range| self.arc_position(event.transition, range.arc));
        let read = event.read.iter().flat_map(|moved| self.next_to_leave(moved)).collect();
        self.firings.push(Firing {
            transition: event.transition,
            binding: event.binding.clone(),
            step,
            moves,
            started,
            ended: None,
            interrupted: false,
            taken,
            read,
            put: Vec::new(),
        });
        firing
    }

    fn end(&mut self, firing: usize, event: &Event, moves: u64) {
        let interrupted = matches!(event.kind, EventKind::Interrupted { .. });
        let range = |moved: &Transfer| {
            let (kind, producer) = ((moved.place, moved.value.clone()), Some((firing, moved.arc)));
            let batch = self.add(kind, moved.count, moved.ready_at, moves, producer, interrupted);
            TokenRange { batch, offset: 0, count: moved.count, arc: moved.arc }
        };
        let put = event.put.iter().map(range).collect();
        let firing = &mut self.firings[firing];
        firing.put = put;
        firing.ended = Some(event.time);
        firing.interrupted = interrupted;
    }

    /// Queues a new batch and returns its index. Tokens that an interrupt has `returned` go to the
    /// head of a FIFO queue.
    fn add(
        &mut self,
        (place, value): (PlaceIx, Value),
        count: u64,
        ready_at: f64,
        moves: u64,
        producer: Option<(usize, ArcId)>,
        returned: bool,
    ) -> usize {
        let batch = self.batches.len();
        let queue = self.waiting.entry((place, value.clone())).or_default();
        let position = match self.model.places[place].queue {
            Queue::Any => queue.partition_point(|&other| self.batches[other].ready_at <= ready_at),
            Queue::Fifo if !returned => queue.len(),
            Queue::Fifo | Queue::Lifo => 0,
        };
        queue.insert(position, batch);

        self.batches.push(TokenBatch {
            place,
            value,
            count,
            arrived: self.now,
            ready_at,
            moves,
            producer,
            consumers: Vec::new(),
            consumed: 0,
        });
        batch
    }

    /// Returns the tokens that a transfer would take, without taking them.
    fn next_to_leave(&self, moved: &Transfer) -> Vec<TokenRange> {
        let mut wanted = moved.count;
        let queue = self.waiting.get(&(moved.place, moved.value.clone())).into_iter().flatten();
        let range = |&batch: &usize| {
            let TokenBatch { count, consumed, .. } = self.batches[batch];
            let count = wanted.min(count - consumed);
            wanted -= count;
            (count > 0).then_some(TokenRange { batch, offset: consumed, count, arc: moved.arc })
        };
        queue.map_while(range).collect()
    }

    fn take(&mut self, moved: &Transfer, firing: usize) -> Vec<TokenRange> {
        let ranges = self.next_to_leave(moved);
        let queue = self.waiting.entry((moved.place, moved.value.clone())).or_default();
        for range in &ranges {
            let batch = &mut self.batches[range.batch];
            batch.consumed += range.count;
            batch.consumers.push(firing);
            if batch.consumed == batch.count {
                queue.pop_front();
            }
        }
        ranges
    }

    fn arc_position(&self, t: TransitionIx, arc: ArcId) -> Option<usize> {
        self.model.transitions[t].arcs.iter().position(|each| each.id == arc)
    }

    pub(super) fn is_reset(&self, t: TransitionIx, arc: ArcId) -> bool {
        self.model.transitions[t]
            .arcs
            .iter()
            .any(|each| each.id == arc && each.kind == ArcKind::Reset)
    }
}
