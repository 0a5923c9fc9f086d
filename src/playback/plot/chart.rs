//! Turns the recorded curves of a run into a chart, for the screen or for export.

use std::ops::RangeInclusive;

use super::PlottedCurve;
use crate::drawing::chart::{Chart, LineStyle, Series, Style};
use crate::playback::{Curve, Player, Track};

const PAST: LineStyle = LineStyle { width: 1.8, ..LineStyle::SOLID };
const FUTURE: LineStyle = LineStyle { opacity: 0.4, ..PAST };
const OTHER_BRANCH: LineStyle = LineStyle { dash: Some(5.0), opacity: 0.75, ..PAST };
const EXACT: LineStyle = LineStyle { width: 1.2, dash: Some(10.0), opacity: 1.0 };

/// Up to this many curves are drawn `SEPARATION` screen points apart, so that they do not hide one
/// another at the same count.
const MAX_SEPARATED: usize = 6;
const SEPARATION: f64 = 1.6;
/// The number of times at which an exported rate or mean is sampled.
const EXPORTED_SAMPLES: usize = 1000;

/// What the height of a curve means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Metric {
    Tokens,
    Totals,
    Rate {
        window: f64,
    },
    /// The average since the start of the run.
    MeanTokens,
    MeanRate,
}

impl Metric {
    fn unit(self, is_timed: bool) -> &'static str {
        match self {
            Self::Tokens => "tokens",
            Self::Totals => "firings",
            Self::MeanTokens => "mean tokens",
            Self::Rate { .. } | Self::MeanRate if is_timed => "firings / time",
            Self::Rate { .. } | Self::MeanRate => "firings / step",
        }
    }

    pub fn is_count(self) -> bool {
        matches!(self, Self::Tokens | Self::Totals)
    }

    pub fn at(self, curve: &Curve, at: f64) -> f64 {
        match self {
            Self::Tokens | Self::Totals => curve.track.value_at(at),
            Self::Rate { window } => curve.track.rate_at(at, window),
            Self::MeanTokens => curve.track.mean_at(at),
            Self::MeanRate => curve.track.mean_rate_at(at),
        }
    }

    /// Returns the ends of the straight line that a curve with this long-run value approaches.
    fn asymptote(self, value: f64, ends: [f64; 2]) -> Vec<[f64; 2]> {
        ends.map(|at| [at, if self == Self::Totals { value * at } else { value }]).into()
    }

    /// Returns the corners of the curve, thinned to a few for each of `columns` columns.
    fn points(self, curve: &Curve, range: RangeInclusive<f64>, columns: usize) -> Vec<[f64; 2]> {
        match self {
            Self::Rate { window } => curve.track.rates(range, window, columns),
            Self::Tokens | Self::Totals => curve.track.steps(range, columns),
            Self::MeanTokens | Self::MeanRate => {
                Track::sample(range, columns, |at| self.at(curve, at))
            }
        }
    }
}

/// What a chart on the screen can show. Its curves are thinned to this, so that a frame takes no
/// longer in a long run.
#[derive(Clone, Copy)]
pub struct ScreenDetail {
    /// The times or steps in view.
    pub range: [f64; 2],
    /// The width in pixels.
    pub columns: usize,
    /// The difference in height that one screen point stands for.
    pub y_per_point: f64,
}

/// Returns the chart of `curves`. For a `screen` it includes the other branches and what lies beyond
/// the playhead. Otherwise it has every change from the start to the playhead.
pub fn chart(
    title: &str,
    curves: &[PlottedCurve],
    metric: Metric,
    player: &Player,
    screen: Option<ScreenDetail>,
) -> Chart {
    let mut series = Vec::new();
    for (index, plotted) in curves.iter().enumerate() {
        let Some(screen) = screen else {
            series.extend(whole_series(plotted, metric, player));
            continue;
        };
        let mut offset = 0.0;
        if metric.is_count() && curves.len() <= MAX_SEPARATED {
            // The limit keeps a count from being misread, whatever the scale was a frame ago.
            let gap = (SEPARATION * screen.y_per_point).min(0.04);
            offset = gap * ((curves.len() - 1) as f64 / 2.0 - index as f64);
        }
        for mut thinned in thinned_series(plotted, metric, player, screen) {
            thinned.points.iter_mut().for_each(|point| point[1] += offset);
            series.push(thinned);
        }
    }
    let ends = match screen {
        Some(screen) if screen.range[1] > 0.0 => screen.range,
        Some(_) => [0.0, 1.0],
        None => [0.0, player.position()],
    };
    for plotted in curves {
        if let Some(exact) = plotted.exact {
            let name = format!("{} (exact)", plotted.name);
            let points = metric.asymptote(exact, ends);
            series.push(Series::new(name, plotted.hue, Style::Line, points).with_line(EXACT));
        }
    }
    let is_timed = player.is_timed();
    Chart::new(title, if is_timed { "time" } else { "step" }, metric.unit(is_timed), series)
}

fn whole_series(plotted: &PlottedCurve, metric: Metric, player: &Player) -> Option<Series> {
    let curve = player.snapshot()?.curve(&plotted.quantity)?;
    let end = player.position().min(curve.known_until.unwrap_or(f64::INFINITY));
    let (style, points) = if metric.is_count() {
        (Style::Steps, curve.track.changes(end))
    } else {
        (Style::Line, metric.points(curve, 0.0..=end, EXPORTED_SAMPLES))
    };
    Some(Series::new(&plotted.name, plotted.hue, style, points))
}

/// Returns the visible pieces of one curve: its other branches, its future and its past.
fn thinned_series(
    plotted: &PlottedCurve,
    metric: Metric,
    player: &Player,
    screen: ScreenDetail,
) -> Vec<Series> {
    let Some(snapshot) = player.snapshot() else { return Vec::new() };
    let Some(curve) = snapshot.curve(&plotted.quantity) else { return Vec::new() };
    let present = player.position();
    let mut pieces = Vec::new();
    for parked in &snapshot.inactive {
        if let Some(other) = parked.curves.iter().find(|other| other.quantity == plotted.quantity) {
            pieces.push((other, 0.0, snapshot.axis.coordinate(parked.info.end), OTHER_BRANCH));
        }
    }
    if present < player.horizon() {
        pieces.push((curve, present, player.horizon(), FUTURE));
    }
    pieces.push((curve, 0.0, present, PAST));

    let [left, right] = screen.range;
    let mut series = Vec::new();
    for (curve, from, to, line) in pieces {
        let from = left.max(from);
        let to = right.min(to).min(curve.known_until.unwrap_or(to));
        if from > to {
            continue;
        }
        let share = if right > left { (to - from) / (right - left) } else { 1.0 };
        let columns = (screen.columns as f64 * share).ceil().max(1.0) as usize;
        let mut points = metric.points(curve, from..=to, columns);
        if metric.is_count()
            && line == PAST
            && to == present
            && let Some(count) = player.plotted_value(&plotted.quantity)
        {
            end_at(&mut points, count as f64);
        }
        series.push(Series::new(&plotted.name, plotted.hue, Style::Line, points).with_line(line));
    }
    series
}

/// Makes a curve end at the count that the canvas shows. The two can differ, since several firings
/// can share one instant and slow motion shows the middle of one.
fn end_at(points: &mut Vec<[f64; 2]>, count: f64) {
    let Some(&[end, last]) = points.last() else { return };
    if last != count {
        let first_at_end = points.partition_point(|point| point[0] < end);
        points.truncate(first_at_end + 1);
        points.push([end, count]);
    }
}

/// Returns the end of the longest branch that is plotted, on the x axis and in steps.
pub fn extent(player: &Player) -> (f64, u64) {
    let Some(snapshot) = player.snapshot() else { return (0.0, 0) };
    let mut end = player.horizon();
    let mut steps =
        if snapshot.is_in_the_past() { snapshot.branch.end.steps } else { player.steps() };
    for parked in snapshot.inactive.iter().filter(|parked| parked.info.overlaid) {
        end = end.max(snapshot.axis.coordinate(parked.info.end));
        steps = steps.max(parked.info.end.steps);
    }
    (end, steps)
}
