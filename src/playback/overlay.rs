//! Converts a moment of a run to the overlay that is drawn on one page.

use indexmap::IndexMap;

use super::animation::{Phase, Pose};
use super::instances::containing_instance;
use super::snapshot::{Span, TransitionState};
use crate::drawing::marking::{group, tokens};
use crate::drawing::{Activity, Connector, MovingTokens, Overlay, Running, TokenGroup, Tokens};
use crate::engine::{InstanceIx, Model, TransitionIx};
use crate::net::Timing;

/// The most tokens drawn one behind another on an arc.
const MAX_TOKENS_ON_ARC: usize = 4;
/// The distance between tokens on one arc, as a fraction of the journey.
const TOKEN_GAP: f64 = 0.28;

pub fn overlay(model: &Model, instance: InstanceIx, pose: Pose) -> Overlay {
    let page = &model.instances[instance];
    let state = pose.state;
    let mut overlay = Overlay { times: state.times.clone(), ..Overlay::default() };
    for (&id, &place) in &page.places {
        if let Some(contents) = state.places.get(place.get()).filter(|place| place.count > 0) {
            overlay.tokens.insert(
                id,
                tokens(&model.places[place], contents.count, &contents.groups, pose.clock),
            );
        }
    }
    for (t, shown) in state.each_transition() {
        let transition = &model.transitions[t];
        let enabled = !shown.choices.is_empty();
        if transition.instance == instance && (enabled || shown.running > 0) {
            overlay.transitions.insert(transition.id, activity(model, t, shown, pose.clock));
        } else if enabled {
            overlay.enabled_instances.extend(containing_instance(
                model,
                instance,
                transition.instance,
            ));
        }
    }

    let mut groups_by_way: IndexMap<Connector, Vec<TokenGroup>> = IndexMap::new();
    for event in pose.events.iter().filter(|event| pose.phase.shows(event)) {
        let transition = &model.transitions[event.transition];
        if transition.instance != instance {
            let Some(child) = containing_instance(model, instance, transition.instance) else {
                continue;
            };
            overlay.enabled_instances.insert(child);
            for transfer in pose.phase.transfers(event) {
                for (&socket, _) in page.places.iter().filter(|(_, p)| **p == transfer.place) {
                    let way = Connector::Link { instance: child, socket };
                    let group = group(model, transfer.place, &transfer.value, transfer.count);
                    merge(groups_by_way.entry(way).or_default(), group, MAX_TOKENS_ON_ARC);
                }
            }
            continue;
        }
        let activity = overlay.transitions.entry(transition.id).or_default();
        match pose.phase {
            Phase::Take => activity.enabled = true,
            _ => activity.flash = (1.0 - pose.fraction) as f32,
        }
        for transfer in pose.phase.transfers(event) {
            let group = group(model, transfer.place, &transfer.value, transfer.count);
            merge(
                groups_by_way.entry(Connector::Arc(transfer.arc)).or_default(),
                group,
                MAX_TOKENS_ON_ARC,
            );
        }
    }
    for (way, groups) in groups_by_way {
        let backwards = match way {
            Connector::Arc(_) => pose.phase == Phase::Return,
            Connector::Link { .. } => pose.phase != Phase::Take,
        };
        let lead = pose.fraction * (1.0 + TOKEN_GAP * (groups.len() - 1) as f64);
        for (position, tokens) in groups.into_iter().enumerate() {
            let gone = ease(lead - TOKEN_GAP * position as f64);
            let fraction = if backwards { 1.0 - gone } else { gone };
            overlay.moving_tokens.push(MovingTokens {
                connector: way,
                fraction: fraction as f32,
                tokens,
            });
        }
    }
    overlay
}

/// The smoothstep function, with which tokens start and stop gently.
fn ease(fraction: f64) -> f64 {
    let x = fraction.clamp(0.0, 1.0);
    x * x * (3.0 - 2.0 * x)
}

/// Adds `group` to a list of at most `most` groups. If there are more kinds of token, the last
/// group becomes a plain count.
pub fn merge(groups: &mut Vec<TokenGroup>, group: TokenGroup, most: usize) {
    let full = groups.len() >= most;
    match groups.iter().position(|other| other.value == group.value) {
        Some(same) => groups[same].count = groups[same].count.saturating_add(group.count),
        None if full => {
            groups[most - 1] = TokenGroup::plain(groups[most - 1].count.saturating_add(group.count))
        }
        None => groups.push(group),
    }
}

fn activity(model: &Model, t: TransitionIx, state: &TransitionState, clock: f64) -> Activity {
    // The end of an exponential or interval timer is only one draw, and the user may pick another.
    let fixed = matches!(model.transitions[t].timing, Timing::Hold(_) | Timing::Race(_));
    let running = |span: &Span| Running {
        progress: span.progress(clock),
        due: Some(span.ends).filter(|ends| fixed && ends.is_finite()),
    };
    let mut groups = Vec::new();
    for (place, value, count) in &state.held {
        merge(&mut groups, group(model, *place, value, *count), usize::MAX);
    }
    groups.retain(|group| group.value.is_some());
    Activity {
        enabled: !state.choices.is_empty(),
        running: state.spans.iter().map(running).collect(),
        unlisted: state.running.saturating_sub(state.spans.len()),
        held: Tokens { count: state.held_count, groups },
        flash: 0.0,
    }
}
