//! Servers that all bindings of a transition share.
//!
//! A `Hold` stops starting firings while they are all busy. A `Rate` divides them among its
//! bindings, which is processor sharing. A race gives each free one to a waiting binding.

use std::collections::BTreeMap;

use super::State;
use super::preconditions::{Precondition, Test, degree};
use super::quantity::Quantity;
use super::sum_tree::SumTree;
use crate::engine::index::{ArcIx, CellId, Slot};
use crate::engine::model::{Model, TransitionModel};
use crate::engine::{PlaceIx, RunError, TransitionIx};
use crate::net::ArcKind;

#[derive(Clone, Debug, Default)]
pub struct Sharing {
    /// For a rate, by slot: how many servers each binding could keep busy.
    demands: Vec<u64>,
    total_demand: u128,
    /// For a race, by slot: the weight of each binding that could run one more timer.
    waiting: SumTree,
    /// For a race: the binding of each running timer, by serial number and so oldest first.
    pub timers: BTreeMap<u64, Slot>,
}

/// How many servers a binding of this enabling degree could keep busy.
fn demand(transition: &TransitionModel, degree: u64) -> u64 {
    if degree == u64::MAX { transition.servers } else { degree }
}

/// The fraction of its demand that each binding gets, if `limit` servers can work at once.
fn served_fraction(total_demand: u128, limit: u64) -> f64 {
    if total_demand <= limit.into() { 1.0 } else { limit as f64 / total_demand as f64 }
}

/// The arcs that need a fixed number of coloured tokens, with their places and those numbers.
fn coloured_inputs(transition: &TransitionModel) -> impl Iterator<Item = (ArcIx, PlaceIx, u64)> {
    transition.indexed_arcs().filter_map(|(index, arc)| {
        let needs_tokens = matches!(arc.kind, ArcKind::Input | ArcKind::Read);
        let size = arc.fixed_size()?;
        (needs_tokens && arc.inscription.names_values() && size > 0)
            .then_some((index, arc.place, size))
    })
}

/// Preconditions that are always met. They only subscribe the transition to the counts of
/// `joint_degree`.
pub fn subscriptions(transition: &TransitionModel) -> impl Iterator<Item = Precondition> {
    coloured_inputs(transition).map(|(arc, place, _)| {
        Precondition::new(CellId::whole(place), arc, Test::Tokens { take: 0, read: 0 })
    })
}

impl State {
    /// How many firings of any bindings the input places have tokens for. Bindings may compete for
    /// one token, so their degrees can add up to more.
    fn joint_degree(&self, model: &Model, t: TransitionIx) -> u64 {
        let marking = &self.world.marking;
        coloured_inputs(&model.transitions[t])
            .map(|(_, place, size)| marking.places[place].occupancy.count / size)
            .fold(degree(&self.transitions[t].preconditions, marking), u64::min)
    }

    /// How many of the transition's servers can work at once.
    fn server_limit(&self, model: &Model, t: TransitionIx) -> u64 {
        self.joint_degree(model, t).min(model.transitions[t].servers)
    }

    fn sharing(&mut self, t: TransitionIx) -> &mut Sharing {
        self.transitions[t].sharing.get_or_insert_default()
    }

    /// Notes the enabling degree of a binding of a shared rate, and returns its demand.
    pub(super) fn set_demand(
        &mut self,
        model: &Model,
        t: TransitionIx,
        slot: Slot,
        degree: u64,
    ) -> u64 {
        let new = demand(&model.transitions[t], degree);
        let sharing = self.sharing(t);
        if sharing.demands.len() <= slot.get() {
            sharing.demands.resize(slot.get() + 1, 0);
        }
        let old = std::mem::replace(&mut sharing.demands[slot.get()], new);
        sharing.total_demand = sharing.total_demand + u128::from(new) - u128::from(old);
        new
    }

    /// The factor by which sharing scales the rates of the transition's bindings.
    pub(super) fn rate_factor(&mut self, model: &Model, t: TransitionIx) -> f64 {
        let limit = self.server_limit(model, t);
        served_fraction(self.sharing(t).total_demand, limit)
    }

    /// Notes whether a binding of a shared race is enabled more times over than it has timers.
    pub(super) fn set_waiting(
        &mut self,
        model: &Model,
        t: TransitionIx,
        slot: Slot,
        degree: u64,
    ) -> Result<(), RunError> {
        let running = self.transitions[t].candidates[slot].timers.len() as u64;
        let weight = if degree > running {
            self.weight_of(
                model,
                t,
                slot,
                Quantity::Weight,
                model.transitions[t].weight.as_ref(),
                1.0,
            )?
        } else {
            0.0
        };
        self.sharing(t).waiting.set(slot.get(), weight);
        Ok(())
    }

    /// Drops the newest timer of a shared race if it has too many, and returns that binding.
    pub(super) fn drop_excess_timer(
        &mut self,
        model: &Model,
        t: TransitionIx,
        intermediate: bool,
    ) -> Option<Slot> {
        let limit = self.server_limit(model, t);
        let timers = &self.sharing(t).timers;
        if timers.len() as u64 <= limit {
            return None;
        }
        let slot = *timers.values().next_back()?;
        let keep = self.transitions[t].candidates[slot].timers.len() as u64 - 1;
        self.trim_timers(model, t, slot, keep, intermediate);
        Some(slot)
    }

    /// Gives the free servers of a shared race to waiting bindings, at random by weight.
    pub(super) fn assign_timers(&mut self, model: &Model, t: TransitionIx) -> Result<(), RunError> {
        while let Some(slot) = self.drop_excess_timer(model, t, false) {
            self.review_binding(model, t, slot)?;
        }
        let limit = self.server_limit(model, t);
        loop {
            let state = &mut self.transitions[t];
            let sharing = state.sharing.get_or_insert_default();
            if sharing.timers.len() as u64 >= limit || sharing.waiting.total() == 0.0 {
                return Ok(());
            }
            let slot = Slot::new(sharing.waiting.draw(&mut state.random));
            let wanted = state.candidates[slot].timers.len() as u64 + 1;
            self.start_timers(model, t, slot, wanted)?;
            self.review_binding(model, t, slot)?;
        }
    }
}
