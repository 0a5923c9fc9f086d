//! Renaming the declared name at the caret of the declarations.

use egui::{Key, Response, Ui};

use crate::app::widgets;
use crate::editor::{DeclaredSymbol, Editor};
use crate::net::Severity;

#[derive(Default)]
pub struct Renaming {
    at_caret: Option<DeclaredSymbol>,
    /// The text and caret that `at_caret` was found for.
    found_for: (String, usize),
    draft: Option<Draft>,
}

struct Draft {
    old: DeclaredSymbol,
    typed: String,
    refusal: Option<String>,
    wants_focus: bool,
}

impl Renaming {
    pub fn follow(&mut self, field: &Response, text: &str) {
        let Some(caret) = widgets::caret(&field.ctx, field.id, text) else { return };
        if (self.found_for.0.as_str(), self.found_for.1) != (text, caret) {
            (self.at_caret, self.draft) = (DeclaredSymbol::at(text, caret), None);
            self.found_for = (text.into(), caret);
            field.ctx.request_repaint();
        }
        if field.has_focus() && field.ctx.input(|input| input.key_pressed(Key::F2)) {
            self.begin();
        }
    }

    fn begin(&mut self) {
        let draft = |old: DeclaredSymbol| Draft {
            typed: old.name.clone(),
            old,
            refusal: None,
            wants_focus: true,
        };
        self.draft = self.at_caret.clone().map(draft);
    }

    pub fn show(&mut self, ui: &mut Ui, editor: &mut Editor) {
        let Some(draft) = &mut self.draft else {
            if let Some(declared) = &self.at_caret {
                let button = egui::Button::new(format!("Rename {}", declared.name));
                if ui.add(button.shortcut_text("F2")).clicked() {
                    self.begin();
                }
            }
            return;
        };
        widgets::help(ui, &format!("Rename `{}` everywhere. Enter confirms.", draft.old.name));
        let field = widgets::text_field(ui, "New name", &mut draft.typed, "");
        if field.changed() {
            draft.refusal = None;
        }
        if let Some(refusal) = &draft.refusal {
            widgets::problem_message(ui, Severity::Error, refusal, None);
        }
        if std::mem::take(&mut draft.wants_focus) {
            widgets::focus_and_select(&field, 0..draft.typed.chars().count());
        } else if field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
            match editor.edit(|sheet| sheet.rename_symbol(&draft.old, draft.typed.trim())) {
                Ok(()) => self.draft = None,
                Err(error) => (draft.refusal, draft.wants_focus) = (Some(error.to_string()), true),
            }
        } else if !ui.memory(|memory| memory.has_focus(field.id)) {
            self.draft = None;
        }
    }
}
