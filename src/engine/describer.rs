//! Describes a model's places, transitions, bindings and markings by the titles on the canvas.

use std::fmt::Display;
use std::sync::LazyLock;

use super::{Choice, Model, PlaceIx, TransitionIx, Upcoming};
use crate::lang::Value;
use crate::net::Net;
use crate::text::{counted, listed, on_one_line, shorten_reals};

/// A multiset with more terms than this ends in an ellipsis.
const MAX_TERMS: usize = 4;

#[derive(Clone, Copy)]
pub struct Describer<'a> {
    pub model: &'a Model,
    /// The net that was compiled. It supplies the labels, which can change while the model stays.
    pub net: &'a Net,
}

impl<'a> Describer<'a> {
    /// Returns a describer that calls every element by its name and ignores labels.
    pub fn by_name(model: &'a Model) -> Self {
        static UNLABELLED: LazyLock<Net> = LazyLock::new(Net::default);
        Self { model, net: &UNLABELLED }
    }

    pub fn place(&self, p: PlaceIx) -> String {
        self.model.place_title(self.net, p)
    }

    pub fn transition(&self, t: TransitionIx) -> String {
        self.model.transition_title(self.net, t)
    }

    pub fn places(&self, places: &[PlaceIx]) -> String {
        listed(places.iter().map(|&p| self.place(p)))
    }

    pub fn transitions(&self, transitions: &[TransitionIx]) -> String {
        listed(transitions.iter().map(|&t| self.transition(t)))
    }

    /// Returns the title of every node, so that a cached text can tell when a label has changed.
    pub fn titles(&self) -> Vec<String> {
        let places = self.model.place_indices().map(|p| self.place(p));
        places.chain(self.model.transition_indices().map(|t| self.transition(t))).collect()
    }

    /// Returns a token's value in full, or `None` in a plain place.
    pub fn value(&self, p: PlaceIx, value: &Value) -> Option<String> {
        self.model.places[p].colour.as_ref().map(|colour| colour.show(value))
    }

    /// Returns a text such as `p = 3`, with reals shortened.
    pub fn binding(&self, t: TransitionIx, binding: &[Value]) -> String {
        shorten_reals(&self.model.transitions[t].show(binding))
    }

    /// Returns a text such as `eat (p = 3)`.
    pub fn firing_name(&self, t: TransitionIx, binding: &[Value]) -> String {
        firing_title(&self.transition(t), &self.binding(t, binding))
    }

    /// Asks the user to resolve a conflict.
    pub fn question(&self, rivals: &[Choice]) -> String {
        let names = rivals.iter().map(|rival| self.firing_name(rival.transition, &rival.binding));
        format!("Which fires? {} compete", listed(names))
    }

    /// Returns "2 tokens" for a plain place, and a shortened multiset for a coloured one.
    pub fn tokens<'v>(
        &self,
        p: PlaceIx,
        tokens: impl IntoIterator<Item = (&'v Value, u64)>,
    ) -> String {
        let tokens = tokens.into_iter();
        let Some(colour) = self.model.places[p].colour.as_ref().filter(|c| !c.is_unit()) else {
            return counted(tokens.map(|(_, count)| count).fold(0, u64::saturating_add), "token");
        };
        let term = |(value, count)| match (shorten_reals(&colour.show(value)), count) {
            (value, 1) => value,
            (value, count) => format!("{count}`{value}"),
        };
        let mut terms: Vec<_> = tokens.take(MAX_TERMS + 1).map(term).collect();
        if let Some(last) = terms.get_mut(MAX_TERMS) {
            *last = "…".into();
        }
        terms.join(" ++ ")
    }

    /// Returns a text such as `Idle`, `3 × Idle` or `Forks: 2` for equal tokens and their place.
    pub fn tokens_at(&self, p: PlaceIx, value: &Value, count: u64) -> String {
        let times = if count == 1 { String::new() } else { format!("{count} × ") };
        match self.value(p, value) {
            Some(value) => format!("{}: {times}{value}", self.place(p)),
            None => times + &self.place(p),
        }
    }

    /// Returns a place's whole marking, such as `Idle: 2` or ``Jobs: 1`a ++ 2`b``.
    pub fn contents<'v>(
        &self,
        p: PlaceIx,
        tokens: impl Iterator<Item = (&'v Value, impl Display)>,
    ) -> String {
        let terms = tokens.map(|(value, count)| match &self.model.places[p].colour {
            Some(colour) if !colour.is_unit() => format!("{count}`{}", colour.show(value)),
            _ => count.to_string(),
        });
        format!("{}: {}", self.place(p), terms.collect::<Vec<_>>().join(" ++ "))
    }

    /// Returns a line for each marked place. `marking` holds each place's values and their counts.
    pub fn marking(&self, marking: &[Vec<(Value, u64)>]) -> Vec<String> {
        let places = self.model.place_indices().zip(marking);
        places
            .filter(|(_, tokens)| !tokens.is_empty())
            .map(|(p, tokens)| self.contents(p, tokens.iter().map(|(value, count)| (value, count))))
            .collect()
    }

    /// Returns a clause about a future event, such as "bake ends".
    pub fn upcoming(&self, entry: &Upcoming) -> String {
        match entry {
            Upcoming::End(t, binding) => format!("{} ends", self.firing_name(*t, binding)),
            Upcoming::Timer(t, binding) => format!("{} is due", self.firing_name(*t, binding)),
            Upcoming::Ready(p, value, count) => {
                let verb = if *count == 1 { "is" } else { "are" };
                format!("{} in {} {verb} ready", self.tokens(*p, [(value, *count)]), self.place(*p))
            }
        }
    }
}

/// Returns an element's label, after the instances that it is in, or its name if it has no label.
pub fn title(qualified: &str, label: &str) -> String {
    let label = on_one_line(label);
    let prefix = qualified.rfind('.').map_or("", |dot| &qualified[..=dot]);
    if label.is_empty() { qualified.into() } else { format!("{prefix}{label}") }
}

/// Joins a transition's title and a binding, as in `eat (p = 3)`.
pub fn firing_title(transition: &str, binding: &str) -> String {
    if binding.is_empty() { transition.into() } else { format!("{transition} ({binding})") }
}
