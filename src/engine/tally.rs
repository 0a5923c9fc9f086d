//! A summary of observed numbers in constant memory.

use std::collections::BTreeMap;

use super::Moments;

/// The most bins that a histogram spans.
const BINS: i64 = 48;

/// The moments, range and histogram of a sample. Tallies of separate runs can be merged.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Tally {
    // The three `Moments` are separate fields, because saved parts of a study name them so.
    count: u64,
    mean: f64,
    squares: f64,
    range: Option<(f64, f64)>,
    has_fractions: bool,
    /// Bin `i` covers `i` to `i + 1` times `2^scale`. Widths are powers of two so that bins join
    /// exactly as the range grows.
    bins: BTreeMap<i64, u64>,
    scale: i32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Histogram {
    /// Where the first bin starts; a bin includes its lower edge.
    pub start: f64,
    pub width: f64,
    pub counts: Vec<u64>,
}

impl Tally {
    /// Adds a value, which must be finite.
    pub fn add(&mut self, x: f64) {
        Moments(self.count, self.mean, self.squares) = self.moments().with_value(x);
        self.has_fractions |= x.fract() != 0.0;
        if self.range.is_none_or(|(min, max)| x < min || x > max) {
            self.cover(x, x);
        }
        *self.bins.entry(bin(x, self.scale)).or_default() += 1;
    }

    pub fn merge(&mut self, other: &Tally) {
        let Some((min, max)) = other.range else { return };
        Moments(self.count, self.mean, self.squares) =
            self.moments().merged_own_squares_last(other.moments());
        self.has_fractions |= other.has_fractions;
        self.cover(min, max);
        for (bin, count) in coarsened(&other.bins, self.scale - other.scale) {
            *self.bins.entry(bin).or_default() += count;
        }
    }

    #[inline]
    fn moments(&self) -> Moments {
        Moments(self.count, self.mean, self.squares)
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    pub fn min(&self) -> Option<f64> {
        self.range.map(|(min, _)| min)
    }

    pub fn max(&self) -> Option<f64> {
        self.range.map(|(_, max)| max)
    }

    pub fn mean(&self) -> Option<f64> {
        (self.count > 0).then_some(self.mean)
    }

    /// The sample standard deviation, which needs two values.
    pub fn sd(&self) -> Option<f64> {
        self.moments().sd()
    }

    /// The histogram, or `None` without values. Whole numbers get bins at least 1 wide.
    pub fn histogram(&self) -> Option<Histogram> {
        let (min, max) = self.range?;
        let scale = if self.has_fractions && min < max { self.scale } else { self.scale.max(0) };
        let bins = coarsened(&self.bins, scale - self.scale);
        let (first, width) = (bin(min, scale), libm::scalbn(1.0, scale));
        let counts =
            (first..=bin(max, scale)).map(|i| bins.get(&i).copied().unwrap_or(0)).collect();
        Some(Histogram { start: first as f64 * width, width, counts })
    }

    /// Widens the range, and the bins as far as that takes. The scale depends on the range alone,
    /// so the order of the values does not matter.
    fn cover(&mut self, low: f64, high: f64) {
        let (min, max) = self.range.map_or((low, high), |(min, max)| (min.min(low), max.max(high)));
        let size = min.abs().max(max.abs());
        // With finer bins, a bin's number would not be exact.
        let mut scale = if size == 0.0 { -1100 } else { libm::ilogb(size) - 50 };
        if self.range.is_some() {
            scale = scale.max(self.scale);
        }
        while bin(max, scale) - bin(min, scale) >= BINS {
            scale += 1;
        }
        if scale != self.scale {
            self.bins = coarsened(&self.bins, scale - self.scale);
        }
        (self.range, self.scale) = (Some((min, max)), scale);
    }
}

fn bin(x: f64, scale: i32) -> i64 {
    // A tiny negative number must not underflow into the bin that starts at zero.
    (libm::scalbn(x, -scale).floor() as i64).min(if x < 0.0 { -1 } else { i64::MAX })
}

fn coarsened(bins: &BTreeMap<i64, u64>, doublings: i32) -> BTreeMap<i64, u64> {
    let mut joined = BTreeMap::new();
    for (bin, count) in bins {
        *joined.entry(bin >> doublings.clamp(0, 63)).or_default() += count;
    }
    joined
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tally(values: impl IntoIterator<Item = f64>) -> Tally {
        let mut tally = Tally::default();
        values.into_iter().for_each(|x| tally.add(x));
        tally
    }

    #[test]
    fn it_gives_the_textbook_figures() {
        let tally = tally([2.0, 4.0, 4.0, 4.0, 6.0]);
        assert_eq!((tally.min(), tally.mean(), tally.max()), (Some(2.0), Some(4.0), Some(6.0)));
        assert!((tally.sd().unwrap() - 2.0_f64.sqrt()).abs() < 1e-12);
        assert_eq!(
            tally.histogram(),
            Some(Histogram { start: 2.0, width: 1.0, counts: vec![1, 0, 3, 0, 1] })
        );
    }

    #[test]
    fn merging_equals_adding_one_by_one() {
        let values: Vec<_> =
            (0..500).map(|i| f64::from(i * i % 997) / 7.0 - 20.0).chain([-1e-300, 0.0]).collect();
        let (whole, mut merged) = (tally(values.clone()), Tally::default());
        for part in values.chunks(2).rev() {
            merged.merge(&tally(part.iter().copied()));
        }
        assert_eq!(merged.histogram(), whole.histogram());
        assert_eq!(whole.histogram().unwrap().counts.iter().sum::<u64>(), 502);
        assert!((merged.sd().unwrap() - whole.sd().unwrap()).abs() < 1e-9);
    }
}
