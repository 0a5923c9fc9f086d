//! Finds where a run can do with less work than the general case takes. None of it changes what
//! is enabled.

use crate::engine::model::{Arbiter, Model, PlaceModel, Step, TransitionModel};
use crate::net::{ArcKind, Queue};

/// The largest colour set whose values linger in a place.
const LINGERING_VALUES: u64 = 1 << 14;
/// The most bindings that may be kept of a transition whose tokens combine freely.
const COMBINATIONS: u64 = 64;
/// Each calm cell that changes has all the needs of its watchers looked at.
const CALM_ARCS: usize = 64;

pub fn find(model: &mut Model) {
    for transition in &mut model.transitions {
        transition.is_prompt = !transition.is_race()
            && !transition.is_pooled()
            && !transition.shared
            && !transition.conditions.reads_state
            && !transition.weight.as_ref().is_some_and(|weight| weight.uses().random);
    }
    let ages = matches!(model.arbiter, Arbiter::OldestFirst);
    for place in &mut model.places {
        let is_simple = place.readers.is_empty();
        place.is_calm = is_simple && !ages && place.queue == Queue::Any && place.capacity.is_none();
        // The analyses replace whole markings, which empty cells would slow down.
        place.lingers = is_simple && !model.ignores_time && is_small(place);
    }
    for transition in &model.transitions {
        let is_quick = transition.is_prompt && transition.arcs.len() <= CALM_ARCS;
        for arc in transition.arcs.iter().filter(|arc| arc.kind != ArcKind::Output) {
            let place = &mut model.places[arc.place];
            let counts_all = place.colour.is_some() && !arc.load.names_values();
            place.is_calm &= is_quick && !counts_all;
            place.lingers &= arc.kind != ArcKind::Reset;
        }
        if !tolerates_absent_values(transition) {
            for binder in &transition.search.binders {
                model.places[binder.place].lingers = false;
            }
        }
    }
}

fn is_small(place: &PlaceModel) -> bool {
    place.colour.as_ref().and_then(|colour| colour.size()).is_some_and(|n| n <= LINGERING_VALUES)
}

/// Whether it costs little to keep the bindings of values that have left their places.
fn tolerates_absent_values(transition: &TransitionModel) -> bool {
    let (search, conditions) = (&transition.search, &transition.conditions);
    let reviews_all =
        conditions.reads_state || transition.gate_affects_bindings() && !conditions.gate.is_empty();
    if reviews_all || search.binders.len() < 2 {
        return !reviews_all;
    }
    let steps = || search.from_binder.iter().flatten();
    let sizes = transition.chosen_variables().map(|(_, variable)| variable.colour.size());
    let bindings = sizes.map(|size| size.unwrap_or(u64::MAX)).fold(1, u64::saturating_mul);
    // An equation could fail for values that never meet.
    !steps().any(|step| matches!(step, Step::Equate { .. }))
        && (bindings <= COMBINATIONS || steps().next().is_none())
}
