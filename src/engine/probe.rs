//! The firing rule applied to markings of the caller's choosing, for the analyses.

use std::sync::Arc;

use super::index::Slot;
use super::model::TransitionModel;
use super::state::{Effect, Quantity, State, sharing};
use super::{Binding, Model, PlaceIx, RunError, TransitionIx};
use crate::lang::{Expr, Uses, Value};
use crate::net::{ArcKind, Field, Queue};

/// Needs a model compiled with `ignore_time`, so that every token is ready and no timer runs.
#[derive(Clone, Debug)]
pub struct Probe {
    model: Arc<Model>,
    state: State,
}

/// An enabled binding, whatever its priority.
#[derive(Clone, Debug, PartialEq)]
pub struct Enabled {
    pub transition: TransitionIx,
    pub binding: Binding,
    /// How many times over it is enabled; `u64::MAX` if nothing bounds that.
    pub degree: u64,
    /// The ways to pick its input and read tokens, for mass action.
    pub combinations: f64,
    pub weight: f64,
    pub effect: Effect,
}

/// An enabled binding whose outputs have not been worked out, and so cannot have failed.
#[derive(Clone, Debug)]
pub struct Offer {
    pub transition: TransitionIx,
    pub binding: Binding,
    pub weight: f64,
    pub(super) slot: Slot,
}

/// The tokens that stop a running firing through one interrupt arc.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Stopper {
    Any,
    Only(Vec<Value>),
}

impl Probe {
    /// At the initial marking.
    pub fn new(model: Arc<Model>) -> Result<Self, RunError> {
        debug_assert!(model.ignores_time);
        Ok(Self { state: State::new(&model, 0, None)?, model })
    }

    /// Replaces the tokens of a place; a queue's are given head first. The cost follows the tokens
    /// replaced, so set only the places that differ.
    pub fn set_tokens<'v>(
        &mut self,
        place: PlaceIx,
        tokens: impl DoubleEndedIterator<Item = (&'v Value, u64)>,
    ) -> Result<(), RunError> {
        self.state.replace_tokens(&self.model, place, tokens)
    }

    /// Keeps room in a place with a capacity, as running `Hold` firings do.
    pub fn set_promised(&mut self, place: PlaceIx, count: u64) {
        self.state.replace_promise(place, count);
    }

    /// In order of transitions, and then of bindings. With `every_priority` off, only those of the
    /// highest priority that has any.
    pub fn enabled(&mut self, every_priority: bool) -> Result<Vec<Enabled>, RunError> {
        let mut enabled = self.state.enabled(&self.model, every_priority)?;
        enabled.sort_by(|a, b| (a.transition, &a.binding).cmp(&(b.transition, &b.binding)));
        Ok(enabled)
    }

    /// Of every priority, for a caller with its own idea of whose turn it is.
    pub fn offers(&mut self) -> Result<Vec<Offer>, RunError> {
        self.state.offers(&self.model, true)
    }

    /// The marking must be the one in which it was offered.
    pub fn work_out(&mut self, offer: Offer) -> Result<Enabled, RunError> {
        self.state.work_out(&self.model, offer)
    }

    /// How many servers work for each of these offers, which are all those of one exponential
    /// transition. `timed` is that transition in the model that has time.
    pub fn busy_servers(
        &mut self,
        timed: &TransitionModel,
        offers: &[Offer],
    ) -> Result<Vec<f64>, RunError> {
        let mut demands = Vec::with_capacity(offers.len());
        for offer in offers {
            let degree = self.state.degree(&self.model, offer)?;
            demands.push(if timed.shared {
                sharing::demand(timed, degree)
            } else {
                degree.min(timed.servers)
            });
        }
        let fraction = match offers.first() {
            Some(offer) if timed.shared => {
                let limit = self.state.joint_degree(&self.model, offer.transition);
                let total = demands.iter().map(|&demand| u128::from(demand)).sum();
                sharing::served_fraction(total, limit.min(timed.servers))
            }
            _ => 1.0,
        };
        let busy =
            |demand| if demand == u64::MAX { f64::INFINITY } else { demand as f64 * fraction };
        Ok(demands.into_iter().map(busy).collect())
    }

    /// For each of the transition's interrupt arcs.
    pub fn stoppers(
        &mut self,
        transition: TransitionIx,
        binding: &[Value],
    ) -> Result<Vec<Stopper>, RunError> {
        self.state.stoppers(&self.model, transition, binding)
    }

    /// A timing expression of this transition, from this model or its timed twin, which must not be
    /// random. It must give a finite number, 0 or more.
    pub fn rate(
        &mut self,
        transition: TransitionIx,
        binding: &[Value],
        expr: &Expr,
    ) -> Result<f64, RunError> {
        self.state.quantity(&self.model, Quantity::Rate, (transition, binding), expr)
    }

    /// As [`Self::rate`], but it may be infinite.
    pub fn delay(
        &mut self,
        transition: TransitionIx,
        binding: &[Value],
        expr: &Expr,
    ) -> Result<f64, RunError> {
        self.state.quantity(&self.model, Quantity::Delay, (transition, binding), expr)
    }
}

/// A transition that stands in the way of an analysis.
#[derive(Clone, Debug, PartialEq)]
pub struct Obstacle {
    pub transition: TransitionIx,
    pub field: Field,
    /// Completes a sentence that begins with the transition's name.
    pub reason: &'static str,
}

impl Model {
    /// For each place, whether more tokens in it can never disable a firing or change what it does.
    pub fn monotone_places(&self) -> Vec<bool> {
        let lowest = self.transitions.iter().map(|transition| transition.priority).min();
        let mut monotone: Vec<_> = self
            .places
            .iter()
            .map(|place| place.capacity.is_none() && place.queue == Queue::Any)
            .collect();
        for transition in &self.transitions {
            for arc in &transition.arcs {
                monotone[arc.place] &= match arc.kind {
                    ArcKind::Output => true,
                    // More tokens could enable it, and it would then go before others.
                    ArcKind::Input | ArcKind::Read => Some(transition.priority) == lowest,
                    ArcKind::Inhibitor | ArcKind::Reset | ArcKind::Interrupt => false,
                };
            }
            transition
                .structural_uses()
                .flat_map(|uses| &uses.places)
                .for_each(|&p| monotone[p] = false);
        }
        monotone
    }

    /// The transitions for which the marking alone does not decide what is enabled or what a firing
    /// leads to.
    pub fn unforeseeable(&self) -> Vec<Obstacle> {
        let obstacle = |t: TransitionIx| {
            let transition = &self.transitions[t];
            let fault = |uses: &Uses| match uses {
                Uses { random: true, .. } => Some("draws tokens at random"),
                Uses { time: true, .. } => Some("reads the clock"),
                _ => (!uses.transitions.is_empty()).then_some("reads when a transition last fired"),
            };
            let arcs = transition
                .arcs
                .iter()
                .filter_map(|arc| Some((Field::Whole, arc.load.tokens()?.untimed_uses())));
            let guard =
                transition.guard.iter().map(|conjunct| (Field::Guard, conjunct.test.uses()));
            // An action that only serves a delay or a monitor has no bearing on the marking.
            let feeds_output =
                transition.arcs.iter().filter(|arc| arc.kind == ArcKind::Output).any(|arc| {
                    arc.load.tokens().is_some_and(|tokens| {
                        tokens
                            .untimed_uses()
                            .vars
                            .iter()
                            .any(|var| transition.computed().contains(var))
                    })
                });
            let action = transition
                .action
                .iter()
                .filter(|_| feeds_output)
                .map(|action| (Field::Action, action.uses()));
            arcs.chain(guard).chain(action).find_map(|(field, uses)| {
                Some(Obstacle { transition: t, field, reason: fault(uses)? })
            })
        };
        self.transition_indices().filter_map(obstacle).collect()
    }
}
