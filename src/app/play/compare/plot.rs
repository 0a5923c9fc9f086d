//! One plot for both runs: how often the transition in which they part has finished.

use egui::{Align, Align2, Layout, Margin, Panel, RichText};
use egui_plot::{AxisHints, Line, LineStyle, Plot, PlotPoint, Text, VLine};

use super::{Compare, Move, sides};
use crate::app::export;
use crate::app::play::plot::{marks, tick_label};
use crate::app::theme::{self, colours, size};
use crate::drawing::Hue;
use crate::drawing::chart::{Chart, Series, Style};
use crate::engine::{Describer, TransitionIx};
use crate::playback::Comparison;

/// The plot shows at least this many instants.
const FIRST_INSTANTS: usize = 16;

/// The first transition that finishes on one side only.
pub fn culprit(comparison: &Comparison) -> Option<TransitionIx> {
    let parting = comparison.parting.as_ref()?;
    parting.transitions(0).chain(parting.transitions(1)).next()
}

pub fn show(ui: &mut egui::Ui, compare: &Compare) -> Option<Move> {
    let frame = theme::panel(ui, Margin::symmetric(size::PADDING, 6));
    let height = (ui.available_height() * 0.27).min(200.0);
    let panel = Panel::bottom("shared plot").exact_size(height).resizable(false).frame(frame);
    panel.show(ui, |ui| plot(ui, compare.comparison()?, compare.clock)).inner
}

/// Both runs from start to end, for export.
fn figure(comparison: &Comparison, subject: &str) -> Chart {
    let end = comparison.end();
    let series = comparison.sides.iter().enumerate().map(|(index, side)| {
        let times = side.completions(culprit(comparison)).take_while(|&time| time <= end);
        let counts = [0.0].into_iter().chain(times).enumerate();
        let mut points: Vec<_> = counts.map(|(count, time)| [time, count as f64]).collect();
        points.push([end, (points.len() - 1) as f64]);
        Series::new(side.reading.name(), Hue::nth(index), Style::Steps, points)
    });
    Chart::new(format!("Finished firings of {subject}"), "time", "firings", series.collect())
}

fn plot(ui: &mut egui::Ui, comparison: &Comparison, clock: f64) -> Option<Move> {
    let (colours, first, culprit) = (colours(ui), &comparison.sides[0], culprit(comparison));
    let say = Describer { model: &first.model, net: &first.net };
    let subject = culprit.map_or("all transitions".into(), |t| say.transition(t));
    ui.spacing_mut().interact_size.y = 0.0;
    ui.horizontal(|ui| {
        let font = theme::semibold(15.0);
        ui.label(
            RichText::new(format!("Finished firings of {subject} over time:")).font(font.clone()),
        );
        for (index, side) in comparison.sides.iter().enumerate() {
            let name = RichText::new(side.reading.name()).font(font.clone());
            ui.label(name.color(sides::colour(ui, index)));
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().button_padding.y = 2.0;
            export::chart_button(ui, "the comparison", || figure(comparison, &subject));
        });
    });

    let parting = comparison.parting.as_ref().map(|parting| parting.time);
    let early = comparison.instants.get(FIRST_INSTANTS).copied().unwrap_or(comparison.end());
    let mut end = early.max(2.0 * parting.unwrap_or_default());
    // By doubling, so that the scale keeps still most of the time.
    while end > 0.0 && end < clock {
        end *= 2.0;
    }
    let end = end.min(comparison.end());
    let curves = comparison.sides.each_ref().map(|side| {
        let (mut points, mut count) = (vec![[0.0, 0.0]], 0.0);
        for time in side.completions(culprit).take_while(|&time| time <= end) {
            points.extend([[time, count], [time, count + 1.0]]);
            count += 1.0;
        }
        points.push([end, count]);
        (points, count)
    });
    let top = curves[0].1.max(curves[1].1).max(1.0);
    let inks = [0, 1].map(|side| sides::colour(ui, side));
    let axis = |hints: AxisHints<'static>| {
        let hints = hints.tick_label_color(colours.muted).tick_label_font(theme::regular(14.0));
        hints.label_spacing(1.0..=2.0).formatter(|mark, _| tick_label(mark))
    };
    let plot = Plot::new("shared plot")
        .custom_x_axes(vec![axis(AxisHints::new_x())])
        .custom_y_axes(vec![axis(AxisHints::new_y()).min_thickness(30.0)])
        .grid_spacing(1.0..=2.0)
        .x_grid_spacer(|input| marks(&input, 80.0, false))
        .y_grid_spacer(|input| marks(&input, 24.0, true))
        .grid_color(colours.field)
        .show_background(false)
        .show_x(false)
        .show_y(false)
        .allow_boxed_zoom(false)
        .set_margin_fraction(egui::vec2(0.01, 0.1))
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_axis_zoom_drag(false)
        .include_x(if end > 0.0 { end } else { 1.0 })
        .include_y(top);
    let shown = plot.show(ui, |plot| {
        // The wider line lies beneath, so both show where they agree.
        for (side, ((points, _), width)) in curves.into_iter().zip([6.0_f32, 2.5]).enumerate() {
            let line = Line::new(comparison.sides[side].reading.name(), points);
            plot.line(line.color(inks[side]).width(width).allow_band(false).allow_hover(false));
        }
        if let Some(time) = parting {
            let line = VLine::new("", time).color(colours.error).style(LineStyle::dashed_loose());
            plot.vline(line.width(2.0).allow_hover(false));
            let words = RichText::new("  they part  ").font(theme::semibold(15.0));
            let side = if time < 0.15 * end { Align2::LEFT_TOP } else { Align2::RIGHT_TOP };
            let text = Text::new("", PlotPoint::new(time, top), words.color(colours.error));
            plot.text(text.anchor(side).allow_hover(false));
        }
        if parting != Some(clock) {
            plot.vline(VLine::new("", clock).color(colours.text).width(1.5).allow_hover(false));
        }
        let pressed = plot.response().is_pointer_button_down_on() || plot.response().clicked();
        plot.pointer_coordinate().filter(|_| pressed).map(|pointer| Move::To(pointer.x.min(end)))
    });
    shown.inner
}
