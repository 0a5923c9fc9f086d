//! The mutable state of a run.
//!
//! A *cell* counts the tokens of one value in one place. Each binding has *preconditions* on cells
//! and watches those cells; the preconditions that all bindings share belong to the transition. A
//! firing changes cells, and `propagate` then reviews only their watchers. A value that is new in a
//! place starts a search for the bindings it completes, and a binding is retired when a token that
//! gave it a value leaves.
//!
//! The values of a small colour set are *persistent*: they stay known, so their bindings are kept
//! and can cache their firing. A cell is on the *fast path* if its changes need no search and
//! concern only the transitions of `eager_update`, so it bypasses the worklists.

mod binding_index;
mod bindings;
mod cached_firing;
mod claim;
mod clock;
mod diagnosis;
mod eager_update;
mod effect;
mod enabling;
mod event_queue;
mod firing;
mod journal;
mod mailbox;
mod marking;
mod policy;
mod preconditions;
mod propagate;
mod quantity;
mod reactions;
mod running;
mod search;
mod sharing;
mod successors;
mod sum_tree;
mod supervisor;
mod timers;
mod unfolding;

use std::collections::VecDeque;

use rand::{Rng, SeedableRng};
use slab::Slab;

use self::binding_index::BindingIndex;
pub(super) use self::bindings::Candidate;
pub(super) use self::claim::{Claim, ConcurrentSet, TotalDraws};
pub use self::effect::Effect;
pub(super) use self::event_queue::QueuedEvent;
use self::event_queue::{EventHandle, EventQueue};

pub(super) use self::journal::Journal;
pub(super) use self::mailbox::{Mailbox, TokenMessage};
use self::marking::Marking;
use self::preconditions::{Precondition, Preconditions};
use self::propagate::Worklist;
pub(super) use self::quantity::{Quantity, check_interval, initial_tokens};
pub(super) use self::reactions::ReactionNetwork;
use self::running::{Firings, HeldTokens, Running};
use self::search::JoinTable;
pub(super) use self::search::filled;
pub use self::successors::{Changes, MarkovError, MarkovStepper};
use self::sum_tree::{Ranks, SumTree};
pub use self::supervisor::{Contender, Decider, Deliberation};
use super::index::Slot;
use super::model::{Binding, Model, TransitionModel};
use super::stats::TimeWeightedCount;
use super::{Observations, PlaceIx, RunError, TransitionIx};
use crate::lang::{Batch, Fault, Random, Value, World};
use crate::net::{ArcKind, Element, Field, Site};

#[derive(Clone, Debug)]
pub(super) struct State {
    pub world: WorldState,
    pub transitions: Vec<TransitionState>,
    pub event_queue: EventQueue,
    /// The transitions that can fire at this instant.
    pub ranks: Ranks,
    pub steps: u64,
    /// The number of bindings reviewed so far.
    #[cfg(test)]
    pub reviews: u64,
    /// The events since it was last emptied, if they are wanted.
    pub journal: Option<Journal>,
    /// The places whose tokens came or went since it was last emptied.
    pub touched: Vec<PlaceIx>,
    /// Bindings that fire next whatever their rank, each with the timer it spends.
    pub commitments: VecDeque<(TransitionIx, Binding, Option<u64>)>,
    /// The observations of each monitor, or the fault that stopped it.
    pub tallies: Vec<Result<Observations, String>>,
    /// Bindings that the supervisor has passed over for one still to come, and since when.
    kept_waiting: Vec<(TransitionIx, Binding, f64)>,
    /// For each partition, the random stream that resolves its conflicts. Each transition draws
    /// everything else from a stream of its own, so that one partition does not shift the numbers
    /// of another.
    conflict_rngs: Vec<Random>,
    /// The stream that picks which partition fires next, which makes no difference to any of them.
    partition_rng: Random,
    pub mailbox: Option<Box<Mailbox>>,
    /// Whether a `MarkovStepper` drives it. Races then keep no timers, so every enabled binding
    /// of one is offered, and no value becomes persistent.
    is_markov: bool,
    work: Worklist,
    /// Tokens that reached a place with interrupt arcs and have yet to act.
    interrupts: Vec<(PlaceIx, Value, u64)>,
    scratch: Vec<Batch>,
}

/// The state that inscriptions can read.
#[derive(Clone, Debug)]
pub(super) struct WorldState {
    pub now: f64,
    pub marking: Marking,
    last: Vec<f64>,
}

#[derive(Clone, Debug)]
pub(super) struct TransitionState {
    pub candidates: Slab<Candidate>,
    /// For each slot, the weight of a binding that can fire now, or its rate if timers are pooled.
    pub weights: SumTree,
    /// `Hold` firings in progress, oldest first.
    pub running: Firings,
    pub firings: u64,
    pub warm_up_firings: u64,
    pub busy: TimeWeightedCount,
    pub pool: PooledTimer,
    slots: BindingIndex,
    joins: Vec<JoinTable>,
    /// The preconditions that all bindings share.
    preconditions: Preconditions,
    /// The enabling degree that the transition's own preconditions allow, capped at its useful
    /// degree.
    transition_degree: u64,
    random: Random,
    pending: propagate::Pending,
    /// The bookkeeping of shared servers, if the bindings share them.
    sharing: Option<Box<sharing::Sharing>>,
}

/// The one exponential timer of a `Rate` or `MassAction` transition.
#[derive(Clone, Debug, Default)]
pub(super) struct PooledTimer {
    /// The total rate, or 0 when no timer runs.
    pub rate: f64,
    /// The time since which it has run without a break, whatever its rate.
    pub running_since: Option<f64>,
    /// The time at which it was last drawn.
    pub started: f64,
    pub due: f64,
    /// Its entry in the event queue, or `None` once it has run out.
    handle: Option<EventHandle>,
}

impl State {
    pub fn new(model: &Model, seed: u64, mailbox: Option<Mailbox>) -> Result<Self, RunError> {
        let mut state = Self::with_initial_marking(model, seed, mailbox)?;
        state.propagate(model)?;
        Ok(state)
    }

    fn for_markov_chain(model: &Model) -> Result<Self, RunError> {
        let mut state = Self::with_initial_marking(model, 0, None)?;
        state.is_markov = true;
        Ok(state)
    }

    /// Nothing is enabled until the changes have been propagated.
    fn with_initial_marking(
        model: &Model,
        seed: u64,
        mailbox: Option<Mailbox>,
    ) -> Result<Self, RunError> {
        let mut seeds = Random::seed_from_u64(seed);
        let mut stream = || Random::seed_from_u64(seeds.next_u64());
        let (partition_rng, mut initial) = (stream(), stream());
        let mut state = Self {
            world: WorldState {
                now: 0.0,
                marking: Marking::new(model),
                last: vec![0.0; model.transitions.len()],
            },
            transitions: model
                .transitions
                .iter()
                .map(|t| TransitionState::new(t, stream()))
                .collect(),
            event_queue: EventQueue::default(),
            ranks: Ranks::new(model.ranks.len()),
            steps: 0,
            #[cfg(test)]
            reviews: 0,
            journal: None,
            commitments: VecDeque::new(),
            tallies: model
                .monitors
                .iter()
                .map(|m| m.fault.clone().map_or_else(|| Ok(Observations::default()), Err))
                .collect(),
            kept_waiting: Vec::new(),
            touched: Vec::new(),
            conflict_rngs: (0..model.partitions.count).map(|_| stream()).collect(),
            partition_rng,
            mailbox: mailbox.map(Box::new),
            is_markov: false,
            work: Worklist::default(),
            interrupts: Vec::new(),
            scratch: Vec::new(),
        };
        for p in model.place_indices() {
            state.mark_initially(model, p, &mut initial).map_err(|fault| {
                let place = &model.places[p];
                let message = format!("the initial marking of {} fails: {fault}", place.name);
                RunError::new(place.site(Field::Initial), 0.0, message)
            })?;
        }
        state.interrupts.clear();
        for t in model.transition_indices() {
            if state.mailbox.as_ref().is_none_or(|mailbox| mailbox.owned[model.transitions[t].part])
            {
                state.init_transition(model, t)?;
            }
        }
        Ok(state)
    }

    fn mark_initially(
        &mut self,
        model: &Model,
        p: PlaceIx,
        random: &mut Random,
    ) -> Result<(), Fault> {
        let place = &model.places[p];
        let drawn =
            place.random_initial.as_ref().map(|tokens| initial_tokens(place, tokens, random));
        if !self.owns(place) {
            return Ok(());
        }
        for batch in drawn.transpose()?.as_ref().unwrap_or(&place.initial) {
            let ready_at = quantity::ready_time(place, batch.stamp, 0.0)?;
            self.deliver(
                model,
                p,
                &batch.value,
                batch.count,
                ready_at,
                marking::Insertion::Arrival,
            )?;
        }
        Ok(())
    }

    /// An estimate of the bytes that a clone takes.
    pub fn footprint(&self) -> usize {
        let marking = &self.world.marking;
        let contents = |contents: &marking::PlaceMarking| {
            size_of_val(contents)
                + 48 * (contents.cells.len() + contents.queue.len() + contents.stamped.len())
        };
        let transition = |state: &TransitionState| {
            let per_binding = size_of::<Candidate>() + 96 * (3 + state.joins.len());
            size_of_val(state)
                + per_binding * state.candidates.capacity()
                + (2 * size_of::<Running>() + size_of::<HeldTokens>()) * state.running.len()
        };
        size_of::<marking::Cell>() * marking.cells.capacity()
            + marking.places.iter().map(contents).sum::<usize>()
            + self.transitions.iter().map(transition).sum::<usize>()
            + 256 * self.event_queue.len()
    }

    /// Turns a fault into an error that names the element and the binding.
    fn error(
        &self,
        model: &Model,
        t: TransitionIx,
        binding: &[Value],
        failure: Failure,
    ) -> RunError {
        self.error_in(model, t, &model.transitions[t].show(binding), failure)
    }

    fn error_in(
        &self,
        model: &Model,
        t: TransitionIx,
        binding: &str,
        (site, fault): Failure,
    ) -> RunError {
        let transition = &model.transitions[t];
        let part = match site {
            Site::Element(_, Element::Arc(id), _) => {
                let arc = transition.arcs.iter().find(|arc| arc.id == id);
                arc.map_or(String::new(), |arc| {
                    let way = if arc.kind == ArcKind::Output { "to" } else { "from" };
                    format!(" on its arc {way} {}", model.places[arc.place].name)
                })
            }
            Site::Element(_, _, field) => {
                field.words().map_or(String::new(), |w| format!(" in its {w}"))
            }
            _ => String::new(),
        };
        let with = if binding.is_empty() { String::new() } else { format!(" with {binding}") };
        let message = format!("transition {}{with} fails{part}: {fault}", transition.name);
        RunError::new(site, self.world.now, message)
    }
}

/// A fault and the inscription it arose in.
type Failure = (Site, Fault);

/// Attaches the site of an inscription to a fault.
trait At<T> {
    fn at(self, transition: &TransitionModel, field: Field) -> Result<T, Failure>;
}

impl<T> At<T> for Result<T, Fault> {
    fn at(self, transition: &TransitionModel, field: Field) -> Result<T, Failure> {
        self.map_err(|fault| (transition.site(field), fault))
    }
}

impl TransitionState {
    fn new(transition: &TransitionModel, random: Random) -> Self {
        Self {
            candidates: Slab::with_capacity(1),
            weights: SumTree::default(),
            running: Firings::default(),
            firings: 0,
            warm_up_firings: 0,
            busy: TimeWeightedCount::default(),
            pool: PooledTimer::default(),
            slots: BindingIndex::default(),
            joins: vec![JoinTable::default(); transition.search.indexes.len()],
            preconditions: Preconditions::new(),
            transition_degree: 0,
            random,
            pending: propagate::Pending::No,
            sharing: transition.shared.then(Box::default),
        }
    }

    /// The transition's own preconditions, followed by those of one binding.
    #[inline]
    fn preconditions_of(&self, slot: Slot) -> impl Iterator<Item = &Precondition> {
        self.preconditions.iter().chain(&self.candidates[slot].preconditions)
    }

    pub fn slot_of(&self, binding: &[Value]) -> Option<Slot> {
        self.slots.find(binding, &self.candidates)
    }
}

impl World for WorldState {
    fn time(&self) -> f64 {
        self.now
    }

    fn tokens(&self, place: usize) -> u64 {
        self.marking.places[place].occupancy.count
    }

    fn marking(&self, place: usize) -> Vec<Value> {
        self.marking.values(PlaceIx::new(place))
    }

    fn last(&self, transition: usize) -> f64 {
        self.last[transition]
    }
}
