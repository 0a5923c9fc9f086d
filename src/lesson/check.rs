//! Finds the faults in a teacher's own exercises.

use super::build::{self, RequirementChecker};
use super::{BUDGET, Error, Outcome, as_set, compile, keep, pose, reach, tokens};
use crate::analysis::Budget;
use crate::analysis::properties::{Quantifier, Query};
use crate::engine::Simulation;
use crate::lang::{continues_name, is_identifier};
use crate::net::{Diagnostic, Exercise, Net, Requirement, Site, Task};
use crate::task::Progress;

/// A small budget, because checking starts by itself and cannot be cancelled.
const SEARCH: Budget = Budget { states: 5_000, bytes: 64 << 20, ..BUDGET };

#[derive(Clone, Debug, PartialEq)]
pub struct Flaw {
    /// The exercise's index in the worksheet.
    pub exercise: usize,
    /// What is wrong, as whole sentences.
    pub message: String,
}

impl Flaw {
    pub fn warning(&self, net: &Net) -> Diagnostic {
        let title = net.worksheet.exercises.get(self.exercise).map_or("", |each| &each.title);
        Diagnostic::warning(Site::Net, format!("in exercise \"{title}\": {}", self.message))
    }
}

/// Checks every exercise. This runs searches, so it belongs on a background thread. What they
/// cannot settle is not reported.
pub fn check(net: &Net) -> Vec<Flaw> {
    let (set, exercises) = (as_set(net), &net.worksheet.exercises);
    let mut flaws = Vec::new();
    for (i, exercise) in exercises.iter().enumerate() {
        let mut messages = match &exercise.task {
            Task::Predict { .. } => message_of(pose(set, exercise)),
            Task::Reach { goal, within } => message_of(reach::check(set, goal, *within, SEARCH)),
            Task::Build(requirements) => check_requirements(set, exercise, requirements),
        };
        if exercises[..i].iter().any(|earlier| earlier.title == exercise.title) {
            messages.push("An earlier exercise has the same title. Answers go by title.".into());
        }
        flaws.extend(messages.into_iter().map(|message| Flaw { exercise: i, message }));
    }
    flaws
}

fn message_of<T>(result: Result<T, Error>) -> Vec<String> {
    result.err().iter().map(Error::to_string).collect()
}

fn check_requirements(set: &Net, exercise: &Exercise, requirements: &[Requirement]) -> Vec<String> {
    let mut messages = message_of(build::validate(requirements));
    messages
        .extend(requirements.iter().flat_map(|each| message_of(check_names(set, exercise, each))));
    messages.dedup();
    let progress = Progress::default();
    let is_met = |checker: RequirementChecker| {
        requirements.iter().all(|each| checker.remark(each).outcome == Outcome::Right)
    };
    if messages.is_empty() && RequirementChecker::new(set, set, SEARCH, &progress).is_ok_and(is_met)
    {
        messages.push("The net as set already meets every requirement.".into());
    }
    messages
}

/// Checks the names in a requirement. One that the net lacks is no fault if the exercise's text has
/// it, because the student is to add that element.
fn check_names(set: &Net, exercise: &Exercise, requirement: &Requirement) -> Result<(), Error> {
    if let Requirement::Keep(names) = requirement {
        return keep::original(set, names).map(drop);
    }
    // Errors in the net may be what the student has to repair.
    let Ok(model) = compile(set, true) else { return Ok(()) };
    let is_announced = |name: &str| {
        let last = name.rsplit('.').next().unwrap_or(name);
        is_identifier(last) && exercise.text.split(|c| !continues_name(c)).any(|word| word == last)
    };
    let unless_announced = |name: &str, found: Result<(), Error>| match found {
        Err(error) if !is_announced(name) => Err(Error::Unannounced(Box::new(error))),
        _ => Ok(()),
    };
    let transition = |name| unless_announced(name, pose::transition(&model, name).map(drop));
    match requirement {
        Requirement::Exclusive(one, other) => [one, other]
            .into_iter()
            .try_for_each(|name| unless_announced(name, tokens::place(&model, name).map(drop))),
        Requirement::Always(text) | Requirement::Reachable(text) => {
            match Query::new(&model, Quantifier::Always, text) {
                Err(error) if !text.get(error.span.clone()).is_some_and(is_announced) => {
                    Err(Error::inscription(text, error))
                }
                _ => Ok(()),
            }
        }
        Requirement::Possible(moves) | Requirement::Impossible(moves) => {
            let Ok(run) = Simulation::new(model.clone(), Simulation::DEFAULT_SEED) else {
                return Ok(());
            };
            moves.iter().try_for_each(|step| match model.transition_named(&step.transition) {
                Some(_) => run.look_up(step).map(drop).map_err(Error::from),
                None => transition(&step.transition),
            })
        }
        Requirement::Throughput { transition: name, .. } => transition(name),
        _ => Ok(()),
    }
}
