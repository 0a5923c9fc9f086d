//! How time passes for each transition of a net that is a Markov chain.

use super::model::{Load, TransitionModel};
use super::{Arbiter, Model, Obstacle, TransitionIx};
use crate::lang::{Expr, Uses};
use crate::net::{ArcKind, Field, Timing};

/// The expressions are rates.
#[derive(Clone, Debug)]
pub enum Pace {
    /// Fires in no time.
    Instant,
    /// A `Hold` of length 0.
    Momentary,
    Hold(Expr),
    /// An exponential timer for each server in use.
    Timers(Expr),
    MassAction(Expr),
}

impl Pace {
    /// Whether a step is taken as soon as its turn comes, and not when a timer runs out.
    pub fn is_urgent(&self) -> bool {
        matches!(self, Pace::Instant | Pace::Momentary | Pace::Hold(_))
    }
}

/// Whether more than the marking and the binding goes into it.
fn is_unsteady(uses: &Uses) -> bool {
    uses.random || uses.time || !uses.transitions.is_empty()
}

impl Model {
    /// By transition, or else those because of which the future depends on more than the marking
    /// and the running firings.
    pub fn paces(&self) -> Result<Vec<Pace>, Vec<Obstacle>> {
        let mut obstacles = self.unforeseeable();
        let mut paces = Vec::new();
        for t in self.transition_indices() {
            match self.pace(t) {
                Ok(pace) => paces.push(pace),
                Err((field, reason)) => obstacles.push(Obstacle { transition: t, field, reason }),
            }
        }
        obstacles.sort_by_key(|obstacle| obstacle.transition);
        obstacles.dedup_by_key(|obstacle| obstacle.transition);
        if obstacles.is_empty() { Ok(paces) } else { Err(obstacles) }
    }

    fn pace(&self, t: TransitionIx) -> Result<Pace, (Field, &'static str)> {
        let transition = &self.transitions[t];
        let timed_outputs = || {
            let outputs = transition.arcs.iter().filter(|arc| arc.kind == ArcKind::Output);
            outputs.filter(|arc| self.places[arc.place].is_timed())
        };
        let is_zero =
            |delay: &Expr| delay.constant().is_some_and(|d| d.real().is_ok_and(|d| d == 0.0));
        let rate = |delay: &Expr| {
            delay.exponential_rate().ok_or((Field::Timing, "has a delay that is not exponential"))
        };
        let pace = match &transition.timing {
            Timing::Immediate => Pace::Instant,
            Timing::Stamp(delay) if is_zero(delay) || timed_outputs().next().is_none() => {
                Pace::Instant
            }
            Timing::Stamp(_) => {
                return Err((
                    Field::Timing,
                    "delays its tokens with a Stamp (a Hold can be solved)",
                ));
            }
            Timing::Interval(..) => return Err((Field::Timing, "fires within an interval")),
            Timing::Hold(delay) if is_zero(delay) => Pace::Momentary,
            Timing::Race(delay) if is_zero(delay) => Pace::Instant,
            Timing::Hold(delay) => Pace::Hold(rate(delay)?),
            Timing::Race(delay) if !rate(delay)?.uses().places.is_empty() => {
                let reason = "keeps the rate of the marking in which its timer started (a Rate can be solved)";
                return Err((Field::Timing, reason));
            }
            Timing::Race(_) if transition.shared => {
                let reason =
                    "shares its timers among its bindings (a Rate or a Hold can be solved)";
                return Err((Field::Servers, reason));
            }
            Timing::Race(delay) => Pace::Timers(rate(delay)?),
            Timing::Rate(rate) => Pace::Timers(rate.clone()),
            Timing::MassAction(rate) => Pace::MassAction(rate.clone()),
        };
        if timed_outputs().any(|arc| arc.load.tokens().is_some_and(|tokens| tokens.is_stamped())) {
            return Err((Field::Whole, "puts tokens with a timestamp"));
        }
        if let Pace::Hold(rate) | Pace::Timers(rate) | Pace::MassAction(rate) = &pace
            && (is_unsteady(rate.uses()) || transition.takes_unsteady_variable(rate))
        {
            return Err((Field::Timing, "has a rate that depends on the clock or on chance"));
        }
        if pace.is_urgent() && transition.weight.as_ref().is_some_and(|w| is_unsteady(w.uses())) {
            return Err((Field::Weight, "has a weight that depends on the clock or on chance"));
        }
        let shifts = |load: &Load| matches!(load, Load::Values(v) if v.uses().reads_state());
        if transition.arcs.iter().any(|arc| arc.kind == ArcKind::Interrupt && shifts(&arc.load)) {
            return Err((Field::Whole, "has an interrupt arc that reads the marking"));
        }
        match self.arbiter {
            Arbiter::Random => Ok(pace),
            // Exponential timers never run out together, so these two have no say among them.
            Arbiter::OldestFirst | Arbiter::Ask if !pace.is_urgent() => Ok(pace),
            _ => Err((Field::Whole, "is chosen by a conflict policy other than Random")),
        }
    }
}

impl TransitionModel {
    pub(super) fn needs_action_for(&self, expr: &Expr) -> bool {
        expr.uses().vars.iter().any(|var| self.computed().contains(var))
    }

    fn takes_unsteady_variable(&self, expr: &Expr) -> bool {
        self.needs_action_for(expr) && self.action.as_ref().is_some_and(|a| is_unsteady(a.uses()))
    }
}
