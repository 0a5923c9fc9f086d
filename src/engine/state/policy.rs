//! The conflict policies: which of the bindings that can fire now does so.

use super::preconditions::Test;
use super::{State, SumTree};
use crate::engine::index::Slot;
use crate::engine::model::{ConflictPolicy, Model};
use crate::engine::{RunError, TransitionIx};

/// A binding to fire, and the timer it spends if that is not simply the oldest due.
pub type Turn = (TransitionIx, Slot, Option<u64>);

impl State {
    /// Chooses the next firing, or returns `None` if nothing fires before the clock moves.
    #[inline]
    pub(in crate::engine) fn next_turn(&mut self, model: &Model) -> Result<Option<Turn>, RunError> {
        if !self.commitments.is_empty()
            && let Some(turn) = self.next_commitment(model)?
        {
            return Ok(Some(turn));
        }
        let Some(rank) = self.ranks.first() else {
            self.kept_waiting.clear();
            return Ok(None);
        };
        match &model.policy {
            ConflictPolicy::Supervisor { .. } => self.supervise(model),
            ConflictPolicy::OldestFirst if !self.has_pool_due(model, rank) => {
                self.oldest(model, rank).map(Some)
            }
            _ => Ok(Some(self.draw(model, rank))),
        }
    }

    /// Draws a binding of the rank at random, by weight.
    #[inline]
    pub(super) fn draw(&mut self, model: &Model, rank: usize) -> Turn {
        let (weights, leaves) = (&self.ranks.trees[rank], &model.ranks[rank]);
        let t = match &mut self.conflict_rngs[..] {
            [only] => leaves[weights.draw(only)],
            conflict_rngs => {
                let first = &model.transitions[leaves[weights.draw(&mut self.partition_rng)]];
                leaves[weights.draw_in_block(
                    first.leaf,
                    first.block_bits,
                    &mut conflict_rngs[first.part.get()],
                )]
            }
        };
        let state = &mut self.transitions[t];
        (t, Slot::new(state.weights.draw(&mut state.random)), None)
    }

    /// The transition that fires next at this instant, where that can be told cheaply.
    pub(in crate::engine) fn peek_transition(&self, model: &Model) -> Option<TransitionIx> {
        if let Some((t, ..)) = self.commitments.front() {
            return Some(*t);
        }
        let rank = self.ranks.first()?;
        let weights = &self.ranks.trees[rank];
        let drawn = match model.policy {
            ConflictPolicy::Random => true,
            // It may choose to wait.
            ConflictPolicy::Supervisor { .. } => self.has_pool_due(model, rank),
            _ => weights.positive_indices().nth(1).is_none(),
        };
        let leaves = &model.ranks[rank];
        let first = &model.transitions[leaves[weights.draw(&mut self.partition_rng.clone())]];
        let conflict_rng = &mut self.conflict_rngs[first.part].clone();
        drawn.then(|| leaves[weights.draw_in_block(first.leaf, first.block_bits, conflict_rng)])
    }

    /// The bindings of a rank that can fire now, with their weights.
    pub(super) fn contenders(
        &self,
        model: &Model,
        rank: usize,
    ) -> impl Iterator<Item = (TransitionIx, Slot, f64)> {
        self.ranks.trees[rank].positive_indices().flat_map(move |leaf| {
            let t = model.ranks[rank][leaf];
            let weights = &self.transitions[t].weights;
            weights.positive_indices().map(move |slot| (t, Slot::new(slot), weights.weight(slot)))
        })
    }

    /// Whether an exponential timer of the rank has run out. It does so alone and its rates decide
    /// the binding, so there is no conflict.
    pub(in crate::engine) fn has_pool_due(&self, model: &Model, rank: usize) -> bool {
        self.ranks.trees[rank]
            .positive_indices()
            .any(|leaf| model.transitions[model.ranks[rank][leaf]].is_pooled())
    }

    /// The first committed binding that is still enabled.
    pub(super) fn next_commitment(&mut self, model: &Model) -> Result<Option<Turn>, RunError> {
        while let Some((t, binding, timer)) = self.commitments.pop_front() {
            let Some(slot) = self.transitions[t].slot_of(&binding) else { continue };
            let state = &self.transitions[t];
            let has_turn = match timer {
                Some(serial) => state.candidates[slot].timers.contains_key(&serial),
                None => state.weights.weight(slot.get()) > 0.0,
            };
            if has_turn && self.binding_degree(model, t, slot, state.transition_degree)?.0 > 0 {
                return Ok(Some((t, slot, timer)));
            }
        }
        Ok(None)
    }

    /// The binding whose oldest token has been ready longest. Ties are decided by the next oldest,
    /// and so on, and finally by the weights.
    fn oldest(&mut self, model: &Model, rank: usize) -> Result<Turn, RunError> {
        let (mut best, mut tied) = (Vec::new(), Vec::new());
        for (t, slot, weight) in self.contenders(model, rank).collect::<Vec<_>>() {
            let (_, state_dependent) = self.binding_degree(model, t, slot, 1)?;
            let state = &self.transitions[t];
            let preconditions = state.preconditions_of(slot).chain(&state_dependent);
            let taken =
                preconditions.filter(|pre| matches!(pre.test, Test::Tokens { take: 1.., .. }));
            let mut times: Vec<_> =
                taken.filter_map(|pre| self.world.marking.ready_since(pre.cell)).collect();
            times.sort_by(f64::total_cmp);
            times.push(f64::INFINITY);
            if tied.is_empty() || times < best {
                best = times;
                tied.clear();
            } else if times > best {
                continue;
            }
            tied.push((t, slot, weight));
        }
        let mut weights = SumTree::default();
        tied.iter().enumerate().for_each(|(leaf, (.., weight))| weights.set(leaf, *weight));
        let (t, slot, _) = tied[weights.draw(&mut self.conflict_rngs[0])];
        Ok((t, slot, None))
    }
}
