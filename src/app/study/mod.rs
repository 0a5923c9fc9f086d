//! Experiment mode: replications and sweeps of the net, run off the window's thread.

mod basis;
pub mod commands;
mod curve;
mod job;
mod observers;
mod replications;
mod settings;
mod sweep;

pub use basis::Replay;
pub use job::Job as Worker;
pub use observers::Observers;

use std::time::Duration;

use egui::{
    Align, CentralPanel, Context, Frame, Label, Layout, Margin, Panel, ProgressBar, RichText,
    ScrollArea, Ui, vec2,
};

use super::checker::{Checked, Checker};
use super::commands::{Commands, view};
use super::constants::Sliders;
use super::theme::{self, colours, size};
use super::widgets;
use crate::editor::Editor;
use crate::net::{Net, Severity};
use replications::Replications;
use settings::Settings;
use sweep::Sweep;

/// How often the progress bar moves.
const PULSE: Duration = Duration::from_millis(150);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum View {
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

    fn hint(self) -> &'static str {
        match self {
            Self::Results => "Each figure is a mean over the replications, ± its 95 % interval.",
            Self::Trajectories => "Point at a curve to read it. F5 runs the replications.",
            Self::Sweep => "Point at a dot to read it. Another figure needs no new sweep.",
        }
    }
}

#[derive(Default)]
pub struct Study {
    view: View,
    /// `None` until the mode is first entered.
    settings: Option<Settings>,
    /// The view whose experiment starts as soon as the net has been checked.
    wanted: Option<View>,
    replications: Replications,
    sweep: Sweep,
}

impl Study {
    /// Talks to the workers, which carry on in the other modes.
    pub fn update(&mut self, ctx: &Context, editor: &Editor, checker: &Checker, showing: bool) {
        if showing && checker.is_current() {
            let (net, model) = (editor.net(), checker.checked().model.as_ref());
            let suited = || Settings::suited_to(net, model.map(|model| &**model));
            let settings = *self.settings.get_or_insert_with(suited);
            match self.wanted.take().zip(model).filter(|_| settings.fault().is_none()) {
                Some((View::Sweep, model)) => self.sweep.start(ctx, net, model, settings),
                Some((_, model)) => self.replications.start(ctx, net, model, settings),
                None => {}
            }
        }
        self.replications.receive();
        self.sweep.receive();
        if showing && self.progress().is_some() {
            ctx.request_repaint_after(PULSE);
        }
    }

    /// Of the experiment in view, while it runs.
    fn progress(&self) -> Option<f32> {
        match self.view {
            View::Sweep => self.sweep.progress(),
            _ => self.replications.progress(),
        }
    }

    #[cfg(test)]
    pub fn is_idle(&self) -> bool {
        self.wanted.is_none() && self.progress().is_none() && !self.sweep.is_drawing()
    }

    fn can_run(&self) -> bool {
        self.settings.is_none_or(|settings| settings.fault().is_none())
            && (self.view != View::Sweep || self.sweep.has_constant())
    }

    fn cancel(&mut self) {
        match self.view {
            View::Sweep => self.sweep.cancel(),
            _ => self.replications.cancel(),
        }
    }

    pub fn side_panel(&mut self, ui: &mut Ui, editor: &mut Editor, sliders: &mut Sliders) {
        let Some(settings) = &mut self.settings else { return };
        ScrollArea::vertical().id_salt("settings").auto_shrink(false).show(ui, |ui| {
            Frame::new().inner_margin(Margin::symmetric(size::PADDING, 12)).show(ui, |ui| {
                ui.heading("Settings");
                settings.show(ui);
                ui.add_space(4.0);
                ui.separator();
                ui.heading("Constants");
                if sliders.constants(editor).is_empty() {
                    widgets::help(
                        ui,
                        "A declaration such as `val load = 0.5;` gets a slider here.",
                    );
                }
                sliders.show(ui, editor);
            });
        });
    }

    pub fn hint(&self) -> &'static str {
        self.view.hint()
    }

    /// Fills the place of the canvas. Gives the replication that the user asks to see.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        editor: &mut Editor,
        checked: &Checked,
        sliders: &mut Sliders,
        commands: &mut Commands,
    ) -> Option<Replay> {
        let bar = Panel::top("experiment bar").resizable(false).exact_size(48.0);
        bar.frame(theme::panel(ui, Margin::symmetric(size::PADDING, 9))).show(ui, |ui| {
            ui.horizontal(|ui| self.bar(ui, commands));
        });
        let frame = theme::panel(ui, Margin::symmetric(size::PADDING, 10));
        let least = match self.view {
            View::Results => vec2(0.0, 0.0),
            View::Trajectories => vec2(360.0, 280.0),
            View::Sweep => vec2(360.0, 400.0),
        };
        let body = |ui: &mut Ui| {
            let (net, settings) = (editor.net(), self.settings?);
            if checked.model.is_none() {
                ui.horizontal(|ui| {
                    commands.button(ui, &view::PROBLEMS);
                    let message = "the net has errors, so no experiment can start";
                    widgets::complaint(ui, Severity::Error, message, None);
                });
            }
            match self.view {
                View::Results => self.replications.figures(ui, net, settings),
                View::Trajectories => self.replications.trajectories(ui, net, settings),
                View::Sweep => {
                    self.sweep.show(ui, net, checked, sliders.constants(editor), settings)
                }
            }
        };
        widgets::at_least(ui, least, |ui| CentralPanel::default().frame(frame).show(ui, body).inner)
    }

    fn bar(&mut self, ui: &mut Ui, commands: &mut Commands) {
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
                commands.widget(ui, &commands::RUN, |ui| widgets::primary_button(ui, text));
                return;
            };
            commands.widget(ui, &commands::CANCEL, |ui| ui.button("Cancel"));
            if !is_narrow {
                let width = (ui.available_width() - 60.0).clamp(10.0, 240.0);
                let bar = ProgressBar::new(done).fill(colours(ui).accent);
                ui.add(bar.desired_width(width).desired_height(8.0));
            }
            ui.weak(format!("{:.0} %", 100.0 * done));
        });
    }
}

/// Says in an empty view what will fill it.
fn invitation(ui: &mut Ui, title: &str, text: &str) {
    ui.add_space(ui.available_height() * 0.28);
    ui.vertical_centered(|ui| {
        ui.set_max_width(ui.available_width().min(420.0));
        ui.heading(title);
        ui.add(Label::new(RichText::new(text).weak()).wrap());
    });
}

/// The names of the places whose curves the net asks for, or else of its first few.
fn usual_places(net: &Net, all: &[String]) -> Vec<String> {
    let plotted = |name: &&String| net.plots.markings.iter().flatten().any(|s| s.place == **name);
    let names: Vec<_> = all.iter().filter(plotted).cloned().collect();
    if names.is_empty() { all.iter().take(4).cloned().collect() } else { names }
}
