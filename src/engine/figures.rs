//! The figures of a run, accumulated from its events.

use serde::Serialize;

/// A rate or a mean is `None` while no time has passed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct PlaceFigures {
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
pub struct TransitionFigures {
    pub firings: u64,
    pub throughput: Option<f64>,
    pub busy_time: f64,
}

/// A count over time: tokens in a place, or firings in progress.
#[derive(Clone, Debug, Default)]
pub struct Level {
    pub count: u64,
    pub max: u64,
    /// The sum of all rises.
    pub arrivals: u64,
    area: f64,
    since: f64,
}

impl Level {
    #[inline]
    pub fn rise(&mut self, now: f64, by: u64) {
        self.catch_up(now);
        self.count += by;
        self.max = self.max.max(self.count);
        self.arrivals = self.arrivals.saturating_add(by);
    }

    #[inline]
    pub fn fall(&mut self, now: f64, by: u64) {
        self.catch_up(now);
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

    /// As the tokens of a place, counted from `start` to `end`.
    pub fn of_place(&self, start: f64, end: f64) -> PlaceFigures {
        let &Self { count: last, max, arrivals, .. } = self;
        let waiting_time = self.area(end);
        PlaceFigures {
            last,
            max,
            arrivals,
            waiting_time,
            mean: per_time(waiting_time, end - start),
            mean_wait: (end > start && arrivals > 0).then(|| waiting_time / arrivals as f64),
        }
    }

    /// As the firings in progress of a transition that has fired so often since `start`.
    pub fn of_transition(&self, firings: u64, start: f64, end: f64) -> TransitionFigures {
        let throughput = per_time(firings as f64, end - start);
        TransitionFigures { firings, throughput, busy_time: self.area(end) }
    }

    #[inline]
    fn catch_up(&mut self, now: f64) {
        self.area = self.area(now);
        self.since = now;
    }
}

fn per_time(amount: f64, span: f64) -> Option<f64> {
    (span > 0.0).then(|| amount / span)
}
