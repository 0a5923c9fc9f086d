//! The replications of the net as it stands: their figures, and their mean trajectories.

use std::sync::Arc;

use egui::{Align, Context, Layout, Ui, vec2};

use super::basis::{Basis, Replay, Trouble};
use super::observers::pick_several;
use super::{invitation, settings, usual_places};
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
    task: Option<(Basis, Task<Result<Report, Failure>>)>,
    /// Kept until another experiment succeeds.
    results: Option<(Basis, Report)>,
    trouble: Option<(Basis, Trouble)>,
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
        self.task = Some((Basis { net: net.clone(), settings, swept: None }, task));
        self.trouble = None;
    }

    pub fn receive(&mut self) {
        let Some(outcome) = self.task.as_mut().and_then(|(_, task)| task.poll()) else {
            return;
        };
        let Some((basis, _)) = self.task.take() else { return };
        match Trouble::sort(outcome) {
            Ok(report) => self.results = Some((basis, report)),
            Err(trouble) => self.trouble = Some((basis, trouble)),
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

    fn trouble(&self, ui: &mut Ui, net: &Net) -> Option<Replay> {
        let (basis, trouble) = self.trouble.as_ref()?;
        trouble.show(ui, basis, net, None)
    }

    pub fn figures(
        &mut self,
        ui: &mut Ui,
        net: &Net,
        settings: RunSettings,
        app: &mut AppContext,
    ) -> Option<Replay> {
        let replay = self.trouble(ui, net);
        let Some((basis, report)) = &self.results else {
            let text = "Run the net many times, each with its own random numbers, to get every \
                figure and measure with a 95 % confidence interval.";
            invitation(ui, "One run is one sample", text);
            return replay;
        };
        basis.warning(ui, net, basis.settings == settings);
        self.view.show(ui, report, &settings::in_words(basis.settings), None, app);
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
        let replay = self.trouble(ui, net);
        let sampled = self.results.as_ref().and_then(|(b, r)| Some((b, r.samples.as_ref()?)));
        let Some((basis, samples)) = sampled else {
            let text = match study.settings.length {
                Length::Time(_) => {
                    "Run the replications to see the tokens of each place over time, averaged over the runs."
                }
                Length::Steps(_) => {
                    "Trajectories are sampled in time. Set the length in time, and run the replications."
                }
            };
            invitation(ui, "The average run", text);
            return replay;
        };
        // The choice is among the net's places as they are now, since it is saved in the net.
        let model = checked.model.as_deref();
        let all: Vec<_> = match model {
            Some(model) => model.places.iter().map(|place| place.name.clone()).collect(),
            None => samples.places.iter().map(|place| place.name.clone()).collect(),
        };
        let mut places = study.places.clone().unwrap_or_else(|| usual_places(net, &all));
        if let Some(model) = model {
            for name in &mut places {
                match model.place_named(name) {
                    // A port or a fusion place has several names, and the samples use only one.
                    Some(p) => name.clone_from(&model.places[p].name),
                    None => {
                        let message = format!("There is no place named `{name}`");
                        widgets::problem_message(
                            ui,
                            Severity::Warning,
                            &message,
                            Some("Untick it below"),
                        );
                    }
                }
            }
        }
        let chart = chart(samples, &places, study.band);
        ui.horizontal(|ui| {
            let text = if places.is_empty() { "Choose places".into() } else { places.join(", ") };
            if pick_several(ui, "Places to plot", &text, 170.0, &mut places, || all) {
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
                basis.caption(ui, net, basis.settings == study.settings);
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
    Chart::new(
        format!("Mean tokens with their {}", band_title(band)),
        "time",
        "tokens",
        series.collect(),
    )
}
