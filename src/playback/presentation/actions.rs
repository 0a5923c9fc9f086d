//! Applies one press of the clicker to the run, on the run's thread.

use std::sync::Arc;

use super::{Caption, ResolvedScene, Slide, last_rule};
use crate::engine::{Describer, Event, EventKind, MoveError, TransitionIx};
use crate::net::Move;
use crate::playback::sequence::picks_for;
use crate::playback::{Halt, Pick, Run};

/// The most moves without anything to show that one press skips.
const MAX_SILENT_MOVES: usize = 10_000;

pub enum SlideAction {
    /// Describes what can happen, without moving.
    Describe,
    /// Makes the next move that the net makes by itself.
    Step,
    /// Makes a step of the scene, or ends a firing that comes before it.
    Play(Move),
    /// Fires the clicked transition. If the scene's next step is of that transition, it counts as
    /// made.
    Fire(TransitionIx, Option<Move>),
}

impl SlideAction {
    pub fn apply(
        self,
        run: &mut Run,
        resolved: &ResolvedScene,
        from: Slide,
    ) -> (Slide, Vec<Event>) {
        let describer = Describer { model: &resolved.model, net: &resolved.net };
        let mut slide = Slide { refused: None, ..from };
        let moves = run.moves();
        let mut caption = None;
        let mut explained = None;
        let events = match self {
            SlideAction::Describe => {
                caption = Caption::of_mismatches(&resolved.mismatches);
                Vec::new()
            }
            SlideAction::Step => step(run),
            SlideAction::Play(wanted) => match play(run, &wanted) {
                Ok(events) => {
                    slide.done += usize::from(events.iter().any(starts_firing));
                    events
                }
                Err(refusal) => {
                    caption = Some(Caption::of_refused_step(&wanted, &refusal));
                    explained = resolved.model.transition_named(&wanted.transition);
                    slide.done = resolved.steps;
                    Vec::new()
                }
            },
            SlideAction::Fire(t, next) => {
                let next = next
                    .filter(|next| resolved.model.transition_named(&next.transition) == Some(t));
                let scripted = next.and_then(|next| offered(run, &next));
                slide.done += usize::from(scripted.is_some());
                let events = match scripted {
                    Some(pick) => run.pick(pick),
                    None => run.fire(t, None),
                };
                explained = events.is_empty().then_some(t);
                events
            }
        };
        slide.refused = explained.and_then(|t| run.simulation().explain(t).ok());
        slide.rule = match explained {
            Some(t) => resolved.notation.rule(run.simulation(), t),
            None => last_rule(run, &resolved.notation),
        };
        let caption = caption.or_else(|| slide.refused.as_ref().map(|why| describer.refusal(why)));
        slide.caption = match (run.halt(), caption) {
            (Some(halt @ Halt::Fault(_)), _) => {
                slide.done = resolved.steps;
                Caption::of_fault(&halt)
            }
            (_, Some(caption)) => caption,
            _ if run.moves() == moves => describer.next_caption(run),
            _ => describer.events_caption(&events, run),
        };
        slide.moves = run.moves();
        slide.script = Arc::clone(&run.branch_info().script);
        (slide, events)
    }
}

pub fn starts_firing(event: &Event) -> bool {
    matches!(event.kind, EventKind::Fired | EventKind::Started { .. })
}

/// Makes the engine's next move, which is drawn at random even under the policy of asking.
fn advance(run: &mut Run) -> Option<Vec<Event>> {
    run.simulation().record_events(true);
    let events = run.make_move(None).map(|_| run.simulation().events().to_vec());
    run.simulation().record_events(false);
    events
}

/// Makes moves until there is something to show, or a conflict for the audience to resolve.
fn step(run: &mut Run) -> Vec<Event> {
    for _ in 0..MAX_SILENT_MOVES {
        match advance(run) {
            Some(events) if events.is_empty() && !run.awaits_choice() => {}
            events => return events.unwrap_or_default(),
        }
    }
    Vec::new()
}

/// The pick that makes `firing`, if there is no need to wait for something else first.
fn offered(run: &mut Run, firing: &Move) -> Option<Pick> {
    let first = picks_for(run.simulation(), firing).ok()?.swap_remove(0);
    (first != Pick::Wait).then_some(first)
}

/// Makes the picks that lead to `firing`, and stops at the first that has something to show.
fn play(run: &mut Run, firing: &Move) -> Result<Vec<Event>, MoveError> {
    for pick in picks_for(run.simulation(), firing)? {
        let events = run.pick(pick);
        if !events.is_empty() {
            return Ok(events);
        }
    }
    Ok(Vec::new())
}
