//! The sets of bindings that a decisive predicate scores.

use std::fmt;

use super::setup::{find_place, find_transition};
use super::{Binding, Error, Value};
use crate::engine::{Contender, Model};
use crate::lang::World;

/// The most tokens that are listed one by one.
const MAX_LISTED_TOKENS: u64 = 5_000_000;

/// A conflict-free set of bindings to be scored, and the marking before any of them fires.
pub struct Proposal<'a> {
    model: &'a Model,
    world: &'a dyn World,
    members: Vec<Member>,
}

/// One binding of a [`Proposal`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Member {
    /// The transition and its variables.
    pub binding: Binding,
    /// The value of the transition's `weight` for this binding.
    pub weight: f64,
    /// When the binding can fire: now, or within the time margin.
    pub ready_at: f64,
}

impl<'a> Proposal<'a> {
    pub(super) fn new(model: &'a Model, members: &[&Contender], world: &'a dyn World) -> Self {
        let member = |contender: &&Contender| Member {
            binding: Binding::chosen(model, contender.transition, &contender.binding),
            weight: contender.weight,
            ready_at: contender.ready_at,
        };
        Self { model, world, members: members.iter().map(member).collect() }
    }

    /// The bindings of the set.
    pub fn members(&self) -> &[Member] {
        &self.members
    }

    /// When the last member can fire. Under a time margin that may be later than now, so a score
    /// can count the wait against the set.
    pub fn time(&self) -> f64 {
        self.world.time()
    }

    /// The number of tokens in a place, as `tokens(P)` returns it.
    pub fn tokens(&self, place_name: &str) -> Result<u64, Error> {
        Ok(self.world.tokens(find_place(self.model, place_name)?.get()))
    }

    /// The tokens in a place, as `marking(P)` lists them.
    pub fn marking(&self, place_name: &str) -> Result<Vec<Value>, Error> {
        let p = find_place(self.model, place_name)?;
        if self.world.tokens(p.get()) > MAX_LISTED_TOKENS {
            let message = format!("`{place_name}` has too many tokens to list; count them instead");
            return Err(Error::usage(message));
        }
        let (values, colour) = (self.world.marking(p.get()), self.model.places[p].colour.as_ref());
        Ok(values.iter().map(|value| self.model.declarations.export(value, colour)).collect())
    }

    /// When a transition last fired, or 0 before that, as `last(T)` returns it.
    pub fn last(&self, transition_name: &str) -> Result<f64, Error> {
        Ok(self.world.last(find_transition(self.model, transition_name)?.get()))
    }
}

impl fmt::Debug for Proposal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Proposal").field("members", &self.members).finish_non_exhaustive()
    }
}
