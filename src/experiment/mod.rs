//! Experiments: replications of a run, their statistics, and sweeps. See docs/experiments.md.
//!
//! Each replication yields a `Summary`. A [`Study`] merges them in an order that depends on their
//! numbers alone, and ends as a [`Report`].

mod breakdown;
mod constant;
mod heading;
mod plan;
mod pool;
mod replicate;
mod report;
mod runner;
mod saved;
mod series;
mod statistics;
mod study;
mod summary;
mod sweep;
mod table;
#[cfg(test)]
mod tests;

pub use crate::engine::{Kind, Statistic};
pub use breakdown::Breakdown;
pub use constant::{Constant, Scale, constants};
pub use heading::{Heading, glossary, reading_order};
pub use plan::{Failure, Plan};
pub use pool::for_each_parallel;
pub use replicate::{ThreadUse, run, run_observed, run_partitioned, study};
pub use report::{Report, Row, Sample, Samples, StatisticKey, Trajectory, natural_order};
pub use saved::{NoNet, check_studies, evaluate_formula, sample_step};
pub use statistics::{Estimate, Moments};
pub use study::Study;
pub use summary::Stops;
pub use sweep::{Point, no_effect, steps_between, sweep, sweep_table};
pub use table::{Cell, Table};
