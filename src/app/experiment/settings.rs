//! The form for an experiment's length, warm-up, replications and seed.

use std::ops::RangeInclusive;

use egui::emath::Numeric;
use egui::{Align, Layout, Ui, vec2};

use super::number_field::NumberField;
use crate::app::theme::size;
use crate::app::widgets;
use crate::engine::{Model, Simulation};
use crate::experiment::{Failure, Plan};
use crate::net::{Length, Net, RunSettings, Severity};
use crate::text::counted;

const FIELD_WIDTH: f32 = 120.0;
/// The largest seed. A number field holds an `f64`, whose integers are exact up to here.
const MAX_SEED: f64 = (1_u64 << 53) as f64;
const DEFAULT_STEPS: u64 = 10_000;

/// Returns the settings for a net that has no study yet.
pub fn defaults_for(net: &Net, model: Option<&Model>) -> RunSettings {
    let is_timed = model.is_none_or(Model::is_timed);
    RunSettings {
        length: if is_timed { default_time(net) } else { Length::Steps(DEFAULT_STEPS) },
        warm_up: 0.0,
        replications: RunSettings::DEFAULT_REPLICATIONS,
        seed: Simulation::DEFAULT_SEED,
    }
}

fn default_time(net: &Net) -> Length {
    // The window of the throughput plot is all that a net says of its time scale.
    let scale = net.plots.window.filter(|width| width.is_normal() && *width > 0.0);
    Length::Time(scale.map_or(1000.0, |width| (20.0 * width).min(1e15)))
}

pub fn plan(settings: RunSettings, model: &Model) -> Plan {
    let breakdown = model.places.iter().any(|place| place.colour.is_some());
    Plan { breakdown, ..settings.into() }
}

/// Returns why the settings cannot be run, if they cannot.
pub fn error_in(settings: RunSettings) -> Option<Failure> {
    Plan::from(settings).check().err()
}

pub fn describe(RunSettings { length, warm_up, replications, seed }: RunSettings) -> String {
    let length = match length {
        Length::Time(until) => format!("to time {until}"),
        Length::Steps(steps) => format!("of {steps} steps"),
    };
    let warm_up = if warm_up > 0.0 { format!(", warm-up {warm_up}") } else { String::new() };
    format!("{} {length}{warm_up}, seed {seed}", counted(replications, "replication"))
}

#[derive(Default)]
pub struct SettingsForm {
    /// The length from before the last switch between time and steps, for switching back.
    other_length: Option<Length>,
}

impl SettingsForm {
    pub fn show(&mut self, ui: &mut Ui, net: &Net, settings: &mut RunSettings) {
        labelled(ui, "Length in", |ui| {
            let (_, rect) = ui.allocate_space(vec2(FIELD_WIDTH, size::CONTROL));
            let current = usize::from(matches!(settings.length, Length::Steps(_)));
            let picked = widgets::segmented(ui, rect, &["Time", "Steps"], current);
            if picked.is_some_and(|index| index != current) {
                settings.length = self.switch(settings.length, net);
            }
        });
        let mut step = 10.0;
        match &mut settings.length {
            Length::Time(until) => {
                step = (*until / 100.0).max(0.01);
                field(ui, "Run until", until, 0.0..=1e15, step);
            }
            Length::Steps(steps) => field(ui, "Steps to make", steps, 1.0..=1e15, 100.0),
        }
        field(ui, "Warm-up", &mut settings.warm_up, 0.0..=1e15, step);
        match error_in(*settings) {
            Some(error) => widgets::problem_message(ui, Severity::Error, &error.to_string(), None),
            None => widgets::help(ui, "Time at the start that the figures omit."),
        }
        field(ui, "Replications", &mut settings.replications, 1.0..=1e6, 0.4);
        let help = match settings.replications {
            1 => "Intervals need two or more.",
            _ => "Four times as many halve the intervals.",
        };
        widgets::help(ui, help);
        field(ui, "Seed", &mut settings.seed, 0.0..=MAX_SEED, 0.2);
    }

    fn switch(&mut self, length: Length, net: &Net) -> Length {
        match (length, self.other_length.replace(length)) {
            (Length::Time(_), Some(earlier @ Length::Steps(_)))
            | (Length::Steps(_), Some(earlier @ Length::Time(_))) => earlier,
            (Length::Time(_), _) => Length::Steps(DEFAULT_STEPS),
            (Length::Steps(_), _) => default_time(net),
        }
    }
}

fn labelled(ui: &mut Ui, name: &str, control: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        ui.label(name);
        ui.with_layout(Layout::right_to_left(Align::Center), control);
    });
}

fn field<N: Numeric>(
    ui: &mut Ui,
    name: &str,
    value: &mut N,
    range: RangeInclusive<f64>,
    step: f64,
) {
    labelled(ui, name, |ui| {
        let field = NumberField { name, width: FIELD_WIDTH, range, step };
        *value = field.show(ui, *value).unwrap_or(*value);
    });
}
