//! Converts a model's tokens into the form that an [`Overlay`] holds.

use super::{Overlay, TokenGroup, Tokens};
use crate::engine::{self, InstanceIx, Model, PlaceIx, PlaceModel};
use crate::lang::{Stamp, Value};
use crate::net::PlaceId;
use crate::text::{TimeFormat, shorten_reals};

/// The initial marking, colours and stamps included.
pub fn initial_overlay(model: &Model, instance: InstanceIx) -> Overlay {
    let places = model.instances[instance].places.iter();
    overlay_of_places(places.map(|(id, place)| (*id, &model.places[*place])))
}

/// The initial marking of these places.
pub fn overlay_of_places<'a>(places: impl Iterator<Item = (PlaceId, &'a PlaceModel)>) -> Overlay {
    let marked = places.filter(|(_, place)| !place.initial.is_empty());
    let tokens = marked.map(|(id, place)| {
        let batches = &place.initial;
        let count = batches.iter().fold(0, |sum: u64, batch| sum.saturating_add(batch.count));
        let groups = batches.iter().take(Tokens::MAX_GROUPS).map(|batch| {
            let ready_at = match batch.stamp {
                Stamp::After(time) | Stamp::At(time) if place.is_timed() => Some(time),
                _ => None,
            };
            engine::TokenGroup { value: batch.value.clone(), count: batch.count, ready_at }
        });
        (id, tokens(place, count, &groups.collect::<Vec<_>>(), 0.0))
    });
    let mut overlay = Overlay { tokens: tokens.collect(), ..Overlay::default() };
    let groups = overlay.tokens.values().flat_map(|tokens| &tokens.groups);
    overlay.times = TimeFormat::among(groups.filter_map(|group| group.ready_at));
    overlay
}

/// Returns what a place shows of its `count` tokens at model time `clock`.
pub fn tokens(place: &PlaceModel, count: u64, groups: &[engine::TokenGroup], clock: f64) -> Tokens {
    let groups = groups.iter().map(|tokens| TokenGroup {
        ready_at: tokens.ready_at.filter(|&time| time > clock),
        ..group_in(place, &tokens.value, tokens.count)
    });
    let listed = groups.filter(|group| group.value.is_some() || group.ready_at.is_some());
    Tokens { count, groups: listed.take(Tokens::MAX_GROUPS).collect() }
}

pub fn group(model: &Model, place: PlaceIx, value: &Value, count: u64) -> TokenGroup {
    group_in(&model.places[place], value, count)
}

fn group_in(place: &PlaceModel, value: &Value, count: u64) -> TokenGroup {
    match place.colour.as_ref().filter(|colour| !colour.is_unit()) {
        Some(colour) => {
            let text = colour.show(value);
            TokenGroup::coloured(
                count,
                if text.contains('.') { shorten_reals(&text) } else { text },
            )
        }
        None => TokenGroup::plain(count),
    }
}
