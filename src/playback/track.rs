//! Stores a count over a run of any length in bounded memory, by merging neighbouring changes.

use std::ops::RangeInclusive;

/// A summary of neighbouring changes of a count. Its first value is the last of the bucket before
/// it.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Bucket {
    /// The positions of the first and last changes.
    from: f64,
    to: f64,
    min: u64,
    max: u64,
    last: u64,
    /// The count integrated from the start of the run up to `to`.
    area: f64,
}

impl Bucket {
    /// The integral up to `at` if the count changed no more.
    #[inline]
    fn area_at(&self, at: f64) -> f64 {
        // A count fits a signed integer, which converts to a float faster.
        self.area + self.last as i64 as f64 * (at - self.to)
    }

    fn absorb(&mut self, next: &Bucket) {
        self.to = next.to;
        self.last = next.last;
        self.area = next.area;
        self.min = self.min.min(next.min);
        self.max = self.max.max(next.max);
    }
}

/// A time series that is exact until it is full. From then on, changes share buckets that widen as
/// the run grows. Positions are model times, or step numbers in an untimed net.
#[derive(Clone, Debug, PartialEq)]
pub struct Track {
    initial: u64,
    buckets: Vec<Bucket>,
    capacity: usize,
    /// The width of a bucket. It is zero or a power of two, so that wider buckets are made of whole
    /// narrower ones.
    width: f64,
    /// Changes before this position join the last bucket.
    open_until: f64,
}

impl Track {
    /// A capacity that is enough for several buckets in each pixel column.
    pub const FINE: usize = 4096;
    pub const COARSEST: usize = 4;

    pub fn new(initial: u64, capacity: usize) -> Self {
        let capacity = capacity.max(Self::COARSEST);
        Self { initial, buckets: Vec::new(), capacity, width: 0.0, open_until: 0.0 }
    }

    pub fn set_capacity(&mut self, capacity: usize) {
        self.capacity = capacity.max(Self::COARSEST);
        if self.buckets.len() > self.capacity {
            self.coarsen();
            self.buckets.shrink_to(self.capacity);
        }
    }

    #[cfg(test)]
    pub fn buckets(&self) -> usize {
        self.buckets.len()
    }

    /// Records the count at `at`, which must never decrease.
    #[inline(always)]
    pub fn record(&mut self, at: f64, value: u64) {
        match self.buckets.last_mut() {
            Some(bucket) if bucket.last == value => {}
            Some(bucket) if at < self.open_until => {
                bucket.area = bucket.area_at(at);
                bucket.to = at;
                bucket.last = value;
                bucket.min = bucket.min.min(value);
                bucket.max = bucket.max.max(value);
            }
            None if value == self.initial => {}
            _ => self.record_apart(at, value),
        }
    }

    /// Records a change that begins a bucket, which few do in a long run.
    #[cold]
    fn record_apart(&mut self, at: f64, value: u64) {
        let area = self.area_after(self.buckets.len(), at);
        self.open(Bucket { from: at, to: at, min: value, max: value, last: value, area });
    }

    fn open(&mut self, bucket: Bucket) {
        if self.buckets.len() >= self.capacity {
            self.coarsen();
        }
        self.push(bucket);
    }

    fn push(&mut self, bucket: Bucket) {
        match self.buckets.last_mut() {
            Some(last) if bucket.from < self.open_until => last.absorb(&bucket),
            _ => {
                let cell_end = ((bucket.from / self.width).floor() + 1.0) * self.width;
                // With a width of zero `cell_end` is NaN, which `max` ignores.
                self.open_until = cell_end.max(bucket.to.next_up());
                self.buckets.push(bucket);
            }
        }
    }

    /// Widens the buckets just enough to free a quarter of them.
    fn coarsen(&mut self) {
        let (Some(first), Some(last)) = (self.buckets.first(), self.buckets.last()) else { return };
        let mean_gap = (last.to - first.from) / self.buckets.len() as f64;
        let mut width = (mean_gap / 16.0).log2().floor().exp2().max(f64::MIN_POSITIVE);
        while self.buckets.len() > self.capacity * 3 / 4 && width.is_finite() {
            width = (2.0 * width).max(self.width);
            self.width = width;
            let old = std::mem::take(&mut self.buckets);
            self.buckets.reserve_exact(self.capacity);
            old.into_iter().for_each(|bucket| self.push(bucket));
        }
    }

    /// Discards everything after `at`, where the count is `value`.
    pub fn truncate(&mut self, at: f64, value: u64) {
        // The order within a bucket is unknown, so a bucket that reaches `at` is dropped whole.
        let whole = self.buckets.partition_point(|bucket| bucket.to < at);
        let from = self.buckets.get(whole).map_or(at, |bucket| bucket.from.min(at));
        let area = self.area_at(at);
        self.buckets.truncate(whole);
        // A branch that begins early deserves finer buckets than the long run it left.
        self.width = 0.0;
        self.open_until = 0.0;
        if value != self.value_before(whole) {
            self.open(Bucket { from, to: at, min: value, max: value, last: value, area });
        }
    }

    /// The count just after `at`: exact outside a bucket and interpolated within one.
    pub fn value_at(&self, at: f64) -> f64 {
        let count = self.buckets.partition_point(|bucket| bucket.from <= at);
        let Some(bucket) = self.buckets[..count].last() else { return self.initial as f64 };
        if at >= bucket.to {
            return bucket.last as f64;
        }
        let first = self.value_before(count - 1) as f64;
        first + (bucket.last as f64 - first) * (at - bucket.from) / (bucket.to - bucket.from)
    }

    /// The integral up to `at` if the count changed no more after the first `buckets` buckets.
    fn area_after(&self, buckets: usize, at: f64) -> f64 {
        let last = self.buckets[..buckets].last();
        last.map_or(self.initial as f64 * at, |bucket| bucket.area_at(at))
    }

    /// The integral up to `at`: exact outside a bucket and interpolated within one.
    fn area_at(&self, at: f64) -> f64 {
        let whole = self.buckets.partition_point(|bucket| bucket.to <= at);
        match self.buckets.get(whole).filter(|bucket| bucket.from < at) {
            Some(bucket) => {
                let before = self.area_after(whole, bucket.from);
                before + (bucket.area - before) * (at - bucket.from) / (bucket.to - bucket.from)
            }
            None => self.area_after(whole, at),
        }
    }

    /// The average of the count from the start up to `at`.
    pub fn mean_at(&self, at: f64) -> f64 {
        if at > 0.0 { self.area_at(at) / at } else { self.value_at(at) }
    }

    fn value_before(&self, bucket: usize) -> u64 {
        self.buckets[..bucket].last().map_or(self.initial, |bucket| bucket.last)
    }

    /// The corners of a step line: first, least, greatest and last in each of `columns` columns.
    pub fn steps(&self, range: RangeInclusive<f64>, columns: usize) -> Vec<[f64; 2]> {
        let (start, end) = range.into_inner();
        let from = self.buckets.partition_point(|bucket| bucket.to < start);
        let to = self.buckets.partition_point(|bucket| bucket.from <= end).max(from);
        let column =
            |bucket: &Bucket| ((bucket.from - start) / (end - start) * columns as f64) as i64;
        let mut level = self.value_before(from);
        let mut points = vec![[start, level as f64]];
        for group in self.buckets[from..to].chunk_by(|a, b| column(a) == column(b)) {
            let mut all = group[0];
            group[1..].iter().for_each(|bucket| all.absorb(bucket));
            let left = all.from.max(start);
            let right = all.to.min(end);
            let extremes = if all.last >= level { [all.min, all.max] } else { [all.max, all.min] };
            let corners =
                [(left, level), (left, extremes[0]), (right, extremes[1]), (right, all.last)];
            points.extend(corners.map(|(x, y)| [x, y as f64]));
            level = all.last;
        }
        points.push([end, level as f64]);
        points.dedup();
        points
    }

    /// The count at the start, after each change up to `end`, and at `end`.
    pub fn changes(&self, end: f64) -> Vec<[f64; 2]> {
        let mut points = self.steps(0.0..=end, 1 << 48);
        let last = points.last().copied();
        points.dedup_by(|a, b| a[1] == b[1]);
        points.extend(last.filter(|last| points.last() != Some(last)));
        points
    }

    /// The rate of a running total over the `window` before `at`, or since the start if that is
    /// shorter.
    pub fn rate_at(&self, at: f64, window: f64) -> f64 {
        // Within a bucket nothing is known of when the count rose.
        let window = window.max(self.width);
        if at >= window {
            return (self.value_at(at) - self.value_at(at - window)) / window;
        }
        // Dividing by a very short time would begin every curve with a spike that dwarfs it.
        let length = self.buckets.last().map(|bucket| bucket.to).filter(|&to| to > 0.0);
        let span = at.max(length.map_or(window, |length| length.min(window)) / 8.0);
        (self.value_at(span) - self.initial as f64) / span
    }

    /// The rate of a running total since the start.
    pub fn mean_rate_at(&self, at: f64) -> f64 {
        // As in `rate_at`, a least span avoids a spike at the start of the curve.
        let span = at.max(self.buckets.last().map_or(0.0, |bucket| bucket.to) / 100.0);
        if span > 0.0 { (self.value_at(span) - self.initial as f64) / span } else { 0.0 }
    }

    /// [`Self::rate_at`] in each of `columns` columns.
    pub fn rates(&self, range: RangeInclusive<f64>, window: f64, columns: usize) -> Vec<[f64; 2]> {
        Self::sample(range, columns, |at| self.rate_at(at, window))
    }

    /// A smooth curve's height in each of `columns` columns.
    pub fn sample(
        range: RangeInclusive<f64>,
        columns: usize,
        height: impl Fn(f64) -> f64,
    ) -> Vec<[f64; 2]> {
        let (start, end) = range.into_inner();
        // The samples lie on a grid that stays fixed while the run grows, so that the curve does
        // not shimmer.
        let gap = ((end - start) / columns.max(1) as f64).log2().ceil().exp2();
        let grid = (1..=columns).map(|i| ((start / gap).floor() + i as f64) * gap);
        let spots = [start].into_iter().chain(grid.take_while(|&at| at < end)).chain([end]);
        spots.map(|at| [at, height(at)]).collect()
    }
}
