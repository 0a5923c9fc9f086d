//! The statistics of places and transitions, accumulated during a run.

use serde::Serialize;

/// The statistics of a place. The means are `None` while no time has passed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct PlaceStats {
    #[serde(rename = "final")]
    pub last: u64,
    pub max: u64,
    pub arrivals: u64,
    pub waiting_time: f64,
    pub mean: Option<f64>,
    /// The waiting time per arrival, which is also `None` if no token was there.
    pub mean_wait: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct TransitionStats {
    pub firings: u64,
    pub throughput: Option<f64>,
    pub busy_time: f64,
}

/// A count with its integral over time: the tokens in a place, or the firings in progress.
#[derive(Clone, Debug, Default)]
pub struct TimeWeightedCount {
    pub count: u64,
    pub max: u64,
    /// The sum of all increases.
    pub arrivals: u64,
    area: f64,
    since: f64,
}

impl TimeWeightedCount {
    #[inline]
    pub fn increase(&mut self, now: f64, by: u64) {
        self.integrate_to(now);
        self.count += by;
        self.max = self.max.max(self.count);
        self.arrivals = self.arrivals.saturating_add(by);
    }

    #[inline]
    pub fn decrease(&mut self, now: f64, by: u64) {
        self.integrate_to(now);
        self.count -= by;
    }

    pub fn restart(&mut self, time: f64) {
        *self = Self {
            count: self.count,
            max: self.count,
            arrivals: self.count,
            area: 0.0,
            since: time,
        };
    }

    /// The count integrated over time up to `end`.
    #[inline]
    pub fn area(&self, end: f64) -> f64 {
        // A count fits a signed number, which converts faster.
        self.area + self.count as i64 as f64 * (end - self.since)
    }

    /// The statistics of a place from `start` to `end`, if this counts its tokens.
    pub fn of_place(&self, start: f64, end: f64) -> PlaceStats {
        let &Self { count: last, max, arrivals, .. } = self;
        let waiting_time = self.area(end);
        PlaceStats {
            last,
            max,
            arrivals,
            waiting_time,
            mean: per_time(waiting_time, end - start),
            mean_wait: (end > start && arrivals > 0).then(|| waiting_time / arrivals as f64),
        }
    }

    /// The statistics of a transition from `start` to `end`, if this counts its running firings.
    pub fn of_transition(&self, firings: u64, start: f64, end: f64) -> TransitionStats {
        let throughput = per_time(firings as f64, end - start);
        TransitionStats { firings, throughput, busy_time: self.area(end) }
    }

    #[inline]
    fn integrate_to(&mut self, now: f64) {
        self.area = self.area(now);
        self.since = now;
    }
}

fn per_time(amount: f64, span: f64) -> Option<f64> {
    (span > 0.0).then(|| amount / span)
}
