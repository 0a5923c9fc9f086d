//! The statistics of a place that another thread fills with stamped tokens. Those count from when
//! they are put, which the place's own thread may learn only later, so they are accumulated
//! separately.

use std::collections::VecDeque;

use crate::engine::TimeWeightedCount;

pub struct RemotePlace {
    pub occupancy: TimeWeightedCount,
    /// The times and counts that are not yet in `occupancy`.
    puts: VecDeque<(f64, u64)>,
    takes: VecDeque<(f64, u64)>,
    /// The number of tokens taken since the statistics began.
    taken: u64,
    /// The maximum if, within each instant, the tokens came before any went.
    highest: u64,
}

impl RemotePlace {
    pub fn new(occupancy: TimeWeightedCount) -> Self {
        let taken = occupancy.arrivals - occupancy.count;
        Self { occupancy, puts: VecDeque::new(), takes: VecDeque::new(), taken, highest: 0 }
    }

    pub fn put(&mut self, time: f64, count: u64) {
        self.puts.push_back((time, count));
    }

    /// Records new takings. `seen` is the place's own count, in which tokens arrive late but leave
    /// on time.
    pub fn record_takes(&mut self, now: f64, seen: &TimeWeightedCount) {
        let taken = seen.arrivals - seen.count;
        if taken > self.taken {
            self.takes.push_back((now, taken - std::mem::replace(&mut self.taken, taken)));
        }
    }

    /// Applies every put and take before `end`, all of which must be known.
    pub fn apply_until(&mut self, end: f64) {
        loop {
            let firsts = [&self.puts, &self.takes].into_iter().filter_map(|queue| queue.front());
            let now = firsts.map(|(time, _)| *time).fold(f64::INFINITY, f64::min);
            if now >= end {
                return;
            }
            let [put, taken] = [&mut self.puts, &mut self.takes].map(|queue| {
                let entries = std::iter::from_fn(|| queue.pop_front_if(|(time, _)| *time == now));
                entries.map(|(_, count)| count).sum::<u64>()
            });
            self.highest = self.highest.max(self.occupancy.count + put);
            self.occupancy.decrease(now, taken);
            self.occupancy.increase(now, put);
        }
    }

    /// Whether the order within the instants has no bearing on the maximum.
    pub fn is_certain(&self) -> bool {
        self.highest <= self.occupancy.max
    }
}
