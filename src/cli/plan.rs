//! The options that `simulate` and `sweep` share.

use super::Failure;
use super::values::time;
use crate::engine::Limits;
use crate::experiment::Plan;
use crate::net::{Net, Study};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("limit").required(true).multiple(true))]
pub struct PlanOptions {
    /// Take the settings of a study saved in the net; the other options override them
    #[arg(long, group = "limit", value_name = "NAME")]
    study: Option<String>,
    /// Stop at this model time
    #[arg(long, group = "limit", value_name = "T", value_parser = time, allow_negative_numbers = true)]
    until: Option<f64>,
    /// Stop after this many firings
    #[arg(long, group = "limit", value_name = "N")]
    steps: Option<u64>,
    /// The same net and seed always give the same run [default: 1]
    #[arg(long)]
    seed: Option<u64>,
    /// Repeat the run, and report means with 95 % intervals [default: 1]
    #[arg(long, value_name = "N")]
    replications: Option<u64>,
    /// Threads, which do not change the results. Replications use one for each core by default; a
    /// single run is split into its parts only if this is given
    #[arg(long, value_name = "N")]
    jobs: Option<std::num::NonZeroUsize>,
    /// Count the figures only from this model time on [default: 0]
    #[arg(long, value_name = "T", value_parser = time, allow_negative_numbers = true)]
    warm_up: Option<f64>,
    /// Report per colour and per binding too
    #[arg(long)]
    breakdown: bool,
}

impl PlanOptions {
    /// Returns the study that `--study` names, if it is given.
    pub fn study<'a>(&self, net: &'a Net) -> Result<Option<&'a Study>, Failure> {
        let Some(name) = &self.study else { return Ok(None) };
        if let Some(study) = net.studies.iter().find(|study| study.name == *name) {
            return Ok(Some(study));
        }
        let names: Vec<_> = net.studies.iter().map(|study| format!("`{}`", study.name)).collect();
        let known = if names.is_empty() {
            "none. Set one up in Experiment mode, and save the net".into()
        } else {
            names.join(", ")
        };
        Err(Failure(format!("there is no study named `{name}`; the net has {known}")))
    }

    /// Returns the study's settings, overridden by the options. Exits if they contradict each
    /// other.
    pub fn plan(&self, study: Option<&Study>, first: u64) -> Plan {
        let mut plan = study.map_or_else(Plan::default, |study| study.settings.into());
        if self.until.is_some() || self.steps.is_some() {
            plan.limits = Limits { until: self.until, steps: self.steps };
        }
        let Some(end) = first.checked_add(self.replications.unwrap_or(plan.count())) else {
            super::usage_error("--first is too large; number the replications from 0")
        };
        checked(Plan {
            seed: self.seed.unwrap_or(plan.seed),
            replications: first..end,
            warm_up: self.warm_up.unwrap_or(plan.warm_up),
            breakdown: self.breakdown,
            jobs: self.jobs.map_or(0, usize::from),
            ..plan
        })
    }
}

/// Returns the plan, or exits if it cannot be carried out.
pub fn checked(plan: Plan) -> Plan {
    if let Err(refusal) = plan.check() {
        super::usage_error(&refusal.to_string());
    }
    plan
}
