//! The controls that a task is put together from.

use egui::{Label, RichText, Ui};

use crate::app::classroom::look;
use crate::app::play::commands::{BACK_ICON, PLAY_ICON};
use crate::app::widgets::{self, Choice, CodeField};
use crate::app::{icons, theme};
use crate::engine::{Model, Simulation};
use crate::net::{Holding, Move, Net};

/// What the controls may know of the net and of the run on the canvas.
pub struct Kit<'a> {
    pub places: Vec<String>,
    pub transitions: Vec<String>,
    /// The firings so far.
    pub played: &'a [Move],
    /// Where they lead.
    pub simulation: Option<&'a Simulation>,
    /// What can fire where the question is put.
    pub next: &'a [Move],
    /// A sequence that the teacher wants to see.
    pub to_play: Option<Vec<Move>>,
}

impl<'a> Kit<'a> {
    /// A net with errors has no model, and offers the names on its top page.
    pub fn new(net: &Net, model: Option<&Model>) -> Self {
        let (places, transitions) = match model {
            Some(model) => (
                model.places.iter().map(|each| each.name.clone()).collect(),
                model.transitions.iter().map(|each| each.name.clone()).collect(),
            ),
            None => (
                net.top.places.values().map(|each| each.name.clone()).collect(),
                net.top.transitions.values().map(|each| each.name.clone()).collect(),
            ),
        };
        Self { places, transitions, played: &[], simulation: None, next: &[], to_play: None }
    }

    pub fn first_transition(&self) -> String {
        self.transitions.first().cloned().unwrap_or_default()
    }

    pub fn sequence(&mut self, ui: &mut Ui, moves: &mut Vec<Move>) {
        let names: Vec<_> = moves.iter().map(Move::to_string).collect();
        let text = match names.is_empty() {
            true => RichText::new("No firings").weak(),
            false => RichText::new(names.join("  ›  ")).font(theme::code()),
        };
        ui.horizontal(|ui| {
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                ui.spacing_mut().item_spacing.x = 0.0;
                if look::small_button(ui, PLAY_ICON, "Play on the canvas", !moves.is_empty()) {
                    self.to_play = Some(moves.clone());
                }
                if look::small_button(ui, BACK_ICON, "Remove the last firing", !moves.is_empty()) {
                    moves.pop();
                }
                ui.vertical(|ui| {
                    ui.add_space(4.0);
                    ui.add(Label::new(text).wrap());
                });
            });
        });
        ui.horizontal_wrapped(|ui| {
            let button = egui::Button::new("Use the firings so far");
            let help = "In Play, click transitions on the canvas first.";
            let button = ui.add_enabled(!self.played.is_empty(), button);
            if button.on_disabled_hover_text(help).clicked() {
                *moves = self.played.to_vec();
            }
            if let Some(index) = look::menu(ui, "Add a firing", &self.transitions) {
                moves.push(Move::parse(&self.transitions[index]));
            }
        });
    }

    pub fn marking(&self, ui: &mut Ui, marking: &mut Vec<Holding>) {
        let mut removed = None;
        for (index, Holding { place, tokens }) in marking.iter_mut().enumerate() {
            ui.horizontal(|ui| {
                if look::small_button(ui, icons::CLOSE, &format!("Leave out {place}"), true) {
                    removed = Some(index);
                }
                look::place_name(ui, place);
                let name = format!("Tokens in {place}");
                ui.vertical(|ui| CodeField::new(&name, tokens).placeholder("empty").show(ui));
            });
        }
        removed.map(|index| marking.remove(index));
        widgets::help(ui, "A place that is left out may hold anything.");
        ui.horizontal_wrapped(|ui| {
            let button = egui::Button::new("Use the current marking");
            if ui.add_enabled(self.simulation.is_some(), button).clicked() {
                *marking = self.holdings();
            }
            let is_left_out = |name: &&String| marking.iter().all(|each| each.place != **name);
            let others: Vec<_> = self.places.iter().filter(is_left_out).collect();
            if let Some(index) = look::menu(ui, "Add a place", &others) {
                marking.push(Holding { place: others[index].clone(), tokens: "1".into() });
            }
        });
    }

    pub fn holdings(&self) -> Vec<Holding> {
        self.simulation.map(crate::lesson::holdings).unwrap_or_default()
    }
}

/// One of `names`. A name that the net no longer has stays until another is picked.
pub fn pick(ui: &mut Ui, label: &str, name: &mut String, names: &[String]) {
    let gone = Some(&*name).filter(|name| !names.contains(name) && !name.is_empty());
    let choices: Vec<_> = gone.into_iter().chain(names).map(|n| Choice::new(n, n, "")).collect();
    if let Some(picked) = widgets::choice(ui, label, &&*name, &choices).cloned() {
        *name = picked;
    }
}

/// Chooses among the variants of an enum. `kinds` has a fresh value, a name and help for each.
pub fn kind<T: Clone>(ui: &mut Ui, label: &str, value: &mut T, kinds: &[(T, &str, &str)]) {
    let same =
        |(kind, ..): &(T, _, _)| std::mem::discriminant(kind) == std::mem::discriminant(value);
    let current = kinds.iter().position(same).unwrap_or(0);
    let choices: Vec<_> =
        kinds.iter().enumerate().map(|(i, (_, name, help))| Choice::new(i, name, help)).collect();
    if let Some(picked) = widgets::choice(ui, label, &current, &choices) {
        *value = kinds[picked].0.clone();
    }
}

pub fn condition(ui: &mut Ui, text: &mut String, kit: &Kit) {
    let example = format!("tokens({}) >= 2", kit.places.first().map_or("P", String::as_str));
    CodeField::new("Condition", text).placeholder(&example).show(ui);
}
