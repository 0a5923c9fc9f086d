//! One data series of a chart, and the lines, bars and intervals that stand for it.

use super::axis::MAX_VALUE;
use crate::drawing::Hue;

#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    pub name: String,
    pub hue: Hue,
    /// A point that is not finite leaves a gap.
    pub points: Vec<[f64; 2]>,
    pub style: Style,
    pub line: LineStyle,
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
    /// Vertical bars, centred on the points.
    Bars {
        width: f64,
    },
    /// Horizontal bars, each between two consecutive points.
    Spans {
        height: f64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LineStyle {
    pub width: f32,
    /// The length of the dashes, unless the line is solid.
    pub dash: Option<f32>,
    /// Files have no translucent lines, so this applies only on the screen.
    pub opacity: f32,
}

impl LineStyle {
    pub const SOLID: Self = Self { width: 1.6, dash: None, opacity: 1.0 };
}

/// How far a series may lie above and below each of its points. It is NaN where that is unknown.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Spread {
    #[default]
    None,
    Band(Vec<f64>),
    ErrorBars(Vec<f64>),
}

impl Series {
    pub fn new(name: impl Into<String>, hue: Hue, style: Style, points: Vec<[f64; 2]>) -> Self {
        Self { name: name.into(), hue, points, style, line: LineStyle::SOLID, spread: Spread::None }
    }

    pub fn with_line(self, line: LineStyle) -> Self {
        Self { line, ..self }
    }

    pub fn with_spread(self, spread: Spread) -> Self {
        Self { spread, ..self }
    }

    pub fn half_width(&self, index: usize) -> Option<f64> {
        let (Spread::Band(widths) | Spread::ErrorBars(widths)) = &self.spread else { return None };
        widths.get(index).copied().filter(|width| width.is_finite())
    }

    /// Returns the corners of each unbroken piece of the line.
    pub fn polylines(&self) -> Vec<Vec<[f64; 2]>> {
        if !matches!(self.style, Style::Line | Style::Steps | Style::Joined) {
            return Vec::new();
        }
        let corners = |piece: &[[f64; 2]]| {
            let mut corners: Vec<[f64; 2]> = Vec::with_capacity(piece.len());
            for &point in piece {
                let [x, y] = clamped(point);
                if self.style == Style::Steps
                    && let Some(&[_, held]) = corners.last()
                {
                    corners.push([x, held]);
                }
                corners.push([x, y]);
            }
            corners
        };
        let pieces = self.points.split(|point| !is_finite(point));
        pieces.filter(|piece| !piece.is_empty()).map(corners).collect()
    }

    /// Returns two opposite corners of each bar.
    pub fn bars(&self) -> Vec<[[f64; 2]; 2]> {
        match self.style {
            Style::Bars { width } => self
                .finite_points()
                .filter(|[_, y]| *y != 0.0)
                .map(|[x, y]| [[x - width / 2.0, y], [x + width / 2.0, 0.0]])
                .collect(),
            Style::Spans { height } => self
                .points
                .chunks_exact(2)
                .map(|ends| {
                    let lane = ends[0][1];
                    [[ends[0][0], lane - height / 2.0], [ends[1][0], lane + height / 2.0]]
                })
                .collect(),
            _ => Vec::new(),
        }
    }

    /// Returns the radius of the dots on the points, if the style has dots.
    pub fn dot_radius(&self) -> Option<f32> {
        match self.style {
            Style::Points | Style::Joined if self.points.len() == 1 => Some(5.0),
            Style::Points | Style::Joined => Some(3.2),
            _ => None,
        }
    }

    pub fn finite_points(&self) -> impl Iterator<Item = [f64; 2]> {
        self.points.iter().copied().filter(is_finite).map(clamped)
    }

    /// Returns the top and bottom at each point, for each unbroken piece of the band.
    pub fn bands(&self) -> Vec<Vec<[[f64; 2]; 2]>> {
        if !matches!(self.spread, Spread::Band(_)) {
            return Vec::new();
        }
        let intervals: Vec<_> = (0..self.points.len()).map(|index| self.interval(index)).collect();
        let pieces = intervals.split(Option::is_none).filter(|piece| piece.len() > 1);
        pieces.map(|piece| piece.iter().flatten().copied().collect()).collect()
    }

    /// Returns the top and bottom of each error bar.
    pub fn error_bars(&self) -> Vec<[[f64; 2]; 2]> {
        if !matches!(self.spread, Spread::ErrorBars(_)) {
            return Vec::new();
        }
        (0..self.points.len()).filter_map(|index| self.interval(index)).collect()
    }

    fn interval(&self, index: usize) -> Option<[[f64; 2]; 2]> {
        let [x, y] = self.points.get(index).copied().filter(is_finite)?;
        let half = self.half_width(index)?;
        Some([[x, y + half], [x, y - half]].map(clamped))
    }

    /// Returns the least and the greatest value that each point covers along an axis.
    pub(super) fn extents(&self, axis: usize) -> impl Iterator<Item = f64> {
        let points = self.points.iter().enumerate().filter(|(_, point)| is_finite(point));
        points.flat_map(move |(index, &[x, y])| {
            let half = self.half_width(index).unwrap_or(0.0);
            match (axis, self.style) {
                (0, Style::Bars { width }) => [x - width / 2.0, x + width / 2.0],
                (0, _) => [x, x],
                (_, Style::Bars { .. }) => [(y - half).min(0.0), (y + half).max(0.0)],
                _ => [y - half, y + half],
            }
        })
    }
}

fn is_finite(point: &[f64; 2]) -> bool {
    point.iter().all(|value| value.is_finite())
}

fn clamped(point: [f64; 2]) -> [f64; 2] {
    point.map(|value| value.clamp(-MAX_VALUE, MAX_VALUE))
}
