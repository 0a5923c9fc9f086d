//! Computes what a firing would do to the marking, without making it.

use super::marking::Insertion;
use super::preconditions::Test;
use super::quantity::Quantity;
use super::{At, State};
use crate::engine::index::{CellId, Slot};
use crate::engine::model::Model;
use crate::engine::{Enabled, PlaceIx, RunError, TransitionIx};
use crate::lang::{Expr, Value};
use crate::net::{ArcKind, Field, Queue};

/// The tokens that a firing moves. Values are `Value::Unit` in a plain place.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Effect {
    /// The tokens taken. From a queue they are the foremost ones of these values.
    pub taken: Vec<(PlaceIx, Value, u64)>,
    /// The places that are emptied, after the taking and before the putting.
    pub resets: Vec<PlaceIx>,
    /// The tokens put, in the order in which they join a queue.
    pub put: Vec<(PlaceIx, Value, u64)>,
}

impl State {
    pub(in crate::engine) fn replace_tokens<'v>(
        &mut self,
        model: &Model,
        p: PlaceIx,
        mut tokens: impl DoubleEndedIterator<Item = (&'v Value, u64)>,
    ) -> Result<(), RunError> {
        let (place, marking) = (&model.places[p], &mut self.world.marking);
        if place.colour.is_some() {
            marking.clear(p, 0.0, &mut self.event_queue);
        } else {
            marking.take(model, CellId::whole(p), marking.places[p].occupancy.count, 0.0);
        }
        while let Some((value, count)) =
            if place.queue == Queue::Lifo { tokens.next_back() } else { tokens.next() }
        {
            if count > 0 {
                let put = self.deliver(model, p, value, count, 0.0, Insertion::Arrival);
                put.map_err(|fault| {
                    RunError::new(place.site(Field::Whole), 0.0, fault.to_string())
                })?;
            }
        }
        Ok(())
    }

    pub(in crate::engine) fn enabled(
        &mut self,
        model: &Model,
        every_priority: bool,
    ) -> Result<Vec<Enabled>, RunError> {
        self.propagate(model)?;
        self.touched.clear();
        self.interrupts.clear();
        let Some(first) = self.ranks.first() else { return Ok(Vec::new()) };
        let ranks = first..if every_priority { model.ranks.len() } else { first + 1 };
        let contenders: Vec<_> = ranks.flat_map(|rank| self.contenders(model, rank)).collect();
        let mut enabled = Vec::with_capacity(contenders.len());
        for (t, slot, _) in contenders {
            let binding = self.transitions[t].candidates[slot].values.clone();
            enabled.push(Enabled { transition: t, binding, effect: self.effect(model, t, slot)? });
        }
        Ok(enabled)
    }

    fn effect(&mut self, model: &Model, t: TransitionIx, slot: Slot) -> Result<Effect, RunError> {
        let (_, state_dependent) = self.binding_degree(model, t, slot, 1)?;
        let state = &self.transitions[t];
        let mut taken = Vec::new();
        for pre in state.preconditions_of(slot).chain(&state_dependent) {
            if let Test::Tokens { take: count @ 1.., .. } = pre.test {
                let cell = &self.world.marking.cells[pre.cell];
                taken.push((cell.place, cell.value.clone(), count));
            }
        }
        let resets = model.transitions[t].arcs.iter().filter(|arc| arc.kind == ArcKind::Reset);
        let resets = resets.map(|arc| arc.place).collect();
        Ok(Effect { taken, resets, put: self.planned_outputs(model, t, slot)? })
    }

    pub(super) fn planned_outputs(
        &mut self,
        model: &Model,
        t: TransitionIx,
        slot: Slot,
    ) -> Result<Vec<(PlaceIx, Value, u64)>, RunError> {
        let values = self.run_action(model, t, slot)?;
        let token_list = self.evaluate(model, t, &values, |e| e.evaluate_outputs(0.0))?;
        let arcs = &model.transitions[t].arcs;
        Ok(token_list
            .into_iter()
            .map(|moved| (arcs[moved.arc].place, moved.value, moved.count))
            .collect())
    }

    pub(in crate::engine) fn quantity(
        &mut self,
        model: &Model,
        quantity: Quantity,
        (t, binding): (TransitionIx, &[Value]),
        expr: &Expr,
    ) -> Result<f64, RunError> {
        let values = match self.transitions[t].slot_of(binding) {
            Some(slot) if model.transitions[t].needs_action_for(expr) => {
                self.run_action(model, t, slot)?
            }
            _ => binding.into(),
        };
        self.evaluate(model, t, &values, |e| {
            quantity.of(expr, &mut e.env()).at(e.transition, Field::Timing)
        })
    }
}
