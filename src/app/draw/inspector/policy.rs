//! The inspector's section for the net's conflict policy.

use std::mem::discriminant;
use std::ops::Range;

use egui::Ui;

use crate::app::context::Checked;
use crate::app::widgets::{self, Choice, CodeField};
use crate::editor::Editor;
use crate::net::{Policy, Site};

const SUPERVISOR: Policy = Policy::Supervisor { score: String::new(), margin: String::new() };

static POLICIES: [Choice<Policy>; 4] = [
    Choice::new(Policy::Random, "At random", "The chances follow the weights."),
    Choice::new(Policy::OldestFirst, "Oldest first", "The longest-waiting tokens go first."),
    Choice::new(Policy::Ask, "Ask me", "The run stops for you to choose."),
    Choice::new(SUPERVISOR, "Supervisor", "The best conflict-free set fires."),
];

#[derive(Default)]
pub struct Section {
    /// Whether the section is open, or `None` until the user toggles it.
    open: Option<bool>,
    /// The field to focus, and the bytes to select in it.
    pub focus: Option<(Site, Range<usize>)>,
}

impl Section {
    pub fn show(&mut self, ui: &mut Ui, editor: &mut Editor, checked: &Checked) {
        let mut policy = editor.net().policy.clone();
        if self.focus.is_some() {
            self.open = Some(true);
        }
        let was_open = self.open.unwrap_or(policy != Policy::Random);
        ui.add_space(6.0);
        ui.add(egui::Separator::default().spacing(0.0).grow(14.0));
        // The braces pass a temporary copy, so that `was_open` keeps its value for the comparison.
        if widgets::disclosure(ui, "Conflicts", &mut { was_open }) != was_open {
            self.open = Some(!was_open);
        }
        if !was_open {
            return;
        }

        let label = "Who fires in a conflict";
        let is_current = |c: &&Choice<Policy>| discriminant(&c.value) == discriminant(&policy);
        let current = POLICIES.iter().find(is_current).unwrap_or(&POLICIES[0]);
        widgets::label(ui, label);
        if let Some(picked) = widgets::choice(ui, label, &current.value, &POLICIES) {
            (policy, self.open) = (picked, Some(true));
        }
        widgets::help(ui, current.help);
        if let Policy::Supervisor { score, margin } = &mut policy {
            let mut code = |site, label, text: &mut String, placeholder, help| {
                widgets::label(ui, label);
                let focus = self.focus.take_if(|(wanted, _)| *wanted == site).map(|(_, span)| span);
                let field = CodeField::new(label, text).placeholder(placeholder).focus(focus);
                let field = if site == Site::Score { field.rows(2) } else { field };
                field.faults(checked.at(site)).show(ui);
                if checked.at(site).next().is_none() {
                    widgets::help(ui, help);
                }
            };
            let help = "The highest wins. `chosen(T)` lists the bindings of `T` in the set.";
            code(Site::Score, "Score", score, "the sum of the weights", help);
            let help = "How long it may wait for a better binding.";
            code(Site::Margin, "Time margin", margin, "0", help);
        }
        if policy != editor.net().policy {
            editor.edit_field(widgets::field_key(ui.ctx()), |edit| edit.net.policy = policy);
        }
    }
}
