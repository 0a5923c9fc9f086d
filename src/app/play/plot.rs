//! Curves on axes. Each is thinned to the pixel columns before egui_plot sees it.

use std::ops::RangeInclusive;

use egui::{Color32, CursorIcon, RichText, Shape, Stroke, Ui, pos2, vec2};
use egui_plot::{
    AxisHints, GridInput, GridMark, Line, LineStyle, Plot, PlotPoint, PlotTransform, VLine,
};

use super::curves::Trace;
use crate::app::canvas::paint;
use crate::app::theme::{self, colours};
use crate::drawing::Role;
pub use crate::drawing::chart::round_up;
use crate::drawing::chart::{self, Chart, Series, Style};
use crate::playback::{Curve, Player, Point, Track};

/// Points between curves that would otherwise hide one another at the same count.
const NUDGE: f64 = 1.6;
const NUDGED_CURVES: usize = 6;
/// The opacity of what lies beyond the playhead, and of other branches.
const FUTURE: f32 = 0.4;
const OTHER_BRANCH: f32 = 0.75;

/// At how many moments an exported rate is worked out.
const EXPORTED_RATES: usize = 1000;

/// What the height of a curve means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reading {
    Tokens,
    Totals,
    Rate {
        window: f64,
    },
    /// Averages from the start of the run.
    MeanTokens,
    MeanRate,
}

impl Reading {
    fn unit(self, timed: bool) -> &'static str {
        match self {
            Reading::Tokens => "tokens",
            Reading::Totals => "firings",
            Reading::MeanTokens => "mean tokens",
            Reading::Rate { .. } | Reading::MeanRate if timed => "firings / time",
            Reading::Rate { .. } | Reading::MeanRate => "firings / step",
        }
    }

    pub fn is_count(self) -> bool {
        matches!(self, Reading::Tokens | Reading::Totals)
    }

    pub fn at(self, curve: &Curve, at: f64) -> f64 {
        match self {
            Reading::Tokens | Reading::Totals => curve.track.value_at(at),
            Reading::Rate { window } => curve.track.rate_at(at, window),
            Reading::MeanTokens => curve.track.mean_at(at),
            Reading::MeanRate => curve.track.mean_rate_at(at),
        }
    }

    /// The straight line that a curve with this long-run value comes to follow.
    fn asymptote(self, value: f64, ends: [f64; 2]) -> Vec<[f64; 2]> {
        ends.map(|at| [at, if self == Reading::Totals { value * at } else { value }]).into()
    }

    /// Thinned to so many columns.
    fn points(self, curve: &Curve, range: RangeInclusive<f64>, columns: usize) -> Vec<[f64; 2]> {
        match self {
            Reading::Rate { window } => curve.track.rates(range, window, columns),
            Reading::Tokens | Reading::Totals => curve.track.steps(range, columns),
            Reading::MeanTokens | Reading::MeanRate => {
                Track::sample(range, columns, |at| self.at(curve, at))
            }
        }
    }
}

/// The curves from the start to the present, for export.
pub fn figure(title: &str, traces: &[Trace], reading: Reading, player: &Player) -> Chart {
    let series = traces.iter().filter_map(|trace| {
        let curve = player.snapshot()?.curve(&trace.quantity)?;
        let end = player.position().min(curve.known_until.unwrap_or(f64::INFINITY));
        let (style, points) = match reading.is_count() {
            true => (Style::Steps, curve.track.changes(end)),
            false => (Style::Line, reading.points(curve, 0.0..=end, EXPORTED_RATES)),
        };
        Some(Series::new(&trace.name, trace.hue, style, points))
    });
    let series = series.chain(traces.iter().filter_map(|trace| {
        let points = reading.asymptote(trace.exact?, [0.0, player.position()]);
        Some(Series::new(format!("{} (exact)", trace.name), trace.hue, Style::Line, points))
    }));
    let timed = player.is_timed();
    Chart::new(title, if timed { "time" } else { "step" }, reading.unit(timed), series.collect())
}

/// How far the plots reach, along their axis and in steps: to the end of the longest branch shown.
pub fn extent(player: &Player) -> (f64, u64) {
    let Some(snapshot) = player.snapshot() else { return (0.0, 0) };
    let steps = if snapshot.is_in_the_past() { snapshot.branch.end.steps } else { player.steps() };
    let shown = snapshot.parked.iter().map(|parked| &parked.outline).filter(|o| o.overlaid);
    shown.fold((player.horizon(), steps), |(end, steps), other| {
        (end.max(snapshot.axis.of_mark(other.end)), steps.max(other.end.steps))
    })
}

/// Gives the position under the pointer. A click takes the run there.
pub fn show(ui: &mut Ui, traces: &[Trace], reading: Reading, player: &mut Player) -> Option<f64> {
    let snapshot = player.snapshot()?;
    let (colours, end, timed) = (colours(ui), extent(player).0, snapshot.is_timed());
    let (present, horizon) = (player.position(), player.horizon());
    let counts = reading.is_count();
    let height = reading.unit(timed);
    let curves: Vec<_> = traces
        .iter()
        .filter_map(|trace| {
            Some((
                trace,
                snapshot.curve(&trace.quantity)?,
                paint::colour(ui, Role::Token(trace.hue)),
            ))
        })
        .collect();
    let columns = (ui.available_width() * ui.pixels_per_point()).max(1.0) as usize;
    let mut plot = Plot::new(("plot", snapshot.run, counts))
        .custom_x_axes(vec![axis(ui, AxisHints::new_x(), if timed { "time" } else { "step" })])
        .custom_y_axes(vec![axis(ui, AxisHints::new_y(), height).min_thickness(30.0)])
        // With these the spacers are told the size of one point.
        .grid_spacing(1.0..=2.0)
        .x_grid_spacer(move |input| marks(&input, label_room(&input), !timed))
        .y_grid_spacer(move |input| marks(&input, 22.0, counts))
        .grid_color(colours.field)
        .show_background(false)
        .show_x(false)
        .show_y(false)
        .allow_drag([true, false])
        .allow_zoom([true, false])
        .allow_scroll([true, false])
        .allow_axis_zoom_drag([true, false])
        .allow_boxed_zoom(false)
        .set_margin_fraction(vec2(0.01, 0.08))
        .include_x(0.0)
        .include_x(if !timed {
            end.max(10.0)
        } else if end > 0.0 {
            end
        } else {
            1.0
        })
        .include_y(0.0);
    if counts || player.steps() == 0 {
        plot = plot.include_y(1.0);
    }
    let shown = plot.show(ui, |plot| {
        let bounds = plot.plot_bounds();
        let (left, right) = match plot.auto_bounds().x {
            true => (0.0, end),
            false => (bounds.min()[0].clamp(0.0, end), bounds.max()[0].clamp(0.0, end)),
        };
        let point = plot.transform().dvalue_dpos()[1].abs();
        // Never so far that a count could be misread, whatever the scale was a frame ago.
        let nudge = if curves.len() <= NUDGED_CURVES && point.is_finite() {
            (NUDGE * point).min(0.04)
        } else {
            0.0
        };
        for (index, (trace, curve, colour)) in curves.iter().enumerate() {
            let lift = nudge * ((curves.len() - 1) as f64 / 2.0 - index as f64);
            let mut draw = |curve: &Curve,
                            from: f64,
                            to: f64,
                            colour: Color32,
                            style,
                            end_count: Option<u64>| {
                let (from, to) =
                    (from.max(left), to.min(curve.known_until.unwrap_or(to)).min(right));
                if from > to {
                    return;
                }
                let share = if right > left { (to - from) / (right - left) } else { 1.0 };
                let columns = (columns as f64 * share).ceil().max(1.0) as usize;
                let mut points = reading.points(curve, from..=to, columns);
                if counts {
                    if let Some(count) = end_count.filter(|_| to == present) {
                        end_at(&mut points, count as f64);
                    }
                    points.iter_mut().for_each(|point| point[1] += lift);
                }
                let line = Line::new(trace.name.as_str(), points).color(colour).width(1.8);
                plot.line(line.style(style).allow_band(false).allow_hover(false));
            };
            for parked in &snapshot.parked {
                if let Some(other) = parked.curves.iter().find(|c| c.quantity == trace.quantity) {
                    let to = snapshot.axis.of_mark(parked.outline.end);
                    let dashed = LineStyle::Dashed { length: 5.0 };
                    draw(other, 0.0, to, colour.gamma_multiply(OTHER_BRANCH), dashed, None);
                }
            }
            if present < horizon {
                draw(
                    curve,
                    present,
                    horizon,
                    colour.gamma_multiply(FUTURE),
                    LineStyle::Solid,
                    None,
                );
            }
            draw(curve, 0.0, present, *colour, LineStyle::Solid, player.reading(&trace.quantity));
            if let Some(exact) = trace.exact {
                let points = reading.asymptote(exact, [left, if end > 0.0 { right } else { 1.0 }]);
                let line = Line::new("", points).color(*colour).width(1.2);
                let line = line.style(LineStyle::Dashed { length: 10.0 });
                plot.line(line.allow_band(false).allow_hover(false));
            }
        }
        let pointer = plot.pointer_coordinate().filter(|_| plot.response().hovered());
        let at = pointer.map(|pointer| pointer.x.clamp(0.0, end))?;
        plot.vline(VLine::new("", at).color(colours.faint).allow_hover(false));
        Some(at)
    });
    annotate(ui, &shown.transform, player);
    let of_tokens = matches!(reading, Reading::Tokens | Reading::MeanTokens);
    let name = if of_tokens { "Markings plot" } else { "Throughput plot" };
    let response = shown.response.accessible_name(name).on_hover_cursor(CursorIcon::PointingHand);
    if let Some(at) = shown.inner.filter(|_| response.clicked()) {
        player.seek(if timed { Point::Time(at) } else { Point::Step(at.round() as u64) });
    }
    shown.inner
}

/// Several firings can share one instant, and slow motion shows the middle of one, so a curve is
/// made to end at the count that the canvas shows.
fn end_at(points: &mut Vec<[f64; 2]>, count: f64) {
    let Some(&[end, last]) = points.last() else { return };
    if last != count {
        let first_at_end = points.partition_point(|point| point[0] < end);
        points.truncate(first_at_end + 1);
        points.push([end, count]);
    }
}

pub fn axis(ui: &Ui, hints: AxisHints<'static>, title: &str) -> AxisHints<'static> {
    let muted = colours(ui).muted;
    let hints = hints.label(RichText::new(title).small().color(muted));
    let hints = hints.tick_label_color(muted).tick_label_font(theme::regular(11.0));
    hints.label_spacing(1.0..=2.0).formatter(|mark, _| tick_label(mark))
}

/// The playhead, and where this branch began.
fn annotate(ui: &Ui, transform: &PlotTransform, player: &Player) {
    let Some(snapshot) = player.snapshot() else { return };
    let (colours, frame) = (colours(ui), *transform.frame());
    let painter = ui.painter_at(frame);
    let x = |at: f64| transform.position_from_point(&PlotPoint::new(at, 0.0)).x;
    if let Some(fork) = snapshot.branch.fork {
        let x = x(snapshot.axis.of_mark(fork));
        painter.vline(x, frame.y_range(), Stroke::new(1.5, colours.warning));
    }
    if snapshot.is_in_the_past() || snapshot.parked.iter().any(|other| other.outline.overlaid) {
        let (x, top) = (x(player.position()), frame.top());
        painter.vline(x, frame.y_range(), Stroke::new(2.0, colours.accent));
        let head = vec![pos2(x - 6.0, top), pos2(x + 6.0, top), pos2(x, top + 8.0)];
        painter.add(Shape::convex_polygon(head, colours.accent, Stroke::NONE));
    }
}

/// The points between the labels of a time axis, which are longer when it is zoomed in late in a run.
fn label_room(input: &GridInput) -> f64 {
    let step = round_up(input.base_step_size.abs() * 60.0);
    (7.0 * chart::tick_label(input.bounds.1, step).len() as f64 + 12.0).max(60.0)
}

/// Grid lines at round numbers, at least `gap` points apart.
pub fn marks(input: &GridInput, gap: f64, whole: bool) -> Vec<GridMark> {
    let step_size = round_up(input.base_step_size.abs() * gap).max(if whole { 1.0 } else { 0.0 });
    let first = (input.bounds.0.max(0.0) / step_size).ceil();
    let values = (0..200).map(|index| (first + f64::from(index)) * step_size);
    values
        .take_while(|&value| value <= input.bounds.1)
        .map(|value| GridMark { value, step_size })
        .collect()
}

pub fn tick_label(mark: GridMark) -> String {
    chart::tick_label(mark.value, mark.step_size)
}
