//! Runs flat out until a goal is reached.

use super::replay::Point;
use super::run::Run;
use super::snapshot::Halt;
use crate::engine::{Advance, Condition, Limits, TransitionIx};

#[derive(Clone, Debug)]
pub enum Goal {
    /// Everything up to this time has happened.
    Time(f64),
    /// The run has made this many steps since its start.
    Steps(u64),
    /// This transition has fired again.
    Firing(TransitionIx),
    /// This condition holds after a move.
    Condition(Condition),
}

/// How running to a goal, or replaying a saved run, ended.
#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    Reached,
    /// The net died or met a fault first.
    Halted,
    /// A conflict awaits the user.
    Asked,
    Replayed,
    /// The run gave up. The reason is a sentence without its full stop.
    Failed(String),
}

impl Goal {
    /// Makes at most `most` moves, and returns the outcome once there is one.
    pub fn run_towards(&self, run: &mut Run, most: u64) -> Option<Outcome> {
        match *self {
            Self::Time(time) if run.position().time > time => run.seek(Point::Time(time)),
            Self::Steps(steps) if run.steps() > steps => run.seek(Point::Step(steps)),
            _ => {}
        }
        let end = run.moves().saturating_add(most);
        while run.moves() < end {
            let before = run.position().time;
            if let Some(outcome) = self.try_move(run) {
                return Some(outcome);
            }
            let limits = match *self {
                Self::Steps(steps) => Limits { until: None, steps: Some(steps) },
                // While the clock stands still, each move is checked for a stall.
                Self::Time(time) if run.position().time > before => {
                    Limits { until: Some(time), steps: None }
                }
                _ => continue,
            };
            run.run_batch(limits, (end - run.moves()).min(run.batch_size()));
            if matches!(run.halt(), Some(Halt::Fault(_))) {
                return Some(Outcome::Halted);
            }
        }
        None
    }

    fn try_move(&self, run: &mut Run) -> Option<Outcome> {
        match *self {
            Self::Time(time) if run.next_time().is_some_and(|next| next > time) => {
                return Some(Outcome::Reached);
            }
            Self::Steps(steps) if run.steps() >= steps => return Some(Outcome::Reached),
            _ => {}
        }
        if run.awaits_choice() {
            return Some(Outcome::Asked);
        }
        match run.make_move(None) {
            None => Some(Outcome::Halted),
            Some(Advance::Stepped(transition)) => self.check(run, &[transition]),
            Some(_) => self.check(run, &[]),
        }
    }

    /// The outcome, if any, of a move in which these transitions fired.
    pub(super) fn check(&self, run: &mut Run, fired: &[TransitionIx]) -> Option<Outcome> {
        let simulation = run.simulation();
        let reached = match self {
            Self::Steps(_) => return None,
            Self::Time(_) => false,
            Self::Firing(transition) => fired.contains(transition),
            Self::Condition(condition) => match simulation.holds(condition) {
                Ok(holds) => holds,
                Err(fault) => {
                    let reason = format!("the condition cannot be worked out here: {fault}");
                    return Some(Outcome::Failed(reason));
                }
            },
        };
        if reached {
            return Some(Outcome::Reached);
        }
        let needs_clock = matches!(self, Self::Time(_)) || run.axis() == super::Axis::Time;
        if needs_clock && let Err(stall) = run.simulation().check_stall() {
            return Some(Outcome::Failed(stall.to_string()));
        }
        None
    }
}
