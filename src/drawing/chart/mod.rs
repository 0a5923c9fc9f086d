//! Numbers on axes, as a figure made of the same shapes as a net.

mod axis;
mod figure;
mod results;
#[cfg(test)]
mod tests;

pub use axis::{round_up, tick_label};
pub use figure::Figure;

use super::{Hue, Picture};
use crate::experiment::{Cell, Table};
use crate::net::Point;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Chart {
    pub title: String,
    pub x_label: String,
    pub y_label: String,
    /// What a CSV file calls the heights, if not by the label of their axis.
    pub y_column: Option<String>,
    pub series: Vec<Series>,
    /// If there are any, they name the heights 0, 1, 2, … from the top down, as in a Gantt chart.
    pub lanes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    pub name: String,
    pub hue: Hue,
    /// One that is not finite leaves a gap.
    pub points: Vec<[f64; 2]>,
    pub style: Style,
    pub spread: Spread,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Line,
    /// Each value holds until the next point.
    Steps,
    Points,
    /// Points joined by a line.
    Joined,
    /// Centred on their points.
    Bars {
        width: f64,
    },
    /// Each two points are the ends of a level bar.
    Spans {
        height: f64,
    },
}

/// How far a series may lie above and below each of its points. NaN where that is unknown.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Spread {
    #[default]
    None,
    Band(Vec<f64>),
    ErrorBars(Vec<f64>),
}

impl Series {
    pub fn new(name: impl Into<String>, hue: Hue, style: Style, points: Vec<[f64; 2]>) -> Self {
        Self { name: name.into(), hue, points, style, spread: Spread::None }
    }

    pub fn with_spread(self, spread: Spread) -> Self {
        Self { spread, ..self }
    }

    pub fn half_width(&self, index: usize) -> Option<f64> {
        let (Spread::Band(widths) | Spread::ErrorBars(widths)) = &self.spread else { return None };
        widths.get(index).copied().filter(|width| width.is_finite())
    }
}

impl Chart {
    pub fn new(
        title: impl Into<String>,
        x_label: impl Into<String>,
        y_label: impl Into<String>,
        series: Vec<Series>,
    ) -> Self {
        let (title, x_label, y_label) = (title.into(), x_label.into(), y_label.into());
        Self { title, x_label, y_label, y_column: None, series, lanes: Vec::new() }
    }

    /// At a size whose text is still legible in one column of a paper.
    pub fn picture(&self) -> Picture {
        let height = match self.lanes.len() {
            0 => 360.0,
            lanes => 120.0 + 26.0 * lanes as f32,
        };
        Figure::new(self, Point::new(560.0, height), true).picture
    }

    /// One row for each point, bar or span: the long form that plotting tools read.
    pub fn table(&self) -> Table {
        let any = |test: fn(&Series) -> bool| self.series.iter().any(test);
        let spread = any(|series| series.spread != Spread::None);
        let ranges = any(|series| matches!(series.style, Style::Bars { .. } | Style::Spans { .. }));
        let mut columns = vec!["series".to_owned()];
        match ranges {
            true => columns.extend(["from", "to"].map(|end| format!("{} {end}", self.x_label))),
            false => columns.push(self.x_label.clone()),
        }
        columns.push(self.y_column.as_ref().unwrap_or(&self.y_label).clone());
        columns.extend(spread.then(|| "half-width".into()));

        let number = |value: f64| if value.is_finite() { Cell::Number(value) } else { Cell::Empty };
        let mut rows = Vec::new();
        for series in &self.series {
            let stride = if matches!(series.style, Style::Spans { .. }) { 2 } else { 1 };
            for (index, ends) in series.points.chunks_exact(stride).enumerate() {
                let [x, y] = ends[0];
                let (from, to) = match series.style {
                    Style::Bars { width } => (x - width / 2.0, x + width / 2.0),
                    _ => (x, ends[stride - 1][0]),
                };
                let mut row = vec![Cell::Text(series.name.clone()), number(from)];
                row.extend(ranges.then(|| number(to)));
                row.push(match self.lanes.get(y.round() as usize) {
                    Some(lane) => Cell::Text(lane.clone()),
                    None => number(y),
                });
                row.extend(spread.then(|| series.half_width(index).map_or(Cell::Empty, number)));
                rows.push(row);
            }
        }
        Table { title: self.title.clone(), columns, rows }
    }
}
