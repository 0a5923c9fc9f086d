//! One run with its record. Every move goes through [`Run::make`], or with others through
//! [`Run::hurry`].

mod flat_out;
mod past;

pub use past::BranchAction;

use std::sync::Arc;

use rand::SeedableRng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::branch::Branch;
use super::recorder::{Axis, ColourTrack, Curve, Quantity};
use super::replay::{Cursor, Pick};
use super::slow::Shot;
use super::snapshot::{Halt, State};
use crate::engine::{
    Advance, Binding, Choice, Event, Model, Onlooker, PlaceIx, RunError, Simulation, TransitionIx,
};
use crate::lang::{Random, sample};
use crate::net::{ArcKind, Timing};

/// The most steps that move together.
const BEAT_STEPS: usize = 1000;
/// The most bindings of one transition that fire in no time and move together.
const BEAT_BINDINGS: usize = 4;

pub struct Run {
    start: Arc<Cursor>,
    /// The present, which may lie anywhere on `branch`.
    now: Cursor,
    branch: Branch,
    /// The other branches, by number.
    parked: Vec<Branch>,
    branches_made: u32,
    watched: Vec<Quantity>,
    backfill: Option<Backfill>,
    /// Chooses a binding for a user who does not mind which, leaving the run's own streams alone.
    dice: Random,
    fault: Option<RunError>,
    /// Counts every change of the present.
    version: u64,
    /// The moves observed since the last snapshot, while slow motion is on.
    shots: Option<Vec<Shot>>,
}

/// Colours chosen late, being recorded from a replay.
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
            parked: Vec::new(),
            branches_made: 1,
            watched: Vec::new(),
            backfill: None,
            dice: Random::seed_from_u64(!seed),
            fault: None,
            version: 0,
            shots: None,
        })
    }

    pub fn steps(&self) -> u64 {
        self.now.simulation.steps()
    }

    /// When the next move is made.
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
        let dead = || self.now.simulation.next_time().is_none().then_some(Halt::Dead);
        self.fault.clone().map(Halt::Fault).or_else(dead)
    }

    /// The rivals between which the user must choose. In the past the choice is on record.
    pub fn question(&mut self) -> Vec<Choice> {
        if self.now.moves < self.length() {
            return Vec::new();
        }
        // A fault here is met again, and reported, when that binding fires.
        self.now.simulation.question().unwrap_or_default()
    }

    pub(super) fn awaits_answer(&mut self) -> bool {
        !self.question().is_empty()
    }

    /// Makes the next move, if there is one and it is not the user's: the recorded one, or else
    /// the engine's.
    pub fn advance(&mut self) -> bool {
        !self.awaits_answer() && self.make(None).is_some()
    }

    /// In the past it makes the recorded move, whatever the pick.
    #[inline]
    pub(super) fn make(&mut self, pick: Option<&Pick>) -> Option<Advance> {
        self.version += 1;
        let (moves, is_new) = (self.now.moves, self.now.moves == self.length());
        let Branch { outline, checkpoints, recorder } = &mut self.branch;
        let made = if is_new { self.now.make(pick) } else { self.now.follow(&outline.script) };
        let progress = made.map_err(|fault| self.fault = Some(fault)).ok()??;
        if is_new {
            if let Some(pick) = pick {
                Arc::make_mut(&mut outline.script).push(moves, pick.clone());
            }
            recorder.moved(&self.now.simulation, progress);
            outline.end = self.now.mark();
        }
        checkpoints.offer(&self.now);
        Some(progress)
    }

    /// Makes a move and adds what it did to `events`.
    fn observe(&mut self, pick: Option<&Pick>, events: &mut Vec<Event>) -> Option<Advance> {
        if pick.is_none() && self.awaits_answer() {
            return None;
        }
        let filming = self.shots.as_ref().is_some_and(|shots| shots.len() <= Shot::MOST);
        let before = filming.then(|| (State::of(&self.now), self.now.simulation.clone()));
        self.now.simulation.record_events(true);
        let progress = self.make(pick);
        if let (Some(shots), Some(before), Some(_)) = (&mut self.shots, before, progress) {
            shots.push(Shot::new(before, State::of(&self.now), &self.now.simulation));
        }
        events.extend_from_slice(progress.map_or(&[], |_| self.now.simulation.events()));
        self.now.simulation.record_events(false);
        progress
    }

    /// Whether to keep what slow motion needs of each observed move.
    pub(super) fn film(&mut self, wanted: bool) {
        self.shots = wanted.then(Vec::new);
    }

    pub(super) fn take_shots(&mut self) -> Vec<Shot> {
        self.shots.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// The next thing that happens: a firing, with the wait for it, or a wait that ends in
    /// something else.
    pub fn step(&mut self) -> Vec<Event> {
        let mut events = Vec::new();
        let progress = self.observe(None, &mut events);
        if events.is_empty() && self.only_led_up(&self.now, progress) {
            self.observe(None, &mut events);
        }
        events
    }

    /// Moves the clock to the next event, unless something has to fire first.
    pub fn wait(&mut self) -> Vec<Event> {
        let (mut events, simulation) = (Vec::new(), &self.now.simulation);
        if simulation.next_time() > Some(simulation.time()) {
            self.observe(None, &mut events);
        }
        events
    }

    /// A step, and the steps straight after it for as long as they are concurrent with it.
    pub fn beat(&mut self) -> Vec<Event> {
        let model = Arc::clone(self.now.simulation.model());
        let mut events = self.step();
        let mut footprint = Footprint::default();
        let mut seen = 0;
        for _ in 1..BEAT_STEPS {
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
        let binding = binding.or_else(|| self.draw_binding(transition));
        binding.map_or(Vec::new(), |binding| {
            self.pick(Pick::One { transition, binding, moment: None })
        })
    }

    /// Nothing happens if the move is not permitted. In the past, one that the run did not make
    /// begins a branch.
    pub fn pick(&mut self, pick: Pick) -> Vec<Event> {
        let (mut events, in_the_past) = (Vec::new(), self.now.moves < self.length());
        if in_the_past && self.is_recorded(&pick) {
            events = self.step();
        } else if in_the_past && !self.turn_off(&pick)
            || self.observe(Some(&pick), &mut events).is_none()
        {
            return events;
        }
        while self.now.simulation.commitments() > 0 && self.observe(None, &mut events).is_some() {}
        events
    }

    /// For looking at. Moves must go through [`Self::make`].
    pub fn simulation(&mut self) -> &mut Simulation {
        &mut self.now.simulation
    }

    pub(super) fn version(&self) -> u64 {
        self.version
    }

    fn draw_binding(&mut self, transition: TransitionIx) -> Option<Binding> {
        let choices = self.now.simulation.choices_among([transition], usize::MAX).into_iter();
        // The first of exponential clocks wins in proportion to its rate.
        let timed = choices.map(|c| (sample::exponential(&mut self.dice) / c.weight, c.binding));
        timed.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, binding)| binding)
    }

    /// Chooses the curves that [`Self::curves`] gives.
    pub fn watch(&mut self, quantities: Vec<Quantity>) {
        for branch in &mut self.parked {
            branch.recorder.watch(quantities.clone());
        }
        self.watched.clone_from(&quantities);
        let missing = self.branch.recorder.watch(quantities).into_iter();
        let track = |(place, value)| ColourTrack::new(&self.start.simulation, place, value);
        let colours: Vec<_> = missing.map(track).collect();
        self.backfill =
            (!colours.is_empty()).then(|| Backfill { cursor: Cursor::clone(&self.start), colours });
        self.fill_in();
    }

    pub fn is_filling_in(&self) -> bool {
        self.backfill.is_some()
    }

    /// Replays one move for the colours that were chosen late; false once there is no more to do.
    pub fn fill_in(&mut self) -> bool {
        let Some(Backfill { cursor, colours }) = &mut self.backfill else { return false };
        if cursor.approach(super::Point::END, &self.branch.outline) {
            let at = self.branch.recorder.axis.position(&cursor.simulation);
            colours.iter_mut().for_each(|colour| colour.record(&cursor.simulation, at));
            return true;
        }
        self.branch.recorder.colours.append(colours);
        self.backfill = None;
        false
    }

    /// Each watched quantity with its present value, which a curve may only know roughly.
    pub fn readings(&self) -> Vec<(Quantity, u64)> {
        self.watched.iter().map(|q| (q.clone(), q.value_in(&self.now.simulation))).collect()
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

/// What the events of a beat have touched.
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

    /// Whether a firing of `t` owes nothing to the beat so far, and so may be shown beside it.
    fn admits(&self, model: &Model, t: TransitionIx) -> bool {
        let transition = &model.transitions[t];
        let most = match transition.timing {
            Timing::Hold(_) => BEAT_STEPS,
            _ if transition.variables.is_empty() => 1,
            _ => BEAT_BINDINGS,
        };
        let depends = transition.arcs.iter().any(|arc| {
            let (filled, drained) =
                (self.filled.contains(&arc.place), self.drained.contains(&arc.place));
            match arc.kind {
                ArcKind::Input | ArcKind::Read | ArcKind::Reset => filled,
                ArcKind::Inhibitor | ArcKind::Interrupt => filled || drained,
                ArcKind::Output => drained && model.places[arc.place].capacity.is_some(),
            }
        });
        !depends && !self.freed.contains(&t) && self.started.get(&t).is_none_or(|&n| n < most)
    }
}
