//! A run with its branches, checkpoints and recorded curves. Every move goes through
//! [`Run::make_move`], or in a batch through [`Run::run_batch`].

mod batch;
mod past;

pub use past::BranchAction;

use std::sync::Arc;

use rand::SeedableRng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::branch::Branch;
use super::recorder::{Axis, ColourTrack, Curve, Quantity};
use super::replay::{Cursor, Pick};
use super::slow::MoveRecord;
use super::snapshot::{Halt, State};
use crate::engine::{
    Advance, Binding, Choice, Event, Model, PlaceIx, RunError, RunObserver, Simulation,
    TransitionIx,
};
use crate::lang::{Random, sample};
use crate::net::{ArcKind, Timing};

/// The most steps that are animated together.
const MAX_CONCURRENT_STEPS: usize = 1000;
/// The most instantaneous firings of one transition that are animated together.
const MAX_CONCURRENT_BINDINGS: usize = 4;

pub struct Run {
    start: Arc<Cursor>,
    /// The present, which may lie anywhere on `branch`.
    now: Cursor,
    branch: Branch,
    /// The other branches, by number.
    inactive: Vec<Branch>,
    branches_made: u32,
    plotted: Vec<Quantity>,
    backfill: Option<Backfill>,
    /// Draws a binding when the user does not mind which, so that the run's own random streams stay
    /// untouched.
    binding_rng: Random,
    fault: Option<RunError>,
    /// A counter of the changes to the present.
    version: u64,
    /// The moves recorded since the last snapshot, or `None` unless slow motion is on.
    records: Option<Vec<MoveRecord>>,
}

/// A replay that records the past of colours that were plotted after the run began.
struct Backfill {
    cursor: Cursor,
    colours: Vec<ColourTrack>,
}

impl Run {
    pub fn new(model: Arc<Model>, seed: u64) -> Result<Self, RunError> {
        let now = Cursor::new(Simulation::new(model, seed)?);
        let start = Arc::new(now.clone());
        Ok(Self {
            branch: Branch::new(1, &start),
            start,
            now,
            inactive: Vec::new(),
            branches_made: 1,
            plotted: Vec::new(),
            backfill: None,
            binding_rng: Random::seed_from_u64(!seed),
            fault: None,
            version: 0,
            records: None,
        })
    }

    pub fn steps(&self) -> u64 {
        self.now.simulation.steps()
    }

    /// The time of the next move.
    pub fn next_time(&self) -> Option<f64> {
        self.now.next_time(self.script())
    }

    pub fn axis(&self) -> Axis {
        self.branch.recorder.axis
    }

    pub fn state(&self) -> State {
        State::of(&self.now)
    }

    pub fn halt(&self) -> Option<Halt> {
        match &self.fault {
            Some(fault) => Some(Halt::Fault(fault.clone())),
            None => self.now.simulation.next_time().is_none().then_some(Halt::Dead),
        }
    }

    /// The bindings between which the user must choose. In the past there are none, since the
    /// choice is on record.
    pub fn conflict(&mut self) -> Vec<Choice> {
        if self.now.moves < self.length() {
            return Vec::new();
        }
        // A fault here is met again, and reported, when that binding fires.
        self.now.simulation.pending_conflict().unwrap_or_default()
    }

    pub(super) fn awaits_choice(&mut self) -> bool {
        !self.conflict().is_empty()
    }

    /// Makes the recorded move, or else the engine's. Returns false if there is no move, or if the
    /// user must choose it.
    pub fn advance(&mut self) -> bool {
        !self.awaits_choice() && self.make_move(None).is_some()
    }

    /// Makes and records one move. In the past it replays the recorded move, whatever the pick.
    #[inline]
    pub(super) fn make_move(&mut self, pick: Option<&Pick>) -> Option<Advance> {
        self.version += 1;
        let moves = self.now.moves;
        let is_new = self.now.moves == self.length();
        let Branch { info: outline, checkpoints, recorder } = &mut self.branch;
        let made = if is_new { self.now.make_move(pick) } else { self.now.follow(&outline.script) };
        let progress = match made {
            Ok(progress) => progress?,
            Err(fault) => {
                self.fault = Some(fault);
                return None;
            }
        };
        if is_new {
            if let Some(pick) = pick {
                Arc::make_mut(&mut outline.script).push(moves, pick.clone());
            }
            recorder.moved(&self.now.simulation, progress);
            outline.end = self.now.position();
        }
        checkpoints.keep_if_due(&self.now);
        Some(progress)
    }

    /// Makes a move and adds what it did to `events`.
    fn observe(&mut self, pick: Option<&Pick>, events: &mut Vec<Event>) -> Option<Advance> {
        if pick.is_none() && self.awaits_choice() {
            return None;
        }
        let recording =
            self.records.as_ref().is_some_and(|records| records.len() <= MoveRecord::MAX_PER_STEP);
        let before = recording.then(|| (State::of(&self.now), self.now.simulation.clone()));
        self.now.simulation.record_events(true);
        let progress = self.make_move(pick);
        if let (Some(records), Some(before), Some(_)) = (&mut self.records, before, progress) {
            records.push(MoveRecord::new(before, State::of(&self.now), &self.now.simulation));
        }
        if progress.is_some() {
            events.extend_from_slice(self.now.simulation.events());
        }
        self.now.simulation.record_events(false);
        progress
    }

    /// Sets whether to record each observed move in the detail that slow motion needs.
    pub(super) fn record_phases(&mut self, wanted: bool) {
        self.records = wanted.then(Vec::new);
    }

    pub(super) fn take_records(&mut self) -> Vec<MoveRecord> {
        self.records.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Makes the next thing happen: a firing together with the wait for it, or a wait that ends in
    /// something else.
    pub fn step(&mut self) -> Vec<Event> {
        let mut events = Vec::new();
        let progress = self.observe(None, &mut events);
        if events.is_empty() && self.was_wait_for_firing(&self.now, progress) {
            self.observe(None, &mut events);
        }
        events
    }

    /// Moves the clock to the next event, unless something has to fire first.
    pub fn wait(&mut self) -> Vec<Event> {
        let mut events = Vec::new();
        let simulation = &self.now.simulation;
        if simulation.next_time() > Some(simulation.time()) {
            self.observe(None, &mut events);
        }
        events
    }

    /// Makes a step, and the steps straight after it for as long as they are concurrent with it.
    pub fn concurrent_step(&mut self) -> Vec<Event> {
        let model = Arc::clone(self.now.simulation.model());
        let mut events = self.step();
        let mut footprint = Footprint::default();
        let mut seen = 0;
        for _ in 1..MAX_CONCURRENT_STEPS {
            events[seen..].iter().for_each(|event| footprint.add(event));
            seen = events.len();
            let next = self.now.simulation.next_transition();
            if !next.is_some_and(|t| footprint.admits(&model, t))
                || self.script().pick_after(self.now.moves).is_some()
                || self.observe(None, &mut events).is_none()
            {
                break;
            }
        }
        events
    }

    /// Fires a binding, or one drawn by weight. Nothing happens if it cannot fire.
    pub fn fire(&mut self, transition: TransitionIx, binding: Option<Binding>) -> Vec<Event> {
        let Some(binding) = binding.or_else(|| self.draw_binding(transition)) else {
            return Vec::new();
        };
        self.pick(Pick::One { transition, binding, moment: None })
    }

    /// Makes the user's move, if it is permitted. In the past, a move that the run did not make
    /// begins a branch.
    pub fn pick(&mut self, pick: Pick) -> Vec<Event> {
        let mut events = Vec::new();
        let in_the_past = self.now.moves < self.length();
        if in_the_past && self.is_recorded(&pick) {
            events = self.step();
        } else if in_the_past && !self.branch_off(&pick)
            || self.observe(Some(&pick), &mut events).is_none()
        {
            return events;
        }
        while self.now.simulation.commitments() > 0 && self.observe(None, &mut events).is_some() {}
        events
    }

    /// The present state, for queries only. Moves must go through [`Self::make_move`].
    pub fn simulation(&mut self) -> &mut Simulation {
        &mut self.now.simulation
    }

    pub(super) fn version(&self) -> u64 {
        self.version
    }

    fn draw_binding(&mut self, transition: TransitionIx) -> Option<Binding> {
        let choices = self.now.simulation.choices_among([transition], usize::MAX).into_iter();
        // The minimum of exponential variables falls to each in proportion to its rate.
        let timed =
            choices.map(|c| (sample::exponential(&mut self.binding_rng) / c.weight, c.binding));
        timed.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, binding)| binding)
    }

    /// Chooses the curves that [`Self::curves`] returns.
    pub fn set_plotted(&mut self, quantities: Vec<Quantity>) {
        for branch in &mut self.inactive {
            branch.recorder.set_plotted(quantities.clone());
        }
        self.plotted.clone_from(&quantities);
        let missing = self.branch.recorder.set_plotted(quantities).into_iter();
        let track = |(place, value)| ColourTrack::new(&self.start.simulation, place, value);
        let colours: Vec<_> = missing.map(track).collect();
        self.backfill =
            (!colours.is_empty()).then(|| Backfill { cursor: Cursor::clone(&self.start), colours });
        self.backfill_one_move();
    }

    pub fn is_backfilling(&self) -> bool {
        self.backfill.is_some()
    }

    /// Replays one move for the colours that were plotted late. Returns false when that is
    /// complete.
    pub fn backfill_one_move(&mut self) -> bool {
        let Some(Backfill { cursor, colours }) = &mut self.backfill else { return false };
        if cursor.replay_move(super::Point::END, &self.branch.info) {
            let at = self.branch.recorder.axis.position(&cursor.simulation);
            colours.iter_mut().for_each(|colour| colour.record(&cursor.simulation, at));
            return true;
        }
        self.branch.recorder.colours.append(colours);
        self.backfill = None;
        false
    }

    /// Each plotted quantity with its exact present value, which a curve may only approximate.
    pub fn plotted_values(&self) -> Vec<(Quantity, u64)> {
        self.plotted.iter().map(|q| (q.clone(), q.value_in(&self.now.simulation))).collect()
    }

    pub fn curves(&self) -> Vec<Curve> {
        let mut curves = self.branch.recorder.curves();
        if let Some(Backfill { cursor, colours }) = &self.backfill {
            let reached = self.branch.recorder.axis.position(&cursor.simulation);
            curves.extend(colours.iter().map(|colour| colour.curve(Some(reached))));
        }
        curves
    }
}

/// The places and transitions that a concurrent step has touched so far.
#[derive(Default)]
struct Footprint {
    filled: FxHashSet<PlaceIx>,
    drained: FxHashSet<PlaceIx>,
    started: FxHashMap<TransitionIx, usize>,
    /// Transitions whose servers were freed.
    freed: FxHashSet<TransitionIx>,
}

impl Footprint {
    fn add(&mut self, event: &Event) {
        use crate::engine::EventKind::{Ended, Fired, Interrupted, Started};
        self.filled.extend(event.put.iter().map(|transfer| transfer.place));
        self.drained.extend(event.taken.iter().map(|transfer| transfer.place));
        match event.kind {
            Fired | Started { .. } => *self.started.entry(event.transition).or_default() += 1,
            Ended { .. } | Interrupted { .. } => self.freed.extend([event.transition]),
        }
    }

    /// Whether a firing of `t` is independent of the step so far, and so may be shown beside it.
    fn admits(&self, model: &Model, t: TransitionIx) -> bool {
        let transition = &model.transitions[t];
        let most = match transition.timing {
            Timing::Hold(_) => MAX_CONCURRENT_STEPS,
            _ if transition.variables.is_empty() => 1,
            _ => MAX_CONCURRENT_BINDINGS,
        };
        let depends = transition.arcs.iter().any(|arc| {
            let filled = self.filled.contains(&arc.place);
            let drained = self.drained.contains(&arc.place);
            match arc.kind {
                ArcKind::Input | ArcKind::Read | ArcKind::Reset => filled,
                ArcKind::Inhibitor | ArcKind::Interrupt => filled || drained,
                ArcKind::Output => drained && model.places[arc.place].capacity.is_some(),
            }
        });
        !depends && !self.freed.contains(&t) && self.started.get(&t).is_none_or(|&n| n < most)
    }
}
