//! Keeps *prompt* transitions up to date without the worklists of `settle`. Such a transition has no
//! timers and reads no state, so looking at it has no side effect and may be done at any moment.

use super::State;
use crate::engine::TransitionIx;
use crate::engine::index::Slot;
use crate::engine::model::Model;

impl State {
    /// Looks at the watchers of the calm cells that changed, all of which are prompt.
    #[inline]
    pub(super) fn refresh_stirred(&mut self, model: &Model) {
        while let Some(id) = self.facts.marking.stirred.pop() {
            let cell = &self.facts.marking.cells[id];
            self.touched.push(cell.place);
            for w in 0..cell.watchers.len() {
                let watcher = self.facts.marking.cells[id].watchers[w];
                match watcher.slot {
                    Some(slot) => self.refresh(model, watcher.transition, slot),
                    None => self.refresh_gate(model, watcher.transition),
                }
            }
        }
    }

    /// After a firing of the binding has begun or ended.
    #[inline]
    pub(super) fn recount_servers(&mut self, model: &Model, t: TransitionIx, slot: Slot) {
        let transition = &model.transitions[t];
        if !(transition.is_prompt && self.transitions[t].candidates[slot].lasts == Some(true)) {
            self.queue_binding(t, slot);
        } else if transition.servers < u64::MAX {
            self.refresh(model, t, slot);
        }
    }

    #[inline(always)]
    fn refresh(&mut self, model: &Model, t: TransitionIx, slot: Slot) {
        #[cfg(test)]
        {
            self.reviews += 1;
        }
        let (marking, state) = (&self.facts.marking, &mut self.transitions[t]);
        let candidate = &mut state.candidates[slot];
        let can_fire = candidate.needs.iter().fold(true, |all, need| all & need.is_met(marking))
            & (candidate.running < candidate.servers);
        if can_fire == candidate.is_entered {
            return;
        }
        // The first look works out the weight, which may fail.
        let Some(weight) = candidate.weight else { return self.queue_binding(t, slot) };
        candidate.is_entered = can_fire;
        state.lottery.set(slot.get(), if can_fire { weight } else { 0.0 });
        if state.gate_degree > 0 {
            let transition = &model.transitions[t];
            self.ranks.set(transition.rank, transition.seat, state.lottery.total());
        }
    }

    #[inline]
    fn refresh_gate(&mut self, model: &Model, t: TransitionIx) {
        let (marking, state) = (&self.facts.marking, &mut self.transitions[t]);
        let degree = u64::from(state.gate.iter().all(|need| need.is_met(marking)));
        if std::mem::replace(&mut state.gate_degree, degree) != degree {
            let weight = if degree > 0 { state.lottery.total() } else { 0.0 };
            self.ranks.set(model.transitions[t].rank, model.transitions[t].seat, weight);
        }
    }
}
