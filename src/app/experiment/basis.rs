//! What results were made from, and what kept an experiment from giving any.

use egui::{Frame, Label, Margin, RichText, Ui};

use super::settings::in_words;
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
    /// The swept constant and its value there.
    pub constant: Option<(String, f64)>,
}

#[derive(Clone)]
pub struct Basis {
    pub net: Net,
    pub settings: RunSettings,
    /// The constant whose declared value plays no part.
    pub swept: Option<String>,
}

impl Basis {
    fn is_of(&self, net: &Net) -> bool {
        let Some(name) = self.swept.as_ref().filter(|_| self.net.declarations != net.declarations)
        else {
            return self.net.same_meaning(net);
        };
        let [old, new] = [&self.net, net].map(|net| {
            let mut net = net.clone();
            // Twice, so that a literal that already has the value is respelt too.
            for value in [1.0, 0.0] {
                PageEdit::new(&mut net, PageId::Top).set_constant(name, value);
            }
            net
        });
        old.same_meaning(&new)
    }

    /// Says what the results are of.
    pub fn caption(&self, ui: &mut Ui, net: &Net, same_settings: bool) {
        self.warning(ui, net, same_settings);
        ui.add(Label::new(RichText::new(in_words(self.settings)).small().weak()).truncate());
    }

    /// Shown if the results are not of what the window now holds.
    pub fn warning(&self, ui: &mut Ui, net: &Net, same_settings: bool) {
        let changed = if self.is_of(net) {
            (!same_settings).then_some("the settings have")
        } else {
            Some("the net has")
        };
        if let Some(changed) = changed {
            let warning = colours(ui).warning;
            let frame = Frame::new().fill(warning.gamma_multiply(0.14)).corner_radius(size::RADIUS);
            frame.inner_margin(Margin::symmetric(8, 3)).show(ui, |ui| {
                let text = format!("Out of date: {changed} changed");
                ui.label(RichText::new(text).small().color(warning));
            });
        }
    }
}

pub enum Trouble {
    Failed(Failure),
    Panicked(Crash),
}

impl Trouble {
    pub fn sort(outcome: Result<Result<Report, Failure>, Crash>) -> Result<Report, Self> {
        outcome.map_err(Self::Panicked)?.map_err(Self::Failed)
    }

    /// `value` is that of the swept constant. Gives the replication that the user asks to see.
    pub fn show(
        &self,
        ui: &mut Ui,
        basis: &Basis,
        net: &Net,
        value: Option<f64>,
    ) -> Option<Replay> {
        let constant = basis.swept.clone().zip(value);
        let at = constant.as_ref().map(|(name, value)| format!("with {name} = {value}: "));
        let (message, cure) = match self {
            Self::Failed(failure) => (failure.to_string(), None),
            Self::Panicked(words) => (
                format!("Tokenplay failed during the experiment: {words}"),
                Some("Your net is safe. Please report it, with these settings."),
            ),
        };
        widgets::problem_message(ui, Severity::Error, &(at.unwrap_or_default() + &message), cure);
        let &Self::Failed(Failure::Run { seed, .. }) = self else { return None };
        let button = egui::Button::new(format!("Replay seed {seed}"));
        let help = match &constant {
            Some((name, value)) => format!("Sets {name} to {value}, and plays up to the error."),
            None => "Plays this replication up to the error.".into(),
        };
        let button = ui.add_enabled(basis.is_of(net), button).on_hover_text(help);
        let button = button.on_disabled_hover_text("The net has changed. Run it again, or undo.");
        button.clicked().then(|| Replay {
            seed,
            limits: Plan::from(basis.settings).limits,
            constant,
        })
    }
}
