//! The snapshots that the run's thread sends to the window. Their lists are truncated, so their
//! size depends on the net and not on the marking.

use std::sync::Arc;

use super::branch::{BranchInfo, InactiveBranch};
use super::goal::Outcome;
use super::recorder::{Axis, Curve, Quantity};
use super::replay::Cursor;
use crate::engine::{
    ActivityKind, Binding, Choice, Event, PlaceIx, RunError, Simulation, TokenGroup, TransitionIx,
};
use crate::lang::Value;
use crate::text::TimeFormat;

/// The length of the truncated lists. It exceeds what a picture shows, so that some tokens are left
/// while others travel.
const GROUPS: usize = 12;

#[derive(Clone, Debug)]
pub struct Snapshot {
    /// The number of the run among those that the player has started.
    pub run: u64,
    /// A number that changes whenever the run does.
    pub version: u64,
    /// How many commands the thread has carried out.
    pub answered: u64,
    pub axis: Axis,
    pub state: Arc<State>,
    /// The events since the previous snapshot, if they are to be animated.
    pub events: Option<Vec<Event>>,
    /// The same moves in full, for slow motion.
    pub records: Vec<super::slow::MoveRecord>,
    pub curves: Vec<Curve>,
    /// The present value of each curve.
    pub plotted_values: Vec<(Quantity, u64)>,
    pub halt: Option<Halt>,
    /// The bindings between which the user must choose before the run goes on.
    pub conflict: Vec<Choice>,
    /// The branch being played.
    pub branch: BranchInfo,
    pub inactive: Vec<InactiveBranch>,
    /// The outcome of the last run to a goal or replay, once it has ended.
    pub outcome: Option<Outcome>,
}

impl Snapshot {
    pub fn is_timed(&self) -> bool {
        self.axis == Axis::Time
    }

    /// Every branch, by number.
    pub fn branches(&self) -> Vec<&BranchInfo> {
        let others = self.inactive.iter().map(|parked| &parked.info);
        let mut all: Vec<_> = others.chain([&self.branch]).collect();
        all.sort_by_key(|outline| outline.number);
        all
    }

    /// Whether the branch goes on beyond the present.
    pub fn is_in_the_past(&self) -> bool {
        self.state.moves < self.branch.end.moves
    }

    pub fn curve(&self, quantity: &Quantity) -> Option<&Curve> {
        self.curves.iter().find(|curve| curve.quantity == *quantity)
    }
}

/// Why a run cannot go on.
#[derive(Clone, Debug, PartialEq)]
pub enum Halt {
    Dead,
    Fault(RunError),
    /// A panic in Tokenplay itself, with its message.
    Crash(String),
}

/// One moment of a run. The lists are empty if the run could not start.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct State {
    /// The number of steps and advances of the clock so far.
    pub moves: u64,
    pub steps: u64,
    pub time: f64,
    /// When something next happens by itself.
    pub next_time: Option<f64>,
    /// The head of the event queue.
    pub upcoming: Vec<(f64, crate::engine::Upcoming)>,
    pub places: Vec<PlaceState>,
    pub transitions: Vec<TransitionState>,
    /// A format that distinguishes all the times above.
    pub times: TimeFormat,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct PlaceState {
    pub count: u64,
    pub groups: Vec<TokenGroup>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct TransitionState {
    /// The first few bindings that may make the next step.
    pub choices: Vec<Choice>,
    pub more_choices: bool,
    /// The firings or timers that end soonest, in that order.
    pub spans: Vec<Span>,
    /// The total number of running firings and timers.
    pub running: usize,
    /// The first few kinds of token that its firings hold, with the places they came from.
    pub held: Vec<(PlaceIx, Value, u64)>,
    pub held_count: u64,
}

/// A firing or a timer, in model time.
#[derive(Clone, Debug, PartialEq)]
pub struct Span {
    pub binding: Binding,
    pub started: f64,
    pub ends: f64,
    pub is_timer: bool,
}

impl Span {
    /// The elapsed fraction at `clock`, from 0 to 1.
    pub fn progress(&self, clock: f64) -> f32 {
        let share = (clock - self.started) / (self.ends - self.started);
        if share.is_nan() { 1.0 } else { share.clamp(0.0, 1.0) as f32 }
    }
}

impl State {
    /// How many bindings of one transition are listed.
    pub const CHOICES: usize = 24;

    pub(super) fn of(cursor: &Cursor) -> Self {
        let simulation = &cursor.simulation;
        let model = simulation.model();
        let place =
            |p| PlaceState { count: simulation.tokens(p), groups: simulation.contents(p, GROUPS) };
        let mut transitions: Vec<_> =
            model.transition_indices().map(|t| TransitionState::of(simulation, t)).collect();
        for choice in simulation.choices(Self::CHOICES + 1) {
            let transition = &mut transitions[choice.transition];
            transition.more_choices = transition.choices.len() == Self::CHOICES;
            if !transition.more_choices {
                transition.choices.push(choice);
            }
        }
        for transition in &mut transitions {
            transition.choices.sort_by(|a, b| a.binding.cmp(&b.binding));
        }
        let mut state = Self {
            moves: cursor.moves,
            steps: simulation.steps(),
            time: simulation.time(),
            next_time: simulation.next_time(),
            upcoming: simulation.upcoming(GROUPS),
            places: model.place_indices().map(place).collect(),
            transitions,
            times: TimeFormat::default(),
        };
        state.times = TimeFormat::among(state.all_times());
        state
    }

    pub(super) fn all_times(&self) -> impl Iterator<Item = f64> {
        let groups = self.places.iter().flat_map(|place| &place.groups);
        let spans = self.transitions.iter().flat_map(|transition| &transition.spans);
        let choices = self.transitions.iter().flat_map(|transition| &transition.choices);
        (std::iter::once(self.time).chain(self.next_time))
            .chain(self.upcoming.iter().map(|(time, _)| *time))
            .chain(groups.filter_map(|group| group.ready_at))
            .chain(spans.flat_map(|span| [span.started, span.ends]))
            .chain(choices.flat_map(|choice| [choice.earliest, choice.moment, choice.latest]))
    }

    /// The value of a quantity, or `None` if this state does not hold it: for firings, and for a
    /// colour in a place whose list is truncated.
    pub(super) fn count(&self, quantity: &Quantity) -> Option<u64> {
        match quantity {
            Quantity::Tokens(place) => Some(self.places.get(place.get())?.count),
            Quantity::TokensOf(place, value) => {
                let PlaceState { count, groups } = self.places.get(place.get())?;
                let sum = |sum: u64, group: &TokenGroup| sum.saturating_add(group.count);
                let of_value = groups.iter().filter(|group| group.value == *value).fold(0, sum);
                (groups.iter().fold(0, sum) == *count).then_some(of_value)
            }
            Quantity::Firings(_) => None,
        }
    }

    pub fn choices(&self, transition: TransitionIx) -> &[Choice] {
        self.transitions.get(transition.get()).map_or(&[], |state| &state.choices)
    }

    /// Each transition with its state.
    pub fn each_transition(&self) -> impl Iterator<Item = (TransitionIx, &TransitionState)> {
        self.transitions.iter().enumerate().map(|(i, state)| (TransitionIx::new(i), state))
    }
}

impl PlaceState {
    /// Takes away tokens of one value, which may be among those not listed.
    pub(super) fn remove(&mut self, value: &Value, ready_at: Option<f64>, count: u64) {
        self.count = self.count.saturating_sub(count);
        let mut left = count;
        // Tokens with the right stamp go first. A reset arc takes the others too.
        for exact in [true, false] {
            let fits =
                |g: &&mut TokenGroup| g.value == *value && (!exact || g.ready_at == ready_at);
            for group in self.groups.iter_mut().filter(fits) {
                let part = left.min(group.count);
                group.count -= part;
                left -= part;
            }
        }
        self.groups.retain(|group| group.count > 0);
    }
}

impl TransitionState {
    fn of(simulation: &Simulation, transition: TransitionIx) -> Self {
        let mut state = Self::default();
        let mut activities = simulation.activities(transition, usize::MAX);
        activities.sort_by(|a, b| a.ends.total_cmp(&b.ends));
        state.running = activities.len();
        for activity in activities {
            let is_timer = matches!(activity.kind, ActivityKind::Timer { .. });
            if state.spans.len() < GROUPS {
                let binding = activity.binding;
                let started = activity.started;
                let ends = activity.ends;
                state.spans.push(Span { binding, started, ends, is_timer });
            }
            if let ActivityKind::Firing { held } = activity.kind {
                held.into_iter().for_each(|(place, value, count)| state.hold(place, value, count));
            }
        }
        state
    }

    pub(super) fn hold(&mut self, place: PlaceIx, value: Value, count: u64) {
        self.held_count = self.held_count.saturating_add(count);
        if let Some((.., total)) = self.held.iter_mut().find(|(p, v, _)| (*p, v) == (place, &value))
        {
            *total = total.saturating_add(count);
        } else if self.held.len() < GROUPS {
            self.held.push((place, value, count));
        }
    }
}
