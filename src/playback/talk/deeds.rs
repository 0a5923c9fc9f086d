//! What one press does to the run, on the run's thread.

use std::sync::Arc;

use super::{Account, Setting, Slide, last_rule};
use crate::engine::{Describer, Event, EventKind, Refusal, TransitionIx};
use crate::net::Move;
use crate::playback::sequence::picks_for;
use crate::playback::{Halt, Pick, Run};

/// How often the clock may move on unseen within one press.
const WAITS: usize = 10_000;

pub enum Deed {
    /// Say what can happen.
    Look,
    /// The next thing that the net does by itself.
    Step,
    /// A step of the scene, or the end of a firing that comes before it.
    Play(Move),
    /// The lecturer's choice, and the scene's next step, which it may be.
    Fire(TransitionIx, Option<Move>),
}

impl Deed {
    pub fn make(self, run: &mut Run, setting: &Setting, from: Slide) -> (Slide, Vec<Event>) {
        let say = Describer { model: &setting.model, net: &setting.net };
        let mut slide = Slide { refused: None, ..from };
        let (moves, mut account, mut explained) = (run.moves(), None, None);
        let events = match self {
            Deed::Look => {
                account = Account::of_troubles(&setting.troubles);
                Vec::new()
            }
            Deed::Step => step(run),
            Deed::Play(wanted) => match play(run, &wanted) {
                Ok(events) => {
                    slide.done += usize::from(events.iter().any(begins));
                    events
                }
                Err(refusal) => {
                    account = Some(Account::of_lost_step(&wanted, &refusal));
                    explained = setting.model.transition_named(&wanted.transition);
                    slide.done = setting.steps;
                    Vec::new()
                }
            },
            Deed::Fire(t, next) => {
                let next =
                    next.filter(|next| setting.model.transition_named(&next.transition) == Some(t));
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
            Some(t) => setting.notation.rule(run.simulation(), t),
            None => last_rule(run, &setting.notation),
        };
        let account = account.or_else(|| slide.refused.as_ref().map(|why| say.refusal(why)));
        slide.account = match (run.halt(), account) {
            (Some(halt @ Halt::Fault(_)), _) => {
                slide.done = setting.steps;
                Account::of_fault(&halt)
            }
            (_, Some(account)) => account,
            _ if run.moves() == moves => say.prospect(run),
            _ => say.story(&events, run),
        };
        (slide.moves, slide.script) = (run.moves(), Arc::clone(&run.outline().script));
        (slide, events)
    }
}

pub fn begins(event: &Event) -> bool {
    matches!(event.kind, EventKind::Fired | EventKind::Started { .. })
}

/// The engine's next move, which under the policy of asking draws lots.
fn advance(run: &mut Run) -> Option<Vec<Event>> {
    run.simulation().record_events(true);
    let events = run.make(None).map(|_| run.simulation().events().to_vec());
    run.simulation().record_events(false);
    events
}

/// Stops when there is something to see, or a question for the hall.
fn step(run: &mut Run) -> Vec<Event> {
    for _ in 0..WAITS {
        match advance(run) {
            Some(events) if events.is_empty() && !run.awaits_answer() => {}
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
fn play(run: &mut Run, firing: &Move) -> Result<Vec<Event>, Refusal> {
    for pick in picks_for(run.simulation(), firing)? {
        let events = run.pick(pick);
        if !events.is_empty() {
            return Ok(events);
        }
    }
    Ok(Vec::new())
}
