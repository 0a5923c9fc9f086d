//! The settings of an experiment, and the ways in which it can fail.

use std::ops::Range;

use rand::{Rng, SeedableRng};

use crate::engine::{ConflictPolicy, Limits, Model, RunError, Simulation};
use crate::lang::Random;
use crate::text::round_to_digits;

const MAX_SAMPLES: f64 = 100_001.0;
/// The most samples times places.
const MAX_SAMPLED_VALUES: f64 = 2e6;

#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub limits: Limits,
    pub seed: u64,
    /// The numbers of the replications to run. Number 0 uses `seed` itself.
    pub replications: Range<u64>,
    /// The statistics count from this time on.
    pub warm_up: f64,
    /// The time between two samples of the marking.
    pub sample: Option<f64>,
    /// Whether to report per colour and per binding too.
    pub breakdown: bool,
    /// The number of threads, or 0 for one on each core.
    pub jobs: usize,
}

impl Default for Plan {
    fn default() -> Self {
        let (limits, seed) = (Limits::default(), Simulation::DEFAULT_SEED);
        Self {
            limits,
            seed,
            replications: 0..1,
            warm_up: 0.0,
            sample: None,
            breakdown: false,
            jobs: 0,
        }
    }
}

impl Plan {
    /// The seed with which a single run repeats this replication.
    pub fn seed_of(&self, replication: u64) -> u64 {
        if replication == 0 {
            return self.seed;
        }
        let mixed = |seed| Random::seed_from_u64(seed).next_u64();
        // The seed has 53 bits, so that it survives a reader that takes every number for a float.
        mixed(mixed(self.seed).wrapping_add(replication)) >> 11
    }

    pub fn count(&self) -> u64 {
        self.replications.end.saturating_sub(self.replications.start)
    }

    /// The most threads that may work on it.
    pub fn threads(&self) -> usize {
        super::pool::thread_count(self.jobs)
    }

    /// Checks the settings that do not depend on the net.
    pub fn check(&self) -> Result<(), Failure> {
        let until = self.limits.until;
        let refusal = match self.sample {
            _ if until.is_none() && self.limits.steps.is_none() => "give a time or a step limit",
            _ if until.is_some_and(|until| !until.is_finite() || until < 0.0) => {
                "the time limit must be 0 or more"
            }
            _ if self.count() == 0 => "ask for at least one replication",
            _ if !self.warm_up.is_finite() || self.warm_up < 0.0 => "the warm-up must be 0 or more",
            _ if self.warm_up > 0.0 && until.is_some_and(|until| until <= self.warm_up) => {
                "the warm-up leaves no time for the figures; end it before the time limit"
            }
            Some(_) if until.is_none() => "samples need a time limit; give one",
            Some(step) if !step.is_finite() || step <= 0.0 => {
                "the time between samples must be above 0"
            }
            Some(_) if self.samples() > MAX_SAMPLES => {
                "that is more than 100,000 samples; leave more time between them"
            }
            _ => return Ok(()),
        };
        Err(Failure::Refused(refusal.into()))
    }

    pub(super) fn check_for(&self, model: &Model) -> Result<(), Failure> {
        self.check()?;
        if self.samples() * model.places.len() as f64 > MAX_SAMPLED_VALUES {
            let message = "samples times places exceed 2,000,000; leave more time between samples";
            return Err(Failure::Refused(message.into()));
        }
        if self.replications == (0..1) { Ok(()) } else { refuse_ask_policy(model) }
    }

    fn samples(&self) -> f64 {
        let both = self.sample.zip(self.limits.until);
        both.map_or(0.0, |(step, until)| round_off(until / step).floor() + 1.0)
    }

    pub(super) fn sample_times(&self) -> Vec<f64> {
        let Some((step, until)) = self.sample.zip(self.limits.until) else { return Vec::new() };
        (0..self.samples() as u32).map(|i| round_off(f64::from(i) * step).min(until)).collect()
    }
}

pub(super) fn refuse_ask_policy(model: &Model) -> Result<(), Failure> {
    let message = "the conflict policy Ask needs someone to answer, so its runs cannot be \
        repeated; choose the policy Random, OldestFirst or Supervisor";
    if matches!(model.policy, ConflictPolicy::Ask) {
        Err(Failure::Refused(message.into()))
    } else {
        Ok(())
    }
}

/// Rounds off the noise of binary fractions, so that three times 0.1 is 0.3.
pub(super) fn round_off(x: f64) -> f64 {
    round_to_digits(x, 14)
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Failure {
    #[error("the experiment was cancelled")]
    Cancelled,
    /// The plan cannot be carried out. The message includes the fix.
    #[error("{0}")]
    Refused(String),
    /// A run failed. Of several that fail, it is always the one with the lowest number.
    #[error("in replication {replication} (seed {seed}), {error}")]
    Run { error: RunError, replication: u64, seed: u64 },
}
