//! The range of an axis, and its ticks at round numbers.

use crate::drawing::text_width;

/// Values are drawn no further from zero than this, so that their differences stay finite.
pub(super) const MAX_VALUE: f64 = 1e300;
/// Bounds the ticks of an axis whose step is too small to tell its values apart.
const MAX_TICKS: u32 = 200;

/// Returns the least of 1, 2, 5, 10, 20, … (and 0.5, 0.2, …) that is at least `size`.
pub fn round_up(size: f64) -> f64 {
    let decade = 10_f64.powf(size.log10().floor());
    [1.0, 2.0, 5.0]
        .map(|digit| digit * decade)
        .into_iter()
        .find(|&round| round >= size)
        .unwrap_or(10.0 * decade)
}

/// Returns a round distance between ticks that is at least `least`.
pub fn tick_step(least: f64, is_whole: bool) -> f64 {
    if is_whole { round_up(least).max(1.0) } else { round_up(least) }
}

/// Returns the multiples of `step` from `low` to `high`.
pub fn ticks([low, high]: [f64; 2], step: f64) -> impl Iterator<Item = f64> {
    let first = (low / step - 1e-9).ceil();
    let multiples = (0..MAX_TICKS).map(move |index| (first + f64::from(index)) * step);
    multiples.take_while(move |&tick| tick <= high)
}

/// Writes a tick with just the digits that tell it from its neighbours, which are `step` away.
pub fn tick_label(value: f64, step: f64) -> String {
    let (unit, prefix) = match step {
        _ if value == 0.0 => return "0".into(),
        ..1e-5 | 1e12.. => {
            let digits = (value.abs().log10().floor() - step.log10().floor()).clamp(0.0, 15.0);
            return format!("{value:.0$e}", digits as usize);
        }
        1e9.. => (1e9, "G"),
        1e6.. => (1e6, "M"),
        1e3.. => (1e3, "k"),
        _ => (1.0, ""),
    };
    let decimals = (-(step / unit).log10() - 1e-9).ceil().max(0.0) as usize;
    format!("{:.decimals$}{prefix}", value / unit)
}

/// Returns the least distance between the ticks of a horizontal axis that keeps their labels apart.
/// The labels grow long when the axis is zoomed in on large values.
pub fn label_spacing(largest: f64, units_per_point: f64, text_size: f32) -> f64 {
    let usual = f64::from(5.5 * text_size);
    let label = tick_label(largest, round_up(usual * units_per_point));
    f64::from(text_width(&label, text_size) + 2.0 * text_size).max(usual) * units_per_point
}

/// The values that an axis has to show. It is never empty.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ValueRange {
    pub low: f64,
    pub high: f64,
    /// Whether all the values are whole numbers, which get whole ticks.
    pub is_whole: bool,
}

impl ValueRange {
    /// Returns the range of the finite `values`, extended to zero if that is near.
    pub(super) fn of(values: impl Iterator<Item = f64>) -> Self {
        let mut low = f64::INFINITY;
        let mut high = f64::NEG_INFINITY;
        let mut is_whole = true;
        for value in values.filter(|value| value.is_finite()) {
            let value = value.clamp(-MAX_VALUE, MAX_VALUE);
            low = low.min(value);
            high = high.max(value);
            is_whole &= value.fract() == 0.0;
        }
        let size = low.abs().max(high.abs());
        if low > high || size < 1.0 / MAX_VALUE {
            low = 0.0;
            high = 1.0;
        } else if high - low <= size * 1e-12 {
            low = (2.0 * low).min(0.0);
            high = (2.0 * high).max(0.0);
        } else if low > 0.0 && low < high / 4.0 {
            low = 0.0;
        }
        Self { low, high, is_whole }
    }
}

/// An axis of a laid-out chart.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    /// The values at the start and at the end of the axis.
    pub ends: [f64; 2],
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    /// Returns an axis that covers `range`, with up to about `max_ticks` ticks.
    pub fn new(ValueRange { low, high, is_whole }: ValueRange, max_ticks: f32) -> Self {
        let length = high - low;
        let step = tick_step(length / f64::from(max_ticks.clamp(2.0, 12.0)), is_whole);
        // An end moves out to a tick only if that wastes little room.
        let extend = |end: f64, tick: f64| {
            if (tick - end).abs() <= length * 0.15 {
                tick
            } else {
                end + (tick - end).signum() * length * 0.03
            }
        };
        let below = (low / step + 1e-9).floor() * step;
        let above = (high / step - 1e-9).ceil() * step;
        let ends = [extend(low, below), extend(high, above)];
        let label = |tick| tick_label(tick, step).replace('-', "−");
        Self { ends, ticks: ticks(ends, step).map(|tick| (tick, label(tick))).collect() }
    }

    /// Returns an axis with a tick for each lane. The first lane is at the far end.
    pub fn of_lanes(names: impl Iterator<Item = String>) -> Self {
        let ticks: Vec<_> = names.enumerate().map(|(lane, name)| (lane as f64, name)).collect();
        Self { ends: [ticks.len() as f64 - 0.5, -0.5], ticks }
    }

    /// Returns where a value lies, from 0 at the start of the axis to 1 at its end.
    pub fn fraction(&self, value: f64) -> f32 {
        ((value - self.ends[0]) / (self.ends[1] - self.ends[0])).clamp(0.0, 1.0) as f32
    }
}
