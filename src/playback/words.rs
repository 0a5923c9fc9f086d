//! Tokens, firings and coming events in words, by the labels that the canvas shows.

use super::brief;
pub(super) use crate::analysis::listed;
use crate::engine::{Choice, Model, PlaceIx, TransitionIx, Upcoming, firing_title};
use crate::lang::Value;
use crate::net::Net;

/// A longer list ends in a number.
const MOST_LISTED: usize = 4;

pub struct Speaker<'a> {
    pub model: &'a Model,
    /// The one that was compiled.
    pub net: &'a Net,
}

impl Speaker<'_> {
    pub(super) fn place(&self, place: PlaceIx) -> String {
        self.model.place_title(self.net, place)
    }

    pub fn transition(&self, t: TransitionIx) -> String {
        self.model.transition_title(self.net, t)
    }

    pub(super) fn binding(&self, t: TransitionIx, binding: &[Value]) -> String {
        brief(&self.model.transitions[t].show(binding))
    }

    pub fn firing_name(&self, t: TransitionIx, binding: &[Value]) -> String {
        firing_title(&self.transition(t), &self.binding(t, binding))
    }

    pub fn question(&self, rivals: &[Choice]) -> String {
        let names = rivals.iter().map(|rival| self.firing_name(rival.transition, &rival.binding));
        format!("Which fires? {} compete", listed(names))
    }

    /// "2 tokens" in a plain place, and a multiset in a coloured one.
    pub(super) fn tokens<'v>(
        &self,
        place: PlaceIx,
        tokens: impl IntoIterator<Item = (&'v Value, u64)>,
    ) -> String {
        let tokens = tokens.into_iter();
        let Some(colour) = self.model.places[place].colour.as_ref().filter(|c| !c.is_unit()) else {
            return match tokens.map(|(_, count)| count).fold(0, u64::saturating_add) {
                1 => "1 token".into(),
                count => format!("{count} tokens"),
            };
        };
        let term = |(value, count)| match (brief(&colour.show(value)), count) {
            (value, 1) => value,
            (value, count) => format!("{count}`{value}"),
        };
        let mut terms: Vec<_> = tokens.take(MOST_LISTED + 1).map(term).collect();
        if let Some(last) = terms.get_mut(MOST_LISTED) {
            *last = "…".into();
        }
        terms.join(" ++ ")
    }

    /// A clause, such as "bake ends".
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
