//! One worker thread of a parallel run, and the state through which the workers synchronise.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::ParallelAbort;
use super::assignment::ThreadAssignment;
use super::remote_place::RemotePlace;
use crate::engine::state::TokenMessage;
use crate::engine::{Advance, Limits, RunObserver, Simulation, limits};

/// The most moves between two synchronisations. It bounds the messages in flight, and the wait for
/// a cancellation.
const MAX_WINDOW_MOVES: u64 = 1 << 15;

pub struct SyncState {
    shared: Mutex<Shared>,
    changed: Condvar,
}

struct Shared {
    /// For each thread, a time before which it does nothing more, counting the messages that wait
    /// for it.
    next: Vec<f64>,
    messages: Vec<Vec<TokenMessage>>,
    abort: Option<ParallelAbort>,
}

impl SyncState {
    pub fn new(workers: &[Worker]) -> Self {
        let next = workers.iter().map(Worker::next_time).collect();
        let shared = Shared { next, messages: vec![Vec::new(); workers.len()], abort: None };
        Self { shared: Mutex::new(shared), changed: Condvar::new() }
    }

    fn lock(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn abort(&self, reason: ParallelAbort) {
        self.lock().abort.get_or_insert(reason);
        self.changed.notify_all();
    }

    pub fn outcome(&self) -> Result<(), ParallelAbort> {
        self.lock().abort.take().map_or(Ok(()), Err)
    }
}

/// Keeps the others from waiting for ever on a thread that panics.
struct PanicGuard<'a>(&'a SyncState);

impl Drop for PanicGuard<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.abort(ParallelAbort::Fault);
        }
    }
}

/// The alignment keeps two workers from sharing a cache line.
#[repr(align(128))]
pub struct Worker {
    number: usize,
    pub run: Simulation,
    observer: WorkerObserver,
}

struct WorkerObserver {
    /// An entry for each place, or none at all if no place is filled from another thread.
    remote_places: Vec<Option<Box<RemotePlace>>>,
    /// The present instant with its moves so far, and the most that any has had.
    instant: (f64, u64),
    longest_instant: u64,
}

impl RunObserver for WorkerObserver {
    #[inline]
    fn moved(&mut self, run: &Simulation, _: Advance) {
        let now = run.time();
        self.instant = (now, if self.instant.0 == now { self.instant.1 + 1 } else { 1 });
        self.longest_instant = self.longest_instant.max(self.instant.1);
        if !self.remote_places.is_empty() {
            for &p in run.touched() {
                if let Some(remote) = &mut self.remote_places[p] {
                    remote.record_takes(now, &run.state.world.marking.places[p].occupancy);
                }
            }
        }
    }
}

impl Worker {
    pub fn new(number: usize, run: Simulation, assignment: &ThreadAssignment) -> Self {
        let model = &*run.model;
        let mut remote_places = Vec::new();
        for link in assignment.cut_links(model) {
            let is_mine = assignment.thread_of[model.places[link.place].part] == number;
            if is_mine && !model.transitions[link.transition].holds() {
                remote_places.resize_with(model.places.len(), || None);
                let occupancy = run.state.world.marking.places[link.place].occupancy.clone();
                remote_places[link.place] = Some(Box::new(RemotePlace::new(occupancy)));
            }
        }
        let observer = WorkerObserver { remote_places, instant: (0.0, 0), longest_instant: 0 };
        Self { number, run, observer }
    }

    fn next_time(&self) -> f64 {
        self.run.next_time().unwrap_or(f64::INFINITY)
    }

    pub fn work(
        &mut self,
        sync: &SyncState,
        assignment: &ThreadAssignment,
        until: f64,
        keep_going: &impl Fn(f64) -> bool,
    ) {
        let _guard = PanicGuard(sync);
        let mut run_windows = || {
            while let Some(Window { messages, reached, end }) =
                self.synchronise(sync, assignment, until)
            {
                self.receive(messages)?;
                for remote in self.observer.remote_places.iter_mut().flatten() {
                    remote.apply_until(reached);
                }
                let limits = Limits { until: Some(end), steps: None };
                self.run.run_batch(limits, &mut { MAX_WINDOW_MOVES }, &mut self.observer)?;
                if self.observer.longest_instant > limits::STALL / 2 / assignment.threads as u64 {
                    return Err(ParallelAbort::Stall);
                }
                if !keep_going(reached) {
                    return Err(ParallelAbort::Cancelled);
                }
            }
            Ok(())
        };
        if let Err(reason) = run_windows() {
            sync.abort(reason);
        }
    }

    /// Sends the messages, and waits until there is a window that is safe to run. Returns `None`
    /// when all is done.
    fn synchronise(
        &mut self,
        sync: &SyncState,
        assignment: &ThreadAssignment,
        until: f64,
    ) -> Option<Window> {
        let mut shared = sync.lock();
        for message in self.run.state.mailbox.as_mut()?.outbox.drain(..) {
            let to = assignment.thread_of[self.run.model.places[message.place].part];
            shared.next[to] = shared.next[to].min(message.due());
            shared.messages[to].push(message);
        }
        let dues = shared.messages[self.number].iter().map(TokenMessage::due);
        shared.next[self.number] = dues.fold(self.next_time(), f64::min);
        sync.changed.notify_all();
        loop {
            let reached = shared.next.iter().copied().fold(f64::INFINITY, f64::min);
            if shared.abort.is_some() || reached > until {
                return None;
            }
            // Sums of times are rounded, so a message may come slightly before the lookahead is up.
            let safe = ((reached + assignment.lookahead) * (1.0 - 1e-12)).max(reached);
            let own = shared.next[self.number];
            // Half the lookahead at a time lets the threads work at once instead of in turns.
            let end = safe.min(own + assignment.lookahead / 2.0).min(until);
            if own <= end {
                let messages = std::mem::take(&mut shared.messages[self.number]);
                return Some(Window { messages, reached, end });
            }
            shared = sync.changed.wait(shared).unwrap_or_else(PoisonError::into_inner);
        }
    }

    fn receive(&mut self, messages: Vec<TokenMessage>) -> Result<(), ParallelAbort> {
        for message in messages {
            if message.due() <= self.run.time() {
                return Err(ParallelAbort::Rounding);
            }
            if let Some(Some(remote)) = self.observer.remote_places.get_mut(message.place.get()) {
                remote.put(message.put_at, message.count);
            }
            self.run.try_change(|state, model| state.receive(model, message))?;
        }
        Ok(())
    }

    /// Once all threads have stopped, receives the last messages and installs the corrected
    /// statistics.
    pub fn finish_remote_places(&mut self, sync: &SyncState) -> Result<(), ParallelAbort> {
        let messages = std::mem::take(&mut sync.lock().messages[self.number]);
        self.receive(messages)?;
        let places = self.run.state.world.marking.places.iter_mut().zip(&self.run.model.places);
        for (remote, (contents, place)) in self.observer.remote_places.iter_mut().zip(places) {
            let Some(remote) = remote else { continue };
            remote.apply_until(f64::INFINITY);
            if !remote.is_certain() {
                return Err(ParallelAbort::Order(place.name.clone()));
            }
            contents.occupancy = remote.occupancy.clone();
        }
        Ok(())
    }

    pub fn restart_stats(&mut self, time: f64) {
        self.run.restart_stats(time);
        for (remote, contents) in
            self.observer.remote_places.iter_mut().zip(&self.run.state.world.marking.places)
        {
            if let Some(remote) = remote {
                **remote = RemotePlace::new(contents.occupancy.clone());
            }
        }
    }
}

/// The work that a thread may do before it synchronises again.
struct Window {
    messages: Vec<TokenMessage>,
    /// Nothing more happens anywhere before this time.
    reached: f64,
    end: f64,
}
