//! The description of a chart. The window shows it, and files get it as a picture or a table.

mod axis;
mod layout;
mod results;
mod series;
#[cfg(test)]
mod tests;

pub use axis::{ValueRange, label_spacing, round_up, tick_label, tick_step, ticks};
pub use layout::ChartLayout;
pub use series::{LineStyle, Series, Spread, Style};

use super::Picture;
use crate::experiment::{Cell, Table};
use crate::net::Point;

/// How far the ends of an error bar reach to each side, in points.
pub const ERROR_BAR_CAP: f32 = 3.5;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Chart {
    pub title: String,
    pub x_label: String,
    pub y_label: String,
    /// The name of the column of y values in a CSV file, if it differs from the axis label.
    pub y_column: Option<String>,
    pub series: Vec<Series>,
    /// The names of the y values 0, 1, 2, … from the top down, as in a Gantt chart. Other charts
    /// have none.
    pub lanes: Vec<String>,
}

impl Chart {
    pub fn new(
        title: impl Into<String>,
        x_label: impl Into<String>,
        y_label: impl Into<String>,
        series: Vec<Series>,
    ) -> Self {
        Self {
            title: title.into(),
            x_label: x_label.into(),
            y_label: y_label.into(),
            series,
            ..Self::default()
        }
    }

    /// Returns the values that the series cover along the x axis (0) or the y axis (1).
    pub fn range(&self, axis: usize) -> ValueRange {
        ValueRange::of(self.series.iter().flat_map(|series| series.extents(axis)))
    }

    /// Draws the chart at a size whose text is still legible in one column of a paper.
    pub fn picture(&self) -> Picture {
        let height = match self.lanes.len() {
            0 => 360.0,
            lanes => 120.0 + 26.0 * lanes as f32,
        };
        ChartLayout::new(self, Point::new(560.0, height)).picture
    }

    /// Returns one row for each point, bar or span, which is the long form that plotting tools read.
    pub fn table(&self) -> Table {
        let is_bars =
            |series: &Series| matches!(series.style, Style::Bars { .. } | Style::Spans { .. });
        let has_bars = self.series.iter().any(is_bars);
        let has_spread = self.series.iter().any(|series| series.spread != Spread::None);
        let mut columns = vec!["series".to_owned()];
        if has_bars {
            columns.extend(["from", "to"].map(|end| format!("{} {end}", self.x_label)));
        } else {
            columns.push(self.x_label.clone());
        }
        columns.push(self.y_column.as_ref().unwrap_or(&self.y_label).clone());
        if has_spread {
            columns.push("half-width".into());
        }

        let number = |value: f64| if value.is_finite() { Cell::Number(value) } else { Cell::Empty };
        let mut rows = Vec::new();
        for series in &self.series {
            let points_per_row = if matches!(series.style, Style::Spans { .. }) { 2 } else { 1 };
            for (index, points) in series.points.chunks_exact(points_per_row).enumerate() {
                let [x, y] = points[0];
                let (from, to) = match series.style {
                    Style::Bars { width } => (x - width / 2.0, x + width / 2.0),
                    _ => (x, points[points_per_row - 1][0]),
                };
                let mut row = vec![Cell::Text(series.name.clone()), number(from)];
                if has_bars {
                    row.push(number(to));
                }
                row.push(match self.lanes.get(y.round() as usize) {
                    Some(lane) => Cell::Text(lane.clone()),
                    None => number(y),
                });
                if has_spread {
                    row.push(series.half_width(index).map_or(Cell::Empty, number));
                }
                rows.push(row);
            }
        }
        Table { title: self.title.clone(), columns, rows }
    }
}
