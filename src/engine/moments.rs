//! A running mean and variance.
//!
//! Single values are added as in Welford, "Note on a method for calculating corrected sums of
//! squares and products" (1962). Samples are merged as in Chan, Golub and LeVeque, "Updating
//! formulae and a pairwise algorithm for computing sample variances" (1979).

use serde::{Deserialize, Serialize};

/// A count, a mean and the sum of squared deviations from it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Moments(pub(super) u64, pub(super) f64, pub(super) f64);

impl Moments {
    /// A sample of one value, or an empty one for `None`.
    pub fn of(value: impl Into<Option<f64>>) -> Self {
        value.into().map_or(Self::default(), |x| Self(1, x, 0.0))
    }

    /// A sample of the same size in which every value is 0.
    pub fn zeroed(self) -> Self {
        Self(self.0, 0.0, 0.0)
    }

    #[inline]
    pub(super) fn with_value(self, x: f64) -> Self {
        let Self(count, mean, squares) = self;
        let deviation = x - mean;
        let mean = mean + deviation / (count + 1) as f64;
        Self(count + 1, mean, squares + deviation * (x - mean))
    }

    pub fn merge(&mut self, other: Self) {
        if self.0 == 0 {
            *self = other;
        } else if other.0 > 0 {
            let (count, deviation) = (self.0 + other.0, other.1 - self.1);
            let share = other.0 as f64 / count as f64;
            let between = deviation * deviation * self.0 as f64 * share;
            *self = Self(count, self.1 + deviation * share, self.2 + other.2 + between);
        }
    }

    /// As [`Self::merge`], but this sample's own squares are added last. The two orders round
    /// differently, and the saved results of monitors repeat to the bit only with this one.
    pub(super) fn merged_own_squares_last(self, other: Self) -> Self {
        let mut merged = Self(self.0, self.1, 0.0);
        merged.merge(other);
        Self(merged.0, merged.1, self.2 + merged.2)
    }

    pub fn count(self) -> u64 {
        self.0
    }

    pub fn mean(self) -> f64 {
        self.1
    }

    /// The sample standard deviation, which needs two values.
    pub fn sd(self) -> Option<f64> {
        (self.0 > 1).then(|| (self.2 / (self.0 - 1) as f64).sqrt())
    }
}
