//! What takes a replication from one halt to the next: a simulation, or a team of threads.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::{Breakdown, Plan};
use crate::engine::{Doubt, Limits, PlaceIx, RunError, Simulation, Stop, Team, limits};
use crate::task::Progress;

/// The units of progress that one replication is worth.
pub const REPLICATION_UNITS: u64 = 1000;

pub trait Runner {
    type Error;

    fn run_to(&mut self, limits: Limits) -> Result<Stop, Self::Error>;
    fn tokens(&self, place: PlaceIx) -> u64;
    fn restart_figures(&mut self, time: f64);
}

/// Tells the control how far one replication has come.
pub struct Gauge<'a> {
    pub plan: &'a Plan,
    pub progress: &'a Progress,
    pub told: AtomicU64,
}

impl Gauge<'_> {
    /// False once the experiment is cancelled.
    pub fn reach(&self, time: f64, steps: u64) -> bool {
        let by_time = self.plan.limits.until.map_or(0.0, |until| time / until);
        let by_steps = self.plan.limits.steps.map_or(0.0, |most| steps as f64 / most as f64);
        self.show((by_time.max(by_steps).min(1.0) * REPLICATION_UNITS as f64) as u64);
        !self.progress.is_cancelled()
    }

    pub fn show(&self, notches: u64) {
        if notches > self.told.load(Relaxed) {
            self.progress.advance(notches.saturating_sub(self.told.fetch_max(notches, Relaxed)));
        }
    }
}

pub type Asker<'a> = &'a mut dyn FnMut(&mut Simulation) -> ControlFlow<()>;
pub type Observer<'a> = &'a mut dyn FnMut(&Simulation) -> ControlFlow<()>;

pub struct Alone<'a> {
    pub run: &'a mut Simulation,
    pub gauge: &'a Gauge<'a>,
    /// Comes before each move.
    pub ask: Option<Asker<'a>>,
    /// Comes after each move.
    pub observe: Option<Observer<'a>>,
    /// Asked now and then.
    pub is_wanted: &'a dyn Fn() -> bool,
    pub needs_breakdown: bool,
    pub breakdown: Option<Breakdown>,
}

pub enum Interruption {
    Cancelled,
    Fault(RunError),
}

impl Alone<'_> {
    /// One move at a time, for those who want to see each. `None` if the run is to go on.
    fn walk(&mut self, limits: Limits) -> Result<Option<Stop>, Interruption> {
        if self.ask.as_mut().is_some_and(|ask| ask(self.run).is_break()) {
            return Err(Interruption::Cancelled);
        }
        let (mut moves, mut is_refused) = (if self.ask.is_some() { 1 } else { 256 }, false);
        let stop = self.run.run(limits, |run, _| {
            if let Some(breakdown) = &mut self.breakdown {
                breakdown.record(run);
            }
            is_refused = self.observe.as_mut().is_some_and(|observe| observe(run).is_break());
            moves -= 1;
            if is_refused || moves == 0 {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        Ok(Some(stop.map_err(Interruption::Fault)?).filter(|&s| s != Stop::Observer || is_refused))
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

impl Runner for Alone<'_> {
    type Error = Interruption;

    fn run_to(&mut self, limits: Limits) -> Result<Stop, Interruption> {
        let is_watched = self.ask.is_some() || self.observe.is_some() || self.needs_breakdown;
        loop {
            let stop = if is_watched {
                self.walk(limits)?
            } else {
                let mut moves = self.run.stride();
                self.run.hurry(limits, &mut moves, &mut ()).map_err(Interruption::Fault)?
            };
            warn_if_crowded(self.run, self.gauge.progress);
            if !self.gauge.reach(self.run.time(), self.run.steps()) || !(self.is_wanted)() {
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

    fn restart_figures(&mut self, time: f64) {
        self.run.restart_figures(time);
        self.breakdown = self.needs_breakdown.then(|| Breakdown::new(self.run));
    }
}

pub struct Together<'a> {
    pub team: Team,
    pub gauge: &'a Gauge<'a>,
}

impl Runner for Together<'_> {
    type Error = Doubt;

    fn run_to(&mut self, limits: Limits) -> Result<Stop, Doubt> {
        let until = limits.until.unwrap_or(f64::INFINITY);
        self.team.run_until(until, &|time| self.gauge.reach(time, 0))
    }

    fn tokens(&self, place: PlaceIx) -> u64 {
        self.team.tokens(place)
    }

    fn restart_figures(&mut self, time: f64) {
        self.team.restart_figures(time);
    }
}
