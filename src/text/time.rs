//! Writes model time for display.

use std::sync::Arc;

use super::number::{magnitude, trim_fraction};

/// A time with at most this many digits is taken to be one that the user's delays add up to.
const EXACT_DIGITS: usize = 12;
/// The magnitudes that are written without an exponent.
const PLAIN: std::ops::Range<f64> = 1e-6..1e15;

/// Writes a time that stands alone, or a duration. See [`TimeFormat`] for times that stand
/// together.
pub fn short_time(time: f64) -> String {
    write(time, exact_decimals(time).unwrap_or_else(|| usual_decimals(time, 3)))
}

/// Writes a real inside a token's value. It is rounded even if it is exact, since it has little
/// room.
pub(super) fn short_real(real: f64) -> String {
    write(real, usual_decimals(real, 3))
}

/// Writes times with the digits that a reader can use, and as many more as tell each from the
/// times beside it. Each is rounded by less than half the distance to its nearest neighbour, so
/// distinct times read as distinct and keep their order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TimeFormat {
    /// The times that are shown together, finite and in ascending order.
    times: Arc<[f64]>,
}

impl TimeFormat {
    /// Returns the format for times that are shown together.
    pub fn among(times: impl IntoIterator<Item = f64>) -> Self {
        let mut times: Vec<_> = times.into_iter().filter(|time| time.is_finite()).collect();
        times.sort_unstable_by(f64::total_cmp);
        times.dedup_by(|a, b| is_same(*a, *b));
        Self { times: times.into() }
    }

    /// Returns a format that also distinguishes the times in `more`.
    pub fn with(&self, more: impl IntoIterator<Item = f64>) -> Self {
        Self::among(self.times.iter().copied().chain(more))
    }

    pub fn write(&self, time: f64) -> String {
        self.write_with_digits(time, 3)
    }

    /// Writes a time with at least `digits` significant digits, less any trailing zeros.
    pub fn write_with_digits(&self, time: f64, digits: i32) -> String {
        write(time, self.decimals(time, digits))
    }

    /// Writes a clock that stands at `since` or is running on from there. It keeps trailing zeros,
    /// so that it does not jitter.
    pub fn write_clock(&self, time: f64, since: f64) -> String {
        let decimals = if time == since {
            self.decimals(time, 3)
        } else {
            self.distinguishing_decimals(since)
        };
        if PLAIN.contains(&time) {
            format!("{time:.0$}", decimals.max(2) as usize)
        } else {
            write(time, decimals.max(usual_decimals(time, 3)))
        }
    }

    fn decimals(&self, time: f64, digits: i32) -> i32 {
        let rounded = || usual_decimals(time, digits).max(self.distinguishing_decimals(time));
        exact_decimals(time).unwrap_or_else(rounded)
    }

    /// Returns enough decimals to make the last digit's unit smaller than the gap to the nearest
    /// other time.
    fn distinguishing_decimals(&self, time: f64) -> i32 {
        let (earlier, later) = self.times.split_at(self.times.partition_point(|&t| t < time));
        let differs = |other: &&f64| !is_same(**other, time);
        let neighbours =
            earlier.iter().rfind(differs).into_iter().chain(later.iter().find(differs));
        let gap = neighbours.map(|other| (other - time).abs()).fold(f64::MAX, f64::min);
        (0.01 - gap.log10()).ceil() as i32
    }
}

/// Whether two times differ only by the rounding of sums, as 0.1 + 0.2 does from 0.3.
fn is_same(a: f64, b: f64) -> bool {
    let size = a.abs().max(b.abs());
    (a - b).abs() <= (size * 1e-12).min(1e-7).max(size * 2.0 * f64::EPSILON)
}

/// Returns two decimals, or more if that leaves fewer than `digits` significant digits.
fn usual_decimals(time: f64, digits: i32) -> i32 {
    let for_digits = digits - 1 - magnitude(time);
    if time.abs() < PLAIN.end { for_digits.max(2) } else { for_digits }
}

/// Returns the decimals of a round time such as 1000.0001, which is then written in full.
fn exact_decimals(time: f64) -> Option<i32> {
    let text = format!("{time:.0$e}", EXACT_DIGITS - 1);
    let (mantissa, exponent) = text.split_once('e')?;
    let fraction = mantissa.split_once('.')?.1.trim_end_matches('0');
    let decimals = fraction.len() as i32 - exponent.parse::<i32>().ok()?;
    let rounded: f64 = text.parse().ok()?;
    // A random time must not pass for a round one by chance.
    let is_close = (rounded - time).abs() <= 1e-5 * 10_f64.powi(-decimals);
    (is_close && is_same(rounded, time)).then_some(decimals)
}

fn write(time: f64, decimals: i32) -> String {
    if time == 0.0 || PLAIN.contains(&time.abs()) {
        return trim_fraction(&format!("{time:.0$}", decimals.max(0) as usize)).into();
    }
    let text = format!("{time:.0$e}", (decimals + magnitude(time)).clamp(0, 16) as usize);
    match text.split_once('e') {
        Some((mantissa, exponent)) => format!("{}e{exponent}", trim_fraction(mantissa)),
        None => text,
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn a_time_alone_has_few_digits_unless_it_is_round() {
        let third = 1.0 / 3.0;
        let times = [0.0, 100.0, 37.0 * third, third, third / 1e3, third / 1e9, 1e20 * third];
        let written = ["0", "100", "12.33", "0.333", "0.000333", "3.33e-10", "3.33e19"];
        assert_eq!(times.map(short_time), written);
        let round = [0.1 + 0.2, 0.0016, 1e6 + 0.0001, 2e-9, f64::INFINITY];
        assert_eq!(round.map(short_time), ["0.3", "0.0016", "1000000.0001", "2e-9", "inf"]);
    }

    #[test]
    fn only_times_with_a_close_neighbour_get_more_digits() {
        let times = [1.0 / 3.0, 7.0 / 3.0, 7.0 / 3.0 + 1e-4, 0.1 + 0.2, 0.3];
        let format = TimeFormat::among(times);
        assert_eq!(times.map(|t| format.write(t)), ["0.333", "2.33333", "2.33343", "0.3", "0.3"]);
    }

    #[test]
    fn times_keep_their_order_at_every_scale_and_offset() {
        let mut random = crate::lang::Random::seed_from_u64(1);
        for (start, delay) in [
            (0.0, 1e-4),
            (0.0, 1e-30),
            (1e3, 1e-4),
            (1e6, 1e-4),
            (1e9, 1e-4),
            (1e-3, 1e-12),
            (1e18, 1e6),
        ] {
            for is_random in [false, true] {
                let mut now = start;
                let mut next = || {
                    now += delay * if is_random { random.random_range(0.05..2.0) } else { 1.0 };
                    now
                };
                let times: Vec<f64> = (0..2000).map(|_| next()).collect();
                let format = TimeFormat::among(times.iter().copied());
                for write in [TimeFormat::write, |f: &TimeFormat, t| f.write_clock(t, t)] {
                    let read: Vec<f64> =
                        times.iter().map(|&t| write(&format, t).parse().unwrap()).collect();
                    assert!(read.windows(2).all(|pair| pair[0] < pair[1]), "{start} + {delay}");
                    assert!(
                        read.iter().zip(&times).all(|(a, b)| (a - b).abs() <= delay.max(b / 200.0))
                    );
                }
            }
        }
    }
}
