//! The tokens that pass between the threads of a `ParallelRun`, each of which runs some partitions.

use slab::Slab;

use super::State;
use super::event_queue::{QueuedEvent, TieBreak};
use super::firing::{ArcTokenList, ArcTokens};
use super::marking::Insertion;
use crate::engine::model::{Model, PlaceModel};
use crate::engine::{PlaceIx, RunError, TransitionIx};
use crate::lang::Value;
use crate::net::Field;

#[derive(Clone, Debug)]
pub struct Mailbox {
    /// For each part, whether this thread runs it.
    pub owned: Vec<bool>,
    pub outbox: Vec<TokenMessage>,
    inbox: Slab<TokenMessage>,
}

/// Equal tokens for a place of another thread.
#[derive(Clone, Debug)]
pub struct TokenMessage {
    pub place: PlaceIx,
    value: Value,
    pub count: u64,
    pub put_at: f64,
    ready_at: f64,
    /// The tie-break of the `Hold` firing whose end puts them. It is `None` for stamped tokens,
    /// which have been put already.
    pub ending: Option<TieBreak>,
}

impl TokenMessage {
    /// The time at which the message first makes a difference to its receiver.
    pub fn due(&self) -> f64 {
        if self.ending.is_some() { self.put_at } else { self.ready_at }
    }
}

impl Mailbox {
    pub fn new(owned: Vec<bool>) -> Self {
        Self { owned, outbox: Vec::new(), inbox: Slab::new() }
    }
}

impl State {
    pub(super) fn owns(&self, place: &PlaceModel) -> bool {
        self.mailbox.as_ref().is_none_or(|mailbox| mailbox.owned[place.part])
    }

    /// Moves the outputs that are for other threads to the outbox, as soon as the firing begins.
    pub(super) fn send(
        &mut self,
        model: &Model,
        t: TransitionIx,
        at: f64,
        outputs: &mut ArcTokenList,
    ) {
        let Some(mailbox) = &mut self.mailbox else { return };
        let transition = &model.transitions[t];
        outputs.retain(|ArcTokens { arc, value, count, ready_at }| {
            let place = transition.arcs[*arc].place;
            let stays = mailbox.owned[model.places[place].part];
            if !stays {
                let ending = (transition.holds())
                    .then(|| self.event_queue.tie_break(self.world.now, transition.part));
                let (value, count, ready_at) = (std::mem::take(value), *count, *ready_at);
                mailbox.outbox.push(TokenMessage {
                    place,
                    value,
                    count,
                    put_at: at,
                    ready_at,
                    ending,
                });
            }
            stays
        });
    }

    /// Accepts a message, which must be due later than now.
    pub(in crate::engine) fn receive(
        &mut self,
        model: &Model,
        message: TokenMessage,
    ) -> Result<(), RunError> {
        match (message.ending, &mut self.mailbox) {
            (Some(tie_break), Some(mailbox)) => {
                let time = message.put_at;
                self.event_queue.add(
                    time,
                    QueuedEvent::TokenMessage(mailbox.inbox.insert(message)),
                    tie_break,
                );
                Ok(())
            }
            _ => self.deliver_message(model, &message).and_then(|()| self.propagate(model)),
        }
    }

    /// Puts the tokens of a message whose event has come.
    pub(super) fn deliver_from_inbox(&mut self, model: &Model, key: usize) -> Result<(), RunError> {
        let message = self.mailbox.as_mut().map(|mailbox| mailbox.inbox.remove(key));
        message.map_or(Ok(()), |message| self.deliver_message(model, &message))
    }

    fn deliver_message(&mut self, model: &Model, message: &TokenMessage) -> Result<(), RunError> {
        let &TokenMessage { place, ref value, count, put_at, ready_at, .. } = message;
        self.deliver(model, place, value, count, ready_at, Insertion::Arrival).map_err(|fault| {
            RunError::new(model.places[place].site(Field::Whole), put_at, fault.to_string())
        })
    }

    /// Takes over the tokens and statistics of the partitions that another thread has run. The
    /// result can be read, but not run further.
    pub(in crate::engine) fn absorb(&mut self, model: &Model, other: &State) {
        for p in model.place_indices().filter(|&p| other.owns(&model.places[p])) {
            self.world.marking.adopt(&other.world.marking, p);
        }
        let owned = |t: &TransitionIx| {
            other.mailbox.as_ref().is_some_and(|mailbox| mailbox.owned[model.transitions[*t].part])
        };
        for t in model.transition_indices().filter(owned) {
            let (own, theirs) = (&mut self.transitions[t], &other.transitions[t]);
            (own.firings, own.warm_up_firings) = (theirs.firings, theirs.warm_up_firings);
            own.busy = theirs.busy.clone();
            self.world.last[t] = other.world.last[t];
            for &(monitor, _) in &model.transitions[t].monitors {
                self.tallies[monitor].clone_from(&other.tallies[monitor]);
            }
        }
        self.steps += other.steps;
        self.world.now = self.world.now.max(other.world.now);
    }
}
