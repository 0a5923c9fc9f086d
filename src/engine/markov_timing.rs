//! Checks that a net is a Markov chain, and classifies the timing of each transition.

use super::model::{Inscription, TransitionModel};
use super::{ConflictPolicy, Model, Obstacle, TransitionIx};
use crate::lang::{Expr, Uses};
use crate::net::{ArcKind, Field, Timing};

/// The timing of a transition in a Markov chain. Each expression is a rate.
#[derive(Clone, Debug)]
pub enum MarkovTiming {
    /// Fires in no time.
    Instant,
    /// A `Hold` of length 0.
    ZeroHold,
    Hold(Expr),
    /// An exponential timer for each server in use.
    Timers(Expr),
    MassAction(Expr),
}

impl MarkovTiming {
    /// Whether a step is taken as soon as its turn comes, and not when a timer runs out.
    pub fn is_urgent(&self) -> bool {
        matches!(self, MarkovTiming::Instant | MarkovTiming::ZeroHold | MarkovTiming::Hold(_))
    }
}

/// Whether an expression depends on more than the marking and the binding.
fn depends_on_clock_or_chance(uses: &Uses) -> bool {
    uses.random || uses.time || !uses.transitions.is_empty()
}

impl Model {
    /// The timing of each transition, or else the transitions that make the future depend on more
    /// than the marking and the running firings.
    pub fn markov_timings(&self) -> Result<Vec<MarkovTiming>, Vec<Obstacle>> {
        let mut obstacles = self.nondeterministic_transitions();
        let mut timings = Vec::new();
        for t in self.transition_indices() {
            match self.markov_timing(t) {
                Ok(timing) => timings.push(timing),
                Err((field, reason)) => obstacles.push(Obstacle { transition: t, field, reason }),
            }
        }
        obstacles.sort_by_key(|obstacle| obstacle.transition);
        obstacles.dedup_by_key(|obstacle| obstacle.transition);
        if obstacles.is_empty() { Ok(timings) } else { Err(obstacles) }
    }

    fn markov_timing(&self, t: TransitionIx) -> Result<MarkovTiming, (Field, &'static str)> {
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
        let timing = match &transition.timing {
            Timing::Immediate => MarkovTiming::Instant,
            Timing::Stamp(delay) if is_zero(delay) || timed_outputs().next().is_none() => {
                MarkovTiming::Instant
            }
            Timing::Stamp(_) => {
                return Err((
                    Field::Timing,
                    "delays its tokens with a Stamp (a Hold can be solved)",
                ));
            }
            Timing::Interval(..) => return Err((Field::Timing, "fires within an interval")),
            Timing::Hold(delay) if is_zero(delay) => MarkovTiming::ZeroHold,
            Timing::Race(delay) if is_zero(delay) => MarkovTiming::Instant,
            Timing::Hold(delay) => MarkovTiming::Hold(rate(delay)?),
            Timing::Race(delay) if !rate(delay)?.uses().places.is_empty() => {
                let reason = "keeps the rate of the marking in which its timer started (a Rate can be solved)";
                return Err((Field::Timing, reason));
            }
            Timing::Race(_) if transition.shared => {
                let reason =
                    "shares its timers among its bindings (a Rate or a Hold can be solved)";
                return Err((Field::Servers, reason));
            }
            Timing::Race(delay) => MarkovTiming::Timers(rate(delay)?),
            Timing::Rate(rate) => MarkovTiming::Timers(rate.clone()),
            Timing::MassAction(rate) => MarkovTiming::MassAction(rate.clone()),
        };
        if timed_outputs()
            .any(|arc| arc.inscription.tokens().is_some_and(|tokens| tokens.is_stamped()))
        {
            return Err((Field::Whole, "puts tokens with a timestamp"));
        }
        if let MarkovTiming::Hold(rate)
        | MarkovTiming::Timers(rate)
        | MarkovTiming::MassAction(rate) = &timing
            && (depends_on_clock_or_chance(rate.uses())
                || transition.uses_unpredictable_action(rate))
        {
            return Err((Field::Timing, "has a rate that depends on the clock or on chance"));
        }
        if timing.is_urgent()
            && transition.weight.as_ref().is_some_and(|w| depends_on_clock_or_chance(w.uses()))
        {
            return Err((Field::Weight, "has a weight that depends on the clock or on chance"));
        }
        let reads_state = |inscription: &Inscription| matches!(inscription, Inscription::Values(v) if v.uses().reads_state());
        if transition
            .arcs
            .iter()
            .any(|arc| arc.kind == ArcKind::Interrupt && reads_state(&arc.inscription))
        {
            return Err((Field::Whole, "has an interrupt arc that reads the marking"));
        }
        match self.policy {
            ConflictPolicy::Random => Ok(timing),
            // Exponential timers never run out together, so these policies never choose among them.
            ConflictPolicy::OldestFirst | ConflictPolicy::Ask if !timing.is_urgent() => Ok(timing),
            _ => Err((Field::Whole, "is chosen by a conflict policy other than Random")),
        }
    }
}

impl TransitionModel {
    pub(super) fn needs_action_for(&self, expr: &Expr) -> bool {
        expr.uses().vars.iter().any(|var| self.computed().contains(var))
    }

    fn uses_unpredictable_action(&self, expr: &Expr) -> bool {
        self.needs_action_for(expr)
            && self.action.as_ref().is_some_and(|a| depends_on_clock_or_chance(a.uses()))
    }
}
