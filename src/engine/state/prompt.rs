//! Keeps *prompt* transitions up to date without the worklists of `settle`. Such a transition has no
//! timers and reads no state, so looking at it has no side effect and may be done at any moment.

use super::lottery::Ranks;
use super::marking::Marking;
use super::settle::Worklist;
use super::{State, TransitionState};
use crate::engine::TransitionIx;
use crate::engine::index::Slot;
use crate::engine::model::Model;

/// The pieces of the state that a look needs, borrowed apart so that the loops stay tight.
struct Look<'a> {
    model: &'a Model,
    marking: &'a Marking,
    ranks: &'a mut Ranks,
    work: &'a mut Worklist,
}

impl State {
    /// Looks at the watchers of the calm cells that changed, all of which are prompt.
    #[inline(always)]
    pub(super) fn refresh_stirred(&mut self, model: &Model) {
        if !self.facts.marking.stirred.is_empty() {
            self.refresh_watchers(model);
        }
    }

    fn refresh_watchers(&mut self, model: &Model) {
        let (marking, transitions) = (&self.facts.marking, &mut self.transitions[..]);
        let mut look = Look { model, marking, ranks: &mut self.ranks, work: &mut self.work };
        for &id in marking.stirred.iter().rev() {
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
                        look.withdraw(t, state, slot)
                    }
                    Some(slot) => look.at_binding(t, state, slot),
                    None => look.at_gate(t, state),
                }
            }
        }
        self.facts.marking.stirred.clear();
    }

    /// After a firing of the binding has begun or ended.
    #[inline(always)]
    pub(super) fn recount_servers(&mut self, model: &Model, t: TransitionIx, slot: Slot) {
        let (transition, state) = (&model.transitions[t], &mut self.transitions[t]);
        if !(transition.is_prompt && state.candidates[slot].lasts == Some(true)) {
            self.queue_binding(t, slot);
        } else if transition.servers < u64::MAX {
            let (marking, ranks, work) = (&self.facts.marking, &mut self.ranks, &mut self.work);
            Look { model, marking, ranks, work }.at_binding(t, state, slot);
        }
    }
}

impl Look<'_> {
    #[inline(always)]
    fn at_binding(&mut self, t: TransitionIx, state: &mut TransitionState, slot: Slot) {
        let candidate = &state.candidates[slot];
        if !candidate.needs.iter().all(|need| need.is_met(self.marking))
            || candidate.running >= candidate.servers
        {
            self.withdraw(t, state, slot);
        } else if !state.lottery.holds(slot.get()) {
            match candidate.weight {
                Some(weight) => self.enter(t, state, slot, weight),
                // The first look works out the weight, which may fail.
                None => self.work.add_binding(t, state, slot),
            }
        }
    }

    #[inline(always)]
    fn withdraw(&mut self, t: TransitionIx, state: &mut TransitionState, slot: Slot) {
        if state.lottery.holds(slot.get()) {
            self.enter(t, state, slot, 0.0);
        }
    }

    #[inline(always)]
    fn enter(&mut self, t: TransitionIx, state: &mut TransitionState, slot: Slot, weight: f64) {
        state.lottery.set(slot.get(), weight);
        if state.gate_degree > 0 {
            let transition = &self.model.transitions[t];
            self.ranks.set(transition.rank, transition.seat, state.lottery.total());
        }
    }

    #[inline]
    fn at_gate(&mut self, t: TransitionIx, state: &mut TransitionState) {
        let degree = u64::from(state.gate.iter().all(|need| need.is_met(self.marking)));
        if std::mem::replace(&mut state.gate_degree, degree) != degree {
            let weight = if degree > 0 { state.lottery.total() } else { 0.0 };
            let transition = &self.model.transitions[t];
            self.ranks.set(transition.rank, transition.seat, weight);
        }
    }
}
