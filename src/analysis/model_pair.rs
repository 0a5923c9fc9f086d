//! The input of every analysis, a net compiled with and without time, and the ways in which an
//! analysis can fail.

use std::sync::Arc;

use crate::engine::{Model, Obstacle, RunError, UnfoldError, Unfolding, limits};
use crate::task::Cancelled;
use crate::task::Progress;

/// One net compiled with time and without. The two models have the same indices and variables.
#[derive(Clone, Debug)]
pub struct ModelPair {
    pub timed: Arc<Model>,
    pub untimed: Arc<Model>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    Cancelled,
    /// The analysis is not defined because of these transitions.
    Obstacles(Vec<Obstacle>),
    /// The analysis cannot be carried out. The message says why, and how to fix it.
    Refused(String),
    /// An inscription fails in a marking that can be reached.
    Fault(RunError),
}

impl ModelPair {
    /// Returns `None` if the net has errors.
    #[cfg(test)]
    pub fn new(net: &crate::net::Net, options: &crate::engine::Options) -> Option<Self> {
        let model = |ignore_time| {
            crate::engine::compile(net, &crate::engine::Options { ignore_time, ..options.clone() })
                .model
        };
        Some(Self { timed: model(false)?, untimed: model(true)? })
    }

    pub fn require_fixed_start(&self) -> Result<(), Failure> {
        match self.untimed.places.iter().find(|place| place.starts_at_random()) {
            Some(place) => Err(Failure::Refused(format!(
                "the initial marking of {} is random; give it fixed tokens",
                place.name
            ))),
            None => Ok(()),
        }
    }

    /// Fails unless the markings alone decide what can happen.
    pub fn require_explorable(&self) -> Result<(), Failure> {
        let obstacles = self.untimed.nondeterministic_transitions();
        if obstacles.is_empty() {
            self.require_fixed_start()
        } else {
            Err(Failure::Obstacles(obstacles))
        }
    }

    pub fn unfold(&self, progress: &Progress) -> Result<Unfolding, Failure> {
        self.untimed.unfold(progress).map_err(|error| match error {
            UnfoldError::Cancelled => Failure::Cancelled,
            UnfoldError::Obstacles(obstacles) => Failure::Obstacles(obstacles),
            UnfoldError::Fault(fault) => Failure::Fault(fault),
            UnfoldError::TooLarge => Failure::Refused(format!(
                "the net unfolds to more than {} places or transitions; bound its colours with ranges or guards",
                limits::UNFOLDING
            )),
        })
    }
}

impl Failure {
    /// Returns the message as a sentence without its capital and full stop.
    pub fn message(&self, model: &Model) -> String {
        const MAX_LISTED: usize = 8;
        match self {
            Failure::Cancelled => "the analysis was cancelled".into(),
            Failure::Refused(message) => message.clone(),
            Failure::Fault(fault) => fault.message().into(),
            Failure::Obstacles(obstacles) => {
                let clause =
                    |o: &Obstacle| format!("{} {}", model.transitions[o.transition].name, o.reason);
                let mut clauses: Vec<_> = obstacles.iter().take(MAX_LISTED).map(clause).collect();
                if obstacles.len() > MAX_LISTED {
                    clauses.push(format!("and {} more", obstacles.len() - MAX_LISTED));
                }
                format!("this analysis does not apply, because {}", clauses.join("; "))
            }
        }
    }
}

impl From<Cancelled> for Failure {
    fn from(_: Cancelled) -> Self {
        Failure::Cancelled
    }
}

impl From<RunError> for Failure {
    fn from(fault: RunError) -> Self {
        Failure::Fault(fault)
    }
}
