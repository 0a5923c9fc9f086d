//! Lays a chart out at a fixed size, as a picture for files and slides.

use super::axis::Axis;
use super::{Chart, ERROR_BAR_CAP, Series, Style};
use crate::drawing::text::elide;
use crate::drawing::{Anchor, Hue, Picture, Rect, Role, Shape, Stroke, text_width};
use crate::net::Point;

const TITLE_SIZE: f32 = 15.0;
const TEXT_SIZE: f32 = 12.0;
const LINE_HEIGHT: f32 = 18.0;
const MARGIN: f32 = 8.0;
const TICK_LENGTH: f32 = 4.0;
const SWATCH_WIDTH: f32 = 16.0;
const LEGEND_GAP: f32 = 14.0;
const MAX_NAME_WIDTH: f32 = 150.0;
/// Corners of a curve that are closer than this cannot be told apart.
const RESOLUTION: f32 = 0.25;

pub struct ChartLayout {
    pub picture: Picture,
    /// The area between the axes.
    pub frame: Rect,
    axes: [Axis; 2],
}

impl ChartLayout {
    pub fn new(chart: &Chart, size: Point) -> Self {
        let size = Point::new(size.x.max(120.0), size.y.max(90.0));
        let mut shapes = Vec::new();
        let mut top = MARGIN;
        if !chart.title.is_empty() {
            let title = elide(&chart.title, TITLE_SIZE, size.x - 2.0 * MARGIN);
            let at = Point::new(size.x / 2.0, top + TITLE_SIZE / 2.0 + 2.0);
            shapes.push(Shape::centred_text(at, TITLE_SIZE, title, Role::Name));
            top += TITLE_SIZE + 14.0;
        }
        let legend = chart.legend(top, size);
        shapes.extend(legend.shapes);
        top = legend.bounds.max.y + 6.0;
        let bottom = (size.y - 2.0 * LINE_HEIGHT - TICK_LENGTH - 2.0).max(top + 10.0);

        let y_axis = if chart.lanes.is_empty() {
            Axis::new(chart.range(1), (bottom - top) / 30.0)
        } else {
            Axis::of_lanes(chart.lanes.iter().map(|name| elide(name, TEXT_SIZE, MAX_NAME_WIDTH)))
        };
        let label_width = |axis: &Axis| {
            axis.ticks.iter().map(|(_, label)| text_width(label, TEXT_SIZE)).fold(0.0, f32::max)
        };
        let left = (MARGIN + label_width(&y_axis) + TICK_LENGTH + 4.0).min(size.x / 2.0);
        let x_range = chart.range(0);
        let spacing = label_width(&Axis::new(x_range, (size.x - left) / 60.0)) + 24.0;
        let x_axis = Axis::new(x_range, (size.x - left) / spacing.max(60.0));
        let right = (size.x - MARGIN - label_width(&x_axis) / 2.0).max(left + 10.0);

        let mut layout = Self {
            picture: Picture { shapes, bounds: Rect::spanning(Point::default(), size) },
            frame: Rect::spanning(Point::new(left, top), Point::new(right, bottom)),
            axes: [x_axis, y_axis],
        };
        layout.add_grid();
        chart.series.iter().for_each(|series| layout.add_bands(series));
        layout.add_axes(&chart.x_label);
        chart.series.iter().for_each(|series| layout.add_series(series));
        layout
    }

    /// Returns where a point of the chart is drawn.
    pub fn at(&self, [x, y]: [f64; 2]) -> Point {
        let size = self.frame.size();
        Point::new(
            self.frame.min.x + self.axes[0].fraction(x) * size.x,
            self.frame.max.y - self.axes[1].fraction(y) * size.y,
        )
    }

    fn add_grid(&mut self) {
        let Rect { min, max } = self.frame;
        for (tick, _) in &self.axes[1].ticks {
            let y = self.at([0.0, *tick]).y;
            let points = vec![Point::new(min.x, y), Point::new(max.x, y)];
            self.picture.shapes.push(line(points, 0.6, Role::Grid));
        }
    }

    fn add_axes(&mut self, x_label: &str) {
        let Rect { min, max } = self.frame;
        let mut shapes = vec![line(vec![min, Point::new(min.x, max.y), max], 1.0, Role::Arc)];
        for (tick, label) in &self.axes[0].ticks {
            let foot = Point::new(self.at([*tick, 0.0]).x, max.y);
            shapes.push(line(vec![foot, foot + Point::new(0.0, TICK_LENGTH)], 1.0, Role::Arc));
            let at = foot + Point::new(0.0, TICK_LENGTH + LINE_HEIGHT / 2.0);
            shapes.push(text(at, Anchor::Middle, label.clone(), Role::Arc));
        }
        for (tick, label) in &self.axes[1].ticks {
            let foot = Point::new(min.x, self.at([0.0, *tick]).y);
            shapes.push(line(vec![foot, foot - Point::new(TICK_LENGTH, 0.0)], 1.0, Role::Arc));
            let at = foot - Point::new(TICK_LENGTH + 4.0, 0.0);
            shapes.push(text(at, Anchor::End, label.clone(), Role::Arc));
        }
        let at = Point::new(self.frame.centre().x, max.y + TICK_LENGTH + 1.4 * LINE_HEIGHT);
        shapes.push(text(at, Anchor::Middle, elide(x_label, TEXT_SIZE, max.x - min.x), Role::Name));
        self.picture.shapes.append(&mut shapes);
    }

    fn add_bands(&mut self, series: &Series) {
        for band in series.bands() {
            let rungs = band.into_iter().map(|ends| ends.map(|end| self.at(end))).collect();
            self.picture.shapes.push(Shape::Ribbon { rungs, fill: Role::Band(series.hue) });
        }
    }

    fn add_series(&mut self, series: &Series) {
        let role = Role::Token(series.hue);
        let mut shapes = Vec::new();
        for polyline in series.polylines() {
            let mut points: Vec<_> = polyline.into_iter().map(|point| self.at(point)).collect();
            points
                .dedup_by(|a, b| (a.x - b.x).abs() < RESOLUTION && (a.y - b.y).abs() < RESOLUTION);
            let stroke = Stroke { width: series.line.width, role };
            match series.line.dash {
                _ if points.len() == 1 => shapes.push(dot(points[0], 2.0, role)),
                Some(dash) => shapes.extend(Shape::dashed_line(&points, dash, stroke)),
                None => shapes.push(Shape::Line { points, stroke }),
            }
        }
        for [corner, opposite] in series.bars() {
            shapes.push(bar(self.at(corner), self.at(opposite), series.hue));
        }
        let cap = Point::new(ERROR_BAR_CAP, 0.0);
        for ends in series.error_bars() {
            let [top, bottom] = ends.map(|end| self.at(end));
            let strokes = [[top, bottom], [top - cap, top + cap], [bottom - cap, bottom + cap]];
            shapes.extend(strokes.map(|ends| line(ends.into(), 1.2, role)));
        }
        if let Some(radius) = series.dot_radius() {
            shapes.extend(series.finite_points().map(|point| dot(self.at(point), radius, role)));
        }
        self.picture.shapes.append(&mut shapes);
    }
}

impl Chart {
    /// Returns the strip above a chart of this `size`, starting at the height `top`. It has the
    /// label of the vertical axis at the left and the names of the series at the right.
    pub fn legend(&self, top: f32, size: Point) -> Picture {
        let y_label = elide(&self.y_label, TEXT_SIZE, size.x * 0.6);
        let room = size.x - 2.0 * MARGIN - text_width(&y_label, TEXT_SIZE);
        let max_rows = (size.y / 3.0 / LINE_HEIGHT) as usize;
        // A lone series is named by the title and the axes.
        let listed = if self.series.len() > 1 { &self.series[..] } else { &[] };
        let mut entries = Vec::new();
        let mut row = 0;
        let mut used = 0.0;
        let mut widest_row = 0.0_f32;
        for series in listed.iter().filter(|series| !series.name.is_empty()) {
            let name = elide(&series.name, TEXT_SIZE, MAX_NAME_WIDTH);
            let width = LEGEND_GAP + SWATCH_WIDTH + 5.0 + text_width(&name, TEXT_SIZE);
            if used > 0.0 && used + width > room {
                if row + 1 >= max_rows {
                    break;
                }
                row += 1;
                used = 0.0;
            }
            entries.push((Point::new(used, LINE_HEIGHT * (row as f32 + 0.5)), series, name));
            used += width;
            widest_row = widest_row.max(used);
        }

        let origin = Point::new(size.x - MARGIN - widest_row + LEGEND_GAP, top);
        let mut shapes = Vec::new();
        for (offset, series, name) in entries {
            let start = origin + offset;
            let end = start + Point::new(SWATCH_WIDTH, 0.0);
            let stroke = Stroke { width: 2.4, role: Role::Token(series.hue) };
            match series.style {
                Style::Points => shapes.push(dot(end - Point::new(4.0, 0.0), 4.0, stroke.role)),
                Style::Bars { .. } | Style::Spans { .. } => {
                    let half_height = Point::new(0.0, 4.0);
                    shapes.push(bar(start - half_height, end + half_height, series.hue));
                }
                _ if series.line.dash.is_some() => {
                    shapes.extend(Shape::dashed_line(&[start, end], 5.0, stroke));
                }
                _ => shapes.push(Shape::Line { points: vec![start, end], stroke }),
            }
            shapes.push(text(end + Point::new(5.0, 0.0), Anchor::Start, name, Role::Name));
        }
        let bottom = top + LINE_HEIGHT * (row + 1) as f32;
        let at = Point::new(MARGIN, bottom - LINE_HEIGHT / 2.0);
        shapes.push(text(at, Anchor::Start, y_label, Role::Name));
        Picture { shapes, bounds: Rect::spanning(Point::new(0.0, top), Point::new(size.x, bottom)) }
    }
}

fn text(at: Point, anchor: Anchor, text: String, role: Role) -> Shape {
    Shape::Text { at, anchor, size: TEXT_SIZE, text, role }
}

fn line(points: Vec<Point>, width: f32, role: Role) -> Shape {
    Shape::Line { points, stroke: Stroke { width, role } }
}

fn dot(centre: Point, radius: f32, role: Role) -> Shape {
    Shape::Circle { centre, radius, fill: Some(role), stroke: None }
}

fn bar(corner: Point, opposite: Point, hue: Hue) -> Shape {
    Shape::Rect {
        rect: Rect::spanning(corner, opposite),
        rounding: 0.0,
        fill: Some(Role::Band(hue)),
        stroke: Some(Stroke { width: 1.0, role: Role::Token(hue) }),
    }
}
