//! The Declarations tab: colour sets, variables, constants and functions.

use std::ops::Range;

use egui::text_edit::TextEditOutput;
use egui::{Align2, Frame, Margin, Panel, ScrollArea, Ui, pos2};

use super::renamer::SymbolRenamer;
use crate::app::context::Checked;
use crate::app::theme::{self, colours, size};
use crate::app::widgets::{self, CodeField};
use crate::editor::Editor;
use crate::net::{Diagnostic, Site};

const PLACEHOLDER: &str = "colset JOB = int timed;\nvar job : JOB;\nval load = 0.5;";
const GUTTER_WIDTH: i8 = 46;
const LINE_HEIGHT: f32 = 17.0;

#[derive(Default)]
pub struct Declarations {
    focus: Option<Range<usize>>,
    renamer: SymbolRenamer,
}

impl Declarations {
    /// Focuses the text, and selects the bytes in `span`, when it is next shown.
    pub fn focus(&mut self, span: Range<usize>) {
        self.focus = Some(span);
    }

    pub fn show(&mut self, ui: &mut Ui, editor: &mut Editor, checked: &Checked) {
        let diagnostics: Vec<_> = checked.at(Site::Declarations).collect();
        // The panel is always shown, so that the text does not rewrap when a diagnostic appears.
        let width = (ui.available_width() * 0.36).min(380.0);
        let margin = Panel::right("declaration diagnostics").resizable(false).exact_size(width);
        margin.frame(theme::panel(ui, Margin::symmetric(size::PADDING, 10))).show(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                self.renamer.show(ui, editor);
                show_diagnostics(ui, &editor.net().declarations, &diagnostics);
            });
        });
        let mut text = editor.net().declarations.clone();

        let rows = ((ui.available_height() - 20.0) / LINE_HEIGHT).max(3.0) as usize;
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            let margin = Margin { left: GUTTER_WIDTH, right: 12, top: 10, bottom: 10 };
            Frame::new().inner_margin(margin).show(ui, |ui| {
                let (field, output) = CodeField::new("Declarations text", &mut text)
                    .placeholder(PLACEHOLDER)
                    .faults(diagnostics)
                    .rows(rows)
                    .bare()
                    .focus(self.focus.take())
                    .show_with_layout(ui);
                line_numbers(ui, &output);
                self.renamer.track_caret(&field, &text);
            });
        });
        if text != editor.net().declarations {
            editor.edit_field(widgets::field_key(ui.ctx()), |edit| edit.net.declarations = text);
        }
    }
}

fn show_diagnostics(ui: &mut Ui, text: &str, diagnostics: &[&Diagnostic]) {
    if diagnostics.is_empty() {
        for line in [
            "`colset` declares the values that tokens can have.",
            "`var` declares a variable for arcs and guards.",
            "`val` names a constant, and `fun` a function.",
            "End each declaration with a semicolon.",
        ] {
            widgets::help(ui, line);
        }
    }
    for diagnostic in diagnostics.iter().take(20) {
        let mut message = diagnostic.sentence();
        if let Some(span) = &diagnostic.span {
            let line = 1 + text.bytes().take(span.start).filter(|byte| *byte == b'\n').count();
            message = format!("Line {line}: {message}");
        }
        let help = diagnostic.help_sentence();
        widgets::problem_message(ui, diagnostic.severity, &message, help.as_deref());
    }
}

fn line_numbers(ui: &Ui, output: &TextEditOutput) {
    let (mut number, mut starts_line) = (0, true);
    for row in &output.galley.rows {
        let at = pos2(output.galley_pos.x - 14.0, output.galley_pos.y + row.rect().top());
        number += usize::from(starts_line);
        if starts_line && ui.clip_rect().expand(LINE_HEIGHT).contains(at) {
            ui.painter().text(at, Align2::RIGHT_TOP, number, theme::code(), colours(ui).faint);
        }
        starts_line = row.ends_with_newline;
    }
}
