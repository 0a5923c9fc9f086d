//! Runs one net and seed under two semantics. A [`Comparison`] holds both runs whole, so the window
//! can show any moment of them without delay.

mod coupling;
mod divergence;
mod semantics;
#[cfg(test)]
mod tests;
mod verdict;

use divergence::Divergence;
pub use semantics::{Scope, Semantics};

use std::sync::Arc;

use super::animation::Pose;
use super::overlay::overlay;
use super::replay::Cursor;
use super::snapshot::State;
use crate::drawing::Overlay;
use crate::engine::{self, InstanceIx, Model, Options, Simulation, TransitionIx};
use crate::net::{Diagnostic, Net, Timing};
use crate::task::Progress;
use crate::text::TimeFormat;
use coupling::LeaderChoices;
use divergence::{Completion, end_of_instant};

/// The limit on the steps of each run.
const MAX_STEPS: usize = 5000;
/// The limit on the node states that one side stores, so a large net gets fewer steps.
const MAX_NODE_STATES: usize = 200_000;
const MIN_STEPS: usize = 20;

/// What to compare.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ComparisonSpec {
    pub semantics: [Semantics; 2],
    pub scope: Scope,
    pub seed: u64,
}

/// The run under one semantics.
pub struct Side {
    pub semantics: Semantics,
    pub net: Net,
    pub model: Arc<Model>,
    /// The state at the end of each instant, from time 0.
    states: Vec<State>,
    /// The completed firings, sorted by time.
    completions: Vec<Completion>,
    /// The run is complete before this time, which is infinite if the net died.
    horizon: f64,
    fault: Option<String>,
    warnings: Vec<Diagnostic>,
}

pub struct Comparison {
    pub sides: [Side; 2],
    pub divergence: Option<Divergence>,
    /// The times at which something happens on either side, from 0.
    pub instants: Vec<f64>,
    scope: Scope,
}

impl Side {
    /// Runs the net, copying the choices in `lead` and leaving its own there.
    fn run(
        net: Net,
        semantics: Semantics,
        seed: u64,
        lead: &mut LeaderChoices,
        progress: &Progress,
    ) -> Result<Self, String> {
        let refusal = |why: String| format!("The net cannot run as “{}”: {why}.", semantics.name());
        let engine::Compiled { model, diagnostics } = engine::compile(&net, &Options::default());
        let Some(model) = model else {
            let describe = |d: &Diagnostic| format!("in {}, {}", d.site.describe(&net), d.message);
            return Err(refusal(diagnostics.first().map(describe).unwrap_or_default()));
        };
        let simulation = Simulation::new(Arc::clone(&model), seed);
        let mut cursor = Cursor::new(simulation.map_err(|fault| refusal(fault.to_string()))?);
        cursor.simulation.record_events(true);
        let nodes = model.places.len() + model.transitions.len();
        let limit = (MAX_NODE_STATES / nodes.max(1)).clamp(MIN_STEPS, MAX_STEPS) as u64;
        let mut states = Vec::new();
        let mut completions = Vec::new();
        let mut fault = None;
        let mut to_copy = std::mem::take(lead);
        let horizon = loop {
            let now = cursor.simulation.time();
            let next = cursor.simulation.next_time();
            let full = cursor.simulation.steps() >= limit
                || states.len() as u64 >= 2 * limit
                || progress.is_cancelled();
            if full || next != Some(now) {
                states.push(State::of(&cursor));
            }
            let Some(next) = next else { break f64::INFINITY };
            if full {
                break next;
            }
            let pick = to_copy.pick(&cursor.simulation);
            match cursor.make_move(pick.as_ref()) {
                Ok(Some(_)) => {}
                Ok(None) => break f64::INFINITY,
                Err(error) => {
                    fault = Some(error.to_string());
                    states.push(State::of(&cursor));
                    break next;
                }
            }
            to_copy.follow(&cursor.simulation);
            lead.record(&cursor.simulation);
            completions.extend(cursor.simulation.events().iter().filter_map(Completion::of));
        };
        completions.sort_by(|a, b| a.time.total_cmp(&b.time));
        Ok(Self {
            semantics,
            net,
            model,
            states,
            completions,
            horizon,
            fault,
            warnings: diagnostics,
        })
    }

    /// The state after everything that happens up to `time`.
    pub fn state(&self, time: f64) -> &State {
        let later = self.states.partition_point(|state| state.time <= end_of_instant(time));
        &self.states[later.saturating_sub(1)]
    }

    pub fn overlay(&self, instance: InstanceIx, time: f64) -> Overlay {
        overlay(&self.model, instance, Pose { clock: time, ..Pose::still(self.state(time)) })
    }

    /// The times at which firings finish: those of one transition, or all.
    pub fn completions(&self, only: Option<TransitionIx>) -> impl Iterator<Item = f64> {
        let wanted = move |each: &&Completion| only.is_none_or(|t| each.transition == t);
        self.completions.iter().filter(wanted).map(|each| each.time)
    }

    pub fn finishes_at(&self, t: TransitionIx, instant: f64) -> bool {
        self.completions(Some(t)).any(|time| (instant..=end_of_instant(instant)).contains(&time))
    }
}

impl Comparison {
    /// Runs both sides, or returns a sentence that says why one cannot start.
    pub fn new(net: &Net, spec: ComparisonSpec, progress: &Progress) -> Result<Self, String> {
        let ComparisonSpec { semantics, scope, seed } = spec;
        let mut lead = LeaderChoices::default();
        let mut run = |semantics: Semantics| {
            Side::run(semantics.of(net, scope), semantics, seed, &mut lead, progress)
        };
        let mut sides = [run(semantics[0])?, run(semantics[1])?];
        // A stamp's delay shows only in its outputs, so the end of a firing without outputs is
        // unknown.
        let models = sides.each_ref().map(|side| Arc::clone(&side.model));
        let stamps = |t: TransitionIx| {
            models.each_ref().map(|m| matches!(m.transitions[t].timing, Timing::Stamp(_)))
        };
        for side in &mut sides {
            side.completions.retain(|each| {
                let [left, right] = stamps(each.transition);
                left == right || !each.outputs.is_empty()
            });
        }
        let horizon = sides[0].horizon.min(sides[1].horizon);
        let divergence =
            divergence::find(sides.each_ref().map(|side| &side.completions[..]), horizon);
        let times = sides.iter().flat_map(|side| &side.states).map(|state| state.time);
        let mut instants: Vec<_> = times.filter(|&time| time <= horizon).collect();
        instants.extend(divergence.as_ref().map(|divergence| divergence.time));
        instants.sort_by(f64::total_cmp);
        instants.dedup_by(|later, earlier| *later <= end_of_instant(*earlier));
        Ok(Self { sides, divergence, instants, scope })
    }

    /// The time of the last instant.
    pub fn end(&self) -> f64 {
        self.instants.last().copied().unwrap_or_default()
    }

    /// A format that distinguishes `time` from the instants on either side of it.
    pub fn times_around(&self, time: f64) -> TimeFormat {
        TimeFormat::among(self.instant_before(time).into_iter().chain(self.instant_after(time)))
    }

    pub fn instant_after(&self, time: f64) -> Option<f64> {
        self.instants.get(self.instants.partition_point(|&at| at <= time)).copied()
    }

    pub fn instant_before(&self, time: f64) -> Option<f64> {
        self.instants[..self.instants.partition_point(|&at| at < time)].last().copied()
    }

    /// Whether the runs have diverged by `time`.
    pub fn has_diverged(&self, time: f64) -> bool {
        self.divergence.as_ref().is_some_and(|divergence| divergence.time <= end_of_instant(time))
    }
}
