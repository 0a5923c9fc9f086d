//! One run of a model. Stepping, playing and running flat out all go through [`Simulation::advance`],
//! or through a sprint that a test holds to it, which is why they give the same run.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::stall::StallWatch;
use super::state::{Journal, Network, Post, State};
use super::{
    Event, Model, Observations, PlaceFigures, PlaceIx, RunError, Tally, TimerEvent,
    TransitionFigures, TransitionIx,
};

/// A clone is a checkpoint: it continues exactly as the original would.
#[derive(Clone, Debug)]
pub struct Simulation {
    pub(super) model: Arc<Model>,
    pub(super) state: State,
    stall: StallWatch,
    error: Option<RunError>,
    figures_since: f64,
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

/// Counted from the start of the run.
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
    /// The observer asked for it.
    Observer,
}

/// Follows a run that is hurried.
pub trait Onlooker {
    /// After a step or a move of the clock.
    fn moved(&mut self, _: &Simulation, _: Advance) {}

    /// Instead of `moved`, after a wait and the firing that ends it in a net of plain places and
    /// constant rates: when, who fired, its firings so far, and the tokens now in its places.
    fn reacted(
        &mut self,
        _: f64,
        _: TransitionIx,
        _: u64,
        _: impl Iterator<Item = (PlaceIx, u64)>,
    ) {
    }
}

impl Onlooker for () {}

impl Simulation {
    pub const DEFAULT_SEED: u64 = 1;

    pub fn new(model: Arc<Model>, seed: u64) -> Result<Self, RunError> {
        Self::with_post(model, seed, None)
    }

    /// With a post, it runs only the parts that this owns.
    pub(super) fn with_post(
        model: Arc<Model>,
        seed: u64,
        post: Option<Post>,
    ) -> Result<Self, RunError> {
        let state = State::new(&model, seed, post)?;
        Ok(Self { model, state, stall: StallWatch::default(), error: None, figures_since: 0.0 })
    }

    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    pub fn time(&self) -> f64 {
        self.state.facts.now
    }

    pub fn steps(&self) -> u64 {
        self.state.steps
    }

    /// Whether [`Self::events`] is filled. It costs speed and does not change the run.
    pub fn record_events(&mut self, wanted: bool) {
        self.state.journal = wanted.then(Journal::default);
    }

    /// What the last call of `advance` or `fire` did.
    pub fn events(&self) -> &[Event] {
        self.state.journal.as_ref().map_or(&[], |journal| &journal.events)
    }

    /// The timers that the last call of `advance` or `fire` started, spent or dropped, in that call's order.
    pub fn timer_events(&self) -> &[TimerEvent] {
        self.state.journal.as_ref().map_or(&[], |journal| &journal.timers)
    }

    /// The first place in which so many separate tokens have piled up that the run may come to fail.
    pub fn crowded_place(&self) -> Option<PlaceIx> {
        self.state.facts.marking.crowded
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

    /// When `advance` would next do something: now, if a binding can fire. `None` if the net is dead.
    pub fn next_time(&self) -> Option<f64> {
        if self.state.ranks.first().is_some() || self.commitments() > 0 {
            Some(self.time())
        } else {
            self.state.agenda.next_time()
        }
    }

    /// The transition that `advance` would fire, if it would fire one without waiting.
    pub fn next_transition(&self) -> Option<TransitionIx> {
        self.state.foresee(&self.model).filter(|_| !self.has_failed())
    }

    /// Fires one binding or, if none can fire, moves the clock to the next event. Events at exactly
    /// `until` happen.
    #[inline]
    pub fn advance(&mut self, until: f64) -> Result<Advance, RunError> {
        self.attempt(|state, model| {
            if state.facts.now > until {
                return Ok(Advance::TimeUp);
            }
            if let Some((t, slot, timer)) = state.next_turn(model)? {
                return state.fire(model, t, slot, timer).map(|()| Advance::Stepped(t));
            }

            match state.agenda.next_time() {
                None => Ok(Advance::Dead),
                Some(time) if time <= until => {
                    state.wait_until(model, time).map(|()| Advance::Waited)
                }
                Some(_) => {
                    state.facts.now = until;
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

    /// The run of [`Self::run`], as fast as can be. It uses up at most so many `moves`, which are
    /// steps and moves of the clock, and gives `None` if they run out first.
    pub fn hurry(
        &mut self,
        limits: Limits,
        moves: &mut u64,
        onlooker: &mut impl Onlooker,
    ) -> Result<Option<Stop>, RunError> {
        // Setting a sprint up takes about as long as so many ordinary moves.
        let run_up = 16 + (self.model.places.len() + self.model.transitions.len()) as u64;
        let (model, until) = (Arc::clone(&self.model), limits.until.unwrap_or(f64::INFINITY));
        while *moves > 0 {
            let mut walk = *moves;
            if let Some(network) = self.network(&model) {
                let steps =
                    limits.steps.map_or(u64::MAX, |steps| steps.saturating_sub(self.steps()));
                let most = steps.min(*moves / 2);
                // A sprint to a limit that is close would be all run-up.
                let is_far = self.state.expects(run_up, until);
                if most >= run_up && is_far {
                    *moves -= 2 * self.attempt(|state, model| {
                        state.sprint(model, network, (until, most), onlooker)
                    })?;
                }
                // Odd, since a sprint cannot begin between a wait and its firing.
                walk = (run_up | 1).min(*moves);
            }
            if walk == 0 {
                break;
            }
            let stop = self.run(limits, |run, progress| {
                onlooker.moved(run, progress);
                (*moves, walk) = (*moves - 1, walk - 1);
                if walk == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })?;
            if stop != Stop::Observer {
                return Ok(Some(stop));
            }
        }
        Ok(None)
    }

    /// How many moves to hurry through between two looks at the outside world.
    pub fn stride(&self) -> u64 {
        let size = (self.model.places.len() + self.model.transitions.len()) as u64;
        if self.sprints() { (64 * size).max(1 << 16) } else { 256 }
    }

    pub(super) fn sprints(&self) -> bool {
        self.network(&self.model).is_some()
    }

    fn network<'m>(&self, model: &'m Model) -> Option<&'m Network> {
        let is_whole = self.state.post.is_none();
        is_whole.then(|| model.network.get_or_init(|| Network::of(model, &self.state)).as_ref())?
    }

    /// For a caller that advances by itself: call after each move to notice a clock that stands still.
    pub fn check_stall(&mut self) -> Result<(), RunError> {
        self.stall.check(&self.model, &self.state)
    }

    /// Ends a warm-up: figures and monitors count from `time`, before which nothing more happens.
    /// The tokens that are there count as arrivals, as an initial marking does.
    pub fn restart_figures(&mut self, time: f64) {
        self.figures_since = time;
        self.state.facts.marking.places.iter_mut().for_each(|stock| stock.level.restart(time));
        for state in &mut self.state.transitions {
            state.warm_up_firings = state.firings;
            state.busy.restart(time);
        }
        self.state.tallies.iter_mut().flatten().for_each(|seen| *seen = Observations::default());
    }

    /// When the warm-up ended, or 0.
    pub fn figures_since(&self) -> f64 {
        self.figures_since
    }

    /// What a monitor has observed, or why it could not.
    pub fn monitor(&self, monitor: usize) -> Result<&Tally, &str> {
        self.observations(monitor).map(|observations| &observations.all)
    }

    /// As [`Self::monitor`], with each group too.
    pub fn observations(&self, monitor: usize) -> Result<&Observations, &str> {
        self.state.tallies[monitor].as_ref().map_err(String::as_str)
    }

    /// The figures up to `end`, which may lie beyond the moment a dead net stopped.
    pub fn place_figures(&self, place: PlaceIx, end: f64) -> PlaceFigures {
        self.state.facts.marking.places[place].level.of_place(self.figures_since, end)
    }

    pub fn transition_figures(&self, transition: TransitionIx, end: f64) -> TransitionFigures {
        let state = &self.state.transitions[transition];
        state.busy.of_transition(state.firings - state.warm_up_firings, self.figures_since, end)
    }

    /// Changes the state, unless a fault has left it half changed.
    #[inline(always)]
    pub(super) fn attempt<T>(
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
