//! A chart in the window, drawn from the same picture as its files.

use egui::{Response, Sense, Stroke, Ui, Vec2, WidgetInfo, vec2};

use super::{Camera, paint};
use crate::drawing::Role;
use crate::drawing::chart::{Chart, Figure, Series, Style};
use crate::net::Point;
use crate::text::{TimeFormat, short_time};

/// The pointer reads a point no further away than this.
const REACH: f32 = 40.0;

/// Fills the space that is left. The title is the caller's to show, and names the widget.
pub fn show_chart(ui: &mut Ui, chart: &Chart) -> Response {
    let size = ui.available_size().clamp(vec2(120.0, 90.0), Vec2::splat(4000.0));
    let (rect, response) = ui.allocate_exact_size(size, Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(egui::Role::Image, true, &chart.title));
    let figure = Figure::new(chart, Point::new(size.x, size.y), false);
    let camera = Camera::showing(figure.picture.bounds, rect, 1.0);
    paint::picture(ui, &camera, &figure.picture);

    let pointer = response.hover_pos().map(|pointer| camera.in_net(pointer));
    let Some((series, index)) = pointer.and_then(|at| nearest(chart, &figure, at)) else {
        return response;
    };
    let [x, y] = series.points[index];
    let ring = Stroke::new(1.5, paint::colour(ui, Role::Ink));
    ui.painter().circle_stroke(camera.on_screen(figure.at([x, y])), 5.0, ring);
    let across = match series.style {
        Style::Bars { width } => {
            let ends = [x - width / 2.0, x + width / 2.0];
            let numbers = TimeFormat::among(ends);
            ends.map(|end| numbers.write(end)).join(" to ")
        }
        _ => {
            let beside = series.points.iter().skip(index.saturating_sub(1)).take(3);
            TimeFormat::among(beside.map(|point| point[0])).write(x)
        }
    };
    let spread = series.half_width(index).map(|half| format!(" ± {}", short_time(half)));
    let (up, spread) = (short_time(y), spread.unwrap_or_default());
    let text =
        format!("{}\n{}: {across}\n{}: {up}{spread}", series.name, chart.x_label, chart.y_label);
    response.on_hover_text_at_pointer(text.trim_start())
}

fn nearest<'a>(chart: &'a Chart, figure: &Figure, pointer: Point) -> Option<(&'a Series, usize)> {
    let distance = |series: &Series, point: [f64; 2]| {
        let offset = figure.at(point) - pointer;
        let is_bar = matches!(series.style, Style::Bars { .. });
        if is_bar { offset.x.abs() } else { offset.x.hypot(offset.y) }
    };
    let points = chart.series.iter().flat_map(|series| {
        let points = series.points.iter().enumerate();
        points.map(move |(index, &point)| (distance(series, point), series, index))
    });
    let near = points.filter(|(distance, ..)| *distance <= REACH);
    near.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, series, index)| (series, index))
}
