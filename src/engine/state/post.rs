//! The tokens that pass between the threads of a `Team`, each of which runs some of the parts.

use slab::Slab;

use super::State;
use super::agenda::{Due, Seniority};
use super::firing::{Parcel, Parcels};
use super::marking::Entry;
use crate::engine::model::{Model, PlaceModel};
use crate::engine::{PlaceIx, RunError, TransitionIx};
use crate::lang::Value;
use crate::net::Field;

#[derive(Clone, Debug)]
pub struct Post {
    /// For each part, whether this thread runs it.
    pub owned: Vec<bool>,
    pub outbox: Vec<Letter>,
    inbox: Slab<Letter>,
}

/// Equal tokens for a place of another thread.
#[derive(Clone, Debug)]
pub struct Letter {
    pub place: PlaceIx,
    value: Value,
    pub count: u64,
    pub put_at: f64,
    ready_at: f64,
    /// Of the end of the `Hold` firing that puts them. Stamped tokens have been put already.
    pub ending: Option<Seniority>,
}

impl Letter {
    /// When it first makes a difference to its receiver.
    pub fn due(&self) -> f64 {
        if self.ending.is_some() { self.put_at } else { self.ready_at }
    }
}

impl Post {
    pub fn new(owned: Vec<bool>) -> Self {
        Self { owned, outbox: Vec::new(), inbox: Slab::new() }
    }
}

impl State {
    pub(super) fn owns(&self, place: &PlaceModel) -> bool {
        self.post.as_ref().is_none_or(|post| post.owned[place.part])
    }

    /// Moves the outputs that are for other threads to the outbox, as soon as the firing begins.
    pub(super) fn send(&mut self, model: &Model, t: TransitionIx, at: f64, outputs: &mut Parcels) {
        let Some(post) = &mut self.post else { return };
        let transition = &model.transitions[t];
        outputs.retain(|Parcel { arc, value, count, ready_at }| {
            let place = transition.arcs[*arc].place;
            let stays = post.owned[model.places[place].part];
            if !stays {
                let ending = (transition.holds())
                    .then(|| self.agenda.seniority(self.facts.now, transition.part));
                let (value, count, ready_at) = (std::mem::take(value), *count, *ready_at);
                post.outbox.push(Letter { place, value, count, put_at: at, ready_at, ending });
            }
            stays
        });
    }

    /// The letter must be due after now.
    pub(in crate::engine) fn receive(
        &mut self,
        model: &Model,
        letter: Letter,
    ) -> Result<(), RunError> {
        match (letter.ending, &mut self.post) {
            (Some(seniority), Some(post)) => {
                let time = letter.put_at;
                self.agenda.add(time, Due::Letter(post.inbox.insert(letter)), seniority);
                Ok(())
            }
            _ => self.unpack(model, &letter).and_then(|()| self.settle(model)),
        }
    }

    /// Its alarm has gone off.
    pub(super) fn open_letter(&mut self, model: &Model, key: usize) -> Result<(), RunError> {
        let letter = self.post.as_mut().map(|post| post.inbox.remove(key));
        letter.map_or(Ok(()), |letter| self.unpack(model, &letter))
    }

    fn unpack(&mut self, model: &Model, letter: &Letter) -> Result<(), RunError> {
        let &Letter { place, ref value, count, put_at, ready_at, .. } = letter;
        self.deliver(model, place, value, count, ready_at, Entry::Arrive).map_err(|fault| {
            RunError::new(model.places[place].site(Field::Whole), put_at, fault.to_string())
        })
    }

    /// Takes over the tokens and figures of the parts that another thread has run. The result can
    /// be read, but not run on.
    pub(in crate::engine) fn absorb(&mut self, model: &Model, other: &State) {
        for p in model.place_indices().filter(|&p| other.owns(&model.places[p])) {
            self.facts.marking.adopt(&other.facts.marking, p);
        }
        let owned = |t: &TransitionIx| {
            other.post.as_ref().is_some_and(|post| post.owned[model.transitions[*t].part])
        };
        for t in model.transition_indices().filter(owned) {
            let (own, theirs) = (&mut self.transitions[t], &other.transitions[t]);
            (own.firings, own.warm_up_firings) = (theirs.firings, theirs.warm_up_firings);
            own.busy = theirs.busy.clone();
            self.facts.last[t] = other.facts.last[t];
            for &(monitor, _) in &model.transitions[t].monitors {
                self.tallies[monitor].clone_from(&other.tallies[monitor]);
            }
        }
        self.steps += other.steps;
        self.facts.now = self.facts.now.max(other.facts.now);
    }
}
