//! Finds the places and transitions that can take the fast paths. None of those changes what is
//! enabled.

use crate::engine::model::{ConflictPolicy, Model, PlaceModel, Step, TransitionModel};
use crate::net::{ArcKind, Queue};

/// The size of the largest colour set whose values may be persistent in a place.
const MAX_PERSISTENT_VALUES: u64 = 1 << 14;
/// The most bindings that may be kept of a transition whose tokens combine freely.
const MAX_COMBINATIONS: u64 = 64;
/// The most arcs of a transition on the fast path, since each change of a cell checks all its
/// preconditions.
const MAX_EAGER_ARCS: usize = 64;

pub fn enable(model: &mut Model) {
    for transition in &mut model.transitions {
        transition.updates_eagerly = !transition.is_race()
            && !transition.is_pooled()
            && !transition.shared
            && !transition.conditions.reads_state
            && !transition.weight.as_ref().is_some_and(|weight| weight.uses().random);
    }
    let needs_ages = matches!(model.policy, ConflictPolicy::OldestFirst);
    for place in &mut model.places {
        let has_no_readers = place.readers.is_empty();
        place.has_fast_path =
            has_no_readers && !needs_ages && place.queue == Queue::Any && place.capacity.is_none();
        // The analyses replace whole markings, which empty cells would slow down.
        place.is_persistent = has_no_readers && !model.ignores_time && has_small_colour_set(place);
    }
    for transition in &model.transitions {
        let is_eager = transition.updates_eagerly && transition.arcs.len() <= MAX_EAGER_ARCS;
        for arc in transition.arcs.iter().filter(|arc| arc.kind != ArcKind::Output) {
            let place = &mut model.places[arc.place];
            let counts_all = place.colour.is_some() && !arc.inscription.names_values();
            place.has_fast_path &= is_eager && !counts_all;
            place.is_persistent &= arc.kind != ArcKind::Reset;
        }
        if !tolerates_absent_values(transition) {
            for binder in &transition.search.binders {
                model.places[binder.place].is_persistent = false;
            }
        }
    }
}

fn has_small_colour_set(place: &PlaceModel) -> bool {
    let size = place.colour.as_ref().and_then(|colour| colour.size());
    size.is_some_and(|size| size <= MAX_PERSISTENT_VALUES)
}

/// Whether it costs little to keep the bindings of values that have left their places.
fn tolerates_absent_values(transition: &TransitionModel) -> bool {
    let (search, conditions) = (&transition.search, &transition.conditions);
    let reviews_all = conditions.reads_state
        || transition.degree_affects_bindings() && !conditions.per_transition.is_empty();
    if reviews_all || search.binders.len() < 2 {
        return !reviews_all;
    }
    let steps = || search.from_binder.iter().flatten();
    let sizes = transition.chosen_variables().map(|(_, variable)| variable.colour.size());
    let bindings = sizes.map(|size| size.unwrap_or(u64::MAX)).fold(1, u64::saturating_mul);
    // An equation could fail for values that never meet.
    !steps().any(|step| matches!(step, Step::Equate { .. }))
        && (bindings <= MAX_COMBINATIONS || steps().next().is_none())
}
