//! Shows a [`Chart`] with egui_plot.

use egui::{
    Id, Painter, Pos2, Rect, Response, RichText, Sense, Stroke, Ui, UiBuilder, Vec2, WidgetInfo,
    vec2,
};
use egui_plot::{
    AxisHints, FilledArea, GridInput, GridMark, Line, LineStyle, Plot, PlotMemory, PlotPoint,
    PlotTransform, PlotUi, Points, Polygon,
};

use super::{Camera, paint};
use crate::app::theme::{self, colours};
use crate::drawing::Role;
use crate::drawing::chart::{self, Chart, ERROR_BAR_CAP, Series, Style};
use crate::net::Point;
use crate::text::{TimeFormat, short_time};

/// The pointer reads off a point that is at most this many screen points away.
const HOVER_RADIUS: f32 = 40.0;

/// A chart that fills the remaining space. The chart's title is its name for screen readers, and is
/// left to the caller to show.
pub struct ChartView {
    id: Id,
    /// If set, the axes reach from the origin at least to this point.
    far_corner: Option<[f64; 2]>,
    /// Which axes have only whole ticks. By default, those whose values are all whole.
    whole_ticks: Option<[bool; 2]>,
    mode: ChartMode,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ChartMode {
    /// Finished results, with a legend above them.
    Static,
    /// A run in progress, which takes clicks and whose x axis can be panned and zoomed. The caller
    /// shows the legend.
    Live,
    /// A run on a projector, which takes clicks and has large ticks. The caller shows the legend and
    /// says what the axes are.
    Projected,
}

impl ChartView {
    pub fn new(id: Id, mode: ChartMode) -> Self {
        Self { id, far_corner: None, whole_ticks: None, mode }
    }

    /// Makes the axes reach from the origin at least to `corner`.
    pub fn reaching(self, corner: [f64; 2]) -> Self {
        Self { far_corner: Some(corner), ..self }
    }

    pub fn whole_ticks(self, axes: [bool; 2]) -> Self {
        Self { whole_ticks: Some(axes), ..self }
    }

    /// Returns the x values in view, if the user has panned or zoomed.
    pub fn zoomed_range(&self, ui: &Ui) -> Option<[f64; 2]> {
        let memory = PlotMemory::load(ui.ctx(), self.id).filter(|memory| !memory.auto_bounds.x)?;
        Some([memory.bounds().min()[0], memory.bounds().max()[0]])
    }

    /// Returns the difference in y that one screen point stood for in the last frame.
    pub fn y_per_point(&self, ui: &Ui) -> Option<f64> {
        let height = PlotMemory::load(ui.ctx(), self.id)?.transform().dvalue_dpos()[1].abs();
        height.is_finite().then_some(height)
    }

    pub fn show(self, ui: &mut Ui, chart: &Chart) -> ChartResponse {
        let mut size = ui.available_size().clamp(Vec2::splat(1.0), Vec2::splat(8000.0));
        if self.mode == ChartMode::Static {
            size = size.max(vec2(120.0, 90.0));
        }
        let (_, mut area) = ui.allocate_space(size);
        if self.mode == ChartMode::Static {
            let legend = chart.legend(0.0, Point::new(size.x, size.y));
            let (strip, rest) =
                area.split_top_bottom_at_y(area.top() + legend.bounds.size().y + 8.0);
            paint::picture(ui, &Camera::showing(legend.bounds, strip, 1.0), &legend);
            // The margin leaves room for the last tick's label.
            area = rest.with_max_x(rest.right() - 12.0);
        }
        if PlotMemory::load(ui.ctx(), self.id).is_none() {
            // egui_plot needs one frame to measure the labels of the axes.
            ui.ctx().request_repaint();
        }

        let ui = &mut ui.new_child(UiBuilder::new().id_salt(self.id).max_rect(area));
        let colour = |role| paint::colour(ui, role);
        let series_colours: Vec<_> = (chart.series.iter())
            .map(|series| [Role::Token(series.hue), Role::Band(series.hue)].map(colour))
            .collect();
        let shown = self.plot(ui, chart).show(ui, |plot| {
            for (series, [_, fill]) in chart.series.iter().zip(&series_colours) {
                add_bands(plot, series, *fill);
            }
            for (series, colours) in chart.series.iter().zip(&series_colours) {
                add_series(plot, series, *colours);
            }
        });
        shown.response.widget_info(|| WidgetInfo::labeled(egui::Role::Image, true, &chart.title));
        let painter = ui.painter_at(*shown.transform.frame());
        let shown = ChartResponse { response: shown.response, painter, transform: shown.transform };
        for (series, [ink, _]) in chart.series.iter().zip(&series_colours) {
            shown.paint_error_bars(series, Stroke::new(1.2, *ink));
        }
        shown
    }

    /// Sets up the axes, the grid and the interaction.
    fn plot(&self, ui: &Ui, chart: &Chart) -> Plot<'static> {
        let (low, high, is_whole) = match self.far_corner {
            Some(corner) => ([0.0; 2], corner, [false; 2]),
            None => {
                let [x, y] = [0, 1].map(|axis| chart.range(axis));
                ([x.low, y.low], [x.high, y.high], [x.is_whole, y.is_whole])
            }
        };
        let is_whole = self.whole_ticks.unwrap_or(is_whole);
        let (text_size, x_label, y_label) = match self.mode {
            ChartMode::Static => (12.0, chart.x_label.as_str(), ""),
            ChartMode::Live => (11.0, chart.x_label.as_str(), chart.y_label.as_str()),
            ChartMode::Projected => (14.0, "", ""),
        };
        let colours = colours(ui);
        let axis = |hints: AxisHints<'static>, label: &str| {
            hints
                .label(RichText::new(label).small().color(colours.muted))
                .tick_label_color(colours.muted)
                .tick_label_font(theme::regular(text_size))
                .label_spacing(1.0..=2.0)
                .formatter(|tick, _| {
                    chart::tick_label(tick.value, tick.step_size).replace('-', "−")
                })
        };
        let ticks = move |axis: usize, input: GridInput| -> Vec<GridMark> {
            let (start, end) = input.bounds;
            let units_per_point = input.base_step_size.abs();
            let spacing = if axis == 0 {
                chart::label_spacing(end, units_per_point, text_size)
            } else {
                2.0 * f64::from(text_size) * units_per_point
            };
            let step_size = chart::tick_step(spacing, is_whole[axis]);
            // The margin around values that are never negative gets no ticks.
            let start = if low[axis] >= 0.0 { start.max(0.0) } else { start };
            let ticks = chart::ticks([start, end], step_size);
            ticks.map(|value| GridMark { value, step_size }).collect()
        };
        let movable = [self.mode == ChartMode::Live, false];
        let is_static = self.mode == ChartMode::Static;
        Plot::new("chart")
            .id(self.id)
            .sense(if is_static { Sense::hover() } else { Sense::click_and_drag() })
            .custom_x_axes(vec![axis(AxisHints::new_x(), x_label)])
            .custom_y_axes(vec![axis(AxisHints::new_y(), y_label).min_thickness(30.0)])
            // With this spacing, `base_step_size` is the value of one screen point.
            .grid_spacing(1.0..=2.0)
            .x_grid_spacer(move |input| ticks(0, input))
            .y_grid_spacer(move |input| ticks(1, input))
            .grid_color(colours.field)
            .show_background(false)
            .show_x(false)
            .show_y(false)
            .allow_drag(movable)
            .allow_zoom(movable)
            .allow_scroll(movable)
            .allow_axis_zoom_drag(movable)
            .allow_boxed_zoom(false)
            .set_margin_fraction(if is_static { vec2(0.02, 0.05) } else { vec2(0.01, 0.08) })
            .include_x(low[0])
            .include_x(high[0])
            .include_y(low[1])
            .include_y(high[1])
    }
}

fn add_bands(plot: &mut PlotUi, series: &Series, fill: egui::Color32) {
    for band in series.bands() {
        let xs: Vec<_> = band.iter().map(|[top, _]| top[0]).collect();
        let tops: Vec<_> = band.iter().map(|[top, _]| top[1]).collect();
        let bottoms: Vec<_> = band.iter().map(|[_, bottom]| bottom[1]).collect();
        plot.add(FilledArea::new("", &xs, &bottoms, &tops).fill_color(fill));
    }
}

fn add_series(plot: &mut PlotUi, series: &Series, [ink, fill]: [egui::Color32; 2]) {
    let ink = ink.gamma_multiply(series.line.opacity);
    let style = series.line.dash.map_or(LineStyle::Solid, |length| LineStyle::Dashed { length });
    for polyline in series.polylines() {
        if polyline.len() == 1 {
            plot.points(Points::new("", polyline).color(ink).radius(2.0_f32));
        } else {
            let line = Line::new("", polyline).color(ink).width(series.line.width);
            plot.line(line.style(style).allow_band(false));
        }
    }
    for [[left, top], [right, bottom]] in series.bars() {
        let corners = vec![[left, top], [right, top], [right, bottom], [left, bottom]];
        plot.polygon(Polygon::new("", corners).fill_color(fill).stroke(Stroke::new(1.0, ink)));
    }
    if let Some(radius) = series.dot_radius() {
        let points: Vec<_> = series.finite_points().collect();
        plot.points(Points::new("", points).color(ink).radius(radius));
    }
}

/// A chart as it was shown, for reading the pointer and painting annotations.
pub struct ChartResponse {
    pub response: Response,
    /// A painter that is clipped to the area between the axes.
    pub painter: Painter,
    transform: PlotTransform,
}

impl ChartResponse {
    /// Returns the area between the axes.
    pub fn frame(&self) -> Rect {
        *self.transform.frame()
    }

    pub fn on_screen(&self, [x, y]: [f64; 2]) -> Pos2 {
        self.transform.position_from_point(&PlotPoint::new(x, y))
    }

    /// Returns the x value under the pointer, while it hovers over the chart or drags on it.
    pub fn pointer_x(&self) -> Option<f64> {
        let pointer = self.response.interact_pointer_pos().or(self.response.hover_pos())?;
        Some(self.transform.value_from_position(pointer).x)
    }

    /// Paints a vertical line at the value `x`, and returns its top.
    pub fn vline(&self, x: f64, stroke: Stroke) -> Pos2 {
        let x = self.transform.position_from_point_x(x);
        self.painter.vline(x, self.frame().y_range(), stroke);
        Pos2::new(x, self.frame().top())
    }

    fn paint_error_bars(&self, series: &Series, stroke: Stroke) {
        let cap = vec2(ERROR_BAR_CAP, 0.0);
        for ends in series.error_bars() {
            let [top, bottom] = ends.map(|end| self.on_screen(end));
            for segment in [[top, bottom], [top - cap, top + cap], [bottom - cap, bottom + cap]] {
                self.painter.line_segment(segment, stroke);
            }
        }
    }

    /// Rings the point nearest to the pointer, and shows the tooltip that `describe` writes from
    /// its series and index.
    pub fn read_out(self, ui: &Ui, chart: &Chart, describe: impl Fn(&Series, usize) -> String) {
        let Some(pointer) = self.response.hover_pos() else { return };
        let mut nearest = None;
        let mut least = HOVER_RADIUS;
        for series in &chart.series {
            let is_bars = matches!(series.style, Style::Bars { .. });
            for (index, &point) in series.points.iter().enumerate() {
                let offset = self.on_screen(point) - pointer;
                let distance = if is_bars { offset.x.abs() } else { offset.length() };
                if distance < least {
                    least = distance;
                    nearest = Some((series, index));
                }
            }
        }
        if let Some((series, index)) = nearest {
            let ring = Stroke::new(1.5, paint::colour(ui, Role::Ink));
            ui.painter().circle_stroke(self.on_screen(series.points[index]), 5.0, ring);
            self.response.on_hover_text_at_pointer(describe(series, index));
        }
    }
}

/// Shows finished results with their legend, and the values of the point under the pointer.
pub fn show_chart(ui: &mut Ui, chart: &Chart) {
    let view = ChartView::new(ui.make_persistent_id(&chart.title), ChartMode::Static);
    view.show(ui, chart).read_out(ui, chart, |series, index| describe_point(chart, series, index));
}

fn describe_point(chart: &Chart, series: &Series, index: usize) -> String {
    let [x, y] = series.points[index];
    let x = if let Style::Bars { width } = series.style {
        let ends = [x - width / 2.0, x + width / 2.0];
        let format = TimeFormat::among(ends);
        ends.map(|end| format.write(end)).join(" to ")
    } else {
        let neighbours = series.points.iter().skip(index.saturating_sub(1)).take(3);
        TimeFormat::among(neighbours.map(|point| point[0])).write(x)
    };
    let mut y = short_time(y);
    if let Some(half) = series.half_width(index) {
        y += &format!(" ± {}", short_time(half));
    }
    format!("{}\n{}: {x}\n{}: {y}", series.name, chart.x_label, chart.y_label).trim_start().into()
}
