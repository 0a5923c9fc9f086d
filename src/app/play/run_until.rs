//! The dialog that asks how far to run.

use egui::{Key, Ui, vec2};

use crate::app::theme::size;
use crate::app::widgets::{self, Choice, CodeField, dialog, dialog_buttons};
use crate::drawing::chart::round_up;
use crate::engine::TransitionIx;
use crate::engine::with_label_hint;
use crate::net::{Diagnostic, Net, Site};
use crate::playback::{Goal, Player};
use crate::text::{grouped, short_time};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Kind {
    #[default]
    Time,
    Step,
    Firing,
    Condition,
}

/// The dialog's state. It keeps what was typed, so that the same goal can be run to again.
#[derive(Default)]
pub struct RunUntilDialog {
    open: bool,
    wants_focus: bool,
    kind: Kind,
    time: String,
    step: String,
    transition: usize,
    condition: String,
}

/// A goal, and the message to show on reaching it.
type GoalWithMessage = (Goal, String);

impl RunUntilDialog {
    pub fn open(&mut self) {
        self.open = true;
        self.wants_focus = true;
    }

    pub fn is_open(&self) -> bool {
        self.open
    }

    pub fn close(&mut self) {
        self.open = false;
    }

    pub fn show(&mut self, ui: &Ui, net: &Net, player: &Player) -> Option<GoalWithMessage> {
        if !self.open {
            return None;
        }
        let modal = dialog(ui, "Run until", 420.0, |ui| {
            self.tabs(ui, player.is_timed());
            ui.add_space(8.0);
            let goal = match self.kind {
                Kind::Firing => self.firing(ui, net, player),
                _ => self.typed(ui, net, player),
            };
            // A list of suggestions takes Enter first.
            let enter = ui.input(|input| input.key_pressed(Key::Enter));
            dialog_buttons(ui, |ui| {
                let start = |ui: &mut Ui| widgets::primary_button(ui, "Run to there");
                let started = ui.add_enabled(goal.is_some(), start).clicked();
                self.open &= !ui.button("Cancel").clicked();
                self.wants_focus |= enter && goal.is_none();
                if started || enter && self.open { goal } else { None }
            })
        });
        self.open &= !modal.should_close() && modal.inner.is_none();
        modal.inner
    }

    fn tabs(&mut self, ui: &mut Ui, timed: bool) {
        let skipped = usize::from(!timed);
        let kinds = &[Kind::Time, Kind::Step, Kind::Firing, Kind::Condition][skipped..];
        let names = &["A time", "A step", "A firing", "A condition"][skipped..];
        let mut chosen = kinds.iter().position(|kind| *kind == self.kind).unwrap_or(0);
        let (_, rect) = ui.allocate_space(vec2(ui.available_width(), size::CONTROL + 2.0));
        if let Some(index) = widgets::segmented(ui, rect, names, chosen) {
            chosen = index;
            self.wants_focus = true;
        }
        self.kind = kinds[chosen];
    }

    fn firing(&mut self, ui: &mut Ui, net: &Net, player: &Player) -> Option<GoalWithMessage> {
        let model = player.model();
        let names: Vec<_> =
            model.transition_indices().map(|t| model.transition_title(net, t)).collect();
        let choices: Vec<_> =
            names.iter().enumerate().map(|(index, name)| Choice::new(index, name, "")).collect();
        let current = self.transition.min(names.len().checked_sub(1)?);
        self.transition =
            widgets::choice(ui, "Transition to wait for", &current, &choices).unwrap_or(current);
        widgets::help(ui, "Stops just after it next fires.");
        let message = format!("{} has fired.", names[self.transition]);
        Some((Goal::Firing(TransitionIx::new(self.transition)), message))
    }

    fn typed(&mut self, ui: &mut Ui, net: &Net, player: &Player) -> Option<GoalWithMessage> {
        let place = player.model().places.first().map_or("P", |place| &place.name);
        let (name, text, example, help, read): (_, _, _, _, Reader) = match self.kind {
            Kind::Time => (
                "Time to stop at",
                &mut self.time,
                short_time(round_up((2.0 * player.clock()).max(100.0))),
                "Stops after the last event at or before this time.",
                read_time,
            ),
            Kind::Step => (
                "Step to stop at",
                &mut self.step,
                format!("{}", round_up((2.0 * player.steps() as f64).max(100.0))),
                "Steps are counted from the start of the run.",
                read_step,
            ),
            Kind::Firing | Kind::Condition => (
                "Condition to stop at",
                &mut self.condition,
                format!("tokens({place}) > 2"),
                "Stops after the next step or wait that leaves this true.",
                read_condition,
            ),
        };
        let fault = if text.trim().is_empty() { None } else { read(text, net, player).err() };
        let focus = std::mem::take(&mut self.wants_focus).then_some(0..text.len());
        let example = format!("such as {example}");
        let field = CodeField::new(name, text).placeholder(&example).faults(fault.as_deref());
        if field.focus(focus).show(ui).changed() {
            ui.ctx().request_repaint();
        }
        widgets::help(ui, help);
        read(text, net, player).ok()
    }
}

type Reader = fn(&str, &Net, &Player) -> Result<GoalWithMessage, Box<Diagnostic>>;

fn read_amount(text: &str, whole: bool) -> Result<f64, Box<Diagnostic>> {
    let message = match widgets::read_number(text, whole) {
        Ok(amount) if amount >= 0.0 => return Ok(amount),
        Ok(_) => "a run starts at 0; type 0 or more".into(),
        Err(misread) => misread.to_string(),
    };
    Err(Box::new(Diagnostic { span: Some(0..text.len()), ..Diagnostic::error(Site::Net, message) }))
}

fn read_time(text: &str, _: &Net, _: &Player) -> Result<GoalWithMessage, Box<Diagnostic>> {
    let time = read_amount(text, false)?;
    Ok((Goal::Time(time), format!("Stopped at the last event up to t = {time}.")))
}

fn read_step(text: &str, _: &Net, _: &Player) -> Result<GoalWithMessage, Box<Diagnostic>> {
    let steps = read_amount(text, true)? as u64;
    Ok((Goal::Steps(steps), format!("Reached step {}.", grouped(steps))))
}

fn read_condition(
    text: &str,
    net: &Net,
    player: &Player,
) -> Result<GoalWithMessage, Box<Diagnostic>> {
    let condition = player.model().condition(text).map_err(|e| with_label_hint(net, text, e));
    let condition = condition.map_err(|error| Diagnostic {
        span: Some(error.span),
        help: error.help,
        ..Diagnostic::error(Site::Net, error.message)
    })?;
    Ok((Goal::Condition(condition), format!("Now {}.", text.trim())))
}
