//! Renaming the declared name at the caret of the declarations.

use egui::{Key, Response, Ui};

use crate::app::widgets;
use crate::editor::{DeclaredSymbol, Editor};
use crate::net::Severity;

#[derive(Default)]
pub struct SymbolRenamer {
    at_caret: Option<DeclaredSymbol>,
    /// The text and caret position for which `at_caret` was looked up.
    looked_up_for: (String, usize),
    name_edit: Option<NameEdit>,
}

struct NameEdit {
    symbol: DeclaredSymbol,
    typed: String,
    error: Option<String>,
    wants_focus: bool,
}

impl SymbolRenamer {
    /// Looks up the symbol at the caret, and starts renaming it when F2 is pressed.
    pub fn track_caret(&mut self, field: &Response, text: &str) {
        let Some(caret) = widgets::caret(&field.ctx, field.id, text) else { return };
        if (self.looked_up_for.0.as_str(), self.looked_up_for.1) != (text, caret) {
            self.at_caret = DeclaredSymbol::at(text, caret);
            self.name_edit = None;
            self.looked_up_for = (text.into(), caret);
            field.ctx.request_repaint();
        }
        if field.has_focus() && field.ctx.input(|input| input.key_pressed(Key::F2)) {
            self.begin();
        }
    }

    fn begin(&mut self) {
        self.name_edit = self.at_caret.clone().map(|symbol| {
            let typed = symbol.name.clone();
            NameEdit { symbol, typed, error: None, wants_focus: true }
        });
    }

    pub fn show(&mut self, ui: &mut Ui, editor: &mut Editor) {
        let Some(name_edit) = &mut self.name_edit else {
            if let Some(declared) = &self.at_caret {
                let button = egui::Button::new(format!("Rename {}", declared.name));
                if ui.add(button.shortcut_text("F2")).clicked() {
                    self.begin();
                }
            }
            return;
        };
        let symbol = &name_edit.symbol;
        widgets::help(ui, &format!("Rename `{}` everywhere. Enter confirms.", symbol.name));
        let field = widgets::text_field(ui, "New name", &mut name_edit.typed, "");
        if field.changed() {
            name_edit.error = None;
        }
        if let Some(error) = &name_edit.error {
            widgets::problem_message(ui, Severity::Error, error, None);
        }
        if std::mem::take(&mut name_edit.wants_focus) {
            widgets::focus_and_select(&field, 0..name_edit.typed.chars().count());
        } else if field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
            match editor.edit(|edit| edit.rename_symbol(symbol, name_edit.typed.trim())) {
                Ok(()) => self.name_edit = None,
                Err(error) => {
                    name_edit.error = Some(error.to_string());
                    name_edit.wants_focus = true;
                }
            }
        } else if !ui.memory(|memory| memory.has_focus(field.id)) {
            self.name_edit = None;
        }
    }
}
