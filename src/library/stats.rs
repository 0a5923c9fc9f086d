//! The statistics, monitors and measures of a run so far.

use super::setup::{find_place, find_transition};
use super::{Error, ErrorKind, Run};
use crate::experiment::Breakdown;

/// What a place has held.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlaceFigures {
    /// The most tokens at once.
    pub max: u64,
    /// The number of tokens that arrived, the initial marking and returned tokens included.
    pub arrivals: u64,
    /// The number of tokens, integrated over time.
    pub waiting_time: f64,
    /// The mean number of tokens; `None` while no time has passed.
    pub mean: Option<f64>,
    /// `waiting_time` per arrival; `None` while no time has passed or no token has come.
    pub mean_wait: Option<f64>,
}

/// What a transition has done.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TransitionFigures {
    /// The number of firings; for a `Hold`, those that have started.
    pub firings: u64,
    /// Firings per unit of time; `None` while no time has passed.
    pub throughput: Option<f64>,
    /// The time inside `Hold` firings, with overlaps added up.
    pub busy_time: f64,
}

/// What a monitor has seen.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MonitorFigures {
    /// The number of values.
    pub count: u64,
    /// The least value, if there is any.
    pub min: Option<f64>,
    /// The mean of the values, if there is any.
    pub mean: Option<f64>,
    /// The greatest value, if there is any.
    pub max: Option<f64>,
    /// The sample standard deviation, which needs two values.
    pub sd: Option<f64>,
}

impl Run {
    /// Ends a warm-up: figures, monitors and measures count from now.
    pub fn restart_figures(&mut self) {
        self.simulation.restart_stats(self.time());
        self.breakdown = self.breakdown.take().map(|_| Breakdown::new(&self.simulation));
    }

    /// The figures of a place up to now.
    pub fn place(&self, name: &str) -> Result<PlaceFigures, Error> {
        let p = find_place(self.simulation.model(), name)?;
        let stats = self.simulation.place_stats(p, self.time());
        Ok(PlaceFigures {
            max: stats.max,
            arrivals: stats.arrivals,
            waiting_time: stats.waiting_time,
            mean: stats.mean,
            mean_wait: stats.mean_wait,
        })
    }

    /// The figures of a transition up to now.
    pub fn transition(&self, name: &str) -> Result<TransitionFigures, Error> {
        let t = find_transition(self.simulation.model(), name)?;
        let stats = self.simulation.transition_stats(t, self.time());
        Ok(TransitionFigures {
            firings: stats.firings,
            throughput: stats.throughput,
            busy_time: stats.busy_time,
        })
    }

    /// What a monitor has seen up to now.
    pub fn monitor(&self, name: &str) -> Result<MonitorFigures, Error> {
        let names = self.simulation.model().monitors.iter().map(|monitor| monitor.name.as_str());
        let tally = self.simulation.monitor(index_of("monitor", name, names)?);
        let tally = tally.map_err(|reason| unavailable("monitor", name, reason))?;
        Ok(MonitorFigures {
            count: tally.count(),
            min: tally.min(),
            mean: tally.mean(),
            max: tally.max(),
            sd: tally.sd(),
        })
    }

    /// The value of a measure up to now.
    pub fn measure(&self, name: &str) -> Result<f64, Error> {
        let (model, end) = (self.simulation.model(), self.time());
        let index = index_of("measure", name, model.measures.iter().map(|m| m.name.as_str()))?;
        let mut values = self.simulation.measures(end, &|subject, part| {
            let breakdown = self.breakdown.as_ref().ok_or("its parts were not gathered")?;
            breakdown.find(model, subject, part, end)
        });
        values.swap_remove(index).map_err(|reason| unavailable("measure", name, &reason))
    }
}

fn index_of<'a>(
    what: &str,
    name: &str,
    names: impl Iterator<Item = &'a str> + Clone,
) -> Result<usize, Error> {
    names.clone().position(|other| other == name).ok_or_else(|| Error::missing(what, name, names))
}

fn unavailable(what: &str, name: &str, reason: &str) -> Error {
    Error::new(ErrorKind::Figure, format!("the {what} `{name}` has no value: {reason}"))
}
