//! One plot for both runs, which counts the finished firings of the transition in which they diverge.

use egui::{Align, Align2, Layout, Margin, Panel, RichText, Shape, Stroke, Ui, pos2};

use super::{ClockAction, Compare, sides};
use crate::app::context::{AppContext, export};
use crate::app::theme::{self, colours, size};
use crate::app::widgets::{ChartMode, ChartView};
use crate::drawing::Hue;
use crate::drawing::chart::{Chart, LineStyle, Series, Style};
use crate::engine::{Describer, TransitionIx};
use crate::playback::Comparison;

/// The plot shows at least this many instants.
const MIN_INSTANTS: usize = 16;
/// The wider line lies beneath the other, so that both show where the runs agree.
const LINE_WIDTHS: [f32; 2] = [6.0, 2.5];
const TEXT_SIZE: f32 = 15.0;

/// Returns the first transition that finishes in only one of the runs.
pub fn diverging_transition(comparison: &Comparison) -> Option<TransitionIx> {
    let divergence = comparison.divergence.as_ref()?;
    divergence.transitions(0).chain(divergence.transitions(1)).next()
}

pub fn show(ui: &mut Ui, compare: &Compare, app: &mut AppContext) -> Option<ClockAction> {
    let frame = theme::panel(ui, Margin::symmetric(size::PADDING, 6));
    let height = (ui.available_height() * 0.27).min(200.0);
    let panel = Panel::bottom("shared plot").exact_size(height).resizable(false).frame(frame);
    panel.show(ui, |ui| plot(ui, compare.comparison()?, compare.clock, app)).inner
}

/// Returns the chart of both runs up to the time `end`.
fn chart(comparison: &Comparison, end: f64) -> Chart {
    let transition = diverging_transition(comparison);
    let series = comparison.sides.iter().enumerate().map(|(index, side)| {
        let times = side.completions(transition).take_while(|&time| time <= end);
        let counts = [0.0].into_iter().chain(times).enumerate();
        let mut points: Vec<_> = counts.map(|(count, time)| [time, count as f64]).collect();
        points.push([end, (points.len() - 1) as f64]);
        let line = LineStyle { width: LINE_WIDTHS[index], ..LineStyle::SOLID };
        Series::new(side.semantics.name(), Hue::nth(index), Style::Steps, points).with_line(line)
    });
    let first = &comparison.sides[0];
    let describer = Describer { model: &first.model, net: &first.net };
    let subject = transition.map_or("all transitions".into(), |t| describer.transition(t));
    Chart::new(format!("Finished firings of {subject}"), "time", "firings", series.collect())
}

fn plot(
    ui: &mut Ui,
    comparison: &Comparison,
    clock: f64,
    app: &mut AppContext,
) -> Option<ClockAction> {
    let divergence = comparison.divergence.as_ref().map(|divergence| divergence.time);
    let early = comparison.instants.get(MIN_INSTANTS).copied().unwrap_or(comparison.end());
    let mut end = early.max(2.0 * divergence.unwrap_or_default());
    // The axis grows by doubling, so that its scale keeps still most of the time.
    while end > 0.0 && end < clock {
        end *= 2.0;
    }
    let end = end.min(comparison.end());
    let visible = chart(comparison, end);

    let font = theme::semibold(TEXT_SIZE);
    ui.spacing_mut().interact_size.y = 0.0;
    ui.horizontal(|ui| {
        ui.label(RichText::new(format!("{} over time:", visible.title)).font(font.clone()));
        for (index, series) in visible.series.iter().enumerate() {
            let name = RichText::new(&series.name).font(font.clone());
            ui.label(name.color(sides::colour(ui, index)));
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().button_padding.y = 2.0;
            export::chart_button(ui, app, "the comparison", || chart(comparison, comparison.end()));
        });
    });

    let shown = ChartView::new(ui.make_persistent_id("comparison"), ChartMode::Projected)
        .reaching([if end > 0.0 { end } else { 1.0 }, 1.0])
        .whole_ticks([false, true])
        .show(ui, &visible);
    let colours = colours(ui);
    if let Some(time) = divergence {
        let x = shown.on_screen([time, 0.0]).x;
        let line = [shown.frame().top(), shown.frame().bottom()].map(|y| pos2(x, y));
        shown.painter.extend(Shape::dashed_line(&line, Stroke::new(2.0, colours.error), 10.0, 6.0));
        let anchor = if time < 0.15 * end { Align2::LEFT_TOP } else { Align2::RIGHT_TOP };
        shown.painter.text(line[0], anchor, "  they part  ", font, colours.error);
    }
    if divergence != Some(clock) {
        shown.vline(clock, Stroke::new(1.5, colours.text));
    }
    if shown.response.is_pointer_button_down_on() || shown.response.clicked() {
        return shown.pointer_x().map(|time| ClockAction::To(time.min(end)));
    }
    None
}
