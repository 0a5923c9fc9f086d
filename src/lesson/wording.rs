//! Puts tasks into words. It finds titles by name and without a model, because a student's net may
//! have errors.

use crate::net::{
    Exercise, Goal, Move, Net, Page, PlaceTokens, Prediction, Requirement, Task, Timing, Transition,
};
use crate::text::{counted, joined};

/// Words the task, without the teacher's text. A net to build is followed by each [`requirement`].
pub fn question(exercise: &Exercise, set: &Net) -> String {
    match &exercise.task {
        Task::Predict { after, question } => {
            let lead = match &after[..] {
                [] => String::new(),
                [only] if is_hold(set, &only.transition) => {
                    format!("{} has started. ", firing(set, only))
                }
                [only] => format!("{} has fired. ", firing(set, only)),
                _ => format!("{} have fired, in that order. ", firings(set, after)),
            };
            lead + &prediction(set, question)
        }
        Task::Reach { goal, within } => {
            let limit = within.map(|max| format!(", in at most {}", counted(max, "firing")));
            format!("Play the net until {}{}.", self::goal(set, goal), limit.unwrap_or_default())
        }
        Task::Build(all) if all.len() == 1 => "Change the net so that this holds.".into(),
        Task::Build(_) => "Change the net so that all of these hold.".into(),
    }
}

fn prediction(set: &Net, question: &Prediction) -> String {
    let fires = |step: &Move| format!("{} {}", firing(set, step), verb(set, &step.transition));
    match question {
        Prediction::Enabled => "Which transitions can fire next?".into(),
        Prediction::Bindings(name) => {
            format!("With which bindings can {} fire next?", title(set, name))
        }
        Prediction::Marking(step) => format!("What is the marking just after {}?", fires(step)),
        Prediction::Clock(step) => format!("What will the clock show when {}?", fires(step)),
    }
}

/// Words a goal as a clause.
pub(super) fn goal(set: &Net, goal: &Goal) -> String {
    let holding = |PlaceTokens { place, tokens }: &PlaceTokens| {
        let is_plain = resolve(set, place).is_some_and(|(page, name)| {
            page.places.values().any(|each| each.name == name && each.colour.is_empty())
        });
        match (title(set, place), tokens.trim()) {
            (place, "" | "empty") => format!("{place} is empty"),
            (place, "0") if is_plain => format!("{place} is empty"),
            (place, count) if is_plain && count.parse::<u64>().is_ok() => {
                format!("{place} has {}", counted(count, "token"))
            }
            (place, tokens) => format!("{place} holds {tokens}"),
        }
    };
    match goal {
        Goal::Marking(marking) => joined(marking.iter().map(holding)),
        Goal::Condition(text) => text.trim().into(),
        Goal::Deadlock => "nothing can fire any more".into(),
    }
}

/// Words a requirement as a sentence.
pub fn requirement(requirement: &Requirement, set: &Net) -> String {
    match requirement {
        Requirement::Bounded => "The net is bounded: no place can fill without limit.".into(),
        Requirement::Safe => "The net is safe: no place ever holds more than one token.".into(),
        Requirement::Live => "The net is live: every transition can always fire again.".into(),
        Requirement::NoDeadlock => "The net never reaches a deadlock.".into(),
        Requirement::Reversible => "The net can always return to its initial marking.".into(),
        Requirement::Exclusive(one, other) => {
            format!("{} and {} are never marked together.", title(set, one), title(set, other))
        }
        Requirement::Always(text) => format!("In every reachable marking, {}.", text.trim()),
        Requirement::Reachable(text) => format!("In some reachable marking, {}.", text.trim()),
        Requirement::Possible(moves) => sequence_requirement(set, moves, "can"),
        Requirement::Impossible(moves) => sequence_requirement(set, moves, "cannot"),
        Requirement::Throughput { transition, above, at_most } => format!(
            "In the long run, {} fires more than {} per unit of time{}.",
            title(set, transition),
            if *above == 1.0 { "once".into() } else { format!("{above} times") },
            at_most.map(|max| format!(", and at most {max}")).unwrap_or_default()
        ),
        Requirement::Keep(names) => match &names[..] {
            [] => "What was given stays as it is: you may only add to it.".into(),
            [only] => format!("{} stays as it is.", title(set, only)),
            _ => format!(
                "{} stay as they are, and so do the arcs between them.",
                joined(names.iter().map(|name| title(set, name)))
            ),
        },
    }
}

fn sequence_requirement(set: &Net, moves: &[Move], can: &str) -> String {
    match moves {
        [only] => format!("At the start, {} {can} fire.", firing(set, only)),
        _ => format!("From the start, the sequence {} {can} fire.", firings(set, moves)),
    }
}

/// Returns the page of a qualified name, and the name's last segment.
fn resolve<'a>(net: &'a Net, name: &'a str) -> Option<(&'a Page, &'a str)> {
    let mut path = name.split('.');
    let last = path.next_back()?;
    let page = path.try_fold(&net.top, |page, step| {
        let instance = page.instances.values().find(|each| each.name == step)?;
        Some(&net.modules.get(&instance.module)?.page)
    })?;
    Some((page, last))
}

fn transition<'a>(net: &'a Net, name: &'a str) -> Option<&'a Transition> {
    let (page, last) = resolve(net, name)?;
    page.transitions.values().find(|each| each.name == last)
}

/// Returns an element's title on the canvas, or its name if the net lacks the element.
pub(super) fn title(net: &Net, name: &str) -> String {
    let place = resolve(net, name)
        .and_then(|(page, last)| page.places.values().find(|each| each.name == last));
    let label = place.map(|p| &p.label).or_else(|| Some(&transition(net, name)?.label));
    crate::engine::title(name, label.map_or("", String::as_str))
}

/// Returns the verb for a step of this transition.
pub(super) fn verb(net: &Net, name: &str) -> &'static str {
    if is_hold(net, name) { "starts" } else { "fires" }
}

fn is_hold(net: &Net, name: &str) -> bool {
    transition(net, name).is_some_and(|t| matches!(t.timing, Timing::Hold(_)))
}

pub fn firing(net: &Net, step: &Move) -> String {
    crate::engine::firing_title(&title(net, &step.transition), step.binding.trim())
}

pub(super) fn firings(net: &Net, moves: &[Move]) -> String {
    moves.iter().map(|step| firing(net, step)).collect::<Vec<_>>().join(", ")
}
