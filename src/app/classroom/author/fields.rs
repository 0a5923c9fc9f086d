//! The controls of the form for an exercise's task.

use egui::{Label, RichText, Ui};
use rustc_hash::FxHashMap;

use crate::app::classroom::style;
use crate::app::widgets::{self, Choice, CodeField};
use crate::app::{icons, theme};
use crate::engine::{Model, PlaceIx, Simulation, TransitionIx};
use crate::net::{Move, Net, PlaceTokens};

/// The data that the controls need about the net and the run on the canvas.
pub struct FormData<'a> {
    pub places: Vec<String>,
    pub transitions: Vec<String>,
    /// The title on the canvas of each place and transition, by name.
    pub titles: FxHashMap<String, String>,
    /// The firings so far.
    pub played: &'a [Move],
    /// The state that the firings lead to.
    pub simulation: Option<&'a Simulation>,
    /// The firings that are possible in the state that the question is about.
    pub next: &'a [Move],
    /// The firing sequence that the teacher has asked to play on the canvas.
    pub to_play: Option<Vec<Move>>,
}

impl<'a> FormData<'a> {
    /// Collects the names from `model`, or from the top page if the net has errors.
    pub fn new(net: &Net, model: Option<&Model>) -> Self {
        let untitled = |name: &String| (name.clone(), name.clone());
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
                net.top.places.values().map(|each| untitled(&each.name)).collect(),
                net.top.transitions.values().map(|each| untitled(&each.name)).collect(),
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

    /// The title on the canvas, with the name too if it differs, since labels can be alike.
    pub fn title(&self, name: &str) -> String {
        match self.titles.get(name) {
            Some(title) if title.replace(' ', "_") == name => title.clone(),
            Some(title) => format!("{title} ({name})"),
            None => name.into(),
        }
    }

    /// Shows a button with a menu of nodes, and returns the name of the one chosen.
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

    /// Shows a choice of `names`. A name that the net no longer has stays until another is picked.
    pub fn name_choice(&self, ui: &mut Ui, label: &str, name: &mut String, names: &[String]) {
        let missing = Some(&*name).filter(|name| !names.contains(name) && !name.is_empty());
        let titled: Vec<_> = missing.into_iter().chain(names).map(|n| (n, self.title(n))).collect();
        let choices: Vec<_> = titled.iter().map(|(n, title)| Choice::new(*n, title, "")).collect();
        if let Some(picked) = widgets::choice(ui, label, &&*name, &choices).cloned() {
            *name = picked;
        }
    }

    pub fn first_transition(&self) -> String {
        self.transitions.first().cloned().unwrap_or_default()
    }

    /// Shows the controls that edit a firing sequence.
    pub fn sequence(&mut self, ui: &mut Ui, moves: &mut Vec<Move>) {
        let names: Vec<_> = moves.iter().map(Move::to_string).collect();
        let text = if names.is_empty() {
            RichText::new("No firings").weak()
        } else {
            RichText::new(names.join("  ›  ")).font(theme::code())
        };
        ui.horizontal(|ui| {
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                ui.spacing_mut().item_spacing.x = 0.0;
                let has_moves = !moves.is_empty();
                if style::small_button(ui, icons::PLAY, "Play on the canvas", has_moves) {
                    self.to_play = Some(moves.clone());
                }
                if style::small_button(ui, icons::STEP_BACK, "Remove the last firing", has_moves) {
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

    /// Shows the controls that edit a partial marking.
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
                *marking = self.current_marking();
            }
            let is_left_out = |name: &&String| marking.iter().all(|each| each.place != **name);
            let others = self.places.iter().filter(is_left_out);
            if let Some(place) = self.menu(ui, "Add a place", others) {
                marking.push(PlaceTokens { place, tokens: "1".into() });
            }
        });
    }

    pub fn current_marking(&self) -> Vec<PlaceTokens> {
        self.simulation.map(crate::lesson::holdings).unwrap_or_default()
    }
}

/// Shows a choice of an enum's variants. `kinds` has a default value, a name and help for each.
pub fn enum_choice<T: Clone>(ui: &mut Ui, label: &str, value: &mut T, kinds: &[(T, &str, &str)]) {
    let same =
        |(kind, ..): &(T, _, _)| std::mem::discriminant(kind) == std::mem::discriminant(value);
    let current = kinds.iter().position(same).unwrap_or(0);
    let choices: Vec<_> =
        kinds.iter().enumerate().map(|(i, (_, name, help))| Choice::new(i, name, help)).collect();
    if let Some(picked) = widgets::choice(ui, label, &current, &choices) {
        *value = kinds[picked].0.clone();
    }
}

/// Shows a field for a condition on the marking.
pub fn condition(ui: &mut Ui, text: &mut String, form: &FormData) {
    let example = format!("tokens({}) >= 2", form.places.first().map_or("P", String::as_str));
    CodeField::new("Condition", text).placeholder(&example).show(ui);
}
