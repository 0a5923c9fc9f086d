//! The changing part of a run.
//!
//! A *cell* counts the tokens of one value in one place. A binding lists its *needs* of cells and
//! watches them; needs shared by all bindings of a transition form its *gate*. A firing changes
//! cells, and `settle` then reviews only their watchers. A value that is new in a place starts a
//! search for the bindings it completes, and a binding goes when a token that gave it a value does.
//!
//! The values of a small colour set *linger*: they stay known, so their bindings last, and learn a
//! `routine`. A *calm* cell is one whose changes call for no search and concern only `prompt`
//! transitions, so it bypasses the worklists.

mod agenda;
mod binding_index;
mod bindings;
mod claim;
mod clock;
mod effect;
mod enabling;
mod firing;
mod inquiry;
mod journal;
mod lottery;
mod marking;
mod needs;
mod policy;
mod post;
mod prompt;
mod quantity;
mod reactions;
mod routine;
mod running;
mod search;
mod settle;
mod sharing;
mod successors;
mod supervisor;
mod timers;
mod unfolding;

use std::collections::VecDeque;

use rand::{Rng, SeedableRng};
use slab::Slab;

pub(super) use self::agenda::Due;
use self::agenda::{Agenda, Alarm};
use self::binding_index::BindingIndex;
pub(super) use self::bindings::Candidate;
pub(super) use self::claim::{Budget, Claim, Ledger};
pub use self::effect::Effect;

pub(super) use self::journal::Journal;
use self::lottery::{Lottery, Ranks};
use self::marking::Marking;
use self::needs::Needs;
pub(super) use self::post::{Letter, Post};
pub(super) use self::quantity::{Quantity, check_interval, initial_tokens};
pub(super) use self::reactions::Network;
use self::running::{Cargo, Firings, Running};
use self::search::JoinTable;
pub(super) use self::search::filled;
use self::settle::Worklist;
pub use self::successors::{Changes, MarkovError, MarkovStepper};
pub use self::supervisor::{Contender, Decider, Deliberation};
use super::figures::Level;
use super::index::Slot;
use super::model::{Binding, Model, TransitionModel};
use super::{Observations, PlaceIx, RunError, TransitionIx};
use crate::lang::{Batch, Fault, Random, Value, World};
use crate::net::{ArcKind, Element, Field, Site};

#[derive(Clone, Debug)]
pub(super) struct State {
    pub facts: Facts,
    pub transitions: Vec<TransitionState>,
    pub agenda: Agenda,
    /// What can fire at this instant.
    pub ranks: Ranks,
    pub steps: u64,
    /// Bindings reviewed so far.
    #[cfg(test)]
    pub reviews: u64,
    /// The events since it was last emptied, if they are wanted.
    pub journal: Option<Journal>,
    /// The places whose tokens came or went since it was last emptied.
    pub touched: Vec<PlaceIx>,
    /// Bindings that fire next whatever their rank, each with the timer it spends.
    pub commitments: VecDeque<(TransitionIx, Binding, Option<u64>)>,
    /// For each monitor.
    pub tallies: Vec<Result<Observations, String>>,
    /// Bindings that the supervisor has passed over for one still to come, and since when.
    kept_waiting: Vec<(TransitionIx, Binding, f64)>,
    /// For each part, settles its conflicts. Each transition draws everything else from a stream of
    /// its own, so that what happens in one part of a net does not shift the numbers of another.
    referees: Vec<Random>,
    /// Picks the part that fires next, which makes no difference to any of them.
    usher: Random,
    pub post: Option<Box<Post>>,
    /// Whether a `MarkovStepper` drives it. Races then keep no timers, so every enabled binding
    /// of one is offered, and no value becomes persistent.
    is_markov: bool,
    work: Worklist,
    /// Tokens that reached a place with interrupt arcs and have yet to act.
    interrupts: Vec<(PlaceIx, Value, u64)>,
    scratch: Vec<Batch>,
}

/// What inscriptions can read.
#[derive(Clone, Debug)]
pub(super) struct Facts {
    pub now: f64,
    pub marking: Marking,
    last: Vec<f64>,
}

#[derive(Clone, Debug)]
pub(super) struct TransitionState {
    pub candidates: Slab<Candidate>,
    /// By slot: the weight of each binding that can fire now, or its rate if timers are pooled.
    pub lottery: Lottery,
    /// `Hold` firings in progress, oldest first.
    pub running: Firings,
    pub firings: u64,
    pub warm_up_firings: u64,
    pub busy: Level,
    pub pool: Pool,
    slots: BindingIndex,
    joins: Vec<JoinTable>,
    gate: Needs,
    /// The enabling degree as far as the gate goes, cut at what makes a difference.
    gate_degree: u64,
    random: Random,
    pending: settle::Pending,
    /// Only for a transition whose bindings share its servers.
    sharing: Option<Box<sharing::Sharing>>,
}

/// The one exponential timer of a `Rate` or `MassAction` transition.
#[derive(Clone, Debug, Default)]
pub(super) struct Pool {
    /// Zero when no timer runs.
    pub rate: f64,
    /// Since when it has run without a break, whatever its rate.
    pub running_since: Option<f64>,
    /// When it was last drawn.
    pub started: f64,
    pub due: f64,
    /// `None` once it has run out.
    alarm: Option<Alarm>,
}

impl State {
    pub fn new(model: &Model, seed: u64, post: Option<Post>) -> Result<Self, RunError> {
        let mut state = Self::with_initial_marking(model, seed, post)?;
        state.settle(model)?;
        Ok(state)
    }

    fn for_markov_chain(model: &Model) -> Result<Self, RunError> {
        let mut state = Self::with_initial_marking(model, 0, None)?;
        state.is_markov = true;
        Ok(state)
    }

    /// Nothing is enabled until the result has been settled.
    fn with_initial_marking(
        model: &Model,
        seed: u64,
        post: Option<Post>,
    ) -> Result<Self, RunError> {
        let mut seeds = Random::seed_from_u64(seed);
        let mut stream = || Random::seed_from_u64(seeds.next_u64());
        let (usher, mut initial) = (stream(), stream());
        let mut state = Self {
            facts: Facts {
                now: 0.0,
                marking: Marking::new(model),
                last: vec![0.0; model.transitions.len()],
            },
            transitions: model
                .transitions
                .iter()
                .map(|t| TransitionState::new(t, stream()))
                .collect(),
            agenda: Agenda::default(),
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
            referees: (0..model.parts.count).map(|_| stream()).collect(),
            usher,
            post: post.map(Box::new),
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
            if state.post.as_ref().is_none_or(|post| post.owned[model.transitions[t].part]) {
                state.open(model, t)?;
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
            self.deliver(model, p, &batch.value, batch.count, ready_at, marking::Entry::Arrive)?;
        }
        Ok(())
    }

    pub fn footprint(&self) -> usize {
        let marking = &self.facts.marking;
        let stock = |stock: &marking::Stock| {
            size_of_val(stock) + 48 * (stock.cells.len() + stock.line.len() + stock.stamped.len())
        };
        let transition = |state: &TransitionState| {
            let per_binding = size_of::<Candidate>() + 96 * (3 + state.joins.len());
            size_of_val(state)
                + per_binding * state.candidates.capacity()
                + (2 * size_of::<Running>() + size_of::<Cargo>()) * state.running.len()
        };
        size_of::<marking::Cell>() * marking.cells.capacity()
            + marking.places.iter().map(stock).sum::<usize>()
            + self.transitions.iter().map(transition).sum::<usize>()
            + 256 * self.agenda.len()
    }

    /// Words a fault with the element and the binding that caused it.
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
        RunError::new(site, self.facts.now, message)
    }
}

/// A fault and the inscription it arose in.
type Failure = (Site, Fault);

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
            lottery: Lottery::default(),
            running: Firings::default(),
            firings: 0,
            warm_up_firings: 0,
            busy: Level::default(),
            pool: Pool::default(),
            slots: BindingIndex::default(),
            joins: vec![JoinTable::default(); transition.search.indexes.len()],
            gate: Needs::new(),
            gate_degree: 0,
            random,
            pending: settle::Pending::No,
            sharing: transition.shared.then(Box::default),
        }
    }

    pub fn slot_of(&self, binding: &[Value]) -> Option<Slot> {
        self.slots.find(binding, &self.candidates)
    }
}

impl World for Facts {
    fn time(&self) -> f64 {
        self.now
    }

    fn tokens(&self, place: usize) -> u64 {
        self.marking.places[place].level.count
    }

    fn marking(&self, place: usize) -> Vec<Value> {
        self.marking.values(PlaceIx::new(place))
    }

    fn last(&self, transition: usize) -> f64 {
        self.last[transition]
    }
}
