//! The list of the net's studies, with the controls that add, rename and remove one.

use egui::{Align, Key, Layout, Ui};

use crate::app::icons;
use crate::app::theme::size;
use crate::app::widgets::{self, Choice};
use crate::editor::{Editor, check_study_name, free_study_name};
use crate::net::{Band, Net, RunSettings, Severity, Study};

#[derive(Default)]
pub struct StudyPicker {
    chosen: usize,
    name_edit: Option<NameEdit>,
}

/// A name that is being typed.
struct NameEdit {
    typed: String,
    original: String,
}

impl StudyPicker {
    /// Returns the chosen index, clamped because undo may have removed that study.
    fn index(&self, net: &Net) -> usize {
        self.chosen.min(net.studies.len().saturating_sub(1))
    }

    /// Returns the chosen study, or a new one with `defaults`, which the first change will store.
    pub fn study(&self, net: &Net, defaults: RunSettings) -> Study {
        net.studies.get(self.index(net)).cloned().unwrap_or_else(|| Study {
            name: free_study_name(net),
            settings: defaults,
            places: None,
            band: Band::default(),
            sweep: None,
        })
    }

    /// Replaces the chosen study. Typing or dragging in one field makes one undo step.
    pub fn store(&self, ctx: &egui::Context, editor: &mut Editor, study: Study) {
        let index = self.index(editor.net());
        editor.edit_field(widgets::field_key(ctx), |edit| edit.set_study(index, study));
    }

    pub fn show(&mut self, ui: &mut Ui, editor: &mut Editor, defaults: RunSettings) {
        ui.horizontal(|ui| {
            ui.heading("Study");
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                self.buttons(ui, editor, defaults);
            });
        });
        let net = editor.net();
        if net.studies.len() > 1 {
            let studies = net.studies.iter().enumerate();
            let choices: Vec<_> = studies.map(|(i, each)| Choice::new(i, &each.name, "")).collect();
            if let Some(index) = widgets::choice(ui, "Study to show", &self.index(net), &choices) {
                (self.chosen, self.name_edit) = (index, None);
            }
        }
        self.name(ui, editor, defaults);
    }

    fn buttons(&mut self, ui: &mut Ui, editor: &mut Editor, defaults: RunSettings) {
        let index = self.index(editor.net());
        let add = widgets::icon_button(ui, icons::PLUS, "Add a study", size::CONTROL, false);
        if add.on_hover_text("Add a study, starting from these settings").clicked() {
            let shown = self.study(editor.net(), defaults);
            self.chosen = editor.edit(|edit| {
                edit.set_study(index, shown.clone());
                edit.add_study(&shown)
            });
            self.name_edit = None;
        }
        if !editor.net().studies.is_empty() {
            let remove = ui.small_button("Remove").accessible_name("Remove this study");
            if remove.on_hover_text("Removes this study. Undo brings it back.").clicked() {
                editor.edit(|edit| edit.remove_study(index));
                self.name_edit = None;
            }
        }
    }

    /// Shows the name field, and renames as the user types, so that saving loses nothing. Leaving
    /// the field with an invalid name, or with Escape, restores the original name.
    fn name(&mut self, ui: &mut Ui, editor: &mut Editor, defaults: RunSettings) {
        let study = self.study(editor.net(), defaults);
        let unedited = || NameEdit { typed: study.name.clone(), original: study.name.clone() };
        let mut name_edit = self.name_edit.take().unwrap_or_else(unedited);
        let field = ui.horizontal(|ui| {
            ui.label("Name");
            widgets::text_field(ui, "Name of the study", &mut name_edit.typed, "")
        });
        let field = field.inner;
        let validity =
            check_study_name(editor.net(), self.index(editor.net()), name_edit.typed.trim());
        let is_escaped = ui.input(|input| input.key_pressed(Key::Escape));
        let name = if field.lost_focus() && (validity.is_err() || is_escaped) {
            &name_edit.original
        } else if field.changed() && validity.is_ok() {
            name_edit.typed.trim()
        } else {
            &study.name
        };
        if name != study.name {
            self.store(ui.ctx(), editor, Study { name: name.into(), ..study.clone() });
        }
        match validity {
            Err(error) => widgets::problem_message(ui, Severity::Error, &error.to_string(), None),
            Ok(()) => widgets::help(ui, "What you set in this mode is saved in the net."),
        }
        if field.has_focus() {
            self.name_edit = Some(name_edit);
        }
    }
}
