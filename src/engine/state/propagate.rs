//! Propagates the changes of cells to the bindings, timers and sum trees that depend on them.

use super::preconditions::combinations;
use super::quantity::Quantity;
use super::{At, State, TransitionState};
use crate::engine::index::{CellId, Slot};
use crate::engine::model::Model;
use crate::engine::{RunError, TransitionIx};
use crate::lang::Expr;
use crate::net::{Field, Timing};

#[derive(Clone, Debug, Default)]
pub struct Worklist {
    transitions: Vec<TransitionIx>,
    bindings: Vec<(TransitionIx, Slot)>,
}

/// How much of a transition awaits review.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Pending {
    No,
    Transition,
    Everything,
}

/// The stand-in for a weight of zero. It loses to any other weight, yet keeps a binding enabled.
pub(super) const MIN_WEIGHT: f64 = 1e-300;

impl Worklist {
    fn add_transition(&mut self, t: TransitionIx, state: &mut TransitionState) {
        if state.pending == Pending::No {
            state.pending = Pending::Transition;
            self.transitions.push(t);
        }
    }

    pub fn add_binding(&mut self, t: TransitionIx, state: &mut TransitionState, slot: Slot) {
        if !std::mem::replace(&mut state.candidates[slot].queued, true) {
            self.bindings.push((t, slot));
            self.add_transition(t, state);
        }
    }
}

impl State {
    pub(super) fn queue_transition(&mut self, t: TransitionIx) {
        self.work.add_transition(t, &mut self.transitions[t]);
    }

    pub(super) fn queue_everything(&mut self, t: TransitionIx) {
        self.queue_transition(t);
        self.transitions[t].pending = Pending::Everything;
    }

    pub(super) fn queue_binding(&mut self, t: TransitionIx, slot: Slot) {
        self.work.add_binding(t, &mut self.transitions[t], slot);
    }

    /// The bindings admitted since the last call, for a caller that never propagates.
    pub(super) fn take_admitted(&mut self) -> Vec<(TransitionIx, Slot)> {
        std::mem::take(&mut self.work.bindings)
    }

    /// Drops the timers that the marking between a firing's inputs and outputs does not enable.
    pub(super) fn drop_lost_timers(&mut self, model: &Model) -> Result<(), RunError> {
        self.queue_watchers(model);
        for i in 0..self.work.transitions.len() {
            let t = self.work.transitions[i];
            let state = &self.transitions[t];
            if model.transitions[t].is_race()
                && (state.pending == Pending::Everything
                    || self.transition_degree(model, t) < state.transition_degree)
            {
                self.queue_each_binding(t);
            }
        }
        for i in 0..self.work.bindings.len() {
            let (t, slot) = self.work.bindings[i];
            if !self.transitions[t].candidates[slot].timers.is_empty() {
                let (degree, _) =
                    self.binding_degree(model, t, slot, self.transition_degree(model, t))?;
                self.trim_timers(model, t, slot, degree, true);
            }
        }
        for i in 0..self.work.transitions.len() {
            let t = self.work.transitions[i];
            while model.transitions[t].shares_timers()
                && let Some(slot) = self.drop_excess_timer(model, t, true)
            {
                self.queue_binding(t, slot);
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn propagate(&mut self, model: &Model) -> Result<(), RunError> {
        self.update_eagerly(model);
        let marking = &self.world.marking;
        let is_up_to_date =
            marking.changed.is_empty() & marking.idle.is_empty() & self.work.transitions.is_empty();
        if is_up_to_date { Ok(()) } else { self.drain_worklist(model) }
    }

    fn drain_worklist(&mut self, model: &Model) -> Result<(), RunError> {
        self.queue_watchers(model);
        self.update_known_values(model)?;
        for i in 0..self.work.transitions.len() {
            self.review_transition(model, self.work.transitions[i])?;
        }
        for i in 0..self.work.bindings.len() {
            let (t, slot) = self.work.bindings[i];
            self.review_binding(model, t, slot)?;
        }
        for i in 0..self.work.transitions.len() {
            self.update_rank(model, self.work.transitions[i])?;
        }
        #[cfg(test)]
        {
            self.reviews += self.work.bindings.len() as u64;
        }
        self.work.transitions.clear();
        self.work.bindings.clear();
        self.world.marking.sweep();
        Ok(())
    }

    fn queue_each_binding(&mut self, t: TransitionIx) {
        for (slot, candidate) in &mut self.transitions[t].candidates {
            if !std::mem::replace(&mut candidate.queued, true) {
                self.work.bindings.push((t, Slot::new(slot)));
            }
        }
    }

    fn queue_watchers(&mut self, model: &Model) {
        for i in 0..self.world.marking.changed.len() {
            let id = self.world.marking.changed[i];
            for w in 0..self.world.marking.cells[id].watchers.len() {
                let watcher = self.world.marking.cells[id].watchers[w];
                match watcher.slot {
                    Some(slot) => self.queue_binding(watcher.transition, slot),
                    None => self.queue_transition(watcher.transition),
                }
            }
            // Only a whole-place cell has a place's index.
            for &t in model.places.get(id.get()).into_iter().flat_map(|place| &place.readers) {
                self.queue_everything(t);
            }
        }
    }

    /// Values that left go first, so that no search combines a new token with one that is gone.
    fn update_known_values(&mut self, model: &Model) -> Result<(), RunError> {
        let mut tries = 0;
        for arrived in [false, true] {
            for i in 0..self.world.marking.changed.len() {
                let id = self.world.marking.changed[i];
                let cell = &self.world.marking.cells[id];
                if id != CellId::whole(cell.place)
                    && !cell.is_persistent
                    && cell.known != arrived
                    && (cell.ready > 0) == arrived
                {
                    self.set_known(model, id, arrived, &mut tries)?;
                }
            }
        }
        let marking = &mut self.world.marking;
        for id in marking.changed.drain(..) {
            let cell = &mut marking.cells[id];
            cell.changed = false;
            if id == CellId::whole(cell.place) {
                self.touched.push(cell.place);
            } else if cell.total == 0 && !cell.is_persistent {
                marking.idle.push(id);
            }
        }
        Ok(())
    }

    fn review_transition(&mut self, model: &Model, t: TransitionIx) -> Result<(), RunError> {
        let transition = &model.transitions[t];
        let degree = self.transition_degree(model, t);
        let state = &mut self.transitions[t];
        let moved = std::mem::replace(&mut state.transition_degree, degree) != degree;
        // A volatile binding is forgotten as soon as it is disabled, so any change calls for a
        // search.
        let search = transition.search.volatile && degree > 0;
        if state.pending == Pending::Everything || moved && transition.degree_affects_bindings() {
            self.queue_each_binding(t);
        }
        if search { self.search_all(model, t) } else { Ok(()) }
    }

    pub(super) fn review_binding(
        &mut self,
        model: &Model,
        t: TransitionIx,
        slot: Slot,
    ) -> Result<(), RunError> {
        let transition = &model.transitions[t];
        let state = &mut self.transitions[t];
        state.candidates[slot].queued = false;
        let limit = if transition.degree_affects_bindings() { state.transition_degree } else { 1 };
        let (mut degree, state_dependent) = self.binding_degree(model, t, slot, limit)?;
        if degree > 0 && self.transitions[t].candidates[slot].is_faulty {
            let values = self.transitions[t].candidates[slot].values.clone();
            self.evaluate(model, t, &values, |e| e.binding_preconditions(true))?;
        }
        let has_timers = transition.is_race() && !self.is_markov;
        if has_timers {
            self.trim_timers(model, t, slot, degree, false);
            if transition.shared {
                self.set_waiting(model, t, slot, degree)?;
            } else {
                self.start_timers(model, t, slot, degree)?;
            }
        } else if transition.shared && transition.is_pooled() {
            degree = self.set_demand(model, t, slot, degree);
        }
        let candidate = &self.transitions[t].candidates[slot];
        let marking = &self.world.marking;
        let (quantity, expr, factor) = match &transition.timing {
            _ if degree == 0 => (Quantity::Weight, None, 0.0),
            Timing::Rate(rate) => (Quantity::Rate, Some(rate), degree as f64),
            Timing::MassAction(rate) => {
                let ways = combinations(&candidate.preconditions, marking)
                    * combinations(&state_dependent, marking);
                (Quantity::Rate, Some(rate), ways)
            }
            Timing::Hold(_) if candidate.running >= transition.servers => {
                (Quantity::Weight, None, 0.0)
            }
            _ if has_timers && candidate.expired.is_empty() => (Quantity::Weight, None, 0.0),
            _ => (Quantity::Weight, transition.weight.as_ref(), 1.0),
        };
        let entry = self.weight_of(model, t, slot, quantity, expr, factor)?;
        let state = &mut self.transitions[t];
        state.weights.set(slot.get(), entry);
        if entry > 0.0 {
            state.candidates[slot].weight = Some(entry);
        }
        if degree == 0 {
            self.retire_if_lost(model, t, slot);
        }
        Ok(())
    }

    /// The binding's weight or rate times `factor`. Without an expression that is the factor
    /// itself.
    #[inline]
    pub(super) fn weight_of(
        &mut self,
        model: &Model,
        t: TransitionIx,
        slot: Slot,
        quantity: Quantity,
        expr: Option<&Expr>,
        factor: f64,
    ) -> Result<f64, RunError> {
        let Some(expr) = expr else { return Ok(factor) };
        let constant = expr.constant().and_then(|x| x.as_f64());
        let entry = match constant.and_then(|x| quantity.check(x * factor).ok()) {
            Some(entry) => entry,
            None => {
                let field = if quantity == Quantity::Rate { Field::Timing } else { Field::Weight };
                let values = self.transitions[t].candidates[slot].values.clone();
                self.evaluate(model, t, &values, |e| {
                    quantity
                        .of(expr, &mut e.env())
                        .and_then(|x| quantity.check(x * factor))
                        .at(e.transition, field)
                })?
            }
        };
        Ok(if quantity == Quantity::Weight { entry.max(MIN_WEIGHT) } else { entry })
    }

    /// Enters the transition in the sum tree of its rank, or withdraws it.
    fn update_rank(&mut self, model: &Model, t: TransitionIx) -> Result<(), RunError> {
        let transition = &model.transitions[t];
        if transition.shares_timers() {
            self.assign_timers(model, t)?;
        }
        let state = &mut self.transitions[t];
        state.pending = Pending::No;
        let mut weight = if state.transition_degree > 0 { state.weights.total() } else { 0.0 };
        if transition.is_pooled() {
            if weight > 0.0 && matches!(transition.timing, Timing::MassAction(_)) {
                weight *= combinations(&state.preconditions, &self.world.marking);
            } else if transition.shared {
                weight *= self.rate_factor(model, t);
            }
            let rate = Quantity::Rate.check(weight).at(transition, Field::Timing);
            let rate = rate.map_err(|failure| self.error(model, t, &[], failure))?;
            weight = if self.set_rate(t, rate) { 1.0 } else { 0.0 };
        }
        self.ranks.set(transition.rank, transition.leaf, weight);
        Ok(())
    }
}
