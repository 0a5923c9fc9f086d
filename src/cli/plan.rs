//! The options that `simulate` and `sweep` share.

use crate::engine::{Limits, Simulation};
use crate::experiment::Plan;
use crate::lang::{NotANumber, typed_number};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("limit").required(true).multiple(true))]
pub struct Planning {
    /// Stop at this model time
    #[arg(long, group = "limit", value_name = "T", value_parser = time, allow_negative_numbers = true)]
    until: Option<f64>,
    /// Stop after this many firings
    #[arg(long, group = "limit", value_name = "N")]
    steps: Option<u64>,
    /// The same net and seed always give the same run
    #[arg(long, default_value_t = Simulation::DEFAULT_SEED)]
    seed: u64,
    /// Repeat the run, and report means with 95 % intervals
    #[arg(long, value_name = "N", default_value_t = 1)]
    replications: u64,
    /// Threads, which do not change the results. Replications use one for each core by default; a
    /// single run is split into its parts only if this is given
    #[arg(long, value_name = "N")]
    jobs: Option<std::num::NonZeroUsize>,
    /// Count the figures only from this model time on
    #[arg(long, value_name = "T", default_value_t = 0.0, value_parser = time, allow_negative_numbers = true)]
    warm_up: f64,
    /// Report per colour and per binding too
    #[arg(long)]
    breakdown: bool,
}

pub fn time(text: &str) -> Result<f64, String> {
    match typed_number(text) {
        Ok(time) if time >= 0.0 => Ok(time),
        Err(doubt @ NotANumber::Ambiguous { .. }) => Err(doubt.to_string()),
        _ => Err("give a time of 0 or more, such as 100 or 2.5".into()),
    }
}

impl Planning {
    /// Ends the program if the options contradict each other.
    pub fn plan(&self, first: u64, sample: Option<f64>) -> Plan {
        let &Self { until, steps, seed, warm_up, breakdown, .. } = self;
        let Some(end) = first.checked_add(self.replications) else {
            super::misused("--first is too large; number the replications from 0")
        };
        let (limits, jobs) = (Limits { until, steps }, self.jobs.map_or(0, usize::from));
        let plan =
            Plan { limits, seed, replications: first..end, warm_up, sample, breakdown, jobs };
        if let Err(refusal) = plan.check() {
            super::misused(&refusal.to_string());
        }
        plan
    }
}
