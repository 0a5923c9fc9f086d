//! Bindings, tokens and events, by name and as plain data.

use super::{Error, Value};
use crate::engine::{self, Model, PlaceIx, Transfer, TransitionIx};
use crate::lang::{self, Variable};

/// A transition with values for its variables.
#[derive(Clone, Debug, PartialEq)]
pub struct Binding {
    transition: String,
    values: Vec<(String, Value)>,
}

impl Binding {
    /// The transition's name.
    pub fn transition(&self) -> &str {
        &self.transition
    }

    /// The value of a variable. Those that an action computes have one only in an [`Event`].
    pub fn get(&self, variable: &str) -> Result<&Value, Error> {
        let found = self.values().find(|(name, _)| *name == variable).map(|(_, value)| value);
        found.ok_or_else(|| {
            let what = format!("variable of {}", self.transition);
            Error::missing(&what, variable, self.values().map(|(name, _)| name))
        })
    }

    /// Each variable's name and value.
    pub fn values(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.values.iter().map(|(name, value)| (name.as_str(), value))
    }

    /// A binding before its firing, which lacks the variables that the action computes.
    pub(super) fn chosen(model: &Model, t: TransitionIx, values: &[lang::Value]) -> Self {
        let variables = model.transitions[t].chosen_variables();
        Self::new(model, t, variables.map(|(i, variable)| (variable, &values[i])))
    }

    fn new<'a>(
        model: &Model,
        t: TransitionIx,
        values: impl Iterator<Item = (&'a Variable, &'a lang::Value)>,
    ) -> Self {
        let values = values.map(|(Variable { name, colour }, value)| {
            (name.clone(), model.declarations.export(value, Some(colour)))
        });
        Self { transition: model.transitions[t].name.clone(), values: values.collect() }
    }
}

/// Equal tokens in a place, or on their way into or out of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tokens {
    /// The place's name.
    pub place: String,
    /// The tokens' colour; [`Value::Unit`] in a plain place.
    pub value: Value,
    /// The number of tokens.
    pub count: u64,
    /// When the tokens can be taken, if that is still to come.
    pub ready_at: Option<f64>,
}

impl Tokens {
    pub(super) fn new(
        model: &Model,
        p: PlaceIx,
        value: &lang::Value,
        count: u64,
        ready_at: Option<f64>,
    ) -> Self {
        let place = &model.places[p];
        let value = model.declarations.export(value, place.colour.as_ref());
        Self { place: place.name.clone(), value, count, ready_at }
    }
}

/// A firing, or the start or end of one that takes time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// The time of the event.
    pub time: f64,
    /// The kind of the event.
    pub kind: EventKind,
    /// The transition and its variables.
    pub binding: Binding,
    /// The tokens that left their places.
    pub taken: Vec<Tokens>,
    /// The tokens that reached places.
    pub put: Vec<Tokens>,
}

/// What an [`Event`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EventKind {
    /// A firing took its inputs and put its outputs in one go.
    Fired,
    /// A `Hold` firing took its inputs.
    Started,
    /// A `Hold` firing put its outputs.
    Ended,
    /// A `Hold` firing was stopped, and gave its inputs back.
    Interrupted,
}

impl Event {
    pub(super) fn new(model: &Model, event: &engine::Event) -> Self {
        let tokens = |moved: &Transfer| {
            let ready_at = (moved.ready_at > event.time).then_some(moved.ready_at);
            Tokens::new(model, moved.place, &moved.value, moved.count, ready_at)
        };
        let values = model.transitions[event.transition].variables.iter().zip(&event.binding);
        Self {
            time: event.time,
            kind: match event.kind {
                engine::EventKind::Fired => EventKind::Fired,
                engine::EventKind::Started { .. } => EventKind::Started,
                engine::EventKind::Ended { .. } => EventKind::Ended,
                engine::EventKind::Interrupted { .. } => EventKind::Interrupted,
            },
            binding: Binding::new(model, event.transition, values),
            taken: event.taken.iter().map(tokens).collect(),
            put: event.put.iter().map(tokens).collect(),
        }
    }
}
