//! Headings, help, error messages and plain text fields.

use std::ops::Range;

use egui::text::{CCursor, CCursorRange};
use egui::text_edit::{TextEditOutput, TextEditState};
use egui::{
    Align2, Color32, Context, Frame, Id, Label, Margin, Response, RichText, Role, Sense, Stroke,
    TextEdit, Ui, WidgetInfo, vec2,
};

use super::{focus_ring, icon, prose, sentence};
use crate::app::icons::{self, Icon};
use crate::app::theme::{self, colours, size};
use crate::editor::FieldKey;
use crate::net::{Diagnostic, Severity};

/// Returns the field being typed in or dragged, whose edits make one undo step.
pub fn field_key(ctx: &Context) -> Option<FieldKey> {
    let typing = ctx.memory(|memory| memory.focused()).filter(|_| ctx.text_edit_focused());
    ctx.dragged_id().or(typing).map(|id| FieldKey(id.value()))
}

pub fn heading(ui: &mut Ui, text: &str) -> Response {
    ui.label(RichText::new(text).font(theme::semibold(size::TEXT)))
}

/// Shows the label above a field.
pub fn label(ui: &mut Ui, text: &str) {
    ui.add_space(6.0);
    ui.label(RichText::new(text).font(theme::semibold(size::SMALL_TEXT)));
}

pub fn help(ui: &mut Ui, text: &str) {
    ui.add(Label::new(prose(ui, text, size::SMALL_TEXT, colours(ui).muted)).wrap());
}

pub fn severity_style(ui: &Ui, severity: Severity) -> (Icon, Color32) {
    match severity {
        Severity::Error => (icons::ERROR, colours(ui).error),
        Severity::Warning => (icons::WARNING, colours(ui).warning),
    }
}

/// Shows an error or a warning, with its fix beneath.
pub fn problem_message(ui: &mut Ui, severity: Severity, message: &str, fix: Option<&str>) {
    let (symbol, colour) = severity_style(ui, severity);
    ui.horizontal_top(|ui| {
        ui.spacing_mut().item_spacing = vec2(6.0, 2.0);
        icon(ui, symbol, colour);
        ui.vertical(|ui| {
            ui.add(Label::new(prose(ui, &sentence(message), size::SMALL_TEXT, colour)).wrap());
            if let Some(fix) = fix {
                help(ui, &sentence(fix));
            }
        });
    });
}

pub fn diagnostic(ui: &mut Ui, diagnostic: &Diagnostic) {
    problem_message(
        ui,
        diagnostic.severity,
        &diagnostic.sentence(),
        diagnostic.help_sentence().as_deref(),
    );
}

/// The frame of the text field `id`, outlined when it has the focus or is at fault.
pub fn field_frame(ui: &Ui, id: Id, fault: Option<Severity>) -> Frame {
    let colours = colours(ui);
    let focused = ui.memory(|memory| memory.has_focus(id));
    let outline = match fault {
        Some(severity) => severity_style(ui, severity).1,
        None if focused => colours.accent,
        None => Color32::TRANSPARENT,
    };
    Frame::new()
        .fill(if focused { colours.surface } else { colours.field })
        .stroke(Stroke::new(1.0, outline))
        .corner_radius(size::RADIUS)
        .inner_margin(Margin::symmetric(7, 5))
}

/// One line of free text, as wide as the space.
pub fn text_field(ui: &mut Ui, name: &str, text: &mut String, placeholder: &str) -> Response {
    add(ui, name, TextEdit::singleline(text), placeholder)
}

/// Free text that grows as it is written.
pub fn text_area(ui: &mut Ui, name: &str, text: &mut String, placeholder: &str) -> Response {
    add(ui, name, TextEdit::multiline(text).desired_rows(3), placeholder)
}

fn add(ui: &mut Ui, name: &str, edit: TextEdit, placeholder: &str) -> Response {
    let id = ui.make_persistent_id(name);
    let edit = edit
        .id(id)
        .frame(field_frame(ui, id, None))
        .hint_text(placeholder)
        .desired_width(f32::INFINITY);
    show_edit(ui, edit, name).0
}

/// Shows a text edit with a fainter placeholder than egui's, which looks too much like a value.
pub(super) fn show_edit(ui: &mut Ui, edit: TextEdit, name: &str) -> (Response, TextEditOutput) {
    let faint = colours(ui).faint;
    let usual = ui.visuals_mut().weak_text_color.replace(faint);
    let output = edit.show(ui);
    ui.visuals_mut().weak_text_color = usual;
    (Response::clone(&output.response).accessible_name(name), output)
}

/// A heading that folds what follows it. Returns whether it is open.
pub fn disclosure(ui: &mut Ui, title: &str, open: &mut bool) -> bool {
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), size::CONTROL), Sense::click());
    if response.clicked() {
        *open = !*open;
    }
    response.widget_info(|| WidgetInfo::selected(Role::DisclosureTriangle, true, *open, title));
    let ink = if response.hovered() { colours(ui).accent } else { colours(ui).text };
    let painter = ui.painter_at(rect);
    let font = theme::semibold(size::TEXT);
    let words = painter.with_clip_rect(rect.with_max_x(rect.right() - 20.0));
    words.text(rect.left_center(), Align2::LEFT_CENTER, title, font, ink);
    let arrow = if *open { icons::DOWN } else { icons::RIGHT };
    arrow.paint(&painter, rect.right_center() - vec2(8.0, 0.0), size::ICON, ink);
    focus_ring(ui, &response);
    *open
}

/// Focuses a text field, selects these characters and clears the field's own undo history.
pub fn focus_and_select(field: &Response, characters: Range<usize>) {
    let range = CCursorRange::two(CCursor::new(characters.start), CCursor::new(characters.end));
    let mut state = TextEditState::default();
    state.cursor.set_char_range(Some(range));
    state.store(&field.ctx, field.id);
    field.request_focus();
    field.ctx.request_repaint();
}
