//! The replications of the current net, shown as statistics and as mean trajectories.

use std::sync::Arc;

use egui::{Align, Context, Layout, Ui, vec2};

use super::inputs::{ExperimentError, ExperimentInputs, Replay};
use super::observers::multi_select;
use super::{default_places, empty_state, settings};
use crate::app::context::{AppContext, ResultsView, export};
use crate::app::theme::size;
use crate::app::widgets;
use crate::drawing::Hue;
use crate::drawing::chart::{Chart, Series};
use crate::engine::Model;
use crate::experiment::{self, Failure, Report, Sample, Samples, sample_step};
use crate::net::{Band, Length, Net, RunSettings, Severity, Study};
use crate::task::Task;

#[derive(Default)]
pub struct Replications {
    task: Option<(ExperimentInputs, Task<Result<Report, Failure>>)>,
    /// The last results, which are kept until another experiment succeeds.
    results: Option<(ExperimentInputs, Report)>,
    error: Option<(ExperimentInputs, ExperimentError)>,
    view: ResultsView,
}

fn band_title(band: Band) -> &'static str {
    match band {
        Band::Interval => "95 % interval",
        Band::Deviation => "standard deviation",
    }
}

impl Replications {
    pub fn start(&mut self, ctx: &Context, net: &Net, model: &Arc<Model>, settings: RunSettings) {
        let mut plan = settings::plan(settings, model);
        plan.sample = sample_step(plan.limits, model);
        let model = Arc::clone(model);
        let task = Task::spawn(widgets::waker(ctx), move |progress| {
            experiment::run(&model, &plan, progress)
        });
        self.task = Some((ExperimentInputs { net: net.clone(), settings, swept: None }, task));
        self.error = None;
    }

    pub fn poll(&mut self) {
        let Some(outcome) = self.task.as_mut().and_then(|(_, task)| task.poll()) else {
            return;
        };
        let Some((inputs, _)) = self.task.take() else { return };
        match ExperimentError::flatten(outcome) {
            Ok(report) => self.results = Some((inputs, report)),
            Err(error) => self.error = Some((inputs, error)),
        }
    }

    pub fn warning(&self) -> Option<&str> {
        self.task.as_ref()?.1.warning()
    }

    pub fn progress(&self) -> Option<f32> {
        self.task.as_ref().map(|(_, task)| task.fraction_done())
    }

    pub fn cancel(&mut self) {
        self.task = None;
    }

    fn show_error(&self, ui: &mut Ui, net: &Net) -> Option<Replay> {
        let (inputs, error) = self.error.as_ref()?;
        error.show(ui, inputs, net, None)
    }

    pub fn statistics(
        &mut self,
        ui: &mut Ui,
        net: &Net,
        settings: RunSettings,
        app: &mut AppContext,
    ) -> Option<Replay> {
        let replay = self.show_error(ui, net);
        let Some((inputs, report)) = &self.results else {
            let text = "Run the net many times, each with its own random numbers, to get every \
                figure and measure with a 95 % confidence interval.";
            empty_state(ui, "One run is one sample", text);
            return replay;
        };
        inputs.show_if_stale(ui, net, inputs.settings == settings);
        self.view.show(ui, report, &settings::describe(inputs.settings), None, app);
        replay
    }

    pub fn trajectories(
        &self,
        ui: &mut Ui,
        net: &Net,
        study: &mut Study,
        app: &mut AppContext,
    ) -> Option<Replay> {
        let checked = &*app.checked();
        let replay = self.show_error(ui, net);
        let sampled = self.results.as_ref().and_then(|(b, r)| Some((b, r.samples.as_ref()?)));
        let Some((inputs, samples)) = sampled else {
            let text = match study.settings.length {
                Length::Time(_) => {
                    "Run the replications to see the tokens of each place over time, averaged over the runs."
                }
                Length::Steps(_) => {
                    "Trajectories are sampled in time. Set the length in time, and run the replications."
                }
            };
            empty_state(ui, "The average run", text);
            return replay;
        };
        // The choice is among the net's places as they are now, since it is saved in the net.
        let model = checked.model.as_deref();
        let all: Vec<_> = match model {
            Some(model) => model.places.iter().map(|place| place.name.clone()).collect(),
            None => samples.places.iter().map(|place| place.name.clone()).collect(),
        };
        let mut places = study.places.clone().unwrap_or_else(|| default_places(net, &all));
        if let Some(model) = model {
            for name in &mut places {
                match model.place_named(name) {
                    // A port or a fusion place has several names, and the samples use only one.
                    Some(p) => name.clone_from(&model.places[p].name),
                    None => {
                        let message = format!("There is no place named `{name}`");
                        let help = Some("Untick it below");
                        widgets::problem_message(ui, Severity::Warning, &message, help);
                    }
                }
            }
        }
        let chart = chart(samples, &places, study.band);
        ui.horizontal(|ui| {
            let text = if places.is_empty() { "Choose places".into() } else { places.join(", ") };
            if multi_select(ui, "Places to plot", &text, 170.0, &mut places, || all) {
                study.places = Some(places);
            }
            ui.label("with their");
            let bands = [Band::Interval, Band::Deviation]
                .map(|band| widgets::Choice::new(band, band_title(band), ""));
            ui.allocate_ui(vec2(170.0, size::CONTROL), |ui| {
                study.band = widgets::choice(ui, "Band", &study.band, &bands).unwrap_or(study.band);
            });
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                export::chart_button(ui, app, "the trajectories", || chart.clone());
                inputs.caption(ui, net, inputs.settings == study.settings);
            });
        });
        widgets::show_chart(ui, &chart);
        replay
    }
}

fn chart(samples: &Samples, places: &[String], band: Band) -> Chart {
    let found = places.iter().filter_map(|name| samples.places.iter().find(|p| p.name == *name));
    let series = found.enumerate().map(|(index, place)| {
        let half_width = |sample: &Sample| Some(sample.half_width(band).unwrap_or(f64::NAN));
        Series::of_samples(&place.name, Hue::nth(index), &samples.time, &place.samples, half_width)
    });
    let title = format!("Mean tokens with their {}", band_title(band));
    Chart::new(title, "time", "tokens", series.collect())
}
