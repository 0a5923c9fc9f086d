//! The successors of a state in the Markov chain of a net, from the code that a run uses.
//!
//! A state is a marking together with the `Hold` firings in progress. The caller loads one, asks
//! for its moves, and makes each in turn, loading the state again in between. The clock stays at 0.

use std::collections::VecDeque;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::State;
use super::firing::ArcTokenList;
use super::propagate::MIN_WEIGHT;
use super::quantity::Quantity;
use super::running::{FiringId, HeldTokens};
use crate::engine::index::Slot;
use crate::engine::markov_timing::MarkovTiming;
use crate::engine::model::{Binding, Model};
use crate::engine::{Obstacle, PlaceIx, RunError, TransitionIx};
use crate::lang::Value;
use crate::net::{ArcKind, Field, Queue};

/// The list that all firings of length 0 share, since they end together.
const ZERO_LENGTH: usize = 0;

/// A run that can be put into any state of the chain and make any move from there.
pub struct MarkovStepper {
    model: Arc<Model>,
    timings: Vec<MarkovTiming>,
    state: State,
    /// Each class of firings met so far, with the binding and tokens of one member.
    classes: IndexMap<FiringClass, (Binding, HeldTokens), FxBuildHasher>,
    lists: Vec<FiringList>,
    /// For each `Hold` transition, the list that its firings join.
    list_of: Vec<Option<usize>>,
}

/// What the future of a `Hold` firing depends on. Whatever cannot matter is left empty, so that
/// equivalent firings do not make separate states.
#[derive(PartialEq, Eq, Hash)]
struct FiringClass {
    transition: TransitionIx,
    binding: Binding,
    rate_bits: u64,
    held: Vec<(PlaceIx, Value, u64)>,
    outputs: Vec<(PlaceIx, Value, u64)>,
    /// For each interrupt arc, the tokens that it names.
    interrupted_by: Vec<Vec<Value>>,
}

/// Firings in progress, grouped by class.
struct FiringList {
    groups: Vec<(usize, VecDeque<FiringId>)>,
    /// Whether their age matters. If so the oldest come first, and otherwise they are sorted.
    is_ordered: bool,
}

#[derive(Clone, Copy)]
pub struct MarkovMove {
    action: Action,
    /// A rate, or a probability if the state is vanishing.
    pub rate: f64,
}

#[derive(Clone, Copy)]
enum Action {
    Fire(TransitionIx, Slot),
    End { list: usize, group: usize },
    EndZeroLength,
}

/// The places and lists of firings that a move may have changed.
#[derive(Default)]
pub struct Changes {
    pub places: Vec<PlaceIx>,
    pub lists: Vec<usize>,
}

/// Why a net has no Markov chain.
pub enum MarkovError {
    Obstacles(Vec<Obstacle>),
    /// The initial marking of this place is random or has timestamps.
    InitialMarking(PlaceIx),
    Fault(RunError),
}

impl From<RunError> for MarkovError {
    fn from(fault: RunError) -> Self {
        Self::Fault(fault)
    }
}

impl MarkovMove {
    /// The transition that makes a step. The end of a `Hold` firing is not a step.
    pub fn step(&self) -> Option<TransitionIx> {
        if let Action::Fire(t, _) = self.action { Some(t) } else { None }
    }
}

impl MarkovStepper {
    /// Starts at the initial marking, with no firing in progress.
    pub fn new(model: Arc<Model>) -> Result<Self, MarkovError> {
        let timings = model.markov_timings().map_err(MarkovError::Obstacles)?;
        for (p, place) in model.place_indices().zip(&model.places) {
            if place.starts_late() || place.starts_at_random() {
                return Err(MarkovError::InitialMarking(p));
            }
        }
        let list = |is_ordered| FiringList { groups: Vec::new(), is_ordered };
        let has_queues = model.places.iter().any(|place| place.queue != Queue::Any);
        let has_interrupts = model.transitions.iter().any(|t| t.has_interrupt_arc());
        let mut lists = vec![list(has_queues || has_interrupts)];
        let mut list_of = Vec::new();
        for (transition, timing) in model.transitions.iter().zip(&timings) {
            list_of.push(match timing {
                MarkovTiming::ZeroHold => Some(ZERO_LENGTH),
                MarkovTiming::Hold(_) => {
                    lists.push(list(transition.has_interrupt_arc()));
                    Some(lists.len() - 1)
                }
                _ => None,
            });
        }
        let state = State::for_markov_chain(&model)?;
        Ok(Self { model, timings, state, classes: IndexMap::default(), lists, list_of })
    }

    pub fn list_count(&self) -> usize {
        self.lists.len()
    }

    pub fn list_of(&self, t: TransitionIx) -> Option<usize> {
        self.list_of[t]
    }

    pub fn class_count(&self) -> usize {
        self.classes.len()
    }

    pub fn transition_of(&self, class: usize) -> TransitionIx {
        self.classes.keys()[class].transition
    }

    /// The tokens of a place: a queue's from its head, and any other's in order of value.
    pub fn tokens(&self, p: PlaceIx) -> Vec<(Value, u64)> {
        self.state.world.marking.counts(p)
    }

    pub fn set_tokens(&mut self, p: PlaceIx, tokens: &[(Value, u64)]) -> Result<(), RunError> {
        let tokens = tokens.iter().map(|(value, count)| (value, *count));
        self.state.replace_tokens(&self.model, p, tokens)
    }

    /// The firings of a list, as pairs of a class and a count.
    pub fn running(&self, list: usize) -> Vec<(usize, u64)> {
        self.lists[list].groups.iter().map(|(class, ids)| (*class, ids.len() as u64)).collect()
    }

    /// Replaces the firings of a list. Those that are already in place stay, since there may be
    /// many.
    pub fn set_running(&mut self, list: usize, wanted: &[(usize, u64)]) -> Result<(), RunError> {
        let mut old = std::mem::take(&mut self.lists[list].groups);
        let is_ordered = self.lists[list].is_ordered;
        // A resumed firing is the newest, so in an ordered list all after it must be resumed too.
        let mut has_resumed = false;
        for (i, &(class, count)) in wanted.iter().enumerate() {
            let kept = if is_ordered {
                old.get_mut(i).filter(|(other, _)| *other == class && !has_resumed)
            } else {
                old.iter_mut().find(|(other, _)| *other == class)
            };
            let mut ids = kept.map(|(_, ids)| std::mem::take(ids)).unwrap_or_default();
            if ids.len() as u64 > count {
                self.cancel(class, ids.drain(count as usize..));
            }
            while (ids.len() as u64) < count {
                ids.push_back(self.resume(class)?);
                has_resumed = true;
            }
            self.lists[list].groups.push((class, ids));
        }
        for (class, ids) in old {
            self.cancel(class, ids);
        }
        Ok(())
    }

    fn cancel(&mut self, class: usize, ids: impl IntoIterator<Item = FiringId>) {
        let t = self.transition_of(class);
        for id in ids {
            self.state.cancel_firing(&self.model, t, id);
        }
    }

    /// Puts a firing of the class in progress without taking its tokens.
    fn resume(&mut self, class: usize) -> Result<FiringId, RunError> {
        let t = self.transition_of(class);
        let (binding, tokens) = &self.classes[class];
        let slot = self.state.readmit(&self.model, t, binding)?;
        let id = self.state.transitions[t].running.next_id();
        self.state.reserve_room(&self.model, t, &tokens.outputs, true);
        self.state.hold(&self.model, t, slot, f64::INFINITY, Some(Box::new(tokens.clone())));
        Ok(id)
    }

    /// Returns the moves from the present state, and whether it is tangible: whether time passes in
    /// it.
    pub fn moves(&mut self) -> Result<(Vec<MarkovMove>, bool), MarkovError> {
        self.state.propagate(&self.model)?;
        self.state.touched.clear();
        let urgent = self.urgent_moves();
        if !urgent.is_empty() {
            return Ok((urgent, false));
        }
        if !self.lists[ZERO_LENGTH].groups.is_empty() {
            return Ok((vec![MarkovMove { action: Action::EndZeroLength, rate: 1.0 }], false));
        }
        let mut moves = Vec::new();
        for t in self.model.transition_indices() {
            self.add_timer_moves(t, &mut moves)?;
        }
        for (list, FiringList { groups, .. }) in self.lists.iter().enumerate() {
            for (group, (class, ids)) in groups.iter().enumerate() {
                let rate = f64::from_bits(self.classes.keys()[*class].rate_bits) * ids.len() as f64;
                moves.push(MarkovMove { action: Action::End { list, group }, rate });
            }
        }
        Ok((moves, true))
    }

    /// The bindings that a run would draw from before any time passes, with their probabilities.
    fn urgent_moves(&self) -> Vec<MarkovMove> {
        let mut rivals = Vec::new();
        for rank in 0..self.model.ranks.len() {
            let contenders = self.state.contenders(&self.model, rank);
            rivals.extend(contenders.filter(|&(t, ..)| self.timings[t].is_urgent()));
            if !rivals.is_empty() {
                break;
            }
        }
        if rivals.iter().any(|&(.., weight)| weight > MIN_WEIGHT) {
            rivals.retain(|&(.., weight)| weight > MIN_WEIGHT);
        }
        let total: f64 = rivals.iter().map(|(.., weight)| weight).sum();
        let to_move =
            |(t, slot, weight)| MarkovMove { action: Action::Fire(t, slot), rate: weight / total };
        rivals.into_iter().map(to_move).collect()
    }

    fn add_timer_moves(
        &mut self,
        t: TransitionIx,
        moves: &mut Vec<MarkovMove>,
    ) -> Result<(), MarkovError> {
        let state = &self.state.transitions[t];
        if self.timings[t].is_urgent() || state.transition_degree == 0 {
            return Ok(());
        }
        let (transition_degree, pool_factor) =
            (state.transition_degree, state.pool.rate / state.weights.total());
        for slot in Vec::from_iter(state.weights.positive_indices().map(Slot::new)) {
            let (degree, _) = self.state.binding_degree(&self.model, t, slot, transition_degree)?;
            if degree == u64::MAX && self.model.transitions[t].servers == u64::MAX {
                let reason = "runs so many timers that its rate is infinite";
                return Err(obstacle(t, Field::Servers, reason));
            }
            let rate = if self.model.transitions[t].is_pooled() {
                self.state.transitions[t].weights.weight(slot.get()) * pool_factor
            } else {
                self.delay_rate(t, slot)? * degree as f64
            };
            moves.push(MarkovMove { action: Action::Fire(t, slot), rate });
        }
        Ok(())
    }

    /// The rate of the exponential delay of a `Hold` or a `Race`, or 0 if it has no delay.
    fn delay_rate(&mut self, t: TransitionIx, slot: Slot) -> Result<f64, MarkovError> {
        let (MarkovTiming::Hold(expr) | MarkovTiming::Timers(expr)) = &self.timings[t] else {
            return Ok(0.0);
        };
        let binding = self.state.transitions[t].candidates[slot].values.clone();
        let rate = self.state.quantity(&self.model, Quantity::Rate, (t, &binding), expr)?;
        if rate == 0.0 {
            return Err(obstacle(t, Field::Timing, "comes to draw an exponential of rate 0"));
        }
        Ok(rate)
    }

    /// Makes one of the last [`Self::moves`]. The state must be the one that they were listed for.
    pub fn make(&mut self, next: MarkovMove, changes: &mut Changes) -> Result<(), MarkovError> {
        changes.places.clear();
        changes.lists.clear();
        // Tokens that were only loaded must not interrupt anything.
        self.state.interrupts.clear();
        match next.action {
            Action::Fire(t, slot) => {
                match self.list_of[t] {
                    Some(list) => self.start(t, slot, list)?,
                    None => self.state.move_tokens(&self.model, t, slot, None)?,
                }
                changes.add(&self.model, t, self.list_of[t]);
            }
            Action::End { list, group } => self.end_oldest(list, group, changes)?,
            Action::EndZeroLength => {
                for group in 0..self.lists[ZERO_LENGTH].groups.len() {
                    while !self.lists[ZERO_LENGTH].groups[group].1.is_empty() {
                        self.end_oldest(ZERO_LENGTH, group, changes)?;
                    }
                }
            }
        }
        if !self.state.interrupts.is_empty() {
            self.state.interrupt(&self.model)?;
            self.forget_interrupted(changes);
        }
        changes.places.sort_unstable();
        changes.places.dedup();
        changes.lists.sort_unstable();
        changes.lists.dedup();
        for &list in &changes.lists {
            self.lists[list].normalise();
        }
        Ok(())
    }

    /// Starts a `Hold` firing, and replaces it with the representative of its class.
    fn start(&mut self, t: TransitionIx, slot: Slot, list: usize) -> Result<(), MarkovError> {
        let rate_bits = self.delay_rate(t, slot)?.to_bits();
        let (model, state) = (&*self.model, &mut self.state);
        let transition = &model.transitions[t];
        let binding = state.transitions[t].candidates[slot].values.clone();
        let mut interrupted_by = Vec::new();
        for (i, arc) in transition.indexed_arcs() {
            if arc.kind == ArcKind::Interrupt && arc.inscription.names_values() {
                interrupted_by.push(state.evaluate(model, t, &binding, |e| {
                    e.evaluate_arc(i)?;
                    Ok(e.batches.iter().map(|batch| batch.value.clone()).collect())
                })?);
            }
        }
        let id = state.transitions[t].running.next_id();
        state.move_tokens(model, t, slot, None)?;
        let (_, mut tokens) = state.cancel_firing(model, t, id);
        // The clock does not move to the end that was drawn.
        tokens.outputs.iter_mut().for_each(|output| output.ready_at = 0.0);

        let by_place = |tokens: &ArcTokenList| {
            let each = tokens.iter();
            each.map(|it| (transition.arcs[it.arc].place, it.value.clone(), it.count)).collect()
        };
        let has_own_servers = !transition.shared && transition.servers < u64::MAX;
        let class = FiringClass {
            transition: t,
            binding: if has_own_servers { binding.clone() } else { Binding::new() },
            rate_bits,
            held: if transition.has_interrupt_arc() { by_place(&tokens.held) } else { Vec::new() },
            outputs: by_place(&tokens.outputs),
            interrupted_by,
        };
        let entry = self.classes.entry(class);
        let class = entry.index();
        entry.or_insert((binding, tokens));
        let id = self.resume(class)?;
        self.lists[list].groups.push((class, VecDeque::from([id])));
        Ok(())
    }

    fn end_oldest(
        &mut self,
        list: usize,
        group: usize,
        changes: &mut Changes,
    ) -> Result<(), RunError> {
        let t = self.transition_of(self.lists[list].groups[group].0);
        let Some(id) = self.lists[list].groups[group].1.pop_front() else { return Ok(()) };
        changes.add(&self.model, t, Some(list));
        self.state.event_queue.cancel(self.state.transitions[t].running.get(id).handle);
        self.state.finish(&self.model, t, id)
    }

    /// An interrupt stops the oldest firings of a class, so only the front of each group can be
    /// gone.
    fn forget_interrupted(&mut self, changes: &mut Changes) {
        for (list, FiringList { groups, .. }) in self.lists.iter_mut().enumerate() {
            for (class, ids) in groups {
                let t = self.classes.keys()[*class].transition;
                let running = &self.state.transitions[t].running;
                while ids.pop_front_if(|id| !running.contains(*id)).is_some() {
                    changes.add(&self.model, t, Some(list));
                }
            }
        }
    }
}

impl FiringList {
    /// Brings the groups into the one form that equal lists share.
    fn normalise(&mut self) {
        self.groups.retain(|(_, ids)| !ids.is_empty());
        if !self.is_ordered {
            self.groups.sort_by_key(|(class, _)| *class);
        }
        self.groups.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0;
            if is_same {
                kept.1.append(&mut next.1);
            }
            is_same
        });
    }
}

impl Changes {
    fn add(&mut self, model: &Model, t: TransitionIx, list: Option<usize>) {
        let moves_tokens = |kind| matches!(kind, ArcKind::Input | ArcKind::Output | ArcKind::Reset);
        let arcs = model.transitions[t].arcs.iter();
        self.places.extend(arcs.filter(|arc| moves_tokens(arc.kind)).map(|arc| arc.place));
        self.lists.extend(list);
    }
}

fn obstacle(transition: TransitionIx, field: Field, reason: &'static str) -> MarkovError {
    MarkovError::Obstacles(vec![Obstacle { transition, field, reason }])
}
