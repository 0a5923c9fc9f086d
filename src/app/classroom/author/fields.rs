//! The controls that a task is put together from.

use egui::{Label, RichText, Ui};
use rustc_hash::FxHashMap;

use crate::app::classroom::style;
use crate::app::widgets::{self, Choice, CodeField};
use crate::app::{icons, theme};
use crate::engine::{Model, PlaceIx, Simulation, TransitionIx};
use crate::net::{Move, Net, PlaceTokens};

/// What the controls may know of the net and of the run on the canvas.
pub struct Kit<'a> {
    pub places: Vec<String>,
    pub transitions: Vec<String>,
    /// What the canvas calls each of them.
    pub titles: FxHashMap<String, String>,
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
        let own = |name: &String| (name.clone(), name.clone());
        let (places, transitions): (Vec<_>, Vec<_>) = match model {
            Some(model) => {
                let place = |p: PlaceIx| (model.places[p].name.clone(), model.place_title(net, p));
                let transition = |t: TransitionIx| {
                    (model.transitions[t].name.clone(), model.transition_title(net, t))
                };
                (
                    model.place_indices().map(place).collect(),
                    model.transition_indices().map(transition).collect(),
                )
            }
            None => (
                net.top.places.values().map(|each| own(&each.name)).collect(),
                net.top.transitions.values().map(|each| own(&each.name)).collect(),
            ),
        };
        let names = |all: &[(String, String)]| all.iter().map(|(name, _)| name.clone()).collect();
        Self {
            places: names(&places),
            transitions: names(&transitions),
            titles: places.into_iter().chain(transitions).collect(),
            played: &[],
            simulation: None,
            next: &[],
            to_play: None,
        }
    }

    /// The words on the canvas, and the name too if it is another, since labels can be alike.
    pub fn title(&self, name: &str) -> String {
        match self.titles.get(name) {
            Some(title) if title.replace(' ', "_") == name => title.clone(),
            Some(title) => format!("{title} ({name})"),
            None => name.into(),
        }
    }

    /// A button with a list of nodes beneath it; gives the name of the one chosen.
    pub fn menu<'n>(
        &self,
        ui: &mut Ui,
        button: &str,
        names: impl IntoIterator<Item = &'n String>,
    ) -> Option<String> {
        let names: Vec<_> = names.into_iter().collect();
        let titles: Vec<_> = names.iter().map(|name| self.title(name)).collect();
        style::menu(ui, button, &titles).map(|index| names[index].clone())
    }

    /// One of `names`. A name that the net no longer has stays until another is picked.
    pub fn pick(&self, ui: &mut Ui, label: &str, name: &mut String, names: &[String]) {
        let gone = Some(&*name).filter(|name| !names.contains(name) && !name.is_empty());
        let titled: Vec<_> = gone.into_iter().chain(names).map(|n| (n, self.title(n))).collect();
        let choices: Vec<_> = titled.iter().map(|(n, title)| Choice::new(*n, title, "")).collect();
        if let Some(picked) = widgets::choice(ui, label, &&*name, &choices).cloned() {
            *name = picked;
        }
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
                if style::small_button(ui, icons::PLAY, "Play on the canvas", !moves.is_empty()) {
                    self.to_play = Some(moves.clone());
                }
                if style::small_button(
                    ui,
                    icons::STEP_BACK,
                    "Remove the last firing",
                    !moves.is_empty(),
                ) {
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
            if let Some(name) = self.menu(ui, "Add a firing", &self.transitions) {
                moves.push(Move::parse(&name));
            }
        });
    }

    pub fn marking(&self, ui: &mut Ui, marking: &mut Vec<PlaceTokens>) {
        let mut removed = None;
        for (index, PlaceTokens { place, tokens }) in marking.iter_mut().enumerate() {
            ui.horizontal(|ui| {
                if style::small_button(ui, icons::CLOSE, &format!("Leave out {place}"), true) {
                    removed = Some(index);
                }
                style::place_name(ui, &self.title(place));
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
            let others = self.places.iter().filter(is_left_out);
            if let Some(place) = self.menu(ui, "Add a place", others) {
                marking.push(PlaceTokens { place, tokens: "1".into() });
            }
        });
    }

    pub fn holdings(&self) -> Vec<PlaceTokens> {
        self.simulation.map(crate::lesson::holdings).unwrap_or_default()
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
