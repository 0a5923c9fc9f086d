//! The live plot of a run, with its playhead. A click takes the run to that moment.

use egui::{CursorIcon, Shape, Stroke, Ui, vec2};

use crate::app::theme::colours;
use crate::app::widgets::{ChartMode, ChartResponse, ChartView};
use crate::playback::plot::{self, Metric, PlottedCurve, ScreenDetail};
use crate::playback::{Player, Point};

/// The plot of an untimed run is wide enough for at least this many steps.
const MIN_STEPS: f64 = 10.0;

/// Returns the time or step under the pointer.
pub fn show(
    ui: &mut Ui,
    title: &str,
    curves: &[PlottedCurve],
    metric: Metric,
    player: &mut Player,
) -> Option<f64> {
    let id = ui.make_persistent_id(("plot", player.snapshot()?.run, metric.is_count()));
    let is_timed = player.is_timed();
    let (end, _) = plot::extent(player);
    let right = if !is_timed {
        end.max(MIN_STEPS)
    } else if end > 0.0 {
        end
    } else {
        1.0
    };
    let top = if metric.is_count() || player.steps() == 0 { 1.0 } else { 0.0 };
    let view = ChartView::new(id, ChartMode::Live)
        .reaching([right, top])
        .whole_ticks([!is_timed, metric.is_count()]);
    let screen = ScreenDetail {
        range: view.zoomed_range(ui).unwrap_or([0.0, end]).map(|x| x.clamp(0.0, end)),
        columns: (ui.available_width() * ui.pixels_per_point()).max(1.0) as usize,
        y_per_point: view.y_per_point(ui).unwrap_or(0.0),
    };
    let shown = view.show(ui, &plot::chart(title, curves, metric, player, Some(screen)));
    annotate(ui, &shown, player);

    let at = shown.pointer_x()?.clamp(0.0, end);
    shown.vline(at, Stroke::new(1.0, colours(ui).faint));
    if shown.response.on_hover_cursor(CursorIcon::PointingHand).clicked() {
        player.seek(if is_timed { Point::Time(at) } else { Point::Step(at.round() as u64) });
    }
    Some(at)
}

/// Paints the playhead, and a line where this branch began.
fn annotate(ui: &Ui, chart: &ChartResponse, player: &Player) {
    let Some(snapshot) = player.snapshot() else { return };
    let colours = colours(ui);
    if let Some(fork) = snapshot.branch.fork {
        chart.vline(snapshot.axis.coordinate(fork), Stroke::new(1.5, colours.warning));
    }
    if snapshot.is_in_the_past() || snapshot.inactive.iter().any(|other| other.info.overlaid) {
        let top = chart.vline(player.position(), Stroke::new(2.0, colours.accent));
        let head = vec![top - vec2(6.0, 0.0), top + vec2(6.0, 0.0), top + vec2(0.0, 8.0)];
        chart.painter.add(Shape::convex_polygon(head, colours.accent, Stroke::NONE));
    }
}
