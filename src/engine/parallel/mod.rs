//! One run on several threads, each with some of the net's partitions (after Ochmańska).
//!
//! The synchronisation is conservative, in the sense of Fujimoto, "Parallel discrete event
//! simulation" (1990). Each thread publishes the earliest time at which it may still act, and none
//! runs further ahead of those times than the lookahead. Whatever could make the result differ from
//! one thread's is a [`ParallelAbort`], and the caller starts again sequentially.

mod assignment;
mod remote_place;
mod worker;

use std::sync::Arc;
use std::thread;

pub use self::assignment::SequentialReason;
use self::assignment::ThreadAssignment;
use self::worker::{SyncState, Worker};
use super::state::Mailbox;
use super::{Model, PlaceIx, RunError, Simulation, Stop};
use crate::lang::STACK_BYTES;

/// Why a parallel run was given up.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ParallelAbort {
    #[error("the run meets a fault, and only one thread can tell which comes first")]
    Fault,
    #[error("so much happens at one instant that the clock may be standing still")]
    Stall,
    #[error("the clock has grown so large that a delay between parts is lost in rounding")]
    Rounding,
    #[error("tokens reach and leave {0} at the same instant, and its maximum depends on the order")]
    Order(String),
    #[error("the system would not start another thread")]
    NoThread,
    #[error("the run was cancelled")]
    Cancelled,
}

impl From<RunError> for ParallelAbort {
    fn from(_: RunError) -> Self {
        Self::Fault
    }
}

pub struct ParallelRun {
    model: Arc<Model>,
    assignment: ThreadAssignment,
    workers: Vec<Worker>,
}

impl ParallelRun {
    /// Shares the partitions among at most `jobs` threads, for a run up to `until` with this many
    /// pauses.
    pub fn new(
        model: &Arc<Model>,
        seed: u64,
        jobs: usize,
        until: f64,
        pauses: usize,
    ) -> Result<Self, SequentialReason> {
        let assignment = ThreadAssignment::choose(model, seed, jobs, until, pauses)?;
        Ok(Self::with(model, seed, assignment)?)
    }

    /// Assigns the partitions round robin, whether or not that gains anything.
    #[cfg(test)]
    pub fn round_robin(
        model: &Arc<Model>,
        seed: u64,
        threads: usize,
    ) -> Result<Self, ParallelAbort> {
        let thread_of = (0..model.partitions.count).map(|part| part % threads).collect();
        Self::with(model, seed, ThreadAssignment::new(model, thread_of))
    }

    fn with(
        model: &Arc<Model>,
        seed: u64,
        assignment: ThreadAssignment,
    ) -> Result<Self, ParallelAbort> {
        let worker = |number| {
            let mailbox =
                Mailbox::new(assignment.thread_of.iter().map(|&thread| thread == number).collect());
            let run = Simulation::with_mailbox(Arc::clone(model), seed, Some(mailbox))?;
            Ok(Worker::new(number, run, &assignment))
        };
        let workers = (0..assignment.threads).map(worker).collect::<Result<_, ParallelAbort>>()?;
        Ok(Self { model: Arc::clone(model), assignment, workers })
    }

    pub fn threads(&self) -> usize {
        self.assignment.threads
    }

    /// Runs all threads up to `until`. `keep_going` is called now and then, with the time that they
    /// have all reached.
    pub fn run_until(
        &mut self,
        until: f64,
        keep_going: &(impl Fn(f64) -> bool + Sync),
    ) -> Result<Stop, ParallelAbort> {
        let (sync, assignment) = (&SyncState::new(&self.workers), &self.assignment);
        thread::scope(|scope| {
            for worker in &mut self.workers {
                let thread = thread::Builder::new().name("part".into()).stack_size(STACK_BYTES);
                let work = move || worker.work(sync, assignment, until, keep_going);
                if thread.spawn_scoped(scope, work).is_err() {
                    sync.abort(ParallelAbort::NoThread);
                }
            }
        });
        sync.outcome()?;
        self.workers.iter_mut().try_for_each(|worker| worker.finish_remote_places(sync))?;
        if self.workers.iter().all(|worker| worker.run.next_time().is_none()) {
            return Ok(Stop::Dead);
        }
        self.workers.iter_mut().for_each(|worker| worker.run.state.world.now = until);
        Ok(Stop::Time)
    }

    pub fn tokens(&self, place: PlaceIx) -> u64 {
        self.workers[self.assignment.thread_of[self.model.places[place].part]].run.tokens(place)
    }

    pub fn restart_stats(&mut self, time: f64) {
        self.workers.iter_mut().for_each(|worker| worker.restart_stats(time));
    }

    /// Joins the marking and the statistics of the whole net. The result cannot be run further.
    pub fn finish(mut self) -> Simulation {
        let mut whole = self.workers.swap_remove(0).run;
        self.workers.iter().for_each(|worker| whole.state.absorb(&self.model, &worker.run.state));
        whole
    }
}
