//! One run of a model. Stepping, playing and running at full speed all go through
//! [`Simulation::advance`], or through the next-reaction method that a test compares with it, so
//! they all make the same run.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::stall::StallDetector;
use super::state::{Journal, Mailbox, ReactionNetwork, State};
use super::{
    Event, Model, Observations, PlaceIx, PlaceStats, RunError, Tally, TimerEvent, TransitionIx,
    TransitionStats,
};

/// A clone is a checkpoint: it continues exactly as the original would.
#[derive(Clone, Debug)]
pub struct Simulation {
    pub(super) model: Arc<Model>,
    pub(super) state: State,
    stall: StallDetector,
    error: Option<RunError>,
    stats_since: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Advance {
    /// The transition fired, or started a `Hold` firing.
    Stepped(TransitionIx),
    /// The clock moved to the next event.
    Waited,
    /// Nothing more happens by the time limit, where the clock now stands.
    TimeUp,
    /// Nothing can ever happen again.
    Dead,
}

/// Where to stop. Both limits count from the start of the run.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Limits {
    pub until: Option<f64>,
    pub steps: Option<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Time,
    Steps,
    Dead,
    /// The observer asked to stop.
    Observer,
}

/// Receives the moves of [`Simulation::run_batch`].
pub trait RunObserver {
    /// Called after a step or a move of the clock.
    fn moved(&mut self, _: &Simulation, _: Advance) {}

    /// Called instead of `moved` in a reaction network, after a wait and the firing that ends it.
    /// The arguments are the time, the transition, its firings so far, and the tokens now in its
    /// places.
    fn reacted(
        &mut self,
        _now: f64,
        _transition: TransitionIx,
        _firings: u64,
        _tokens: impl Iterator<Item = (PlaceIx, u64)>,
    ) {
    }
}

impl RunObserver for () {}

impl Simulation {
    pub const DEFAULT_SEED: u64 = 1;

    pub fn new(model: Arc<Model>, seed: u64) -> Result<Self, RunError> {
        Self::with_mailbox(model, seed, None)
    }

    /// With a mailbox, the simulation runs only the partitions that the mailbox owns.
    pub(super) fn with_mailbox(
        model: Arc<Model>,
        seed: u64,
        mailbox: Option<Mailbox>,
    ) -> Result<Self, RunError> {
        let state = State::new(&model, seed, mailbox)?;
        Ok(Self { model, state, stall: StallDetector::default(), error: None, stats_since: 0.0 })
    }

    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    pub fn time(&self) -> f64 {
        self.state.world.now
    }

    pub fn steps(&self) -> u64 {
        self.state.steps
    }

    /// Sets whether [`Self::events`] is filled. Recording costs speed and does not change the run.
    pub fn record_events(&mut self, wanted: bool) {
        self.state.journal = wanted.then(Journal::default);
    }

    /// The events of the last call of `advance` or `fire`.
    pub fn events(&self) -> &[Event] {
        self.state.journal.as_ref().map_or(&[], |journal| &journal.events)
    }

    /// The timers that the last call of `advance` or `fire` started, spent or dropped, in that
    /// call's order.
    pub fn timer_events(&self) -> &[TimerEvent] {
        self.state.journal.as_ref().map_or(&[], |journal| &journal.timers)
    }

    /// The first place in which so many separate tokens have piled up that the run may come to
    /// fail.
    pub fn crowded_place(&self) -> Option<PlaceIx> {
        self.state.world.marking.crowded
    }

    /// How many committed bindings have yet to fire.
    pub fn commitments(&self) -> usize {
        self.state.commitments.len()
    }

    /// The places whose tokens the last call of `advance` or `fire` may have changed, some
    /// perhaps more than once.
    #[inline]
    pub fn touched(&self) -> &[PlaceIx] {
        &self.state.touched
    }

    /// The time at which `advance` would next do something: now if a binding can fire, and `None`
    /// if the net is dead.
    pub fn next_time(&self) -> Option<f64> {
        if self.state.ranks.first().is_some() || self.commitments() > 0 {
            Some(self.time())
        } else {
            self.state.event_queue.next_time()
        }
    }

    /// The transition that `advance` would fire, if it would fire one without waiting.
    pub fn next_transition(&self) -> Option<TransitionIx> {
        if self.has_failed() { None } else { self.state.peek_transition(&self.model) }
    }

    /// Fires one binding or, if none can fire, moves the clock to the next event. Events at exactly
    /// `until` happen.
    #[inline]
    pub fn advance(&mut self, until: f64) -> Result<Advance, RunError> {
        self.try_change(|state, model| {
            if state.world.now > until {
                return Ok(Advance::TimeUp);
            }
            if let Some((t, slot, timer)) = state.next_turn(model)? {
                return state.fire(model, t, slot, timer).map(|()| Advance::Stepped(t));
            }

            match state.event_queue.next_time() {
                None => Ok(Advance::Dead),
                Some(time) if time <= until => {
                    state.wait_until(model, time).map(|()| Advance::Waited)
                }
                Some(_) => {
                    state.world.now = until;
                    Ok(Advance::TimeUp)
                }
            }
        })
    }

    /// Advances up to the limits, calling `observe` after each step and each move of the clock.
    pub fn run(
        &mut self,
        limits: Limits,
        mut observe: impl FnMut(&Self, Advance) -> ControlFlow<()>,
    ) -> Result<Stop, RunError> {
        // A step limit ends any loop by itself.
        let may_stall = limits.until.is_some() && limits.steps.is_none();
        while limits.steps.is_none_or(|steps| self.steps() < steps) {
            let progress = self.advance(limits.until.unwrap_or(f64::INFINITY))?;
            match progress {
                Advance::TimeUp => return Ok(Stop::Time),
                Advance::Dead => return Ok(Stop::Dead),
                Advance::Stepped(_) if may_stall => self.stall.check(&self.model, &self.state)?,
                Advance::Stepped(_) | Advance::Waited => {}
            }
            if observe(self, progress).is_break() {
                return Ok(Stop::Observer);
            }
        }
        Ok(Stop::Steps)
    }

    /// Makes the same run as [`Self::run`], on the fastest path. Each step and each move of the
    /// clock is subtracted from `moves`, and the result is `None` if they run out before a limit is
    /// reached.
    pub fn run_batch(
        &mut self,
        limits: Limits,
        moves: &mut u64,
        observer: &mut impl RunObserver,
    ) -> Result<Option<Stop>, RunError> {
        // Setting up the next-reaction method takes about as long as this many ordinary moves.
        let setup_cost = 16 + (self.model.places.len() + self.model.transitions.len()) as u64;
        let model = Arc::clone(&self.model);
        let until = limits.until.unwrap_or(f64::INFINITY);
        while *moves > 0 {
            let mut general_moves = *moves;
            if let Some(network) = self.network(&model) {
                let steps =
                    limits.steps.map_or(u64::MAX, |steps| steps.saturating_sub(self.steps()));
                let most = steps.min(*moves / 2);
                // If the time limit is close, the setup would cost more than it saves.
                let is_far = self.state.expects(setup_cost, until);
                if most >= setup_cost && is_far {
                    *moves -= 2 * self.try_change(|state, model| {
                        state.run_next_reaction(model, network, (until, most), observer)
                    })?;
                }
                // The number is odd, since the method cannot begin between a wait and its firing.
                general_moves = (setup_cost | 1).min(*moves);
            }
            if general_moves == 0 {
                break;
            }
            let stop = self.run(limits, |run, progress| {
                observer.moved(run, progress);
                *moves -= 1;
                general_moves -= 1;
                if general_moves == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })?;
            if stop != Stop::Observer {
                return Ok(Some(stop));
            }
        }
        Ok(None)
    }

    /// A good number of moves for one batch, between two checks for cancellation.
    pub fn batch_size(&self) -> u64 {
        let size = (self.model.places.len() + self.model.transitions.len()) as u64;
        if self.is_reaction_network() { (64 * size).max(1 << 16) } else { 256 }
    }

    pub(super) fn is_reaction_network(&self) -> bool {
        self.network(&self.model).is_some()
    }

    fn network<'m>(&self, model: &'m Model) -> Option<&'m ReactionNetwork> {
        if self.state.mailbox.is_some() {
            return None;
        }
        model.network.get_or_init(|| ReactionNetwork::of(model, &self.state)).as_ref()
    }

    /// Notices a clock that stands still. A caller that uses `advance` directly calls this after
    /// each move.
    pub fn check_stall(&mut self) -> Result<(), RunError> {
        self.stall.check(&self.model, &self.state)
    }

    /// Ends a warm-up: statistics and monitors count from `time`, before which nothing more
    /// happens. The tokens that are there count as arrivals, as an initial marking does.
    pub fn restart_stats(&mut self, time: f64) {
        self.stats_since = time;
        self.state
            .world
            .marking
            .places
            .iter_mut()
            .for_each(|contents| contents.occupancy.restart(time));
        for state in &mut self.state.transitions {
            state.warm_up_firings = state.firings;
            state.busy.restart(time);
        }
        self.state.tallies.iter_mut().flatten().for_each(|seen| *seen = Observations::default());
    }

    /// The time at which the warm-up ended, or 0.
    pub fn stats_since(&self) -> f64 {
        self.stats_since
    }

    /// What a monitor has observed, or why it could not.
    pub fn monitor(&self, monitor: usize) -> Result<&Tally, &str> {
        self.observations(monitor).map(|observations| &observations.all)
    }

    /// As [`Self::monitor`], with each group too.
    pub fn observations(&self, monitor: usize) -> Result<&Observations, &str> {
        self.state.tallies[monitor].as_ref().map_err(String::as_str)
    }

    /// The statistics up to `end`, which may lie beyond the moment a dead net stopped.
    pub fn place_stats(&self, place: PlaceIx, end: f64) -> PlaceStats {
        self.state.world.marking.places[place].occupancy.of_place(self.stats_since, end)
    }

    pub fn transition_stats(&self, transition: TransitionIx, end: f64) -> TransitionStats {
        let state = &self.state.transitions[transition];
        state.busy.of_transition(state.firings - state.warm_up_firings, self.stats_since, end)
    }

    /// Changes the state, unless an earlier fault has left it half changed.
    #[inline(always)]
    pub(super) fn try_change<T>(
        &mut self,
        change: impl FnOnce(&mut State, &Model) -> Result<T, RunError>,
    ) -> Result<T, RunError> {
        if let Some(error) = &self.error {
            return Err(error.clone());
        }
        self.state.touched.clear();
        if let Some(journal) = &mut self.state.journal {
            journal.events.clear();
            journal.timers.clear();
        }
        change(&mut self.state, &self.model).inspect_err(|error| self.error = Some(error.clone()))
    }

    /// How many bindings have been reviewed, which measures the work done without timing it.
    #[cfg(test)]
    pub fn reviews(&self) -> u64 {
        self.state.reviews
    }

    pub(super) fn has_failed(&self) -> bool {
        self.error.is_some()
    }
}
