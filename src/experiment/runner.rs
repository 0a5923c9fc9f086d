//! Advances one replication from one pause to the next, on one thread or on several.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::{Breakdown, Plan};
use crate::engine::{
    Limits, ParallelAbort, ParallelRun, PlaceIx, RunError, Simulation, Stop, limits,
};
use crate::task::Progress;

/// The units of progress that one replication is worth.
pub const REPLICATION_UNITS: u64 = 1000;

pub trait Runner {
    type Error;

    fn run_to(&mut self, limits: Limits) -> Result<Stop, Self::Error>;
    fn tokens(&self, place: PlaceIx) -> u64;
    fn restart_stats(&mut self, time: f64);
}

/// Adds the progress of one replication to that of the experiment.
pub struct ProgressTracker<'a> {
    pub plan: &'a Plan,
    pub progress: &'a Progress,
    pub reported: AtomicU64,
}

impl ProgressTracker<'_> {
    /// Reports how far the run has come. Returns false once the experiment is cancelled.
    pub fn report(&self, time: f64, steps: u64) -> bool {
        let by_time = self.plan.limits.until.map_or(0.0, |until| time / until);
        let by_steps = self.plan.limits.steps.map_or(0.0, |most| steps as f64 / most as f64);
        self.report_units((by_time.max(by_steps).min(1.0) * REPLICATION_UNITS as f64) as u64);
        !self.progress.is_cancelled()
    }

    pub fn report_units(&self, units: u64) {
        if units > self.reported.load(Relaxed) {
            self.progress.advance(units.saturating_sub(self.reported.fetch_max(units, Relaxed)));
        }
    }
}

pub type ConflictCallback<'a> = &'a mut dyn FnMut(&mut Simulation) -> ControlFlow<()>;
pub type Observer<'a> = &'a mut dyn FnMut(&Simulation) -> ControlFlow<()>;

pub struct SequentialRunner<'a> {
    pub run: &'a mut Simulation,
    pub tracker: &'a ProgressTracker<'a>,
    /// Called before each move.
    pub ask: Option<ConflictCallback<'a>>,
    /// Called after each move.
    pub observe: Option<Observer<'a>>,
    /// Called now and then. The run is cancelled if it returns false.
    pub is_wanted: &'a dyn Fn() -> bool,
    pub needs_breakdown: bool,
    pub breakdown: Option<Breakdown>,
}

pub enum Interruption {
    Cancelled,
    Fault(RunError),
}

impl SequentialRunner<'_> {
    /// Runs a batch one move at a time, calling the callbacks. Returns `None` if the run is to go
    /// on.
    fn run_observed_batch(&mut self, limits: Limits) -> Result<Option<Stop>, Interruption> {
        if self.ask.as_mut().is_some_and(|ask| ask(self.run).is_break()) {
            return Err(Interruption::Cancelled);
        }
        let mut moves = if self.ask.is_some() { 1 } else { 256 };
        let mut wants_stop = false;
        let stop = self.run.run(limits, |run, _| {
            if let Some(breakdown) = &mut self.breakdown {
                breakdown.record(run);
            }
            wants_stop = self.observe.as_mut().is_some_and(|observe| observe(run).is_break());
            moves -= 1;
            if wants_stop || moves == 0 {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        match stop.map_err(Interruption::Fault)? {
            Stop::Observer if !wants_stop => Ok(None),
            stop => Ok(Some(stop)),
        }
    }
}

fn warn_if_crowded(run: &Simulation, progress: &Progress) {
    let Some(place) = run.crowded_place() else { return };
    progress.warn(|| {
        format!(
            "{} holds over {} separate tokens, and the run stops if they or their bindings reach \
             millions; if it grows without bound, give it a capacity or let a transition empty it \
             faster",
            run.model().places[place].name,
            limits::CROWDED
        )
    });
}

impl Runner for SequentialRunner<'_> {
    type Error = Interruption;

    fn run_to(&mut self, limits: Limits) -> Result<Stop, Interruption> {
        let is_observed = self.ask.is_some() || self.observe.is_some() || self.needs_breakdown;
        loop {
            let stop = if is_observed {
                self.run_observed_batch(limits)?
            } else {
                let mut moves = self.run.batch_size();
                self.run.run_batch(limits, &mut moves, &mut ()).map_err(Interruption::Fault)?
            };
            warn_if_crowded(self.run, self.tracker.progress);
            if !self.tracker.report(self.run.time(), self.run.steps()) || !(self.is_wanted)() {
                return Err(Interruption::Cancelled);
            }
            if let Some(stop) = stop {
                return Ok(stop);
            }
        }
    }

    fn tokens(&self, place: PlaceIx) -> u64 {
        self.run.tokens(place)
    }

    fn restart_stats(&mut self, time: f64) {
        self.run.restart_stats(time);
        self.breakdown = self.needs_breakdown.then(|| Breakdown::new(self.run));
    }
}

pub struct ParallelRunner<'a> {
    pub parallel: ParallelRun,
    pub tracker: &'a ProgressTracker<'a>,
}

impl Runner for ParallelRunner<'_> {
    type Error = ParallelAbort;

    fn run_to(&mut self, limits: Limits) -> Result<Stop, ParallelAbort> {
        let until = limits.until.unwrap_or(f64::INFINITY);
        self.parallel.run_until(until, &|time| self.tracker.report(time, 0))
    }

    fn tokens(&self, place: PlaceIx) -> u64 {
        self.parallel.tokens(place)
    }

    fn restart_stats(&mut self, time: f64) {
        self.parallel.restart_stats(time);
    }
}
