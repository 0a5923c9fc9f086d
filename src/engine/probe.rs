//! The firing rule applied to markings of the caller's choosing, for the analyses.

use std::sync::Arc;

use super::state::{Effect, Quantity, State};
use super::{Binding, Model, PlaceIx, RunError, TransitionIx};
use crate::lang::{Expr, Uses, Value};
use crate::net::{ArcKind, Field, Queue};

/// Lists the enabled bindings of any marking. It needs a model compiled with `ignore_time`, so that
/// every token is ready and no timer runs.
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
    pub effect: Effect,
}

impl Probe {
    /// Starts at the initial marking.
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

    /// The enabled bindings, in order of transitions and then of values. Unless `every_priority` is
    /// set, only those of the highest priority that has any are listed.
    pub fn enabled(&mut self, every_priority: bool) -> Result<Vec<Enabled>, RunError> {
        let mut enabled = self.state.enabled(&self.model, every_priority)?;
        enabled.sort_by(|a, b| (a.transition, &a.binding).cmp(&(b.transition, &b.binding)));
        Ok(enabled)
    }

    /// Evaluates a delay of this transition, from this model or from the timed one. The expression
    /// must not be random, and its value must be 0 or more.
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
    /// The rest of a sentence that begins with the transition's name.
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
    pub fn nondeterministic_transitions(&self) -> Vec<Obstacle> {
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
                .filter_map(|arc| Some((Field::Whole, arc.inscription.tokens()?.untimed_uses())));
            let guard =
                transition.guard.iter().map(|conjunct| (Field::Guard, conjunct.test.uses()));
            // An action that only serves a delay or a monitor has no bearing on the marking.
            let feeds_output =
                transition.arcs.iter().filter(|arc| arc.kind == ArcKind::Output).any(|arc| {
                    arc.inscription.tokens().is_some_and(|tokens| {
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
