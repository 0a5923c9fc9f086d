//! Running flat out until something is so.

use super::replay::Point;
use super::run::Run;
use super::snapshot::Halt;
use crate::engine::{Advance, Condition, Limits, TransitionIx};

#[derive(Clone, Debug)]
pub enum Goal {
    /// Everything up to this time has happened.
    Time(f64),
    /// Counted from the start of the run.
    Steps(u64),
    /// The transition's next firing.
    Firing(TransitionIx),
    /// The next move after which this holds.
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
    /// With the reason, as a sentence without its full stop.
    Failed(String),
}

impl Goal {
    /// Makes at most so many moves, and gives the outcome once there is one.
    pub fn pursue(&self, run: &mut Run, most: u64) -> Option<Outcome> {
        match *self {
            Self::Time(time) if run.mark().time > time => run.seek(Point::Time(time)),
            Self::Steps(steps) if run.steps() > steps => run.seek(Point::Step(steps)),
            _ => {}
        }
        let end = run.moves().saturating_add(most);
        while run.moves() < end {
            let before = run.mark().time;
            if let Some(outcome) = self.make_move(run) {
                return Some(outcome);
            }
            let limits = match *self {
                Self::Steps(steps) => Limits { until: None, steps: Some(steps) },
                // While the clock stands still, each move is watched for a stall.
                Self::Time(time) if run.mark().time > before => {
                    Limits { until: Some(time), steps: None }
                }
                _ => continue,
            };
            run.hurry(limits, (end - run.moves()).min(run.stride()));
            if matches!(run.halt(), Some(Halt::Fault(_))) {
                return Some(Outcome::Halted);
            }
        }
        None
    }

    fn make_move(&self, run: &mut Run) -> Option<Outcome> {
        match *self {
            Self::Time(time) if run.next_time().is_some_and(|next| next > time) => {
                return Some(Outcome::Reached);
            }
            Self::Steps(steps) if run.steps() >= steps => return Some(Outcome::Reached),
            _ => {}
        }
        if run.awaits_answer() {
            return Some(Outcome::Asked);
        }
        match run.make(None) {
            None => Some(Outcome::Halted),
            Some(Advance::Stepped(transition)) => self.judge(run, &[transition]),
            Some(_) => self.judge(run, &[]),
        }
    }

    /// The outcome, if any, of a move in which these transitions fired.
    pub(super) fn judge(&self, run: &mut Run, fired: &[TransitionIx]) -> Option<Outcome> {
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
        let minds_the_clock = matches!(self, Self::Time(_)) || run.axis() == super::Axis::Time;
        let stall = minds_the_clock.then(|| run.simulation().check_stall().err()).flatten();
        stall.map(|stall| Outcome::Failed(stall.to_string()))
    }
}
