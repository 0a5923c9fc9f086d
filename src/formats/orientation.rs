//! Orients transitions in a drawing that does not say which way they face.

use rustc_hash::FxHashMap;

use crate::net::{ArcKind, Page};

/// Makes a transition's bar horizontal if its arcs mostly run up and down.
pub fn orient_transitions(page: &mut Page) {
    let mut steepness: FxHashMap<_, f32> = FxHashMap::default();
    for arc in page.arcs.values() {
        let bend = if arc.kind == ArcKind::Output { arc.bends.first() } else { arc.bends.last() };
        let towards = bend.copied().or(page.places[&arc.place].at);
        if let (Some(towards), Some(at)) = (towards, page.transitions[&arc.transition].at) {
            let direction = towards - at;
            *steepness.entry(arc.transition).or_default() +=
                (direction.y.abs() - direction.x.abs()) / direction.length().max(1.0);
        }
    }
    for (id, _) in steepness.iter().filter(|(_, steepness)| **steepness > 0.5) {
        page.transitions[id].rotation = 90;
    }
}
