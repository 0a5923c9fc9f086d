//! How long an experiment runs, and how often.

use egui::{Align, Layout, Ui, Widget, vec2};

use crate::app::constants::number;
use crate::app::theme::size;
use crate::app::widgets;
use crate::engine::{Limits, Model, Simulation};
use crate::experiment::{Failure, Plan};
use crate::net::{Net, Severity};

/// The intervals of a mean trajectory.
const SAMPLES: f64 = 200.0;
const MOST_VALUES: f64 = 500_000.0;
const FIELD: f32 = 120.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    by_time: bool,
    until: f64,
    steps: u64,
    warm_up: f64,
    replications: u64,
    seed: u64,
}

impl Settings {
    pub fn suited_to(net: &Net, model: Option<&Model>) -> Self {
        // The window of the throughput plot is all that a net says of its time scale.
        let scale = net.plots.window.filter(|width| width.is_normal() && *width > 0.0);
        Self {
            by_time: model.is_none_or(Model::is_timed),
            until: scale.map_or(1000.0, |width| 20.0 * width),
            steps: 10_000,
            warm_up: 0.0,
            replications: 20,
            seed: Simulation::DEFAULT_SEED,
        }
    }

    pub fn limits(&self) -> Limits {
        Limits {
            until: self.by_time.then_some(self.until),
            steps: (!self.by_time).then_some(self.steps),
        }
    }

    pub fn plan(&self, model: &Model) -> Plan {
        let breakdown = model.places.iter().any(|place| place.colour.is_some());
        Plan { breakdown, ..self.bare_plan() }
    }

    /// A large net gets fewer samples, so that they fit in memory.
    pub fn sampling_plan(&self, model: &Model) -> Plan {
        let samples = (MOST_VALUES / model.places.len() as f64).floor().clamp(1.0, SAMPLES);
        let step = self.limits().until.map(|until| until / samples);
        Plan { sample: step.filter(|step| *step > 0.0), ..self.plan(model) }
    }

    fn bare_plan(&self) -> Plan {
        let Self { seed, warm_up, .. } = *self;
        let (limits, replications) = (self.limits(), 0..self.replications);
        Plan { limits, seed, replications, warm_up, ..Plan::default() }
    }

    /// Why they cannot be run.
    pub fn fault(&self) -> Option<Failure> {
        self.bare_plan().check().err()
    }

    pub fn in_words(&self) -> String {
        let runs = if self.replications == 1 { "replication" } else { "replications" };
        let length = match self.by_time {
            true => format!("to time {}", self.until),
            false => format!("of {} steps", self.steps),
        };
        let warm_up = (self.warm_up > 0.0).then(|| format!(", warm-up {}", self.warm_up));
        let (count, warm_up, seed) = (self.replications, warm_up.unwrap_or_default(), self.seed);
        format!("{count} {runs} {length}{warm_up}, seed {seed}")
    }

    pub fn show(&mut self, ui: &mut Ui) {
        labelled(ui, "Length in", |ui| {
            let (_, rect) = ui.allocate_space(vec2(FIELD, size::CONTROL));
            let picked =
                widgets::segmented(ui, rect, &["Time", "Steps"], usize::from(!self.by_time));
            self.by_time = picked.map_or(self.by_time, |index| index == 0);
        });
        let pace = self.until / 100.0;
        if self.by_time {
            field(
                ui,
                "Run until",
                number(ui.ctx(), &mut self.until, pace.max(0.01)).range(0.0..=1e15),
            );
        } else {
            field(
                ui,
                "Steps to make",
                widgets::number_field(ui.ctx(), &mut self.steps).range(1..=1_u64 << 50).speed(50),
            );
        }
        field(ui, "Warm-up", number(ui.ctx(), &mut self.warm_up, pace.max(0.01)).range(0.0..=1e15));
        match self.fault() {
            Some(fault) => widgets::complaint(ui, Severity::Error, &fault.to_string(), None),
            None => widgets::help(ui, "Time at the start that the figures omit."),
        }
        let replications =
            widgets::number_field(ui.ctx(), &mut self.replications).update_while_editing(false);
        field(ui, "Replications", replications.range(1..=1_000_000).speed(0.2));
        widgets::help(
            ui,
            match self.replications {
                1 => "Intervals need two or more.",
                _ => "Four times as many halve the intervals.",
            },
        );
        field(
            ui,
            "Seed",
            widgets::number_field(ui.ctx(), &mut self.seed).range(0..=1_u64 << 53).speed(0.1),
        );
    }
}

fn labelled(ui: &mut Ui, name: &str, control: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        ui.label(name);
        ui.with_layout(Layout::right_to_left(Align::Center), control);
    });
}

fn field(ui: &mut Ui, name: &str, widget: impl Widget) {
    labelled(ui, name, |ui| {
        ui.add_sized(vec2(FIELD, size::CONTROL), widget).accessible_name(name);
    });
}
