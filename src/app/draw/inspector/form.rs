//! The fields and sections that the inspector's pages share.

use std::ops::Range;

use egui::Ui;

use crate::app::context::Checked;
use crate::app::icons::{self, Icon};
use crate::app::theme::{colours, size};
use crate::app::widgets::{self, Choice, CodeField};
use crate::editor::{Editor, PageEdit, check_name, name_follows_label};
use crate::net::{Element, Field, Fix, PageId, Severity, Site};

#[derive(Default)]
pub struct FormState {
    element: Option<Element>,
    name: Option<NameEdit>,
    /// Whether the name is derived from the label. It is set only while the label has the focus.
    name_follows_label: Option<bool>,
    /// Whether each section of this element is open.
    sections: Vec<(&'static str, bool)>,
    /// Sections that the user opened, which stay open for other elements.
    opened_by_user: Vec<&'static str>,
    /// Whether the delay is shown as an expression even if it matches a listed distribution.
    pub delay_as_code: bool,
    pub focus: Option<(Field, Range<usize>)>,
    /// The fix whose button was clicked in this frame.
    pub chosen_fix: Option<Fix>,
}

/// A name that is being typed, or that was rejected.
struct NameEdit {
    typed: String,
    original: String,
}

impl FormState {
    pub fn set_selection(&mut self, element: Option<Element>) {
        if element != self.element || self.focus.is_some() {
            self.element = element;
            self.name = None;
            self.name_follows_label = None;
            self.sections.clear();
            self.delay_as_code = false;
        }
    }
}

pub struct Form<'a> {
    pub ui: &'a mut Ui,
    pub checked: &'a Checked,
    pub state: &'a mut FormState,
    pub page: PageId,
    pub element: Element,
}

pub fn title(ui: &mut Ui, icon: Icon, text: &str) {
    ui.horizontal(|ui| {
        widgets::icon(ui, icon, colours(ui).accent);
        ui.heading(text);
    });
}

impl Form<'_> {
    fn site(&self, field: Field) -> Site {
        Site::Element(self.page, self.element, field)
    }

    /// Shows the heading and the diagnostics of the element as a whole.
    pub fn title(&mut self, icon: Icon, text: &str) {
        title(self.ui, icon, text);
        self.faults(Field::Whole);
    }

    pub fn faults(&mut self, field: Field) {
        for diagnostic in self.checked.at(self.site(field)) {
            widgets::diagnostic(self.ui, diagnostic);
            if let Some(fix) = diagnostic.fix.as_deref()
                && widgets::fix_button(self.ui, fix)
            {
                self.state.chosen_fix = Some(fix.clone());
            }
        }
    }

    pub fn write(&self, editor: &mut Editor, change: impl FnOnce(&mut PageEdit)) {
        editor.edit_field(widgets::field_key(self.ui.ctx()), change);
    }

    /// Shows a collapsible header and returns whether it is open. It starts open if the element
    /// uses the section or one of its `fields` has a diagnostic.
    pub fn section(&mut self, title: &'static str, in_use: bool, fields: &[Field]) -> bool {
        let has_diagnostic = fields.iter().any(|f| self.checked.at(self.site(*f)).next().is_some());
        let FormState { sections, opened_by_user, .. } = &mut *self.state;
        let remembered = sections.iter().position(|(name, _)| *name == title);
        let was_open = match remembered {
            Some(index) => sections.remove(index).1,
            None => in_use || has_diagnostic || opened_by_user.contains(&title),
        };
        self.ui.add_space(6.0);
        self.ui.add(egui::Separator::default().spacing(0.0).grow(14.0));
        let open = widgets::disclosure(self.ui, title, &mut { was_open });
        self.ui.add_space(-6.0);
        sections.push((title, open));
        if open != was_open {
            opened_by_user.retain(|name| *name != title);
            opened_by_user.extend(open.then_some(title));
        }
        open
    }

    /// Shows the name field, and renames the element as the user types. An invalid name shows an
    /// error and restores the original name, rather than the last valid prefix.
    pub fn name(&mut self, editor: &mut Editor) {
        let element = self.element;
        let current = editor.page().name_of(element).unwrap_or_default().to_owned();
        let fresh = || NameEdit { typed: current.clone(), original: current.clone() };
        let mut name_edit = self.state.name.take().unwrap_or_else(fresh);
        widgets::label(self.ui, "Name");
        let field = widgets::text_field(self.ui, "Name", &mut name_edit.typed, "");
        // Validation reads every name on the page, and the checker covers the current name.
        let validity = match name_edit.typed.trim() {
            typed if typed == current => Ok(()),
            typed => check_name(editor.page(), element, typed),
        };
        if field.changed() {
            let name = if validity.is_ok() { name_edit.typed.trim() } else { &name_edit.original };
            self.write(editor, |edit| drop(edit.rename(element, name)));
        }
        if field.has_focus() || validity.is_err() && name_edit.original == current {
            self.state.name = Some(name_edit);
        }
        match validity {
            Ok(()) => self.faults(Field::Name),
            Err(error) => {
                widgets::problem_message(self.ui, Severity::Error, &error.to_string(), None)
            }
        }
    }

    pub fn text(&mut self, label: &str, text: &mut String, placeholder: &str, help: &str) {
        widgets::label(self.ui, label);
        widgets::text_field(self.ui, label, text, placeholder);
        widgets::help(self.ui, help);
    }

    /// Shows the label field. A name that was derived from the label changes with it.
    pub fn label(&mut self, editor: &mut Editor) {
        let element = self.element;
        let mut label = editor.page().label_of(element).unwrap_or_default().to_owned();
        // This is decided once per focus, since a half-typed label no longer matches the name.
        let follows = self.state.name_follows_label.take();
        let follows = follows.unwrap_or_else(|| name_follows_label(editor.page(), element));
        widgets::label(self.ui, "Label");
        let field = widgets::text_field(self.ui, "Label", &mut label, "None");
        if field.changed() {
            self.write(editor, |edit| edit.set_label(element, &label, follows));
        }
        self.state.name_follows_label = field.has_focus().then_some(follows);
        let help = if follows {
            "Any text, shown instead of the name. The name follows it."
        } else {
            "Any text, shown instead of the name."
        };
        widgets::help(self.ui, help);
    }

    /// Shows an inscription field, with its diagnostics or else its help text.
    pub fn code(
        &mut self,
        field: Field,
        label: &str,
        text: &mut String,
        placeholder: &str,
        help: &str,
    ) {
        widgets::label(self.ui, label);
        let faults: Vec<_> = self.checked.at(self.site(field)).collect();
        let is_valid = faults.is_empty();
        let focus = self.state.focus.take_if(|(wanted, _)| *wanted == field).map(|(_, span)| span);
        let code = CodeField::new(label, text).placeholder(placeholder).faults(faults).focus(focus);
        if field == Field::Action { code.rows(2) } else { code }.without_messages().show(self.ui);
        if is_valid {
            widgets::help(self.ui, help);
        }
        self.faults(field);
    }

    /// Shows a field for a positive integer or a constant, with buttons that step the integer.
    pub fn count(&mut self, field: Field, name: &str, text: &mut String) {
        let faults: Vec<_> = self.checked.at(self.site(field)).collect();
        let focus = self.state.focus.take_if(|(wanted, _)| *wanted == field).map(|(_, span)| span);
        self.ui.horizontal_top(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            ui.vertical(|ui| {
                ui.set_width(ui.available_width() - 2.0 * (size::CONTROL + 4.0));
                let code = CodeField::new(name, text).faults(faults.iter().copied());
                code.focus(focus).without_messages().show(ui);
            });
            let number = text.trim().parse::<u64>().ok();
            for (icon, verb, step) in [(icons::MINUS, "Lower", -1), (icons::PLUS, "Raise", 1)] {
                let name = format!("{verb} {name}");
                let button =
                    |ui: &mut Ui| widgets::icon_button(ui, icon, &name, size::CONTROL, false);
                let clicked = ui.add_enabled_ui(number.is_some(), button).inner.clicked();
                if clicked && let Some(number) = number {
                    *text = number.saturating_add_signed(step).max(1).to_string();
                }
            }
        });
        if faults.is_empty() {
            widgets::help(self.ui, "A number, or a `val` that an experiment can vary.");
        }
        self.faults(field);
    }

    /// Shows a drop-down list, with the help text of the chosen entry beneath it.
    pub fn choice<T: PartialEq + Clone>(
        &mut self,
        label: &str,
        value: &mut T,
        choices: &[Choice<T>],
    ) {
        widgets::label(self.ui, label);
        if let Some(picked) = widgets::choice(self.ui, label, value, choices) {
            *value = picked;
        }
        if let Some(chosen) = choices.iter().find(|c| c.value == *value && !c.help.is_empty()) {
            widgets::help(self.ui, chosen.help);
        }
    }
}
