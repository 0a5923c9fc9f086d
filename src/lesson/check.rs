//! Faults in a teacher's own exercises.

use super::build::{self, Examiner};
use super::words::mistake;
use super::{BUDGET, Outcome, as_set, compile, keep, pose, reach, tokens};
use crate::analysis::Budget;
use crate::analysis::properties::{Quantifier, Question};
use crate::engine::Simulation;
use crate::lang::{continues_name, is_identifier};
use crate::net::{Diagnostic, Exercise, Net, Requirement, Site, Task};
use crate::task::Progress;
use crate::text::sentence;

/// Small, since checking is not asked for and cannot be cancelled.
const SEARCH: Budget = Budget { states: 5_000, bytes: 64 << 20, ..BUDGET };

#[derive(Clone, Debug, PartialEq)]
pub struct Flaw {
    /// By position in the worksheet.
    pub exercise: usize,
    /// Whole sentences.
    pub message: String,
}

impl Flaw {
    pub fn warning(&self, net: &Net) -> Diagnostic {
        let title = net.worksheet.exercises.get(self.exercise).map_or("", |each| &each.title);
        Diagnostic::warning(Site::Net, format!("in exercise \"{title}\": {}", self.message))
    }
}

/// It runs searches, so it is work for a thread. What they cannot settle is not reported.
pub fn check(net: &Net) -> Vec<Flaw> {
    let (set, exercises) = (as_set(net), &net.worksheet.exercises);
    let mut flaws = Vec::new();
    for (i, exercise) in exercises.iter().enumerate() {
        let mut messages: Vec<_> = match &exercise.task {
            Task::Predict { .. } => pose(set, exercise).err().into_iter().collect(),
            Task::Reach { goal, within } => {
                reach::check(set, goal, *within, SEARCH).err().into_iter().collect()
            }
            Task::Build(requirements) => building(set, exercise, requirements),
        };
        if exercises[..i].iter().any(|earlier| earlier.title == exercise.title) {
            messages.push("An earlier exercise has the same title. Answers go by title.".into());
        }
        flaws.extend(messages.into_iter().map(|message| Flaw { exercise: i, message }));
    }
    flaws
}

fn building(set: &Net, exercise: &Exercise, requirements: &[Requirement]) -> Vec<String> {
    let mut messages = Vec::from_iter(build::senseless(requirements));
    messages.extend(requirements.iter().filter_map(|each| names(set, exercise, each).err()));
    messages.dedup();
    let progress = Progress::default();
    let is_met = |examiner: Examiner| {
        requirements.iter().all(|each| examiner.remark(each).outcome == Outcome::Right)
    };
    if messages.is_empty() && Examiner::new(set, set, SEARCH, &progress).is_ok_and(is_met) {
        messages.push("The net as set already meets every requirement.".into());
    }
    messages
}

/// A name that the net lacks is no fault if the text has it: the student is to add that element.
fn names(set: &Net, exercise: &Exercise, requirement: &Requirement) -> Result<(), String> {
    if let Requirement::Keep(names) = requirement {
        return keep::original(set, names).map(drop);
    }
    // Errors in the net may be what the student has to repair.
    let Ok(model) = compile(set, true) else { return Ok(()) };
    let is_announced = |name: &str| {
        let last = name.rsplit('.').next().unwrap_or(name);
        is_identifier(last) && exercise.text.split(|c| !continues_name(c)).any(|word| word == last)
    };
    let unless_announced = |name: &str, found: Result<(), String>| match found {
        Err(why) if !is_announced(name) => {
            Err(format!("{why} If the student is to add it, name it in the text."))
        }
        _ => Ok(()),
    };
    let transition = |name| unless_announced(name, pose::transition(&model, name).map(drop));
    match requirement {
        Requirement::Exclusive(one, other) => [one, other]
            .into_iter()
            .try_for_each(|name| unless_announced(name, tokens::place(&model, name).map(drop))),
        Requirement::Always(text) | Requirement::Reachable(text) => {
            match Question::new(&model, Quantifier::Always, text) {
                Err(error) if !text.get(error.span.clone()).is_some_and(is_announced) => {
                    Err(mistake(text, &error))
                }
                _ => Ok(()),
            }
        }
        Requirement::Possible(moves) | Requirement::Impossible(moves) => {
            let Ok(run) = Simulation::new(model.clone(), Simulation::DEFAULT_SEED) else {
                return Ok(());
            };
            moves.iter().try_for_each(|step| match model.transition_named(&step.transition) {
                Some(_) => run.look_up(step).map(drop).map_err(sentence),
                None => transition(&step.transition),
            })
        }
        Requirement::Throughput { transition: name, .. } => transition(name),
        _ => Ok(()),
    }
}
