//! The Gantt chart of firings and timers.

use egui::{
    Align2, Painter, Rect, Role, Sense, Shape, Stroke, StrokeKind, Ui, UiBuilder, WidgetInfo, pos2,
    vec2,
};

use super::{NOTHING_YET, Wish, body_font, caption, header, present, say, write};
use crate::app::canvas::paint;
use crate::app::export;
use crate::app::theme::{self, colours, size};
use crate::drawing::chart::{self, Series, Style};
use crate::drawing::{self, Hue};
use crate::engine::Describer;
use crate::playback::{Player, Stretch};
use crate::text::{TimeFormat, brief, short_time};
use crate::trace::{Bar, BarKind};

const NAMES: f32 = 128.0;
const AXIS: f32 = 20.0;
/// Until the user zooms, the chart is wide enough for this many rows of the trace.
const USUAL_ROWS: usize = 40;
/// Deeper stacks share the height of this many levels.
const TALLEST: usize = 4;

const KINDS: [(BarKind, &str); 5] = [
    (BarKind::Instant, "instant firing"),
    (BarKind::Cancelled, "cancelled timer"),
    (BarKind::Timer, "spent timer"),
    (BarKind::Interrupted, "interrupted"),
    (BarKind::Firing, "firing"),
];

#[derive(Default)]
pub struct Chart {
    /// Where the user has put the view, with a move near its middle. `None` follows the present.
    panned: Option<(f64, u64)>,
    zoomed: Option<f64>,
    /// How far the lanes are scrolled up.
    lift: f32,
}

impl Chart {
    pub fn anchor(&self) -> Option<u64> {
        self.panned.map(|(_, moves)| moves)
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        wording: Describer,
        player: &Player,
        stretch: &Stretch,
    ) -> Option<Wish> {
        let lanes = &stretch.gantt.lanes;
        if self.anchor() > Some(stretch.length) {
            self.panned = None;
        }
        if stretch.length == 0 {
            say(ui, NOTHING_YET);
            return None;
        }
        let timed = player.is_timed();
        let (mut strip, rest) = header(ui);
        let plot = Rect::from_min_max(rest.min + vec2(NAMES, 0.0), rest.max - vec2(8.0, AXIS));
        let response = ui.interact(plot, ui.make_persistent_id("bars"), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Firings and timers"));
        let now = if timed { player.clock() } else { player.steps() as f64 };
        let (left, width) = self.view(ui, &response, stretch, now, timed);
        export::chart_button(&mut strip, "the Gantt chart", || {
            figure(wording, stretch, [left, (left + width).min(stretch.span[1].max(now))], timed)
        });
        self.legend(&mut strip, stretch, timed);
        let x =
            |at: f64| plot.left() + ((at - left) / width).clamp(-0.1, 1.1) as f32 * plot.width();
        axis(ui, plot, (left, width), timed, x);

        // The shading cannot tell which firings of the present instant are still to come.
        let is_pending = |bar: &Bar| {
            bar.kind == BarKind::Instant && bar.to <= now && bar.moves > Some(present(player))
        };
        let visible = |bar: &&Bar| bar.to >= left && bar.from <= left + width && !is_pending(bar);
        let depth =
            |bars: &[Bar]| bars.iter().filter(visible).map(|bar| bar.level + 1).max().unwrap_or(1);
        let units = |depth: usize| 0.5 + depth.min(TALLEST) as f32 / 2.0;
        let total: f32 = lanes.values().map(|bars| units(depth(bars))).sum();
        let unit = (plot.height() / total).clamp(18.0, 40.0);
        let hidden = (total * unit - plot.height()).max(0.0);
        self.lift = self.lift.clamp(0.0, hidden);
        let mut body = ui.new_child(UiBuilder::new().max_rect(rest));
        body.shrink_clip_rect(rest.with_max_y(plot.bottom()));
        let painter = body.painter_at(plot);
        if hidden > 0.0 {
            let share = plot.height() / (total * unit);
            let thumb = Rect::from_min_size(
                plot.right_top() + vec2(3.0, self.lift * share),
                vec2(4.0, plot.height() * share),
            );
            ui.painter().rect_filled(thumb, 2, colours(ui).faint);
        }
        let (mut top, mut hovered) = (plot.top() - self.lift, None);
        for (&t, bars) in lanes {
            let depth = depth(bars);
            let lane = Rect::from_x_y_ranges(rest.x_range(), top..=top + units(depth) * unit);
            top = lane.bottom();
            if !lane.intersects(plot) {
                continue;
            }
            write(
                &body,
                lane.with_max_x(plot.left()),
                &wording.transition(t),
                body_font(),
                colours(ui).text,
            );
            body.painter().hline(
                lane.x_range(),
                lane.bottom(),
                Stroke::new(1.0, colours(ui).border),
            );
            let height = (lane.height() - 4.0) / depth as f32;
            for bar in bars.iter().filter(visible) {
                let y = lane.top() + 2.0 + bar.level as f32 * height;
                let right = x(bar.to).max(x(bar.from) + 2.0);
                let rect = Rect::from_min_max(
                    pos2(x(bar.from), y),
                    pos2(right, y + (height - 1.0).max(1.0)),
                );
                paint_bar(ui, &painter, rect, bar.kind, bar.moves.is_some());
                let room = rect.intersect(plot);
                if bar.kind == BarKind::Firing && room.height() >= 13.0 && room.width() >= 56.0 {
                    let binding = brief(&wording.model.transitions[t].show(&bar.binding));
                    let font = theme::semibold(size::SMALL_TEXT);
                    write(&body, room, &binding, font, colours(ui).on_accent);
                }
                if response.hover_pos().is_some_and(|at| rect.expand2(vec2(4.0, 0.0)).contains(at))
                {
                    hovered = Some((t, bar, rect));
                }
            }
        }
        painter.rect_filled(plot.with_min_x(x(now)), 0, colours(ui).surface.gamma_multiply(0.55));
        painter.vline(x(now), plot.y_range(), Stroke::new(2.0, colours(ui).accent));

        let (t, bar, rect) = hovered?;
        painter.rect_stroke(rect, 3, Stroke::new(2.0, colours(ui).text), StrokeKind::Outside);
        let clicked = response.clicked();
        response.on_hover_ui_at_pointer(|ui| {
            ui.strong(wording.transition(t));
            let binding = wording.model.transitions[t].show(&bar.binding);
            if !binding.is_empty() {
                ui.label(brief(&binding));
            }
            ui.label(describe(bar, &stretch.times, timed));
            ui.weak("Click to go to its end.");
        });
        if !clicked {
            return None;
        }
        let moves = bar.moves.unwrap_or(stretch.moves.end);
        (self.panned, self.zoomed) = (Some((left, moves)), Some(width));
        Some(Wish::Jump(moves))
    }

    fn legend(&mut self, strip: &mut Ui, stretch: &Stretch, timed: bool) {
        if (self.panned.is_some() || self.zoomed.is_some()) && strip.button("Follow").clicked() {
            *self = Self::default();
        }
        for (kind, name) in KINDS {
            if timed && stretch.gantt.lanes.values().flatten().any(|bar| bar.kind == kind) {
                strip.label(name);
                strip.add_space(4.0);
                let (_, rect) = strip.allocate_space(vec2(26.0, 14.0));
                paint_bar(strip, strip.painter(), rect, kind, true);
                strip.add_space(6.0);
            }
        }
        caption(strip, "Drag to pan. Ctrl and the wheel zoom.");
    }

    /// Follows the pointer, and gives the left edge and the width.
    fn view(
        &mut self,
        ui: &Ui,
        response: &egui::Response,
        stretch: &Stretch,
        now: f64,
        timed: bool,
    ) -> (f64, f64) {
        let at = |index: usize| {
            let row = stretch.rows.get(index)?;
            Some(if timed { row.event.time } else { row.step as f64 })
        };
        let [from, to] = stretch.span;
        let rows = stretch.rows.len();
        let usual = (to - from) * (USUAL_ROWS as f64 / rows.max(1) as f64).min(1.0);
        // A few fixed widths keep the scale from creeping with every firing.
        let usual =
            if usual > 0.0 { (((usual * 1.1).log2() * 2.0).ceil() / 2.0).exp2() } else { 1.0 };
        let mut width = self.zoomed.unwrap_or(if timed { usual } else { usual.max(16.0) });
        let margin = -0.01 * width;
        let mut left = self.panned.map_or((now - 0.95 * width).max(margin), |(left, _)| left);

        let (wheel, zoom) = match response.hovered() {
            true => ui.input(|input| (input.smooth_scroll_delta, input.zoom_delta())),
            false => (vec2(0.0, 0.0), 1.0),
        };
        let (shift, plot) = (response.drag_delta() + wheel, response.rect);
        self.lift -= shift.y;
        if shift.x != 0.0 || zoom != 1.0 {
            let pivot =
                response.hover_pos().map_or(0.5, |p| f64::from((p.x - plot.left()) / plot.width()));
            // No wider than what has been replayed.
            let zoomed =
                (width / f64::from(zoom)).min(((to - from) * 1.1).max(width)).max(usual * 1e-6);
            left += pivot * (width - zoomed) - f64::from(shift.x / plot.width()) * zoomed;
            width = zoomed;
            left = left.min(to - 0.1 * width).max(from - 0.01 * width);
            let middle = (0..rows).find(|&index| at(index) >= Some(left + width / 2.0));
            let moves = middle.map_or(stretch.moves.end, |index| stretch.rows[index].moves);
            (self.panned, self.zoomed) = (Some((left, moves)), Some(width));
            ui.ctx().request_repaint();
        }
        (left, width)
    }
}

fn axis(ui: &Ui, plot: Rect, (left, width): (f64, f64), timed: bool, x: impl Fn(f64) -> f32) {
    let (font, colours) = (theme::regular(size::TEXT), colours(ui));
    let gap_for = |points: f64| {
        let least = width * points / f64::from(plot.width()).max(points);
        chart::round_up(if timed { least } else { least.max(1.0) })
    };
    // Late in a run the labels are long.
    let longest = chart::tick_label(left + width, gap_for(90.0)).len();
    let gap = gap_for((8.0 * longest as f64 + 24.0).max(90.0));
    let ticks = (0..40).map(|n| ((left.max(0.0) / gap).ceil() + f64::from(n)) * gap);
    let y = plot.bottom() + AXIS / 2.0;
    for at in ticks.take_while(|&at| at <= left + width) {
        ui.painter().vline(x(at), plot.y_range(), Stroke::new(1.0, colours.border));
        ui.painter().text(
            pos2(x(at), y),
            Align2::CENTER_CENTER,
            chart::tick_label(at, gap),
            font.clone(),
            colours.muted,
        );
    }
    let title = if timed { "Time" } else { "Step" };
    ui.painter().text(
        pos2(plot.left() - NAMES + 4.0, y),
        Align2::LEFT_CENTER,
        title,
        font,
        colours.muted,
    );
}

/// The kinds differ in shape as well as in colour: timers are thin, and what was cut short is
/// hollow and ends in a cross.
fn paint_bar(ui: &Ui, painter: &Painter, rect: Rect, kind: BarKind, ended: bool) {
    let colours = colours(ui);
    let reach = (rect.height() / 2.0).clamp(3.0, 6.0);
    let thin = rect.shrink2(vec2(0.0, rect.height() * 0.25));
    let diamond = |at: egui::Pos2| {
        let corners = [vec2(0.0, -reach), vec2(reach, 0.0), vec2(0.0, reach), vec2(-reach, 0.0)];
        painter.add(Shape::convex_polygon(
            corners.map(|c| at + c).into(),
            colours.text,
            Stroke::NONE,
        ));
    };
    let cut_short = |rect: Rect, ink: egui::Color32| {
        painter.rect(rect, 2, ink.gamma_multiply(0.15), Stroke::new(1.5, ink), StrokeKind::Inside);
        for arm in [vec2(reach, reach), vec2(reach, -reach)] {
            painter.line_segment(
                [rect.right_center() - arm, rect.right_center() + arm],
                Stroke::new(2.5, ink),
            );
        }
    };
    match kind {
        BarKind::Firing => {
            _ = painter.rect(
                rect,
                3,
                colours.accent,
                Stroke::new(1.0, colours.surface),
                StrokeKind::Inside,
            )
        }
        BarKind::Interrupted => cut_short(rect, colours.error),
        BarKind::Cancelled => cut_short(thin, colours.muted),
        BarKind::Instant => diamond(rect.center()),
        BarKind::Timer => {
            painter.rect_filled(
                thin,
                2,
                paint::colour(ui, drawing::Role::Token(Hue::of("orange"))),
            );
            if ended {
                diamond(rect.right_center());
            }
        }
    }
}

fn describe(bar: &Bar, times: &TimeFormat, timed: bool) -> String {
    let [from, to] = [bar.from, bar.to].map(|time| times.write(time));
    let length = short_time(bar.to - bar.from);
    match (bar.kind, bar.moves) {
        _ if !timed => format!("Step {to}"),
        (BarKind::Timer, None) => format!("Timer running since {from}"),
        (_, None) => format!("Firing since {from}"),
        (BarKind::Instant, _) => format!("Fired at {to}"),
        (BarKind::Firing, _) => format!("Fired from {from} to {to}, for {length}"),
        (BarKind::Interrupted, _) => format!("Started at {from}, interrupted at {to}"),
        (BarKind::Timer, _) => format!("Timer ran for {length} from {from}, and fired at {to}"),
        (BarKind::Cancelled, _) => format!("Timer started at {from}, cancelled at {to}"),
    }
}

/// The bars in view, cut at its edges. A transition has a lane for each level of its stack.
fn figure(
    wording: Describer,
    stretch: &Stretch,
    [left, right]: [f64; 2],
    timed: bool,
) -> chart::Chart {
    let (mut lanes, mut ends) = (Vec::new(), KINDS.map(|_| Vec::new()));
    for (&transition, bars) in &stretch.gantt.lanes {
        let first = lanes.len();
        for bar in bars.iter().filter(|bar| bar.to >= left && bar.from <= right) {
            let lane = first + bar.level.min(2 * TALLEST);
            lanes.resize(lanes.len().max(lane + 1), wording.transition(transition));
            let kind = KINDS.iter().position(|(kind, _)| *kind == bar.kind).unwrap_or_default();
            ends[kind].extend([bar.from.max(left), bar.to.min(right)].map(|at| [at, lane as f64]));
        }
    }
    let series = KINDS.iter().zip(ends).rev().enumerate().filter(|(_, (_, ends))| !ends.is_empty());
    let series = series.map(|(index, ((_, name), ends))| {
        Series::new(*name, Hue::nth(index), Style::Spans { height: 0.7 }, ends)
    });
    let axis = if timed { "time" } else { "step" };
    chart::Chart { lanes, ..chart::Chart::new("Gantt chart", axis, "transition", series.collect()) }
}
