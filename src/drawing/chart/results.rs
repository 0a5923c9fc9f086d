//! The results of experiments as curves, the same in the window and on the command line.

use super::{Chart, Series, Spread, Style};
use crate::drawing::Hue;
use crate::engine::Histogram;
use crate::experiment::{Estimate, Sample};

impl Chart {
    pub fn histogram(monitor: &str, &Histogram { start, width, ref counts }: &Histogram) -> Self {
        let bar = |(bin, &count): (usize, &u64)| [start + (bin as f64 + 0.5) * width, count as f64];
        let bars = counts.iter().enumerate().map(bar).collect();
        let series = Series::new(monitor, Hue::nth(0), Style::Bars { width }, bars);
        Self::new(format!("Histogram of {monitor}"), monitor, "observations", vec![series])
    }
}

impl Series {
    /// Returns the mean tokens of a place, in a band if every sample has a half-width.
    pub fn of_samples(
        name: &str,
        hue: Hue,
        times: &[f64],
        samples: &[Sample],
        half_width: impl Fn(&Sample) -> Option<f64>,
    ) -> Self {
        let points = times.iter().zip(samples).map(|(time, sample)| [*time, sample.mean]).collect();
        let widths = samples.iter().map(half_width).collect::<Option<_>>();
        Self::new(name, hue, Style::Line, points)
            .with_spread(widths.map_or(Spread::None, Spread::Band))
    }

    /// Returns a series with error bars, and a gap wherever there is no estimate.
    pub fn of_estimates(
        name: &str,
        hue: Hue,
        style: Style,
        estimates: &[(f64, Option<Estimate>)],
    ) -> Self {
        let points =
            estimates.iter().map(|(x, estimate)| [*x, estimate.map_or(f64::NAN, |e| e.mean)]);
        let widths =
            estimates.iter().map(|(_, estimate)| estimate.and_then(|e| e.ci95).unwrap_or(f64::NAN));
        Self::new(name, hue, style, points.collect())
            .with_spread(Spread::ErrorBars(widths.collect()))
    }
}
