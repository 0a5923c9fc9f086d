//! The figures of a place that another thread fills with stamped tokens. Those are in the place
//! from when they are put, which its own thread may learn only later, so it keeps the books apart.

use std::collections::VecDeque;

use crate::engine::Level;

pub struct Ledger {
    pub level: Level,
    /// Times and counts that are not yet in `level`.
    puts: VecDeque<(f64, u64)>,
    takes: VecDeque<(f64, u64)>,
    /// All that has been taken since the figures began.
    taken: u64,
    /// The maximum if, within each instant, the tokens came before any went.
    highest: u64,
}

impl Ledger {
    pub fn new(level: Level) -> Self {
        let taken = level.arrivals - level.count;
        Self { level, puts: VecDeque::new(), takes: VecDeque::new(), taken, highest: 0 }
    }

    pub fn put(&mut self, time: f64, count: u64) {
        self.puts.push_back((time, count));
    }

    /// `seen` is the place's own level, in which tokens arrive late but leave on time.
    pub fn look(&mut self, now: f64, seen: &Level) {
        let taken = seen.arrivals - seen.count;
        if taken > self.taken {
            self.takes.push_back((now, taken - std::mem::replace(&mut self.taken, taken)));
        }
    }

    /// Enters everything before `end`, all of which must be known.
    pub fn enter(&mut self, end: f64) {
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
            self.highest = self.highest.max(self.level.count + put);
            self.level.fall(now, taken);
            self.level.rise(now, put);
        }
    }

    /// Whether the order within the instants has no bearing on the maximum.
    pub fn is_certain(&self) -> bool {
        self.highest <= self.level.max
    }
}
