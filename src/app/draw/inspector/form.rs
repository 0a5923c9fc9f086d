//! The parts that every element's page is made of.

use std::ops::Range;

use egui::Ui;

use crate::app::context::Checked;
use crate::app::icons::{self, Icon};
use crate::app::theme::{colours, size};
use crate::app::widgets::{self, Choice, CodeField};
use crate::editor::{Editor, PageEdit, check_name, name_follows_label};
use crate::net::{Element, Field, Fix, PageId, Severity, Site};

/// What the inspector keeps between frames.
#[derive(Default)]
pub struct Memory {
    element: Option<Element>,
    name: Option<NameDraft>,
    /// While the label is being typed.
    name_follows_label: Option<bool>,
    /// Whether each section of this element is open.
    sections: Vec<(&'static str, bool)>,
    /// Sections that the user opened, which stay open for other elements.
    asked_for: Vec<&'static str>,
    /// Whether the delay is shown as an expression though the list has words for it.
    pub delay_as_code: bool,
    pub focus: Option<(Field, Range<usize>)>,
    /// The fix whose button was clicked in this frame.
    pub chosen_fix: Option<Fix>,
}

/// A name that is being typed, or that was refused.
struct NameDraft {
    typed: String,
    before: String,
}

impl Memory {
    pub fn follow_selection(&mut self, element: Option<Element>) {
        if element != self.element || self.focus.is_some() {
            (self.element, self.name) = (element, None);
            self.name_follows_label = None;
            self.sections.clear();
            self.delay_as_code = false;
        }
    }
}

pub struct Form<'a> {
    pub ui: &'a mut Ui,
    pub checked: &'a Checked,
    pub memory: &'a mut Memory,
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

    /// The heading, and what is wrong with the element as a whole.
    pub fn title(&mut self, icon: Icon, text: &str) {
        title(self.ui, icon, text);
        self.faults(Field::Whole);
    }

    pub fn faults(&mut self, field: Field) {
        for fault in self.checked.at(self.site(field)) {
            widgets::diagnostic(self.ui, fault);
            if let Some(fix) = fault.fix.as_deref()
                && widgets::fix_button(self.ui, fix)
            {
                self.memory.chosen_fix = Some(fix.clone());
            }
        }
    }

    pub fn write(&self, editor: &mut Editor, change: impl FnOnce(&mut PageEdit)) {
        editor.edit_field(widgets::field_key(self.ui.ctx()), change);
    }

    /// A folding group, which starts open if the element uses it or has a fault in its `fields`.
    pub fn section(&mut self, title: &'static str, in_use: bool, fields: &[Field]) -> bool {
        let at_fault = fields.iter().any(|f| self.checked.at(self.site(*f)).next().is_some());
        let Memory { sections, asked_for, .. } = &mut *self.memory;
        let remembered = sections.iter().position(|(name, _)| *name == title);
        let was_open = match remembered {
            Some(index) => sections.remove(index).1,
            None => in_use || at_fault || asked_for.contains(&title),
        };
        self.ui.add_space(6.0);
        self.ui.add(egui::Separator::default().spacing(0.0).grow(14.0));
        let open = widgets::disclosure(self.ui, title, &mut { was_open });
        self.ui.add_space(-6.0);
        sections.push((title, open));
        if open != was_open {
            asked_for.retain(|name| *name != title);
            asked_for.extend(open.then_some(title));
        }
        open
    }

    /// The name follows the typing while it is allowed. While it is not, the reason shows beneath
    /// and the element has the name it had before, rather than the last allowed prefix.
    pub fn name(&mut self, editor: &mut Editor) {
        let element = self.element;
        let current = editor.page().name_of(element).unwrap_or_default().to_owned();
        let fresh = || NameDraft { typed: current.clone(), before: current.clone() };
        let mut draft = self.memory.name.take().unwrap_or_else(fresh);
        widgets::label(self.ui, "Name");
        let field = widgets::text_field(self.ui, "Name", &mut draft.typed, "");
        // Checking reads every name on the page, and the checker has seen the present one.
        let verdict = match draft.typed.trim() {
            typed if typed == current => Ok(()),
            typed => check_name(editor.page(), element, typed),
        };
        if field.changed() {
            let name = if verdict.is_ok() { draft.typed.trim() } else { &draft.before };
            self.write(editor, |sheet| drop(sheet.rename(element, name)));
        }
        if field.has_focus() || verdict.is_err() && draft.before == current {
            self.memory.name = Some(draft);
        }
        match verdict {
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

    /// A name that was made from the label follows it.
    pub fn label(&mut self, editor: &mut Editor) {
        let element = self.element;
        let mut label = editor.page().label_of(element).unwrap_or_default().to_owned();
        // Decided once for each visit to the field, since half a label says nothing of the name.
        let follows = self.memory.name_follows_label.take();
        let follows = follows.unwrap_or_else(|| name_follows_label(editor.page(), element));
        widgets::label(self.ui, "Label");
        let field = widgets::text_field(self.ui, "Label", &mut label, "None");
        if field.changed() {
            self.write(editor, |sheet| sheet.set_label(element, &label, follows));
        }
        self.memory.name_follows_label = field.has_focus().then_some(follows);
        let help = if follows {
            "Any text, shown instead of the name. The name follows it."
        } else {
            "Any text, shown instead of the name."
        };
        widgets::help(self.ui, help);
    }

    /// An inscription. Its help gives way to its faults.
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
        let sound = faults.is_empty();
        let focus = self.memory.focus.take_if(|(wanted, _)| *wanted == field).map(|(_, span)| span);
        let code = CodeField::new(label, text).placeholder(placeholder).faults(faults).focus(focus);
        if field == Field::Action { code.rows(2) } else { code }.without_messages().show(self.ui);
        if sound {
            widgets::help(self.ui, help);
        }
        self.faults(field);
    }

    /// A whole number from 1 up, with buttons that step it, or a constant in its place.
    pub fn count(&mut self, field: Field, name: &str, text: &mut String) {
        let faults: Vec<_> = self.checked.at(self.site(field)).collect();
        let focus = self.memory.focus.take_if(|(wanted, _)| *wanted == field).map(|(_, span)| span);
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

    /// A list, with the chosen entry's help beneath it.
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
