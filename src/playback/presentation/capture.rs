//! Reads a run's recent past, as a scene or as an application of the firing rule.

use super::actions::starts_firing;
use crate::engine::{Event, Simulation};
use crate::formats::definitions::{Notation, Section};
use crate::net::{Move, PlaceTokens};
use crate::playback::{Cursor, Point, Run};

/// What a scene keeps of a run.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SceneCapture {
    pub marking: Vec<PlaceTokens>,
    pub steps: Vec<Move>,
}

impl SceneCapture {
    /// Captures the last `firings` firings as steps, with the marking from which they were made.
    pub fn of(run: &mut Run, firings: u64) -> Self {
        let mut cursor = match firings {
            0 => run.cursor_at(run.moves()),
            _ => run.cursor_to(Point::Step(run.steps().saturating_sub(firings))),
        };
        let model = run.simulation().model().clone();
        let initial = run.cursor_at(0).simulation.as_initial_marking();
        let places = model.places.iter().zip(initial).zip(cursor.simulation.as_initial_marking());
        let changed =
            places.filter(|((place, initial), now)| initial != now || place.starts_at_random());
        let marking = changed
            .map(|((place, _), tokens)| PlaceTokens { place: place.name.clone(), tokens })
            .collect();
        let steps = std::iter::from_fn(|| next_firing(run, &mut cursor));
        let steps =
            steps.map(|(_, event)| model.name_move(event.transition, &event.binding)).collect();
        Self { marking, steps }
    }
}

/// The firing rule as applied to the latest firing, or nothing before the first.
pub fn last_rule(run: &mut Run, notation: &Notation) -> Vec<Section> {
    let cursor = run.steps().checked_sub(1).map(|steps| run.cursor_to(Point::Step(steps)));
    let firing = cursor.and_then(|mut cursor| next_firing(run, &mut cursor));
    firing.map_or(Vec::new(), |(mut before, event)| notation.rule_applied(&mut before, &event))
}

/// Replays up to the next firing before the present, and returns it with the state just before it.
fn next_firing(run: &Run, cursor: &mut Cursor) -> Option<(Simulation, Event)> {
    cursor.simulation.record_events(true);
    while cursor.moves < run.moves() {
        let before = cursor.simulation.clone();
        cursor.follow(run.script()).ok()??;
        if let Some(event) = cursor.simulation.events().iter().find(|event| starts_firing(event)) {
            return Some((before, event.clone()));
        }
    }
    None
}
