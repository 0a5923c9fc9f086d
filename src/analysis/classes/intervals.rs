//! The static firing interval of each occurrence, in whole ticks so that domains compare exactly.

use super::domain::UNBOUNDED;
use crate::analysis::{Failure, ModelPair};
use crate::engine::{Model, Obstacle, Probe, TransitionIx, Unfolding};
use crate::lang::Expr;
use crate::net::{Field, Memory, Timing};

#[derive(Debug)]
pub struct Intervals {
    pub ticks: Vec<(i64, i64)>,
    pub ticks_per_unit: f64,
}

/// Bounds below this limit, and their differences, are exact in an `f64`.
const MAX_TICKS: f64 = 1e15;

/// Returns the transitions that keep the net from being a time Petri net.
pub fn obstacles(model: &Model) -> Vec<Obstacle> {
    let is_timer = |t: &TransitionIx| model.transitions[*t].timing.has_memory();
    let lowest =
        model.transition_indices().filter(is_timer).map(|t| model.transitions[t].priority).min();
    let obstacle = |t: TransitionIx| {
        let transition = &model.transitions[t];
        let varies = |bound: &Expr| bound.uses().random || bound.uses().reads_state();
        let (field, reason) = match &transition.timing {
            _ if transition.stamps_outputs() => (Field::Timing, "stamps its outputs"),
            Timing::Immediate => return None,
            Timing::Race(delay) if varies(delay) => {
                (Field::Timing, "has a delay that is not fixed")
            }
            Timing::Interval(from, to) if varies(from) || varies(to) => {
                (Field::Timing, "has bounds that are not fixed")
            }
            Timing::Race(_) | Timing::Interval(..) => {
                if transition.servers != 1 {
                    (Field::Servers, "has more than one server")
                } else if transition.shared {
                    (Field::Servers, "shares its timer among its bindings")
                } else if transition.memory == Memory::Age {
                    (Field::Timing, "keeps its timer while disabled")
                } else if Some(transition.priority) != lowest {
                    (Field::Whole, "has priority over other timers")
                } else {
                    return None;
                }
            }
            _ => (Field::Timing, "has no firing interval"),
        };
        Some(Obstacle { transition: t, field, reason })
    };
    model.transition_indices().filter_map(obstacle).collect()
}

impl Intervals {
    pub fn new(models: &ModelPair, unfolding: &Unfolding) -> Result<Self, Failure> {
        let mut probe = Probe::new(models.untimed.clone())?;
        let mut bounds = Vec::new();
        for occurrence in &unfolding.occurrences {
            let mut bound = |expr| probe.delay(occurrence.transition, &occurrence.binding, expr);
            bounds.push(match &models.timed.transitions[occurrence.transition].timing {
                Timing::Interval(from, to) => (bound(from)?, bound(to)?),
                Timing::Race(delay) => {
                    let delay = bound(delay)?;
                    (delay, delay)
                }
                _ => (0.0, 0.0),
            });
        }
        let is_whole = |x: f64| x < MAX_TICKS && (x - x.round()).abs() <= 4.0 * f64::EPSILON * x;
        let fits = |scale: f64, &(from, to): &(f64, f64)| {
            from <= to && is_whole(from * scale) && (to == f64::INFINITY || is_whole(to * scale))
        };
        let scales = [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6];
        let Some(scale) =
            scales.into_iter().find(|&scale| bounds.iter().all(|pair| fits(scale, pair)))
        else {
            let invalid =
                bounds.iter().zip(&unfolding.occurrences).filter(|(pair, _)| !fits(1e6, pair));
            let mut transitions: Vec<_> =
                invalid.map(|(_, occurrence)| occurrence.transition).collect();
            transitions.dedup();
            let reason = "needs bounds in order, below a billion and with at most six decimals";
            let obstacle = |transition| Obstacle { transition, field: Field::Timing, reason };
            return Err(Failure::Obstacles(transitions.into_iter().map(obstacle).collect()));
        };
        let ticks = |x: f64| if x.is_finite() { (x * scale).round() as i64 } else { UNBOUNDED };
        Ok(Self {
            ticks: bounds.into_iter().map(|(from, to)| (ticks(from), ticks(to))).collect(),
            ticks_per_unit: scale,
        })
    }

    pub fn time(&self, ticks: i64) -> f64 {
        if ticks == UNBOUNDED { f64::INFINITY } else { ticks as f64 / self.ticks_per_unit }
    }
}
