//! Experiment mode: replications and sweeps of the net, run off the window's thread.

mod curve;
mod inputs;
mod number_field;
mod observers;
mod picker;
mod replications;
mod settings;
mod sweep;

pub use inputs::Replay;
pub use observers::Observers;

use std::time::Duration;

use egui::{
    Align, CentralPanel, Context, Frame, Label, Layout, Margin, Panel, ProgressBar, RichText,
    ScrollArea, Ui, vec2,
};

use super::theme::{self, colours, size};
use super::widgets;
use crate::app::context::{AppContext, Checker, CommandId, Sliders};
use crate::editor::Editor;
use crate::net::{self, Net, RunSettings, Severity};
use picker::StudyPicker;
use replications::Replications;
use settings::SettingsForm;
use sweep::Sweep;

/// The interval between repaints of the progress bar.
const REPAINT_INTERVAL: Duration = Duration::from_millis(150);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum View {
    #[default]
    Results,
    Trajectories,
    Sweep,
}

impl View {
    const ALL: [Self; 3] = [Self::Results, Self::Trajectories, Self::Sweep];

    fn title(self) -> &'static str {
        match self {
            Self::Results => "Figures",
            Self::Trajectories => "Trajectories",
            Self::Sweep => "Sweep",
        }
    }
}

#[derive(Default)]
pub struct ExperimentMode {
    pub view: View,
    /// The settings for a net without a study. `None` until the mode is first entered.
    defaults: Option<RunSettings>,
    picker: StudyPicker,
    form: SettingsForm,
    /// The view whose experiment starts as soon as the net has been checked.
    requested: Option<View>,
    replications: Replications,
    sweep: Sweep,
}

impl ExperimentMode {
    /// Starts a requested experiment and collects results. Experiments keep running in other modes.
    pub fn update(&mut self, ctx: &Context, editor: &Editor, checker: &Checker, showing: bool) {
        if showing && checker.is_current() {
            let (net, model) = (editor.net(), checker.checked().model.as_ref());
            // A temporary error hides whether the net is timed, and must not change the length.
            if model.is_some() || self.defaults.is_none() {
                self.defaults = Some(settings::defaults_for(net, model.map(|model| &**model)));
            }
            let runnable =
                self.shown(net).filter(|study| settings::error_in(study.settings).is_none());
            if let (Some(view), Some(model), Some(study)) = (self.requested.take(), model, runnable)
            {
                match view {
                    View::Sweep => self.sweep.start(ctx, net, model, &study),
                    _ => self.replications.start(ctx, net, model, study.settings),
                }
            }
        }
        self.replications.poll();
        self.sweep.poll();
        if showing && self.progress().is_some() {
            ctx.request_repaint_after(REPAINT_INTERVAL);
        }
    }

    fn shown(&self, net: &Net) -> Option<net::Study> {
        Some(self.picker.study(net, self.defaults?))
    }

    /// Stores a change to the study, together with the sweep if that is in view, even if unedited.
    fn store(&self, ctx: &Context, editor: &mut Editor, mut study: net::Study) {
        if self.view == View::Sweep {
            study.sweep = self.sweep.shown(&study);
        }
        self.picker.store(ctx, editor, study);
    }

    /// Requests the experiment in view. A saved study keeps the sweep that was run for it.
    pub fn run(&mut self, ctx: &Context, editor: &mut Editor) {
        self.requested = Some(self.view);
        if !editor.net().studies.is_empty()
            && let Some(study) = self.shown(editor.net())
        {
            self.store(ctx, editor, study);
        }
    }

    /// Returns the fraction done of the experiment in view, while it runs.
    pub fn progress(&self) -> Option<f32> {
        match self.view {
            View::Sweep => self.sweep.progress(),
            _ => self.replications.progress(),
        }
    }

    #[cfg(test)]
    pub fn is_idle(&self) -> bool {
        self.requested.is_none() && self.progress().is_none() && !self.sweep.is_curve_pending()
    }

    pub fn can_run(&self, net: &Net) -> bool {
        self.shown(net).is_none_or(|study| settings::error_in(study.settings).is_none())
            && (self.view != View::Sweep || self.sweep.has_constant())
    }

    pub fn cancel(&mut self) {
        match self.view {
            View::Sweep => self.sweep.cancel(),
            _ => self.replications.cancel(),
        }
    }

    pub fn side_panel(&mut self, ui: &mut Ui, editor: &mut Editor, sliders: &mut Sliders) {
        let Some(defaults) = self.defaults else { return };
        ScrollArea::vertical().id_salt("settings").auto_shrink(false).show(ui, |ui| {
            Frame::new().inner_margin(Margin::symmetric(size::PADDING, 12)).show(ui, |ui| {
                self.picker.show(ui, editor, defaults);
                let study = self.picker.study(editor.net(), defaults);
                let mut settings = study.settings;
                self.form.show(ui, editor.net(), &mut settings);
                if settings != study.settings {
                    self.store(ui.ctx(), editor, net::Study { settings, ..study });
                }
                ui.add_space(4.0);
                ui.separator();
                ui.heading("Constants");
                if sliders.constants(editor).is_empty() {
                    let help = "A declaration such as `val load = 0.5;` gets a slider here.";
                    widgets::help(ui, help);
                }
                sliders.show(ui, editor);
            });
        });
    }

    pub fn hint(&self) -> &'static str {
        match self.view {
            View::Results => "Each figure is a mean over the replications, ± its 95 % interval.",
            View::Trajectories => "Point at a curve to read it. F5 runs the replications.",
            View::Sweep => "Point at a dot to read it. Another figure needs no new sweep.",
        }
    }

    /// Shows the view in place of the canvas. Returns the replication that the user asks to replay.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        editor: &mut Editor,
        sliders: &mut Sliders,
        app: &mut AppContext,
    ) -> Option<Replay> {
        let checked = &*app.checked();
        let bar = Panel::top("experiment bar").resizable(false).exact_size(48.0);
        bar.frame(theme::panel(ui, Margin::symmetric(size::PADDING, 9))).show(ui, |ui| {
            ui.horizontal(|ui| self.bar(ui, app));
        });
        let frame = theme::panel(ui, Margin::symmetric(size::PADDING, 10));
        let min_size = match self.view {
            View::Results => vec2(0.0, 0.0),
            View::Trajectories => vec2(360.0, 280.0),
            View::Sweep => vec2(360.0, 400.0),
        };
        let body = |ui: &mut Ui| {
            let net = editor.net();
            let before = self.shown(net)?;
            let mut study = before.clone();
            if checked.model.is_none() {
                ui.horizontal(|ui| {
                    app.commands.button(ui, CommandId::ShowProblems);
                    let message = "The net has errors, so no experiment can start";
                    widgets::problem_message(ui, Severity::Error, message, None);
                });
            }
            let warning = match self.view {
                View::Sweep => self.sweep.warning(),
                _ => self.replications.warning(),
            };
            if let Some(warning) = warning {
                widgets::problem_message(ui, Severity::Warning, warning, None);
            }
            let replay = match self.view {
                View::Results => self.replications.statistics(ui, net, study.settings, app),
                View::Trajectories => self.replications.trajectories(ui, net, &mut study, app),
                View::Sweep => self.sweep.show(ui, net, sliders.constants(editor), &mut study, app),
            };
            if study != before {
                self.store(ui.ctx(), editor, study);
            }
            replay
        };
        let panel = CentralPanel::default().frame(frame);
        widgets::at_least(ui, min_size, |ui| panel.show(ui, body).inner)
    }

    fn bar(&mut self, ui: &mut Ui, app: &mut AppContext) {
        let is_narrow = ui.available_width() < 480.0;
        let (_, rect) = ui.allocate_space(vec2(if is_narrow { 216.0 } else { 300.0 }, 30.0));
        let current = View::ALL.iter().position(|view| *view == self.view).unwrap_or(0);
        if let Some(index) = widgets::segmented(ui, rect, &View::ALL.map(View::title), current) {
            self.view = View::ALL[index];
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let Some(done) = self.progress() else {
                let text = match self.view {
                    _ if is_narrow => "Run",
                    View::Sweep => "Run the sweep",
                    _ => "Run the replications",
                };
                app.commands
                    .widget(ui, CommandId::RunExperiment, |ui| widgets::primary_button(ui, text));
                return;
            };
            app.commands.widget(ui, CommandId::CancelExperiment, |ui| ui.button("Cancel"));
            if !is_narrow {
                let width = (ui.available_width() - 60.0).clamp(10.0, 240.0);
                let bar = ProgressBar::new(done).fill(colours(ui).accent);
                ui.add(bar.desired_width(width).desired_height(8.0));
            }
            ui.weak(format!("{:.0} %", 100.0 * done));
        });
    }
}

/// Shows in an empty view how to fill it.
fn empty_state(ui: &mut Ui, title: &str, text: &str) {
    ui.add_space(ui.available_height() * 0.28);
    ui.vertical_centered(|ui| {
        ui.set_max_width(ui.available_width().min(420.0));
        ui.heading(title);
        ui.add(Label::new(RichText::new(text).weak()).wrap());
    });
}

/// Returns the places that the net's plots name, or else its first four places.
fn default_places(net: &Net, all: &[String]) -> Vec<String> {
    let plotted = |name: &&String| net.plots.markings.iter().flatten().any(|s| s.place == **name);
    let names: Vec<_> = all.iter().filter(plotted).cloned().collect();
    if names.is_empty() { all.iter().take(4).cloned().collect() } else { names }
}
