//! Whether a binding is enabled, and how many times over.

use super::State;
use super::needs::{Needs, degree};
use crate::engine::index::Slot;
use crate::engine::model::Model;
use crate::engine::{RunError, TransitionIx};

impl State {
    pub(super) fn gate_degree(&self, model: &Model, t: TransitionIx) -> u64 {
        let (transition, state) = (&model.transitions[t], &self.transitions[t]);
        if transition.shared && state.running.len() as u64 >= transition.servers {
            return 0;
        }
        degree(&state.gate, &self.facts.marking).min(transition.useful_degree())
    }

    /// The enabling degree as far as the binding's own conditions go, cut at `limit`, together with
    /// the needs that had to be worked out afresh.
    ///
    /// What reads the state is evaluated last, and only if all else holds, so `1 / tokens(P)` is
    /// safe beside an input arc from `P`.
    pub(super) fn examine(
        &mut self,
        model: &Model,
        t: TransitionIx,
        slot: Slot,
        limit: u64,
    ) -> Result<(u64, Needs), RunError> {
        let transition = &model.transitions[t];
        let candidate = &self.transitions[t].candidates[slot];
        let marking = &self.facts.marking;
        let steady = degree(&candidate.needs, marking).min(limit);
        if steady == 0 || !transition.conditions.reads_state {
            return Ok((steady, Needs::new()));
        }
        if candidate.needs.iter().any(|need| need.support && marking.cells[need.cell].ready == 0) {
            return Ok((0, Needs::new()));
        }
        let values = candidate.values.clone();
        self.evaluate(model, t, &values, |e| {
            if e.failing_conjunct(transition.conditions.steady_guard..transition.guard.len())?
                .is_some()
            {
                return Ok((0, Needs::new()));
            }
            let shifting = e.needs(&transition.conditions.shifting)?;
            Ok((degree(&shifting, &e.facts.marking).min(steady), shifting))
        })
    }
}
