//! The inputs that an experiment was run with, and the error that ended it, if any.

use egui::{Frame, Label, Margin, RichText, Ui};

use super::settings::describe;
use crate::app::theme::{colours, size};
use crate::app::widgets;
use crate::editor::PageEdit;
use crate::engine::Limits;
use crate::experiment::{Failure, Plan, Report};
use crate::net::{Net, PageId, RunSettings, Severity};
use crate::task::Crash;

/// A replication to be shown in Play mode.
#[derive(Clone, Debug)]
pub struct Replay {
    pub seed: u64,
    pub limits: Limits,
    /// The swept constant and its value in this replication.
    pub constant: Option<(String, f64)>,
}

/// The net and settings of an experiment, kept to detect results that are out of date.
#[derive(Clone)]
pub struct ExperimentInputs {
    pub net: Net,
    pub settings: RunSettings,
    /// The swept constant, whose declared value does not affect the results.
    pub swept: Option<String>,
}

impl ExperimentInputs {
    fn matches_net(&self, net: &Net) -> bool {
        let name = match &self.swept {
            Some(name) if self.net.declarations != net.declarations => name,
            _ => return self.net.same_meaning(net),
        };
        let [old, new] = [&self.net, net].map(|net| {
            let mut net = net.clone();
            // Setting it twice also normalises a literal that already has the value.
            for value in [1.0, 0.0] {
                PageEdit::new(&mut net, PageId::Top).set_constant(name, value);
            }
            net
        });
        old.same_meaning(&new)
    }

    /// Shows the settings of the results, and a warning if they are out of date.
    pub fn caption(&self, ui: &mut Ui, net: &Net, same_settings: bool) {
        self.show_if_stale(ui, net, same_settings);
        ui.add(Label::new(RichText::new(describe(self.settings)).small().weak()).truncate());
    }

    /// Shows a warning if the net or the settings have changed since the experiment.
    pub fn show_if_stale(&self, ui: &mut Ui, net: &Net, same_settings: bool) {
        let changed = if !self.matches_net(net) {
            "the net has"
        } else if !same_settings {
            "the settings have"
        } else {
            return;
        };
        let colour = colours(ui).warning;
        let frame = Frame::new().fill(colour.gamma_multiply(0.14)).corner_radius(size::RADIUS);
        frame.inner_margin(Margin::symmetric(8, 3)).show(ui, |ui| {
            let text = format!("Out of date: {changed} changed");
            ui.label(RichText::new(text).small().color(colour));
        });
    }
}

pub enum ExperimentError {
    Failed(Failure),
    Panicked(Crash),
}

impl ExperimentError {
    pub fn flatten(outcome: Result<Result<Report, Failure>, Crash>) -> Result<Report, Self> {
        outcome.map_err(Self::Panicked)?.map_err(Self::Failed)
    }

    /// Shows the error, which arose at `value` of the swept constant. Returns a requested replay.
    pub fn show(
        &self,
        ui: &mut Ui,
        inputs: &ExperimentInputs,
        net: &Net,
        value: Option<f64>,
    ) -> Option<Replay> {
        let constant = inputs.swept.clone().zip(value);
        let at = constant.as_ref().map(|(name, value)| format!("with {name} = {value}: "));
        let (message, help) = match self {
            Self::Failed(failure) => (failure.to_string(), None),
            Self::Panicked(crash) => (
                format!("Tokenplay failed during the experiment: {crash}"),
                Some("Your net is safe. Please report it, with these settings."),
            ),
        };
        widgets::problem_message(ui, Severity::Error, &(at.unwrap_or_default() + &message), help);
        let &Self::Failed(Failure::Run { seed, .. }) = self else { return None };
        let button = egui::Button::new(format!("Replay seed {seed}"));
        let help = match &constant {
            Some((name, value)) => format!("Sets {name} to {value}, and plays up to the error."),
            None => "Plays this replication up to the error.".into(),
        };
        let button = ui.add_enabled(inputs.matches_net(net), button).on_hover_text(help);
        let button = button.on_disabled_hover_text("The net has changed. Run it again, or undo.");
        let limits = Plan::from(inputs.settings).limits;
        button.clicked().then_some(Replay { seed, limits, constant })
    }
}
