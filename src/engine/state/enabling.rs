//! Whether a binding is enabled, and how many times over.

use super::State;
use super::preconditions::{Preconditions, degree};
use crate::engine::index::Slot;
use crate::engine::model::Model;
use crate::engine::{RunError, TransitionIx};

impl State {
    pub(super) fn transition_degree(&self, model: &Model, t: TransitionIx) -> u64 {
        let (transition, state) = (&model.transitions[t], &self.transitions[t]);
        if transition.shared && state.running.len() as u64 >= transition.servers {
            return 0;
        }
        degree(&state.preconditions, &self.world.marking).min(transition.useful_degree())
    }

    /// Returns the enabling degree that the binding's own conditions allow, capped at `limit`, and
    /// the state-dependent preconditions that were evaluated for it.
    ///
    /// What reads the state is evaluated last, and only if all else holds, so `1 / tokens(P)` is
    /// safe beside an input arc from `P`.
    pub(super) fn binding_degree(
        &mut self,
        model: &Model,
        t: TransitionIx,
        slot: Slot,
        limit: u64,
    ) -> Result<(u64, Preconditions), RunError> {
        let transition = &model.transitions[t];
        let candidate = &self.transitions[t].candidates[slot];
        let marking = &self.world.marking;
        let steady = degree(&candidate.preconditions, marking).min(limit);
        if steady == 0 || !transition.conditions.reads_state {
            return Ok((steady, Preconditions::new()));
        }
        if candidate
            .preconditions
            .iter()
            .any(|pre| pre.support && marking.cells[pre.cell].ready == 0)
        {
            return Ok((0, Preconditions::new()));
        }
        let values = candidate.values.clone();
        self.evaluate(model, t, &values, |e| {
            if e.failing_conjunct(
                transition.conditions.stateless_conjuncts..transition.guard.len(),
            )?
            .is_some()
            {
                return Ok((0, Preconditions::new()));
            }
            let state_dependent = e.preconditions(&transition.conditions.state_dependent)?;
            Ok((degree(&state_dependent, &e.world.marking).min(steady), state_dependent))
        })
    }
}
