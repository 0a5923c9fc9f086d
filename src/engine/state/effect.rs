//! What firing a binding would do to the marking, without doing it.

use super::marking::Entry;
use super::needs::Test;
use super::quantity::Quantity;
use super::{At, State};
use crate::engine::index::{CellId, Slot};
use crate::engine::model::Model;
use crate::engine::{Enabled, PlaceIx, RunError, TransitionIx};
use crate::lang::{Expr, Value};
use crate::net::{ArcKind, Field, Queue};

/// Values are `Value::Unit` in a plain place.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Effect {
    /// From a queue, the foremost tokens of these values.
    pub taken: Vec<(PlaceIx, Value, u64)>,
    /// Emptied after the taking and before the putting.
    pub resets: Vec<PlaceIx>,
    /// In the order in which they join a queue.
    pub put: Vec<(PlaceIx, Value, u64)>,
}

impl State {
    pub(in crate::engine) fn replace_tokens<'v>(
        &mut self,
        model: &Model,
        p: PlaceIx,
        mut tokens: impl DoubleEndedIterator<Item = (&'v Value, u64)>,
    ) -> Result<(), RunError> {
        let (place, marking) = (&model.places[p], &mut self.facts.marking);
        if place.colour.is_some() {
            marking.clear(p, 0.0, &mut self.agenda);
        } else {
            marking.take(model, CellId::whole(p), marking.places[p].level.count, 0.0);
        }
        while let Some((value, count)) =
            if place.queue == Queue::Lifo { tokens.next_back() } else { tokens.next() }
        {
            if count > 0 {
                let put = self.deliver(model, p, value, count, 0.0, Entry::Arrive);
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
        self.settle(model)?;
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
        let (_, shifting) = self.examine(model, t, slot, 1)?;
        let state = &self.transitions[t];
        let mut taken = Vec::new();
        for need in state.gate.iter().chain(&state.candidates[slot].needs).chain(&shifting) {
            if let Test::Tokens { take: count @ 1.., .. } = need.test {
                let cell = &self.facts.marking.cells[need.cell];
                taken.push((cell.place, cell.value.clone(), count));
            }
        }
        let resets = model.transitions[t].arcs.iter().filter(|arc| arc.kind == ArcKind::Reset);
        let resets = resets.map(|arc| arc.place).collect();
        Ok(Effect { taken, resets, put: self.foreseen_outputs(model, t, slot)? })
    }

    pub(super) fn foreseen_outputs(
        &mut self,
        model: &Model,
        t: TransitionIx,
        slot: Slot,
    ) -> Result<Vec<(PlaceIx, Value, u64)>, RunError> {
        let values = self.act(model, t, slot)?;
        let parcels = self.evaluate(model, t, &values, |e| e.parcels(0.0))?;
        let arcs = &model.transitions[t].arcs;
        Ok(parcels
            .into_iter()
            .map(|parcel| (arcs[parcel.arc].place, parcel.value, parcel.count))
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
                self.act(model, t, slot)?
            }
            _ => binding.into(),
        };
        self.evaluate(model, t, &values, |e| {
            quantity.of(expr, &mut e.env()).at(e.transition, Field::Timing)
        })
    }
}
