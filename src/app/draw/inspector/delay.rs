//! A delay chosen from a list, with its numbers and a picture of its distribution.

use std::mem::discriminant;
use std::ops::RangeInclusive;

use egui::{Align2, Rect, Sense, Stroke, Ui, pos2, vec2};

use super::form::Form;
use crate::app::theme::{self, colours, size};
use crate::app::widgets::{self, Choice};
use crate::editor::Delay;
use crate::net::Field;
use crate::text::round_to_digits;

const MAX_DELAY: f64 = 1e12;
const MIN_DELAY: f64 = 1e-9;

/// Returns the distributions. All have the same mean, so that switching changes only the spread.
fn choices(mean: f64) -> [Choice<'static, Option<Delay>>; 6] {
    let entry = |delay, name, help| Choice::new(Some(delay), name, help);
    let (low, high, deviation) = (mean / 2.0, mean * 1.5, mean / 4.0);
    [
        entry(Delay::Fixed(mean), "Fixed", "The same every time."),
        entry(
            Delay::Exponential { mean },
            "Exponential with mean…",
            "Mostly short, at times long.",
        ),
        entry(
            Delay::Uniform { low, high },
            "Uniform between…",
            "Any time in a range is as likely.",
        ),
        entry(Delay::Normal { mean, deviation }, "Normal", "A bell curve, cut off at zero."),
        entry(Delay::Erlang { stages: 3.0, mean }, "Erlang", "Exponential stages in a row."),
        Choice::new(None, "An expression", "It may use variables and constants."),
    ]
}

pub fn show(form: &mut Form, text: &mut String) {
    let recognised = Delay::recognise(text);
    // An expression stays one while it is typed, even when it passes through a plain number.
    form.state.delay_as_code |= matches!(form.state.focus, Some((Field::Timing, _)));
    let before = recognised.filter(|_| !form.state.delay_as_code);
    let mut choices = choices(recognised.map(Delay::mean).filter(|m| *m > 0.0).unwrap_or(1.0));
    for choice in &mut choices {
        if choice.value.as_ref().map(discriminant) == recognised.as_ref().map(discriminant) {
            choice.value = recognised;
        }
    }
    let mut chosen = before;
    form.choice("Kind of delay", &mut chosen, &choices);
    if chosen != before {
        form.state.delay_as_code = chosen.is_none();
    }
    let Some(mut delay) = chosen else {
        let typed = text.clone();
        form.code(Field::Timing, "Delay", text, "", "As in `2 * size` or `weibull(3.0, 1.5)`.");
        form.state.delay_as_code |= typed != *text;
        return;
    };
    parameter_fields(form.ui, &mut delay);
    density_plot(form.ui, delay);
    form.faults(Field::Timing);
    if Some(delay) != recognised {
        *text = delay.inscription();
    }
}

fn parameter_fields(ui: &mut Ui, delay: &mut Delay) {
    ui.columns(2, |columns| {
        let mut number = |column: usize, name, value: &mut f64, range: RangeInclusive<f64>| {
            let ui = &mut columns[column];
            widgets::label(ui, name);
            let speed = (*value * 0.01).max(0.01);
            let field =
                widgets::number_field(ui.ctx(), value).range(range).clamp_existing_to_range(false);
            let field = field.speed(speed).custom_formatter(|x, _| format_time(x));
            ui.add_sized([ui.available_width(), size::CONTROL], field)
                .accessible_name(name)
                .changed()
        };
        match delay {
            Delay::Fixed(time) => _ = number(0, "Delay", time, 0.0..=MAX_DELAY),
            Delay::Exponential { mean } => _ = number(0, "Mean", mean, MIN_DELAY..=MAX_DELAY),
            Delay::Uniform { low, high } => {
                number(0, "Shortest", low, 0.0..=MAX_DELAY);
                *high = high.max(*low);
                number(1, "Longest", high, *low..=MAX_DELAY);
            }
            Delay::Normal { mean, deviation } => {
                number(0, "Mean", mean, 0.0..=MAX_DELAY);
                number(1, "Standard deviation", deviation, 0.0..=MAX_DELAY);
            }
            Delay::Erlang { stages, mean } => {
                number(0, "Mean", mean, MIN_DELAY..=MAX_DELAY);
                if number(1, "Stages", stages, 1.0..=1000.0) {
                    *stages = stages.round();
                }
            }
        }
    });
}

/// Formats a number with at most six significant digits.
fn format_time(x: f64) -> String {
    round_to_digits(x, 6).to_string()
}

fn density_plot(ui: &mut Ui, delay: Delay) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 66.0), Sense::hover());
    let plot = Rect::from_min_max(rect.min + vec2(4.0, 6.0), rect.max - vec2(4.0, 18.0));
    let (painter, colours) = (ui.painter(), colours(ui));
    let range_end = delay.plot_range_end().max(MIN_DELAY);
    let steps = plot.width().max(1.0) as usize;
    let point = |step: usize| {
        let height = delay.relative_density(range_end * step as f64 / steps as f64) as f32;
        pos2(plot.left() + step as f32, plot.bottom() - height * plot.height())
    };
    let curve: Vec<_> = (0..=steps).map(point).collect();
    let mut area = egui::Mesh::default();
    for top in &curve {
        let strip = Rect::from_min_max(*top, pos2(top.x + 1.0, plot.bottom()));
        area.add_colored_rect(strip, colours.accent_wash);
    }
    painter.add(area);
    painter.hline(plot.x_range(), plot.bottom(), Stroke::new(1.0, colours.faint));
    let mean = plot.left() + plot.width() * (delay.mean() / range_end) as f32;
    if matches!(delay, Delay::Fixed(_)) {
        painter.vline(mean, plot.y_range(), Stroke::new(2.0, colours.accent));
        painter.circle_filled(pos2(mean, plot.top()), 3.0, colours.accent);
    } else {
        painter.vline(mean, plot.y_range(), Stroke::new(1.0, colours.faint));
        painter.line(curve, Stroke::new(1.5, colours.accent));
    }
    for (x, time) in [(plot.left(), 0.0), (mean, delay.mean())] {
        let (at, font) = (pos2(x, plot.bottom() + 3.0), theme::regular(size::SMALL_TEXT));
        painter.text(at, Align2::CENTER_TOP, format_time(time), font, colours.muted);
    }
}
