//! Updates simple transitions at once, without the worklists of `propagate`. Such a transition has
//! no timers and reads no state, so reviewing it has no side effect and may be done at any moment.

use super::marking::Marking;
use super::propagate::Worklist;
use super::sum_tree::Ranks;
use super::{State, TransitionState};
use crate::engine::TransitionIx;
use crate::engine::index::Slot;
use crate::engine::model::Model;

/// The pieces of the state that an update needs, borrowed separately so that the loops stay tight.
struct EagerUpdate<'a> {
    model: &'a Model,
    marking: &'a Marking,
    ranks: &'a mut Ranks,
    work: &'a mut Worklist,
}

impl State {
    /// Updates the watchers of the fast-path cells that changed, all of which update eagerly.
    #[inline(always)]
    pub(super) fn update_eagerly(&mut self, model: &Model) {
        if !self.world.marking.changed_fast.is_empty() {
            self.refresh_watchers(model);
        }
    }

    fn refresh_watchers(&mut self, model: &Model) {
        let (marking, transitions) = (&self.world.marking, &mut self.transitions[..]);
        let mut update =
            EagerUpdate { model, marking, ranks: &mut self.ranks, work: &mut self.work };
        for &id in marking.changed_fast.iter().rev() {
            let cell = &marking.cells[id];
            self.touched.push(cell.place);
            for watcher in &cell.watchers {
                #[cfg(test)]
                {
                    self.reviews += u64::from(watcher.slot.is_some());
                }
                let (t, state) = (watcher.transition, &mut transitions[watcher.transition.get()]);
                match watcher.slot {
                    Some(slot) if cell.ready < watcher.least.into() => {
                        update.withdraw(t, state, slot)
                    }
                    Some(slot) => update.refresh_binding(t, state, slot),
                    None => update.refresh_transition(t, state),
                }
            }
        }
        self.world.marking.changed_fast.clear();
    }

    /// Updates a binding after one of its firings has begun or ended.
    #[inline(always)]
    pub(super) fn recount_servers(&mut self, model: &Model, t: TransitionIx, slot: Slot) {
        let (transition, state) = (&model.transitions[t], &mut self.transitions[t]);
        if !(transition.updates_eagerly && state.candidates[slot].is_persistent == Some(true)) {
            self.queue_binding(t, slot);
        } else if transition.servers < u64::MAX {
            let (marking, ranks, work) = (&self.world.marking, &mut self.ranks, &mut self.work);
            EagerUpdate { model, marking, ranks, work }.refresh_binding(t, state, slot);
        }
    }
}

impl EagerUpdate<'_> {
    #[inline(always)]
    fn refresh_binding(&mut self, t: TransitionIx, state: &mut TransitionState, slot: Slot) {
        let candidate = &state.candidates[slot];
        if !candidate.preconditions.iter().all(|pre| pre.is_met(self.marking))
            || candidate.running >= candidate.servers
        {
            self.withdraw(t, state, slot);
        } else if !state.weights.contains(slot.get()) {
            match candidate.weight {
                Some(weight) => self.enter(t, state, slot, weight),
                // The first review evaluates the weight, which may fail.
                None => self.work.add_binding(t, state, slot),
            }
        }
    }

    #[inline(always)]
    fn withdraw(&mut self, t: TransitionIx, state: &mut TransitionState, slot: Slot) {
        if state.weights.contains(slot.get()) {
            self.enter(t, state, slot, 0.0);
        }
    }

    #[inline(always)]
    fn enter(&mut self, t: TransitionIx, state: &mut TransitionState, slot: Slot, weight: f64) {
        state.weights.set(slot.get(), weight);
        if state.transition_degree > 0 {
            let transition = &self.model.transitions[t];
            self.ranks.set(transition.rank, transition.leaf, state.weights.total());
        }
    }

    #[inline]
    fn refresh_transition(&mut self, t: TransitionIx, state: &mut TransitionState) {
        let degree = u64::from(state.preconditions.iter().all(|pre| pre.is_met(self.marking)));
        if std::mem::replace(&mut state.transition_degree, degree) != degree {
            let weight = if degree > 0 { state.weights.total() } else { 0.0 };
            let transition = &self.model.transitions[t];
            self.ranks.set(transition.rank, transition.leaf, weight);
        }
    }
}
