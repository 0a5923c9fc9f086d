//! The Gantt chart of firings and timers.

use egui::{
    Align2, Color32, Painter, Pos2, Rect, Response, Role, Sense, Shape, Stroke, StrokeKind, Ui,
    UiBuilder, WidgetInfo, pos2, vec2,
};

use super::{NOTHING_YET, TraceAction, body_font, caption, header, placeholder, present, write};
use crate::app::context::{AppContext, export};
use crate::app::theme::{self, colours, size};
use crate::app::widgets::{Camera, paint};
use crate::drawing::chart::{self, Series, Style};
use crate::drawing::{self, Hue};
use crate::engine::Describer;
use crate::playback::{Player, TraceWindow};
use crate::text::{TimeFormat, short_time, shorten_reals};
use crate::trace::{Bar, BarKind};

const NAME_WIDTH: f32 = 128.0;
const AXIS_HEIGHT: f32 = 20.0;
/// Until the user zooms, the chart is wide enough for this many rows of the trace.
const DEFAULT_ROWS: usize = 40;
/// A lane with more overlapping bars than this grows no higher, and its bars get thinner.
const MAX_LEVELS: usize = 4;

const KINDS: [(BarKind, &str); 5] = [
    (BarKind::Instant, "instant firing"),
    (BarKind::Cancelled, "cancelled timer"),
    (BarKind::Timer, "spent timer"),
    (BarKind::Interrupted, "interrupted"),
    (BarKind::Firing, "firing"),
];

#[derive(Default)]
pub struct GanttView {
    /// Where the user has put the view. Without one, the view follows the present.
    pinned: Option<PinnedView>,
    /// How far the lanes are scrolled up, in screen points.
    scroll: f32,
}

#[derive(Clone, Copy)]
struct PinnedView {
    left: f64,
    width: f64,
    /// A move in view, around which the run is replayed.
    anchor: u64,
}

impl GanttView {
    pub fn anchor(&self) -> Option<u64> {
        self.pinned.map(|view| view.anchor)
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        describer: Describer,
        player: &Player,
        trace: &TraceWindow,
        app: &mut AppContext,
    ) -> Option<TraceAction> {
        if self.anchor() > Some(trace.length) {
            self.pinned = None;
        }
        if trace.length == 0 {
            placeholder(ui, NOTHING_YET);
            return None;
        }
        let is_timed = player.is_timed();
        let (mut strip, area) = header(ui);
        let plot =
            Rect::from_min_max(area.min + vec2(NAME_WIDTH, 0.0), area.max - vec2(8.0, AXIS_HEIGHT));
        let response = ui.interact(plot, ui.make_persistent_id("bars"), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Firings and timers"));
        let now = if is_timed { player.clock() } else { player.steps() as f64 };
        let camera = self.move_camera(ui, &response, plot, trace, now, is_timed);
        let left = camera.corner()[0];
        let right = left + camera.width();
        export::chart_button(&mut strip, app, "the Gantt chart", || {
            exported_chart(describer, trace, [left, right.min(trace.span[1].max(now))], is_timed)
        });
        self.legend(&mut strip, trace, is_timed);
        paint_axis(ui, &camera, is_timed);

        // The shading cannot tell which firings of the present instant are still to come.
        let is_pending = |bar: &Bar| {
            bar.kind == BarKind::Instant && bar.to <= now && bar.moves > Some(present(player))
        };
        let is_visible = |bar: &&Bar| bar.to >= left && bar.from <= right && !is_pending(bar);
        let levels = |bars: &[Bar]| {
            bars.iter().filter(is_visible).map(|bar| bar.level + 1).max().unwrap_or(1)
        };
        let lane_units = |levels: usize| 0.5 + levels.min(MAX_LEVELS) as f32 / 2.0;
        let units: f32 = trace.gantt.lanes.values().map(|bars| lane_units(levels(bars))).sum();
        let unit_height = (plot.height() / units).clamp(18.0, 40.0);
        self.scroll_bar(ui, plot, units * unit_height);

        let mut body = ui.new_child(UiBuilder::new().max_rect(area));
        body.shrink_clip_rect(area.with_max_y(plot.bottom()));
        let painter = body.painter_at(plot);
        let colours = colours(ui);
        // Bars are cut off a little beyond the edges, where their ends cannot be seen.
        let x = |at: f64| camera.x_on_screen(at).max(plot.left() - 40.0).min(plot.right() + 40.0);
        let mut top = plot.top() - self.scroll;
        let mut hovered = None;
        for (&transition, bars) in &trace.gantt.lanes {
            let levels = levels(bars);
            let bottom = top + lane_units(levels) * unit_height;
            let lane = Rect::from_x_y_ranges(area.x_range(), top..=bottom);
            top = bottom;
            if !lane.intersects(plot) {
                continue;
            }
            let title = describer.transition(transition);
            write(&body, lane.with_max_x(plot.left()), &title, body_font(), colours.text);
            body.painter().hline(lane.x_range(), lane.bottom(), Stroke::new(1.0, colours.border));
            let height = (lane.height() - 4.0) / levels as f32;
            // Later bars are painted first, so that they do not cover the symbol that ends a bar.
            for bar in bars.iter().rev().filter(is_visible) {
                let corner = pos2(x(bar.from), lane.top() + 2.0 + bar.level as f32 * height);
                let extent = vec2((x(bar.to) - corner.x).max(2.0), (height - 1.0).max(1.0));
                let rect = Rect::from_min_size(corner, extent);
                paint_bar(ui, &painter, rect, bar.kind, bar.moves.is_some());
                let room = rect.intersect(plot);
                if bar.kind == BarKind::Firing && room.height() >= 13.0 && room.width() >= 56.0 {
                    let binding =
                        shorten_reals(&describer.model.transitions[transition].show(&bar.binding));
                    write(
                        &body,
                        room,
                        &binding,
                        theme::semibold(size::SMALL_TEXT),
                        colours.on_accent,
                    );
                }
                if response.hover_pos().is_some_and(|at| rect.expand2(vec2(4.0, 0.0)).contains(at))
                {
                    hovered.get_or_insert((transition, bar, rect));
                }
            }
        }
        painter.rect_filled(plot.with_min_x(x(now)), 0, colours.surface.gamma_multiply(0.55));
        painter.vline(x(now), plot.y_range(), Stroke::new(2.0, colours.accent));

        let (transition, bar, rect) = hovered?;
        painter.rect_stroke(rect, 3, Stroke::new(2.0, colours.text), StrokeKind::Outside);
        let response = response.on_hover_ui_at_pointer(|ui| {
            ui.strong(describer.transition(transition));
            let binding = describer.model.transitions[transition].show(&bar.binding);
            if !binding.is_empty() {
                ui.label(shorten_reals(&binding));
            }
            ui.label(describe(bar, &trace.times, is_timed));
            ui.weak("Click to go to its end.");
        });
        if !response.clicked() {
            return None;
        }
        let anchor = bar.moves.unwrap_or(trace.moves.end);
        self.pinned = Some(PinnedView { left, width: camera.width(), anchor });
        Some(TraceAction::Jump(anchor))
    }

    fn legend(&mut self, strip: &mut Ui, trace: &TraceWindow, is_timed: bool) {
        if self.pinned.is_some() && strip.button("Follow").clicked() {
            *self = Self::default();
        }
        for (kind, name) in KINDS {
            if is_timed && trace.gantt.lanes.values().flatten().any(|bar| bar.kind == kind) {
                strip.label(name);
                strip.add_space(4.0);
                let (_, rect) = strip.allocate_space(vec2(26.0, 14.0));
                paint_bar(strip, strip.painter(), rect, kind, true);
                strip.add_space(6.0);
            }
        }
        caption(strip, "Drag to pan. Ctrl and the wheel zoom.");
    }

    /// Keeps the scroll offset within lanes of this total height, and shows it if they overflow.
    fn scroll_bar(&mut self, ui: &Ui, plot: Rect, total_height: f32) {
        self.scroll = self.scroll.min(total_height - plot.height()).max(0.0);
        if total_height > plot.height() {
            let share = plot.height() / total_height;
            let corner = plot.right_top() + vec2(3.0, self.scroll * share);
            let thumb = Rect::from_min_size(corner, vec2(4.0, plot.height() * share));
            ui.painter().rect_filled(thumb, 2, colours(ui).faint);
        }
    }

    /// Returns the camera after this frame's panning and zooming.
    fn move_camera(
        &mut self,
        ui: &Ui,
        response: &Response,
        plot: Rect,
        trace: &TraceWindow,
        now: f64,
        is_timed: bool,
    ) -> Camera {
        let [from, to] = trace.span;
        let default_width = default_width(trace);
        let (left, width) = match self.pinned {
            Some(view) => (view.left, view.width),
            None => {
                let width = if is_timed { default_width } else { default_width.max(16.0) };
                ((now - 0.95 * width).max(-0.01 * width), width)
            }
        };
        // The view zooms out no further than what has been replayed.
        let widths = [default_width * 1e-6, ((to - from) * 1.1).max(width)];
        let before = Camera::timeline(plot, [left, self.scroll.into()], width, widths);
        let mut camera = before;
        camera.pan(response.drag_delta());
        camera.scroll_and_zoom(ui, response);
        self.scroll = camera.corner()[1] as f32;
        if camera.corner()[0] == left && camera.width() == before.width() {
            return camera;
        }

        let width = camera.width();
        let left = camera.corner()[0].min(to - 0.1 * width).max(from - 0.01 * width);
        let middle = trace.rows.iter().find(|row| {
            let at = if is_timed { row.event.time } else { row.step as f64 };
            at >= left + width / 2.0
        });
        let anchor = middle.map_or(trace.moves.end, |row| row.moves);
        self.pinned = Some(PinnedView { left, width, anchor });
        ui.ctx().request_repaint();
        Camera::timeline(plot, [left, self.scroll.into()], width, widths)
    }
}

/// Returns a width that holds about `DEFAULT_ROWS` rows. It is a power of √2, so that the scale does
/// not creep with every firing.
fn default_width(trace: &TraceWindow) -> f64 {
    let [from, to] = trace.span;
    let width = (to - from) * (DEFAULT_ROWS as f64 / trace.rows.len().max(1) as f64).min(1.0);
    if width > 0.0 { (((width * 1.1).log2() * 2.0).ceil() / 2.0).exp2() } else { 1.0 }
}

fn paint_axis(ui: &Ui, camera: &Camera, is_timed: bool) {
    let colours = colours(ui);
    let plot = camera.viewport;
    let left = camera.corner()[0];
    let right = left + camera.width();
    let units_per_point = camera.width() / f64::from(plot.width().max(1.0));
    let step =
        chart::tick_step(chart::label_spacing(right, units_per_point, size::TEXT), !is_timed);
    let label = |x: f32, anchor: Align2, text: &str| {
        let at = pos2(x, plot.bottom() + AXIS_HEIGHT / 2.0);
        ui.painter().text(at, anchor, text, theme::regular(size::TEXT), colours.muted);
    };
    for tick in chart::ticks([left.max(0.0), right], step) {
        let x = camera.x_on_screen(tick);
        ui.painter().vline(x, plot.y_range(), Stroke::new(1.0, colours.border));
        label(x, Align2::CENTER_CENTER, &chart::tick_label(tick, step));
    }
    label(
        plot.left() - NAME_WIDTH + 4.0,
        Align2::LEFT_CENTER,
        if is_timed { "Time" } else { "Step" },
    );
}

/// The kinds differ in shape as well as in colour: timers are thin, and what was cut short is
/// hollow and ends in a cross.
fn paint_bar(ui: &Ui, painter: &Painter, rect: Rect, kind: BarKind, has_ended: bool) {
    let colours = colours(ui);
    let radius = (rect.height() / 2.0).clamp(3.0, 6.0);
    let thin = rect.shrink2(vec2(0.0, rect.height() * 0.25));
    let diamond = |at: Pos2| {
        let corners = [vec2(0.0, -1.0), vec2(1.0, 0.0), vec2(0.0, 1.0), vec2(-1.0, 0.0)];
        let corners = corners.map(|corner| at + corner * radius);
        painter.add(Shape::convex_polygon(corners.into(), colours.text, Stroke::NONE));
    };
    let cut_short = |rect: Rect, ink: Color32| {
        painter.rect(rect, 2, ink.gamma_multiply(0.15), Stroke::new(1.5, ink), StrokeKind::Inside);
        let end = rect.right_center();
        for arm in [vec2(radius, radius), vec2(radius, -radius)] {
            painter.line_segment([end - arm, end + arm], Stroke::new(2.5, ink));
        }
    };
    match kind {
        BarKind::Firing => {
            let border = Stroke::new(1.0, colours.surface);
            painter.rect(rect, 3, colours.accent, border, StrokeKind::Inside);
        }
        BarKind::Interrupted => cut_short(rect, colours.error),
        BarKind::Cancelled => cut_short(thin, colours.muted),
        BarKind::Instant => diamond(rect.center()),
        BarKind::Timer => {
            let orange = paint::colour(ui, drawing::Role::Token(Hue::of("orange")));
            painter.rect_filled(thin, 2, orange);
            if has_ended {
                diamond(rect.right_center());
            }
        }
    }
}

fn describe(bar: &Bar, times: &TimeFormat, is_timed: bool) -> String {
    let [from, to] = [bar.from, bar.to].map(|time| times.write(time));
    let length = short_time(bar.to - bar.from);
    match (bar.kind, bar.moves) {
        _ if !is_timed => format!("Step {to}"),
        (BarKind::Timer, None) => format!("Timer running since {from}"),
        (_, None) => format!("Firing since {from}"),
        (BarKind::Instant, _) => format!("Fired at {to}"),
        (BarKind::Firing, _) => format!("Fired from {from} to {to}, for {length}"),
        (BarKind::Interrupted, _) => format!("Started at {from}, interrupted at {to}"),
        (BarKind::Timer, _) => format!("Timer ran for {length} from {from}, and fired at {to}"),
        (BarKind::Cancelled, _) => format!("Timer started at {from}, cancelled at {to}"),
    }
}

/// Returns the bars in view, cut at its edges. Overlapping bars of a transition get a lane each.
fn exported_chart(
    describer: Describer,
    trace: &TraceWindow,
    [left, right]: [f64; 2],
    is_timed: bool,
) -> chart::Chart {
    let mut lanes = Vec::new();
    let mut ends_by_kind = KINDS.map(|_| Vec::new());
    for (&transition, bars) in &trace.gantt.lanes {
        let first = lanes.len();
        for bar in bars.iter().filter(|bar| bar.to >= left && bar.from <= right) {
            let lane = first + bar.level.min(2 * MAX_LEVELS);
            lanes.resize(lanes.len().max(lane + 1), describer.transition(transition));
            let kind = KINDS.iter().position(|(kind, _)| *kind == bar.kind).unwrap_or_default();
            let ends = [bar.from.max(left), bar.to.min(right)];
            ends_by_kind[kind].extend(ends.map(|at| [at, lane as f64]));
        }
    }
    let mut series = Vec::new();
    for (index, ((_, name), ends)) in KINDS.into_iter().zip(ends_by_kind).rev().enumerate() {
        if !ends.is_empty() {
            series.push(Series::new(name, Hue::nth(index), Style::Spans { height: 0.7 }, ends));
        }
    }
    let x_label = if is_timed { "time" } else { "step" };
    chart::Chart { lanes, ..chart::Chart::new("Gantt chart", x_label, "transition", series) }
}
