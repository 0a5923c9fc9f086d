//! The parts of a net as the answers of an analysis speak of them.

use std::sync::Arc;

use super::{Marking, Step};
use crate::engine::{Model, PlaceIx, TransitionIx, firing_title};
use crate::lang::Value;
use crate::net::Net;

const MOST_LISTED: usize = 4;

/// Titles as on the canvas, in a form that can go to another thread.
#[derive(Clone, Debug)]
pub struct Names {
    model: Arc<Model>,
    places: Vec<String>,
    transitions: Vec<String>,
}

impl Names {
    pub fn new(model: &Arc<Model>, net: &Net) -> Self {
        Self {
            model: model.clone(),
            places: model.place_indices().map(|p| model.place_title(net, p)).collect(),
            transitions: model
                .transition_indices()
                .map(|t| model.transition_title(net, t))
                .collect(),
        }
    }

    /// A label can change while the net's meaning stays.
    pub fn is_like(&self, other: &Self) -> bool {
        self.places == other.places && self.transitions == other.transitions
    }

    pub fn place(&self, p: PlaceIx) -> &str {
        &self.places[p.get()]
    }

    pub fn transition(&self, t: TransitionIx) -> &str {
        &self.transitions[t.get()]
    }

    pub fn places(&self, places: &[PlaceIx]) -> String {
        listed(places.iter().map(|&p| self.place(p).into()))
    }

    pub fn transitions(&self, transitions: &[TransitionIx]) -> String {
        listed(transitions.iter().map(|&t| self.transition(t).into()))
    }

    pub fn step(&self, step: &Step) -> String {
        let binding = self.model.transitions[step.transition].show(&step.binding);
        firing_title(self.transition(step.transition), &binding)
    }

    /// Such as `Idle: 2`, or ``Jobs: 1`a ++ 2`b``.
    pub fn contents<'v>(
        &self,
        p: PlaceIx,
        tokens: impl Iterator<Item = (&'v Value, impl std::fmt::Display)>,
    ) -> String {
        let terms = tokens.map(|(value, count)| match &self.model.places[p].colour {
            Some(colour) if !colour.is_unit() => format!("{count}`{}", colour.show(value)),
            _ => count.to_string(),
        });
        format!("{}: {}", self.place(p), terms.collect::<Vec<_>>().join(" ++ "))
    }

    /// A line for each marked place.
    pub fn marking(&self, marking: &Marking) -> Vec<String> {
        let marked = self.model.place_indices().filter(|&p| !marking[p].is_empty());
        marked.map(|p| self.contents(p, marking[p].iter().map(|(value, n)| (value, n)))).collect()
    }
}

/// "a, b and c".
pub fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    let total = items.len();
    let shown = if total > MOST_LISTED { MOST_LISTED - 1 } else { total };
    let mut items: Vec<_> = items.take(shown).collect();
    items.extend((total > shown).then(|| format!("{} more", total - shown)));
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// "1 token", "2 tokens".
pub fn counted(count: impl std::fmt::Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}
