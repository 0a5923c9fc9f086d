//! What firing a binding would do to the marking, without doing it.

use super::marking::Entry;
use super::needs::{Need, Test, combinations, degree};
use super::quantity::Quantity;
use super::settle::LEAST_WEIGHT;
use super::{At, State};
use crate::engine::index::{CellId, Slot};
use crate::engine::model::{ArcModel, Load, Model};
use crate::engine::{Enabled, Offer, PlaceIx, RunError, Stopper, TransitionIx};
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
        self.facts.marking.clear(p, 0.0, &mut self.agenda);
        let place = &model.places[p];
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

    pub(in crate::engine) fn replace_promise(&mut self, p: PlaceIx, count: u64) {
        self.facts.marking.places[p].promised = count;
        self.facts.marking.touch(CellId::whole(p));
    }

    pub(in crate::engine) fn enabled(
        &mut self,
        model: &Model,
        every_priority: bool,
    ) -> Result<Vec<Enabled>, RunError> {
        let offers = self.offers(model, every_priority)?;
        offers.into_iter().map(|offer| self.work_out(model, offer)).collect()
    }

    pub(in crate::engine) fn offers(
        &mut self,
        model: &Model,
        every_priority: bool,
    ) -> Result<Vec<Offer>, RunError> {
        self.settle(model)?;
        self.touched.clear();
        self.interrupts.clear();
        let Some(first) = self.ranks.first() else { return Ok(Vec::new()) };
        let ranks = first..if every_priority { model.ranks.len() } else { first + 1 };
        let offer = |(t, slot, weight): (TransitionIx, Slot, f64)| Offer {
            transition: t,
            binding: self.transitions[t].candidates[slot].values.clone(),
            weight: if weight > LEAST_WEIGHT { weight } else { 0.0 },
            slot,
        };
        Ok(ranks.flat_map(|rank| self.contenders(model, rank)).map(offer).collect())
    }

    pub(in crate::engine) fn degree(
        &mut self,
        model: &Model,
        offer: &Offer,
    ) -> Result<u64, RunError> {
        let gate = degree(&self.transitions[offer.transition].gate, &self.facts.marking);
        Ok(self.examine(model, offer.transition, offer.slot, gate)?.0)
    }

    pub(in crate::engine) fn work_out(
        &mut self,
        model: &Model,
        offer: Offer,
    ) -> Result<Enabled, RunError> {
        let Offer { transition: t, binding, weight, slot } = offer;
        let gate = degree(&self.transitions[t].gate, &self.facts.marking);
        let (degree, shifting) = self.examine(model, t, slot, gate)?;
        let (state, marking) = (&self.transitions[t], &self.facts.marking);
        let needs = [&state.gate[..], &state.candidates[slot].needs, &shifting];
        let taken = |need: &Need| match need.test {
            Test::Tokens { take: take @ 1.., .. } => {
                Some((marking.cells[need.cell].place, marking.cells[need.cell].value.clone(), take))
            }
            _ => None,
        };
        let resets = model.transitions[t].arcs.iter().filter(|arc| arc.kind == ArcKind::Reset);
        Ok(Enabled {
            transition: t,
            binding,
            degree,
            combinations: needs.iter().map(|needs| combinations(needs, marking)).product(),
            weight,
            effect: Effect {
                taken: needs.into_iter().flatten().filter_map(taken).collect(),
                resets: resets.map(|arc| arc.place).collect(),
                put: self.foreseen_outputs(model, t, slot)?,
            },
        })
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

    pub(in crate::engine) fn stoppers(
        &mut self,
        model: &Model,
        t: TransitionIx,
        binding: &[Value],
    ) -> Result<Vec<Stopper>, RunError> {
        let arcs = model.transitions[t].indexed_arcs();
        let stopper = |(i, arc): (_, &ArcModel)| match arc.load {
            Load::Values(_) => self.evaluate(model, t, binding, |e| {
                e.load(i)?;
                Ok(Stopper::Only(e.batches.iter().map(|batch| batch.value.clone()).collect()))
            }),
            _ => Ok(Stopper::Any),
        };
        arcs.filter(|(_, arc)| arc.kind == ArcKind::Interrupt).map(stopper).collect()
    }
}
